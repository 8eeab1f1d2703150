"""A Lyapunov inequality for a matrix A with an unstable mode is infeasible.

Its duals lie along A's eigenvectors, which are irrational, so no rational dual need exist.
Let P = S'F(x)S and Q = T'G(x)T for blocks F and G, and Q + a (A'P + PA) + b A'PA + c P = C for
every x. If Av = zv, then v*Cv = v*Qv + w v*Pv with w = 2a Re z + b |z|^2 + c. If w > 0, neither
term is negative at a feasible x.
"""

from collections import defaultdict
from collections.abc import Iterator

from flint import acb, acb_mat, arb, fmpq_mat

from verify.checker.errors import NotProved, require
from verify.checker.fields import Fields
from verify.checker.matrices.lmi_blocks import Block, Term, is_zero


def prove_unstable_mode(blocks: list[Block], mode: Fields) -> str:
    F, G = (blocks[mode.integer(name, 1, len(blocks)) - 1] for name in "FG")
    S = mode.matrix("S", F.order)
    n = S.ncols()
    T, A = mode.matrix("T", G.order, n), mode.matrix("A", n, n)
    a, b, c = mode.matrix("region", 1, 3).entries()
    by_unknown: dict[int, tuple[list[Term], list[Term]]] = defaultdict(lambda: ([], []))
    for side, block in enumerate((F, G)):
        for k, i, j, value in block.terms:
            by_unknown[k][side].append((0, i, j, value))

    def combined(k: int) -> fmpq_mat:
        P = S.transpose() * Block(F.relation, F.order, by_unknown[k][0]).at([1]) * S
        Q = T.transpose() * Block(G.relation, G.order, by_unknown[k][1]).at([1]) * T
        return Q + a * (A.transpose() * P + P * A) + b * (A.transpose() * P * A) + c * P

    C = combined(0)
    require(all(is_zero(combined(k)) for k in by_unknown if k), "the unknowns do not cancel in C")
    # A strict block's term is positive unless its vector, Sv or Tv, is zero.
    strict = S.transpose() * S * int(F.relation == ">") + T.transpose() * T * int(G.relation == ">")
    for z, v in _eigenpairs(A, mode.matrix("seed", n, 1)):
        unstable = 2 * a * z.real + b * (z * z.conjugate()).real + c > 0
        if unstable and (_form(C, v) < 0 or (is_zero(C) and _form(strict, v) > 0)):
            return "it holds a Lyapunov inequality for a matrix with an unstable mode"
    raise NotProved("no eigenvalue of A is shown to contradict the blocks")


def _eigenpairs(A: fmpq_mat, seed: fmpq_mat) -> Iterator[tuple[acb, acb_mat]]:
    """Av = zv for v = r(A) seed, if (s - z) r(s) is A's minimal polynomial. v may be zero."""
    polynomial, rest = A.minpoly(), seed * 0
    # FLINT 3.6's minimal polynomial can be wrong, so it counts only as a witness.
    for coefficient in reversed(polynomial.coeffs()):
        rest = A * rest + seed * coefficient
    require(is_zero(rest), "the minimal polynomial that was found does not annihilate the seed")
    for z, _ in polynomial.complex_roots():
        v, r = acb_mat(A.nrows(), 1), acb(0)
        for coefficient in reversed(polynomial.coeffs()[1:]):
            r = r * z + coefficient
            v = acb_mat(A) * v + acb_mat(seed) * r
        yield z, v


def _form(M: fmpq_mat, v: acb_mat) -> arb:
    return (v.conjugate().transpose() * acb_mat(M) * v)[0, 0].real
