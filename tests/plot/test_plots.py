"""What each plot draws, read back from its axes."""

import itertools

import matplotlib as mpl
import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import pyplot
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.text import Text

import fishlib as fl
from fishlib.compendium.output.report import Report, picture
from fishlib.compendium.output.style import panels
from fishlib.plot.labels import label_points
from fishlib.plot.style import BLUE, GREEN, ORANGE, RED, YELLOW, short
from fishlib.plot.trade_offs import pareto_front

mpl.use("agg")
RULES = {"fmsy": fl.ConstantEffort(), "escapement": fl.ConstantEscapement()}


@pytest.fixture(scope="module")
def fit():
    return fl.fit_production(fl.example("hake"))


@pytest.fixture(scope="module")
def results(fit):
    runs = fl.simulate(fit, RULES, fl.Lognormal(0.25))
    swept = xr.merge([fl.mean_catch(runs), fl.catch_variation(runs)], compat="equals")
    return {"fan": runs.catch, "trade_off": swept}


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.mark.parametrize(
    "name",
    ["fit", "residuals", "kobe", "fan", "profiles", "retrospective", "hindcast", "trade_off"],
)
def test_a_plot_returns_its_axes_and_leaves_the_settings_alone(name, fit, results, ax):
    draw, result, before = getattr(fl.plot, name), results.get(name, fit), dict(mpl.rcParams)
    assert draw(result, ax=ax) is ax
    assert not pyplot.get_fignums()
    own = draw(result)
    assert pyplot.get_fignums() == [own.figure.number]  # which is what a notebook shows
    picture(own.figure, 30)
    pyplot.close(own.figure)
    assert own.get_xlabel()
    assert own.get_ylabel()
    assert dict(mpl.rcParams) == before
    with pytest.raises(fl.InputError, match="needs"):
        draw([1, 2, 3], ax)


def test_panels_leave_the_settings_alone():
    before = dict(mpl.rcParams)
    picture(panels()[0], 30)
    assert dict(mpl.rcParams) == before


def test_a_dollar_in_a_name_or_unit_is_not_mathematics(hake):
    data = fl.StockData(hake.catch, hake.indices.add_suffix(" $x^$"), unit=r"$\no$")
    fit = fl.fit_production(data)
    for draw in (fl.plot.fit, fl.plot.residuals, fl.plot.profiles, fl.plot.retrospective):
        assert picture(draw(fit, Figure().subplots()).figure, 30)


def test_a_fan_has_the_median_and_the_middle_90_per_cent(results, ax):
    catch = results["fan"].sel(policy="fmsy")
    fl.plot.fan(catch, ax)
    assert ax.get_ylabel().endswith("(kt)")
    assert ax.lines[0].get_ydata() == pytest.approx(np.median(catch, axis=1))
    edge = ax.collections[0].get_paths()[0].vertices
    assert np.unique(edge[edge[:, 0] == 2000, 1]) == pytest.approx(
        np.quantile(catch.sel(year=2000), [0.05, 0.95])
    )


def test_the_kobe_plot_has_biomass_across_and_fishing_up(fit, ax):
    last = fl.plot.kobe(fit, ax).lines[-1].get_xydata()[0]
    assert last == pytest.approx(fit.reference_points[["B/Bmsy", "F/Fmsy"]].values)


def test_a_policy_looks_the_same_in_any_plot_and_any_order(results):
    fans = fl.plot.fan(results["fan"], Figure().subplots())
    points = fl.plot.trade_off(results["trade_off"].isel(policy=[1, 0]), Figure().subplots())
    assert [line.get_color() for line in fans.lines] == [
        line.get_color() for line in points.lines[1::-1]
    ]
    assert {line.get_label() for line in fans.lines} == set(RULES)
    assert {text.get_text() for text in points.texts} >= set(RULES)


def test_a_users_labels_are_renamed_only_in_the_chapter_that_defines_them(results, ax):
    catch = results["fan"].assign_coords(policy=["ices", "moving_average"])
    for notebook, names in [
        ("mine", ["ices", "moving_average"]),
        ("herring_rules", ["coastal states' rule", "flatter line, averaged"]),
        ("policies", ["ices", "moving_average"]),
    ]:
        Report(notebook)
        assert [line.get_label() for line in fl.plot.fan(catch, ax).lines[-2:]] == names


