"""Chapter 13: its effects against a separate implementation, its criterion, and its words."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import fishlib as fl
from fishlib.compendium import places, read_data
from fishlib.workspace import chapters

(NOTEBOOK,) = chapters.notebooks(places.bundled(), ["what_holds"])
CELLS = NOTEBOOK.read().cells
PROSE = " ".join(cell.source for cell in CELLS if cell.cell_type == "markdown")
RESULTS = fl.stored("what_holds")
CODES = {"holds": 1, "weakens": 2, "reverses": 3, "does not apply": 4, "unclear": 5}


def table(name, top=None):
    """By the paper's first author and the change."""
    path = (top or places.bundled()) / f"data/derived/what_holds/{name}.csv"
    found = pd.read_csv(path)
    found["result"] = found.result.str.extract(r"(\w+)")
    return found.set_index(["result", "change"])


MAP, CASES = table("map"), table("cases")


def cases(paper, change):
    return CASES.loc[[(paper, change)]].set_index("case")


# In per cent, from code that does not use fishlib. The last number allows for that code's own
# Monte Carlo error and rounding.
SEPARATE = [
    ("Sissenwine", "spells", "effect", {"ρ = 0.5": 10.03}, 0.03),
    ("Sissenwine", "spells", "reference", {"ρ = 0.5": 5.53}, 0.1),
    ("Sissenwine", "noise elsewhere", "effect", {"on growth": 0}, 0),  # exactly, by chapter 10
    ("Sissenwine", "a poor survey", "effect", [6.3, 8.6], 0.15),
    ("Sissenwine", "an old survey", "effect", [8.5, 57], 0.5),
    ("Gatto", "noise elsewhere", "effect", {"on capacity": 3.5}, 0.1),
    ("Gatto", "spells", "reference", [16.3, 16.3], 0.15),
    ("Gatto", "spells", "effect", [12.8, 8.7], 0.15),
    ("Gatto", "a poor survey", "effect", [8.8, -1.1], 0.15),
    ("Gatto", "an old survey", "effect", [-27, -42], 0.6),
    ("Gatto", "a poor survey", "effect_same_survey", [12.2, 12.3], 0.15),
    ("Gatto", "an old survey", "effect_same_survey", [37, 39], 0.6),
    ("Conrad", "noise elsewhere", "effect", {"on capacity": 97, "on natural deaths": 39}, 1),
    ("Conrad", "spells", "reference", [94.9, 94.9], 1),  # the paper's own count
    ("Conrad", "a poor survey", "reference", [36, 36], 1),
    ("Conrad", "spells", "effect", [95, 92], 1),
    ("Conrad", "an old survey", "effect", [98, 99], 1),
    ("Kizner", "noise elsewhere", "effect", [20, 17], 0.5),
    ("Kizner", "spells", "effect", {"ρ = 0.8": 16}, 0.6),
    ("Kizner", "spells", "reference", [20, 20], 0.5),
]


@pytest.mark.parametrize(("paper", "change", "column", "expected", "theirs"), SEPARATE)
def test_the_effects(paper, change, column, expected, theirs):
    found = cases(paper, change)
    if isinstance(expected, dict):
        found, expected = found.loc[list(expected)], list(expected.values())
    assert (abs(found[column] - expected) < theirs + 3 * found.se).all()


def test_the_real_cod_agree_with_rougher_seas_scaled_down():
    """Small effects go with the variance of the luck. These are for σ² = 0.36."""
    scale = np.expm1(0.25) / np.expm1(0.36)
    loss, lead = (cases(paper, "real stocks").effect for paper in ("Sissenwine", "Gatto"))
    stocks = ["Celtic Sea", "Grand Bank (3NO)", "Northern (2J3KL)", "Norwegian coast"]
    assert len(loss) == 14
    assert loss[stocks].values == pytest.approx(scale * np.array([1.7, 0.86, 3.1, 1.6]), rel=0.1)
    expected = scale * np.array([-0.76, -2.88, 1.37, 0.74])
    assert lead[stocks].values == pytest.approx(expected, rel=0.1)


def test_an_error_with_ages_grows_by_about_the_largest_root():
    growth = cases("Kizner", "ages").effect
    assert growth.values == pytest.approx([44.09, 12.54, 2.98], rel=0.1)


def expected_mark(cell, share, fewest, errors, ending=""):
    effect, se, margin_se = (cell[name + ending] for name in ("effect", "se", "margin_se"))
    is_reversed = effect + errors * se < 0
    is_weaker = is_reversed | (effect + errors * margin_se < share * cell.reference)
    holds = effect - errors * margin_se > share * cell.reference
    if is_reversed.mean() > fewest:
        return "reverses"
    if is_weaker.mean() > fewest:
        return "weakens"
    return "holds" if holds.mean() >= 1 - fewest else "unclear"


