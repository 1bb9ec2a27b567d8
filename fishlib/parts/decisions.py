"""What a policy is: any function from a `Situation` to a `Quota` or an `Effort`."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fishlib.checks import InputError, Value, brief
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


def is_policy(thing: Any) -> bool:
    """A class is callable too, but it is a policy only once its brackets are added."""
    return callable(thing) and not isinstance(thing, type)


def decide(policy: Policy, now: Situation, label: str | None = None) -> Quota | Effort:
    """The policy's decision, or an error naming the policy if no fleet could follow it."""
    decision = policy(now)
    if not isinstance(decision, (Quota, Effort)):
        decision = Quota(decision)
    if isinstance(decision.amount, float) and 0 <= decision.amount < np.inf:
        return decision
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