def test_the_front_and_labels_that_do_not_collide(ax):
    cost, gain = [0, 0.01, 0.02, 0.02, 0.03, 1], [0.5, 0.52, 0.51, 0.53, 0.5, 1]
    names = [f"rule number {i}" for i in range(6)]
    swept = xr.Dataset({"gain": ("policy", gain), "cost": ("policy", cost)}, {"policy": names})
    picture(fl.plot.trade_off(swept, ax, "cost", "gain").figure, 100)
    assert list(ax.lines[-1].get_ydata()) == [0.5, 0.52, 0.53, 1]
    boxes = [text.get_window_extent() for text in ax.texts if text.get_text()]
    assert len(boxes) == 6
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


def test_a_label_steps_off_a_line(ax):
    ax.plot([0, 1], [0, 0], [], [])
    label_points(ax, [(0.5, 0)], ["on the line"])
    picture(ax.figure, 100)
    box, height = ax.texts[0].get_window_extent(), ax.transData.transform((0.5, 0))[1]
    assert not box.y0 < height < box.y1


def test_each_index_has_its_own_row_among_the_priors(hake, ax):
    indices = hake.indices.assign(**{"$x^$": hake.indices.cpue.rolling(2).mean()})
    fit = fl.fit_state_space(fl.StockData(hake.catch, indices), rho=0, draws=200)
    picture(fl.plot.priors(fit, ax).figure, 30)
    names = [label.get_text() for label in ax.get_yticklabels()]
    assert names[-2:] == ["index_sd, cpue", "index_sd, $x^$"]
    medians = [line.get_xdata()[1] for line in ax.lines[-3::2]]
    assert np.argmax(medians) == fit.sigma.argmax()


def test_a_state_space_fit_draws_its_medians_and_its_priors():
    found = fl.assess(fl.example("hake"), priors={"K": (2000, 8000)}, draws=200)
    fit, axes = found.fit, iter(Figure().subplots(5))
    assert fl.plot.fan(fit, next(axes)).lines[0].get_ydata() == pytest.approx(fit.biomass.values)
    cloud = fl.plot.kobe(found, next(axes)).lines[0].get_xdata()
    assert cloud == pytest.approx(fit.samples["B/Bmsy"].values)
    bar = fl.plot.priors(found, next(axes)).lines[3].get_xdata()
    assert 4000 * 2 ** (bar[1] / 1.96) == pytest.approx(fit.K, rel=1e-3)
    assert fl.plot.retrospective(found, next(axes)).get_ylabel() == "B / Bmsy"
    with pytest.raises(fl.InputError, match="needs a fit of fit_production"):
        fl.plot.profiles(fit, next(axes))


def test_kobes_quadrants_have_their_meaning(fit, ax):
    fl.plot.kobe(fit, ax)
    for point, colour in {
        (0.5, 1.2): RED,
        (1.5, 0.5): GREEN,
        (0.5, 0.5): YELLOW,
        (1.5, 1.2): ORANGE,
    }.items():
        (area,) = [each for each in ax.collections if each.get_paths()[0].contains_point(point)]
        assert to_rgb(area.get_facecolor()[0]) == to_rgb(colour)
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_title()) == ("B / Bmsy", "F / Fmsy", "")
    assert (fit.status.max() < [ax.get_xlim()[1], ax.get_ylim()[1]]).all()
    years = {text.get_text(): text.xy for text in ax.texts if text.get_text()}
    assert years == {str(year): tuple(fit.status.loc[year]) for year in (1965, 1988)}
    flat = fl.fit_production(fit.data.until(1976))
    assert "do not determine" in fl.plot.kobe(flat, Figure().subplots()).get_title()


