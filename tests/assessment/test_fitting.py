import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import least_squares, minimize

import fishlib as fl
from fishlib.assessment.models import MODELS


def schaefer_path(r, K, start, catch):
    biomass = [start]
    for taken in catch[:-1]:
        biomass.append(biomass[-1] * (1 + r * (1 - biomass[-1] / K)) - taken)
    return np.array(biomass)


def test_the_standard_fit_of_the_hake(hake):
    fit = fl.fit_production(hake)
    assert fit.nll == pytest.approx(-15.94549, abs=1e-5)
    assert (fit.r, fit.K, fit.sigma.item()) == pytest.approx((0.37065, 2820.3, 0.12451), rel=5e-5)
    assert not fit.failures


@pytest.mark.parametrize(("error", "scale"), [("additive", np.asarray), ("multiplicative", np.log)])
def test_effort_control_against_the_papers_own_equation(hake, error, scale):
    u = hake.indices.cpue.to_numpy()
    effort = hake.catch.to_numpy() / u

    def residuals(logs):
        (r, K, q), v = np.exp(logs), [(u[0] + u[1]) / 2]
        for f in effort[1:]:
            v.append(v[-1] * (1 - q * f / 2 + r * (1 - v[-1] / (q * K))) / (1 + q * f / 2))
        return scale(np.convolve(v, [0.5, 0.5], "valid")) - scale(u[1:])

    best = least_squares(residuals, np.log([0.4, 2600, 4e-4]), xtol=1e-14, ftol=1e-14, gtol=1e-14)
    fit = fl.fit_production(hake, "effort_control", error=error)
    assert [fit.r, fit.K, fit.q.item()] == pytest.approx(np.exp(best.x), rel=1e-5)
    assert fit.sum_of_squares == pytest.approx(2 * best.cost)


def test_lleonart_against_its_own_equation(hake):
    u = hake.indices.cpue.to_numpy()

    def residuals(x):
        (a, b, g), path = x, [u[0]]
        for f in hake.catch.to_numpy()[:-1] / u[:-1]:
            path.append(g * path[-1] + (1 - g) * max(a - b * f / 1000, 0))
        return np.log(path[1:] / u[1:])

    best = least_squares(residuals, [1, 0.8, 0.6], xtol=1e-14, ftol=1e-14)
    fit = fl.fit_production(hake, "lleonart")
    assert fit.msy == pytest.approx(1000 * best.x[0] ** 2 / (4 * best.x[1]), rel=1e-5)
    assert (fit.r, fit.K) == (None, None)


def test_several_indices_with_gaps_against_a_direct_search(hake):
    truth = schaefer_path(0.35, 3000, 2400, hake.catch.to_numpy())
    noise = np.random.default_rng(1).normal(size=(24, 2)) * [0.05, 0.2]
    indices = pd.DataFrame(truth[:, None] * [1e-3, 40] * np.exp(noise), hake.catch.index)
    indices.iloc[15:, 0] = indices.iloc[[0, 1, 2, 9], 1] = np.nan

    def nll(logs):
        path = schaefer_path(*np.exp(logs), hake.catch.to_numpy())
        errors = np.log(indices.div(path.clip(1e-9), axis=0))
        return (errors.count() / 2 * (np.log(2 * np.pi * errors.var(ddof=0)) + 1)).sum()

    best = minimize(nll, np.log([0.35, 3000, 2400]), method="Nelder-Mead", tol=1e-7)
    fit = fl.fit_production(fl.StockData(hake.catch, indices), initial_biomass="free")
    assert fit.nll == pytest.approx(best.fun, abs=1e-6)


@settings(max_examples=10)
@given(st.floats(0.3, 1.0), st.floats(1.0, 1.3))
def test_exact_data_give_back_their_parameters(hake, r, size):
    K = size * 1100 / r * (1 + r)
    index = schaefer_path(r, K, K, hake.catch.to_numpy())
    fit = fl.fit_production(fl.StockData(hake.catch, pd.DataFrame(index / 7, hake.catch.index)))
    assert (fit.r, fit.K, fit.q.item()) == pytest.approx((r, K, 1 / 7), rel=1e-4)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("factor", [1e-3, 1e6])
def test_units_do_not_matter(hake, model, factor):
    fit = fl.fit_production(hake, model, "fox")
    scaled = fl.fit_production(fl.StockData(hake.catch * factor, hake.indices / 13), model, "fox")
    assert scaled.parameters["r"] == pytest.approx(fit.parameters["r"], rel=1e-5)
    assert scaled.nll == pytest.approx(fit.nll)
    assert scaled.msy == pytest.approx(fit.msy * factor, rel=1e-5)
    assert fl.forecast_tac(scaled).tac.values == pytest.approx(
        fl.forecast_tac(fit).tac * factor, rel=1e-4
    )


def test_a_search_that_fails_says_so(hake):
    flat = pd.DataFrame({"cpue": 1.0}, hake.catch.index)
    assert "bound" in " ".join(fl.fit_production(fl.StockData(hake.catch, flat)).failures)
    with pytest.raises(fl.InputError, match="did not converge"):
        fl.fit_production(hake, start={"r": 0.1, "K": 500, "q": 1e-3})


def test_kizners_models_name_the_value_that_they_lack(hake):
    holed = fl.StockData(hake.catch, hake.indices.drop(1977).reindex(hake.year))
    with pytest.raises(fl.InputError, match="index value for 1977"):
        fl.fit_production(holed, "effort_control")
    assert not fl.fit_production(holed, "catch_control").failures


def test_the_models_driven_by_catch_against_their_own_equations(hake):
    u, C = hake.indices.cpue.to_numpy(), hake.catch.to_numpy()

    def catch_control(r, K, q):
        B = schaefer_path(r, K, (u[0] + u[1]) / 2 / q, np.append(C[1:], 0))
        return q * (B[:-1] + B[1:]) / 2

    def butterworth_andrew(r, K, q):
        B = schaefer_path(r, K, K, np.append(C, 0))
        return q * (B[:-1] + B[1:]) / 2

    def babayan_kizner(r, K, q):
        U = list(u[:2] / q)
        for catch in C[1:-1]:
            mean = (U[-2] + U[-1]) / 2
            U.append(U[-2] + 2 * r * mean * (1 - mean / K) - 2 * catch)
        return q * np.array(U[2:])

    for model in (catch_control, butterworth_andrew, babayan_kizner):
        fit = fl.fit_production(hake, model.__name__)
        index = model(fit.r, fit.K, fit.q.item())
        assert fit.residuals.cpue.dropna().values == pytest.approx(np.log(u[-len(index) :] / index))


def test_a_fitted_shape_is_no_worse_than_either_fixed_one_and_a_start_is_followed(hake):
    fits = [fl.fit_production(hake, production=p) for p in ("schaefer", "fox", "pella-tomlinson")]
    assert fits[2].nll < min(fits[0].nll, fits[1].nll)
    assert fits[1].msy == pytest.approx(fits[1].r * fits[1].K / np.e)
    p = fits[2].reference_points["p"]
    assert fits[2].reference_points.Bmsy == pytest.approx(fits[2].K * (1 + p) ** (-1 / p))
    assert list(fits[2].intervals.index) == ["r", "K", "msy", "1+p"]
    guided = fl.fit_production(hake, start={"r": 0.5, "K": 3000, "q": 4e-4})
    assert guided.nll == pytest.approx(fits[0].nll)
