"""The site, built from the stored results and opened in a browser with no network."""

import shutil
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from playwright.sync_api import sync_playwright

import fishlib
from fishlib.command.cli import main
from fishlib.compendium import ledger, places

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    out = tmp_path_factory.mktemp("mon café")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("fishlib.book.site.SPHINX_OPTIONS", ["-q", "-W"])
        assert main(["site", "--out", str(out)]) == 0
    return out


class Links(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.targets, self.ids = set(), {""}
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        self.targets |= {value for name, value in attrs if name in ("href", "src")}
        self.ids |= {value for name, value in attrs if name == "id"}


def test_every_local_link_leads_somewhere(site):
    pages = {path: Links(path) for path in site.rglob("*.html") if "_static" not in path.parts}
    for path, page in pages.items():
        for link in (link for link in map(urlsplit, page.targets) if not link.scheme):
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            assert target.exists(), f"{path.name}: {link.path}"
            assert target not in pages or link.fragment in pages[target].ids | {"__toc"}


def test_the_front_page_gallery_and_reference_are_complete(site):
    assert ledger.totals(ledger.gather(places.bundled())) in (site / "index.html").read_text(
        "utf-8"
    )
    linked = Links(site / "gallery.html").targets
    for figure in places.bundled().glob("figures/*/*.png"):
        name = Path(figure.parent.name, figure.stem).as_posix()
        assert {f"figures/{name}.png", f"data/derived/{name}.csv"} <= linked
    reference = (site / "api.html").read_text("utf-8")
    plots = {f"plot.{name}" for name in fishlib.plot.__all__}
    assert all(f"<h3>{name}<" in reference for name in {*fishlib.__all__, *plots} - {"plot"})


@pytest.mark.skipif(not CHROMIUM, reason="needs chromium on PATH")
def test_in_a_browser_at_phone_width(site):
    complaints, equations = [], 0
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        page = browser.new_context(offline=True, viewport={"width": 390, "height": 800}).new_page()
        page.on(
            "console",
            lambda said: said.type in ("error", "warning") and complaints.append(said.text),
        )
        page.on("pageerror", complaints.append)
        page.on("requestfailed", complaints.append)
        for path in [*site.glob("*.html"), *site.glob("[nd]*/*.html")]:
            page.goto(path.as_uri())
            page.evaluate("window.MathJax?.startup?.promise")
            equations += (written := page.locator(".math").count())
            assert page.locator(".math mjx-container > svg").count() == written, path.name
            assert not page.locator("[data-mjx-error]").count(), path.name
            assert page.evaluate("[...document.images].every(image => image.naturalWidth)"), (
                path.name
            )
            assert page.evaluate("document.documentElement.scrollWidth") <= 390, path.name
        browser.close()
    assert equations > 100
    assert not complaints


def test_a_folder_of_other_files_is_left_alone(tmp_path, capsys):
    (tmp_path / "index.html").write_text("mine")
    assert main(["site", "--out", str(tmp_path)]) == 2
    assert "neither empty nor an earlier site" in capsys.readouterr().err
