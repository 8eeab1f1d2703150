"""Exact numbers that need not be rational: polynomials in real terms and the imaginary unit."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from flint import fmpq

from verify.checker.symbolic.language.terms import Term, as_term, is_whole_number, product, total
from verify.checker.symbolic.language.text import text

# Pairs of a term and its power.
Powers = frozenset[tuple[Term, int]]
# An fmpq, or a Scalar if it is not seen to be rational.
Exact = Any

_I = Term("i")
_ONE: Powers = frozenset()
_MOST_EXPANDED, _MOST_POWER = 200, 16


class Scalar:
    """Never a rational: arithmetic gives an fmpq wherever the terms cancel."""

    def __init__(self, parts: dict[Powers, fmpq]) -> None:
        self.parts = parts

    def __add__(self, other: Exact) -> Exact:
        return _collected([*self.parts.items(), *parts_of(other).items()])

    def __mul__(self, other: Exact) -> Exact:
        pairs = parts_of(other).items()
        return _collected(_times(*one, *two) for one in self.parts.items() for two in pairs)

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, exponent: int) -> Exact:
        if exponent >= 0:
            return math.prod([self] * exponent, start=fmpq(1))
        if imaginary(self):
            return (conjugate(self) * (self * conjugate(self)) ** -1) ** -exponent
        return atom(term_of(self) ** exponent)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scalar) and self.parts == other.parts

    def __hash__(self) -> int:
        return hash(frozenset(self.parts.items()))


def atom(term: Term) -> Scalar:
    return Scalar({frozenset([(term, 1)]): fmpq(1)})


I = atom(_I)


def parts_of(number: Exact) -> dict[Powers, fmpq]:
    return number.parts if isinstance(number, Scalar) else {_ONE: fmpq(number)}


def atoms_of(numbers: Iterable[Exact]) -> set[Term]:
    scalars = (number for number in numbers if isinstance(number, Scalar))
    return {term for scalar in scalars for powers in scalar.parts for term, _ in powers} - {_I}


def expanded(term: Term) -> Exact:
    """Sums and products are multiplied out, so that what cancels is seen to."""
    if term.op == "number":
        return term.label
    if term.op == "add":
        return sum(map(expanded, term.args), fmpq(0))
    factors = []
    if term.op == "mul":
        factors = list(map(expanded, term.args))
    elif term.op == "pow" and is_whole_number(n := term.args[1]) and 0 < n.label <= _MOST_POWER:
        factors = [expanded(term.args[0])] * int(n.label.p)
    if factors and math.prod(len(parts_of(factor)) for factor in factors) <= _MOST_EXPANDED:
        return math.prod(factors, start=fmpq(1))
    return atom(term)


def term_of(number: Exact) -> Term:
    return total(
        product([as_term(value), *(term if n == 1 else term**n for term, n in _ordered(powers))])
        for powers, value in parts_of(number).items()
    )


def real(number: Exact) -> Exact:
    return _collected(part for part in parts_of(number).items() if (_I, 1) not in part[0])


def imaginary(number: Exact) -> Exact:
    parts = parts_of(number).items()
    return _collected((powers - {(_I, 1)}, value) for powers, value in parts if (_I, 1) in powers)


def conjugate(number: Exact) -> Exact:
    return real(number) + I * imaginary(number) * -1


def evaluated(number: Exact, values: Mapping[Term, Any]) -> Any:
    """A real number, from the values of its terms."""
    return sum(
        math.prod((values[term] for term, n in powers for _ in range(n)), start=value)
        for powers, value in parts_of(number).items()
    )


def _ordered(powers: Powers) -> list[tuple[Term, int]]:
    """A set's own order would make certificates differ from run to run."""
    return sorted(powers, key=lambda pair: text(pair[0]))


def _times(first: Powers, a: fmpq, second: Powers, b: fmpq) -> tuple[Powers, fmpq]:
    powers = Counter(dict(first)) + Counter(dict(second))
    if powers[_I] == 2:
        del powers[_I]
        a = -a
    return frozenset(powers.items()), a * b


def _collected(parts: Iterable[tuple[Powers, fmpq]]) -> Exact:
    summed: dict[Powers, fmpq] = {}
    for powers, value in parts:
        summed[powers] = summed.get(powers, 0) + value
    summed = {powers: value for powers, value in summed.items() if value}
    return Scalar(summed) if summed.keys() - {_ONE} else summed.get(_ONE, fmpq(0))
