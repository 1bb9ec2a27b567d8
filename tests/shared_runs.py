"""One run of each chapter at its defaults, which all the tests and their processes share.

After Run All, it runs every cell again from the last to the first. What it leaves is from that
second pass, while nbval's run shows what the first leaves.
"""

import copy
import pickle
from pathlib import Path
from typing import NamedTuple

import filelock
import nbformat
from matplotlib.backends.backend_agg import FigureCanvasAgg

from fishlib.simulation import workers
from fishlib.workspace import chapters, running
from fishlib.workspace.kernels import Kernels

AGAIN = "again-"  # opens the id of a cell of the second pass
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
            if cell.cell_type == "code" and "checks" not in chapters.tags(cell):
                again = copy.deepcopy(cell)
                again.id = AGAIN + cell.id
                notebook.cells.append(again)
        return notebook


class Run(NamedTuple):
    out: Path

    @property
    def cells(self):
        return {cell.id: cell for cell in nbformat.read(self.out / "executed.json", 4).cells}

    def figure(self, name):
        figure = pickle.loads((self.out / f"{name}.pickle").read_bytes())
        FigureCanvasAgg(figure)
        return figure


def shared_run(chapter, folder):
    out = folder / chapter.name
    out.mkdir(parents=True, exist_ok=True)
    with filelock.FileLock(out / "lock"):
        if not (out / "executed.json").exists():
            twice = AndBackwards(chapter.path)
            with Kernels(out, {workers.SCHEDULER_VARIABLE: "serial"}) as kernels:
                executed = running.run(twice, {}, out, kernels, KEEP_THE_FIGURES)
            nbformat.write(executed, out / "executed.json")
    return Run(out)
