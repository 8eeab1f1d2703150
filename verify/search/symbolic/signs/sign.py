"""A set of signs, with a term that evidently has them."""

from collections.abc import Callable
from functools import reduce
from typing import TYPE_CHECKING

from verify.checker.symbolic.language.terms import Term, product, total
from verify.checker.symbolic.proofs.signs import (
    NONNEGATIVE,
    NONPOSITIVE,
    Signs,
    plus,
    raised,
    times,
)
from verify.search.symbolic import polynomials

if TYPE_CHECKING:
    from verify.search.symbolic.prover import Prover


class Sign:
    """Most are never needed, so the witness and its steps wait until it is called."""

    def __init__(self, signs: Signs, witness: Callable[[], Term]) -> None:
        self.signs, self._write = signs, witness
        self._witness: Term | None = None

    def witness(self) -> Term:
        if self._witness is None:
            self._witness = self._write()
        return self._witness

    @property
    def way(self) -> int:
        """1 if it is never negative, -1 if never positive, and otherwise 0."""
        return 1 if self.signs <= NONNEGATIVE else -1 if self.signs <= NONPOSITIVE else 0

    @property
    def strict(self) -> bool:
        return self.way != 0 and 0 not in self.signs

    def __pow__(self, exponent: int) -> "Sign":
        signs = raised(self.signs, exponent)
        return Sign(signs, lambda: polynomials.raised(self.witness(), exponent))

    def __mul__(self, other: "Sign") -> "Sign":
        return multiplied([self, other])

    def __add__(self, other: "Sign") -> "Sign":
        return added([self, other])

    def oriented(self, way: int) -> "Sign":
        if way > 0:
            return self
        return Sign(times(self.signs, frozenset({-1})), lambda: -self.witness())


def evident(prover: "Prover", term: Term) -> Sign:
    prover.form(term)
    return Sign(prover.facts.signs(term), lambda: term)


def multiplied(factors: list[Sign]) -> Sign:
    signs = reduce(times, (factor.signs for factor in factors), frozenset({1}))
    return Sign(signs, lambda: product(factor.witness() for factor in factors))


def added(terms: list[Sign]) -> Sign:
    signs = reduce(plus, (term.signs for term in terms), frozenset({0}))
    return Sign(signs, lambda: total(term.witness() for term in terms))


def both(prover: "Prover", first: Sign, second: Sign | None) -> Sign:
    """Two arguments about one quantity."""
    if second is None or first.signs <= second.signs:
        return first
    if second.signs <= first.signs:
        return second

    def witness() -> Term:
        prover.by(second.witness(), first.witness())
        return second.witness()

    return Sign(first.signs & second.signs, witness)
