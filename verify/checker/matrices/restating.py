"""Statements about matrices, in words. What is too long to read is given by its size."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from flint import fmpq, fmpq_mat

from verify.checker.matrices.lmi_blocks import Block
from verify.checker.numbers import number_text

_MOST_NUMBERS, _MOST_BITS, _MOST_BLOCKS = 150, 200, 24
# A block as a sum: each part is multiplied by the factor under which it stands, "" for none.
Parts = Mapping[str, Block]


def matrices_text(matrices: Mapping[str, fmpq_mat]) -> str:
    return ", ".join(f"{name} = {_matrix_text(M)}" for name, M in matrices.items())


def lmi_text(blocks: Sequence[Parts], sense: str, c: Sequence[fmpq], names: Sequence[str]) -> str:
    """`names[0]` is empty, for the constant."""
    conditions = [_block_text(parts, names) for parts in blocks[:_MOST_BLOCKS]]
    if len(blocks) > _MOST_BLOCKS:
        conditions.append(f"{len(blocks) - _MOST_BLOCKS} further blocks")
    claim = f"there are {_variables(names[1:])} with {' and '.join(conditions)}"
    cost = [(value, name) for value, name in zip(c, names, strict=True) if value]
    if not cost:
        return claim
    written = _sum_text(cost) if _is_short([value for value, _ in cost]) else "a linear function"
    return f"{claim}; the objective is to {sense} {written}"


def point_text(x: Sequence[fmpq], names: Sequence[str]) -> str:
    values = (f"{name} = {number_text(value)}" for name, value in zip(names, x, strict=True))
    return ", ".join(values) if _is_short(x) else "the given point"


def _matrix_text(M: fmpq_mat) -> str:
    if M.nrows() * M.ncols() > _MOST_NUMBERS or not _is_short(M.entries()):
        return f"(a {M.nrows()} x {M.ncols()} matrix)"
    return _rows_text([list(map(number_text, row)) for row in M.tolist()])


def _block_text(parts: Parts, names: Sequence[str]) -> str:
    order, relation = parts[""].order, parts[""].relation
    terms = [(factor, *term) for factor, part in parts.items() for term in part.terms]
    if order**2 > _MOST_NUMBERS or not _is_short([term[-1] for term in terms]):
        held = _variables(names[k] for k in sorted({term[1] for term in terms} - {0}))
        return f"(a {order} x {order} matrix, affine in {held}) {relation} 0"
    entries = defaultdict(list)
    for factor, k, i, j, value in terms:
        entries[i, j].append((value, " ".join(filter(None, [factor, names[k]]))))
    places = range(order)
    rows = [[_sum_text(entries[i, j]) if i <= j else "*" for j in places] for i in places]
    return f"{_rows_text(rows)} {relation} 0"


def _sum_text(terms: Iterable[tuple[fmpq, str]]) -> str:
    written = ""
    for value, name in terms:
        size = name if name and abs(value) == 1 else f"{number_text(abs(value))} {name}".strip()
        signs = (" - ", " + ") if written else ("-", "")
        written += signs[value >= 0] + size
    return written or "0"


def _rows_text(rows: list[list[str]]) -> str:
    written = "; ".join(map(", ".join, rows))
    return written if len(rows) == len(rows[0]) == 1 else f"[{written}]"


def _variables(names: Iterable[str]) -> str:
    """P stands for P[0,0], P[0,1] and so on."""
    distinct = list(dict.fromkeys(name.split("[")[0] for name in names))
    listed = distinct if len(distinct) <= _MOST_BLOCKS else [distinct[0], "...", distinct[-1]]
    return ", ".join(listed) or "no unknowns"


def _is_short(numbers: Sequence[fmpq]) -> bool:
    return len(numbers) <= _MOST_NUMBERS and all(x.height_bits() <= _MOST_BITS for x in numbers)
