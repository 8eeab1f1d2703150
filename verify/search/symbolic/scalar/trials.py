"""A relation between two expressions, tried in Arb at exact points."""

from collections.abc import Iterator
from itertools import islice, pairwise

import sympy as sp
from flint import arb, fmpq, fmpq_poly
from sympy.core.function import AppliedUndef

from verify.checker.balls import working_precision
from verify.checker.errors import BadInput
from verify.search.symbolic.scalar.evaluate import Undefined, Value, value
from verify.search.symbolic.scalar.normal_form import is_zero, quotient
from verify.search.symbolic.scalar.ratios import ANY, ZERO, Signs
from verify.search.symbolic.scalar.region import Point, Region, as_case, point_text
from verify.search.symbolic.scalar.scalar_input import Expr, Unsupported, at_numbers
from verify.search.symbolic.scalar.signs import number_signs

_BITS, _DIGITS, _HIGHEST_DEGREE = 1024, 100, 60


class Trials:
    def __init__(self, left: Expr, right: Expr, allowed: Signs, region: Region) -> None:
        calls = sorted(left.atoms(AppliedUndef) | right.atoms(AppliedUndef), key=str)
        if len({(call.func, len(call.args)) for call in calls}) > len({c.func for c in calls}):
            raise BadInput("an unknown function is called with different numbers of arguments")
        self._functions = {
            call.func: _example(len(call.args), place)
            for place, call in enumerate(calls)
            if call.func in (sp.Function(call.name), sp.Function(call.name, real=True))
        }
        self._left, self._right = self.concrete(left), self.concrete(right)
        self._allowed, self._region = allowed, region
        self.passed = self.unclear = 0

    def concrete(self, expr: Expr) -> Expr:
        """`expr` with a fixed polynomial for each unknown function."""
        if not self._functions:
            return expr
        for function, example in self._functions.items():
            expr = expr.replace(function, example)
        pending = sp.Derivative | sp.Subs
        return expr.replace(lambda part: isinstance(part, pending), lambda part: part.doit())

    def run(self, count: int) -> str | None:
        """A counterexample, in words, if one of `count` points is one."""
        for point in islice(self._region.points(self._near_roots()), count):
            with working_precision(_BITS):
                try:
                    if found := self._counterexample(point):
                        return found
                except (Undefined, Unsupported):
                    continue
        return None

    def _counterexample(self, point: Point) -> str | None:
        left, right = value(self._left, point), value(self._right, point)
        # Equal terms cancel in sympy's difference, which keeps a small remainder in sight.
        gap = value(self._left - self._right, point)
        found = number_signs(gap)
        if found == ANY and self._allowed != ZERO and self._vanishes(point):
            found, gap = ZERO, fmpq(0)
        if not found & self._allowed:
            functions = "".join(f"with {f} = {e}, " for f, e in self._functions.items())
            sides = f"the left side is {number_text(left)} and the right is {number_text(right)}"
            return f"{functions}{point_text(point)}{sides} (left - right = {number_text(gap)})"
        close = 0 in self._allowed and abs(arb(gap)) * 10**_DIGITS < 1 + abs(arb(left))
        self.passed += found != ANY or close
        self.unclear += found == ANY and not close
        return None

    def _vanishes(self, point: Point) -> bool:
        gap = self._left - self._right
        try:
            return is_zero(gap if gap.has(sp.Sum) else at_numbers(gap, as_case(point)))
        except Unsupported:
            return False

    def _near_roots(self) -> Iterator[Point]:
        """A rational function of one symbol changes sign only at its zeros and poles."""
        if len(self._region.symbols) != 1:
            return
        (x,) = self._region.symbols
        try:
            poly = rational_polynomial(sp.Mul(*quotient(self._left - self._right)), x)
        except Unsupported:
            return
        if poly is None or poly.is_zero():
            return
        roots = sorted(root.mid().fmpq() for root in real_roots(poly))
        between = [_simple_between(a, b) for a, b in pairwise(roots) if a < b]
        beside = [fmpq(root.floor() + step) for root in roots for step in (-1, 0, 1)]
        yield from ({x: each} for each in [*(r for r, _ in poly.roots()), *beside, *between])

    def summary(self) -> str:
        how = f"to {_DIGITS} digits" if self._allowed == ZERO else "in Arb"
        if not self._region.symbols:
            return f"it holds {how}"
        return f"it holds {how} at {self.passed} real sample points, of a claim{self._region}"


def number_text(number: Value) -> str:
    if isinstance(number, arb) and number.is_exact() and abs(number.man_exp()[1]) < 64:
        number = number.fmpq()
    short = isinstance(number, fmpq) and number.height_bits() <= 64
    return str(number) if short else arb(number).str(12, radius=False) + "..."


def rational_polynomial(expr: Expr, x: Expr) -> fmpq_poly | None:
    """`expr` as a polynomial in x with rational coefficients, if it is one of modest degree."""
    try:
        line = sp.Poly(expr, x, domain="QQ")
    except sp.polys.polyerrors.BasePolynomialError:
        return None
    if line.degree() > _HIGHEST_DEGREE:
        return None
    return fmpq_poly([fmpq(c.p, c.q) for c in reversed(line.all_coeffs())])


def real_roots(poly: fmpq_poly) -> list[arb]:
    """FLINT gives a root an imaginary part of exactly zero only if it is real."""
    with working_precision(128):
        return [root.real for root, _ in poly.complex_roots() if root.imag == 0]


def _simple_between(low: fmpq, high: fmpq) -> fmpq:
    scale = 1
    while scale * (high - low) < 4:
        scale *= 10
    return fmpq(((low + high) / 2 * scale).floor(), scale)


def _example(arity: int, place: int) -> Expr:
    arguments = sp.symbols(f"x1:{arity + 1}")
    slope = sum((k + 1) * x for k, x in enumerate(arguments))
    return sp.Lambda(arguments, (slope + place + 1) ** (place + 4) + 1)
