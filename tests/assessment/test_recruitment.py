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
