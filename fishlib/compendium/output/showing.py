"""Sentences and tables as a notebook shows them."""

import html
from collections.abc import Mapping
from typing import TypeAlias

import pandas as pd
from IPython.display import display

from fishlib.compendium.output.spreadsheets import has_row_labels
from fishlib.plot.policies import policy_name

NO_MATHS = "tex2jax_ignore mathjax_ignore"
_SPANNING = 'style="text-align: center; border-bottom: 1px solid"'  # a heading over several columns
_TITLE = ' role="heading" aria-level="1" style="font-size: 1.6em; font-weight: bold"'


def say(markdown: str) -> None:
    """Show a sentence that holds computed numbers. Never pass it text from a user's file."""
    display({"text/markdown": markdown, "text/plain": markdown}, raw=True)


def tell(text: str, lead: str = "", is_title: bool = False) -> None:
    """Show a paragraph that stays text, whatever a user has put in it. `lead` opens it in bold."""
    look = _TITLE if is_title else ""
    opening = f"<strong>{html.escape(lead)}:</strong> " if lead else ""
    page = f'<p class="{NO_MATHS}"{look}>{opening}{html.escape(text)}</p>'
    display({"text/html": page, "text/plain": f"{lead}: {text}" if lead else text}, raw=True)


Digits: TypeAlias = int | Mapping[str, str]


def as_text(table: pd.DataFrame, digits: Digits) -> pd.DataFrame:
    def written(column: pd.Series) -> pd.Series:
        form = f"z,.{digits}f" if isinstance(digits, int) else digits.get(str(column.name), "z,.3f")
        return column.map(
            lambda v: ("" if pd.isna(v) else format(v, form)) if isinstance(v, float) else str(v)
        )

    if "policy" in table.index.names:
        table = table.rename(index=policy_name, level="policy")
    if "policy" in table.columns.names:
        table = table.rename(columns=policy_name, level="policy")
    return table.apply(written) if len(table) else table


def _as_html(text: pd.DataFrame, labelled: bool) -> str:
    """Numbers line up on the right, and columns of sentences on the left."""
    if text.index.nlevels == text.columns.nlevels == 1 and not text.columns.name:
        text = text.rename_axis(index=None, columns=text.index.name)  # one row of headings
    page = str(text.to_html(border=0, index=labelled, justify="right"))
    page = page.replace("<th colspan=", f"<th {_SPANNING} colspan=")
    for name, column in text.items():
        if column.astype(str).str.len().max() > 30:
            for tag, words in [("th", name), *(("td", cell) for cell in column.unique())]:
                cell = f">{html.escape(str(words), quote=False)}</{tag}>"
                page = page.replace(f"<{tag}{cell}", f'<{tag} style="text-align: left"{cell}')
    return page


def show(table: pd.DataFrame, caption: str = "", digits: Digits = 3) -> None:
    """Show a whole table, rounded so that nbval can compare it, with its text kept as text.

    `digits` is a number of decimals, or a format for each column.
    """
    text, labelled = as_text(table, digits), has_row_labels(table)
    with pd.option_context("display.max_colwidth", None):
        page = _as_html(text, labelled)
        plain = f"{caption}\n{text.to_string(index=labelled)}".strip()
    heading = f"<p><em>{html.escape(caption)}</em></p>" if caption else ""
    frame = f'<div class="{NO_MATHS}" style="overflow-x: auto">'
    display({"text/html": f"{frame}{heading}{page}</div>", "text/plain": plain}, raw=True)
