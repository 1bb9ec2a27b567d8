import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fishlib as fl
from fishlib.parts.curves import peak_production

CURVES = [fl.Logistic(0.4, 100), fl.Gompertz(0.3, 100), fl.PellaTomlinson(0.5, 100, 2.5)]


def stocks(curve, start):
    return [
        fl.SurplusProduction(curve, start),
        fl.SurplusProduction(curve, start, mid_year=True),
        fl.CentralDifference(curve, start, 70),
        fl.InertialIndex(curve, start, 0.6),
    ]


def test_pella_tomlinson_spans_schaefer_and_fox():
    x = np.linspace(0, 120, 13)
    assert fl.PellaTomlinson(0.4, 100, 1)(x) == pytest.approx(CURVES[0](x))
    assert fl.PellaTomlinson(0.3, 100, 0)(x) == pytest.approx(CURVES[1](x))


@given(st.floats(-0.8, 8))
def test_peak_production_and_steady_biomass(p):
    curve = fl.PellaTomlinson(0.4, 100, p)
    msy = fl.SurplusProduction(curve, 1).msy
    assert msy.catch == pytest.approx(40 * peak_production(p))
    assert curve.steady_under(msy.effort) == pytest.approx(msy.biomass)
    assert fl.critical_biomass(curve)[0] == pytest.approx(msy.biomass)


def test_effort_control_is_kizners_equation_11():
    (after,), catch = stocks(CURVES[0], 60)[1].fish((60,), 0.3, 1.0)
    assert after == pytest.approx(60 * (1 - 0.15 + 0.4 * 0.4) / 1.15)
    assert catch == pytest.approx(0.3 * (60 + after) / 2)


@pytest.mark.parametrize("curve", CURVES)
def test_every_model_rests_at_its_equilibria(curve):
    for stock in stocks(curve, 50):
        steady = stock.f01
        state, catch = stock.fish(stock.state_at(steady.biomass), steady.effort, 1.0)
        assert (state[0], catch) == pytest.approx((steady.biomass, steady.catch))


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize("which", range(4))
@given(start=st.floats(65, 80), effort=st.none() | st.floats(0.01, 0.12))
def test_predicted_error_is_the_difference_between_two_runs(curve, which, start, effort):
    stock, apart = stocks(curve, start)[which], stocks(curve, start + 1e-6)[which]
    if effort is None and which == 3:
        with pytest.raises(fl.InputError, match="catch control"):
            fl.error_multipliers(stock, start)
        return
    decision = fl.Quota(5.0) if effort is None else fl.Effort(effort)
    both = fl.simulate({"a": stock, "b": apart}, lambda now: decision, years=8, replicates=1)
    a, b = both.biomass.values[..., 0]
    predicted = fl.error_growth(fl.error_multipliers(stock, a[:-1], effort))
    assert predicted == pytest.approx((b - a) / 1e-6, rel=1e-4, abs=1e-6)


def test_critical_biomass_in_closed_form():
    lower, upper = fl.critical_biomass(CURVES[0], np.array([0, 0.1, 0.5]))
    assert lower == pytest.approx([50, 37.5, 0])
    assert upper == pytest.approx(50 * (1 + 2 / 0.4))
