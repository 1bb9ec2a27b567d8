"""Run notebooks into a folder, so that it holds either its old results or all the new ones."""

import contextlib
import logging
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import nbformat
import pandas as pd
from loky import cpu_count
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from papermill.exceptions import PapermillExecutionError
from tqdm import tqdm

from fishlib.checks import InputError
from fishlib.compendium import ledger, places
from fishlib.compendium.catalogue import Notebook, NotebookError
from fishlib.compendium.kernels import Kernels
from fishlib.compendium.page import standalone_page
from fishlib.simulation import workers


def reproduce(
    plan: Mapping[Notebook, dict[str, Any]], out: Path, scheduler: str | None = None
) -> pd.DataFrame:
    """Run each notebook with its values, and return the claims that they judged."""
    if scheduler and scheduler not in ("serial", "local"):
        with workers.connected(scheduler):  # refuse now, and not in the middle of a notebook
            pass
    with _running(plan, out, {workers.SCHEDULER_VARIABLE: scheduler} if scheduler else {}) as draft:
        claims = ledger.gather(draft)
        _publish(plan, draft, out)
        ledger.gather(out).to_csv(draft / "claims.csv", index=False)
        (draft / "claims.csv").replace(out / "claims.csv")
    return claims


def assess(notebook: Notebook, values: dict[str, Any], out: Path) -> None:
    """Run one notebook, and leave it also as report.html."""
    with _running({notebook: values}, out, {}) as draft:
        executed = Notebook(draft / "notebooks" / notebook.path.name).read()
        (draft / "report.html").write_text(standalone_page(executed), "utf-8")
        _publish([notebook], draft, out)
        (draft / "report.html").replace(out / "report.html")


@contextlib.contextmanager
def _running(
    plan: Mapping[Notebook, dict[str, Any]], out: Path, environment: dict[str, str]
) -> Iterator[Path]:
    """A scratch folder inside `out` that holds the results of the plan."""
    out = out.resolve()
    if any(notebook.path.resolve().parent == out / "notebooks" for notebook in plan):
        raise InputError(f"--out {out} would overwrite the notebooks being run; choose another")
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".running-", dir=out) as folder:
        places_now = {
            places.SOURCE_VARIABLE: places.source(),
            places.OUT_VARIABLE: folder,
            places.CWD_VARIABLE: Path.cwd(),
        }
        _execute_all(
            plan, Kernels(Path(folder), environment | {k: str(v) for k, v in places_now.items()})
        )
        yield Path(folder)


def _execute_all(plan: Mapping[Notebook, dict[str, Any]], kernels: Kernels) -> None:
    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # failures are reported below
    draft = kernels.folder
    (draft / "notebooks").mkdir()
    cells = sum(cell.cell_type == "code" for notebook in plan for cell in notebook.read().cells)
    bar = tqdm(total=cells, unit="cell", leave=False, disable=None)

    def execute(notebook: Notebook) -> None:
        started = time.monotonic()
        try:
            executed = kernels.execute(notebook, plan[notebook], lambda **_: bar.update())
        except PapermillExecutionError as error:
            if error.ename == InputError.__name__:
                raise InputError(error.evalue) from None
            trace = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(error.traceback))
            raise NotebookError(f"{notebook.name} failed:\n{trace}") from None
        except (DeadKernelError, CellTimeoutError) as error:
            cause = str(error).splitlines()[0]
            raise NotebookError(f"{notebook.name} stopped: {cause}") from None
        nbformat.write(executed, draft / "notebooks" / notebook.path.name)
        bar.write(f"{notebook.name}: done in {time.monotonic() - started:.0f} s", sys.stdout)
        sys.stdout.flush()

    with bar, ThreadPoolExecutor(min(cpu_count(), 8)) as pool:
        try:
            for job in as_completed([pool.submit(execute, notebook) for notebook in plan]):
                job.result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            kernels.stop()


def _publish(notebooks: Iterable[Notebook], draft: Path, out: Path) -> None:
    """Swap the new results in by renaming, and swap them back if that is cut short."""
    renamed: list[tuple[Path, Path]] = []
    try:
        for notebook in notebooks:
            for part in places.results_of(notebook.path.name, notebook.name):
                for old, new in [(out / part, draft / "old" / part), (draft / part, out / part)]:
                    if old.exists():
                        new.parent.mkdir(parents=True, exist_ok=True)
                        renamed.append((old, new))
                        shutil.move(old, new)
    except BaseException:
        for old, new in reversed(renamed):
            if not old.exists():
                shutil.move(new, old)
        raise
