"""Files as people save them read like the clean one; doubtful ones are refused with a place."""

import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fishlib as fl
from fishlib.reading.numbers import readings

YEARS = range(1996, 2004)
CATCH = [950, 1020, 12340.5, 0, 2500, 870, 1999, 1200]
CPUE = [1.5, 1.25, 0.975, 0.9, 1.125, 0.8, 0.75, 0.7]
ROWS = list(zip(YEARS, CATCH, CPUE, strict=True))


def text(header="year,catch,cpue", line=lambda y, c, u: f"{y},{c},{u}", rows=ROWS):
    return "\n".join([header, *(line(*row) for row in rows)]) + "\n"


def german(number):
    return f"{number:,}".translate(str.maketrans(".,", ",."))


CLEAN = text()


@pytest.fixture
def read(tmp_path):
    def read(*contents, **options):
        paths = [tmp_path / f"file{i}.csv" for i in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return fl.read_stock(*paths, **options)

    return read


def assert_clean(data):
    assert data.catch.to_dict() == dict(zip(YEARS, CATCH, strict=True))
    assert data.indices.to_numpy().T.tolist() == [CPUE]


SAVED_AS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "Windows code page": text("Année,Capture (t),CPUE (t/journée)").encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "semicolons": "sep=;\n"
    + text("Jahr;Fang;CPUE", lambda y, c, u: f"{y};{german(c)};{german(u)}"),
    "thousands": text(line=lambda y, c, u: f'{y},"{c:,}",{u}'),
    "spaced thousands": text(line=lambda y, c, u: f"{y},{c:_},{u}".replace("_", "\u202f")),
    "quoted decimal commas": text(line=lambda y, c, u: f'{y},"{german(c)}","{german(u)}"'),
    "aligned with spaces": text(" year catch cpue", lambda y, c, u: f" {y} {c:9} {u:8} "),
    "case and units": text("YEAR, Total Catch [t/yr] ,Catch per unit effort (kg/h)"),
    "a row of units": text("year,catch,cpue\n,t,kg/h"),
    "title and note": "Year, catch and CPUE\nArea 7, 2004\n\n"
    + CLEAN
    + "\nSource: a yearbook, 2005\n",
    "total": CLEAN + "Total,20879.5,\n",
    "bare total": CLEAN + ",20879.5,\n",
    "blank rows and columns": text(",year,catch,cpue,", lambda y, c, u: f",{y},{c},{u},\n,,,,\n"),
    "unsorted": text(rows=ROWS[::-1]),
    "seasons": text("Season,Landings,Survey", lambda y, c, u: f"{y}/{(y + 1) % 100:02},{c},{u}"),
    "dates": text("date,catch,cpue", lambda y, c, u: f"{y}-01-01,{c:e},{u}"),
    "other columns": text(
        "index,year,catch,effort,cpue,cpue_se,price",
        lambda y, c, u: f"{y - 1996},{y},{c},7,{u},0.1,9",
    ),
}


@pytest.mark.parametrize("content", SAVED_AS.values(), ids=SAVED_AS)
def test_reads_like_the_clean_file(read, content):
    assert_clean(read(content))


def test_dataframes():
    table = pd.DataFrame(ROWS, columns=["Year", "Catch", "CPUE"])
    for form in (
        table,
        table[::-1],
        table.set_index("Year"),
        table.set_index("Year").rename_axis(None),
    ):
        assert_clean(fl.read_stock(form))


