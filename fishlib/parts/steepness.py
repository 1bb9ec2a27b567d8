"""What the two stocks with ages share: Beverton and Holt's curve, set by its steepness."""

from abc import abstractmethod
from functools import cached_property

import numpy as np

from fishlib.checks import InputError, Value, require, require_whole
from fishlib.parts.roots import SMALLEST
from fishlib.parts.stock import State, Stock


class SteepnessStock(Stock):
    """A stock whose recruits come from the spawners of `recruit_age` years before."""

    steepness: Value
    K: Value
    recruit_age: Value
    B0: Value
    cap: Value

    def __post_init__(self) -> None:
        super().__post_init__()
        require("recruit_age", self.recruit_age)
        for age in np.ravel(self.recruit_age).tolist():
            require_whole("recruit_age", age, at_least=1, at_most=100)
        require("steepness", self.steepness, above=0.2, at_most=1)
        require("K", self.K, above=0)
        require("cap", self.cap, above=0, at_most=1)
        if self.B0 is not None:
            require("B0", self.B0, at_least=0)

    @property
    @abstractmethod
    def unfished_recruits(self) -> Value:
        """R₀, the yearly recruits of the unfished stock."""

    @property
    @abstractmethod
    def unfished_spawners(self) -> Value:
        """S₀, the spawning biomass of the unfished stock."""

    @property
    def curve_constants(self) -> tuple[Value, Value]:
        """The most recruits that the curve can give, and the spawners that give half of that."""
        h = self.steepness
        most = 4 * h * self.unfished_recruits / (5 * h - 1)
        return most, self.unfished_spawners * (1 - h) / (5 * h - 1)

    def recruits(self, spawners: Value) -> Value:
        """R₀ 4 h x / (1 − h + (5h − 1) x) in a mean year, where x = S/S₀ and h is the steepness."""
        most, half = self.curve_constants
        return most * spawners / (half + SMALLEST + spawners)

    def earlier_years(self, spawners: Value) -> State:
        """The end of a steady state: the spawners whose young are still to recruit."""
        if np.size(self.recruit_age) > 1:
            raise InputError("recruit_age must be the same in every run; a list is a dimension")
        return (spawners,) * (int(self.recruit_age) - 1)

    @cached_property
    def _start(self) -> State:
        return self.state_at(self.msy.biomass if self.B0 is None else self.B0)

    def start(self) -> State:
        return self._start

    def expected_catch(self, biomass: Value, effort: Value) -> Value:
        return np.minimum(effort, self.cap) * biomass
