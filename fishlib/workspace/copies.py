"""An editable copy of the compendium, for a reader or for a student."""

import contextlib
import re
import shutil
from pathlib import Path

from fishlib.checks import InputError
from fishlib.compendium import places
from fishlib.compendium.teaching import answers
from fishlib.workspace import chapters, course
from fishlib.workspace.handouts import remove_instructors_parts

_COPY_OF_A_CHAPTER = re.compile(r"\.ipynb|^notebooks/\d\d_.*\.(html|md|pdf|py|rst|tex|txt)$")
_LINK = re.compile(r"(\[([^][\n]*)\]\(([\w./-]+\.(?:md|ipynb))(?:#[^)\s]*)?\))")
_FOR_THE_SITE = ("index.md", "api.md", "references.md", "conf.py")  # only Sphinx can use them


def copy_compendium(
    target: Path, student: bool = False, run: Path | None = None, marked: bool = False
) -> None:
    """Write the book, or the course of a run, with its input data and manual; or nothing."""
    if not places.is_free(target):
        raise InputError(f"{target} already exists and is not an empty folder")
    notebooks = course.up_to_date(run) if run else chapters.notebooks(places.bundled())
    is_new = not target.exists()
    try:
        _copy_into(target, [notebook.path for notebook in notebooks], course.folder_of(run))
        if student:
            remove_instructors_parts(target)
        if run or marked:
            answers.hand_out(course.exercises_of(notebooks), target, marked)
        remove_dead_links(target)
    except BaseException:
        for part in (places.NOTEBOOKS, places.DATA, places.DOCS):
            shutil.rmtree(target / part, ignore_errors=True)
        with contextlib.suppress(OSError):
            (target / "README.md").unlink(missing_ok=True)
            if is_new:
                target.rmdir()
        raise


def _copy_into(target: Path, notebooks: list[Path], source: Path) -> None:
    """A module or a file beside the notebooks goes too, but no export or backup of a chapter."""
    parts = [places.NOTEBOOKS, *places.INPUTS, places.SLIDES]
    files = [path for part in parts for path in (source / part).glob("[!.]*") if path.is_file()]
    files += [*source.glob(f"{places.DOCS}/*.md"), *source.glob(f"{places.DATA}/README.md")]
    names = [file.relative_to(source) for file in files]
    copies = {n: source / n for n in names if not _COPY_OF_A_CHAPTER.search(n.as_posix())}
    copies |= {Path(places.NOTEBOOKS, path.name): path for path in notebooks}
    for name, file in copies.items():
        if file.name not in _FOR_THE_SITE:
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, target / name)  # without its mode, which may be read-only
    shutil.copyfile(Path(__file__).with_name("copy_readme.md"), target / "README.md")


def remove_dead_links(folder: Path) -> None:
    """A link to a chapter or a page that this edition lacks keeps only its words."""
    for page in [*folder.rglob("*.md"), *folder.glob(places.CHAPTERS)]:
        text = page.read_text("utf-8")
        for link, words, file in _LINK.findall(text):
            if not (page.parent / file).exists():
                text = text.replace(link, words)
        page.write_bytes(text.encode())
