"""What a notebook uses to show a result and save it in one step."""

import base64
import contextlib
import html
import io
import json
import math
import os
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import matplotlib as mpl
import pandas as pd
import xarray as xr
from IPython.display import display
from matplotlib.figure import Figure

from fishlib.checks import InputError, require_choice
from fishlib.compendium import places
from fishlib.compendium.output import ledger, record
from fishlib.compendium.output.inputs import digests
from fishlib.compendium.output.latex import as_latex, in_levels
from fishlib.compendium.output.ledger import NOT_JUDGED, Ledger, totals, totals_by_kind
from fishlib.compendium.output.settings import Settings
from fishlib.compendium.output.showing import NO_MATHS, Digits, as_text, say, show, tell
from fishlib.compendium.output.spreadsheets import Table, flat, write_csv
from fishlib.compendium.output.style import laid_out, read_style, use_style
from fishlib.compendium.policy_labels import BY_CHAPTER
from fishlib.compendium.teaching import answers, exercises
from fishlib.plot import lettering
from fishlib.plot.page import FOR_PRINT, Page, on_page
from fishlib.plot.policies import use_looks
from fishlib.simulation import storage
from fishlib.simulation.labels import with_described_coordinates
from fishlib.simulation.parameters import describe
from fishlib.simulation.provenance import versions

_DPI = 130
ON_A_SLIDE = Page(width=8.4, height=4.05, font_size=11, format="svg")
# If there is one, it gets each figure with its name, which is then neither shown nor saved.
FIGURE_RECEIVERS: list[Callable[[str, Figure], None]] = []


def read_data(path: str) -> pd.DataFrame:
    """A table from the compendium's `data` folder, indexed by its first column."""
    return pd.read_csv(places.source() / places.DATA / path, index_col=0)


def _to_six_digits(given: Any, within: float) -> answers.Answer:
    """Later digits differ between processors. They stay only if the tolerance needs them."""
    if isinstance(answer := exercises.as_answer(given), str):
        return answer
    rounded = float(f"{answer:.6g}")
    return rounded if abs(rounded - answer) <= within / 100 else answer


def picture(figure: Figure, dpi: int = _DPI) -> bytes:
    """The figure as PNG."""
    png = io.BytesIO()
    figure.savefig(png, dpi=dpi, format="png", metadata={"Software": None})
    return png.getvalue()


