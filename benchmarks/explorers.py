"""The time from moving an explorer's slider to having its new picture."""

from timing import best_times

from fishlib.book import chapters
from fishlib.compendium import places
from fishlib.compendium.report import picture

NOTEBOOKS = ["sissenwine", "gatto_rinaldi", "conrad", "kizner"]


def redraw_time(notebook: chapters.Notebook) -> float:
    cells = [cell for cell in notebook.read().cells if cell.cell_type == "code"]
    needed = {"parameters", "checks", "explorer"}
    names: dict = {}
    for cell in [cells[0], *(cell for cell in cells if needed & set(chapters.tags(cell)))]:
        exec(cell.source, names)
    return best_times(lambda: picture(names["explore"]()[0], dpi=100))[0]


def run() -> None:
    print("| Explorer | Redraw |\n|---|---|")
    for notebook in chapters.notebooks(places.bundled(), NOTEBOOKS):
        print(f"| {notebook.name} | {redraw_time(notebook):.2f} s |")
