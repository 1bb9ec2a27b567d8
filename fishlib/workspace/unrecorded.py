"""Recognise what the first release wrote, which kept no record of its outputs.

unrecorded.json lists the fingerprint of each of its notebooks, and their figures and tables.
"""

import json
from functools import cache
from pathlib import Path
from typing import Any

from fishlib.compendium.output import ledger
from fishlib.compendium.output.record import fingerprint
from fishlib.compendium.places import CLAIMS, DERIVED, FIGURES, NOTEBOOKS
from fishlib.workspace.outputs import FOR_ONE_RUN, files_in

_SLACK_SECONDS = 5  # between the files of one run, even after a copy


@cache
def _released() -> dict[str, Any]:
    return dict(json.loads(Path(__file__).with_suffix(".json").read_text("utf-8")))


def of_a_run(folder: Path) -> dict[str, list[str]]:
    """The files that each notebook of that release left in a folder, if they are unedited."""
    found = {name: _of_notebook(folder, name, known) for name, known in _released().items()}
    claims, report = folder / CLAIMS, folder / "report.html"
    if claims.is_file():
        written = ledger.gather(folder).to_csv(index=False, lineterminator="\n")
        if claims.read_text("utf-8", "replace") == written:
            found[CLAIMS] = [CLAIMS]
    notebooks = _executed(folder, "own_stock")
    if report.is_file() and notebooks and _is_no_newer(report, notebooks):
        is_ours = b"<title>Stock assessment</title>" in report.read_bytes()[:1000]
        found["report.html"] = ["report.html"] if is_ours else []
    return {owner: names for owner, names in found.items() if names}


def _executed(folder: Path, name: str) -> list[Path]:
    has_run = (folder / DERIVED / name).is_dir()
    return list(folder.glob(f"{NOTEBOOKS}/[0-9][0-9]_{name}.ipynb")) if has_run else []


def _of_notebook(folder: Path, name: str, known: dict[str, Any]) -> list[str]:
    if not (notebooks := _executed(folder, name)):
        return []
    results = [
        f"{FIGURES}/{name}/{stem}.{end}" for stem in known["figures"] for end in ("png", "svg")
    ]
    results += [f"{DERIVED}/{name}/{stem}.csv" for stem in known["tables"]]
    results = [each for each in [*results, f"{DERIVED}/{name}.nc"] if (folder / each).is_file()]
    # A run wrote its executed notebook after its results, so anything newer has been edited.
    found = [each for each in results if _is_no_newer(folder / each, notebooks)]
    unedited = [path for path in notebooks if fingerprint(path, False) == known["notebook"]]
    return found + [f"{NOTEBOOKS}/{path.name}" for path in unedited]


def _is_no_newer(path: Path, others: list[Path]) -> bool:
    ended = max(other.stat().st_mtime for other in others)
    return path.stat().st_mtime <= ended + _SLACK_SECONDS


def of_a_site(folder: Path) -> dict[str, list[str]]:
    """The unedited files of a site of ours, and not of just any that Sphinx built."""
    pages = [".buildinfo", "index.html", "gallery.html", "api.html", f"{DERIVED}/{CLAIMS}"]
    if not all((folder / page).is_file() for page in pages):
        return {}
    built = [folder / ".buildinfo"]
    unedited = [name for name in files_in(folder) if _is_no_newer(folder / name, built)]
    # They cannot be told from older files of the user's, so they may be replaced but not removed.
    return {"site": [], FOR_ONE_RUN: unedited}
