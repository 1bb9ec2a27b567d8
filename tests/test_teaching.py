"""Exercises, the students' copy, and the widgets' callbacks without a browser."""

import ast

import ipywidgets
import numpy as np
import pytest

from fishlib.book import chapters
from fishlib.book.chapters import tags
from fishlib.command.cli import main
from fishlib.compendium import places

NOTEBOOKS = {notebook.name: notebook for notebook in chapters.notebooks(places.bundled())}


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_each_notebook_is_a_lesson(name):
    cells = NOTEBOOKS[name].read().cells
    prose = " ".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert "**This notebook teaches**" in prose
    assert "**It assumes**" in prose
    assert [bool(cell.outputs) for cell in cells if "solution" in tags(cell)] == [True] * 3


def test_the_students_copy_has_the_questions_but_no_answers(tmp_path):
    assert main(["init", str(tmp_path), "--student"]) == 0
    for copy in chapters.notebooks(tmp_path):
        for mine, theirs in zip(NOTEBOOKS[copy.name].read().cells, copy.read().cells, strict=True):
            if "solution" in tags(mine):
                assert (theirs.source, theirs.outputs) == ("# Your answer", [])
            else:
                assert theirs == mine


def widget_of(name):
    """The notebook's names and its widget, without the slow cells between."""
    cells = [cell for cell in NOTEBOOKS[name].read().cells if cell.cell_type == "code"]
    needed = {"parameters", "checks", "explorer", "skip-execution"}
    code = ast.parse(
        "\n".join([cells[0].source, *(c.source for c in cells if needed & set(tags(c)))])
    )
    names, shown = {}, code.body.pop()
    exec(ast.unparse(code), names)
    return names, eval(ast.unparse(shown), names)


@pytest.mark.parametrize("name", ["sissenwine", "gatto_rinaldi", "conrad", "kizner"])
def test_each_control_of_an_explorer_redraws_it(name):
    row, message, image = widget_of(name)[1].children
    for control in row.children:
        start = control.value
        choice = isinstance(control, ipywidgets.Dropdown)
        for value in control.options[1:] if choice else {control.min, control.max} - {start}:
            before, control.value = bytes(image.value), value
            assert bytes(image.value) != before or "no positive equilibrium" in message.value
        control.value = start
    assert not message.value


def test_the_game_hides_the_truth_until_the_end_and_shares_its_luck():
    game, _ = widget_of("herring_rules")
    board, play, years = game["board"], game["play"], game["GAME_YEARS"]
    surveys, _limit = board([100, 200], 3)[0].axes[0].lines
    assert list(surveys.get_ydata()) == list(
        play([100, 200, 900], 3).observed.sel(policy="you")[:3]
    )

    assert game["luck"].value != game["seed"]  # the notebook pictures that game to its end
    runs = play([100] * years, 3)
    assert np.ptp((runs.observed / runs.biomass).values, axis=0) == pytest.approx(0)
    game["moves"] += [9e9] * (years - 1)
    for _ in range(2):
        game["fish"].click()
    assert game["fish"].disabled
    assert len(board(game["moves"], game["luck"].value)[0].axes[0].lines) == 2 + len(runs.policy)
    game["again"].click()
    assert not game["moves"]
