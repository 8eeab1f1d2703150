"""Matrix expressions, kept exactly as written: nothing cancels until hypotheses allow it."""

import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NoReturn

import sympy

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.checker.symbolic.language.syntax import MATRIX_ORDERS
from verify.checker.symbolic.language.text import text
from verify.formats.expressions import expression, variable
from verify.problems.symbolic.matrix_operands import (
    Size,
    coefficient,
    scalar_range,
    shape_text,
    size,
)
from verify.problems.symbolic.matrix_terms import MatrixTranslator

_MAX_POWER = 1000


@dataclass(frozen=True)
class Letter:
    name: str
    shape: tuple[Size, Size]
    symmetric: bool
    invertible: bool
    positive: bool


class Matrix:
    """A real matrix of any size: `Matrix("B", "n", "m")`, `Matrix("P", "n", positive=True)`.

    With one size it is square. `positive` means symmetric and positive definite. Combine matrices
    with + - @ * / **, `.T`, `.inv()` and `.trace()`. `A == B`, `A <= B`, `A > 0` and
    `A.invertible()` are hypotheses.
    """

    __array_ufunc__ = None  # numpy scalars then defer to __rmul__
    shape: tuple[Size, Size]
    _kind: str
    _parts: tuple["Matrix", ...]
    _detail: Any

    def __init__(
        self,
        name: str,
        rows: Any,
        columns: Any = None,
        *,
        symmetric: bool = False,
        invertible: bool = False,
        positive: bool = False,
    ) -> None:
        if not isinstance(name, str) or not name.strip():
            raise BadInput(f"a Matrix is a named letter, Matrix('A', 'n'), not {quoted(name)}")
        self.shape = _shape(rows, columns)
        self._kind, self._parts = "letter", ()
        flags = (bool(symmetric or positive), bool(invertible or positive), bool(positive))
        self._detail = Letter(name, self.shape, *flags)
        if any(flags):
            self._require_square("be symmetric, invertible or positive")

    @staticmethod
    def identity(rows: Any) -> "Matrix":
        return _node("identity", _shape(rows, None))

    @staticmethod
    def zero(rows: Any, columns: Any = None) -> "Matrix":
        return _node("zero", _shape(rows, columns))

    @staticmethod
    def block(rows: Sequence[Sequence[Any]]) -> "Matrix":
        """`Matrix.block([[A, B], [0, D]])`. A 0 takes its shape from its row and its column."""
        listed = isinstance(rows, list | tuple) and all(isinstance(r, list | tuple) for r in rows)
        if not listed or len({len(row) for row in rows}) != 1 or not rows[0]:
            raise BadInput("Matrix.block takes a list of rows of one length: [[A, B], [C, D]]")
        heights = [_extent(row, 0, f"row {i}") for i, row in enumerate(rows, 1)]
        columns = zip(*rows, strict=True)
        widths = [_extent(column, 1, f"column {j}") for j, column in enumerate(columns, 1)]
        parts = [
            as_matrix(entry, (height, width))
            for row, height in zip(rows, heights, strict=True)
            for entry, width in zip(row, widths, strict=True)
        ]
        return _node("block", (sum(heights), sum(widths)), *parts, detail=len(widths))

    @staticmethod
    def function(name: str, rows: Any) -> "VectorFunction":
        """A smooth column vector of one real variable: `x = Matrix.function("x", "n")`, `x(t)`."""
        return VectorFunction(Matrix(name, rows, 1))

    def integral(self, span: Any) -> "Matrix":
        """Over `span` = (s, low, high)."""
        return _node("integral", self.shape, self, detail=scalar_range(span, "integral"))

    def sum(self, span: Any) -> "Matrix":
        """Over `span` = (k, first, last)."""
        return _node("series", self.shape, self, detail=scalar_range(span, "sum"))

    def diff(self, symbol: Any) -> "Matrix":
        """The derivative. Every other symbol, and every letter, is a constant."""
        return _node("rate", self.shape, self, detail=(variable(symbol, "the variable"),))

    @property
    def T(self) -> "Matrix":
        return _node("transpose", (self.shape[1], self.shape[0]), self)

    def inv(self) -> "Matrix":
        """The inverse. `matrix_identity` insists that the hypotheses make it exist."""
        self._require_square("have an inverse")
        return _node("inverse", self.shape, self)

    def trace(self) -> "Matrix":
        """A 1 x 1 matrix."""
        self._require_square("have a trace")
        return _node("trace", _shape(1, 1), self)

    def invertible(self) -> "Invertible":
        """The hypothesis that this expression has an inverse."""
        self._require_square("be invertible")
        return Invertible(self)

    def __eq__(self, other: object) -> "Equation":  # type: ignore[override]
        return Equation(self, self._alike(other, "equate"))

    def __le__(self, other: Any) -> "Inequality":
        return self._ordered("<=", other)

    def __lt__(self, other: Any) -> "Inequality":
        return self._ordered("<", other)

    def __ge__(self, other: Any) -> "Inequality":
        return self._ordered(">=", other)

    def __gt__(self, other: Any) -> "Inequality":
        return self._ordered(">", other)

    def _ordered(self, relation: str, other: Any) -> "Inequality":
        self._require_square("stand in an inequality")
        return Inequality(self, relation, self._alike(other, "compare"))

    def __add__(self, other: Any) -> "Matrix":
        return _chain("sum", self.shape, self, self._alike(other, "add"))

    def __radd__(self, other: Any) -> "Matrix":
        return self._alike(other, "add") + self

    def __sub__(self, other: Any) -> "Matrix":
        return self + -self._alike(other, "subtract")

    def __rsub__(self, other: Any) -> "Matrix":
        return self._alike(other, "subtract") - self

    def __pos__(self) -> "Matrix":
        return self

    def __neg__(self) -> "Matrix":
        return self * -1

    def __mul__(self, other: Any) -> "Matrix":
        if isinstance(other, Matrix):
            return self @ other
        return _node("multiple", self.shape, self, detail=coefficient(other))

    __rmul__ = __mul__

    def __matmul__(self, other: Any) -> "Matrix":
        if not isinstance(other, Matrix):
            raise BadInput(f"@ joins two verify.Matrix objects, and {quoted(other)} is not one")
        if self.shape[1] != other.shape[0]:
            raise BadInput(f"cannot multiply {self._described()} by {other._described()}")
        return _chain("product", (self.shape[0], other.shape[1]), self, other)

    __rmatmul__ = __matmul__

    def __truediv__(self, other: Any) -> "Matrix":
        if isinstance(other, Matrix):
            raise BadInput(f"cannot divide by the matrix {other}: multiply by its .inv()")
        return self * sympy.Pow(coefficient(other), -1, evaluate=False)

    def __pow__(self, power: Any) -> "Matrix":
        self._require_square("have a power")
        if not isinstance(power, numbers.Integral) or abs(int(power)) > _MAX_POWER:
            raise BadInput(
                f"a power is a whole number up to {_MAX_POWER}, not {quoted(power)}; "
                "for a square root, declare a letter R and give R @ R == M"
            )
        base, times = (self.inv(), -int(power)) if power < 0 else (self, int(power))
        return base if times == 1 else _node("power", self.shape, base, detail=times)

    def __repr__(self) -> str:
        return text(MatrixTranslator([self], strict=False).term(self))

    def _described(self) -> str:
        return f"{quoted(self)} ({shape_text(self.shape)})"

    def _require_square(self, purpose: str) -> None:
        if self.shape[0] != self.shape[1]:
            raise BadInput(f"{self._described()} is not square, so it cannot {purpose}")

    def _alike(self, other: Any, verb: str) -> "Matrix":
        matrix = as_matrix(other, self.shape)
        if matrix.shape != self.shape:
            raise BadInput(f"cannot {verb} {self._described()} and {matrix._described()}")
        return matrix


