"""The tracked notebooks, figures and results are those of today's code."""

import os
from pathlib import Path

import matplotlib.image
import numpy as np
import pandas as pd
import pytest

import fishlib as fl
from fishlib.command.cli import main
from fishlib.compendium.output import ledger
from fishlib.simulation.comparison import STATUSES
from fishlib.simulation.provenance import ATTRIBUTES
from fishlib.workspace.changes import compare_folders

ROOT = Path(__file__).parents[1]
STALE = "is stale: run `make refresh`"


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    """A run at the defaults. `make test` has just made one, under nbval."""
    out = Path(os.environ.get("FISHLIB_FRESH") or tmp_path_factory.mktemp("fresh"))
    if not os.environ.get("FISHLIB_FRESH"):
        assert main(["reproduce", "--out", str(out)]) == 0
    ledger.gather(out).to_csv(out / "data/derived/claims.csv", index=False)
    return out


def files(folder, pattern):
    found = sorted(path.relative_to(folder) for path in folder.glob(pattern))
    assert found
    return found


@pytest.mark.parametrize("pattern", ["figures/*/*", "data/derived/**/*.*"])
def test_same_files(fresh, pattern):
    assert files(fresh, pattern) == files(ROOT, pattern), f"{pattern} {STALE}"


def test_same_results(fresh):
    found = compare_folders(fresh, ROOT)
    assert found.parameters == found.verdicts == found.not_judged == [], STALE
    assert found.tables == {}, STALE
    assert found.having(*set(STATUSES) - {"same"}).empty, STALE
    assert not [row for row in found.made_by if row["name"].endswith("digest")], STALE
    for path in files(fresh, "data/derived/*.nc"):
        new, old = fl.load(fresh / path), fl.load(ROOT / path)
        assert set(ATTRIBUTES) <= new.attrs.keys() == old.attrs.keys(), f"{path} {STALE}"
        assert str(ROOT) not in str(old.attrs)
        for name, variable in new.items():
            assert {"units", "long_name"} <= variable.attrs.keys(), f"{path}: {name}"
            assert variable.attrs == old[name].attrs, f"{path} {STALE}"


def test_same_figures(fresh):
    for path in files(fresh, "figures/*/*.png"):
        new, old = (matplotlib.image.imread(folder / path) for folder in (fresh, ROOT))
        assert new.shape == old.shape, f"{path} {STALE}"
        assert np.mean(abs(new - old).max(axis=-1) > 0.25) < 2e-4, f"{path} {STALE}"


def test_nothing_runs_off_the_edge_of_a_figure(fresh):
    for path in files(fresh, "figures/*/*.png"):
        image = matplotlib.image.imread(fresh / path)
        assert min(image[[0, -1]].min(), image[:, [0, -1]].min()) > 0.9, path


def test_every_claim_is_judged_and_the_readme_has_the_totals(fresh):
    claims = ledger.gather(fresh)
    assert ledger.NOT_JUDGED not in set(claims.note)
    assert "failed" not in set(claims.verdict)
    readme = (ROOT / "README.md").read_text("utf-8")
    totals, by_kind, _ = ledger.in_words(claims)
    assert totals in readme
    assert by_kind in (ROOT / "docs/results.md").read_text("utf-8")
    assert not claims.duplicated(["paper", "claim"]).any()


def test_sissenwine(fresh):
    catch = fl.load(fresh / "data/derived/sissenwine.nc").mean_relative_catch
    assert catch.dims == ("R", "sigma2", "rho", "P0")
    worst = catch.sel(sigma2=0.64, rho=0.8, P0=0.5)
    assert worst.values == pytest.approx([0.719, 0.634], abs=0.01)


def test_conrad(fresh):
    results = fl.load(fresh / "data/derived/conrad.nc")
    assert results.breach_count.to_series().to_dict() == {
        "recruitment": 335,
        "observation": 283,
        "both": 949,
    }
    assert results.breach_probability.values == pytest.approx([0.350, 0.286, 0.943], abs=0.014)


def test_gatto_rinaldi(fresh):
    results = fl.load(fresh / "data/derived/gatto_rinaldi.nc")
    assert list(results.policy) == ["constant_effort", "constant_escapement"]
    assert (abs(results.mean_catch - [0.7647, 0.7714]) < 4 * results.mean_catch_se).all()
    assert results.catch_variance.values == pytest.approx(np.array([0.103, 1]) * 0.1378, rel=0.02)


def test_kizner(fresh):
    results = fl.load(fresh / "data/derived/kizner.nc")
    assert results.r.sel(model=["catch_control", "effort_control"]).values == pytest.approx(
        [0.3586, 0.3689], abs=5e-5
    )


