import errno
import itertools
import shutil

import pytest

import fishlib as fl
from fishlib.command import settings
from fishlib.command.cli import main
from fishlib.compendium import places
from fishlib.workspace import chapters, parameters

WITH_REPLICATES = [
    each.name for each in chapters.notebooks(places.bundled()) if "replicates" in each.parameters
]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("sissenwin", "unknown notebook 'sissenwin': did you mean 'sissenwine'?"),
        ("sissenwine -p sigma 1", "unknown parameter 'sigma': did you mean 'sigma2'?"),
        ("sissenwine -p sigma2 -1e-3", "sigma2 must be at least 0"),
        ("sissenwine -p rho 1", "rho must be above -1 and below 1, got 1"),
        ("sissenwine -p P0 0", "P0 must be above 0"),
        ("sissenwine -p rho nan", "rho must be finite"),
        ("sissenwine -p rho []", "rho must not be an empty list"),
        ("sissenwine -p rho [0,", "the value of rho is not valid YAML"),
        ("sissenwine -p rho high", "rho must be a number"),
        ("sissenwine -p years 2.5", "years must be a whole number"),
        ("sissenwine -p seed true", "seed must be a whole number"),
        ("sissenwine -p replicates 1e12", "GB"),
        ("conrad -p r [1,2]", "r must be one number"),
        ("conrad -p M 1", "M must be at least 0 and below 1"),
        ("-f missing.yaml", "missing.yaml: No such file"),
        ("-p rho", "expected 2 arguments"),
        ("conrad --format docx", "unknown format 'docx'"),
        *((f"{name} -p replicates 1e12", "too large") for name in WITH_REPLICATES),
    ],
)
@pytest.mark.kernel
def test_bad_input_gets_one_line_and_leaves_nothing(words, message, capsys, tmp_path):
    assert main(["reproduce", "--out", str(tmp_path / "out"), *words.split()]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert not list(tmp_path.iterdir())


@pytest.mark.kernel
def test_a_bad_value_for_a_late_notebook_is_refused_before_any_other_runs(capsys, tmp_path):
    assert main(["reproduce", "--out", str(tmp_path), "-p", "capacity", "-1"]) == 2
    printed = capsys.readouterr()
    assert ("done" in printed.out, "start_here: capacity must be" in printed.err) == (False, True)


@pytest.mark.kernel
def test_the_library_raises_the_same_message(capsys):
    main(["reproduce", "sissenwine", "-p", "rho", "1.5"])
    with pytest.raises(fl.InputError) as raised:
        fl.Lognormal(0.25, 1.5)
    assert capsys.readouterr().err == f"fishlib: {raised.value}\n"


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("rho", "[0, 0.9]", [0, 0.9]),
        ("rho", "0.9", [0.9]),
        ("rho", "1e-3", [0.001]),
        ("seed", "010", 10),
        ("replicates", "1e4", 10000),
    ],
)
def test_values_are_yaml(name, text, value):
    (notebook,) = chapters.notebooks(places.bundled(), ["01_sissenwine"])
    assert parameters.assign([notebook], {name: settings.parse(text, name)}) == {
        notebook: {name: value}
    }


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_settings_files(encoding, tmp_path):
    (tmp_path / "a.yaml").write_text("rho: [0, 1e-1]  # ρ\r\nseed: 2\r\n", encoding)
    assert settings.read_settings(tmp_path / "a.yaml") == {"rho": [0, 0.1], "seed": 2}


@pytest.mark.parametrize(
    ("text", "message"), [("a: 1\na: 2", "given twice"), ("[1]", "name: value")]
)
def test_ambiguous_settings_files(text, message, tmp_path):
    (tmp_path / "a.yaml").write_text(text)
    with pytest.raises(fl.InputError, match=message):
        settings.read_settings(tmp_path / "a.yaml")


def test_list_shows_parameters_and_defaults(capsys):
    assert main(["list"]) == 0
    assert "sigma2 = [0.09, 0.25, 0.64]" in capsys.readouterr().out


def test_init_gives_a_copy_that_is_then_used_and_never_overwritten(tmp_path, monkeypatch):
    assert main(["init", str(tmp_path / "mine")]) == 0
    assert main(["init", str(tmp_path / "mine")]) == 2
    monkeypatch.chdir(tmp_path / "mine" / "notebooks")
    assert places.source() == tmp_path / "mine"
    assert main(["reproduce", "conrad", "--out", ".."]) == 2


@pytest.mark.parametrize("folder_exists", [False, True])
def test_init_on_a_disk_that_fills_leaves_nothing(folder_exists, tmp_path, monkeypatch, capsys):
    if folder_exists:
        (tmp_path / "mine").mkdir()
    before, count, copy = list(tmp_path.rglob("*")), itertools.count(), shutil.copyfile

    def filling(source, target):
        if next(count) >= 20:
            raise OSError(errno.ENOSPC, "No space left on device")
        copy(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(shutil, "copyfile", filling)
        assert main(["init", str(tmp_path / "mine")]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert ("no space left" in line, list(tmp_path.rglob("*"))) == (True, before)
    assert main(["init", str(tmp_path / "mine")]) == 0
