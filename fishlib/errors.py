"""The errors that the command reports in one line. Nothing here is slow to import."""


class InputError(ValueError):
    """A request that cannot be met. The message is one line and names the cause."""


class NotebookError(RuntimeError):
    """A notebook stopped for a reason other than its input."""
