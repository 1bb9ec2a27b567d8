"""Each chapter after Run All, when every cell has been run again, from the last to the first."""

import pytest
from shared_runs import AGAIN

from fishlib.compendium import places
from fishlib.workspace import chapters
from fishlib.workspace.changes import compare_folders

ROOT = places.bundled()
NOTEBOOKS = {notebook.name: notebook for notebook in chapters.notebooks(ROOT)}


def shown(cell):
    return [output.get("text") or output.data for output in cell.outputs]


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_each_cell_shows_the_same_when_it_is_run_again(name, run_of):
    cells = run_of(NOTEBOOKS[name]).cells
    repeated = [cell for cell in cells.values() if cell.id.startswith(AGAIN)]
    assert len(repeated) > 10
    for cell in repeated:
        assert shown(cell) == shown(cells[cell.id.removeprefix(AGAIN)]), cell.source


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_what_the_cells_save_again_is_the_stored_result(name, run_of):
    changes = compare_folders(run_of(NOTEBOOKS[name]).out, ROOT)
    assert changes.parameters == changes.verdicts == changes.not_judged == []
    assert changes.tables == {}
    assert set(changes.cells.status) == {"same"}
