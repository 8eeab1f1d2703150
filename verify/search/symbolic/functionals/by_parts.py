"""A normal form for a sum or an integral of unknown functions: its ends, and standard moments.

By parts, each term loses its highest derivative, or its shift, for as long as that is possible.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from math import comb

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.analysis.combinations import Parts, combined
from verify.checker.symbolic.analysis.derivatives import derivative, smooth_conditions
from verify.checker.symbolic.analysis.integrals import in_order, moved
from verify.checker.symbolic.analysis.sums import count_of, index_range, range_conditions
from verify.checker.symbolic.language.terms import (
    INFINITIES,
    ONE,
    ZERO,
    Term,
    as_term,
    body_at,
    fact,
    product,
    substituted,
    subterms,
    symbol,
    total,
)
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.proofs.facts import FINITE
from verify.checker.symbolic.proofs.ratios import Ratio, used
from verify.checker.symbolic.proofs.signs import REAL
from verify.search.symbolic.analysis.bodies import require_body
from verify.search.symbolic.analysis.guesses import antiderivatives
from verify.search.symbolic.analysis.integrals import accumulate, in_pieces, show_proper
from verify.search.symbolic.polynomials import coefficients, monomials, raised, summands
from verify.search.symbolic.prover import Absurd, Prover

# Powers of the atoms that move with the variable.
Monomial = tuple[tuple[int, int], ...]
Show = Callable[[Prover, Term], object]
_MOST_STEPS = 400


def unknown_in(body: Term, name: str) -> list[Term]:
    return [part for part in subterms(body) if part.op == "call" and name in part.free]


def is_linear(moment: Term) -> bool:
    parts = subterms(moment.args[0])
    calls = unknown_in(moment.args[0], moment.label)
    return len(calls) == 1 and not any(p.op != "mul" and calls[0] in p.args for p in parts)


class Range:
    """That of a sum or an integral, with a prover at any place in it."""

    def __init__(self, prover: Prover, binder: Term) -> None:
        self.outer, self.op = prover, binder.op
        require(
            not {*binder.args} & {*INFINITIES}, "the range of an unknown function must be bounded"
        )
        self.x = symbol(prover.fresh(stem="place"))
        self.inner = prover.narrower()
        self.inner.facts.declare(self.x.label)
        if self.op == "sum":
            prover.require(*range_conditions(binder))
            self.length = prover.tidy(count_of(binder))
            # Every sum of the statement is brought to the same shift.
            first = next((x for x in prover.parts if x.op == "sum"), binder)
            self._first = _constant_part(prover.form(first.args[1]))
            self.ends, inside = (ZERO, self.length), index_range(self.x, self.length)
        else:
            prover.require(*in_order(binder.args[1], binder.args[2]))
            self.ends = prover.tidy(binder.args[1]), prover.tidy(binder.args[2])
            self.length = prover.tidy(self.ends[1] - self.ends[0])
            inside = in_order(self.ends[0], self.x) + in_order(self.x, self.ends[1])
        try:
            self.inner.assume(inside)
        except Absurd:
            raise NotProved("the range is empty") from None
        # From 0 to 1 over the range of an integral.
        self.share = self.x if self.op == "sum" else (self.x - self.ends[0]) / self.length

    def place(self, binder: Term) -> Term:
        return binder.args[1] + self.x if self.op == "sum" else self.x

    def of(self, body: Term) -> Term:
        last = self.outer.tidy(self.length - 1) if self.op == "sum" else self.ends[1]
        return Term(self.op, body, self.ends[0], last, label=self.x.label)

    def change(self, form: Term) -> Term:
        return self.at(form, self.ends[1]) - self.at(form, self.ends[0])

    def at(self, term: Term, place: Term) -> Term:
        return substituted(term, {self.x.label: place})

    def step(self, form: Term) -> Term:
        return (
            self.at(form, self.x + 1) - form if self.op == "sum" else derivative(form, self.x.label)
        )

    def terms(self, body: Term) -> dict[Monomial, Ratio]:
        """Each monomial that moves, with a factor that does not."""
        ratio, written = self.inner.normal(body), self.inner.written
        moves = cache(lambda index: self.x.label in written.atom(index).free)
        require(not any(map(moves, used(ratio.bottom))), "a denominator holds the variable")
        found: dict[Monomial, Ratio] = {}
        for factor, powers in monomials(ratio.top):
            fixed = ratio.top.context().constant(factor)
            for index, k in powers:
                fixed *= 1 if moves(index) else fixed.context().gen(index) ** k
            key = tuple(power for power in powers if moves(power[0]))
            found[key] = Ratio(fixed, ratio.bottom) + found.get(key, 0)
        return found

    def monomial(self, powers: Monomial) -> Term:
        atoms = sorted((raised(self.inner.written.atom(i), k) for i, k in powers), key=text)
        return product(atoms)

    def split(self, body: Term) -> tuple[Term, Parts]:
        """body = step(form) + the sum of each factor times the body of a standard moment."""
        forms: list[Term] = []
        rest, written = body, self.inner.written
        for _ in range(_MOST_STEPS):
            terms = self.terms(rest)
            taken = [
                written(c) * form for powers, c in terms.items() if (form := self._taken(powers))
            ]
            if not taken:
                form = min(total(forms), self.inner.tidy(total(forms)), key=lambda x: x.size)
                return form, self._moments(terms)
            forms.append(form := total(taken))
            rest = self.inner.tidy(rest - self.step(form))
        raise NotProved("integration by parts does not end")

    def _taken(self, powers: Monomial) -> Term | None:
        """A form whose step leaves a simpler term in the place of this one."""
        monomial, inner = self.monomial(powers), self.inner
        calls = unknown_in(monomial, self.x.label)
        if self.op == "sum":
            shifts = [_constant_part(inner.form(call.args[0])) - self._first for call in calls]
            if not calls or min(shifts) == 0:
                return None
            return self.at(monomial, self.x - 1) if min(shifts) > 0 else -monomial
        if not calls:
            plain = all(inner.written.atom(index) is self.x for index, _ in powers)
            return monomial * self.x / (sum(k for _, k in powers) + 1) if plain else None
        top = max(calls, key=_rank)
        slope = inner.tidy(derivative(top.args[0], self.x.label))
        if len(top.args) > 1 or not top.label[1] or self.x.label in slope.free:
            return None
        lower = Term("call", *top.args, label=(top.label[0], top.label[1] - 1))
        factor = inner.guess(monomial / top)
        if any(_rank(call) > _rank(lower) for call in unknown_in(factor, self.x.label)):
            return None
        return (found := self._integrated(factor, lower)) and found / slope

    def _integrated(self, factor: Term, call: Term) -> Term | None:
        """With respect to the value of a call."""
        inner = self.inner
        (index,) = used(inner.form(call).top)
        ratio = inner.form(factor)
        if not any(index in inner.written.inside(other) for other in used(ratio.top)):
            return factor * call / len(coefficients(ratio.top, index))
        scratch = inner.narrower()
        y = scratch.facts.declare(inner.fresh(factor, stem="y"))
        scratch.assume([Term("real", y)])
        guesses = antiderivatives(_replaced(factor, call, y), y.label, scratch.facts)
        return next((substituted(guess, {y.label: call}) for guess in guesses), None)

    def _moments(self, terms: dict[Monomial, Ratio]) -> Parts:
        """Powers of the variable become powers of its share of the range."""
        inner, found = self.inner, dict[Term, Term]()
        for powers, factor in terms.items():
            order = sum(k for index, k in powers if inner.written.atom(index) is self.x)
            rest = self.monomial(tuple(p for p in powers if inner.written.atom(p[0]) is not self.x))
            start, scale = (ZERO, ONE) if self.op == "sum" else (self.ends[0], self.length)
            for k in range(order + 1):
                weight = inner.written(factor) * comb(order, k) * start ** (order - k) * scale**k
                moment = self.of(product([raised(self.share, k) if k else ONE, rest]))
                found[moment] = found.get(moment, ZERO) + weight
        tidy = ((inner.tidy(weight), moment) for moment, weight in found.items())
        return [(weight, moment) for weight, moment in tidy if weight is not ZERO]

    def show_sign(self, binder: Term, show: Show) -> None:
        """It exists, and has the sign that `show` shows of its body."""
        if self.op == "integral":
            return show_proper(self.outer, binder, show)
        inner = self.inner.narrower()
        show(inner, require_body(inner, binder, self.place(binder)))
        return self._telescope(inner, [(ONE, binder)], ZERO)

    def _telescope(self, inner: Prover, parts: Parts, form: Term) -> None:
        self.outer.form(combined(parts) - self.change(form))
        self.outer.signs(self.length)
        listed = [{"times": c, "of": each} for c, each in parts]
        steps = self.inner.steps + inner.steps
        self.outer.step("telescope", parts=listed, variable=self.x.label, form=form, steps=steps)

    def accumulated(self, parts: Parts, form: Term, show: Show, *kept: Term) -> Term:
        """The combination less the form's change, with the sign that `show` shows of its body."""
        fresh = Range(self.outer, parts[0][1])
        inner = fresh.inner.narrower()
        inner.keep(*kept)
        body = total(c * require_body(inner, each, self.place(each)) for c, each in parts)
        if self.op == "integral":
            inner.require(*smooth_conditions(form, self.x.label, inner.facts))
        show(inner, body - self.step(form))
        if self.op == "sum":
            fresh._telescope(inner, parts, form)
            return combined(parts) - self.change(form)
        inner.steps = fresh.inner.steps + inner.steps
        return accumulate(self.outer, inner, parts, form, self.x.label, self.ends)


