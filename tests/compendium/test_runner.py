"""The runner, on a tiny notebook with a real kernel."""

import json
import signal
import subprocess
import sys
import time

import nbformat
import psutil
import pytest

from fishlib.compendium.cli import main

WORK = """
import os, pathlib, time
from fishlib.compendium.report import Report
report = Report("toy")
report.claims.check("one", value)
report.ledger()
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
    assert str(project) not in (project / "{odd} é/notebooks/01_toy.ipynb").read_text()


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
