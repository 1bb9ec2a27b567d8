"""Harvest policies. Any function from a `Situation` to a `Quota` or an `Effort` is one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fishlib.checks import InputError, Value, brief, require, require_choice
from fishlib.parts.stock import State, Stock


class Quota(NamedTuple):
    """A catch to take, as far as the stock allows. A policy's bare number means this."""

    amount: Value


class Effort(NamedTuple):
    """A fishing rate, which acts on the true stock."""

    amount: Value


class Situation(NamedTuple):
    """What a manager knows when deciding. Arrays run over replicates."""

    year: int
    observed: Value
    last_catch: Value
    model: Stock
    memory: dict[Any, Any]  # the policy's own notes, kept from year to year


Policy: TypeAlias = Callable[[Situation], Any]


def decide(policy: Policy, now: Situation, label: str | None = None) -> Quota | Effort:
    """The policy's decision, or an error naming the policy if no fleet could follow it."""
    decision = policy(now)
    if not isinstance(decision, Quota | Effort):
        decision = Quota(decision)
    amount = np.asarray(decision.amount)
    if amount.dtype.kind not in "iuf" or amount.shape not in {(), (1,), np.shape(now.observed)}:
        fault = f"{brief(decision.amount)}, not one number or one for each replicate,"
    elif amount.min() >= 0 and amount.max() < np.inf:
        return decision
    elif not np.isfinite(now.observed).all():
        raise InputError(f"the biomass of {brief(now.model)} became NaN or infinite")
    else:
        kind = type(decision).__name__.lower()
        finite = np.isfinite(amount).all()
        fault = f"a negative {kind}" if finite else f"a NaN or infinite {kind}"
    name = label or getattr(policy, "__name__", type(policy).__name__)
    raise InputError(f"policy {name!r} returned {fault} in year {now.year}")


def harvest(
    stock: Stock, state: State, decision: Quota | Effort, noise: Value
) -> tuple[State, Value]:
    """Next year's state and this year's catch."""
    step = stock.fish if isinstance(decision, Effort) else stock.take
    return step(state, decision.amount, noise)


def require_level(name: str, level: Value) -> None:
    """A level is a number, or the name of one of the stock's reference points."""
    if isinstance(level, str):
        require_choice(name, level, ["msy", "f0.1"])
    else:
        require(name, level, at_least=0)


def resolve(level: Value, model: Stock, quantity: str) -> Value:
    """The level itself, or that quantity at the reference point which it names."""
    if isinstance(level, str):
        return getattr(model.msy if level == "msy" else model.f01, quantity)
    return level


@dataclass(frozen=True)
class ConstantEffort:
    """The same effort every year: `fraction` of a number, of "msy" or of "f0.1"."""

    effort: Value = "msy"
    fraction: Value = 1.0

    def __post_init__(self) -> None:
        require_level("effort", self.effort)
        require("fraction", self.fraction, at_least=0)

    def __call__(self, now: Situation) -> Effort:
        return Effort(self.fraction * resolve(self.effort, now.model, "effort"))


@dataclass(frozen=True)
class ConstantEscapement:
    """Take what is observed above `escapement`: a number, "msy" or "f0.1"."""

    escapement: Value = "msy"

    def __post_init__(self) -> None:
        require_level("escapement", self.escapement)

    def __call__(self, now: Situation) -> Quota:
        target = resolve(self.escapement, now.model, "escapement")
        return Quota(now.model.surplus(now.observed, target))


@dataclass(frozen=True)
class _MatchedEscapement(ConstantEffort):
    def __call__(self, now: Situation) -> Any:
        if "matched" not in now.memory:
            steady = now.model.under_effort(super().__call__(now).amount)
            now.memory["matched"] = ConstantEscapement(steady.escapement)
        return now.memory["matched"](now)


def matched_policies(effort: Value) -> dict[str, Policy]:
    """Constant effort, and the constant escapement with the same steady state in a mean year.

    Gatto and Rinaldi (1975), equations 4 to 6.
    """
    return {
        "constant_effort": ConstantEffort(effort),
        "constant_escapement": _MatchedEscapement(effort),
    }


@dataclass(frozen=True)
class LinearTAC:
    """α + β × observed above the safe minimum, else nothing (Conrad, Lopez and Bjørndal 1998).

    Without `alpha` the line starts from zero at the safe minimum. The quota is never negative.
    """

    smbl: Value
    beta: Value
    alpha: Value = None

    def __post_init__(self) -> None:
        require("smbl", self.smbl, at_least=0)
        require("beta", self.beta, at_least=0)
        if self.alpha is not None:
            require("alpha", self.alpha)

    @classmethod
    def through(cls, smbl: Value, biomass: Value, catch: Value) -> "LinearTAC":
        """The line from (smbl, 0) through a target: β = Y*/(X* − Xs)."""
        if np.any(biomass <= smbl):
            raise InputError(
                f"the target biomass {np.min(biomass):,.4g} is at or below the safe minimum "
                f"{np.max(smbl):,.4g}, so no rising line joins them"
            )
        return cls(smbl, catch / (biomass - smbl))

    def __call__(self, now: Situation) -> Quota:
        alpha = -self.beta * self.smbl if self.alpha is None else self.alpha
        return Quota(np.maximum(alpha + self.beta * now.observed, 0) * (now.observed > self.smbl))
