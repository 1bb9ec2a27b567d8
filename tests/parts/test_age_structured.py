"""Numbers at age: against the delay-difference stock, a plain loop, and real cod."""

from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import fishlib as fl
from fishlib.compendium import read_data

TABLES = read_data("raw/cod_at_age.csv")


def cod(name):
    ages = TABLES.loc[name]
    columns = [ages.weight, ages.maturity, ages.selectivity, ages.M]
    return fl.AgeStructured(*columns, 0.75, 1000, int(ages.age.min()), cap=0.9)


ICELAND = cod("Iceland")
FEW = {"measures": {"catch": fl.mean_catch}, "replicates": 30}


def yearly(values):
    return xr.DataArray(values, {"year": range(1, len(values) + 1)})


def by_hand(stock, shares, luck):
    """The biomass of each year from an unfished start, one fish at a time."""
    w, m, v, h = stock.weight, stock.maturity, stock.selectivity, stock.steepness
    survival = np.exp(-np.broadcast_to(stock.M, len(w)))

    def a_year_on(N, recruits):
        older = [recruits] + [s * n for s, n in zip(survival, N, strict=True)]
        older[-2] += older[-1]
        return older[:-1]

    N = [0] * len(w)
    for _ in range(400):
        N = a_year_on(N, 1)
    R0 = stock.K / np.dot(np.multiply(v, w), N)
    N, biomass = [R0 * n for n in N], []
    S0 = np.dot(np.multiply(m, w), N)
    spawners = [S0] * stock.recruit_age
    for share, A in zip(shares, luck, strict=True):
        biomass.append(np.dot(np.multiply(v, w), N))
        N = [n * (1 - each * share) for n, each in zip(N, v, strict=True)]
        spawners.append(np.dot(np.multiply(m, w), N))
        x = spawners[-stock.recruit_age] / S0
        N = a_year_on(N, A * R0 * 4 * h * x / (1 - h + (5 * h - 1) * x))
    return np.array(biomass)


shares = st.sampled_from([0, 1]) | st.floats(0.01, 1)
ages = st.tuples(st.floats(0.01, 20), shares, shares, st.floats(0.1, 1.5))
tables = st.lists(ages, min_size=1, max_size=6).map(lambda rows: list(zip(*rows, strict=True)))
tables = tables.filter(lambda table: any(table[1]) and any(table[2]))


@given(tables, st.floats(0.3, 0.99), st.floats(1e-3, 1e9), st.integers(1, 4), st.integers(0, 99))
def test_it_follows_a_plain_loop(table, steepness, K, recruit_age, seed):
    generator = np.random.default_rng(seed)
    shares, luck = generator.uniform(0, 0.8, 20), generator.lognormal(0, 0.8, 20)
    stock = fl.AgeStructured(*table, steepness, K, recruit_age, B0=K)
    rule = fl.ConstantEffort(yearly(shares))
    run = fl.simulate(stock, rule, fl.Replay(yearly(luck)), years=20, replicates=1).squeeze()
    expected = by_hand(stock, shares, luck)
    assert run.biomass.values == pytest.approx(expected, rel=1e-6)
    assert run.catch.values == pytest.approx(shares * expected, rel=1e-6)


@pytest.mark.filterwarnings("ignore:the yield of this AgeStructured")
@settings(max_examples=12)
@given(tables, st.floats(0.3, 0.99))
def test_it_starts_at_msy_and_no_steady_share_catches_more(table, steepness):
    stock = fl.AgeStructured(*table, steepness, K=1, cap=0.9)
    run = fl.simulate(stock, fl.ConstantEffort("msy"), years=10, replicates=1)
    assert run.catch.values == pytest.approx(stock.msy.catch, rel=1e-6)
    each_run = fl.ConstantEffort(xr.DataArray(np.linspace(0.02, 0.9, 45), dims="replicate"))
    steady = fl.simulate(stock, each_run, years=300, replicates=45).catch.isel(year=-1)
    assert steady.max() < stock.msy.catch * 1.005


STICK = fl.HockeyStick("msy", 300, 100)


