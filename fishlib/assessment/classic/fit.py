"""Fit a production model to catch and indices, by maximum likelihood with observation error."""

import contextlib
import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from fishlib.assessment import status
from fishlib.assessment.base import INTERVAL_HEADINGS, NO_BASIS, BaseFit, conditional_on
from fishlib.assessment.cautions import about_the_record
from fishlib.assessment.classic import profile, starts, valley, verdict
from fishlib.assessment.classic.likelihood import Likelihood
from fishlib.assessment.classic.optimiser import negative_log_likelihood
from fishlib.assessment.fitted_survey import fitted_survey
from fishlib.assessment.models import History, Model
from fishlib.checks import Array, InputError, Value, require, require_choice
from fishlib.display import Summary, number
from fishlib.parts.noise import Lognormal
from fishlib.parts.roots import SMALLEST
from fishlib.parts.stock import Stock
from fishlib.reading.data import StockData
from fishlib.reading.stock_file import as_stock_data
from fishlib.simulation.start import Start


@dataclass(frozen=True, eq=False, repr=False)
class Fit(BaseFit):
    """The result of `fit_production`: the best parameters found.

    Look at `problems` before you use them.

    Attributes
    ----------
    likelihood
        The model and its errors, set on the record.
    estimates : dict
        The fitted parameters.
    converged : bool
        Whether the search ended at an optimum.
    """

    likelihood: Likelihood
    estimates: dict[str, float]
    converged: bool

    @property
    def model(self) -> Model:
        return self.likelihood.model

    @property
    def title(self) -> str:
        return self._title(self.model.name, self.model.production)

    @cached_property
    def parameters(self) -> dict[str, Value]:
        """The `estimates`, and all that follow from them."""
        return self.model.complete(self.estimates)

    def _biomass_scale(self, value: Value) -> float | None:
        return float(value) if self.model.has_biomass else None

    @property
    def r(self) -> float | None:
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
        years = range(self.data.year[self.model.skipped], self.data.year[-1] + 2)
        return pd.Series(self.history.biomass[:, 0], pd.Index(years, name="year"), name="biomass")

    @cached_property
    def stock(self) -> Stock:
        return self.model.next_stock(self.parameters, tuple(self.history.biomass[:-3:-1, 0]))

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
        observed, errors = self.data.indices, self.residuals
        fitted = observed / np.exp(errors) if self.likelihood.in_logs else observed - errors
        return fitted.div(self._seen, axis=0).mean().rename("q")

    @property
    def _seen(self) -> pd.Series:
        return pd.Series(self.history.seen[:, 0], self.data.catch.index[self.model.skipped :])

    @property
    def fitted(self) -> pd.DataFrame:
        return pd.DataFrame(np.outer(self._seen, self.q), self._seen.index, self.q.index)

    @property
    def sigma(self) -> pd.Series:
        return np.sqrt((self.residuals**2).mean()).rename("sigma")

    @property
    def sum_of_squares(self) -> float:
        """The sum of the squared residuals of all indices."""
        return float((self.residuals**2).sum().sum())

    @cached_property
    def nll(self) -> float:
        """−log L of the index, or of its log for multiplicative error."""
        scaled = negative_log_likelihood(self._residuals, self.likelihood.groups)
        return float(scaled + np.log(self.likelihood.scale).sum())

    @cached_property
    def failures(self) -> list[str]:
        return verdict.failures(self.likelihood, self.estimates, self.converged)

    @property
    def _profiled(self) -> list[str]:
        names = ["r", "K", "msy"] if self.model.has_biomass else ["msy"]
        return [*names, "1+p"] if "1+p" in self.estimates else names

    @cached_property
    def profiles(self) -> dict[str, pd.Series]:
        """Twice the rise in −log L along r, K, MSY and any shape, with the rest refitted."""
        return {n: profile.profile(self.likelihood, self.estimates, n) for n in self._profiled}

    @property
    def intervals(self) -> pd.DataFrame:
        """95% profile-likelihood intervals. An end that is not found is 0 or infinite."""
        ends = {name: profile.interval(deviance) for name, deviance in self.profiles.items()}
        return pd.DataFrame(ends, ["low", "high"]).T

    @cached_property
    def problems(self) -> list[str]:
        # Only the first cause is given, since it brings the later ones with it.
        return (
            verdict.no_contrast(self.likelihood, self.estimates)
            or verdict.no_optimum(self.failures)
            or verdict.knife_edge(self.model, self.estimates)
            or verdict.flat_likelihood(self.intervals)
            or verdict.missed_optimum(self.profiles)
        )

    def interval(self, name: str) -> tuple[float, float]:
        """The 95% interval of "r", "K" or "msy" alone, which is quicker than all `intervals`."""
        require_choice("quantity", name, self._profiled)
        return profile.interval(profile.profile(self.likelihood, self.estimates, name))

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

    @property
    def start_cautions(self) -> list[str]:
        """A caution if a free start fits significantly better than one at K."""
        if (freed := self.with_free_start) is None:
            return []
        return verdict.on_the_start(self.nll - freed.nll, freed.estimates["B1/K"])

    @cached_property
    def cautions(self) -> list[str]:
        found = about_the_record(self.data) + self.start_cautions + verdict.on_the_catches(self)
        if self.problems:  # the rest would only be their symptoms
            return found
        return found + verdict.on_depletion(self) + verdict.on_streaks(self)

    @property
    def warnings(self) -> list[str]:
        undetermined = [f"the data cannot determine the answer: {why}" for why in self.problems]
        return [*self.data.warnings, *undetermined, *self.cautions]

    @cached_property
    def reference_points(self) -> pd.Series:
        points = status.reference_points(self.model, self.estimates)
        return pd.Series({name: np.ravel(value)[0] for name, value in points.items()})

    @property
    def status(self) -> pd.DataFrame:
        ratios = status.by_year(self.history)
        return pd.DataFrame({name: each[:, 0] for name, each in ratios.items()}, self._seen.index)

    @property
    def residual_label(self) -> str:
        return "log of observed / fitted" if self.likelihood.in_logs else "observed less fitted"

    @property
    def retrospective_series(self) -> pd.Series:
        return self.biomass.iloc[:-1]

    def refit(self, data: StockData) -> "Fit":
        model, error = self.model, self.likelihood.error
        return fit_production(data, model.name, model.production, model.initial_biomass, error)

    def predict_indices(self, longer: StockData) -> pd.Series:
        history = dataclasses.replace(self.model, data=longer).history(self.parameters)
        return self.q * history.seen[-1, 0]

    def start_of_projection(self, replicates: int | None) -> Start:
        stock = dataclasses.replace(self.stock, unit=self.data.unit_label)
        return Start(stock, int(self.data.year[-1]) + 1, replicates)

    def survey_of_projection(self, seen: Array | None = None) -> Lognormal:
        """`seen` is the biomass that the indices follow, over (year, refit), if not this fit's.

        The same indices then imply another q, which the manager does not know.
        """
        if not self.model.has_biomass:
            raise InputError("Lleonart's model has no biomass, and so no q; choose another model")
        log_residuals = np.log(self.data.indices / self.fitted).loc[self.fitted.index]
        variances = np.maximum((log_residuals**2).mean().to_numpy(), SMALLEST)
        has_value = log_residuals.notna().to_numpy()
        log_ratios = np.log(self.history.seen / (self.history.seen if seen is None else seen))
        log_biases = np.array([log_ratios[years].mean(axis=0) for years in has_value.T])
        return fitted_survey(
            has_value, np.broadcast_to(variances[:, None], log_biases.shape), log_biases
        )

    def _summary(self) -> Summary:
        """Reference points are left out unless the data determine them."""
        estimates = {name: float(self.parameters[name]) for name in self.profiles}
        if self.model.has_biomass:
            estimates["B1"] = self.biomass.iloc[0]
        if not self.problems:
            estimates |= self.reference_points.drop("p", errors="ignore").to_dict()
        ends = self.intervals.map(lambda end: end if 0 < end < np.inf else "no limit")
        table = pd.Series(estimates).to_frame("estimate").join(ends)
        remarks = [f"-log L {self.nll:.5f}; intervals are from the profile likelihood"]
        for name, sigma in self.sigma.items():
            q = f"q {number(self.q[name])}, " if self.model.has_biomass else ""
            runs = f"runs test p {self.runs_tests[name]:.3f}"
            remarks.append(f"index {name!r}: {q}sigma {number(sigma)}, {runs}")
        remarks.append(conditional_on(["this model", "on a stock with no noise"]))
        if self.problems:
            remarks.append(NO_BASIS)
        return Summary(self.title, table.rename(columns=INTERVAL_HEADINGS), remarks, self.warnings)


