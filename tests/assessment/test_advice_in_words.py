"""What the advice says, on made-up draws whose answer is known. Each sentence could be reversed."""

import dataclasses

import numpy as np
import pandas as pd
import pytest

import fishlib as fl
from fishlib.assessment.advice import checks, policies, words
from fishlib.assessment.advice.results import as_dataset
from fishlib.assessment.advice.rules import Rule
from fishlib.assessment.advice.safeguards import Advice
from fishlib.assessment.state_space import verdict

HAKE = fl.example("hake")


@pytest.fixture(scope="module")
def found():
    return fl.assess(HAKE, "schaefer", "K", priors={"r": (0.2, 0.6)}, draws=400, years=6)


def as_if(result, **known):
    """A copy that has already worked these out."""
    copy = dataclasses.replace(result)
    vars(copy).update(known)
    return copy


def with_status(found, stock, rate):
    samples = pd.DataFrame({"B/Bmsy": stock, "F/Fmsy": rate})
    return dataclasses.replace(found, fit=as_if(found.fit, samples=samples))


def shares(*pairs):
    """A hundred draws, with so many of each value."""
    return np.concatenate([np.full(count, value) for count, value in pairs])


@pytest.mark.parametrize(
    ("below", "above", "size", "rate"),
    [
        (90, 10, "very likely below", "very likely below"),
        (89, 67, "probably below", "probably above"),
        (33, 95, "probably above", "very likely above"),
        (5, 20, "very likely above", "probably below"),
        (66, 34, "about as likely below as above", "about as likely above as below"),
    ],
)
def test_the_status(found, below, above, size, rate):
    stock, fishing = (
        shares((below, 0.99), (100 - below, 1.01)),
        shares((above, 1.01), (100 - above, 0.99)),
    )
    assert words.status(HAKE, with_status(found, stock, fishing).chances) == (
        f"In 1988 the stock was {size} Bmsy, the size that yields most (chance below: {below}%)."
        f" Fishing was {rate} Fmsy, the rate that yields most (chance above: {above}%)."
    )


@pytest.mark.parametrize("count", [4, 5, 50])
def test_the_chance_of_depletion_is_given_from_5_per_cent(found, count):
    chances = with_status(found, shares((count, 0.29), (100 - count, 0.31)), 1.0).chances
    assert (f"depleted, below 0.3 Bmsy, is {count}%." in words.status(HAKE, chances)) == (count > 4)


def test_the_ends_of_a_chance():
    assert list(map(words.chance, [0.009, 0.01, 0.99, 0.991])) == [
        "under 1%",
        "1%",
        "99%",
        "over 99%",
    ]


OPTIONS = pd.DataFrame(
    {
        "catch": [0, 100, 212],
        "below Bmsy after 1": [0.85, 0.41, 0.95],
        "below Bmsy after 5": [0.8, 0.82, 0.9],
        "below Bmsy after 10": [0.3, 0.5, 0.6],
        "below 0.3 Bmsy after 1": [0.02, 0.03, 0.04],
        "below 0.3 Bmsy after 10": [0.01, 0.11, 0.2],
    },
    ["no catch", "advised catch", "current catch"],
)


@pytest.mark.parametrize(("catch", "change"), [(265, "+25%"), (106, "-50%")])
def test_advice_that_is_all_ices(found, catch, change):
    assert words.advice(found.fit, Rule(22), Advice(catch, catch, None), OPTIONS) == (
        f"Catch no more than {catch} kt in 1989 ({change} on 1988). This is ICES's rule, which"
        " takes the 22nd percentile of the catch (your choice; ICES's usual one is the 35th) at"
        " Fmsy. No safeguard lowered it."
    )


@pytest.mark.parametrize(
    ("safeguard", "recent", "said"),
    [
        ("max_rise", 110, "lets the catch rise by at most 30% a year (max_rise)."),
        ("falling stock", 75, "in step with the stock, which has lately fallen by 25%."),
        ("falling stock", 96, "allows less here since the stock has lately fallen by 4.0%."),
        ("reopening", 110, "reopens a small or closed fishery at a quarter of that"),
        ("depleted", 110, "allows no catch until"),
    ],
)
def test_a_safeguard_is_named_and_not_credited_to_ices(found, safeguard, recent, said):
    fit = as_if(found.fit, biomass=pd.Series([100] * 22 + [recent] * 2 + [1]))
    text = words.advice(fit, Rule(max_rise=0.3), Advice(150, 400, safeguard), OPTIONS)
    assert "35th percentile of the catch, would allow 400, but a safeguard of fishlib's own" in text
    assert said in text
    assert "This is ICES's rule" not in text


