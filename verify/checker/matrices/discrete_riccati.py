"""The stabilizing solution of A'XA - X - (A'XB + S)(R + B'XB)^-1 (B'XA + S') + Q = 0.

About any symmetric X~, the equation for D = X - X~ is D = Ac' D (I + GD)^-1 Ac + N. A small N
gives a small D. A Cayley transform gives a continuous equation, whose obstacles are this one's.
The proofs are in docs/kinds/matrices/discrete_riccati.md.
"""

from dataclasses import dataclass
from typing import Any

from flint import arb_mat, fmpq_mat

from verify.checker.balls import exact_identity, identity, norm_bound, widened
from verify.checker.conclusion import Conclusion
from verify.checker.errors import require
from verify.checker.fields import Fields
from verify.checker.matrices import riccati
from verify.checker.matrices.definite import prove_semidefinite
from verify.checker.matrices.restating import matrices_text
from verify.checker.matrices.riccati_equation import Equation, invertible, joined
from verify.checker.matrices.riccati_obstacles import prove_obstacle

_ON_CIRCLE = "the symplectic pencil is singular, or has an eigenvalue on the unit circle"
_CAUSES = {
    "sign change": _ON_CIRCLE,
    "imaginary root": _ON_CIRCLE,
    "unstabilizable": "no feedback moves one of the unstable modes",
    "not a graph": "the symplectic pencil's stable subspace is not of the form [I; X]",
}


@dataclass(frozen=True)
class DiscreteEquation:
    """With E, the term -X is -E'XE. None stands for I in R and E, and for 0 in S."""

    A: fmpq_mat
    Q: fmpq_mat
    B: fmpq_mat
    R: fmpq_mat | None = None
    S: fmpq_mat | None = None
    E: fmpq_mat | None = None

    def text(self) -> str:
        linear = "A'XA - X" if self.E is None else "A'XA - E'XE"
        if self.S is None and self.R is None and self.B == self.B * 0:
            return f"{linear} + Q = 0"
        left, right = ("A'XB", "B'XA") if self.S is None else ("(A'XB + S)", "(B'XA + S')")
        return f"{linear} - {left} ({'I' if self.R is None else 'R'} + B'XB)^-1 {right} + Q = 0"

    def restated(self) -> str:
        given = {name: M for name, M in vars(self).items() if M is not None}
        return f"{self.text()} has a stabilizing solution X, for {matrices_text(given)}"

    def reduced(self, kind: Any) -> tuple[Any, Any, Any, Any, Any]:
        """A, B, Q, R and S of the equation with E = I, exactly or in balls."""
        A, B, Q = kind(self.A), kind(self.B), kind(self.Q)
        R = kind(exact_identity(B.ncols()) if self.R is None else self.R)
        S = kind(B.nrows(), B.ncols()) if self.S is None else kind(self.S)
        if self.E is not None:
            Et = kind(self.E).transpose()
            A, S = _solve(Et, A.transpose()).transpose(), _solve(Et, S)
            Q = _solve(Et, _solve(Et, Q).transpose())
        return A, B, Q, R, S


def decide(statement: Fields, witness: Fields) -> Conclusion:
    equation = _read_equation(statement)
    n = equation.A.nrows()
    given = statement.balls("X", n, n) if "X" in statement else None
    if "shift" in witness:
        reason = f"there is no stabilizing solution: {_prove_none(equation, witness)}"
        return Conclusion("refuted", reason, statement=equation.restated())
    X = _enclose(equation, witness)
    if "weights" in witness:
        # Then X - Ac'X Ac = [I; -K]' weights [I; -K] >= 0, with a stable Ac.
        prove_semidefinite(weights(equation), witness.part("weights"), "[Q, S; S', R]")
        return riccati.existence(X, "positive semidefinite", given, equation.restated())
    return riccati.existence(X, riccati.sign_of(X, witness), given, equation.restated())


