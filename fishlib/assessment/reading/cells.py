"""A text file, a workbook or a DataFrame as numbered rows of cells."""

import codecs
import csv
import datetime
import io
import itertools
import numbers
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from fishlib.assessment.reading.numbers import Cell, year_of
from fishlib.checks import InputError

MOST_BYTES = 10_000_000
MOST_YEARS = 1000
MOST_ROWS = MOST_YEARS + 200  # room for titles and notes
MOST_COLUMNS = 500


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet shows it
    cells: list[Cell]


class Sheet(NamedTuple):
    name: str
    rows: list[Row]  # without the blank ones
    separator: str = ""
    notes: tuple[str, ...] = ()


def tidy(text: str) -> str:
    """Text on one line, without invisible or control characters."""
    spaced = " ".join(text.split())
    if not spaced.isprintable():
        spaced = "".join(c for c in spaced if not unicodedata.category(c).startswith("C"))
    return unicodedata.normalize("NFC", spaced)


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return tidy(value)
    if value is None or pd.isna(value) is True:
        return ""
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return float(value)
    return tidy(str(value))


def _rows(name: str, numbered: Iterable[tuple[int, Iterable[Any]]]) -> list[Row]:
    rows: list[Row] = []
    for number, given in numbered:
        values = list(given)
        if all(value is None or (isinstance(value, str) and not value.strip()) for value in values):
            continue
        if len(rows) == MOST_ROWS:
            raise InputError(f"{name} has too many rows: the limit is {MOST_YEARS:,} years")
        if any(_cell(value) != "" for value in values[MOST_COLUMNS:]):
            raise InputError(f"{name} has over {MOST_COLUMNS} columns, and the limit is 50 indices")
        rows.append(Row(number, [_cell(value) for value in values[:MOST_COLUMNS]]))
    return rows


def sheets_of(source: str | Path | pd.DataFrame) -> list[Sheet]:
    if isinstance(source, pd.DataFrame):
        return [_frame(source)]

    path, name = Path(source), tidy(Path(source).name)
    if not path.exists() or path.is_dir():
        raise InputError(
            f"{tidy(str(source))}: {'a folder, not a file' if path.exists() else 'no such file'}"
        )
    with path.open("rb") as file:
        content = file.read(MOST_BYTES + 1)
    _require_small(name, len(content))
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name} is an old .xls or a protected workbook; save it as xlsx or CSV")
    return _workbook(name, content) if content.startswith(b"PK\x03\x04") else [_text(name, content)]


def _frame(frame: pd.DataFrame) -> Sheet:
    """The index becomes a column, unless it only counts rows or a column has the years."""
    counts_rows = year_of(_cell(next(iter(frame.index), 0))) in (0, 1)
    has_years = any("year" in str(name).lower() for name in frame.columns)
    if frame.index.name or not (counts_rows or has_years):
        frame = frame.rename_axis(frame.index.name or "year").reset_index(allow_duplicates=True)
    lines = itertools.chain([map(str, frame.columns)], frame.itertuples(index=False))
    return Sheet("the DataFrame", _rows("the DataFrame", enumerate(lines)), ",")


def _require_small(name: str, size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(f"{name} is larger than the limit of {MOST_BYTES // 10**6} MB")


def _workbook(name: str, content: bytes) -> list[Sheet]:
    import openpyxl  # slow to import, and seldom needed

    def lines(sheet: Any, formulas: Any) -> Iterator[list[Any]]:
        """Values, or the formula where none was saved: it must not pass for a gap."""
        sheet.reset_dimensions()
        formulas.reset_dimensions()
        for saved, written in zip(sheet.iter_rows(), formulas.values, strict=True):
            blank = [cell.value is None and cell.data_type != "str" for cell in saved]
            yield [w if b else c.value for c, w, b in zip(saved, written, blank, strict=True)]

    try:
        packed = zipfile.ZipFile(io.BytesIO(content)).infolist()
        _require_small(f"{name}, unpacked,", sum(part.file_size for part in packed))
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # about styles
            values, formulas = (
                openpyxl.load_workbook(
                    io.BytesIO(content), read_only=True, data_only=only
                ).worksheets
                for only in (True, False)
            )
            sheets = []
            for sheet, twin in zip(values, formulas, strict=True):
                title = name if len(values) == 1 else f"{name} [{tidy(sheet.title)}]"
                sheets.append(Sheet(title, _rows(title, enumerate(lines(sheet, twin), 1))))
            return sheets
    except InputError:
        raise
    except Exception:  # a damaged archive can raise almost anything
        raise InputError(
            f"{name} is damaged or is not an xlsx workbook; save it as xlsx or CSV"
        ) from None


def _decoded(name: str, content: bytes) -> tuple[str, tuple[str, ...]]:
    encoding, head = "utf-8-sig", content[:400]
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text, notes = content.decode(encoding), tuple[str, ...]()
    except UnicodeError:
        # Digits are the same in every Windows code page, so a wrong guess can only garble a name.
        text = content.decode("cp1252", "replace")
        notes = (f"{name} is not UTF-8; read as Windows-1252",)
    if "\0" in text:
        raise InputError(f"{name} is not a text file or an xlsx workbook")
    return text.rstrip("\x1a"), notes


def _split(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    if separator == " ":
        text = re.sub(r"(?m)^[ \t]+|[ \t]+$", "", text).replace("\t", " ")
    reader = csv.reader(io.StringIO(text, None), delimiter=separator, skipinitialspace=True)
    for cells in reader:
        if len(cells) > 1 and "\n" in cells[-1] and cells[-1].count(separator) > 2:
            raise csv.Error("a quote is never closed")
        yield reader.line_num, cells


def _text(name: str, content: bytes) -> Sheet:
    text, notes = _decoded(name, content)

    def rows_with_a_year(separator: str) -> int:
        lines = (line.split(separator) for line in text[:50_000].splitlines())
        return sum(
            len(cells) > 1 and any(year_of(c.strip(' "')) is not None for c in cells[:50])
            for cells in lines
        )

    # Commas and spaces also occur inside numbers, so they separate only if nothing else does.
    counts = {separator: rows_with_a_year(separator) for separator in "\t;|, "}
    separator = next(s for s, count in counts.items() if count >= 0.6 * max(counts.values()))
    try:
        return Sheet(name, _rows(name, _split(text, separator)), separator, notes)
    except csv.Error as error:
        raise InputError(f"{name} is not a readable table: {error}") from None
