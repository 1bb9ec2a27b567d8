"""Fit the state-space model, and read the answer off its draws."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from fishlib import spelling
from fishlib.assessment import status
from fishlib.assessment.base import INTERVAL_HEADINGS, NO_BASIS, BaseFit, conditional_on
from fishlib.assessment.cautions import about_the_record
from fishlib.assessment.fitted_survey import fitted_survey
from fishlib.assessment.models import History, Model
from fishlib.assessment.state_space import verdict
from fishlib.assessment.state_space.draws import labelled_draws
from fishlib.assessment.state_space.kalman import one_step_residuals
from fishlib.assessment.state_space.model import StateSpace, checked_rho, deterministic_model
from fishlib.assessment.state_space.posterior import Posterior, sample
from fishlib.assessment.state_space.priors import OF_AN_INDEX, choose_priors
from fishlib.checks import Array, InputError, Value, require_choice, require_whole
from fishlib.choices import ANY
from fishlib.display import Summary, amount, number
from fishlib.parts.noise import Lognormal
from fishlib.parts.policies import ConstantEffort
from fishlib.parts.production import ShockedProduction
from fishlib.reading.data import StockData
from fishlib.reading.stock_file import as_stock_data
from fishlib.simulation.runs import simulate
from fishlib.simulation.start import Start

FEWEST_DRAWS, MOST_DRAWS = 200, 100_000
MOST_VALUES = 3_000_000  # draws × years
MOST_INDICES = 20  # each adds two dimensions to the sampler
REFIT_DRAWS = 500


@dataclass(frozen=True, eq=False, repr=False)
class StateSpaceFit(BaseFit):
    """The result of `fit_state_space`: draws from the posterior.

    Each single number here is a median. Look at `problems` before you use them.

    Attributes
    ----------
    state_space
        The model and its priors, set on the record.
    posterior
        The draws, as arrays. `draws` has them with labels.
    seed : int
        The seed of the sampler.
    """

    state_space: StateSpace
    posterior: Posterior
    seed: int

    @property
    def model(self) -> Model:
        return self.state_space.deterministic

    @property
    def title(self) -> str:
        return self._title("state-space", self.state_space.production)

    @property
    def conditions(self) -> str:
        """What the intervals take for granted, if the curve or the start was named."""
        space, named = self.state_space, []
        if space.production != ANY:
            named.append(f"the {space.production} curve")
        if space.initial_biomass != ANY:
            named.append("a start near K" if space.initial_biomass == "K" else "a free start")
        return conditional_on(named)

    @cached_property
    def mean_yield(self) -> float:
        """The long-run mean catch at Fmsy, with the stock's own noise: the median over the draws.

        MSY is the catch in a constant environment. Good and bad years usually lower the mean.
        """
        return float(np.median(self.long_run_catches))

    @cached_property
    def long_run_catches(self) -> Array:
        """Each draw's mean catch at its own Fmsy, in years 51 to 250."""
        count, rule = min(self.posterior.draws, 4000), ConstantEffort("msy")
        runs = simulate(self, rule, years=250, replicates=count, seed=self.seed)
        return np.asarray(runs.catch.values[50:].mean(axis=0))

    @cached_property
    def shocks(self) -> Array:
        """The multiplier A that ended each year of the record, over (year, draw)."""
        biomass = self.posterior.biomass
        return np.asarray(biomass[1:] / self._stocks.left(biomass[:-1], self.model.catch[:, None]))

    @property
    def effective_draws(self) -> float:
        """How many independent draws these are worth, for the worst of the parameters."""
        return self.posterior.effective_draws

    @cached_property
    def _stocks(self) -> ShockedProduction:
        """One for each draw, in the first year."""
        p, biomass = self.posterior.parameters, self.posterior.biomass
        return ShockedProduction(self.model.curve(p), biomass[0])

    @property
    def _histories(self) -> History:
        biomass = self.posterior.biomass
        return History(self._stocks, biomass, biomass[:-1], self.model.catch[:, None], None)

    @cached_property
    def samples(self) -> pd.DataFrame:
        """Parameters, reference points and status, a row for each draw."""
        p = self.posterior.parameters
        rest = {name: p[name] for name in ("start", "process_sd", "rho")}
        return pd.DataFrame(status.points_of(self.model, p, self._histories) | rest)

    @cached_property
    def draws(self) -> xr.Dataset:
        """Every quantity over `draw`, and over `year` or `series` where it has one for each."""
        return labelled_draws(self.data, self.posterior, self.samples, self.seed)

    @cached_property
    def reference_points(self) -> pd.Series:
        return self.samples.median()

    @cached_property
    def intervals(self) -> pd.DataFrame:
        """The middle 95% of each quantity."""
        return status.middle_95(self.samples)

    @property
    def r(self) -> float:
        return float(self.reference_points["r"])

    @property
    def K(self) -> float:
        return float(self.reference_points["K"])

    @property
    def msy(self) -> float:
        return float(self.reference_points["msy"])

    @cached_property
    def priors(self) -> pd.DataFrame:
        """Each prior's central 95%, and how far the data have narrowed and moved it."""
        return verdict.prior_table(self.state_space, self.normal_scores)

    @cached_property
    def normal_scores(self) -> dict[str, Array]:
        """The draws of each parameter, on the scale on which its prior is standard normal."""
        return self.state_space.scores(self.posterior.parameters)

    def _by_index(self, name: str) -> pd.Series:
        return pd.Series(np.median(self.posterior.parameters[name], 1), self.data.indices.columns)

    @property
    def q(self) -> pd.Series:
        return self._by_index("q").rename("q")

    @property
    def sigma(self) -> pd.Series:
        """The `index_sd` of each index."""
        return self._by_index("index_sd").rename("sigma")

    @cached_property
    def biomass(self) -> pd.Series:
        years = pd.RangeIndex(self.data.year[0], self.data.year[-1] + 2, name="year")
        return pd.Series(np.median(self.posterior.biomass, axis=1), years, name="biomass")

    @cached_property
    def status(self) -> pd.DataFrame:
        ratios = status.by_year(self._histories)
        medians = {name: np.median(each, axis=1) for name, each in ratios.items()}
        return pd.DataFrame(medians, self.data.catch.index)

    @cached_property
    def fitted(self) -> pd.DataFrame:
        """Each index as the model has it, to the year after the record."""
        p, biomass, each = self.posterior.parameters, self.posterior.biomass, []
        years, x = np.arange(len(biomass)), np.log(biomass / p["K"])
        for column, q in enumerate(p["q"]):
            when_taken = biomass * np.exp(self.state_space.change_in_year(p, column, years, x))
            each.append(np.median(q * when_taken, axis=1))
        return pd.DataFrame(np.transpose(each), self.biomass.index, self.data.indices.columns)

    @cached_property
    def residuals(self) -> pd.DataFrame:
        """Each index less its forecast from the years before, in standard deviations."""
        some = {
            name: values[..., :FEWEST_DRAWS] if np.ndim(values) else values
            for name, values in self.posterior.parameters.items()
        }
        table = one_step_residuals(self.state_space, some)
        observed = self.data.with_next_survey
        return pd.DataFrame(table[: len(observed)], observed.index, observed.columns)

    @cached_property
    def stock(self) -> ShockedProduction:
        """One stock with the median parameters, in the year after the record."""
        medians = {k: float(np.median(v)) for k, v in self.posterior.parameters.items()}
        curve, unit = self.model.curve(medians), self.data.unit_label
        biomass, last_catch = float(self.biomass.iloc[-1]), float(self.model.catch[-1])
        return ShockedProduction(curve, biomass, unit=unit, last_catch=last_catch)

    @property
    def history(self) -> History:
        biomass = self.biomass.to_numpy()[:, None]
        return History(self.stock, biomass, biomass[:-1], self.model.catch[:, None], None)

    @cached_property
    def problems(self) -> list[str]:
        return verdict.problems(self.priors, self.posterior)

    @property
    def failures(self) -> list[str]:
        return self.problems

    @cached_property
    def doubts(self) -> list[str]:
        """The `cautions` about the record, the priors and the sampler, but not the residuals."""
        found = about_the_record(self.data, is_state_space=True)
        if self.problems:  # the rest would only be their symptoms
            return found
        return found + verdict.doubts(self.priors, self.posterior)

    @cached_property
    def cautions(self) -> list[str]:
        return self.doubts if self.problems else self.doubts + verdict.streaks(self.runs_tests)

    @property
    def residual_label(self) -> str:
        return "surprise (standard deviations)"

    @property
    def retrospective_series(self) -> pd.Series:
        """B/Bmsy, which is far better known than biomass."""
        return self.status["B/Bmsy"]

    def refit(self, data: StockData | None = None, **changes: Any) -> "StateSpaceFit":
        """A quick fit with the same settings but for `changes`. Defaults follow the new data."""
        space = self.state_space
        settings: dict[str, Any] = {
            "production": space.production,
            "initial_biomass": space.initial_biomass,
            "priors": space.given_priors,
            "rho": "free" if space.rho is None else space.rho,
            "draws": min(self.posterior.draws, REFIT_DRAWS),
            "seed": self.seed,
        }
        return fit_state_space(data or self.data, **settings | changes)

    def predict_indices(self, longer: StockData) -> pd.Series:
        return self.fitted.loc[longer.year[-1]]

    def start_of_projection(self, replicates: int | None) -> Start:
        """Each run takes one draw as the truth, with its noise and its run of good or bad years."""

        def each(values: Value) -> Value:
            return xr.DataArray(values, dims="replicate") if np.ndim(values) else values

        coming, last_shock = self.posterior.biomass[-1], self.shocks[-1]
        drawn = self.posterior.parameters
        p = {name: each(values) for name, values in drawn.items() if np.ndim(values) < 2}
        stock = ShockedProduction(self.model.curve(p), each(coming), last_shock=each(last_shock))
        noise = Lognormal(p["process_sd"] ** 2, p["rho"])
        start = Start(self.stock, int(self.data.year[-1]) + 1, replicates)
        return start.of_draws(stock, len(coming), noise)

    def survey_of_projection(self) -> Lognormal:
        space, drawn = self.state_space, self.posterior.parameters
        has_value = np.isfinite(space.log_indices)
        mean_known = space.known_variances.sum(axis=0) / has_value.sum(axis=0)
        variances = drawn["index_sd"] ** 2 + mean_known[:, None]
        return fitted_survey(has_value, variances, np.log(drawn["q"] / self.q.to_numpy()[:, None]))

    def _summary(self) -> Summary:
        table = self.reference_points.to_frame("median").join(self.intervals)
        table = table.rename(columns=INTERVAL_HEADINGS)
        ranges = {
            name: f"{amount(prior.low)} to {amount(prior.high)}{' *' if prior.is_default else ''}"
            for name, prior in self.priors.iterrows()
        }
        table["prior 95%"] = pd.Series(ranges)
        remarks = [f"prior 95% of {n}: {ranges[n]}" for n in ranges if n not in table.index]
        if self.priors.is_default.any():
            remarks.append("* a default")
        if vague := list(self.priors.index[self.priors.mostly_prior]):
            remarks.append(f"mostly the prior, not the data: {', '.join(vague)}")
        for name, sigma in self.sigma.items():
            estimates = f"q {number(self.q[name])}, index_sd {number(sigma)}"
            remarks.append(f"index {name!r}: {estimates}, runs test p {self.runs_tests[name]:.3f}")
        worth = f"worth about {float(f'{self.effective_draws:.2g}'):,.0f} independent ones"
        remarks.append(f"status is for {self.data.year[-1]}; {len(self.samples):,} draws, {worth}")
        remarks.append(
            f"with its noise, the stock's mean catch at Fmsy is {amount(self.mean_yield)}"
        )
        if self.conditions:
            remarks.append(self.conditions)
        if self.problems:
            remarks.append(NO_BASIS)
        return Summary(self.title, table, remarks, self.warnings)


