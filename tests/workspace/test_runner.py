"""The runner, on a tiny notebook with a real kernel."""

import json
import re
import signal
import subprocess
import sys
import time

import nbformat
import psutil
import pytest

from fishlib.command.cli import main
from fishlib.workspace import chapters
from fishlib.workspace.outputs import locked

pytestmark = pytest.mark.kernel(cold=True)

# It writes its claims without `Report`, whose imports would add seconds to each run.
WORK = """
import os, pathlib, time
from fishlib.compendium.output import ledger
from fishlib.compendium import places
claims = ledger.Ledger(places.source() / "data/published/toy.csv")
claims.check("one", value)
(folder := places.output() / "data/derived/toy").mkdir(parents=True)
claims.table().to_csv(folder / "claims.csv", index=False)
pathlib.Path(os.environ["FISHLIB_SOURCE"], "pid").write_text(str(os.getpid()))
time.sleep(pause)
1 / value
"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    (tmp_path / "notebooks").mkdir()
    (tmp_path / "data/published").mkdir(parents=True)
    claims = "id,claim,published,pinned,checkable,note\none,One,1,,yes,\n"
    (tmp_path / "data/published/toy.csv").write_text(claims)
    parameters = nbformat.v4.new_code_cell(
        "value = 1\npause = 0", metadata={"tags": ["parameters"]}
    )
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [parameters, nbformat.v4.new_code_cell(WORK)]
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
    nbformat.write(notebook, tmp_path / "notebooks/01_toy.ipynb")
    monkeypatch.setenv("FISHLIB_SOURCE", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def snapshot(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def kernel_is_gone(project):
    try:
        return psutil.Process(int((project / "pid").read_text())).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_failed_claim_fails_the_run_on_our_kernel_not_the_users(project, capsys, monkeypatch):
    theirs = project / "jupyter/kernels/python3"
    theirs.mkdir(parents=True)
    spec = {"argv": ["false"], "display_name": "broken", "language": "python"}
    (theirs / "kernel.json").write_text(json.dumps(spec))
    monkeypatch.setenv("JUPYTER_PATH", str(project / "jupyter"))
    assert main(["reproduce", "-p", "value", "2", "--out", "{odd} é"]) == 1
    assert "1 failed" in capsys.readouterr().out
    assert ",failed," in (project / "{odd} é/claims.csv").read_text()
    executed = (project / "{odd} é/notebooks/01_toy.ipynb").read_text()
    assert str(project) not in executed
    assert f"{chapters.CHANGED} `value`. " in executed


def test_failure_and_interruption_leave_old_results_and_no_kernel(project, capsys):
    assert main(["reproduce"]) == 0
    before = snapshot(project / "build")

    assert main(["reproduce", "-p", "value", "0"]) == 1
    assert "ZeroDivisionError" in capsys.readouterr().err
    assert snapshot(project / "build") == before
    assert kernel_is_gone(project)

    (project / "pid").unlink()
    command = [sys.executable, "-m", "fishlib", "reproduce", "-p", "pause", "600"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as run:
        while run.poll() is None and not (project / "pid").exists():
            time.sleep(0.1)
        time.sleep(0.2)
        run.send_signal(signal.SIGTERM)
        assert (
            run.communicate(timeout=60)[1]
            == "fishlib: interrupted; earlier results are untouched\n"
        )
    assert snapshot(project / "build") == before
    assert kernel_is_gone(project)


def test_a_notebook_sees_its_own_folder(project):
    (project / "notebooks/mypolicy.py").write_text("RATE = 7")
    notebook = nbformat.read(path := project / "notebooks/01_toy.ipynb", 4)
    code = "import mypolicy\nopen('mine.txt', 'w').write(str(mypolicy.RATE))"
    notebook.cells.insert(1, nbformat.v4.new_code_cell(code, metadata={"tags": ["checks"]}))
    nbformat.write(notebook, path)
    for options in ([], ["-p", "pause", "0"]):
        assert main(["reproduce", *options]) == 0
        assert [found.read_text() for found in project.rglob("mine.txt")] == ["7"]
        (project / "notebooks/mine.txt").unlink()


def test_a_rerun_replaces_its_own_files_and_no_others(project, capsys):
    assert main(["reproduce", "-p", "value", "2"]) == 1
    (mine := project / "build/data/derived/toy/mine.csv").write_text("mine")
    (stale := project / "build/.running-a1b2c3d4").mkdir()
    assert main(["reproduce"]) == 0
    assert mine.read_text() == "mine"
    assert not stale.exists()

    for name in ("claims.csv", "data/derived/toy/claims.csv", "notebooks/01_toy.ipynb"):
        path = project / "build" / name
        path.write_text((written := path.read_text()).replace("one", "edited").replace("One", "I"))
        (project / "pid").unlink(missing_ok=True)
        before = snapshot(project / "build")
        assert main(["reproduce"]) == 2
        assert re.search(f"{name} would be lost.*--overwrite", capsys.readouterr().err)
        assert snapshot(project / "build") == before
        assert not (project / "pid").exists()
        path.write_text(written)
    path.write_text("{}")
    assert main(["reproduce", "--overwrite"]) == 0
    assert "value" in path.read_text()


def test_two_runs_cannot_share_a_folder(project, capsys):
    with locked(project / "build") as draft:
        assert main(["reproduce"]) == 2
        assert draft.exists()
    assert "another run is writing" in capsys.readouterr().err


def test_an_error_that_only_sounds_like_a_full_disk_keeps_its_traceback(project, capsys):
    notebook = nbformat.read(path := project / "notebooks/01_toy.ipynb", 4)
    notebook.cells[1].source = "raise ValueError('quota exceeded in 1997. No space left')"
    nbformat.write(notebook, path)
    assert main(["reproduce"]) == 1
    assert re.search("ValueError: quota exceeded in 1997.*Traceback", capsys.readouterr().err, re.S)


def test_a_full_disk_is_one_line(project, capsys):
    notebook = nbformat.read(path := project / "notebooks/01_toy.ipynb", 4)
    notebook.cells[1].source = "raise OSError(28, 'No space left on device')"
    nbformat.write(notebook, path)
    assert main(["reproduce"]) == 2
    assert capsys.readouterr().err.splitlines() == [
        "fishlib: no space left on the disk; earlier results are untouched"
    ]


def test_ctrl_c_while_the_libraries_load_is_one_line():
    code = """
