"""On a fit, `observation="fitted"` is the index over the fitted q."""

import numpy as np
import pytest

import fishlib as fl

HAKE = fl.example("hake")
NO_CATCH = fl.ConstantCatch(0)


@pytest.fixture(scope="module")
def fit():
    return fl.fit_state_space(HAKE, "any", "any", draws=1000)


def test_it_is_each_draws_index_over_the_fitted_q(fit):
    """More runs than draws go round the draws again."""
    runs = fl.simulate(fit, NO_CATCH, observation="fitted", years=40, replicates=2000)
    q, sd = (np.tile(fit.draws[name].values.ravel(), 2) for name in ("q", "index_sd"))
    index = runs.observed * fit.q.item()
    errors = np.log(index / (q * runs.biomass)) / sd
    assert [errors.mean(), errors.std()] == pytest.approx([0, 1], abs=0.02)
    assert errors.mean("year").std() == pytest.approx(40**-0.5, rel=0.1)


def test_a_rule_is_no_longer_told_the_scale(fit):
    def rule(now):
        return fl.Quota(fit.stock.msy.effort * now.observed)

    surveys = {"scattered": fl.Lognormal(0.04, 0.3), "fitted": "fitted"}
    first = fl.simulate(fit, rule, observation=surveys, years=1).catch.squeeze("year")
    with_scale = np.corrcoef(np.log([*first, fit.samples.K]))[-1, :2]
    assert with_scale[0] > 0.3 > abs(with_scale[1])
    spread = np.log(first).std("replicate")
    assert spread.sel(observation="fitted") < 0.6 * spread.sel(observation="scattered")


def test_sweep_agrees_and_an_assessment_is_its_fit():
    assessment = fl.assess(HAKE, draws=200, peels=0)
    rule, options = fl.HockeyStick(0.15, trigger=0), {"observation": "fitted", "years": 5}
    swept = fl.sweep(assessment, rule, measures={"catch": fl.mean_catch}, **options)
    runs = fl.simulate(assessment.fit, rule, **options)
    assert swept.catch.item() == pytest.approx(runs.catch.mean().item())


def test_a_classic_fit_has_only_its_yearly_error_and_its_refits_have_their_own_q():
    classic = fl.fit_production(HAKE)
    runs = fl.simulate(classic, NO_CATCH, observation="fitted", replicates=2000)
    errors = np.log(runs.observed / runs.biomass)
    assert [errors.mean(), errors.std()] == pytest.approx([0, classic.sigma.item()], abs=0.003)

    refits = fl.bootstrap(classic, 50)
    runs = fl.simulate(refits, NO_CATCH, observation="fitted", years=2000)
    log_q = np.log(HAKE.indices.values / refits.biomass.values[:-1]).mean(axis=0)
    bias = np.log(runs.observed / runs.biomass).mean("year")
    assert np.ptp(log_q) > 0.1
    assert bias.values == pytest.approx(log_q - np.log(classic.q.item()), abs=0.012)


def test_it_needs_a_fit_with_a_biomass():
    classic = fl.fit_production(HAKE)
    for stock, word, said in [
        (fl.ContinuousSchaefer(0.25), "fitted", "needs one fit"),
        ({"a": classic}, "fitted", "needs one fit"),
        (classic, "fited", "did you mean 'fitted'"),
        (fl.fit_production(HAKE, "lleonart"), "fitted", "no biomass"),
    ]:
        with pytest.raises(fl.InputError, match=said):
            fl.simulate(stock, NO_CATCH, observation=word)
