"""Exercises, the students' copy, and the widgets' callbacks without a browser."""

import re

import ipywidgets
import numpy as np
import papermill
import pytest

import fishlib as fl
from fishlib.book.anchors import slug
from fishlib.command.cli import main
from fishlib.compendium import places
from fishlib.compendium.explorers import EXPLORERS
from fishlib.workspace import chapters
from fishlib.workspace.chapters import tags

NOTEBOOKS = {notebook.name: notebook for notebook in chapters.notebooks(places.bundled())}


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_each_notebook_is_a_lesson(name):
    cells = NOTEBOOKS[name].read().cells
    prose = " ".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert "**This notebook teaches**" in prose
    assert "**It assumes**" in prose
    solutions = [bool(cell.outputs) for cell in cells if "solution" in tags(cell)]
    count = 0 if name == "what_holds" else 4 if NOTEBOOKS[name].number < 5 else 3
    assert solutions == [True] * count


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_imports_from_fishlib_by_one_door(name):
    code = "\n".join(cell.source for cell in NOTEBOOKS[name].read().cells)
    assert set(re.findall(r"(?:from|import) (fishlib\S*)", code)) == {
        "fishlib",
        "fishlib.compendium",
    }


def test_the_students_copy_has_the_questions_but_no_answers(tmp_path):
    assert main(["init", str(tmp_path), "--student"]) == 0
    for copy in chapters.notebooks(tmp_path):
        cells = [c for c in NOTEBOOKS[copy.name].read().cells if "instructor" not in tags(c)]
        kept = [cell for cell in copy.read().cells if "reasoning" not in tags(cell)]
        for mine, theirs in zip(cells, kept, strict=True):
            if "solution" in tags(mine):
                check = mine.source.splitlines()[-1]
                blank = f"# Your answer\nanswer = ...\n{check}"
                for_a_proof = "# Code only. Answer in the next cell."
                assert theirs.source == (blank if check.startswith("check(") else for_a_proof)
                assert theirs.outputs == []
            else:
                theirs.metadata.pop("exercise", None)
                assert theirs == mine


