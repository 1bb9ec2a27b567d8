"""Root finders for whole arrays, with less overhead a call than SciPy's elementwise ones."""

from collections.abc import Callable

import numpy as np

from fishlib.checks import Array, Value

# No stock is measured in units that put its biomass outside this range.
SMALLEST, LARGEST = 1e-30, 1e30


def last_true(
    holds: Callable[[Value], Value], low: Value = SMALLEST, high: Value = LARGEST
) -> Value:
    """The positive x at which `holds(x)` turns from true to false, by bisection of ln x."""
    with np.errstate(all="ignore"):
        for _ in range(64):
            middle = np.sqrt(low * high)
            inside = holds(middle)
            low, high = np.where(inside, middle, low), np.where(inside, high, middle)
    return np.sqrt(low * high)[()]


def first_zero(shortfall: Callable[..., Array], limit: Value, *arguments: Value) -> Array:
    """The least x in [0, limit] with shortfall(x, *arguments) <= 0, or `limit` if there is none.

    The shortfall must be convex or concave while it falls, and of order one. Each element stops
    its secant steps on its own, so its answer does not depend on its neighbours.
    """
    shape = np.broadcast(limit, *arguments).shape
    limit, *rest = (np.broadcast_to(a, shape).ravel() for a in (limit, *arguments))
    root = np.zeros(limit.size)
    gap = shortfall(root, *rest)
    live = np.flatnonzero(gap > 0)
    before, gap_before, x = root[live], gap[live], np.minimum(1e-4, limit[live])
    for _ in range(100):
        if not live.size:
            break
        gap = shortfall(x, *(a[live] for a in rest))
        slope = (gap - gap_before) / (x - before)
        solved = np.abs(gap) < 1e-10
        unreachable = (gap > 0) & ((slope >= 0) | (x >= limit[live])) & ~solved
        root[live] = np.where(unreachable, limit[live], x)
        going = np.flatnonzero(~solved & ~unreachable & (slope < 0))
        live, before, gap_before = live[going], x[going], gap[going]
        x = np.clip(before - gap_before / slope[going], 0, limit[live])
        moved = x != before
        live, before, gap_before, x = live[moved], before[moved], gap_before[moved], x[moved]
    return root.reshape(shape)
