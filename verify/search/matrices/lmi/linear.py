"""Sparse linear equations in exact rationals."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

from flint import fmpq, fmpq_mat, nmod_mat

from verify.formats.lmi import MAX_COEFFICIENTS
from verify.search.convert import SearchFailed

# Coefficient by unknown. No coefficient is zero, and a form is never changed once it is made.
Form = dict[int, fmpq]
Row = Mapping[Any, fmpq]

_PRIME = 2**61 - 1
# Of a numerator or a denominator; both together must fit the limit on a certificate's digits.
_MOST_BITS = 32_000
_TOO_LONG = "an exact witness needs numbers that are too long for a certificate"


def combination(scaled_forms: Iterable[tuple[fmpq | int, Form]]) -> Form:
    total: Form = {}
    for factor, form in scaled_forms:
        for k, value in form.items():
            total[k] = total[k] + factor * value if k in total else factor * value
    return {k: value for k, value in total.items() if value}


def solved(equations: Sequence[Form]) -> dict[int, Form]:
    """Some unknowns in terms of the others. Unknown 0 is among them only if it must vanish."""
    unknowns = sorted({k for form in equations for k in form}, reverse=True)
    echelon, rank = _dense(equations, unknowns).rref()
    solution = {}
    for row in echelon.tolist()[:rank]:
        (pivot, _), *others = [(k, value) for k, value in zip(unknowns, row, strict=True) if value]
        solution[pivot] = {k: -value for k, value in others}
    return solution


def substituted(form: Form, solution: dict[int, Form]) -> Form:
    return combination((value, solution.get(k, {k: fmpq(1)})) for k, value in form.items())


class Basis:
    """A largest independent set of rows, with a column for each, as sparse as is easily had."""

    def __init__(self, rows: Mapping[int, Row]) -> None:
        self._rows = rows
        holders: dict[Hashable, set[int]] = defaultdict(set)
        for k, row in rows.items():
            for column in row:
                holders[column].add(k)
        self._peeled = self._peel(holders)
        rest = [k for k in rows if k not in self._peeled and rows[k]]
        columns = sorted((c for c in holders if holders[c]), key=lambda c: len(holders[c]))
        if len(rest) * len(columns) > MAX_COEFFICIENTS:
            # A few columns of each row all but surely have the whole rank.
            few = {c for k in rest for c in islice(rows[k], 0, None, 1 + len(rows[k]) // 4)}
            columns = [c for c in columns if c in few]
        self._core_rows: list[int] = []
        self._core_columns: list[Hashable] = []
        if rest:
            residues = _residues([rows[k] for k in rest], columns)
            self._core_columns = [columns[j] for j in _pivots(residues)]
            full = len(self._core_columns) == len(rest)
            self._core_rows = rest if full else [rest[i] for i in _pivots(residues.transpose())]
        self.independent = sorted([*self._peeled, *self._core_rows])

    def require_short_solutions(self) -> None:
        """Cramer's rule foretells their length, which saves hours on one that is of no use."""
        columns = set(self._core_columns)
        rows = (self._rows[k] for k in self._core_rows)
        bits = sum(max(row[c].height_bits() for c in columns & row.keys()) for row in rows)
        if bits > 1.25 * _MOST_BITS:
            raise SearchFailed(_TOO_LONG)

    def solve(self, right: Sequence[fmpq]) -> dict[Any, fmpq]:
        """A z with <row k, z> = right[k] for the independent rows. It is zero off their columns."""
        self.require_short_solutions()
        z: dict[Any, fmpq] = {}
        if self._core_rows:
            core = _dense([self._rows[k] for k in self._core_rows], self._core_columns)
            column = fmpq_mat([[right[k]] for k in self._core_rows])
            z.update(zip(self._core_columns, core.solve(column).entries(), strict=True))
        for k, pivot in reversed(self._peeled.items()):
            row = self._rows[k]
            z[pivot] = (right[k] - sum(row[c] * z[c] for c in row if c in z)) / row[pivot]
        if any(value.height_bits() > _MOST_BITS for value in z.values()):
            raise SearchFailed(_TOO_LONG)
        return z

    def _peel(self, holders: dict[Hashable, set[int]]) -> dict[int, Hashable]:
        """Take off, one by one, the rows that have a column to themselves."""
        peeled = {}
        queue = [column for column, ks in holders.items() if len(ks) == 1]
        for pivot in queue:
            if holders[pivot]:
                k = holders[pivot].pop()
                peeled[k] = pivot
                for column in self._rows[k]:
                    holders[column].discard(k)
                    if len(holders[column]) == 1:
                        queue.append(column)
        return peeled


def _dense(rows: Sequence[Row], columns: Sequence[Hashable]) -> fmpq_mat:
    place = {column: j for j, column in enumerate(columns)}
    matrix = fmpq_mat(len(rows), len(columns))
    for i, row in enumerate(rows):
        for column in row.keys() & place.keys():
            matrix[i, place[column]] = row[column]
    return matrix


def _residues(rows: Sequence[Row], columns: Sequence[Hashable]) -> nmod_mat:
    """Modulo a prime a rank is quick to find, and all but surely right."""
    return nmod_mat(_dense(rows, columns).numer_denom()[0], _PRIME)


def _pivots(matrix: nmod_mat) -> list[int]:
    echelon, rank = matrix.rref()
    pivots: list[int] = []
    for j in range(matrix.ncols()):
        if len(pivots) < rank and echelon[len(pivots), j]:
            pivots.append(j)
    return pivots
