"""The colours, axes and labels that all plots share."""

import textwrap
from typing import Any

import xarray as xr
from matplotlib.axes import Axes

from fishlib.checks import InputError

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN = "#0072B2", "#E69F00", "#009E73"
RED, PURPLE, SKY = "#D55E00", "#CC79A7", "#56B4E9"
BLACK, GREY, YELLOW = "#000000", "#777777", "#F0E442"
COLOURS = [BLUE, RED, GREEN, ORANGE, PURPLE, SKY, BLACK, GREY, YELLOW]
MARKERS = "osD^vP<X>*hp"
SMALL = "small"  # for legends and labels, so that they follow the font size


def colour_of(position: int) -> str:
    """For each line in a list. Yellow, the last, is too faint for a line."""
    return COLOURS[position % (len(COLOURS) - 1)]


def axes_for(ax: Axes | None) -> Axes:
    """The caller's axes as they are, or those of a new figure."""
    if ax is None:
        from matplotlib import pyplot  # which picks a backend, so only when it is needed

        ax = pyplot.subplots(figsize=(6.4, 4), layout="constrained")[1]
        ax.spines[["top", "right"]].set_visible(False)
    elif not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib Axes, got a {type(ax).__name__}")
    return ax


def require_result(result: Any, has: str, wanted: str) -> None:
    if not hasattr(type(result), has):
        raise InputError(f"this plot needs {wanted}, got a {type(result).__name__}")


def label_axes(ax: Axes, x: str, y: str) -> None:
    """A $ in a user's name or unit stays a $."""
    ax.set_xlabel(x.replace("$", r"\$"), parse_math=True)
    ax.set_ylabel(y.replace("$", r"\$"), parse_math=True)


def by_year(ax: Axes, y: str) -> None:
    label_axes(ax, "year", y)
    ax.locator_params(axis="x", integer=True, nbins=5)


def legend(ax: Axes, **options: Any) -> None:
    box = ax.legend(fontsize=SMALL, frameon=False, **options)
    for text in box.get_texts():
        text.set_parse_math(False)


def short(name: object, width: int = 34) -> str:
    text = str(name).lstrip("_")  # a legend skips a label that starts so
    return text if len(text) <= width else f"{text[: width - 1]}…"


def title_of(values: xr.DataArray) -> str:
    """Its long name and its unit."""
    name = str(values.attrs.get("long_name", values.name or "value"))
    units = values.attrs.get("units", "1")
    if units == "1":
        return textwrap.fill(name, 44)
    on_one_line = f"{name} ({units})"
    if len(on_one_line) <= 44:
        return on_one_line
    return f"{textwrap.fill(name, 44)}\n{textwrap.fill(f'({units})', 44)}"
