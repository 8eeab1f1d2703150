"""Antiderivatives and telescoping forms, as sympy guesses them. None is trusted."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache

import sympy as sp
from sympy.concrete.gosper import gosper_term
from sympy.simplify.fu import TR8

from verify.checker.symbolic.language.terms import Term, symbol
from verify.checker.symbolic.proofs.facts import Facts
from verify.checker.symbolic.proofs.signs import NONNEGATIVE, POSITIVE, REAL
from verify.formats.expressions import CONSTANTS, FUNCTIONS, Expr, Translator, Unsupported

_HIGHEST_GOSPER_DEGREE = 16
_MOST_CALLS = 4_000_000
_LARGEST_EXPONENT = 10_000
_OF_SYMPY = {op: function for function, op in FUNCTIONS.items()} | {
    **{"add": sp.Add, "mul": sp.Mul, "pow": sp.Pow, "max": sp.Max, "min": sp.Min},
    **{"zeta": sp.zeta, "polygamma": sp.polygamma, "binomial": sp.binomial},
}
_CONSTANTS = {term: constant for constant, term in CONSTANTS.items()}


def in_sympy(root: Term, facts: Facts) -> Expr:
    @cache
    def visit(term: Term) -> Expr:
        if term.op == "number":
            return sp.Rational(int(term.label.p), int(term.label.q))
        if term.op == "symbol":
            signs = facts.signs(term)
            sets = {"real": REAL, "nonnegative": NONNEGATIVE, "positive": POSITIVE}
            known = {word: True for word, allowed in sets.items() if signs <= allowed}
            return sp.Symbol(term.label, integer=facts.is_whole(term) or None, **known)
        if term in _CONSTANTS:
            return _CONSTANTS[term]
        args = list(map(visit, term.args)) if term.op in _OF_SYMPY else None
        if args is None or (term.op in ("pow", "gamma", "factorial") and _is_huge(args[-1])):
            raise Unsupported(term.op)
        return _OF_SYMPY[term.op](*args)

    return visit(root)


def _is_huge(expr: Expr) -> bool:
    return bool(expr.is_Rational and abs(expr) > _LARGEST_EXPONENT)


class _TooManyCalls(BaseException):
    """No Exception, which sympy would catch."""


@contextmanager
def _at_most_calls() -> Iterator[None]:
    """sympy has no bound on its work, so its function calls are counted."""
    left, earlier = _MOST_CALLS, sys.getprofile()

    def count(*_: object) -> None:
        nonlocal left
        if (left := left - 1) < 0:
            raise _TooManyCalls

    # A profiler written in C could not be put back.
    if earlier is None:
        sys.setprofile(count)
    try:
        with suppress(_TooManyCalls):
            yield
    finally:
        if earlier is None:
            sys.setprofile(None)


def _terms(guesses: list[Expr]) -> Iterator[Term]:
    for guess in guesses:
        with suppress(Unsupported):
            yield Translator([guess]).term(guess)


def antiderivatives(integrand: Term, name: str, facts: Facts) -> Iterator[Term]:
    guesses = []
    with suppress(Exception), _at_most_calls():
        # TR8 turns products of sines and cosines into sums, which integrate at once.
        x, body = in_sympy(symbol(name), facts), TR8(in_sympy(integrand, facts))
        guess = sp.piecewise_fold(sp.integrate(body, x, meijerg=False))
        for form in [pair.expr for pair in guess.args] if guess.is_Piecewise else [guess]:
            # Where sympy mends a jump with a floor, the range is cut instead.
            form = form.replace(sp.floor, lambda _: sp.S.Zero)
            if not form.has(sp.Integral):
                guesses += [form, form.replace(sp.log, lambda u: sp.log(u**2) / 2)]
    return _terms(list(dict.fromkeys(guesses)))


def antidifferences(term: Term, name: str, facts: Facts) -> Iterator[Term]:
    """Gosper's algorithm."""
    guesses = []
    with suppress(Exception), _at_most_calls():
        k, body = in_sympy(symbol(name), facts), sp.factor(in_sympy(term, facts))
        bottom = sp.denom(body)
        if not (bottom.is_polynomial(k) and sp.degree(bottom, k) > _HIGHEST_GOSPER_DEGREE):
            guesses.append(body * gosper_term(body, k))
    return _terms(guesses)
