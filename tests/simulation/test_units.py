"""Units in NetCDF files, as UDUNITS reads them."""

import functools
import shutil
import subprocess
from pathlib import Path

import pytest
import xarray as xr

import fishlib as fl

needs_udunits = pytest.mark.skipif(not shutil.which("udunits2"), reason="needs udunits2")
STORED = sorted((Path(__file__).parents[2] / "data/derived").glob("*.nc"))


@functools.cache
def udunits(have, want=""):
    """What udunits2 says of a unit, or nothing if it cannot read it."""
    command = ["udunits2", "-U", "-H", f"1 ({have})", "-W", want]
    return subprocess.run(command, capture_output=True, text=True).stdout


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.name)
def test_everything_stored_is_described(path):
    for name, variable in xr.load_dataset(path, decode_timedelta=False).variables.items():
        assert {"units", "long_name"} <= variable.attrs.keys(), name


@needs_udunits
@pytest.mark.parametrize("path", STORED, ids=lambda path: path.name)
def test_every_stored_unit_parses(path):
    assert not udunits("Pmax")
    for name, variable in xr.load_dataset(path, decode_timedelta=False).variables.items():
        assert udunits(variable.attrs["units"]), name


@needs_udunits
@pytest.mark.parametrize(
    ("unit", "tonnes"),
    [("kt", "1000"), ("t", "1"), ("mt", "1"), ("000 t", "1000"), ("kg", "0.001")],
)
def test_a_mass_is_a_mass_in_the_file_and_as_typed_when_loaded(unit, tonnes, tmp_path):
    stock = fl.SurplusProduction(fl.Logistic(0.5, [90, 100]), 50, unit=unit)
    fl.save(fl.simulate(stock, fl.ConstantEffort()), path := tmp_path / "a.nc")
    for name in ("catch", "K"):
        assert f"= {tonnes} t\n" in udunits(xr.load_dataset(path)[name].units, "t")
        assert fl.load(path)[name].units == unit