def test_the_students_folder_explains_itself_and_its_links_work(tmp_path):
    assert main(["init", str(tmp_path), "--student"]) == 0
    assert "build/figures" in (tmp_path / "README.md").read_text("utf-8")
    assert (tmp_path / "docs/glossary.md").is_file()
    assert not [*tmp_path.glob("docs/teaching.md"), *tmp_path.glob("docs/slides")]
    for page in [*tmp_path.rglob("*.md"), *tmp_path.glob("notebooks/*.ipynb")]:
        for target in re.findall(r"\]\(([\w./-]+\.(?:md|ipynb))", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_what_the_site_folds_jupyterlab_folds_too(name):
    for cell in NOTEBOOKS[name].read().cells:
        is_folded = cell.metadata.get("jupyter", {}).get("source_hidden", False)
        assert is_folded == bool({"hide-input", "hide-cell"} & set(tags(cell)))


@pytest.mark.parametrize("name", EXPLORERS)
def test_each_control_of_an_explorer_redraws_it(name):
    row, message, image = EXPLORERS[name].sliders().children
    for control in row.children:
        before = bytes(image.value)
        control.index = (control.index + 1) % len(control.options)
        assert bytes(image.value) != before
    assert not message.value


def test_a_choice_among_names_is_a_menu_since_a_slider_would_cut_them():
    row, *_ = EXPLORERS["gatto_rinaldi"].sliders().children
    menus = [control for control in row.children if isinstance(control, ipywidgets.Dropdown)]
    assert ["Beverton" in str(menu.options) for menu in menus] == [True]


def test_an_explorers_numbers_include_the_band_that_it_draws():
    _, numbers = EXPLORERS["sissenwine"].draw()
    fan = numbers.loc["biomass / unfished by year"].loc["median and middle 90%"]
    stock, sea = fl.ContinuousSchaefer(0.25), fl.Lognormal(0.25, 0.5)
    biomass = fl.simulate(stock, fl.ConstantEffort(), sea, replicates=1000).biomass
    expected = np.quantile(biomass, [0.05, 0.5, 0.95], axis=1)
    assert pytest.approx(expected) == fan[["low", "y", "high"]].values.T


def test_the_widget_cells_need_only_their_notebooks_imports():
    """A batch run skips these cells."""
    widgets = []
    for notebook in NOTEBOOKS.values():
        cells = [cell for cell in notebook.read().cells if cell.cell_type == "code"]
        for cell in (cell for cell in cells if "skip-execution" in tags(cell)):
            tools = next(c for c in cells if c.source.startswith("# Load the book's tools"))
            exec(tools.source, names := {})
            widgets.append(eval(cell.source, names))
    assert [type(widget) for widget in widgets] == [ipywidgets.VBox] * 6


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_chapter_reads_well_unfolded(name):
    code = [cell for cell in NOTEBOOKS[name].read().cells if cell.cell_type == "code"]
    assert code[0].source.count("import") <= 3
    assert "parameters" in tags(code[1])
    for cell in code:
        if {"hide-input", "hide-cell"} & set(tags(cell)) and "solution" not in tags(cell):
            assert cell.source.startswith("# "), cell.source
            assert len(cell.source.splitlines()) <= 26, cell.source


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_chapter_links_to_the_glossary_and_says_what_to_read_next(name):
    cells = NOTEBOOKS[name].read().cells
    glossary = (places.bundled() / "docs/glossary.md").read_text("utf-8")
    terms = {slug(term) for term in re.findall("## (.*)", glossary)}
    linked = re.findall(r"glossary\.md#([^)]*)", " ".join(cell.source for cell in cells))
    assert set() < set(linked) <= terms
    (reading,) = (cell.source for cell in cells if cell.source.startswith("## Read next"))
    assert reading.count("\n- ") in (2, 3)


def headings(path):
    if path.suffix == ".ipynb":
        cells = chapters.Notebook(path).read().cells
        text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    else:
        text = path.read_text("utf-8")
    return re.findall(r'^(?:<a id="(.*)"></a>\n\n)?##+ (.*)', text, re.M)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_link_to_a_section_has_the_form_that_jupyterlab_needs(name):
    """In the manual, an anchor of GitHub's form stands before the heading."""
    here = NOTEBOOKS[name].path
    for file, fragment in re.findall(r"\]\(([\w./-]*)#([^)\s]+)\)", here.read_text("utf-8")):
        assert file, f"without the file's name, JupyterLab scrolls past {fragment}"
        found = headings(here.parent / file)
        if file.endswith(".md"):
            assert fragment in [anchor for anchor, words in found if anchor == slug(words)]
        else:
            assert fragment in [words.replace(" ", "-") for _, words in found]


def test_papermill_sees_every_parameter():
    for notebook in NOTEBOOKS.values():
        assert list(papermill.inspect_notebook(notebook.path)) == list(notebook.parameters)


def test_the_text_of_a_slides_figure_can_be_read_in_a_room():
    """In pixels at 1024 × 768, where a figure has 968 by 468."""
    decks = "".join(deck.read_text("utf-8") for deck in places.bundled().glob("docs/slides/*.md"))
    for file in set(re.findall(r"figures/\w+/\w+\.svg", decks)):
        svg = (places.bundled() / file).read_text("utf-8")
        width, height = map(float, re.search(r'viewBox="0 0 (\S+) (\S+)"', svg).groups())
        points = 100 * min(map(float, re.findall(r"scale\((0\.\d+) -0\.\d+\)", svg)))
        assert points * min(968 / width, 468 / height) > (13 if "kobe" in file else 17), file


def test_each_class_takes_90_minutes_and_is_in_the_plan():
    plan = (places.bundled() / "docs/teaching.md").read_text("utf-8")
    decks = sorted(places.bundled().glob("docs/slides/*.md"))
    assert [f"slides/{deck.name}" for deck in decks] == re.findall(r"slides/\w+\.md", plan)
    for deck in decks:
        text = deck.read_text("utf-8")
        minutes = [int(each) for each in re.findall(r"notes}\n(\d+) min", text)]
        assert (len(minutes), sum(minutes)) == (len(re.findall("^##? ", text, re.M)), 90)
