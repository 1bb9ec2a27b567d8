"""Values from a separate implementation of Sissenwine's model, with 400,000 runs."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fishlib as fl
from fishlib.compendium import first_counted

RUNS, THEIR_RUNS = 20_000, 400_000
# Rows are rho = 0, 0.5, 0.8, each with P0 = 0.5, 0.25. Columns are sigma2 = 0.09, 0.25, 0.64.
MEANS = {
    0.25: [
        [0.981, 0.945, 0.859],
        [0.977, 0.940, 0.851],
        [0.963, 0.903, 0.782],
        [0.954, 0.892, 0.770],
        [0.943, 0.860, 0.719],
        [0.900, 0.823, 0.700],
    ],
    1.0: [
        [0.951, 0.873, 0.719],
        [0.951, 0.873, 0.717],
        [0.934, 0.834, 0.661],
        [0.930, 0.829, 0.658],
        [0.921, 0.806, 0.634],
        [0.879, 0.774, 0.627],
    ],
}


def agrees(ours, se, theirs):
    """Within four standard errors of the two samples, plus rounding."""
    return (abs(ours - theirs) < 4 * se * np.sqrt(1 + RUNS / THEIR_RUNS) + 0.0005).all()


@pytest.mark.parametrize(("R", "since"), [(0.25, 8), (1.0, 4)])
def test_table_3_in_a_large_sample(R, since):
    found = fl.sweep(
        fl.ContinuousSchaefer(R, [0.5, 0.25], after_bad_year=True),
        fl.ConstantEffort(),
        fl.Lognormal([0.09, 0.25, 0.64], [0, 0.5, 0.8]),
        measures={"catch": fl.mean_catch.given(since=since)},
        replicates=RUNS,
    ).transpose("rho", "P0", "sigma2")
    assert agrees(found.catch / R, found.catch_se / R, np.reshape(MEANS[R], (3, 2, 3)))


def test_collapse_in_the_last_year_and_in_all():
    measures = {
        "last": lambda runs: runs.catch[-1] < 0.05,
        "pooled": lambda runs: (runs.catch < 0.05).mean(axis=0),
    }
    world = fl.ContinuousSchaefer(1.0), fl.ConstantEffort(), fl.Lognormal(0.64, [0, 0.8])
    found = fl.sweep(*world, measures=measures, replicates=RUNS)
    assert agrees(found["last"], found.last_se, [0.029, 0.284])
    assert agrees(found.pooled, found.pooled_se, [0.023, 0.217])


@given(R=st.floats(0.05, 2), P0=st.floats(0.001, 2))
def test_from_any_start_the_years_that_count_are_after_recovery(R, P0):
    since = first_counted(R, 1000, P0)
    stock = fl.ContinuousSchaefer(R, P0, after_bad_year=False)
    catch = fl.simulate(stock, fl.ConstantEffort(), years=since + 5, replicates=1).catch
    assert catch.sel(year=slice(since - 1, None)).values == pytest.approx(R, rel=0.05)
    assert since >= first_counted(R, 1000) == first_counted(R, 1000, 0.5)
