"""Carry draws from the priors to the posterior: to the Kalman filter's, then to the exact one."""

from typing import NamedTuple

import numpy as np

from fishlib.assessment.state_space.kalman import kalman_filter
from fishlib.assessment.state_space.model import StateSpace
from fishlib.assessment.state_space.paths import draw_paths
from fishlib.assessment.state_space.sampler import LogDensities, Particles, TemperingFailed
from fishlib.checks import Array, InputError, Value
from fishlib.progress import progress_bar

BLOCK_VALUES = 500_000  # years × sets held at once
ENOUGH = 0.1  # the effective share of the draws below which the sampler tries again, harder


class Posterior(NamedTuple):
    """Draws run along the last axis."""

    parameters: dict[str, Value]
    biomass: Array  # from the first year to the year after the last catch
    effective_draws: float

    @property
    def draws(self) -> int:
        return int(self.biomass.shape[1])


def sample(model: StateSpace, draws: int, seed: int) -> Posterior:
    generator = np.random.default_rng(seed)
    size = max(draws, 500, 64 * model.dimensions)
    with np.errstate(all="ignore"):  # an impossible path gets a weight of zero
        particles = _tempered(model, size, generator, max_moves=25)
        if particles is None or particles.effective_size() < ENOUGH * size:
            particles = _tempered(model, 2 * size, generator, max_moves=75) or particles
        if particles is None:
            raise InputError(
                "no stock within the priors could have given these catches and indices; widen the"
                " priors, and check that K or msy is in the unit of the catch"
            )
        size = particles.points.shape[1]
        points = particles.points[:, generator.permutation(size)[:draws]]
        p = model.parameters(points)
        shares = np.exp(_in_blocks(model, lambda block: _exact(model, block)[0])(points))
    # Keeping only some points adds the error of that choice to the particles' own.
    effective = 1 / (1 / particles.effective_size() + 1 / draws - 1 / size)
    return Posterior(p, shares * p["K"], effective)


def _tempered(
    model: StateSpace, size: int, generator: np.random.Generator, max_moves: int
) -> Particles | None:
    split_on = model.shared.index("process_sd")
    particles = Particles(model.dimensions, size, generator, max_moves, split_on)
    with progress_bar(None, " steps of the sampler") as count_one:

        def approximate(block: Array) -> Array:
            count_one()
            return _approximate(model, block)

        def exact(block: Array) -> Array:
            count_one()
            return _exact(model, block)[1]

        try:
            particles.temper(_in_blocks(model, approximate))
            particles.extend(len(model.deterministic.catch))  # the normals behind each draw's path
            particles.temper(_in_blocks(model, exact))
        except TemperingFailed:
            return None
    return particles


def _approximate(model: StateSpace, points: Array) -> Array:
    """The log densities of the prior and of the filter's posterior."""
    p = model.parameters(points)
    found = kalman_filter(model, p, model.surveys(p)).log_likelihood + model.flat_prior_of_q(points)
    return np.stack([np.zeros_like(found), np.where(np.isfinite(found), found, -np.inf)])


def _exact(model: StateSpace, points: Array) -> tuple[Array, Array]:
    """The paths, and the log densities of the filter's posterior and of the exact one."""
    p = model.parameters(points)
    surveys = model.surveys(p)
    filtered = kalman_filter(model, p, surveys)
    paths, weights = draw_paths(model, p, surveys, filtered, points[model.dimensions :])
    return paths, np.stack([filtered.log_likelihood, weights]) + model.flat_prior_of_q(points)


def _in_blocks(model: StateSpace, function: LogDensities) -> LogDensities:
    def on_all(points: Array) -> Array:
        blocks = 1 + points.shape[1] * len(model.log_indices) // BLOCK_VALUES
        return np.hstack([function(block) for block in np.array_split(points, blocks, axis=1)])

    return on_all
