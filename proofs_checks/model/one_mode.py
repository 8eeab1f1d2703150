"""The paper's formulas for one mode, in sympy. The scalar claims all take them from here."""

from typing import Any

import sympy as sp

Expr = Any  # sympy has no type stubs
q, sigma, gamma, mu = sp.symbols("q sigma gamma mu", positive=True)
n, N = sp.symbols("n N", integer=True, positive=True)
x = sp.Symbol("x", real=True)
# One mode: its state, nonlinearity, eigenvalue and input coefficient; and the input.
z, f, lam, b_n, u = sp.symbols("z f lambda b u", real=True)


def eigenvalue(index: Expr) -> Expr:
    return index**2


def phi(index: Expr) -> Expr:
    return 1 / sp.sqrt(sp.pi) if index == 0 else sp.sqrt(2 / sp.pi) * sp.cos(index * x)


def b(index: Expr) -> Expr:
    return 1 / sp.sqrt(sp.pi) if index == 0 else (-1) ** index * sp.sqrt(2 / sp.pi)


def c(index: Expr) -> Expr:
    return 1 / sp.sqrt(sp.pi) if index == 0 else sp.sqrt(2 / sp.pi)


def mode_rate() -> Expr:
    return -(lam - q) * z + b_n * u + f


def enough_modes() -> Expr:
    """The paper's condition on N."""
    return eigenvalue(N) > q + sigma


def residual() -> list[Expr]:
    """What is known of a residual mode n."""
    return [n >= N, enough_modes()]


def weight(eigen: Expr) -> Expr:
    """The paper's mu_n, for the mode with this eigenvalue."""
    return gamma * sp.pi / 2 * (eigen - q - sigma)


def gain_term(index: Expr, growth: Expr = q + sigma) -> Expr:
    """One term of the series for gamma."""
    return 2 / sp.pi / (eigenvalue(index) - growth)
