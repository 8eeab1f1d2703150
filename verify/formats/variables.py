"""What each file format yields: named values, of which only those asked for are ever read."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from verify.checker.errors import BadInput


@dataclass(frozen=True)
class Variable:
    # The names of the structs that hold it, then its own.
    path: tuple[str, ...]
    # Takes the variable's description, for messages; gives what `exact_matrix` takes.
    load: Callable[[str], Any]
    # False for a struct or an object, which yields to a matrix of the same name.
    numeric: bool = True
    empty: bool = False


def refused(path: tuple[str, ...], complaint: str, *, numeric: bool = False) -> Variable:
    """A variable that is an error only if it is asked for."""

    def load(where: str) -> Any:
        raise BadInput(f"{where} {complaint}")

    return Variable(path, load, numeric)


def tree_variables(content: dict[str, Any], path: tuple[str, ...] = ()) -> Iterator[Variable]:
    """The values of nested JSON objects or TOML tables."""
    for name, value in content.items():
        here = (*path, name)
        if isinstance(value, dict):
            yield refused(here, "is an object, not a matrix: write a list of rows")
            yield from tree_variables(value, here)
        else:
            first = value
            while isinstance(first, list) and first:
                first = first[0]
            empty = value in (None, [], [[]])
            yield Variable(here, partial(_given, value), not isinstance(first, dict), empty)


def _given(value: Any, _where: str) -> Any:
    return value
