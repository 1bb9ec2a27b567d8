"""Tables and figures as a paper needs them."""

import pandas as pd
import pytest

from fishlib.compendium.output import report
from fishlib.compendium.output.latex import as_latex, escaped
from fishlib.compendium.output.report import Report
from fishlib.compendium.output.style import panels

TABLE = pd.DataFrame({"σ² & 5%": [0.1234, 2.0]}, pd.Index(["fmsy", r"my_\rule"], name="policy"))


@pytest.mark.parametrize(
    ("formats", "added"), [("", []), ("pdf", ["f.pdf"]), ("pdf tex", ["f.pdf", "t.tex"])]
)
def test_formats_add_to_the_usual_files(formats, added, tmp_path, monkeypatch):
    monkeypatch.setenv("FISHLIB_OUT", str(tmp_path))
    monkeypatch.setenv("FISHLIB_FORMATS", formats)
    Report("toy").table("t", TABLE, "A table.")
    Report("toy").figure("f", panels()[0], "A figure.", TABLE)
    found = {path.name: path.read_bytes() for path in tmp_path.rglob("*.*")}
    assert found.keys() == {"t.csv", "f.csv", "f.png", "f.svg", *added}
    assert b"fmsy,0.1234" in found["t.csv"]
    if "tex" in formats:
        assert found["f.pdf"].startswith(b"%PDF")
        assert rb"fmsy & 0.123 \\" in found["t.tex"]


def test_text_stays_text_in_latex():
    latex = as_latex(TABLE.reset_index().astype(str), "50% of $", "toy")
    assert r"policy & $\sigma$$^2$ \& 5\% \\" in latex
    assert r"my\_\textbackslash{}rule & 2.0 \\" in latex
    assert r"\caption{50\% of \$}" in latex


def test_a_table_fits_a_column_by_wrapping_its_headings_or_else_spans_both():
    table = pd.DataFrame({f"escapement, by effort {i}": ["-11", "over 60"] for i in range(6)})
    narrow, wide = (as_latex(table.iloc[:, :count], "", "toy") for count in (3, 6))
    assert r"escapement,\\by effort\\0" in narrow
    assert ("{table}" in narrow, "{table*}" in wide, "{rrr}" in narrow) == (True, True, True)
    assert "$-$11 & " in narrow


def test_every_greek_letter_has_its_command():
    letters = "".join(map(chr, [*range(0x391, 0x3A2), *range(0x3A3, 0x3AA), *range(0x3B1, 0x3CA)]))
    assert escaped(letters.replace("ς", "")).isascii()
    assert escaped("ΔωφΛ") == r"$\Delta$$\omega$$\phi$$\Lambda$"


def test_a_caption_stays_text_and_the_parts_of_a_figure_are_saved_together(tmp_path, monkeypatch):
    shown = []
    monkeypatch.setenv("FISHLIB_OUT", str(tmp_path))
    monkeypatch.setattr(report, "display", lambda data, **_: shown.append(data))
    parts = {"left": pd.Series([5.0], pd.Index([1990], name="year"), name="catch"), "right": TABLE}
    Report("toy").figure("f", panels()[0], "2*3*4 <b>", parts)
    assert "<em>2*3*4 &lt;b&gt;</em>" in shown[-1]["text/html"]
    assert (tmp_path / "data/derived/toy/f.csv").read_text("utf-8").splitlines()[:3] == [
        "part,year,catch,policy,σ² & 5%",
        "left,1990,5,,",
        "right,,,fmsy,0.1234",
    ]


def test_a_layout_is_shown_and_set_in_latex_and_the_csv_stays_long(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("FISHLIB_OUT", str(tmp_path))
    monkeypatch.setenv("FISHLIB_FORMATS", "tex")
    long = pd.DataFrame({"stock": ["a", "a"], "sea": ["calm", "rough"], "catch": [1.0, 2.0]})
    wide = long.pivot(index="stock", columns="sea", values="catch")
    Report("toy").table("t", long, "A table.", 0, layout=wide)
    assert pd.read_csv(tmp_path / "data/derived/toy/t.csv").shape == (2, 3)
    assert r"a & 1 & 2 \\" in (tmp_path / "data/derived/toy/t.tex").read_text()
    assert "<td>1</td>\\n      <td>2</td>" in capsys.readouterr().out


@pytest.fixture
def typeset(tmp_path, monkeypatch):
    """Gives the lines of a table's LaTeX between its top and bottom rules."""
    monkeypatch.setenv("FISHLIB_OUT", str(tmp_path))
    monkeypatch.setenv("FISHLIB_FORMATS", "tex")

    def lines(table):
        Report("toy").table("t", table, "A table.")
        found = (tmp_path / "data/derived/toy/t.tex").read_text().splitlines()
        return found[found.index(r"\toprule") + 1 : found.index(r"\bottomrule")]

    return lines


def test_upper_headings_span_their_columns_beside_the_row_labels(typeset):
    columns = pd.MultiIndex.from_tuples([(0.5, 1), (0.5, 2), (0.1, 1)], names=["σ", "R"])
    rows = pd.MultiIndex.from_tuples([(0.8, "low"), (0.8, "high")], names=["ρ", "start"])
    assert typeset(pd.DataFrame([[1, 2, 3], [4, 5, 6]], rows, columns)) == [
        r" &  & \multicolumn{2}{c}{$\sigma$ = 0.5} & \multicolumn{1}{c}{$\sigma$ = 0.1} \\",
        r"\cmidrule(lr){3-4} \cmidrule(lr){5-5}",
        r"$\rho$ & start & R = 1 & R = 2 & R = 1 \\",
        r"\midrule",
        r"0.8 & low & 1 & 2 & 3 \\",
        r"0.8 & high & 4 & 5 & 6 \\",
    ]


def test_row_labels_without_a_name_have_no_heading(typeset):
    table = pd.DataFrame(
        [[1, 2]], ["cod"], pd.MultiIndex.from_product([["catch"], ["low", "high"]])
    )
    assert typeset(table)[2:] == [r" & low & high \\", r"\midrule", r"cod & 1 & 2 \\"]


def test_a_heading_spans_no_further_than_the_one_above_it_and_a_blank_has_no_rule(typeset):
    heads = [("", "", "year"), ("a", "5%", "x"), ("a", "5%", "y"), ("b", "5%", "x")]
    assert typeset(pd.DataFrame([[1, 2, 3, 4]], columns=pd.MultiIndex.from_tuples(heads)))[:5] == [
        r" & \multicolumn{2}{c}{a} & \multicolumn{1}{c}{b} \\",
        r"\cmidrule(lr){2-3} \cmidrule(lr){4-4}",
        r" & \multicolumn{2}{c}{5\%} & \multicolumn{1}{c}{5\%} \\",
        r"\cmidrule(lr){2-3} \cmidrule(lr){4-4}",
        r"year & x & y & x \\",
    ]


def test_a_long_table_repeats_its_spanning_headings_and_is_set_tight_if_it_is_wide():
    table = pd.DataFrame("1", range(41), pd.MultiIndex.from_product([["year"], range(25)]))
    narrow, wide = (as_latex(table.iloc[:, :count], "", "toy") for count in (3, 25))
    assert wide.count(r"\multicolumn{25}{c}{year}") == 2
    assert (r"\tabcolsep" in narrow, r"\tabcolsep" in wide) == (False, True)
