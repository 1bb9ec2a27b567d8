"""The chosen series as one number a year: sums of catches, and means of indices."""

import re

import numpy as np
import pandas as pd

from fishlib.reading import numbers
from fishlib.reading.account import Account, listed, spans
from fishlib.reading.series import Series

_MISSING = "the model needs every year, so give your best estimate of it"
_NINES = (999, 9999, 99999, 999999)  # codes for a gap, if they dwarf the other values


def _without_codes(series: Series, used: list[Series], account: Account) -> pd.Series:
    """The values, with gaps for codes such as −999."""
    values = series.numbers(used)
    if not any(value < 0 or value in _NINES for value in values):
        return values
    nines = values.isin(_NINES)
    coded = values.map(numbers.is_missing_code) | (nines & (values > 50 * values[~nines].max()))
    for (year, _), value in values[(values < 0) & ~coded].items():
        raise series.error(year, f"{value:g} is negative")
    known = _years(values[~coded].dropna()) or [0]
    for (year, _), code in values[coded].items():
        if min(known) < year < max(known) and account.roles.get(series) == "catch":
            raise series.error(year, f"the catch for {year} is missing ({code:g}); {_MISSING}")
    if len(codes := values[coded]):
        account.warnings.append(
            f"{series.where}: took {codes.iloc[0]:g} for a missing value in {spans(_years(codes))}"
        )
    return values.mask(coded)


def _years(values: pd.Series) -> list[int]:
    return list(values.index.get_level_values("year"))


def by_year(series: Series, how: str, used: list[Series], account: Account) -> pd.Series:
    """The "sum" or the "mean" of a year's periods, unless a row gives the whole year."""
    values = _without_codes(series, used, account)
    is_whole_year = values.index.get_level_values("period") == ""
    whole = values[is_whole_year].droplevel("period")
    if is_whole_year.all():
        return whole.rename(series.name)
    periods = values.drop("", level="period", errors="ignore").groupby("year")
    counts = periods.count()
    found = periods.agg(how).where(counts > 0)
    if counts.max() > 1:
        found = _with_complete_ends(series, found, counts[counts > 0], how, account)
    return whole.combine_first(found).rename(series.name)


def _with_complete_ends(
    series: Series, found: pd.Series, counts: pd.Series, how: str, account: Account
) -> pd.Series:
    usual = counts.mode().max()
    odd = counts.index[counts < usual] if usual > 1 else counts.index[counts > 1]
    cut = odd.intersection(counts.index[[0, -1]]) if how == "sum" and usual > 1 else odd[:0]
    cut = cut[:0] if series.labels else cut  # a fleet may well begin or end within a year
    for years, outcome in ((cut, "left out"), (odd.difference(cut), f"their {how} is used")):
        if len(years):
            text = f"{spans(years)} may be incomplete, not having the usual {usual} periods"
            account.warnings.append(f"{series.where}: {text}; {outcome}")
    return found.drop(cut)


def time_of_year(series: Series, account: Account) -> float:
    """The mean fraction of decimal years such as 1987.5, if the series has one value a year."""
    dated = [e for e in series.entries if not numbers.is_missing(e.row.at(series.place))]
    periods = [entry.period.replace(",", ".") or ".0" for entry in dated]
    is_yearly = len({entry.year for entry in dated}) == len(dated)
    if not is_yearly or not all(re.fullmatch(r"\.\d+", period) for period in periods):
        return 0.0
    if fraction := round(float(np.mean([float(period) for period in periods or ["0"]])), 3):
        account.notes.append(f"{series.where}: taken {fraction:g} of the way through each year")
    return fraction


def total_catch(parts: list[Series], used: list[Series], account: Account) -> pd.Series:
    """The sum of the parts over an unbroken run of years."""
    table = pd.concat([by_year(part, "sum", used, account) for part in parts], axis=1).sort_index()
    main = [part.name for part in parts if part.role != "discards"] or list(table)
    table = table[table[main].notna().any(axis=1)]
    if table.empty:
        raise parts[0].error(0, "no catch is given")
    for before, after in zip(table.index, table.index[1:], strict=False):
        if after > before + 1:
            raise parts[0].error(before + 1, f"the catch for {before + 1} is missing; {_MISSING}")
    if gappy := [name for name in table if table[name].isna().any()]:
        account.warnings.append(
            f"{parts[0].table.name}: no value is given for {listed(gappy, 8)} in"
            f" {spans(table.index[table.isna().any(axis=1)])}; the catch there is the sum of the"
            " rest, and is too low unless nothing was taken"
        )
    name = parts[0].name if len(parts) == 1 else "catch"
    return table.sum(axis=1).rename(name).rename_axis("year")


def per_effort(
    fleet: list[Series], series: Series, used: list[Series], account: Account
) -> pd.Series:
    """The sum of a fleet's catches over its effort."""
    catches = [by_year(part, "sum", used, Account()) for part in fleet]
    catch = pd.concat(catches, axis=1).sum(axis=1, min_count=1).sort_index()
    effort = by_year(series, "sum", used, account)
    impossible = effort.index[(effort == 0) & (catch.reindex(effort.index) > 0)]
    if len(impossible):
        raise series.error(impossible[0], "a catch was taken with no effort")
    return (catch / effort.where(effort > 0, np.nan)).rename(f"catch / {series.name}")