def assert_the_marks_follow(top, **criterion):
    results = fl.load(top / "data/derived/what_holds.nc").to_dataframe()
    marks, every_case = table("map", top), table("cases", top)
    results = results.set_axis(marks.index)
    assert list(results.mark) == [CODES[word] for word in marks.mark]
    for at, cell in every_case.groupby(["result", "change"]):
        for ending in ("", "_same_survey"):
            assert (
                results[f"mark{ending}"][at]
                == CODES[expected_mark(cell, **criterion, ending=ending)]
            )
            ends = [results[f"effect_{end}{ending}"][at] for end in ("low", "high")]
            assert ends == pytest.approx(
                list(cell[f"effect{ending}"].agg(["min", "max"])), rel=1e-4
            )
        assert results.cases[at] == len(cell)
    return set(marks.mark)


def test_the_marks_follow_the_criterion():
    assert_the_marks_follow(places.bundled(), share=0.5, fewest=0.1, errors=4)


def test_they_follow_another_and_few_runs_leave_more_unclear(run, tmp_path):
    criterion = {"share": 0.8, "fewest": 0.4, "errors": 6}
    run("what_holds", criterion | {"replicates": 20})
    assert assert_the_marks_follow(tmp_path, **criterion) == set(CODES)
    assert (table("map", tmp_path).mark == "unclear").sum() > (MAP.mark == "unclear").sum()


def test_no_cell_is_untried_and_only_kizners_surveys_do_not_apply():
    does_not_apply = RESULTS.mark == 4
    assert list(MAP.index[MAP.mark == "does not apply"]) == [
        ("Kizner", "a poor survey"),
        ("Kizner", "an old survey"),
    ]
    assert ((RESULTS.cases == 0) == does_not_apply).all()
    for name in ("effect_low", "effect_high", "reference", "effect_low_same_survey"):
        assert (RESULTS[name].isnull() == does_not_apply).all()
        assert (RESULTS[f"{name}_se"].isnull() == does_not_apply).all()
    assert not any("stored(" in cell.source or "derived/" in cell.source for cell in CELLS)


def test_the_words_of_a_cell_are_its_numbers():
    def numbers(words):
        return [float(each) for each in re.findall(r"-?[\d.]+", words.replace("−", "-"))]

    for cell in MAP.dropna(subset="words").itertuples():
        ends = numbers(cell.words)
        within = 0.05 if "." in cell.words else 0.5
        assert [ends[0], ends[-1]] == pytest.approx([cell.effect_low, cell.effect_high], abs=within)
        assert numbers(cell.reference_words) == pytest.approx([cell.reference], abs=0.5)
    second = MAP.dropna(subset="mark_same_survey")
    assert list(second.index) == [("Gatto", "a poor survey"), ("Gatto", "an old survey")]
    assert list(second.words_same_survey) == ["12%", "37% to 39%"]


def test_the_marks_are_those_that_the_text_explains():
    initials = [" ".join(w[0] for w in row) for _, row in MAP.mark.groupby(level=0, sort=False)]
    assert initials == ["w h h h w w", "w h r r r r", "w h h h w w", "h h d d w u"]
    assert set(MAP.mark_same_survey.dropna()) == {"holds"}


def test_the_numbers_in_the_text():
    loss, lead, breach, growth = (
        cases(paper, "real stocks") for paper in ("Sissenwine", "Gatto", "Conrad", "Kizner")
    )
    slow, quartered, exact = read_data("derived/what_holds/causes.csv").iloc[:, 0]
    catches = read_data("derived/what_holds/catches.csv")
    on_capacity = cases("Sissenwine", "noise elsewhere").loc["on capacity"]
    elsewhere = cases("Gatto", "noise elsewhere").effect
    sentences = {
        "cost a real cod about 1% of its catch": round(loss.effect.median()) == 1,
        "stock loses over 5%": 5 < loss.reference.iloc[0] < 6,
        "the loss is three times as large": round(on_capacity.effect / on_capacity.reference) == 3,
        "cuts his loss to 2%": round(slow) == 2,
        "about as small if we simply quarter it": elsewhere.min() < quartered < elsewhere.max(),
        "median lead is only −0.1% of MSY": round(lead.effect.median(), 1) == -0.1,
        "only about half of MSY": catches.escapement.iloc[-2:].between(40, 60).all(),
        "its rival ruins the stock": (catches["a share of the survey"].iloc[-2:] < 25).all(),
        "the median cod hardly ever falls below": exact < 2,
        "over 30% for every real cod": breach.effect.min() > 30,
        "error** grows in every case": (CASES.effect["Kizner"] > 0).all(),
        "almost exactly at half": (abs(growth.effect / growth.reference - 0.5) < 0.01).sum() > 2,
    }
    assert [
        words for words, is_true in sentences.items() if not is_true or words not in PROSE
    ] == []


def test_lower_caps_on_the_catch_move_the_marks_as_the_text_says():
    leads = read_data("derived/what_holds/cap_on_catch.csv")
    exact, poor, *_ = (row for _, row in leads.iterrows())
    old = leads.iloc[2:]
    assert poor["cap of 80%"] == pytest.approx(2.6, abs=0.4)  # from the separate code
    assert 0 < poor["cap of 80%"] < exact["cap of 80%"] / 2
    assert sorted(old["cap of 75%"]) == pytest.approx([7, 9], abs=0.7)
    assert 0 < old["cap of 75%"].min() < exact["cap of 75%"] / 2
    assert old["cap of 60%"].min() == pytest.approx(-2.5, abs=0.4)
    assert exact.is_monotonic_decreasing


