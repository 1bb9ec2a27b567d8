import cloudpickle
import pandas as pd
import pytest

import fishlib as fl
from fishlib.command.cli import main
from fishlib.compendium import HERRING, load_policies, places

MINE = """
import numpy as np
import fishlib as fl

def twin(now):
    return fl.Effort(now.model.msy.effort)

def broken(now):
    return 1 / 0

def plain(biomass):
    return biomass - 0.15

line = fl.LinearTAC(2500, 0.334, -835.5)
closed, several, fmsy, number = fl.ConstantCatch(0), fl.ConstantCatch([1, 2]), twin, 3
"""


@pytest.fixture(autouse=True)
def mine(tmp_path, monkeypatch):
    (tmp_path / "mine.py").write_text(MINE)
    (tmp_path / "faulty.py").write_text("import nothing_of_the_kind")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path / "elsewhere")  # so that the path is put back afterwards
    monkeypatch.setattr(places, "USERS_FILES", {})


def test_a_twin_of_fmsy_has_the_same_luck_and_joins_every_comparison(run, tmp_path):
    small = {"R": 0.25, "sigma2": 0.64, "rho": 0.8, "P0": 0.5, "years": 8, "replicates": 20}
    run("policies", small | {"own_policies": ["mine:twin"]}, with_solutions=False)
    results = fl.load(tmp_path / "data/derived/policies.nc")
    twin, fmsy = (results.sel(policy=name, drop=True) for name in ("twin", "fmsy"))
    assert set(fl.compare(twin, fmsy).status) == {"same"}
    for name in ("shapes", "yield_won_back", "trade_offs", "won_back", "yardstick"):
        assert "twin" in (tmp_path / f"data/derived/policies/{name}.csv").read_text("utf-8")
    table = pd.read_csv(tmp_path / "data/derived/policies/won_back.csv", index_col="choice").twin
    assert table["a perfect survey"] == 0 != table["only efforts miss by 30%"]


@pytest.mark.kernel
def test_they_join_the_herring_contest_from_the_command(tmp_path):
    options = ["-p", "own_policies", '["mine:line", "mine:closed"]', "-p", "replicates", "50"]
    assert main(["reproduce", "herring_rules", *options]) == 0
    catch = fl.load(tmp_path / "build/data/derived/herring_rules.nc").mean_catch.to_series()
    assert (catch["line"], catch["closed"]) == (pytest.approx(catch["linear_tac"]), 0)
    for name in ("rules", "paths", "other_measures", "where_it_loses"):
        assert "closed" in (tmp_path / f"build/data/derived/herring_rules/{name}.csv").read_text(
            "utf-8"
        )


def test_a_policy_travels_to_a_worker_without_its_file():
    assert b"_make_function" in cloudpickle.dumps(load_policies(["mine:twin"], HERRING))


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("mine", '"module:name"'),
        ("yours:twin", "no yours.py"),
        ("os:getcwd", "no os.py"),
        ("mine:twim", "did you mean 'twin'"),
        ("mine:number", "not a policy"),
        ("mine:several", "one number"),
        ("mine:fmsy", "rename"),
        ("mine:broken", "line 9: ZeroDivisionError"),
        ("mine:plain", "`now.observed`"),
        ("faulty:x", "line 1: ModuleNotFoundError"),
    ],
)
@pytest.mark.kernel
def test_a_bad_name_gets_one_line(name, said, capsys):
    assert main(["reproduce", "policies", "-p", "own_policies", name]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert said in line
    assert name in line
