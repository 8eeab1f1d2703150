"""SeDuMi's A, b, c and K as the LMI of its dual form: maximize b'y with c - A'y in the cone K.

That is the form in which YALMIP exports a model's own variables.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

import numpy as np
from flint import fmpq

from verify.checker.errors import BadInput
from verify.checker.matrices.lmi_blocks import Block
from verify.formats.arrays import exact_matrix
from verify.formats.exact import exact_number
from verify.formats.lmi import MAX_TERMS, Lmi, check_size
from verify.formats.parts.meaning import OF_LMIS, is_all, require_no_change
from verify.formats.variables import Variable
from verify.formats.workspace import Workspace

# The coefficient of each unknown in one entry of c - A'y; unknown 0 is the constant 1.
Form = dict[int, fmpq]
Shape = tuple[int, int]

_CONES = "flqrs"
_LEAST_SIZES = {"r": 2}


def read_sedumi(workspace: Workspace) -> tuple[Lmi, list[str]]:
    """The LMI, and notes on how it was read. The first says which problem it is."""
    cones, used = _cones(workspace)
    matrices = [item for item in (workspace.find("A"), workspace.find("At")) if item is not None]
    matrices = [item for item in matrices if item.name != "a"] or matrices
    b, c = workspace.find("b"), workspace.find("c")
    if not matrices or b is None or c is None:
        raise workspace.missing("SeDuMi's A (or At), b and c")
    used += [*matrices, b, c]
    require_no_change(workspace, used, OF_LMIS)
    orders = [*cones["q"], *cones["r"], *cones["s"]]
    scalars = sum(cones["f"]) + sum(cones["l"])
    length = scalars + sum(cones["q"]) + sum(cones["r"]) + sum(order**2 for order in cones["s"])
    if not length:
        raise BadInput(f"{workspace.origin}: K holds no cone, so there is nothing to certify")
    m = max(_entries(workspace, b)[0])
    check_size(m, [*orders, -scalars], f"{workspace.origin}: the problem")
    forms = _slacks(workspace, matrices[0], m, length)
    if any(_slacks(workspace, other, m, length) != forms for other in matrices[1:]):
        raise BadInput(f"{workspace.origin} holds both A and At, and they differ: keep one")
    for index, value in _vector(workspace, c, length).items():
        forms[index][0] = value
    gains = _vector(workspace, b, m)
    objective = [fmpq(0), *(gains.get(index, fmpq(0)) for index in range(m))]
    sizes = ", ".join(f"K.{cone} = {_listed(cones[cone])}" for cone in _CONES if cones[cone])
    reading = (
        f"read as SeDuMi's dual form, maximize b'y with c - A'y in K, for y of length {m} and "
        f"{sizes}, with A from {matrices[0]}, b from {b} and c from {c}; each semidefinite block "
        "is its symmetric part. Nothing is said of whether the primal Ax = b has a solution in K"
    )
    problem = Lmi("maximize", objective, list(_blocks(cones, forms)))
    return problem, [reading, *workspace.unused(used)]


def _cones(workspace: Workspace) -> tuple[dict[str, list[int]], list[Variable]]:
    holders = {item.holder for item in workspace.variables if item.holder[-1:] == ("K",)}
    if not holders:
        raise workspace.missing("SeDuMi's struct K, with the sizes of the cones")
    if len(holders) > 1:
        raise BadInput(f"{workspace.origin} holds several structs K: keep one problem")
    (K,) = holders
    fields = [item for item in workspace.variables if item.is_within(K) and item.path != K]
    structs = {item.holder for item in fields}
    cones: dict[str, list[int]] = {cone: [] for cone in _CONES}
    for item in (item for item in fields if not item.empty and item.path not in structs):
        if item.holder == K and item.name in cones:
            cones[item.name] = _sizes(workspace, item)
        elif not (item.numeric and is_all(workspace.value(item), 0)):
            raise BadInput(
                f"{workspace.where(item)} asks for more than an LMI over the reals: only K.f, "
                "K.l, K.q, K.r and K.s are covered, so state the problem in those"
            )
    workspace.drop(fields)
    return cones, fields


def _sizes(workspace: Workspace, item: Variable) -> list[int]:
    _, entries = _entries(workspace, item)
    sizes = [value for _, value in sorted(entries.items())]
    if any(size.q != 1 or size < _LEAST_SIZES.get(item.name, 1) for size in sizes):
        raise BadInput(f"{workspace.where(item)} must hold the sizes of cones, as whole numbers")
    return [int(size) for size in sizes]


def _entries(workspace: Workspace, item: Variable) -> tuple[Shape, dict[Shape, fmpq]]:
    """The shape and the non-zero entries. A has a column for each entry of each block."""
    where = workspace.where(item)
    value: Any = (item.load_wide or item.load)(where)
    if hasattr(value, "tocoo"):
        rows, columns, numbers = value.row, value.col, value.data
    elif isinstance(value, np.ndarray) and value.dtype.kind in "iuf" and value.ndim < 3:
        value = np.atleast_2d(value)
        _require_few(np.count_nonzero(value), where)
        rows, columns = np.nonzero(value)
        numbers = value[rows, columns]
    else:
        table = exact_matrix(value, where).tolist()
        found = {(i, j): x for i, row in enumerate(table) for j, x in enumerate(row) if x}
        return (len(table), len(table[0])), found
    _require_few(len(numbers), where)
    triples = zip(rows.tolist(), columns.tolist(), numbers.tolist(), strict=True)
    return value.shape, {(i, j): exact_number(x, where) for i, j, x in triples if x}


def _require_few(count: Any, where: str) -> None:
    if count > MAX_TERMS:
        raise BadInput(f"{where} is past the limit of {MAX_TERMS} non-zeros")


def _vector(workspace: Workspace, item: Variable, length: int) -> dict[int, fmpq]:
    shape, entries = _entries(workspace, item)
    # SeDuMi takes c = 0 for a vector of zeros.
    if sorted(shape) != [1, length] and (shape != (1, 1) or entries):
        raise BadInput(
            f"{workspace.where(item)} is {shape[0]} x {shape[1]}, and must be a vector of "
            f"length {length}"
        )
    return {i + j: value for (i, j), value in entries.items()}


def _slacks(workspace: Workspace, item: Variable, m: int, length: int) -> dict[int, Form]:
    """-A'y. SeDuMi takes A or its transpose, and tells them apart by the length of b."""
    shape, entries = _entries(workspace, item)
    if shape not in ((m, length), (length, m)):
        raise BadInput(
            f"{workspace.where(item)} is {shape[0]} x {shape[1]}, and must be {m} x {length} or "
            "its transpose, as b and K have these lengths"
        )
    is_transposed = item.name.lower() == "at" if m == length else shape[0] == length
    forms: dict[int, Form] = defaultdict(dict)
    for (i, j), value in entries.items():
        index, unknown = (i, j) if is_transposed else (j, i)
        forms[index][unknown + 1] = -value
    return forms


