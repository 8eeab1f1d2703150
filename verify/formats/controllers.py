"""A controller as people hold it, as the exact A, B, C of xi' = A xi + B y, u = C xi."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat

from verify.checker.errors import BadInput
from verify.checker.limits import MAX_ORDER
from verify.formats.exact import exact_number
from verify.formats.files import read_json
from verify.formats.matrix_files import MatrixFile, read_matrices
from verify.formats.variables import tree_variables

Matrices = tuple[fmpq_mat, fmpq_mat, fmpq_mat]

_LARGEST = fmpq(10) ** 300
_NAMES = ("A", "B", "C", "D", "E", "num", "den", "dt", "Ts")
_LOW_PASS = "only a strictly proper controller is covered: add a low-pass filter"


def system_matrices(source: Any) -> Matrices:
    if isinstance(source, Mapping):
        return _from_mapping(source)
    if isinstance(source, tuple | list) and len(source) in (2, 3, 4):
        return realisation(*source) if len(source) == 2 else state_space(*source)
    _require_continuous(getattr(source, "dt", None))
    if hasattr(source, "gain") and hasattr(source, "to_tf"):
        source = source.to_tf()
    if hasattr(source, "num") and hasattr(source, "den"):
        if getattr(source, "ninputs", 1) != 1 or getattr(source, "noutputs", 1) != 1:
            raise BadInput("the controller has several inputs or outputs: it must map y to u")
        nested = hasattr(source, "ninputs")
        return realisation(*(part[0][0] if nested else part for part in (source.num, source.den)))
    if all(hasattr(source, name) for name in "ABCD"):
        return state_space(source.A, source.B, source.C, source.D)
    raise BadInput(
        f"a {type(source).__name__} is not a controller: give a verify.Controller, a file, "
        "(A, B, C), (num, den), or a python-control or scipy.signal system"
    )


def state_space(A: Any, B: Any, C: Any, D: Any = 0) -> Matrices:
    if any(_matrix(D, "D").entries()):
        raise BadInput(f"the controller has direct feedthrough (D is not 0), and {_LOW_PASS}")
    A = _matrix(A, "A")
    order = A.nrows()
    if A.ncols() != order:
        raise BadInput(f"the controller's A is {_shape(A)}, and must be square")
    B, C = _matrix(B, "B", flat_is_column=True), _matrix(C, "C")
    if B.nrows() == order and B.ncols() > 1:
        raise BadInput(f"B is {_shape(B)}: the controller has several inputs, and may read only y")
    if C.ncols() == order and C.nrows() > 1:
        raise BadInput(f"C is {_shape(C)}: the controller has several outputs, and may set only u")
    # Files keep a vector as a row or as a column, whichever it is.
    B, C = (B.transpose() if B.nrows() == 1 else B), (C.transpose() if C.ncols() == 1 else C)
    for name, matrix, shape in (("B", B, f"{order} x 1"), ("C", C, f"1 x {order}")):
        if _shape(matrix) != shape:
            raise BadInput(f"{name} is {_shape(matrix)}, and must be {shape} as A is {_shape(A)}")
    return A, B, C


def realisation(numerator: Any, denominator: Any) -> Matrices:
    """The controllable canonical form, of the denominator's degree: nothing is cancelled."""
    num, den = _coefficients(numerator, "num"), _coefficients(denominator, "den")
    order = len(den) - 1
    if not den:
        raise BadInput("the controller's denominator is zero")
    if len(num) > order or order == 0:
        fault = "is improper" if len(num) > len(den) else "has direct feedthrough"
        raise BadInput(
            f"the controller {fault} (num has degree {max(len(num) - 1, 0)} and den has degree "
            f"{order}), and {_LOW_PASS}"
        )
    A, B = fmpq_mat(order, order), fmpq_mat(order, 1)
    for index in range(order):
        A[0, index] = -den[index + 1] / den[0]
        if index:
            A[index, index - 1] = 1
    B[0, 0] = 1
    return A, B, fmpq_mat([[0] * (order - len(num)) + num]) / den[0]


