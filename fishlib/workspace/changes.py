"""What differs between two folders of results."""

import csv
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from fishlib.checks import InputError, brief
from fishlib.compendium.output import ledger
from fishlib.compendium.places import CHAPTERS, CLAIMS, DERIVED, NOTEBOOKS
from fishlib.simulation import comparison, provenance, storage
from fishlib.simulation.comparison import SAME, WITHIN_ERROR
from fishlib.workspace.chapters import Notebook
from fishlib.workspace.outputs import files_in

MOST_BYTES = 50_000_000  # of one table
_NOT_RECORDED = "not recorded"
_NUMBER = re.compile(r"(-?\d+\.?\d*(?:[eE][-+]?\d+)?)")
Rows = list[dict[str, Any]]


@dataclass
class Changes:
    """Of the notebooks that both folders hold. `cells` is `fl.compare`'s table for them all."""

    not_compared: dict[str, list[str]]
    cells: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=comparison.COLUMNS))
    parameters: Rows = field(default_factory=list)
    tables: dict[str, str] = field(default_factory=dict)  # what changed, by the file's name
    not_judged: list[str] = field(default_factory=list)  # tables that differ, on other luck
    verdicts: Rows = field(default_factory=list)
    made_by: Rows = field(default_factory=list)

    @property
    def agrees(self) -> bool:
        """On other luck a verdict may change by chance, so then only a new failure counts."""
        fails = any("failed" in (row["a"], row["b"]) for row in self.verdicts)
        has_moved = not self.cells.status.isin([SAME, WITHIN_ERROR]).all()
        return not (has_moved or self.tables or fails)

    def having(self, *statuses: str) -> pd.DataFrame:
        return self.cells[self.cells.status.isin(statuses)]


def compare_folders(a: Path, b: Path) -> Changes:
    in_a, in_b = _results_in(a), _results_in(b)
    if not (shared := sorted(in_a.keys() & in_b.keys())):
        raise InputError(
            f"no notebook has results in both: A has {', '.join(in_a)}, and B has {', '.join(in_b)}"
        )
    found = Changes({"a": sorted(in_a.keys() - shared), "b": sorted(in_b.keys() - shared)})
    claims, cells = [_claims(folder, found) for folder in (a, b)], []
    for name in shared:
        first, second = (_read(folder / DERIVED / f"{name}.nc") for folder in (a, b))
        settings = _settings(name, [a, b], [first, second])
        is_same_luck = comparison.luck_in(settings[0]) == comparison.luck_in(settings[1])
        if first and second:
            cells.append(comparison.cell_by_cell(first, second, is_same_luck).assign(notebook=name))
        found.parameters += _differences(name, *settings)
        found.made_by += _differences(name, _makers(first), _makers(second))
        verdicts = (t[t.paper == name].set_index("claim").verdict.to_dict() for t in claims)
        found.verdicts += _differences(name, *verdicts)
        for file in sorted(in_a[name] | in_b[name]):
            if file not in in_a[name] & in_b[name]:
                found.tables[file] = f"only {'A' if file in in_a[name] else 'B'} has it"
            elif file != f"{name}.nc" and (change := _change(file, a, b)):
                if is_same_luck:
                    found.tables[file] = change
                else:
                    found.not_judged.append(file)
    if cells:
        found.cells = comparison.largest_first(pd.concat(cells, ignore_index=True))
    return found


def _results_in(folder: Path) -> dict[str, set[str]]:
    """Each notebook's NetCDF file and tables. A table in LaTeX only repeats one in CSV."""
    if not folder.is_dir():
        hint = "; for two files, use fl.compare" if folder.exists() else ""
        raise InputError(f"{folder} is not a folder{hint}")
    found: dict[str, set[str]] = {}
    for file in files_in(folder / DERIVED):
        if re.search(r"(^|/)[^./][^/]*\.(csv|json|txt)$|^[^./][^/]*\.nc$", file) and file != CLAIMS:
            found.setdefault(file.partition("/")[0].removesuffix(".nc"), set()).add(file)
    if not found:
        raise InputError(f"{folder} holds no results; give the --out folder of `fishlib reproduce`")
    return {Notebook(path).name: set() for path in folder.glob(CHAPTERS)} | found


def _claims(folder: Path, found: Changes) -> pd.DataFrame:
    """Those of its notebooks, which the ledger of the whole run must repeat."""
    claims = ledger.gather(folder)
    if (folder / CLAIMS).is_file():
        whole = ledger.read(folder / CLAIMS)
        if sorted(whole.values.tolist()) != sorted(claims.values.tolist()):
            found.tables[str(folder / CLAIMS)] = "it is not the claims of that folder's notebooks"
    return claims


def _read(path: Path) -> xr.Dataset:
    return storage.read(path) if path.exists() else xr.Dataset()


def _settings(name: str, folders: list[Path], results: list[xr.Dataset]) -> Rows:
    """A notebook need not save its parameters with its results, so its own cells are read too.

    Those that it saved win, since a run in Jupyter replaces the results and not the notebook.
    """
    saved = [comparison.settings_of(result) for result in results]
    paths = [path for each in folders for path in each.glob(f"{NOTEBOOKS}/??_{name}.ipynb")]
    if len(paths) != len(folders):
        return saved
    return [Notebook(path).values | own for path, own in zip(paths, saved, strict=True)]


def _makers(result: xr.Dataset) -> dict[str, Any]:
    return {name: result.attrs[name] for name in provenance.ATTRIBUTES if name in result.attrs}


def _differences(notebook: str, a: Mapping[str, Any], b: Mapping[str, Any]) -> Rows:
    pairs = {name: (a.get(name, _NOT_RECORDED), b.get(name, _NOT_RECORDED)) for name in {**a, **b}}
    return [
        {"notebook": notebook, "name": name, "a": first, "b": second}
        for name, (first, second) in pairs.items()
        if first != second
    ]


def _change(file: str, a: Path, b: Path) -> str:
    """In words, how two tables differ by more than rounding; or nothing."""
    first, second = _rows(a / DERIVED / file), _rows(b / DERIVED / file)
    if list(map(len, first)) != list(map(len, second)):
        return f"its shape changed, with {len(first):,} → {len(second):,} lines"
    moved = [
        f"line {line}, column {column}: {brief(x)} → {brief(y)}"
        for line, rows in enumerate(zip(first, second, strict=True), 1)
        for column, (x, y) in enumerate(zip(*rows, strict=True), 1)
        if x != y and not _is_same(x, y)
    ]
    return f"{moved[0]}, and {len(moved) - 1:,} more" if len(moved) > 1 else "".join(moved)


def _rows(path: Path) -> list[list[str]]:
    if path.stat().st_size > MOST_BYTES:
        raise InputError(f"{path} is larger than the limit of {MOST_BYTES:,} bytes")
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        try:
            return [row for row in csv.reader(file) if row]
        except csv.Error as error:
            raise InputError(f"{path} is not a readable table: {error}") from None


def _is_same(a: str, b: str) -> bool:
    """The same words, and the same numbers among them to within rounding."""
    if a.isdigit() and b.isdigit():  # a count, a date or a code
        return False
    first, second = _NUMBER.split(a), _NUMBER.split(b)
    numbers = zip(map(float, first[1::2]), map(float, second[1::2]), strict=False)
    return first[::2] == second[::2] and all(comparison.is_rounding(*pair) for pair in numbers)
