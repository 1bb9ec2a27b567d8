"""The grid against closed forms and simulation, and Gatto and Rinaldi's theorems at large."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fishlib as fl

BEVERTON_HOLT = fl.StockRecruitment(fl.BevertonHolt(1), 4)


@st.composite
def concave_curves(draw):
    """Mixtures of saturating shapes: rising, concave and bounded, with slope 1 at the origin."""
    shapes = [lambda x: x / (1 + x), lambda x: -np.expm1(-x), np.tanh, np.arctan]
    weights = np.array([draw(st.floats(0.05, 1)) for _ in shapes])
    scales = [draw(st.floats(0.3, 3)) for _ in shapes]
    terms = list(zip(weights / weights.sum(), scales, shapes, strict=True))
    return lambda x: sum(w * s * shape(x / s) for w, s, shape in terms)


@st.composite
def bounded_noises(draw):
    """With mean one, and never low enough to close a fishery that takes 0.35 or more."""
    down, up = draw(st.floats(0.15, 0.35)), draw(st.floats(0.15, 0.8))
    share = down / (down + up)
    return draw(
        st.sampled_from(
            [
                fl.Uniform(1 - down, 1 + down),
                fl.TwoPoint(1 - down, 1 + up, share),
                fl.ScaledBeta(1 - down, 1 + up, 4 * share, 4 * (1 - share)),
            ]
        )
    )


@given(concave_curves(), bounded_noises(), st.floats(0.35, 0.6), st.floats(4.5, 8))
def test_escapement_has_the_larger_mean(curve, noise, K, growth):
    stock = fl.StockRecruitment(curve, growth)
    levels = np.linspace(1e-3, growth * noise.high * curve(1e6), 500)
    effort, escapement = (
        fl.stationary_distribution(stock, policy, noise, levels, 41).mean_catch
        for policy in fl.matched_policies(K).values()
    )
    assert escapement == pytest.approx(stock.under_effort(K).catch, rel=1e-4)
    assert effort < escapement


@given(concave_curves(), bounded_noises(), st.floats(0.05, 0.7), st.floats(4, 8))
def test_paths_stay_between_the_bounding_paths(curve, noise, K, growth):
    start = fl.StockRecruitment(curve, growth).under_effort(K).biomass
    noises = {"low": fl.Uniform(noise.low, noise.low), "any": noise}
    noises["high"] = fl.Uniform(noise.high, noise.high)
    stock = fl.StockRecruitment(curve, growth, start)
    catch = fl.simulate(stock, fl.ConstantEffort(K), noises, years=20, replicates=20).catch
    assert (catch.diff("environment") >= -1e-12).all()


def test_ricker_under_effort_has_a_mean_in_closed_form():
    stock, noise = fl.StockRecruitment(fl.Ricker(1), 8), fl.TwoPoint(0.7, 1.3)
    found = fl.stationary_distribution(
        stock, fl.ConstantEffort(0.3), noise, np.linspace(0.5, 4, 900)
    )
    assert found.mean_catch == pytest.approx(0.3 / 0.7 * np.log(5.6 * np.sqrt(0.91)), rel=1e-4)


@pytest.mark.parametrize(
    "noise", [fl.Uniform(0.4, 1.6), fl.Lognormal(0.09), fl.ScaledBeta(0.5, 1.5)]
)
def test_the_grid_agrees_with_simulation_when_the_fishery_closes(noise):
    policy = fl.ConstantEscapement(2.2)
    grid = fl.stationary_distribution(BEVERTON_HOLT, policy, noise, np.linspace(0.1, 12, 600))
    measures = {"catch": fl.mean_catch.given(since=20)}
    runs = fl.sweep(BEVERTON_HOLT, policy, noise, measures=measures, years=100)
    assert abs(grid.mean_catch - runs.catch) < 4 * runs.catch_se


@pytest.mark.parametrize(
    ("policy", "noise", "top", "message"),
    [
        (fl.ConstantEffort(0.9), fl.Uniform(0.9, 1.1), 5, "dies out"),
        (fl.ConstantEffort(0.3), fl.Uniform(0.9, 1.1), 2, "above the highest"),
        (fl.ConstantEffort(0.3), fl.Lognormal(0.1, 0.5), 5, "autocorrelated"),
        (fl.matched_policies(0.8)["constant_escapement"], None, 5, "no positive equilibrium.*0.75"),
    ],
)
def test_refusals(policy, noise, top, message):
    with pytest.raises(fl.InputError, match=message):
        fl.stationary_distribution(BEVERTON_HOLT, policy, noise, np.linspace(0.01, top, 50))


def test_the_variance_of_the_catch_under_escapement():
    """One spawner is left, so recruits are 2z and the catch is 2z − 1."""
    noise, levels = fl.Uniform(0.7, 1.3), np.linspace(1, 3, 801)
    found = fl.stationary_distribution(BEVERTON_HOLT, fl.ConstantEscapement(1), noise, levels)
    assert found.probability.sum() == pytest.approx(1)
    assert found.mean_catch == pytest.approx(1)
    assert found.catch_variance == pytest.approx(1.2**2 / 12, rel=1e-4)
