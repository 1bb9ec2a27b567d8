"""Policies that stand in front of another rule, and can be stacked."""

import copy
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from fishlib.checks import InputError, Value, brief, require, require_whole
from fishlib.parts.decisions import (
    Effort,
    Policy,
    Quota,
    Situation,
    decide,
    is_policy,
    require_one_year,
)
from fishlib.parts.memory import BetweenDecisions, Owner, records_in

LONGEST_LAG = 50  # years, and the longest wait between two decisions


@dataclass(frozen=True)
class Remembering:
    """A policy that may keep notes of its own from year to year."""

    def __new__(cls, *_: Any, **__: Any) -> Self:
        wrapper = super().__new__(cls)
        vars(wrapper)["_owner"] = Owner()
        return wrapper

    def notes(self, now: Situation, needs_every_year: bool = True) -> dict[str, Any]:
        require_one_year(self, now)
        return records_in(now.memory).notes(self, now, needs_every_year)


def _require_policy(name: str, given: Any) -> None:
    if not is_policy(given):
        raise InputError(f"{name} must be a policy such as HockeyStick(), got {brief(given)}")


def _with_own_survey(now: Situation) -> Situation:
    """A rule may change its survey in place, and whoever asked it still needs that."""
    return now._replace(observed=copy.copy(now.observed))


def _require_years(years: Value, at_least: int) -> None:
    require("years", years)
    for each in np.ravel(years).tolist():
        require_whole("years", each, at_least=at_least, at_most=LONGEST_LAG)


def _years_of(wrapper: "Lagged | Every") -> int:
    if np.size(wrapper.years) > 1:
        raise InputError(f"the years of {type(wrapper).__name__} cannot differ from run to run")
    return int(np.ravel(wrapper.years)[0])


@dataclass(frozen=True)
class Wrapper(Remembering):
    """A policy that stands in front of another."""

    rule: Policy

    def __post_init__(self) -> None:
        _require_policy("rule", self.rule)


@dataclass(frozen=True)
class Lagged(Remembering):
    """Hand a policy the survey of some years before, as real advice must.

    Until there is one so old, it gets the first survey. Put it outside `ByEffort`, so that the
    effort too is worked out from the old survey. Put it inside `Filtered`, which needs the survey
    and the catch of the same year.

    Parameters
    ----------
    policy : policy
        The rule that decides from the old survey.
    years : int
        The age of that survey. With 0 the policy is unchanged.

    Examples
    --------
    >>> late = fl.Lagged(lambda now: 0.1 * now.observed, years=1)
    >>> runs = fl.simulate(fl.SurplusProduction(fl.Logistic(0.5, 1000), B0=200), late, years=3)
    >>> runs.biomass[:, 0].values.round().tolist(), runs.catch[:, 0].values.round().tolist()
    ([200.0, 260.0, 336.0], [20.0, 20.0, 26.0])
    """

    policy: Policy
    years: Value = 1

    def __post_init__(self) -> None:
        _require_policy("policy", self.policy)
        _require_years(self.years, at_least=0)

    def __call__(self, now: Situation) -> Quota | Effort:
        notes, records, years = self.notes(now), records_in(now.memory), _years_of(self)
        notes["surveys"] = surveys = [
            np.copy(now.observed),
            *notes.get("surveys", [])[:LONGEST_LAG],
        ]
        old = surveys[min(years, len(surveys) - 1)].copy()
        records.lag += years
        try:
            return decide(self.policy, now._replace(observed=old))
        finally:
            records.lag -= years


@dataclass(frozen=True)
class Every(Remembering):
    """Decide in the first year and every `years` after, and repeat that decision between.

    A `Lagged`, `Filtered` or `MovingAverage` inside it still sees every year's survey, and a
    `ChangeLimit` inside it limits the change from one decision to the next. For that, the policy
    is asked in the years between too. Its answer is then dropped, with what it wrote in its memory.
    So a smoother of your own inside it sees only the surveys of the years in which it decides.

    Parameters
    ----------
    policy : policy
        The rule that decides.
    years : int
        How long each quota or effort stands. With 1 the policy is unchanged.

    Examples
    --------
    >>> rare = fl.Every(lambda now: 0.1 * now.observed, years=2)
    >>> runs = fl.simulate(fl.SurplusProduction(fl.Logistic(0.5, 1000), B0=200), rare, years=4)
    >>> runs.biomass[:, 0].values.round().tolist(), runs.catch[:, 0].values.round().tolist()
    ([200.0, 260.0, 336.0, 414.0], [20.0, 20.0, 34.0, 34.0])
    """

    policy: Policy
    years: Value

    def __post_init__(self) -> None:
        _require_policy("policy", self.policy)
        _require_years(self.years, at_least=1)

    def __call__(self, now: Situation) -> Quota | Effort:
        notes, now = self.notes(now), _with_own_survey(now)
        if now.year < notes.get("next decision", now.year):
            decide(self.policy, now._replace(memory=BetweenDecisions(now)))
        else:
            lasting = getattr(now.memory, "lasting", now.memory)  # it may be inside another Every
            notes["decision"] = copy.deepcopy(decide(self.policy, now._replace(memory=lasting)))
            notes["next decision"] = now.year + _years_of(self)
        return copy.deepcopy(notes["decision"])


@dataclass(frozen=True)
class ChangeLimit(Wrapper):
    """Limit the change in the quota of `rule` from one decision to the next.

    The limits are off after a closure. An effort is first turned into the quota that it would take
    from the observed stock.

    Parameters
    ----------
    rule : policy
        The rule whose quota is limited.
    down, up : float
        The largest fall and the largest rise, as shares of the last quota.
    above : float
        The limits hold only while the observed stock exceeds this.
    last_quota : float
        The quota of the year before the first. Without one, that year's catch stands in for it,
        which for a fit is the last of its record. If that too is 0, the first year has no limit.
    always_up : bool
        Keep the limit on rises even when the observed stock is low.
    """

    down: Value = 0.2
    up: Value = 0.25
    above: Value = 0.0
    last_quota: Value = 0.0
    always_up: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require("down", self.down, at_least=0, at_most=1)
        require("up", self.up, at_least=0)
        require("above", self.above, at_least=0)
        require("last_quota", self.last_quota, at_least=0)

    def __call__(self, now: Situation) -> Quota:
        decision = decide(self.rule, _with_own_survey(now))
        if isinstance(now.memory, BetweenDecisions):
            return Quota(0.0)  # which `Every` drops
        notes, quota = self.notes(now, needs_every_year=False), decision.amount
        if not notes:
            notes["quota"] = np.where(self.last_quota > 0, self.last_quota, now.last_catch)
        last = notes["quota"]
        if isinstance(decision, Effort):
            quota = now.model.expected_catch(now.observed, quota)
        capped = np.clip(quota, (1 - self.down) * last, (1 + self.up) * last)
        applies = (now.observed > self.above) | (self.always_up & (quota > last))
        notes["quota"] = np.where((last > 0) & applies, capped, quota)
        return Quota(notes["quota"].copy())


@dataclass(frozen=True)
class ByEffort(Wrapper):
    """Send the effort that would take the quota of `rule` from the observed stock in a mean year.

    If the stock or the year is worse than was thought, the catch then falls with it.

    Parameters
    ----------
    rule : policy
        The rule whose quota is turned into an effort.
    """

    def __call__(self, now: Situation) -> Effort:
        decision = decide(self.rule, _with_own_survey(now))
        if isinstance(decision, Effort):
            return decision
        return Effort(now.model.effort_taking(now.observed, decision.amount))
