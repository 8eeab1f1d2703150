"""A quadratic functional is not negative, as the integral or the sum of squares.

The squares are of the functions, their derivatives, and constants such as f(0) or a mean, with
polynomial coefficients. Wirtinger's inequality, whose coefficient is a cotangent, is one more.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from itertools import combinations_with_replacement
from math import comb
from typing import NamedTuple

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.analysis.integrals import halves
from verify.checker.symbolic.language.terms import (
    ONE,
    PI,
    ZERO,
    Term,
    fact,
    product,
    subterms,
    total,
)
from verify.checker.symbolic.proofs.ratios import Ratio, used
from verify.checker.symbolic.proofs.signs import REAL
from verify.search.symbolic.functionals.by_parts import Range, is_linear, unknown_in
from verify.search.symbolic.inequalities.goal import Goal
from verify.search.symbolic.polynomials import atoms_in, monomials, raised
from verify.search.symbolic.prover import Prover
from verify.search.symbolic.squares.parameters import symbolic_squares
from verify.search.symbolic.squares.rounding import Square
from verify.search.symbolic.squares.system import System, Vector, summed

_MOST_ELEMENTS = 36
# In the place of a degree: the one square is what is left of a function after its projection.
_BESSEL = -1


class Element(NamedTuple):
    """A constant times a function of the variable."""

    fixed: Term
    moving: Term


class Family(NamedTuple):
    span: Range
    elements: list[Element]
    # The integrand of the product of two functions.
    pairing: Callable[[Term, Term], Term]
    # Shows that the integral of a function's own pairing is not negative, and returns it.
    shown: Callable[[Term], Term]


def is_functional(atom: Term) -> bool:
    return atom.op == "call" or (
        atom.op in ("sum", "integral") and bool(unknown_in(atom.args[0], atom.label))
    )


def functional_atoms(prover: Prover, ratio: Ratio) -> list[Term]:
    indices = set(atoms_in(ratio))
    indices = indices.union(*map(prover.written.inside, indices))
    return list(filter(is_functional, map(prover.written.atom, sorted(indices))))


def is_quadratic(prover: Prover, ratio: Ratio) -> bool:
    def order(index: int) -> int:
        atom = prover.written.atom(index)
        if is_functional(atom):
            return 1 if atom.op == "call" or is_linear(atom) else 2
        return 3 * any(is_functional(prover.written.atom(i)) for i in prover.written.inside(index))

    return all(sum(order(i) * k for i, k in powers) <= 2 for _, powers in monomials(ratio.top))


def by_quadratic_form(prover: Prover, goal: Goal) -> None:
    ratio = prover.normal(goal.term)
    atoms = functional_atoms(prover, ratio)
    binders = [atom for atom in atoms if atom.op != "call"]
    scratch = prover.narrower()
    spans = {each.args[1:]: each for each in binders}
    for degree, wirtinger in _rungs(ratio, prover, summed=any(x.op == "sum" for x in binders)):
        prover.work.spend(200)
        families = [
            family
            for binder in spans.values()
            for family in _families(prover, Range(scratch, binder), atoms, degree, wirtinger)
        ]
        require(bool(families), "no sum of squares was found")
        for squares in symbolic_squares(scratch, _system(scratch, families, ratio)):
            with suppress(NotProved), prover.tentatively():
                terms = [_shown(prover, families[square.block], square) for square in squares]
                prover.by(goal.term, total(terms))
                return prover.require(goal.claim)
    raise NotProved("no sum of squares was found")


def _rungs(ratio: Ratio, prover: Prover, *, summed: bool) -> list[tuple[int, bool]]:
    """The degree of the coefficients, and whether Wirtinger's inequality is among the squares."""
    if summed:
        return [(_BESSEL, False), (0, False), (1, False)]
    polynomial = [(degree, False) for degree in (_BESSEL, 0, 1, 2, 3)]
    if PI in map(prover.written.atom, atoms_in(ratio)):
        return [(0, True), *polynomial[:3], (1, True)]
    return [*polynomial[:2], (0, True), *polynomial[2:]]


