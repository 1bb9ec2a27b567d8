"""What an explorer is: a few controls, and a function from their settings to two charts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from fishlib.compendium.output.report import Report
from fishlib.compendium.output.style import panels, quick_panels


class Control(NamedTuple):
    label: str
    values: Sequence[float | str]
    start: float | str


class Chart(NamedTuple):
    """Axes that stay put, so that a change in a line is a change in the result."""

    x_label: str
    y_label: str
    x_range: tuple[float, float]
    y_range: tuple[float, float]


class Line(NamedTuple):
    label: str
    colour: str
    x: ArrayLike
    y: ArrayLike
    band: ArrayLike | None = None  # its lower edge and its upper edge
    is_dashed: bool = False


class View(NamedTuple):
    """The lines of each chart, and a few numbers under their names."""

    charts: Sequence[Sequence[Line]]
    numbers: Mapping[str, str]


def fan_line(paths: xr.DataArray, colour: str) -> Line:
    low, median, high = np.quantile(paths.transpose("year", ...), [0.05, 0.5, 0.95], axis=1)
    return Line("median and middle 90%", colour, paths.year.values, median, [low, high])


def _draw_line(ax: Axes, line: Line) -> pd.DataFrame:
    """Returns the numbers drawn."""
    numbers = pd.DataFrame({"x": line.x, "y": line.y})
    ax.plot(line.x, line.y, "--" if line.is_dashed else "-", color=line.colour, label=line.label)
    if line.band is not None:
        numbers["low"], numbers["high"] = np.asarray(line.band)
        ax.fill_between(numbers.x, numbers.low, numbers.high, color=line.colour, alpha=0.2, lw=0)
    return numbers


@dataclass(frozen=True)
class Explorer:
    controls: Mapping[str, Control]
    charts: Sequence[Chart]
    view: Callable[..., View]
    caption: str

    @property
    def starts(self) -> dict[str, Any]:
        return {name: control.start for name, control in self.controls.items()}

    def draw(self, is_quick: bool = True, **settings: Any) -> tuple[Figure, pd.DataFrame]:
        """The picture and its numbers. Controls that are not set stay at their start."""
        view = self.view(**(self.starts | settings))
        figure, axes = quick_panels() if is_quick else panels(1, 2, 3.3)
        tables = {}
        for ax, chart, lines in zip(axes, self.charts, view.charts, strict=True):
            for line in lines:
                tables[f"{chart.y_label} by {chart.x_label}", line.label] = _draw_line(ax, line)
            ax.set(xlabel=chart.x_label, xlim=chart.x_range)
            ax.set(ylabel=chart.y_label, ylim=chart.y_range)
            ax.legend(loc="upper left")
        title = ";   ".join(f"{name}: {number}" for name, number in view.numbers.items())
        figure.suptitle(title, fontsize="medium")
        return figure, pd.concat(tables, names=["chart", "line", "point"])

    def picture(self, report: Report) -> None:
        """Show and save the first view, for readers who have no sliders."""
        figure, numbers = self.draw(is_quick=False)
        starts = "; ".join(f"{each.label} = {each.start}" for each in self.controls.values())
        report.figure("explorer", figure, f"{self.caption} Here {starts}.", numbers)

    def sliders(self) -> Any:
        """The explorer as a widget, for a running JupyterLab."""
        import ipywidgets  # slow to load, and a batch run has no use for it

        from fishlib.compendium.output.widgets import redrawn

        look = {"style": {"description_width": "14em"}, "layout": {"width": "30em"}}
        controls = {}
        for name, (label, values, start) in self.controls.items():
            # A slider's readout has room for a number, and not for a name.
            kind = ipywidgets.Dropdown if isinstance(start, str) else ipywidgets.SelectionSlider
            controls[name] = kind(options=values, value=start, description=label, **look)
        return redrawn(self.draw, controls)
