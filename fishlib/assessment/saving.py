"""Save any result as NetCDF, and get it back. docs/results.md describes the format."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from fishlib.assessment.bootstrap import Bootstrap
from fishlib.assessment.diagnostics import Retrospective
from fishlib.assessment.fitting import Fit
from fishlib.assessment.likelihood import Likelihood
from fishlib.assessment.models import Model
from fishlib.checks import InputError, brief
from fishlib.reading.data import StockData
from fishlib.simulation import storage
from fishlib.simulation.labels import described, with_described_coordinates

_KIND = "fishlib_result"
_MIXED = "those of the parameter"


def save(results: Any, path: str | Path, overwrite: bool = False) -> None:
    """Write a result to a NetCDF file.

    - `results`: a Dataset, a `StockData`, a fit, a bootstrap or a retrospective. A fit takes its
      data with it.
    - `path`: the file. One that fishlib saved earlier is replaced, unless the write fails.
    - `overwrite`: replace even a file that fishlib did not save.

    >>> fl.save(fl.fit_production(fl.example("hake")), "hake.nc")
    >>> round(fl.load("hake.nc").msy)
    261
    """
    if not isinstance(results, xr.Dataset):
        name = next((n for n, kind in _KINDS.items() if isinstance(results, kind.type)), None)
        if name is None:
            hint = "; call .to_dataset() first" if isinstance(results, xr.DataArray) else ""
            raise InputError(f"cannot save a {type(results).__name__}{hint}")
        stored = _KINDS[name].store(results).assign_attrs({_KIND: name})
        results = with_described_coordinates(stored, stored.catch.units)
    storage.write(results, path, overwrite)


def load(path: str | Path) -> Any:
    """What `save` wrote to `path`, in this version of fishlib or an earlier one."""
    stored = storage.read(path)
    if (name := stored.attrs.get(_KIND)) is None:
        return stored
    if name not in _KINDS:
        raise InputError(f"{path} holds a {brief(name)}; upgrade fishlib to read it")
    try:
        return _KINDS[name].restore(stored)
    except (AttributeError, KeyError) as error:
        raise InputError(f"{path} is not a whole {name}: {error}") from None


def _store_data(data: StockData) -> xr.Dataset:
    both = ("year", "series")
    variables = {
        "catch": described(data.catch.values, "recorded catch", data.unit_label, "year"),
        "observed_index": described(data.indices.values, "index as observed", "its own", both),
        "standard_error": described(
            data.standard_errors.values, "standard error of the log of the index", "1", both
        ),
    }
    coordinates = {"year": data.year, "series": [str(name) for name in data.indices]}
    record = {
        "name": data.name,
        "unit": data.unit,
        "notes": data.notes,
        "warnings": data.warnings,
        "columns": [data.catch.index.name, data.catch.name, *data.indices],
    }
    return xr.Dataset(variables, coordinates, {"record": record})


def _restore_data(stored: xr.Dataset) -> StockData:
    record = stored.attrs["record"]
    year, catch, *indices = record["columns"]
    years = pd.Index(stored.year.values, name=year)
    return StockData(
        pd.Series(stored.catch.values, years, name=catch),
        pd.DataFrame(stored.observed_index.values, years, indices),
        tuple(record["notes"]),
        tuple(record["warnings"]),
        standard_errors=pd.DataFrame(stored.standard_error.values, years, indices),
        name=record["name"],
        unit=record["unit"],
    )


def _store_fit(fit: Fit) -> xr.Dataset:
    model, stored = fit.model, _store_data(fit.data)
    stored.coords["parameter"] = list(fit.estimates)
    stored["estimate"] = described(list(fit.estimates.values()), "estimate", _MIXED, "parameter")
    return stored.assign_attrs(
        model=model.name,
        production=model.production,
        initial_biomass=model.initial_biomass,
        error=fit.likelihood.error,
        converged=fit.converged,
    )


def _fit_with(stored: xr.Dataset, data: StockData, estimate: xr.DataArray, converged: bool) -> Fit:
    model = Model(data, *(stored.attrs[key] for key in ("model", "production", "initial_biomass")))
    return Fit(Likelihood(model, stored.attrs["error"]), estimate.to_series().to_dict(), converged)


def _restore_fit(stored: xr.Dataset) -> Fit:
    return _fit_with(stored, _restore_data(stored), stored.estimate, stored.attrs["converged"])


def _store_bootstrap(boot: Bootstrap) -> xr.Dataset:
    values = list(boot.estimates.values())
    refits = described(values, "estimate of each refit", _MIXED, ("parameter", "replicate"))
    return _store_fit(boot.fit).assign(refit=refits).assign_attrs(failed=boot.failed)


def _restore_bootstrap(stored: xr.Dataset) -> Bootstrap:
    estimates = dict(zip(stored.parameter.values.tolist(), stored.refit.values, strict=True))
    return Bootstrap(_restore_fit(stored), estimates, int(stored.attrs["failed"]))


def _store_retrospective(retro: Retrospective) -> xr.Dataset:
    stored = _store_fit(retro.fit)
    values = [list(peel.estimates.values()) for peel in retro.peels.values()]
    table = np.reshape(values, (len(values), len(retro.fit.estimates)))
    stored["peel"] = described(table, "estimate of each peel", _MIXED, ("last_year", "parameter"))
    stored.coords["last_year"] = np.array(list(retro.peels), int)
    return stored.assign_attrs(failed=list(retro.failed.items()))


def _restore_retrospective(stored: xr.Dataset) -> Retrospective:
    fit = _restore_fit(stored)
    peels = {
        year: _fit_with(stored, fit.data.until(year), stored.peel.sel(last_year=year), True)
        for year in stored.last_year.values.tolist()
    }
    return Retrospective(fit, peels, dict(stored.attrs["failed"]))


class _Kind(NamedTuple):
    type: type
    store: Callable[[Any], xr.Dataset]
    restore: Callable[[xr.Dataset], Any]


_KINDS = {
    "stock data": _Kind(StockData, _store_data, _restore_data),
    "fit": _Kind(Fit, _store_fit, _restore_fit),
    "bootstrap": _Kind(Bootstrap, _store_bootstrap, _restore_bootstrap),
    "retrospective": _Kind(Retrospective, _store_retrospective, _restore_retrospective),
}
