"""The paper's closed loop, formula by formula. The same text serves letters and mpmath matrices."""

from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from verify import Matrix


def square(v: Any) -> Any:
    return v.T @ v


def twice(v: Any, P: Any, w: Any) -> Any:
    """2 v'Pw, in symmetric form: the rate of |v|_P^2 when w is the rate of v."""
    return v.T @ P @ w + w.T @ P @ v


@dataclass(frozen=True, eq=False)
class Loop:
    I: Any
    A: Any
    B: Any
    C: Any
    X: Any
    Z: Any
    K: Any
    L: Any
    gamma: Any
    sigma: Any
    # z^N, e^N, the nonlinearity's first modes, the residue and the input.
    z: Any
    e: Any
    F: Any
    zeta: Any
    u: Any
    # Over n >= N: the sum of z_n^2, the sum of f_n^2, and the rate of V_infinity.
    z_tail: Any
    f_tail: Any
    tail_rate: Any

    def where(self, **changes: Any) -> "Loop":
        return replace(self, **changes)

    def designed(self) -> "Loop":
        """controlGains, and u."""
        K = self.B.T @ self.X
        L = self.Z @ self.coupling**-1 @ self.C.T
        return self.where(K=K, L=L, u=-K @ self.estimate)

    @property
    def coupling(self) -> Any:
        return self.I - self.gamma**2 * self.X @ self.Z

    @property
    def Y(self) -> Any:
        return self.gamma**-2 * self.Z**-1 - self.X

    @property
    def ARE4X(self) -> Any:
        I, A, B, X, gamma, sigma = self.I, self.A, self.B, self.X, self.gamma, self.sigma
        return X @ A + A.T @ X - X @ (B @ B.T - gamma * sigma * I) @ X + sigma / gamma * I

    @property
    def ARE4Z(self) -> Any:
        I, A, C, Z, gamma, sigma = self.I, self.A, self.C, self.Z, self.gamma, self.sigma
        return Z @ A.T + A @ Z - Z @ (C.T @ C - gamma * sigma * I) @ Z + sigma / gamma * I

    @property
    def equation_of_Y(self) -> Any:
        X, Y, A, gamma = self.X, self.Y, self.worst_A, self.gamma
        quadratic = X @ self.B @ self.B.T @ X + gamma * self.sigma * Y**2
        return Y @ A + A.T @ Y + quadratic - gamma**-2 * self.C.T @ self.C

    @property
    def worst_A(self) -> Any:
        return self.A + self.gamma * self.sigma * self.X

    @property
    def estimate(self) -> Any:
        return self.z + self.e

    @property
    def y(self) -> Any:
        return self.C @ self.z + self.zeta

    @property
    def F_tilde(self) -> Any:
        return self.F - self.gamma * self.sigma * self.X @ self.z

    @property
    def z_rate(self) -> Any:
        """Nmodes."""
        return self.A @ self.z + self.B @ self.u + self.F

    @property
    def estimate_rate(self) -> Any:
        """observer."""
        innovation = self.C @ self.estimate - self.y
        return self.worst_A @ self.estimate + self.B @ self.u - self.L @ innovation

    @property
    def e_rate(self) -> Any:
        """The equation labelled e."""
        return (self.worst_A - self.L @ self.C) @ self.e + self.L @ self.zeta - self.F_tilde

    @property
    def V_rate(self) -> Any:
        """Of V_z + V_e."""
        return twice(self.z, self.X, self.z_rate) + twice(self.e, self.Y, self.e_rate)

    @property
    def SProc_f(self) -> Any:
        states, forces = square(self.z) + self.z_tail, square(self.F) + self.f_tail
        return self.sigma / self.gamma * states - forces / (self.gamma * self.sigma)

    @property
    def Vzdot(self) -> Any:
        z, gamma, sigma = self.z, self.gamma, self.sigma
        inputs = square(self.u) - square(self.B.T @ self.X @ self.e)
        forces = (square(self.F_tilde) - square(self.F)) / (gamma * sigma)
        return twice(z, self.X, self.z_rate) + inputs + sigma / gamma * square(z) + forces

    @property
    def Vedot(self) -> Any:
        e, gamma, sigma = self.e, self.gamma, self.sigma
        disturbances = gamma**-2 * square(self.zeta) + square(self.F_tilde) / (gamma * sigma)
        return twice(e, self.Y, self.e_rate) + square(self.B.T @ self.X @ e) - disturbances

    @property
    def Vinfdot(self) -> Any:
        gamma, sigma = self.gamma, self.sigma
        tails = sigma / gamma * self.z_tail - self.f_tail / (gamma * sigma)
        return self.tail_rate + gamma**-2 * square(self.zeta) - square(self.u) + tails

    @property
    def supply(self) -> Any:
        """The right side of VzVe."""
        gamma, sigma = self.gamma, self.sigma
        spent = square(self.u) + sigma / gamma * square(self.z)
        return square(self.F) / (gamma * sigma) + square(self.zeta) / gamma**2 - spent

    @property
    def dropped_squares(self) -> Any:
        """What the completions of squares in Vedot give away."""
        Ye, gamma, sigma = self.Y @ self.e, self.gamma, self.sigma
        residue_miss = gamma * self.L.T @ Ye - self.zeta / gamma
        return self.squares_of(residue_miss, self.F_tilde + gamma * sigma * Ye)

    def squares_of(self, residue_miss: Any, force_miss: Any) -> Any:
        return square(residue_miss) + square(force_miss) / (self.gamma * self.sigma)


def letters(N: Any = "N") -> Loop:
    """The loop at any order. The gains and the input are free until it is `designed`."""
    return Loop(
        I=Matrix.identity(N),
        A=Matrix("A", N),
        C=Matrix("C", 1, N),
        K=Matrix("K", 1, N),
        gamma=sp.Symbol("gamma", positive=True),
        sigma=sp.Symbol("sigma", positive=True),
        **{name: Matrix(name, N, positive=True) for name in "XZ"},
        **{name: Matrix(name, N, 1) for name in "BLzeF"},
        **{name: Matrix(name, 1) for name in ("zeta", "u", "z_tail", "f_tail", "tail_rate")},
    )


FREE = letters()
DESIGNED = FREE.designed()
# The spectral radius condition implies this one.
GAINS_EXIST = FREE.coupling.invertible()
THEOREM_1 = (FREE.ARE4X == 0, FREE.ARE4Z == 0, GAINS_EXIST)
