"""An executed notebook as a chapter of the site."""

import html
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeAlias
from urllib.parse import quote

import nbformat
from nbformat import NotebookNode

from fishlib.book import anchors
from fishlib.book.play import widget_html
from fishlib.book.repository import binder_link, source_link
from fishlib.compendium.places import FIGURES, NOTEBOOKS
from fishlib.compendium.teaching.exercises import FOLD
from fishlib.workspace.chapters import CHANGED, Notebook, figures_of, tags

AltText: TypeAlias = Mapping[str, Mapping[str, str]]  # by chapter, and then by figure
_RECORD_FOR_CHECK = re.compile(r"^report\.solution\(\n.*?^\)\n", re.MULTILINE | re.DOTALL)
_ONLY_WHERE_SAVED = re.compile(r"(#.*\n)*report\.say_where_saved\(\)")


def numbered_title(notebook: Notebook) -> str:
    return f"{notebook.number}. {notebook.title}"


def with_citations(text: str, keys: Iterable[str]) -> str:
    """Link each "Surname … (year)" to the entry of the bibliography with that surname and year."""
    for key in keys:
        surname, year = key[:-4].title(), key[-4:]
        text = re.sub(
            rf"\b({surname}\b[^().\]]{{0,25}})\({year}\)", rf"\1({{cite:year}}`{key}`)", text
        )
    return text


class Described(NamedTuple):
    label: str
    caption: str
    alt: str


def described_figures(notebook: Notebook, alt_text: AltText) -> dict[str, Described]:
    """By their names. The alt text is for the defaults, so in another run the caption serves."""
    cells = notebook.read().cells
    known = {} if CHANGED in cells[0].source else alt_text.get(notebook.name, {})
    figures = [(each["name"], each["caption"]) for cell in cells for each in figures_of(cell)]
    return {
        name: Described(f"Figure {notebook.number}.{number}", caption, known.get(name, caption))
        for number, (name, caption) in enumerate(figures, 1)
    }


def as_chapter(
    notebook: Notebook, citation_keys: list[str], alt_text: AltText, repository: str | None
) -> NotebookNode:
    """Its widget needs a kernel, so the site's own form of it takes its place."""
    executed, figures = notebook.read(), described_figures(notebook, alt_text)
    explorer = figures.get("explorer")
    widget = widget_html(notebook.name, explorer.label if explorer else "")
    cells, exercise = [], ""
    for cell in executed.cells:
        if _ONLY_WHERE_SAVED.fullmatch(cell.source):  # a page has saved nothing
            continue
        if "skip-execution" in tags(cell):
            if widget:
                cells.append(nbformat.v4.new_markdown_cell(f"```{{raw}} html\n{widget}\n```"))
            continue
        is_explorer = [figure["name"] for figure in figures_of(cell)] == ["explorer"]
        if (widget and is_explorer) or "reasoning" in tags(cell):
            continue
        if cell.cell_type == "markdown":
            cell.source = with_citations(anchors.for_the_site(cell.source), citation_keys)
            for number in re.findall(r"^\*\*(\d)\. ", cell.source, re.MULTILINE):
                exercise = f"{notebook.number}.{number}"
            if "instructor" in tags(cell) and not cell.source.startswith("<details>"):
                label = f"For the instructor: a good answer to exercise {exercise}"
                cell.source = f"<details><summary>{label}</summary>\n\n{cell.source}\n\n</details>"
        elif cell.cell_type == "code":
            cell.source = _RECORD_FOR_CHECK.sub("", cell.source)
            _label_fold(cell, exercise)
            _number_figures(cell, notebook.name, figures)
            _leave_jupyterlab(cell)
        cells.append(cell)
    executed.cells = cells

    for cell in cells:
        if cell.source.startswith(title := f"# {notebook.title}"):
            links = _ways_to_run(notebook, repository)
            cell.source = f"# {numbered_title(notebook)}\n\n{links}\n{cell.source[len(title) :]}"
            break
    return executed


def _label_fold(cell: NotebookNode, exercise: str) -> None:
    """A folded cell opens with a comment that says what it does."""
    comment = cell.source.partition("\n")[0]
    label = "Code and results" if "hide-cell" in tags(cell) else "Code"
    if "solution" in tags(cell):
        label = f"Solution to exercise {exercise}"
    elif comment.startswith("# "):
        label += f": {comment[2:].rstrip('.')}"
    label = label.replace("{", "{{").replace("}", "}}")  # myst-nb takes it for a template
    cell.metadata.mystnb = {"code_prompt_show": label, "code_prompt_hide": label}
    if "hint" in tags(cell):
        cell.metadata.tags.append("remove-input")


def _leave_jupyterlab(cell: NotebookNode) -> None:
    """Convert the links in a cell's outputs, and drop the style that folds a solution there."""
    cell.outputs = [output for output in cell.outputs if output.get("data") != FOLD]
    for output in cell.outputs:
        if markdown := output.get("data", {}).get("text/markdown"):
            output.data["text/markdown"] = anchors.for_the_site(markdown)


def _number_figures(cell: NotebookNode, chapter: str, figures: Mapping[str, Described]) -> None:
    """A picture and the caption that follows it become one element."""
    outputs, kept = iter(cell.outputs), []
    for output in outputs:
        if name := output.get("metadata", {}).get("figure", {}).get("name"):
            next(outputs, None)
            label, caption, alt = map(html.escape, figures[name])
            path = quote(f"{FIGURES}/{chapter}/{name}.png")
            element = (
                f'<figure><img src="../{path}" alt="{alt}"'
                f' width="{output.metadata["image/png"]["width"]}"><figcaption'
                f' class="mathjax_ignore"><strong>{label}.</strong> {caption}</figcaption></figure>'
            )
            output = nbformat.v4.new_output("display_data", {"text/html": element})
        kept.append(output)
    cell.outputs = kept


def _ways_to_run(notebook: Notebook, repository: str | None) -> str:
    file = notebook.path.name
    words = (
        f'<a href="../downloads/{quote(file)}" download>Download this notebook</a>, and'
        ' <a href="../docs/install.html">run it yourself</a>, in your copy of the course.'
    )
    if repository:
        source, binder = (
            link(repository, f"{NOTEBOOKS}/{file}") for link in (source_link, binder_link)
        )
        words += f' Or <a href="{binder}">open it in Binder</a>,'
        words += f' or <a href="{source}">see its source</a>.'
    return f'<p class="download">{words}</p>'
