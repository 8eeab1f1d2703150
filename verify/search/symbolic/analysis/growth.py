"""Limits as w grows, by leading terms. Each is told to the checker as it is found."""

from contextlib import suppress
from typing import NamedTuple

from flint import fmpq

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.analysis.derivatives import smoothness
from verify.checker.symbolic.analysis.limits import Eventually
from verify.checker.symbolic.language.terms import (
    INFINITIES,
    INFINITY,
    MINUS_INFINITY,
    ONE,
    ZERO,
    Term,
    as_term,
    fact,
    product,
    subterms,
    symbol,
    total,
)
from verify.checker.symbolic.proofs.signs import NEGATIVE, POSITIVE, REAL
from verify.search.symbolic.analysis import expansions
from verify.search.symbolic.analysis.scales import (
    CONSTANT,
    LINEAR,
    LOGARITHM,
    Scale,
    combined,
    vanishing,
    versus,
)
from verify.search.symbolic.prover import Prover

_HALF = as_term(fmpq(1, 2))
# What is bounded is small beside this, and this is small beside whatever else is likely to grow.
_BARELY_GROWING = Scale(logs=as_term(fmpq(1, 16)))
_AT_INFINITY = ("atan", "erf")


class Growth(NamedTuple):
    """The term over the scale tends to the factor, which may be 0."""

    factor: Term
    scale: Scale = CONSTANT


