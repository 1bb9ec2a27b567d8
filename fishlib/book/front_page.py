"""The site's front page: what each chapter asks and finds, and the ledger."""

import fnmatch
import html
import re

import pandas as pd

from fishlib.book import front_map
from fishlib.book.chapter_page import numbered_title
from fishlib.compendium.output import ledger
from fishlib.compendium.places import CLAIMS, DERIVED, NOTEBOOKS
from fishlib.workspace import chapters
from fishlib.workspace.chapters import Notebook

_FIFTH_PAPER = {"state_space": "the paper of Meyer and Millar"}
_MAP_SECTION = re.compile(r"<!-- with the map -->.*<!-- end -->", re.DOTALL)


def front_page(
    template: str, notebooks: list[Notebook], claims: pd.DataFrame, student: bool, pdf: bool
) -> str:
    run_of_the_map = [each.path.parents[1] for each in notebooks if each.name == front_map.CHAPTER]
    the_map = front_map.map_html(run_of_the_map[0]) if run_of_the_map and not student else ""
    if not the_map:
        template = _MAP_SECTION.sub("", template)
    # A line about a chapter or a page that this edition lacks goes whole.
    here = {notebook.path.stem for notebook in notebooks}
    gone = set(re.findall(rf"{NOTEBOOKS}/(\d\d_\w+)\.html", template)) - here
    patterns = re.findall(rf"(?m)^{NOTEBOOKS}/(\S+\*)$", template)  # of the table of contents
    gone |= {re.escape(each) for each in patterns if not fnmatch.filter(here, each)}
    if student:
        gone |= {"docs/teaching", "docs/upgrading"}
        template = template.replace("each chapter finds", "each chapter asks")
    for name in gone:
        template = re.sub(rf"(?m)^.*{name}.*\n", "", template)
    parts = {
        "pdf": '<p><a href="book.pdf">The whole book as a PDF</a></p>' if pdf else "",
        "map": f"```{{raw}} html\n{the_map}\n```",
        "findings": "\n\n".join(_finding(notebook, student) for notebook in notebooks),
        "ledger": _ledger(claims, notebooks),
    }
    for name, text in parts.items():
        template = template.replace(f"<!-- {name} -->", text)
    return template


def _finding(notebook: Notebook, student: bool) -> str:
    """The notebook's own question, and its answer unless a class is to guess that."""
    opening = notebook.read().cells[0].source
    found = re.findall(r"^\*\*(?:Question|Answer)\.\*\* (.*)", opening, re.MULTILINE)
    question, answer = [*found, "", ""][:2]
    answer = re.sub(r"\]\((\d\d_)", rf"]({NOTEBOOKS}/\1", answer)  # its links to other chapters
    if chapters.CHANGED in opening:
        answer += " (That answer is for the defaults, and this run changed them.)"
    link = f"[{numbered_title(notebook)}]({NOTEBOOKS}/{notebook.path.name})"
    return f"### {link}\n\n{f'*{question}*' if question else ''}\n\n{'' if student else answer}"


def _ledger(claims: pd.DataFrame, notebooks: list[Notebook]) -> str:
    titles = {notebook.name: numbered_title(notebook) for notebook in notebooks}
    first, *rest = ledger.in_words(claims.replace({"paper": _FIFTH_PAPER}))
    parts = [
        f"<p><strong>{html.escape(first)}.</strong> {html.escape('. '.join([*rest, '']))}"
        f'<a href="{DERIVED}/{CLAIMS}">All as CSV</a>.</p>'
    ]
    for paper, rows in claims.groupby(claims.paper.map(titles)):
        surprises_first = rows.sort_values(
            "verdict", key=lambda v: ~v.isin(["failed", "differs", "misprint"]), kind="stable"
        )
        columns = ["claim", "verdict", "published", "reproduced", "tolerance", "note"]
        table = surprises_first[columns].to_html(index=False, border=0, classes="ledger")
        parts.append(
            f"<details><summary>{html.escape(paper)}"
            f" ({len(rows)} claims)</summary><div>{table}</div></details>"
        )
    return "````{raw} html\n" + "\n".join(parts) + "\n````"
