"""The site, built from the stored results and opened in a browser with no network."""

import re
import subprocess
import sys
import unicodedata
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pandas as pd
import pytest
from browser import CHROMIUM, chromium
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from pypdf import PdfReader

import fishlib
from fishlib.book.chapter_page import as_chapter, with_citations
from fishlib.command.cli import main
from fishlib.compendium import explorers, places
from fishlib.compendium.herring import game
from fishlib.compendium.output import ledger
from fishlib.workspace import chapters


def corners(explorer):
    """With only the ends and the start of each slider, which is a quarter of the work."""
    controls = {
        name: each._replace(
            values=list(dict.fromkeys([each.values[0], each.start, each.values[-1]]))
        )
        for name, each in explorer.controls.items()
    }
    return replace(explorer, controls=controls)


EXPLORERS = {name: corners(explorer) for name, explorer in explorers.EXPLORERS.items()}


def built(out, *options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("fishlib.book.site.SPHINX_OPTIONS", ["-q", "-W"])
        patch.setattr("fishlib.book.play.EXPLORERS", EXPLORERS)
        assert main(["site", "--out", str(out), *options]) == 0
    return out


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return built(tmp_path_factory.mktemp("mon café"))


class Links(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.targets, self.ids = set(), {""}
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        self.targets |= {value for name, value in attrs if name in ("href", "src")}
        self.ids |= {value for name, value in attrs if name == "id"}


def test_only_a_cell_that_just_says_where_it_saved_is_left_off_the_page(tmp_path):
    sources = ["# Say where.\nreport.say_where_saved()", "draw()\nreport.say_where_saved()"]
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), path := tmp_path / "20_mine.ipynb")
    page = as_chapter(chapters.Notebook(path), [], {}, None)
    assert [cell.source for cell in page.cells] == sources[1:]


def test_a_citation_needs_the_whole_surname():
    linked = with_citations("Mayer (1978) and May and others (1978)", ["may1978"])
    assert linked == "Mayer (1978) and May and others ({cite:year}`may1978`)"


def test_the_front_page_says_what_was_found_and_then_shows_each_cell_of_the_map(site):
    article = BeautifulSoup((site / "index.html").read_text("utf-8"), "html.parser").article
    assert article.select_one("#what-the-book-found p").text.count(". ") == 2
    rows = article.select("#what-the-book-found ~ #what-holds-when-an-assumption-changes .map tr")
    cells = pd.read_csv(site / "data/derived/what_holds/map.csv", keep_default_na=False)
    for row, cell in zip(rows, cells.itertuples(), strict=True):
        assert cell.result in row.parent.caption.text
        assert (row.th.text, row.td.text[: len(cell.mark)]) == (cell.change, cell.mark)
        assert cell.words in row.p.text
        assert f"{cell.mark_same_survey} {cell.words_same_survey}".strip() in row.td.text
        assert cell.reference_words in row.parent.caption.text + row.td.text
    explained = " ".join(term.text.lower() for term in article.select("p > strong, li > strong"))
    for word in ("noise elsewhere", "spells", "old survey", "ages", "real stocks", "breach"):
        assert word in explained
    linked = Links(site / "notebooks/13_what_holds.html").targets
    assert "12_ages.html#long-life-shrinks-the-loss" in linked


def test_on_a_phone_the_map_can_be_read_and_a_reversal_is_red(site, page):
    page.goto((site / "index.html").as_uri())
    sizes = "all => all.map(each => parseFloat(getComputedStyle(each).fontSize))"
    assert min(page.locator(".map :is(p, th, caption)").evaluate_all(sizes)) >= 14
    colour = "each => getComputedStyle(each).backgroundColor.match(/[\\d.]+/g).map(Number)"
    holds, reverses = (
        page.locator(".map p", has_text=mark).first.evaluate(colour)
        for mark in ("holds", "reverses")
    )
    assert holds[2] > holds[0] + 100
    assert reverses[0] > reverses[1] + 100


def test_every_local_link_leads_somewhere(site):
    pages = {path: Links(path) for path in site.rglob("*.html") if "_static" not in path.parts}
    for path, page in pages.items():
        for link in (link for link in map(urlsplit, page.targets) if not link.scheme):
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            assert target.exists(), f"{path.name}: {link.path}"
            assert target not in pages or link.fragment in pages[target].ids | {"__toc"}


