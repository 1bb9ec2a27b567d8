"""Far from their defaults the notebooks still finish, and say nothing false in silence."""

import re

import numpy as np
import pandas as pd
import pytest

import fishlib as fl
from fishlib.compendium import places, read_data
from fishlib.compendium.output.ledger import NOT_JUDGED
from fishlib.workspace import chapters

FEW = {"replicates": 40}
SMALL = {"R": 0.25, "sigma2": 0.64, "rho": 0.8, "P0": 0.5, "years": 8} | FEW
FAR_OFF = {
    "start_here": [
        {"growth_rate": 1.9, "capacity": 1e-3} | FEW,
        {"growth_rate": 0.01, "capacity": 1e9, "replicates": 2},
    ],
    "sissenwine": [
        {"sigma2": [0, 4], "rho": -0.5, "R": 0.05, "P0": 0.01, "years": 3} | FEW,
        {"sigma2": 0.01, "rho": 0.99, "R": [5, 0.5], "P0": 1.5, "years": 60, "replicates": 2},
    ],
    "gatto_rinaldi": [
        {"spread": 1, "K": 0.7, "b": 0.001} | FEW,
        {"spread": 0, "K": 0.01, "mean_growth": 1.2, "b": 50, "replicates": 2},
    ],
    "conrad": [
        {"r": 0.1, "tau": 0, "M": 0.5} | FEW,
        {"r": 2.2, "tau": 8, "delta": 0.3, "smbl": 9000, "alpha": 0, "beta": 1.5} | FEW,
    ],
    "kizner": [
        {"last_year": 1978, "error": "additive", "forecast_years": 50},
    ],
    "policies": [
        SMALL
        | {"R": 0.05, "sigma2": 0, "rho": -0.5, "P0": 0.01, "observation_error": 0, "years": 2},
        SMALL | {"R": 3, "sigma2": 2, "P0": 1.2, "observation_error": 1.5},
    ],
    "herring_rules": [
        {"variation_share": 0.9, "tuning_replicates": 200, "tuning_seed": 0} | FEW,
        {"replicates": 2, "seed": 99},
    ],
    "state_space": [
        {"noise_variance": 1, "noise_rho": -0.8, "survey_sd": 0.6, "stocks": 2},
    ],
    "reversals": [
        {"R": 2, "sigma2": 0, "rho": -0.5, "eta": 0.9, "luck_rho": -0.5, "lag": 5} | FEW,
        {"noise_on": "capacity", "R": 0.02, "sigma2": 3, "policy": "escapement", "replicates": 2},
    ],
    "real_stocks": [{"replicates": 2, "seed": 7}],
    "ages": [
        {"life_history": "rockfish", "sigma2": 2, "rho": -0.5} | FEW,
        {"life_history": ["sardine", "cod"], "sigma2": [0, 0.01], "rho": 0.99, "replicates": 2},
    ],
    "what_holds": [
        {"share": 1, "fewest": 0.99, "errors": 0} | FEW,
        {"share": 0, "fewest": 0, "errors": 50, "replicates": 2, "seed": 7},
    ],
    "herring_since": [{"recent_from": 2009} | FEW, {"recent_from": 2016, "replicates": 2}],
}


def test_every_notebook_is_tried():
    """own_stock is taken far from its defaults by the tests of `fishlib assess`."""
    names = {notebook.name for notebook in chapters.notebooks(places.bundled())}
    assert names - set(FAR_OFF) == {"own_stock"}


# A table prints NaN as a blank. Far from a paper, it has published nothing.
DRAW_AND_NOTE_BLANKS = """
def _table(report, label, numbers, *more, table=_report.Report.table, **options):
    if numbers.drop(columns="published", errors="ignore").isna().any(axis=None):
        print("blanks in", label)
    table(report, label, numbers, *more, **options)

_report.Report.table = _table
_report.FIGURE_RECEIVERS.append(lambda name, figure: figure.draw_without_rendering())
"""


