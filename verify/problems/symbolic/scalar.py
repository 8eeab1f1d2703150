"""Scalar identities and inequalities, for all values (docs/symbolic/scalars.md)."""

from typing import Any

import sympy as sp

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.checker.symbolic.language.terms import fact
from verify.formats.expressions import Expr, Translator, Unsupported, expression, hypotheses
from verify.problems.symbolic.noncommutative import noncommutative_identity
from verify.problems.symbolic.verdicts import decide_scalar, unread
from verify.result import Result

ORDERS = ("<", "<=", ">", ">=")


def identity(lhs: Any, rhs: Any, *, given: Any = ()) -> Result:
    """Decide lhs = rhs for all values that meet the symbols' assumptions and `given`.

    The statement of a proof says where both sides are defined. A refutation gives an exact point.
    Agreement at sample points is only support.
    """
    left, right = expression(lhs, "the left side"), expression(rhs, "the right side")
    given = hypotheses(given)
    if not all(each.is_commutative for each in left.free_symbols | right.free_symbols):
        return noncommutative_identity(left, right, given)
    return _decide(left, "==", right, given, set().union(*map(_ordered_symbols, given)))


def inequality(lhs: Any, relation: str, rhs: Any, *, given: Any = ()) -> Result:
    """Decide `lhs relation rhs`, for <, <=, > or >=, at all real values that are allowed."""
    require_order(relation)
    left, right = expression(lhs, "the left side"), expression(rhs, "the right side")
    if left.has(sp.I) or right.has(sp.I):
        raise BadInput("an inequality is between real numbers, and this one holds sympy.I")
    return _decide(left, relation, right, hypotheses(given), None)


def require_order(relation: Any) -> None:
    if not isinstance(relation, str) or relation not in ORDERS:
        raise BadInput(f"the relation must be <, <=, > or >=, not {quoted(relation)}")


def _decide(left: Expr, relation: str, right: Expr, given: list[Expr], real: set | None) -> Result:
    translator = Translator([left, right, *given])
    try:
        claim = fact(translator.term(left), relation, translator.term(right))
        facts = list(map(translator.fact, given))
    except Unsupported as error:
        return unread(error, f"{left} {relation.replace('==', '=')} {right}", given)
    names = None if real is None else set(map(translator.name, real))
    return decide_scalar(translator.statement(claim, facts, names))


def _ordered_symbols(relation: Expr) -> set[Expr]:
    """The symbols that a hypothesis takes for real, by comparing them with < or the like."""
    if getattr(relation, "rel_op", "") not in ORDERS:
        return set()
    parts = relation.atoms(sp.Abs, sp.re, sp.im, sp.arg, sp.conjugate)
    return set(relation.free_symbols).difference(*(part.free_symbols for part in parts))