def test_several_indices_are_drawn_as_biomass_and_one_as_it_is(hake):
    indices = hake.indices.assign(other=50 * hake.indices.cpue.rolling(2, min_periods=1).mean())
    fit = fl.fit_production(fl.StockData(hake.catch, indices))
    *points, line = fl.plot.fit(fit, Figure().subplots()).lines
    assert line.get_ydata() == pytest.approx(fit.biomass.values[:-1])
    for drawn, name in zip(points, indices, strict=True):
        assert (drawn.get_label(), list(drawn.get_xdata())) == (name, list(hake.year))
        assert drawn.get_ydata() == pytest.approx((indices[name] / fit.q[name]).values)
    assert points[0].get_color() != points[1].get_color()
    points, line = fl.plot.fit(fit, Figure().subplots(), "other").lines
    assert (points.get_label(), line.get_label()) == ("observed", "fitted")
    assert points.get_ydata() == pytest.approx(indices.other.values)
    assert line.get_ydata() == pytest.approx(fit.fitted.other.values)


def test_residuals_are_observed_over_fitted(fit, ax):
    points, zero = fl.plot.residuals(fit, ax).lines
    assert np.exp(points.get_ydata()) == pytest.approx((fit.data.indices / fit.fitted).cpue.values)
    assert list(zero.get_ydata()) == [0, 0]
    assert (points.get_label(), ax.get_ylabel()) == (
        "cpue: runs test p = 0.03",
        "log of observed / fitted",
    )


def test_the_retrospective_and_the_hindcast(fit):
    retro = fl.retrospective(fit, 2)
    ax = fl.plot.retrospective(retro, Figure().subplots())
    assert [line.get_xdata()[-1] for line in ax.lines] == [1987, 1986, 1988]
    assert ax.lines[0].get_markevery() == [-1]
    assert (ax.get_ylabel(), ax.get_ylim()[0]) == ("biomass (kt)", 0)
    assert [text.get_text() for text in ax.get_legend().texts] == [
        "refit, and its last year",
        "all years",
    ]
    predicted, naive, perfect = fl.plot.hindcast(retro, Figure().subplots()).lines
    assert naive.get_ydata() == pytest.approx([0.65 / 0.61, 0.61 / 0.63])
    assert predicted.get_ydata() == pytest.approx(retro.hindcasts.predicted.values / [0.61, 0.63])
    assert (predicted.get_label(), list(perfect.get_ydata())) == ("predicted", [1, 1])


def test_profiles_cross_their_limit_at_the_ends_of_the_interval(fit):
    refits = fl.bootstrap(fit, 50)
    curve, limit, bar = fl.plot.profiles(refits, Figure().subplots(), "msy").lines
    assert limit.get_ydata()[0] == pytest.approx(3.841, abs=1e-3)
    assert np.interp(fit.interval("msy"), *curve.get_data()) == pytest.approx([3.84] * 2, abs=0.3)
    assert list(bar.get_xdata()) == list(refits.intervals.loc["msy"])
    assert curve.axes.get_xlabel() == "MSY (kt)"
    *curves, _ = fl.plot.profiles(fit, Figure().subplots()).lines
    assert [line.get_label() for line in curves] == [
        "r = 0.3706 per year",
        "K = 2,820 kt",
        "MSY = 261.3 kt",
    ]
    assert [line.get_xdata()[np.argmin(line.get_ydata())] for line in curves] == pytest.approx(
        [1] * 3
    )
    assert all(min(line.get_ydata()[[0, -1]]) >= 8 for line in curves)


