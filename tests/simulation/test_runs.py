import json

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import fishlib as fl

STOCK, FMSY, NOISE = fl.ContinuousSchaefer(0.25), fl.ConstantEffort(), fl.Lognormal(0.25, 0.5)
MEAN = {"mean_catch": fl.mean_catch}


def test_lists_and_dicts_become_dimensions():
    runs = fl.simulate(
        stock=fl.ContinuousSchaefer(R=[0.25, 1.0], P0=[0.5, 0.25], after_bad_year=True),
        policy={"Fmsy": FMSY, "escapement": fl.ConstantEscapement()},
        environment=fl.Lognormal(sigma2=[0.09, 0.25, 0.64], rho=[0, 0.5]),
        observation=fl.Lognormal(0.1, rho=[0.1, 0.2]),
        years=3,
        replicates=4,
    )
    dims = ("policy", "R", "P0", "sigma2", "rho", "observation_rho", "year", "replicate")
    assert runs.catch.dims == dims
    assert runs.catch.attrs["units"] == "Pmax"
    assert json.loads(runs.attrs["parameters"])["stock"]["R"] == [0.25, 1.0]


def test_data_arrays_vary_together():
    R = fl.axis("R", [0.25, 1.0])
    runs = fl.simulate(fl.ContinuousSchaefer(R), fl.ConstantEffort(2 * R), replicates=1)
    assert runs.catch.dims == ("R", "year", "replicate")
    assert np.allclose(runs.catch / R, 1)


def test_a_parameter_may_differ_between_replicates():
    R = xr.DataArray(np.linspace(0.1, 1, 9000), dims="replicate")
    runs = fl.simulate(fl.ContinuousSchaefer(R), FMSY, years=1, replicates=9000)
    assert np.allclose(runs.catch, R)


def test_nearly_equal_coordinates_are_refused():
    with pytest.raises(fl.InputError, match="R is given two different lists"):
        fl.simulate(fl.ContinuousSchaefer([0.3]), fl.ConstantEffort(fl.axis("R", [0.1 + 0.2])))


@given(st.integers(0, 2**63 - 1), st.integers(1, 600), st.integers(1, 6))
def test_a_run_depends_on_the_seed_alone(seed, replicates, years):
    alone = fl.simulate(STOCK, FMSY, NOISE, years=years, replicates=replicates, seed=seed)
    wider = fl.ContinuousSchaefer([1, 0.25]), {"a": fl.ConstantEffort(0), "b": FMSY}, NOISE
    among = fl.simulate(*wider, fl.Uniform(0, 2), years=7, replicates=700, seed=seed)
    assert (among.catch.sel(R=0.25, policy="b")[:years, :replicates] == alone.catch).all()


def test_growth_and_observation_are_independent():
    runs = fl.simulate(STOCK, FMSY, NOISE, NOISE, years=1, replicates=20000).squeeze()
    assert abs(xr.corr(runs.growth_factor, runs.observed)) < 4 / np.sqrt(20000)


def test_sweep_agrees_with_whole_paths():
    policies = {"a": FMSY, "b": fl.ConstantEffort(0.3)}
    world = fl.ContinuousSchaefer(np.linspace(0.2, 1, 15)), policies, NOISE
    size = {"years": 4, "replicates": 9000}
    measures = MEAN | {"yearly": fl.yearly_catch.given(since=3)}
    summary = fl.sweep(*world, measures=measures, baseline="a", **size)
    runs = fl.simulate(*world, **size)
    each = runs.catch.mean("year")
    gain = each - each.sel(policy="a", drop=True)
    xr.testing.assert_allclose(summary.mean_catch, each.mean("replicate"))
    xr.testing.assert_allclose(summary.mean_catch_se, fl.mean_catch(runs).mean_catch_se)
    xr.testing.assert_allclose(
        summary.mean_catch_gain_se, gain.std("replicate", ddof=1) / 9000**0.5
    )
    xr.testing.assert_allclose(summary.yearly, runs.catch.sel(year=[3, 4]).mean("replicate"))


@pytest.mark.parametrize("noise", [fl.Lognormal(0, 0.5), fl.Lognormal(4, [-0.9, 0, 0.99])])
def test_edge_cases_are_finite(noise):
    stock = fl.ContinuousSchaefer([0.25, 1], [1e-9, 0.25, 2], after_bad_year=True)
    runs = fl.simulate(stock, {"a": FMSY, "b": fl.ConstantEffort(50)}, noise, years=200)
    assert np.isfinite(runs.to_array()).all()
    assert runs.biomass.min() == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"replicates": 10**9}, r"800\.0 GB of memory"),
        ({"years": 10**9}, "years is too large"),
        ({"replicates": 0}, "replicates must be at least 1"),
        ({"years": 2.5}, "years must be a whole number"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"environment": 0.3}, "environment must be a noise"),
        ({"environment": fl.Lognormal([0.1, 0.1])}, "must not repeat"),
        ({"environment": fl.Replay(xr.DataArray([1, 1], dims="year"))}, "2 values along year"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(fl.InputError, match=message):
        fl.simulate(STOCK, FMSY, **options)


@pytest.mark.parametrize(
    ("amount", "fault"),
    [(np.nan, "NaN"), (-1, "a negative quota"), (None, "None"), (fl.Effort(-1), "negative effort")],
)
def test_a_faulty_policy_is_named(amount, fault):
    with pytest.raises(fl.InputError, match=f"policy 'mine' returned .*{fault}.* in year 1"):
        fl.simulate(STOCK, {"fine": FMSY, "mine": lambda now: amount})


def test_worlds_that_share_a_block_get_the_numbers_that_they_would_alone():
    stock, rule = fl.ContinuousSchaefer(1.0), fl.Filtered(fl.HockeyStick())
    surveys = {"exact": None, "poor": fl.Uniform(0, 2), "fair": fl.Uniform(0.5, 1.5)}
    together = fl.simulate(stock, rule, fl.Lognormal([0.1, 0.6]), surveys, replicates=30)
    for name, survey in surveys.items():
        alone = fl.simulate(stock, rule, fl.Lognormal(0.6), survey, replicates=30)
        assert together.catch.sel(sigma2=0.6, observation=name).values == pytest.approx(
            alone.catch.values, rel=1e-12
        )


def test_a_users_policy_may_hold_a_value_for_each_run():
    efforts = np.linspace(0, 1, 30)
    runs = fl.simulate(
        fl.ContinuousSchaefer(1.0),
        fl.Filtered(lambda now: fl.Effort(efforts)),
        fl.Lognormal([0.1, 0.6]),
        replicates=30,
    )
    assert (runs.catch.isel(year=0).diff("replicate") != 0).all()