def _rank(call: Term) -> tuple:
    return call.label[1], call.label[0], text(call.args[0])


def _constant_part(ratio: Ratio) -> int:
    return int(
        next((c for c, part in summands(ratio) if part.rational == 1), as_term(0).label).floor()
    )


def _replaced(term: Term, old: Term, new: Term) -> Term:
    return new if term is old else term.with_args(_replaced(arg, old, new) for arg in term.args)


def work_out_functional(
    otherwise: Callable[[Prover, Term], None], prover: Prover, binder: Term
) -> None:
    body, low, high = binder.args
    short = (
        binder.op == "sum"
        and high not in INFINITIES
        and prover.form(count_of(binder)).rational is not None
    )
    if short or not unknown_in(body, binder.label):
        return otherwise(prover, binder)
    if binder.op == "integral" and not all(map(prover.proves, in_order(low, high))):
        prover.require(*in_order(high, low))
        prover.require_defined(other := binder.with_args([body, high, low]))
        prover.step("reverse", of=binder)
        return prover.relate(binder, binder + other)
    if binder.op == "integral" and _substituted(prover, binder):
        return None
    span = Range(prover, binder)
    prover.require_defined(*(part for part in subterms(binder)[:-1]))
    try:
        form, moments = span.split(require_body(span.inner, binder, span.place(binder)))
    except NotProved:
        form, moments = ZERO, [(ONE, span.of(body_at(binder, span.place(binder))))]
    if [moment for _, moment in moments] == [binder]:
        return _standard(Range(prover, binder), binder)
    prover.require_defined(*(moment for _, moment in moments))
    parts = [(ONE, binder), *((-weight, moment) for weight, moment in moments)]
    gap = span.accumulated(parts, form, lambda inner, rest: inner.require(fact(rest, "==")))
    return prover.relate(binder, gap)


