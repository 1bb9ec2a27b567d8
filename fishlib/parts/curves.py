"""Growth and recruitment curves. Any function of biomass can stand in for one of these."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.special import xlogy

from fishlib.checks import InputError, Value, require
from fishlib.parts.roots import LARGEST, SMALLEST, last_true

Curve: TypeAlias = Callable[[Value], Value]


def slope(curve: Curve, x: Value) -> Value:
    """The curve's own `slope` if it has one, else a central difference."""
    if hasattr(curve, "slope"):
        return curve.slope(x)
    step = 1e-6 * np.maximum(x, SMALLEST)
    return (curve(x + step) - curve(x - step)) / (2 * step)


def where_slope_is(curve: Curve, target: Value) -> Value:
    """The biomass at which the curve's slope falls through `target`."""
    x = last_true(lambda x: slope(curve, x) > target)
    if np.any((x < 2 * SMALLEST) | (x > LARGEST / 2)):
        raise InputError(
            f"no positive equilibrium: the slope of {curve} never falls through {np.max(target):g}"
        )
    return x


@dataclass(frozen=True)
class _Production:
    """A curve with a rate r that is zero at 0 and at the carrying capacity K."""

    r: Value
    K: Value

    def __post_init__(self) -> None:
        require("r", self.r, above=0)
        require("K", self.K, above=0)


@dataclass(frozen=True)
class Logistic(_Production):
    """r x (1 − x/K): Schaefer's (1954) production curve."""

    def __call__(self, x: Value) -> Value:
        return self.r * x * (1 - x / self.K)

    def slope(self, x: Value) -> Value:
        return self.r * (1 - 2 * x / self.K)


@dataclass(frozen=True)
class Gompertz(_Production):
    """r x ln(K/x): Fox's (1970) production curve."""

    def __call__(self, x: Value) -> Value:
        return -self.r * xlogy(x, x / self.K)

    def slope(self, x: Value) -> Value:
        return self.r * (np.log(self.K / x) - 1)


@dataclass(frozen=True)
class Power:
    """γ x^η, which Conrad, Lopez and Bjørndal (1998) call exponential."""

    gamma: Value
    eta: Value

    def __post_init__(self) -> None:
        require("gamma", self.gamma, above=0)
        require("eta", self.eta, above=0, below=1)

    def __call__(self, x: Value) -> Value:
        return self.gamma * x**self.eta

    def slope(self, x: Value) -> Value:
        return self.gamma * self.eta * x ** (self.eta - 1)