def test_the_risk_is_first_that_of_the_advised_catch():
    assert words.risk(HAKE, OPTIONS) == (
        "After a year of the advised catch, the chance of being below Bmsy is 41%, and of being"
        " depleted (below 0.3 Bmsy), 3%. If it were kept for 10 years with no new assessment, the"
        " chance of being depleted would be 11%, against 20% for the last recorded catch, 212 kt."
    )


@pytest.mark.parametrize(("low", "likely"), [(51, "probably"), (90, "very likely")])
def test_a_depleted_stock_is_told_so(found, low, likely):
    chances = with_status(found, shares((low, 0.29), (100 - low, 0.31)), 1.0).chances
    assert f"It was {likely} depleted, below 0.3 Bmsy (chance: {low}%)" in words.status(
        HAKE, chances
    )


def test_a_closure(found):
    biomass = found.fit.posterior.biomass.copy()
    biomass[-1] = found.fit.samples.Bmsy * shares((300, 0.29), (100, 0.31))
    fit = dataclasses.replace(found.fit, posterior=found.fit.posterior._replace(biomass=biomass))
    assert words.advice(fit, Rule(), Advice(0, 0, None), OPTIONS) == (
        "The advice is zero catch in 1989. The chance that the stock begins that year depleted,"
        " below 0.3 Bmsy, is 75%. With no catch, its chance of being back at Bmsy is 20% after 5"
        " years and 70% after 10."
    )


def test_the_catch_options(found):
    expected = {"no catch": 0, "advised catch": found.advised_catch, "current catch": 212}
    expected |= {f"{share}% of current": 2.12 * share for share in (25, 50, 75, 125)}
    expected |= {"half of MSY": found.fit.msy / 2, "MSY": found.fit.msy}
    expected |= {"ICES's rule alone": found.rule_catch}
    last, coming = (found.fit.draws.sel(year=year) for year in (1988, 1989))
    expected["at Fmsy"] = (coming.r / 2 * coming.biomass).median().item()
    expected["at current F"] = (212 / last.biomass * coming.biomass).median().item()
    assert found.options.catch.to_dict() == pytest.approx(expected)


def test_the_outlook_of_each_catch(found):
    coming = found.fit.draws.sel(year=1989)
    B, r, K = coming.biomass, coming.r, coming.K
    assert found.outlook["F/Fmsy"][["no catch", "at Fmsy"]].values == pytest.approx(
        [0, 1], abs=1e-4
    )
    for _, row in found.outlook.iterrows():
        in_a_mean_year = ((B + r * B * (1 - B / K) - row.catch) / (K / 2)).median().item()
        assert row["B/Bmsy after 1"] == pytest.approx(in_a_mean_year, rel=0.04)
    assert found.outlook["B/Bmsy after 1"].is_monotonic_decreasing


def test_each_policy_does_what_its_definition_says(found):
    fit = found.fit
    r, K = fit.r, fit.K
    at_fmsy = fit.draws.Fmsy * fit.draws.biomass.sel(year=1989)
    caution = (at_fmsy.quantile(0.35) / at_fmsy.median()).item()
    assert caution < 1
    B = K * np.array([0.05, 0.14, 0.16, 0.22, 0.4, 0.6, 1])
    stick = r / 2 * B * np.clip((B - 0.1 * K) / (0.4 * K), 0, 1)
    expected = {
        "advice_rule": caution * r / 2 * B * np.minimum(4 * B / K, 1) * (B > 0.15 * K),
        "last_catch": 212,
        "msy_catch": fit.msy,
        "fmsy_quota": r / 2 * B,
        "f0.1_quota": 0.45 * r * B,
        "escapement": np.maximum(B + r * B * (1 - B / K) - K / 2, 0),
        "linear_tac": np.maximum(r * K / 4 * (B - 0.2 * K) / (0.3 * K), 0),
        "hockey_stick": stick,
        "hockey_capped": np.clip(stick, np.where(B > K / 2, 0.8 * 212, 0), 1.25 * 212),
        "hockey_filtered": stick,
    }
    # The truth is another stock, which the manager must not know.
    truth = fl.SurplusProduction(fl.Logistic(0.1, 9 * K), K)
    quotas = {}
    for name, rule in policies.quota_rules(fit, Rule()).items():
        last = 1e9 if name == "advice_rule" else 212.0  # so that no safeguard binds
        quotas[name] = rule(fl.Situation(1989, B, np.full(7, last), truth, {})).amount
    for name, amounts in expected.items():
        assert quotas[name] == pytest.approx(amounts, rel=1e-6), name


