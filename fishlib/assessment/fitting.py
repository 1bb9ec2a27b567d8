"""Fit a production model to catch and indices, by maximum likelihood with observation error."""

import contextlib
import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from fishlib.assessment import profile, starts, status, summaries, valley, verdict
from fishlib.assessment.cautions import about_the_record
from fishlib.assessment.likelihood import Likelihood
from fishlib.assessment.models import History, Model
from fishlib.assessment.optimiser import negative_log_likelihood
from fishlib.assessment.runs import runs_test
from fishlib.checks import Array, InputError, Value, require
from fishlib.display import Shown, Summary
from fishlib.parts.stock import Stock
from fishlib.reading.data import StockData
from fishlib.reading.stock_file import as_stock_data
from fishlib.simulation.outlook import Outlook


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Shown):
    """The best parameters found. Look at `problems` before using them."""

    likelihood: Likelihood
    estimates: dict[str, float]
    converged: bool

    @property
    def model(self) -> Model:
        return self.likelihood.model

    @property
    def data(self) -> StockData:
        return self.model.data

    @cached_property
    def parameters(self) -> dict[str, Value]:
        return self.model.complete(self.estimates)

    def _biomass_scale(self, value: Value) -> float | None:
        return float(value) if self.model.has_biomass else None

    @property
    def r(self) -> float | None:
        """None for Lleonart's model, which has no biomass; so is K."""
        return self._biomass_scale(self.parameters["r"])

    @property
    def K(self) -> float | None:
        return self._biomass_scale(self.parameters["K"])

    @property
    def msy(self) -> float:
        return float(self.parameters["msy"])

    @cached_property
    def history(self) -> History:
        return self.model.history(self.parameters)

    @property
    def biomass(self) -> pd.Series:
        """By year, to the year after the record."""
        years = range(self.data.year[self.model.skipped], self.data.year[-1] + 2)
        return pd.Series(self.history.biomass[:, 0], pd.Index(years, name="year"), name="biomass")

    @cached_property
    def stock(self) -> Stock:
        """The fitted stock as it stands in the year after the record, ready to simulate."""
        return self.model.stock(self.parameters, tuple(self.history.biomass[:-3:-1, 0]))

    @cached_property
    def _residuals(self) -> Array:
        return self.likelihood.residuals(self.estimates, self.likelihood.target)

    @cached_property
    def residuals(self) -> pd.DataFrame:
        """Observed less fitted, in logs for multiplicative error; a column for each index."""
        table, points = np.full(self.data.indices.shape, np.nan), self.likelihood
        table[points.row, points.column] = self._residuals * points.scale
        return pd.DataFrame(table, self.data.indices.index, self.data.indices.columns)

    @cached_property
    def q(self) -> pd.Series:
        """The catchability of each index."""
        observed, errors = self.data.indices, self.residuals
        fitted = observed / np.exp(errors) if self.likelihood.in_logs else observed - errors
        return fitted.div(self._seen, axis=0).mean().rename("q")

    @property
    def _seen(self) -> pd.Series:
        return pd.Series(self.history.seen[:, 0], self.data.catch.index[self.model.skipped :])

    @property
    def fitted(self) -> pd.DataFrame:
        """Each index as the model has it."""
        return pd.DataFrame(np.outer(self._seen, self.q), self._seen.index, self.q.index)

    @property
    def sigma(self) -> pd.Series:
        return np.sqrt((self.residuals**2).mean()).rename("sigma")

    @property
    def sum_of_squares(self) -> float:
        return float((self.residuals**2).sum().sum())

    @cached_property
    def nll(self) -> float:
        """−log L of the index, or of its log for multiplicative error."""
        scaled = negative_log_likelihood(self._residuals, self.likelihood.groups)
        return float(scaled + np.log(self.likelihood.scale).sum())

    @cached_property
    def failures(self) -> list[str]:
        """Why the search found no proper optimum, if it did not."""
        return verdict.failures(self)

    @cached_property
    def profiles(self) -> dict[str, pd.Series]:
        """Twice the rise in −log L along r, K, MSY and any shape, with the rest refitted."""
        names = ["r", "K", "msy"] if self.model.has_biomass else ["msy"]
        names += ["1+p"] * ("1+p" in self.estimates)
        return {name: profile.profile(self.likelihood, self.estimates, name) for name in names}

    @property
    def intervals(self) -> pd.DataFrame:
        """95% profile-likelihood intervals. An end that is not found is 0 or infinite."""
        ends = {name: profile.interval(deviance) for name, deviance in self.profiles.items()}
        return pd.DataFrame(ends, ["low", "high"]).T

    @cached_property
    def problems(self) -> list[str]:
        """Why these data do not determine the answer. If there are any, give no advice."""
        return verdict.problems(self)

    @cached_property
    def runs_tests(self) -> pd.Series:
        """For each index, the chance of so few runs among its residuals. Under 0.05 is a streak."""
        return self.residuals.apply(runs_test).rename("runs test p")

    @cached_property
    def with_free_start(self) -> "Fit | None":
        """The same fit with its first biomass free, if this one's is held at K."""
        if self.model.design.start_values or self.model.initial_biomass == "free":
            return None
        try:
            model = dataclasses.replace(self.model, initial_biomass="free")
            likelihood = Likelihood(model, self.likelihood.error)
            return _best_fit(likelihood, _several_starts(likelihood))
        except InputError:  # too few points for one more parameter
            return None

    @cached_property
    def cautions(self) -> list[str]:
        """Doubts that leave the estimates standing: a stale index, say, or a better start."""
        return about_the_record(self.data) + verdict.cautions(self)

    @property
    def warnings(self) -> list[str]:
        """What the reader guessed or left out, then the `problems`, then the `cautions`."""
        undetermined = [f"the data cannot determine the answer: {why}" for why in self.problems]
        return [*self.data.warnings, *undetermined, *self.cautions]

    @cached_property
    def reference_points(self) -> pd.Series:
        """MSY, Bmsy, Fmsy, f0.1 and status, with the parameters behind them."""
        points = status.reference_points(self.model, self.estimates)
        return pd.Series({name: np.ravel(value)[0] for name, value in points.items()})

    @property
    def status(self) -> pd.DataFrame:
        """B/Bmsy and F/Fmsy in each year of the record."""
        ratios = status.by_year(self.history)
        return pd.DataFrame({name: each[:, 0] for name, each in ratios.items()}, self._seen.index)

    @property
    def _residual_name(self) -> str:
        return "log of observed / fitted" if self.likelihood.in_logs else "observed less fitted"

    @property
    def _tracked(self) -> pd.Series:
        """What a retrospective compares."""
        return self.biomass.iloc[:-1]

    def _refit(self, data: StockData) -> "Fit":
        model, error = self.model, self.likelihood.error
        return fit_production(data, model.name, model.production, model.initial_biomass, error)

    def _next_indices(self, longer: StockData) -> pd.Series:
        """The forecast for the last year of `longer`, given that year's catch or effort."""
        history = dataclasses.replace(self.model, data=longer).history(self.parameters)
        return self.q * history.seen[-1, 0]

    def _outlook(self, replicates: int | None) -> Outlook:
        stock = dataclasses.replace(self.stock, unit=self.data.unit_label)
        return Outlook(stock, int(self.data.year[-1]) + 1, replicates)

    def _summary(self) -> Summary:
        return summaries.of_fit(self)