def test_the_front_page_gallery_and_reference_are_complete(site):
    assert ledger.in_words(ledger.gather(places.bundled()))[0] in (site / "index.html").read_text(
        "utf-8"
    )
    linked = Links(site / "gallery.html").targets
    for figure in places.bundled().glob("figures/*/*.png"):
        name = Path(figure.parent.name, figure.stem).as_posix()
        assert {f"figures/{name}.png", f"data/derived/{name}.csv"} <= linked
    reference = Links(site / "api.html").ids
    plots = {f"plot.{name}" for name in fishlib.plot.__all__}
    assert {f"fishlib.{name}" for name in {*fishlib.__all__, *plots} - {"plot"}} <= reference


def test_the_reference_links_to_the_source(site):
    link = "_modules/fishlib/parts/continuous.html#ContinuousSchaefer"
    assert link in Links(site / "api.html").targets


def test_the_site_holds_no_workings(site):
    assert not list(site.rglob("jupyter_execute"))


def test_each_chapter_is_numbered_and_can_be_downloaded(site):
    for number, notebook in enumerate(chapters.notebooks(places.bundled())):
        page = site / "notebooks" / f"{notebook.path.stem}.html"
        assert f"<h1>{number}. " in page.read_text("utf-8")
        assert f"../downloads/{notebook.path.name}" in Links(page).targets
        assert (site / "downloads" / notebook.path.name).read_bytes() == notebook.path.read_bytes()


def test_every_work_in_the_bibliography_is_cited_in_a_chapter(site):
    links = {link for page in site.glob("notebooks/*.html") for link in Links(page).targets}
    entries = (site / "docs/references.html").read_text("utf-8").count('class="citation"')
    assert len({link for link in links if "references.html#" in link}) == entries > 5


@pytest.fixture(scope="module")
def window():
    """One for all tests, since each takes seconds to open. It has no network."""
    complaints = []
    with chromium() as browser:
        page = browser.new_context(offline=True).new_page()
        page.on(
            "console",
            lambda said: said.type in ("error", "warning") and complaints.append(said.text),
        )
        page.on("pageerror", lambda error: complaints.append(error))
        page.on(  # going back may cut short the request for the icon
            "requestfailed",
            lambda request: "ABORTED" not in request.failure and complaints.append(request),
        )
        yield page, complaints


@pytest.fixture
def page(window):
    """At the width of a phone. Any complaint of the browser fails the test."""
    page, complaints = window
    complaints.clear()
    page.set_viewport_size({"width": 390, "height": 800})
    yield page
    page.evaluate("try { sessionStorage.clear() } catch {}")  # or the next game would be resumed
    page.goto("about:blank")  # or the next test might inherit the positions of the sliders
    page.unroute_all()
    assert not complaints


def test_every_page_fits_a_phone(site, page):
    equations = 0
    for path in [*site.glob("*.html"), *site.glob("[nd]*/*.html")]:
        page.goto(path.as_uri())
        page.evaluate("window.MathJax?.startup?.promise")
        equations += (written := page.locator(".math").count())
        assert page.locator(".math mjx-container > svg").count() == written, path.name
        assert not page.locator("[data-mjx-error]").count(), path.name
        assert page.evaluate("[...document.images].every(image => image.naturalWidth)"), path.name
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, path.name
    assert equations > 100


def test_on_a_phone_equations_scroll_figures_enlarge_and_code_is_copied(site, page):
    page.goto((site / "notebooks/03_conrad.html").as_uri())
    page.evaluate("MathJax.startup.promise")
    # How far right each equation reaches, once its box is scrolled to the end.
    reach = """box => {
        const svg = box.querySelector("mjx-container > svg");
        const [start, wide] = [svg.getBoundingClientRect().left, box.scrollWidth > box.clientWidth];
        box.scrollLeft = 1e4;
        return [wide, start, box.getBoundingClientRect().right + box.scrollWidth
            - box.clientWidth - box.scrollLeft];
    }"""
    found = [box.evaluate(reach) for box in page.locator("div.math").all()]
    assert any(is_wide for is_wide, _, _ in found)
    assert all(start >= 0 and end <= 391 for _, start, end in found)

    page.locator(".cell_output img").first.click()
    expect(page.locator("dialog[open] img")).to_have_js_property("width", 1040)
    page.locator("dialog[open]").click()
    expect(page.locator("dialog[open]")).to_have_count(0)
    assert page.locator("button.copybtn").count() == page.locator(".cell_input pre").count() > 10


