"""The herring game, and its widget's callbacks without a browser."""

import numpy as np
import pytest

from fishlib.book.play import GAMES
from fishlib.compendium.herring import game


def test_the_game_hides_the_truth_until_the_end_and_shares_its_luck():
    surveys, _limit = game.board([100, 200], 3).axes[0].lines
    later = game.play([100, 200, 900], 3)
    assert list(surveys.get_ydata()) == list(later.observed.sel(policy="you")[:3])
    assert len(game.board([100] * game.YEARS, 3).axes[0].lines) == 3
    assert np.ptp((later.observed / later.biomass).values, axis=0) == pytest.approx(0)


def test_the_game_ends_with_a_table_of_scores(monkeypatch):
    for module in ("widgets", "report"):  # in this order, or `widgets` would import the stand-in
        monkeypatch.setattr(f"fishlib.compendium.output.{module}.picture", lambda figure, dpi: b"")
    controls, _, table, restart = game.game(3).children
    for _ in range(game.YEARS):
        assert not table.value
        controls.children[1].click()
    controls.children[1].click()  # one too many
    scores = game.scores(game.play([game.FIRST_QUOTA] * game.YEARS, 3)).score
    assert all(f"<td>{score}</td>" in table.value for score in scores)
    assert table.value.count("<th>") == 0  # no row numbers beside the players
    assert restart.children[0].max == 1_000_000
    restart.children[1].click()
    assert not table.value


def test_the_axis_of_catch_has_room_for_a_quota_before_any_is_set():
    assert game.board([], 1).axes[1].get_ylim() == (0, 2 * game.FIRST_QUOTA)
    assert game.board([900], 1).axes[1].get_ylim()[1] > 900


def test_a_score_by_hand():
    """A quota beyond the stock takes it all, every year."""
    runs = game.play([1e9] * game.YEARS, 1).sel(policy=["you"])
    row = game.scores(runs).loc["you"]
    assert row["unsafe years"] == game.YEARS - 1
    assert row.score == round(runs.biomass.sum().item() + runs.final_biomass.item() - 19 * 500)


def test_leaving_the_quota_alone_does_not_tie_with_the_best_rule():
    """In a game with very poor luck there is little to win, so the margin is asked on average."""
    idle = [game.FIRST_QUOTA] * game.YEARS
    scores = [game.scores(game.play(idle, number)).score for number in range(1, GAMES + 1)]
    shares = np.array([score["you"] / score.max() for score in scores])
    assert shares.max() < 1
    assert shares.mean() < 0.85


def test_the_rules_that_the_chapter_states():
    runs = game.play([300, 0, 500], 4)
    assert runs.catch.sel(policy="you").values.tolist() == [300, 0, 500] + [0] * 17
    assert runs.catch.sel(policy="always 100 kt").values == pytest.approx(100)
    table = game.scores(runs)
    assert table.score.is_monotonic_decreasing
    assert {"Conrad's line", "thrifty rule", "you"} < set(table.index)


def test_the_board_shows_this_years_survey_and_the_catches_so_far():
    left, right = game.board([300, 50], 4).axes
    survey = game.play([300, 50], 4).observed.sel(policy="you", year=3).item()
    assert left.get_title() == f"Year 3: the survey says {survey:,.0f} kt"
    assert list(left.lines[1].get_ydata()) == [2500, 2500]
    assert list(right.get_xticks()) == [1, 5, 10, 15, 20]
    assert [bar.get_height() for bar in right.patches] == [300, 50]
    assert (left.get_xlim(), left.get_ylim()[0], right.get_ylabel()) == (
        (0, 21),
        0,
        "your catch (kt)",
    )
