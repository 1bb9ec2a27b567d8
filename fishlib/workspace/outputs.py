"""A folder of outputs: one run at a time, and nothing replaced that fishlib did not write."""

import contextlib
import json
import re
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import filelock

from fishlib.checks import InputError
from fishlib.compendium.output.record import RECORD, fingerprint, read_record

FOR_ONE_RUN = ""  # the owner of files that one run may replace, and that are then forgotten
_LOCK, _DRAFT = ".fishlib-lock", ".running-"


def files_in(folder: Path) -> list[str]:
    """Every file under a folder, relative to it."""
    found = (path for path in folder.rglob("*") if path.is_file())
    return sorted(path.relative_to(folder).as_posix() for path in found)


class Outputs:
    """A locked folder, and its record: for each owner, the fingerprint of each file it wrote.

    In a folder with no record, `unrecorded` lists the files of a release that kept none, by owner.
    `is_copy` knows a file that can be replaced because it only repeats its source.
    """

    def __init__(
        self,
        folder: Path,
        overwrite: bool,
        unrecorded: Callable[[Path], dict[str, list[str]]],
        is_copy: Callable[[str], bool] = lambda name: False,
    ) -> None:
        self.folder, self.overwrite, self._is_copy = folder, overwrite, is_copy
        self.record = read_record(folder)
        if not (folder / RECORD).exists():
            for owner, names in unrecorded(folder).items():
                self.record[owner] = {name: fingerprint(folder / name) for name in names}

    def contents(self) -> list[Path]:
        """What the folder holds at its top, apart from the record, the lock and any scratch."""
        machinery = (RECORD, _LOCK, _DRAFT)
        return sorted(path for path in self.folder.iterdir() if not path.name.startswith(machinery))

    def is_ours(self, name: str) -> bool:
        """Whether fishlib wrote this file, and nobody has changed it since."""
        path = self.folder / name
        if path.is_symlink() or not path.is_file():
            return False
        known = [files[name] for files in self.record.values() if name in files]
        return fingerprint(path) in known if known else self._is_copy(name)

    def require_replaceable(self, names: Iterable[str]) -> None:
        """Refuse if writing these files would lose anything."""
        lost = []
        for name in dict.fromkeys(names):
            path = self.folder / name
            blocked = [path] if path.is_dir() else [p for p in path.parents if p.is_file()]
            if blocked:
                raise InputError(f"{blocked[0]} is in the way of {path}; move it, or change --out")
            if (path.exists() or path.is_symlink()) and not self.is_ours(name):
                lost.append(path)
        if lost and not self.overwrite:
            more = f" (and {len(lost) - 1} more)" if len(lost) > 1 else ""
            raise InputError(
                f"{lost[0]}{more} would be lost: fishlib did not write it, or it has been edited"
                " since; choose another --out, or give --overwrite"
            )

    def publish(self, draft: Path, written: dict[str, list[str]]) -> None:
        """Move in each owner's new files, and take out its old ones."""
        new = [name for names in written.values() for name in names]
        self.require_replaceable(new)
        earlier = [name for owner in written for name in self.record.get(owner, {})]
        old = [name for name in earlier if self.is_ours(name)]
        record = {
            owner: {name: digest for name, digest in files.items() if name not in new}
            for owner, files in self.record.items()
            if owner != FOR_ONE_RUN
        }
        for owner, names in written.items():
            record[owner] = {name: fingerprint(draft / name) for name in names}
        (draft / RECORD).write_text(json.dumps(record, indent=1), "utf-8")
        _swap(self.folder, draft, out=[*old, *new, RECORD], into=[*new, RECORD])
        self.record = record


def _swap(folder: Path, draft: Path, out: list[str], into: list[str]) -> None:
    """Swap files by renaming, and swap them back if that is cut short."""
    moves = [(folder / name, draft / ".old" / name) for name in dict.fromkeys(out)]
    moves += [(draft / name, folder / name) for name in into]
    done: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            if source.exists() or source.is_symlink():
                target.parent.mkdir(parents=True, exist_ok=True)
                done.append((source, target))
                shutil.move(source, target)
    except BaseException:
        for source, target in reversed(done):
            if not source.exists():
                shutil.move(target, source)
        raise


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[Path]:
    """Hold `folder` against other runs, and yield a scratch folder inside it.

    The system frees the lock of a run that was killed, so any scratch folder found is stale.
    """
    if folder.exists() and not folder.is_dir():
        raise InputError(f"--out {folder} is a file, not a folder")
    is_new = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    lock = filelock.FileLock(folder / _LOCK)
    try:
        lock.acquire(timeout=0)
    except filelock.Timeout:
        raise InputError(f"another run is writing to {folder}; wait, or change --out") from None
    try:
        for stale in folder.glob(f"{_DRAFT}*"):
            if re.fullmatch(r"[a-z0-9_]{8}", stale.name.removeprefix(_DRAFT)):
                shutil.rmtree(stale, ignore_errors=True)
        with tempfile.TemporaryDirectory(prefix=_DRAFT, dir=folder) as draft:
            yield Path(draft).resolve()
    finally:
        with contextlib.suppress(OSError):  # filelock notices a file removed under its waiters
            (folder / _LOCK).unlink()
        lock.release()
        if is_new and not any(folder.iterdir()):
            folder.rmdir()