def open_without_equations(page, path):
    """Typesetting them takes seconds."""
    page.route("**/tex-svg.js*", lambda route: route.fulfill(body=""))
    page.goto(path.as_uri())


def slide(page, name, value, explorer):
    position = EXPLORERS[explorer].controls[name].values.index(value)
    page.locator(f"#{name}").fill(str(position))


def test_a_slider_shows_the_librarys_number(site, page):
    open_without_equations(page, site / "notebooks/01_sissenwine.html")
    shown = page.locator(".explorer .numbers output").first
    expect(shown).not_to_be_empty()
    for name, value in {"sigma2": 1, "rho": 0.95, "effort": 0.5}.items():
        slide(page, name, value, "sissenwine")
    runs = fishlib.simulate(
        fishlib.ContinuousSchaefer(0.25),
        fishlib.ConstantEffort("msy", 0.5),
        fishlib.Lognormal(1, 0.95),
        replicates=1000,
    )
    expect(shown).to_have_text(f"{runs.catch.mean().item() / 0.25:.2f}")


@pytest.mark.parametrize("name", EXPLORERS)
def test_each_explorer_redraws_within_its_box(site, page, name):
    page.set_viewport_size({"width": 1280, "height": 800})
    open_without_equations(page, next(site.glob(f"notebooks/*_{name}.html")))
    expect(page.locator(".explorer .numbers output").first).not_to_be_empty()
    line = page.locator(".charts svg").last.locator(".mark-line path").first
    before, explorer = line.get_attribute("d"), EXPLORERS[name]
    settings = {control: each.values[-1] for control, each in explorer.controls.items()}
    for control, value in settings.items():
        slide(page, control, value, name)
    numbers = list(explorer.view(**settings).numbers.values())
    expect(page.locator(".explorer .numbers output")).to_have_text(numbers)
    expect(line).not_to_have_attribute("d", before)
    for box in page.locator(".charts > div").all():
        assert box.locator("svg").bounding_box()["width"] <= box.bounding_box()["width"] + 1


@pytest.mark.parametrize(
    ("number", "quotas"), [(7, [0] * 4 + [600, 1200, 75, 900] * 4), (30, [3000] * 20)]
)
def test_the_game_gives_the_librarys_numbers_on_the_same_luck(site, page, number, quotas):
    open_without_equations(page, site / "notebooks/06_herring_rules.html")
    news, runs = page.locator("[name=news]"), game.play(quotas, number)
    expect(news).not_to_be_empty()
    page.select_option("[name=number]", str(number))
    for quota, survey in zip(quotas, runs.observed.sel(policy="you").values, strict=True):
        expect(news).to_contain_text(f"says {survey:,.0f} kt")
        expect(page.locator(".game table")).to_be_hidden()
        page.fill("[name=quota]", str(quota))
        page.dispatch_event("[name=fish]", "click")
    scores = game.scores(runs).map("{:,}".format).reset_index()
    expect(page.locator(".game td")).to_have_text(scores.values.ravel().tolist())
    expect(page.locator("[name=fish]")).to_be_disabled()


def test_a_folder_of_other_files_is_left_alone(tmp_path, capsys):
    (tmp_path / "index.html").write_text("mine")
    assert main(["site", "--out", str(tmp_path)]) == 2
    assert "neither empty nor an earlier site" in capsys.readouterr().err


