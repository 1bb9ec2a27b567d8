"""The notebooks on offer and their parameters."""

import ast
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from fishlib.checks import InputError, brief, require, require_choice, require_whole
from fishlib.compendium import places

if TYPE_CHECKING:
    from nbformat import NotebookNode


class Parameter(NamedTuple):
    default: Any
    meaning: str


def tags(cell: "NotebookNode") -> list[str]:
    return list(cell.metadata.get("tags", []))


@dataclass(frozen=True)
class Notebook:
    path: Path

    @property
    def name(self) -> str:
        return re.sub(r"^\d+_", "", self.path.stem)

    def read(self) -> "NotebookNode":
        import nbformat  # takes a second, which `fishlib fit` need not wait

        try:
            return nbformat.read(self.path, as_version=4)
        except (ValueError, AttributeError, nbformat.ValidationError):
            raise InputError(f"{self.path} is not a readable notebook") from None

    @property
    def title(self) -> str:
        headings = (re.match(r"# (.*)", cell.source) for cell in self.read().cells)
        return next((heading[1] for heading in headings if heading), self.name)

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """The `name = literal  # meaning` lines of the cell tagged `parameters`."""
        code = "\n".join(cell.source for cell in self.read().cells if "parameters" in tags(cell))
        found = {}
        try:
            for line in ast.parse(code).body:
                if not isinstance(line, ast.Assign):
                    raise ValueError
                meaning = code.splitlines()[line.lineno - 1].partition("  # ")[2]
                found[ast.unparse(line.targets[0])] = Parameter(
                    ast.literal_eval(line.value), meaning
                )
        except (SyntaxError, ValueError):
            raise InputError(
                f"{self.path}: each line of the parameters cell must be `name = plain value`"
            ) from None
        return found

    def checked(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Those of `values` that this notebook takes, if it would accept them.

        Ranges are not listed twice: the notebook's own cells are run here, up to the one tagged
        `checks`, so bad input is refused before any kernel starts.
        """
        mine = {
            name: _like(name, value, self.parameters[name].default)
            for name, value in values.items()
            if name in self.parameters
        }
        cells = [cell for cell in self.read().cells if cell.cell_type == "code"]
        last = max((i for i, cell in enumerate(cells) if "checks" in tags(cell)), default=-1)
        namespace: dict[str, Any] = {"__name__": "__main__"}
        for cell in cells[: last + 1] if mine else []:
            try:
                with places.beside(self.path):
                    exec(cell.source, namespace)
            except InputError:
                raise
            except Exception:  # a magic, say: the kernel will run it, or report it properly
                break
            if "parameters" in tags(cell):
                namespace |= mine
        return mine


def _like(name: str, value: Any, default: Any) -> Any:
    """`value` with the type of the default. One value will do for a list."""
    if isinstance(default, list):
        values = value if isinstance(value, list) else [] if value == "" else [value]
        if default and not isinstance(default[0], str):
            require(name, value)
            return [float(v) for v in values] if isinstance(default[0], float) else values
        if default and not values:
            raise InputError(f"{name} must not be an empty list")
        return [_like(name, v, "") for v in values]
    if isinstance(default, bool | str):
        if type(value) is not type(default):
            wanted = "text" if isinstance(default, str) else "true or false"
            raise InputError(f"{name} must be {wanted}, got {brief(value)}")
        return value
    if isinstance(default, int):
        return require_whole(name, value)
    if isinstance(default, float):
        require(name, value)
        if isinstance(value, list):
            raise InputError(f"{name} must be one number, got {brief(value)}")
        return float(value)
    return value


def notebooks(source: Path, names: Sequence[str] = ()) -> list[Notebook]:
    """The named notebooks, or all. A name may carry its number."""
    paths = sorted((source / "notebooks").glob("[0-9][0-9]_*.ipynb"))
    known = {Notebook(path).name: Notebook(path) for path in paths}
    wanted = [re.sub(r"^\d+_|\.ipynb$", "", name) for name in names]
    for name in wanted:
        require_choice("notebook", name, known)
    return [notebook for name, notebook in known.items() if name in wanted or not wanted]


def assign(chosen: list[Notebook], values: Mapping[str, Any]) -> dict[Notebook, dict[str, Any]]:
    """Give each value to every chosen notebook that has a parameter of that name."""
    offered = dict.fromkeys(name for notebook in chosen for name in notebook.parameters)
    for name in values:
        require_choice("parameter", name, offered)
    plan = {}
    for notebook in chosen:
        try:
            plan[notebook] = notebook.checked(values)
        except InputError as error:
            raise InputError(f"{notebook.name}: {error}" if len(chosen) > 1 else error) from None
    return plan
