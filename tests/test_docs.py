"""The examples in the manual run, and its links lead somewhere."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import fishlib as fl
from fishlib import compendium
from fishlib.workspace.copies import copy_compendium

ROOT = Path(__file__).parents[1]
PAGES = [
    *sorted(ROOT.glob("*.md")),
    *sorted(set(ROOT.glob("docs/*.md")) - {ROOT / "docs/index.md"}),
]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


WITH_JUPYTER = ROOT / "docs/jupyter.md"
WITH_EXAMPLES = [page for page in PAGES if blocks(page, "python") and page != WITH_JUPYTER]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    copy_compendium(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FISHLIB_OUT")
    (claims,) = blocks(ROOT / "docs/extending.md", "text")
    (tmp_path / "data/published/schaefer.csv").write_text(claims)
    exec("\n".join(blocks(page, "python")), {"__name__": "__main__"})


@pytest.mark.kernel
def test_the_fields_own_tools_work_as_the_manual_shows(tmp_path, monkeypatch):
    copy_compendium(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FISHLIB_OUT")
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("FISHLIB_SCHEDULER", "serial")
    commands = "".join(blocks(WITH_JUPYTER, "sh"))
    said = subprocess.check_output(["bash", "-ec", commands], text=True)
    assert re.search(r"growth_rate: .*\(default 0\.5\)", said)
    assert re.search(r"\b\d\d passed", said)
    assert not (tmp_path / "build").exists()
    assert "growth_rate is 0.3, and not 0.5" in (tmp_path / "slow.ipynb").read_text("utf-8")
    exec("\n".join(blocks(WITH_JUPYTER, "python")), {})


def test_the_readmes_line_of_papermill_is_one_that_is_run_and_its_files_hold_the_models():
    readme = (ROOT / "README.md").read_text("utf-8")
    (line,) = re.findall(".*papermill notebooks.*\n", readme)
    assert line in "".join(blocks(WITH_JUPYTER, "sh"))
    models = [fl.ContinuousSchaefer, fl.StockRecruitment, fl.DelayedRecruitment, fl.InertialIndex]
    files = [f"{model.__module__.replace('.', '/')}.py" for model in models]
    assert re.findall(r"\[`(fishlib/parts/\S+)`\]", readme) == files


def test_the_api_reference_has_every_tool_of_the_notebooks():
    page = (ROOT / "docs/api.md").read_text("utf-8").split("## Write a notebook")[1]
    assert set(compendium.__all__) <= set(re.findall(r"(?:`|compendium\.)(\w+)", page))


def test_links():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_the_table_of_variables_gives_each_its_own_dimensions():
    page = (ROOT / "docs/results.md").read_text("utf-8").split("## NetCDF")[1]
    rows = re.findall(r"^\| (?:`(\w+)\.nc` )?\| (.*`.*) \| (.*) \|$", page, re.M)
    assert {name for name, _, _ in rows} - {""} == {p.stem for p in ROOT.glob("data/derived/*.nc")}
    for name, variables, dimensions in rows:
        if name:
            results = fl.stored(name)
        for variable in re.findall(r"`(\w+)`", variables):
            assert (", ".join(results[variable].dims) or "none") == dimensions, variable