@dataclass(frozen=True, eq=False)
class VectorFunction:
    letter: Matrix

    def __call__(self, place: Any, derivative: int = 0) -> Matrix:
        """`x(t - h)`; and `x(t, 1)` is the first derivative at t."""
        if type(derivative) is not int or not 0 <= derivative <= _MAX_POWER:
            raise BadInput(f"the order of a derivative is 0, 1, 2, ..., not {quoted(derivative)}")
        detail = expression(place, "the argument of a function"), sympy.Integer(derivative)
        return _node("vector", self.letter.shape, self.letter, detail=detail)


@dataclass(frozen=True, eq=False, repr=False)
class Equation:
    left: Matrix
    right: Matrix
    op = "equals"

    @property
    def sides(self) -> tuple[Matrix, ...]:
        return self.left, self.right

    def __bool__(self) -> NoReturn:
        raise TypeError("== between matrices is a hypothesis: verify.matrix_identity decides it")

    def __repr__(self) -> str:
        return f"{self.left} = {self.right}"


@dataclass(frozen=True, eq=False, repr=False)
class Inequality:
    """In the semidefinite order: the difference of the sides is symmetric, and has that sign."""

    left: Matrix
    relation: str
    right: Matrix

    @property
    def op(self) -> str:
        return next(op for op, relation in MATRIX_ORDERS.items() if relation == self.relation)

    @property
    def sides(self) -> tuple[Matrix, ...]:
        return self.left, self.right

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "an order between matrices is a hypothesis, which verify.matrix_inequality decides; "
            "write a chain such as 0 < P < Q as two of them"
        )

    def __repr__(self) -> str:
        return f"{self.left} {self.relation} {self.right}"


