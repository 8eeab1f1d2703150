"""The signs of a polynomial in atoms, under a prover's hypotheses."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING

from flint import fmpq

from verify.checker.errors import NotProved
from verify.checker.symbolic.language.terms import Term, as_term
from verify.checker.symbolic.proofs.ratios import Poly, Ratio, used
from verify.checker.symbolic.proofs.signs import NONNEGATIVE, NONZERO, NULL, POSITIVE, times
from verify.search.symbolic.atoms.rewriting import bounds_of
from verify.search.symbolic.polynomials import coefficients, degree, nonzero
from verify.search.symbolic.signs.charts import Known, in_roots, through_charts
from verify.search.symbolic.signs.direct import Direct, Method, is_small
from verify.search.symbolic.signs.samples import Samples
from verify.search.symbolic.signs.sign import Sign, both, evident

if TYPE_CHECKING:
    from verify.search.symbolic.prover import Prover

_MOST_CHARTS = 8
_WORK_ON_CHARTS = 3000
_MARGIN = fmpq(1, 2**30)


class SignFinder(Direct):
    most_questions = 300

    def __init__(self, prover: "Prover") -> None:
        super().__init__(prover, {})
        self._hypotheses: dict[Term, list[Known]] = {}
        self.samples = Samples(prover)

    def relations_changed(self) -> None:
        self._hypotheses = {}

    def methods(self) -> list[Method]:
        return [
            self._by_roots,
            self._by_hypotheses,
            self._in_roots,
            self._by_squaring,
            self._by_square,
        ]

    def changes_sign(self, poly: Poly) -> bool:
        """Its factors may still show that it is not zero."""
        return False

    def improved(self, poly: Poly, found: Sign, methods: list[Method]) -> Sign:
        seen = self.samples.signs(poly)
        hopeless = {1, -1} <= seen or found.signs <= seen
        return found if hopeless else super().improved(poly, found, methods)

    def of_ratio(self, ratio: Ratio) -> Sign:
        top = self.of(ratio.top)
        return top if ratio.bottom.is_one() else top * self.of(ratio.bottom) ** -1

    def at_once(self, poly: Poly) -> Sign:
        prover, found = self.prover, self.by_terms(poly)
        if len(found.signs) > 1:
            learnt = Sign(prover.facts.learnt(Ratio(poly)), lambda: prover.written(poly))
            found = both(prover, found, learnt)
        if 0 in found.signs and not poly.is_zero() and is_small(poly):
            found = both(prover, found, self._as_factor(poly))
        return found

    def _as_factor(self, poly: Poly) -> Sign | None:
        """Of something that is not zero."""
        prover = self.prover
        if prover.facts.divides_nonzero(poly):
            return Sign(NONZERO, lambda: nonzero(prover.written(poly)))
        for known in self.known(prover.hypotheses):
            if 0 not in known.sign.signs and (known.poly % poly).is_zero():

                def witness(known: Known = known) -> Term:
                    prover.by(prover.written(known.poly), known.sign.witness())
                    return nonzero(prover.written(poly))

                return Sign(NONZERO, witness)
        return None

    def of_product(self, poly: Poly, found: Sign) -> Sign:
        return self.improved(poly, found, [self._by_hypotheses, self._by_squaring])

    def known(self, terms: list[Term]) -> list[Known]:
        """The hypotheses as polynomials in settled atoms. Those with a sign are not negative."""
        for term in terms:
            if term not in self._hypotheses:
                self._hypotheses[term] = []
                with suppress(NotProved):
                    found = self._polynomials(term)
                    self._hypotheses[term] = found
        return [each for term in terms for each in self._hypotheses.get(term, [])]

    def _polynomials(self, term: Term) -> list[Known]:
        prover, own = self.prover, evident(self.prover, term)
        ratio = prover.normal(term, linear=True)
        if ratio.rational is not None:
            prover.by(term, prover.written(ratio))
            return []
        poly, below = ratio.top, self.by_terms(ratio.bottom)
        if own.way and not below.way:
            poly, below = poly * ratio.bottom, below**2
        signs = times(own.signs, below.signs - NULL)

        def witness() -> Term:
            scale = [] if ratio.bottom.is_one() else [nonzero(below.witness())]
            prover.by(prover.written(poly), term * scale[0] if scale else term)
            return prover.written(poly)

        sign = Sign(signs, witness)
        if poly.is_constant():
            return []
        if not sign.way:
            return [Known(poly, sign)] if 0 not in signs else []
        known = self._tightened(Known(poly * sign.way, sign.oriented(sign.way)))
        if sign.signs == NULL:
            return [known, Known(-known.poly, known.sign.oriented(-1))]
        return [*self._without_abs(known), known]

    def _tightened(self, known: Known) -> Known:
        """A whole number that is above a bound is at least the next whole number."""
        prover, poly = self.prover, known.poly
        constant = poly(*[0] * poly.context().nvars())
        unit = fmpq(0)
        for factor in (poly - constant).coeffs():
            unit = unit.gcd(factor)
        whole, bound = (poly - constant) / unit, -constant / unit
        reached = bound.q == 1 and 0 in known.sign.signs
        if reached or not prover.shows(Term("whole", prover.written(whole))):
            return known
        above = prover.written(whole - bound.floor())

        def witness() -> Term:
            prover.by(above, known.sign.witness() / unit + (bound - bound.floor()))
            prover.rule("whole step", a=above)
            return above - 1

        return Known(whole - bound.floor() - 1, Sign(NONNEGATIVE, witness))

    def _without_abs(self, known: Known) -> list[Known]:
        """r - |u| >= 0 gives r - u >= 0 and r + u >= 0."""
        prover = self.prover
        for index in used(known.poly):
            atom = prover.written.atom(index)
            if atom.op != "abs" or degree(known.poly, index) != 1:
                continue
            rest, slope = coefficients(known.poly, index)
            inner, lead = prover.normal(atom.args[0], linear=True), self.by_terms(slope)
            if lead.way < 0 and inner.bottom.is_one() and prover.shows(Term("real", atom.args[0])):

                def gap(way: int, atom: Term = atom, inner: Poly = inner.top) -> Term:
                    prover.rule("abs of real", a=atom.args[0])
                    prover.by(atom - prover.written(inner * way), atom - atom.args[0] * way)
                    return atom - prover.written(inner * way)

                sides = [
                    Known(rest + slope * inner.top * way, known.sign + lead.oriented(-1) * spare)
                    for way in (1, -1)
                    for spare in [Sign(NONNEGATIVE, lambda way=way, gap=gap: gap(way))]  # type: ignore[misc]
                ]
                return [each for side in sides for each in self._without_abs(side) or [side]]
        return []

    def relevant(self, poly: Poly) -> list[Known]:
        """Those that share a variable with it, or with one that does."""
        prover = self.prover

        def variables(poly: Poly) -> set[int]:
            atoms = set(used(poly))
            algebraic = (i for i in atoms if prover.written.atom(i).op in ("abs", "pow"))
            return set(
                filter(prover.written.varies, atoms.union(*map(prover.written.inside, algebraic)))
            )

        given, reached, size = self.known(prover.hypotheses), variables(poly), -1
        while size < len(reached):
            size = len(reached)
            bounds = [self.known(bounds_of(prover, index)) for index in sorted(reached)]
            found = [each for part in bounds for each in part]
            found += [each for each in given if variables(each.poly) & reached]
            reached = reached.union(*(variables(each.poly) for each in found if each.sign.way))
        return found

    def _by_hypotheses(self, poly: Poly) -> Iterator[Sign]:
        found: list[Sign] = []
        with suppress(NotProved), self.prover.work.at_most(_WORK_ON_CHARTS):
            found.extend(self._in_charts(poly))
        return iter(found)

    def _in_charts(self, poly: Poly) -> Iterator[Sign]:
        hypotheses = [each for each in self.relevant(poly) if each.sign.way]
        plain = [each for each in hypotheses if self.by_terms(each.poly).signs <= each.sign.signs]
        hypotheses = [each for each in hypotheses if each not in plain]
        orders = [hypotheses, hypotheses[::-1]][: len(hypotheses)]
        weak = None
        for order in orders:
            for sign in islice(through_charts(self.prover, poly, order, {}), _MOST_CHARTS):
                if sign.strict or sign.signs == NULL:
                    yield sign
                    return
                weak = weak or (sign if sign.way else None)
        if weak is None:
            return
        yield weak
        # On a closed range the chart shows no more than a weak sign, so show it with a margin.
        margin = min(map(abs, poly.coeffs())) * _MARGIN * weak.way
        for sign in islice(through_charts(self.prover, poly - margin, hypotheses, {}), 2):
            if sign.way == weak.way:
                yield sign + evident(self.prover, as_term(margin))

    def _in_roots(self, poly: Poly) -> Iterator[Sign]:
        hypotheses = [each for each in self.relevant(poly) if each.sign.way]
        moved, hypotheses = in_roots(self.prover, Known(poly, self.by_terms(poly)), hypotheses)
        if moved.poly != poly:
            yield from islice(through_charts(self.prover, moved.poly, hypotheses, {}), 3)

    def _by_squaring(self, poly: Poly) -> Iterator[Sign]:
        """a + b sqrt(r) has the sign of whichever part has the larger square."""
        prover = self.prover
        nested = set().union(*map(prover.written.inside, used(poly)))
        for index in sorted(set(used(poly)) - nested):
            if prover.written.atom(index).op == "sin" and len(used(poly)) > 2:
                continue
            relation, root = prover.relations.get(index), self.variable(index)
            if not (relation and relation.degree == 2 and root.way and degree(poly, index) == 1):
                continue
            a, b = coefficients(poly, index)
            parts = [(a, self.of(a)), (poly - a, self.of(b) * root)]
            yield parts[0][1] + parts[1][1]
            for (large, sign), (small, _) in (parts, parts[::-1]):
                if sign.way:
                    excess = self.of_ratio(prover.reduced(Ratio(large * large - small * small)))
                    if excess.way > 0:
                        yield self._larger(sign, self.by_terms(small), excess)

    def _larger(self, large: Sign, small: Sign, excess: Sign) -> Sign:
        def witness() -> Term:
            a, b = (each.oriented(large.way).witness() for each in (small, large))
            self.prover.by(b**2 - a**2, excess.witness())
            self.prover.rule(
                "strictly larger square" if excess.strict else "larger square", a=a, b=b
            )
            return a + b

        return Sign(POSITIVE if excess.strict else NONNEGATIVE, witness).oriented(large.way)
