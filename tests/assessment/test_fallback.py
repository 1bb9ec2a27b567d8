"""What a manager gets when a check fails, and the warnings about what the advice rests on."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fishlib as fl
from fishlib.assessment.advice.fallback import fallback_catch
from fishlib.assessment.cautions import about_the_record
from fishlib.command.cli import main

INPUTS, HAKE = Path(__file__).parents[1] / "inputs", fl.example("hake")
QUICK = {"draws": 300, "peels": 0}


def record(catch, **indices):
    years = pd.RangeIndex(2001, 2009)
    return fl.StockData(pd.Series(catch, years, float), pd.DataFrame(indices, years, dtype=float))


CATCH = [9, 9, 9, 9, 9, 70, 100, 130]


@pytest.mark.parametrize(
    ("indices", "expected"),
    [
        ({"a": [1, 5, 5, 5, 5, 5, 4, 4]}, 80),
        ({"a": [1, 2, 2, 2, 2, 2, 6, 6]}, 120),
        ({"a": [4, 4, 4, 4, 4, 4, 2, 2]}, 100 * 0.5 / 1.4),
        ({"a": [1, 5, 5, 5, 5, 5, 4, 4], "b": [1, 4, 4, 4, 4, 4, 5, 5]}, 100),
        ({"a": [1, 5, 5, 5, 5, 5, 4, 4], "old": [9, 7, 5, 3, 1, None, None, None]}, 80),
        ({"a": [1, 5, None, 5, 5, None, 4, 4]}, 80),
    ],
)
def test_the_fallback_by_hand(indices, expected):
    assert fallback_catch(record(CATCH, **indices)) == pytest.approx(expected)


@given(st.lists(st.floats(0.01, 99), min_size=8, max_size=8), st.floats(0, 500), st.floats(0.1, 9))
def test_the_fallback_has_no_unit_of_its_own_and_no_cliff(index, interim, unit):
    usual = fallback_catch(record(CATCH, a=index), interim)
    assert 0 < usual <= 1.2 * (230 + interim) / 3 + 1e-9
    scaled = record(np.multiply(CATCH, unit), a=np.divide(index, unit))
    assert fallback_catch(scaled, unit * interim) == pytest.approx(unit * usual)
    assert 0 < fallback_catch(record(CATCH, a=index), interim + 1) - usual <= 0.4 + 1e-9


def test_there_is_either_advice_or_a_fallback():
    advised, refused = fl.assess(HAKE, **QUICK), fl.assess(INPUTS / "catch_typo.csv", **QUICK)
    assert (advised.fallback_catch, refused.advised_catch) == (None, None)
    expected = np.mean(HAKE.catch[-3:]) * (0.61 + 0.63) / 2 / np.mean([0.64, 0.66, 0.65])
    assert refused.fallback_catch == pytest.approx(expected)
    assert f"for 1989, take no more than {expected:.0f} " in refused.answer["Fallback"]


@pytest.mark.kernel
def test_a_report_with_no_status_shows_none_and_gives_the_fallback(tmp_path, capsys):
    words = [str(INPUTS / "catch_typo.csv"), "--out", str(tmp_path), "-p", "draws", "300"]
    assert main(["assess", *words, "-p", "refits", "20"]) == 0
    catch = fl.load(tmp_path / "data/derived/own_stock.nc").fallback_catch.item()
    page = (tmp_path / "report.html").read_text("utf-8")
    for text in (capsys.readouterr().out, page):
        assert f"take no more than {catch:.0f} " in text
    assert not re.search(r"<th[^>]*>[^<]*(B/Bmsy|F/Fmsy)", page)
    for figure in ("history", "retrospective"):
        assert "msy" not in (tmp_path / f"figures/own_stock/{figure}.svg").read_text("utf-8")
    assert not (tmp_path / "figures/own_stock/kobe.png").exists()


@pytest.mark.kernel
def test_a_guess_is_on_the_reports_first_screen(tmp_path, capsys):
    words = [str(INPUTS / "two_fleets.csv"), "--out", str(tmp_path), "-p", "draws", "200"]
    assert main(["assess", *words, "-p", "refits", "20"]) == 0
    for text in (capsys.readouterr().out, (tmp_path / "report.html").read_text("utf-8")):
        assert text.index("--catch catch_trawl --catch catch_line") < text.index("Status:")


def test_a_step_in_an_index_is_named():
    (warning,) = about_the_record(fl.read_stock(INPUTS / "index_unit_step.csv"))
    assert "steps up in 1985 by a factor of about 62" in warning
    fallen = fl.StockData(HAKE.catch, HAKE.indices.mul(np.where(HAKE.year < 1975, 9, 1), axis=0))
    assert "steps down in 1975" in about_the_record(fallen)[0]
    assert not about_the_record(HAKE)
    assert not about_the_record(fl.read_stock(INPUTS / "collapsed.csv"))


def test_a_low_last_catch_is_named_unless_the_advice_does_not_rest_on_it():
    def warnings(**options):
        return " ".join(fl.assess(INPUTS / "part_year.csv", **QUICK, **options).warnings)

    assert re.search("catch of 1988, 53, .* rests on that one number.*interim_catch", warnings())
    assert "rests on that one number" not in warnings(interim_catch=200)


def test_a_low_last_catch_is_named_beside_a_fallback():
    data = fl.read_stock(INPUTS / "catch_typo.csv")
    found = fl.assess(fl.StockData(data.catch.mask(data.year == 1988, 50), data.indices), **QUICK)
    assert found.advised_catch is None
    assert any("the catch of 1988, 50, is under half" in text for text in found.warnings)


def test_the_sensitivity_shows_what_given_errors_do():
    """A CV of 0.15 explains the index's wiggles, which the fit had taken for the stock's own."""
    with_cv, without = fl.assess(INPUTS / "constant_cv.csv", peels=0), fl.assess(HAKE, peels=0)
    assert with_cv.fit.samples.process_sd.median() < without.fit.samples.process_sd.median() / 2
    status = with_cv.sensitivity["B/Bmsy"]
    assert status["without the given errors"] == pytest.approx(
        without.sensitivity["B/Bmsy"].iloc[0], rel=0.15
    )
    assert status["as fitted"] > 1.2 * status["without the given errors"]
