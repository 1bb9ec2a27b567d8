"""A report that is given its notebook's variables: its guard, its notice and its clearing up."""

import contextlib

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import fishlib as fl
from fishlib.compendium import Report, panels
from fishlib.compendium.output import ledger, record, report, showing
from fishlib.compendium.teaching import answers
from fishlib.workspace.outputs import files_in

TEXT = {"rho": [0.0, 0.5], "seed": 1}
TABLE = pd.DataFrame({"catch": [1.0]})
USES = {
    "say": lambda it: it.say("Words."),
    "tell": lambda it: it.tell("Words."),
    "show": lambda it: it.show(TABLE),
    "table": lambda it: it.table("t", TABLE, "A table."),
    "save_table": lambda it: it.save_table("s", TABLE),
    "save_text": lambda it: it.save_text("words", "Words."),
    "figure": lambda it: it.figure("f", panels()[0], "A figure.", TABLE),
    "save": lambda it: it.save(xr.Dataset({"catch": 1.0})),
    "solution": lambda it: it.solution("20.1", 1, within=0, hint=""),
    "ledger": lambda it: it.ledger(),
    "say_where_saved": lambda it: it.say_where_saved(),
}


@pytest.fixture(autouse=True)
def shown(tmp_path, monkeypatch):
    found = []
    monkeypatch.setenv("FISHLIB_OUT", str(tmp_path))
    monkeypatch.setattr(answers, "JUST_SOLVED", {})
    for module in (showing, report):
        monkeypatch.setattr(module, "display", lambda data, **_: found.append(data["text/plain"]))
    return found


def results_in(folder):
    return [name for name in files_in(folder) if not name.startswith(".")]


def test_every_method_is_tried():
    public = {name for name in vars(Report) if not name.startswith("_")}
    assert public - set(USES) == {"claims", "policy_labels", "has_defaults"}


@pytest.mark.parametrize("use", USES.values(), ids=USES)
def test_a_changed_parameter_gets_one_line_and_nothing_else(use, shown, tmp_path):
    variables = {"rho": [0.0, 0.5], "seed": 1}
    guarded = Report("kizner", variables, TEXT)
    variables["rho"].append(0.9)
    use(guarded)
    assert shown == [
        "Nothing is shown or saved: rho changed after this chapter was set up."
        " Choose Run → Run All Cells."
    ]
    assert files_in(tmp_path) == []

    shown.clear()
    variables["rho"] = np.array([0, 0.5])
    use(guarded)
    assert shown or results_in(tmp_path)
    assert "Nothing is shown" not in str(shown)


def test_the_notice_names_the_parameters_that_are_not_those_of_the_text(shown):
    usual = Report("toy", dict(TEXT), TEXT)
    assert (shown, usual.has_defaults()) == ([], True)
    changed = Report("toy", TEXT | {"rho": [0.9]}, TEXT)
    (notice,) = shown
    assert "not the parameters of the text: rho is [0.9], and not [0.0, 0.5]. What" in notice
    assert not changed.has_defaults()
    assert not changed.has_defaults("rho", "seed")
    assert changed.has_defaults("seed")
    with pytest.raises(fl.InputError, match="did you mean 'seed'"):
        changed.has_defaults("sead")
    with pytest.raises(fl.InputError, match="'rho', which the notebook has not set"):
        Report("toy", text_describes=TEXT)


names = st.sets(st.sampled_from("abcd"))


@given(first=names, edited=names, own=names, second=names.filter(bool))
def test_a_run_removes_what_the_last_one_wrote_and_nothing_else(
    first, edited, own, second, tmp_path_factory
):
    out = tmp_path_factory.mktemp("out")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FISHLIB_OUT", str(out))
        for notebook in ("toy", "toy_2"):
            earlier = Report(notebook, {})
            for name in first:
                earlier.save_text(name, "Ours.")
        (folder := out / "data/derived/toy").mkdir(parents=True, exist_ok=True)
        for name in edited | own:
            (folder / f"{name}.{'txt' if name in edited else 'notes'}").write_text("Mine.")
        before = results_in(out)
        later = Report("toy", {})
        assert results_in(out) == before  # bad input may yet be refused
        for name in second:
            later.save_text(name, "Ours.")
    assert {path.stem for path in folder.glob("*.txt")} == edited | second
    assert {path.stem for path in folder.glob("*.notes")} == own - edited
    assert {path.stem for path in out.glob("data/derived/toy_2/*")} == first


def test_a_report_of_an_earlier_release_removes_and_records_nothing(tmp_path):
    for name in ("a", "b"):
        Report("toy").save_text(name, "Ours.")
    assert files_in(tmp_path) == ["data/derived/toy/a.txt", "data/derived/toy/b.txt"]


def test_every_kind_of_file_is_removed_but_the_executed_notebook(tmp_path, monkeypatch):
    monkeypatch.setenv("FISHLIB_FORMATS", "pdf tex")
    earlier = Report("kizner", {})
    for use in USES.values():
        use(earlier)
    (key := tmp_path / "notebooks/04_kizner.ipynb").parent.mkdir()
    key.write_text("{}")
    record.add(tmp_path, "kizner", key)
    assert len(results_in(tmp_path)) == 12
    Report("kizner", {}).save_text("new", "")
    assert results_in(tmp_path) == ["data/derived/kizner/new.txt", "notebooks/04_kizner.ipynb"]


@pytest.mark.parametrize("is_edited", [False, True])
def test_the_ledger_of_the_run_follows_a_chapter_unless_it_was_edited(is_edited, tmp_path):
    (whole := tmp_path / "claims.csv").write_text(",".join(ledger.COLUMNS))
    record.add(tmp_path, "claims.csv", whole)
    if is_edited:
        whole.write_text("Mine.")
    Report("kizner", {}).ledger()
    with pytest.raises(fl.InputError) if is_edited else contextlib.nullcontext():
        assert ledger.read(whole).equals(ledger.gather(tmp_path))
    assert (whole.read_text() == "Mine.") == is_edited


def test_a_ledger_that_is_run_just_after_the_set_up_loses_nothing(shown, tmp_path):
    Report("kizner", dict(TEXT), TEXT).save_text("earlier", "")
    Report("kizner", dict(TEXT), TEXT).ledger()
    assert shown == ["No claim has been checked since this chapter was set up. Choose Run All."]
    assert results_in(tmp_path) == ["data/derived/kizner/earlier.txt"]