def read_controller(path: str | PathLike[str]) -> tuple[Matrices, list[str]]:
    """The matrices, and notes on how the file was read."""
    file = _design_output(Path(path)) or read_matrices(path)
    names = [name for name in _NAMES if file.given(name)]
    if not (set(names) >= set("ABC") or set(names) >= {"num", "den"}):
        raise file.missing("a controller, as A, B and C or as num and den")
    content = {name: file.square(name) if name == "A" else file.matrix(name) for name in names}
    try:
        return _from_mapping(content), file.notes(names)
    except BadInput as error:
        raise BadInput(f"{path}: {error}") from error


def _design_output(path: Path) -> MatrixFile | None:
    """What `verify design --json` prints may hold an observer's A and C beside the controller."""
    try:
        content = read_json(path, number=str) if path.suffix.lower() == ".json" else None
    except BadInput:
        return None
    if not (isinstance(content, dict) and "verdict" in content):
        return None
    if not isinstance(content.get("controller"), dict):
        raise BadInput(f"{path} is a result with no controller in it: its design was not proved")
    return MatrixFile(path, tree_variables(content["controller"]))


def _from_mapping(content: Mapping[str, Any]) -> Matrices:
    if isinstance(content.get("controller"), Mapping):
        content = content["controller"]
    named = {str(name).lower(): value for name, value in content.items()}
    for name in {"dt", "ts"} & named.keys():
        _require_continuous(named[name] is not None and any(_matrix(named[name], name).entries()))
    if "e" in named and (E := _matrix(named["e"], "E")) != _identity(E.nrows()):
        raise BadInput("the controller is in descriptor form: give E^-1 A and E^-1 B, with no E")
    as_matrices, as_fraction = named.keys() >= set("abc"), named.keys() >= {"num", "den"}
    if as_matrices and as_fraction:
        raise BadInput("the controller is given twice, as A, B, C and as num, den: keep one")
    if as_matrices:
        return state_space(named["a"], named["b"], named["c"], named.get("d", 0))
    if as_fraction and "d" not in named:
        return realisation(named["num"], named["den"])
    found = ", ".join(map(str, content)) or "nothing"
    raise BadInput(f"a controller needs either A, B and C, or num and den; found {found}")


def _require_continuous(period: Any) -> None:
    if period:
        raise BadInput("the controller is in discrete time, and only continuous time is covered")


def _coefficients(values: Any, name: str) -> list[fmpq]:
    matrix = _matrix(values, name)
    if min(matrix.nrows(), matrix.ncols()) > 1:
        raise BadInput(f"{name} is {_shape(matrix)}: the controller has several inputs or outputs")
    entries = matrix.entries()
    return entries[next((i for i, entry in enumerate(entries) if entry), len(entries)) :]


def _matrix(value: Any, name: str, *, flat_is_column: bool = False) -> fmpq_mat:
    if not isinstance(value, fmpq_mat):
        try:
            table = np.array(value.toarray() if hasattr(value, "toarray") else value, dtype=object)
        except ValueError:
            raise BadInput(f"the rows of {name} differ in length") from None
        if table.ndim > 2 or table.size == 0 or max(table.shape, default=1) > MAX_ORDER:
            raise BadInput(f"{name} must be a matrix of 1 to {MAX_ORDER} rows and columns")
        if isinstance(table.flat[0], list | tuple | np.ndarray):
            raise BadInput(f"the rows of {name} differ in length")
        rows = table[:, None] if table.ndim == 1 and flat_is_column else np.atleast_2d(table)
        where = f"an entry of {name}"
        value = fmpq_mat([[exact_number(entry, where) for entry in row] for row in rows.tolist()])
    if max(map(abs, value.entries())) > _LARGEST:
        raise BadInput(f"{name} has an entry above 1e300 in size: rescale the states")
    return fmpq_mat(value)


def _identity(order: int) -> fmpq_mat:
    return fmpq_mat(np.eye(order, dtype=int).tolist())


def _shape(matrix: fmpq_mat) -> str:
    return f"{matrix.nrows()} x {matrix.ncols()}"
