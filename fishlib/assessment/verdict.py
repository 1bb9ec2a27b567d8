"""Why a maximum-likelihood fit should not be believed: each cause once, with its cure."""

from typing import TYPE_CHECKING

import numpy as np
from scipy.special import chdtri

from fishlib.assessment import profile, valley
from fishlib.assessment.optimiser import negative_log_likelihood
from fishlib.assessment.runs import streaky

if TYPE_CHECKING:
    from fishlib.assessment.fitting import Fit

DEPLETED = 0.3  # of Bmsy: ICES's limit for a production model
KNIFE_EDGE = 1000  # d ln B / d ln MSY, past which the profiles cannot follow the valley
_MORE_DATA = "it takes a record in which the stock both falls and recovers"
_ANOTHER_MODEL = "this model cannot follow the index, so try another --production or --model"


def failures(fit: "Fit") -> list[str]:
    """Why the search found no proper optimum."""
    found = [
        f"the estimate of {name}, {value:.4g}, is at a bound of the search"
        for name, value in fit.estimates.items()
        if fit.likelihood.at_bound(name, value)
    ]
    if not found and valley.sensitivity(fit.model, fit.estimates).max() > valley.LAST_DIGIT:
        found.append("the search ended at the bound of its arithmetic, in the last digits of MSY")
    return found if fit.converged else ["the fit did not converge", *found]


def problems(fit: "Fit") -> list[str]:
    """The first cause found, since it brings the later ones with it."""
    points = fit.likelihood
    level = np.concatenate([points.target[g] - points.target[g].mean() for g in points.groups])
    explained = negative_log_likelihood(level, points.groups) - points.nll(fit.estimates)
    if 2 * explained < chdtri(2, 0.05):
        why = "a stock that never changes explains the index about as well"
        return [f"no contrast: {why}; {_MORE_DATA}"]
    if fit.failures:
        return [f"{' and '.join(fit.failures)}; {_ANOTHER_MODEL}"]
    if (sensitivity := valley.sensitivity(fit.model, fit.estimates).max()) > KNIFE_EDGE:
        return [
            f"knife edge: one part in {sensitivity:,.0f} of MSY makes or breaks the fitted stock,"
            f" so the intervals mean nothing; {_ANOTHER_MODEL}"
        ]
    if flat := [words for name, ends in fit.intervals.iterrows() if (words := _flat(name, *ends))]:
        return [f"flat likelihood: {', '.join(flat)}; {_MORE_DATA}"]
    if min(deviance.min() for deviance in fit.profiles.values()) < -0.02:
        return [f"a profile found a better optimum than the search; {_ANOTHER_MODEL}"]
    return []


def _flat(name: object, low: float, high: float) -> str:
    if sides := " or ".join(["lower"] * int(low == 0) + ["upper"] * int(high == np.inf)):
        return f"the data put no {sides} limit on {name}"
    if high > profile.REACH * low:
        return f"{name} could be anything from {low:.3g} to {high:.3g}"
    return ""


def cautions(fit: "Fit") -> list[str]:
    """What leaves the estimates standing, but in doubt."""
    found = on_the_start(fit) + _on_the_catches(fit)
    if fit.problems:  # the rest would only be their symptoms
        return found
    if (status := fit.reference_points["B/Bmsy"]) < DEPLETED:
        found.append(
            f"the stock is depleted, at {status:.2f} of Bmsy: MSY is what it could give once"
            " rebuilt, and is no catch for now; `fishlib assess` gives the chance of rebuilding"
        )
    if which := streaky(fit.runs_tests):
        found.append(
            f"the residuals run in streaks for {which}, so the model misses something and its"
            " intervals are too narrow; treat them as the least uncertainty, or try"
            " --model state_space"
        )
    return found


def on_the_start(fit: "Fit") -> list[str]:
    """A likelihood-ratio test of B₁ = K, at 5%."""
    freed = fit.with_free_start
    if freed is None or 2 * (gain := fit.nll - freed.nll) < chdtri(1, 0.05):
        return []
    start = freed.estimates["B1/K"]
    meaning = "as if fished before" if start < 1 else "as if the first index values were too high"
    return [
        f"a free start fits significantly better (by {gain:.1f} in -log L), starting at"
        f" {start:.2g} K, {meaning}; compare --initial-biomass free"
    ]


def _on_the_catches(fit: "Fit") -> list[str]:
    biomass = fit.biomass.iloc[:-1]
    share = fit.data.catch[biomass.index] / biomass
    if not fit.model.has_biomass or share.max() <= 1:
        return []
    year = share.idxmax()
    return [
        f"the catch of {year}, {fit.data.catch[year]:g}, is above the fitted biomass of"
        f" {biomass[year]:.3g}; check that catch, and that the index covers the whole stock"
    ]
