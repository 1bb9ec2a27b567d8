"""What a notebook uses to show a result and save it in one step."""

import base64
import html
import io
import json
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import pandas as pd
import xarray as xr
from IPython.display import display
from matplotlib.figure import Figure

from fishlib.compendium import places
from fishlib.compendium.ledger import Ledger, totals
from fishlib.compendium.spreadsheets import write_csv
from fishlib.simulation.grid import describe
from fishlib.simulation.storage import save


def read_data(path: str) -> pd.DataFrame:
    """A table from the compendium's `data` folder, indexed by its first column."""
    return pd.read_csv(places.source() / "data" / path, index_col=0)


def say(markdown: str) -> None:
    """Show a sentence that holds computed numbers. Never pass it text from a user's file."""
    display({"text/markdown": markdown, "text/plain": markdown}, raw=True)


def show(table: pd.DataFrame, caption: str = "", digits: int | Mapping[str, str] = 3) -> None:
    """Show a whole table, rounded so that nbval can compare it, with its text kept as text.

    `digits` is a number of decimals, or a format for each column.
    """

    def written(column: pd.Series) -> pd.Series:
        form = f"z,.{digits}f" if isinstance(digits, int) else digits.get(str(column.name), "z,.3f")
        return column.map(
            lambda v: ("" if pd.isna(v) else format(v, form)) if isinstance(v, float) else str(v)
        )

    text = table.apply(written) if len(table) else table
    labelled = any(table.index.names) or not isinstance(table.index, pd.RangeIndex)
    with pd.option_context("display.max_colwidth", None):
        page = text.to_html(border=0, index=labelled, justify="right")
        plain = f"{caption}\n{text.to_string(index=labelled)}".strip()
    heading = f"<p><em>{html.escape(caption)}</em></p>" if caption else ""
    frame = '<div class="tex2jax_ignore mathjax_ignore" style="overflow-x: auto">'
    display({"text/html": f"{frame}{heading}{page}</div>", "text/plain": plain}, raw=True)


def picture(figure: Figure, dpi: int = 130) -> bytes:
    """The figure as PNG."""
    png = io.BytesIO()
    figure.savefig(png, dpi=dpi, format="png", metadata={"Software": None})
    return png.getvalue()


class Report:
    """The tables, figures, claims and results of the notebook called `name`."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._figures = places.output() / "figures" / name
        self._data = places.output() / "data" / "derived" / name

    @cached_property
    def claims(self) -> Ledger:
        return Ledger(places.source() / "data" / "published" / f"{self.name}.csv")

    def table(
        self, name: str, table: pd.DataFrame, caption: str, digits: int | Mapping[str, str] = 3
    ) -> None:
        """Show a table and save it as CSV."""
        self.save_table(name, table)
        show(table, caption, digits)

    def save_table(self, name: str, table: pd.DataFrame | xr.Dataset | xr.DataArray) -> None:
        write_csv(table, self._data / f"{name}.csv")

    def figure(
        self,
        name: str,
        figure: Figure,
        caption: str,
        data: pd.DataFrame | xr.Dataset | xr.DataArray,
    ) -> None:
        """Show a figure, and save it as PNG and SVG with the numbers behind it."""
        self._figures.mkdir(parents=True, exist_ok=True)
        png = picture(figure)
        (self._figures / f"{name}.png").write_bytes(png)
        figure.set_layout_engine("none")  # keep the layout just made
        figure.savefig(self._figures / f"{name}.svg", dpi=200, metadata={"Date": None})
        self.save_table(name, data)
        display(
            {"image/png": base64.b64encode(png).decode(), "text/plain": name},
            metadata={"image/png": {"width": 800}, "figure": {"name": name, "caption": caption}},
            raw=True,
        )
        say(f"*{caption}*")

    def save(self, results: xr.Dataset, **parameters: Any) -> None:
        """Write the notebook's NetCDF file, with the parameters that made it."""
        described = results.assign_attrs(parameters=json.dumps(describe(parameters)))
        save(described, self._data.with_suffix(".nc"))

    def ledger(self) -> None:
        """Save the claims; show their totals, and those that are not simply confirmed."""
        claims = self.claims.table()
        self.save_table("claims", claims)
        say(f"**{totals(claims)}.**")
        notable = claims[claims.verdict.isin(["differs", "failed"])]
        if len(notable):
            show(notable.drop(columns=["paper", "tolerance"]).reset_index(drop=True))