def test_a_workbook_with_a_sheet_for_each_series(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    for title, place in {"Catch": 1, "Trawlers": 2}.items():
        sheet = book.create_sheet(title)
        for row in [["A title"], [], ["Year", title], *([r[0], r[place]] for r in ROWS)]:
            sheet.append(row)
    book.save(path := tmp_path / "book.xlsx")
    assert_clean(fl.read_stock(path))
    sheet["B5"] = "=B4*2"
    book.save(path)
    with pytest.raises(fl.InputError, match=r"row 5, column 'Trawlers'.*with its values"):
        fl.read_stock(path)


def test_two_files_join_by_year_and_say_what_they_left_out(read):
    catch = text("year,catch", lambda y, c, u: f"{y},{c}")
    fleets = "year,north,south,east,north_cv\n1995,9,,,.1\n" + "".join(
        f"{y},{n},{s},{e},.1\n"
        for y, n, s, e in zip(
            YEARS, [2, "NA", 0, 3, "-", 4, 5, 6], CPUE, [1, 2, *[""] * 6], strict=True
        )
    )
    data = read(fleets, catch)
    assert data.indices.north.dropna().to_dict() == {1996: 2, 1999: 3, 2001: 4, 2002: 5, 2003: 6}
    assert list(data.indices) == ["north", "south"]
    assert "index is 'north', 'south', 'east'; standard error is 'north_cv'" in data.notes[0]
    for words in ("1995, where no catch", "1998, where the index is zero", "'east': too few"):
        assert words in " ".join(data.warnings)


def test_effort_and_overrides(read):
    content = text("t,taken,cpue,boats", lambda y, c, u: f"{y},{c},{u},{2 * (c > 0)}")
    assert_clean(read(content, year="T", catch="taken"))
    by_effort = read(content, year="t", catch="taken", effort="boats").indices.iloc[:, 0]
    assert by_effort.dropna().tolist() == [c / 2 for c in CATCH if c]
    assert (
        read(content.replace("cpue,boats", "x,Effort"), year="t", catch="taken")
        .indices.count()
        .item()
        == 7
    )
    with pytest.raises(fl.InputError, match="did you mean 'boats'"):
        read(content, year="t", catch="taken", index="boat")


DOUBTFUL = text("year;catch;cpue", lambda y, c, u: f"{y};1,{y - 1800};{y - 1990}")
REFUSED = {
    "row 4, column 'catch': the catch for 1998 is missing": CLEAN.replace("12340.5", "NA"),
    "row 4, column 'catch': the catch for 1998 is missing;": text(rows=ROWS[:2] + ROWS[3:]),
    "row 10, column 'year': duplicate year 1997, first given in row 3": text(rows=[*ROWS, ROWS[1]]),
    "row 5, column 'cpue': -0.9 is negative": CLEAN.replace("0.9\n", "-0.9\n"),
    "row 2, column 'catch': '1,196' is ambiguous": DOUBTFUL,
    "row 3, column 'cpue': '1,250' is ambiguous": CLEAN.replace("1.25\n", '"1,250"\n'),
    "row 3, column 'catch': '1O20' is not a number": CLEAN.replace("1020", "1O20"),
    "row 3, column 'catch': '1e999' is not a number": CLEAN.replace("1020", "1e999"),
    "row 3: 4 cells under 3": CLEAN.replace("1020,1.25", "1,020,"),
    "row 9, column 'year': '2OO3' is not a year": CLEAN.replace("2003", "2OO3"),
    "row 9, column 'year': the year is missing": CLEAN.replace("2003", ""),
    "column 'cpue': too few points, 4": text(rows=ROWS[:4]),
    "more than one column could be the catch": text("year,catch a,catch b"),
    "no index or effort": text("year,catch,price"),
    "no catch column": text("year,price,cpue"),
    "no column of years": text("1995,1,1"),
    "a catch was taken with no effort": text("year,catch,effort", lambda y, c, u: f"{y},{c},0"),
    "every catch is zero": text(line=lambda y, c, u: f"{y},0,{u}"),
    "quote is never closed": CLEAN.replace("1.25\n", '"1.25\n'),
    "is empty": "",
    "not a text file": bytes(range(256)),
    "not an xlsx workbook": b"PK\x03\x04 and no more",
    "limit of 10 MB": CLEAN + " " * 10**7,
    "limit is 1,000 years": text(rows=[(y, 1, 1) for y in range(1000, 2001)]),
    "too many rows": text(rows=[(y, 1, 1) for y in range(1000, 9000)]),
    "limit is 50 indices": text(
        "year,catch" + "".join(f",cpue{i}" for i in range(51)),
        lambda y, c, u: f"{y},{c}" + f",{u}" * 51,
    ),
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals(read, message):
    with pytest.raises(fl.InputError, match=message):
        read(REFUSED[message])


def test_a_named_decimal_mark_settles_the_doubt(read):
    assert read(DOUBTFUL, decimal="comma").catch[1996] == 1.196
    assert read(DOUBTFUL, decimal="point").catch[1996] == 1196


def test_a_workbook_is_measured_unpacked(tmp_path):
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 11_000_000)
    with pytest.raises(fl.InputError, match="unpacked, is larger"):
        fl.read_stock(tmp_path / "big.xlsx")


@given(st.floats(0, 1e12).map(lambda x: round(x, 3)))
def test_any_number_in_either_convention(value):
    assert readings(f"{value:,}")["."] == readings(german(value))[","] == value
    assert np.isclose(readings(f"{value:.15E}")["."], value)
