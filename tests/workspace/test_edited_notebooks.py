"""Notebooks as researchers write them. `figure` and `reproduce` agree, or name what is wrong."""

import shutil

import nbformat
import numpy as np
import pandas as pd
import pytest

from fishlib.command.cli import main
from fishlib.workspace import chapters

pytestmark = pytest.mark.kernel

OPENING = """
import numpy as np, pandas as pd
from fishlib.compendium import Report, panels
report = Report("NAME")
x = np.arange(3.0)
y = 1 + r * x
"""
DRAW = """
fig, ax = panels()
ax.plot(y)
report.figure("line", fig, f"y is {list(map(float, y))}", pd.DataFrame({"y": y}))
"""


def parameters(code):
    return nbformat.v4.new_code_cell(code, metadata={"tags": ["parameters"]})


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a notebook into an empty compendium, with the name of its file for NAME."""
    (tmp_path / "notebooks").mkdir()
    monkeypatch.setenv("FISHLIB_SOURCE", str(tmp_path))
    monkeypatch.chdir(tmp_path)

    def write_notebook(*cells, file="20_mine", first=("r = 0.5  # growth rate",)):
        given = [*map(parameters, first), OPENING.replace("NAME", file[3:]), *cells]
        made = [nbformat.v4.new_code_cell(c) if isinstance(c, str) else c for c in given]
        path = tmp_path / f"notebooks/{file}.ipynb"
        nbformat.write(nbformat.v4.new_notebook(cells=made), path)
        return path

    return write_notebook


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_figure_follows_every_habit_of_the_cells_before_it(write, capsys, tmp_path):
    habits = [
        "%time y = y * 2",
        "%%time\ny = y + 1",
        "np.multiply(y, 10, out=y)",
        "view = y[1:]",
        "view += 1",
        "def shift():\n    y[0] -= 5",
        "shift()",
        "rng = np.random.default_rng(1)",
        "rng.normal(size=3)",
        "y = y + rng.normal(size=3)",
        "from numpy import *",
        "np.sum?",
        "words = !echo 7",
        "import asyncio\nawait asyncio.sleep(0)\ny = y + float(words[0]) * ones(3)",
    ]
    write(*habits, DRAW, "raise ValueError('after the figure')")
    assert main(["figure", "mine", "line", "--out", "a.svg", "-p", "r", "2"]) == 0

    luck = np.random.default_rng(1).normal(size=6)[3:]
    expected = [25, 71, 111] + luck + 7
    assert f"y is {expected.tolist()}" in capsys.readouterr().out

    write(*habits, DRAW)
    assert main(["reproduce", "-p", "r", "2"]) == 0
    assert list(pd.read_csv("build/data/derived/mine/line.csv").y) == pytest.approx(expected)


def test_a_figure_may_be_named_in_a_loop_or_drawn_again(write, capsys):
    loop = "fig, ax = panels()\nfor n in 'ab':\n    report.figure(f'of_{n}', fig, n, {n: [1]})"
    write(loop, DRAW, "y = -y", DRAW)
    for name, caption in [("of_a", "a"), ("line", "y is [-1.0, -1.5, -2.0]")]:
        assert main(["figure", "mine", name, "--out", "a.svg"]) == 0
        assert capsys.readouterr().out.endswith(f"Its caption: {caption}\n")
    assert main(["figure", "mine", "of_c", "--out", "b.svg"]) == 2
    assert capsys.readouterr().err.endswith("it draws of_a, of_b, line\n")


@pytest.mark.parametrize(
    ("cell", "said"),
    [
        (
            "import sys\nif r > 1: sys.exit()",
            "cell 3, which begins 'import sys': it calls sys",
        ),
        ("if r > 1: exit()", "cell 3, which begins 'if r > 1: exit()': it calls exit()"),
        ("import os\nif r > 1: os._exit(0)", "cell 3, which begins 'import os': Kernel died"),
        ("if r > 1:\n    %matplotib inline", "UsageError: Line magic function `%matplotib` not"),
    ],
)
def test_a_run_that_ends_early_fails_and_keeps_the_old_results(cell, said, write, capsys, tmp_path):
    write(cell, DRAW)
    assert main(["reproduce"]) == 0
    before = snapshot(tmp_path)
    for command in ("reproduce", "figure mine line --out a.svg"):
        assert main([*command.split(), "-p", "r", "2"]) == 1
        assert said in capsys.readouterr().err
        assert snapshot(tmp_path) == before


def test_results_under_another_name_are_refused(write, capsys, tmp_path):
    path = write(DRAW)
    assert main(["reproduce"]) == 0
    before = snapshot(tmp_path / "build")
    for file, said in [
        (
            "20_mine-Copy1",
            "wrote data/derived/mine/line.csv, but its results must go under",
        ),
        ("21_mine", "20_mine.ipynb and 21_mine.ipynb would share the results of 'mine'"),
    ]:
        copy = path.with_stem(file)
        copy.write_text(path.read_text().replace("0.5", "0.7"))
        assert main(["reproduce"]) == 1
        assert said in capsys.readouterr().err
        assert snapshot(tmp_path / "build") == before
        shutil.move(copy, tmp_path)


def test_each_value_is_set_after_its_own_cell_and_as_it_was_given(write, capsys):
    first = ["r = 0.5", "K = 1.0\nextra = None\nlimit: float | None = 1.0"]
    path = write("y = [r, K, extra[1990], between, limit is None]", DRAW, first=first)
    notebook = nbformat.read(path, 4)
    notebook.cells.insert(1, nbformat.v4.new_code_cell("between = 10 * r"))
    nbformat.write(notebook, path)
    values = ["-p", "r", "2", "-p", "K", "5", "-p", "extra", "{1990: inf}", "-p", "limit", "None"]
    assert main(["figure", "mine", "line", "--out", "a.svg", *values]) == 0
    assert main(["reproduce", *values]) == 0
    (executed,) = chapters.notebooks(path.parents[1] / "build")
    assert executed.figures == {"line": "y is [2.0, 5.0, inf, 20.0, 1.0]"}
    assert executed.figures["line"] in capsys.readouterr().out
    assert executed.given == {"r": 2, "K": 5, "extra": {1990: float("inf")}, "limit": None}

    shutil.copy(executed.path, path)  # it keeps that run's values, until others are given
    assert main(["figure", "mine", "line", "--out", "a.svg", "-p", "K", "6"]) == 0
    assert "y is [2.0, 6.0, inf" in capsys.readouterr().out


def test_a_comment_does_not_let_a_parameter_be_none(write, capsys):
    write(first=["r = 0.5  # None of the fish are old"])
    assert main(["reproduce", "-p", "r", "None"]) == 2
    assert "r must be a number" in capsys.readouterr().err


def test_a_broken_notebook_is_named_and_the_others_are_listed(write, capsys):
    write(file="20_derived", first=["K = 1\nB0 = K / 2"])
    write(file="21_damaged").write_text("<<<<<<< HEAD")
    write(file="22_sound")
    write(file="unnumbered")
    assert main(["list"]) == 0
    listed, warned = capsys.readouterr()
    assert listed.split() == ["sound:", "sound", "r", "=", "0.5", "growth", "rate"]
    causes = ["`name = plain value`", "not a readable notebook", "as in 20_unnumbered.ipynb"]
    assert all(cause in line for cause, line in zip(causes, warned.splitlines(), strict=True))
    assert main(["reproduce", "unnumbered"]) == 2
    assert causes[-1] in capsys.readouterr().err
    assert main(["reproduce", "sound"]) == 0


def test_a_figure_from_pyplot_keeps_its_own_layout(write, capsys):
    drawing = """
