import numpy as np
import pytest
import xarray as xr

import fishlib as fl

# Two runs whose biomass is, year by year, 10 8 2 8 (then 1) and 10 3 9 9 (then 9).
FACTORS = xr.DataArray([[8, 2, 8, 1], [3, 9, 9, 9]], dims=("replicate", "year"))
WORLD = {
    "stock": fl.StockRecruitment(lambda S: 1 + 0 * S, R0=10),
    "policy": fl.ConstantEscapement(4),  # catches 6 4 0 4 and 6 0 5 5
    "environment": fl.Replay(FACTORS),
    "years": 4,
    "replicates": 2,
}


@pytest.mark.parametrize(
    ("name", "options", "each_run"),
    [
        ("mean_catch", {}, [3.5, 4]),
        ("mean_catch", {"since": 3}, [2, 5]),
        ("present_value", {"discount": 1}, [8.5, 7.875]),
        ("catch_variation", {}, [10 / 14, 11 / 16]),
        ("closed_years", {"since": 3}, [0.5, 0]),
        ("collapse", {"limit": 2}, [1, 0]),
        ("risk_mean", {"limit": 8.5}, [0.75, 0.25]),
        ("risk_ever", {"limit": 4}, [1, 1]),
        ("risk_worst_year", {"limit": 4}, [0, 1]),
    ],
)
def test_worked_by_hand(name, options, each_run):
    measure = getattr(fl, name)
    swept = fl.sweep(**WORLD, measures={name: measure.given(**options)})
    for found in (measure(fl.simulate(**WORLD), **options), swept):
        assert found[name].item() == pytest.approx(np.mean(each_run))
        assert found[f"{name}_se"].item() == pytest.approx(np.ptp(each_run) / 2)


def test_a_fishery_that_never_opens_does_not_vary():
    runs = fl.simulate(fl.ContinuousSchaefer(1), fl.ConstantCatch(0))
    assert fl.catch_variation(runs).catch_variation == 0
    with pytest.raises(fl.InputError, match="limit"):
        fl.collapse(runs)
