"""Sissenwine's stock: logistic growth and fishing together, in continuous time."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fishlib.checks import InputError, Value, brief, require, require_choice, require_whole
from fishlib.parts.roots import first_zero
from fishlib.parts.stock import Equilibrium, State, Stock
from fishlib.parts.subclasses import is_ours, is_outdated, is_replaced

_TINY = 1e-150  # turns the 0/0 of (e^α − 1)/α and of ln(1 + βw)/β into their limits
_LARGEST_EXPONENT = 300.0
PLACINGS = ("both", "growth", "capacity")  # of the noise


def _solve(P: Value, growth: Value, crowding: Value, F: Value) -> tuple[Value, Value]:
    """P after unit time of dP/dt = P (`growth` − β P − F), and its mean, with β = `crowding`.

    With α = growth − F and w = β P (e^α − 1)/α, P' = P e^α/(1 + w) (Sissenwine's equation 6).
    The mean is ln(1 + w)/β. F times the mean is the catch, the limit of his equation 7.
    """
    # This is the hot spot of a sweep. Updating in place spares it half its temporary arrays.
    beta = crowding + _TINY
    alpha = growth - F
    alpha += _TINY
    # Long before e^α overflows, the stock has settled at α/β; it stays there all year.
    overflows = np.asarray(alpha).max() > _LARGEST_EXPONENT
    exponent = np.minimum(alpha, _LARGEST_EXPONENT) if overflows else alpha
    after = P * np.expm1(exponent)
    w = after / alpha
    w *= beta
    mean = np.log1p(w)
    if overflows:
        mean += np.where(w > 1, alpha - exponent, 0)
    mean /= beta
    after += P
    w += 1
    after /= w
    return after, mean


@dataclass(frozen=True)
class ContinuousSchaefer(Stock):
    """dP/dt = 4R P (1 − P) A − F P, with the noise A constant within a year (Sissenwine 1977).

    Parameters
    ----------
    R : float
        The maximum sustainable yield a year, as a share of the unfished biomass.
    P0 : float
        The first biomass, as such a share.
    substeps : int, optional
        Take the catch by the paper's trapezoid, on this many steps a year. By default it is the
        exact integral of F P.
    cap : float, optional
        The largest F at which the fleet will chase a quota. The default is 4R + 1, which is enough
        to shrink even a sparse stock by a factor e in a mean year.
    noise_on : {"both", "growth", "capacity"}
        Where the noise falls. "both" is Sissenwine's 4R A P (1 − P). "growth" is 4R P (A − P), and
        "capacity" is 4R P (1 − P/A). A list becomes a dimension.
    after_bad_year : bool, optional
        True is Sissenwine's start: a P0 below 0.5 is put down to a bad year before the first, which
        a noise with memory carries on. False leaves the noise alone, as a study of rebuilding
        needs. If it is left out it acts as true, and warns when that changes the noise.
    unit : str
        The name of the unit of biomass, for labels.
    last_catch : float
        The catch of the year before the first, which a policy sees as `now.last_catch`.

    Notes
    -----
    An effort is the fishing mortality F. A quota is fished at the least constant F that takes it.
    If there is none up to the cap, the fleet fishes at the cap and falls short.
    """

    R: Value
    P0: Value = 0.5
    substeps: Value = None
    cap: Value = field(default=None, kw_only=True)
    noise_on: Value = field(default="both", kw_only=True)
    after_bad_year: bool | None = field(default=None, kw_only=True)
    unit: str = field(default="Pmax", kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        require("R", self.R, above=0, at_most=100)
        require("P0", self.P0, above=0, at_most=100)
        if self.cap is not None:
            require("cap", self.cap, above=0, at_most=1000)
        for placing in np.ravel(self.noise_on).tolist() or [""]:
            require_choice("noise_on", placing, PLACINGS)
        if not isinstance(self.after_bad_year, bool | None):
            given = brief(self.after_bad_year)
            raise InputError(f"after_bad_year must be True or False, got {given}")
        if self.substeps is not None:
            for count in np.ravel(self.substeps).tolist():
                require_whole("substeps", count, at_least=1, at_most=10_000)

    @property
    def most_effort(self) -> Value:
        return 4 * self.R + 1 if self.cap is None else self.cap

    def start(self) -> State:
        return (self.P0,)

    def environment_before(self) -> Value | None:
        """A start below Pmsy is put down to the environment that holds it there under Fmsy."""
        if self.after_bad_year is False or not np.all(self.P0 < 0.5):
            return None
        P = self.P0
        return {"both": 0.5 / (1 - P), "growth": P + 0.5, "capacity": 2 * P}[self.noise_on]

    def _rates(self, noise: Value) -> tuple[Value, Value]:
        """Those of growth and of crowding, in dP/dt = P (growth − crowding × P − F)."""
        r = 4 * self.R
        if self.noise_on == "capacity":
            return r, r / np.maximum(noise, 1e-100)
        growth = r * noise
        return growth, growth if self.noise_on == "both" else r

    def _year(self, P: Value, growth: Value, crowding: Value, F: Value) -> tuple[Value, Value]:
        if self.substeps is None:
            return _solve(P, growth, crowding, F)
        steps, mean = int(self.substeps), 0.0
        for _ in range(steps):
            after, _ = _solve(P, growth / steps, crowding / steps, F / steps)
            P, mean = after, mean + (P + after) / (2 * steps)
        return P, mean

    def fish(self, state: State, effort: Value, noise: Value) -> tuple[State, Value]:
        if is_outdated(self, "fish", by="take"):
            raise InputError(
                f"{type(self).__name__} replaces `take`, which an effort never reaches in a"
                " ContinuousSchaefer; replace `fish`, through which `take` works too, and"
                " `equilibrium` with it"
            )
        return self._fish(state, effort, noise)

    def _fish(self, state: State, effort: Value, noise: Value) -> tuple[State, Value]:
        P, mean = self._year(state[0], *self._rates(noise), effort)
        return (P,), effort * mean

    def effort_taking(self, biomass: Value, quota: Value, noise: Value = 1.0) -> Value:
        def shortfall(F: Value, P: Value, growth: Value, crowding: Value, quota: Value) -> Value:
            # Far straighter in F than the catch is, so the secant needs fewer steps.
            return quota / (self._year(P, growth, crowding, F)[1] + _TINY) - F

        return first_zero(shortfall, self.most_effort, biomass, *self._rates(noise), quota)

    def take(self, state: State, quota: Value, noise: Value) -> tuple[State, Value]:
        fish = self.fish if is_replaced(self, "fish") else self._fish
        state, catch = fish(state, self.effort_taking(state[0], quota, noise), noise)
        return state, np.minimum(catch, quota)

    def effort_leaving(self, biomass: Value, escapement: Value) -> Value:
        """The F that ends a mean year at `escapement`."""

        def excess(F: Value, P: Value, growth: Value, target: Value) -> Value:
            return np.log((_solve(P, growth, growth, F)[0] + _TINY) / (target + _TINY))

        return first_zero(excess, self.most_effort, biomass, 4 * self.R, escapement)

    def surplus(self, biomass: Value, escapement: Value) -> Value:
        return self.expected_catch(biomass, self.effort_leaving(biomass, escapement))

    def equilibrium(self, level: Value) -> Equilibrium:
        return Equilibrium(level, 4 * self.R * level * (1 - level), level)

    @cached_property
    def msy(self) -> Equilibrium:
        """Pmsy = 1/2 and Fmsy = 2R (equations 4 and 5)."""
        return self.equilibrium(0.5) if is_ours(type(self)) else super().msy
