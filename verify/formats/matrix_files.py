"""Named matrices from a file or a folder, as people save them (docs/files.md)."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from flint import fmpq, fmpq_mat

from verify.checker.errors import BadInput
from verify.formats.arrays import exact_matrix, shape_text, square_matrix
from verify.formats.files import read_json
from verify.formats.variables import Variable, tree_variables

_MOST_LISTED = 12


class MatrixFile:
    """Finds a matrix by its name, in either case and at any depth. Errors name file and place."""

    def __init__(self, path: Path, variables: Iterable[Variable]) -> None:
        self.path = path
        self._variables = list(variables)

    def __contains__(self, name: str) -> bool:
        return bool(self._named(name))

    def given(self, name: str) -> bool:
        """It is there, and is not null or MATLAB's [], which stand for a default."""
        return name in self and not self._find(name).empty

    def where(self, name: str) -> str:
        """The file and the variable, to open a message with."""
        return f"{self.path}: {_dotted(self._find(name))}"

    def matrix(self, name: str, rows: int | None = None, columns: int | None = None) -> fmpq_mat:
        """A flat vector is a row, unless only a column has the shape asked for."""
        where = self.where(name)
        return exact_matrix(self._find(name).load(where), where, rows, columns)

    def square(self, name: str) -> fmpq_mat:
        where = self.where(name)
        return square_matrix(self._find(name).load(where), where)

    def vector(self, name: str) -> list[fmpq]:
        """The entries of a scalar, a flat vector, a row or a column."""
        matrix = self.matrix(name)
        if min(matrix.nrows(), matrix.ncols()) > 1:
            raise BadInput(f"{self.where(name)} is {shape_text(matrix)}, and must be a vector")
        return matrix.entries()

    def missing(self, wanted: str) -> BadInput:
        """The error for a file that lacks `wanted`. It says what the file does hold."""
        return BadInput(f"{self.path} lacks {wanted}; it holds {_listed(self._variables)}")

    def _named(self, name: str) -> list[Variable]:
        found = [item for item in self._variables if item.path[-1].lower() == name.lower()]
        return [item for item in found if item.numeric] or found

    def _find(self, name: str) -> Variable:
        found = self._named(name)
        if not found:
            raise self.missing(f"the matrix {name}")
        if len(found) > 1:
            raise BadInput(f"{self.path}: {name} is ambiguous, among {_listed(found)}; keep one")
        return found[0]


def read_matrices(path: str | PathLike[str]) -> MatrixFile:
    content = read_json(path, number=str)
    if not isinstance(content, dict):
        raise BadInput(f'{path} must hold named matrices, as in {{"A": [[1, 2], [3, 4]]}}')
    return MatrixFile(Path(path), tree_variables(content))


def _dotted(variable: Variable) -> str:
    return ".".join(variable.path)


def _listed(variables: list[Variable]) -> str:
    names = ", ".join(_dotted(item)[:60] for item in variables[:_MOST_LISTED])
    return (names or "nothing") + (", ..." if len(variables) > _MOST_LISTED else "")
