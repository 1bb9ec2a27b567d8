from pathlib import Path

import pytest
import xarray as xr

import fishlib as fl

SAVED = Path(__file__).parents[1] / "saved"


@pytest.fixture
def runs():
    policies = {"Fmsy": fl.ConstantEffort(), "é/2": fl.ConstantEffort(fraction=0.5)}
    noise = fl.Lognormal(0.25, 0.5)
    return fl.simulate(fl.ContinuousSchaefer([0.25, 1]), policies, noise, years=3, replicates=2)


def test_round_trip_with_awkward_attributes(runs, tmp_path):
    runs.attrs |= {"flag": True, "nothing": None, "nested": {"a": [1]}, "huge": 2**80}
    runs.attrs |= {"too_low": -(2**63) - 1, "fits": 2**63 - 1, "zero": 0}
    fl.save(runs, tmp_path / "a.nc")
    xr.testing.assert_identical(fl.load(tmp_path / "a.nc"), runs)


def test_longer_labels_survive_a_second_save(runs, tmp_path):
    fl.save(runs, tmp_path / "a.nc")
    renamed = fl.load(tmp_path / "a.nc").assign_coords(policy=["a much longer label", "b"])
    fl.save(renamed, tmp_path / "a.nc")
    assert fl.load(tmp_path / "a.nc").policy[0] == "a much longer label"


def test_format_1_opens_whole_and_its_seed_still_gives_the_same_runs(runs):
    saved = fl.load(SAVED / "format_1.nc")
    xr.testing.assert_allclose(saved, runs[list(saved)])
    assert saved.attrs["seed"] == 1
    assert saved.catch.attrs["units"] == "Pmax"


def test_a_failed_save_keeps_the_old_file(runs, tmp_path):
    fl.save(runs, tmp_path / "a.nc")
    with pytest.raises(ValueError, match="serialize"):
        fl.save(runs.assign(bad=("policy", [{}, {}])), tmp_path / "a.nc")
    assert [path.name for path in tmp_path.iterdir()] == ["a.nc"]
    xr.testing.assert_identical(fl.load(tmp_path / "a.nc"), runs)


def test_other_files_are_refused(runs, tmp_path):
    (tmp_path / "text.nc").write_text("hello")
    runs.assign_attrs(format_version=99).to_netcdf(tmp_path / "new.nc", engine="h5netcdf")
    for name, message in {"text": "damaged", "new": "upgrade", "none": "no such file"}.items():
        with pytest.raises(fl.InputError, match=message):
            fl.load(tmp_path / f"{name}.nc")
