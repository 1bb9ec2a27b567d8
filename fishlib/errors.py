"""The errors that the command reports in one line. Nothing here is slow to import."""

import errno
import functools
from collections.abc import Callable
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
FULL_DISK = (errno.ENOSPC, errno.EDQUOT)  # the numbers of an OSError


class InputError(ValueError):
    """A request that cannot be met. The message is one line and names the cause."""


class AmbiguityError(InputError):
    """Files that can be read in several ways. The message shows them, and how to choose."""


class PolicyError(InputError):
    """A policy or a curve that takes an array for one number. The message gives its line."""

    def _render_traceback_(self) -> list[str]:
        """What Jupyter shows in place of a traceback."""
        return [f"InputError: {self}"]


def briefly(function: Callable[P, T]) -> Callable[P, T]:
    """Keep the library's own frames out of the traceback of a PolicyError."""

    @functools.wraps(function)
    def call(*arguments: P.args, **options: P.kwargs) -> T:
        try:
            return function(*arguments, **options)
        except PolicyError as error:
            raise error.with_traceback(None) from None

    return call


class NotebookError(RuntimeError):
    """A notebook stopped for a reason other than its input."""
