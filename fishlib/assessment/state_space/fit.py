"""Fit the state-space model, and read the answer off its draws."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from fishlib.assessment import status, summaries
from fishlib.assessment.models import History, Model
from fishlib.assessment.runs import runs_test
from fishlib.assessment.state_space import verdict
from fishlib.assessment.state_space.draws import labelled_draws
from fishlib.assessment.state_space.kalman import one_step_residuals
from fishlib.assessment.state_space.model import StateSpace, checked_rho
from fishlib.assessment.state_space.posterior import Posterior, sample
from fishlib.assessment.state_space.priors import choose_priors
from fishlib.checks import Array, Value, require_whole
from fishlib.display import Shown, Summary
from fishlib.parts.noise import Lognormal
from fishlib.parts.production import ShockedProduction
from fishlib.reading.data import StockData
from fishlib.reading.stock_file import as_stock_data
from fishlib.simulation.outlook import Outlook

FEWEST_DRAWS, MOST_DRAWS = 200, 100_000
MOST_VALUES = 3_000_000  # draws × years
REFIT_DRAWS = 500


@dataclass(frozen=True, eq=False, repr=False)
class StateSpaceFit(Shown):
    """Draws from the posterior. A single number here is a median. Look at `problems` first."""

    state_space: StateSpace
    posterior: Posterior
    seed: int

    @property
    def model(self) -> Model:
        return self.state_space.calm

    @property
    def data(self) -> StockData:
        return self.model.data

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
        return labelled_draws(self)

    @cached_property
    def reference_points(self) -> pd.Series:
        """MSY, Bmsy, Fmsy, f0.1 and status, with the parameters behind them."""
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
        return verdict.prior_table(self)

    @cached_property
    def _scores(self) -> dict[str, Array]:
        return self.state_space.scores(self.posterior.parameters)

    def _by_index(self, name: str) -> pd.Series:
        return pd.Series(np.median(self.posterior.parameters[name], 1), self.data.indices.columns)

    @property
    def q(self) -> pd.Series:
        """The catchability of each index."""
        return self._by_index("q").rename("q")

    @property
    def sigma(self) -> pd.Series:
        """The `index_sd` of each index."""
        return self._by_index("index_sd").rename("sigma")

    @cached_property
    def biomass(self) -> pd.Series:
        """By year, to the year after the record."""
        years = pd.RangeIndex(self.data.year[0], self.data.year[-1] + 2, name="year")
        return pd.Series(np.median(self.posterior.biomass, axis=1), years, name="biomass")

    @cached_property
    def status(self) -> pd.DataFrame:
        """B/Bmsy and F/Fmsy in each year of the record."""
        ratios = status.by_year(self._histories)
        medians = {name: np.median(each, axis=1) for name, each in ratios.items()}
        return pd.DataFrame(medians, self.data.catch.index)

    @cached_property
    def fitted(self) -> pd.DataFrame:
        """Each index as the model has it, to the year after the record."""
        each = [np.median(q * self.posterior.biomass, 1) for q in self.posterior.parameters["q"]]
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
    def runs_tests(self) -> pd.Series:
        """For each index, the chance of so few runs among its residuals. Under 0.05 is a streak."""
        return self.residuals.apply(runs_test).rename("runs test p")

    @cached_property
    def stock(self) -> ShockedProduction:
        """One stock with the median parameters, in the year after the record."""
        medians = {k: float(np.median(v)) for k, v in self.posterior.parameters.items()}
        curve, unit = self.model.curve(medians), self.data.unit_label
        return ShockedProduction(curve, float(self.biomass.iloc[-1]), unit=unit)

    @property
    def history(self) -> History:
        biomass = self.biomass.to_numpy()[:, None]
        return History(self.stock, biomass, biomass[:-1], self.model.catch[:, None], None)

    @cached_property
    def problems(self) -> list[str]:
        """Why these draws should not be used. If there are any, give no advice."""
        return verdict.problems(self)

    @cached_property
    def cautions(self) -> list[str]:
        """Doubts that leave the estimates standing, such as one that is mostly its prior."""
        return verdict.doubts(self) + verdict.streaks(self)

    @property
    def warnings(self) -> list[str]:
        """What the reader guessed or left out, then the `problems`, then the `cautions`."""
        return [*self.data.warnings, *self.problems, *self.cautions]

    _residual_name = "surprise (standard deviations)"

    @property
    def _tracked(self) -> pd.Series:
        """What a retrospective compares. Status is far better known than biomass."""
        return self.status["B/Bmsy"]

    def _refit(self, data: StockData | None = None, **changes: Any) -> "StateSpaceFit":
        """A quick fit with the same settings but for `changes`. Defaults follow the new data."""
        space = self.state_space
        settings: dict[str, Any] = {
            "production": self.model.production,
            "initial_biomass": self.model.initial_biomass,
            "priors": space.given_priors,
            "rho": "free" if space.rho is None else space.rho,
            "draws": min(len(self.posterior.biomass[0]), REFIT_DRAWS),
            "seed": self.seed,
        }
        return fit_state_space(data or self.data, **settings | changes)

    def _next_indices(self, longer: StockData) -> pd.Series:
        """The forecast for the last year of `longer`, which is the first after the record."""
        return self.fitted.loc[longer.year[-1]]

    def _outlook(self, replicates: int | None) -> Outlook:
        """Each run takes one draw as the truth, with its noise and its run of good or bad years."""

        def each(values: Value) -> Value:
            return xr.DataArray(values, dims="replicate") if np.ndim(values) else values

        *_, last, coming = self.posterior.biomass
        last_shock = coming / self._stocks.left(last, self.model.catch[-1])
        drawn = self.posterior.parameters
        p = {name: each(values) for name, values in drawn.items() if np.ndim(values) < 2}
        stock = ShockedProduction(self.model.curve(p), each(coming), last_shock=each(last_shock))
        noise = Lognormal(p["process_sd"] ** 2, p["rho"])
        start = Outlook(self.stock, int(self.data.year[-1]) + 1, replicates)
        return start.of_draws(stock, len(coming), noise)

    def _summary(self) -> Summary:
        return summaries.of_state_space(self)


def fit_state_space(
    data: StockData | pd.DataFrame | str | Path,
    production: str = "schaefer",
    initial_biomass: str = "K",
    priors: Mapping[str, Any] | None = None,
    rho: float | str = "free",
    draws: int = 4000,
    seed: int = 1,
) -> StateSpaceFit:
    """Fit a Bayesian production model, with noise in the stock as well as in its indices.

    - `data`: the result of `read_stock`, or one file or DataFrame for it to read.
    - `production`: "schaefer", "fox" or "pella-tomlinson".
    - `initial_biomass`: "K", or "free" for a stock that was fished before the record. It sets the
      default prior of `start`, the first biomass over K.
    - `priors`: a dict for any of "r", "K" or "msy", "start", "process_sd", "index_sd", and for
      Pella–Tomlinson "1+p". Each is (low, high), the central 95% of a lognormal, or a SciPy
      distribution. The rest get defaults, which scale with the catch.
    - `rho`: the correlation of one year's noise with the next, or "free" to estimate it.
    - `draws`: how many to take from the posterior, from 200 to 100,000.
    - `seed`: of the sampler.

    Returns a `StateSpaceFit`, with medians, `intervals` and `draws`. `simulate` and `sweep` take it
    in place of a stock, and give each draw a run with its own noise. docs/state-space.md has the
    model.

    >>> fit = fl.fit_state_space(fl.example("hake"), priors={"K": (1000, 10000)}, rho=0)
    >>> round(fit.r, 1), round(fit.msy, -1), fit.problems
    (0.3, 270.0, [])
    """
    data = as_stock_data(data)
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
    """The model to be sampled, or an InputError. It is quick."""
    calm = Model(data, "standard", production, initial_biomass)
    require_whole("draws", draws, FEWEST_DRAWS, min(MOST_DRAWS, MOST_VALUES // len(data.year)))
    require_whole("seed", seed, at_least=0, at_most=2**63 - 1)
    chosen = choose_priors(priors, float(calm.catch.max()), production, initial_biomass)
    return StateSpace(calm, chosen, checked_rho(rho))
