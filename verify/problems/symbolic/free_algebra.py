"""Polynomial identities in sympy's noncommutative symbols, which never change places here."""

from functools import reduce

import sympy as sp

from verify.result import Result, Verdict, undecided
from verify.search.symbolic.scalar.conditions import requirements
from verify.search.symbolic.scalar.normal_form import is_zero
from verify.search.symbolic.scalar.scalar_input import Expr, Unsupported

Words = dict[tuple[Expr, ...], Expr]
_MOST_WORDS = 20_000
_ADVICE = "verify.matrix_identity takes transposes, inverses and hypotheses, and can refute"


def noncommutative_identity(left: Expr, right: Expr) -> Result:
    try:
        words = _words(sp.Add(left, -right, evaluate=False))
        left_over = [word for word, factor in words.items() if not is_zero(factor)]
    except Unsupported as error:
        return undecided(f"{error}: {_ADVICE}")
    if left_over:
        return undecided(f"the word {sp.Mul(*left_over[0])} does not cancel: {_ADVICE}")
    return Result(Verdict.PROVED, "every word of the expanded difference cancels")


def _words(expr: Expr) -> Words:
    if expr.is_Add:
        total: Words = {}
        for word, factor in (pair for part in expr.args for pair in _words(part).items()):
            total[word] = total.get(word, 0) + factor
        return total
    if all(symbol.is_commutative for symbol in expr.free_symbols) and expr.is_commutative:
        if not all(condition.is_proved() for condition in requirements(expr, letters=True)):
            raise Unsupported(f"the coefficient {expr} is not shown to be defined")
        return {(): expr}
    wrapped = isinstance(expr, sp.adjoint | sp.transpose | sp.conjugate)
    if expr.is_Symbol or (wrapped and expr.args[0].is_Symbol):
        return {(expr,): sp.S.One}
    if expr.is_Mul:
        return reduce(_product, map(_words, expr.args))
    if expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp <= 100:
        return reduce(_product, [_words(expr.base)] * int(expr.exp))
    raise Unsupported(f"{expr} is not a polynomial in the noncommutative symbols")


def _product(first: Words, second: Words) -> Words:
    if len(first) * len(second) > _MOST_WORDS:
        raise Unsupported("the expansion is too large")
    total: Words = {}
    for a, x in first.items():
        for b, y in second.items():
            total[a + b] = total.get(a + b, 0) + x * y
    return total
