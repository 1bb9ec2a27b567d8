"""The static site: lay out executed notebooks, results and docs, and hand them to Sphinx."""

import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import nbformat
import yaml

from fishlib.book import anchors, play
from fishlib.book.chapter_page import as_chapter
from fishlib.book.front_page import front_page
from fishlib.book.gallery import gallery_page, write_pdfs
from fishlib.book.repository import with_address
from fishlib.compendium import places
from fishlib.compendium.output import ledger
from fishlib.errors import NotebookError
from fishlib.workspace import chapters
from fishlib.workspace.copies import remove_dead_links
from fishlib.workspace.handouts import remove_instructors_parts

SPHINX_OPTIONS = ["-q"]


class Edition(NamedTuple):
    student: bool = False
    repository: str | None = None
    pdf: bool = False


def build(
    stored: Path, copy: Path, notebooks: list[chapters.Notebook], built: Path, edition: Edition
) -> None:
    """Write the site to `built`. The pages and decks of the `copy` replace the `stored` ones."""
    with tempfile.TemporaryDirectory() as folder:
        # myst-nb leaves its workings beside Sphinx's output, so that too is kept in scratch.
        pages, html_pages = Path(folder, "pages"), Path(folder, "html")
        _gather(stored, copy, notebooks, pages)
        if edition.student:
            remove_instructors_parts(pages)
            _keep_what_is_shown(pages)
        _fill_in_decks(stored, pages)
        remove_dead_links(pages)
        _copy(pages / places.NOTEBOOKS, built / "downloads")
        for path in (copy / places.NOTEBOOKS).glob("*.*"):  # Sphinx publishes those that are linked
            if path.suffix not in (".ipynb", ".md"):
                _copy(path, pages / places.NOTEBOOKS / path.name)
        _write_pages(pages, edition)
        with ThreadPoolExecutor(1) as beside:  # Sphinx has a process, and so a core, of its own
            book = beside.submit(_run_sphinx, "html", pages, pages / places.DOCS, html_pages)
            play.write_scripts(built / "_static" / "play")
            write_pdfs(pages / places.FIGURES, built / places.FIGURES)
            if any((slides := pages / places.SLIDES).glob("*.md")):
                _run_sphinx("revealjs", slides, slides, built / "slides")
                play.write_pages(built / "play")
            book.result()
        _copy(html_pages, built)
        for part in (places.FIGURES, places.DERIVED):
            _copy(pages / part, built / part)


def _run_sphinx(builder: str, pages: Path, settings: Path, built: Path) -> None:
    with tempfile.TemporaryDirectory() as cache:
        options = [*SPHINX_OPTIONS, "-b", builder, "-c", str(settings), "-d", cache]
        command = [sys.executable, "-m", "sphinx", *options, str(pages), str(built)]
        ran = subprocess.run(command, stderr=subprocess.PIPE, text=True, errors="replace")
    print(ran.stderr, end="", file=sys.stderr)
    if ran.returncode:
        raise NotebookError("Sphinx could not build the site")


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if source.is_dir():
        shutil.copytree(source, target, copy_function=shutil.copyfile, dirs_exist_ok=True)
    elif source.exists():
        shutil.copyfile(source, target)


def _gather(stored: Path, copy: Path, notebooks: list[chapters.Notebook], pages: Path) -> None:
    for part in (places.DOCS, f"{places.DATA}/README.md"):
        _copy(stored / part, pages / part)
    for page in copy.glob(f"{places.DOCS}/*.md"):
        _copy(page, pages / page.relative_to(copy))
    for name in ("index.md", "api.md"):
        (pages / places.DOCS / name).rename(pages / name)
    if (copy / places.SLIDES).is_dir():
        for deck in pages.glob(f"{places.SLIDES}/*.md"):
            deck.unlink()
        _copy(copy / places.SLIDES, pages / places.SLIDES)
    for notebook in notebooks:
        for result in places.results_of(notebook.path.name, notebook.name):
            _copy(notebook.path.parents[1] / result, pages / result)


def _keep_what_is_shown(pages: Path) -> None:
    """The other files of a chapter hold its answers, and whatever its solutions drew or saved."""
    for notebook in chapters.notebooks(pages):
        shown = {each["name"] for c in notebook.read().cells for each in chapters.figures_of(c)}
        for part in (places.FIGURES, places.DERIVED):
            for path in (pages / part / notebook.name).glob("*"):
                if path.stem not in shown and path.name != places.CLAIMS:
                    path.unlink()


def _fill_in_decks(stored: Path, pages: Path) -> None:
    """List any deck that the plan of classes lacks, and give each the figures that it lacks."""
    plan = pages / places.DOCS / "teaching.md"
    for deck in sorted(pages.glob(f"{places.SLIDES}/*.md")):
        if f"slides/{deck.name}" not in (text := plan.read_text("utf-8")):
            plan.write_text(f"{text}\nAnother deck: [{deck.stem}](slides/{deck.name}).\n", "utf-8")
        for figure in re.findall(rf"{places.FIGURES}/\w+/\w+\.svg", deck.read_text("utf-8")):
            if not (pages / figure).exists():  # its chapter was deleted
                _copy(stored / figure, pages / figure)


def _write_pages(pages: Path, edition: Edition) -> None:
    docs, notebooks, claims = pages / places.DOCS, chapters.notebooks(pages), ledger.gather(pages)
    (pages / places.DERIVED).mkdir(parents=True, exist_ok=True)
    claims.to_csv(pages / places.DERIVED / places.CLAIMS, index=False)
    alt_text = yaml.safe_load((docs / "alt_text.yaml").read_text("utf-8"))
    for page in [*docs.glob("*.md"), pages / places.DATA / "README.md"]:
        text = anchors.for_the_site(page.read_text("utf-8"))
        text = re.sub(
            r"\[([^]]*)\]\(slides/([\w -]+)\.md\)", r'<a href="../slides/\2.html">\1</a>', text
        )
        page.write_text(
            with_address(text, edition.repository) if edition.repository else text, "utf-8"
        )

    template = (pages / "index.md").read_text("utf-8")
    front = front_page(template, notebooks, claims, edition.student, edition.pdf)
    (pages / "index.md").write_text(anchors.for_the_site(front), "utf-8")
    (pages / "gallery.md").write_text(gallery_page(notebooks, alt_text), "utf-8")

    keys = re.findall(r"^@\w+\{(\w+),", (docs / "references.bib").read_text("utf-8"), re.M)
    for notebook in notebooks:
        nbformat.write(as_chapter(notebook, keys, alt_text, edition.repository), notebook.path)