def _families(
    prover: Prover, span: Range, atoms: list[Term], degree: int, wirtinger: bool
) -> Iterator[Family]:
    bodies = [x.args[0] for x in atoms if x.op == span.op and x.args[1:] == span.of(ONE).args[1:]]
    calls = list(dict.fromkeys(call for body in bodies for call in unknown_in(body, span.x.label)))
    jets = list(dict.fromkeys(_jet(call, k) for call in calls for k in range(call.label[1] + 1)))
    lower = [jet for jet in jets if _jet(jet, jet.label[1] + 1) in jets]
    ends = [*span.ends, *[span.ends[0] + span.length / 2] * wirtinger]
    constants = [x for x in atoms if x.op == "call" or is_linear(x)]
    constants += [span.at(jet, end) for jet in lower for end in ends]
    constants = _scaled_constants(span, constants)
    moving = [_scale(span, jet) * jet for jet in jets]

    def elements(top: int, own: int) -> list[Element]:
        found = [
            Element(ONE, raised(span.share, k) * u if k else u)
            for k in range(own + 1)
            for u in moving
        ]
        return found + [
            Element(c, raised(span.share, k) if k else ONE)
            for k in range(top + 1)
            for c in constants
        ]

    def squared(weight: Term, chosen: list[Element]) -> Family:
        def shown(root: Term) -> Term:
            own = Range(prover, binder := span.of(weight * root**2))
            own.outer.require_defined(*subterms(binder)[:-1])
            own.show_sign(binder, _show_square)
            return binder

        return Family(span, chosen[:_MOST_ELEMENTS], lambda u, v: weight * u * v, shown)

    if degree == _BESSEL:
        tops = [jet for jet in jets if jet not in lower]
        rests = (_scale(span, jet) * _remainder(span, jet, atoms) for jet in tops)
        yield squared(ONE, [Element(ONE, rest) for rest in rests])
        yield squared(ONE, elements(0, -1))
        return
    own = degree if lower else 0
    yield squared(ONE, elements(degree, own))
    if span.op == "integral" and lower and degree:
        for weight in (span.share, ONE - span.share):
            yield squared(weight, elements(degree - 1, own - 1))
    for kind in ("first", "last", "both", "middle") if wirtinger and lower else ():
        yield _wirtinger(
            prover, span, [Element(ONE, _scale(span, jet) * jet) for jet in lower], kind
        )


def _remainder(span: Range, jet: Term, atoms: list[Term]) -> Term:
    """The function less its projection on the polynomials whose moments the goal holds."""
    moments = [x for x in atoms if x.op == span.op == "integral" and is_linear(x)]
    orders = [
        max(sum(k for _, k in powers) - 1 for powers in span.terms(x.args[0]))
        + jet.label[1]
        - unknown_in(x.args[0], x.label)[0].label[1]
        for x in moments
        if x.label == span.x.label
    ]
    rest = jet
    for k in range(max([0, *orders]) + 1):
        factors = [(-1) ** (k + j) * comb(k, j) * comb(k + j, j) for j in range(k + 1)]
        legendre = total(raised(span.share, j) * c if j else ONE * c for j, c in enumerate(factors))
        form, parts = span.split(legendre * jet)
        moment = span.change(form) + total(c * each for c, each in parts)
        rest -= legendre * span.outer.tidy(moment * (2 * k + 1) / span.length)
    return rest


def _show_square(inner: Prover, body: Term) -> None:
    """Tell the checker the signs of the weight and of the root, so that it need not expand them."""
    weight, square = body.args
    inner.require(fact(weight, ">="), Term("real", square.args[0]), fact(body, ">="))


def _jet(call: Term, order: int) -> Term:
    return Term("call", *call.args, label=(call.label[0], order, *call.label[2:]))


def _scale(span: Range, call: Term) -> Term:
    """What gives each derivative the function's own dimension, so that the length drops out."""
    return span.length ** call.label[1] if span.op == "integral" and call.label[1] else ONE


def _scaled_constants(span: Range, constants: list[Term]) -> list[Term]:
    found: dict[Term, Term] = {}
    for constant in constants:
        scale = (
            _scale(span, constant)
            if constant.op == "call"
            else ONE / (constant.args[2] - constant.args[1] + int(constant.op == "sum"))
        )
        for atom in functional_atoms(span.outer, span.outer.normal(constant)):
            found.setdefault(atom, scale * atom if span.op == "integral" else atom)
    return list(found.values())


