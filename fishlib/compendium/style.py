"""The look of every figure, and the plots that several notebooks share."""

from typing import Any

import matplotlib as mpl
import numpy as np
import xarray as xr
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN = "#0072B2", "#E69F00", "#009E73"
RED, PURPLE, SKY = "#D55E00", "#CC79A7", "#56B4E9"
BLACK, GREY, YELLOW = "#000000", "#777777", "#F0E442"
COLOURS = [BLUE, RED, GREEN, ORANGE, PURPLE, SKY, BLACK, GREY, YELLOW]

STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": "medium",
    "font.size": 9.5,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "lines.linewidth": 1.6,
    "lines.markersize": 4.5,
    "image.cmap": "cividis",
    "svg.hashsalt": "fishlib",  # the same figure gives the same bytes
    "text.parse_math": False,  # a $ in a user's column name stays a $
}


def panels(
    rows: int = 1, columns: int = 1, height: float = 3.6, **options: Any
) -> tuple[Figure, Any]:
    """A page-wide figure and its axes, as from `pyplot.subplots`."""
    mpl.rcParams.update(STYLE)
    figure = Figure(figsize=(8, height), layout="constrained")
    FigureCanvasAgg(figure)
    return figure, figure.subplots(rows, columns, **options)


def quick_panels() -> tuple[Figure, Any]:
    """Two panels with fixed margins, which spares an explorer half the time of each redraw."""
    figure, axes = panels(1, 2, 3.3)
    figure.set_layout_engine(None)
    figure.subplots_adjust(left=0.09, right=0.98, bottom=0.15, top=0.9, wspace=0.27)
    return figure, axes


def legend_below(figure: Figure, columns: int = 4) -> None:
    """One legend for all panels."""
    handles: dict[str, Any] = {}
    for axes in figure.axes:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            handles.setdefault(label, handle)
    figure.legend(handles.values(), handles, loc="outside lower center", ncols=columns)


def fan(axes: Axes, paths: xr.DataArray, colour: str = BLUE, label: str = "runs") -> xr.DataArray:
    """Draw the median and the middle 50% and 90% of runs by year, and return those quantiles."""
    levels = paths.quantile([0.05, 0.25, 0.5, 0.75, 0.95], "replicate", skipna=False)
    low, lower, median, upper, high = np.asarray(levels.transpose("quantile", "year"))
    axes.fill_between(paths.year, low, high, color=colour, alpha=0.15, lw=0)
    axes.fill_between(paths.year, lower, upper, color=colour, alpha=0.25, lw=0)
    axes.plot(paths.year, median, color=colour, label=f"{label}: median, middle 50% and 90%")
    return levels


def policy_look(position: int) -> dict[str, Any]:
    """A colour and a marker for each policy in a list."""
    return {"color": COLOURS[position % 8], "marker": "osD^vP<X>*hp"[position % 12]}


def trade_off(axes: Axes, cost: xr.DataArray, gain: xr.DataArray) -> None:
    """Mark each policy, and join those that no other beats on both counts: the Pareto front."""
    x, y = cost.values, gain.values
    for i, name in enumerate(gain.policy.values):
        axes.plot(x[i], y[i], ls="", ms=6.5, label=name, **policy_look(i))
    order = np.lexsort((-y, x))
    front = order[y[order] >= np.maximum.accumulate(y[order])]
    ringed: dict[str, Any] = {"marker": "o", "ms": 12, "mfc": "none"}  # a front may be one point
    axes.plot(x[front], y[front], color=GREY, lw=1, zorder=1, label="Pareto front", **ringed)
