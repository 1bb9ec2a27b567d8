"""`check` and `hint`, against the solutions themselves."""

import json
import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import fishlib as fl
from fishlib.compendium import check, hint, places
from fishlib.compendium.teaching import answers, exercises
from fishlib.workspace import chapters
from fishlib.workspace.chapters import tags

NOTEBOOKS = {notebook.name: notebook for notebook in chapters.notebooks(places.bundled())}
STORED = answers.stored_in(places.bundled())


@pytest.fixture
def said(capsys):
    def of(number, answer):
        check(number, answer)
        return capsys.readouterr().out.strip()

    return of


def test_every_exercise_but_the_proof_has_a_hint_and_a_check_that_its_solution_passes():
    numbers = []
    for chapter, notebook in enumerate(NOTEBOOKS.values()):
        cells = notebook.read().cells
        solutions = [place for place, cell in enumerate(cells) if "solution" in tags(cell)]
        for number, place in ((f"{chapter}.{i}", p) for i, p in enumerate(solutions, 1)):
            if number != "2.3":
                assert cells[place].source.endswith(f'check("{number}", answer)')
                *_, said_first, said_last = cells[place].outputs
                assert said_first.data["text/plain"].startswith(f"Your answer to {number} is ")
                assert said_last.text == "Right.\n"
                assert cells[place - 1].source == f'hint("{number}")'
                assert (
                    cells[place - 1].outputs[0].data["text/plain"].endswith(STORED[number]["hint"])
                )
                numbers.append(number)
    assert set(numbers) == set(STORED)


ON_THE_CHAPTERS_OWN_LUCK = {"0.4", "2.4", "3.4"}
ANOTHER_SEED = """
import functools as _functools, fishlib as _fl
for _name in ("simulate", "sweep", "fit_state_space", "assess"):
    setattr(_fl, _name, _functools.partial(getattr(_fl, _name), seed=2))
"""


@pytest.mark.parametrize("name", [name for name in NOTEBOOKS if name != "what_holds"])
def test_the_solutions_pass_with_other_random_numbers(name, run, tmp_path):
    run(name, {"seed": 2}, first=ANOTHER_SEED)
    found = json.loads((tmp_path / "data/derived" / name / answers.FILE).read_text("utf-8"))
    assert len(found) >= 2
    for number, exercise in found.items():
        is_right = exercises.is_right(STORED[number], exercise["answer"])
        assert is_right == (number not in ON_THE_CHAPTERS_OWN_LUCK), (number, exercise)


@pytest.mark.parametrize("number", STORED)
def test_a_wrong_answer_fails_and_each_likely_mistake_is_named(number, said):
    right = STORED[number]["answer"]
    assert said(number, right) == "Right."
    for words, wrong in STORED[number]["mistakes"].items():
        assert said(number, wrong) == f"Wrong. A guess at the cause: {words}"
    if isinstance(right, str):
        assert said(number, "hockey_stick").startswith("Wrong.")
    else:
        miss = max(abs(right) / 2, 0.02)
        assert all(said(number, right + sign * miss).startswith("Wrong.") for sign in (-1, 1))


def test_an_answer_may_come_in_any_wrapping(said):
    right = STORED["1.1"]["answer"]
    for wrapped in (
        np.float32(right),
        [right],
        xr.DataArray(right),
        pd.Series([right]),
        str(right),
    ):
        assert said("1.1", wrapped) == "Right."
    assert said("5.1", xr.DataArray("Fmsy")) == "Right."


@pytest.mark.parametrize(
    ("number", "answer", "words"),
    [
        ("1.1", ..., "Not answered yet"),
        ("1.1", None, "Not answered yet"),
        ("1.1", [0.8, 0.9], "this has 2"),
        ("11.2", [np.zeros(2), 1], "this has 2"),
        ("1.3", 0.945, "Wrong."),
        ("1.3", 0.928, "Wrong."),
        ("1.3", 0.93, "If you rounded"),
        ("0.4", 85, "If you rounded"),
        ("2.2", 0.0091, "Wrong."),
        ("12.1", -1.52, "Wrong."),
        ("12.3", 0, "Wrong."),
        ("2.2", 0.7714 - 0.7647, "Wrong."),
        ("1.1", xr.Dataset({"catch": 0.9}), "a number or a name"),
        ("1.1", "it rises", "is a number"),
        ("1.1", np.nan, "Wrong. Try the hint"),
        ("1.1", 100 * STORED["1.1"]["answer"], "100 times too large"),
        ("5.2", STORED["5.2"]["answer"] / 100, "100 times too small"),
        ("5.1", 1, "a name, in quotes"),
        ("1.7", 1, "No answer is stored for '1.7'"),
    ],
)
def test_nothing_that_a_student_gives_stops_the_notebook(number, answer, words, said):
    assert words in said(number, answer)


def test_exercise_0_2_needs_its_survey():
    def smooth(now):
        return fl.Effort(0.25 * np.minimum(now.observed / 500, 1))

    stock = fl.SurplusProduction(lambda B: np.maximum(0.5 * B * (1 - B / 1000), 0), 500)
    options = {"measures": {"risk": fl.risk_ever.given(limit=200)}, "years": 50, "seed": 5}
    for survey in (None, fl.Uniform(0.7, 1.3), poor := fl.Uniform(0, 2)):
        found = fl.sweep(stock, smooth, fl.Lognormal(0.64, 0.8), survey, replicates=8000, **options)
        assert exercises.is_right(STORED["0.2"], found.risk.item()) == (survey is poor)


@pytest.mark.parametrize("number", range(5))
def test_each_first_chapter_writes_its_loop_out_and_the_library_agrees(number):
    cells = list(NOTEBOOKS.values())[number].read().cells
    opened = [cell for cell in cells if cell.cell_type == "code" and not tags(cell)]
    (place,) = (i for i, c in enumerate(opened) if re.search(r"for (year|t) in range", c.source))
    assert "fl." not in opened[place].source
    assert 8 <= len(opened[place].source.splitlines()) <= 12
    assert opened[place + 1].outputs[0].text == "The library agrees: True\n"
    assert len(STORED[f"{number}.4"]["mistakes"]) >= 4


def test_a_hint_is_folded(monkeypatch):
    shown = []
    monkeypatch.setattr(exercises, "display", lambda data, **_: shown.append(data["text/html"]))
    hint("1.2")
    assert re.fullmatch("<details><summary>Hint for exercise 1.2</summary>.*square root.*", *shown)


def test_a_verdict_is_left_out_where_other_parameters_change_the_answer(run):
    said = run("start_here", {"growth_rate": 0.05})
    assert ("two fifths" in said, "another answer than the defaults" in said) == (False, True)
    assert "two fifths" in run("start_here", {})