def _wirtinger(prover: Prover, span: Range, elements: list[Element], kind: str) -> Family:
    """h'^2 - w^2 h^2 - (w cot(w (x - c)) h^2)' is a square, where h vanishes at c."""
    (low, high), x = span.ends, span.x
    middle = low + span.length / 2
    rate = PI / span.length / (2 if kind in ("first", "last") else 1)
    centre = {"last": high, "middle": middle}.get(kind, low)

    def moved(u: Term) -> Term:
        return u - span.at(u, centre) - (span.change(u) * span.share if kind == "both" else ZERO)

    def pairing(u: Term, v: Term) -> Term:
        return (
            span.step(moved(u)) * span.step(moved(v)) - rate**2 * moved(u) * moved(v)
        ) * span.length**2

    def shown(root: Term) -> Term:
        binder, h = span.of(pairing(root, root)), moved(root)
        for piece in halves(binder, middle) if kind == "middle" else [binder]:
            own, way = Range(prover, piece), -1 if piece.args[2] is centre else 1
            angle = rate * (x - centre) * way
            cosine, sine = Term("cos", angle), Term("sin", angle)
            slope = rate * way * cosine / sine

            def square(inner: Prover, rest: Term, slope: Term = slope) -> None:
                inner.require(Term("real", root := (span.step(h) - slope * h) * span.length))
                inner.by(rest, root**2)

            own.show_sign(piece, lambda inner, body: inner.signs(body, REAL))
            prover.keep(*([piece] if piece is not binder else []))
            gap = own.accumulated(
                [(ONE, piece)], slope * h**2 * span.length**2, square, cosine, sine
            )
            prover.by(piece, gap)
        if kind == "middle":
            prover.step("cut", of=binder, at=middle)
            prover.by(
                binder, (binder - total(halves(binder, middle))) + total(halves(binder, middle))
            )
        return binder

    return Family(span, elements, pairing, shown)


def _system(scratch: Prover, families: list[Family], target: Ratio) -> System:
    context = scratch.facts.ring.context

    def vector(ratio: Ratio) -> Vector:
        moves = {i for i in used(ratio.top) if is_functional(scratch.written.atom(i))}
        found = []
        for factor, powers in monomials(ratio.top):
            fixed = context.constant(factor)
            for index, k in powers:
                fixed *= 1 if index in moves else context.gen(index) ** k
            found.append(
                (1, {tuple(p for p in powers if p[0] in moves): Ratio(fixed, ratio.bottom)})
            )
        return summed(found)

    @cache
    def moment(span: Range, powers: tuple) -> Ratio:
        form, parts = span.split(span.monomial(powers))
        scratch.keep(*(each for _, each in parts if is_functional(each)))
        return scratch.normal(span.change(form) + total(c * each for c, each in parts))

    @cache
    def integral(family: int, u: Term, v: Term) -> Ratio:
        span = families[family].span
        terms = span.terms(families[family].pairing(u, v))
        total_ = sum(
            (moment(span, powers) * c for powers, c in terms.items()), scratch.facts.ring.number(0)
        )
        return scratch.reduced(total_ / scratch.form(span.length if span.op == "integral" else ONE))

    columns = {}
    for b, family in enumerate(families):
        for (p, u), (q, v) in combinations_with_replacement(enumerate(family.elements), 2):
            scratch.work.spend(2)
            fixed = scratch.form(u.fixed) * scratch.form(v.fixed) * (1 if p == q else 2)
            columns[b, p, q] = vector(integral(b, u.moving, v.moving) * fixed)
    return System([list(range(len(each.elements))) for each in families], columns, vector(target))


def _shown(prover: Prover, family: Family, square: Square) -> Term:
    span, elements = family.span, family.elements
    root = total(product([prover.written(c), *elements[i]]) for i, c in square.root.items())
    weight = prover.written(square.weight) / (span.length if span.op == "integral" else ONE)
    prover.require(fact(weight, ">="))
    return weight * family.shown(root)