@pytest.mark.parametrize(("name", "gain"), [("hockey_stick", 1), ("hockey_filtered", 0.5)])
def test_the_filtered_rule_averages_the_estimate_and_the_forecast(found, name, gain):
    stock, rule, memory = found.fit.stock, policies.quota_rules(found.fit, found.rule)[name], {}
    for year, share in enumerate([1, 1, 1, 0.6]):
        now = fl.Situation(year, np.array([share * stock.curve.K]), np.zeros(1), stock, memory)
        quota = rule(now).amount
    assert quota == pytest.approx(stock.msy.effort * stock.curve.K * (1 - 0.4 * gain))


def test_the_measures_of_the_policies(found):
    runs, table = found.projections, found.policies
    assert runs.biomass.sel(year=1989)[0].values == pytest.approx(found.fit.samples["next B/Bmsy"])
    assert list(runs.year) == list(range(1989, 1995))
    assert table.risk_ever.values == pytest.approx(
        (runs.biomass < 0.3).any("year").mean("replicate")
    )
    assert table.collapse.values == pytest.approx((runs.final_biomass < 0.1).mean("replicate"))
    assert table.definition.sel(policy="last_catch") == policies.DEFINITIONS["last_catch"]


def test_the_managers_estimate_weighs_the_indices_that_still_run():
    old, noisy = HAKE.indices.cpue.loc[:1984], HAKE.indices.cpue * np.exp(np.sin(HAKE.year) / 3)
    indices = pd.DataFrame({"old": old, "recent": HAKE.indices.cpue.loc[:1985], "noisy": noisy})
    errors = pd.DataFrame({"noisy": 0.2}, HAKE.catch.index)
    fit = fl.fit_state_space(fl.StockData(HAKE.catch, indices, standard_errors=errors), draws=200)
    sd, noise = fit.draws.index_sd.values.T, fit.survey_of_projection()
    weights = np.array([1 / sd[1] ** 2, 1 / (sd[2] ** 2 + 0.04)])
    assert noise.sigma2.values == pytest.approx(1 / weights.sum(axis=0))
    bias = np.average(np.log(fit.draws.q.values / fit.q.values).T[1:], 0, weights)
    assert np.log(noise.mean.values) - noise.sigma2.values / 2 == pytest.approx(bias)


def test_a_refit_keeps_the_users_settings():
    fit = fl.fit_state_space(HAKE, "fox", "free", {"K": (3000, 3300)}, rho=0.2, draws=200, seed=5)
    by_hand = fl.fit_state_space(HAKE.until(1987), "fox", "free", {"K": (3000, 3300)}, 0.2, 200, 5)
    assert fl.retrospective(fit, 1).peels[1987].samples.equals(by_hand.samples)


def test_each_row_of_the_sensitivity_is_the_fit_that_it_names(found):
    def msy(**changes):
        settings = {"priors": {"r": (0.2, 0.6)}, "draws": 400} | changes
        return pytest.approx(fl.fit_state_space(HAKE, **settings).msy, rel=0.01)

    table = found.sensitivity
    assert table.msy["free start"] == msy(initial_biomass="free")
    assert table.msy["prior of r halved"] == msy(priors={"r": (0.1, 0.3)})
    assert table.msy["prior of r doubled"] == msy(priors={"r": (0.4, 1.2)})
    assert table.msy["no runs of good or bad years"] == msy(rho=0)
    true_index = HAKE.indices.div(1.02 ** (HAKE.year - 1965), axis=0)
    settings = {"priors": {"r": (0.2, 0.6)}, "draws": 400}
    by_hand = fl.fit_state_space(fl.StockData(HAKE.catch, true_index), **settings).reference_points
    assert table["B/Bmsy"]["indices crept up 2% a year"] == pytest.approx(
        by_hand["B/Bmsy"], rel=0.03
    )
    calm = {"r": (0.2, 0.6), "process_sd": (0.01, 0.05)}
    assert table.msy["little noise in the stock"] == msy(priors=calm)
    assert len(table) == 11


