"""A stock with numbers at age, as in an assessment's table."""

import warnings
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fishlib.checks import Array, InputError, Value, require
from fishlib.parts.roots import SMALLEST, bracket, last_true, values_at
from fishlib.parts.steepness import SteepnessStock
from fishlib.parts.stock import Equilibrium, State

MOST_AGES = 200
_BY_AGE = {"whole": True}  # a list of these is one value, and no dimension


def _total(per_fish: Array, numbers: Array) -> Value:
    """The sum over ages, which run along the first axis."""
    return np.einsum("a,a...->...", per_fish, numbers)


@dataclass(frozen=True)
class AgeStructured(SteepnessStock):
    """Numbers at age N, with a weight w, a maturity m, a selectivity v and a mortality M for each.

    The biomass is the catchable one, B = Σ v w N. The catch C is taken at the start of the year, so
    each age loses the share v C/B. The fish that are left spawn, with S = Σ m w N. They then
    survive at the rate e^−M and grow a year older, and the last age keeps its own survivors.

    The recruits are the noise times Beverton and Holt's curve, at the S of `recruit_age` years
    before. If every age is mature and catchable, and w follows Brody, this is `DelayDifference`.

    Parameters
    ----------
    weight, maturity, selectivity : sequence of float
        A value for each age from `recruit_age` on, the last being a plus group. The weight may be
        in any unit, and the others are shares from 0 to 1. They are never swept.
    M : float or sequence of float
        The natural mortality, as a rate per year: one number, or one for each age. It is never
        swept.
    steepness : float
        The share of unfished recruitment that comes from a fifth of the unfished spawners. It is
        above 0.2.
    K : float
        The unfished catchable biomass.
    recruit_age : int
        The first age in the table, from 1 to 100.
    B0 : float, optional
        The first biomass, with the ages of a stock that has long been there. The default is Bmsy.
    cap : float
        The largest share of the biomass that the fleet can take. If the yield is still rising
        there, `msy` is the yield at the cap, and warns of that.
    unit : str
        The name of the unit of biomass, for labels.
    last_catch : float
        The catch of the year before the first, which a policy sees as `now.last_catch`.

    Notes
    -----
    A state holds the biomass, the number at each age, and the spawners of the years before. If a
    filter corrects the biomass, the numbers are scaled with it.

    Examples
    --------
    >>> table = {"weight": [1, 2, 4], "maturity": [0, 0.5, 1], "selectivity": [0.2, 1, 1]}
    >>> stock = fl.AgeStructured(**table, M=0.3, steepness=0.75, K=1000)
    >>> round(stock.msy.catch), round(stock.msy.biomass)
    (105, 385)
    """

    weight: Value = field(metadata=_BY_AGE)
    maturity: Value = field(metadata=_BY_AGE)
    selectivity: Value = field(metadata=_BY_AGE)
    M: Value = field(metadata=_BY_AGE)
    steepness: Value
    K: Value
    recruit_age: Value = 1
    B0: Value = None
    cap: Value = field(default=1.0, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        require("weight", self.weight, at_least=0)
        require("maturity", self.maturity, at_least=0, at_most=1)
        require("selectivity", self.selectivity, at_least=0, at_most=1)
        require("M", self.M, above=0, at_most=5)
        ages = np.size(self.weight)
        if np.ndim(self.weight) != 1 or ages > MOST_AGES:
            raise InputError(f"weight must be a list with a value for each age, up to {MOST_AGES}")
        for name in ("weight", "maturity", "selectivity", "M"):
            values = np.asarray(getattr(self, name), float)
            if values.shape != (ages,) and not (name == "M" and values.ndim == 0):
                raise InputError(
                    f"{name} must have a value for each of the {ages} ages of weight,"
                    f" got {values.size}"
                )
            # As a tuple, it cannot be changed after the reference points are found.
            object.__setattr__(self, name, tuple(values.tolist()) if values.ndim else values.item())
        if not self._spawning_weight.any():
            raise InputError("maturity must be above 0 at some age that has a weight")
        if not self._catchable_weight.any():
            raise InputError("selectivity must be above 0 at some age that has a weight")

    @cached_property
    def _catchable_weight(self) -> Array:
        return np.multiply(self.selectivity, self.weight)

    @cached_property
    def _spawning_weight(self) -> Array:
        return np.multiply(self.maturity, self.weight)

    @cached_property
    def _survival(self) -> Array:
        return np.exp(-np.broadcast_to(self.M, len(self.weight)))

    def _spared(self, share: Value) -> Array:
        """For each age, the share that is left when the fleet takes this share of the biomass."""
        return 1 - np.multiply.outer(self.selectivity, share)

    def take(self, state: State, quota: Value, noise: Value) -> tuple[State, Value]:
        ages = len(self.weight)
        biomass, earlier = state[0], state[1 + ages :]
        catch = np.minimum(quota, self.cap * biomass)
        numbers = np.array(np.broadcast_arrays(*state[1 : 1 + ages], catch, noise)[:ages], float)
        scale = (biomass + SMALLEST) / (_total(self._catchable_weight, numbers) + SMALLEST)

        share = catch / np.maximum(biomass, SMALLEST)
        for age, selectivity in enumerate(self.selectivity):
            numbers[age] *= scale * (1 - selectivity * share)
        spawners = [_total(self._spawning_weight, numbers), *earlier]
        recruits = np.maximum(noise * self.recruits(spawners[-1]), 0)

        oldest = self._survival[-1] * numbers[-1]
        for age in range(ages - 1, 0, -1):
            numbers[age] = self._survival[age - 1] * numbers[age - 1]
        numbers[0] = recruits
        numbers[-1] += oldest
        return (_total(self._catchable_weight, numbers), *numbers, *spawners[:-1]), catch

    def numbers_per_recruit(self, share: Value) -> Array:
        """Over (age, ...), if the fleet takes this share of the biomass every year."""
        survival = np.einsum("a,a...->a...", self._survival, self._spared(share))
        numbers = np.ones_like(survival)
        numbers[1:] = np.cumprod(survival[:-1], axis=0)
        numbers[-1] /= 1 - survival[-1]  # the plus group is a geometric series
        return numbers

    def spawners_per_recruit(self, share: Value) -> Value:
        """Σ m w N over the life of one recruit, if the fleet takes this share every year."""
        return _total(self._spawning_weight, self.numbers_per_recruit(share) * self._spared(share))

    @cached_property
    def unfished_recruits(self) -> Value:
        return self.K / _total(self._catchable_weight, self.numbers_per_recruit(0.0))

    @cached_property
    def unfished_spawners(self) -> Value:
        return self.unfished_recruits * self.spawners_per_recruit(0.0)

    def steady_recruits(self, spawners_per_recruit: Value) -> Value:
        """The R that solves R = recruits(φ R), where φ is the spawners per recruit, or else 0."""
        most, half = self.curve_constants
        return np.maximum(most - half / (spawners_per_recruit + SMALLEST), 0)

    def _steady(self, share: Value) -> Equilibrium:
        recruits = self.steady_recruits(self.spawners_per_recruit(share))
        biomass = recruits * _total(self._catchable_weight, self.numbers_per_recruit(share))
        return Equilibrium(biomass, share * biomass, (1 - share) * biomass)

    def _share_that_holds(self, biomass: Value) -> Value:
        return last_true(lambda share: self._steady(share).biomass > biomass, high=1.0)

    def equilibrium(self, level: Value) -> Equilibrium:
        """The steady state with the biomass `level`, or the nearest that any share can hold."""
        return self._steady(self._share_that_holds(level))

    def under_effort(self, effort: Value) -> Equilibrium:
        steady = self._steady(np.minimum(effort, self.cap))
        if not np.all(steady.biomass > 0):
            raise InputError(
                "no positive equilibrium: the stock cannot replace itself under an effort of"
                f" {np.max(effort):g}; it must be below {np.min(self._share_that_holds(0)):.4g}"
            )
        return self._checked(steady)

    @cached_property
    def unfished(self) -> Equilibrium:
        return self._checked(self._steady(0.0))

    def _slope(self, share: Value) -> Value:
        """Of the steady catch, against the share."""
        lower = share * (1 - 1e-6)
        return (self._steady(share).catch - self._steady(lower).catch) / (share - lower)

    @cached_property
    def msy(self) -> Equilibrium:
        """The catch may have two peaks, so a grid of shares first finds the higher."""
        shares = np.linspace(1e-9, np.minimum(self._share_that_holds(0), self.cap), 201)
        best = values_at(lambda share: self._steady(share).catch, shares).argmax(axis=0)
        low, high = bracket(shares, np.maximum(best - 1, 0), np.minimum(best + 1, 200))
        share = last_true(lambda share: self._slope(share) > 0, low, high)
        if np.any(share > self.cap * (1 - 1e-6)):
            warnings.warn(
                "the yield of this AgeStructured is still rising at the cap, so its msy is the"
                " yield at the cap; see that its selectivity and maturity are as you meant",
                stacklevel=3,
            )
        return self._checked(self._steady(share))

    @cached_property
    def f01(self) -> Equilibrium:
        share = last_true(lambda share: self._slope(share) > 0.1 * self.K, high=self.msy.effort)
        return self._checked(self._steady(share))

    def state_at(self, biomass: Value) -> State:
        share = self._share_that_holds(biomass)
        per_recruit = self.numbers_per_recruit(share)
        recruits = biomass / (_total(self._catchable_weight, per_recruit) + SMALLEST)
        spawners = recruits * self.spawners_per_recruit(share)
        return (biomass, *(recruits * per_recruit), *self.earlier_years(spawners))
