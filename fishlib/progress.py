"""A progress bar that appears only for a long run that someone is watching, and leaves no trace.

Like `display`, it works in a terminal and in Jupyter, so that the models need know of neither.
"""

import builtins
import contextlib
import html
import uuid
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from tqdm import tqdm

T = TypeVar("T")

DELAY_SECONDS = 1.0


class _CellOutput:
    """Stands in for a terminal: each line that tqdm draws replaces the last in one display."""

    def __init__(self, shell: Any) -> None:
        self._publish, self._id, self._shown = shell.display_pub.publish, uuid.uuid4().hex, False

    def write(self, text: str) -> None:
        if text.strip():
            self._show({"text/html": f"<pre>{html.escape(text.strip())}</pre>"})

    def flush(self) -> None:
        pass

    def erase(self) -> None:
        if self._shown:
            self._show({})

    def _show(self, data: dict[str, str]) -> None:
        self._publish(data, transient={"display_id": self._id}, update=self._shown)
        self._shown = True


@contextlib.contextmanager
def progress_bar(count: int | None, unit: str) -> Iterator[Callable[[], object]]:
    """Yield a function to call after each of `count` steps. None means that it is not known."""
    shell: Any = getattr(builtins, "get_ipython", lambda: None)()
    options: dict[str, Any] = {"total": count, "unit": unit, "leave": False, "delay": DELAY_SECONDS}
    if not hasattr(shell, "kernel"):
        with tqdm(disable=None, **options) as bar:
            yield bar.update
    elif shell.kernel.get_parent().get("content", {}).get("allow_stdin"):
        output = _CellOutput(shell)
        try:
            with tqdm(file=output, ncols=80, **options) as bar:
                yield bar.update
        finally:
            output.erase()
    else:  # a batch run, which allows no typing
        yield lambda: None


def with_progress(items: Iterable[T], count: int, unit: str = "block") -> Iterator[T]:
    with progress_bar(count, unit) as count_one:
        for item in items:
            yield item
            count_one()
