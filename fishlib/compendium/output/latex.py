"""A table as LaTeX that pdflatex can set, given the packages booktabs, graphicx and longtable."""

import itertools
import re
import textwrap
import unicodedata
from collections.abc import Sequence

import pandas as pd

from fishlib.compendium.output.spreadsheets import has_row_labels

_ONE_PAGE = 40  # rows
_ONE_COLUMN = 54  # characters of small type in 85 mm
_MANY_COLUMNS = 12  # a long table cannot be scaled, so one with more is set tight
_PROSE = 40  # a column with a longer entry is wrapped
_SYMBOLS = {
    **{c: f"\\{c}" for c in "&%$#_{}"},
    **{c: f"{{{c}}}" for c in "[]*"},  # after the end of a row these would be options
    **{c: f"${c}$" for c in "<>|"},
    **{digit: f"$_{i}$" for i, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{digit: f"$^{i}$" for i, digit in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    "⁻": "$^-$",
    "≠": r"$\neq$",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "−": "$-$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "≈": r"$\approx$",
    "∞": r"$\infty$",
    "√": r"$\surd$",
    "′": "$'$",
    "ᾱ": r"$\bar\alpha$",
    "λ": r"$\lambda$",  # which Unicode spells without its b
    "Λ": r"$\Lambda$",
    **{c: f"$\\{unicodedata.name(c).split()[-1].lower()}$" for c in "αβγδεζηθικμνξπρστυφχψω"},
    **{c: f"$\\{unicodedata.name(c).split()[-1].title()}$" for c in "ΓΔΘΞΠΣΥΦΨΩ"},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),  # TeX sets these as Latin
}


def escaped(text: object) -> str:
    return "".join(_SYMBOLS.get(character, character) for character in str(text))


def _cell(text: str) -> str:
    return escaped(re.sub(r"^-(?=\d)", "−", text))


def _heading(lines: list[str], kind: str) -> str:
    if len(lines) < 2:
        return escaped("".join(lines))
    stacked = r"\\".join(map(escaped, lines))
    return (
        rf"\begin{{tabular}}[b]{{@{{}}{'r' if kind == 'r' else 'l'}@{{}}}}{stacked}\end{{tabular}}"
    )


def in_levels(table: pd.DataFrame) -> pd.MultiIndex:
    """The headings for `as_latex`: those of the row labels, then each with its level's name."""
    headings, labels = table.columns, table.index.names if has_row_labels(table) else []
    heads = [("",) * (headings.nlevels - 1) + (str(label or ""),) for label in labels]
    for head in headings:
        parts = zip(headings.names, map(str, head), strict=True)
        heads.append(tuple(f"{name} = {part}" if name and part else part for name, part in parts))
    return pd.MultiIndex.from_tuples(heads)


def _spanning(heads: Sequence[tuple[str, ...]]) -> list[str]:
    """The last of each column's headings, set once over neighbours that share them all."""
    cells, rules, first = [], [], 1
    for head, neighbours in itertools.groupby(heads):
        count = len(list(neighbours))
        if head[-1]:
            cells.append(rf"\multicolumn{{{count}}}{{c}}{{{_cell(head[-1])}}}")
            rules.append(rf"\cmidrule(lr){{{first}-{first + count - 1}}}")
        else:
            cells += [""] * count
        first += count
    return [" & ".join(cells) + r" \\", " ".join(rules)] if rules else []


def as_latex(table: pd.DataFrame, caption: str, label: str) -> str:
    """`table` holds text, with any row labels as columns.

    If its columns have several levels of headings, the upper ones span their columns.
    Long headings wrap. A table that is still too wide for one column of a paper spans both.
    """
    columns = [column for _, column in table.items()]
    heads = [tuple(map(str, h)) if isinstance(h, tuple) else (str(h),) for h in table.columns]
    widths = [max(map(len, column), default=0) for column in columns]
    prose = sum(width > _PROSE for width in widths)
    kinds, headings, characters = [], [], 0
    for column, head, width in zip(columns, heads, widths, strict=True):
        if width > _PROSE:
            kinds.append(rf"p{{{0.55 / prose:.2f}\linewidth}}")
        else:
            has_numbers = column.str.fullmatch(r"[^A-Za-z]+").any()
            kinds.append("r" if has_numbers else "l")
        lines = textwrap.wrap(head[-1], max(width, 10), break_long_words=False)
        headings.append(_heading(lines, kinds[-1]))
        characters += max([width, *map(len, lines)]) + 3

    rows = [" & ".join(map(_cell, row)) + r" \\" for row in table.values]
    title = rf"\caption{{{escaped(caption)}}}\label{{tab:{label}}}"
    top, layout = [r"\toprule"], "".join(kinds)
    for depth in range(1, table.columns.nlevels):
        top += _spanning([head[:depth] for head in heads])
    top += [" & ".join(headings) + r" \\", r"\midrule"]
    if len(table) > _ONE_PAGE:
        start = [rf"\begin{{longtable}}{{{layout}}}", title + r" \\", *top, r"\endfirsthead"]
        lines = [*start, *top, r"\endhead", *rows, r"\bottomrule", r"\end{longtable}"]
        if len(columns) > _MANY_COLUMNS:
            lines = [r"\begingroup\scriptsize\setlength{\tabcolsep}{2pt}", *lines, r"\endgroup"]
    else:
        frame = "table*" if characters > _ONE_COLUMN else "table"
        lines = [
            rf"\begin{{{frame}}}",
            title,
            r"\centering\small",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{layout}}}",
            *top,
            *rows,
            r"\bottomrule",
            r"\end{tabular}}",
            rf"\end{{{frame}}}",
        ]
    return "\n".join([r"% Needs \usepackage{booktabs,graphicx,longtable}", *lines, ""])
