"""Random multipliers, for growth, for observations and for the catch.

Each noise reshapes the same standard normal draws, so worlds that differ in their noise still
share their luck.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtr

from fishlib.checks import Array, InputError, Value, require

# Marks a field whose list is one value, not a dimension to sweep.
WHOLE = {"whole": True}


def autoregress(shocks: Array, rho: Value, before: Value) -> Array:
    """x[t] = ρ x[t−1] + shocks[t], in place."""
    if np.any(rho):
        for shock in shocks:
            shock += rho * before
            before = shock
    return shocks


class Noise(ABC):
    """A source of multipliers."""

    @abstractmethod
    def sample(self, normals: Array, before: Value | None = None) -> Array:
        """Multipliers over (year, replicate), from normals with one more row for the year before.

        `before` is that year's multiplier, where the stock's start implies one.
        """


class QuantileNoise(Noise):
    """A noise defined by its quantiles. `rho` correlates the normals behind successive years."""

    rho: Value

    def __post_init__(self) -> None:
        require("rho", self.rho, above=-1, below=1)

    @abstractmethod
    def quantile(self, probability: Array) -> Array:
        """The inverse of the distribution function."""

    def sample(self, normals: Array, before: Value | None = None) -> Array:
        shocks = np.sqrt(1 - self.rho**2) * normals[1:]
        return self.quantile(ndtr(autoregress(shocks, self.rho, normals[0])))


@dataclass(frozen=True)
class Lognormal(Noise):
    """mean × e^X with X' = −σ²/2 + ρ (X + σ²/2) + σ √(1 − ρ²) Z (Sissenwine's equation 11).

    The variance is mean² (e^σ² − 1). A mean other than 1 is a bias.
    """

    sigma2: Value
    rho: Value = 0.0
    mean: Value = 1.0

    def __post_init__(self) -> None:
        require("sigma2", self.sigma2, at_least=0, at_most=100)
        require("rho", self.rho, above=-1, below=1)
        require("mean", self.mean, above=0)

    def sample(self, normals: Array, before: Value | None = None) -> Array:
        sigma, centre = np.sqrt(self.sigma2), np.log(self.mean) - self.sigma2 / 2
        start = sigma * normals[0] if before is None else np.log(before) - centre
        x = autoregress(sigma * np.sqrt(1 - self.rho**2) * normals[1:], self.rho, start)
        x += centre
        return np.exp(x, out=x)


@dataclass(frozen=True)
class _Bounded(QuantileNoise):
    low: Value
    high: Value
    rho: Value = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        require("low", self.low, at_least=0)
        require("high", self.high, at_least=float(np.min(self.low)))


@dataclass(frozen=True)
class Uniform(_Bounded):
    """Uniform between `low` and `high`."""

    def quantile(self, probability: Array) -> Array:
        return self.low + (self.high - self.low) * probability


@dataclass(frozen=True)
class Discrete(QuantileNoise):
    """Each of `values` with its probability."""

    values: Value = field(metadata=WHOLE)
    probabilities: Value = field(metadata=WHOLE)
    rho: Value = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        require("values", self.values, at_least=0)
        require("probabilities", self.probabilities, at_least=0)
        total = np.sum(self.probabilities)
        if np.shape(self.values) != np.shape(self.probabilities) or not np.isclose(total, 1):
            raise InputError("probabilities must be one for each value and add up to 1")

    def quantile(self, probability: Array) -> Array:
        steps = np.cumsum(self.probabilities)[:-1]
        return np.asarray(self.values, float)[np.searchsorted(steps, probability, side="right")]


@dataclass(frozen=True)
class Replay(Noise):
    """Multipliers given in advance, as a DataArray over `year` and perhaps `replicate`."""

    values: Value

    def __post_init__(self) -> None:
        require("values", self.values, at_least=0)

    def sample(self, normals: Array, before: Value | None = None) -> Array:
        if np.ndim(self.values) == 0:
            raise InputError("Replay needs a DataArray with a dimension named 'year'")
        return np.broadcast_to(self.values, normals[1:].shape)