def test_figures_are_numbered_and_say_what_they_show(site):
    for number, notebook in enumerate(chapters.notebooks(places.bundled())):
        text = (site / "notebooks" / f"{notebook.path.stem}.html").read_text("utf-8")
        article = BeautifulSoup(text, "html.parser").article
        labels = [label.text for label in article.select(":is(figcaption, .about) > strong")]
        assert labels == [f"Figure {number}.{i}." for i in range(1, len(notebook.figures) + 1)]
        for figure in article.select("figure"):
            assert len(figure.img["alt"]) > 40
            assert figure.img["alt"] not in figure.figcaption.text
        folds = [(fold.p or fold).text for fold in article.select("summary")]
        assert len(set(folds)) == len(folds) > 5
        assert not {"Code", "Code and results"} & set(folds)
        assert (f"Solution to exercise {number}.3" in folds) == (notebook.name != "what_holds")
        assert "report.solution" not in article.text


def test_a_heading_is_centred_over_its_columns(site, page):
    open_without_equations(page, site / "notebooks/01_sissenwine.html")
    spanning = page.locator(".cell_output th[colspan]")
    assert set(spanning.evaluate_all("all => all.map(h => getComputedStyle(h).textAlign)")) == {
        "center"
    }


def test_a_screen_reader_meets_the_labels_and_the_games_news(site, page):
    open_without_equations(page, site / "notebooks/06_herring_rules.html")
    expect(page.locator(".game [aria-live=polite]")).to_contain_text("Year 1 of 20")
    for _ in range(game.YEARS):
        page.dispatch_event("[name=fish]", "click")
    score = game.scores(game.play([game.FIRST_QUOTA] * game.YEARS, 1)).iloc[:, -1]
    place = list(score.index).index("you") + 1
    news = f"You scored {score['you']:,}, which is place {place} of"
    expect(page.locator(".game [aria-live=polite]")).to_contain_text(news)
    unnamed = "[role=heading]:not([aria-level]), [role=graphics-symbol]:not([aria-label])"
    assert not page.locator(f"summary[aria-label], {unnamed}").count()


def test_the_search_needs_no_norwegian_keyboard_and_there_is_no_index(site, page):
    # A page opened from a file may not fetch the snippets that go under the results.
    no_snippets = "DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false"
    script = (site / "_static/searchtools.js").read_text("utf-8") + no_snippets
    page.route("**/searchtools.js*", lambda route: route.fulfill(body=script))
    page.goto(f"{(site / 'search.html').as_uri()}?q=Bjorndal")
    expect(page.locator("ul.search a[href*='03_conrad.html']").first).to_be_visible()
    assert not list(site.rglob("genindex.html"))


@pytest.mark.parametrize("number", range(1, 8))
def test_every_slide_fits_the_screen_with_no_network(site, page, number):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto((site / f"slides/class_{number}.html").as_uri())
    page.evaluate("MathJax.startup.promise")
    assert page.locator(".math mjx-container > svg").count() == page.locator(".math").count() > 0
    assert page.locator("ol > li.fragment").count() == page.locator("ol > li").count() > 0
    assert page.evaluate("[...document.images].every(image => image.naturalWidth && image.alt)")
    page.evaluate("Reveal.configure({fragments: false})")
    for _ in range(page.evaluate("Reveal.getTotalSlides()")):
        shown = page.evaluate_handle("Reveal.getCurrentSlide()")
        assert shown.evaluate("slide => slide.scrollHeight <= 720 && slide.scrollWidth <= 1280")
        assert " min. " in page.evaluate("Reveal.getSlideNotes()")
        if frame := shown.query_selector("iframe"):
            expect(frame.content_frame().locator(".charts svg")).to_have_count(2)
            height = frame.content_frame().evaluate("document.body.offsetHeight")
            assert height <= frame.evaluate("frame => frame.clientHeight")
        page.evaluate("Reveal.next()")


@pytest.fixture(scope="module")
def students_site(tmp_path_factory):
    if not CHROMIUM:
        pytest.skip("needs chromium on PATH")
    out = tmp_path_factory.mktemp("theirs")
    # In a process of its own, since this one may be driving a browser already.
    options = ["--student", "--pdf", "--out", out]
    subprocess.run([sys.executable, "-m", "fishlib", "site", *options], check=True)
    return out


