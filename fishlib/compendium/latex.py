"""A table as LaTeX that pdflatex can set, given the packages booktabs, graphicx and longtable."""

import unicodedata

import pandas as pd

_ONE_PAGE = 40  # rows
_ONE_LINE = 85  # characters
_SYMBOLS = {
    **{c: f"\\{c}" for c in "&%$#_{}"},
    **{c: f"{{{c}}}" for c in "[]*"},  # after the end of a row these would be options
    **{c: f"${c}$" for c in "<>|"},
    **{digit: f"$_{i}$" for i, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")},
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
    "λ": r"$\lambda$",
    **{c: f"$\\{unicodedata.name(c).split()[-1].lower()}$" for c in "αβγδεηθμπρστχ"},
}


def escaped(text: object) -> str:
    return "".join(_SYMBOLS.get(character, character) for character in str(text))


def as_latex(table: pd.DataFrame, caption: str, label: str) -> str:
    """`table` holds text, with any row labels as columns."""
    widths = [max(map(len, [str(name), *column])) for name, column in table.items()]
    prose = sum(width > 40 for width in widths)
    wrapped = rf"p{{{0.55 / max(prose, 1):.2f}\linewidth}}"
    kinds = [
        wrapped if width > 40 else "l" if column.str.contains("[A-Za-z]").any() else "r"
        for width, (_, column) in zip(widths, table.items(), strict=True)
    ]
    head, *rows = [" & ".join(map(escaped, row)) + r" \\" for row in [table.columns, *table.values]]
    title = rf"\caption{{{escaped(caption)}}}\label{{tab:{label}}}"
    top, layout = [r"\toprule", head, r"\midrule"], "".join(kinds)
    if len(table) > _ONE_PAGE:
        start = [rf"\begin{{longtable}}{{{layout}}}", title + r" \\", *top, r"\endfirsthead"]
        lines = [*start, *top, r"\endhead", *rows, r"\bottomrule", r"\end{longtable}"]
    else:
        body = [rf"\begin{{tabular}}{{{layout}}}", *top, *rows, r"\bottomrule", r"\end{tabular}"]
        if sum(widths) + 2 * len(widths) > _ONE_LINE:
            body = [r"\resizebox{\linewidth}{!}{%", *body, "}"]
        lines = [r"\begin{table}", r"\centering", title, *body, r"\end{table}"]
    return "\n".join([r"% Needs \usepackage{booktabs,graphicx,longtable}", *lines, ""])
