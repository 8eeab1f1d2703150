"""A controller as people hold it, as the exact A, B, C of xi' = A xi + B y, u = C xi.

An observer has B_y for B, and also B_u, by which it is fed the input that the rod gets.
"""

import re
from collections.abc import Mapping
from os import PathLike
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat

from verify.checker.errors import BadInput
from verify.checker.limits import MAX_ORDER
from verify.formats.arrays import fits, past_order, require_shape, shape_of, shape_text
from verify.formats.containers.objects import is_system
from verify.formats.exact import exact_number
from verify.formats.matrix_files import workspace_of
from verify.formats.parts.meaning import OF_CONTROLLERS, is_all, require_no_change
from verify.formats.parts.observers import OBSERVER_FORMS, observer_form, require_no_lost_part
from verify.formats.parts.solver_outputs import are_poles
from verify.formats.variables import Variable
from verify.formats.workspace import Choice, Workspace, described, listed

# A, B and C; and for an observer, B_u.
Matrices = tuple[fmpq_mat, ...]

_LARGEST = fmpq(10) ** 300
_PARTS = ("A", "B", "C", "D", "E", "num", "den", "B_y", "B_u")
_FORMS = (("A", "B", "C"), ("num", "den"))
# Where a workspace holds the plant as A, B and C, it holds the controller under such names.
_SUFFIX = re.compile(r"_?(k|c|ctrl|cont|controller)", re.I)
_LOW_PASS = "only a strictly proper controller is covered: add a low-pass filter"


def read_controller(source: Any, choice: Choice, *, held: bool) -> tuple[Matrices, list[str]]:
    """The matrices, and notes on how they were read. `held` says that u is held between samples."""
    if isinstance(source, str | PathLike | Mapping) or is_system(source):
        return _from_workspace(workspace_of(source), choice, held)
    if isinstance(source, tuple | list) and len(source) in (2, 3, 4):
        if choice:
            raise BadInput("use and ignore name variables, and a tuple has no names")
        return realisation(*source) if len(source) == 2 else state_space(*source), []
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
        raise BadInput(f"the controller's A is {shape_text(A)}, and must be square")
    B, C = _matrix(B, "B", flat_is_column=True), _matrix(C, "C")
    if B.nrows() == order and B.ncols() > 1:
        raise BadInput(
            f"B is {shape_text(B)}: the controller has several inputs, and may read only y"
        )
    if C.ncols() == order and C.nrows() > 1:
        raise BadInput(
            f"C is {shape_text(C)}: the controller has several outputs, and may set only u"
        )
    # Files keep a vector as a row or as a column, whichever it is.
    B, C = (B.transpose() if B.nrows() == 1 else B), (C.transpose() if C.ncols() == 1 else C)
    for name, matrix, shape in (("B", B, f"{order} x 1"), ("C", C, f"1 x {order}")):
        if shape_text(matrix) != shape:
            raise BadInput(
                f"{name} is {shape_text(matrix)}, and must be {shape} as A is {shape_text(A)}"
            )
    return A, B, C


def input_feed(B_u: Any, order: int) -> fmpq_mat:
    """B_u as a column."""
    matrix = _matrix(B_u, "B_u", flat_is_column=True)
    if sorted((matrix.nrows(), matrix.ncols())) != [1, order]:
        raise BadInput(
            f"B_u is {shape_text(matrix)}, and must be {order} x 1 as A is {order} x {order}"
        )
    return fmpq_mat(order, 1, matrix.entries())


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


def _from_workspace(workspace: Workspace, choice: Choice, held: bool) -> tuple[Matrices, list[str]]:
    workspace.choose(choice, _PARTS)
    found = observer_form(workspace, held) or _form(workspace)
    main = next(iter(found.values()))
    workspace.centre_on(main)
    _require_no_rival(workspace, main)
    sizes = {"D": 1}
    if "A" in found:
        sizes["E"] = (shape_of(workspace.value(main)) or (1,))[0]
    for part, size in sizes.items():
        if (item := _further(workspace, part, main, size)) is not None:
            found[part] = item
    require_no_change(workspace, found.values(), OF_CONTROLLERS)
    require_no_lost_part(workspace, found)
    # A matrix that is too large is refused before any is converted.
    for item in found.values():
        require_shape(shape_of(workspace.value(item)), workspace.where(item))
    workspace.chosen |= found
    given = {part: workspace.matrix(part) for part in found}
    _require_plain(workspace, found, given)
    try:
        if "B_u" in given:
            form = "xi' = A xi + B_y y + B_u u, u = C xi"
            matrices = state_space(given["A"], given["B_y"], given["C"])
            matrices += (input_feed(given["B_u"], matrices[0].nrows()),)
        elif "A" in given:
            form = "xi' = A xi + B y, u = C xi"
            matrices = state_space(given["A"], given["B"], given["C"])
        else:
            form = "u = num(s)/den(s) y"
            matrices = realisation(given["num"], given["den"])
    except BadInput as error:
        raise BadInput(f"{workspace.origin}: {error}") from error
    parts = ", ".join(described(part, given[part], item) for part, item in found.items())
    timing = "with u held between samples" if held else "in continuous time"
    reading = f"read as {form}, {timing} and with no delay, with {parts}"
    return matrices, [reading, *workspace.notes(found.values())]


