"""The delay-difference stock, against a model that keeps the numbers at every age."""

from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import fishlib as fl

LIVES = {
    "sardine": (0.6, 1, 0.6, 0.3, 0.6),
    "cod": (0.2, 3, 0.85, 0.1, 0.75),
    "rockfish": (0.06, 8, 0.93, 0.25, 0.6),
}
COD = fl.DelayDifference(*LIVES["cod"], K=1000)
lives = st.tuples(
    st.floats(0.05, 1.5),
    st.integers(1, 9),
    st.floats(0, 0.95),
    st.floats(0.02, 1),
    st.floats(0.3, 1),
)


def with_every_age(life, K, shares, luck):
    """The biomass of each year, from an unfished start."""
    M, k, g, w, h = life
    age = np.arange(800)
    weight = 1 - (1 - w) * g**age
    unfished_recruits = K / (np.exp(-M * age) @ weight)
    numbers, spawners, biomass = unfished_recruits * np.exp(-M * age), [K] * k, []
    for share, A in zip(shares, luck, strict=True):
        biomass.append(numbers @ weight)
        spawners.append((1 - share) * biomass[-1])
        x = spawners[-k] / K
        recruits = A * unfished_recruits * 4 * h * x / (1 - h + (5 * h - 1) * x)
        numbers = np.append(recruits, np.exp(-M) * (1 - share) * numbers[:-1])
    return np.array(biomass)


def yearly(values):
    return xr.DataArray(values, {"year": range(1, len(values) + 1)})


@settings(max_examples=40, derandomize=True, deadline=None)
@given(lives, st.floats(1e-3, 1e9), st.integers(0, 99))
def test_it_follows_a_model_with_every_age(life, K, seed):
    generator = np.random.default_rng(seed)
    shares, luck = generator.uniform(0, 0.8, 40), generator.lognormal(0, 0.8, 40)
    stock, rule = fl.DelayDifference(*life, K, B0=K), fl.ConstantEffort(yearly(shares))
    run = fl.simulate(stock, rule, fl.Replay(yearly(luck)), years=40, replicates=1)
    expected = with_every_age(life, K, shares, luck)
    assert run.biomass.squeeze().values == pytest.approx(expected, rel=1e-6)
    assert run.catch.squeeze().values == pytest.approx(shares * expected, rel=1e-6)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(lives.filter(lambda life: life[4] < 0.9))
def test_it_starts_at_msy_and_no_steady_share_catches_more(life):
    stock = fl.DelayDifference(*life, K=1)
    run = fl.simulate(stock, fl.ConstantEffort("msy"), years=30, replicates=1)
    assert run.catch.values == pytest.approx(stock.msy.catch, rel=1e-6)
    for factor in (0.95, 1, 1.05):
        share = factor * stock.msy.effort
        steady = share * with_every_age(life, 1, [share] * 3000, [1] * 3000)[-1]
        assert (steady == pytest.approx(stock.msy.catch, rel=1e-5)) == (factor == 1)
        assert steady < stock.msy.catch * (1 + 1e-5)


@pytest.mark.parametrize(
    ("name", "msy", "roots"),
    [
        ("sardine", (0.29919, 0.4463, 0.13351), (1.4409, 0.8001, 0.7763, 0.6793)),
        ("cod", (0.15456, 0.3457, 0.05344), (1.1254, 0.9373, 0.8713, 0.8407)),
        ("rockfish", (0.04836, 0.3431, 0.01659), (1.0298, 0.9829, 0.9685, 0.9586)),
    ],
)
def test_reference_points_and_roots_against_a_separate_implementation(name, msy, roots):
    stock = fl.DelayDifference(*LIVES[name], K=1)
    assert (stock.msy.effort, stock.msy.biomass, stock.msy.catch) == pytest.approx(msy, abs=6e-5)
    steady = stock.equilibrium(np.linspace(0.01, 1, 5000))

    def root(share, by_catch):
        biomass = share * stock.msy.biomass
        catch = np.interp(biomass, steady.biomass, steady.catch)
        rule = fl.ConstantCatch(catch) if by_catch else fl.ConstantEffort(catch / biomass)
        return abs(fl.characteristic_roots(stock, rule, biomass)[0])

    found = root(0.5, True), root(1.5, True), root(0.5, False), root(1, False)
    assert found == pytest.approx(roots, abs=1e-4)
    assert root(1, True) == pytest.approx(1, abs=1e-4)