def fit_production(
    data: StockData | pd.DataFrame | str | Path,
    model: str = "standard",
    production: str = "schaefer",
    initial_biomass: str = "K",
    error: str = "multiplicative",
    start: Mapping[str, float] | None = None,
) -> Fit:
    """Fit a production model to catch and indices, with all error in the indices.

    - `data`: the result of `read_stock`, or one file or DataFrame for it to read.
    - `model`: "standard", or one of Kizner's six, fitted by the method of his Annex:
      "catch_control", "effort_control", "babayan_kizner", "butterworth_andrew",
      "butterworth_andrew_modified" or "lleonart".
    - `production`: "schaefer", "fox" or "pella-tomlinson".
    - `initial_biomass`: "K", or "free" for a stock that was fished before the record.
    - `error`: "multiplicative" or "additive". Each index has its own q and σ.
    - `start`: a dict with a guess at r, K and q. By default the search sets out from the
      process-error regression and from the best points of a lattice.

    Returns a `Fit`. Look at its `problems` before you use it.

    >>> fit = fl.fit_production(fl.example("hake"))
    >>> round(fit.r, 2), round(fit.msy), fit.problems
    (0.37, 261, [])
    """
    data = as_stock_data(data)
    likelihood = Likelihood(Model(data, model, production, initial_biomass), error)
    if start is None:
        guesses = _several_starts(likelihood)
    else:
        for name in ("r", "K", "q"):
            require(f"start[{name!r}]", start.get(name), above=0)
        guesses = starts.in_fitted_terms(likelihood.model, dict(start))
    return _best_fit(likelihood, guesses)


def _best_fit(likelihood: Likelihood, guesses: dict[str, Array]) -> Fit:
    found = likelihood.descend(guesses)
    if np.isinf(found.nll).all():
        name = likelihood.model.name
        raise InputError(f"the {name} fit did not converge: from every start the stock runs out")
    # Of starts that reach the same optimum take the first, so that rounding does not choose.
    tied = found.nll < found.nll.min() + 1e-7
    best = int(np.argmax(tied * (1 + found.converged)))
    estimates = dict(zip(guesses, found.x[:, best].tolist(), strict=True))
    fit = Fit(likelihood, estimates, bool(found.converged[best]))
    for _ in range(3):  # each round picks its own most sensitive year
        if fit.converged:
            break
        further = valley.follow(likelihood, fit.estimates)
        if further.nll[0] > likelihood.nll(fit.estimates) + 1e-6:
            break
        estimates = dict(zip(guesses, further.x[:, 0].tolist(), strict=True))
        fit = Fit(likelihood, estimates, bool(further.converged[0]))
    return fit


def _several_starts(likelihood: Likelihood) -> dict[str, Array]:
    model = likelihood.model
    lattice = starts.lattice(model)
    # The best few for each r, since rival optima differ mostly in r.
    rungs = len(np.unique(next(iter(lattice.values()))))
    nll = likelihood.nll(lattice).reshape(rungs, -1)
    best = np.argsort(nll, kind="stable")[:, :3] + nll.shape[1] * np.arange(rungs)[:, None]
    guesses = {name: values[best.ravel()] for name, values in lattice.items()}
    with contextlib.suppress(InputError):
        first = starts.in_fitted_terms(
            model, starts.process_error_regression(model.data, model.production)
        )
        guesses = {name: np.append(first[name], guesses[name]) for name in guesses}
    return guesses
