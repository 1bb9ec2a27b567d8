"""A stock with growth, survival and delayed recruitment (Deriso 1980, Schnute 1985)."""

from dataclasses import dataclass, field

import numpy as np

from fishlib.checks import Value, require
from fishlib.parts.roots import SMALLEST, last_true
from fishlib.parts.steepness import SteepnessStock
from fishlib.parts.stock import Equilibrium, State


@dataclass(frozen=True)
class DelayDifference(SteepnessStock):
    """Deriso and Schnute's delay-difference model, which keeps the ages of a stock in two numbers.

    Fish recruit, mature and become catchable at one age, k. A fish weighs w at that age, and
    1 − (1 − w) g^j after j more years. The catch is taken at the start of the year, and the S that
    are left spawn. With p = e^−M S/B, the biomass B and the number N of recruited fish become

    B' = p [(1 − g) N + g B] + w R  and  N' = p N + R.

    The recruits R are the noise times Beverton and Holt's curve, at the S of k years before.

    Parameters
    ----------
    M : float
        The natural mortality, as a rate per year.
    recruit_age : int
        The age k, from 1 to 100.
    brody : float
        Brody's coefficient g: the share of its growth still to come that a fish has left after a
        year. It is from 0 to below 1.
    recruit_weight : float
        The weight w of a recruit, as a share of that of a fully grown fish.
    steepness : float
        The share of unfished recruitment that comes from a fifth of K. It is above 0.2.
    K : float
        The unfished biomass.
    B0 : float, optional
        The first biomass, with the ages of a stock that has long been there. The default is Bmsy.
    cap : float
        The largest share of the biomass that the fleet can take.
    unit : str
        The name of the unit of biomass, for labels.
    last_catch : float
        The catch of the year before the first, which a policy sees as `now.last_catch`.

    Notes
    -----
    A state holds the biomass, the mean weight B/N, and the spawners of the k − 1 years before.

    Examples
    --------
    >>> cod = fl.DelayDifference(0.2, 3, brody=0.85, recruit_weight=0.1, steepness=0.75, K=1000)
    >>> round(cod.msy.catch), round(cod.msy.biomass)
    (53, 346)
    """

    M: Value
    recruit_age: Value
    brody: Value
    recruit_weight: Value
    steepness: Value
    K: Value
    B0: Value = None
    cap: Value = field(default=1.0, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        require("M", self.M, above=0, at_most=5)
        require("brody", self.brody, at_least=0, below=1)
        require("recruit_weight", self.recruit_weight, above=0, at_most=1)

    def biomass_per_recruit(self, survival: Value) -> Value:
        """The sum over j of p^j [1 − (1 − w) g^j], if the share p survives each year."""
        return 1 / (1 - survival) - (1 - self.recruit_weight) / (1 - self.brody * survival)

    @property
    def unfished_recruits(self) -> Value:
        return self.K / self.biomass_per_recruit(np.exp(-self.M))

    @property
    def unfished_spawners(self) -> Value:
        return self.K

    def take(self, state: State, quota: Value, noise: Value) -> tuple[State, Value]:
        biomass, mean_weight, *earlier = state
        catch = np.minimum(quota, self.cap * biomass)
        spawners = [biomass - catch, *earlier]
        recruits = np.maximum(noise * self.recruits(spawners[-1]), 0)
        survivors = np.exp(-self.M) * spawners[0]  # in weight, before they grow
        number = survivors / mean_weight
        after = (1 - self.brody) * number + self.brody * survivors + self.recruit_weight * recruits
        mean_weight = np.maximum(after / (number + recruits + SMALLEST), self.recruit_weight)
        return (after, mean_weight, *spawners[:-1]), catch

    def _steady_survival(self, spawners: Value) -> Value:
        """The p that leaves these spawners: p φ(p) = z, a quadratic, where z = e^−M S/R."""
        g, w = self.brody, self.recruit_weight
        z = np.exp(-self.M) * spawners / self.recruits(spawners)
        a, b = z * g - (1 - w - g), z * (1 + g) + w
        return 2 * z / (b + np.sqrt(b**2 - 4 * a * z))

    def equilibrium(self, level: Value) -> Equilibrium:
        biomass = level * np.exp(-self.M) / self._steady_survival(level)
        return Equilibrium(biomass, biomass - level, level)

    def state_at(self, biomass: Value) -> State:
        # No steady fishing keeps a stock above K, so there it has the ages of an unfished one.
        level = last_true(lambda S: self.equilibrium(S).biomass < biomass, high=self.K)
        survival = self._steady_survival(level)
        mean_weight = (1 - survival) * self.biomass_per_recruit(survival)
        spawners = biomass * survival * np.exp(self.M)
        return (biomass, mean_weight, *self.earlier_years(spawners))
