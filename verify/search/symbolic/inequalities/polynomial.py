"""A polynomial in atoms is not negative: by sums of squares, or by the order of its variables."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.language.terms import ONE, as_term, fact
from verify.checker.symbolic.proofs.ratios import Poly, used
from verify.checker.symbolic.proofs.signs import REAL
from verify.search.symbolic.inequalities.goal import Goal
from verify.search.symbolic.polynomials import monomials
from verify.search.symbolic.prover import Prover
from verify.search.symbolic.signs.charts import Known, in_roots
from verify.search.symbolic.signs.sign import Sign, added, evident, multiplied
from verify.search.symbolic.squares.expanded import Size, hypotheses_for, polynomial_squares
from verify.search.symbolic.squares.system import System

_MOST_VARIABLES = 14


def by_squares(prover: Prover, goal: Goal, effort: int) -> None:
    """`effort` is 0 for the least degree that can serve, and 1 for higher ones."""
    poly = goal.essential(prover)
    finder, hypotheses = prover.finder, hypotheses_for(prover, poly)
    moved, in_root = in_roots(prover, Known(poly, finder.by_terms(poly)), hypotheses)
    plain = not any(
        i in prover.relations
        for each in (moved, *in_root)
        for i in used(each.poly)
        if prover.written.atom(i).op != "pow"
    )
    forms = [(poly, hypotheses, True)]
    if moved.poly != poly:
        forms.insert(0 if plain else 1, (moved.poly, _needed(in_root), False))
    for target, known, reduce in forms:
        for multiplier, size in _ladder(prover, target, known, effort):
            if (
                sign := _squares(prover, target * multiplier.poly, known, size, reduce)
            ) is not None:
                with suppress(NotProved), prover.tentatively():
                    prover.by(prover.written(poly), (sign * multiplier.sign**-1).witness())
                    return goal.follows(prover, prover.written(poly))
    raise NotProved("no sum of squares was found")


def _needed(hypotheses: list[Known]) -> list[Known]:
    """Without those that are squares."""
    return [h for h in hypotheses if any(count % 2 for _, count in h.poly.factor()[1])]


def refute_hypotheses(prover: Prover) -> None:
    """Raises Absurd if -1 is a sum of squares times hypotheses, at a low degree."""
    one = prover.facts.ring.context.constant(1)
    everything = sum((each.poly**2 for each in prover.finder.known(prover.hypotheses)), one)
    hypotheses = hypotheses_for(prover, everything)
    least = max((int(each.poly.total_degree()) for each in hypotheses), default=0)
    for size in (Size(least, 1), Size(least + 1, 2)) if len(hypotheses) > 1 else ():
        if (sign := _squares(prover, -one, hypotheses, size, True)) is not None:
            prover.by(-ONE, sign.witness())


def _ladder(
    prover: Prover, poly: Poly, hypotheses: list[Known], effort: int
) -> Iterator[tuple[Known, Size]]:
    polys = [poly, *(each.poly for each in hypotheses)]
    variables = sorted({index for each in polys for index in used(each)})
    require(len(variables) <= _MOST_VARIABLES, "there are too many variables")
    relations = [prover.relations[i].poly for i in variables if i in prover.relations]
    homogeneous = all(len(_degrees(each)) == 1 for each in polys + relations)
    least = int(max(each.total_degree() for each in [poly, *relations]))
    one = Known(poly.context().constant(1), evident(prover, ONE))
    if not effort:
        sizes = [Size(least + (least % 2 and not hypotheses), n, homogeneous) for n in (1, 2, 3)]
        yield from ((one, size) for size in sizes[: max(1, len(hypotheses))])
        return
    if not homogeneous and (hypotheses or relations):
        yield from ((one, Size(least + more, n)) for more, n in ((1, 1), (1, 3), (2, 1), (2, 2)))
    signs = {index: prover.finder.variable(index) for index in used(poly)}
    context = poly.context()
    linear = sum((context.gen(i) * sign.way for i, sign in signs.items()), poly * 0)
    square = sum((context.gen(i) ** 2 for i in signs), one.poly * int(not homogeneous))
    positives = [each.poly for each in hypotheses if each.sign.strict and len(used(each.poly)) == 1]
    for factor in (linear, square, *positives[:1], linear**2):
        if not factor.is_constant() and (sign := prover.finder.of(factor)).strict and sign.way > 0:
            yield Known(factor, sign), Size(least + int(factor.total_degree()), 3, homogeneous)
    if not homogeneous and hypotheses:
        yield one, Size(least + 4, 1)


def _degrees(poly: Poly) -> set[int]:
    return {sum(k for _, k in powers) for _, powers in monomials(poly)}


def _squares(
    prover: Prover, poly: Poly, hypotheses: list[Known], size: Size, reduce: bool
) -> Sign | None:
    finder, system = prover.finder, System([[0]], {(0, 0, 0): {0: poly * 0 + 1}}, {0: poly})
    real = all(
        finder.by_terms(each).signs <= REAL for each in [poly, *(h.poly for h in hypotheses)]
    )
    found = polynomial_squares(prover, system, hypotheses, size, reduce=reduce) if real else None
    if found is None:
        return None
    return added(
        [
            multiplied(
                [
                    evident(prover, as_term(c)),
                    *(h.sign for h in product),
                    finder.by_terms(root[0]) ** 2,
                ]
            )
            for _, c, product, root in found
        ]
    )


def by_order(prover: Prover, goal: Goal) -> None:
    """In each order of its variables, each is the one before it plus something not negative."""
    poly = goal.essential(prover)
    variables = list(filter(prover.written.varies, used(poly)))
    atoms = [prover.written.atom(i) for i in variables if prover.finder.variable(i).way > 0]
    require(2 <= len(atoms) == len(variables) <= 4, "there is no order to split on")

    def ordered(inner: Prover) -> None:
        if not inner.shows(goal.claim):
            for a, b in combinations(atoms, 2):
                if not (inner.shows(fact(a, ">=", b)) or inner.shows(fact(a, "<=", b))):
                    return inner.by_cases(a - b, (">=", "<="), goal.term, ordered)
            raise NotProved("no exact argument was found")
        return None

    ordered(prover)
