"""A sum, an integral or a limit against its closed form: for all parameters, then at points."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import sympy as sp
from flint import arb

from verify.checker.balls import working_precision
from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.result import Result, Verdict, undecided
from verify.search.symbolic.scalar.conditions import (
    Condition,
    are_equal,
    require_defined,
    requirements,
)
from verify.search.symbolic.scalar.evaluate import Undefined, Value, enclosure, value
from verify.search.symbolic.scalar.normal_form import signs, tidy
from verify.search.symbolic.scalar.ratios import NONZERO
from verify.search.symbolic.scalar.region import Case, Region, as_case, listed, point_text
from verify.search.symbolic.scalar.scalar_input import (
    Expr,
    Unsupported,
    at_numbers,
    expression,
    symbols_of,
    variable,
)
from verify.search.symbolic.scalar.signs import number_signs
from verify.search.symbolic.scalar.trials import number_text

_POINTS, _BITS, _DIGITS = 8, 512, 12
_INFINITIES = (sp.oo, -sp.oo)


class NoValue(Exception):
    """It is shown that the sum or the integral has no finite value. It may yet be oo or -oo."""


@dataclass(frozen=True)
class Question:
    body: Expr
    x: Expr
    ends: tuple[Expr, ...]
    # What `body` needed as it was written: a substitution can hide a pole, but not these.
    needs: tuple[Condition, ...] = ()
    hint: Expr | None = None

    def replaced(self, case: Case) -> "Question":
        for end in self.ends:
            if not end.is_infinite:
                require_defined(end, case=case)
        return Question(
            at_numbers(self.body, case),
            self.x,
            tuple(end.xreplace(case) for end in self.ends),
            tuple(need.replaced(case) for need in self.needs),
            None if self.hint is None else self.hint.xreplace(case),
        )

    def require_allowed(self, place: Expr) -> None:
        """sympy has used the assumptions of x already, so the body means nothing outside them."""
        declared = self.x.assumptions0
        if any(declared.get(fact) for fact in ("even", "odd", "prime", "composite", "irrational")):
            raise Unsupported(f"{self.x} has assumptions that its range does not meet")
        if not signs(place) <= signs(self.x):
            raise Unsupported(
                f"the range of {self.x} is not shown to meet its assumptions: "
                f"declare {self.x} with no sign, or with one that holds over all of the range"
            )

    def at(self, place: Expr) -> Expr:
        """The body at x = place, which must be shown to be allowed, and to define it."""
        self.require_allowed(place)
        for need in self.needs:
            if not need.replaced({self.x: place}).is_proved():
                raise Unsupported(f"it is not shown that {need} throughout")
        return at_numbers(self.body, {self.x: place})


@dataclass(frozen=True)
class Method:
    noun: str
    # The exact values, each with how it was found. A two-sided limit has two.
    exact: Callable[[Question], list[tuple[Expr, str]]]
    # For a question with no parameters: a ball, and whether it is sure to hold the value.
    numeric: Callable[[Question], tuple[Value, bool]] | None = None


def question(body: Any, span: Any, form: str) -> Question:
    """`span` is (x, low, high) or (x, place), as `form` shows."""
    if not isinstance(span, tuple | list | sp.Tuple) or len(span) != form.count(",") + 1:
        raise BadInput(f"give the range as {form}, not {quoted(span)}")
    x = variable(span[0], f"the first entry of {form}")
    body = expression(body, "the expression")
    ends = tuple(_finite_or_oo(end, f"each end in {form}") for end in span[1:])
    symbols_of(x, body, *ends)
    if any(end.has(x) for end in ends):
        raise BadInput(f"{x} cannot be in its own range")
    if x.is_real is False:
        raise BadInput(f"{x} must be real here, and its assumptions say it is not")
    return Question(body, x, ends)


def _finite_or_oo(given: Any, where: str) -> Expr:
    expr = expression(given, where)
    if expr not in _INFINITIES and (expr.is_infinite or expr.has(*_INFINITIES, sp.zoo, sp.nan)):
        raise BadInput(f"{where} must be finite, oo or -oo, not {expr}")
    return expr


def difference(end: Expr, start: Expr) -> Expr:
    """end - start, where either may be oo or -oo."""
    if end in _INFINITIES and end == start:
        raise NoValue("it diverges at both ends")
    return end if end in _INFINITIES else -start if start in _INFINITIES else end - start


def decide(asked: Question, closed_form: Any, given: Any, method: Method) -> Result:
    claimed, given = _finite_or_oo(closed_form, "the closed form"), listed(given)
    if any(isinstance(each, sp.Basic) and each.has(asked.x) for each in [claimed, *given]):
        raise BadInput(f"{asked.x} is a bound variable: it cannot be in the value or in `given`")
    try:
        asked = replace(asked, needs=(*asked.needs, *requirements(asked.body)))
        region = _region(asked, claimed, given)
    except Unsupported as error:
        return undecided(str(error))
    steps: list[str] = []

    def proof(case: Case) -> bool:
        try:
            found = method.exact(asked.replaced(case))
        except NoValue as error:
            raise Unsupported(str(error)) from None
        steps.extend(how for _, how in found)
        if not claimed.is_infinite:
            require_defined(claimed, case=case)
        return all(_same(exact, claimed.xreplace(case)) for exact, _ in found)

    try:
        if region.proves(proof) and (not region.hypotheses or list(islice(region.points(), 1))):
            return Result(Verdict.PROVED, f"the {method.noun} is {claimed}{region}: {steps[-1]}")
        obstacle = "no exact argument was found"
    except Unsupported as error:
        obstacle = str(error)
    return _at_points(asked, claimed, region, method, obstacle)


def _region(asked: Question, claimed: Expr, given: list[Any]) -> Region:
    """Parameters at which a denominator that was written vanishes are left out, and it says so."""
    parts = [*(asked.body.free_symbols - {asked.x}), *asked.ends, claimed]
    region = Region(parts, given)
    needs = [*asked.needs, *([] if claimed.is_infinite else requirements(claimed))]
    divisors = [c for c in dict.fromkeys(needs) if c.allowed == NONZERO and not c.expr.has(asked.x)]
    extra = [sp.Ne(c.expr, 0, evaluate=False) for c in divisors if not region.implies(c)]
    return Region(parts, given + extra)


def _same(exact: Expr, claimed: Expr) -> bool:
    if exact.is_infinite or claimed.is_infinite:
        return bool(exact == claimed)
    return are_equal(exact, claimed)


def _at_points(
    asked: Question, claimed: Expr, region: Region, method: Method, obstacle: str
) -> Result:
    results = []
    for point in islice(region.points(), _POINTS):
        with working_precision(_BITS):
            try:
                target = claimed if claimed.is_infinite else value(claimed, point)
                result = _at_point(asked.replaced(as_case(point)), target, method)
            except (Unsupported, Undefined):
                result = undecided("")
        if result.refuted:
            return replace(result, reason=point_text(point) + result.reason)
        results.append(result)
    if not results:
        return undecided(f"no point was found that meets the conditions, of a claim{region}")
    if not region.symbols:
        return replace(results[0], reason=f"{obstacle}; {results[0].reason}".removesuffix("; "))
    if any(result.verdict is Verdict.UNDECIDED for result in results):
        return undecided(f"{obstacle}, and sample points do not settle it")
    sampled = f"it holds to {_DIGITS} digits at {len(results)} sample points, of a claim{region}"
    return Result(Verdict.SUPPORTED, f"{obstacle}; {sampled}")


def _at_point(asked: Question, target: Value, method: Method) -> Result:
    try:
        results = [_compared(exact, target, how, method.noun) for exact, how in method.exact(asked)]
        return min(results, key=lambda r: (not r.refuted, r.verdict is Verdict.SUPPORTED))
    except NoValue as error:
        if isinstance(target, sp.Expr):
            return undecided(f"it is not shown whether the {method.noun} is {target}")
        return Result(Verdict.REFUTED, str(error))
    except Unsupported:
        if method.numeric is None:
            raise
    ball, sure = method.numeric(asked)
    if sure:
        return _compared(
            ball, target, "by a partial sum and a proved bound of the tail", method.noun
        )
    close = not isinstance(target, sp.Expr) and _are_close(ball, target)
    reason = f"quadrature gives {number_text(ball)}"
    return Result(Verdict.SUPPORTED if close else Verdict.UNDECIDED, reason)


def _compared(found: Any, target: Any, how: str, noun: str) -> Result:
    """Each of the two is a number in Arb, or sympy's oo or -oo."""
    if isinstance(found, sp.Expr) and found not in _INFINITIES:
        found = value(tidy(found), {})
    if isinstance(found, sp.Expr) or isinstance(target, sp.Expr):
        if found is target:
            return Result(Verdict.SUPPORTED, how)
        texts = [str(x) if isinstance(x, sp.Expr) else number_text(x) for x in (found, target)]
        return Result(Verdict.REFUTED, f"the {noun} is {texts[0]}, not {texts[1]}: {how}")
    values, gap = {noun: enclosure(found)}, found - target
    if 0 not in number_signs(gap):
        sides = f"{number_text(found)}, not {number_text(target)} (off by {number_text(gap)})"
        return Result(Verdict.REFUTED, f"the {noun} is {sides}: {how}", values)
    verdict = Verdict.SUPPORTED if _are_close(found, target) else Verdict.UNDECIDED
    return Result(verdict, f"the {noun} is in {values[noun]}, as is the closed form: {how}", values)


def _are_close(a: Value, b: Value) -> bool:
    return bool(abs(arb(a - b)) * 10**_DIGITS <= abs(arb(b)) + arb(10) ** -_DIGITS)
