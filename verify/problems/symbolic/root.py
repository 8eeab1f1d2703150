"""The root of a scalar equation in an interval (docs/symbolic/analysis.md)."""

from dataclasses import replace
from typing import Any

from verify.checker.balls import working_precision
from verify.checker.certificate import issue_certificate
from verify.checker.errors import BadInput, NotProved
from verify.checker.symbolic.language.syntax import term_json
from verify.checker.symbolic.language.values import NoValue, value
from verify.formats.expressions import (
    OUT_OF_RANGE,
    Translator,
    Unsupported,
    expression,
    keeps_assumptions,
)
from verify.problems.symbolic.analysis import read_range
from verify.result import Result, concluded, undecided
from verify.search.symbolic.roots import cuts_for

_MOST_DIGITS = 1000


def root(expr: Any, span: Any, *, digits: int = 30) -> Result:
    """Decide whether `expr` has exactly one root in `span` = (x, low, high), ends included.

    A proof encloses it in `values["root"]`. A refutation encloses all the roots that there are.
    """
    expr = expression(expr, "the expression")
    x, ends = read_range(span, "(x, low, high)")
    if isinstance(digits, bool) or not isinstance(digits, int) or not 1 <= digits <= _MOST_DIGITS:
        raise BadInput(f"digits must be a whole number from 1 to {_MOST_DIGITS}")
    if expr.free_symbols != {x} or any(end.free_symbols for end in ends):
        raise BadInput(f"the expression must hold {x} and no other symbol, and the ends none")
    if not keeps_assumptions(x, ends[0], ends[1], ends=True, whole=False):
        raise BadInput(OUT_OF_RANGE.format(index=x, low=ends[0], high=ends[1]))
    precision = 4 * digits + 128
    try:
        term, low, high = map(Translator([expr, *ends]).term, (expr, *ends))
        statement = {"term": term_json(term), "from": term_json(low), "to": term_json(high)}
        with working_precision(precision):
            if not value(low, {}) < value(high, {}):
                raise BadInput("the first end of the interval must be below the second")
            cuts = cuts_for(term, value(low, {}), value(high, {}), digits)
        witness = {"cuts": list(map(str, cuts))}
        certificate, conclusion = issue_certificate("root", statement, witness, precision)
    except (NotProved, Unsupported) as error:
        reason = "an end is not a finite real number" if isinstance(error, NoValue) else str(error)
        claim = f"{expr} = 0 has exactly one root with {ends[0]} <= {x} <= {ends[1]}"
        return replace(undecided(reason), statement=claim)
    return concluded(conclusion, certificate)
