"""The account that a reading gives of itself: what was used, what was ignored and why."""

import itertools
import re
import shlex
from collections import defaultdict
from collections.abc import Iterable, Sequence

from fishlib.checks import InputError, brief
from fishlib.reading.series import Series
from fishlib.reading.table import Table


def _names(things: Sequence[Series | str]) -> list[str]:
    return [thing if isinstance(thing, str) else thing.name for thing in things]


def listed(things: Sequence[Series | str], most: int = 60, joint: str = ", ") -> str:
    more = f" and {len(things) - most} more" if len(things) > most else ""
    return joint.join(map(brief, _names(things[:most]))) + more or "none"


def option(flag: str, things: Sequence[Series | str]) -> str:
    """Command-line options that pick these series, ready to paste."""
    return " ".join(
        f"--{flag}{'=' if name.startswith('-') else ' '}{_quoted(name)}" for name in _names(things)
    )


def _quoted(name: str) -> str:
    """Double quotes work on Windows too, but a shell still acts on $ and a few others in them."""
    safe = shlex.quote(name)
    return safe if safe == name or re.search(r'[$`"\\!]', name) else f'"{name}"'


def spans(years: Iterable[int]) -> str:
    """1970–1972, 1980."""
    runs = itertools.groupby(enumerate(sorted(set(years))), lambda pair: pair[1] - pair[0])
    found = [[year for _, year in run] for _, run in runs]
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in found)


def two_readings(role: str, candidates: Sequence[Series], together: str = "") -> InputError:
    """A refusal that shows the candidates, and the options that would settle it."""
    files = ", ".join(dict.fromkeys(series.table.name for series in candidates))
    choices = [option(role, [series]) for series in candidates[:8]]
    if together:
        choices.append(f"{together}, {option(role, candidates[:60])}")
    return InputError(
        f"{files}: more than one column could be the {role}: {listed(candidates, 12)}; settle it"
        f" with {' or '.join(choices)}"
    )


class Account:
    def __init__(self) -> None:
        self.roles: dict[Series, str] = {}
        self.reasons: dict[Series, str] = {}
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def use(self, series: Iterable[Series], role: str) -> None:
        self.roles |= dict.fromkeys(series, role)

    def ignore(self, series: Iterable[Series], reason: str) -> None:
        """The first reason given stands."""
        self.reasons = dict.fromkeys(series, reason) | self.reasons

    def is_open(self, series: Series) -> bool:
        return series not in self.roles and series not in self.reasons

    def summary(self, table: Table, everything: list[Series]) -> str:
        """One line on what became of each series in a table."""
        mine = [series for series in everything if series.table is table]
        parts = [f"year is {listed([table.header(place) for place in table.year_places])}"]
        if labels := [header for series in mine[:1] for header in series.labels]:
            parts.append(f"rows are labelled by {listed(labels)}")
        for role in ("catch", "index", "effort", "standard error"):
            if found := [series for series in mine if self.roles.get(series) == role]:
                parts.append(f"{role} is {listed(found, joint=' + ' if role == 'catch' else ', ')}")
        ignored = defaultdict(list)
        for series in mine:
            if series not in self.roles:
                reason = self.reasons.get(series, "its name does not say what it is")
                ignored[reason].append(series)
        parts += [f"ignored {listed(found, 500)} ({reason})" for reason, found in ignored.items()]
        return f"{table.name}: {'; '.join(parts)}"
