"""Whether every number that a figure draws is in the file of its data."""

import numpy as np
from matplotlib.category import StrCategoryFormatter
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.container import BarContainer, ErrorbarContainer
from matplotlib.ticker import FixedFormatter, FuncFormatter

# A line at one of these needs no data. The last two are the ends of 95% of a standard normal.
LANDMARKS = [-1, 0, 1, 100, -1.959964, 1.959964]


def has_names(axis):
    """Its places stand for names or cases, and are not results."""
    formatters_of_names = FixedFormatter | FuncFormatter | StrCategoryFormatter
    steps = np.diff(axis.get_majorticklocs())
    return isinstance(axis.get_major_formatter(), formatters_of_names) and all(steps == 1)


def in_sight(values, axis):
    low, high = sorted(axis.get_view_interval())
    return [] if has_names(axis) else [value for value in values if low <= value <= high]


def series_in(ax):
    """Each line, level, set of points, band and row of bars: its label, x values and y values."""
    caps = [cap for each in ax.containers if isinstance(each, ErrorbarContainer) for cap in each[1]]
    for line in ax.lines:
        x, y = np.asarray(line.get_xydata(), float).T
        if line.get_transform() == ax.get_yaxis_transform():
            yield line.get_label(), [], y
        elif line.get_transform() == ax.get_xaxis_transform():
            yield line.get_label(), x, []
        elif line.get_transform() == ax.transData and line not in caps:
            yield line.get_label(), x, y
    for each in ax.collections:
        if isinstance(each, PathCollection):
            yield each.get_label(), *np.ma.filled(each.get_offsets(), np.nan).T
        elif isinstance(each, PolyCollection) and each.get_transform() == ax.transData:
            for path in each.get_paths():
                x, y = path.vertices.T
                # A step changes between two years, and a background runs to the edge.
                is_saved_x = (x % 1 != 0.5) & ~np.isin(x, ax.get_xlim())
                yield each.get_label(), x[is_saved_x], y[~np.isin(y, ax.get_ylim())]
    for bars in ax.containers:
        if isinstance(bars, BarContainer) and bars.orientation == "horizontal":
            yield bars.get_label(), bars.datavalues, []
        elif isinstance(bars, BarContainer):
            yield bars.get_label(), [], bars.datavalues


def not_saved(figure, data):
    """In words. A share may be drawn in per cent, and an error by its size."""
    numbers = data.select_dtypes("number").to_numpy(float).ravel()
    shares = numbers[abs(numbers) <= 1]
    saved = np.unique([*numbers, *(100 * shares), *abs(numbers), *LANDMARKS])
    saved = saved[np.isfinite(saved)]
    found = []
    for panel, ax in enumerate(figure.axes):
        for label, x, y in series_in(ax) if ax.axison else []:
            drawn = np.unique([*in_sight(x, ax.xaxis), *in_sight(y, ax.yaxis)])
            above = np.searchsorted(saved, drawn).clip(1, len(saved) - 1)
            miss = np.minimum(abs(saved[above] - drawn), abs(saved[above - 1] - drawn))
            missing = drawn[miss > 1e-5 * abs(drawn) + 1e-9]
            if len(missing):
                found.append(f"panel {panel}, {label}: {len(missing)} such as {missing[:3]}")
    return found
