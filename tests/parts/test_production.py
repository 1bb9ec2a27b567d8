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
    assert fl.critical_biomass(fl.Logistic(0.4, 1e-6))[0] == pytest.approx(5e-7, rel=1e-9, abs=0)
    assert lower[-1] == 0


@pytest.mark.parametrize(
    ("stock", "state", "after", "most"),
    [
        (stocks(CURVES[0], 1)[0], (60,), (60 + 1.5 * 9.6 - 7,), 60 + 1.5 * 9.6),
        (stocks(CURVES[0], 1)[2], (50, 70), (70 + 3 * 9.6 - 14, 50), 35 + 1.5 * 9.6),
        (stocks(CURVES[0], 1)[3], (70,), (0.6 * 70 + 0.4 * 1.5 * 75,), 70),
        (fl.StockRecruitment(CURVES[0], 3), (67,), (3 * 1.5 * 9.6,), 67),
        (fl.DelayedRecruitment(CURVES[0], 0.2, 1, 1), (27, 60), (16 + 1.5 * 9.6, 27), 27),
    ],
)
def test_a_good_year_by_hand_and_a_quota_that_is_too_large(stock, state, after, most):
    found, catch = stock.take(state, 7.0, 1.5)
    assert (*found, catch) == pytest.approx((*after, 7))
    assert stock.take(state, 1e6, 1.5)[1] == pytest.approx(most)


def test_production_that_is_very_negative_leaves_nothing():
    assert stocks(CURVES[0], 1)[0].take((900,), 7.0, 1.0) == ((0,), 0)
    assert stocks(CURVES[0], 1)[2].take((900, 900), 7.0, 1.0) == ((0, 900), 0)
    assert fl.StockRecruitment(CURVES[0]).take((900,), 7.0, 1.0) == ((0,), 7)
    assert fl.DelayedRecruitment(CURVES[0], 0.2, 0, 1).take((900,), 7.0, 1.0) == ((0,), 7)


@pytest.mark.parametrize(
    ("curve", "words"), [(lambda x: -x, "cannot replace itself"), (np.sqrt, "without limit")]
)
def test_a_stock_with_no_steady_state(curve, words):
    with pytest.raises(fl.InputError, match=words):
        _ = fl.SurplusProduction(curve, 1).msy
