"""A reader who holds a paper finds each of its tables, figures and equations under its number."""

import re

import pytest

from fishlib.compendium import places
from fishlib.workspace import chapters

ROOT = places.bundled()
# The numbers of each paper's tables and figures, and its last numbered equation.
PAPERS = {
    "sissenwine": ([1, *(f"2.{n}" for n in range(1, 10)), 3, 4], [], 11),
    "gatto_rinaldi": ([], [1, 2, 3], 18),
    "conrad": ([1, 2, 3, 4], [1, 2, 3, 4, 5, 6, 7], 15),
    "kizner": ([], [1], 17),
}
each_paper = pytest.mark.parametrize("paper", PAPERS)


def cells_of(paper):
    (chapter,) = chapters.notebooks(ROOT, [paper])
    return chapter.read().cells


def guide(paper):
    (text,) = (c.source for c in cells_of(paper) if c.source.startswith("## If you hold the paper"))
    return text


def rows(paper):
    """Where each item is here, and what became of it, by its name in the paper."""
    lines = re.findall(r"^\| ((?:Table|Figure|Equation) .*) \|$", guide(paper), re.M)
    return {item: (here, fate) for item, _, here, fate in (line.split(" | ") for line in lines)}


def sections(paper):
    """The text, captions and tables under each heading, by JupyterLab's anchor for it."""
    found, open_headings = {}, {}
    for cell in cells_of(paper):
        shown = [out.get("data", {}).get("text/plain", "") for out in cell.get("outputs", [])]
        for line in cell.source.splitlines() if cell.cell_type == "markdown" else shown:
            if heading := re.match("(##+) (.*)", line):
                depth, anchor = len(heading[1]), heading[2].replace(" ", "-")
                assert anchor not in found, f"two headings are called {heading[2]}"
                open_headings = {d: a for d, a in open_headings.items() if d < depth}
                open_headings[depth], found[anchor] = anchor, ""
            else:
                for anchor in open_headings.values():
                    found[anchor] += f"{line}\n"
    return found


@each_paper
def test_every_item_has_a_row_that_says_what_became_of_it(paper):
    tables, figures, last_equation = PAPERS[paper]
    items = [f"Table {number}" for number in tables] + [f"Figure {number}" for number in figures]
    items += [f"Equation {number}" for number in range(1, last_equation + 1)]
    assert list(rows(paper)) == items
    for item, (here, fate) in rows(paper).items():
        assert re.match(r"Reproduced|Rebuilt|Left out\W+\w+ \w+", fate), item
        assert f"_{paper}.ipynb#" in here or fate.startswith("Left out"), item


@each_paper
def test_each_link_leads_to_a_section_that_shows_the_item(paper):
    under = sections(paper)
    for item, (here, fate) in rows(paper).items():
        text = "".join(under[anchor] for anchor in re.findall(r"ipynb#([^)]*)\)", here))
        if fate.startswith("Left out"):
            continue
        if item.startswith("Equation"):
            assert "$$" in text, item
        else:
            assert re.search(rf"paper's {re.escape(item)}\b", text), item


@each_paper
def test_the_file_of_the_model_is_named(paper):
    files = re.findall(r"`(fishlib/[\w/]+\.py)`", guide(paper))
    assert any(file.startswith("fishlib/parts/") for file in files)
    assert all((ROOT / file).is_file() for file in files)
