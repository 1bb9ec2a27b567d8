"""A lecturer's round trip: edit a copy, run it, hand it out, and mark what comes back."""

import json
import re
import shutil
import zlib

import nbclient
import nbformat
import pandas as pd
import pytest

from fishlib.command.cli import main
from fishlib.compendium import Report, check, hint, places
from fishlib.compendium.teaching import answers
from fishlib.errors import InputError
from fishlib.workspace import chapters, course, marking
from fishlib.workspace.handouts import PROMPT

FIRST = "notebooks/00_start_here.ipynb"
OURS = answers.stored_in(places.bundled())
NEW_EXERCISE = """answer = msy.catch + 0.123
options = {"verdict": "A secret verdict.", "mistakes": {"Too near.": answer + 0.001}}
report.solution("0.5", answer, within=0.01, hint="Look at msy.", **options)"""
SKIPPED = ["broken", "huge", "odd", "zipped"]
DRAWN = """import matplotlib.pyplot as plt, pandas as pd
report.figure("secret", plt.figure(), "A solution.", pd.DataFrame({"answer": [answer]}))"""


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    """With another growth rate, a new exercise, and only chapters 0 and 4. The first is run."""
    folder = tmp_path_factory.mktemp("course") / "mine"
    assert main(["init", str(folder)]) == 0
    for path in folder.glob(places.CHAPTERS):
        if path.name[:2] not in ("00", "04"):
            path.unlink()
    notebook = nbformat.read(folder / FIRST, 4)
    for cell in notebook.cells:
        cell.source = cell.source.replace("growth_rate = 0.5", "growth_rate = 0.3")
    sources = ['hint("0.5")', NEW_EXERCISE, 'check("0.5", answer)']
    notebook.cells += [nbformat.v4.new_code_cell(source) for source in sources]
    notebook.cells.append(nbformat.v4.new_code_cell(DRAWN, metadata={"tags": ["solution"]}))
    notebook.cells.append(nbformat.v4.new_markdown_cell("A slip.", metadata={"tags": ["Solution"]}))
    for name in ("00_start_here.ipynb.bak", "00_start_here.html", "00_start_here.md"):
        (folder / "notebooks" / name).write_text(NEW_EXERCISE)
    (folder / "notebooks/tools.py").write_text("")
    notebook.cells.append(nbformat.v4.new_markdown_cell("See [my tools](tools.py)."))
    nbformat.write(notebook, folder / FIRST)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        assert main(["reproduce", "start_here"]) == 0
    return folder


@pytest.fixture
def in_copy(copy, monkeypatch):
    monkeypatch.chdir(copy)
    monkeypatch.setattr(answers, "JUST_SOLVED", {})
    return answers.stored_in(copy / "build")


def verdict(capsys, number, answer):
    capsys.readouterr()
    check(number, answer)
    return capsys.readouterr().out.strip()


def all_text(folder):
    files = [path for path in folder.rglob("*") if path.is_file()]
    return " ".join(path.read_text("utf-8", "replace") for path in files)


def test_check_and_hint_follow_the_copy(in_copy, copy, capsys):
    assert in_copy["0.5"]["answer"] == pytest.approx(0.3 * 1000 / 4 + 0.123)
    assert verdict(capsys, "0.4", in_copy["0.4"]["answer"]) == "Right."
    assert verdict(capsys, "0.4", OURS["0.4"]["answer"]).startswith("Wrong.")
    assert verdict(capsys, "4.1", OURS["4.1"]["answer"]) == "Right."
    hint("0.5")
    assert "Look at msy." in capsys.readouterr().out
    first_run = (copy / "build" / FIRST).read_text("utf-8")
    assert ("No answer is stored" in first_run, "Wrong." in first_run) == (False, False)


