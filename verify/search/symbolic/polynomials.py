"""Polynomials in the checker's atoms, taken apart and written as terms."""

from collections.abc import Callable, Iterator

from flint import fmpq, fmpq_poly

from verify.checker.symbolic.language.terms import Term, as_term, product, total
from verify.checker.symbolic.proofs.ratios import Poly, Ratio, Ring, used


def coefficients(poly: Poly, index: int) -> list[Poly]:
    """`poly` by rising powers of one atom."""
    atom, found = poly.context().gen(index), []
    while not poly.is_zero():
        found.append(poly.subs({index: 0}))
        poly = (poly - found[-1]) / atom
    return found


def line_of(poly: Poly, index: int) -> fmpq_poly:
    """For a polynomial in this atom alone."""
    parts = coefficients(poly, index)
    return fmpq_poly([0 if part.is_zero() else part.leading_coefficient() for part in parts])


def degree(poly: Poly, index: int) -> int:
    return int(poly.degrees()[index])


def weight(ratio: Ratio) -> int:
    """The steps of work that it stands for. A common divisor costs far more than a sum does."""
    terms, order = len(ratio.top) + len(ratio.bottom), ratio.top.total_degree()
    return int(terms * (order + len(ratio.bottom)) // 200)


def atoms_in(ratio: Ratio) -> list[int]:
    return sorted({*used(ratio.top), *used(ratio.bottom)})


def lone_atom(ratio: Ratio) -> int | None:
    """The atom that the ratio is, if it is one."""
    lone = ratio.bottom.is_one() and len(ratio.top) == 1 and ratio.top.total_degree() == 1
    return used(ratio.top)[0] if lone and ratio.top.leading_coefficient() == 1 else None


def summands(ratio: Ratio) -> list[tuple[fmpq, Ratio]]:
    """The ratio as a sum of rational multiples of simpler ones."""
    context = ratio.top.context()
    whole, rest = divmod(ratio.top, ratio.bottom)
    return [
        (factor, Ratio(context.term(1, powers), bottom))
        for part, bottom in ((whole, None), (rest, ratio.bottom))
        for powers, factor in part.terms()
    ]


def monomials(poly: Poly) -> Iterator[tuple[fmpq, list[tuple[int, int]]]]:
    """Each coefficient, with the atoms that it multiplies and their powers."""
    indices = used(poly)
    for powers, factor in poly.terms():
        yield factor, [(index, int(powers[index])) for index in indices if powers[index]]


def raised(base: Term, exponent: int) -> Term:
    return base if exponent == 1 else base**exponent


def nonzero(term: Term) -> Term:
    """The same, written so that the checker sees it is not zero if it may divide by it."""
    return (term**-1) ** -1


def polynomial_term(poly: Poly, variable: Callable[[int], Term]) -> Term:
    return total(
        product([as_term(factor), *(raised(variable(index), k) for index, k in powers)])
        for factor, powers in monomials(poly)
    )


class Writer:
    """Terms for ratios. An atom is written from its arguments' ratios, and not as first met."""

    def __init__(self, ring: Ring) -> None:
        self._ring = ring
        self._atoms: dict[int, Term] = {}
        self._varying: dict[int, bool] = {}

    def atom(self, index: int) -> Term:
        if index not in self._atoms:
            term, args = self._ring.atoms[index]
            self._atoms[index] = term.with_args(map(self, args)) if args else term
        return self._atoms[index]

    def __call__(self, ratio: Ratio | Poly) -> Term:
        if not isinstance(ratio, Ratio):
            return polynomial_term(ratio, self.atom)
        top = self(ratio.top)
        return top if ratio.bottom.is_one() else product([top, self(ratio.bottom) ** -1])

    def inside(self, index: int) -> set[int]:
        """The atoms in its arguments, at any depth."""
        direct = {inner for arg in self._ring.atoms[index][1] for inner in atoms_in(arg)}
        return direct.union(*map(self.inside, direct))

    def varies(self, index: int) -> bool:
        """It is more than a constant that Arb can enclose."""
        if index not in self._varying:
            term = self._ring.atoms[index][0]
            opaque = term.op in ("symbol", "call", "i", "slack", "failure") or (
                term.args and not self._ring.atoms[index][1]
            )
            self._varying[index] = bool(opaque) or any(map(self.varies, self.inside(index)))
        return self._varying[index]
