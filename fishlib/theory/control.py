"""The policy with the greatest present value, by stochastic dynamic programming on a grid."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, sparse

from fishlib.checks import Array, InputError, Value, require, require_choice
from fishlib.parts.decisions import Effort, Quota, Situation, harvest
from fishlib.parts.noise import WHOLE, Noise
from fishlib.parts.recruitment import StockRecruitment
from fishlib.parts.stock import Stock
from fishlib.theory.chain import independent_nodes, require_grid, require_markov, transitions

_KINDS = {"quota": Quota, "effort": Effort}
MOST_OUTCOMES = 30_000_000  # levels × actions × nodes
_SURVEY_NODES = 600  # so many that a rule cannot exploit the gaps between them


@dataclass(frozen=True, eq=False)
class OptimalPolicy:
    """The quota or effort `amounts` at each `observed` biomass, with straight lines between.

    `values` is the expected present value of following it from each true biomass in `levels`.
    """

    control: str
    observed: Array = field(metadata=WHOLE)
    amounts: Array = field(metadata=WHOLE)
    levels: Array = field(metadata=WHOLE)
    values: Array = field(metadata=WHOLE)

    def __call__(self, now: Situation) -> Any:
        return _KINDS[self.control](np.interp(now.observed, self.observed, self.amounts))

    def value(self, biomass: Value) -> Value:
        return np.interp(biomass, self.levels, self.values)


class _Outcomes(NamedTuple):
    """For each level and action: the mean catch, and next year's levels as `first @ then`."""

    catch: Array
    first: sparse.csr_array
    then: Array


def _placed(grid: Array, values: Array) -> sparse.csr_array:
    """A row for each value, which shares it between its two neighbours on the grid."""
    return transitions(grid, values.reshape(-1, 1), np.ones(1))


def _outcomes(
    stock: Stock, noise: Array, weights: Array, levels: Array, decision: Any
) -> _Outcomes:
    biomass = np.repeat(levels, len(decision.amount))[:, None]
    decision = decision._replace(amount=np.tile(decision.amount, len(levels))[:, None])
    if type(stock) is StockRecruitment and levels[0] == 0:
        # Fishing comes before the noise, which need only be applied to each number of spawners.
        catch = harvest(stock, (biomass,), decision, 1.0)[1]
        renewal = transitions(levels, stock.recruits(levels[:, None], noise), weights).toarray()
        return _Outcomes(catch[:, 0], _placed(levels, biomass - catch), renewal)
    (after,), catch = harvest(stock, (biomass,), decision, noise)
    mean_catch = np.broadcast_to(catch, after.shape) @ weights
    return _Outcomes(mean_catch, transitions(levels, after, weights), np.eye(len(levels)))


def optimal_policy(
    stock: Stock,
    environment: Noise | None,
    levels: Value,
    discount: float = 0.05,
    observation: Noise | None = None,
    control: str = "quota",
    actions: Value = None,
    nodes: int = 31,
) -> OptimalPolicy:
    """The policy with the greatest expected Σ C[t]/(1 + discount)^t, on a grid.

    - `stock`, `environment`: as in `simulate`, but with no delay or autocorrelation.
    - `levels`: the grid of biomass, which must span all that matters.
    - `discount`: the yearly rate.
    - `observation`: the survey's noise, if any.
    - `control`: "quota" or "effort".
    - `actions`: the amounts to choose from; by default the levels, or efforts from 0 to 1.
    - `nodes`: how many multipliers stand in for the environment.

    Returns an `OptimalPolicy`, which can be simulated. For a known stock this is policy iteration
    (Howard 1960), and finds the optimum on the grid. With error it climbs to a locally best rule of
    this year's observation alone, for the stock's own start, so a rule with memory may do better.
    """
    levels = require_markov(stock, levels)
    require("discount", discount, at_least=1e-6)
    require_choice("control", control, _KINDS)
    if actions is None:
        actions = np.union1d(0, levels) if control == "quota" else np.linspace(0, 1, len(levels))
    actions = require_grid("actions", actions)
    noise, weights = independent_nodes(environment, nodes)
    size, keep = len(levels), 1 / (1 + discount)
    if (count := size * len(actions) * len(noise)) > MOST_OUTCOMES:
        raise InputError(
            f"too large: levels × actions × nodes is {count:,}; the limit is {MOST_OUTCOMES:,}"
        )
    outcomes = _outcomes(stock, noise, weights, levels, _KINDS[control](actions))

    if observation is None:
        observed, seen, start = levels, sparse.eye_array(size, format="csr"), np.ones(size)
    else:
        errors, chances = independent_nodes(observation, _SURVEY_NODES)
        observed = levels * max(errors[chances.cumsum() > 0.99][0], 1)
        seen = transitions(observed, np.outer(levels, errors), chances)
        # A little weight everywhere gives the rule an answer for stocks that it never meets.
        start = _placed(levels, np.ravel(stock.start())).toarray()[0] + 1e-6

    def evaluate(amounts: Array) -> tuple[Array, Array]:
        """The value of each level under a rule, and the discounted time spent there."""
        chosen = (seen @ _placed(actions, amounts)).tocoo()
        pairs = chosen.row * len(actions) + chosen.col
        mix = sparse.csr_array((chosen.data, (chosen.row, pairs)), (size, size * len(actions)))
        mix.eliminate_zeros()
        system = linalg.lu_factor(np.eye(size) - keep * (mix @ outcomes.first @ outcomes.then))
        values = linalg.lu_solve(system, mix @ outcomes.catch)
        return values, linalg.lu_solve(system, start, trans=1)

    def greedy(values: Array, visits: Array) -> Array:
        """The best action for each observation, if the future is worth `values`."""
        worth = outcomes.catch + keep * (outcomes.first @ (outcomes.then @ values))
        return actions[(seen.T @ (visits[:, None] * worth.reshape(size, -1))).argmax(axis=1)]

    least_gain = 1e-10 if observation is None else 1e-6
    amounts = greedy(np.zeros(size), start) if observation is None else np.full(size, actions[0])
    values, visits = evaluate(amounts)
    for _ in range(500):
        best = greedy(values, visits)
        if np.array_equal(best, amounts):
            break
        # With error a new rule changes what an observation means, so a full step can overshoot.
        for share in [1] if observation is None else [1, 1 / 2, 1 / 4, 1 / 8, 1 / 32]:
            trial = amounts + share * (best - amounts)
            found = evaluate(trial)
            if start @ found[0] > (1 + least_gain) * (start @ values):
                amounts, (values, visits) = trial, found
                break
        else:
            break
    else:
        raise InputError("the search for the optimal policy did not converge")
    return OptimalPolicy(control, observed, amounts, levels, values)