@pytest.mark.parametrize(
    ("span", "result"), [(9.9, "passed"), (10.1, "warns"), (29.9, "warns"), (30.1, "failed")]
)
@pytest.mark.parametrize("name", ["B/Bmsy", "F/Fmsy"])
def test_precision(found, name, span, result):
    wide = shares((4, 1.0), (92, 2.0), (4, span))
    columns = {"B/Bmsy": wide, "msy": 1 / wide} if name == "B/Bmsy" else {"B/Bmsy": 1, "msy": wide}
    check = checks.precision(as_if(found.fit, samples=pd.DataFrame(columns)))
    assert (check.result, f"{name} spans a factor of {span}" in check.finding) == (result, True)


@pytest.mark.parametrize(
    ("p", "result"), [(0.026, "passed"), (0.024, "warns"), (0.0006, "warns"), (0.0004, "failed")]
)
def test_residuals(found, p, result):
    check = checks.residuals(as_if(found.fit, runs_tests=pd.Series({"a": 0.9, "b": p})))
    assert check.result == result
    assert ("of 'b' run in streaks" if result != "passed" else "show no streaks") in check.finding


@pytest.mark.parametrize(
    ("factors", "result", "said"),
    [
        ([1.19] * 3, "passed", "19% too high"),
        ([0.79] * 3, "warns", "21% too low"),
        ([3, 1, 1], "warns", "interval in 1 of 3"),
        ([0.3, 0.3, 1], "failed", "interval in 2 of 3"),
    ],
)
def test_the_retrospective(found, factors, result, said):
    fit = found.fit
    peels = {1985 + i: as_if(fit, status=fit.status * factor) for i, factor in enumerate(factors)}
    check = checks.retrospective(fl.Retrospective(fit, peels, {}), fit)
    assert (check.result, said in check.finding) == (result, True)


@pytest.mark.parametrize(
    ("mase", "result", "said"),
    [
        ([0.99, 0.5], "passed", "index better than a guess of no change for 0 (MASE 0.99), 1 (M"),
        ([0.5, 1], "warns", "no better than a guess of no change for 1 (MASE 1.00), and better"),
        ([], "warns", "untested"),
    ],
)
def test_the_hindcast(found, mase, result, said, monkeypatch):
    monkeypatch.setattr(fl.Retrospective, "mase", pd.Series(mase))
    check = checks.hindcast(fl.Retrospective(found.fit, {}, {}))
    assert (check.result, said in check.finding) == (result, True)


@pytest.mark.parametrize(
    ("factor", "priors", "result"),
    [(3.9, None, "passed"), (4.1, None, "failed"), (4.1, {"msy": (200, 900)}, "warns")],
)
def test_the_largest_catch(factor, priors, result):
    catch = HAKE.catch.mask(HAKE.year == 1972, factor * HAKE.catch.drop(1972).max())
    fit = fl.fit_state_space(fl.StockData(catch, HAKE.indices), priors=priors, draws=200)
    assert checks.largest_catch(fit).result == result


@pytest.mark.parametrize(("change", "result"), [(1.11, "passed"), (1.09, "failed")])
def test_contrast(found, change, result):
    biomass = np.full_like(found.fit.posterior.biomass, 1000)
    biomass[3] *= np.where(np.arange(400) < 20, change, 2)
    fit = dataclasses.replace(found.fit, posterior=found.fit.posterior._replace(biomass=biomass))
    assert checks.contrast(fit).result == result