@pytest.mark.parametrize("marked", [[], ["--marked"]])
def test_a_handout_has_the_edits_and_shows_no_answer(
    in_copy, tmp_path, monkeypatch, capsys, marked
):
    assert main(["init", str(tmp_path), "--student", "--from", "build", *marked]) == 0
    assert [each.name for each in chapters.notebooks(tmp_path)] == ["start_here", "kizner"]
    warned = capsys.readouterr().err
    assert "are handed out too: notebooks/tools.py\n" in warned
    assert re.findall(r"the tag '(.*)' keeps no cell", warned) == ["Solution"]
    assert "in exercise 0.5, a known mistake now counts as right: Too near." in warned
    text = all_text(tmp_path)
    assert PROMPT.format("0.6") not in text
    for wanted in ("growth_rate = 0.3", "Look at msy.", PROMPT.format("0.5"), PROMPT.format("4.4")):
        assert wanted in text
    for secret in ("75.12", "secret verdict", "report.solution", "Your answer to", "](01_sis"):
        assert secret not in text
    monkeypatch.chdir(tmp_path)
    said = [verdict(capsys, "0.5", answer) for answer in (75.123, 9)]
    if marked:
        assert said[0] == said[1] != "Right."
        assert said[0] == verdict(capsys, "4.1", OURS["4.1"]["answer"])
        assert b"75.12" not in zlib.decompress((tmp_path / places.HANDOUT).read_bytes())
    else:
        assert [words[:5] for words in said] == ["Right", "Wrong"]


def test_a_handout_never_drops_an_edit_in_silence(in_copy, copy, tmp_path, monkeypatch, capsys):
    assert main(["init", str(tmp_path / "a"), "--student"]) == 0
    assert "00_start_here.ipynb, 01_sissenwine.ipynb" in capsys.readouterr().err
    monkeypatch.chdir(later := shutil.copytree(copy, tmp_path / "later"))
    (later / FIRST).write_text(
        (later / FIRST).read_text("utf-8").replace("= 0.3 ", "= 0.4 "), "utf-8"
    )
    assert main(["init", "../b", "--student", "--from", "build"]) == 2
    assert "run `fishlib reproduce start_here`" in capsys.readouterr().err
    assert main(["init", "../b", "--student", "--from", "."]) == 2
    assert not (tmp_path / "b").exists()
    assert main(["init", "../b", "--marked"]) == 2


def test_our_own_handout_shows_no_answer_or_verdict(tmp_path):
    assert main(["init", str(tmp_path), "--student"]) == 0
    assert_nothing_is_given_away(all_text(tmp_path))
    cells = [cell for each in chapters.notebooks(tmp_path) for cell in each.read().cells]
    assert {cell.metadata.get("exercise") for cell in cells} == {None, "", "2.3", *OURS}


def assert_nothing_is_given_away(text):
    cells = [cell for each in chapters.notebooks(places.bundled()) for cell in each.read().cells]
    shown = [
        out.data.get("text/plain", "")
        for cell in cells
        for out in cell.get("outputs", [])
        if "data" in out
    ]
    verdicts = [each.split("** ")[1] for each in shown if each.startswith("**With the default")]
    assert len(verdicts) > 35
    for secret in [*verdicts, *(words for each in OURS.values() for words in each["mistakes"])]:
        assert len(secret) < 25 or secret[:40] not in text, secret
    assert not re.search(r"answer = -?\d|Your answer to|answers\.json|ratchet|282 kt", text)


def done(handout, answers_given, reasoning):
    """The first chapter, with only its checks run."""
    notebook = nbformat.read(handout / FIRST, 4)
    for cell in notebook.cells:
        if cell.metadata.get("exercise") in reasoning:
            cell.source += f"\n\n{reasoning[cell.metadata.exercise]}"
    code = "".join(f"check({number!r}, {value!r})\n" for number, value in answers_given.items())
    cell = nbformat.v4.new_code_cell(f"from fishlib.compendium import check\n{code}print('Right.')")
    ran = nbclient.execute(nbformat.v4.new_notebook(cells=[cell]), cwd=handout / "notebooks")
    notebook.cells += ran.cells
    return json.dumps(notebook)


