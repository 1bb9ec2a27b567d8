"""The two ways to run an experiment: keep whole paths, or keep means with standard errors."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from fishlib.checks import Array, InputError, require_choice
from fishlib.simulation.experiment import Experiment, Task
from fishlib.simulation.grid import INNER
from fishlib.simulation.loop import Paths
from fishlib.simulation.measures import Measure, Moments
from fishlib.simulation.progress import with_progress
from fishlib.simulation.workers import in_order

_LONG_NAMES = {
    "biomass": "biomass at the start of the year",
    "observed": "biomass as observed",
    "catch": "catch during the year",
    "growth_factor": "multiplier of growth",
    "final_biomass": "biomass after the last year",
}


def simulate(
    stock: Any,
    policy: Any,
    environment: Any = None,
    observation: Any = None,
    implementation: Any = None,
    *,
    years: int = 25,
    replicates: int = 100,
    seed: int = 1,
    first_year: int = 1,
) -> xr.Dataset:
    """Run `policy` on `stock` and keep every path.

    `environment` multiplies growth, `observation` the biomass that the policy sees, and
    `implementation` its quota or effort. A dict in place of a part, or a list in place of one of
    its numbers, becomes a dimension; a DataArray brings its own. If two parts list the same name,
    the later one's dimension is prefixed with its role, as in `observation_rho`. Every cell sees
    the same random numbers.
    """
    roles = _roles(stock, policy, environment, observation, implementation)
    experiment = Experiment(roles, years, replicates, seed, first_year)
    experiment.require_room(4 * experiment.stock_years, "sweep() keeps only summaries")
    policies = len(experiment.grid.policy_labels) or 1
    cells = (experiment.grid.size // policies, policies)
    inner = dict.fromkeys(_LONG_NAMES, INNER) | {"final_biomass": ("replicate",)}
    sizes = {"year": len(experiment.years), "replicate": experiment.replicates}
    arrays = {name: np.empty((*cells, *(sizes[d] for d in dims))) for name, dims in inner.items()}
    for task in with_progress(experiment.tasks(), experiment.task_count):
        block = slice(task.replicates.start, task.replicates.stop)
        for row, world in enumerate(task.runs(), task.rows.start):
            for column, paths in enumerate(world):
                for name, values in arrays.items():
                    values[row, column, ..., block] = getattr(paths, name)
    variables = {
        name: experiment.labelled(values, inner[name]).assign_attrs(
            long_name=_LONG_NAMES[name], units="1" if name == "growth_factor" else experiment.unit
        )
        for name, values in arrays.items()
    }
    return xr.Dataset(variables, {"replicate": range(sizes["replicate"])}, experiment.attributes)


def sweep(
    stock: Any,
    policy: Any,
    environment: Any = None,
    observation: Any = None,
    implementation: Any = None,
    *,
    measures: Mapping[str, Measure | Callable[[Paths], Array]],
    baseline: str | None = None,
    years: int = 25,
    replicates: int = 1000,
    seed: int = 1,
    first_year: int = 1,
    scheduler: Any = None,
) -> xr.Dataset:
    """Run as `simulate` does, but keep only each measure's mean, and its standard error NAME_se.

    Memory does not grow with `replicates`. With `baseline`, the label of one policy, NAME_gain and
    NAME_gain_se give each policy's difference from it on the same random numbers.

    A long sweep spreads over the local cores. `scheduler` may instead be "serial", "local" (those
    cores from the start), or a Dask address, cluster or client. The numbers are the same.
    """
    roles = _roles(stock, policy, environment, observation, implementation)
    experiment = Experiment(roles, years, replicates, seed, first_year)
    experiment.require_time()
    if not isinstance(measures, Mapping) or not measures:
        raise InputError('measures must be a dict such as {"mean_catch": fishlib.mean_catch}')
    if experiment.replicates < 2:
        raise InputError("replicates must be at least 2, got 1")
    labels = experiment.grid.policy_labels
    if baseline is not None:
        require_choice("baseline policy", baseline, labels)
    named = {k: m if isinstance(m, Measure) else Measure(m, k, "1") for k, m in measures.items()}
    experiment.require_room(
        4 * len(named) * experiment.grid.size * len(experiment.years), "sweep fewer cells at once"
    )
    summarise = partial(_summarise, named, None if baseline is None else labels.index(baseline))

    # Blocks are merged in order, so the last digit does not depend on who computed them.
    totals: dict[int, dict[tuple[str, str], Moments]] = {}
    jobs, count = (partial(summarise, task) for task in experiment.tasks()), experiment.task_count
    for row, found in with_progress(in_order(jobs, count, scheduler), count):
        known = totals.get(row)
        totals[row] = {key: known[key].merge(found[key]) for key in found} if known else found

    variables: dict[str, xr.DataArray] = {}
    for name, suffix in totals[0]:
        moments = Moments.join([part[name, suffix] for part in totals.values()], np.concatenate)
        inner = ("year",) * (moments.mean.ndim - 2)
        mean, se = (experiment.labelled(v, inner) for v in (moments.mean, moments.standard_error))
        described = named[name].described(name + suffix, mean, se, experiment.unit)
        if suffix:
            for array in described.values():
                array.attrs["long_name"] += f", less that of {baseline}"
        variables |= described
    return xr.Dataset(variables, attrs=experiment.attributes)


def _roles(*parts: Any) -> dict[str, Any]:
    names = ("stock", "policy", "environment", "observation", "implementation")
    return dict(zip(names, parts, strict=True))


def _summarise(
    measures: Mapping[str, Measure], baseline: int | None, task: Task
) -> tuple[int, dict[tuple[str, str], Moments]]:
    found: dict[tuple[str, str], list[Moments]] = {}
    for world in task.runs():
        for name, measure in measures.items():
            values = np.stack([measure.of_each_run(paths) for paths in world])
            found.setdefault((name, ""), []).append(Moments.of(values))
            if baseline is not None and not measure.worst_year:
                found.setdefault((name, "_gain"), []).append(Moments.of(values - values[baseline]))
    return task.rows.start, {key: Moments.join(each, np.stack) for key, each in found.items()}
