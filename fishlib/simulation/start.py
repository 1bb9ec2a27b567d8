"""Where a simulation sets out: from a stock as it is given, or from the end of a fitted record."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from fishlib.checks import InputError, require_choice, require_whole
from fishlib.parts.noise import Noise
from fishlib.simulation.parameters import every_parameter, map_parameters

MOST_DRAWS = 5_000_000


class Start(NamedTuple):
    """The stock of a simulation, and what follows from the record to which it was fitted."""

    stock: Any
    first_year: int
    replicates: int | None
    environment: Any = None

    def of_draws(self, stock: Any, count: int, environment: Any = None) -> "Start":
        """The same with one of `count` draws in each replicate. More replicates go round again."""
        wanted = count if self.replicates is None else self.replicates
        replicates = require_whole("replicates", wanted, 1, MOST_DRAWS)
        from_record = {"unit": self.stock.unit, "last_catch": self.stock.last_catch}
        stock = dataclasses.replace(_in_turn(stock, replicates), **from_record)
        return Start(stock, self.first_year, replicates, _in_turn(environment, replicates))


class Projectable(ABC):
    """A result that `simulate` and `sweep` take in place of a stock."""

    @abstractmethod
    def start_of_projection(self, replicates: int | None) -> Start:
        """Where a simulation sets out, in the year after the record."""

    @abstractmethod
    def survey_of_projection(self) -> Noise:
        """The error of the indices over their fitted q, with a value for each draw."""


def _in_turn(part: Any, replicates: int) -> Any:
    def of_each_replicate(_: str, value: Any) -> Any:
        if not _is_drawn(value):
            return value
        return value.isel(replicate=np.arange(replicates) % value.sizes["replicate"])

    return map_parameters(part, of_each_replicate)


def with_fitted_survey(observation: Any, stock: Any, replicates: int) -> Any:
    """The observation as it was given, with the fit's own survey in place of "fitted"."""
    if isinstance(observation, Mapping):
        return {
            label: with_fitted_survey(each, stock, replicates)
            for label, each in observation.items()
        }
    if not isinstance(observation, str):
        return observation
    require_choice("observation", observation, ["fitted"])
    if not isinstance(stock, Projectable):
        raise InputError(
            'observation="fitted" needs one fit, bootstrap or assessment in place of the stock;'
            " for a model, give a noise such as Lognormal(0.04)"
        )
    return _in_turn(stock.survey_of_projection(), replicates)


def _is_drawn(value: Any) -> bool:
    return isinstance(value, xr.DataArray) and "replicate" in value.dims


def start_of(given: Any, replicates: int | None) -> Start:
    """For a stock, a result, or a dict of either."""
    if isinstance(given, Mapping) and given:
        return _of_several(given, replicates)
    if isinstance(given, Projectable):
        return given.start_of_projection(replicates)
    sizes = [value.sizes["replicate"] for _, value in every_parameter(given) if _is_drawn(value)]
    return Start(given, 1, sizes[0] if sizes and replicates is None else replicates)


def _of_several(given: Mapping[str, Any], replicates: int | None) -> Start:
    each = {label: start_of(stock, replicates) for label, stock in given.items()}
    if replicates is None and (counts := [o.replicates for o in each.values() if o.replicates]):
        return _of_several(given, min(counts))
    if len(years := {start.first_year for start in each.values()}) > 1:
        raise InputError(f"these stocks start in different years, {sorted(years)}; run them apart")
    if any(start.environment is not None for start in each.values()):
        raise InputError("a fit that has its own noise cannot be in a dict of stocks; run it apart")
    return Start({label: o.stock for label, o in each.items()}, years.pop(), replicates)
