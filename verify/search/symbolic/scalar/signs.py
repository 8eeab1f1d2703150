"""The signs that a Ratio can take. Each method gives a set that is sure to hold them all."""

from collections.abc import Iterable
from functools import reduce

from flint import fmpq, fmpq_poly
from sympy.core.function import AppliedUndef

from verify.checker.balls import working_precision
from verify.search.symbolic.scalar.evaluate import Undefined, Value, value
from verify.search.symbolic.scalar.ratios import (
    ANY,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Atom,
    Poly,
    Ratio,
    Ring,
    Signs,
    coefficients,
    used,
)
from verify.search.symbolic.scalar.scalar_input import Expr, Unsupported

# Work is counted in steps, so that a verdict does not depend on the machine.
_MOST_STEPS = 600
_MOST_TERMS = 3000
_HIGHEST_DEGREE = 200


def product(*factors: Signs) -> Signs:
    return reduce(lambda a, b: frozenset(x * y for x in a for y in b), factors, POSITIVE)


def number_signs(number: Value) -> Signs:
    certain = {1: number > 0, 0: number == 0, -1: number < 0}
    return frozenset(sign for sign, holds in certain.items() if holds) or ANY


def constant_signs(constant: Expr) -> Signs:
    for bits in (128, 1024):
        with working_precision(bits):
            try:
                if (found := number_signs(value(constant, {}))) != ANY:
                    return found
            except (Undefined, Unsupported):
                continue
    return ANY


def _power(signs: Signs, exponent: int) -> Signs:
    return frozenset(sign ** int(exponent) for sign in signs)


def _total(terms: Iterable[Signs]) -> Signs:
    terms = list(terms)
    possible = frozenset().union(*terms)
    if possible >= NONZERO and len(terms) > 1:
        return ANY
    return possible - ZERO if any(0 not in term for term in terms) else possible


def _is_constant(atom: Atom) -> bool:
    return not atom.meaning.free_symbols and not atom.meaning.has(AppliedUndef)