def _blocks(cones: dict[str, list[int]], forms: dict[int, Form]) -> Iterator[Block]:
    """The dual of a free part is zero. A Lorentz cone is an arrow matrix."""
    parts = [(cone, 1) for cone in "fl" for _ in range(sum(cones[cone]))]
    parts += [(cone, order) for cone in "qrs" for order in cones[cone]]
    starts = accumulate((order**2 if cone == "s" else order for cone, order in parts), initial=0)
    for (cone, order), start in zip(parts, starts, strict=False):
        terms: dict[tuple[int, int, int], fmpq] = defaultdict(fmpq)
        for index, i, j, factor in _layout(cone, order):
            for k, value in forms.get(start + index, {}).items():
                terms[k, i, j] += factor * value
        listed = [(*place, value) for place, value in sorted(terms.items()) if value]
        size = max(2, order - 1) if cone == "r" else order
        yield Block("=" if cone == "f" else ">=", size, listed)


def _layout(cone: str, order: int) -> Iterator[tuple[int, int, int, fmpq | int]]:
    """(entry of the cone, row, column, factor), for the upper triangle of its matrix."""
    if cone == "s":
        half = fmpq(1, 2)
        for index in range(order**2):
            i, j = sorted(divmod(index, order))
            yield index, i, j, 1 if i == j else half
    elif cone == "r":
        # 2 x1 x2 >= |z|^2 with x1, x2 >= 0 is [2 x1, z'; z, x2 I] >= 0.
        yield 0, 0, 0, 2
        yield from ((1, i, i, 1) for i in range(1, max(2, order - 1)))
        yield from ((index, 0, index - 1, 1) for index in range(2, order))
    else:
        yield from ((0, i, i, 1) for i in range(order))
        yield from ((index, 0, index, 1) for index in range(1, order))


def _listed(sizes: list[int]) -> str:
    text = " ".join(map(str, sizes[:8])) + (" ..." if sizes[8:] else "")
    return f"[{text}]" if sizes[1:] else text
