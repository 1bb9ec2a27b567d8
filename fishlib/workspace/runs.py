"""Run notebooks into a folder, so that it holds either its old results or all the new ones."""

import contextlib
import json
import os
import shutil
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any, TypeAlias

import nbformat
import pandas as pd
from loky import cpu_count
from tqdm import tqdm

from fishlib.compendium import places
from fishlib.compendium.output import ledger
from fishlib.compendium.output.record import RECORD, fingerprint
from fishlib.compendium.teaching import exercises
from fishlib.errors import InputError, NotebookError
from fishlib.simulation import workers
from fishlib.workspace import neighbours, unrecorded
from fishlib.workspace.chapters import Notebook, mark_changes, tags
from fishlib.workspace.course import notes_in
from fishlib.workspace.kernels import Kernels
from fishlib.workspace.outputs import Outputs, files_in, locked
from fishlib.workspace.running import run

Plan: TypeAlias = Mapping[Notebook, dict[str, Any]]
_AT_ONCE = min(cpu_count(), 8)  # notebooks


def reproduce(
    plan: Plan,
    out: Path,
    scheduler: str | None = None,
    overwrite: bool = False,
    formats: Sequence[str] = (),
    style: Path | None = None,
) -> pd.DataFrame:
    """Run each notebook with its values, and return the claims that they judged."""
    if scheduler and scheduler not in ("serial", "local"):
        with workers.connected(scheduler):  # refuse now, and not in the middle of a notebook
            pass
    if not scheduler and len(plan) > 2 * cpu_count():  # the notebooks alone keep the cores busy
        scheduler = os.environ.get(workers.SCHEDULER_VARIABLE, "serial")
    environment = {workers.SCHEDULER_VARIABLE: scheduler} if scheduler else {}
    environment[places.FORMATS_VARIABLE] = " ".join(formats)
    if style:
        environment[places.STYLE_VARIABLE] = str(style.resolve())
    with published(plan, out, places.CLAIMS, overwrite, environment) as draft:
        claims, names = ledger.gather(draft), [notebook.name for notebook in plan]
        everything = pd.concat([ledger.gather(out, without=names), claims])
        ledger.write(everything, draft / places.CLAIMS)
    return claims


@contextlib.contextmanager
def published(
    plan: Plan, out: Path, summary: str, overwrite: bool, environment: Mapping[str, str] = {}
) -> Iterator[Path]:
    """Yield a scratch folder with the plan's results, then publish them and the file `summary`."""
    if any(each.path.resolve().parent == out.resolve() / places.NOTEBOOKS for each in plan):
        raise InputError(f"--out {out} would overwrite the notebooks being run; choose another")
    sources = {f"{places.NOTEBOOKS}/{notebook.path.name}": notebook.path for notebook in plan}

    def is_copy(name: str) -> bool:
        return name in sources and fingerprint(out / name, False) == fingerprint(sources[name])

    with locked(out) as draft:
        outputs = Outputs(out, overwrite, unrecorded.of_a_run, is_copy)
        # What a notebook wrote before tells what it will write. Publishing checks again.
        expected = [name for each in plan for name in _results(each, places.bundled())]
        expected += [name for each in plan for name in outputs.record.get(each.name, {})]
        for added in environment.get(places.FORMATS_VARIABLE, "").split():
            usual = {"pdf": ".png", "tex": ".csv"}[added]
            expected += [f"{name[:-3]}{added}" for name in expected if name.endswith(usual)]
        outputs.require_replaceable([*sources, summary, *expected])
        _run_all(plan, out, draft, environment)
        yield draft
        written = {notebook.name: _results(notebook, draft) for notebook in plan}
        outputs.publish(draft, written | {summary: [summary]})


def _results(notebook: Notebook, folder: Path) -> list[str]:
    """The files that a notebook has left in the folder of a run."""
    found = []
    for part in places.results_of(notebook.path.name, notebook.name):
        if (folder / part).is_file():
            found.append(part.as_posix())
        found += [f"{part.as_posix()}/{name}" for name in files_in(folder / part)]
    return found


def _run_all(plan: Plan, out: Path, draft: Path, environment: Mapping[str, str]) -> None:
    (draft / places.NOTEBOOKS).mkdir()
    cells = sum(cell.cell_type == "code" for notebook in plan for cell in notebook.read().cells)

    def check(notebook: Notebook) -> None:
        """Ranges are not listed twice: the notebook's own cell `checks` refuses bad values."""
        numbers = [n for n, cell in enumerate(notebook.read().cells, 1) if "checks" in tags(cell)]
        if numbers and plan[notebook]:
            scratch = draft / ".checks"
            run(notebook, plan[notebook], scratch, kernels, until=lambda n: n >= numbers[-1])

    def count_cell(_: int) -> bool:
        bar.update()
        return False

    def run_whole(notebook: Notebook) -> None:
        started, own = time.monotonic(), draft / f".{notebook.name}.out"
        earlier = neighbours.earlier_results([each for each in plan if each != notebook], out)
        executed = run(notebook, plan[notebook], own, kernels, until=count_cell, unreadable=earlier)
        _take_results(notebook, own, draft)
        _fill_in_hints(executed)
        mark_changes(executed, notebook.changed_by(plan[notebook]))
        nbformat.write(executed, draft / places.NOTEBOOKS / notebook.path.name)
        bar.write(f"{notebook.name}: done in {time.monotonic() - started:.0f} s", sys.stdout)
        sys.stdout.flush()

    def for_each(work: Callable[[Notebook], None], notebooks: list[Notebook]) -> None:
        jobs = {pool.submit(work, notebook): notebook for notebook in notebooks}
        try:
            for job in as_completed(jobs):
                if isinstance(error := job.exception(), InputError) and len(plan) > 1:
                    raise type(error)(f"{jobs[job].name}: {error}")
                job.result()
        finally:
            for job in jobs:
                job.cancel()

    # The later chapters are the slow ones. Starting with them, no core is left idle.
    in_order = list(plan)[::-1]
    with (
        tqdm(total=cells, unit="cell", leave=False, disable=None) as bar,
        ThreadPoolExecutor(_AT_ONCE) as pool,
        Kernels(draft, environment) as kernels,
    ):
        for_each(check, in_order[_AT_ONCE:])  # the others reach their checks at once anyway
        for_each(run_whole, in_order)


def _fill_in_hints(executed: nbformat.NotebookNode) -> None:
    """A hint is shown before its solution has run, so it would be that of the run before."""
    for number, exercise in map(json.loads, notes_in(executed.cells, "solution")):
        for cell in executed.cells:
            if cell.source.strip().replace("'", '"') == f'hint("{number}")' and cell.get("outputs"):
                cell.outputs[0].data = exercises.folded(number, exercise["hint"])


def _take_results(notebook: Notebook, own: Path, draft: Path) -> None:
    """Move in what a notebook wrote, if all of it is under the notebook's own name."""
    results = _results(notebook, own)
    written = {name for name in files_in(own) if not name.startswith(RECORD)}
    if strays := sorted(written - set(results)):
        raise NotebookError(
            f"{notebook.path.name} wrote {strays[0]}, but its results must go under its own name;"
            f' write Report("{notebook.name}") in it, or rename the file'
        )
    for name in results:
        (draft / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.move(own / name, draft / name)
