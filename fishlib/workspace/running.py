"""The one way to run a notebook: papermill runs each cell in turn, in a kernel, as Jupyter does."""

import json
import logging
import os
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import papermill
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from fishlib.checks import brief
from fishlib.compendium import places
from fishlib.errors import FULL_DISK, AmbiguityError, InputError, NotebookError, PolicyError
from fishlib.workspace import neighbours
from fishlib.workspace.chapters import Notebook, tags
from fishlib.workspace.kernels import Kernels
from fishlib.workspace.parameters import with_values

CELL_SECONDS = 6 * 3600  # so that a cell waiting for input cannot hang a batch for ever


class _Enough(Exception):
    """The caller needs no more cells."""


def run(
    notebook: Notebook,
    values: Mapping[str, Any],
    out: Path,
    kernels: Kernels,
    first: str = "",
    until: Callable[[int], bool] = lambda cell_number: False,
    unreadable: Mapping[str, Sequence[str]] = {},
) -> NotebookNode:
    """Run a notebook in its own folder, with these parameters, and have it write under `out`.

    The code `first` runs before its cells. After each code cell, `until` gets that cell's number
    and may end the run. `unreadable` lists other notebooks' results, which it must not open.
    Returns the executed notebook, if the run reached its end.
    """
    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # failures are reported below
    executed = notebook.read()
    numbers, executed.cells = with_values(executed.cells, values, first)
    where = f"{notebook.name} stopped before its first cell"

    def before_cell(cell: NotebookNode, cell_index: int) -> None:
        nonlocal where
        opening = brief(cell.source.strip().partition("\n")[0])
        where = f"{notebook.name} stopped in cell {numbers[cell_index]}, which begins {opening}"

    def after_cell(cell: NotebookNode, cell_index: int, execute_reply: dict[str, Any]) -> None:
        reply = execute_reply["content"]
        if reply["status"] == "error" and "raises-exception" not in tags(cell):
            raise _failure(where, reply["ename"], reply["evalue"], reply["traceback"])
        if any(request["source"] == "ask_exit" for request in reply.get("payload", [])):
            raise NotebookError(f"{where}: it calls exit()")
        if until(numbers[cell_index]):
            raise _Enough

    folder, told = notebook.path.resolve().parent, places.for_a_run(out)
    told[neighbours.VARIABLE] = json.dumps(unreadable)
    at_start = neighbours.AT_START if unreadable else ""
    try:
        executed = papermill.execute_notebook(
            executed,
            None,
            kernel_name="python3",
            language="python",
            kernel_manager_class=kernels.manager(folder, told, at_start),
            progress_bar=False,
            execution_timeout=CELL_SECONDS,
            record_timing=False,
            on_cell_execute=before_cell,
            on_cell_executed=after_cell,
        )
    except _Enough:
        pass
    except (DeadKernelError, CellTimeoutError) as error:
        raise NotebookError(f"{where}: {str(error).splitlines()[0]}") from None
    return _without_paths_and_timings(executed)


def _failure(where: str, kind: str, message: str, traceback: list[str]) -> Exception:
    """Bad input and a full disk get one line, as they do outside a notebook."""
    if kind == AmbiguityError.__name__:
        return AmbiguityError(message)
    if kind in (InputError.__name__, PolicyError.__name__):
        return InputError(message)
    for number in FULL_DISK:
        if kind == OSError.__name__ and message.startswith(f"[Errno {number}]"):
            return OSError(number, os.strerror(number))
    if kind == neighbours.NeighbourError.__name__:
        return NotebookError(f"{where}: {message}")
    if kind == SystemExit.__name__:
        return NotebookError(f"{where}: it calls sys.exit({message})")
    lines = [f"{where}: {kind}: {message}", *traceback]
    return NotebookError(re.sub(r"\x1b\[[\d;]*m", "", "\n".join(lines)))


def _without_paths_and_timings(executed: NotebookNode) -> NotebookNode:
    kernel = executed.metadata.get("kernelspec", {})
    executed.metadata = {"kernelspec": kernel, "language_info": {"name": "python"}}
    for cell in executed.cells:
        cell.metadata.pop("papermill", None)
        if not cell.metadata.get("tags"):
            cell.metadata.pop("tags", None)
        if cell.cell_type == "code":
            cell.outputs = _with_printing_joined(cell.outputs)
    return executed


def _with_printing_joined(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Join text that was printed in a row, or the kernel's timing would decide where it breaks.

    Papermill's own option would also move later text ahead of a table or a figure.
    """
    joined: list[NotebookNode] = []
    for output in outputs:
        if joined and output.output_type == "stream" and output.name == joined[-1].get("name"):
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined
