"""What each subcommand does. Heavy imports wait until one needs them."""

import argparse
import json
from functools import partial
from typing import TYPE_CHECKING, Any

import fishlib
from fishlib import choices
from fishlib.book import chapters
from fishlib.checks import InputError, require_choice
from fishlib.command import catalogue, settings
from fishlib.compendium import places

if TYPE_CHECKING:
    from fishlib.assessment.fitting import Fit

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
    formats = [name for given in arguments.format for name in given.lower().split(",")]
    for name in formats:
        require_choice("format", name, choices.FORMATS)
    also = [name for name in arguments.names if formats and name in choices.FORMATS]  # pdf tex
    chosen = chapters.notebooks(places.source(), [n for n in arguments.names if n not in also])
    plan = catalogue.assign(chosen, _values(arguments))

    from fishlib.command import runner
    from fishlib.compendium import ledger

    out = arguments.out
    claims = runner.reproduce(plan, out, arguments.scheduler, arguments.overwrite, formats + also)
    failed = claims[claims.verdict == "failed"]
    for row in failed.itertuples():
        print(f"FAILED {row.paper}: {row.claim}: published {row.published}, got {row.reproduced}")
    print(ledger.totals(claims))
    print(f"Ledger: {out / 'claims.csv'}")
    print(f"Read {out / 'notebooks'}; see also {out / 'figures'} and {out / 'data' / 'derived'}")
    return 1 if len(failed) else 0


def _fitted(options: dict[str, Any]) -> "Fit":
    reading = {name: options[name] for name in (*_READING, "stock")}
    data = fishlib.read_stock(*options["files"], **reading)
    return fishlib.fit_production(data, **{name: options[name] for name in _FITTING})


def _fit(arguments: argparse.Namespace) -> int:
    allowed = (choices.MODEL_NAMES, choices.PRODUCTIONS, choices.STARTS, choices.ERRORS)
    for name, names in zip(_FITTING, allowed, strict=True):
        require_choice(name, getattr(arguments, name), names)
    if arguments.each_stock:
        return _fit_each(vars(arguments))

    from fishlib.compendium import summary

    fit = _fitted(vars(arguments))
    print(json.dumps(summary.as_data(fit), indent=2) if arguments.json else summary.as_text(fit))
    return 0


def _fit_each(options: dict[str, Any]) -> int:
    if options["stock"]:
        raise InputError("give --stock or --each-stock, not both")

    from fishlib.command import batch
    from fishlib.reading.stock_file import read_each_stock

    readers = read_each_stock(*options["files"], **{name: options[name] for name in _READING})
    fit = partial(fishlib.fit_production, **{name: options[name] for name in _FITTING})
    results = batch.fit_each(readers, fit)
    print(json.dumps(results, indent=2) if options["json"] else batch.as_csv(results).rstrip("\n"))
    return 0


def _assess(arguments: argparse.Namespace) -> int:
    from fishlib.command import runner
    from fishlib.compendium import summary

    (notebook,) = chapters.notebooks(places.source(), ["own_stock"])
    given = {name: getattr(arguments, name) for name in ("files", "stock", *_READING, *_FITTING)}
    chosen = {name: value for name, value in given.items() if value}
    if len(chosen.get("catch", [])) == 1:  # a notebook copied earlier takes one name, as text
        (chosen["catch"],) = chosen["catch"]
    values = catalogue.assign([notebook], chosen | _values(arguments))[notebook]
    print(summary.as_text(_fitted(given | values)), end="\n\n", flush=True)
    runner.assess(notebook, values, arguments.out, arguments.overwrite)
    print(f"Read {arguments.out / 'report.html'}")
    return 0


def _list(arguments: argparse.Namespace) -> int:
    for notebook in chapters.notebooks(places.source()):
        print(f"{notebook.name}: {notebook.title}")
        for name, (default, meaning) in notebook.parameters.items():
            print(f"    {f'{name} = {default!r}':<36} {meaning}".rstrip())
    return 0


def _init(arguments: argparse.Namespace) -> int:
    places.copy_compendium(arguments.folder, arguments.student)
    print(f"Copied to {arguments.folder}. There, run `jupyter lab` or `fishlib reproduce`.")
    return 0


def _site(arguments: argparse.Namespace) -> int:
    from fishlib.command.site import build_site

    build_site(arguments.out, arguments.results, arguments.overwrite)
    print(f"Open {arguments.out / 'index.html'}")
    return 0


COMMANDS = {
    "reproduce": _reproduce,
    "fit": _fit,
    "assess": _assess,
    "list": _list,
    "init": _init,
    "site": _site,
}
