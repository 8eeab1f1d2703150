"""An enclosure of an expression's value, with its certificate."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import sympy as sp
from flint import fmpq

from verify.checker.certificate import Json, issue_certificate
from verify.checker.enclosure import Enclosure, as_certified
from verify.checker.errors import BadInput, NotProved
from verify.checker.numbers import number_text, quoted
from verify.checker.symbolic.language.syntax import term_json
from verify.checker.symbolic.language.terms import Term
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.language.values import NoValue
from verify.formats.exact import exact_number
from verify.formats.expressions import (
    Expr,
    Translator,
    Unsupported,
    expression,
    meets_assumptions,
    require_ranges,
    variable,
)
from verify.result import concluded

MOST_DIGITS = 10_000
_LARGEST_NAME = 12


def enclose(expr: Any, at: Mapping[Any, Any] | None = None, *, digits: int = 50) -> Enclosure:
    """Enclose `expr` for every value of its symbols in `at`: Enclosures, or exact numbers.

    Precision is raised until `digits` significant digits are right or it no longer helps.
    """
    expr = expression(expr, "the expression")
    if isinstance(digits, bool) or not isinstance(digits, int) or not 1 <= digits <= MOST_DIGITS:
        raise BadInput(f"digits must be a whole number from 1 to {MOST_DIGITS}")
    if not isinstance(at, Mapping | None):
        raise BadInput(f"give the values as a dict, {{symbol: value}}, not {quoted(at)}")
    at = {variable(symbol, "each key of `at`"): given for symbol, given in (at or {}).items()}
    translator = Translator([expr])
    if missing := sorted(str(symbol) for symbol in expr.free_symbols if symbol not in at):
        raise BadInput(f"no value is given for {', '.join(missing)}")
    ranges = {symbol: _as_enclosure(symbol, given, digits) for symbol, given in at.items()}
    exact = {x: sp.Rational(each.lower) for x, each in ranges.items() if each.lower == each.upper}
    require_ranges(expr, at=exact)
    try:
        term = translator.term(expr)
    except Unsupported as error:
        raise BadInput(f"{expr} cannot be enclosed: {error}") from None
    box = {translator.name(symbol): _ends(ranges[symbol]) for symbol in expr.free_symbols}
    found = _tightest(term, {"term": term_json(term), "at": dict(sorted(box.items()))}, digits)
    # An exact number needs no certificate. A range that has none leaves the result without.
    inputs = [
        value
        for symbol, value in ranges.items()
        if symbol in expr.free_symbols and (isinstance(at[symbol], Enclosure) or value.certified)
    ]
    backed = all(value._sources for value in inputs)
    sources = [each for value in (found, *inputs) for each in value._sources if backed]
    return as_certified(found, text(term) if term.size <= _LARGEST_NAME else "", sources)


def _tightest(term: Term, statement: Json, digits: int) -> Enclosure:
    best, failure = None, ""
    for extra in (64, 256, 1024, 4096):
        try:
            certificate, conclusion = issue_certificate(
                "value", statement, {}, digits * 10 // 3 + extra
            )
        except NoValue as error:
            failure = _why_not(error.term)
            continue
        except NotProved as error:
            raise BadInput(str(error)) from None
        found = concluded(conclusion, certificate).values["value"]
        width = found.upper - found.lower
        stalled = best is not None and 2 * width > best.upper - best.lower
        if width == 0 or found.correct_digits() >= digits or stalled:
            return found
        best = found
    if best is None:
        raise BadInput(failure)
    return best


def _why_not(term: Term) -> str:
    if term.op in ("sum", "oo"):
        return "a sum must be finite, and run upward over at most 100000 terms: see verify.series"
    if term.op in ("integral", "call"):
        return f"{text(term)} cannot be enclosed: that is not supported"
    return f"{text(term)} is not shown to be a finite real number at the given values"


def _ends(value: Enclosure) -> Json:
    ends = {"lower": value.lower, "upper": value.upper}
    return {name: number_text(exact_number(end, "a value")) for name, end in ends.items()}


def _as_enclosure(symbol: Expr, given: Any, digits: int) -> Enclosure:
    """sympy has used the symbol's assumptions already, so the value must meet them."""
    where = f"the value of {symbol}"
    if isinstance(given, sp.Basic) and not given.is_Rational:
        if expression(given, where).free_symbols:
            raise BadInput(f"{where} must be a number, not {given}")
        given = enclose(given, digits=min(MOST_DIGITS, 2 * digits + 60))
    pair = (given.lower, given.upper) if isinstance(given, Enclosure) else (given, given)
    low, high = (exact_number(end, where) for end in pair)
    inside = [low, high, *([fmpq(0)] if low < 0 < high else [])]
    allowed = all(meets_assumptions(symbol, each) for each in inside)
    if not allowed or low > high or (low < high and symbol.is_rational):
        raise BadInput(f"{where} does not meet that symbol's assumptions")
    if isinstance(given, Enclosure):
        return given
    return Enclosure(*(Fraction(int(end.p), int(end.q)) for end in (low, high)))
