"""Measures of performance. Call one on the result of `simulate`, or hand it to `sweep`."""

import dataclasses
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from inspect import Parameter, Signature
from typing import Any

import numpy as np
import xarray as xr

from fishlib.checks import Array, InputError, Value, is_by_run, require, require_whole
from fishlib.parts.subclasses import is_ours
from fishlib.simulation import slices
from fishlib.simulation.labels import with_described_coordinates
from fishlib.simulation.loop import Paths
from fishlib.simulation.moments import Moments


@dataclass(frozen=True)
class Measure:
    """The mean over runs of some function of the paths. Call it on runs, or hand it to `sweep`.

    Parameters
    ----------
    formula : callable
        Takes the paths and any options, and returns a number for each run, or for each year and
        run. The paths' `biomass`, `observed`, `catch` and `growth_factor` are arrays over (year,
        run). They also have `year` and `final_biomass`.
    long_name, units : str
        For labels. In `units`, "{unit}" stands for the stock's.
    worst_year : bool
        Report only the year with the largest mean.
    options : dict
        Options for the formula, which `given` sets. Every measure also takes `since`, the first
        year to count.

    Examples
    --------
    >>> lowest = fl.Measure(lambda paths: paths.biomass.min(axis=0), "lowest biomass", "{unit}")
    >>> stock = fl.ContinuousSchaefer(R=0.25, P0=0.1)
    >>> fl.sweep(stock, fl.ConstantEffort(), measures={"low": lowest}).low.round(3).item()
    0.1
    """

    formula: Callable[..., Array]
    long_name: str
    units: str
    worst_year: bool = False
    options: Mapping[str, Any] = field(default_factory=dict)

    def given(self, **options: Any) -> "Measure":
        """The measure with its options set, as `sweep` needs it."""
        return dataclasses.replace(self, options={**self.options, **options})

    def __call__(self, runs: xr.Dataset, **options: Any) -> xr.Dataset:
        """The measure and its standard error in each cell of a result of `simulate`."""
        runs, measure = slices.in_order(runs), self.given(**options)
        if is_ours(self.formula) and "limit" in measure.options:
            measure = measure.given(limit=slices.for_these_runs(measure.options["limit"], runs))
        cells = runs.catch.isel(year=0, replicate=0, drop=True).drop_attrs(deep=False)
        each = [Moments.of(measure.of_each_run(paths)) for paths in slices.paths_of_each_cell(runs)]
        moments = Moments.stack(each, cells.shape)
        mean, se = moments.mean, moments.standard_error
        if mean.ndim > cells.ndim:
            cells = cells.expand_dims(year=runs.year.values[-mean.shape[-1] :])
            mean, se = np.moveaxis(mean, -1, 0), np.moveaxis(se, -1, 0)
        name, unit = (
            getattr(self.formula, "__name__", "measure"),
            runs.catch.attrs.get("units", "1"),
        )
        described = measure.described(name, cells.copy(data=mean), cells.copy(data=se), unit)
        return with_described_coordinates(xr.Dataset(described, attrs=runs.attrs), unit)

    def of_each_run(self, paths: Paths) -> Array:
        """The formula's values, over runs or over (year, run)."""
        values = self._evaluate(paths)
        is_per_run = values.shape == paths.catch.shape[1:] and not self.worst_year
        if (
            is_per_run
            and len(values) == len(self._counted(paths).year)
            and not is_ours(self.formula)
        ):
            # With as many years as runs, the shape cannot tell which of the two has been averaged.
            of_one_run = self._evaluate(_first_run_repeated(paths))
            is_per_run = np.allclose(of_one_run, of_one_run[0], atol=0)
        if not is_per_run and values.shape != self._counted(paths).catch.shape:
            raise InputError(
                f"measure {self.long_name!r} must give a number for each run, or for each year and"
                " run; the paths are arrays over (year, run), so sum or average with axis=0"
            )
        if not np.isfinite(values).all():
            raise InputError(f"measure {self.long_name!r} is NaN or infinite in some run")
        return values

    def _counted(self, paths: Paths) -> Paths:
        since = self.options.get("since")
        return paths if since is None else paths.since(require_whole("since", since))

    def _evaluate(self, paths: Paths) -> Array:
        paths = self._counted(paths)
        options = {name: value for name, value in self.options.items() if name != "since"}
        if not is_ours(self.formula):  # it might sort in place what other measures will read
            paths = type(paths)._make(map(np.copy, paths))
        try:
            return np.asarray(self.formula(paths, **options), dtype=float)
        except TypeError as error:  # as a rule, an option that is missing or misspelt
            raise InputError(f"measure {self.long_name!r}: {error}") from error

    def require_runs_apart(self, paths: Paths) -> None:
        """In a sweep that sees its runs a block at a time, no run may depend on the others."""
        if is_ours(self.formula):
            return
        among_others, alone = self.of_each_run(paths), self._evaluate(_first_run_repeated(paths))
        if not np.allclose(
            alone[..., 0], among_others[..., 0], 1e-9, 1e-9 * abs(among_others).max()
        ):
            raise InputError(
                f"measure {self.long_name!r} mixes one run with others, and so many runs are swept"
                " in blocks; give a number for each run, or use the measure on simulate"
            )

    def described(
        self, name: str, mean: xr.DataArray, se: xr.DataArray, unit: str
    ) -> dict[str, xr.DataArray]:
        if self.worst_year:
            worst = mean.argmax(["year"])
            mean, se = mean.isel(worst).drop_vars("year"), se.isel(worst).drop_vars("year")
        units = self.units.replace("{unit}", unit)
        settings = "".join(
            f", {k} {v:g}" for k, v in self.options.items() if isinstance(v, int | float)
        )
        title = self.long_name + settings
        return {
            name: mean.assign_attrs(long_name=title, units=units),
            f"{name}_se": se.assign_attrs(long_name=f"standard error of {title}", units=units),
        }