def _form(workspace: Workspace) -> dict[str, Variable]:
    """The variables of A, B and C, or of num and den."""
    _keep_to_the_controller(workspace)
    forms = [form for form in _FORMS if workspace.chosen.keys() & set(form)] or _FORMS
    complete = [
        form
        for form in forms
        if all(part in workspace.chosen or _given(workspace, part) for part in form)
    ]
    if not complete:
        if workspace.named("verdict"):
            raise BadInput(
                f"{workspace.origin} is a result with no controller in it: "
                "its design was not proved"
            )
        raise workspace.missing("a controller, which needs either A, B and C, or num and den")
    exact = [form for form in complete if _given(workspace, form[0], exact_case=True)]
    if len(exact or complete) > 1:
        raise BadInput(
            f"{workspace.origin}: the controller is given twice, as A, B, C and as num, den: "
            f"for the one, {workspace.using('A', 'A')}; "
            f"for the other, {workspace.using('num', 'num')}"
        )
    first, *rest = (exact or complete)[0]
    main = workspace.require(first)
    workspace.centre_on(main)
    found = {part: workspace.best(part, *_candidates(workspace, part, main)) for part in rest}
    return {first: main} | {part: item or workspace.require(part) for part, item in found.items()}


def _given(workspace: Workspace, part: str, *, exact_case: bool = False) -> bool:
    named = [item for item in workspace.named(part) if not item.empty]
    return any(item.name == part or not exact_case for item in named)


def _keep_to_the_controller(workspace: Workspace) -> None:
    """Beside a struct called `controller`, another system's matrices are the plant's."""
    mains = workspace.named("A", "num")
    inside = [item for item in mains if item.holder and item.holder[-1].lower() == "controller"]
    if inside and not workspace.chosen:
        others = {item.holder for item in mains if item not in inside}
        workspace.drop(item for item in workspace.named(*_PARTS) if item.holder in others)


def _candidates(workspace: Workspace, part: str, main: Variable) -> tuple[list[Variable], str]:
    """If A is the user's Ak, then Bk stands for B; and Dk must not be lost behind the plant's D."""
    stem = "num" if main.name.lower().startswith("num") else "a"
    sibling = part + (main.name[len(stem) :] if main.name.lower().startswith(stem) else "")
    return workspace.named(part, sibling), sibling


def _further(workspace: Workspace, part: str, main: Variable, size: int) -> Variable | None:
    """D or E, unless it is plainly something else, such as a stray number or a list of poles."""
    found, sibling = _candidates(workspace, part, main)
    # The system's own d is not hidden by a D outside its struct.
    found = [item for item in found if item.holder == main.holder] or found

    def may_be(item: Variable) -> bool:
        shape = workspace.shape(item)
        is_deliberate = item.name[0].isupper() or main.name == "a"
        if item.is_system or shape is None:
            return is_deliberate and not item.is_system
        if fits(shape, size, size):
            return True
        if part == "E" and (fits(shape, size, 1) or fits(shape, 1, size)):
            return is_deliberate and not are_poles(workspace, item)
        return is_deliberate and not fits(shape, 1, 1)

    best = workspace.best(part, [item for item in found if item.empty or may_be(item)], sibling)
    return None if best is None or best.empty else best


def _require_no_rival(workspace: Workspace, main: Variable) -> None:
    if workspace.chosen:
        return
    for form in (*_FORMS, *OBSERVER_FORMS):
        for item in workspace.variables:
            stem, suffix = item.name[: len(form[0])], item.name[len(form[0]) :]
            if stem == form[0] and _SUFFIX.fullmatch(suffix):
                rivals = [found for part in form for found in workspace.named(part + suffix)]
                if len(rivals) >= len(form):
                    raise BadInput(
                        f"{workspace.origin}: the controller may be the system of {main}, or that "
                        f"of {listed(rivals)}: name its matrices; "
                        f"for example, {workspace.using(form[0], item)}"
                    )


def _require_plain(
    workspace: Workspace, found: dict[str, Variable], given: dict[str, fmpq_mat]
) -> None:
    if "D" in given and not is_all(given["D"], 0):
        part, fault = "D", f"has direct feedthrough (D is not 0), and {_LOW_PASS}"
    elif "E" in given and given["E"] != _identity(given["E"].nrows()):
        part, fault = "E", "is in descriptor form: give E^-1 A and E^-1 B, with no E"
    else:
        return
    raise BadInput(
        f"{workspace.origin}: the controller {fault}; if {found[part]} is unrelated, "
        f"{workspace.ignoring(found[part])}"
    )


def _coefficients(values: Any, name: str) -> list[fmpq]:
    matrix = _matrix(values, name)
    if min(matrix.nrows(), matrix.ncols()) > 1:
        raise BadInput(
            f"{name} is {shape_text(matrix)}: the controller has several inputs or outputs"
        )
    entries = matrix.entries()
    return entries[next((i for i, entry in enumerate(entries) if entry), len(entries)) :]


def _matrix(value: Any, name: str, *, flat_is_column: bool = False) -> fmpq_mat:
    if not isinstance(value, fmpq_mat):
        if max(shape_of(value), default=1) > MAX_ORDER:
            raise past_order(name)
        try:
            table = np.array(value.toarray() if hasattr(value, "toarray") else value, dtype=object)
        except ValueError:
            raise BadInput(f"the rows of {name} differ in length") from None
        if table.ndim > 2 or table.size == 0:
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
