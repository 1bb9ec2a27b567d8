import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import fishlib as fl
from fishlib.assessment.advice.results import as_dataset
from fishlib.assessment.advice.standard_errors import of_quantile
from fishlib.command.cli import main
from fishlib.compendium import places
from fishlib.compendium.output import inputs
from fishlib.simulation.provenance import ATTRIBUTES

ROOT = Path(__file__).parents[2]


@pytest.fixture
def mine(tmp_path):
    """A run of Sissenwine's chapter alone, as it is stored."""
    shutil.copytree(ROOT / "data/derived/sissenwine", tmp_path / "data/derived/sissenwine")
    shutil.copy(ROOT / "data/derived/sissenwine.nc", tmp_path / "data/derived")
    return tmp_path


def edit(folder, change):
    path = folder / "data/derived/sissenwine.nc"
    fl.save(change(fl.load(path)), path)


def test_a_part_of_the_compendium_agrees_and_the_rest_is_named(mine, capsys):
    edit(mine, lambda results: results.assign_attrs(numpy_version="1.0"))
    assert main(["compare", str(mine)]) == 0
    printed = capsys.readouterr().out
    assert "The results agree" in printed
    assert "only B has them: ages, conrad," in printed
    assert "numpy_version: 1.0 → " in printed


def test_what_moved_is_listed_in_order(mine, capsys):
    def change(results):
        results.mean_relative_catch[0, 0, 0, 0] += 0.05
        results.mean_relative_catch[0, 0, 0, 1] -= 0.2
        settings = json.loads(results.parameters) | {"seed": 7}
        return results.assign_attrs(parameters=json.dumps(settings)).drop_sel(rho=0.8)

    edit(mine, change)
    claims = pd.read_csv(path := mine / "data/derived/sissenwine/claims.csv")
    claims.assign(verdict=["differs", *claims.verdict[1:]]).to_csv(path, index=False)
    assert main(["compare", str(ROOT), str(mine)]) == 1
    printed = capsys.readouterr().out
    parts = ["seed: 1 → 7", "P0=0.25]", "by -0.2 (-", "P0=0.5]", "by +0.05 (+", "only A has:"]
    parts += ["cells, with rho=0.8", f"{claims.verdict[0]} → differs", "The results differ"]
    assert [printed.index(part) for part in parts] == sorted(printed.index(part) for part in parts)

    assert main(["compare", str(ROOT), str(mine), "--json"]) == 1
    found = json.loads(capsys.readouterr().out)
    assert (found["agree"], found["counts"]["moved"], found["only_in_b"]) == (False, 2, [])
    assert found["moved"][0]["difference"] == pytest.approx(-0.2)
    assert all("rho=0.8" in row["cell"] for row in found["only_in_a"])


def rewrite(path, change):
    change(pd.read_csv(path)).to_csv(path, index=False, lineterminator="\r\n", encoding="utf-8-sig")


def with_another_seed(results):
    return results.assign_attrs(parameters=json.dumps(json.loads(results.parameters) | {"seed": 7}))


@pytest.mark.parametrize(
    ("factor", "has_another_seed", "status", "said"),
    [
        (1 + 1e-6, False, 0, "Tables that differ: 0.\nNot judged: some results"),
        (1 + 1e-4, False, 1, "sissenwine/two_seas.csv: line 2, column 5: "),
        (1.1, True, 0, "Not judged: 1 tables of sissenwine, which differ but come from other"),
    ],
)
def test_a_number_in_a_table(factor, has_another_seed, status, said, mine, capsys):
    table = mine / "data/derived/sissenwine/two_seas.csv"
    rewrite(table, lambda numbers: numbers.assign(catch=numbers.catch * factor))
    if has_another_seed:
        edit(mine, with_another_seed)
    assert main(["compare", str(mine)]) == status
    printed = capsys.readouterr().out
    assert (said in printed, printed.splitlines()[-1].startswith("Not judged: ")) == (True, True)


@pytest.mark.parametrize(
    ("file", "change", "said"),
    [
        ("sissenwine/table_3.csv", None, "only B has it"),
        ("sissenwine.nc", None, "only B has it"),
        ("sissenwine/table_3.csv", lambda text: text + text, "its shape changed"),
        ("sissenwine/table_4.csv", lambda text: text.replace("cod", "hake"), "line "),
        (
            "sissenwine/answers.json",
            lambda text: text.replace('er": 0', 'er": 1'),
            "line ",
        ),
    ],
)
def test_any_other_change_to_a_file_is_named(file, change, said, mine, capsys):
    path = mine / "data/derived" / file
    path.write_text(change(path.read_text("utf-8")), "utf-8") if change else path.unlink()
    assert main(["compare", str(mine)]) == 1
    assert f"{file}: {said}" in capsys.readouterr().out
    assert main(["compare", str(mine), "--json"]) == 1
    assert list(json.loads(capsys.readouterr().out)["tables"]) == [file]


