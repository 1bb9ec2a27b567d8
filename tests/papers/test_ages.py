"""Chapter 12: its numbers against a separate implementation, and its words."""

import numpy as np
import pandas as pd
import pytest

import fishlib as fl
from fishlib.compendium import places, read_data
from fishlib.workspace import chapters

AGES = fl.stored("ages")
SEAS = [(0.16, 0.45), (0.36, 0), (0.36, 0.45), (0.36, 0.8), (0.64, 0.45)]
EXPECTED = {  # the losses, and then the leads
    "sardine": ([2.73, 6.93, 6.39, 4.28, 12.04], [1.04, 3.58, 3.11, 1.57, 7.32]),
    "cod": ([1.10, 1.27, 2.56, 3.39, 4.76], [-1.06, -2.10, -2.30, -2.98, -3.72]),
    "rockfish": ([0.84, 0.85, 1.97, 4.86, 3.71], [-0.22, -0.67, -0.47, 0.66, -0.73]),
}


def table(name, levels=1):
    return pd.read_csv(places.bundled() / f"data/derived/{name}.csv", index_col=list(range(levels)))


def prose(name):
    (notebook,) = chapters.notebooks(places.bundled(), [name])
    return " ".join(cell.source for cell in notebook.read().cells if cell.cell_type == "markdown")


@pytest.mark.parametrize("life", EXPECTED)
def test_losses_and_leads(life):
    for name, expected in zip(["loss", "escapement_lead"], EXPECTED[life], strict=True):
        assert AGES[name].dims == ("life_history", "sigma2", "rho")
        for (sigma2, rho), value in zip(SEAS, expected, strict=True):
            found = AGES.sel(life_history=life, sigma2=sigma2, rho=rho)
            theirs = 0.1  # the most that the other implementation's standard error can be
            assert abs(found[name] - value) < 3 * np.hypot(found[f"{name}_se"], theirs)


def test_the_reversal_and_its_cause_are_as_the_text_says():
    lead = AGES.escapement_lead
    assert (lead.sel(life_history="cod") < 0).all()
    assert (lead.sel(life_history="sardine", rho=0) > 0).all()
    assert "For the cod the ranking is reversed in every sea" in prose("ages")
    causes = AGES.lead_by_change.to_series()
    assert set(causes.index[causes > 4 * AGES.lead_by_change_se.values]) == {
        "a recruit weighs 0.5",
        "a recruit is fully grown",
        "luck adds fish of all ages",
        "luck falls before crowding",
    }
    weights = causes[["nothing", "a recruit weighs 0.3", "a recruit weighs 0.5"]]
    assert weights.values == pytest.approx([-2.09, -0.06, 1.67], abs=0.25)


def test_the_sparing_rule_gains_and_pays_as_the_text_says():
    known, surveyed = table("ages/sparing_known", 2), table("ages/sparing_surveyed", 2)
    for found in (known, surveyed):
        leads = found["lead (% of MSY)"].unstack()
        assert (leads.sparing > leads.escapement.clip(lower=0)).all()
    assert (leads.sparing - leads.escapement < 2).all()
    assert known["years closed"]["cod", "sparing"] == pytest.approx(0.3, abs=0.03)
    assert surveyed["years closed"]["cod", "sparing"] == pytest.approx(0.5, abs=0.05)
    assert surveyed.risk["cod", "sparing"] > known.risk["cod", "effort"]
    assert "closes the cod fishery in three years of ten" in prose("ages")


def test_surveys_and_a_constant_catch():
    expected = [
        [0.60, -11.73, 2.82, 3.75],
        [-1.16, -4.45, 1.13, 0.37],
        [-1.79, -3.34, -1.56, -0.74],
    ]
    assert AGES.lead_by_survey.values == pytest.approx(np.array(expected), abs=0.35)
    collapse = AGES.chance.sel(event="collapse, constant catch")
    assert collapse.values == pytest.approx([1, 0.888, 0.322], abs=0.04)


def test_the_method_for_real_stocks_overstates_the_cods_loss():
    method = table("ages/method", 2)
    ratio = method["reported loss (%)"] / method["true loss (%)"]
    assert ratio["cod"].between(3.5, 4.5).all()
    assert "overstates the cod's loss about four times" in prose("ages")
    assert ratio["sardine"].is_monotonic_increasing
    assert ratio["rockfish"].between(0.55, 1).all()
    assert method["ρ"]["cod", 0] == pytest.approx(0.535, abs=0.05)


