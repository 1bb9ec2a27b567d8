"""The residual bootstrap: refit to made-up indices with the fit's own errors, reshuffled."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from fishlib.assessment.base import INTERVAL_HEADINGS
from fishlib.assessment.classic.fit import Fit
from fishlib.assessment.status import middle_95, reference_points
from fishlib.checks import Array, InputError, require_whole
from fishlib.display import Shown, Summary
from fishlib.parts.noise import Lognormal
from fishlib.parts.stock import Stock
from fishlib.simulation.start import Projectable, Start

MOST_VALUES = 10_000_000  # refits × index points


@dataclass(frozen=True, eq=False, repr=False)
class Bootstrap(Shown, Projectable):
    """The result of `bootstrap`: the refits that worked.

    Attributes
    ----------
    fit : Fit
        The fit to the real indices.
    estimates : dict
        The fitted parameters, with a value for each refit.
    failed : int
        How many refits did not converge, or ended at a bound.
    """

    fit: Fit
    estimates: dict[str, Array]
    failed: int

    @cached_property
    def _biomass(self) -> Array:
        return self.fit.model.history(self.fit.model.complete(self.estimates)).biomass

    @cached_property
    def samples(self) -> pd.DataFrame:
        """Parameters, reference points and status, a row for each refit."""
        return pd.DataFrame(reference_points(self.fit.model, self.estimates))

    @property
    def intervals(self) -> pd.DataFrame:
        """The middle 95% of each quantity."""
        return middle_95(self.samples)

    @property
    def biomass(self) -> xr.DataArray:
        """The biomass, over year and refit."""
        years, labels = self.fit.biomass.index, {"long_name": "biomass"}
        labels["units"] = self.fit.data.unit_label
        return xr.DataArray(self._biomass, {"year": years}, ("year", "replicate"), attrs=labels)

    @property
    def stock(self) -> Stock:
        """Next year's stock with one refit in each replicate."""
        model = self.fit.model
        each = {
            name: xr.DataArray(values, dims="replicate") for name, values in self.estimates.items()
        }
        state = tuple(xr.DataArray(row, dims="replicate") for row in self._biomass[:-3:-1])
        return model.next_stock(model.complete(each), state)

    def start_of_projection(self, replicates: int | None) -> Start:
        return self.fit.start_of_projection(replicates).of_draws(self.stock, len(self.samples))

    def survey_of_projection(self) -> Lognormal:
        model = self.fit.model
        return self.fit.survey_of_projection(model.history(model.complete(self.estimates)).seen)

    def _summary(self) -> Summary:
        table = self.fit.reference_points.to_frame("estimate").join(self.intervals)
        table = table.rename(columns=INTERVAL_HEADINGS)
        remark = f"{len(self.samples):,} refits worked, and {self.failed:,} failed and are left out"
        return Summary(f"Bootstrap of {self.fit.title}", table, [remark], self.fit.warnings)


def resampled(fit: Fit, replicates: int, seed: int) -> Array:
    """Indices over (point, replicate) on the likelihood's scale. Each keeps its own residuals."""
    likelihood, generator = fit.likelihood, np.random.default_rng(seed)
    errors = likelihood.residuals(fit.estimates, likelihood.target)
    drawn = [generator.choice(errors[g], (len(errors[g]), replicates)) for g in likelihood.groups]
    return (likelihood.target - errors)[:, None] + np.vstack(drawn)


def bootstrap(fit: Fit, replicates: int = 1000, seed: int = 1) -> Bootstrap:
    """Refit to made-up indices: the fitted ones, plus their own residuals drawn at random.

    Parameters
    ----------
    fit : Fit
        The result of `fit_production`.
    replicates : int
        How many refits.
    seed : int
        The seed of the random numbers.

    Returns
    -------
    Bootstrap
        It has `intervals` and `samples`.

    Notes
    -----
    The catches stay as recorded, as do the effort and the start of a model that takes them from the
    index. Residuals are taken to be independent: see docs/state-space.md for what that costs.

    Examples
    --------
    >>> refits = fl.bootstrap(fl.fit_production(fl.example("hake")), 200)
    >>> fl.simulate(refits, fl.ConstantCatch(220), years=3).year.values.tolist()
    [1989, 1990, 1991]
    """
    if not isinstance(fit, Fit):
        raise InputError("bootstrap needs a fit of fit_production; a state-space fit has `draws`")
    replicates = require_whole("replicates", replicates, 2, MOST_VALUES // len(fit.likelihood.row))
    targets = resampled(fit, replicates, require_whole("seed", seed, at_least=0))
    start = {name: np.full(replicates, value) for name, value in fit.estimates.items()}
    found = fit.likelihood.descend(start, targets=targets, tolerance=1e-6, most_steps=60)
    estimates = dict(zip(start, found.x, strict=True))
    at_bound = [fit.likelihood.at_bound(name, values) for name, values in estimates.items()]
    worked = found.converged & ~np.any(at_bound, axis=0)
    if worked.sum() < 2:
        raise InputError(f"{(~worked).sum()} of {replicates} bootstrap refits failed")
    return Bootstrap(fit, {name: v[worked] for name, v in estimates.items()}, int((~worked).sum()))
