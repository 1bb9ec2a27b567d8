"""The years over which Sissenwine (1977) averages the catch, which two chapters share."""

from fishlib.parts.continuous import ContinuousSchaefer
from fishlib.parts.policies import ConstantEffort
from fishlib.simulation.runs import simulate


def first_counted(R: float, years: int) -> int:
    """The year after the one in which a steady sea brings the catch back to 0.95 MSY.

    The stock starts at a quarter of its unfished size, and is fished at Fmsy. In a run too short
    for that, it is the last of the `years`.
    """
    stock = ContinuousSchaefer(R, P0=0.25)
    catch = simulate(stock, ConstantEffort("msy"), years=min(years, 1000), replicates=1).catch
    years_short = int((catch < 0.95 * R).sum())
    return min(years_short + 2, years)
