"""An inequality as a term that is to be positive, or not negative."""

from collections.abc import Callable
from typing import NamedTuple

from verify.checker.symbolic.language.terms import Term, fact
from verify.checker.symbolic.proofs.facts import difference
from verify.checker.symbolic.proofs.ratios import Poly
from verify.search.symbolic.prover import Prover

# Shows a relation with every method there is, or raises NotProved.
Establish = Callable[[Prover, Term], None]


class Goal(NamedTuple):
    term: Term
    strict: bool

    @classmethod
    def of(cls, claim: Term) -> "Goal":
        gap = difference(claim)
        return cls(gap if claim.op[0] == ">" else -gap, len(claim.op) == 1)

    @property
    def claim(self) -> Term:
        return fact(self.term, ">" if self.strict else ">=")

    def essential(self, prover: Prover) -> Poly:
        """A polynomial of the same sign: the term without its factors whose signs are known."""
        ratio = prover.normal(self.term)
        poly, way = ratio.top.context().constant(1), 1
        for part in (ratio.top, ratio.bottom):
            unit, factors = part.factor()
            way *= 1 if unit > 0 else -1
            for factor, count in factors:
                sign = prover.finder.of(factor) ** int(count)
                if sign.way and (sign.strict or not self.strict or part is ratio.bottom):
                    way *= sign.way
                else:
                    poly *= factor ** (2 - count % 2)
        return poly * way

    def follows(self, prover: Prover, shown: Term) -> None:
        """From the sign of a term, which the checker has just been told."""
        prover.learnt(shown)
        if prover.shows(self.claim):
            return
        # It is a product of several factors, which the finder looks at one by one.
        share = prover.guess(self.term / shown)
        prover.signs(share)
        prover.by(self.term, share * shown)
        prover.require(self.claim)
