"""What may be replaced in a folder of outputs, and what may not."""

import itertools
import json
import os
import shutil
from pathlib import Path

import pytest

from fishlib import InputError
from fishlib.command.cli import main
from fishlib.workspace import unrecorded
from fishlib.workspace.outputs import RECORD, Outputs, files_in, locked

RELEASED = Path(__file__).parents[1] / "saved/run_bb686ee"


def publish(folder, **files):
    with locked(folder) as draft:
        for name, text in files.items():
            (draft / name).write_text(text)
        Outputs(folder, False, lambda _: {}).publish(draft, {"run": list(files)})
    return {name: (folder / name).read_text() for name in files_in(folder) if name != RECORD}


def test_an_output_that_is_no_longer_made_goes_unless_it_was_edited(tmp_path):
    publish(tmp_path, a="1", b="1", c="1")
    (tmp_path / "b").write_text("edited")
    assert publish(tmp_path, a="2") == {"a": "2", "b": "edited"}
    with pytest.raises(InputError, match="b would be lost"):
        publish(tmp_path, a="3", b="3")
    assert (tmp_path / "a").read_text() == "2"


def test_a_record_cannot_reach_outside_its_folder(tmp_path):
    publish(tmp_path / "one", a="1")
    record = json.loads((tmp_path / "one" / RECORD).read_text())
    (tmp_path / "two").mkdir()
    (tmp_path / "two" / RECORD).write_text(json.dumps({"run": {"../one/a": record["run"]["a"]}}))
    publish(tmp_path / "two", b="1")
    assert (tmp_path / "one/a").exists()


def test_an_edited_copy_is_no_place_for_outputs(tmp_path, capsys):
    main(["init", str(tmp_path)])
    path = tmp_path / "notebooks/00_start_here.ipynb"
    path.write_text(edited := path.read_text("utf-8").replace("fish", "cod", 1), "utf-8")
    assert main(["reproduce", "start_here", "--out", str(tmp_path)]) == 2
    assert f"{path} would be lost" in capsys.readouterr().err
    assert path.read_text("utf-8") == edited


@pytest.fixture
def released(tmp_path):
    """A run of start_here by fishlib 0.1.0, with its figures and tables emptied."""
    shutil.copytree(RELEASED, tmp_path, copy_function=shutil.copyfile, dirs_exist_ok=True)
    return tmp_path


@pytest.mark.kernel
def test_a_folder_from_the_first_release_can_be_written_to(released):
    (mine := released / "figures/start_here/mine.png").write_text("mine")
    assert main(["reproduce", "start_here", "--out", str(released)]) == 0
    assert mine.read_text() == "mine"
    assert all((released / name).stat().st_size for name in files_in(released))


def test_but_not_over_what_was_changed_there(released):
    def strangers():
        return set(files_in(released)).difference(*unrecorded.of_a_run(released).values())

    assert not strangers()
    (released / "claims.csv").write_text("my claims")
    table = released / "data/derived/start_here/msy.csv"
    os.utime(table, (later := table.stat().st_mtime + 60, later))
    notebook = released / "notebooks/00_start_here.ipynb"
    notebook.write_text(notebook.read_text("utf-8").replace("fish", "cod", 1), "utf-8")
    assert len(strangers()) == 3


def test_an_old_date_vouches_for_nothing_in_a_folder_that_has_a_record(released, capsys):
    (released / RECORD).write_text("{}")
    (mine := released / "figures/start_here/msy.png").write_text("mine")
    os.utime(mine, (0, 0))
    assert not Outputs(released, False, unrecorded.of_a_run).is_ours("figures/start_here/msy.png")
    assert main(["reproduce", "start_here", "--out", str(released)]) == 2
    assert mine.read_text() == "mine"


def test_the_first_record_takes_in_the_other_notebooks_earlier_results(released):
    with locked(released) as draft:
        Outputs(released, False, unrecorded.of_a_run).publish(draft, {"another": []})
    assert Outputs(released, False, unrecorded.of_a_run).is_ours("figures/start_here/msy.png")


def test_another_sphinx_site_is_left_alone(tmp_path, capsys):
    for name in (".buildinfo", "index.html"):
        (tmp_path / name).write_text("mine")
    assert main(["site", "--out", str(tmp_path)]) == 2
    assert "index.html; choose another --out, or give --overwrite" in capsys.readouterr().err
    assert files_in(tmp_path) == [".buildinfo", "index.html"]


@pytest.mark.parametrize("moves_made", range(6))
def test_a_swap_that_is_cut_short_is_undone(moves_made, tmp_path, monkeypatch):
    def publish(text):
        with locked(tmp_path) as draft:
            for name in "ab":
                (draft / name).write_text(text)
            Outputs(tmp_path, False, lambda _: {}).publish(draft, {"toy": ["a", "b"]})

    move, count = shutil.move, itertools.count()

    def interrupted(source, target):
        if next(count) == moves_made:
            raise KeyboardInterrupt
        move(source, target)

    publish("old")
    before = {path: path.read_text() for path in tmp_path.iterdir()}
    monkeypatch.setattr(shutil, "move", interrupted)
    with pytest.raises(KeyboardInterrupt):
        publish("new")
    assert {path: path.read_text() for path in tmp_path.iterdir()} == before
