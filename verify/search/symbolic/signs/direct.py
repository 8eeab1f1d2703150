"""Signs from those of the variables alone: by terms, factors, roots, or a completed square."""

from collections.abc import Callable, Iterator, Mapping
from random import Random
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_poly

from verify.checker.symbolic.language.terms import Term, as_term
from verify.checker.symbolic.proofs.ratios import Poly, used
from verify.checker.symbolic.proofs.signs import NONNEGATIVE, REAL
from verify.search.symbolic.atoms.rewriting import bounds_of
from verify.search.symbolic.polynomials import coefficients, degree, line_of, monomials
from verify.search.symbolic.signs.sign import Sign, added, both, evident, multiplied
from verify.search.symbolic.signs.univariate import half_line_squares, line_squares

if TYPE_CHECKING:
    from verify.search.symbolic.prover import Prover

_MOST_TERMS = 3000
_HIGHEST_DEGREE = 200
_PROBES = 24
_SIZES = [fmpq(n) for n in ("1/1000", "1/30", "2/7", "9/10", "1", "8/5", "11/3", "40", "900")]
Method = Callable[[Poly], Iterator[Sign]]


def is_small(poly: Poly) -> bool:
    return len(poly) <= _MOST_TERMS and poly.total_degree() <= _HIGHEST_DEGREE