def test_with_rickers_curve_both_surprises_go_for_one_stock_but_not_for_all():
    """The leads are from a separate model with numbers at every age."""
    found = table("ages/ricker")
    assert found["escapement's lead"].values == pytest.approx([-0.1, 2.1, 7.3], abs=0.7)
    assert (found["reported loss"] / found["true loss"]).between(0.8, 1.35).all()
    assert "Now escapement wins in spells, and the method is about right" in prose("ages")
    lead, error = table("ages/ricker_slower").iloc[0]
    assert lead == pytest.approx(-0.49, abs=3 * error)
    assert lead < -3 * error


REAL_COD = {  # the share taken at MSY, the loss and the lead
    "Celtic Sea": (0.2005, 1.70, -0.76),
    "Faroe Plateau": (0.2055, 1.29, -0.03),
    "Flemish Cap (3M)": (0.2833, 1.72, 0.23),
    "Georges Bank": (0.1802, 1.32, -0.01),
    "Grand Bank (3NO)": (0.1971, 0.86, -2.88),
    "Greenland": (0.1583, 1.03, -1.22),
    "Gulf of Maine": (0.1777, 1.20, -0.32),
    "Iceland": (0.1883, 1.19, -0.03),
    "Irish Sea": (0.4265, 1.23, -0.26),
    "North Sea": (0.2183, 1.43, -0.68),
    "Northeast Arctic": (0.2002, 1.08, -0.19),
    "Northern (2J3KL)": (0.6519, 3.10, 1.37),
    "Norwegian coast": (0.2386, 1.60, 0.74),
    "Western Baltic": (0.2287, 1.74, 0.00),
}


def test_the_real_cod():
    shares, losses, leads = np.array(list(REAL_COD.values())).T
    assert list(AGES.cod_stock.values) == list(REAL_COD)
    assert table("ages/real_cod").fmsy[list(REAL_COD)].values == pytest.approx(shares, abs=1e-4)
    for name, expected in [("cod_loss", losses), ("cod_lead", leads)]:
        assert AGES[name].dims == AGES[f"{name}_se"].dims == ("cod_stock",)
        assert (abs(AGES[name] - expected) < 3 * np.hypot(AGES[f"{name}_se"], 0.02)).all()
    lead = AGES.cod_lead.to_series()
    assert (lead.idxmin(), lead.idxmax()) == ("Grand Bank (3NO)", "Northern (2J3KL)")
    for words in [
        f"The median real stock loses {AGES.cod_loss.median():.1f}%",
        f"trails effort there by only {-lead.median():.1f}%",
        f"from −{-lead.min():.1f}% on the Grand Bank",
        f"to {lead.max():.1f}% for the northern cod",
    ]:
        assert words in prose("ages")


def growth_ahead(stock, selectivity):
    ages, number, biomass = read_data("raw/cod_at_age.csv").loc[stock], 1, []
    for age in ages.itertuples():
        if biomass or age.selectivity >= selectivity:
            biomass.append(number * age.weight)
        number *= np.exp(-age.M)
    return max(biomass) / biomass[0]


def test_growth_ahead_predicts_the_lead_mainly_at_the_extremes():
    lead, error = AGES.cod_lead.to_series(), AGES.cod_lead_se.to_series()
    for selectivity, correlation in [(0.25, -0.7), (0.75, -0.7), (0.5, -0.8)]:
        growth = pd.Series({stock: growth_ahead(stock, selectivity) for stock in lead.index})
        assert growth.corr(lead, "spearman") == pytest.approx(correlation, abs=0.05)
    shown = table("ages/cod_by_stock").loc[lead.index]
    assert shown["growth ahead"].values == pytest.approx(growth.values)
    gap = shown["escapement's catch"] - shown["effort's catch"]
    assert gap.values == pytest.approx(lead.values, abs=1e-4)
    middle = growth.between(1.1, 2)
    assert middle.sum() == 10
    among_them = growth[middle].corr(lead[middle], "spearman")
    assert among_them == pytest.approx(-0.43, abs=0.1)  # four near ties can change places
    assert f"middle ten the rank correlation is only −{-among_them:.1f}" in prose("ages")

    sign = np.sign(lead) * (abs(lead) > 2 * error)
    assert list(sign[growth < 1.1]) == [1, 1]
    assert list(sign[growth > 2]) == [-1, -1]
    assert sign[growth.between(1.1, 2)].value_counts().to_dict() == {-1: 5, 0: 4, 1: 1}
    assert "loses in five, ties in four and wins in one" in prose("ages")