def _first_run_repeated(paths: Paths) -> Paths:
    year, *arrays = paths
    return type(paths)._make([year, *(each[..., :1].repeat(each.shape[-1], -1) for each in arrays)])


_OPTIONS = {
    "limit": "limit : float\n    A biomass, in the stock's unit. An array gives one for each run.",
    "discount": "discount : float\n    The yearly discount rate δ.",
    "since": "since : int, optional\n    The first year to count. By default all years count.",
}
_HELP = """{summary}

In `sweep`, set any options first, as in `{name}.given({option}=...)`.

Parameters
----------
runs : Dataset
    The result of `simulate`.
{options}

Returns
-------
Dataset
    The mean over runs as `{name}`, and its standard error as `{name}_se`.
"""


def _signature(formula: Callable[..., Array]) -> Signature:
    _, *own = inspect.signature(formula).parameters.values()
    options = [Parameter(p.name, Parameter.KEYWORD_ONLY, default=p.default) for p in own]
    since = Parameter("since", Parameter.KEYWORD_ONLY, default=None)
    return Signature([Parameter("runs", Parameter.POSITIONAL_OR_KEYWORD), *options, since])


def _help(formula: Callable[..., Array]) -> str:
    _, *options = _signature(formula).parameters
    described = "\n".join(_OPTIONS[option] for option in options)
    return _HELP.format(
        summary=formula.__doc__, name=formula.__name__, option=options[0], options=described
    )


def _measure(long_name: str, units: str = "1", **flags: Any) -> Callable[..., Measure]:
    def make(formula: Callable[..., Array]) -> Measure:
        # Workers look a function up by name, and the measure is about to take that name.
        formula.__qualname__ += ".formula"
        measure = Measure(formula, long_name, units, **flags)
        # So that help() shows this measure, and not the class.
        vars(measure).update(__doc__=_help(formula), __signature__=_signature(formula))
        return measure

    return make


def _one_number(name: str, value: Value) -> float:
    require(name, value, at_least=0)
    if np.size(value) > 1:
        raise InputError(f"{name} must be one number; make a measure for each of its values")
    return float(np.ravel(value)[0])


def _limit(paths: Paths, limit: Value) -> Value:
    """An array may hold a limit for each run, such as a share of that run's own Bmsy."""
    if getattr(limit, "shape", None) != paths.catch.shape[1:] or not is_by_run(limit):
        return _one_number("limit", limit)
    require("limit", limit, at_least=0)
    return np.asarray(limit)


@_measure("mean yearly catch", "{unit}")
def mean_catch(paths: Paths) -> Array:
    """The catch averaged over years."""
    return paths.catch.mean(axis=0)


@_measure("catch in each year", "{unit}")
def yearly_catch(paths: Paths) -> Array:
    """The catch, year by year."""
    return paths.catch


@_measure("present value of the catch", "{unit}")
def present_value(paths: Paths, discount: float = 0.05) -> Array:
    """Σ C[t]/(1 + δ)^t, with t = 0 in the first year counted."""
    weights = (1.0 + _one_number("discount", discount)) ** -(paths.year - paths.year[0])
    return np.einsum("t,t...->...", weights, paths.catch)


@_measure("yearly change in catch over catch")
def catch_variation(paths: Paths) -> Array:
    """The average annual variation, Σ abs(C[t] − C[t−1]) / Σ C[t]; 0 for a run with no catch.

    The first year has no change, so there is one change fewer than there are catches.
    """
    if np.any(np.diff(paths.year) != 1):
        raise InputError("catch_variation needs every year, and these runs have a gap")
    total = paths.catch.sum(axis=0)
    return np.abs(np.diff(paths.catch, axis=0)).sum(axis=0) / np.where(total > 0, total, 1)


@_measure("share of years with no catch")
def closed_years(paths: Paths) -> Value:
    """The share of years in which nothing is caught, by rule or for want of fish."""
    return (paths.catch == 0).mean(axis=0)


@_measure("probability of ending below the limit")
def collapse(paths: Paths, limit: float) -> Array:
    """P(biomass after the last year < limit)."""
    return paths.final_biomass < _limit(paths, limit)


def _below(paths: Paths, limit: float) -> Array:
    return paths.biomass < _limit(paths, limit)


@_measure("mean over years of the probability of being below the limit")
def risk_mean(paths: Paths, limit: float) -> Value:
    """P(biomass < limit), averaged over years: ICES risk 1."""
    return _below(paths, limit).mean(axis=0)


@_measure("probability of being below the limit at least once")
def risk_ever(paths: Paths, limit: float) -> Value:
    """P(biomass < limit in any year): ICES risk 2."""
    return _below(paths, limit).any(axis=0)


@_measure("probability of being below the limit in the worst year", worst_year=True)
def risk_worst_year(paths: Paths, limit: float) -> Array:
    """The largest of the yearly P(biomass < limit): ICES risk 3. Few runs bias it upwards."""
    return _below(paths, limit)
