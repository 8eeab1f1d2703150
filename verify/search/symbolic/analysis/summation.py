"""Exact sums of term(k) over k = 0, 1, ..., count - 1, where count may be oo.

The term is known to be defined for every whole k >= 0. sympy only guesses; each guess is checked.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

import sympy as sp
from sympy.concrete.gosper import gosper_term

from verify.search.symbolic.analysis.asymptotics import CONSTANT, Growth, growth, limit
from verify.search.symbolic.analysis.closed_form import NoValue, difference
from verify.search.symbolic.scalar.conditions import are_equal, require_defined
from verify.search.symbolic.scalar.normal_form import is_zero, quotient, signs, tidy
from verify.search.symbolic.scalar.ratios import POSITIVE
from verify.search.symbolic.scalar.scalar_input import Expr, Unsupported, at_numbers

Found = tuple[Expr, str]
# 1 / (k log k) is the smallest scale whose sum diverges.
_DIVERGENT = Growth(None, power=-sp.S.One, logs=-sp.S.One)
_MOST_SHIFT = 1000
_HIGHEST_GOSPER_DEGREE = 16


def total(term: Expr, k: Expr, count: Expr) -> Found:
    if count == sp.oo and (found := _divergence(term, k)):
        return found
    for method in (_by_powers, _by_telescoping, _by_exponential, _by_pairs, _by_parts):
        with suppress(Unsupported):
            if found := method(term, k, count):
                return found
    raise Unsupported("no exact sum was found")


def _far(expr: Expr, k: Expr) -> tuple[Expr, Expr]:
    w = sp.Dummy("w", positive=True, integer=True)
    return expr.xreplace({k: w}), w


def _divergence(term: Expr, k: Expr) -> Found | None:
    with suppress(Unsupported):
        found = growth(*_far(term, k))
        if found.sign and found.versus(_DIVERGENT) >= 0:
            return found.sign * sp.oo, "the series diverges, by the size of its leading term"
        if found.versus(CONSTANT) < 0:
            return None
    with suppress(Unsupported):
        if limit(*_far(1 / term, k)) == 0:
            raise NoValue("the series diverges: its terms grow without bound")
    with suppress(Unsupported):
        found = growth(*_far(tidy(term**2), k))
        if found.sign and found.versus(CONSTANT) >= 0:
            raise NoValue("the series diverges: its terms do not tend to 0")
    return None


def _by_powers(term: Expr, k: Expr, count: Expr) -> Found | None:
    """A sum of c / (k + a)^s: each gives a Hurwitz zeta value, or for s = 1 a digamma value."""
    parts = list(_fractions(term, k))
    if not parts or not is_zero(term - sp.Add(*(c * (k + a) ** -s for c, a, s in parts))):
        return None
    for piece in chain.from_iterable(parts):
        require_defined(piece)
    found = sp.Add(*(c * _hurwitz(s, a) for c, a, s in parts))
    if count != sp.oo:
        found -= sp.Add(*(c * _hurwitz(s, a + count) for c, a, s in parts))
    elif not is_zero(sp.Add(*(c for c, _, s in parts if s == 1))):
        return None
    return found, "by zeta and digamma values of its powers, with no pole in the range"


def _fractions(term: Expr, k: Expr) -> Iterator[tuple[Expr, Expr, Expr]]:
    factor, power = term.as_independent(k, as_Add=False)
    base, exponent = power.as_base_exp()
    if not exponent.has(k) and not exponent.is_Integer and not (slope := base.diff(k)).has(k):
        yield factor * slope**exponent, base.xreplace({k: 0}) / slope, -exponent
        return
    top, bottom = quotient(term)
    if not (top.is_polynomial(k) and bottom.is_polynomial(k) and bottom.has(k)):
        return
    line = sp.Poly(bottom, k)
    roots = sp.roots(line, cubics=False, quartics=False)
    if any(root.has(sp.I) for root in roots):
        return
    for root, order in roots.items():
        rest = top / line.LC() / sp.Mul(*((k - r) ** m for r, m in roots.items() if r != root))
        for j in range(order):
            yield rest.diff(k, j).subs(k, root) / sp.factorial(j), -root, sp.Integer(order - j)


def _hurwitz(s: Expr, a: Expr) -> Expr:
    """The sum of (k + a)^-s over k >= 0, shown to have no pole. For s = 1 it is -digamma(a)."""
    if s != 1 and signs(s - 1) != POSITIVE:
        raise Unsupported(f"it is not shown that {s} > 1")
    shift = max(0, int(sp.ceiling(-a)) + 1) if a.is_number and signs(a) != POSITIVE else 0
    if shift > _MOST_SHIFT or signs(a + shift) != POSITIVE:
        raise Unsupported(f"it is not shown that {a} > 0")
    for j in range(shift):
        require_defined(sp.Pow(a + j, -s, evaluate=False))
    x = a + shift
    tail = -sp.polygamma(0, x, evaluate=False) if s == 1 else sp.zeta(s, x, evaluate=False)
    return tail + sp.Add(*((a + j) ** -s for j in range(shift)))


def _by_telescoping(term: Expr, k: Expr, count: Expr) -> Found | None:
    for T in _antidifferences(term, k):
        with suppress(Unsupported):
            if are_equal(T.xreplace({k: k + 1}) - T, term):
                require_defined(T)
                end = limit(*_far(T, k)) if count == sp.oo else at_numbers(T, {k: count})
                how = "by a telescoping form that is checked, with no pole in the range"
                return difference(end, T.xreplace({k: sp.S.Zero})), how
    return None


def _antidifferences(term: Expr, k: Expr) -> Iterator[Expr]:
    """Guesses, none of them trusted."""
    bottom = quotient(term)[1]
    slow = bottom.is_polynomial(k) and sp.degree(bottom, k) > _HIGHEST_GOSPER_DEGREE
    for form in () if slow else dict.fromkeys((sp.factor(tidy(term)), term)):
        guesses = []
        with suppress(Exception):
            guesses.append(tidy(form * gosper_term(form, k)))
        yield from guesses
        if term.is_rational_function(k):
            break
    for form in (term, tidy(term)):
        yield from (-part for part in sp.Add.make_args(form) if form.is_Add)


def _by_exponential(term: Expr, k: Expr, count: Expr) -> Found | None:
    """c x^k / (k + m)! is a tail of the series of exp(x)."""
    if count != sp.oo or not term.has(sp.factorial, sp.gamma):
        return None
    if (ratio := sp.hypersimp(term, k)) is None:
        return None
    inverse = tidy(1 / ratio)
    x, m = tidy(1 / inverse.diff(k)), tidy(inverse / inverse.diff(k) - k - 1)
    if x.has(k) or not (m.is_Integer and 0 <= m <= _MOST_SHIFT):
        return None
    scale = term.xreplace({k: sp.S.Zero}) * sp.factorial(m)
    if not are_equal(term, scale * x**k / sp.factorial(k + m)):
        return None
    head = sp.Add(*(x**j / sp.factorial(j) for j in range(m)))
    return scale * (sp.exp(x) - head) / x**m, "by the series of the exponential"


def _by_pairs(term: Expr, k: Expr, count: Expr) -> Found | None:
    """Terms that tend to 0 may be summed two at a time, which rids them of (-1)^k."""
    if count != sp.oo or term.is_rational_function(k) or limit(*_far(term, k)) != 0:
        return None
    return _by_powers(term.xreplace({k: 2 * k}) + term.xreplace({k: 2 * k + 1}), k, count)


def _by_parts(term: Expr, k: Expr, count: Expr) -> Found | None:
    if not term.is_Add:
        return None
    try:
        parts = [total(part, k, count) for part in term.args]
    except NoValue:
        return None
    if any(found.is_infinite for found, _ in parts):
        return None
    return sp.Add(*(found for found, _ in parts)), "; ".join(dict.fromkeys(h for _, h in parts))
