"""The habits that let any cell be run again, in any order. test_chapter_runs.py then tries it."""

import ast
import builtins
import functools
import re
from collections import Counter

import notebook_names as names
import pytest

from fishlib.compendium import places
from fishlib.workspace import chapters
from fishlib.workspace.chapters import tags

NOTEBOOKS = {notebook.name: notebook for notebook in chapters.notebooks(places.bundled())}
each_chapter = pytest.mark.parametrize("chapter", NOTEBOOKS)


@functools.cache
def code_cells(chapter):
    return [cell for cell in NOTEBOOKS[chapter].read().cells if cell.cell_type == "code"]


def bound_twice(sources):
    counts = Counter(name for source in sources for name in names.bound(source))
    return {name for name, count in counts.items() if count > 1}


def unsafe_names(sources):
    """What could make a cell show something else when it is run again."""
    scratch, unsafe = bound_twice(sources), set()
    for source in sources:
        unsafe |= scratch & (names.read_from_other_cells(source) | names.read_by_functions(source))
        unsafe |= names.changed_in_place(source)
    return unsafe


@pytest.mark.parametrize(
    ("sources", "unsafe"),
    [
        (["a = 1", "print(a)", "a = 2"], {"a"}),
        (["a = 1", "a = a + 1"], {"a"}),
        (["a = {}", "a |= {1: 2}"], {"a"}),
        (["a = 1\ndef f(): return a", "for a in [2]: pass"], {"a"}),
        (["a = 1", "print([a for _ in 'x'])", "import a"], {"a"}),
        (["a = []", "a.append(1)"], {"a"}),
        (["a = f()", "a.attrs['units'] = 1"], {"a"}),
        (["a = 1\nprint([a for _ in 'x'])", "for a in [2]: print(a)"], set()),
        (["a = 1", "def f(a): return a", "b = [a for a in 'x']", "print(a)"], set()),
    ],
)
def test_the_search_for_unsafe_names(sources, unsafe):
    assert unsafe_names(sources) == unsafe


@each_chapter
def test_a_name_that_another_cell_reads_is_bound_once_and_never_changed(chapter):
    assert unsafe_names([cell.source for cell in code_cells(chapter)]) == set()


@each_chapter
def test_a_parameter_is_never_bound_again(chapter):
    sources = [cell.source for cell in code_cells(chapter)]
    assert bound_twice(sources) & set(NOTEBOOKS[chapter].parameters) == set()


@each_chapter
def test_no_cell_needs_a_solution_or_a_cell_below_it(chapter):
    """A handout has no solutions."""
    known = set(dir(builtins))
    for cell in code_cells(chapter):
        own = names.bound(cell.source)
        assert names.read_from_other_cells(cell.source) - own <= known, cell.source
        if "solution" not in tags(cell):
            known |= own


@each_chapter
def test_a_name_that_an_exercise_mentions_keeps_its_meaning(chapter):
    cells = NOTEBOOKS[chapter].read().cells
    questions = [cell.source for cell in cells if re.search(r"^\*\*\d\. ", cell.source, re.M)]
    hints = [cell.outputs[0].data["text/plain"] for cell in cells if "hint" in tags(cell)]
    quoted = " ".join(re.findall("`([^`]*)`", " ".join(questions)))
    mentioned = set(re.findall(r"(?<![.\"\w])[A-Za-z_]\w*(?![\w=\"])", quoted))
    mentioned |= set(re.findall(r"\b[a-z]+_\w+", " ".join(hints)))
    sources = [cell.source for cell in code_cells(chapter)]
    of_the_lesson = [cell.source for cell in code_cells(chapter) if "solution" not in tags(cell)]
    assert mentioned & bound_twice(sources) & set().union(*map(names.bound, of_the_lesson)) == set()


@each_chapter
def test_the_report_guards_every_parameter_and_knows_its_default(chapter):
    code = "\n".join(cell.source for cell in code_cells(chapter))
    (described,) = (
        ast.literal_eval(line.value)
        for line in ast.parse(code).body
        if isinstance(line, ast.Assign) and ast.unparse(line.targets[0]) == "text_describes"
    )
    assert described == NOTEBOOKS[chapter].values
    (checks,) = (cell.source for cell in code_cells(chapter) if "checks" in tags(cell))
    assert f'\nreport = Report("{chapter}", globals(), text_describes)' in checks


@each_chapter
def test_tables_and_sentences_go_through_the_report(chapter):
    """Or a changed parameter would not stop them."""
    for cell in code_cells(chapter):
        assert not {"say", "show", "tell", "display"} & names.bound(cell.source), cell.source


@each_chapter
def test_a_solution_is_folded_with_its_output_under_a_label(chapter):
    solutions = [cell for cell in code_cells(chapter) if "solution" in tags(cell)]
    for count, cell in enumerate(solutions, 1):
        label = f"# Solution to exercise {NOTEBOOKS[chapter].number}.{count}\n"
        assert cell.source.startswith(label)
        assert cell.metadata.jupyter == {"source_hidden": True, "outputs_hidden": True}
        pages = [output.get("data", {}).get("text/html", "") for output in cell.outputs]
        assert any(page.startswith('<style class="solution">') for page in pages)


@each_chapter
def test_a_note_on_a_good_answer_is_folded_in_a_way_that_outlasts_run_all(chapter):
    for cell in NOTEBOOKS[chapter].read().cells:
        assert "instructor" not in tags(cell) or cell.source.startswith("<details><summary>")


@each_chapter
def test_a_chapter_ends_by_saying_where_it_saved_its_files(chapter):
    last = NOTEBOOKS[chapter].read().cells[-1]
    assert last.source.endswith("\nreport.say_where_saved()")
    assert "nbval-ignore-output" in tags(last)  # in Jupyter it names the reader's own folder
    assert f"Its figures are in figures/{chapter}," in last.outputs[0].data["text/plain"]


@each_chapter
def test_a_widget_says_what_to_do_when_it_is_not_displayed(chapter):
    for cell in code_cells(chapter):
        if "skip-execution" in tags(cell):
            assert re.match('# .*"Error displaying widget".*Run All', cell.source)
