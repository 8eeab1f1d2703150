"""A scalar term in Arb. It has a value only where each of its parts is defined and real.

Rationals stay exact for as long as they can, so that a boundary case is seen as one.
"""

from collections.abc import Mapping
from functools import reduce
from operator import add, mul
from typing import Any

from flint import acb, arb, fmpq, fmpz

from verify.checker.enclosure import Enclosure, fraction
from verify.checker.errors import NotProved
from verify.checker.symbolic.language.syntax import UNARY
from verify.checker.symbolic.language.terms import Term

Value = Any  # fmpq or arb
_MOST_TERMS = 100_000
_MOST_BITS, _MOST_EXPONENT_BITS = 1_000_000, 1000


class NoValue(NotProved):
    """The term is not shown to be a finite real number. More precision may yet show it."""

    def __init__(self, term: Term) -> None:
        super().__init__("a term is not shown to be a finite real number")
        self.term = term


def value(term: Term, point: Mapping[str, Value], known: dict[Term, Value] | None = None) -> Value:
    """An exact rational or a finite ball. `known` keeps the values of parts, for one point."""
    if term.op == "number":
        return term.label
    if term.op == "symbol" and term.label in point:
        return point[term.label]
    known = {} if known is None else known
    if term not in known:
        if term.op == "sum":
            found = _finite_sum(term, point)
        elif term.op in _OPERATIONS:
            found = _OPERATIONS[term.op](*(value(arg, point, known) for arg in term.args))
        else:
            raise NoValue(term)
        if isinstance(found, arb) and not found.is_finite():
            raise NoValue(term)
        short = isinstance(found, arb) and found.is_exact() and abs(found.man_exp()[1]) < 64
        known[term] = found.fmpq() if short else found
    return known[term]


def enclosure(number: Value) -> Enclosure:
    if isinstance(number, fmpq):
        return Enclosure(fraction(number), fraction(number))
    if any(abs(part.man_exp()[1]) > _MOST_BITS for part in (number.mid(), number.rad())):
        raise NotProved("the value is too large or too small to write out")
    return Enclosure.of_ball(number)


def _is_whole(number: Value) -> bool:
    return isinstance(number, fmpq) and number.q == 1


def _finite_sum(term: Term, point: Mapping[str, Value]) -> Value:
    first, last = (value(end, point) for end in term.args[1:])
    if not (_is_whole(first) and _is_whole(last) and -1 <= last - first < _MOST_TERMS):
        raise NoValue(term)
    indices = map(fmpq, range(int(first.p), int(last.p) + 1))
    return sum((value(term.args[0], {**point, term.label: n}) for n in indices), fmpq(0))


def _power(base: Value, exponent: Value) -> Value:
    if base == 0 and not exponent == 0:  # noqa: SIM201  # for balls, != means "surely apart"
        return fmpq(0) if exponent > 0 else arb.nan()
    if isinstance(base, fmpq) and isinstance(exponent, fmpq) and base > 0 and 1 < exponent.q < 99:
        root = fmpq(base.p.root(int(exponent.q)), base.q.root(int(exponent.q)))
        if root ** int(exponent.q) == base:
            base, exponent = root, fmpq(exponent.p)
    if not _is_whole(exponent):
        return arb(base) ** arb(exponent) if base > 0 else arb.nan()
    size = abs(int(exponent.p))
    if size.bit_length() > _MOST_EXPONENT_BITS:
        return arb.nan()
    if isinstance(base, fmpq) and size * base.height_bits() <= _MOST_BITS:
        return base ** int(exponent.p)
    # Arb's power of a ball round zero is NaN; a product is not.
    power = arb(1)
    for bit in f"{size:b}":
        power = power * power * base if bit == "1" else power * power
    return power if exponent >= 0 else 1 / power


def _polygamma(order: Value, x: Value) -> Value:
    if not (_is_whole(order) and order >= 0):
        return arb.nan()
    return acb(x).polygamma(acb(order)).real if order > 0 else arb(x).digamma()


def _gamma(x: Value) -> Value:
    exact = _is_whole(x) and 0 < x <= _MOST_TERMS
    return fmpq(fmpz.fac_ui(int(x.p) - 1)) if exact else arb(x).gamma()


def _bernoulli(n: Value) -> Value:
    return fmpq.bernoulli(int(n.p)) if _is_whole(n) and 1 < n <= 2000 else arb.nan()


def _larger(a: Value, b: Value) -> Value:
    return max(a, b) if isinstance(a, fmpq) and isinstance(b, fmpq) else arb(a).max(arb(b))


def _in_arb(name: str) -> Any:
    return lambda x: getattr(arb(x), name)()


_OPERATIONS: dict[str, Any] = {name: _in_arb(name) for name in UNARY} | {
    "pi": arb.pi,
    "euler": arb.const_euler,
    "catalan": arb.const_catalan,
    "add": lambda *parts: reduce(add, parts),
    "mul": lambda *parts: reduce(mul, parts),
    "pow": _power,
    "abs": abs,
    "max": _larger,
    "min": lambda a, b: -_larger(-a, -b),
    "re": lambda x: x,
    "im": lambda x: fmpq(0),
    "conjugate": lambda x: x,
    "gamma": _gamma,
    "factorial": lambda x: _gamma(x + 1),
    "bernoulli": _bernoulli,
    "zeta": lambda s, shift: arb(s).zeta(arb(shift)) if shift > 0 else arb.nan(),
    "polygamma": _polygamma,
    "binomial": lambda n, k: _gamma(n + 1) / (_gamma(k + 1) * _gamma(n - k + 1)),
}
