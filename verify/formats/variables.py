"""What each file format yields: named values, of which only those asked for are ever read."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from verify.checker.errors import BadInput
from verify.checker.limits import MAX_NESTING

MAX_UNPACKED_BYTES = 2**28
MAX_VARIABLES = 50_000
TOO_LARGE = f"unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MiB"
TOO_DEEP = f"is nested past the limit of {MAX_NESTING} levels"

Names = tuple[str, ...]


@dataclass(frozen=True)
class Variable:
    # The names of the structs that hold it, then its own.
    path: Names
    # Takes the variable's description, for messages; gives what `exact_matrix` takes.
    load: Callable[[str], Any]
    # False for a struct, an object or text, which yields to a matrix of the same name.
    numeric: bool = True
    empty: bool = False
    # For a variable that may hide the matrices that are wanted: what it is, and the way out.
    hint: str = ""


def loaded(path: Names, value: Any, *, numeric: bool = True, empty: bool = False) -> Variable:
    return Variable(path, partial(_given, value), numeric, empty)


def refused(path: Names, complaint: str, *, numeric: bool = False, hides: bool = False) -> Variable:
    """A variable that is an error only if it is asked for."""

    def load(where: str) -> Any:
        raise BadInput(f"{where} {complaint}")

    return Variable(path, load, numeric, hint=complaint if hides else "")


def tree_variables(content: dict[str, Any], path: Names = ()) -> Iterator[Variable]:
    """The values of nested JSON objects or TOML tables."""
    for name, value in content.items():
        here = (*path, name.strip())
        if isinstance(value, dict):
            yield refused(here, "is an object, not a matrix: write a list of rows")
            yield from tree_variables(value, here)
        else:
            first = value
            while isinstance(first, list) and first:
                first = first[0]
            empty = value in (None, [], [[]])
            yield loaded(here, value, numeric=not isinstance(first, dict), empty=empty)


def _given(value: Any, _where: str) -> Any:
    return value
