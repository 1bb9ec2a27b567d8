"""Tempered sequential Monte Carlo (Del Moral, Doucet and Jasra 2006). It knows nothing of fish.

A population of points starts as standard normal. Each stage gives a little more weight to the
target, copies the points in proportion, and moves the copies apart by Metropolis steps.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from fishlib.assessment.state_space.proposals import Mixture
from fishlib.checks import Array

# From points over (dimension, point) to two log densities, each relative to the standard normal:
# the one to leave and the one to reach.
Bridge: TypeAlias = Callable[[Array], Array]

MOST_STAGES = 60
_ACCEPTANCE = 0.3
_FORGOTTEN = 0.1  # a stage's moves end at this correlation with where the points began


class Stuck(Exception):
    """The target lies where the population cannot follow."""


class Population:
    """Points of equal weight.

    `patience` is the most moves in a stage, and `funnel` a dimension for `Mixture` to slice.
    """

    def __init__(
        self, dimensions: int, size: int, generator: np.random.Generator, patience: int, funnel: int
    ) -> None:
        self.points = generator.standard_normal((dimensions, size))
        self._fitted = dimensions  # how many dimensions the proposals learn the shape of
        self._generator, self._patience, self._funnel = generator, patience, funnel
        self._stages: list[tuple[Array, float]] = []  # each point's parent, and their correlation
        self._stride = 0.8  # 1 proposes a fresh point, and 0 the same one

    def extend(self, dimensions: int) -> None:
        """Add dimensions in which the target will stay near the standard normal."""
        added = self._generator.standard_normal((dimensions, self.points.shape[1]))
        self.points = np.vstack([self.points, added])

    def cross(self, bridge: Bridge) -> None:
        """Go from one density to the other."""
        ends, heat = bridge(self.points), 0.0
        for _ in range(MOST_STAGES):
            gain = ends[1] - ends[0]
            step = _longest_step(gain, 1 - heat)
            heat += step
            parents = self._resample(step * gain)
            ends, correlation = self._move(bridge, ends[:, parents], heat)
            self._stages.append((parents, correlation))
            if heat > 1 - 1e-12:
                return
        raise Stuck

    def _resample(self, log_weights: Array) -> Array:
        """Systematic resampling: one random offset, and evenly spaced picks."""
        size, totals = len(log_weights), np.cumsum(np.exp(log_weights - log_weights.max()))
        picks = (self._generator.random() + np.arange(size)) / size
        parents = np.searchsorted(totals / totals[-1], picks)
        self.points = self.points[:, parents]
        return parents

    def _move(self, bridge: Bridge, ends: Array, heat: float) -> tuple[Array, float]:
        """Metropolis–Hastings steps. Also returns the correlation with where the points began."""
        fitted, size, generator = self._fitted, self.points.shape[1], self._generator
        began = self.points[:fitted]
        # Each half moves by the other's shape. A shape learnt from a point itself overrates the
        # ground that it stands on, and so would drive it out of the tails.
        mixtures = [Mixture(half, self._funnel) for half in np.array_split(began, 2, axis=1)][::-1]
        gaps = began - began.mean(axis=1, keepdims=True)

        def height(points: Array, ends: Array) -> Array:
            prior = -(points[:fitted] ** 2).sum(axis=0) / 2
            return np.asarray(prior + ends[0] + heat * (ends[1] - ends[0]))

        haste = 1 if heat > 1 - 1e-12 else 3  # later stages will move the points again
        enough = haste * _FORGOTTEN + size**-0.5  # the second term is a correlation's own noise
        correlation = 1.0
        for _ in range(self._patience // haste):
            head, tail = np.split(self.points, [fitted])
            halves = zip(mixtures, np.array_split(head, 2, axis=1), strict=True)
            proposed = [mixture.propose(half, self._stride, generator) for mixture, half in halves]
            head, correction = (np.hstack(parts) for parts in zip(*proposed, strict=True))
            noise = generator.standard_normal(tail.shape)
            # This step leaves a standard normal as it is, so the tail's prior cancels.
            points = np.vstack([head, np.sqrt(1 - self._stride**2) * tail + self._stride * noise])
            new_ends = bridge(points)
            rise = height(points, new_ends) - height(self.points, ends) + correction
            taken = rise > -generator.standard_exponential(size)
            self.points, ends = (
                np.where(taken, points, self.points),
                np.where(taken, new_ends, ends),
            )
            self._stride = min(self._stride * np.exp(taken.mean() - _ACCEPTANCE), 1.0)
            kept = (gaps * self.points[:fitted]).sum(axis=1) / (gaps**2).sum(axis=1)
            if (correlation := kept.max()) < enough:
                break
        return ends, correlation

    def effective_size(self) -> float:
        """How many independent draws would give means as precise, in the worst dimension.

        Points with a common ancestor err together, so the variance of a mean is summed over
        families and not over points (Olsson and Douc 2019). Families are traced back until the
        moves have left no likeness.
        """
        size = self.points.shape[1]
        family, likeness = np.arange(size), 1.0
        for parents, correlation in reversed(self._stages):
            family, likeness = parents[family], likeness * max(correlation, _FORGOTTEN)
            if likeness < 0.008:
                break
        found = [size]
        for values in self.points[: self._fitted]:
            errors = values - values.mean()
            found.append(size * (errors**2).sum() / (np.bincount(family, errors) ** 2).sum())
        # A few families cannot show how far they are from the rest of the target.
        return float(min(*found, 20 * len(np.unique(family))))


def _longest_step(gain: Array, most: float) -> float:
    """The share of `gain`, up to `most`, whose weights halve the effective size."""
    possible = gain[np.isfinite(gain)]
    if len(possible) < 10:
        raise Stuck
    possible = possible - possible.max()

    def keeps_half(step: float) -> bool:
        weights = np.exp(step * possible)
        return bool(weights.sum() ** 2 / (weights**2).sum() >= len(possible) / 2)

    if keeps_half(most):
        return most
    low, high = np.log(1e-14), np.log(most)
    for _ in range(12):
        middle = (low + high) / 2
        low, high = (middle, high) if keeps_half(np.exp(middle)) else (low, middle)
    return float(np.exp(low))
