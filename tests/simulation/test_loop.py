"""Each of the three noises acts where it should, and only there."""

import math
import traceback

import numpy as np
import pytest
import xarray as xr

import fishlib as fl

STOCK = fl.SurplusProduction(fl.Logistic(0.5, 100), 50)


def always(value):
    return fl.Uniform(value, value)


@pytest.mark.parametrize(("policy", "catch"), [(fl.Quota(4.0), 6), (fl.Effort(0.1), 7.5)])
def test_a_year_by_hand(policy, catch):
    noises = always(2), always(0.8), always(1.5)
    run = fl.simulate(STOCK, lambda now: policy, *noises, years=1, replicates=1).squeeze()
    assert (run.biomass, run.observed, run.growth_factor) == (50, 40, 2)
    assert (run.catch, run.final_biomass) == pytest.approx((catch, 50 + 2 * 12.5 - catch))


def test_a_policy_is_told_the_year_the_survey_and_the_last_catch():
    told = []

    def note(now):
        told.append((now.year, now.observed.item(), now.last_catch.item()))
        return 12.5

    fl.simulate(STOCK, note, None, always(2), years=2, replicates=1, first_year=1990)
    assert told == [(1990, 100, 0), (1991, 100, 12.5)]


@pytest.mark.parametrize("measure", [fl.risk_ever, fl.risk_mean, fl.risk_worst_year, fl.collapse])
@pytest.mark.parametrize(("bias", "limit", "risk"), [(0.1, 40, 0), (10, 60, 1), (1, 50, 0)])
def test_risk_is_of_the_true_stock(measure, bias, limit, risk):
    runs = fl.simulate(STOCK, fl.ConstantCatch(12.5), None, always(bias), replicates=2)
    assert measure(runs, limit=limit)[measure.formula.__name__] == risk


def test_a_sweep_merges_many_uneven_blocks():
    """Each run's value is its own number, so the blocks' means lie far apart."""
    count = 30_001
    start = xr.DataArray(np.arange(count), dims="replicate")
    found = fl.sweep(
        fl.SurplusProduction(STOCK.curve, start),
        fl.ConstantCatch(0),
        measures={"start": lambda paths: paths.biomass[0]},
        years=1,
        replicates=count,
    )
    assert found.start == pytest.approx((count - 1) / 2, rel=1e-12)
    assert found.start_se == pytest.approx(np.sqrt((count + 1) / 12), rel=1e-12)


def with_if(now):
    return 5 if now.observed > 40 else 0


def with_min(now):
    return min(now.observed, 5)


def with_math(now):
    return math.sqrt(now.observed)


@pytest.mark.parametrize("policy", [with_if, with_min, with_math])
@pytest.mark.parametrize("wrap", [lambda rule: rule, fl.Filtered])
def test_a_policy_written_for_one_number_gets_one_line(policy, wrap):
    line = policy.__code__.co_firstlineno + 1
    with pytest.raises(fl.InputError, match=rf"{policy.__name__}', line {line}.*np\.where") as got:
        fl.simulate(STOCK, wrap(policy))
    assert "".join(traceback.format_exception(got.value)).count("  File ") <= 2
    assert len(got.value._render_traceback_()) == 1


def test_any_other_error_in_a_policy_is_left_as_it_is():
    with pytest.raises(ValueError, match="invalid literal"):
        fl.simulate(STOCK, lambda now: int("many"))