class Direct:
    """Each variable is an atom, or one of the `slack` variables of a chart."""

    most_questions = 30

    def __init__(self, prover: "Prover", slack: Mapping[int, Sign]) -> None:
        self.prover, self.slack = prover, slack
        self._known: dict[str, Sign] = {}
        self._open = 0
        self._questions = 0

    def methods(self) -> list[Method]:
        return [self._by_roots, self._by_square]

    def variable(self, index: int) -> Sign:
        if index in self.slack:
            return self.slack[index]
        bounds_of(self.prover, index)
        return evident(self.prover, self.prover.written.atom(index))

    def of(self, poly: Poly) -> Sign:
        if (key := str(poly)) not in self._known:
            found = self._known[key] = self.at_once(poly)
            self._questions = self._questions + 1 if self._open else 0
            worthwhile = is_small(poly) and self._questions < self.most_questions
            if len(found.signs) > 1 and worthwhile and not self.changes_sign(poly):
                self._open += 1
                try:
                    self._known[key] = self._by_factors(poly, found)
                finally:
                    self._open -= 1
        return self._known[key]

    def at_once(self, poly: Poly) -> Sign:
        return self.by_terms(poly)

    def changes_sign(self, poly: Poly) -> bool:
        """It is seen to, where each variable has its own sign and nothing else is known."""
        indices, chance, seen = used(poly), Random(0), set()
        facts, written = self.prover.facts, self.prover.written
        constants = {
            i: None if written.varies(i) else facts.value(written.atom(i)) for i in indices
        }
        ways = {i: self.variable(i).way for i in indices if constants[i] is None}
        self.prover.work.spend(len(poly) // 4)
        point = [fmpq(0)] * poly.context().nvars()
        for _ in range(_PROBES):
            for i, constant in constants.items():
                if constant is None:
                    point[i] = chance.choice(_SIZES) * (ways[i] or chance.choice((1, -1)))
                else:
                    point[i] = fmpq(*float(constant).as_integer_ratio())
            if (height := poly(*point)) != 0:
                seen.add(height > 0)
            if {True, False} <= seen:
                return True
        return False

    def by_terms(self, poly: Poly) -> Sign:
        """The constants that multiply one monomial are enclosed together."""
        prover, context = self.prover, poly.context()
        prover.work.spend(2 + len(poly) // 2)
        variables = {i: self.variable(i) for i in used(poly) if prover.written.varies(i)}
        groups: dict[tuple, Poly] = {}
        for factor, powers in monomials(poly):
            constant = context.constant(factor)
            for index, k in powers:
                constant *= 1 if index in variables else context.gen(index) ** k
            monomial = tuple(power for power in powers if power[0] in variables)
            groups[monomial] = groups.get(monomial, 0) + constant
        factors = {power: variables[power[0]] ** power[1] for power in set().union(*groups)}
        terms = []
        for monomial, constant in groups.items():
            terms.append(
                multiplied([self._constant(constant), *map(factors.__getitem__, monomial)])
            )
        return added(terms)

    def _constant(self, poly: Poly) -> Sign:
        if poly.is_constant():
            number = poly.leading_coefficient()
            return Sign(frozenset({1 if number > 0 else -1}), lambda: as_term(number))
        for index in used(poly):
            bounds_of(self.prover, index)
        return evident(self.prover, self.prover.written(poly))

    def _by_factors(self, poly: Poly, found: Sign) -> Sign:
        self.prover.work.spend(4 + len(poly) // 2)
        unit, factors = poly.factor()
        if len(factors) > 1 or (factors and factors[0][1] > 1):
            parts = [self.of(factor) ** int(count) for factor, count in factors]
            unit_sign = self._constant(poly.context().constant(unit))
            found = both(self.prover, found, multiplied([unit_sign, *parts]))
            return found if found.way else self.of_product(poly, found)
        return self.improved(poly, found, self.methods())

    def of_product(self, poly: Poly, found: Sign) -> Sign:
        """For one whose factors do not settle it."""
        return found

    def improved(self, poly: Poly, found: Sign, methods: list[Method]) -> Sign:
        for method in methods if found.signs <= REAL else ():
            for sign in method(poly):
                found = both(self.prover, found, sign)
                if len(found.signs) <= 1:
                    return found
        return found

    def _by_roots(self, poly: Poly) -> Iterator[Sign]:
        """A polynomial in one variable, or a form in two, that has no root where they range."""
        indices, degrees = used(poly), {sum(k for _, k in p) for _, p in monomials(poly)}
        variables = list(map(self.variable, indices))
        is_form = len(indices) == 2 and len(degrees) == 1 and all(x.way for x in variables)
        if not (len(indices) == 1 or is_form) or not all(map(self.prover.written.varies, indices)):
            return
        top, ways = max(degrees), [x.way or 1 for x in variables]
        line = line_of(poly.subs({indices[1]: ways[1]}) if is_form else poly, indices[0])
        line = line(fmpq_poly([0, ways[0]]))
        way = 1 if line[0] > 0 else -1
        self.prover.work.spend(top * 2)
        squares = (half_line_squares if variables[0].way else line_squares)(line * way)
        if squares is None:
            return
        u = variables[0].oriented(ways[0])
        v = variables[1].oriented(ways[1]) if is_form else evident(self.prover, as_term(1))

        def term(weight: object, times_u: bool, root: fmpq_poly) -> Sign:
            order = root.degree()
            pieces = [
                multiplied([evident(self.prover, as_term(c)), u**k, v ** (order - k)])
                for k, c in enumerate(root.coeffs())
                if c != 0
            ]
            factors = [evident(self.prover, as_term(weight)), added(pieces) ** 2]
            return multiplied([*factors, u ** int(times_u), v ** (top - 2 * order - times_u)])

        yield added([term(*square) for square in squares]).oriented(way)

    def _by_square(self, poly: Poly) -> Iterator[Sign]:
        """4a (a x^2 + b x + c) = (2a x + b)^2 + 4ac - b^2."""
        for index in used(poly) if len(poly) <= 200 else ():
            if degree(poly, index) != 2 or not self.prover.written.varies(index):
                continue
            c, b, a = coefficients(poly, index)
            if not (lead := self.of(a)).way or self.of(4 * a * c - b * b).way != 1:
                continue
            rest = self.of(4 * a * c - b * b)
            if lead.strict:
                square = self.by_terms(poly.derivative(index)) ** 2
                yield (square + rest) * (evident(self.prover, as_term(4)) * lead) ** -1
            elif self.of(c).way == lead.way or c.is_zero():
                parts = [x.oriented(lead.way) for x in (lead, self.by_terms(b), self.of(c))]
                yield self._discriminant(parts, self.variable(index), rest).oriented(lead.way)

    def _discriminant(self, parts: list[Sign], x: Sign, rest: Sign) -> Sign:
        def witness() -> Term:
            a, b, c = (part.witness() for part in parts)
            self.prover.by(as_term(4) * a * c - b**2, rest.witness())
            return self.prover.rule("discriminant", a=a, b=b, c=c, x=x.witness())[0].args[0]

        return Sign(NONNEGATIVE, witness)