def test_marks(in_copy, tmp_path, capsys, monkeypatch):
    handout, box, out = tmp_path / "handout", tmp_path / "box", tmp_path / "marks.csv"
    assert main(["init", str(handout), "--student", "--from", "build", "--marked"]) == 0
    given = {"0.5": 75.125, "0.4": OURS["0.4"]["answer"], "0.1": "=1+1", "0.2": None}
    work = done(handout, given, {"0.5": "=HYPERLINK(1)\nrK/4, «plus» a bit", "0.3": "No idea."})
    files = {
        "Åse/00.ipynb": work,
        "Åse/.ipynb_checkpoints/00.ipynb": "{}",
        "=cmd.ipynb": (handout / FIRST).read_text("utf-8"),
        "broken.ipynb": work[:999],
        "zipped/work.zip": "PK",
        "odd.ipynb": '{"cells": [7]}',
        "huge.ipynb": work + " " * 100_000,
    }
    for name, text in files.items():
        (box / name).parent.mkdir(parents=True, exist_ok=True)
        (box / name).write_text(text, "utf-8")
    monkeypatch.setattr(marking, "MOST_BYTES", len(work) + 50_000)
    capsys.readouterr()
    assert main(["mark", str(box), "--out", str(out)]) == 0
    printed = capsys.readouterr()
    assert re.findall(r"skipped .*?([a-z]+)(?:\.ipynb)?:", printed.err) == SKIPPED
    assert printed.err.count("WARNING") == len(SKIPPED)
    assert re.search(r"right +wrong +blank\n0.1 +0 +1 +1\n(.*\n){3}0.5 +1 +0 +1", printed.out)
    marks = pd.read_csv(out, dtype=str, keep_default_na=False)
    assert list(marks) == ["student", "exercise", "answer", "verdict", "reasoning"]
    idle, ase = (marks[marks.student == name].set_index("exercise") for name in ("'=cmd", "Åse"))
    assert len(marks) == 10
    assert set(idle.verdict) == {"blank"}
    assert set(idle.reasoning) == set(idle.answer) == {""}
    assert list(ase.verdict) == ["wrong", "blank", "blank", "wrong", "right"]
    assert (ase.answer["0.5"], ase.answer["0.1"]) == ("75.125", "'=1+1")
    assert ase.reasoning["0.5"] == "'=HYPERLINK(1)\nrK/4, «plus» a bit"
    assert ase.reasoning["0.3"] == "No idea."
    assert main(["mark", str(box), "--out", str(out)]) == 2  # the sheet may have been edited


@pytest.fixture(scope="module")
def good_work(copy, tmp_path_factory):
    handout = tmp_path_factory.mktemp("good") / "handout"
    assert main(["init", str(handout), "--student", "--from", str(copy / "build")]) == 0
    return done(handout, {"0.4": answers.stored_in(copy / "build")["0.4"]["answer"]}, {})


