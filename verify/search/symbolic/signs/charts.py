"""Hypotheses traded for slack variables, so that a sign can be read off with none left."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, NamedTuple

from verify.checker.symbolic.language.terms import ONE, Term
from verify.checker.symbolic.proofs.ratios import Poly, used
from verify.search.symbolic.polynomials import coefficients, degree
from verify.search.symbolic.signs.direct import Direct
from verify.search.symbolic.signs.sign import Sign, evident
from verify.search.symbolic.work import Work

if TYPE_CHECKING:
    from verify.search.symbolic.prover import Prover

_MOST_SLACK = 14
_MOST_TERMS = 3000


class Known(NamedTuple):
    """A polynomial, and what is known of its sign."""

    poly: Poly
    sign: Sign


class Move(NamedTuple):
    """The variable is top/bottom, where bottom is positive."""

    variable: int
    top: Poly
    bottom: Known

    def of(self, poly: Poly, work: Work) -> tuple[Poly, int]:
        """The polynomial times a power of `bottom`, and that power."""
        parts = coefficients(poly, self.variable)
        order, moved, scale = max(len(parts) - 1, 0), poly * 0, poly * 0 + 1
        for part in reversed(parts):
            work.spend((len(moved) * len(self.top) + len(part) * len(scale)) // 50)
            moved, scale = moved * self.top + part * scale, scale * self.bottom.poly
        return moved, 0 if self.bottom.poly.is_one() else order

    def of_known(self, known: Known, work: Work) -> Known:
        moved, order = self.of(known.poly, work)
        return Known(moved, known.sign * self.bottom.sign**order if order else known.sign)


def through_charts(
    prover: "Prover", poly: Poly, hypotheses: list[Known], slack: Mapping[int, Sign]
) -> Iterator[Sign]:
    """The sign in each chart, the likeliest first. To drop a hypothesis only widens the region."""
    direct = Direct(prover, slack)
    prover.work.spend(2 + len(hypotheses))
    if len(poly) > _MOST_TERMS and slack:
        return
    if not hypotheses or len(slack) == _MOST_SLACK or len(poly) > _MOST_TERMS:
        yield direct.of(poly)
        return
    if slack and (evident_sign := direct.by_terms(poly)).way:
        yield evident_sign
    first, rest = _essential(direct, hypotheses[0]), hypotheses[1:]
    if not direct.by_terms(first.poly).signs <= first.sign.signs:
        t = prover.facts.ring.atom(Term("slack", label=len(slack))).top
        further = {**slack, used(t)[0]: first.sign}
        for move, lost in _moves(Direct(prover, further), first.poly, t):
            moved, order = move.of(poly, prover.work)
            others = [move.of_known(each, prover.work) for each in rest + lost]
            for sign in through_charts(prover, moved, others, further):
                yield sign * move.bottom.sign**-order if order else sign
    yield from through_charts(prover, poly, rest, slack)


def _moves(direct: Direct, hypothesis: Poly, t: Poly) -> list[tuple[Move, list[Known]]]:
    """Each way to solve hypothesis = t for a variable, with that variable's sign if it is lost."""
    ranked: list[tuple[int, Move, list[Known]]] = []
    for index in used(hypothesis):
        if degree(hypothesis, index) != 1 or not direct.prover.written.varies(index):
            continue
        rest, slope = coefficients(hypothesis, index)
        if not (lead := direct.of(slope)).strict:
            continue
        x, own, way = t.context().gen(index), direct.variable(index), lead.way
        solved = Move(index, (t - rest) * way, Known(slope * way, lead.oriented(way)))
        if not own.way or direct.by_terms(solved.top).signs <= own.signs:
            ranked.append((0, solved, []))
            continue
        ranked.append((2, solved, [Known(x * own.way, own.oriented(own.way))]))
        if own.way == -way:
            # x lies between 0 and a bound: it takes a share of `rest`, and t takes the remainder.
            whole = t - slope * x
            sign = direct.by_terms(whole) if direct.by_terms(whole).strict else direct.of(rest)
            if sign.strict and sign.way > 0:
                ranked.append((1, Move(index, rest * x, Known(whole, sign)), []))
    return [(move, lost) for _, move, lost in sorted(ranked, key=lambda each: each[0])]


def _essential(direct: Direct, known: Known) -> Known:
    """Without its factors that are plainly positive."""
    poly, sign = known
    for factor, count in poly.factor()[1] if poly.total_degree() > 1 else ():
        if factor.total_degree() < poly.total_degree() and (own := direct.by_terms(factor)).strict:
            poly, sign = (
                poly / (factor * own.way) ** count,
                sign * own.oriented(own.way) ** -int(count),
            )
    return Known(poly, sign) if not poly.is_constant() else known


def in_roots(prover: "Prover", goal: Known, hypotheses: list[Known]) -> tuple[Known, list[Known]]:
    """With x replaced by r^n wherever r is the n-th root of x, or of something linear in x."""
    one = Known(goal.poly.context().constant(1), evident(prover, ONE))
    roots = sorted(
        i for each in (goal, *hypotheses) for i in used(each.poly) if i in prover.relations
    )
    moves: list[Move] = []
    for root in dict.fromkeys(i for i in roots if prover.written.atom(i).op == "pow"):
        equation = prover.relations[root].poly
        for move in moves:
            equation = move.of(equation, prover.work)[0]
        for index in (i for i in used(equation) if degree(equation, i) == 1 and i != root):
            rest, slope = coefficients(equation, index)
            if slope.is_constant() and prover.written.varies(index):
                moves.append(move := Move(index, -rest / slope, one))
                own = prover.finder.variable(index)
                if own.way:
                    signed = rest.context().gen(index) * own.way
                    hypotheses = [*hypotheses, Known(signed, own.oriented(own.way))]
                goal, *hypotheses = (move.of_known(x, prover.work) for x in (goal, *hypotheses))
                break
    return goal, hypotheses
