"""The years over which Sissenwine (1977) averages the catch, which several chapters share."""

import numpy as np

from fishlib.parts.continuous import ContinuousSchaefer
from fishlib.parts.policies import ConstantEffort
from fishlib.simulation.runs import simulate


def first_counted(R: float, years: int, P0: float = 0.25) -> int:
    """The year after the one in which a steady sea brings the catch within 5% of MSY, at Fmsy.

    Sissenwine waits for a stock that starts at a quarter, whatever the start. We also wait for the
    start `P0`, if that takes longer. In a run too short for that, it is the last of the `years`.
    """
    stocks = ContinuousSchaefer(R, P0=sorted({0.25, P0}), after_bad_year=False)
    catch = simulate(stocks, ConstantEffort("msy"), years=min(years, 1000), replicates=1).catch
    years_away = (np.abs(catch / R - 1) > 0.05).sum("year")
    return min(int(years_away.max()) + 2, years)
