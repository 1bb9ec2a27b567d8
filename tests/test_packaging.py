import os
import re
import subprocess
import sys
import tomllib
import zipfile
from importlib import metadata
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import fishlib

ROOT = Path(__file__).parents[1]


def test_the_pins_meet_the_declared_requirements():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    versions = {canonicalize_name(pin.name): str(pin.specifier).removeprefix("==") for pin in pins}
    extras = [line for extra in project["optional-dependencies"].values() for line in extra]
    for wanted in map(Requirement, project["dependencies"] + extras):
        assert versions[canonicalize_name(wanted.name)] in wanted.specifier


def test_every_package_that_we_import_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    lines = project["dependencies"] + extras["dask"] + extras["pdf"] + ["distributed", "fishlib"]
    declared = {canonicalize_name(Requirement(line).name) for line in lines}
    code = "".join(path.read_text("utf-8") for path in ROOT.glob("fishlib/**/*.py"))
    modules = {*re.findall(r"^ *(?:from (?=\S+ import )|import )(\w+)", code, re.MULTILINE)}
    providers = metadata.packages_distributions()
    for module in (modules | {"myst_parser"}) - sys.stdlib_module_names - {"fishlib"}:
        assert declared & set(map(canonicalize_name, providers[module])), module


def test_one_module_spells_the_folders():
    spelling = re.compile(r"""data/(derived|raw|published|searched)|["'/](notebooks|figures)/""")
    sources = {path.name: path.read_text("utf-8") for path in ROOT.glob("fishlib/**/*.py")}
    code = {name: re.sub(r'(?s)""".*?"""', "", text) for name, text in sources.items()}
    assert [name for name, text in code.items() if spelling.search(text)] == ["places.py"]


def test_conda_uses_the_same_pins_and_the_citation_the_same_version():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert conda == ["python=3.11", "pip"]
    assert pip == {"pip": ["-r requirements.txt", "-e ."]}
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == fishlib.__version__


@pytest.mark.kernel
def test_the_wheel_works_from_an_empty_folder(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
    (folder := tmp_path / "mon café").mkdir()

    def python(*words):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "installed")}
        command = [sys.executable, *words]
        return subprocess.check_output(command, cwd=folder, env=environment, text=True)

    where = python("-c", "from fishlib.compendium import places; print(places.source())")
    assert where.startswith(str(tmp_path / "installed"))
    assert "tac" in python("-c", "import fishlib; print(list(fishlib.stored('kizner')))")
    assert "0 failed" in python("-m", "fishlib", "reproduce", "start_here")
    data = ["raw/herring_since.csv", "published/conrad.csv", "searched/herring_lines.csv"]
    needed = ["workspace/copy_readme.md", "bundle/docs/static/game.js"]
    for name in needed + [f"bundle/data/{file}" for file in data]:
        assert (tmp_path / "installed/fishlib" / name).is_file()
    assert [path.name for path in folder.iterdir()] == ["build"]
