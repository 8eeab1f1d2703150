"""The statement of the kind `riccati`, reduced to XA + A'X - XGX + Q = 0."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from flint import arb_mat, fmpq_mat

from verify.checker.errors import BadInput
from verify.checker.fields import Fields
from verify.checker.matrices.restating import matrices_text


@dataclass(frozen=True)
class Equation:
    """E'XA + A'XE - E'XGXE + Q = 0, or with (E'XB + S) R^-1 (B'XE + S') as its quadratic term."""

    A: fmpq_mat
    Q: fmpq_mat
    G: fmpq_mat | None = None
    B: fmpq_mat | None = None
    R: fmpq_mat | None = None  # None stands for I, here and in E; and for 0 in S.
    S: fmpq_mat | None = None
    E: fmpq_mat | None = None

    def text(self) -> str:
        XE, EX = ("X", "X") if self.E is None else ("XE", "E'X")
        weight = " " if self.R is None else " R^-1 "
        if self.G is not None:
            quadratic = "" if self.G == self.G * 0 else f" - {EX}G{XE}"
        elif self.S is not None:
            quadratic = f" - ({EX}B + S){weight}(B'{XE} + S')"
        else:
            quadratic = f" - {EX}B{weight}B'{XE}"
        return f"{EX}A + A'{XE}{quadratic} + Q = 0"

    def restated(self) -> str:
        given = {name: M for name, M in vars(self).items() if M is not None}
        return f"{self.text()} has a stabilizing solution X, for {matrices_text(given)}"

    def balls(self) -> tuple[arb_mat, arb_mat, arb_mat]:
        """A, G and Q of the reduced equation. They are NaN if the precision is too low."""
        return self.reduced(arb_mat, lambda M, N: M.solve(N, nonstop=True))

    def exact(self) -> tuple[fmpq_mat, fmpq_mat, fmpq_mat]:
        return self.reduced(fmpq_mat, fmpq_mat.solve)

    def reduced(
        self, kind: Callable[[Any], Any], solve: Callable[[Any, Any], Any]
    ) -> tuple[Any, Any, Any]:
        def over_R(M: Any) -> Any:
            return M if self.R is None else solve(kind(self.R), M)

        A, Q = kind(self.A), kind(self.Q)
        if self.G is not None:
            G = kind(self.G)
        else:
            B = kind(self.B)
            G = B * over_R(B.transpose())
            if self.S is not None:
                cross = over_R(kind(self.S).transpose())
                A, Q = A - B * cross, Q - kind(self.S) * cross
        if self.E is not None:
            Et = kind(self.E).transpose()
            A, Q = solve(Et, A.transpose()).transpose(), solve(Et, solve(Et, Q).transpose())
        return A, G, Q


def read_equation(statement: Fields) -> Equation:
    Q = statement.symmetric("Q")
    n = Q.nrows()
    A = statement.matrix("A", n, n)
    E = invertible(statement.matrix("E", n, n), "E") if "E" in statement else None
    if "G" in statement:
        return Equation(A, Q, G=statement.symmetric("G", n), E=E)
    B = statement.matrix("B", n)
    R = invertible(statement.symmetric("R", B.ncols()), "R") if "R" in statement else None
    S = statement.matrix("S", n, B.ncols()) if "S" in statement else None
    return Equation(A, Q, B=B, R=R, S=S, E=E)


def hamiltonian(A: Any, G: Any, Q: Any) -> Any:
    """[A, -G; -Q, -A'], exact or in balls as its blocks are."""
    return joined(A, -G, -Q, -A.transpose())


def joined(A: Any, B: Any, C: Any, D: Any) -> Any:
    """[A, B; C, D]."""
    left, right = A.tolist() + C.tolist(), B.tolist() + D.tolist()
    return type(A)([one + other for one, other in zip(left, right, strict=True)])


def invertible(M: fmpq_mat, name: str) -> fmpq_mat:
    if M.rank() < M.nrows():
        raise BadInput(f"statement.{name} is singular")
    return M
