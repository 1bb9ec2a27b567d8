import os

import pytest
from jupyter_client.provisioning import local_provisioner
from shared_runs import shared_run
from warm_kernels import WarmKernel

import fishlib as fl
from fishlib.compendium import places
from fishlib.compendium.output.report import read_data
from fishlib.plot.policies import use_looks
from fishlib.simulation import workers
from fishlib.workspace import chapters, parameters, running
from fishlib.workspace.kernels import Kernels

SLOWEST = [
    "test_every_figure",
    "test_exercises",
    "test_other_parameters",
    "test_book",
    "test_workers",
    "test_released_copy",
    "test_additions",
]
SLOWEST += ["test_assess", "test_runner", "test_advice", "test_state_space", "test_herring_contest"]


MARKS_OF_FIXTURES = dict.fromkeys(["run", "run_of", "fresh", "copy"], "kernel")
MARKS_OF_FIXTURES |= dict.fromkeys(["window", "students_site"], "browser")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark tests by their fixtures. Start with the slow files, so that no core is left idle."""
    for item in items:
        for fixture in MARKS_OF_FIXTURES.keys() & item.fixturenames:
            item.add_marker(MARKS_OF_FIXTURES[fixture])
    ranks = {name: rank for rank, name in enumerate(SLOWEST)}
    items.sort(key=lambda item: ranks.get(item.path.stem, len(SLOWEST)))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """Kernels are warm unless a test needs otherwise, and `make quick` relies on their mark."""
    mark = item.get_closest_marker("kernel")

    def refuse(*arguments, **options):
        pytest.fail("this test starts a kernel, so give it @pytest.mark.kernel")

    with pytest.MonkeyPatch.context() as patch:
        if mark is None:
            patch.setattr(local_provisioner, "launch_kernel", refuse)
        elif hasattr(os, "fork") and not mark.kwargs.get("cold"):
            patch.setattr(local_provisioner, "launch_kernel", WarmKernel)
        return (yield)


@pytest.fixture(autouse=True)
def no_chapters_labels():
    """A Report that one test makes must not name the policies of the next."""
    use_looks({})


@pytest.fixture(scope="session")
def hake():
    table = read_data("raw/hake.csv")
    return fl.StockData(table.catch, table[["cpue"]])


class WithoutSolutions(chapters.Notebook):
    def read(self):
        notebook = super().read()
        notebook.cells = [cell for cell in notebook.cells if "solution" not in chapters.tags(cell)]
        return notebook


# Figures are made but not drawn, which would take most of the time. As in the other tests, a
# warning from NumPy is an error.
FOR_A_TEST = """
import warnings as _warnings
from fishlib.compendium.output import report as _report
_warnings.simplefilter("error", RuntimeWarning)
_report.FIGURE_RECEIVERS.append(lambda name, figure: None)
"""


@pytest.fixture(scope="session")
def run_of(tmp_path_factory):
    """Gives a chapter's shared run. Under xdist, each process has a folder inside the session's."""
    folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        folder = folder.parent
    return lambda chapter: shared_run(chapter, folder / "chapters")


@pytest.fixture
def run(tmp_path):
    """Runs a notebook into tmp_path, after the code `first`, and returns what it says."""

    def run_notebook(name, values, with_solutions=True, first=""):
        (notebook,) = chapters.notebooks(places.source(), [name])
        values = {key: value for key, value in values.items() if key in notebook.parameters}
        values = parameters.assign([notebook], values)[notebook]
        notebook = notebook if with_solutions else WithoutSolutions(notebook.path)
        serial = {workers.SCHEDULER_VARIABLE: "serial"}  # other tests have the other cores
        with Kernels(tmp_path, serial) as kernels:
            executed = running.run(notebook, values, tmp_path, kernels, FOR_A_TEST + first)
        outputs = [output for cell in executed.cells for output in cell.get("outputs", [])]
        return "\n".join(out.get("text") or out.data.get("text/plain", "") for out in outputs)

    return run_notebook
