"""What the future may hold under a catch or a policy. Each run takes one draw as the truth."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from fishlib.assessment.advice.policies import after_interim, quota_rules, shared_rules
from fishlib.assessment.advice.rules import Rule
from fishlib.assessment.advice.safeguards import Advice
from fishlib.assessment.classic.bootstrap import Bootstrap
from fishlib.assessment.state_space.fit import StateSpaceFit
from fishlib.assessment.status import DEPLETED
from fishlib.checks import Array
from fishlib.parts.noise import Lognormal
from fishlib.parts.policies import ConstantCatch, ConstantEffort
from fishlib.parts.roots import SMALLEST
from fishlib.simulation import measures
from fishlib.simulation.labels import described
from fishlib.simulation.runs import simulate

HORIZONS = (1, 5, 10)
LEVELS = {"Bmsy": 1.0, f"{DEPLETED} Bmsy": DEPLETED}
MOST_RUNS = 2000  # of each policy


def catches_to_try(fit: StateSpaceFit, rule: Rule, advice: Advice) -> pd.Series:
    """From the least up. A catch at a fishing rate is its median in the year of the advice."""
    last, rate = float(fit.model.catch[-1]), fit.model.catch[-1] / fit.posterior.biomass[-2]
    catches = {"no catch": 0.0, "advised catch": advice.catch, "current catch": last}
    if advice.safeguard:
        catches["ICES's rule alone"] = advice.rule_catch
    if last:
        catches |= {f"{share:.0%} of current": share * last for share in (0.25, 0.5, 0.75, 1.25)}
        catches["at current F"] = float(np.median(rate * rule.biomass(fit)))
    catches["at Fmsy"] = float(np.median(rule.catch_at_fmsy(fit)))
    catches |= {"half of MSY": fit.msy / 2, "MSY": fit.msy}
    return pd.Series(catches, name="catch").sort_values(kind="stable").rename_axis("option")


def status_under(catches: pd.Series, fit: StateSpaceFit, rule: Rule) -> Array:
    """B/Bmsy over (catch, years of it so far, draw), if each catch is taken every year."""
    policies = {name: after_interim(ConstantCatch(c), fit, rule) for name, c in catches.items()}
    count, years = min(len(fit.samples), 10 * MOST_RUNS), max(HORIZONS) + rule.years_ahead
    runs = simulate(fit, policies, years=years, replicates=count, seed=fit.seed)
    biomass = runs.biomass.values[:, rule.years_ahead - 1 :]
    return np.asarray(biomass / fit.samples.Bmsy.to_numpy()[:count])


def risks(catches: pd.Series, status: Array) -> pd.DataFrame:
    """For each catch, the chance of being below each level after each horizon."""
    table = catches.to_frame()
    for words, level in LEVELS.items():
        for years in HORIZONS:
            table[f"below {words} after {years}"] = (status[:, years] < level).mean(axis=-1)
    return table


def outlook(catches: pd.Series, status: Array, fit: StateSpaceFit) -> pd.DataFrame:
    """For each catch, the medians of F/Fmsy in its first year and of B/Bmsy after it."""
    at_fmsy = status[0, 0] * fit.samples.msy.to_numpy()[: status.shape[-1]]  # Fmsy B = MSY B/Bmsy
    table = catches.to_frame()
    table["F/Fmsy"] = np.median(catches.to_numpy()[:, None] / np.maximum(at_fmsy, SMALLEST), axis=1)
    table["B/Bmsy after 1"] = np.median(status[:, 1], axis=1)
    return table


def policy_runs(fit: StateSpaceFit, rule: Rule, years: int) -> xr.Dataset:
    """Each policy from the year of the advice on. Biomass is over each run's own Bmsy."""
    count, waited = min(len(fit.samples), MOST_RUNS), rule.years_ahead - 1
    policies = quota_rules(fit, rule)
    runs = simulate(
        fit, policies, None, "fitted", years=years + waited, replicates=count, seed=fit.seed
    )
    return _over_bmsy(runs.isel(year=slice(waited, None)), fit.samples.Bmsy[:count])


def _over_bmsy(runs: xr.Dataset, bmsy: Any) -> xr.Dataset:
    own = xr.DataArray(np.asarray(bmsy), dims="replicate")
    for name in ("biomass", "final_biomass"):
        runs[name] = (runs[name] / own).assign_attrs(long_name="B / Bmsy", units="1")
    return runs


def performance(runs: xr.Dataset, low: float, collapsed: float) -> xr.Dataset:
    """The usual measures. The two limits are shares of Bmsy."""
    found = [
        measures.mean_catch(runs),
        measures.catch_variation(runs),
        measures.closed_years(runs),
        measures.risk_ever(runs, limit=low),
        measures.risk_worst_year(runs, limit=low),
        measures.collapse(runs, limit=collapsed),
    ]
    return xr.merge(found, join="exact", compat="equals")


def in_sissenwines_worlds(boot: Bootstrap, years: int, seed: int) -> xr.Dataset:
    """The policies on the refits of a fit without noise, in his nine environments."""
    fit, unit = boot.fit, boot.fit.data.unit_label
    shared = shared_rules(fit.stock, float(fit.model.catch[-1]))
    rules = {  # in the order that own_stock.nc has always had
        "last_catch": shared.pop("last_catch"),
        "msy_catch": shared.pop("msy_catch"),
        "fmsy": ConstantEffort(fit.stock.msy.effort),
        "f0.1": ConstantEffort(fit.stock.f01.effort),
        **shared,
    }
    survey = Lognormal(np.log(fit.data.indices / fit.fitted).pow(2).mean().median())
    worlds = Lognormal([0.09, 0.25, 0.64], [0, 0.5, 0.8])
    runs = simulate(boot, rules, worlds, survey, years=years, seed=seed)
    first = simulate(fit.stock, rules, years=1, replicates=1).catch.squeeze(drop=True)
    found = performance(_over_bmsy(runs, boot.samples.Bmsy), low=0.5, collapsed=0.1)
    return found.assign(next_catch=described(first, "next year's catch", unit))
