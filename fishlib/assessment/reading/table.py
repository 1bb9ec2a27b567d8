"""Find the table in a sheet: its header, its years, and the titles, notes and totals around it."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from fishlib.assessment.reading import names, numbers
from fishlib.assessment.reading.cells import MOST_YEARS, Row, Sheet
from fishlib.checks import InputError, brief


class NoTable(InputError):
    """The sheet has no column of years under a header."""


def _at(row: Row, place: int) -> numbers.Cell:
    return row.cells[place] if place < len(row.cells) else ""


def same_name(header: str, wanted: str) -> bool:
    """Case, spacing and a bracketed unit do not matter."""
    return wanted.strip().casefold() in (header.casefold(), header.split("(")[0].strip().casefold())


def _find_header(sheet: Sheet, wanted: str | None) -> tuple[int, int]:
    """The last row that names a year column before that column's first year, and the column."""
    tests = [lambda name: len(names.words(name)) == 1 and names.is_year(name), names.is_year]
    for test in [lambda name: same_name(name, wanted), *tests] if wanted else tests:
        named: dict[int, int] = {}
        for position, row in enumerate(sheet.rows[:200]):
            for place, header in named.items():
                if numbers.year_of(_at(row, place)) is not None:
                    return header, place
            if sum(cell != "" for cell in row.cells) > 1:
                found = (
                    i for i, cell in enumerate(row.cells) if isinstance(cell, str) and test(cell)
                )
                named = dict.fromkeys(found, position) or named
    if not sheet.rows:
        raise NoTable(f"{sheet.name} is empty")
    raise NoTable(
        f"{sheet.name}: found no column of years under a header; years must run down a column "
        "called year, or named with --year"
    )


class Table:
    """The rows of a sheet that hold a year."""

    def __init__(self, sheet: Sheet, year: str | None, decimal: str | None) -> None:
        self.name, self.separator, self.decimal = sheet.name, sheet.separator, decimal
        self.notes = list(sheet.notes)
        top, self.year_place = _find_header(sheet, year)
        self.headers = [
            cell if isinstance(cell, str) else f"{cell:g}" for cell in sheet.rows[top].cells
        ]
        self.rows: dict[int, Row] = {}
        others = []
        for row in sheet.rows[top + 1 :]:
            found = numbers.year_of(_at(row, self.year_place))
            if found is None:
                others.append(row)
            elif found in self.rows:
                first = self.rows[found].number
                raise self.error(
                    row, self.year_place, f"duplicate year {found}, first given in row {first}"
                )
            else:
                self.rows[found] = row
        if max(self.rows) - min(self.rows) >= MOST_YEARS:
            raise InputError(
                f"{self.name} runs from {min(self.rows)} to {max(self.rows)}; the limit is"
                f" {MOST_YEARS:,} years"
            )
        self._require_aligned()
        for row in others:
            self._require_no_data(row)
        if others:
            listed = ", ".join(str(row.number) for row in others[:10]) + "…" * (len(others) > 10)
            self.notes.append(f"{self.name}: skipped as notes or totals: row {listed}")
        if any(
            isinstance(c := row.cells[self.year_place], str) and "/" in c
            for row in self.rows.values()
        ):
            self.notes.append(f"{self.name}: a season counts as the year in which it starts")

    def error(self, row: Row, place: int, problem: str) -> InputError:
        return InputError(
            f"{self.name}, row {row.number}, column {brief(self.headers[place])}: {problem}"
        )

    def _require_aligned(self) -> None:
        """An unquoted comma inside a number shifts every later cell."""
        width = len(self.headers)
        usual = Counter(len(row.cells) for row in self.rows.values()).most_common(1)[0][0]
        for row in self.rows.values() if self.separator else ():
            beyond = row.cells[width:]
            shifted = self.separator == "," and beyond and len(row.cells) != usual
            short = self.separator == " " and len(row.cells) < width
            if shifted or short or any(map(numbers.readings, beyond)):
                raise InputError(
                    f"{self.name}, row {row.number}: {len(row.cells)} cells under {width} column"
                    " names; quote any number that holds the separator, and write NA in a gap"
                )

    def _require_no_data(self, row: Row) -> None:
        """A row without a year may be a note or a total, but not data that has lost its year."""
        label = _at(row, self.year_place)
        values = {
            i: found
            for i, cell in enumerate(row.cells)
            if i != self.year_place and (found := numbers.readings(cell))
        }
        if not values or any(isinstance(cell, str) and names.is_total(cell) for cell in row.cells):
            return
        if isinstance(label, str) and (
            label.startswith("#")
            or (label[:1].isalpha() and not label[-1].isdigit())
            or ":" in label
        ):
            return
        for place, found in values.items() if label == "" else ():
            column = [numbers.readings(_at(each, place)) for each in self.rows.values()]
            if any(
                math.isclose(sum(v.get(mark, 0) for v in column), found[mark], rel_tol=1e-4)
                for mark in found
            ):
                return
        raise self.error(
            row,
            self.year_place,
            f"{brief(label)} is not a year" if label != "" else "the year is missing",
        )

    @property
    def columns(self) -> list["Column"]:
        return [
            Column(self, i) for i, name in enumerate(self.headers) if i != self.year_place and name
        ]


