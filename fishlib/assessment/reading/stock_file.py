"""Choose the catch and the indices from one or more tables, and join them by year."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from fishlib.assessment.data import FEWEST_POINTS, StockData
from fishlib.assessment.reading import names
from fishlib.assessment.reading.cells import sheets_of, tidy
from fishlib.assessment.reading.table import Column, NoTable, Table, same_name
from fishlib.checks import InputError, brief, require_choice

MOST_INDICES = 50
_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


def read_stock(
    *sources: str | Path | pd.DataFrame,
    year: str | None = None,
    catch: str | None = None,
    index: str | Sequence[str] | None = None,
    effort: str | None = None,
    decimal: str | None = None,
) -> StockData:
    """Catch and indices from CSV, TSV or xlsx files, or DataFrames, joined by year.

    The keywords name columns that have unusual names. `decimal`, "point" or "comma", settles a
    number such as 1,234 if the file does not. The result's `notes` say what was taken for what.
    """
    if not 0 < len(sources) <= MOST_INDICES + 1:
        raise InputError(f"give from 1 to {MOST_INDICES + 1} files, got {len(sources)}")
    if decimal:
        require_choice("decimal mark", decimal, _MARKS)
    notes: list[str] = []
    tables = [
        t for source in sources for t in _tables(source, year, _MARKS.get(decimal or ""), notes)
    ]
    if year and not any(same_name(t.headers[t.year_place], year) for t in tables):
        raise InputError(f"found no column of years called {brief(year)}")
    columns = [column for table in tables for column in table.columns]

    wanted = [index] if isinstance(index, str) and index else list(index or [])
    indices = [column for name in dict.fromkeys(wanted) for column in _called(name, columns)]
    efforts = [_only("effort", _called(effort, columns))] if effort else []
    free = [column for column in columns if column not in indices + efforts]
    caught = _only("catch", _called(catch, free)) if catch else _catch_among(free, tables)
    if not indices and not efforts:
        indices, efforts = _indices_among([c for c in columns if c != caught], caught.table)
    if len(indices + efforts) > MOST_INDICES:
        raise InputError(
            f"found {len(indices + efforts)} indices; the limit is {MOST_INDICES} indices"
        )

    used = [caught, *indices, *efforts]
    catches = _unbroken(caught, caught.values(used))
    series = [column.values(used) for column in indices]
    series += [_per_effort(catches, column, column.values(used)) for column in efforts]
    table, warnings = _usable(series, [*indices, *efforts], catches.index)
    roles = {caught: "catch", **dict.fromkeys(indices, "index"), **dict.fromkeys(efforts, "effort")}
    for each in tables:
        notes += [_account(each, roles), *dict.fromkeys(each.notes)]
    return StockData(catches, table, tuple(notes), tuple(warnings))


def _tables(
    source: str | Path | pd.DataFrame, year: str | None, mark: str | None, notes: list[str]
) -> list[Table]:
    if not isinstance(source, str | Path | pd.DataFrame):
        raise InputError(f"expected a file name or a DataFrame, got {brief(source)}")
    tables, refusals = [], []
    for sheet in sheets_of(source):
        try:
            tables.append(Table(sheet, year, mark))
        except NoTable as refusal:
            refusals.append(str(refusal))
            notes.append(f"{sheet.name}: ignored, as it has no column of years")
    if not tables:
        raise InputError(refusals[0] if refusals else f"{source} has no sheets")
    return tables


def _listed(columns: Sequence[Column]) -> str:
    return ", ".join(brief(column.name) for column in columns[:60]) or "none"


def _called(name: str, columns: list[Column]) -> list[Column]:
    name = tidy(name)
    found = [c for c in columns if c.name == name] or [
        c for c in columns if same_name(c.name, name)
    ]
    if not found:
        require_choice("column", name, [column.name for column in columns])
    return found


def _only(role: str, columns: list[Column]) -> Column:
    if len(columns) > 1:
        places = ", ".join(f"{brief(c.name)} in {c.table.name}" for c in columns[:10])
        raise InputError(
            f"more than one column could be the {role}: {places}; keep one, or name it with"
            f" --{role}"
        )
    return columns[0]


def _catch_among(columns: list[Column], tables: list[Table]) -> Column:
    likely = [column for column in columns if names.role_of(column.name) == "catch"]
    totals = [column for column in likely if "total" in column.name.casefold()]
    plain = [column for column in likely if names.words(column.name) in (["catch"], ["catches"])]
    bare = [
        column
        for column in columns
        if names.words(column.name) in (["total"], ["tonnes"], ["tons"])
    ]
    if not (found := totals or plain or likely or bare):
        files = ", ".join(table.name for table in tables)
        raise InputError(f"{files}: no catch column among {_listed(columns)}; name it with --catch")
    return _only("catch", found)


def _indices_among(columns: list[Column], catch_table: Table) -> tuple[list[Column], list[Column]]:
    """Indices, or failing them an effort."""
    roles = {c: names.role_of(c.name) for c in columns if c.could_be_data}
    indices = [column for column, role in roles.items() if role == "index"]
    # A file of its own, whose names say nothing, holds indices named after their fleets.
    spoken_for = {catch_table} | {
        c.table for c, role in roles.items() if role in ("index", "effort")
    }
    indices += [
        c
        for c, role in roles.items()
        if role is None and c.table not in spoken_for and not names.is_year(c.name)
    ]
    efforts = [column for column, role in roles.items() if role == "effort"]
    if indices:
        return indices, []
    if efforts:
        return [], [_only("effort", efforts)]
    among = f" with numbers among {_listed(columns)}" if columns else ""
    raise InputError(
        f"{catch_table.name}: no index or effort column{among}; "
        "name one with --index or --effort, or add a file of indices"
    )


def _unbroken(column: Column, values: pd.Series) -> pd.Series:
    known = values.dropna()
    if known.empty:
        raise InputError(f"{column.table.name}, column {brief(column.name)}: no catch is given")
    for before, after in zip(known.index, known.index[1:], strict=False):
        if after > before + 1:
            row = before + 1 if before + 1 in values.index else after
            raise column.error(row, f"the catch for {before + 1} is missing; write 0 for a closure")
    return known


def _per_effort(catch: pd.Series, column: Column, effort: pd.Series) -> pd.Series:
    impossible = effort.index[(effort == 0) & (catch.reindex(effort.index) > 0)]
    if len(impossible):
        raise column.error(impossible[0], "a catch was taken with no effort")
    return (catch / effort.where(effort > 0)).rename(f"catch / {column.name}")


def _usable(
    series: list[pd.Series], columns: list[Column], years: pd.Index
) -> tuple[pd.DataFrame, list[str]]:
    """The indices that can be fitted, and a warning for each thing left out."""
    kept, warnings, shortage = {}, [], ""
    for index, column in zip(series, columns, strict=True):
        where = f"{column.table.name}, column {brief(column.name)}"
        repeated = sum(other.name == index.name for other in series) > 1
        name = f"{index.name} ({column.table.name})" if repeated else index.name
        if name in kept:
            raise InputError(f"{where}: two indices have this name; rename one")
        outside = index.dropna().index.difference(years)
        index = index.reindex(years)
        for left_out, reason in [
            (outside, "no catch is given"),
            (years[index == 0], "the index is zero"),
        ]:
            if len(left_out):
                warnings.append(
                    f"{where}: left out {', '.join(map(str, left_out))}, where {reason}"
                )
        index = index.replace(0, np.nan)
        if index.count() >= FEWEST_POINTS:
            kept[name] = index
        else:
            shortage = f"{where}: too few points, {index.count()} where {FEWEST_POINTS} are needed"
            warnings.append(f"{shortage}; left out")
    if not kept:
        raise InputError(shortage)
    return pd.DataFrame(kept), warnings


def _account(table: Table, roles: dict[Column, str]) -> str:
    parts = [f"year is {brief(table.headers[table.year_place])}"]
    for role in ("catch", "index", "effort", None):
        if found := [column for column in table.columns if roles.get(column) == role]:
            parts.append(f"{role} is {_listed(found)}" if role else f"ignored {_listed(found)}")
    return f"{table.name}: {'; '.join(parts)}"
