"""What each file format yields: named values, of which only those asked for are ever read."""

from collections.abc import Callable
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


@dataclass(frozen=True, eq=False)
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
    # A transfer function called G or S is no matrix that has gone wrong.
    is_system: bool = False
    # The content of a short string.
    text: str = ""
    # The titles and comments of a table, or the text of a file that holds no matrix.
    remarks: Callable[[], str] = str
    # Where the format has it: `load` with no limit on the rows and columns, but only on the bytes.
    load_wide: Callable[[str], Any] | None = None

    @property
    def name(self) -> str:
        return self.path[-1]

    @property
    def holder(self) -> Names:
        return self.path[:-1]

    @property
    def holders(self) -> list[Names]:
        return [self.path[:length] for length in range(1, len(self.path))]

    def is_within(self, path: Names) -> bool:
        return self.path[: len(path)] == path

    def __str__(self) -> str:
        return ".".join(self.path)[:80]


def loaded(path: Names, value: Any, *, numeric: bool = True, empty: bool = False) -> Variable:
    return Variable(path, partial(_given, value), numeric, empty)


def refused(path: Names, complaint: str, *, numeric: bool = False, hides: bool = False) -> Variable:
    """A variable that is an error only if it is asked for."""

    def load(where: str) -> Any:
        raise BadInput(f"{where} {complaint}")

    return Variable(path, load, numeric, hint=complaint if hides else "")


def _given(value: Any, _where: str) -> Any:
    return value
