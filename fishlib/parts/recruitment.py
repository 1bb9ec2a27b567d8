"""Stocks that are fished first and then renewed by recruits."""

from dataclasses import dataclass

import numpy as np

from fishlib.checks import InputError, Value, brief, require, require_whole
from fishlib.parts.curves import Curve
from fishlib.parts.stock import Equilibrium, State, Stock


def require_curve(curve: Curve) -> None:
    if not callable(curve):
        raise InputError(f"curve must be a function of biomass, got {brief(curve)}")


@dataclass(frozen=True)
class DelayedRecruitment(Stock):
    """X[t+1] = (1 − M)(X[t] − Y[t]) + z[t] F(X[t−τ]) (Conrad, Lopez and Bjørndal 1998, eq. 12).

    The stock has been at X0 for the τ years before the first.
    """

    curve: Curve
    M: Value
    tau: Value
    X0: Value

    def __post_init__(self) -> None:
        require_curve(self.curve)
        require("M", self.M, at_least=0, below=1)
        require("tau", self.tau)
        for delay in np.ravel(self.tau).tolist():
            require_whole("tau", delay, at_least=0, at_most=100)
        require("X0", self.X0, at_least=0)

    def start(self) -> State:
        return (self.X0,) * (int(self.tau) + 1)

    def predict(self, state: State, catch: Value, noise: Value = 1.0) -> Value:
        """The equation as it stands, even for a catch above the biomass."""
        return (1 - self.M) * (state[0] - catch) + noise * self.curve(state[-1])

    def take(self, state: State, quota: Value, noise: Value) -> tuple[State, Value]:
        catch = np.minimum(quota, state[0])
        return (np.maximum(self.predict(state, catch, noise), 0), *state[:-1]), catch

    def equilibrium(self, level: Value) -> Equilibrium:
        """Y = (F(X) − M X)/(1 − M) (equation 9)."""
        catch = (self.curve(level) - self.M * level) / (1 - self.M)
        return Equilibrium(level, catch, level - catch)