def test_other_assumptions_about_the_real_cod():
    found = table("ages/cod_assumptions")
    assert found.lead.values == pytest.approx([-0.11, 0.2, -0.35, 1.6, 0.07], abs=0.15)
    assert 100 - found["effort's catch"]["Ricker's curve"] == pytest.approx(3.5, abs=0.3)
    assert list(found.loc["Ricker's curve", ["escapement wins", "effort wins"]]) == [13, 1]
    assert "escapement wins in thirteen of the fourteen" in prose("ages")
    variation = found[["effort's variation", "escapement's variation"]]
    assert variation.loc["ρ = 0.45"].values == pytest.approx([0.08, 0.24], abs=0.01)
    assert (variation.iloc[:, 1] / variation.iloc[:, 0]).round().between(3, 5).all()
    assert f"leads by {found.lead.max():.1f}% in the median one" in prose("ages")


def test_each_cod_is_drawn_under_its_own_label(run_of):
    (notebook,) = chapters.notebooks(places.bundled(), ["ages"])
    figure, stocks = run_of(notebook).figure("real_cod"), table("ages/real_cod")
    rows = {"real cod": list(REAL_COD)} | {f"invented {name}": [name] for name in EXPECTED}
    panels = [("share", "loss", ["fmsy", "loss"]), ("growth", "lead", ["growth_ahead", "lead"])]
    for ax, (across, up, columns) in zip(figure.axes, panels, strict=True):
        assert across in ax.get_xlabel()
        assert up in ax.get_ylabel()
        points = {line.get_label(): line.get_xydata() for line in ax.lines}
        for label, names in rows.items():
            assert points[label] == pytest.approx(stocks.loc[names, columns].values, abs=1e-5)
    named = {text.get_text(): text.xy for text in figure.axes[1].texts}
    for words, name in [("Grand Bank", "Grand Bank (3NO)"), ("northern cod", "Northern (2J3KL)")]:
        point = stocks.loc[name, ["growth_ahead", "lead"]].values
        assert named[words] == pytest.approx(point, abs=1e-5)


def test_with_the_same_help_a_surveyed_pulse_catches_as_much_as_sparing_and_is_safer():
    """The leads are from a separate implementation."""
    rules = table("ages/pulse")
    lead, risk = rules["lead (% of MSY)"], rules.risk
    for_catch, surveyed = "sparing, for catch alone", "surveyed pulse"
    expected = [4.7, 3.1, 4.8]
    assert lead[[for_catch, "pulse", surveyed]].values == pytest.approx(expected, abs=0.2)
    errors = rules["standard error"][[surveyed, for_catch]]
    assert abs(lead[surveyed] - lead[for_catch]) < errors.sum()
    assert set(rules.variation.nlargest(2).index) == {"pulse", surveyed}
    assert risk[surveyed] < 0.005
    assert 5 * risk.sparing < risk.pulse < 1.5 * risk[for_catch]
    assert rules["years closed"].pulse == pytest.approx(4 / 5)
    assert (rules["catch (% of MSY)"].drop(["effort", "escapement"]) > 100).all()
    for words in [
        f"sparing leads effort by {lead[for_catch]:.1f}%, with a risk of {risk[for_catch]:.0%}",
        f"The blind pulse leads effort by {lead.pulse:.1f}%, with a risk of {risk.pulse:.0%}",
        f"The surveyed pulse also leads by {lead[surveyed]:.1f}%",
    ]:
        assert words in prose("ages")


def test_luck_before_crowding_gives_escapement_a_lead_only_over_an_effort_that_is_too_high():
    variance, at_msy, retuned = table("ages/crowding").values.T
    assert variance == pytest.approx([0.03, 0.51], abs=0.015)
    assert at_msy == pytest.approx([0.11, 1.6], abs=0.15)
    assert (retuned < 0).all()
