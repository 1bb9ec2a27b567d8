"""The map of what holds, as text that wraps, so that it can be read on a phone."""

import html
from pathlib import Path

import pandas as pd

from fishlib.compendium.places import DERIVED, FIGURES

CHAPTER = "what_holds"


def map_html(run: Path) -> str:
    """A small table for each paper. A chapter from an earlier release has only its picture."""
    path = run / DERIVED / CHAPTER / "map.csv"
    if not path.is_file():
        return ""
    cells = pd.read_csv(path, dtype=str, keep_default_na=False)
    if "words" not in cells:
        picture = f"{FIGURES}/{CHAPTER}/map.png"
        return f'<p><img class="opening map" src="{picture}" alt="The map of what holds."></p>'
    tables = [_table(str(result), rows) for result, rows in cells.groupby("result", sort=False)]
    return f'<div class="map">{"".join(tables)}</div>'


def _table(result: str, cells: pd.DataFrame) -> str:
    first = cells.iloc[0]
    effect = f"In the paper's model, {first.effect} is {first.reference_words}."
    rows = []
    for _, cell in cells.iterrows():
        marks = _mark(cell.mark, cell.words)
        if cell.mark_same_survey:
            marks = _mark(cell.mark, f"{cell.words}, against an exact effort")
            marks += _mark(cell.mark_same_survey, f"{cell.words_same_survey}, on the same survey")
        elif cell.words and cell.reference_words != first.reference_words:
            marks = _mark(cell.mark, f"{cell.words}, from {cell.reference_words} with an exact one")
        rows.append(f'<tr><th scope="row">{html.escape(cell.change)}</th><td>{marks}</td></tr>')
    caption = f"<strong>{html.escape(result)}.</strong> {html.escape(effect)}"
    return f"<table><caption>{caption}</caption>{''.join(rows)}</table>"


def _mark(mark: str, words: str) -> str:
    mark, words = html.escape(mark), html.escape(words)
    return f'<p data-mark="{mark}"><strong>{mark}</strong> {words}</p>'