def policies(msy):
    return {
        "catch": fl.ConstantCatch("msy"),
        "effort": fl.ConstantEffort(),
        "escapement": fl.ConstantEscapement(),
        "line": fl.LinearTAC.through(100, msy.biomass, msy.catch),
        "by effort": fl.ByEffort(STICK),
        "late": fl.Lagged(STICK, 2),
        "filtered": fl.Filtered(fl.ConstantEscapement(), 0.3),
        "averaged": fl.MovingAverage(STICK, 0.5),
        "limited": fl.ChangeLimit(STICK, 0.2),
        "rare": fl.Every(STICK, 3),
    }


def test_with_every_age_mature_and_catchable_it_is_the_delay_difference_stock():
    """The plus group is so old that its fish have stopped growing."""
    brody = fl.DelayDifference(0.4, 3, 0.6, 0.2, 0.75, 1000, B0=600, cap=0.9)
    weight, ones = 1 - 0.8 * 0.6 ** np.arange(40), [1] * 40
    aged = fl.AgeStructured(weight, ones, ones, 0.4, 0.75, 1000, 3, B0=600, cap=0.9)
    for point in ("msy", "f01", "unfished"):
        assert getattr(aged, point) == pytest.approx(getattr(brody, point), rel=1e-5)
    assert aged.under_effort(0.1) == pytest.approx(brody.under_effort(0.1))

    rules = policies(brody.msy) | {"bounded": fl.BoundedFilter(STICK)}
    del rules["catch"]  # it ends the stock, and so enlarges rounding
    noises = fl.Lognormal(0.3, 0.5), fl.Uniform(0.5, 1.5)
    runs = fl.simulate({"aged": aged, "brody": brody}, rules, *noises, replicates=5).catch
    assert runs.sel(stock="aged").values == pytest.approx(runs.sel(stock="brody").values, abs=0.01)

    for rule in (fl.ConstantEffort(), fl.ConstantCatch("msy")):
        roots = [fl.characteristic_roots(each, rule, brody.msy.biomass) for each in (aged, brody)]
        assert abs(roots[0][0]) == pytest.approx(abs(roots[1][0]), rel=1e-5)


def test_every_policy_keeps_a_calm_cod_at_msy_and_runs_in_a_rough_sea():
    stock, rules = replace(ICELAND, last_catch=ICELAND.msy.catch), policies(ICELAND.msy)
    calm = fl.simulate(stock, rules, years=20, replicates=1)
    assert calm.catch.values == pytest.approx(ICELAND.msy.catch, rel=1e-5)
    rough = fl.simulate(stock, rules, fl.Lognormal(1, 0.8), fl.Lognormal(0.3), replicates=30)
    assert np.isfinite(rough.to_array()).all()
    assert (rough.catch <= 0.9 * rough.biomass * (1 + 1e-12)).all()


@pytest.mark.parametrize(
    ("name", "share", "biomass", "catch"),
    [
        ("Celtic Sea", 0.2005, 366.7, 73.5),
        ("Grand Bank (3NO)", 0.1971, 426.2, 84.0),
        ("Iceland", 0.1883, 393.1, 74.0),
        ("Irish Sea", 0.4265, 507.0, 216.2),
        ("Northern (2J3KL)", 0.6519, 293.7, 191.5),
    ],
)
def test_real_cod_against_a_separate_implementation(name, share, biomass, catch):
    msy = cod(name).msy
    assert [1000 * msy.effort, *msy[:2]] == pytest.approx([1000 * share, biomass, catch], abs=0.06)


def test_the_largest_root_is_the_rate_at_which_an_error_fades():
    rule, steady = fl.ConstantEffort(0.1), ICELAND.under_effort(0.1).biomass
    biomass = fl.simulate(replace(ICELAND, B0=1.01 * steady), rule, years=60, replicates=1).biomass
    error = biomass.values.ravel() - steady
    root = fl.characteristic_roots(ICELAND, rule, steady)[0]
    assert root == pytest.approx(error[-1] / error[-2], rel=1e-3)


