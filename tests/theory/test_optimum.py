import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fishlib as fl


def herring(curve, tau=3):
    return fl.DelayedRecruitment(curve, 0.15, tau, 2500)


@given(st.floats(0.4, 2), st.floats(0, 0.1), st.integers(0, 4))
def test_logistic_closed_form_also_for_a_plain_function(r, delta, tau):
    X = 18500 * (r - (delta + 0.15) * (1 + delta) ** tau) / (2 * r)
    Y = (r - 0.15 - r * X / 18500) * X / 0.85
    for curve in (fl.Logistic(r, 18500), lambda x: r * x * (1 - x / 18500)):
        assert fl.bioeconomic_optimum(herring(curve, tau), delta)[:2] == pytest.approx((X, Y))


def test_no_discounting_gives_msy():
    stock = herring(fl.Power(29.6, 0.44))
    assert fl.bioeconomic_optimum(stock, 0)[:2] == pytest.approx(stock.msy[:2])


def test_a_stock_too_slow_to_keep():
    with pytest.raises(fl.InputError, match="no positive equilibrium"):
        fl.bioeconomic_optimum(herring(fl.Logistic(0.16, 18500)), 0.02)


def test_a_target_below_the_safe_minimum_is_explained():
    with pytest.raises(fl.InputError, match="at or below the safe minimum"):
        fl.LinearTAC.through(2500, 2083, 637)


@pytest.mark.parametrize(("r", "stable"), [(0.4, True), (1.40, True), (1.42, False)])
def test_roots_are_those_of_the_delay_polynomial(r, stable):
    X = np.roots([-r / 18500, r - 0.15 - 0.85 * 0.334, 0.85 * 835.5]).max()
    expected = np.roots([1, -0.85 * (1 - 0.334), 0, 0, -r * (1 - 2 * X / 18500)])
    roots = fl.characteristic_roots(
        herring(fl.Logistic(r, 18500)), fl.LinearTAC(2500, 0.334, -835.5), X
    )
    assert np.poly(roots) == pytest.approx(np.poly(expected), abs=1e-7)
    assert (abs(roots[0]) < 1) == stable


def test_the_shadow_price_is_what_one_more_fish_earns():
    stock = herring(fl.Logistic(0.4, 18500))
    best = fl.bioeconomic_optimum(stock, 0.02)
    state, value = (best.biomass + 0.01, *[best.biomass] * 3), 0
    for t in range(10):  # catch whatever keeps next year's stock at the optimum
        extra = (stock.predict(state, best.catch) - best.biomass) / 0.85
        state, _ = stock.take(state, best.catch + extra, 1.0)
        value += extra / 1.02**t
    assert value / 0.01 == pytest.approx(best.shadow_price, rel=1e-4)