def fit_production(
    data: StockData | pd.DataFrame | str | Path,
    model: str = "standard",
    production: str = "schaefer",
    initial_biomass: str = "K",
    error: str = "multiplicative",
    start: Mapping[str, float] | None = None,
) -> Fit:
    """Fit a production model to catch and indices, with all error in the indices.

    Parameters
    ----------
    data : StockData, path or DataFrame
        The result of `read_stock`, or one file or DataFrame for it to read.
    model : str
        "standard", or one of Kizner's six, which are fitted by the method of his Annex:
        "catch_control", "effort_control", "babayan_kizner", "butterworth_andrew",
        "butterworth_andrew_modified" or "lleonart".
    production : {"schaefer", "fox", "pella-tomlinson"}
        The production curve.
    initial_biomass : {"K", "free"}
        Choose "free" for a stock that was fished before the record.
    error : {"multiplicative", "additive"}
        The kind of error. Each index has its own q and σ.
    start : dict, optional
        A guess at "r", "K" and "q". By default the search sets out from the process-error
        regression and from the best points of a lattice.

    Returns
    -------
    Fit
        Look at its `problems` before you use it.

    Examples
    --------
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
    if (tied & found.converged).any():
        tied &= found.converged
    best = int(np.argmax(tied))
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
    values_of_r = len(np.unique(next(iter(lattice.values()))))
    nll = likelihood.nll(lattice).reshape(values_of_r, -1)
    best = np.argsort(nll, kind="stable")[:, :3] + nll.shape[1] * np.arange(values_of_r)[:, None]
    guesses = {name: values[best.ravel()] for name, values in lattice.items()}
    with contextlib.suppress(InputError):
        first = starts.in_fitted_terms(
            model, starts.process_error_regression(model.data, model.production)
        )
        guesses = {name: np.append(first[name], guesses[name]) for name in guesses}
    return guesses