class Report:
    """The tables, figures, claims and results of one notebook.

    Given the notebook's variables, a report guards its parameters. When it is made, it says which
    are not those of the text. While any differs from its value at that moment, the report shows
    and saves nothing. Before it saves its first file, it removes those of the earlier run.

    Parameters
    ----------
    name : str
        The notebook's file, without its number and ending. For a chapter of the book, plots and
        tables then call its policies what its text calls them.
    variables : dict, optional
        The notebook's `globals()`.
    text_describes : dict, optional
        Each parameter, with the value for which the notebook's text was written.
    """

    def __init__(
        self,
        name: str,
        variables: Mapping[str, Any] | None = None,
        text_describes: Mapping[str, Any] = {},
    ) -> None:
        self.name = name
        use_looks(BY_CHAPTER.get(name, {}))
        if path := os.environ.get(places.STYLE_VARIABLE):
            use_style(style := read_style(Path(path)))
            mpl.rcParams.update(style)
        self._exercises: dict[str, answers.Exercise] = {}
        self._out = places.output().absolute()
        self._figures = self._out / places.FIGURES / name
        self._data = self._out / places.DERIVED / name
        self._settings = Settings(variables or {}, text_describes)
        self._keeps_a_record = variables is not None
        self._has_saved = False
        self._settings.show_notice()

    def has_defaults(self, *names: str) -> bool:
        """Whether these parameters are those of the text. With no names, whether all are."""
        for name in names:
            require_choice("parameter", name, self._settings.names)
        changed = set(self._settings.not_as_in_the_text)
        return changed.isdisjoint(names or self._settings.names)

    @property
    def policy_labels(self) -> list[str]:
        """The labels of the policies that this chapter has words for."""
        return list(BY_CHAPTER.get(self.name, {}))

    @cached_property
    def claims(self) -> Ledger:
        """The ledger of the claims in `data/published/NAME.csv`."""
        file = f"{places.PUBLISHED}/{self.name}.csv"
        if not (places.source() / file).is_file():
            raise InputError(f'Report("{self.name}") looks for its claims in {file}; add it')
        return Ledger(places.source() / file)

    def say(self, markdown: str, is_solution: bool = False) -> None:
        """Show a sentence that holds computed numbers. Never pass it text from a user's file.

        The solution to an exercise that has no answer to check is folded with its cell.
        """
        if self._settings.refuses():
            return
        if is_solution:
            exercises.fold_with_the_code()
        say(markdown)

    def tell(self, text: str, lead: str = "", is_title: bool = False) -> None:
        """Show a paragraph that stays text, whatever is in it. `lead` opens it in bold."""
        if not self._settings.refuses():
            tell(text, lead, is_title)

    def show(self, result: object, caption: str = "", digits: Digits = 3) -> None:
        """Show a table without saving it; or a result that displays itself, such as a fit."""
        if self._settings.refuses():
            return
        if isinstance(result, pd.DataFrame):
            show(result, caption, digits)
        else:
            display(result)

    def table(
        self,
        name: str,
        table: pd.DataFrame,
        caption: str,
        digits: Digits = 3,
        layout: pd.DataFrame | None = None,
    ) -> None:
        """Show a table and save it as CSV, and as LaTeX if the run asks for that.

        `digits` is a number of decimals, or a format for each column. A `layout` is the same table
        as a paper would print it. It is then what is shown and set in LaTeX.
        """
        if self._settings.refuses():
            return
        printed = table if layout is None else layout
        self.save_table(name, table)
        self._save_latex(name, printed, caption, digits)
        show(printed, caption, digits)

    def save_table(self, name: str, table: Table, caption: str = "", digits: Digits = 3) -> None:
        """Save numbers without showing them. Only those with a caption are for a paper."""
        if self._settings.refuses():
            return
        with self._saving(self._data / f"{name}.csv") as path:
            write_csv(table, path)
        if isinstance(table, pd.DataFrame):
            self._save_latex(name, table, caption, digits)

    def save_text(self, name: str, text: str) -> None:
        """Save words as `NAME.txt`, among the tables."""
        if not self._settings.refuses():
            self._write(self._data / f"{name}.txt", f"{text.rstrip()}\n".encode())

    def figure(self, name: str, figure: Figure, caption: str, data: Table) -> None:
        """Show a figure, and save it as PNG, SVG and perhaps PDF, with the numbers behind it.

        If a deck of slides shows `NAME_slide.svg`, that is drawn too, with text for a room.
        """
        if self._settings.refuses():
            return
        figure.set_label(caption)
        lettering.make_drawable(figure)
        self.save_table(name, data)
        if FIGURE_RECEIVERS:
            return FIGURE_RECEIVERS[-1](name, figure)
        with laid_out(figure, _DPI), mpl.rc_context(FOR_PRINT):
            png = picture(figure)
            self._write(self._figures / f"{name}.png", png)
            self._draw(figure, f"{name}.svg", dpi=200, metadata={"Date": None})
            if "pdf" in places.formats():
                self._draw(figure, f"{name}.pdf", dpi=300, metadata={"CreationDate": None})
        if f"{self.name}/{name}_slide.svg" in self._slides:
            self._write(self._figures / f"{name}_slide.svg", on_page(figure, ON_A_SLIDE).content)
        size = {"width": round(100 * figure.get_figwidth())}
        display(
            {"image/png": base64.b64encode(png).decode(), "text/plain": name},
            metadata={"image/png": size, "figure": {"name": name, "caption": caption}},
            raw=True,
        )
        page = f'<p class="{NO_MATHS}"><em>{html.escape(caption)}</em></p>'
        display({"text/html": page, "text/plain": caption}, raw=True)

    def save(self, results: xr.Dataset, **parameters: Any) -> None:
        """Write the notebook's NetCDF file, with the parameters that made it."""
        if self._settings.refuses():
            return
        described = with_described_coordinates(results, "1")
        described.attrs["parameters"] = json.dumps(describe(parameters))
        described.attrs |= versions() | digests(self.name)
        with self._saving(self._out / places.DERIVED / f"{self.name}.nc") as path:
            storage.write(described, path)

    def solution(
        self,
        number: str,
        answer: Any,
        *,
        within: float,
        hint: str,
        mistakes: Mapping[str, Any] = {},
        verdict: str = "",
    ) -> None:
        """Save an exercise's answer for `check`, and say what it means.

        An answer is right if it is `within` this much, which must cover Monte Carlo error. Each
        of the `mistakes` is what to say of a wrong answer. The `verdict` is for the defaults.
        """
        if self._settings.refuses():
            return
        solved: answers.Exercise = {
            "answer": (answer := _to_six_digits(answer, within)),
            "within": float(within),
            "hint": hint,
            "mistakes": {why: _to_six_digits(each, math.inf) for why, each in mistakes.items()},
        }
        answers.JUST_SOLVED[number] = self._exercises[number] = solved
        with self._saving(self._data / answers.FILE) as path:
            answers.write(self._exercises, path)
        exercises.fold_with_the_code()
        exercises.record("solution", number, solved, f"answer = {exercises.written(answer)}")
        usual = answers.stored_in(places.bundled()).get(number, solved)
        if not exercises.is_right(usual, answer):
            say("These parameters give another answer than the defaults do, and `check` uses it.")
        elif verdict:
            say(f"**With the default parameters:** {verdict}")

    def ledger(self) -> None:
        """Save the claims; show their totals, and those that are not simply confirmed."""
        if self._settings.refuses():
            return
        claims = self.claims.table()
        is_too_soon = self.claims.is_untouched and (claims.note == NOT_JUDGED).any()
        if is_too_soon and self._settings.names and self.has_defaults():
            tell("No claim has been checked since this chapter was set up. Choose Run All.")
            return
        self.save_table("claims", claims)
        self._update_claims_of_the_run()
        say(f"**{totals(claims)}.** They are {totals_by_kind(claims)}.")
        notable = claims[
            ~claims.verdict.isin(["exact", "consistent"]) & (claims.note != NOT_JUDGED)
        ]
        if len(notable):
            show(notable.drop(columns=["paper", "tolerance"]).reset_index(drop=True))

    def say_where_saved(self) -> None:
        """Say where the notebook's figures, tables and results are."""
        # The command moves them when it ends, and its notebooks are published, so it names no path.
        by_the_command = places.CWD_VARIABLE in os.environ
        folder = "the folder of its run, usually build" if by_the_command else self._out
        self.tell(
            f"This chapter saved its files in {folder}."
            f" Its figures are in {places.FIGURES}/{self.name},"
            f" its tables are in {places.DERIVED}/{self.name},"
            f" and its results are {places.DERIVED}/{self.name}.nc."
        )

    @cached_property
    def _slides(self) -> str:
        decks = (places.source() / places.SLIDES).glob("*.md")
        return "".join(deck.read_text("utf-8", "replace") for deck in decks)

    def _save_latex(self, name: str, table: pd.DataFrame, caption: str, digits: Digits) -> None:
        if caption and "tex" in places.formats():
            shown = as_text(table, digits)
            text = flat(shown).astype(str)
            if table.columns.nlevels > 1:
                text.columns = in_levels(shown)
            latex = as_latex(text, caption, f"{self.name}-{name}".replace("_", "-"))
            self._write(self._data / f"{name}.tex", latex.encode())

    def _draw(self, figure: Figure, file: str, **options: Any) -> None:
        with self._saving(self._figures / file) as path:
            figure.savefig(path, **options)

    def _write(self, path: Path, content: bytes) -> None:
        with self._saving(path):
            path.write_bytes(content)

    @contextlib.contextmanager
    def _saving(self, path: Path) -> Iterator[Path]:
        """The earlier run stays until now, so that a refusal of bad input loses nothing."""
        if self._keeps_a_record and not self._has_saved:
            record.remove_results(self._out, self.name)
            self._update_claims_of_the_run()
        self._has_saved = True
        path.parent.mkdir(parents=True, exist_ok=True)
        yield path
        if self._keeps_a_record:
            record.add(self._out, self.name, path)

    def _update_claims_of_the_run(self) -> None:
        """`fishlib reproduce` gathers every notebook's claims in one file, which must follow."""
        if self._keeps_a_record and record.is_unedited(self._out, places.CLAIMS, places.CLAIMS):
            ledger.write(ledger.gather(self._out), self._out / places.CLAIMS)
            record.add(self._out, places.CLAIMS, self._out / places.CLAIMS)
