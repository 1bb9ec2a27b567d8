"""Open a text file, a workbook or a DataFrame, going by its content and not by its name."""

import itertools
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from fishlib.checks import InputError, brief
from fishlib.reading import cells, names
from fishlib.reading.cells import Sheet, tidy
from fishlib.reading.numbers import year_of
from fishlib.reading.text_files import text_sheet
from fishlib.reading.workbooks import is_workbook, workbook_sheets

Source: TypeAlias = str | Path | pd.DataFrame


def sheets_of(source: Source) -> list[Sheet]:
    if isinstance(source, pd.DataFrame):
        return [_frame(source)]
    if not isinstance(source, str | Path):
        raise InputError(f"expected a file name or a DataFrame, got {brief(source)}")

    path, name = Path(source), tidy(Path(source).name)
    if not path.exists() or path.is_dir():
        problem = "a folder, not a file" if path.exists() else "no such file"
        raise InputError(f"{tidy(str(source))}: {problem}")
    with path.open("rb") as file:
        content = file.read(cells.MOST_BYTES + 1)
    cells.require_small(name, len(content))
    return workbook_sheets(name, content) if is_workbook(content) else [text_sheet(name, content)]


def _frame(frame: pd.DataFrame) -> Sheet:
    """The index becomes a column, unless it only counts rows or a column has the years."""
    name = "the DataFrame"
    cells.require_few_rows(name, len(frame))
    if isinstance(frame.columns, pd.MultiIndex):
        frame = frame.set_axis([" ".join(map(str, parts)) for parts in frame.columns], axis=1)
    first = cells.as_cell(next(iter(frame.index), 0))
    has_years = any(names.is_year(str(column)) for column in frame.columns)
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    elif year_of(first) not in (0, 1) and not has_years:
        label = "series" if year_of(first) is None else "year"
        frame = frame.rename_axis(label).reset_index(allow_duplicates=True)
    lines = itertools.chain([map(str, frame.columns)], frame.itertuples(index=False))
    return Sheet(name, "", cells.rows_of(name, enumerate(lines)), ",")