MEASURES = {"mean_catch": fl.mean_catch, "variation": fl.catch_variation, "closed": fl.closed_years}
MEASURES |= {"value": fl.present_value.given(discount=0.05), "risk": fl.risk_ever.given(limit=100)}
FEW = {"measures": MEASURES, "replicates": 30}
STICK = fl.HockeyStick("msy", 300, 100)
AT_MSY = {
    "catch": fl.ConstantCatch("msy"),
    "effort": fl.ConstantEffort(),
    "escapement": fl.ConstantEscapement(),
    "line": fl.LinearTAC.through(100, COD.msy.biomass, COD.msy.catch),
    "stick": STICK,
    "by effort": fl.ByEffort(STICK),
    "late": fl.Lagged(STICK, 2),
    "filtered": fl.Filtered(fl.ConstantEscapement(), 0.3),
    "averaged": fl.MovingAverage(STICK, 0.5),
    "limited": fl.ChangeLimit(STICK, 0.2),
    "rare": fl.Every(STICK, 3),
}


@pytest.mark.parametrize("name", AT_MSY)
def test_every_policy_keeps_a_calm_stock_at_msy_and_runs_in_a_rough_sea(name):
    stock = replace(COD, last_catch=COD.msy.catch)
    calm = fl.simulate(stock, AT_MSY[name], years=20, replicates=1)
    assert calm.catch.values == pytest.approx(COD.msy.catch, rel=1e-5)
    rough = fl.sweep(stock, AT_MSY[name], fl.Lognormal(1, 0.8), fl.Lognormal(0.3), **FEW)
    assert all(np.isfinite(measure).all() for measure in rough.values())


@pytest.mark.parametrize(
    "values",
    [
        {"M": [0.1, 0.3]},
        {"recruit_age": [1, 5]},
        {"brody": [0, 0.9]},
        {"recruit_weight": [0.2, 1]},
        {"steepness": [0.4, 1]},
        {"K": [1, 50]},
        {"B0": [0, 2000]},
    ],
)
def test_a_swept_parameter_gives_what_each_value_gives_alone(values):
    ((name, both),) = values.items()
    options = {"policy": fl.ConstantEscapement(), "environment": fl.Lognormal(0.3), **FEW}
    together = fl.sweep(replace(COD, **values), **options).mean_catch
    alone = [fl.sweep(replace(COD, **{name: value}), **options).mean_catch for value in both]
    assert together.sel({name: both}).values == pytest.approx(np.array(alone))


def test_a_stock_that_is_fished_out_comes_back_from_the_young_on_their_way():
    run = fl.simulate(COD, fl.ConstantEffort(yearly([1.0] + [0] * 9)), years=10, replicates=1)
    recruits = 0.1 * COD.recruits(COD.msy.escapement)
    assert run.biomass.values.ravel()[1] == pytest.approx(recruits)
    assert (run.biomass > 0).all()


@pytest.mark.parametrize(
    "values",
    [
        {"M": 0},
        {"recruit_age": 0},
        {"recruit_age": 2.5},
        {"brody": 1},
        {"steepness": 0.2},
        {"K": 0},
    ],
)
def test_an_impossible_life_is_refused_by_name(values):
    with pytest.raises(fl.InputError, match=next(iter(values))):
        replace(COD, **values)


def test_a_grid_of_biomass_is_refused_in_one_line():
    levels, sea = np.linspace(0, 1000, 21), fl.Lognormal(0.1)
    for stock in (COD, replace(COD, recruit_age=1)):
        with pytest.raises(fl.InputError, match=r"^a grid of biomass cannot hold .* ages.*$"):
            fl.optimal_policy(stock, sea, levels, discount=0.05)
        with pytest.raises(fl.InputError, match="ages"):
            fl.stationary_distribution(stock, STICK, sea, levels)


@given(effort=st.floats(0, 2), cap=st.floats(0.1, 1))
def test_the_expected_catch_is_what_that_effort_takes_even_past_the_cap(effort, cap):
    stock = replace(COD, cap=cap, B0=400)
    taken = fl.simulate(stock, fl.ConstantEffort(effort), years=1, replicates=1).catch.item()
    assert stock.expected_catch(400, effort) == pytest.approx(taken)
    assert taken == pytest.approx(400 * min(effort, cap))
