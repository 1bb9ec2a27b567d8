"""The claims ledger: each published number or statement beside what we get, with a verdict."""

import contextlib
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fishlib.checks import InputError, require_choice
from fishlib.compendium.places import CLAIMS, DERIVED

COLUMNS = ["paper", "claim", "published", "reproduced", "tolerance", "verdict", "note"]
_PUBLISHED = ["id", "claim", "published", "pinned", "checkable", "note"]
VERDICTS = ["exact", "consistent", "differs", "misprint", "not checkable", "failed"]
PAPERS = ("sissenwine", "gatto_rinaldi", "conrad", "kizner")  # those that the book reproduces
_TRUTHS = ("true", "false")  # what a statement has in place of a published number
NOT_JUDGED = "Not judged: this run's parameters are not those of the claim."


def read(path: Path, columns: Sequence[str] = COLUMNS) -> pd.DataFrame:
    with contextlib.suppress(ValueError):  # pandas's own complaints are of this kind
        if set(columns) <= set(table := pd.read_csv(path, dtype=str, keep_default_na=False)):
            return table
    raise InputError(f"{path} must be UTF-8 with commas, and have the columns {','.join(columns)}")


def _agreement(printed: str, value: float | bool, tolerance: float) -> str | None:
    if printed in _TRUTHS:
        return "consistent" if value is (printed == "true") else None
    half_a_digit = 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent)
    miss = abs(value - float(printed))
    if miss <= half_a_digit * (1 + 1e-9):
        return "exact"
    return "consistent" if miss <= tolerance else None


def judge(published: str, value: float | bool, tolerance: float = 0, pinned: str = "") -> str:
    """The verdict on `value`. A known difference must still agree with its `pinned` value."""
    if verdict := _agreement(published, value, tolerance):
        return verdict
    return "differs" if pinned and _agreement(pinned, value, tolerance) else "failed"


class Ledger:
    """One paper's claims, read from its file in data/published."""

    def __init__(self, path: Path) -> None:
        self.paper = path.stem
        self._claims = read(path, _PUBLISHED).set_index("id")
        self._found: dict[str, tuple[str, str, str, str]] = {}

    def __contains__(self, claim: str) -> bool:
        return claim in self._claims.index

    @property
    def is_untouched(self) -> bool:
        """Whether no claim has been checked yet."""
        return not self._found

    def published(self, claim: str) -> float:
        """The paper's number, or NaN where it has no such claim."""
        return float(self._claims.published.get(claim, "nan"))

    def check(self, claim: str, reproduced: Any, tolerance: Any = 0, note: str = "") -> None:
        """Judge a claim. The file's note, or this one, must justify any tolerance.

        The file's `checkable` is "yes", "random" for a mean of random runs, "misprint" or "no".
        For the last two our value must agree with the pinned one.
        """
        require_choice("claim", claim, self._claims.index)
        row = self._claims.loc[claim]
        value, tolerance = np.asarray(reproduced).item(), float(tolerance)
        note = f"{row.note} {note}".strip()
        if (tolerance or row.pinned) and not note:
            raise ValueError(f"claim {claim!r} needs a note to justify its tolerance or difference")
        shown = str(value).lower() if isinstance(value, bool) else f"{value:.6g}"
        if row.checkable == "no" and row.pinned:
            verdict = "not checkable" if _agreement(row.pinned, value, tolerance) else "failed"
        else:
            verdict = judge(row.published, value, tolerance, row.pinned)
        if row.checkable == "misprint" and verdict != "failed":  # it must be false as printed
            verdict = "misprint" if verdict == "differs" else "failed"
        if row.checkable == "random" and verdict == "exact":  # only by chance
            verdict = "consistent"
        self._found[claim] = (shown, f"{tolerance:.2g}" if tolerance else "", verdict, note)

    def table(self) -> pd.DataFrame:
        """A row for each claim. One that has not been checked is left unjudged."""
        rows = []
        for claim, row in self._claims.iterrows():
            reason = row.note if row.checkable == "no" and not row.pinned else NOT_JUDGED
            found = self._found.get(str(claim), ("", "", "not checkable", reason))
            rows.append((self.paper, row.claim, row.published, *found))
        return pd.DataFrame(rows, columns=COLUMNS)


def gather(run: Path, without: Sequence[str] = ()) -> pd.DataFrame:
    """The claims of every notebook whose results are in the folder of a run."""
    paths = sorted(run.glob(f"{DERIVED}/*/{CLAIMS}"))
    tables = [read(path) for path in paths if path.parent.name not in without]
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=COLUMNS)


def write(claims: pd.DataFrame, path: Path) -> None:
    """Save the claims of a whole run, paper by paper."""
    claims.sort_values("paper", kind="stable").to_csv(path, index=False)


def totals(claims: pd.DataFrame) -> str:
    """The count of each verdict, as a sentence."""
    counts = ", ".join(f"{(claims.verdict == verdict).sum()} {verdict}" for verdict in VERDICTS)
    unjudged = (claims.note == NOT_JUDGED).sum()
    because = f" ({unjudged} not judged, because parameters were changed)" if unjudged else ""
    return f"{len(claims)} claims: {counts}{because}"


def totals_by_kind(claims: pd.DataFrame) -> str:
    """Numbers and statements counted apart: a statement is easier to confirm."""
    is_statement = claims.published.isin(_TRUTHS)
    parts = []
    for kind, rows in {
        "numbers": claims[~is_statement],
        "statements": claims[is_statement],
    }.items():
        counts = rows.verdict.value_counts()
        listed = ", ".join(f"{counts[v]} {v}" for v in VERDICTS if v in counts)
        parts.append(f"{len(rows)} {kind}" + (f" ({listed})" if listed else ""))
    return " and ".join(parts)


def in_words(claims: pd.DataFrame) -> list[str]:
    """Sentences that count the four papers together, and any other paper apart."""
    ours = claims[claims.paper.isin(PAPERS)]
    found = [totals(ours)] if len(ours) or claims.empty else []
    if len(ours):
        found.append(f"They are {totals_by_kind(ours)}")
    for paper, rows in claims[~claims.paper.isin(PAPERS)].groupby("paper"):
        found.append(f"Counted apart from the four papers, {paper} has {totals(rows)}")
    return found
