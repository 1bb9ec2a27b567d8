"""Carry draws from the priors to the posterior: to the Kalman filter's, then to the exact one."""

from typing import NamedTuple

import numpy as np

from fishlib.assessment.state_space.kalman import kalman_filter
from fishlib.assessment.state_space.model import StateSpace
from fishlib.assessment.state_space.paths import draw_paths
from fishlib.assessment.state_space.sampler import Bridge, Population, Stuck
from fishlib.checks import Array, InputError, Value

BLOCK_VALUES = 500_000  # years × sets held at once
ENOUGH = 0.1  # the effective share of the draws below which the sampler tries again, harder


class Posterior(NamedTuple):
    """Draws run along the last axis."""

    parameters: dict[str, Value]
    biomass: Array  # from the first year to the year after the last catch
    effective_draws: float


def sample(model: StateSpace, draws: int, seed: int) -> Posterior:
    generator = np.random.default_rng(seed)
    size = max(draws, 500, 60 * model.dimensions)
    with np.errstate(all="ignore"):  # an impossible path gets a weight of zero
        population = _population(model, size, generator, patience=25)
        if population is None or population.effective_size() < ENOUGH * size:
            population = _population(model, 2 * size, generator, patience=75) or population
        if population is None:
            raise InputError(
                "no stock within the priors could have given these catches and indices; widen the"
                " priors, and check that K or msy is in the unit of the catch"
            )
        size = population.points.shape[1]
        points = population.points[:, generator.permutation(size)[:draws]]
        p = model.parameters(points)
        shares = np.exp(_in_blocks(model, lambda block: _exact(model, block)[0])(points))
    # Keeping only some points adds the error of that choice to the population's own.
    effective = 1 / (1 / population.effective_size() + 1 / draws - 1 / size)
    return Posterior(p, shares * p["K"], effective)


def _population(
    model: StateSpace, size: int, generator: np.random.Generator, patience: int
) -> Population | None:
    funnel = model.shared.index("process_sd")
    population = Population(model.dimensions, size, generator, patience, funnel)
    try:
        population.cross(_in_blocks(model, lambda block: _approximate(model, block)))
        population.extend(len(model.calm.catch))  # the normals behind each draw's path
        population.cross(_in_blocks(model, lambda block: _exact(model, block)[1]))
    except Stuck:
        return None
    return population


def _approximate(model: StateSpace, points: Array) -> Array:
    """The bridge from the prior to the filter's posterior."""
    p = model.parameters(points)
    found = kalman_filter(model, p, model.surveys(p)).log_likelihood + model.flattening(points)
    return np.stack([np.zeros_like(found), np.where(np.isfinite(found), found, -np.inf)])


def _exact(model: StateSpace, points: Array) -> tuple[Array, Array]:
    """The paths, and the bridge from the filter's posterior to the exact one."""
    p = model.parameters(points)
    surveys = model.surveys(p)
    filtered = kalman_filter(model, p, surveys)
    paths, weights = draw_paths(model, p, surveys, filtered, points[model.dimensions :])
    return paths, np.stack([filtered.log_likelihood, weights]) + model.flattening(points)


def _in_blocks(model: StateSpace, function: Bridge) -> Bridge:
    def on_all(points: Array) -> Array:
        blocks = 1 + points.shape[1] * len(model.log_indices) // BLOCK_VALUES
        return np.hstack([function(block) for block in np.array_split(points, blocks, axis=1)])

    return on_all
