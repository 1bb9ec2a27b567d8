"""The warning that a low start has changed the noise, when nobody asked for that."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from fishlib.parts.continuous import ContinuousSchaefer
from fishlib.parts.subclasses import is_ours
from fishlib.simulation.draws import Multipliers
from fishlib.simulation.experiment import Experiment
from fishlib.simulation.grid import year_by_year

WARNING = (
    "this ContinuousSchaefer starts below 0.5, so its first years follow a bad one, as in"
    " Sissenwine's paper, which changes the mean of their noise; give after_bad_year=True to"
    " keep that, or after_bad_year=False to leave the noise alone"
)


def warn_if_it_was_not_chosen(experiment: Experiment) -> None:
    """It is tried here, since a warning from a worker would not be seen."""
    given = experiment.roles["stock"]
    stocks = given.values() if isinstance(given, Mapping) else [given]
    if any(map(_leaves_it_open, stocks)) and _changes_the_noise(experiment):
        warnings.warn(WARNING, stacklevel=4)


def _leaves_it_open(stock: Any) -> bool:
    is_open = isinstance(stock, ContinuousSchaefer) and stock.after_bad_year is None
    return is_open and bool(np.any(np.asarray(stock.P0) < 0.5))


def _changes_the_noise(experiment: Experiment) -> bool:
    """A noise with no memory is not changed."""
    years, block = len(experiment.years), next(experiment.tasks()).replicates
    of_one_run = Multipliers(experiment.seed, years, block[:1])
    of_the_block = Multipliers(experiment.seed, years, block)
    for world in experiment.grid.worlds():
        noise = world["environment"][0]
        stock = year_by_year(world["stock"][0], block, years)[0]
        if noise is None or not _leaves_it_open(stock):
            continue
        # A user's own noise may hold a value for each run.
        multipliers = of_one_run if is_ours(type(noise)) else of_the_block
        before = stock.environment_before()
        after_it = multipliers.growth(world, None if before is None else np.min(before))
        if not np.array_equal(after_it, multipliers.growth(world, None)):
            return True
    return False