class Column(NamedTuple):
    table: Table
    place: int

    @property
    def name(self) -> str:
        return self.table.headers[self.place]

    @property
    def cells(self) -> list[numbers.Cell]:
        return [_at(row, self.place) for row in self.table.rows.values()]

    @property
    def could_be_data(self) -> bool:
        """Holds numbers, and does not merely count the rows."""
        values = [
            next(iter(found.values())) for found in map(numbers.readings, self.cells) if found
        ]
        counts = len(values) > 2 and values[0] in (0, 1) and set(np.diff(values)) == {1}
        return bool(values) and not counts

    def error(self, year: int, problem: str) -> InputError:
        return self.table.error(self.table.rows[year], self.place, problem)

    def values(self, used: Sequence["Column"]) -> pd.Series:
        """Numbers by year, NaN where missing. The `used` columns help to tell the decimal mark."""
        cells, table = self.cells, self.table
        shown = numbers.marks_shown(cells) or numbers.marks_shown(
            cell for other in used if other.table is table for cell in other.cells
        )
        sizes = numbers.sure_range(cells)
        found = {}
        for year, cell in zip(table.rows, cells, strict=True):
            found[year] = (
                np.nan if numbers.is_missing(cell) else self._value(year, cell, shown, sizes)
            )
            if found[year] < 0:
                raise self.error(year, f"{found[year]:g} is negative")
        return pd.Series(found, name=self.name, dtype=float).sort_index().rename_axis("year")

    def _value(
        self, year: int, cell: numbers.Cell, shown: set[str], sizes: tuple[float, float]
    ) -> float:
        options, table = numbers.readings(cell), self.table
        if table.decimal:
            options = {mark: value for mark, value in options.items() if mark == table.decimal}
        if not options:
            hint = "; save the workbook with its values" if str(cell).startswith("=") else ""
            raise self.error(year, f"{brief(cell)} is not a number{hint}")
        if len(set(options.values())) == 1:
            return next(iter(options.values()))
        by_size = {mark for mark, value in options.items() if sizes[0] < abs(value) < sizes[1]}
        if table.separator == "," and "." in str(cell) and "," not in shown:
            marks = {"."}  # a plain CSV file
        elif len(shown) == 1:
            marks = shown & by_size if len(by_size) == 1 else shown
        else:
            marks = set() if shown else by_size
        if len(marks) != 1:
            both = " or ".join(f"{value:g}" for value in sorted(options.values()))
            raise self.error(
                year, f"{brief(cell)} is ambiguous: {both}? Give --decimal point or --decimal comma"
            )
        mark = next(iter(marks))
        if mark not in str(cell):
            table.notes.append(
                f"{table.name}, {brief(self.name)}: {'.,'.replace(mark, '')!r} groups thousands"
            )
        return options[mark]
