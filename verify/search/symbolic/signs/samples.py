"""A few points that meet the hypotheses. They spare the search for a sign that is not there."""

from contextlib import suppress
from random import Random
from typing import TYPE_CHECKING

from flint import fmpq

from verify.checker.balls import working_precision
from verify.checker.errors import NotProved
from verify.checker.symbolic.language.terms import Term, symbol
from verify.checker.symbolic.language.values import Value, value
from verify.checker.symbolic.proofs.ratios import Poly
from verify.checker.symbolic.proofs.signs import Signs, signs_of_value
from verify.search.symbolic.polynomials import monomials

if TYPE_CHECKING:
    from verify.search.symbolic.prover import Prover

_WANTED, _DRAWS, _BITS = 12, 150, 96
_WHOLE = [fmpq(n) for n in (0, 1, 1, 2, 2, 3, 4, 7, 12, 30, -1, -2, -5)]
_REAL = [*_WHOLE, *(fmpq(n, d) for d in (3, 10, 71) for n in (1, 2, 7, 16, -1, -2, -8))]


class Samples:
    def __init__(self, prover: "Prover") -> None:
        self._prover = prover
        self._points: list[tuple[dict[str, Value], dict[Term, Value]]] | None = None

    def signs(self, poly: Poly) -> Signs:
        """Those that it is seen to take."""
        seen, terms, atom = Signs(), list(monomials(poly)), self._prover.written.atom
        with working_precision(_BITS):
            for point, known in self.points():
                with suppress(NotProved):
                    number = fmpq(0)
                    for factor, powers in terms:
                        for index, k in powers:
                            factor *= value(atom(index) ** k, point, known)
                        number += factor
                    signs = signs_of_value(number)
                    seen |= signs if len(signs) == 1 else Signs()
                if {1, -1} <= seen:
                    break
        return seen

    def points(self) -> list[tuple[dict[str, Value], dict[Term, Value]]]:
        if self._points is None:
            self._points = []
            prover, facts, chance = self._prover, self._prover.facts, Random(0)
            equations = [each.zero for each in prover.relations.values() if each.given]
            wanted = [(term, facts.signs(term)) for term in [*equations, *prover.hypotheses]]
            choices = {name: self._choices(symbol(name)) for name in sorted(facts.names)}
            for _ in range(_DRAWS if all(choices.values()) else 0):
                point = {name: chance.choice(numbers) for name, numbers in choices.items()}
                known: dict[Term, Value] = {}
                prover.work.spend()
                with suppress(NotProved), working_precision(_BITS):
                    if all(signs_of_value(value(x, point, known)) <= s for x, s in wanted):
                        self._points.append((point, known))
                if len(self._points) == (_WANTED if choices else 1):
                    break
        return self._points

    def _choices(self, x: Term) -> list[fmpq]:
        facts = self._prover.facts
        pool = _WHOLE if facts.is_whole(x) else _REAL
        return [number for number in pool if signs_of_value(number) <= facts.signs(x)]