def _substituted(prover: Prover, binder: Term) -> bool:
    """If the functions are all taken at one place, such as t - s, that becomes the variable."""
    places = {call.args for call in unknown_in(binder.args[0], binder.label)}
    (place, *further), x = places.pop(), symbol(binder.label)
    if places or further or place is x:
        return False
    with suppress(NotProved), prover.tentatively():
        slope = derivative(place, x.label)
        require(x.label not in slope.free, "the place is not linear in the variable")
        slope, offset = prover.tidy(slope), prover.tidy(substituted(place, {x.label: ZERO}))
        require((slope, offset) != (ONE, ZERO), "the place is the variable")
        prover.require(Term("real", slope), Term("real", offset), fact(slope, "!="))
        name = prover.fresh(binder, stem="moved")
        prover.require_defined(other := moved(binder, name, slope, offset))
        prover.step("substitute", of=binder, variable=name, slope=slope, offset=offset)
        prover.relate(binder, binder * slope - other)
        return True
    return False


def _standard(span: Range, binder: Term) -> None:
    """It is cut where another range of the statement ends; or else it stands, with its sign."""
    prover, (_, low, high) = span.outer, binder.args
    others = [part for part in prover.parts if part.op == binder.op == "integral"]
    for place in dict.fromkeys(end for part in others for end in part.args[1:]):
        if all(map(prover.shows, in_order(low, place) + in_order(place, high))):
            return in_pieces(prover, binder, prover.tidy(place))
    with suppress(NotProved):
        span.show_sign(binder, _by_factors)
    require(prover.facts.outcome(binder) == FINITE, f"{text(binder)} is not shown to exist")
    return None


def _by_factors(inner: Prover, body: Term) -> None:
    """A moment is a product, so it need not be expanded."""
    for arg in body.args if body.op in ("mul", "pow") else ():
        _by_factors(inner, arg)
    inner.signs(body, REAL if body.op in ("mul", "pow", "number") else frozenset())
