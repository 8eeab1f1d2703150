"""Three forms of the gain, with d^2 = q + sigma, and their values in Arb and in mpmath."""

import math
from fractions import Fraction
from itertools import count
from typing import Any

import mpmath
import sympy as sp

import verify
from proofs_checks.model.one_mode import Expr, gain_term, n
from verify import Enclosure

d = sp.Symbol("d", positive=True)
_HAIR = Fraction(1, 10**41)
# (q + sigma, N)
CASES = {
    "q + sigma = 0.3": (Fraction(3, 10), 3),
    "d = 1e-41": (_HAIR**2, 1),
    "d = 1 + 1e-41": ((1 + _HAIR) ** 2, 2),
    "d = 2 - 1e-41": ((2 - _HAIR) ** 2, 7),
    "q + sigma = 9 - 1e-41": (9 - _HAIR, 3),
}
# Beside a whole d, the cotangent form cancels twice the digits of the distance.
_GUARD_DIGITS = 110


def pi_d_cot() -> Expr:
    return sp.pi * d * sp.cot(sp.pi * d)


def head_term(index: Expr) -> Expr:
    return d**2 / (d**2 - index**2)


def cotangent_form(cot: Expr, head: Expr) -> Expr:
    """The printed closed form, from pi d cot(pi d) and the sum of `head_term` below N."""
    return (1 - cot + 2 * head) / (sp.pi * d**2)


def digamma_form(first: Expr) -> Expr:
    return (sp.polygamma(0, first + d) - sp.polygamma(0, first - d)) / (sp.pi * d)


def _written_out(modes: int) -> Expr:
    return cotangent_form(pi_d_cot(), sum(map(head_term, range(1, modes))))


def in_arb(square: Fraction, modes: int, digits: int) -> dict[str, Enclosure]:
    s = sp.Symbol("s", positive=True)
    closed = _written_out(modes).subs(d, sp.sqrt(s))
    return {
        "series": _series_in_arb(square, modes, digits + 5),
        "cotangent form": verify.enclose(closed, {s: square}, digits=digits + 5),
        "digamma form": verify.gamma(q=square, sigma=0, modes=modes, digits=digits).values["gamma"],
    }


def _series_in_arb(square: Fraction, modes: int, digits: int) -> Enclosure:
    """From M on, 1/(n^2 - s) is expanded in s/n^2, and each power sums to a Hurwitz zeta value.

    After J powers, the fraction (s/n^2)^J of each term is left, which is at most (s/M^2)^J.
    """
    s, theta = sp.symbols("s theta", nonnegative=True)
    j = sp.Symbol("j", integer=True)
    M = 4 * modes + 4 * digits
    J = math.ceil((digits + 2) / math.log10(M**2 // square))
    powers = sp.Sum(s**j * sp.zeta(2 * j + 2, M, evaluate=False), (j, 0, J - 1))
    tail = 2 / sp.pi * powers / (1 - theta * (s / M**2) ** J)
    at = {s: square, theta: Enclosure(Fraction(0), Fraction(1))}
    return verify.enclose(sp.Sum(gain_term(n, s), (n, modes, M - 1)) + tail, at, digits=digits)


def in_mpmath(square: Fraction, modes: int, digits: int) -> dict[str, Any]:
    with mpmath.workdps(digits + _GUARD_DIGITS):
        root = mpmath.sqrt(mpmath.mpf(square.numerator) / square.denominator)
        digammas = mpmath.digamma(modes + root) - mpmath.digamma(modes - root)
        return {
            "mpmath's series": _series_in_mpmath(root, modes, digits + 5),
            "cotangent form": sp.lambdify(d, _written_out(modes), "mpmath")(root),
            "digamma form": digammas / (mpmath.pi * root),
        }


def _series_in_mpmath(root: Any, modes: int, digits: int) -> Any:
    """Euler-Maclaurin from M on. The terms of the series are completely monotone in n, so the
    remainder is smaller than the first correction that is left out."""
    M = 4 * modes + 2 * digits
    total = mpmath.fsum(1 / (k * k - root**2) for k in range(modes, M))
    total += mpmath.atanh(root / M) / root + 1 / (2 * (M * M - root**2))
    for k in count(2, 2):
        correction = mpmath.bernoulli(k) / k * ((M - root) ** -k - (M + root) ** -k) / (2 * root)
        if abs(correction) < total / 10**digits:
            break
        total += correction
    return 2 / mpmath.pi * total
