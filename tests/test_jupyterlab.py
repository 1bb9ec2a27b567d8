"""A reader's copy in a live JupyterLab, in the browser."""

import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import nbformat
import pytest
from browser import chromium
from playwright.sync_api import Page, expect

import fishlib as fl
from fishlib.compendium.herring import game
from fishlib.workspace.copies import copy_compendium

pytestmark = pytest.mark.browser

RIGHT = re.compile("^Right")
SETTINGS = {  # so that it asks the network for nothing, and the reader about nothing
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "docmanager-extension/plugin": {"autosave": False},
}


class Lab(NamedTuple):
    page: Page
    copy: Path

    def command(self, name, **arguments):
        script = "async ([name, given]) => { await jupyterapp.commands.execute(name, given) }"
        self.page.evaluate(script, [name, arguments])

    def open(self, file):
        self.command("docmanager:open", path=f"notebooks/{file}.ipynb")
        self.page.wait_for_function(
            "jupyterapp.shell.currentWidget.sessionContext?.session?.kernel?.status == 'idle'"
        )

    def text(self, words):
        return self.page.locator(".jp-MainAreaWidget:not(.lm-mod-hidden)").get_by_text(words)

    def run_cell(self, containing, replacing=("", "")):
        script = """([words, old, now]) => {
            const notebook = jupyterapp.shell.currentWidget.content;
            const cells = notebook.widgets.map((cell) => cell.model.sharedModel);
            const place = cells.findIndex((cell) => cell.source.includes(words));
            cells[place].source = cells[place].source.replace(old, now);
            notebook.activeCellIndex = place;
        }"""
        self.page.evaluate(script, [containing, *replacing])
        self.command("notebook:run-cell")


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    home = tmp_path_factory.mktemp("jupyter")
    copy_compendium(copy := home / "copy")
    for plugin, settings in SETTINGS.items():
        path = home / f"config/lab/user-settings/@jupyterlab/{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(settings))
    environment = {name: value for name, value in os.environ.items() if name != "FISHLIB_OUT"}
    for part in ("config", "data", "runtime"):
        environment[f"JUPYTER_{part.upper()}_DIR"] = str(home / part)
    environment |= {"IPYTHONDIR": str(home / "ipython"), "FISHLIB_SCHEDULER": "serial"}
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    command += ["--expose-app-in-browser", "--LabApp.extension_manager=readonly"]
    with chromium() as browser, subprocess.Popen(command, cwd=copy, env=environment) as server:
        try:
            while not (started := list(home.glob("runtime/jpserver-*-open.html"))):
                assert server.poll() is None
                time.sleep(0.2)
            about = json.loads(Path(str(started[0]).replace("-open.html", ".json")).read_text())
            page = browser.new_page(viewport={"width": 1280, "height": 900})
            page.set_default_timeout(60_000)
            page.goto(f"{about['url']}lab?token={about['token']}")
            page.wait_for_function("window.jupyterapp?.restored.then(() => true)")
            yield Lab(page, copy)
        finally:
            server.terminate()


@pytest.mark.parametrize(
    ("chapter", "link", "title", "heading"),
    [
        ("01_sissenwine", "#standard-error", "Glossary", "Standard error"),
        ("00_start_here", "#constant-catch-effort-escapement", "Glossary", "Constant catch, eff"),
        ("03_conrad", "#Four-curves-and-their-optima", "Conrad", "Four curves and their optima"),
        (
            "13_what_holds",
            "#Long-life-shrinks-the-loss",
            "survive ages",
            "Long life shrinks the loss",
        ),
    ],
)
def test_a_link_lands_on_its_heading(lab, chapter, link, title, heading):
    try:
        lab.command("docmanager:open", path=f"notebooks/{chapter}.ipynb")
        lab.page.locator(f'a[href$="{link}"]:not(.jp-InternalAnchorLink)').first.click()
        expect(lab.page.locator("h2, h3", has_text=heading).first).to_be_in_viewport()
        expect(lab.page.locator("h1", has_text=title).last).not_to_be_in_viewport()
    finally:
        lab.page.evaluate("[...jupyterapp.shell.widgets('main')].forEach(tab => tab.dispose())")


def test_a_reader_runs_a_chapter_opens_a_solution_and_changes_a_parameter(lab):
    lab.open("00_start_here")
    solution = lab.page.locator(".jp-Cell", has_text="# Solution to exercise 0.1")
    expect(solution.get_by_text("# Solution to exercise 0.1")).to_be_visible()
    expect(lab.text(RIGHT).locator("visible=true")).to_have_count(0)

    lab.command("notebook:run-all-cells")
    expect(lab.text(f"This chapter saved its files in {lab.copy / 'build'}.")).to_be_visible()
    expect(lab.text(RIGHT)).to_have_count(4)
    expect(lab.text(RIGHT).locator("visible=true")).to_have_count(0)
    solution.locator(".jp-Placeholder-content").click()
    expect(solution.get_by_text(RIGHT)).to_be_visible()
    shown = solution.locator(".jp-OutputArea").inner_text()
    assert shown.index("answer = ") < shown.index("Your answer") < shown.index("Right.")

    results = lab.copy / "build/data/derived/start_here.nc"
    before = results.read_bytes()
    lab.run_cell("growth_rate = 0.5", replacing=("0.5", "0.3"))
    lab.run_cell("# Save the sweep.")
    lab.run_cell("# Draw the growth curve")
    expect(lab.text("growth_rate changed after this chapter was set up")).to_have_count(2)
    assert lab.page.locator(".jp-Cell", has_text="# Draw the growth").locator("img").count() == 0
    assert results.read_bytes() == before

    lab.command("notebook:run-all-cells")
    expect(lab.text("growth_rate is 0.3, and not 0.5.")).to_be_visible()
    expect(lab.text("changed after this chapter was set up")).to_have_count(0)
    assert fl.load(results).mean_catch.max() == pytest.approx(0.3 * 1000 / 4)


def test_the_game_plays_the_quota_that_is_typed(lab):
    """Without Enter. The last cell watches what the game is asked to draw."""
    cells = [
        "from fishlib.compendium.herring import game\nplayed, board = [], game.board\n"
        "game.board = lambda quotas, luck: played.append(list(quotas)) or board(quotas, luck)",
        "game.game()",
        "print('played', played[-1])",
    ]
    notebook = nbformat.read(lab.copy / "notebooks/06_herring_rules.ipynb", 4)
    notebook.cells = [nbformat.v4.new_code_cell(cell) for cell in cells]
    nbformat.write(notebook, lab.copy / "notebooks/game.ipynb")
    lab.open("game")
    lab.command("notebook:run-all-cells")
    box = lab.page.get_by_label("quota (kt)")
    for typed in ("500", "120.5", "99999"):
        box.click(click_count=3)
        box.press_sequentially(typed)
        lab.page.get_by_role("button", name="Set the quota").click()
    expect(box).to_have_value(str(game.MOST_QUOTA))
    lab.run_cell("print('played'")
    expect(lab.text(f"played [500.0, 120.5, {game.MOST_QUOTA:.1f}]")).to_be_visible()