@dataclass(frozen=True, eq=False, repr=False)
class Invertible:
    matrix: Matrix
    op = "invertible"

    @property
    def sides(self) -> tuple[Matrix, ...]:
        return (self.matrix,)

    def __repr__(self) -> str:
        return f"{self.matrix} is invertible"


def as_matrix(value: Any, shape: tuple[Size, Size]) -> Matrix:
    """A scalar stands for a matrix only where that is plain: 0 in any shape, or any 1 x 1."""
    if isinstance(value, Matrix):
        return value
    scalar = coefficient(value)
    if scalar == 0:
        return Matrix.zero(*shape)
    if shape != (1, 1):
        raise BadInput(
            f"the scalar {quoted(scalar)} stands where the shape is {shape_text(shape)}: "
            "multiply it by Matrix.identity(size)"
        )
    return Matrix.identity(1) * scalar


def _shape(rows: Any, columns: Any) -> tuple[Size, Size]:
    return size(rows), size(rows if columns is None else columns)


def _extent(line: Sequence[Any], axis: int, where: str) -> Size:
    sizes = {entry.shape[axis] for entry in line if isinstance(entry, Matrix)}
    if not sizes and any(coefficient(entry) != 0 for entry in line):
        return size(1)
    if not sizes:
        raise BadInput(f"block {where} has no size: write one 0 as Matrix.zero(rows, columns)")
    if len(sizes) > 1:
        measure, listed = ("heights", "widths")[axis], ", ".join(sorted(map(str, sizes)))
        raise BadInput(f"the blocks of {where} have different {measure}: {listed}")
    return sizes.pop()


def _node(kind: str, shape: tuple[Size, Size], *parts: Matrix, detail: Any = None) -> Matrix:
    node = object.__new__(Matrix)
    node.shape, node._kind, node._parts, node._detail = shape, kind, parts, detail
    return node


def _chain(kind: str, shape: tuple[Size, Size], left: Matrix, right: Matrix) -> Matrix:
    """Flat, so that a long sum or product is not a deep tree."""
    return _node(kind, shape, *(left._parts if left._kind == kind else (left,)), right)
