"""Where a simulation sets out: from a stock as it is given, or from the end of a fitted record."""

import dataclasses
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from fishlib.checks import InputError, require_whole
from fishlib.simulation.grid import map_parameters

MOST_DRAWS = 5_000_000


class Outlook(NamedTuple):
    """A result that can be simulated gives one of these from its method `_outlook(replicates)`."""

    stock: Any
    first_year: int
    replicates: int | None
    environment: Any = None

    def of_draws(self, stock: Any, count: int, environment: Any = None) -> "Outlook":
        """The same with one of `count` draws in each replicate. More replicates go round again."""
        wanted = count if self.replicates is None else self.replicates
        rounds = np.arange(require_whole("replicates", wanted, 1, MOST_DRAWS)) % count

        def in_turn(_: str, value: Any) -> Any:
            return value.isel(replicate=rounds) if _is_drawn(value) else value

        stock = dataclasses.replace(map_parameters(stock, in_turn), unit=self.stock.unit)
        return Outlook(stock, self.first_year, len(rounds), map_parameters(environment, in_turn))


def _is_drawn(value: Any) -> bool:
    return isinstance(value, xr.DataArray) and "replicate" in value.dims


def outlook_of(given: Any, replicates: int | None) -> Outlook:
    """For a stock, a result, or a dict of either."""
    if isinstance(given, Mapping) and given:
        return _of_several(given, replicates)
    if hasattr(given, "_outlook"):
        return Outlook(*given._outlook(replicates))
    sizes = []

    def note(_: str, value: Any) -> Any:
        if _is_drawn(value):
            sizes.append(value.sizes["replicate"])
        return value

    map_parameters(given, note)
    return Outlook(given, 1, sizes[0] if sizes and replicates is None else replicates)


def _of_several(given: Mapping[str, Any], replicates: int | None) -> Outlook:
    each = {label: outlook_of(stock, replicates) for label, stock in given.items()}
    if replicates is None and (counts := [o.replicates for o in each.values() if o.replicates]):
        return _of_several(given, min(counts))
    if len(years := {outlook.first_year for outlook in each.values()}) > 1:
        raise InputError(f"these stocks start in different years, {sorted(years)}; run them apart")
    if any(outlook.environment is not None for outlook in each.values()):
        raise InputError("a fit that has its own noise cannot be in a dict of stocks; run it apart")
    return Outlook({label: o.stock for label, o in each.items()}, years.pop(), replicates)
