"""Matrix terms, as written, at rational matrices. With an irrational coefficient they are balls."""

import operator
from collections.abc import Mapping
from functools import reduce

from flint import arb_mat, fmpq, fmpq_mat

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.language.terms import Term
from verify.checker.symbolic.language.values import Value, value
from verify.checker.symbolic.matrix.facts import excess, is_strict

MOST_ROWS = 200


class Instance:
    """Shapes must have been checked. What is undefined raises NotProved."""

    def __init__(self, scalars: Mapping[str, Value], matrices: Mapping[Term, fmpq_mat]) -> None:
        self._scalars, self._known = scalars, dict(matrices)

    def size(self, term: Term) -> int:
        size = value(term, self._scalars)
        whole = isinstance(size, fmpq) and size.q == 1
        require(whole and 0 < size <= MOST_ROWS, f"a size is not from 1 to {MOST_ROWS}")
        return int(size.p)

    def exact(self, term: Term) -> fmpq_mat:
        require(isinstance(self.value(term), fmpq_mat), "a coefficient is not rational there")
        return self.value(term)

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
                factor, matrix = value(term.args[0], self._scalars), self.value(term.args[1])
                return (matrix if isinstance(factor, fmpq) else arb_mat(matrix)) * factor
            case "letter" | "word":
                raise NotProved("a letter has no value")
        parts = list(map(self.value, term.args))
        kind = fmpq_mat if all(isinstance(part, fmpq_mat) for part in parts) else arb_mat
        parts = list(map(kind, parts))
        match term.op:
            case "plus" | "times":
                return reduce(operator.add if term.op == "plus" else operator.mul, parts)
            case "power":
                return parts[0] ** term.label
            case "transpose":
                return parts[0].transpose()
            case "trace":
                diagonal = (parts[0][i, i] for i in range(parts[0].nrows()))
                return kind([[reduce(operator.add, diagonal)]])
            case "inverse":
                require(abs(parts[0].det()) > 0, "an inverse does not exist there")
                return parts[0].inv() if kind is fmpq_mat else parts[0].inv(nonstop=True)
        tables, width = [part.tolist() for part in parts], term.label
        bands = (zip(*tables[at : at + width], strict=True) for at in range(0, len(parts), width))
        return kind([reduce(operator.add, pieces) for band in bands for pieces in band])

    def holds(self, fact: Term) -> bool:
        matrix = self.exact(excess(fact) if len(fact.args) == 2 else fact.args[0])
        if fact.op in ("equals", "invertible"):
            return matrix == matrix * 0 if fact.op == "equals" else matrix.det() != 0
        strict = fact.op == "positive" or is_strict(fact)
        symmetric = matrix == matrix.transpose()
        return symmetric and (fact.op == "symmetric" or is_definite(matrix, strict=strict))


def unit_matrix(rows: int, columns: int) -> fmpq_mat:
    return fmpq_mat([[int(i == j) for j in range(columns)] for i in range(rows)])


def is_definite(symmetric: fmpq_mat, *, strict: bool) -> bool:
    """Its eigenvalues are real, so their signs are those of the coefficients of det(x I + M)."""
    coefficients = (-symmetric).charpoly().coeffs()
    return all(each > 0 if strict else each >= 0 for each in coefficients)


def matrix_text(matrix: fmpq_mat) -> str:
    rows = "; ".join(" ".join(map(str, row)) for row in matrix.tolist())
    return rows if matrix.nrows() == matrix.ncols() == 1 else f"[{rows}]"
