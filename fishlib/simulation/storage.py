"""Results as NetCDF files. docs/results.md describes the format."""

import json
import os
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from fishlib.checks import InputError

FORMAT_VERSION = 1

# Lists the attributes stored as JSON because NetCDF has no type for them.
_ENCODED = "json_attributes"


def save(results: xr.Dataset, path: str | Path) -> None:
    """Write `results` to `path`. An earlier file there survives a failed write."""
    path, stored = Path(path), results.drop_encoding().copy()
    for name in stored.variables:
        if "/" in str(name):
            raise InputError(f"cannot save {name!r}: a NetCDF name cannot hold '/'")
    stored.attrs["format_version"] = FORMAT_VERSION
    for holder in _with_attributes(stored):
        awkward = {key: value for key, value in holder.attrs.items() if not _is_native(value)}
        holder.attrs |= {key: json.dumps(value, default=_plain) for key, value in awkward.items()}
        if awkward:
            holder.attrs[_ENCODED] = json.dumps(list(awkward))
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        stored.to_netcdf(draft, engine="h5netcdf")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def load(path: str | Path) -> xr.Dataset:
    """Read a file written by `save`, by this version or an earlier one, into memory."""
    if not Path(path).is_file():
        raise InputError(f"{path}: no such file")
    try:
        results = xr.load_dataset(path, engine="h5netcdf", decode_timedelta=False).drop_encoding()
    except (OSError, ValueError):
        raise InputError(f"{path} is damaged or is not a NetCDF-4 file") from None
    version = results.attrs.get("format_version")
    if version is None:
        raise InputError(f"{path} was not saved by fishlib: it has no format_version")
    if version > FORMAT_VERSION:
        raise InputError(f"{path} has format {version}; upgrade fishlib to read it")
    for holder in _with_attributes(results):
        for key in json.loads(holder.attrs.pop(_ENCODED, "[]")):
            holder.attrs[key] = json.loads(holder.attrs[key])
    return results


def _with_attributes(results: xr.Dataset) -> list[xr.Dataset | xr.Variable]:
    return [results, *results.variables.values()]


def _is_native(value: Any) -> bool:
    if isinstance(value, int):
        return not isinstance(value, bool) and abs(value) < 2**63
    return isinstance(value, str | float | np.number)


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise InputError(f"cannot save an attribute of type {type(value).__name__}")
