import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fishlib as fl
from fishlib.parts.curves import slope, where_slope_is

CURVES = [fl.Logistic(0.4, 100), fl.Gompertz(0.2, 100), fl.Power(3, 0.4)]


@pytest.mark.parametrize("curve", CURVES, ids=repr)
@given(x=st.floats(0.1, 150))
def test_slope_is_the_derivative(curve, x):
    assert curve.slope(x) == pytest.approx(slope(lambda y: curve(y), x), abs=1e-7)


@pytest.mark.parametrize("curve", CURVES, ids=repr)
def test_nothing_grows_from_nothing(curve):
    assert curve(np.zeros(1)) == 0


@given(K=st.floats(1e-6, 1e12))
def test_peaks_at_any_scale(K):
    assert where_slope_is(fl.Logistic(0.3, K), 0) == pytest.approx(K / 2, rel=1e-12)
    assert where_slope_is(fl.Gompertz(0.3, K), 0) == pytest.approx(K / np.e, rel=1e-12)


@pytest.mark.parametrize(
    ("curve", "value"),
    [
        (fl.Logistic(0.4, 12), 0.9),
        (fl.Gompertz(0.4, 12), 1.2 * np.log(4)),
        (fl.PellaTomlinson(0.4, 12, 2), 0.6 * 15 / 16),
        (fl.BevertonHolt(0.7), 3 / 3.1),
        (fl.Ricker(0.7), 3 * np.exp(-2.1)),
        (fl.Power(5, 0.3), 5 * 3**0.3),
    ],
    ids=repr,
)
def test_each_curve_and_its_slope_at_three(curve, value):
    assert curve(3.0) == pytest.approx(value)
    assert curve.slope(3.0) == pytest.approx((curve(3.0001) - curve(2.9999)) / 0.0002)


@pytest.mark.parametrize("target", [0.5, -1e40])
def test_a_slope_that_is_never_reached(target):
    with pytest.raises(fl.InputError, match="never falls through"):
        where_slope_is(fl.Logistic(0.4, 100), target)