class Approach:
    def __init__(self, outer: Prover, name: str, *, whole: bool) -> None:
        self.facts = Eventually(outer.facts, name, whole=whole)
        self.prover, self.w = outer.narrower(self.facts), symbol(name)
        self.prover.hypotheses.append(self.w - 1)
        self.prover.in_the_end = self._final_sign
        self._known: dict[Term, Growth | None] = {}

    def moves(self, term: Term) -> bool:
        return self.w.label in term.free

    def over(self, term: Term, scale: Scale) -> Term:
        return term if scale == CONSTANT else term / scale.at(self.w)

    def by_continuity(self, term: Term) -> Term:
        self.prover.form(term)
        with suppress(NotProved):
            return self.facts.limit(term)
        require(bool(term.args), "no limit was found")
        ends = {arg: self.by_continuity(arg) for arg in term.args}
        self.prover.require(*smoothness(term, self.w.label, self.facts, ends.__getitem__))
        return self.facts.limit(term)

    def tends(self, term: Term, equal: Term) -> Term:
        """The limit of a term, from that of an equal one that is continuous in known limits."""
        prover = self.prover
        prover.require(fact(term, "==", equal))
        end = self.by_continuity(equal)
        tidy = prover.tidy(end)
        prover.require(fact(end, "==", tidy))
        prover.rule("equal limits", a=term, b=equal, c=tidy)
        return tidy

    def measured(self, term: Term, scale: Scale, equal: Term) -> Growth:
        return Growth(self.tends(self.over(term, scale), equal), scale)

    def limit(self, term: Term) -> Term:
        """It may be oo or -oo."""
        with suppress(NotProved):
            return self.tends(term, term)
        try:
            return self._from_growth(term)
        except NotProved:
            signs = self.prover.signs(term)
            if signs not in (POSITIVE, NEGATIVE) or self._reciprocal_limit(term) is not ZERO:
                raise
            return INFINITY if signs == POSITIVE else MINUS_INFINITY

    def _reciprocal_limit(self, term: Term) -> Term:
        def reciprocal(part: Term) -> Term:
            if part.op == "mul":
                return product(map(reciprocal, part.args))
            if part.op == "pow":
                return part.args[0] ** -part.args[1]
            return Term("exp", -part.args[0]) if part.op == "exp" else part**-1

        self._from_growth(reciprocal(term))
        return self.tends(ONE / term, reciprocal(term))

    def _from_growth(self, term: Term) -> Term:
        factor, scale = self.growth(term)
        size, ratio = versus(self.prover, scale), self.over(term, scale)
        if size <= 0:
            return self.tends(
                term, ratio * vanishing(self.prover, scale, self.w) if size else ratio
            )
        require(self.sign(factor) != 0, "no limit was found")
        inverse = vanishing(self.prover, combined(self.prover, (scale, -ONE)), self.w)
        self.tends(ONE / term, inverse / ratio)
        self.prover.require(fact(term, ">" if self.sign(factor) > 0 else "<"))
        return INFINITY if self.sign(factor) > 0 else MINUS_INFINITY

    def sign(self, factor: Term) -> int:
        return {POSITIVE: 1, NEGATIVE: -1}.get(self.prover.signs(factor), 0)

    def _final_sign(self, term: Term) -> None:
        if not self.moves(term):
            return
        prover = self.prover
        with suppress(NotProved):
            factor, scale = self.growth(term)
            ratio, size, way = self.over(term, scale), scale.at(self.w), self.sign(factor)
            prover.signs(size)
            if way and prover.facts.signs(term) <= REAL:
                prover.rule("positive limit", a=ratio * way, b=factor * way)
            elif 0 not in prover.signs(factor):
                prover.rule("nonzero limit", a=ratio, b=factor)
            prover.by(term, ratio * size)

    def growth(self, term: Term) -> Growth:
        if not self.moves(term):
            return Growth(term)
        if term not in self._known:
            self._known[term] = None
            self.prover.work.spend(5)
            self._known[term] = self._sharpest(term)
        if (found := self._known[term]) is None:
            raise NotProved("no limit was found")
        return found

    def _sharpest(self, term: Term) -> Growth:
        """A factor of 0 says little, so the other ways are tried for a better one."""
        weak, obstacle = None, None
        methods = self._by_structure, self._by_logarithms, self._by_normal_form, self._by_taylor
        for method in methods:
            try:
                found = method(term)
            except NotProved as error:
                obstacle = obstacle or error
                continue
            if found.factor is not ZERO:
                return found
            with suppress(NotProved):
                weak = (
                    found if not weak or versus(self.prover, found.scale, weak.scale) < 0 else weak
                )
        if weak is None:
            raise obstacle or NotProved("no limit was found")
        return weak

    def via(self, term: Term, other: Term) -> Growth:
        scale = self.growth(other).scale
        self.prover.require(fact(term, "==", other))
        self.prover.by(
            self.over(term, scale) - self.over(other, scale), self.over(term - other, scale)
        )
        return self.measured(term, scale, self.over(other, scale))

    def _by_logarithms(self, term: Term) -> Growth:
        """Where their growth cancels, each is replaced by that of its argument over its scale."""

        def bounded(part: Term) -> Term:
            if part.op == "log" and self.moves(part):
                factor, scale = self.growth(part.args[0])
                self._known[ratio := self.over(part.args[0], scale)] = Growth(factor)
                return Term("log", ratio)
            return part.with_args(map(bounded, part.args)) if part.op in ("add", "mul") else part

        require(term.op == "add" and (other := bounded(term)) is not term, "no limit was found")
        require(self.prover.is_zero(term - other), "no limit was found")
        return self.via(term, other)

    def _by_normal_form(self, term: Term) -> Growth:
        tidy = self.prover.tidy(term)
        if tidy is ZERO:
            return self.measured(term, Scale(rate=_HALF), ZERO)
        return self.via(term, tidy)

    def _by_taylor(self, term: Term) -> Growth:
        require(term.op not in ("mul", "pow"), "no limit was found")
        with suppress(NotProved):
            return self.measured(term, *expansions.by_taylor(self, term, 1))
        return self.measured(term, *expansions.by_taylor(self, term, 2))

    def _by_structure(self, term: Term) -> Growth:
        prover, args = self.prover, term.args
        if term is self.w:
            return self.measured(term, LINEAR, ONE)
        if term.op != "add" and self.facts.is_sequence and self._has_factorials(term):
            with suppress(NotProved):
                return Growth(ZERO, expansions.by_ratio(self, term))
        if term.op == "add":
            return self._of_sum(term)
        if term.op == "mul":
            scales = [self.growth(arg).scale for arg in args]
            scale = combined(prover, *((each, ONE) for each in scales))
            return self.measured(term, scale, product(map(self.over, args, scales)))
        if term.op == "pow":
            return self._of_moving_power(term) if self.moves(args[1]) else self._of_power(term)
        if term.op == "exp":
            return self._of_exponential(term)
        return self._of_logarithm(term) if term.op == "log" else self._of_function(term)

    def _has_factorials(self, term: Term) -> bool:
        return any(p.op in ("gamma", "factorial") and self.moves(p) for p in subterms(term))

    def _of_sum(self, term: Term) -> Growth:
        prover, scales = self.prover, [self.growth(arg).scale for arg in term.args]
        largest = scales[0]
        for scale in scales:
            largest = scale if versus(prover, scale, largest) > 0 else largest
        parts = list(map(self.over, term.args, scales))
        for place, scale in enumerate(scales):
            if versus(prover, scale, largest) < 0:
                share = combined(prover, (scale, ONE), (largest, -ONE))
                parts[place] *= vanishing(prover, share, self.w)
        return self.measured(term, largest, total(parts))

    def _of_power(self, term: Term) -> Growth:
        base, exponent = term.args
        factor, scale = self.growth(base)
        ratio = self.over(base, scale)
        if factor is ZERO:
            self.prover.rule("root of null", a=ratio, b=exponent)
        return self.measured(term, combined(self.prover, (scale, exponent)), ratio**exponent)

    def _of_moving_power(self, term: Term) -> Growth:
        base, exponent = term.args
        if self.prover.shows(fact(base, ">")):
            (equation,) = self.prover.rule("exp of log", a=base, b=exponent)
            return self.via(term, equation.args[0])
        if base is -ONE:
            return self._bounded(term)
        return Growth(ZERO, expansions.by_ratio(self, term))

    def _bounded(self, term: Term) -> Growth:
        """It lies in [-1, 1]."""
        prover = self.prover
        small = vanishing(prover, combined(prover, (_BARELY_GROWING, -ONE)), self.w)
        prover.signs(small)
        if term.op in ("sin", "cos"):
            prover.rule(term.op, a=term.args[0])
            prover.by(small**2 - (term * small) ** 2, small**2 * (ONE - term) * (ONE + term))
        prover.rule("squeeze", a=term * small, b=small)
        return self.measured(term, _BARELY_GROWING, term * small)

    def _of_exponential(self, term: Term) -> Growth:
        prover, (rest,), scale = self.prover, term.args, CONSTANT
        for measure, size in ((LINEAR, self.w), (LOGARITHM, Term("log", self.w))):
            slope, own = self.growth(rest)
            outruns = versus(prover, own, measure) > 0 and self.sign(slope) < 0
            if outruns or versus(prover, own, measure) == 0:
                # Such decay beats any rate, or any power; one will do.
                slope = as_term(-1 if measure == LINEAR else -100) if outruns else slope
                part = Scale(rate=Term("exp", slope)) if measure == LINEAR else Scale(power=slope)
                scale, rest = combined(prover, (scale, ONE), (part, ONE)), rest - slope * size
            if outruns:
                self.limit(-rest)
                return self.measured(term, scale, prover.rule("far", a=-rest)[0].args[0])
        require(self.limit(rest) not in INFINITIES, "an exponent grows too fast")
        return self.measured(term, scale, Term("exp", rest))

    def _of_logarithm(self, term: Term) -> Growth:
        (inner,), log_w = term.args, Term("log", self.w)
        if inner is self.w:
            return self.measured(term, LOGARITHM, ONE)
        if inner is log_w:
            self.limit(log_w)
            (decay,) = self.prover.rule("power decay", a=log_w, p=-_HALF, q=ONE)
            return self.measured(term, Scale(logs=_HALF), decay.args[0])
        factor, scale = self.growth(inner)
        if scale == CONSTANT:
            return self.measured(term, CONSTANT, term)
        ratio = self.over(inner, scale)
        self._known[ratio] = Growth(factor)
        weights = (self.prover.tidy(Term("log", scale.rate)), scale.power, scale.logs)
        sizes = zip(weights, (self.w, log_w, Term("log", log_w)), strict=True)
        return self.via(
            term, total([Term("log", ratio), *(a * b for a, b in sizes if a is not ZERO)])
        )

    def _of_function(self, term: Term) -> Growth:
        prover, inner = self.prover, term.args[0]
        if term.op == "abs":
            factor, scale = self.growth(inner)
            (size,) = prover.rule("limit of abs", a=self.over(inner, scale), b=factor)
            return self.measured(term, scale, size.args[0])
        try:
            ends = [self.limit(arg) for arg in term.args]
        except NotProved:
            if term.op not in ("sin", "cos"):
                raise
            return self._bounded(term)
        if not set(ends) & set(INFINITIES):
            if term.op == "asin":
                prover.rule("limit of asin", a=inner, b=ends[0])
            return self.measured(term, CONSTANT, term)
        if term.op in ("sin", "cos"):
            return self._bounded(term)
        require(term.op in _AT_INFINITY, f"the growth of {term.op} is not known")
        way = 1 if ends[0] is INFINITY else -1
        self.limit(inner * way)
        prover.rule("far", a=inner * way)
        return self.measured(term, CONSTANT, Term(term.op, inner * way) * way)
