"""Each chapter after Run All, when every cell has been run again, from the last to the first."""

import copy
from pathlib import Path
from typing import NamedTuple

import pytest

from fishlib.compendium import places
from fishlib.simulation import workers
from fishlib.workspace import chapters, running
from fishlib.workspace.changes import compare_folders
from fishlib.workspace.chapters import tags
from fishlib.workspace.kernels import Kernels

ROOT = places.bundled()
NOTEBOOKS = {notebook.name: notebook for notebook in chapters.notebooks(ROOT)}

# Figures are kept and not drawn. One that is made again replaces the first.
KEEP_THE_FIGURES = """
import cloudpickle as _pickle
from fishlib.compendium.output import report as _report

def _keep(name, figure):
    print(name, figure.get_label())
    (_report.places.output() / f"{name}.pickle").write_bytes(_pickle.dumps(figure))

_report.FIGURE_RECEIVERS.append(_keep)
"""


class AndBackwards(chapters.Notebook):
    """The cell `checks` starts a chapter afresh, so it is the only one that is not repeated."""

    def read(self):
        notebook = super().read()
        for cell in notebook.cells[::-1]:
            if cell.cell_type == "code" and "checks" not in tags(cell):
                notebook.cells.append(again := copy.deepcopy(cell))
                again.id = f"again-{cell.id}"
        return notebook


class Run(NamedTuple):
    chapter: chapters.Notebook
    cells: dict
    out: Path


@pytest.fixture(scope="module", params=NOTEBOOKS)
def chapter_run(request, tmp_path_factory):
    chapter, out = NOTEBOOKS[request.param], tmp_path_factory.mktemp(request.param)
    with Kernels(out, {workers.SCHEDULER_VARIABLE: "serial"}) as kernels:
        executed = running.run(AndBackwards(chapter.path), {}, out, kernels, KEEP_THE_FIGURES)
    return Run(chapter, {cell.id: cell for cell in executed.cells}, out)


def shown(cell):
    return [output.get("text") or output.data for output in cell.outputs]


def test_each_cell_shows_the_same_when_it_is_run_again(chapter_run):
    again = [cell for cell in chapter_run.cells.values() if cell.id.startswith("again-")]
    assert len(again) > 10
    for cell in again:
        assert shown(cell) == shown(chapter_run.cells[cell.id.removeprefix("again-")]), cell.source


def test_what_the_cells_save_again_is_the_stored_result(chapter_run):
    changes = compare_folders(chapter_run.out, ROOT)
    assert changes.parameters == changes.verdicts == changes.not_judged == []
    assert changes.tables == {}
    assert set(changes.cells.status) == {"same"}