def about(matrices: tuple[Any, ...], X: Any) -> tuple[Any, Any, Any]:
    """The closed loop Ac, G = B (R + B'XB)^-1 B' and the residual N, at a symmetric X."""
    A, B, Q, R, S = matrices
    XA, Bt = X * A, B.transpose()
    cross = Bt * XA + S.transpose()
    inverse = _solve(R + Bt * X * B, type(R)(exact_identity(B.ncols())))
    K = inverse * cross
    return A - B * K, B * inverse * Bt, A.transpose() * XA - X - cross.transpose() * K + Q


def weights(equation: DiscreteEquation) -> fmpq_mat:
    _, _, Q, R, S = equation.reduced(fmpq_mat)
    return joined(Q, S, S.transpose(), R)


def continuous(equation: DiscreteEquation, shift: fmpq_mat) -> Equation | None:
    """The equation that X - shift solves, if X is stabilizing. None shows that no X is."""
    A, G, N = about(equation.reduced(fmpq_mat), shift)
    n, I = A.nrows(), exact_identity(A.nrows())
    M, L = joined(A, 0 * I, -N, I), joined(I, G, 0 * I, A.transpose())
    if (M + L).rank() < 2 * n:
        return None
    H = (M + L).solve(M - L).tolist()
    upper, lower = H[:n], H[n:]
    return Equation(
        A=fmpq_mat([row[:n] for row in upper]),
        Q=-fmpq_mat([row[:n] for row in lower]),
        G=-fmpq_mat([row[n:] for row in upper]),
    )


def _enclose(equation: DiscreteEquation, witness: Fields) -> arb_mat:
    n = equation.A.nrows()
    X, P = witness.balls("X", n, n, symmetric=True), riccati.semidefinite_P(witness, n)
    Ac, G, N = about(equation.reduced(arb_mat), X)
    # A singular R + B'XB leaves NaN in G, but FLINT's product of a zero matrix and NaN can be zero.
    if equation.R is not None and equation.B == equation.B * 0:
        require(equation.R.rank() == equation.R.nrows(), "R + B'XB is not invertible")
    defect = norm_bound(P - Ac.transpose() * P * Ac - identity(n))
    require(defect < 1, "P does not solve the closed loop's Lyapunov equation well enough")
    p = norm_bound(P) / (1 - defect)
    radius = 2 * p * norm_bound(N)
    small = norm_bound(G) * radius * (2 + 6 * p * norm_bound(Ac) ** 2) < 1
    require(small, "the residual of X is too large")
    return widened(X, radius)


def _prove_none(equation: DiscreteEquation, witness: Fields) -> str:
    _, B, _, R, _ = equation.reduced(fmpq_mat)
    shift = witness.symmetric("shift", B.nrows())
    if fmpq_mat(R.tolist() + B.tolist()).rank() < B.ncols():
        return "R + B'XB is singular for every X"
    require((R + B.transpose() * shift * B).rank() == B.ncols(), "R + B' shift B is singular")
    if (transformed := continuous(equation, shift)) is None:
        return _ON_CIRCLE
    prove_obstacle(transformed, witness)
    return _CAUSES[witness.raw("obstacle")]


def _read_equation(statement: Fields) -> DiscreteEquation:
    Q = statement.symmetric("Q")
    n = Q.nrows()
    A, B = statement.matrix("A", n, n), statement.matrix("B", n)
    R = statement.symmetric("R", B.ncols()) if "R" in statement else None
    S = statement.matrix("S", n, B.ncols()) if "S" in statement else None
    E = invertible(statement.matrix("E", n, n), "E") if "E" in statement else None
    return DiscreteEquation(A, Q, B, R, S, E)


def _solve(M: Any, N: Any) -> Any:
    """In balls, NaN if M may be singular."""
    return M.solve(N, nonstop=True) if isinstance(M, arb_mat) else M.solve(N)
