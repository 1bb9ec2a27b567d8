"""Every figure: its data, its picture, and its fit to a page."""

import io
import itertools
import re
from pathlib import Path

import matplotlib.image
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.collections import PathCollection
from matplotlib.text import Text

from fishlib.compendium.output import report
from fishlib.plot import page
from fishlib.workspace import chapters

ROOT = Path(__file__).parents[1]
FIGURES = {f"{n.name}/{name}": (n, name) for n in chapters.notebooks(ROOT) for name in n.figures}


def texts_drawn(drawn, monkeypatch):
    """Those that reach the renderer, whatever the layout believes."""
    found, draw_text = {}, Text.draw

    def record(text, renderer):
        draw_text(text, renderer)
        if text.get_visible() and text.get_text().strip():
            found[text] = Text.get_window_extent(text, renderer).padded(-2)

    with monkeypatch.context() as patch:
        patch.setattr(Text, "draw", record)
        drawn.draw(RendererAgg(*map(int, drawn.bbox.size), drawn.dpi))
    return found


def test_the_list_is_that_of_the_stored_figures():
    stored = {f"{path.parent.name}/{path.stem}" for path in ROOT.glob("figures/*/*.png")}
    assert set(FIGURES) == stored
    assert all(notebook.figures[name] for notebook, name in FIGURES.values())


def series_drawn(drawn):
    """The values of each line, set of points and row of bars. Two points only make a guide."""
    for ax in drawn.axes:
        is_sideways = re.match("[a-zA-Z]", ax.yaxis.get_major_formatter()(1, 1))
        points = [line.get_xydata() for line in ax.lines]
        points += [
            each.get_offsets() for each in ax.collections if isinstance(each, PathCollection)
        ]
        found = [np.asarray(each)[:, 0 if is_sideways else 1] for each in points]
        for values in found + [getattr(bars, "datavalues", []) for bars in ax.containers]:
            values = np.unique(np.asarray(values, float))
            if len(values := values[np.isfinite(values)]) > 2 and np.any(values % 0.5):
                yield ax, values


@pytest.mark.parametrize("key", FIGURES)
def test_a_figure(key, run_of, monkeypatch):
    chapter, name = FIGURES[key]
    run = run_of(chapter)
    drawn = run.figure(name)
    assert page.on_page(drawn, page.Page(format="svg")).faults == []  # as `fishlib figure` does
    data, of_reproduce = (pd.read_csv(top / f"data/derived/{key}.csv") for top in (run.out, ROOT))
    pd.testing.assert_frame_equal(data, of_reproduce, rtol=1e-5, atol=1e-12)
    assert not [name for name in data if re.search("None|Unnamed|level_", name)]

    # A share may be drawn in per cent, and an error by its size.
    numbers = data.select_dtypes("number").to_numpy(float).ravel()
    numbers = np.unique(np.concatenate([numbers, 100 * numbers, abs(numbers)]))
    for ax, values in series_drawn(drawn):
        is_saved = [np.isclose(numbers, each, rtol=1e-6, atol=1e-9).any() for each in values[::-3]]
        assert all(is_saved), f"panel {drawn.axes.index(ax)} draws numbers that are not saved"

    with report.laid_out(drawn, 130):
        alone = matplotlib.image.imread(io.BytesIO(report.picture(drawn)))
    stored = matplotlib.image.imread(ROOT / f"figures/{key}.png")
    assert np.mean(abs(alone - stored).max(axis=-1) > 0.25) < 2e-4, "not the chapter's figure"

    original = drawn
    for width, points in [(170, None), (85, 7)]:
        drawn = page.fitted(original, page.Page(width / 25.4, None, points))
        boxes = texts_drawn(drawn, monkeypatch)
        assert drawn.get_figwidth() * 25.4 == pytest.approx(width)
        assert drawn.get_figheight() * 25.4 < 240
        assert len(boxes) > 3
        assert not points or {text.get_fontsize() for text in boxes} == {points}
        for text, box in boxes.items():
            assert all(drawn.bbox.contains(*corner) for corner in box.corners()), (width, text)
        for a, b in itertools.combinations(boxes, 2):
            assert not boxes[a].overlaps(boxes[b]), (width, a, b)
