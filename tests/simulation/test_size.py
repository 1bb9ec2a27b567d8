"""The limits in docs/limits.md, and what a result says of itself."""

import json

import numpy as np
import pytest
import xarray as xr

import fishlib as fl
from fishlib.simulation.size import Size

STOCK, RULE = fl.ContinuousSchaefer(0.25), fl.ConstantEffort()


@pytest.mark.parametrize(
    ("check", "largest", "larger", "words"),
    [
        (Size.require_for_simulate, (1, 1, 125_000_000), (1, 1, 125_000_001), "4.0 GB.* 4 GB"),
        (Size.require_for_simulate, (5, 25, 10**6), (7, 30, 10**6), "7 cells.* 6.7 GB"),
        (Size.require_for_sweep, (1, 1, 2 * 10**11), (1, 1, 2 * 10**11 + 1), "1,600 GB"),
        (Size.require_for_sweep, (1, 20_000, 1), (1, 20_001, 1), "0.3 GB.*20,000 years"),
        (Size.require_for_sweep, (200_000, 1, 1), (200_001, 1, 1), "200,000 cells"),
    ],
)
def test_limits(check, largest, larger, words):
    check(Size(*largest))
    with pytest.raises(fl.InputError, match=words):
        check(Size(*larger))


def test_the_defaults_are_those_of_the_help():
    runs = fl.simulate(STOCK, RULE)
    means = fl.sweep(STOCK, RULE, measures={"value": fl.present_value})
    found = [[each.attrs[key] for key in ("years", "replicates", "seed")] for each in (runs, means)]
    assert found == [[25, 100, 1], [25, 1000, 1]]
    assert means.value == pytest.approx(0.25 * (1 - 1.05**-25) / (1 - 1 / 1.05))


def test_names_units_and_parameters():
    stock = fl.SurplusProduction(fl.Logistic(0.5, [90, 100]), 50, unit="t")
    noises = fl.Lognormal(0.1, [0, 0.5]), fl.Uniform(0, 2, rho=np.array([0.1, 0.2]))
    runs = fl.simulate(stock, RULE, *noises, years=1)
    assert [runs[name].units for name in ("catch", "growth_factor", "K")] == ["t", "1", "t"]
    assert runs.rho.long_name == "year-to-year correlation"
    assert runs.observation_rho.long_name == "year-to-year correlation, in observation"
    assert json.loads(runs.parameters)["observation"]["rho"] == [0.1, 0.2]
    risk = fl.risk_ever(runs, limit=30)
    assert risk.risk_ever_se.long_name.startswith("standard error of probability")
    assert risk.risk_ever.long_name.endswith("at least once, limit 30")


def test_gains_are_named_and_the_worst_year_has_none():
    measures = {"catch": fl.mean_catch, "worst": fl.risk_worst_year.given(limit=0.4)}
    rules = {"a": fl.ConstantEffort(0), "b": RULE}
    found = fl.sweep(STOCK, rules, measures=measures, baseline="b", replicates=2)
    assert found.catch_gain.values == pytest.approx([-0.25, 0])
    assert found.catch_gain.long_name == "mean yearly catch, less that of b"
    assert found.catch.long_name == "mean yearly catch"
    assert "worst_gain" not in found


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"replicates": 1}, "at least 2"),
        ({"years": 0}, "years must be at least 1"),
        ({"first_year": -1}, "first_year must be at least 0"),
        ({"seed": 2**63}, "seed must be at most"),
        ({"measures": {}}, "measures must be a dict"),
        ({"measures": [fl.mean_catch]}, "measures must be a dict"),
        ({"measures": {"m": fl.mean_catch.given(since=26)}}, "last year, 25, got 26"),
        ({"measures": {"m": lambda paths: 1}}, "a number for each run"),
        ({"measures": {"m": lambda paths: np.nan * paths.catch}}, "NaN or infinite"),
        ({"measures": {"m": fl.present_value.given(discount=-0.1)}}, "discount must be at least"),
        ({"measures": {"m": fl.collapse.given(limit=-0.1)}}, "limit must be at least 0"),
        ({"measures": {"m": fl.risk_mean.given(limit=-0.1)}}, "limit must be at least 0"),
        ({"environment": {}}, "empty dict"),
        ({"environment": fl.Replay(xr.DataArray([1] * 26, dims="year"))}, "26 values along year"),
    ],
)
def test_bad_sweeps(options, words):
    with pytest.raises(fl.InputError, match=words):
        fl.sweep(STOCK, RULE, **{"measures": {"m": fl.mean_catch}, **options})


def test_the_least_that_is_allowed():
    measures = {"a": fl.present_value.given(since=0, discount=0), "b": fl.collapse.given(limit=0)}
    found = fl.sweep(STOCK, RULE, measures=measures, years=1, first_year=0, replicates=2, seed=0)
    assert (found.a.item(), found.b.item()) == pytest.approx((0.25, 0))