def test_a_best_yield_at_the_cap_is_said(recwarn):
    assert replace(ICELAND).msy.effort < 0.9
    assert not recwarn
    for stock in (cod("Eastern Baltic"), replace(ICELAND, cap=0.1)):
        with pytest.warns(UserWarning, match="still rising at the cap"):
            assert stock.msy.effort == pytest.approx(stock.cap)


@pytest.mark.parametrize("name", ["steepness", "K", "recruit_age", "B0", "cap"])
def test_a_swept_parameter_gives_what_each_value_gives_alone(name):
    both = {"steepness": [0.4, 1], "cap": [0.3, 1]}.get(name, [1, 50])
    options = {"policy": fl.ConstantEscapement(), "environment": fl.Lognormal(0.3), **FEW}
    together = fl.sweep(replace(ICELAND, **{name: both}), **options).catch
    alone = [fl.sweep(replace(ICELAND, **{name: value}), **options).catch for value in both]
    assert together.dims == (name,)
    assert together.values == pytest.approx(np.array(alone))


def test_each_run_may_have_its_own_steepness():
    stock = replace(ICELAND, steepness=xr.DataArray([0.5, 0.9], dims="replicate"))
    catch = fl.simulate(stock, fl.ConstantEffort(), years=3).catch.isel(year=-1)
    assert catch.values == pytest.approx(
        [replace(stock, steepness=h).msy.catch for h in (0.5, 0.9)]
    )


def test_the_young_outlive_a_fleet_that_takes_all_that_it_can():
    stock = fl.AgeStructured([1, 2, 4], [0, 0, 1], [0, 0, 1], 0.2, 0.75, K=100, B0=100)
    run = fl.simulate(stock, fl.ConstantEffort(1), years=5, replicates=1)
    assert (run.catch.squeeze() > 0).values.tolist() == [True, True, True, False, False]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            {"maturity": [0, 1]},
            "maturity must have a value for each of the 3 ages of weight, got 2",
        ),
        ({"selectivity": 1}, "selectivity must have a value for each"),
        ({"M": [0.2, 0.3]}, "M must have a value for each"),
        ({"weight": 2}, "weight must be a list"),
        ({"weight": [1] * 201}, "up to 200"),
        ({"weight": [1, -2, 4]}, "weight must be at least 0"),
        ({"weight": [1, np.nan, 4]}, "weight must be finite"),
        ({"maturity": [0, 50, 100]}, "maturity must be at least 0 and at most 1, got 50"),
        ({"selectivity": [0, 1.2, 1]}, "selectivity must be at least 0 and at most 1"),
        ({"maturity": [0, 0, 0]}, "maturity must be above 0 at some age"),
        ({"selectivity": [0, 0, 0]}, "selectivity must be above 0 at some age"),
        ({"M": 0}, "M must be above 0"),
        ({"steepness": 0.2}, "steepness"),
        ({"recruit_age": 0}, "recruit_age must be at least 1"),
    ],
)
def test_an_impossible_table_is_refused_by_name(change, words):
    table = {"weight": [1, 2, 4], "maturity": [0, 0.5, 1], "selectivity": [0.2, 1, 1], "M": 0.3}
    with pytest.raises(fl.InputError, match=words):
        fl.AgeStructured(**{"steepness": 0.75, "K": 1} | table | change)


def test_what_it_cannot_do_gets_one_line():
    with pytest.raises(fl.InputError, match=r"cannot replace itself .* must be below 0\.\d"):
        replace(ICELAND, steepness=0.3).under_effort(0.8)
    with pytest.raises(fl.InputError, match="ages"):
        fl.optimal_policy(ICELAND, fl.Lognormal(0.1), np.linspace(0, 1000, 21), discount=0.05)


def test_a_subclass_with_another_curve_must_give_its_steady_recruits_too():
    class Halved(fl.AgeStructured):
        def recruits(self, spawners):
            return super().recruits(spawners) / 2

    with pytest.raises(fl.InputError, match="has no reference points"):
        _ = Halved([1, 2], [0, 1], [1, 1], 0.2, 0.75, 1).msy
