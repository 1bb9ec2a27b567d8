"""Random numbers that depend on the seed, the stream, the year and the replicate alone."""

from functools import cache
from typing import Any

import numpy as np

from fishlib.checks import Array, InputError, Value
from fishlib.parts.noise import Noise
from fishlib.parts.stock import Stock
from fishlib.parts.subclasses import is_ours
from fishlib.simulation.grid import World, in_block

STREAMS = ("environment", "observation", "implementation")

# Each run of this many replicates has a generator of its own. Changing it changes every result.
CHUNK = 256


def standard_normals(seed: int, stream: str, years: int, replicates: range) -> Array:
    """Draws over (year before and each year, replicate), for a range that starts a chunk."""
    normals = np.empty((years + 1, len(replicates)))
    for first in range(0, len(replicates), CHUNK):
        key = (STREAMS.index(stream), replicates[first] // CHUNK)
        generator = np.random.Generator(
            np.random.PCG64(np.random.SeedSequence(seed, spawn_key=key))
        )
        chunk = normals[:, first : first + CHUNK]
        chunk[:] = generator.standard_normal((years + 1, CHUNK))[:, : chunk.shape[1]]
    return normals


class Multipliers:
    """The random multipliers of one block. Worlds in a row with the same noise share one draw."""

    def __init__(self, seed: int, years: int, replicates: range) -> None:
        self._replicates = replicates
        self._normals = cache(lambda stream: standard_normals(seed, stream, years, replicates))
        self._no_noise = np.broadcast_to(1.0, (years, len(replicates)))
        self._last: dict[str, tuple[Noise, Value, Array]] = {}

    def of(self, world: World, stock: Stock) -> list[Any]:
        """Of growth, the survey and the catch. The last two are None where they have no noise."""
        others = [self._sample(stream, world) for stream in STREAMS[1:]]
        return [self.growth(world, stock.environment_before()), *others]

    def growth(self, world: World, before: Value) -> Array:
        """Those of growth, after a year with the multiplier `before`, or None if it is unknown."""
        drawn = self._sample("environment", world, before)
        return self._no_noise if drawn is None else drawn

    def _sample(self, stream: str, world: World, before: Value = None) -> Array | None:
        if (noise := world[stream][0]) is None:
            return None
        last = self._last.get(stream)
        if last is None or last[0] is not noise or not np.array_equal(last[1], before):
            drawn = _drawn(in_block(noise, self._replicates), stream, self._normals(stream), before)
            self._last[stream] = noise, before, drawn
        return self._last[stream][2]


def _drawn(noise: Noise, stream: str, normals: Array, before: Value) -> Array:
    """A user's noise gets a copy of the shared draws, and what it returns is checked."""
    if is_ours(type(noise)):
        return noise.sample(normals, before)
    drawn, name = np.asarray(noise.sample(normals.copy(), before), float), type(noise).__name__
    if drawn.shape != normals[1:].shape:
        raise InputError(
            f"{name}.sample must return multipliers shaped like normals[1:], {normals[1:].shape},"
            f" got {drawn.shape}"
        )
    if not np.isfinite(drawn).all():
        raise InputError(f"{name}.sample returned a NaN or infinite multiplier")
    if stream == "implementation" and drawn.min() < 0:
        raise InputError(f"{name}.sample returned a negative multiplier for the catch")
    return drawn