def test_policies_extend_sissenwine(fresh):
    results = fl.load(fresh / "data/derived/policies.nc")
    assert results.collapse.dims == ("policy", "R", "sigma2", "rho", "P0", "observation_error")
    fmsy = results.sel(policy="fmsy")
    converged = fl.load(fresh / "data/derived/sissenwine.nc").mean_relative_catch
    assert (abs(fmsy.mean_relative_catch - converged) < 4 * fmsy.mean_relative_catch_se).all()


def test_the_tuned_herring_rule_wins_on_all_three(fresh):
    results = fl.load(fresh / "data/derived/herring_rules.nc")
    paper, tuned = results.sel(policy="linear_tac"), results.sel(policy="tuned")
    found = [paper.mean_catch, paper.catch_variation, paper.breach_probability]
    assert np.array(found) == pytest.approx([719, 1.22, 0.843], rel=0.01)
    assert tuned.mean_catch >= paper.mean_catch
    assert tuned.catch_variation <= paper.catch_variation / 2
    assert tuned.breach_probability <= 0.10


def test_the_thrifty_rule_wins_on_the_papers_terms(fresh):
    results = fl.load(fresh / "data/derived/herring_rules.nc")
    paper, thrifty = results.sel(policy="linear_tac"), results.sel(policy="thrifty")
    assert thrifty.present_value >= paper.present_value
    assert thrifty.catch_variation <= paper.catch_variation / 2
    assert thrifty.breach_probability_all_years <= 0.35


def test_the_joint_test_of_table_3(fresh):
    """A separate implementation has 20 and 58, and 18 after an average year."""
    found = pd.read_csv(fresh / "data/derived/sissenwine/joint_test.csv")["χ²"]
    assert found[:3].values == pytest.approx([20, 58, 18], abs=2.5)


def test_what_feedback_wins_back_depends_on_the_cap_for_a_fast_stock(fresh):
    table = pd.read_csv(fresh / "data/derived/policies/won_back.csv", index_col=[0, 1])
    choices = ["top rate 1.25 Fmsy", "a perfect survey", "top rate 5 Fmsy"]
    assert table.linear_tac[1.0][choices].values == pytest.approx([36, 3, -51], abs=3)
    best = table.max(axis=1).unstack()
    assert best["a perfect survey"].values == pytest.approx([66, 43], abs=3)
    assert best["survey error 0.5"].values == pytest.approx([44, 31], abs=3)


def prose(chapter):
    return next(ROOT.glob(f"notebooks/{chapter}_*.ipynb")).read_text("utf-8")


def test_the_shares_that_chapter_5_quotes_are_those_of_many_runs():
    rules = {"fmsy": fl.ConstantEffort(), "best": fl.ByEffort(fl.ConstantEscapement("msy"))}
    sea, surveys = fl.Lognormal(0.64, 0.8), fl.Lognormal([0, 0.25])
    options = {"measures": {"catch": fl.mean_catch.given(since=8)}, "replicates": 100_000}
    catch = fl.sweep(fl.ContinuousSchaefer(0.25), rules, sea, surveys, **options).catch
    fmsy, best = catch.sel(policy="fmsy").values, catch.sel(policy="best").values
    good, poor = 100 * (best - fmsy) / (0.25 - fmsy)
    assert f"top right becomes {good:.0f}." in prose("05")
    assert f"wins back about {round(good, -1):.0f}% of the loss" in prose("05")
    assert f"poor survey it wins back about {round(poor, -1):.0f}%" in prose("05")


def test_the_readmes_findings_are_the_results(fresh):
    readme, derived = (ROOT / "README.md").read_text("utf-8"), fresh / "data/derived"
    overall = pd.read_csv(derived / "real_stocks/overall_loss.csv", index_col=0)
    median, weighted = overall["median stock"], overall["weighted by catch"]["as estimated"]
    for text in (readme, prose("11")):
        assert f"{median.min():.0f}% to {median.max():.0f}%" in text
        assert f"about {weighted:.0f}%" in text
    least, most = overall["weighted by catch"].agg(["min", "max"])
    assert f"a range of {least:.0f}% to {most:.0f}%" in prose("11")
    lead = fl.load(derived / "ages.nc").cod_lead.median().item()
    assert f"a fixed share catches {-lead:.1f}% more in the median one" in readme
    assert readme.split("## Findings")[1].split("\n## ")[0].count("\n- ") <= 6
    replay = pd.read_csv(ROOT / "data/searched/advice_replay.csv", index_col="rule")
    depleted = replay.loc["one model", "ever below 0.3 Bmsy"]
    stocks = replay.loc["one model", "stocks"]
    assert f"depleted {depleted * stocks:.0f} of {stocks}]" in readme
    assert f"depletes {depleted:.0%} of the stocks" in prose("07")


