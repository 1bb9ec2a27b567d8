import re

import pytest
from PIL import Image

from fishlib.command import figure
from fishlib.command.cli import main

QUICK = ["figure", "start_here", "msy", "--out"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.kernel
def test_each_format_has_exactly_the_size_asked_for(tmp_path):
    (tmp_path / "a.mplstyle").write_text("savefig.bbox: tight\npdf.fonttype: 3\nsvg.fonttype: none")
    size = ["--width", "85mm", "--height", "2in", "--font-size", "7", "--style", "a.mplstyle"]
    for ending in ("pdf", "svg", "png"):
        assert main([*QUICK, f"a.{ending}", *size]) == 0
    pdf, svg = (tmp_path / "a.pdf").read_bytes(), (tmp_path / "a.svg").read_text("utf-8")
    box = re.search(rb"/MediaBox \[ 0 0 (\S+) (\S+)", pdf).groups()
    assert list(map(float, box)) == pytest.approx([85 / 25.4 * 72, 144])
    assert (b"/FontFile2" in pdf, b"/Type3" in pdf) == (True, False)
    assert 'width="240.944882pt" height="144pt"' in svg
    assert set(re.findall(r"font(?:-size)?: ([\d.]+)px", svg)) == {"7"}
    image = Image.open(tmp_path / "a.png")
    assert image.width / image.info["dpi"][0] * 25.4 == pytest.approx(85, abs=0.01)
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "a.mplstyle",
        "a.pdf",
        "a.png",
        "a.svg",
    ]


@pytest.mark.kernel
def test_parameters_reach_the_figure(tmp_path):
    (tmp_path / "a.mplstyle").write_text("svg.fonttype: none")
    (tmp_path / "a.yaml").write_text("capacity: 7000")
    assert main([*QUICK, "a.svg", "-f", "a.yaml", "--style", "a.mplstyle"]) == 0
    assert ">7000<" in (tmp_path / "a.svg").read_text("utf-8")


@pytest.mark.parametrize("ending", ["pdf", "svg", "png"])
@pytest.mark.kernel
def test_only_our_own_unedited_figure_is_replaced(ending, tmp_path, capsys):
    assert main([*QUICK, f"a.{ending}"]) == 0
    figure.require_writable(path := tmp_path / f"a.{ending}", overwrite=False)
    if ending == "png":
        Image.open(path).verify()  # the checksums
    ours = path.read_bytes()
    for theirs in (b"mine", ours + b" ", ours[:-30] + b"#" + ours[-29:]):
        path.write_bytes(theirs)
        assert (main([*QUICK, path.name]), path.read_bytes()) == (2, theirs)
        assert "edited since; choose another --out, or give --overwrite" in capsys.readouterr().err
    assert (main([*QUICK, path.name, "--overwrite"]), path.read_bytes()) == (0, ours)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("start_here mys --out a.pdf", "did you mean 'msy'"),
        ("start_here msy --out a.eps", ".pdf, .svg or .png"),
        ("start_here msy --out a.pdf --width 85", "with its unit"),
        ("start_here msy --out a.pdf --width 85in", "to 1000mm"),
        ("start_here msy --out a.pdf --font-size 0", "at least 3"),
        ("start_here msy --out a.pdf --style none.mplstyle", "no such style"),
        ("start_here msy --out a.pdf --style bad.mplstyle", "font.sise"),
        ("start_here msy --out a.pdf -p capacity -1", "above 0"),
        (
            "sissenwine tables_2_1_to_2_3 --out a.pdf -p rho 0 -p replicates 9",
            "tables_2_1_to_2_1,",
        ),
    ],
)
@pytest.mark.kernel
def test_bad_input_gets_one_line(words, said, tmp_path, capsys):
    (tmp_path / "bad.mplstyle").write_text("font.sise: 7")
    assert main(["figure", *words.split()]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert said in line
    assert not (tmp_path / "a.pdf").exists()


@pytest.mark.kernel
def test_too_little_room_is_a_warning(capsys):
    assert main([*QUICK, "a.png", "--width", "25mm", "--height", "25mm", "--font-size", "20"]) == 0
    assert "give it more room" in capsys.readouterr().err


def test_the_list_of_figures(capsys):
    assert main(["list", "--figures"]) == 0
    assert re.search(r"msy +Two ways to take MSY", capsys.readouterr().out)


@pytest.mark.kernel
def test_reproduce_takes_a_style(tmp_path):
    (tmp_path / "a.mplstyle").write_text(
        "svg.fonttype: none\nfont.size: 12\naxes.facecolor: 123456"
    )
    assert main(["reproduce", "start_here", "--style", "a.mplstyle", "-p", "replicates", "9"]) == 0
    svg = (tmp_path / "build/figures/start_here/msy.svg").read_text("utf-8")
    assert (" 12px" in svg, "#123456" in svg) == (True, True)


@pytest.mark.parametrize(
    ("line", "said"),
    [("font.family: No Such Font", "'No Such Font' is installed"), ("text.usetex: True", "usetex")],
)
def test_a_style_that_cannot_be_followed_gets_one_line(line, said, tmp_path, capsys):
    (tmp_path / "a.mplstyle").write_text(line)
    assert main([*QUICK, "a.pdf", "--style", "a.mplstyle"]) == 2
    (printed,) = capsys.readouterr().err.splitlines()
    assert said in printed


@pytest.mark.kernel
def test_it_prints_the_caption_of_this_run_and_takes_a_styles_width(tmp_path, capsys):
    (tmp_path / "a.mplstyle").write_text("figure.figsize: 5, 2\nfont.family: serif")
    changed = ["-p", "sigma2", "0.11", "-p", "replicates", "9", "--style", "a.mplstyle"]
    assert main(["figure", "policies", "trade_offs", "--out", "a.pdf", *changed]) == 0
    assert re.search(r"127 mm wide.*\nIts caption: .*σ² = 0\.11", capsys.readouterr().out)
