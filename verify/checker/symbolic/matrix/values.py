"""Matrix terms, as written, at exact rational matrices. This owes nothing to the words."""

import operator
from collections.abc import Mapping
from functools import reduce

from flint import fmpq, fmpq_mat

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.language.terms import Term
from verify.checker.symbolic.language.values import Value, value

MOST_ROWS = 200


class Instance:
    """Shapes must have been checked. What is undefined or irrational raises NotProved."""

    def __init__(self, scalars: Mapping[str, Value], matrices: Mapping[Term, fmpq_mat]) -> None:
        self._scalars, self._known = scalars, dict(matrices)

    def scalar(self, term: Term) -> fmpq:
        number = value(term, self._scalars)
        require(isinstance(number, fmpq), "a coefficient is not rational there")
        return number

    def size(self, term: Term) -> int:
        size = self.scalar(term)
        require(size.q == 1 and 0 < size <= MOST_ROWS, f"a size is not from 1 to {MOST_ROWS}")
        return int(size.p)

    def value(self, term: Term) -> fmpq_mat:
        if term not in self._known:
            self._known[term] = self._value(term)
        return self._known[term]

    def _value(self, term: Term) -> fmpq_mat:
        match term.op:
            case "identity":
                return unit_matrix(self.size(term.args[0]), self.size(term.args[0]))
            case "zero":
                return fmpq_mat(*map(self.size, term.args))
            case "scale":
                return self.value(term.args[1]) * self.scalar(term.args[0])
            case "letter" | "word":
                raise NotProved("a letter has no value")
        parts = list(map(self.value, term.args))
        match term.op:
            case "plus" | "times":
                return reduce(operator.add if term.op == "plus" else operator.mul, parts)
            case "power":
                return parts[0] ** term.label
            case "transpose":
                return parts[0].transpose()
            case "inverse":
                require(parts[0].det() != 0, "an inverse does not exist there")
                return parts[0].inv()
        tables, width = [part.tolist() for part in parts], term.label
        bands = (zip(*tables[at : at + width], strict=True) for at in range(0, len(parts), width))
        return fmpq_mat([reduce(operator.add, pieces) for band in bands for pieces in band])

    def holds(self, fact: Term) -> bool:
        first, *others = map(self.value, fact.args)
        if fact.op == "equals":
            return first == others[0]
        if fact.op == "invertible":
            return first.det() != 0
        return first == first.transpose() and (fact.op == "symmetric" or is_definite(first))


def unit_matrix(rows: int, columns: int) -> fmpq_mat:
    return fmpq_mat([[int(i == j) for j in range(columns)] for i in range(rows)])


def is_definite(symmetric: fmpq_mat, *, strict: bool = True) -> bool:
    """Its eigenvalues are real, so their signs are those of the coefficients of det(x I + M)."""
    coefficients = (-symmetric).charpoly().coeffs()
    return all(each > 0 if strict else each >= 0 for each in coefficients)


def matrix_text(matrix: fmpq_mat) -> str:
    rows = "; ".join(" ".join(map(str, row)) for row in matrix.tolist())
    return rows if matrix.nrows() == matrix.ncols() == 1 else f"[{rows}]"
