"""The two ways to run an experiment: keep whole paths, or keep means with standard errors."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from fishlib.checks import Array, InputError, brief, require_choice
from fishlib.errors import briefly
from fishlib.progress import with_progress
from fishlib.simulation import bad_year
from fishlib.simulation.experiment import Experiment, Task
from fishlib.simulation.grid import INNER
from fishlib.simulation.loop import Paths
from fishlib.simulation.measures import Measure
from fishlib.simulation.moments import Moments
from fishlib.simulation.start import start_of, with_fitted_survey
from fishlib.simulation.workers import in_order

_LONG_NAMES = {
    "biomass": "biomass at the start of the year",
    "observed": "biomass as observed",
    "catch": "catch during the year",
    "growth_factor": "multiplier of growth",
    "final_biomass": "biomass after the last year",
}


@briefly
def simulate(
    stock: Any,
    policy: Any,
    environment: Any = None,
    observation: Any = None,
    implementation: Any = None,
    *,
    years: int = 25,
    replicates: int | None = None,
    seed: int = 1,
    first_year: int | None = None,
) -> xr.Dataset:
    """Run a policy on a stock, and keep every path.

    Parameters
    ----------
    stock : Stock, or a fit
        A model such as `SurplusProduction`. A fit, a bootstrap or an assessment starts in the year
        after its record.
    policy : callable
        A rule such as `ConstantEffort()`, or a function of a `Situation`.
    environment, observation, implementation : Noise, optional
        They multiply growth, the biomass that the policy sees, and its quota or effort. A
        state-space fit brings its own environment, which one given here replaces. On a fit,
        `observation="fitted"` is the index over the fitted q, with its fitted error.
    years : int
        The length of a run.
    replicates : int, optional
        How many runs. The default is 100, or one for each draw or refit.
    seed : int
        The seed of the random numbers, which every cell shares.
    first_year : int, optional
        The label of the first year. For a model the default is 1.

    Returns
    -------
    Dataset
        `biomass`, `observed`, `catch` and `growth_factor` over any swept dimensions, `year` and
        `replicate`; and `final_biomass`, after the last year.

    Notes
    -----
    A dict in place of a part, or a list in place of one of its numbers, becomes a dimension. A
    DataArray brings its own. If two parts list the same name, the later one's dimension is prefixed
    with its role, as in `observation_rho`.

    A parameter of any part may change with time: give it a DataArray over `year`, or a Series. Its
    labels are matched to the years of the runs.

    On a fit, "msy" in a policy and `now.model` give each run's true values, which no manager knows.
    Any survey but "fitted" is centred on the run's own biomass, and so gives away its scale.

    Examples
    --------
    >>> stock = fl.SurplusProduction(fl.Logistic(r=0.5, K=1000), B0=500)
    >>> runs = fl.simulate(stock, fl.ConstantEffort("msy"), fl.Lognormal([0.1, 0.5]))
    >>> dict(runs.catch.sizes)
    {'sigma2': 2, 'year': 25, 'replicate': 100}
    """
    parts = (stock, policy, environment, observation, implementation)
    experiment = _experiment(parts, years, replicates, 100, seed, first_year)
    experiment.size.require_for_simulate()
    bad_year.warn_if_it_was_not_chosen(experiment)
    policies = len(experiment.grid.policy_labels) or 1
    cells = (experiment.grid.size // policies, policies)
    inner = dict.fromkeys(_LONG_NAMES, INNER) | {"final_biomass": ("replicate",)}
    sizes = {"year": len(experiment.years), "replicate": experiment.replicates}
    arrays = {name: np.empty((*cells, *(sizes[d] for d in dims))) for name, dims in inner.items()}
    for task in with_progress(experiment.tasks(), experiment.task_count):
        block = slice(task.replicates.start, task.replicates.stop)
        for row, column, paths in task.runs():
            for name, values in arrays.items():
                values[task.rows.start + row, column, ..., block] = getattr(paths, name)
    variables = {
        name: experiment.labelled(values, inner[name]).assign_attrs(
            long_name=_LONG_NAMES[name], units="1" if name == "growth_factor" else experiment.unit
        )
        for name, values in arrays.items()
    }
    variables["final_biomass"].attrs["after_year"] = experiment.years[-1]
    return experiment.result(variables, replicate=range(experiment.replicates))


@briefly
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
    replicates: int | None = None,
    seed: int = 1,
    first_year: int | None = None,
    scheduler: Any = None,
) -> xr.Dataset:
    """Run as `simulate` does, but keep only the mean of each measure, so memory stays small.

    Parameters
    ----------
    stock, policy, environment, observation, implementation
        As in `simulate`.
    measures : dict
        From names to measures, such as `mean_catch`, or to functions of the paths.
    baseline : str, optional
        The label of a policy with which to compare the others on the same random numbers.
    years, seed, first_year
        As in `simulate`.
    replicates : int, optional
        How many runs. The default is 1,000, or one for each draw or refit.
    scheduler : str, or a Dask cluster or client, optional
        "serial", "local" (all cores from the start), or a Dask address. By default a long sweep
        spreads over the local cores. The numbers are the same.

    Returns
    -------
    Dataset
        Each measure as NAME, with its standard error as NAME_se. With a `baseline`, the difference
        from it is NAME_gain, with NAME_gain_se.

    Examples
    --------
    >>> rules = {"full": fl.ConstantEffort("msy"), "half": fl.ConstantEffort("msy", 0.5)}
    >>> measures = {"catch": fl.mean_catch.given(since=20)}
    >>> found = fl.sweep(fl.ContinuousSchaefer(R=1.0), rules, measures=measures, baseline="full")
    >>> found.catch_gain.round(3).to_series().to_dict()
    {'full': 0.0, 'half': -0.25}
    """
    parts = (stock, policy, environment, observation, implementation)
    experiment = _experiment(parts, years, replicates, 1000, seed, first_year)
    experiment.size.require_for_sweep()
    bad_year.warn_if_it_was_not_chosen(experiment)
    if not isinstance(measures, Mapping) or not measures:
        raise InputError('measures must be a dict such as {"mean_catch": fishlib.mean_catch}')
    if experiment.replicates < 2:
        raise InputError("replicates must be at least 2, got 1")
    labels = experiment.grid.policy_labels
    if baseline is not None:
        require_choice("baseline policy", str(baseline), labels)
    named = _named(measures, taken={*experiment.grid.coords, "year"})
    experiment.size.require_room(
        4 * len(named) * experiment.grid.size * len(experiment.years), "sweep fewer cells at once"
    )
    summarise = partial(
        _summarise, named, None if baseline is None else labels.index(str(baseline))
    )

    # Blocks are merged in order, so the last digit does not depend on who computed them.
    totals: dict[int, dict[tuple[str, str], Moments]] = {}
    jobs, count = (partial(summarise, task) for task in experiment.tasks()), experiment.task_count
    for row, found in with_progress(in_order(jobs, count, scheduler), count):
        known = totals.get(row)
        totals[row] = {key: known[key].merge(found[key]) for key in found} if known else found

    variables: dict[str, xr.DataArray] = {}
    for name, suffix in totals[0]:
        moments = Moments.concatenate([part[name, suffix] for part in totals.values()])
        inner = ("year",) * (moments.mean.ndim - 2)
        mean, se = (experiment.labelled(v, inner) for v in (moments.mean, moments.standard_error))
        described = named[name].described(name + suffix, mean, se, experiment.unit)
        if suffix:
            for array in described.values():
                array.attrs["long_name"] += f", less that of {baseline}"
        variables |= described
    return experiment.result(variables)


def _named(measures: Mapping[str, Any], taken: set[str]) -> dict[str, Measure]:
    taken = taken | {f"{name}_{end}" for name in measures for end in ("se", "gain", "gain_se")}
    named = {}
    for name, measure in measures.items():
        if not isinstance(name, str) or name in taken:
            raise InputError(f"a measure cannot be called {brief(name)}: choose another name")
        if not callable(measure):
            raise InputError(f"measure {name!r} must be a Measure or a function of the paths")
        named[name] = measure if isinstance(measure, Measure) else Measure(measure, name, "1")
    return named


def _experiment(
    parts: tuple[Any, ...],
    years: int,
    replicates: int | None,
    usual_replicates: int,
    seed: int,
    first_year: int | None,
) -> Experiment:
    """What the caller leaves open is taken from the stock, if that is a fit."""
    names = ("stock", "policy", "environment", "observation", "implementation")
    roles = dict(zip(names, parts, strict=True))
    start = start_of(roles["stock"], replicates)
    roles["stock"] = start.stock
    if roles["environment"] is None:
        roles["environment"] = start.environment
    replicates = usual_replicates if start.replicates is None else start.replicates
    first_year = start.first_year if first_year is None else first_year
    roles["observation"] = with_fitted_survey(roles["observation"], parts[0], replicates)
    return Experiment(roles, years, replicates, seed, first_year)


def _summarise(
    measures: Mapping[str, Measure], baseline: int | None, task: Task
) -> tuple[int, dict[tuple[str, str], Moments]]:
    """The moments of each measure, and of its gain over the baseline, over (world, policy)."""
    found: dict[tuple[str, str], dict[tuple[int, int], Moments]] = {}
    of_baseline = {}
    for row, column, paths in task.runs(first_policy=baseline or 0):
        for name, measure in measures.items():
            if task.replicates.start > 0 and row == 0:
                measure.require_runs_apart(paths)
            values = measure.of_each_run(paths)
            found.setdefault((name, ""), {})[row, column] = Moments.of(values)
            if baseline is not None and not measure.worst_year:
                if column == baseline:
                    of_baseline[name, row] = values
                gain = Moments.of(values - of_baseline[name, row])
                found.setdefault((name, "_gain"), {})[row, column] = gain
    shape = len(task.worlds), len(task.labels) or 1
    return task.rows.start, {
        key: Moments.stack([cells[cell] for cell in np.ndindex(shape)], shape)
        for key, cells in found.items()
    }
