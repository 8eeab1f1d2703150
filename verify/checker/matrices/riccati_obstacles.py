"""Why XA + A'X - XGX + Q = 0 has no stabilizing solution (docs/kinds/matrices/riccati.md).

With one, the Hamiltonian H is similar to [Ac, -G; 0, -Ac'] for a stable Ac, and its stable
invariant subspace is spanned by [I; X]. Each obstacle contradicts that.
"""

from flint import acb, acb_mat, arb, arb_mat, fmpq_poly

from verify.checker.balls import identity, norm_bound
from verify.checker.errors import require
from verify.checker.fields import Fields
from verify.checker.matrices.riccati_equation import Equation, hamiltonian

_ON_AXIS = "the Hamiltonian has an eigenvalue on the imaginary axis"


def prove_obstacle(equation: Equation, witness: Fields) -> str:
    """Returns the cause, in words."""
    return _OBSTACLES[witness.choice("obstacle", tuple(_OBSTACLES))](equation, witness)


def _sign_change(equation: Equation, witness: Fields) -> str:
    """det(H - iwI) would be (-1)^n |det(Ac - iwI)|^2."""
    H, n = hamiltonian(*equation.balls()), equation.A.nrows()
    shifted = acb_mat(H) - acb_mat(identity(2 * n)) * acb(0, arb(witness.number("frequency")))
    require((-1) ** n * shifted.det().real < 0, "det(H - iwI) is not shown to change its sign")
    return _ON_AXIS


def _imaginary_root(equation: Equation, _: Fields) -> str:
    """det(sI - H) is a polynomial in s^2. Arb gives a real root an imaginary part of exactly 0."""
    in_square = fmpq_poly(hamiltonian(*equation.exact()).charpoly().coeffs()[::2])
    found = any(root.imag == 0 and root.real <= 0 for root, _ in in_square.complex_roots())
    require(found, "no eigenvalue of the Hamiltonian is shown to be imaginary")
    return _ON_AXIS


def _unstabilizable(equation: Equation, witness: Fields) -> str:
    """If WG = 0 and WA = MW, then W(A - GX) = MW whatever X is."""
    A, G, _ = equation.exact()
    W = witness.matrix("W", None, A.nrows())
    M = witness.matrix("M", W.nrows(), W.nrows())
    require(W.rank() == W.nrows(), "the rows of W are dependent")
    require(W * G == W * 0, "WG is not 0")
    require(W * A == M * W, "WA is not MW")
    unstable = any(root.real >= 0 for root, _ in M.charpoly().complex_roots())
    require(unstable, "M is not shown to be unstable")
    return "(A, G) is not stabilizable, as no feedback moves one of A's unstable modes"


def _not_a_graph(equation: Equation, _: Fields) -> str:
    """The stable subspace is the kernel of the product of the K - sI, for K's stable roots s.

    It holds some (0, y) exactly if `gram` is 0. That is an algebraic integer with at most 2^n
    conjugates, none above `most`: were it not 0, the size of their product would be at least 1.
    """
    K, n = hamiltonian(*equation.exact()).numer_denom()[0], equation.A.nrows()
    stable = [s for s, count in K.charpoly().complex_roots() if s.real < 0 for _ in range(count)]
    require(len(stable) == n, "the Hamiltonian is not shown to have n stable eigenvalues")
    N = acb_mat([row[n:] for row in identity(2 * n).tolist()])
    for s in stable:
        N = acb_mat(K) * N - N * s
    gram = (N.transpose() * N).det()
    most = (2 * norm_bound(arb_mat(K))) ** (2 * n * n)
    require(abs(gram) * most ** (2**n) < 1, "the stable subspace is not shown to be no graph")
    return "the Hamiltonian's stable invariant subspace is not of the form [I; X]"


_OBSTACLES = {
    "sign change": _sign_change,
    "imaginary root": _imaginary_root,
    "unstabilizable": _unstabilizable,
    "not a graph": _not_a_graph,
}