def test_the_second_opinion_and_the_choices(found):
    other = as_if(found.fit_without_noise, with_free_start=None, problems=[])
    for msy, status, result in [(270, 1, "passed"), (2700, 1, "warns"), (270, 0.1, "warns")]:
        vars(other)["reference_points"] = pd.Series({"msy": msy, "B/Bmsy": status})
        check = checks.second_opinion(found.fit, other)
        assert (check.result, "not both" in check.finding) == (result, result == "warns")
    assert checks.second_opinion(found.fit, None).result == "no answer"
    table = pd.DataFrame({"advised catch": [12, 10], "B/Bmsy": [1.2, 0.91]})
    assert checks.choices(table)[1:] == (
        "passed",
        "with another curve, start, noise or prior, the advice runs from 10 to 12, and B/Bmsy from"
        " 0.91 (1) to 1.20 (0)",
    )


def test_the_warnings_are_the_checks_that_warn(found):
    warned = set(found.checks.finding[found.checks.result == "warns"])
    assert set(found.warnings) == warned | set(found.fit.doubts)
    assert len(found.checks) == 11


def test_the_variables_of_the_result_file(found):
    results, classic = as_dataset(found, 40), found.fit_without_noise
    assert (results.determined, results.advised_catch) == (1, found.advised_catch)
    assert (results.rule_catch, results.mean_yield) == (found.rule_catch, found.fit.mean_yield)
    assert (results.r, results.K, results.msy) == (classic.r, classic.K, classic.msy)
    assert results.posterior.sel(parameter="msy").values.tolist() == [
        found.fit.msy,
        *found.fit.intervals.loc["msy"],
    ]
    assert results.next_catch.sel(policy="fmsy") == pytest.approx(
        classic.r / 2 * classic.biomass[1989]
    )
    assert (results.sigma2.values.tolist(), results.rho.values.tolist()) == (
        [0.09, 0.25, 0.64],
        [0, 0.5, 0.8],
    )


def one_prior(name, **changes):
    row = {"low": 0.85, "high": 1.15, "is_default": True, "shift": 0.0, "mostly_prior": False}
    return pd.DataFrame([row | changes], [name])


@pytest.mark.parametrize(
    ("name", "changes", "said"),
    [
        ("r", {"shift": 2.9}, None),
        ("r", {"shift": 3.1}, "far above; check the data and their units"),
        ("msy", {"shift": -3.1}, "far below; check the data"),
        ("start", {"shift": -3.1}, "far below; try initial_biomass='free'"),
        ("start", {"shift": -3.1, "low": 0.2}, "widen it"),
        ("start", {"shift": 3.1}, "widen it"),
        ("index_sd", {"shift": 3.1}, "look for errors in the data"),
        ("index_sd", {"shift": -3.1}, "widen it"),
        ("K", {"mostly_prior": True}, "only a default"),
        ("K", {"mostly_prior": True, "is_default": False}, "add little to what you gave"),
        ("start", {"mostly_prior": True}, None),
    ],
)
def test_what_is_said_of_a_prior(found, name, changes, said):
    priors, posterior = (
        one_prior(name, **changes),
        found.fit.posterior._replace(effective_draws=400),
    )
    problems = verdict.problems(priors, posterior)
    assert bool(problems) == (name in ("r", "msy") and bool(said))
    assert [said in text for text in problems or verdict.doubts(priors, posterior)] == [
        True
    ] * bool(said)


@pytest.mark.parametrize(
    ("worth", "failed", "slow"), [(49, 1, 1), (50, 0, 1), (99, 0, 1), (101, 0, 0)]
)
def test_what_is_said_of_the_sampler(found, worth, failed, slow):
    posterior = found.fit.posterior._replace(effective_draws=worth, biomass=np.ones((25, 1000)))
    assert len(verdict.problems(one_prior("r"), posterior)) == failed
    assert len(verdict.doubts(one_prior("r"), posterior)) == slow


