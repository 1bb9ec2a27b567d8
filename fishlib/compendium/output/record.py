"""The record of which files in a folder fishlib wrote, so that it removes no others."""

import contextlib
import hashlib
import json
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

import filelock

from fishlib.compendium import places

RECORD = ".fishlib-outputs.json"  # for each owner, the fingerprint of each file that it wrote
Record = dict[str, dict[str, str]]


def fingerprint(path: Path, with_run_parameters: bool = True) -> str:
    """A digest of a file. Of a notebook only the text counts, so opening it is no edit."""
    content = path.read_bytes()
    if path.suffix == ".ipynb":
        with contextlib.suppress(ValueError, LookupError, TypeError, AttributeError):
            sources = [
                "".join(cell["source"])
                for cell in json.loads(content)["cells"]
                if with_run_parameters
                or "injected-parameters" not in cell["metadata"].get("tags", [])
            ]
            content = json.dumps(sources).encode()
    return hashlib.sha256(content).hexdigest()[:24]


def read_record(folder: Path) -> Record:
    """A damaged record vouches for nothing, and none for a file outside its folder."""

    def is_inside(name: str) -> bool:
        return not Path(name).anchor and ".." not in Path(name).parts + PurePosixPath(name).parts

    try:
        record = json.loads((folder / RECORD).read_text("utf-8"))
        return {
            owner: {name: digest for name, digest in files.items() if is_inside(name)}
            for owner, files in record.items()
        }
    except (OSError, ValueError, AttributeError):
        return {}


def is_unedited(folder: Path, name: str, owner: str) -> bool:
    """Whether a file is still as its owner wrote it."""
    path = folder / name
    if path.is_symlink() or not path.is_file():
        return False
    return fingerprint(path) == read_record(folder).get(owner, {}).get(name)


def add(folder: Path, owner: str, path: Path) -> None:
    """Record a file that has just been written."""
    with _editing(folder) as record:
        record.setdefault(owner, {})[path.relative_to(folder).as_posix()] = fingerprint(path)


def remove_results(folder: Path, chapter: str) -> None:
    """Remove the figures, tables and results that a chapter wrote, unless they have been edited.

    An executed notebook stays, since it is the key by which a class is marked.
    """
    names = read_record(folder).get(chapter, {})
    results = [name for name in names if name.startswith((places.FIGURES, places.DERIVED))]
    unedited = [name for name in results if is_unedited(folder, name, chapter)]
    if unedited:
        with _editing(folder) as record:
            for name in unedited:
                (folder / name).unlink(missing_ok=True)
                record.get(chapter, {}).pop(name, None)


@contextlib.contextmanager
def _editing(folder: Path) -> Iterator[Record]:
    """Yield the record and then save it. Several notebooks may be running, so they take turns."""
    with filelock.FileLock(folder / f"{RECORD}.lock"):
        record = read_record(folder)
        yield record
        draft = folder / f"{RECORD}.new"
        draft.write_text(json.dumps(record, indent=1), "utf-8")
        draft.replace(folder / RECORD)
