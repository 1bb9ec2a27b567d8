"""What ages cost: the same sweep of each stock with ages, and of a `SurplusProduction`."""

from functools import partial

from memory import measured
from timing import best_times, row

import fishlib as fl
from fishlib.compendium import read_data

# The rockfish has the longest delay of chapter 12's stocks, and the Icelandic cod has twelve ages.
ROCKFISH = fl.DelayDifference(0.06, 8, 0.93, 0.25, 0.6, K=1)
_ICELAND = read_data("raw/cod_at_age.csv").loc["Iceland"]
COD = fl.AgeStructured(
    _ICELAND.weight, _ICELAND.maturity, _ICELAND.selectivity, _ICELAND.M, 0.75, 1, recruit_age=3
)
STOCKS = {"`DelayDifference`": ROCKFISH, "`AgeStructured`, with twelve ages": COD}

SWEEP = """
import sys, time, fishlib as fl
from fishlib import AgeStructured, DelayDifference
started = time.perf_counter()
fl.sweep(
    STOCK, fl.matched_policies("msy"),
    fl.Lognormal([0.16, 0.36, 0.64], [0, 0.45, 0.8]), measures={"catch": fl.mean_catch},
    replicates=int(sys.argv[1]), scheduler="serial",
)
print(time.perf_counter() - started)
"""


def _sweep(stock: fl.Stock) -> None:
    sea = fl.Lognormal([0.16, 0.36, 0.64], [0, 0.45, 0.8])
    options = {"measures": {"catch": fl.mean_catch}, "years": 100, "replicates": 10_000}
    fl.sweep(stock, fl.matched_policies("msy"), sea, scheduler="serial", **options)


def run() -> None:
    plain = fl.SurplusProduction(fl.Logistic(0.1, 1), B0=0.5)
    for name, stock in STOCKS.items():
        times = best_times(partial(_sweep, stock), partial(_sweep, plain))
        row(f"a sweep of {name}", "the same sweep of `SurplusProduction`", *times)


def memory() -> None:
    for name, stock in STOCKS.items():
        for replicates in (20_000, 200_000):
            _, megabytes = measured(SWEEP.replace("STOCK", repr(stock)), replicates)
            print(f"For {name}, {replicates:,} replicates need {megabytes:.0f} MB.")
