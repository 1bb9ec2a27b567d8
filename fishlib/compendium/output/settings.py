"""A notebook's parameters: as its text describes them, as it was set up, and as they are now."""

from collections.abc import Mapping
from typing import Any

from IPython.core.getipython import get_ipython

from fishlib.checks import InputError, brief
from fishlib.compendium.output.showing import tell
from fishlib.simulation.parameters import describe


class Settings:
    """The parameters named in `text_describes`, read from a notebook's `variables`."""

    def __init__(self, variables: Mapping[str, Any], text_describes: Mapping[str, Any]) -> None:
        for name in text_describes:
            if name not in variables:
                raise InputError(
                    f"text_describes names {brief(name)}, which the notebook has not set; give"
                    " Report the notebook's globals(), after its cell of parameters"
                )
        self._variables = variables
        self._in_the_text = describe(text_describes)
        self._at_set_up = self._now()
        self._refused_in_cell: int | None = None

    def _now(self) -> dict[str, Any]:
        """As plain data, so that a list that is changed in place counts as changed."""
        return {name: describe(self._variables.get(name)) for name in self._in_the_text}

    @property
    def names(self) -> list[str]:
        return list(self._in_the_text)

    @property
    def not_as_in_the_text(self) -> list[str]:
        return [name for name in self.names if self._at_set_up[name] != self._in_the_text[name]]

    def show_notice(self) -> None:
        """Say which parameters are not those of the text, if any are not."""
        changes = [
            f"{name} is {brief(self._at_set_up[name])}, and not {brief(self._in_the_text[name])}."
            for name in self.not_as_in_the_text
        ]
        if changes:
            warning = (
                "Whatever is computed from them follows the new values. The answer, the running"
                " text and the remarks in captions and solutions describe the defaults, and may"
                " not hold here."
            )
            tell(" ".join([*changes, warning]), lead="These are not the parameters of the text")

    def refuses(self) -> bool:
        """Whether a parameter has changed since the set-up. If so, say it, once in a cell."""
        now = self._now()
        changed = [name for name in self.names if now[name] != self._at_set_up[name]]
        if not changed:
            return False
        shell = get_ipython()
        cell = shell.execution_count if shell else None
        if cell is None or cell != self._refused_in_cell:
            tell(
                f"{', '.join(changed)} changed after this chapter was set up."
                " Choose Run → Run All Cells.",
                lead="Nothing is shown or saved",
            )
        self._refused_in_cell = cell
        return True