def test_the_students_site_gives_nothing_away(site, students_site):
    def words_in(folder):
        kinds = (".html", ".ipynb", ".json", ".txt", ".md", ".csv")
        files = [path for path in folder.rglob("*") if path.suffix in kinds]
        files = [path for path in files if "_modules" not in path.parts]  # the library's source
        return " ".join(path.read_text("utf-8") for path in files)

    mine, theirs = words_in(site), words_in(students_site)
    for secret in ("stop_when_low", "a good answer contains", "Collect the guesses", '"within"'):
        assert (secret in mine, secret in theirs) == (True, False), secret
    for file, secret in {
        "searchindex.js": "stop_when_low",
        "index.html": "wins back about",
    }.items():
        found = [secret in (each / file).read_text("utf-8") for each in (site, students_site)]
        assert found == [True, False], secret
    assert not re.search(
        r"answer = -?\d|Your answer to|default parameters:|answers\.json|282 kt", theirs
    )
    assert "What the book found" not in theirs
    assert "Hint for exercise 5.2" in theirs
    assert not (students_site / "docs/teaching.html").exists()
    test_every_local_link_leads_somewhere(students_site)


def test_the_pdf_has_true_contents_typeset_equations_and_captions_by_their_tables(students_site):
    book = PdfReader(students_site / "book.pdf")
    pages = [" ".join(unicodedata.normalize("NFKC", p.extract_text()).split()) for p in book.pages]
    contents, whole = " ".join(pages[1:6]), " ".join(pages)
    for number, notebook in enumerate(chapters.notebooks(places.bundled())):
        opening = re.escape(f"{number}. {notebook.title[:9]}")
        begins = int(re.search(rf"{opening}\D*(\d+)", contents)[1])
        assert re.match(f"{begins} {opening}", pages[begins - 1])
        assert f"Figure {number}.{len(notebook.figures)}." in whole
    assert not re.search(r"\\\(|\\tag|stop_when_low", whole)
    assert "0.980 (0.98)" in next(page for page in pages if "Mean catch over MSY after" in page)
    assert "Bibliography" in pages[-1] + pages[-2]
    assert "book.pdf" in Links(students_site / "index.html").targets


@pytest.mark.kernel
def test_a_lecturers_own_slides_and_repository_reach_the_site(tmp_path, monkeypatch):
    assert main(["init", str(tmp_path)]) == 0
    monkeypatch.chdir(tmp_path)
    Path("docs/slides/class_1.md").write_text("# My own opening")
    Path("docs/slides/extra.md").write_text("# A seventh class")
    Path("docs/slides/class_2.md").unlink()
    for path in [*Path("notebooks").glob("0[0-3]*"), *Path("notebooks").glob("0[56]*")]:
        path.unlink()
    edited = Path("notebooks/04_kizner.ipynb")
    renamed = re.sub("six([ -])quotas", r"six\1answers", edited.read_text("utf-8"))  # links too
    edited.write_text(renamed, "utf-8")
    assert main(["reproduce", "kizner"]) == 0
    site = built(tmp_path / "site", "--repository", "https://github.com/me/fish/tree/main")
    assert len(list(site.glob("notebooks/*.html"))) == 8
    assert "six answers" in (site / "notebooks/04_kizner.html").read_text("utf-8")
    assert "../slides/extra.html" in Links(site / "docs/teaching.html").targets
    assert not (site / "slides/class_2.html").exists()
    test_every_local_link_leads_somewhere(site)
    assert "My own opening" in (site / "slides/class_1.html").read_text("utf-8")
    assert "A seventh class" in (site / "slides/extra.html").read_text("utf-8")
    install = BeautifulSoup((site / "docs/install.html").read_text("utf-8"), "html.parser").text
    assert 'pip install "git+https://github.com/me/fish"' in install
    assert "URL" not in install
    assert Links(site / "notebooks/04_kizner.html").targets >= {
        "https://github.com/me/fish/blob/HEAD/notebooks/04_kizner.ipynb",
        "https://mybinder.org/v2/gh/me/fish/HEAD?labpath=notebooks%2F04_kizner.ipynb",
    }


def test_the_game_on_a_slide_outlasts_a_turn_of_the_slides(site, page):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(f"{(site / 'slides/class_3.html').as_uri()}#/4")
    frame = page.frame_locator("iframe[src*=herring_rules]")
    expect(frame.locator("[name=news]")).to_contain_text("Year 1 of")
    frame.locator("[name=fish]").click()
    for key, slide_number in (("PageDown", 5), ("PageUp", 4)):
        page.keyboard.press(key)
        page.wait_for_function(f"Reveal.getSlidePastCount() == {slide_number}")
    expect(frame.locator("[name=news]")).to_contain_text("Year 2 of")
    assert frame.locator(".charts svg").first.bounding_box()["width"] > 400