@pytest.mark.parametrize(
    ("centre", "spread", "mostly"),
    [(0, 0.72, True), (0, 0.7, False), (1.9, 1, True), (-2, 1, False)],
)
def test_when_an_estimate_is_mostly_its_prior(found, centre, spread, mostly):
    scores = centre + spread * np.array([[-1.0, 1.0]])
    table = verdict.prior_table(found.fit.state_space, {"r": scores, "rho": scores})
    assert table.mostly_prior.tolist() == [mostly] * 2
    assert table.is_default.tolist() == [False, True]
    assert table.loc["rho", ["low", "high"]].tolist() == pytest.approx(
        np.tanh([-0.68, 1.28]), abs=1e-4
    )


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, {"r": (0.06, 1.27), "msy": (121, 1091), "start": (0.85, 1.15)}),
        ({"production": "fox"}, {"r": (0.03, 0.69), "process_sd": (0.01, 0.3)}),
        ({"production": "pella-tomlinson"}, {"1+p": (0.7, 3.2), "index_sd": (0.03, 0.6)}),
        ({"initial_biomass": "free"}, {"start": (0.2, 1.8)}),
    ],
)
def test_the_default_priors_are_those_of_the_manual(options, expected):
    priors = fl.fit_state_space(HAKE, draws=200, **options).priors
    for name, ends in expected.items():
        assert priors.loc[name, ["low", "high"]].tolist() == pytest.approx(ends, rel=0.02)


def test_a_fit_in_words(found):
    text, fit = repr(found.fit), found.fit
    lines = {line.split()[0]: line.split() for line in text.splitlines()}
    assert lines["r"][1:4] == [f"{value:.4g}" for value in (fit.r, *fit.intervals.loc["r"])]
    assert (lines["r"][-3:], lines["msy"][-1]) == (["0.2", "to", "0.6"], "*")
    assert "status is for 1988; 400 draws" in text
    assert "no basis" not in text


def test_a_classic_fit_with_problems_is_not_bootstrapped(found):
    classic = as_if(found.fit_without_noise, problems=["it has no optimum"])
    results = as_dataset(as_if(found, fit_without_noise=classic), 40)
    assert (results.determined, "next_catch" in results) == (0, False)
    assert "it has no optimum" in results.attrs["warnings"]


def test_normal_scores_lead_back_to_themselves(found):
    space = found.fit.state_space
    scores = np.random.default_rng(1).standard_normal((space.dimensions, 5))
    back = space.scores(space.parameters(scores))
    assert np.vstack([back[name] for name in space.shared]) == pytest.approx(
        scores[: len(space.shared)], abs=1e-3
    )


def test_the_weightiest_caution_comes_first(found):
    names = ["hindcast", "precision", "choices", "productivity", "retrospective"]
    table = pd.DataFrame({"result": "warns", "finding": names}, names)
    assert as_if(found, checks=table).warnings[:5] == [names[i] for i in (3, 4, 2, 1, 0)]


def test_mohns_rho_of_f_warns_by_itself(found):
    fit = found.fit
    peels = {1986: as_if(fit, status=fit.status * [0.95, 1.3])}
    check = checks.retrospective(fl.Retrospective(fit, peels, {}), fit)
    assert check.result == "warns"
    assert "B/Bmsy 5% too low and F/Fmsy 30% too high" in check.finding


@pytest.mark.parametrize(("poor", "result"), [(379, "passed"), (381, "warns")])
def test_the_productivity_check(found, poor, result):
    shocks = np.ones_like(found.fit.shocks) * np.exp(-(found.fit.samples.process_sd.values**2) / 2)
    shocks[-6:-1] *= shares((poor, 0.8), (400 - poor, 1.1))
    shocks[-1] *= 100  # no index has seen the year after the record
    check = checks.productivity(as_if(found.fit, shocks=shocks))
    assert (check.result, "on average 20% below" in check.finding) == (result, result == "warns")


def test_the_fit_and_the_check_agree_about_streaks(found):
    fit = as_if(found.fit, runs_tests=pd.Series({"a": 0.03, "b": 0.5, "c": 0.5}))
    assert (verdict.streaks(fit.runs_tests), checks.residuals(fit).result) == ([], "passed")


def test_a_record_that_opens_on_high_catches_is_also_tried_from_a_depleted_start():
    late = fl.StockData(HAKE.catch.loc[1973:], HAKE.indices.loc[1973:])
    found = fl.assess(late, draws=200, peels=0, percentile=60)
    assert (
        found.sensitivity["B/Bmsy"].drop("indices crept up 2% a year").idxmin() == "depleted start"
    )
    assert "state in the first year, give priors={'start'" in found.checks.finding["choices"]
    assert found.warnings[0].startswith("a percentile above 50")
