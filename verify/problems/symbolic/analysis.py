"""Series, integrals and limits against their closed forms (docs/symbolic/analysis.md)."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import sympy as sp

from verify.checker.errors import BadInput, NotProved
from verify.checker.numbers import quoted
from verify.checker.symbolic.language.terms import INFINITY, ZERO, Term, fact
from verify.checker.symbolic.proofs.facts import Facts
from verify.checker.symbolic.statement import Statement, assume_hypotheses
from verify.formats.expressions import (
    Expr,
    Translator,
    Unsupported,
    expression,
    hypotheses,
    variable,
)
from verify.problems.symbolic.verdicts import decide_scalar, unread
from verify.result import Result

_SIDES = {None: 0, "+": 1, "-": -1}
_ENDS = (sp.oo, -sp.oo)


def series(term: Any, span: Any, closed_form: Any, *, given: Any = ()) -> Result:
    """Decide whether the sum of `term` over `span` = (n, first, last) is `closed_form`.

    `last` may be oo, and both ends may hold whole-number symbols. A pole in the range, or
    divergence, refutes.
    """
    n, ends = read_range(span, "(n, first, last)")
    if n.is_integer is False:
        raise BadInput(f"the index {n} is declared not to be a whole number")
    return _decide("sum", term, n, ends, closed_form, given, check=_require_whole_ends)


def integral(
    integrand: Any, span: Any, closed_form: Any, *, given: Any = (), antiderivative: Any = None
) -> Result:
    """Decide whether the integral over `span` = (x, low, high) is `closed_form`.

    A proof takes an antiderivative, sympy's unless one is given, and checks its derivative, that
    it is smooth inside the range, and its limits at the ends, which may be infinite or singular.
    """
    x, ends = read_range(span, "(x, low, high)")
    if x.is_rational:
        raise BadInput(f"{x} runs over an interval, so it cannot be declared rational")
    hint = None if antiderivative is None else expression(antiderivative, "the antiderivative")
    return _decide("integral", integrand, x, ends, closed_form, given, hint=hint)


def tends_to(
    expr: Any, approach: Any, closed_form: Any, *, given: Any = (), side: str | None = None
) -> Result:
    """Decide whether `expr` tends to `closed_form`, where `approach` is (x, place).

    The place and the value may be oo or -oo. The limit is from each side that the assumptions of x
    allow, or from the one `side`, "+" or "-".
    """
    if side not in (None, "+", "-"):
        raise BadInput(f"side must be '+' or '-', not {quoted(side)}")
    x, (place,) = read_range(approach, "(x, place)")
    if x.is_integer:
        if place not in _ENDS:
            raise BadInput(f"{x} is a whole number, so it can tend only to oo or -oo")
        return _decide("sequence", expr, x, [place], closed_form, given)
    way = 0 if place in _ENDS else _SIDES[side]
    if place is sp.S.Zero and not way:
        way = 1 if x.is_extended_nonnegative else -1 if x.is_extended_nonpositive else 0
    result = _decide("limit", expr, x, [place, sp.Integer(way)], closed_form, given)
    if (
        not way
        and result.verdict == "undecided"
        and (" from above" in result.reason or " from below" in result.reason)
    ):
        reason = result.reason.partition(", and sample")[0]
        return replace(result, reason=f"{reason}: `side` takes one side alone")
    return result


def read_range(span: Any, form: str) -> tuple[Expr, list[Expr]]:
    """`span` is (x, low, high) or (x, place), as `form` shows."""
    if not isinstance(span, tuple | list | sp.Tuple) or len(span) != form.count(",") + 1:
        raise BadInput(f"give the range as {form}, not {quoted(span)}")
    x = variable(span[0], f"the first entry of {form}")
    ends = [_finite_or_oo(end, f"each end in {form}") for end in span[1:]]
    if any(end.has(x) for end in ends):
        raise BadInput(f"{x} cannot be in its own range")
    return x, ends


def _finite_or_oo(given: Any, where: str) -> Expr:
    expr = expression(given, where)
    if expr not in _ENDS and expr.has(*_ENDS, sp.zoo, sp.nan) and not expr.has(sp.Sum, sp.Integral):
        raise BadInput(f"{where} must be finite, oo or -oo, not {expr}")
    return expr


def _decide(
    op: str,
    body: Any,
    x: Expr,
    ends: list[Expr],
    closed_form: Any,
    given: Any,
    *,
    hint: Expr | None = None,
    check: Callable[[Statement], None] = lambda _: None,
) -> Result:
    body, claimed = (
        expression(body, "the expression"),
        _finite_or_oo(closed_form, "the closed form"),
    )
    given = hypotheses(given)
    if any(x in each.free_symbols for each in (claimed, *given)):
        raise BadInput(f"{x} is a bound variable: it cannot be in the value or in `given`")
    translator = Translator([x, body, *ends, claimed, *given, *([] if hint is None else [hint])])
    try:
        parts = translator.term(body), *map(translator.end, ends)
        binder = Term(op, *parts, label=translator.name(x))
        claim, facts = fact(binder, "==", translator.end(claimed)), map(translator.fact, given)
        statement = translator.statement(claim, list(facts), None)
        hints = {} if hint is None else {binder: translator.term(hint)}
    except Unsupported as error:
        return unread(error, f"{op}({body}, {(x, *ends)}) = {claimed}", given)
    check(statement)
    return decide_scalar(statement, hints)


def _require_whole_ends(statement: Statement) -> None:
    _, first, last = statement.claim.args[0].args
    facts = Facts(100, {}, {})
    assume_hypotheses(facts, replace(statement, given=()))
    for end in (first, ZERO if last is INFINITY else last):
        try:
            facts.require([Term("whole", end)])
        except NotProved:
            raise BadInput(
                "each end of a sum must be a whole number, or of symbols with integer=True"
            ) from None