def test_the_herring_since_1996(fresh):
    """Against a separate implementation, for the assessments of 2023, 2025 and 2026."""
    results = fl.load(fresh / "data/derived/herring_since.nc")
    assert results.prediction_bias.dims == ("curve", "assessment")
    assert list(results.assessment) == [2023, 2025, 2026]
    plausible, fitted = results.sel(curve="plausible"), results.drop_sel(curve="plausible")
    assert plausible.prediction_bias.values == pytest.approx([110, 53, 46], abs=0.5)
    assert plausible.skill_ratio.values == pytest.approx([1.40, 1.18, 1.13], abs=0.005)
    latest = fitted.prediction_bias.sel(assessment=2026)
    assert [latest.min(), latest.max()] == pytest.approx([227, 310], abs=0.5)
    luck = results[["luck_mean", "luck_variance", "luck_autocorrelation"]].to_array().values
    expected = [[1.12, 1.07, 1.05], [0.38, 0.47, 0.51], [0.68, 0.48, 0.39]]
    assert luck == pytest.approx(np.array(expected), abs=0.005)
    errors = pd.read_csv(fresh / "data/derived/herring_since/forecasts.csv").query(
        "assessment == 2026"
    )
    found = errors[["bias", "standard deviation", "autocorrelation"]].values
    assert found == pytest.approx(np.array([[0.22, 0.28, 0.65], [0.09, 0.18, 0.24]]), abs=0.005)
    is_safe = (results.yearly_risk < 0.05).all(["mistakes", "assessment"])
    assert list(results.policy[is_safe]) == ["higher_line", "rising_share", "thrifty"]


def test_the_reversals_against_a_separate_implementation(fresh):
    results = fl.load(fresh / "data/derived/reversals.nc")
    catch = results.mean_relative_catch.sel(sigma2=0.64, rho=[0, 0.8])
    expected = [[0.85, 0.67, 0.72, 0.60], [1.0] * 4, [0.61, 0.82, 0.75, 0.94]]
    assert catch.values.reshape(3, 4) == pytest.approx(np.array(expected), abs=0.015)
    leads = [[0.42, 0.15, -0.05, -0.38], [1.09, 0.33, -0.31, -1.62], [2.69, 0.77, -1.28, -7.08]]
    assert results.escapement_lead.values == pytest.approx(np.array(leads), rel=0.02, abs=0.02)
    won = results.won_back.sel(lag=[0, 1]).transpose("lag", "policy")
    assert won.values == pytest.approx(np.array([[22, 43, 49, 35, 61], [-5, -2, 1, 31, 52]]), abs=3)


def test_the_real_stocks_against_a_separate_implementation(fresh):
    medians = fl.load(fresh / "data/derived/real_stocks.nc").median().to_pandas()
    expected = {"R": 0.085, "sigma2": 0.36, "rho": 0.36, "loss": 0.065}
    assert medians[list(expected)].to_dict() == pytest.approx(expected, rel=0.1)
    overall = pd.read_csv(fresh / "data/derived/real_stocks/overall_loss.csv", index_col=0)
    assert overall["median stock"][["none", "corrected"]].values == pytest.approx(
        [2.8, 7.6], abs=0.4
    )
    assert overall["weighted by catch"]["as estimated"] == pytest.approx(15, abs=0.7)


def test_no_random_mean_is_exact_and_the_fifth_paper_is_counted_apart(fresh):
    claims = ledger.gather(fresh)
    assert "exact" not in set(claims.verdict[claims.claim.str.startswith("Table 3")])
    assert (claims.verdict == "misprint").sum() == 4
    first, _, apart = ledger.in_words(claims)
    assert first.startswith(f"{len(claims) - 5} claims")
    assert "state_space has 5 claims" in apart


def test_a_constant_effort_never_ends_the_opening_chapters_stock(fresh):
    assert pd.read_csv(fresh / "data/derived/start_here/first_policy.csv").closed[1] == 0


def test_the_manuals_replay_is_the_stored_one():
    page = (ROOT / "docs/own-stock.md").read_text("utf-8")
    for catch, *risks, _ in pd.read_csv(
        ROOT / "data/searched/advice_replay.csv", index_col=0
    ).values:
        assert f"| {catch:.2f} | {' | '.join(f'{risk:.0%}' for risk in risks)} |" in page
