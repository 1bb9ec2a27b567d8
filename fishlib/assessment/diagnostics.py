"""Checks on a fit: is it consistent from year to year, and can it predict?"""

import dataclasses
from typing import NamedTuple

import numpy as np
import pandas as pd

from fishlib.assessment import summaries
from fishlib.assessment.fitting import Fit, fit_production
from fishlib.checks import InputError, require_whole


class Retrospective(NamedTuple):
    """Refits by their last year, and the reason for each that failed."""

    fit: Fit
    peels: dict[int, Fit]
    failed: dict[int, str]

    @property
    def mohns_rho(self) -> float:
        """The mean of (peel − full)/full for the biomass in each peel's last year (Mohn 1999).

        A peel that loses no index value is the same fit, and is left out; NaN if all are.
        """
        last_seen = self.fit.data.indices.last_valid_index()
        errors = [
            peel.biomass[year] / self.fit.biomass[year] - 1
            for year, peel in self.peels.items()
            if year < last_seen
        ]
        return float(np.mean(errors)) if errors else np.nan

    @property
    def hindcasts(self) -> pd.DataFrame:
        """Each peel's prediction of the next year's indices, given that year's catch or effort."""
        rows, indices = [], self.fit.data.indices
        for year, peel in sorted(self.peels.items()):
            longer = dataclasses.replace(peel.model, data=self.fit.data.until(year + 1))
            seen = longer.history(peel.parameters).seen[-1, 0]
            for name, q in peel.q.items():
                if np.isfinite(observed := indices.at[year + 1, name]):
                    naive = indices[name].loc[:year].dropna().iloc[-1]
                    rows.append((name, year + 1, observed, q * seen, naive))
        return pd.DataFrame(rows, columns=["index", "year", "observed", "predicted", "naive"])

    @property
    def mase(self) -> pd.Series:
        """Mean absolute log error of the hindcasts over that of "the same as last time".

        Below 1 the model beats that guess. This is the hindcast form of JABBA and ss3diags
        (Carvalho and others 2021), which scores the guess on the predicted years; Hyndman and
        Koehler's (2006) original scores it on the fitted ones.
        """
        table = self.hindcasts.set_index("index").astype(float)
        ratios = table[["predicted", "naive"]].div(table.observed, axis=0).clip(lower=1e-300)
        errors = np.log(ratios).abs().groupby("index", sort=False).mean()
        return (errors.predicted / errors.naive.where(errors.naive > 0)).rename("MASE")

    @property
    def warnings(self) -> list[str]:
        """Refits that failed, a Mohn's rho beyond ±0.2, and hindcasts worse than no change."""
        found = [f"the refit to {year} failed: {why}" for year, why in self.failed.items()]
        if abs(self.mohns_rho) > 0.2:
            found.append(f"earlier years' fits were off by {self.mohns_rho:+.0%} on average")
        if len(self.mase) and (self.mase > 1).all():
            found.append("the model predicts the index worse than no change does")
        return found

    def __repr__(self) -> str:
        return summaries.of_retrospective(self).as_text()

    def _repr_html_(self) -> str:
        return summaries.of_retrospective(self).as_html()


def retrospective(fit: Fit, peels: int = 5) -> Retrospective:
    """Refit without the last calendar year of every series, then the last two, and so on.

    `fit` is the full fit, and `peels` the number of refits, up to 50. Returns a `Retrospective`,
    with `mohns_rho`, `hindcasts` and `mase`.

    >>> list(fl.retrospective(fl.fit_production(fl.example("hake")), peels=2).peels)
    [1987, 1986]
    """
    model, error, last = fit.model, fit.likelihood.error, int(fit.data.year[-1])
    found = Retrospective(fit, {}, {})
    for year in range(last - 1, last - 1 - require_whole("peels", peels, 1, 50), -1):
        try:
            peel = fit_production(
                fit.data.until(year), model.name, model.production, model.initial_biomass, error
            )
        except InputError as refusal:
            found.failed[year] = str(refusal)
            continue
        if peel.failures:
            found.failed[year] = peel.failures[0]
        else:
            found.peels[year] = peel
    return found
