"""Notebooks run side by side, so one that read another's results would get an earlier run's."""

import json
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from fishlib.compendium import places
from fishlib.compendium.teaching import answers
from fishlib.workspace.chapters import Notebook

VARIABLE = "FISHLIB_UNREADABLE"  # tells the kernel of those results, as JSON
AT_START = f"__import__('importlib').import_module('{__name__}').refuse_to_open_them()"


class NeighbourError(RuntimeError):
    """Not a ValueError or an OSError, which a reader of files would take for a damaged file."""


def earlier_results(others: Iterable[Notebook], out: Path) -> dict[str, list[str]]:
    """Where each notebook's results of an earlier run would be: in `out`, or in `build`."""
    runs = {out.resolve(), (places.source() / places.BUILD).resolve()}
    return {
        other.name: [
            str(run / part)
            for run in runs
            for part in places.results_of(other.path.name, other.name)
        ]
        for other in others
    }


def refuse_to_open_them() -> None:
    """In the kernel: have Python raise an error whenever one of those files is opened."""
    earlier = json.loads(os.environ[VARIABLE])
    owners = {path: name for name, paths in earlier.items() for path in paths}

    def refuse(event: str, arguments: tuple[Any, ...]) -> None:
        if event != "open" or isinstance(arguments[0], int):
            return
        path = os.path.realpath(os.fsdecode(arguments[0]))
        owner = owners.get(path) or owners.get(os.path.dirname(path))
        if owner and os.path.basename(path) != answers.FILE:  # `hint` reads every chapter's
            raise NeighbourError(
                f"it reads {path}, which would be from an earlier run of {owner}, since notebooks"
                f" run side by side; run `fishlib reproduce {owner}` first, and then this one alone"
            )

    sys.addaudithook(refuse)
