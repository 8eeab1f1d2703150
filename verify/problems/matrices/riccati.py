"""The stabilizing solution of an algebraic Riccati equation, in continuous or discrete time."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np
from flint import fmpq_mat

from verify.checker.errors import BadInput
from verify.checker.matrices.discrete_riccati import DiscreteEquation
from verify.checker.matrices.riccati_equation import Equation
from verify.formats.arrays import exact_matrix, fits, require_shape, shape_of
from verify.formats.containers.objects import is_system
from verify.formats.matrix_files import read_one_matrix, workspace_of
from verify.formats.parts.equations import PARTS, ROLES, equation_variables, system_variables
from verify.formats.symmetry import symmetric_part
from verify.formats.variables import Variable
from verify.formats.workspace import Choice, Workspace, described
from verify.result import Result
from verify.search.matrices.riccati.statement import Matrices, Matrix, as_exact, is_plain, shape


def riccati(
    a: Any,
    b: Any = None,
    q: Any = None,
    r: Any = None,
    e: Any = None,
    s: Any = None,
    balanced: bool = True,
    *,
    discrete: bool | None = None,
    g: Any = None,
    x: Any = None,
    use: Mapping[str, str] | None = None,
    ignore: Sequence[str] = (),
) -> Result:
    """XA + A'X - XGX + Q = 0 with G = B R^-1 B': enclose its stabilizing X, or prove there is none.

    The arguments are those of `scipy.linalg.solve_continuous_are`, so with `e` and `s` it is
    E'XA + A'XE - (E'XB + S) R^-1 (B'XE + S') + Q = 0. R is I by default, and may be indefinite;
    `g` gives G in place of `b` and `r`. `balanced` affects only the search.

    With `discrete=True` they are those of `solve_discrete_are`, and R may be singular:
    A'XA - E'XE - (A'XB + S) (R + B'XB)^-1 (B'XA + S') + Q = 0. A system, file or mapping with a
    non-zero `dt` or `Ts` is discrete by itself. In either time, `g=0` gives a Lyapunov equation.

    `riccati(system, Q, R, N)` takes A and B from a state-space system, as python-control's `lqr`
    does. `riccati(source)` takes every matrix from a file or a mapping: `use` then names the
    variable for a matrix, as in {"R": "Ru"}, and `ignore` names those that are unrelated.

    `values["X"]` encloses X, and `facts["definiteness"]` says whether it is positive. With `x`,
    your own solution, `values["error"]` encloses the largest error in an entry of it.
    """
    if not isinstance(discrete, bool | None):
        raise BadInput("discrete must be True or False")
    choice = Choice.of(use, ignore)
    values = dict(zip(PARTS, (a, b, g, q, r, e, s, x), strict=True))
    given = {name: value for name, value in values.items() if value is not None}
    if is_system(a):
        return _from_system(given, choice, discrete, balanced=balanced)
    if isinstance(a, str | PathLike | Mapping) and given.keys() <= {"A", "X"}:
        return _from_workspace(workspace_of(a), choice, (x, "X"), discrete, balanced=balanced)
    if choice or isinstance(a, PathLike | Mapping):
        raise BadInput("give either the matrices, or one file or mapping with use and ignore")
    if not given.keys() >= {"A", "Q"} or ("B" in given) == ("G" in given):
        raise BadInput("give a and q, and either b (with r) or g")
    if "G" in given and given.keys() & {"R", "S"}:
        raise BadInput("r and s go with b, not with g")
    return _decide(given, lambda name: name, {}, discrete=bool(discrete), balanced=balanced)


def riccati_from_file(
    path: str | PathLike[str],
    own: str | PathLike[str] | None,
    choice: Choice,
    discrete: bool | None,
) -> Result:
    """`own` is a file that holds the user's X."""
    x = (None, "X") if own is None else read_one_matrix(own, "X")
    return _from_workspace(workspace_of(path), choice, x, discrete, balanced=True)


def _from_system(
    given: dict[str, Any], choice: Choice, discrete: bool | None, *, balanced: bool
) -> Result:
    workspace = workspace_of(given.pop("A"))
    found, discrete = system_variables(workspace, choice, discrete)
    # With no B among the arguments, those that were given by position stand one place early.
    count = next((index for index, place in enumerate("BQR") if place not in given), 3)
    for place, part in reversed((("B", "Q"), ("Q", "R"), ("R", "S"))[:count]):
        if part in given:
            raise BadInput(f"{part} is given twice: write riccati(system, Q, R, N)")
        given[part] = given.pop(place)
    is_lyapunov = "G" in given and not given.keys() & set("BRS") and _is_plain_zero(given["G"], "G")
    if is_lyapunov:
        found.pop("B", None)
    if "Q" not in given or ("G" in given and not is_lyapunov) or given.keys() & found.keys():
        raise BadInput("a system has its own A, B and E: write riccati(system, Q, R, N)")
    given |= {part: workspace.value(item) for part, item in found.items()}
    sources = {part: f"{workspace.origin}'s {item}" for part, item in found.items()}
    return _decide(
        given, lambda name: sources.get(name, name), sources, discrete=discrete, balanced=balanced
    )


def _from_workspace(
    workspace: Workspace,
    choice: Choice,
    own: tuple[Any, str],
    discrete: bool | None,
    *,
    balanced: bool,
) -> Result:
    """`own` is the user's X from elsewhere, or None, and its description."""
    found, discrete = equation_variables(workspace, choice, discrete, with_x=own[0] is None)
    if "X" in found and "X" not in workspace.chosen and _is_formula(workspace.value(found["X"])):
        del found["X"]
    where = {part: _where(workspace, part, item) for part, item in found.items()}
    given = {part: workspace.value(item) for part, item in found.items()}
    if own[0] is not None:
        given["X"], where["X"] = own
    sources = {part: str(item) for part, item in found.items()}
    result = _decide(given, where.__getitem__, sources, discrete=discrete, balanced=balanced)
    taken = [
        f"{item} was taken for {ROLES[part]}; to leave it out, {workspace.ignoring(item)}"
        for part, item in found.items()
        if part in ROLES and part not in workspace.chosen and (part in "ES" or item.name != part)
    ]
    times = workspace.named("Ts", "dt", "discrete") if discrete else []
    return result.noting(*taken, *workspace.notes([*found.values(), *times]))


def _is_formula(X: Any) -> bool:
    """A closed form, as benchmarks give it, is no solver's answer. X changes no verdict."""
    return isinstance(X, list) and "sqrt(" in str(X)


def _where(workspace: Workspace, part: str, item: Variable) -> str:
    if part not in ROLES or part == item.name == "R" or part in workspace.chosen:
        return workspace.where(item)
    way_out = f"if it is unrelated, {workspace.ignoring(item)}"
    return f"{workspace.where(item)} (read as {ROLES[part]}; {way_out})"


def _decide(
    given: dict[str, Any],
    where: Callable[[str], str],
    sources: dict[str, str],
    *,
    discrete: bool,
    balanced: bool,
) -> Result:
    """`sources` names the variable from which a matrix came."""
    matrices = _shaped(given, where)
    if discrete and "G" in matrices:
        if as_exact(matrices.pop("G")).rank():
            raise BadInput(f"{where('G')} is not 0, and a discrete equation needs B and R for it")
        matrices["B"] = fmpq_mat(shape(matrices["A"])[0], 1)
    reading = _reading(_outlines(matrices), sources, discrete=discrete)
    notes: list[str] = []
    for name in (name for name in "QGR" if name in matrices):
        M = matrices[name]
        if not (isinstance(M, np.ndarray) and np.array_equal(M, M.T)):
            matrices[name], noted = symmetric_part(as_exact(M), where(name), name=name)
            notes += noted
    for name in [name for name in "RE" if name in matrices]:
        M = matrices[name]
        if _is_identity(M):
            del matrices[name]
        elif not (discrete and name == "R") and as_exact(M).rank() < shape(M)[0]:
            raise BadInput(f"{where(name)} is singular, and the equation needs its inverse")
    # Loading scipy takes longer than all of the above, and a refusal should come at once.
    from verify.search.matrices.riccati.discrete import decide_discrete
    from verify.search.matrices.riccati.strategy import decide_riccati

    data = Matrices(matrices)
    try:
        if discrete:
            result = decide_discrete(data, data.statement(), notes)
        else:
            result = decide_riccati(data, data.statement(), notes, balanced=balanced)
    except BadInput as error:
        raise BadInput(
            f"the equation or its solution is past what a certificate holds ({error}): rescale it"
        ) from error
    restated = _equation(_outlines(matrices), discrete=discrete).restated()
    return replace(result, statement=restated).noting(reading, *_shortfalls(result, "X" in given))


def _shortfalls(result: Result, has_own: bool) -> list[str]:
    if not result.proved:
        return []
    X = result.values["X"]
    width = X[0, 0].upper - X[0, 0].lower
    if not any(width * 10**8 <= abs(entry.upper) for row in X for entry in row):
        return ["the enclosure is wider than 1e-8 of X's largest entry, and no option narrows it"]
    is_from_floats = not has_own and result.values["trace"].correct_digits() < 15
    if result.facts["definiteness"] == "not determined" and is_from_floats:
        return ["with your own X (--x) the enclosure is narrowed, which may decide X's sign"]
    return []


def _outlines(matrices: dict[str, Matrix]) -> dict[str, fmpq_mat]:
    """For wording alone, which tells of a plain array only its shape, and that it is not zero."""

    def outline(rows: int, columns: int) -> fmpq_mat:
        M = fmpq_mat(rows, columns)
        M[0, 0] = 1
        return M

    return {
        name: M if isinstance(M, fmpq_mat) else outline(*M.shape) for name, M in matrices.items()
    }


def _equation(matrices: dict[str, fmpq_mat], *, discrete: bool) -> Equation | DiscreteEquation:
    own = {name: M for name, M in matrices.items() if name != "X"}
    return DiscreteEquation(**own) if discrete else Equation(**own)


def _reading(matrices: dict[str, fmpq_mat], sources: dict[str, str], *, discrete: bool) -> str:
    """The equation as it was read, made from the matrices that are there."""
    equation = _equation(matrices, discrete=discrete).text()
    is_linear = "B" not in equation and "G" not in equation
    shown = [part for part in matrices if not (is_linear and part == "B")]
    parts = [described(part, matrices[part], sources.get(part)) for part in shown]
    parts += ["R = I"] if "B" in shown and "R" not in shown else []
    time = "discrete" if discrete else "continuous"
    reading = f"read as {equation}, in {time} time, with {', '.join(parts)}"
    if not is_linear:
        return reading
    return f"{reading}; the solution of this Lyapunov equation is stabilizing only if A is stable"


def _is_identity(M: Matrix) -> bool:
    if isinstance(M, np.ndarray):
        return np.array_equal(M, np.eye(len(M)))
    integers, denominator = M.numer_denom()
    return bool(denominator == 1 and integers.is_one())


def _shaped(given: dict[str, Any], where: Callable[[str], str]) -> dict[str, Matrix]:
    # A matrix that is too large is refused before any is converted.
    for name, value in given.items():
        require_shape(shape_of(value), where(name))

    def taken(name: str, rows: int | None = None, columns: int | None = None) -> Matrix:
        if is_plain(given[name], rows, columns):
            return given[name]
        return exact_matrix(given[name], where(name), rows, columns)

    matrices = {"A": taken("A")}
    n, m = shape(matrices["A"])
    if m != n:
        raise BadInput(f"{where('A')} is {n} x {m}, and must be square")
    if "B" in given:
        matrices["B"] = taken("B", n)
        m = shape(matrices["B"])[1]
    for name in (name for name in "GQRESX" if name in given):
        size = {"R": (m, m), "S": (n, m)}.get(name, (n, n))
        is_zero = name in "GQRS" and _is_plain_zero(given[name], where(name))
        matrices[name] = fmpq_mat(*size) if is_zero else taken(name, *size)
    return matrices


def _is_plain_zero(value: Any, where: str) -> bool:
    """That is the zero matrix of any shape. Another number may or may not be a multiple of I."""
    return fits(shape_of(value), 1, 1) and exact_matrix(value, where) == fmpq_mat(1, 1)
