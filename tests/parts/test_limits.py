"""Each parameter's range, just inside and just outside, and the released defaults."""

import dataclasses

import pytest

import fishlib as fl

CURVE, RULE, TINY = fl.Logistic(0.5, 100), fl.ConstantEffort(), 1e-9
POSITIVE, NOT_NEGATIVE = {TINY: 0}, {0: -TINY}
SHARE, CORRELATION = {0: -TINY, 1: 1 + TINY}, {TINY - 1: -1, 1 - TINY: 1}

# For each parameter: a value that is allowed, and the one beside it that is not.
RANGES = [
    (CURVE, {"r": POSITIVE, "K": POSITIVE}),
    (fl.PellaTomlinson(1, 1, 1), {"p": {TINY - 1: -1}, "r": POSITIVE}),
    (fl.Ricker(1), {"b": POSITIVE}),
    (fl.Power(1, 0.5), {"gamma": POSITIVE, "eta": {TINY: 0, 1 - TINY: 1}}),
    (fl.ContinuousSchaefer(1), {"R": {TINY: 0, 100: 100.1}, "P0": {TINY: 0, 100: 100.1}}),
    (fl.ContinuousSchaefer(1), {"substeps": {1: 0, 10_000: 10_001}}),
    (fl.SurplusProduction(CURVE, 1), {"B0": NOT_NEGATIVE, "curve": {abs: 3}}),
    (fl.CentralDifference(CURVE, 1), {"B_before": NOT_NEGATIVE}),
    (fl.InertialIndex(CURVE, 1), {"g": SHARE, "curve": {CURVE: abs}}),
    (fl.StockRecruitment(CURVE), {"mean_growth": POSITIVE, "R0": NOT_NEGATIVE}),
    (fl.DelayedRecruitment(CURVE, 0, 0, 0), {"M": {0: -TINY, 1 - TINY: 1}, "X0": NOT_NEGATIVE}),
    (fl.DelayedRecruitment(CURVE, 0, 0, 0), {"tau": {0: -1, 100: 101, 1: 1.5}}),
    (fl.Lognormal(1), {"sigma2": {0: -TINY, 100: 100.1}, "rho": CORRELATION, "mean": POSITIVE}),
    (fl.Uniform(1, 2), {"low": NOT_NEGATIVE, "high": {1: 1 - TINY}, "rho": CORRELATION}),
    (fl.TwoPoint(1, 2), {"p_high": SHARE}),
    (fl.ScaledBeta(1, 2), {"shape_a": POSITIVE, "shape_b": POSITIVE}),
    (fl.Discrete([1, 2], [0.5, 0.5]), {"values": {(0, 1): (-TINY, 1), (1, 2): (1, 2, 3)}}),
    (fl.Discrete([1, 2], [0.5, 0.5]), {"probabilities": {(0, 1): (-0.5, 1.5), (1, 0): (1,)}}),
    (fl.Replay(1), {"values": NOT_NEGATIVE}),
    (fl.ConstantCatch(), {"quota": {0: -TINY, "f0.1": "max"}, "fraction": NOT_NEGATIVE}),
    (RULE, {"effort": NOT_NEGATIVE, "fraction": NOT_NEGATIVE}),
    (fl.ConstantEscapement(), {"escapement": NOT_NEGATIVE}),
    (fl.LinearTAC(1, 1), {"smbl": NOT_NEGATIVE, "beta": NOT_NEGATIVE, "alpha": {-5: "five"}}),
    (fl.HockeyStick(), dict.fromkeys(["rate", "trigger", "limit", "floor"], NOT_NEGATIVE)),
    (fl.ChangeLimit(RULE), dict.fromkeys(["up", "above", "last_quota"], NOT_NEGATIVE)),
    (fl.ChangeLimit(RULE), {"down": SHARE, "rule": {RULE: fl.ConstantEffort}}),
    (fl.Filtered(RULE), {"gain": SHARE, "model": {fl.ContinuousSchaefer(1): CURVE}}),
]


@pytest.mark.parametrize(("part", "ranges"), RANGES, ids=[type(p).__name__ for p, _ in RANGES])
def test_ranges(part, ranges):
    for name, edges in ranges.items():
        for inside, outside in edges.items():
            changed = dataclasses.replace(part, **{name: inside})
            with pytest.raises(fl.InputError, match=f"{name}|probabilities"):
                dataclasses.replace(part, **{name: outside})
            with pytest.raises(dataclasses.FrozenInstanceError):  # or the checks could be dodged
                setattr(changed, name, outside)


@pytest.mark.parametrize(
    ("short", "spelt_out"),
    [
        (fl.ContinuousSchaefer(1), fl.ContinuousSchaefer(1, 0.5, None, unit="Pmax")),
        (fl.SurplusProduction(CURVE, 1), fl.SurplusProduction(CURVE, 1, False)),
        (fl.InertialIndex(CURVE, 1), fl.InertialIndex(CURVE, 1, 0.5)),
        (fl.StockRecruitment(CURVE), fl.StockRecruitment(CURVE, 1, None)),
        (fl.Lognormal(1), fl.Lognormal(1, 0, 1)),
        (fl.TwoPoint(0, 1), fl.TwoPoint(0, 1, 0.5, rho=0)),
        (fl.ScaledBeta(0, 1), fl.ScaledBeta(0, 1, 2, 2)),
        (fl.Discrete([1], [1]), fl.Discrete([1], [1], 0)),
        (fl.HockeyStick(), fl.HockeyStick("msy", "msy", 0, 0)),
        (fl.ChangeLimit(RULE), fl.ChangeLimit(RULE, 0.2, 0.25, 0, 0)),
        (fl.Filtered(RULE), fl.Filtered(RULE, 0.3, None)),
    ],
)
def test_released_defaults_and_the_order_of_arguments(short, spelt_out):
    assert short == spelt_out
