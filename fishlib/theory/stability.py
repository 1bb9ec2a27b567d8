"""What becomes of a small error."""

import numpy as np

from fishlib.checks import Array, require
from fishlib.parts.policies import Effort, Policy, Situation, decide
from fishlib.parts.stock import Stock


def characteristic_roots(stock: Stock, policy: Policy, biomass: float) -> Array:
    """Eigenvalues of one noise-free year, linearised about a steady `biomass`, largest first.

    The steady state is stable if all lie inside the unit circle. The policy must have no memory.
    """
    require("biomass", biomass, above=0)
    size = len(stock.start())
    step = 1e-6 * biomass
    nudged = biomass + step * np.hstack([np.eye(size), -np.eye(size)])
    decision = decide(policy, Situation(1, nudged[0], np.zeros(2 * size), stock, {}))
    harvest = stock.fish if isinstance(decision, Effort) else stock.take
    after = np.array(harvest(tuple(nudged), decision.amount, 1.0)[0])
    roots = np.linalg.eigvals((after[:, :size] - after[:, size:]) / (2 * step))
    return roots[np.argsort(-np.abs(roots), kind="stable")]
