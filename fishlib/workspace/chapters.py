"""The notebooks on offer and their parameters."""

import ast
import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from fishlib.checks import InputError, require_choice
from fishlib.compendium import places
from fishlib.errors import NotebookError

if TYPE_CHECKING:
    from nbformat import NotebookNode

CHANGED = "> **This run changed**"


class Parameter(NamedTuple):
    default: Any
    meaning: str
    may_be_none: bool


def tags(cell: "NotebookNode") -> list[str]:
    return list(cell.metadata.get("tags", []))


def figures_of(cell: "NotebookNode") -> list[dict[str, str]]:
    """The `name` and `caption` of each figure that the cell drew when it was last run."""
    found = (output.get("metadata", {}).get("figure") for output in cell.get("outputs", []))
    return [figure for figure in found if figure]


def captions_in(cell: "NotebookNode") -> dict[str, str]:
    """By the names of its figures. If the cell was never run they are blank."""
    code = cell.source if cell.cell_type == "code" else ""
    named = dict.fromkeys(re.findall(r"\.figure\(\s*[\"']([^\"']+)[\"']\s*,", code), "")
    return named | {figure["name"]: figure["caption"] for figure in figures_of(cell)}


@dataclass(frozen=True)
class Notebook:
    path: Path
    with_exercises: bool = True  # and with the cells tagged `background`, which `assess` skips too

    @property
    def name(self) -> str:
        return re.sub(r"^\d+_", "", self.path.stem)

    @property
    def number(self) -> int:
        """Chapters take the numbers of their files."""
        return int(self.path.name[:2])

    def read(self) -> "NotebookNode":
        import nbformat  # takes a second, which `fishlib fit` need not wait

        try:
            notebook = nbformat.read(self.path, as_version=4)
        except (OSError, ValueError, TypeError, AttributeError, nbformat.ValidationError):
            raise InputError(f"{self.path} is not a readable notebook") from None
        if not self.with_exercises:
            before = itertools.takewhile(
                lambda cell: not cell.source.startswith("## Exercises"), notebook.cells
            )
            notebook.cells = [cell for cell in before if "background" not in tags(cell)]
        return notebook

    @property
    def title(self) -> str:
        headings = (re.match(r"# (.*)", cell.source) for cell in self.read().cells)
        return next((heading[1] for heading in headings if heading), self.name)

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """The `name = literal  # meaning` lines of the cell tagged `parameters`."""
        code = "\n".join(cell.source for cell in self.read().cells if "parameters" in tags(cell))
        try:
            return dict(_parameter(line, code) for line in ast.parse(code).body)
        except (SyntaxError, ValueError, TypeError):
            raise InputError(
                f"{self.path}: each line of the parameters cell must be `name = plain value`; work"
                " out other values in the next cell, so that they follow the parameters"
            ) from None

    @property
    def figures(self) -> dict[str, str]:
        """Each figure's caption, by its name."""
        return {
            name: text for cell in self.read().cells for name, text in captions_in(cell).items()
        }

    @cached_property
    def given(self) -> dict[str, Any]:
        """The parameters that were given to the run which left this notebook."""
        cells = [cell for cell in self.read().cells if "injected-parameters" in tags(cell)]
        try:
            code = _NonFinite().visit(ast.parse("\n".join(cell.source for cell in cells)))
            settings = [line for line in code.body if isinstance(line, ast.Assign)]
            return {ast.unparse(line.targets[0]): ast.literal_eval(line.value) for line in settings}
        except (SyntaxError, ValueError, TypeError):
            raise InputError(
                f"{self.path}: each line of the cell injected-parameters must be"
                " `name = plain value`; run the notebook again"
            ) from None

    @property
    def values(self) -> dict[str, Any]:
        """Every parameter of the run which left this notebook."""
        return {name: each.default for name, each in self.parameters.items()} | self.given

    def changed_by(self, values: Mapping[str, Any]) -> list[str]:
        """The names of the parameters that these values move from their defaults."""
        return [name for name, value in values.items() if value != self.parameters[name].default]


class _NonFinite(ast.NodeTransformer):
    """Papermill writes an infinite value as `float('inf')`, which is no literal."""

    def visit_Call(self, node: ast.Call) -> ast.expr:
        match node:
            case ast.Call(ast.Name("float"), [ast.Constant("inf" | "-inf" | "nan" as word)]):
                return ast.Constant(float(word))
        return node


def _parameter(line: ast.stmt, code: str) -> tuple[str, Parameter]:
    match line:
        case ast.Assign([target], value):
            kind = ""
        case ast.AnnAssign(target, annotation, ast.expr() as value):
            kind = ast.unparse(annotation)
        case _:
            raise ValueError
    name, default = ast.unparse(target), ast.literal_eval(value)
    meaning = code.splitlines()[line.lineno - 1].partition("  # ")[2]
    is_optional = "None" in kind.split(" | ") or kind.startswith("Optional[")
    # The chapter own_stock leaves max_rise without `| None`, which would hide it from papermill.
    may_be_none = default is None or is_optional or name == "max_rise"
    return name, Parameter(default, meaning, may_be_none)


def mark_changes(executed: "NotebookNode", changed: Sequence[str]) -> None:
    """Say under the title that the prose was written for other parameters than this run's."""
    if not changed:
        return
    import nbformat

    notice = (
        f"{CHANGED} {', '.join(f'`{name}`' for name in changed)}. Whatever is computed from them"
        " follows the new values. The answer, the running text and the remarks in captions"
        " and solutions describe the defaults, and may not hold here."
    )
    opening = executed.cells[0]
    if opening.cell_type == "markdown" and opening.source.startswith("# "):
        title, _, rest = opening.source.partition("\n")
        opening.source = f"{title}\n\n{notice}\n{rest}"
    else:
        executed.cells.insert(0, nbformat.v4.new_markdown_cell(notice))


def without_notice(source: str) -> str:
    return re.sub(rf"(\n\n|^){re.escape(CHANGED)}.*", "", source)


def notebooks(source: Path, names: Sequence[str] = ()) -> list[Notebook]:
    """The named notebooks, or all. A name may carry its number."""
    everything = [Notebook(path) for path in sorted(source.glob(places.CHAPTERS))]
    wanted = [re.sub(r"^\d+_|\.ipynb$", "", name) for name in names]
    for given, name in zip(names, wanted, strict=True):
        file = Path(places.NOTEBOOKS, f"{given.removesuffix('.ipynb')}.ipynb")
        if (source / file).is_file() and Notebook(source / file) not in everything:
            raise InputError(f"{file} needs a number of two digits, as in 20_{name}.ipynb")
        require_choice("notebook", name, [notebook.name for notebook in everything])
    chosen = [notebook for notebook in everything if notebook.name in wanted or not wanted]
    for notebook, other in itertools.product(chosen, everything):
        if other != notebook and other.name.casefold() == notebook.name.casefold():
            raise NotebookError(
                f"{notebook.path.name} and {other.path.name} would share the results of"
                f" {notebook.name!r}; rename one of them, and its Report"
            )
    return chosen