import matplotlib.pyplot as plt
fig, ax = plt.subplots(figsize=(6, 3))
fig.colorbar(ax.imshow([[1, 2], [3, 4]]))
report.figure("map", fig, "A map.", pd.DataFrame())
"""
    write(drawing)
    assert main(["figure", "mine", "map", "--out", "a.pdf", "--width", "100mm"]) == 0
    assert "100 mm wide and 50 mm high" in capsys.readouterr().out


READERS = [
    'pd.read_csv("../build/data/derived/first/y.csv")',
    '__import__("fishlib").load("../build/data/derived/first.nc")',
]


@pytest.mark.parametrize("reader", READERS)
def test_a_notebook_never_gets_its_neighbours_earlier_numbers(reader, write, capsys, tmp_path):
    saving = 'report.save_table("y", pd.DataFrame({"y": y})); report.save(pd.Series(y, name="y")'
    write(f"{saving}.to_frame().to_xarray())", file="20_first")
    write(f"print('the last is', float({reader}.y[2]))", file="21_second")
    assert main(["reproduce", "first"]) == 0
    before = snapshot(tmp_path)
    assert main(["reproduce", "-p", "r", "2"]) == 1
    assert "run `fishlib reproduce first` first" in capsys.readouterr().err
    assert snapshot(tmp_path) == before
    assert main(["reproduce", "second"]) == 0
    assert "the last is 2.0" in (tmp_path / "build/notebooks/21_second.ipynb").read_text("utf-8")