def open_deck_at_its_sliders(site, page, query=""):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(f"{(site / 'slides/class_1.html').as_uri()}{query}#/8")
    frame = page.frame_locator("iframe[src*=sissenwine]")
    expect(frame.locator(".numbers output").first).not_to_be_empty()
    return frame


@pytest.mark.parametrize("target", ["#rho", ".charts svg"])
def test_the_keys_turn_the_slides_after_a_click_in_a_widget(site, page, target):
    frame = open_deck_at_its_sliders(site, page)
    for key, number in [("ArrowRight", 9), ("ArrowLeft", 7), (" ", 9)]:
        page.evaluate("Reveal.slide(8)")
        frame.locator(target).first.click()
        before = frame.locator("#rho").input_value()
        page.keyboard.press(key)
        page.wait_for_function(f"Reveal.getSlidePastCount() == {number}")
        assert frame.locator("#rho").input_value() == before


def test_the_speakers_copy_of_a_widget_is_inert(site, page):
    for query in ("", "?receiver"):
        open_deck_at_its_sliders(site, page, query)
        assert page.evaluate("document.querySelector('iframe').inert") == bool(query)


def leave_and_come_back(site, page):
    page.goto((site / "docs/glossary.html").as_uri())
    page.go_back()


def test_an_explorer_shows_what_its_sliders_say_after_back_or_a_reload(site, page):
    open_without_equations(page, site / "notebooks/01_sissenwine.html")
    explorer = EXPLORERS["sissenwine"]
    for come_back in (lambda: leave_and_come_back(site, page), page.reload):
        expect(page.locator(".explorer .numbers output").first).not_to_be_empty()
        slide(page, "rho", 0.95, "sissenwine")
        come_back()
        expect(page.locator(".explorer .numbers output").first).not_to_be_empty()
        settings = {
            name: control.values[int(page.input_value(f"#{name}"))]
            for name, control in explorer.controls.items()
        }
        numbers = list(explorer.view(**settings).numbers.values())
        expect(page.locator(".explorer .numbers output")).to_have_text(numbers)


def test_the_game_resumes_takes_a_double_click_once_and_says_what_fell_short(site, page):
    open_without_equations(page, site / "notebooks/06_herring_rules.html")
    news, mine = page.locator("[name=news]"), game.play([3000, 100], 7).sel(policy="you")
    expect(news).not_to_be_empty()
    page.select_option("[name=number]", "7")
    page.fill("[name=quota]", "3000")
    page.dblclick("[name=fish]")
    expect(news).to_contain_text("3,000 kt fell short: only 2,500 kt were caught. Year 2 of")
    page.fill("[name=quota]", "100")
    page.click("[name=fish]")
    for come_back in (lambda: leave_and_come_back(site, page), page.reload):
        come_back()
        expect(news).to_have_text(f"Year 3 of 20: the survey says {mine.observed[2]:,.0f} kt.")
        assert page.input_value("[name=number]") == "7"


def test_on_a_phone_an_explorers_results_and_the_verdicts_are_in_sight(site, page):
    open_without_equations(page, site / "notebooks/01_sissenwine.html")
    expect(page.locator(".explorer .numbers output").first).not_to_be_empty()
    top = page.locator(".explorer").bounding_box()["y"]
    page.evaluate(f"scrollBy({{top: {top - 80}, behavior: 'instant'}})")
    for part in ("#sigma2", ".charts svg", ".explorer .numbers"):
        expect(page.locator(part).first).to_be_in_viewport(ratio=0.9)
    page.goto((site / "index.html").as_uri())
    page.locator("details summary").first.click()
    verdict = page.locator("table.ledger th", has_text="verdict").first.bounding_box()
    assert verdict["x"] + verdict["width"] <= 390
    assert "the paper of Meyer and Millar has 5 claims" in page.content()
    assert "width=device-width" in (site / "play/herring_rules.html").read_text("utf-8")
