"""Expressions evaluated, as written, at rational matrices. This owes nothing to the rewriting."""

import operator
from dataclasses import dataclass
from functools import reduce
from typing import Any

from flint import fmpq, fmpq_mat

from verify.search.symbolic.matrix.expression import Equation, Letter, Matrix
from verify.search.symbolic.matrix.question import Question


class Irrational(ArithmeticError):
    """A coefficient has no rational value here."""


@dataclass
class Instance:
    """Values for every name. What is undefined at them raises ZeroDivisionError."""

    sizes: dict[Any, int]
    scalars: dict[str, fmpq]
    matrices: dict[Letter, fmpq_mat]

    def meets(self, question: Question) -> bool:
        try:
            return (
                all(_is_as_declared(value, letter) for letter, value in self.matrices.items())
                and all(self.satisfies(equation) for equation in question.equations)
                and all(self.value(matrix).det() != 0 for matrix in question.invertible)
            )
        except ArithmeticError:
            return False

    def satisfies(self, equation: Equation) -> bool:
        return self.value(equation.left) == self.value(equation.right)

    def value(self, node: Matrix, known: dict[int, fmpq_mat] | None = None) -> fmpq_mat:
        known = {} if known is None else known
        if id(node) not in known:
            known[id(node)] = self._combine(node, [self.value(p, known) for p in node._parts])
        return known[id(node)]

    def _combine(self, node: Matrix, parts: list[fmpq_mat]) -> fmpq_mat:
        match node._kind:
            case "letter":
                return self.matrices[node._detail]
            case "identity":
                return unit_matrix(*self.shape(node.shape))
            case "zero":
                return fmpq_mat(*self.shape(node.shape))
            case "sum":
                return reduce(operator.add, parts)
            case "product":
                return reduce(operator.mul, parts)
            case "power":
                return parts[0] ** node._detail
            case "multiple":
                return parts[0] * self.scalar(node._detail)
            case "transpose":
                return parts[0].transpose()
            case "inverse":
                return parts[0].inv()
        tables, width = [part.tolist() for part in parts], node._detail
        bands = (zip(*tables[i : i + width], strict=True) for i in range(0, len(parts), width))
        return fmpq_mat([reduce(operator.add, pieces) for band in bands for pieces in band])

    def shape(self, shape: tuple[Any, Any]) -> tuple[int, int]:
        return self.sizes[shape[0]], self.sizes[shape[1]]

    def scalar(self, scalar: Any) -> fmpq:
        if scalar.is_Rational:
            return fmpq(int(scalar.p), int(scalar.q))
        if scalar.is_Symbol:
            return self.scalars[scalar.name]
        if scalar.is_Add or scalar.is_Mul:
            combine = operator.add if scalar.is_Add else operator.mul
            return reduce(combine, map(self.scalar, scalar.args))
        if scalar.is_Pow and scalar.exp.is_Rational:
            base = self.scalar(scalar.base)
            root = fmpq(abs(base.p).isqrt(), base.q.isqrt()) if scalar.exp.q == 2 else base
            if root ** int(scalar.exp.q) == base:
                return (1 / root if scalar.exp.p < 0 else root) ** abs(int(scalar.exp.p))
        raise Irrational

    def __str__(self) -> str:
        named = [f"{name} = {value}" for name, value in self.scalars.items()]
        named += [f"{letter.name} = {matrix_text(M)}" for letter, M in self.matrices.items()]
        return ", ".join(named)


def unit_matrix(rows: int, columns: int) -> fmpq_mat:
    return fmpq_mat([[int(i == j) for j in range(columns)] for i in range(rows)])


def matrix_text(M: fmpq_mat) -> str:
    rows = "; ".join(" ".join(map(str, row)) for row in M.tolist())
    return rows if M.nrows() == M.ncols() == 1 else f"[{rows}]"


def _is_as_declared(M: fmpq_mat, letter: Letter) -> bool:
    if (letter.symmetric and M.transpose() != M) or (letter.invertible and M.det() == 0):
        return False
    corners = (fmpq_mat([row[:k] for row in M.tolist()[:k]]) for k in range(1, M.nrows() + 1))
    return not letter.positive or all(corner.det() > 0 for corner in corners)
