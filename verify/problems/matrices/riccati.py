"""The stabilizing solution of a continuous-time algebraic Riccati equation."""

from collections.abc import Callable, Collection
from os import PathLike
from typing import Any

from flint import fmpq_mat

from verify.checker.errors import BadInput
from verify.checker.matrices.riccati_equation import Equation
from verify.formats.arrays import exact_matrix, shape_text
from verify.formats.matrix_files import MatrixFile, read_matrices, read_one_matrix
from verify.formats.symmetry import symmetric_part
from verify.result import Result
from verify.search.matrices.riccati.statement import matrix_json

_NAMES = "ABGQRESX"
# A saved workspace may use these names for something else, so messages say how they were taken.
_ROLES = {"E": "the descriptor matrix E", "S": "the cross term S", "X": "your own solution X"}


def riccati(
    a: Any,
    b: Any = None,
    q: Any = None,
    r: Any = None,
    e: Any = None,
    s: Any = None,
    balanced: bool = True,
    *,
    g: Any = None,
    x: Any = None,
) -> Result:
    """XA + A'X - XGX + Q = 0 with G = B R^-1 B': enclose its stabilizing X, or prove there is none.

    The arguments are those of `scipy.linalg.solve_continuous_are`, so with `e` and `s` it is
    E'XA + A'XE - (E'XB + S) R^-1 (B'XE + S') + Q = 0. R is I by default, and may be indefinite;
    `g` gives G in place of `b` and `r`. `balanced` affects only the search.

    `values["X"]` encloses X, and `facts["definiteness"]` says whether it is positive. With `x`,
    your own solution, `values["error"]` encloses the largest error in an entry of it.
    """
    values = dict(zip(_NAMES, (a, b, g, q, r, e, s, x), strict=True))
    given = {name: value for name, value in values.items() if value is not None}
    if not given.keys() >= {"A", "Q"} or ("B" in given) == ("G" in given):
        raise BadInput("give a and q, and either b (with r) or g")
    if "G" in given and given.keys() & {"R", "S"}:
        raise BadInput("r and s go with b, not with g")
    return _decide(given, lambda name: name, balanced=balanced)


def riccati_from_file(path: str | PathLike[str], own: str | PathLike[str] | None = None) -> Result:
    """The same for the matrices of a file. `own` is a file that holds the user's X."""
    file = read_matrices(path)
    names = _names_in(file, with_x=own is None)
    given = {name: file.value(name) for name in names}
    where = {name: file.where(name) for name in names}
    roles = {name: f"{where[name]} (read as {_ROLES[name]})" for name in names if name in _ROLES}
    where |= roles
    if own is not None:
        given["X"], where["X"] = read_one_matrix(own, "X")
    result = _decide(given, where.__getitem__, balanced=True)
    extras = [f"the equation includes {roles[name]}" for name in "ES" if name in roles]
    return result.noting(*extras, *file.notes(names))


def _names_in(file: MatrixFile, *, with_x: bool) -> Collection[str]:
    names = [name for name in _NAMES if with_x or name != "X"]
    names = [name for name in names if not file.holds(name, "A") and file.given(name)]
    if "B" in names and "G" in names:
        raise BadInput(f"{file.path} holds both B and G, and G = B R^-1 B': keep one of them")
    for name in "AQ":
        if name not in names:
            raise file.missing(f"the matrix {name}")
    if "B" not in names and "G" not in names:
        raise file.missing("the matrix B (or G)")
    if "G" in names and {"R", "S"} & {*names}:
        raise BadInput(f"{file.path} holds G beside R or S, which go with B: keep G, or B and them")
    return names


def _decide(given: dict[str, Any], where: Callable[[str], str], *, balanced: bool) -> Result:
    matrices = _shaped(given, where)
    notes: list[str] = []
    sources = dict(given)
    for name in (name for name in "QGR" if name in matrices):
        matrices[name], noted = symmetric_part(matrices[name], where(name), name=name)
        notes += noted
        sources[name] = None if noted else given[name]
    for name in [name for name in "RE" if name in matrices]:
        if _is_identity(matrices[name]):
            del matrices[name]
        elif matrices[name].rank() < matrices[name].nrows():
            raise BadInput(f"{where(name)} is singular, and the equation needs its inverse")
    statement = {name: matrix_json(M, sources[name]) for name, M in matrices.items()}
    matrices.pop("X", None)
    # Loading scipy takes longer than all of the above, and a refusal should come at once.
    from verify.search.matrices.riccati.strategy import decide_riccati

    return decide_riccati(Equation(**matrices), statement, notes, balanced=balanced)


def _is_identity(M: fmpq_mat) -> bool:
    integers, denominator = M.numer_denom()
    return bool(denominator == 1 and integers.is_one())


def _shaped(given: dict[str, Any], where: Callable[[str], str]) -> dict[str, fmpq_mat]:
    A = exact_matrix(given["A"], where("A"))
    n = A.nrows()
    if A.ncols() != n:
        raise BadInput(f"{where('A')} is {shape_text(A)}, and must be square")
    matrices, m = {"A": A}, n
    if "B" in given:
        matrices["B"] = exact_matrix(given["B"], where("B"), n)
        m = matrices["B"].ncols()
    for name in (name for name in "GQRESX" if name in given):
        shape = {"R": (m, m), "S": (n, m)}.get(name, (n, n))
        matrices[name] = exact_matrix(given[name], where(name), *shape)
    return matrices
