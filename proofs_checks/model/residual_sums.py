"""Sums over the residual modes as symbols, so that a step holds for every N and every length."""

from functools import cache
from typing import Any

import mpmath
import sympy as sp

import verify
from proofs_checks.model import one_mode
from proofs_checks.model.one_mode import Expr, b_n, f, gamma, lam, mu, n, q, sigma, u, z
from verify import Result

PER_MODE = (z, f, lam, b_n, mu)
# The residue, the drive and the weighted norm.
TOTALS = sp.symbols("zeta sum(b*z) sum(mu*z**2)", real=True)
_MONOMIALS: dict[Expr, Expr] = {}
# (q, sigma, N) for the checks in mpmath.
_PLANTS = (("0.1", "0.2", 3), ("1.1", "0.05", 8))
_LENGTH = 12


def summed(term: Expr) -> Expr:
    """The sum of `term` over the modes: one real symbol for the sum of each monomial."""
    total = sp.S.Zero
    for part in sp.Add.make_args(sp.expand(term)):
        factor, monomial = part.as_independent(*PER_MODE, as_Add=False)
        symbol = sp.Symbol(f"sum({monomial})", real=True)
        _MONOMIALS[symbol] = monomial
        total += factor * symbol
    return total


def zeta() -> Expr:
    return summed(one_mode.c(n) * z)


def drive() -> Expr:
    """The sum through which the input acts on the residue."""
    return summed(b_n * z)


def own_terms() -> Expr:
    """One mode's share of the residue's bracket."""
    return 2 / gamma * z * one_mode.mode_rate() + sigma / gamma * z**2 - f**2 / (gamma * sigma)


def Vinfdot() -> Expr:
    """The residue's bracket in the split of the functional's rate."""
    return summed(own_terms()) + zeta() ** 2 / gamma**2 - u**2


def weighted_norm() -> Expr:
    """The sum of mu_n z_n^2, for the paper's weights."""
    return summed(one_mode.weight(lam) * z**2)


def in_totals(output: Expr, driven: Expr, weighted: Expr, squares: Expr) -> Expr:
    """The residue's bracket, from four sums over the modes."""
    inputs = 2 / gamma * driven * u - u**2
    spent = 4 / (sp.pi * gamma**2) * weighted + squares / (gamma * sigma)
    return output**2 / gamma**2 + inputs - spent


def joint_square(output: Expr, driven: Expr) -> Expr:
    return sp.pi / 4 * (output**2 + driven**2)


def not_positive() -> Result:
    """The residue's bracket is not, once the weighted norm bounds the `joint_square`."""
    output, driven, weighted = TOTALS
    bracket = in_totals(output, driven, weighted, sp.Symbol("squares", nonnegative=True))
    sign = verify.inequality(bracket, "<=", 0, given=joint_square(output, driven) <= weighted)
    sums = zeta(), drive(), weighted_norm(), summed((f - sigma * z) ** 2)
    return verify.all_of({"its sign": sign, "its terms": step(Vinfdot(), in_totals(*sums))})


def lemma_1(total: Expr, weighted: Expr) -> Expr:
    """Lemma 1 for c_n z_n or b_n z_n, which sum to `total`. Each c_n^2 and b_n^2 is 2/pi."""
    return total**2 <= 2 / sp.pi * weighted


def step(left: Expr, right: Expr) -> Result:
    """An identity, proved, and then checked again on numbers in mpmath."""
    proof = verify.identity(left, right)
    if not proof.proved:
        return proof
    digits, checks = verify.campaign().digits, []
    for plant in _PLANTS:
        with mpmath.workdps(digits + 20):
            sides = [_number(side, plant, digits) for side in (left, right)]
            # The shift gives a scale to a side that is 0.
            shifted = [side + 1 + 2 * abs(sides[0]) for side in sides]
        named = dict(zip(("in mpmath the left side", "the right side"), shifted, strict=True))
        checks.append(verify.agree(named, digits=digits))
    return verify.cross_checked(proof, verify.all_of(checks))


def _number(expr: Expr, plant: tuple[str, str, int], digits: int) -> Any:
    rows = _sequence(plant, digits)
    values = dict(rows[0])
    for symbol in sp.S(expr).free_symbols & set(_MONOMIALS):
        values[symbol] = mpmath.fsum(_evaluated(_MONOMIALS[symbol], row) for row in rows)
    return _evaluated(sp.S(expr), values)


def _evaluated(expr: Expr, values: dict[Expr, Any]) -> Any:
    if expr.is_Symbol:
        return values[expr]
    if expr.is_Rational:
        return mpmath.mpf(expr.p) / expr.q
    if expr == sp.pi:
        return +mpmath.pi
    parts = [_evaluated(part, values) for part in expr.args]
    if expr.is_Pow:
        return mpmath.power(*parts)
    return {sp.Add: mpmath.fsum, sp.Mul: mpmath.fprod}[expr.func](parts)


@cache
def _sequence(plant: tuple[str, str, int], digits: int) -> list[dict[Expr, Any]]:
    """The first residual modes of a real plant, with its own gain, in an arbitrary state."""
    reaction, lipschitz, first = mpmath.mpf(plant[0]), mpmath.mpf(plant[1]), plant[2]
    d = mpmath.sqrt(reaction + lipschitz)
    gain = (mpmath.digamma(first + d) - mpmath.digamma(first - d)) / (mpmath.pi * d)
    shared = {q: reaction, sigma: lipschitz, gamma: gain, u: mpmath.cos(first)}
    return [
        shared
        | {n: mpmath.mpf(k), lam: mpmath.mpf(k * k), z: mpmath.sin(k) / k**2, f: mpmath.cos(k) / k}
        | {b_n: (-1) ** k * mpmath.sqrt(2 / mpmath.pi), mu: gain * mpmath.pi / 2 * (k * k - d * d)}
        for k in range(first, first + _LENGTH)
    ]