@pytest.mark.parametrize(("name", "values"), [(n, v) for n in FAR_OFF for v in FAR_OFF[n]])
def test_far_off_settings(name, values, run, tmp_path):
    is_slow = name == "state_space"  # its solutions are whole new fits
    said = run(name, values, values is FAR_OFF[name][0] and not is_slow, DRAW_AND_NOTE_BLANKS)
    assert not re.search(r"\b(nan|inf)\b", said, re.IGNORECASE)
    for label in re.findall(r"^blanks in (\w+)", said, re.M):  # only where it has them by design
        assert read_data(f"derived/{name}/{label}.csv").isna().any(axis=None), label
    results = fl.load(tmp_path / f"data/derived/{name}.nc")
    if name == "what_holds":  # a change that does not apply has no effect
        results = results.where(results.mark != 4, 0)
    for variable, result in results.items():
        assert variable == "tac" or np.isfinite(result).all(), variable
    for path in tmp_path.glob("data/derived/*/claims.csv"):
        assert "failed" not in set(pd.read_csv(path).verdict)


def test_conrad_shows_the_recipes_line_beside_the_one_that_was_set(run, tmp_path):
    said = run("conrad", {"r": 0.293, "K": 25165} | FEW, with_solutions=False)
    assert re.search(r"recipe gives α = -52[78]\.\d and β = 0.211", said)  # 493/(4835 − 2500)
    assert "set, with α = -835.5 and β = 0.334" in said
    assert NOT_JUDGED in set(pd.read_csv(tmp_path / "data/derived/conrad/claims.csv").note)


def test_kizner_gives_no_tac_from_a_fit_that_it_disowns(run, tmp_path):
    said = run("kizner", {"production": "fox", "last_year": 1980}, with_solutions=False)
    tac = fl.load(tmp_path / "data/derived/kizner.nc").tac.to_pandas()
    hake = fl.example("hake").until(1980)
    sound = [name for name in tac if not fl.fit_production(hake, name, "fox").problems]
    assert list(tac.dropna(axis=1, how="all")) == sound
    assert said.count("Do not rely") == 6 - len(sound) > 0
    written = pd.read_csv(tmp_path / "data/derived/kizner/forecasts.csv", index_col=0)
    assert written.shape[1] == len(sound)


def test_a_changed_run_says_so_under_its_title():
    (notebook,) = chapters.notebooks(places.bundled(), ["start_here"])
    changed = notebook.changed_by({"growth_rate": 0.3, "replicates": 50, "capacity": 1000})
    chapters.mark_changes(executed := notebook.read(), changed)
    _, notice, *_ = executed.cells[0].source.split("\n\n")
    assert notice.startswith(f"{chapters.CHANGED} `growth_rate`, `replicates`. ")


def test_a_default_run_carries_no_such_notice():
    for notebook in chapters.notebooks(places.bundled()):
        assert chapters.CHANGED not in notebook.read().cells[0].source


def test_a_mean_after_recovery_is_msy_in_a_steady_sea_or_says_that_it_is_not(run, tmp_path):
    steady = {"R": [0.1, 0.25], "P0": [0.1, 0.01], "sigma2": 0, "rho": 0, "years": 30} | FEW
    said = run("sissenwine", steady, with_solutions=False)
    results = fl.load(tmp_path / "data/derived/sissenwine.nc").squeeze()
    is_recovered = abs(results.mean_relative_catch - 1) < 0.05
    assert is_recovered.values.tolist() == [[True, False], [True, True]]
    assert re.findall(r"With (R = \S+ and P0 = \S+), the runs end", said) == [
        "R = 0.1 and P0 = 0.01"
    ]
    assert "P0 = 0.1, recovery takes longer, so the mean is from year 24." in said
    assert results.first_counted_year.sel(R=0.1, P0=0.1) == 24
    assert not re.search(r"The paper's Table|published values land", said)
