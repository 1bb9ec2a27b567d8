"""The herring game: a player sets each year's quota from one poor survey."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from fishlib.compendium.herring.rules import contestants
from fishlib.compendium.herring.world import HERRING, RECRUITMENT, SAFE_MINIMUM, SURVEYS
from fishlib.compendium.output.style import BLACK, GREY, quick_panels
from fishlib.compendium.policy_labels import HERRING_POLICIES
from fishlib.parts.decisions import Policy
from fishlib.parts.policies import ConstantCatch
from fishlib.simulation.runs import simulate

YEARS = 20
FINE = 500  # kt, for each year that begins below the safe minimum
FIRST_QUOTA, MOST_QUOTA, QUOTA_STEP = 100, 3000, 25  # kt
RIVALS = ("linear_tac", "moving_average", "ices", "thrifty")
_TABLE: dict[str, Any] = {"index": False, "border": 0, "col_space": 160, "justify": "left"}


def play(quotas: Sequence[float], luck: int) -> xr.Dataset:
    """The player's run and the rivals', on one luck. Years not yet decided have no catch."""
    decided = np.pad(np.array(quotas, float), (0, YEARS - len(quotas)))
    rules = contestants()
    players: dict[str, Policy] = {"you": lambda now: decided[now.year - 1]}
    players[f"always {FIRST_QUOTA} kt"] = ConstantCatch(FIRST_QUOTA)
    players |= {name: rules[name] for name in RIVALS}
    runs = simulate(HERRING, players, RECRUITMENT, SURVEYS, years=YEARS, replicates=1, seed=luck)
    return runs.squeeze("replicate", drop=True)


def scores(runs: xr.Dataset) -> pd.DataFrame:
    """From the best down. Fish left in the sea count, so a last large catch gains only the share
    of them that would have died that year.
    """
    caught, unsafe = runs.catch.sum("year"), (runs.biomass < SAFE_MINIMUM).sum("year")
    columns = {
        "caught (kt)": caught,
        "left in the sea (kt)": runs.final_biomass,
        "unsafe years": unsafe,
        "score": caught + runs.final_biomass - FINE * unsafe,
    }
    names = {label: look.name for label, look in HERRING_POLICIES.items()}
    table = xr.Dataset(columns).to_dataframe().rename(index=names).rename_axis("player")
    return table.sort_values("score", ascending=False, kind="stable").round().astype(int)


def board(quotas: Sequence[float], luck: int) -> Figure:
    """What the player may see: only surveys and their own catches, until the game is over."""
    mine, turn = play(quotas, luck).sel(policy="you"), len(quotas)
    figure, (left, right) = quick_panels()
    left.plot(mine.year[: turn + 1], mine.observed[: turn + 1], "x", color=BLACK)
    left.axhline(SAFE_MINIMUM, color=GREY, ls=":")
    right.bar(mine.year[:turn], mine.catch[:turn])
    if turn < YEARS:
        left.set_title(f"Year {turn + 1}: the survey says {mine.observed[turn].item():,.0f} kt")
    else:
        left.plot(mine.year, mine.biomass)
        left.set_title("The true stock (line) and your surveys (crosses)")
    if turn and (caught := mine.catch[turn - 1].item()) < quotas[-1]:
        right.set_title(f"The quota fell short: only {caught:,.0f} kt were there")
    for ax, label in [(left, "spawning biomass (kt)"), (right, "your catch (kt)")]:
        ax.set(xlabel="year", ylabel=label, xlim=(0, YEARS + 1), ylim=(0, None))
        ax.set_xticks([1, 5, 10, 15, 20])
    right.set_ylim(0, max(right.get_ylim()[1], 2 * FIRST_QUOTA))  # even before there is a catch
    return figure


def game(number: int = 1) -> Any:
    """The game as a widget, for a running JupyterLab. Players with one number share their luck."""
    import ipywidgets  # slow to load, and a batch run has no use for it

    from fishlib.compendium.output.report import picture
    from fishlib.compendium.output.widgets import screen

    luck = ipywidgets.BoundedIntText(number, min=1, max=10**6, description="game no.")
    # Beside a slider, a typed number would count only after Enter. A box for whole numbers would
    # read 120.5 as 1205.
    quota = ipywidgets.BoundedFloatText(
        FIRST_QUOTA, min=0, max=MOST_QUOTA, step=QUOTA_STEP, description="quota (kt)"
    )
    fish = ipywidgets.Button(description="Set the quota")
    again = ipywidgets.Button(description="Start again")
    view, table = screen(), ipywidgets.HTML()
    moves: list[float] = []

    def redraw() -> None:
        view.value = picture(board(moves, luck.value), dpi=100)
        fish.disabled = len(moves) == YEARS
        final = scores(play(moves, luck.value)).reset_index() if fish.disabled else None
        table.value = "" if final is None else final.to_html(**_TABLE)

    def move(_: Any) -> None:
        if len(moves) < YEARS:  # clicks can queue up before the button is disabled
            moves.append(quota.value)
            redraw()

    def restart(_: Any) -> None:
        moves.clear()
        redraw()

    fish.on_click(move)
    again.on_click(restart)
    luck.observe(restart, "value")
    redraw()
    limit = ipywidgets.Label(f"The fleet can take at most {MOST_QUOTA:,} kt a year.")
    rows = [ipywidgets.HBox([quota, fish, limit]), view, table, ipywidgets.HBox([luck, again])]
    return ipywidgets.VBox(rows)
