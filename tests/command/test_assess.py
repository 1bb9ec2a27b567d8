import io
import json
import re
from html.parser import HTMLParser
from pathlib import Path

import pandas as pd
import pytest

import fishlib as fl
from fishlib.command.cli import main
from fishlib.compendium.output.report import read_data

INPUTS = Path(__file__).parents[1] / "inputs"
NAMES = ["<b>cpue</b> $x^$", "=HYPERLINK(\"x\") '{0}' \\n"]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data


def test_fit_prints_one_json_object(tmp_path, capsys):
    read_data("raw/hake.csv").to_csv(path := tmp_path / "hake.csv")
    assert main(["fit", str(path), "--json", "--model", "effort_control"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["r"], found["K"]) == pytest.approx((0.3689, 2780.1), rel=2e-4)
    assert found["warnings"] == []
    assert main(["fit", str(path), "--production", "fx"]) == 2
    assert "did you mean 'fox'" in capsys.readouterr().err


def test_the_state_space_fit_takes_priors_and_many_stocks(capsys):
    options = ["--model", "state_space", "--prior", "r", "0.1", "0.8", "--rho", "0", "--json"]
    assert main(["fit", str(INPUTS / "two_stocks.csv"), "--each-stock", *options]) == 0
    whole, half = json.loads(capsys.readouterr().out)
    assert half["msy"] == pytest.approx(whole["msy"] / 2, rel=0.05)
    low, high = whole["intervals"]["B/Bmsy"]
    assert low < whole["reference_points"]["B/Bmsy"] < high
    assert whole["intervals"]["rho"] == [0, 0]
    assert whole["priors"]["r"]["low"] == pytest.approx(0.1, rel=0.01)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("fit --prior r 0.1 0.8", "need --model state_space"),
        ("fit --model state_space --prior K 1,000 5,000", "no commas"),
        ("fit --model state_space --each-stock --prior r 0.8 0.1", "from low to high"),
        ("fit --model state_space --error additive", "multiplicative"),
        ("assess --prior r 1 2 --prior r 1 2", "twice"),
        ("assess --prior K 1 2", "below the largest catch"),
        ("assess --max-rise 20%", "--max-rise needs a number"),
        ("assess --percentile 0.35", "--percentile must be at least 1"),
        ("assess --timing nothing 0.5", "nothing"),
        ("fit --production any", "need --model state_space"),
        ("assess --rho 2", "between -1 and 1"),
    ],
)
@pytest.mark.kernel
def test_bad_options_are_refused_and_leave_nothing(options, words, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main([*options.split(), str(INPUTS / "collapsed.csv")]) == 2
    assert not list(tmp_path.iterdir())
    assert words in capsys.readouterr().err


@pytest.mark.kernel
def test_far_from_the_defaults_a_users_names_stay_text_everywhere(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    hake, file = read_data("raw/hake.csv"), "=a <i>'b' $c$.csv"
    two = {NAMES[0]: hake.cpue, NAMES[1]: hake.cpue.rolling(2).mean()}
    hake[["catch"]].assign(**two).to_csv(file)
    options = ["--index", NAMES[0], "--index", NAMES[1], "-p", "refits", "50"]
    options += ["--name", "<i>cod</i> $x^$", "--unit", "<b>*t* $y^$", "-p", "draws", "500"]
    options += ["--production", "fox", "--prior", "r", "0.1", "0.5", "--rho", "0.25"]
    options += ["--initial-biomass", "free", "-p", "projection_years", "2"]
    options += ["--max-rise", "none", "--percentile", "15", "--interim-catch", "150"]
    options += ["--timing", NAMES[0], "0.5", "--prior", f"index_sd:{NAMES[1]}", "0.1", "0.3"]
    assert main(["assess", file, "--out", "out", *options]) == 0

    page = Page(tmp_path / "out/report.html")
    assert all(name in page.text for name in [*NAMES, file, "<i>cod</i> $x^$", "<b>*t* $y^$"])
    assert not {"b", "i", "script", "link", "a"} & {tag for tag, _ in page.tags}
    assert not re.search(r"\b(nan|inf)\b", page.text, re.IGNORECASE)
    sources = [attrs["src"] for _, attrs in page.tags if "src" in attrs]
    assert len(sources) == len(list(tmp_path.glob("out/figures/own_stock/*.png"))) >= 5
    assert all(source.startswith("data:") for source in sources)
    results = fl.load("out/data/derived/own_stock.nc")
    assert list(results.series) == NAMES
    assert results.posterior.sel(parameter="rho").values == pytest.approx([0.25] * 3)
    advice = f"no more than {results.advised_catch.item():.0f} <b>*t*"
    assert "15th percentile" in page.text
    assert "assumes a catch of 150" in page.text
    assert json.loads(results.attrs["parameters"])["timing"] == {NAMES[0]: 0.5}
    assert page.text.index("advised catch, the chance") < page.text.index("Main caution")
    assert ("details", {}) in page.tags
    assert advice in capsys.readouterr().out
    assert page.text.index(advice) < page.text.index("Kobe") < page.text.index("fox production,")
    for path in tmp_path.glob("out/data/derived/own_stock/*.csv"):
        assert not pd.read_csv(path, header=None, dtype=str).stack().str.startswith("=").any()


@pytest.mark.kernel
def test_no_advice_from_data_without_contrast(tmp_path, capsys):
    flat = pd.DataFrame({"year": range(2000, 2010), "catch": 5, "cpue": 1})
    flat.to_csv(path := tmp_path / "flat.csv")
    assert main(["assess", str(path), "--out", str(tmp_path)]) == 0
    assert "no basis for advice" in capsys.readouterr().out
    assert "gives no advice" in Page(tmp_path / "report.html").text
    assert not (tmp_path / "data/derived/own_stock/advice.csv").exists()
    results = fl.load(tmp_path / "data/derived/own_stock.nc")
    assert results.determined == 0
    assert results.advised_catch.isnull()


def test_catches_may_be_repeated_and_a_stock_picked(capsys):
    def msy(name, *options):
        assert main(["fit", str(INPUTS / name), "--json", *options]) == 0
        return json.loads(capsys.readouterr().out)["msy"]

    both = ["--catch", "catch_trawl", "--catch", "catch_line"]
    assert msy("two_fleets.csv", *both) == pytest.approx(261.3, abs=0.05)
    assert msy("two_stocks.csv", "--stock", "B") == pytest.approx(261.3 / 2, abs=0.05)


def test_each_stock_gets_a_row_or_a_reason(tmp_path, capsys):
    path = tmp_path / "stocks.csv"
    path.write_text((INPUTS / "two_stocks.csv").read_text() + "=1+1,2000,5,1\n")
    assert main(["fit", str(path), "--each-stock"]) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col="stock")
    assert list(table.index) == ["A", "B", "'=1+1"]
    assert table.msy.values[:2] == pytest.approx([261.3, 130.7], abs=0.05)
    assert table.reason.isna().tolist() == [True, True, False]
    assert main(["fit", str(path), "--each-stock", "--json"]) == 0
    assert "too few points" in json.loads(capsys.readouterr().out)[2]["reason"]


def test_a_file_name_that_is_not_utf_8_gets_one_line(capsys):
    assert main(["assess", "caf\udce9.csv"]) == 2
    assert "is not UTF-8" in capsys.readouterr().err


def test_a_message_names_the_flag_in_a_command_and_the_argument_in_python(capsys):
    path = INPUTS / "fished_before.csv"
    assert main(["fit", str(path)]) == 0
    assert "compare --initial-biomass free" in capsys.readouterr().out
    text = repr(fl.fit_production(path))
    assert "compare initial_biomass='free'" in text
    assert "--" not in text
