"""The `fishlib` command. Heavy imports wait until a command needs them."""

import argparse
import io
import json
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

import fishlib
from fishlib.assessment.fitting import Fit
from fishlib.assessment.models import MODELS, SHAPES
from fishlib.checks import InputError
from fishlib.compendium import catalogue, ledger, places, settings, summary

_READING = ("year", "catch", "index", "effort", "decimal")
_FITTING = ("model", "production", "initial_biomass", "error")


def _values(arguments: argparse.Namespace) -> dict[str, object]:
    values: dict[str, object] = {}
    for path in arguments.file:
        values |= settings.read_settings(path)
    for name, text in arguments.parameter:
        values[name] = settings.parse(text, f"the value of {name}")
    return values


def _reproduce(arguments: argparse.Namespace) -> int:
    chosen = catalogue.notebooks(places.source(), arguments.names)
    plan = catalogue.assign(chosen, _values(arguments))

    from fishlib.compendium.runner import reproduce

    claims, out = reproduce(plan, arguments.out, arguments.scheduler), arguments.out
    failed = claims[claims.verdict == "failed"]
    for row in failed.itertuples():
        print(f"FAILED {row.paper}: {row.claim}: published {row.published}, got {row.reproduced}")
    print(ledger.totals(claims))
    print(f"Ledger: {out / 'claims.csv'}")
    print(f"Read {out / 'notebooks'}; see also {out / 'figures'} and {out / 'data' / 'derived'}")
    return 1 if len(failed) else 0


def _fitted(options: dict[str, Any]) -> Fit:
    data = fishlib.read_stock(*options["files"], **{name: options[name] for name in _READING})
    return fishlib.fit_production(data, **{name: options[name] for name in _FITTING})


def _fit(arguments: argparse.Namespace) -> int:
    fit = _fitted(vars(arguments))
    print(json.dumps(summary.as_data(fit), indent=2) if arguments.json else summary.as_text(fit))
    return 0


def _assess(arguments: argparse.Namespace) -> int:
    (notebook,) = catalogue.notebooks(places.source(), ["own_stock"])
    given = {name: getattr(arguments, name) for name in ("files", *_READING, *_FITTING)}
    values = catalogue.assign(
        [notebook], {k: v for k, v in given.items() if v} | _values(arguments)
    )[notebook]
    print(summary.as_text(_fitted(given | values)), end="\n\n", flush=True)

    from fishlib.compendium.runner import assess

    assess(notebook, values, arguments.out)
    print(f"Read {arguments.out / 'report.html'}")
    return 0


def _list(arguments: argparse.Namespace) -> int:
    for notebook in catalogue.notebooks(places.source()):
        print(f"{notebook.name}: {notebook.title}")
        for name, (default, meaning) in notebook.parameters.items():
            print(f"    {f'{name} = {default!r}':<36} {meaning}".rstrip())
    return 0


def _init(arguments: argparse.Namespace) -> int:
    places.copy_compendium(arguments.folder, arguments.student)
    print(f"Copied to {arguments.folder}. There, run `jupyter lab` or `fishlib reproduce`.")
    return 0


def _site(arguments: argparse.Namespace) -> int:
    from fishlib.compendium.book import build_site

    build_site(arguments.out, arguments.results)
    print(f"Open {arguments.out / 'index.html'}")
    return 0


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")


def _add_run_options(command: argparse.ArgumentParser, out: str) -> None:
    command.add_argument(
        "-p",
        "--parameter",
        nargs=2,
        action="append",
        default=[],
        metavar=("KEY", "VALUE"),
        help='set a parameter; VALUE is YAML, such as 0.9 or "[0, 0.9]"',
    )
    command.add_argument(
        "-f",
        "--file",
        type=Path,
        action="append",
        default=[],
        metavar="FILE.yaml",
        help="read parameters from a file; -p wins over it",
    )
    command.add_argument("--out", type=Path, default=out, metavar="DIR", help=f"default: {out}")


def _add_stock_options(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "files", nargs="+", metavar="FILE", help="CSV, TSV or xlsx, joined by year"
    )
    for role in ("year", "catch", "effort"):
        command.add_argument(f"--{role}", metavar="COLUMN", help=f"the {role} column")
    command.add_argument(
        "--index", action="append", metavar="COLUMN", help="an index column; repeat for more"
    )
    command.add_argument(
        "--decimal", metavar="point|comma", help="the decimal mark, if the file leaves it in doubt"
    )
    command.add_argument("--model", default="standard", metavar="NAME", help=", ".join(MODELS))
    command.add_argument("--production", default="schaefer", metavar="|".join(SHAPES))
    command.add_argument("--initial-biomass", default="K", metavar="K|free")
    command.add_argument("--error", default="multiplicative", metavar="multiplicative|additive")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="fishlib", description="Harvesting fish in a random world.")
    parser.add_argument("--version", action="version", version=fishlib.__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    command = commands.add_parser("reproduce", help="run notebooks and judge the papers' claims")
    command.set_defaults(run=_reproduce)
    command.add_argument("names", nargs="*", metavar="NAME", help="notebooks to run (default: all)")
    _add_run_options(command, "build")
    command.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="run sweeps on this Dask scheduler; or serial, or local",
    )

    command = commands.add_parser("fit", help="fit a production model to your catch and CPUE")
    command.set_defaults(run=_fit)
    _add_stock_options(command)
    command.add_argument("--json", action="store_true", help="print one JSON object")

    command = commands.add_parser("assess", help="fit, diagnose and advise, and write report.html")
    command.set_defaults(run=_assess)
    _add_stock_options(command)
    _add_run_options(command, "assessment")

    command = commands.add_parser("list", help="show the notebooks and their parameters")
    command.set_defaults(run=_list)

    command = commands.add_parser("init", help="write an editable copy of the notebooks and data")
    command.set_defaults(run=_init)
    command.add_argument("folder", type=Path, metavar="DIR")
    command.add_argument("--student", action="store_true", help="leave out the solutions")

    command = commands.add_parser("site", help="build the book as static web pages")
    command.set_defaults(run=_site)
    command.add_argument("--out", type=Path, default="site", metavar="DIR", help="default: site")
    command.add_argument(
        "--from",
        dest="results",
        type=Path,
        metavar="RUN",
        help="show the results in this folder of `fishlib reproduce` (default: the stored ones)",
    )
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Exit with 1 for a failed claim or notebook, 2 for bad input and 130 when interrupted."""
    words = list(sys.argv[1:] if argv is None else argv)
    for i, word in enumerate(words[:-2]):
        if word in ("-p", "--parameter") and words[i + 2].startswith("-"):
            words[i + 2] = " " + words[i + 2]  # argparse would take -1e-3 for a flag
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a Windows console lacks σ and ρ
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        arguments = _parser().parse_args(words)
        return int(arguments.run(arguments))
    except InputError as error:
        return _fail(" ".join(str(error).splitlines()), 2)
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error), 2)
    except catalogue.NotebookError as error:
        return _fail(str(error), 1)
    except KeyboardInterrupt:
        return _fail("interrupted; earlier results are untouched", 130)
    finally:
        signal.signal(signal.SIGTERM, previous)


def _fail(message: str, status: int) -> int:
    print(f"fishlib: {message}", file=sys.stderr)
    return status
