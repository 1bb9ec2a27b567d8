import dataclasses

import numpy as np
import pytest

import fishlib as fl


@pytest.mark.parametrize(
    ("form", "curve"),
    [
        ("logistic", fl.Logistic(0.5, 900)),
        ("gompertz", fl.Gompertz(0.2, 3000)),
        ("power", fl.Power(4, 0.5)),
    ],
)
def test_recovers_the_curve_behind_exact_data(form, curve):
    stock = fl.DelayedRecruitment(curve, 0.2, 2, 100)
    run = fl.simulate(stock, fl.ConstantEffort(0.1), implementation=fl.Uniform(0, 2), replicates=1)
    fit = fl.fit_recruitment(form, run.biomass[:, 0], run.catch[:, 0], 0.2, 2)
    assert dataclasses.astuple(fit.curve) == pytest.approx(dataclasses.astuple(curve))
    assert fit.r_squared == pytest.approx(1)


def test_a_stock_that_shows_no_density_dependence_has_no_best_fit():
    with pytest.raises(fl.InputError, match="no best fit"):
        fl.fit_recruitment("logistic", 1.01 ** (np.arange(20) ** 2), np.zeros(20), 0.2, 0)


def test_a_score_by_hand():
    X, Y = np.array([4, 9, 16, 25, 36, 49.0]), np.array([0, 1, 6, 5, 6, 0.0])
    found = fl.score_recruitment(np.sqrt, X, Y, 0.5, 1)
    assert list(found.predicted) == [4 + 2, 5 + 3, 10 + 4, 15 + 5]
    assert found.r_squared == pytest.approx(1 - (10**2 + 17**2 + 22**2 + 29**2) / 609)


@pytest.mark.parametrize(
    ("biomass", "harvest", "tau", "words"),
    [
        ([1, 2, 3, 4, 5], [0] * 5, 1, "at least 6 years of data, got 5"),
        ([1, 2, 3, 4, 5], [0] * 5, -1, "tau must be at least 0"),
        ([1, 2, 3, 4, 5], [0] * 6, 0, "same length"),
        ([1, 2, 3, 4, 5], [0] * 4, 0, "same length"),
        ([0, 2, 3, 4, 5], [0] * 5, 0, "biomass must be above 0,"),
        ([1, 2, 3, 4, 5], [-1] * 5, 0, "harvest must be at least 0,"),
    ],
)
def test_bad_series(biomass, harvest, tau, words):
    with pytest.raises(fl.InputError, match=words):
        fl.score_recruitment(np.sqrt, biomass, harvest, 0.5, tau)


def test_a_power_curve_may_not_bend_upwards():
    with pytest.raises(fl.InputError, match="no best fit"):
        fl.fit_recruitment("power", 1.01 ** (np.arange(20) ** 2), np.zeros(20), 0.2, 0)
