"""Named matrices from a file or a folder, as people save them (docs/files.md)."""

from collections.abc import Collection, Iterable, Sequence
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any

from flint import fmpq, fmpq_mat

from verify.checker.errors import BadInput
from verify.formats.arrays import exact_matrix, shape_text, square_matrix
from verify.formats.containers.folder import SINGLE_SUFFIXES, folder_variables, single_matrix
from verify.formats.containers.numpy_files import npz_variables
from verify.formats.containers.trees import parse_tree
from verify.formats.files import decode, read_bytes
from verify.formats.matlab.versions import is_matlab, matlab_variables
from verify.formats.variables import MAX_VARIABLES, Variable, tree_variables

_MOST_LISTED = 12
_FORMATS = "a .mat, .npz, JSON or TOML file, or a folder with one text file a matrix (A.csv, ...)"


class MatrixFile:
    """Finds a matrix by its name, in either case and at any depth. Errors name file and place."""

    def __init__(self, path: Path, variables: Iterable[Variable], notes: Sequence[str] = ()):
        """`notes` may grow as matrices are read."""
        self.path = path
        self._variables = list(islice(variables, MAX_VARIABLES + 1))
        self._notes = notes
        if len(self._variables) > MAX_VARIABLES:
            raise BadInput(f"{path} is past the limit of {MAX_VARIABLES} variables")

    def __contains__(self, name: str) -> bool:
        return bool(self._named(name))

    def given(self, name: str) -> bool:
        """It is there, and is not null or MATLAB's [], which stand for a default."""
        return name in self and not self._find(name).empty

    def holds(self, outer: str, inner: str) -> bool:
        """`outer` names no matrix, but the struct in which `inner` lies."""
        holders = {name.lower() for item in self._named(inner) for name in item.path[:-1]}
        return outer.lower() in holders and not any(item.numeric for item in self._named(outer))

    def where(self, name: str) -> str:
        """The file and the variable, to open a message with."""
        return f"{self.path}: {_dotted(self._find(name))}"

    def value(self, name: str) -> Any:
        """As it is stored, for `exact_matrix` to shape."""
        return self._find(name).load(self.where(name))

    def matrix(self, name: str, rows: int | None = None, columns: int | None = None) -> fmpq_mat:
        """A flat vector is a row, unless only a column has the shape asked for."""
        return exact_matrix(self.value(name), self.where(name), rows, columns)

    def square(self, name: str) -> fmpq_mat:
        return square_matrix(self.value(name), self.where(name))

    def vector(self, name: str) -> list[fmpq]:
        """The entries of a scalar, a flat vector, a row or a column."""
        matrix = self.matrix(name)
        if min(matrix.nrows(), matrix.ncols()) > 1:
            raise BadInput(f"{self.where(name)} is {shape_text(matrix)}, and must be a vector")
        return matrix.entries()

    def missing(self, wanted: str) -> BadInput:
        """The error for a file that lacks `wanted`. It says what the file does hold."""
        hints = [f"; {_dotted(item)} {item.hint}" for item in self._variables if item.hint]
        held = _listed(self._variables)
        return BadInput(f"{self.path} lacks {wanted}; it holds {held}{''.join(hints[:2])}")

    def notes(self, used: Collection[str]) -> list[str]:
        """What a user should know of how the matrices named were read, and what was left out."""
        read = [self._find(name) for name in used]
        paths = {item.path[:length] for item in read for length in range(len(item.path) + 1)}
        spare = [item for item in self._variables if item.path not in paths and not item.empty]
        notes = list(self._notes)
        if len({item.path[:-1] for item in read}) > 1:
            notes.append(f"the matrices come from several places: {_listed(read)}")
        return notes + ([f"not used from {self.path}: {_listed(spare)}"] if spare else [])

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
    content = _opened(Path(path))
    if not isinstance(content, MatrixFile):
        raise BadInput(f'{path} must hold named matrices, as in {{"A": [[1, 2], [3, 4]]}}')
    return content


def read_one_matrix(path: str | PathLike[str], name: str) -> tuple[Any, str]:
    """The matrix `name` of a file, or its one matrix if it has no names; and its description."""
    if Path(path).suffix.lower() in SINGLE_SUFFIXES:
        return single_matrix(Path(path), name, str(path)), str(path)
    content = _opened(Path(path))
    if isinstance(content, MatrixFile):
        return content.value(name), content.where(name)
    return content, str(path)


def _opened(path: Path) -> Any:
    """A MatrixFile, or the bare value of a JSON file. The content counts above the suffix."""
    if path.is_dir():
        notes: list[str] = []
        return MatrixFile(path, folder_variables(path, notes), notes)
    content, suffix = read_bytes(path), path.suffix.lower()
    if not content:
        raise BadInput(f"{path} is empty")
    if content.startswith(b"PK") or suffix == ".npz":
        return MatrixFile(path, npz_variables(content, str(path)))
    if is_matlab(content) or suffix == ".mat":
        return MatrixFile(path, matlab_variables(content, str(path)))
    text = decode(content, str(path))
    if suffix not in (".json", ".toml") and not text.lstrip().startswith("{"):
        raise BadInput(f"{path} does not hold named matrices: give {_FORMATS}")
    tree = parse_tree(text, str(path), toml=suffix == ".toml")
    return MatrixFile(path, tree_variables(tree)) if isinstance(tree, dict) else tree


def _dotted(variable: Variable) -> str:
    return ".".join(variable.path)[:80]


def _listed(variables: list[Variable]) -> str:
    names = ", ".join(map(_dotted, variables[:_MOST_LISTED]))
    return (names or "nothing") + (", ..." if len(variables) > _MOST_LISTED else "")
