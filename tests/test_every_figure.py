"""Every figure: its data, its picture, and its fit to a page."""

import io
import itertools
import re
from pathlib import Path

import matplotlib.image
import numpy as np
import pandas as pd
import pytest
from figure_data import not_saved
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.text import Text

from fishlib.compendium import panels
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


@pytest.mark.parametrize("key", FIGURES)
def test_a_figure(key, run_of, monkeypatch):
    chapter, name = FIGURES[key]
    run = run_of(chapter)
    drawn = run.figure(name)
    assert page.on_page(drawn, page.Page(format="svg")).faults == []  # as `fishlib figure` does
    data, of_reproduce = (pd.read_csv(top / f"data/derived/{key}.csv") for top in (run.out, ROOT))
    pd.testing.assert_frame_equal(data, of_reproduce, rtol=1e-5, atol=1e-12)
    assert not [name for name in data if re.search("None|Unnamed|level_", name)]

    assert not_saved(drawn, data) == []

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


SAVED = pd.DataFrame({"year": [1950, 1951, 1952], "catch": [10.0, 30.0, 20.0], "share": 0.07})
ADDITIONS = {
    "one point": lambda ax: ax.plot(1951, 25, "o"),
    "a scatter": lambda ax: ax.scatter([1951], [25]),
    "an earlier year": lambda ax: ax.plot([1949, 1950], [10, 10], label="series"),
    "whole numbers": lambda ax: ax.plot(SAVED.year, [10, 30, 21]),
    "a level": lambda ax: ax.axhline(25),
    "a date": lambda ax: ax.axvline(1953),
    "a bar": lambda ax: ax.bar([1950], [25]),
    "a band": lambda ax: ax.fill_between(SAVED.year, SAVED.catch, 2 * SAVED.catch),
}


@pytest.mark.parametrize("addition", ADDITIONS)
def test_the_search_for_numbers_that_are_not_saved(addition):
    figure, ax = panels()
    ax.plot(SAVED.year, SAVED.catch)
    ax.axhline(7)  # the share, in per cent
    ax.axhline(1)
    assert not_saved(figure, SAVED) == []
    ADDITIONS[addition](ax)
    assert len(not_saved(figure, SAVED)) == 1
