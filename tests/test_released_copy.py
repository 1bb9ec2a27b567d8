"""A folder from `fishlib init` at each released main, less its prose and outputs, still runs."""

import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from fishlib import old_names
from fishlib.command.cli import main
from fishlib.compendium.output import ledger
from fishlib.compendium.output.style import panels
from fishlib.workspace import chapters

pytestmark = pytest.mark.filterwarnings("ignore:.*is an old name")

SAVED = Path(__file__).parent / "saved"
COPY = SAVED / "copy_bb686ee"

SMALL = {"replicates": 200, "tuning_replicates": 400, "variation_share": 0.7, "refits": 50}
SMALL |= {"sigma2": 0.25, "rho": 0.5, "R": 0.25, "observation_error": 0.2}
SMALL |= {"draws": 500, "stocks": 2}


@pytest.mark.parametrize(
    ("commit", "count", "exact"),
    [("bb686ee", 8, 100), ("ab73ea9", 10, 50), ("567ce6f", 12, 50), ("9acf911", 14, 50)],
)
def test_every_notebook_runs_and_no_claim_fails(commit, count, exact, run, tmp_path, monkeypatch):
    monkeypatch.chdir(copy := shutil.copytree(SAVED / f"copy_{commit}", tmp_path / "mine"))
    for notebook in chapters.notebooks(copy):
        run(notebook.name, SMALL)
    assert len(list(tmp_path.glob("data/derived/*.nc"))) == count
    verdicts = ledger.gather(tmp_path).verdict
    assert "failed" not in set(verdicts)
    assert (verdicts == "exact").sum() > exact


def test_the_widgets_find_their_imports():
    """A batch run skips these cells."""
    cells = [cell for notebook in chapters.notebooks(COPY) for cell in notebook.read().cells]
    lines = [
        line
        for cell in cells
        if "skip-execution" in chapters.tags(cell)
        for line in cell.source.splitlines()
        if line.startswith("from fishlib")
    ]
    exec("\n".join(lines), names := {})
    assert {"explorer", "screen", "picture"} <= names.keys()


@pytest.mark.kernel
def test_assess_runs_the_copied_notebook_and_prints_its_fit(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(COPY, tmp_path / "mine"))
    record = pd.read_csv("data/raw/hake.csv").rename(columns={"cpue": "cpue $x^$"})
    record.to_csv("mine.csv", index=False)
    options = ["--index", "cpue $x^$", "-p", "production", "fox", "-p", "refits", "20"]
    assert main(["assess", "mine.csv", *options]) == 0
    assert "fox production" in capsys.readouterr().out


def test_a_copied_notebooks_own_explorer_still_gets_sliders():
    def draw(height=1.0, points=2, style="-"):
        figure, ax = panels(height=1, width=1)
        ax.plot([0, height] * points, style)
        return figure, None

    from fishlib.compendium.explore import explorer

    widget = explorer(draw, height=(0, 2, 0.5), points=(1, 5, 1), style=["-", ":"])
    row, _, image = widget.children
    for control, value in zip(row.children, [2.0, 4, ":"], strict=True):
        before, control.value = bytes(image.value), value
        assert bytes(image.value) != before


@pytest.mark.parametrize("old", old_names._OLD_NAMES)
def test_an_old_name_works_and_names_its_replacement(old):
    module, _, name = old.rpartition(".")
    with pytest.warns(DeprecationWarning, match=f"{old} is an old name; use "):
        exec(f"from {module} import {name} as found", names := {})
    assert callable(names["found"])


def test_a_module_that_has_moved_can_be_imported_in_each_way():
    code = """
import fishlib.compendium.report
import fishlib.compendium.style as style
from fishlib.compendium import Report, ledger, panels
assert (fishlib.compendium.report.Report, style.panels) == (Report, panels) and ledger.Ledger
"""
    subprocess.run([sys.executable, "-W", "error", "-c", code], check=True)


def test_the_first_releases_script_still_starts():
    code = "from fishlib.compendium.cli import main; main(['--version'])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).startswith("0.")