def fit_state_space(
    data: StockData | pd.DataFrame | str | Path,
    production: str = "schaefer",
    initial_biomass: str = "K",
    priors: Mapping[str, Any] | None = None,
    rho: float | str = "free",
    draws: int = 4000,
    seed: int = 1,
    *,
    timing: Mapping[str, float] | None = None,
) -> StateSpaceFit:
    """Fit a Bayesian production model, with noise in the stock as well as in its indices.

    Parameters
    ----------
    data : StockData, path or DataFrame
        The result of `read_stock`, or one file or DataFrame for it to read.
    production : {"schaefer", "fox", "pella-tomlinson", "any"}
        The production curve. "any" leaves its shape open, as `assess` does.
    initial_biomass : {"K", "free", "any"}
        Choose "free" for a stock that was fished before the record, or "any" if you do not know.
        It sets the default prior of `start`, the first biomass over K.
    priors : dict, optional
        Priors for any of "r", "K" or "msy", "start", "process_sd", "index_sd", and for
        Pella–Tomlinson "1+p". Each is (low, high), the central 95% of a lognormal, or a SciPy
        distribution. The rest get defaults, which scale with the catch. For each index's own
        error, give "index_sd" a dict by the names of the indices.
    rho : float or "free"
        The correlation of one year's noise with the next, or "free" to estimate it.
    draws : int
        How many to take from the posterior, from 200 to 100,000.
    seed : int
        The seed of the sampler.
    timing : dict, optional
        For any index, the fraction of the year that has passed when it is taken, as in
        {"autumn survey": 0.8}. Decimal years in a file give this too.

    Returns
    -------
    StateSpaceFit
        It has medians, `intervals` and `draws`. `simulate` and `sweep` take it in place of a stock,
        and give each draw a run with its own noise. docs/state-space.md has the model.

    Examples
    --------
    >>> fit = fl.fit_state_space(fl.example("hake"), priors={"K": (1000, 10000)}, rho=0)
    >>> round(fit.r, 1), round(fit.msy, -1), fit.problems
    (0.3, 270.0, [])
    """
    data = as_stock_data(data).with_timing(timing)
    space = checked_request(data, production, initial_biomass, priors, rho, draws, seed)
    return StateSpaceFit(space, sample(space, int(draws), int(seed)), int(seed))


def checked_request(
    data: StockData,
    production: str,
    initial_biomass: str,
    priors: Mapping[str, Any] | None,
    rho: float | str,
    draws: int,
    seed: int,
) -> StateSpace:
    """Check the arguments of `fit_state_space`, and return the model without sampling it."""
    deterministic = deterministic_model(data, production, initial_biomass)
    if (count := data.indices.shape[1]) > MOST_INDICES:
        raise InputError(
            f"the state-space fit takes at most {MOST_INDICES} indices, got {count}; choose some"
            f" with {spelling.either('index= in read_stock', '--index')}"
        )
    require_whole("draws", draws, FEWEST_DRAWS, min(MOST_DRAWS, MOST_VALUES // len(data.year)))
    require_whole("seed", seed, at_least=0, at_most=2**63 - 1)
    chosen = choose_priors(priors, deterministic.catch, production, initial_biomass)
    for name in chosen:
        if name.startswith(OF_AN_INDEX):
            require_choice("index", name.removeprefix(OF_AN_INDEX), map(str, data.indices))
    return StateSpace(deterministic, chosen, checked_rho(rho), production, initial_biomass)
