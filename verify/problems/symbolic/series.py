"""Sums and series against their closed forms (docs/scalar-identities.md)."""

from typing import Any

import sympy as sp
from flint import fmpq

from verify.checker.errors import BadInput
from verify.result import Result, undecided
from verify.search.symbolic.analysis.closed_form import Method, NoValue, Question, decide, question
from verify.search.symbolic.analysis.summation import total
from verify.search.symbolic.analysis.tails import tail
from verify.search.symbolic.scalar.conditions import requirements
from verify.search.symbolic.scalar.evaluate import Value, value
from verify.search.symbolic.scalar.normal_form import is_whole, is_zero, quotient, signs
from verify.search.symbolic.scalar.ratios import ANY, NEGATIVE, NONNEGATIVE, NONZERO, rational
from verify.search.symbolic.scalar.scalar_input import Expr, Unsupported, expression
from verify.search.symbolic.scalar.trials import rational_polynomial

# The first terms are taken one by one, until the rest is plainly defined.
_HEADS = (0, 1, 2, 4, 8, 16, 64)
_MOST_ADDED, _ENCLOSED_HEAD = 200, 200


def series(term: Any, span: Any, closed_form: Any, *, given: Any = ()) -> Result:
    """Decide whether the sum of `term` over `span` = (n, first, last) is `closed_form`.

    `last` may be oo, and both ends may hold whole-number symbols. A pole in the range, or
    divergence, refutes.
    """
    asked = question(term, span, "(n, first, last)")
    for end in asked.ends[:1] if asked.ends[1] == sp.oo else asked.ends:
        try:
            whole = is_whole(end)
        except Unsupported:
            whole = False
        if not whole:
            raise BadInput(f"the end {end} must be a whole number, or of symbols with integer=True")
    if not asked.x.is_integer:
        closed_form = expression(closed_form, "the closed form")
        try:
            asked, closed_form = _with_whole_index(asked, closed_form)
        except Unsupported as error:
            return undecided(str(error))
    return decide(asked, closed_form, given, Method("sum", _summed, _enclosed))


def _with_whole_index(asked: Question, closed_form: Expr) -> tuple[Question, Expr]:
    n = asked.x
    if n.is_integer is False:
        raise BadInput(f"the index {n} is declared not to be a whole number")
    facts = {**n.assumptions0, "integer": True}
    if signs(n) == ANY and signs(asked.ends[0]) <= NONNEGATIVE:
        facts["nonnegative"] = True
    whole = {n: sp.Symbol(n.name, **facts)}
    needs = [c.replaced(whole) for c in requirements(asked.body) if c.allowed == NONZERO]
    renamed = Question(asked.body.xreplace(whole), whole[n], asked.ends, tuple(needs))
    return renamed, closed_form.xreplace(whole)


def _summed(asked: Question) -> list[tuple[Expr, str]]:
    first, last = asked.ends
    count = sp.oo if last == sp.oo else last - first + 1
    if count != sp.oo and not signs(count) <= NONNEGATIVE:
        raise Unsupported(f"it is not shown that the range from {first} to {last} runs upward")
    _look_for_poles(asked)
    if count.is_Integer and count <= _MOST_ADDED:
        return [(_head(asked, int(count)), "by adding its terms")]
    k, obstacles = sp.Dummy("k", integer=True, nonnegative=True), []
    attempts = 0
    for length in _HEADS:
        if attempts == (1 if asked.body.is_rational_function(asked.x) else 2) or (
            count != sp.oo and not signs(count - length) <= NONNEGATIVE
        ):
            break
        try:
            term, head = asked.at(first + length + k), _head(asked, length)
            attempts += 1
            found, how = total(term, k, count - length)
        except Unsupported as error:
            obstacles.append(error)
            continue
        return [(found if found.is_infinite else head + found, how)]
    raise obstacles[-1]


def _head(asked: Question, length: int) -> Expr:
    return sp.Add(*(asked.at(asked.ends[0] + j) for j in range(length)))


def _look_for_poles(asked: Question) -> None:
    n, (first, last) = asked.x, asked.ends
    if not (first.is_number and last.is_number):
        return
    poles = [
        p
        for power in asked.body.atoms(sp.Pow)
        for p in _poles(power, n, first)
        if first <= p <= last
    ]
    if poles:
        asked.require_allowed(min(poles))
        raise NoValue(f"the sum is undefined: the term {n} = {min(poles)} divides by zero")


def _poles(power: Expr, n: Expr, first: Expr) -> list[Expr]:
    """Some of the whole n at which this is a negative power of zero."""
    if power.base.free_symbols != {n}:
        return []
    try:
        line = rational_polynomial(quotient(power.base)[0], n)
        roots = [rational(r) for r, _ in line.roots() if r.q == 1] if line else [first, first + 1]
        values = {root: [part.xreplace({n: root}) for part in power.args] for root in roots}
        return [root for root, (x, k) in values.items() if is_zero(x) and signs(k) == NEGATIVE]
    except Unsupported:
        return []


def _enclosed(asked: Question) -> tuple[Value, bool]:
    first, last = asked.ends
    if last != sp.oo or abs(first) > 10_000:
        raise Unsupported("only an infinite series is enclosed")
    if not all(signs(sp.Integer(j)) <= signs(asked.x) for j in range(first, 2)):
        raise Unsupported(f"the range of {asked.x} does not meet its assumptions")
    start = max(int(first), 0) + _ENCLOSED_HEAD
    asked.at(start + sp.Dummy(integer=True, nonnegative=True))
    points = [{asked.x: fmpq(n)} for n in range(first, start)]
    if not all(need.holds_at(point) for need in asked.needs for point in points):
        raise Unsupported("a term is not shown to be defined")
    head = sum((value(asked.body, point) for point in points), fmpq(0))
    return head + tail(asked.body, asked.x, start), True
