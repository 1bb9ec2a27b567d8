"""Results as NetCDF files. docs/results.md describes the format."""

import contextlib
import json
import os
import re
from pathlib import Path
from typing import Any

import numpy as np
import psutil
import xarray as xr

from fishlib.checks import InputError
from fishlib.simulation.provenance import versions
from fishlib.simulation.udunits import in_udunits

FORMAT_VERSION = 1

# Lists the attributes stored as JSON because NetCDF has no type for them.
_ENCODED = "json_attributes"
# Holds a unit as its user wrote it, where `units` had to be respelt.
_AS_GIVEN = "units_as_given"
_DRAFT = ".fishlib-draft-"


def write(results: xr.Dataset, path: str | Path, overwrite: bool = False) -> None:
    """An earlier file at `path` survives a failed write."""
    path, stored = Path(path), results.drop_encoding().copy()
    if not overwrite and not _is_replaceable(path):
        raise InputError(f"{path} was not saved by fishlib; to replace it, give overwrite=True")
    for name in stored.variables:
        if "/" in str(name):
            raise InputError(f"cannot save {name!r}: a NetCDF name cannot hold '/'")
    if "format_version" not in stored.attrs:  # or it was made earlier, perhaps by another version
        stored.attrs = versions() | stored.attrs
    stored.attrs["format_version"] = FORMAT_VERSION
    for variable in stored.variables.values():
        given = variable.attrs.get("units")
        if isinstance(given, str) and in_udunits(given) != given:
            variable.attrs |= {"units": in_udunits(given), _AS_GIVEN: given}
    for holder in _with_attributes(stored):
        awkward = {key: value for key, value in holder.attrs.items() if not _is_native(value)}
        holder.attrs |= {key: json.dumps(value, default=_plain) for key, value in awkward.items()}
        if awkward:
            holder.attrs[_ENCODED] = json.dumps(list(awkward))
    path.parent.mkdir(parents=True, exist_ok=True)
    _remove_abandoned_drafts(path.parent)
    draft = path.with_name(f".{path.name}{_DRAFT}{os.getpid()}")
    try:
        stored.to_netcdf(draft, engine="h5netcdf")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _remove_abandoned_drafts(folder: Path) -> None:
    """Those of a process that was killed while it saved."""
    for draft in folder.glob(f".*{_DRAFT}*"):
        process = draft.name.rpartition(_DRAFT)[2]
        if re.fullmatch("[0-9]{1,9}", process) and not psutil.pid_exists(int(process)):
            with contextlib.suppress(OSError):
                draft.unlink()


def _is_replaceable(path: Path) -> bool:
    if not path.exists() or (path.is_file() and not path.stat().st_size):
        return True
    import h5py  # slow to load, and most runs never save

    try:
        with h5py.File(path) as file:
            version = np.squeeze(file.attrs.get("format_version", 0))[()]
            writer = file.attrs.get("_NCProperties")
    except (OSError, ValueError):
        return False
    # Other programs use that attribute too, but fishlib has always written through h5netcdf.
    return _is_a_version(version) and version <= FORMAT_VERSION and "h5netcdf" in str(writer)


def _is_a_version(value: Any) -> bool:
    return isinstance(value, int | np.integer) and bool(value >= 1)


def read(path: str | Path) -> xr.Dataset:
    """A file of this version or an earlier one, in memory."""
    if not Path(path).is_file():
        raise InputError(f"{path}: no such file")
    try:
        with open(path, "rb") as file:
            results = xr.load_dataset(file, engine="h5netcdf", decode_timedelta=False)
    except (OSError, ValueError):
        raise InputError(f"{path} is damaged or is not a NetCDF-4 file") from None
    if not _is_a_version(version := results.attrs.get("format_version", 0)):
        raise InputError(f"{path} was not saved by fishlib: it has no format_version of ours")
    if version > FORMAT_VERSION:
        raise InputError(f"{path} has format {version}; upgrade fishlib to read it")
    for holder in _with_attributes(results):
        for key in json.loads(holder.attrs.pop(_ENCODED, "[]")):
            holder.attrs[key] = json.loads(holder.attrs[key])
        if _AS_GIVEN in holder.attrs:
            holder.attrs["units"] = holder.attrs.pop(_AS_GIVEN)
    return results.drop_encoding()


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