def test_lower_caps_on_f_cut_sissenwines_largest_loss():
    in_map = MAP.loc["Sissenwine", "an old survey"]
    lower = read_data("derived/what_holds/cap_on_effort.csv").iloc[:, 0]
    assert list(lower) == pytest.approx([25, 17], abs=0.7)  # from the separate code
    assert lower.min() > in_map.reference
    words = "It is {:.0f}% in the map, {:.0f}% if $F$ cannot pass 1.5, and {:.0f}% if"
    assert words.format(in_map.effect_high, *lower) in PROSE


def test_the_cases_that_the_text_singles_out():
    assert list(cases("Conrad", "noise elsewhere").mark.items()) == [
        ("on growth", "holds"),
        ("on capacity", "holds"),
        ("on natural deaths", "weakens"),
    ]
    assert list(cases("Sissenwine", "noise elsewhere").mark) == ["weakens", "holds"]
    moderate, poorest = cases("Gatto", "a poor survey").effect
    assert moderate > 5
    assert abs(poorest) < 2
    assert (cases("Gatto", "an old survey").effect < -20).all()


def test_an_error_that_is_the_same_at_every_age_grows_at_another_rate():
    (name,) = (each for each in cases("Kizner", "real stocks").index if "Faroe" in each)
    ages = read_data("raw/cod_at_age.csv").loc[name]
    by_age = {each: ages[each].tolist() for each in ("weight", "maturity", "selectivity", "M")}
    cod = fl.AgeStructured(**by_age, steepness=0.75, K=1, recruit_age=int(ages.age.min()), cap=0.9)
    cod = replace(cod, B0=cod.msy.biomass / 2)
    steady = cod.equilibrium(np.linspace(0.1, 1, 200) * cod.msy.biomass)
    rule = fl.ConstantEffort(np.interp(cod.B0, steady.biomass, steady.effort))
    truth = fl.simulate(cod, rule, fl.Lognormal(0.25), years=20, replicates=1000, seed=2)
    state = tuple(part * (1 + 1e-6) for part in cod.state_at(cod.B0))
    for recorded, noise in zip(truth.catch.values, truth.growth_factor.values, strict=True):
        state, _ = cod.take(state, recorded, noise)
    growth = (abs(state[0] - truth.final_biomass.values) / (1e-6 * cod.B0)) ** (1 / 20) - 1
    in_chapter = cases("Kizner", "real stocks").effect[name]
    assert [in_chapter, 100 * growth.mean()] == pytest.approx([10.7, 12.4], abs=0.3)


def test_a_steeper_curve_does_what_the_text_says():
    loss, lead, breach, growth = read_data("derived/what_holds/steepness.csv").values
    assert max(abs(loss).max(), abs(lead).max()) < 1.5
    for effect, paper in [(breach, "Conrad"), (growth, "Kizner")]:
        assert effect[0] < MAP.reference[paper, "real stocks"] / 2 < effect[2]


def test_each_cell_is_drawn_under_its_paper_beside_its_change_and_in_its_colour(run_of):
    (ax,) = run_of(NOTEBOOK).figure("map").axes
    drawn = {}
    for patch, text in zip(ax.patches, ax.texts, strict=True):
        x, y = text.get_position()
        assert patch.get_bbox().contains(x, y)
        heading = ax.get_xticklabels()[abs(ax.get_xticks() - x).argmin()].get_text()
        change = ax.get_yticklabels()[abs(ax.get_yticks() - y).argmin()].get_text()
        paper, words = re.match(r"\w+", heading)[0], " ".join(text.get_text().split())
        assert heading.endswith(MAP.reference_words[paper, "spells"])
        drawn.setdefault((paper, " ".join(change.split())), []).append(words)
        red, green, blue, alpha = patch.get_facecolor()
        assert (blue > red + 0.3) == ("holds" in words)
        assert (red > green + 0.3 and alpha > 0.5) == ("reverses" in words)
    for at, cell in MAP.astype(object).fillna("").iterrows():
        own = f"{cell.mark} {cell.words}".strip()
        if cell.mark_same_survey:
            second = f"share: {cell.mark_same_survey} {cell.words_same_survey}"
            assert drawn[at] == [f"effort: {own}", second]
        elif at == ("Conrad", "a poor survey"):
            assert drawn[at] == [f"{own} (exact survey: {cell.reference_words})"]
        else:
            assert drawn[at] == [own]


def test_with_rickers_curve_the_lead_of_the_real_cod_would_only_weaken():
    ricker = read_data("derived/ages/cod_assumptions.csv").loc["Ricker's curve"]
    assert 0 < ricker.lead < MAP.reference["Gatto", "real stocks"] / 4
    assert ricker["escapement wins"] >= 13
    assert ricker["effort wins"] / 14 <= 0.1
