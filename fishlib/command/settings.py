"""Parameter values from the command line or a file, read as YAML."""

import re
from pathlib import Path
from typing import Any

import yaml

from fishlib.checks import InputError, brief

MOST_BYTES = 100_000


class _Loader(yaml.SafeLoader):
    """YAML 1.1 without its surprises: 1e-3 is a number, 010 is ten, and no key comes twice."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        keys = [str(key.value) for key, _ in node.value]
        for key in keys:
            if keys.count(key) > 1:
                raise InputError(f"{brief(key)} is given twice")
        return super().construct_mapping(node, deep)

    def compose_node(self, parent: Any, index: Any) -> Any:
        if self.check_event(yaml.AliasEvent):  # a few nested aliases can stand for gigabytes
            raise InputError("aliases (*name) are not supported; write the value out")
        return super().compose_node(parent, index)


def _decimal(loader: _Loader, node: yaml.ScalarNode) -> int | str:
    return int(node.value) if re.fullmatch(r"[-+]?\d+(_\d+)*", node.value) else node.value


_Loader.add_constructor("tag:yaml.org,2002:int", _decimal)
_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float",
    re.compile(r"[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|nan|NaN|inf)$"),
    list("-+.0123456789nNi"),
)


def parse(text: str | bytes, what: str) -> Any:
    try:
        return yaml.load(text, _Loader)
    except yaml.reader.ReaderError:
        raise InputError(f"{what} is not UTF-8 or UTF-16 text; save it as UTF-8") from None
    except yaml.MarkedYAMLError as error:
        line = f" on line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{what} is not valid YAML{line}: {error.problem}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{what}: {error}") from None


def read_settings(path: Path) -> dict[str, Any]:
    """A file of `name: value` lines."""
    with path.open("rb") as file:
        content = file.read(MOST_BYTES + 1)
    if len(content) > MOST_BYTES:
        raise InputError(f"{path} is larger than the limit of {MOST_BYTES:,} bytes")
    settings = parse(content, str(path))
    if not isinstance(settings, dict | None):
        raise InputError(f"{path} must hold lines of the form `name: value`")
    return {str(name): value for name, value in (settings or {}).items()}
