"""Random numbers that depend on the seed, the stream, the year and the replicate alone."""

import numpy as np

from fishlib.checks import Array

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