import signal, sys
sys.addaudithook(lambda event, what: event == "import" and what[0] == "numpy._core"
                 and signal.raise_signal(signal.SIGINT))
from fishlib.command.cli import main
sys.exit(main(["list"]))
"""
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (ran.returncode, ran.stderr.count("\n")) == (130, 1)


def test_both_formats_reach_the_notebook(project):
    notebook = nbformat.read(path := project / "notebooks/01_toy.ipynb", 4)
    notebook.cells[1].source = "from fishlib.compendium import places; print(places.formats())"
    nbformat.write(notebook, path)
    assert main(["reproduce", "--format", "pdf", "--format", "tex"]) == 0
    assert "['pdf', 'tex']" in (project / "build/notebooks/01_toy.ipynb").read_text()


def test_a_notebook_that_names_no_language_runs_with_annotated_parameters(project):
    notebook = nbformat.read(path := project / "notebooks/01_toy.ipynb", 4)
    del notebook.metadata.kernelspec["language"]
    notebook.cells[0].source = "value: int = 1  # of the claim\npause: float = 0.0"
    nbformat.write(notebook, path)
    assert main(["reproduce", "-p", "value", "2"]) == 1
    assert ",2," in (project / "build/claims.csv").read_text()


def test_a_notebook_with_no_parameters_cell_says_so(project, capsys):
    notebook = nbformat.read(path := project / "notebooks/01_toy.ipynb", 4)
    notebook.cells[0].metadata = {}
    nbformat.write(notebook, path)
    assert main(["reproduce", "-p", "value", "2"]) == 2
    assert "no cell is tagged `parameters`" in capsys.readouterr().err