class SignFinder:
    def __init__(self, ring: Ring) -> None:
        self._ring = ring
        self._known: dict[str, Signs] = {}

    def of(self, ratio: Ratio) -> Signs:
        found = self._of_ratio(ratio)
        return found if len(found) == 1 else found & self._of_ratio(self._ring.reduced(ratio))

    def _of_ratio(self, ratio: Ratio) -> Signs:
        if not self._ring.is_real(ratio):
            return ANY
        return product(self._of(ratio.top), self._of(ratio.bottom) - ZERO) or ANY

    def _of(self, poly: Poly) -> Signs:
        if poly.is_constant():
            return ZERO if poly.is_zero() else number_signs(poly.leading_coefficient())
        if len(poly) > _MOST_TERMS:
            return ANY
        if (key := str(poly)) not in self._known:
            found = self._known[key] = self._by_terms(poly)
            small = poly.total_degree() <= _HIGHEST_DEGREE and len(self._known) < _MOST_STEPS
            if len(found) > 1 and small:
                self._known[key] = found & self._by_factors(poly)
        return self._known[key]

    def _by_terms(self, poly: Poly) -> Signs:
        """Write each atom that is at least 1 as 1 + t, and read the signs of the terms."""
        atoms, context = self._ring.atoms, self._ring.context
        varying = [i for i in used(poly) if not _is_constant(atoms[i])]
        shifted = {i for i in varying if atoms[i].past_one <= NONNEGATIVE}
        if shifted and poly.total_degree() <= _HIGHEST_DEGREE:
            poly = poly.compose(*(g + int(i in shifted) for i, g in enumerate(context.gens())))
            signs = {i: atoms[i].past_one if i in shifted else atoms[i].signs for i in varying}
        else:
            signs = {i: atoms[i].signs for i in varying}
        groups: dict[tuple[int, ...], Poly] = {}
        for powers, factor in poly.terms():
            constant = context.term(factor, [0 if i in signs else k for i, k in enumerate(powers)])
            monomial = tuple(powers[i] for i in varying)
            groups[monomial] = groups.get(monomial, 0) + constant
        return _total(
            product(self._of_constant(factor), *map(_power, signs.values(), monomial))
            for monomial, factor in groups.items()
        )

    def _of_constant(self, poly: Poly) -> Signs:
        if poly.is_constant():
            return self._of(poly)
        return constant_signs(self._ring.polynomial_meaning(poly))

    def _by_factors(self, poly: Poly) -> Signs:
        unit, factors = poly.factor()
        return product(
            number_signs(unit),
            *(_power(self._of_irreducible(factor), count) for factor, count in factors),
        )

    def _of_irreducible(self, poly: Poly) -> Signs:
        found = self._by_terms(poly)
        for method in (self._by_roots, self._by_ends, self._by_squaring, self._by_square):
            for index in used(poly):
                if len(found) == 1:
                    return found
                found &= method(poly, index)
            if found < ANY and method != self._by_roots:
                break
        return found

    def _by_roots(self, poly: Poly, index: int) -> Signs:
        """An irreducible polynomial in one atom keeps its sign on a range that holds no root."""
        if used(poly) != [index]:
            return ANY
        atom, parts = self._ring.atoms[index], coefficients(poly, index)
        line = fmpq_poly(
            [parts[k].leading_coefficient() if k in parts else 0 for k in range(max(parts) + 1)]
        )
        low, high = _range(atom)
        with working_precision(128):
            roots = [root.real for root, _ in line.complex_roots() if root.imag.contains(0)]
            if all((low is not None and r < low) or (high is not None and r > high) for r in roots):
                return number_signs(line(fmpq(next(x for x in (low, high, 0) if x is not None))))
        no_whole_root = line.degree() > 1 or (line[0] / line[1]).q != 1
        return NONZERO if atom.integer and no_whole_root else ANY

    def _by_ends(self, poly: Poly, index: int) -> Signs:
        """What is linear in an atom of [-1, 1] lies between its values at the ends."""
        if not self._ring.atoms[index].bounded or poly.degrees()[index] != 1:
            return ANY
        found = self._of(poly.subs({index: 1})) | self._of(poly.subs({index: -1}))
        return ANY if found >= NONZERO else found

    def _by_squaring(self, poly: Poly, index: int) -> Signs:
        """a + b sqrt(r) has the sign of whichever part has the larger square."""
        atom = self._ring.atoms[index]
        root = atom.relation and atom.relation[0] == 2 and atom.signs <= NONNEGATIVE
        if not (root and atom.relation and poly.degrees()[index] == 1):
            return ANY
        a, b = poly.subs({index: 0}), poly.derivative(index)
        excess = self.of(Ratio(a * a) - Ratio(b * b) * atom.relation[1])
        if excess >= NONZERO:
            return ANY
        return (self._of(a if 1 in excess else b) - ZERO) | (excess & ZERO) or ANY

    def _by_square(self, poly: Poly, index: int) -> Signs:
        """4a (a x^2 + b x + c) = (2a x + b)^2 + 4ac - b^2."""
        if poly.degrees()[index] != 2 or len(poly) > 200:
            return ANY
        parts = coefficients(poly, index)
        c, b, a = (parts.get(k, poly * 0) for k in range(3))
        leading = self._of(a)
        if leading >= NONZERO or not (rest := self._of(4 * a * c - b * b)) <= NONNEGATIVE:
            return ANY
        # Where a = 0, b = 0 too, and c is all that is left.
        where_flat = self._of(c) if 0 in leading and 0 in rest else frozenset()
        return (leading - ZERO) | (rest & ZERO) | where_flat or ANY


def _range(atom: Atom) -> tuple[int | None, int | None]:
    low = 1 if atom.past_one <= NONNEGATIVE else 0 if atom.signs <= NONNEGATIVE else None
    high = 0 if atom.signs <= NONPOSITIVE else 1 if atom.past_one <= NONPOSITIVE else None
    if atom.bounded:
        return (-1 if low is None else low), (1 if high is None else high)
    return low, high
