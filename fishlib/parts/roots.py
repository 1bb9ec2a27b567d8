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
    root, live = np.zeros(limit.size), np.arange(limit.size)
    x, gap = root.copy(), shortfall(root, *rest)
    going, following = gap > 0, np.minimum(1e-4, limit)
    for _ in range(100):
        if not going.all():
            kept = np.flatnonzero(going)
            live, x, gap, following, limit, *rest = (
                a[kept] for a in (live, x, gap, following, limit, *rest)
            )
        if not live.size:
            break
        step, x, gap_before = following - x, following, gap
        gap = shortfall(x, *rest)
        slope = (gap - gap_before) / step
        following = np.minimum(x - gap / np.minimum(slope, -SMALLEST), limit)
        going = (np.abs(gap) > 1e-10) & (slope < 0) & (following != x) & (following > 0)
        if not going.all():
            root[live] = np.where((slope >= 0) & (gap > 1e-10), limit, x)
    return root.reshape(shape)
