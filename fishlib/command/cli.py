"""The `fishlib` command. It imports almost nothing until it can answer Ctrl-C with one line."""

import io
import os
import signal
import sys
from collections.abc import Sequence
from typing import Any

from fishlib import spelling
from fishlib.errors import FULL_DISK, AmbiguityError, InputError, NotebookError

_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def main(argv: Sequence[str] | None = None) -> int:
    """Exit with 1 for a failed claim or notebook, 2 for bad input and 130 when interrupted."""
    interrupted = False

    def interrupt(*_: Any) -> None:
        nonlocal interrupted
        if not interrupted:  # a second one must not cut short the tidying up
            interrupted = True
            raise KeyboardInterrupt

    previous = [signal.signal(number, interrupt) for number in _SIGNALS]
    try:
        return _run(list(sys.argv[1:] if argv is None else argv))
    except BaseException as error:
        # A library that is interrupted while it loads may raise something else.
        if interrupted or isinstance(error, KeyboardInterrupt):
            return _fail("interrupted; earlier results are untouched", 130)
        if isinstance(error, AmbiguityError):
            return _fail(str(error), 2)
        if isinstance(error, InputError):
            return _fail(" ".join(str(error).splitlines()), 2)
        if isinstance(error, BrokenPipeError):  # as after `| head`
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
        if isinstance(error, OSError):
            return _fail(_in_words(error), 2)
        if isinstance(error, NotebookError):
            return _fail(str(error), 1)
        raise
    finally:
        for number, handler in zip(_SIGNALS, previous, strict=True):
            signal.signal(number, handler)


def _run(words: list[str]) -> int:
    from fishlib.command.parser import parser, without_reading_options

    for i, word in enumerate(words[:-2]):
        if word in ("-p", "--parameter") and words[i + 2].startswith("-"):
            words[i + 2] = " " + words[i + 2]  # argparse would take -1e-3 for a flag
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a Windows console lacks σ and ρ
    arguments = parser().parse_args(words)

    # Reading a notebook would spend seconds loading this optional checker of web addresses.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]

    from fishlib.command.commands import COMMANDS

    if arguments.command not in ("fit", "assess"):  # a notebook's parameters have Python's names
        return COMMANDS[arguments.command](arguments)
    with spelling.as_flags(["fishlib", *without_reading_options(words)]):
        return COMMANDS[arguments.command](arguments)


def _in_words(error: OSError) -> str:
    if error.errno in FULL_DISK:
        return "no space left on the disk; earlier results are untouched"
    return f"{error.filename}: {error.strerror}" if error.filename else str(error)


def _fail(message: str, status: int) -> int:
    print(f"fishlib: {message}", file=sys.stderr)
    return status