def test_the_ledger_of_a_run_must_be_readable_and_its_notebooks(mine, capsys):
    claims = pd.read_csv(own := mine / "data/derived/sissenwine/claims.csv", dtype=str)
    for rows, status in [(claims, 0), (claims[1:], 1)]:
        rows.to_csv(mine / "claims.csv", index=False)
        assert main(["compare", str(mine)]) == status
    for path in (mine / "claims.csv", own):
        claims.to_csv(path, index=False, sep=";")
        assert main(["compare", str(mine)]) == 2
        assert f"{path} must be UTF-8 with commas" in capsys.readouterr().err


@pytest.mark.kernel
def test_a_small_change_with_the_same_seed_differs_and_another_seed_agrees(tmp_path, capsys):
    for change, status in [("spread 0.252", 1), ("seed 2", 0)]:
        out = ["--out", str(tmp_path)]
        assert main(["reproduce", "gatto_rinaldi", *out, "-p", *change.split()]) == 0
        assert main(["compare", str(tmp_path)]) == status
        assert ("Results that moved" in capsys.readouterr().out) == bool(status)


def test_a_claim_that_fails_is_a_difference(mine):
    claims = pd.read_csv(path := mine / "data/derived/sissenwine/claims.csv")
    claims.assign(verdict="failed").to_csv(path, index=False)
    edit(mine, with_another_seed)
    assert main(["compare", str(mine)]) == 1
    assert main(["compare", str(ROOT), str(mine)]) == 1


def test_bad_input(mine, capsys):
    (mine / "other/data/derived").mkdir(parents=True)
    shutil.copy(ROOT / "data/derived/kizner.nc", mine / "other/data/derived")
    for folders, words in [
        (["nowhere"], "not a folder"),
        ([mine / "data"], "holds no results"),
        ([mine, mine / "other"], "no notebook has results in both"),
    ]:
        assert main(["compare", *map(str, folders)]) == 2
        assert words in capsys.readouterr().err


def test_a_result_that_does_not_say_what_made_it_can_be_compared(mine, capsys):
    def as_of_old(results):
        results.attrs = {k: v for k, v in results.attrs.items() if k not in ATTRIBUTES}
        return results

    edit(mine, as_of_old)
    assert main(["compare", str(mine)]) == 0
    assert "fishlib_version: not recorded → " in capsys.readouterr().out


def test_the_digests_follow_the_code_and_the_data(tmp_path, monkeypatch):
    main(["init", str(tmp_path / "copy")])
    monkeypatch.setattr(places, "USERS_FILES", {})
    first = inputs.digests("kizner")
    monkeypatch.chdir(tmp_path / "copy")
    hake, notebook = Path("data/raw/hake.csv"), Path("notebooks/04_kizner.ipynb")
    hake.write_bytes(hake.read_bytes().replace(b"\n", b"\r\n"))
    assert inputs.digests("kizner") == first
    notebook.write_text(notebook.read_text("utf-8").replace("0.55", "0.56"), "utf-8")
    assert [inputs.digests("kizner")[k] == first[k] for k in sorted(first)] == [True, False]
    places.as_typed("mine.csv").write_text("year,catch")
    assert inputs.digests("kizner")["data_digest"] != first["data_digest"]


def test_an_assessment_with_another_seed_agrees():
    hake = fl.example("hake")
    a, b = (as_dataset(fl.assess(hake, draws=1000, seed=s, peels=0, years=3), 200) for s in (1, 2))
    status = fl.compare(a, b).groupby("variable").status.agg(set)
    assert status["rule_catch"] == status["mean_yield"] == {"within error"}
    assert not status.map(lambda found: "moved" in found).any()
    assert a.rule_catch_se < 0.06 * a.rule_catch


def test_the_standard_error_of_a_normal_median():
    values = np.random.default_rng(1).standard_normal(40_000)
    assert of_quantile(values, 0.5) == pytest.approx(np.sqrt(np.pi / 2 / 40_000), rel=0.15)


def test_a_table_of_the_users_own(tmp_path, capsys):
    """Whole numbers are exact, and a list that is called `stocks` is not luck."""
    for side, day, stocks in [("a", 20240101, ["cod"]), ("b", 20240102, ["ling"])]:
        result = xr.Dataset({"x": 1.0}, attrs={"parameters": json.dumps({"stocks": stocks})})
        fl.save(result, tmp_path / side / "data/derived/mine.nc")
        (tmp_path / side / "data/derived/mine").mkdir()
        (tmp_path / side / "data/derived/mine/days.csv").write_text(f"day\n{day}\n")
    (tmp_path / "a/data/derived/stray.csv").write_text("x")
    assert main(["compare", str(tmp_path / "a"), str(tmp_path / "b")]) == 1
    *above, last = capsys.readouterr().out.splitlines()
    assert "  mine/days.csv: line 2, column 1: '20240101' → '20240102'" in above
    assert "only A has them: stray.csv" in last


def test_a_notebook_that_ran_and_left_nothing(mine, capsys):
    (mine / "notebooks").mkdir()
    shutil.copy(ROOT / "notebooks/04_kizner.ipynb", mine / "notebooks")
    assert main(["compare", str(mine)]) == 1
    assert "kizner.nc: only B has it" in capsys.readouterr().out
