"""Results show themselves, save themselves, and can be simulated."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import fishlib as fl
from fishlib.assessment.models import MODELS

SAVED = Path(__file__).parents[1] / "saved"


@pytest.fixture(scope="module")
def fit():
    return fl.fit_production(fl.example("hake"))


@pytest.fixture(scope="module")
def results(fit):
    kinds = {"bootstrap": fl.bootstrap(fit, 30), "retrospective": fl.retrospective(fit, 2)}
    return {"data": fit.data, "fit": fit, **kinds}


@pytest.mark.parametrize(
    ("kind", "shown"),
    [
        ("data", ["1965–1988", "606.1"]),
        ("fit", ["0.3706", "2,820", "261.3", "streaks"]),
        ("bootstrap", ["30 refits worked", "261.3", "streaks"]),
        ("retrospective", ["to 1986", "MASE", "streaks"]),
    ],
)
def test_a_result_is_a_short_table_with_its_warnings(results, kind, shown):
    text, page = repr(results[kind]), results[kind]._repr_html_()
    assert len(text.splitlines()) <= 20
    assert "<table" in page
    for words in ["Cape hake", *shown]:
        assert words in text
        assert words in page


def test_an_undetermined_fit_shows_no_status(hake):
    text = repr(fl.fit_production(hake.until(1976)))
    assert "no basis for advice" in text
    assert "Fmsy" not in text


def test_a_users_names_stay_text(hake):
    data = fl.StockData(hake.catch, hake.indices.add_prefix("<b>"), name="<script>")
    for result in (data, fl.fit_production(data)):
        assert "<b>" not in result._repr_html_()
        assert "&lt;script&gt;" in result._repr_html_()


@pytest.mark.parametrize("kind", ["data", "fit", "bootstrap", "retrospective"])
def test_round_trip(results, kind, tmp_path):
    fl.save(results[kind], tmp_path / "a.nc")
    again = fl.load(tmp_path / "a.nc")
    assert type(again) is type(results[kind])
    assert repr(again) == repr(results[kind])


@pytest.mark.parametrize("model", MODELS)
def test_a_saved_fit_is_bootstrapped_as_the_first_would_be(hake, model, tmp_path):
    fit = fl.fit_production(hake, model, "fox", error="additive")
    fl.save(fit, tmp_path / "a.nc")
    again = fl.load(tmp_path / "a.nc")
    pd.testing.assert_frame_equal(fl.bootstrap(again, 10).samples, fl.bootstrap(fit, 10).samples)


def test_gaps_errors_notes_and_odd_names_survive(hake, tmp_path):
    indices = hake.indices.assign(**{"kg/h é": hake.indices.cpue.loc[1980:]})
    data = fl.StockData(hake.catch, indices, ("a",), ("b",), standard_errors=indices / 9, unit="mt")
    fl.save(data, tmp_path / "a.nc")
    again = fl.load(tmp_path / "a.nc")
    pd.testing.assert_frame_equal(again.indices, indices)
    pd.testing.assert_frame_equal(again.standard_errors, indices / 9)
    assert (again.notes, again.warnings, again.unit) == (("a",), ("b",), "mt")


def test_a_file_that_fishlib_did_not_save_is_kept(fit, tmp_path):
    (path := tmp_path / "mine.nc").write_text("a year's work")
    with pytest.raises(fl.InputError, match="overwrite=True"):
        fl.save(fit, path)
    assert path.read_text() == "a year's work"
    fl.save(fit, path, overwrite=True)
    fl.save(fit.data, path)
    assert fl.load(path).name == "Cape hake"


def test_a_bootstrap_saved_in_format_1_opens_whole():
    saved = fl.load(SAVED / "format_1_bootstrap.nc")
    assert (saved.fit.r, saved.fit.K) == pytest.approx((0.37065, 2820.3), rel=5e-5)
    assert (len(saved.samples), saved.fit.data.unit) == (20, "kt")


def test_a_fit_goes_on_from_the_end_of_its_record(fit):
    runs = fl.simulate(fit, fl.ConstantCatch(200), years=2)
    assert list(runs.year) == [1989, 1990]
    assert runs.biomass[0].values == pytest.approx(fit.biomass[1989])
    assert runs.catch.units == "kt"


def test_a_bootstrap_gives_one_run_to_each_refit_and_then_goes_round_again(results):
    refits, rule = results["bootstrap"], fl.ConstantCatch(200)
    last = refits.biomass.sel(year=1989).values
    assert fl.simulate(refits, rule).biomass[0].values == pytest.approx(last)
    assert fl.simulate(refits, rule, replicates=70).biomass[0].values == pytest.approx(
        np.resize(last, 70)
    )
    first = {"first": lambda paths: paths.biomass[0]}
    assert fl.sweep(refits, rule, measures=first)["first"] == pytest.approx(last.mean())


def test_a_fitted_stock_still_starts_in_year_one(results):
    for stock, count in [(results["fit"].stock, 100), (results["bootstrap"].stock, 30)]:
        runs = fl.simulate(stock, fl.ConstantCatch(200))
        assert (runs.year[0], runs.sizes["replicate"]) == (1, count)


def test_several_fits_run_together_if_they_end_together(results):
    fit, rule = results["fit"], fl.ConstantCatch(200)
    runs = fl.simulate({"best": fit, "refits": results["bootstrap"]}, rule, years=1)
    assert dict(runs.catch.sizes) == {"stock": 2, "year": 1, "replicate": 30}
    earlier = fl.fit_production(fit.data.until(1986))
    with pytest.raises(fl.InputError, match="different years"):
        fl.simulate({"a": fit, "b": earlier}, rule)


@pytest.mark.parametrize(
    ("kind", "read", "expected"),
    [
        ("stock_data", lambda data: data.catch[1972], 606.084),
        ("fit", lambda fit: fit.msy, 259.396),
        ("retrospective", lambda retro: retro.mohns_rho, -0.00960962),
        ("state_space_retrospective", lambda retro: retro.mohns_rho, -0.0454907),
        ("assessment", lambda found: found.advised_catch, 244.096),
    ],
)
def test_the_other_kinds_saved_in_format_1_open_whole(kind, read, expected):
    """The numbers are those that ab73ea9 gave when it saved each file."""
    saved = fl.load(SAVED / f"format_1_{kind}.nc")
    assert read(saved) == pytest.approx(expected, rel=1e-5)
    assert "Cape hake" in repr(saved)


@pytest.mark.parametrize(
    ("kind", "read", "third", "fourth"),
    [
        ("runs", lambda runs: runs.catch.sum().item(), 10.552847, 28.141919),
        ("chapter", lambda found: found.mean_catch[0, 0].item(), 45, 45),
        ("stock_data", lambda data: data.catch[1972], 606.084, 606.084),
        ("fit", lambda fit: fit.msy, 261.33082, 261.33082),
        ("bootstrap", lambda boot: boot.samples.msy.mean(), 263.44411, 263.44411),
        ("retrospective", lambda retro: retro.mohns_rho, -0.01355982, -0.01355982),
        ("state_space", lambda fit: fit.msy, 341.96403, 333.58417),
        ("state_space_retrospective", lambda retro: retro.mohns_rho, -0.01454331, -0.00647072),
        (
            "assessment",
            lambda found: (found.advised_catch, found.rule_catch),
            (220, 305.81081),
            (254.4, 316.26446),
        ),
    ],
)
def test_each_kind_that_the_later_releases_saved_opens_whole(kind, read, third, fourth):
    """The numbers are those that each release gave when it saved the file."""
    for commit, expected in {"567ce6f": third, "9acf911": fourth}.items():
        saved = fl.load(SAVED / f"results_{commit}/{kind}.nc")
        assert read(saved) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("kind", ["fit", "bootstrap", "state space", "two fits"])
def test_a_rule_that_limits_change_starts_from_the_last_recorded_catch(results, kind):
    fit = results["fit"]
    doubled = fl.fit_production(fl.StockData(2 * fit.data.catch, fit.data.indices))
    others = {"state space": fl.fit_state_space(fit.data, draws=200)}
    others["two fits"] = {"hake": fit, "doubled": doubled}
    rules = {"same": lambda now: now.last_catch, "limited": fl.ChangeLimit(fl.ConstantCatch(0))}
    catch = fl.simulate((results | others)[kind], rules, years=2).catch
    last = xr.DataArray([212, 424], dims="stock") if kind == "two fits" else 212
    assert (catch.sel(policy="same") == last).all()
    assert np.allclose((catch.sel(policy="limited") / last).median("replicate"), [0.8, 0.64])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda errors: errors.add_suffix("_se"), "column 'cpue_se'"),
        (lambda errors: errors.reset_index(drop=True), "indexed by year"),
        (lambda errors: errors.cpue, "must be a DataFrame"),
    ],
)
def test_standard_errors_under_other_labels_are_refused(hake, change, words):
    with pytest.raises(fl.InputError, match=words):
        fl.StockData(hake.catch, hake.indices, standard_errors=change(hake.indices / 10))
