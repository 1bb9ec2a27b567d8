"""Years and numbers as people write them. Is 1,234 a thousand or one? Other cells must tell."""

import math
import re
from collections.abc import Iterable
from typing import TypeAlias

Cell: TypeAlias = str | float

_MISSING = re.compile(r"|#?n[/.]?[ad]\.?|nan|<na>|null|none|missing|[-–—−.…?]+", re.IGNORECASE)
_GROUPS = {".": ", '’", ",": ". '’"}  # what may group thousands, for each decimal mark


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_MISSING.fullmatch(cell))


def year_of(cell: Cell) -> int | None:
    """The year of 1987, 1987*, 1987-06-30 or 30/6/1987, or the first year of a season, 1987/88."""
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() and 0 <= cell < 10_000 else None
    text = re.sub(r"^'|\s*([*†‡]+|\(\D*\))$", "", cell[:40])
    if found := re.fullmatch(r"([12])[.,' ](\d{3})(?:[.,]0+)?", text):
        return int(found[1] + found[2])
    if found := re.fullmatch(r"(\d{4}) ?[-/–_] ?(\d{1,2}|\d{4})", text):
        return int(found[1]) if str(int(found[1]) + 1).endswith(found[2]) else None
    forms = (
        r"(\d{1,4})(?:[.,]0+)?",
        r"(\d{4})[-/]\d\d?[-/]\d\d?([ T].*)?",
        r"\d\d?[-/.]\d\d?[-/.](\d{4})",
    )
    return next((int(found[1]) for form in forms if (found := re.fullmatch(form, text))), None)


def readings(cell: Cell) -> dict[str, float]:
    """The cell's value under each decimal mark that makes it a number."""
    if isinstance(cell, float):
        return dict.fromkeys(_GROUPS, cell) if math.isfinite(cell) else {}
    text, found = cell.removeprefix("'").replace("−", "-"), {}
    for mark, groups in _GROUPS.items() if len(text) < 100 else ():
        whole = rf"[1-9]\d{{0,2}}(?P<group>[{groups}])\d{{3}}((?P=group)\d{{3}})*"
        if re.fullmatch(
            rf"[-+]?(({whole})([{mark}]\d*)?|(\d+[{mark}]?\d*|[{mark}]\d+)([eE][-+]?\d+)?)", text
        ):
            value = float(re.sub(f"[{groups}]", "", text).replace(",", "."))
            if math.isfinite(value):
                found[mark] = value
    return found


def marks_shown(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks of those cells that can be read in only one way."""
    return {next(iter(found)) for cell in cells if len(found := readings(cell)) == 1}


def sure_range(cells: Iterable[Cell]) -> tuple[float, float]:
    """Generous limits on a column's values, from the cells that have only one reading."""
    options = (set(readings(cell).values()) for cell in cells)
    sure = [min(values) for values in options if len(values) == 1 and min(values) > 0]
    return (min(sure) / 30, max(sure) * 30) if len(sure) > 1 else (0, math.inf)
