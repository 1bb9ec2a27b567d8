import warnings
from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import fishlib as fl

R, P, A = st.floats(0.05, 1.5), st.floats(1e-4, 1.5), st.floats(0, 6)


@given(R, P, A, st.floats(0, 5))
@example(1.0, 0.5, 0.5, 2.0)  # α = 0
@example(1.0, 0.5, 0.0, 2.0)  # β = 0
@example(1.0, 0.5, 0.0, 0.0)
@example(1.0, 0.01, 3000.0, 2.0)  # e^α overflows
def test_a_year_solves_the_differential_equation(R, P, A, F):
    def rates(_, y):
        return [4 * R * A * y[0] * (1 - y[0]) - F * y[0], F * y[0]]

    expected = solve_ivp(rates, (0, 1), [P, 0], "LSODA", rtol=1e-11, atol=1e-14).y[:, -1]
    (after,), catch = fl.ContinuousSchaefer(R).fish((P,), F, A)
    assert [after, catch] == pytest.approx(expected, rel=1e-6, abs=1e-11)


def test_trapezoid_error_is_second_order():
    exact = fl.ContinuousSchaefer(1).expected_catch(0.1, 2)
    coarse, fine = (fl.ContinuousSchaefer(1, substeps=n).expected_catch(0.1, 2) for n in (8, 16))
    assert (coarse - exact) / (fine - exact) == pytest.approx(4, rel=0.01)


@given(R, P, A, st.floats(0, 2))
def test_a_quota_is_fished_at_the_least_effort_that_takes_it(R, P, A, quota):
    stock = fl.ContinuousSchaefer(R)
    efforts = np.linspace(0, stock.most_effort, 20001)
    (left,), catches = stock.fish((P,), efforts, A)
    (after,), catch = stock.take((P,), quota, A)
    reachable = catches.max() >= quota
    assert catch == pytest.approx(quota if reachable else catches[-1], rel=1e-8, abs=1e-100)
    assert after == pytest.approx(left[np.argmax(catches >= quota) if reachable else -1], rel=1e-3)


def test_a_quota_is_taken_when_a_coarse_trapezoid_bends_the_catch():
    stock = fl.ContinuousSchaefer(5, substeps=1)
    P, A = np.meshgrid(np.geomspace(1e-8, 1, 30), np.linspace(0.05, 1, 20))
    _, quota = stock.fish((P,), 20.0, A)
    assert (stock.effort_taking(P, quota, A) < 20.001).all()
    assert stock.take((P,), quota, A)[1] == pytest.approx(quota, 1e-8, 0)


def test_a_tiny_quota_needs_a_tiny_effort():
    assert fl.ContinuousSchaefer(1).effort_taking(1.0, 1e-25) == pytest.approx(1e-25, 1e-8, 0)


@given(R, st.floats(0.3, 0.9))
def test_surplus_leaves_the_escapement(R, P):
    stock = fl.ContinuousSchaefer(R)
    (after,), _ = stock.fish((P,), stock.effort_leaving(P, 0.3), 1)
    assert after == pytest.approx(0.3)


def test_reference_points():
    stock = fl.ContinuousSchaefer(0.25)
    assert (stock.msy.effort, stock.msy.catch) == (0.5, 0.25)
    assert (stock.f01.effort, stock.f01.biomass) == pytest.approx((0.45, 0.55))


@pytest.mark.parametrize("P0", [0.1, 0.25, 0.49])
def test_a_low_start_is_steady_in_the_environment_that_it_implies(P0):
    stock = fl.ContinuousSchaefer(0.25, P0, after_bad_year=True)
    assert stock.fish((P0,), 0.5, stock.environment_before())[0][0] == pytest.approx(P0)
    runs = fl.simulate(stock, fl.ConstantEffort(), fl.Lognormal(0, 0.8), years=1, replicates=1)
    assert runs.growth_factor.item() == pytest.approx(stock.environment_before() ** 0.8)
    assert fl.ContinuousSchaefer(0.25, 1 - P0).environment_before() is None
    assert fl.ContinuousSchaefer(0.25, 0.5).environment_before() is None


def test_a_quota_beyond_reach_is_fished_at_4r_plus_1():
    assert fl.ContinuousSchaefer(0.3).effort_taking(0.5, 9.0) == pytest.approx(2.2)


def low_start(noise, P0=0.1, **start):
    stock = fl.ContinuousSchaefer(0.25, P0, **start)
    return fl.simulate(stock, fl.ConstantEffort(), noise, replicates=20_000)


def test_a_low_start_follows_a_bad_year_only_if_that_is_asked_for_or_left_open():
    sea = fl.Lognormal(0.25, 0.8)
    chosen, declined = (low_start(sea, after_bad_year=choice) for choice in (True, False))
    with pytest.warns(UserWarning, match="after_bad_year=False") as warned:
        assert low_start(sea).catch.equals(chosen.catch)
    assert [each.filename for each in warned] == [__file__]
    assert declined.growth_factor.equals(low_start(sea, P0=0.5).growth_factor)
    # A separate implementation has these.
    first_years = chosen.growth_factor.sel(year=[1, 5]).mean("replicate")
    assert first_years.values == pytest.approx([0.64, 0.84], abs=0.01)
    assert [chosen.catch.mean(), declined.catch.mean()] == pytest.approx([0.162, 0.187], abs=0.002)


@dataclass(frozen=True)
class Recalling(fl.Noise):
    def sample(self, normals, before=None):
        return np.full_like(normals[1:], 1 if before is None else before)


NOISES = [
    None,
    fl.Lognormal(0.3),
    fl.Lognormal(0.3, [0, -0.5]),
    fl.Uniform(0, 2, rho=0.8),
    Recalling(),
]


@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize("P0", [0.2, 0.5, [0.6, 0.3]])
def test_the_warning_comes_just_when_the_choice_matters(noise, P0):
    def catch(**start):
        stock, measures = fl.ContinuousSchaefer(0.25, P0, **start), {"catch": fl.mean_catch}
        return fl.sweep(stock, fl.ConstantEffort(), noise, measures=measures, replicates=4).catch

    with warnings.catch_warnings(record=True, action="always") as warned:
        matters = not catch().equals(catch(after_bad_year=False))
        catch(after_bad_year=True)
    assert len(warned) == matters


@pytest.mark.parametrize("choice", ["no", 0, [True, False]])
def test_the_choice_is_true_or_false(choice):
    with pytest.raises(fl.InputError, match="after_bad_year must be True or False"):
        fl.ContinuousSchaefer(0.25, 0.1, after_bad_year=choice)