def test_a_fan_has_the_middle_half_too_and_starts_at_zero(results, ax):
    catch = results["fan"].sel(policy="fmsy")
    fl.plot.fan(catch, ax, color="red")
    edge = ax.collections[1].get_paths()[0].vertices
    assert np.unique(edge[edge[:, 0] == 2000, 1]) == pytest.approx(
        np.quantile(catch.sel(year=2000), [0.25, 0.75])
    )
    assert (ax.lines[0].get_color(), ax.get_ylim()[0], ax.get_xlabel()) == ("red", 0, "year")
    negative = -0.5 - 0.1 * catch / catch.max()
    assert fl.plot.fan(negative, Figure().subplots()).get_ylim()[1] < -0.4
    swept = fl.simulate(fl.ContinuousSchaefer([0.25, 1], [0.5]), fl.ConstantEffort())
    lines = fl.plot.fan(swept, Figure().subplots()).lines
    assert [(line.get_label(), line.get_color()) for line in lines] == [
        ("R = 0.25", BLUE),
        ("R = 1.0", RED),
    ]
    with pytest.raises(fl.InputError, match="pick all but one"):
        fl.plot.fan(swept.biomass.expand_dims(other=2), ax)


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=1, max_size=8))
def test_the_pareto_front_by_its_definition(points):
    cost, gain = np.array(points).T
    beaten = [any(c <= x and g >= y and (c, g) != (x, y) for c, g in points) for x, y in points]
    front = pareto_front(cost, gain)
    assert sorted(front) == list(np.flatnonzero(np.logical_not(beaten)))
    assert list(cost[front]) == sorted(cost[front])


def test_a_trade_off_puts_the_catch_up_and_the_cost_across(ax):
    measures = {"risk": fl.risk_mean.given(limit=0.4), "catch": fl.mean_catch}
    rule = fl.ConstantEffort("msy", np.linspace(0.2, 1, 9))
    swept = fl.sweep(fl.ContinuousSchaefer(0.25), rule, fl.Lognormal(0.25), measures=measures)
    (line,) = fl.plot.trade_off(swept, ax).lines
    assert np.array(line.get_data()) == pytest.approx(np.array([swept.risk, swept.catch]))
    assert ax.get_ylabel() == "mean yearly catch (Pmax)"
    labels = {text.get_text(): text.xy for text in ax.texts if text.get_text()}
    assert list(labels) == [f"fraction = {share}" for share in (0.2, 0.4, 0.6, 0.8, 1)]
    assert labels["fraction = 1"] == (swept.risk[-1], swept.catch[-1])


def test_the_priors_are_grey_bars_of_95_per_cent_with_their_ends_written(hake, ax):
    fit = fl.fit_state_space(hake, priors={"r": (0.1, 0.8)}, draws=200)
    prior, posterior, *_ = fl.plot.priors(fit, ax).lines
    assert prior.get_xdata() == pytest.approx([-1.96, 1.96], abs=1e-3)
    ends = 0.08**0.5 * 8 ** (posterior.get_xdata()[[0, 2]] / 3.92)
    assert ends == pytest.approx(fit.intervals.loc["r"].values, rel=0.01)
    assert [(text.get_text(), np.sign(text.get_position()[0])) for text in ax.texts[:2]] == [
        ("0.1", -1),
        ("0.799", 1),
    ]
    assert ax.get_ylim()[0] > len(fit.priors) - 1 > 0 > ax.get_ylim()[1]


def test_labels_stay_inside_the_axes_and_off_the_points(ax):
    points = [(0, 0), (1, 1), (1, 0), (0, 1), (0.5, 0.5), (0.52, 0.5), (0.5, 0.52), (0.48, 0.5)]
    label_points(ax, points, [f"a long label, number {i}" for i in range(8)])
    picture(ax.figure, 100)
    for text in ax.texts[:8]:
        box = Text.get_window_extent(text)
        assert ax.bbox.padded(1).contains(*box.min)
        assert ax.bbox.padded(1).contains(*box.max)
        assert not any(box.contains(*spot) for spot in ax.transData.transform(points))
    for text, leader in zip(ax.texts[:8], ax.texts[8:], strict=True):
        assert leader.get_visible() == (np.hypot(*text.xyann) > 10)


def test_a_long_name_is_cut_to_its_width():
    assert [short("x" * length, 5) for length in (5, 6)] == ["xxxxx", "xxxx…"]


def test_a_long_label_breaks_before_its_unit_and_not_inside_it():
    stock = fl.SurplusProduction(fl.Logistic(r=0.5, K=1000), B0=500)
    ax = fl.plot.fan(fl.simulate(stock, fl.ConstantEffort(), replicates=2).biomass, panels()[1])
    assert ax.get_ylabel().endswith("year\n(biomass units)")
