"""An experiment, checked and cut into tasks that can run in any order."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from fishlib.checks import InputError, brief, require_whole
from fishlib.parts.decisions import is_policy
from fishlib.parts.noise import Noise
from fishlib.parts.stock import Stock
from fishlib.simulation.draws import CHUNK, STREAMS, standard_normals
from fishlib.simulation.grid import Grid, describe, in_block
from fishlib.simulation.loop import Paths, run_years
from fishlib.simulation.size import Size
from fishlib.simulation.storage import FORMAT_VERSION

BLOCK = 12800  # replicates stepped at once: a year's arrays then stay in the processor's cache
BLOCK_VALUES = 1_000_000  # long runs get narrower blocks, to bound memory
WORLDS_PER_TASK = 4, 40
FEWEST_TASKS = 8  # if there are enough worlds


@dataclass(frozen=True)
class Task:
    """One block of replicates in a few worlds."""

    worlds: list[dict[str, list[Any]]]
    rows: slice  # where those worlds lie among all of them
    replicates: range
    years: range
    seed: int
    labels: list[str]

    def runs(self) -> Iterator[list[Paths]]:
        """For each world, the paths under each policy."""
        normals = {
            stream: standard_normals(self.seed, stream, len(self.years), self.replicates)
            for stream in STREAMS
            if any(world[stream][0] is not None for world in self.worlds)
        }
        for world in self.worlds:
            stock = in_block(world["stock"][0], self.replicates)
            drawn = {"environment": np.broadcast_to(1.0, (len(self.years), len(self.replicates)))}
            for stream in STREAMS:
                if (noise := in_block(world[stream][0], self.replicates)) is not None:
                    before = stock.environment_before() if stream == "environment" else None
                    drawn[stream] = noise.sample(normals[stream], before)
            noises = drawn["environment"], drawn.get("observation"), drawn.get("implementation")
            policies = (in_block(policy, self.replicates) for policy in world["policy"])
            yield [
                run_years(stock, policy, *noises, self.years.start, label)
                for policy, label in zip(policies, self.labels or [""], strict=True)
            ]


class Experiment:
    """Parts, a span of years and a seed."""

    def __init__(
        self, roles: Mapping[str, Any], years: int, replicates: int, seed: int, first_year: int
    ) -> None:
        for role, given in roles.items():
            for part in given.values() if isinstance(given, Mapping) else [given]:
                _require_fit_for(role, part)
        years = require_whole("years", years, at_least=1)
        first_year = require_whole("first_year", first_year, at_least=0)
        self.years = range(first_year, first_year + years)
        self.replicates = require_whole("replicates", replicates, at_least=1)
        self.seed = require_whole("seed", seed, at_least=0, at_most=2**63 - 1)
        self.roles = roles
        self.grid = Grid(roles, years, self.replicates)
        self.size = Size(self.grid.size, years, self.replicates)

    @property
    def _blocks(self) -> range:
        """The first replicate of each block. Blocks are even, so that workers finish together."""
        widest = np.clip(BLOCK_VALUES // len(self.years), CHUNK, BLOCK) // CHUNK
        chunks = math.ceil(self.replicates / CHUNK)
        return range(0, self.replicates, CHUNK * math.ceil(chunks / math.ceil(chunks / widest)))

    @property
    def _groups(self) -> range:
        """The first world of each task. A task draws its random numbers once for all its worlds."""
        worlds = math.prod(self.grid.world_shape)
        size = np.clip(math.ceil(worlds * len(self._blocks) / FEWEST_TASKS), *WORLDS_PER_TASK)
        return range(0, worlds, size)

    @property
    def task_count(self) -> int:
        return len(self._blocks) * len(self._groups)

    def tasks(self) -> Iterator[Task]:
        worlds, blocks, groups = list(self.grid.worlds()), self._blocks, self._groups
        for first in blocks:
            block = range(first, min(first + blocks.step, self.replicates))
            for row in groups:
                rows = slice(row, row + groups.step)
                yield Task(
                    worlds[rows], rows, block, self.years, self.seed, self.grid.policy_labels
                )

    @property
    def unit(self) -> str:
        stock = self.roles["stock"]
        stocks = stock.values() if isinstance(stock, Mapping) else [stock]
        return " or ".join(sorted({each.unit for each in stocks}))

    def labelled(self, values: Any, inner: tuple[str, ...]) -> xr.DataArray:
        """An array over (world, policy, *inner) with the experiment's dimensions restored."""
        dims = [*self.grid.world_dims, "policy", *inner]
        array = xr.DataArray(values.reshape(self.grid.world_shape + values.shape[1:]), dims=dims)
        array = array.transpose("policy", ...) if self.grid.policy_labels else array.isel(policy=0)
        if "year" in inner:  # a measure may have dropped the early years
            array = array.assign_coords(year=list(self.years[-array.sizes["year"] :]))
        return array.assign_coords(self.grid.coords)

    @property
    def attributes(self) -> dict[str, Any]:
        return {
            "format_version": FORMAT_VERSION,
            "seed": self.seed,
            "replicates": self.replicates,
            "years": len(self.years),
            "parameters": json.dumps(describe(self.roles)),
        }


def _require_fit_for(role: str, part: Any) -> None:
    if role == "stock":
        fits, wanted = (
            isinstance(part, Stock),
            "a stock such as ContinuousSchaefer(R=0.25), or a fit",
        )
    elif role == "policy":
        fits, wanted = is_policy(part), "a policy such as ConstantEffort(), or a function"
    else:
        fits, wanted = part is None or isinstance(part, Noise), "a noise such as Lognormal(0.25)"
    if not fits:
        raise InputError(f"{role} must be {wanted}, got {brief(part)}")