@pytest.fixture
def marked(tmp_path, capsys):
    def of(files, *options):
        for name, notebook in files.items():
            (path := tmp_path / "box" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_text(json.dumps(notebook), "utf-8")
        capsys.readouterr()
        out = tmp_path / "marks.csv"
        assert main(["mark", str(tmp_path / "box"), f"--out={out}", "--overwrite", *options]) == 0
        marks = pd.read_csv(out, dtype=str, keep_default_na=False).set_index("exercise")
        return marks, "".join(capsys.readouterr())

    return of


def test_marks_against_another_run_are_never_silent(copy, good_work, marked, tmp_path, monkeypatch):
    files = {"ann.IPYNB": json.loads(good_work)}
    monkeypatch.chdir(tmp_path)
    marks, said = marked(files)
    assert marks.verdict["0.4"] == "wrong"
    assert re.search("fishlib's own chapters.*may be marked wrongly.*ann.IPYNB", said, re.S)
    marks, said = marked(files, "--from", str(copy / "build"))
    assert (marks.verdict["0.4"], "WARNING" in said) == ("right", False)

    monkeypatch.chdir(later := shutil.copytree(copy, tmp_path / "later"))
    edited = (later / FIRST).read_text("utf-8").replace("+ 0.123", "+ 0.5")
    (later / FIRST).write_text(edited, "utf-8")
    marks, said = marked(files)
    assert (marks.verdict["0.4"], "edited after its last run" in said) == ("right", True)
    assert main(["reproduce", "start_here"]) == 0
    assert "exercises 0.5 may be marked wrongly" in marked(files)[1]


@pytest.mark.parametrize("new_name", ["moved_away.txt", "notebooks/00_renamed.ipynb"])
def test_a_chapter_that_has_gone_since_the_handout_is_still_marked(
    copy, good_work, marked, tmp_path, monkeypatch, new_name
):
    monkeypatch.chdir(later := shutil.copytree(copy, tmp_path / "later"))
    (later / FIRST).rename(later / new_name)
    if new_name.endswith(".ipynb"):  # the run then has its exercises twice
        shutil.copy(later / "build" / FIRST, later / "build" / new_name)
    marks, said = marked({"ann.ipynb": json.loads(good_work)})
    assert (marks.verdict["0.4"], "WARNING" in said) == ("right", False)


def test_reasoning_may_be_in_new_cells(in_copy, good_work, marked):
    notebook = json.loads(good_work)
    cells = notebook["cells"]
    place = next(i for i, c in enumerate(cells) if c["source"] == PROMPT.format("0.2"))
    cells[place : place + 1] = map(nbformat.v4.new_markdown_cell, ["First.", "Second."])
    marks, _ = marked({"ann.ipynb": notebook})
    assert list(marks.reasoning) == ["", "First.\n\nSecond.", "", "", ""]


def test_doubtful_work_is_named(in_copy, good_work, marked):
    other = good_work.replace(str(in_copy["0.4"]["answer"]), "7.0")
    twice, cleared = json.loads(good_work), json.loads(good_work)
    twice["cells"] += json.loads(other)["cells"][-1:]
    for cell in cleared["cells"]:
        cell["outputs"] = []
    files = {"all/ann.ipynb": json.loads(good_work), "all/bo.ipynb": json.loads(other)}
    pasted = {"cells": [cell | {"metadata": {}} for cell in json.loads(good_work)["cells"]]}
    marks, said = marked(files | {"cy.ipynb": twice, "di.ipynb": cleared, "ed.ipynb": pasted})
    assert re.findall(r"(\w+)\.ipynb lacks a handout's cells", said) == ["ed"]
    assert "bo.ipynb replaces other work in all" in said
    assert "cy.ipynb: it has several answers to 0.4" in said
    assert "di.ipynb: it was saved without its outputs" in said
    assert marks[marks.student == "cy"].loc["0.4", ["answer", "verdict"]].tolist() == [
        "7",
        "wrong",
    ]


def test_two_exercises_cannot_share_a_number(copy):
    with pytest.raises(InputError, match=r"two exercises have the number 0\.1"):
        course.exercises_of(2 * chapters.notebooks(copy / "build"))


def test_a_large_answer_keeps_the_digits_that_its_tolerance_needs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(answers, "JUST_SOLVED", {})
    Report("mine").solution("0.9", 12345.678, within=0.01, hint="")
    assert verdict(capsys, "0.9", 12345.678) == "Right."


def test_the_students_site_has_nothing_that_a_solution_drew(in_copy, copy, tmp_path):
    assert list((copy / "build").rglob("secret.*"))
    assert main(["site", "--student", "--out", str(tmp_path)]) == 0
    assert not list(tmp_path.rglob("secret*"))
    assert list(tmp_path.glob("figures/start_here/*.png"))
    assert list(tmp_path.rglob("tools.py"))
    assert "secret verdict" not in all_text(tmp_path)


def test_a_handout_names_newer_data_and_folders_that_stay_behind(copy, tmp_path, capsys):
    later = shutil.copytree(copy, tmp_path / "later")
    (later / "notebooks/lake.csv").write_text("")
    (later / "notebooks/maps").mkdir()
    assert main(["init", str(tmp_path / "out"), "--student", "--from", str(later / "build")]) == 0
    warned = capsys.readouterr().err
    assert "any chapter that reads them: notebooks/lake.csv\n" in warned
    assert re.search("left behind: .*00_start_here.md, notebooks/maps\n", warned)
