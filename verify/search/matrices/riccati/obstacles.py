"""Witnesses that there is no stabilizing solution."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from flint import arb_mat, fmpq, fmpq_mat, fmpz_mod_ctx, fmpz_mod_mat

from verify.checker.balls import norm_bound
from verify.checker.certificate import Json
from verify.checker.limits import MAX_PRECISION
from verify.checker.matrices.riccati_equation import hamiltonian
from verify.search.convert import Floats, binary_exponent, exact_json

Exact = tuple[fmpq_mat, fmpq_mat, fmpq_mat]

# Mersenne primes, each with the largest order for which elimination modulo it takes seconds.
_PRIMES = ((2**61 - 1, 1000), (2**521 - 1, 200), (2**4423 - 1, 60), (2**44497 - 1, 16))
# Order^4 times bits, for a characteristic polynomial that takes about a minute.
_MOST_WORK = 2 * 10**11
_MOST_FREQUENCIES = 2


def sign_changes(H: Floats) -> Iterator[Json]:
    """Frequencies between the imaginary eigenvalues, where the determinant has the wrong sign."""
    if not np.isfinite(H).all():
        return
    values = np.linalg.eigvals(H)
    on_axis = np.abs(values.real) <= 1e-8 * np.abs(values) + 1e-14 * np.abs(values).max()
    ends = np.append(np.sort(values.imag[on_axis & (values.imag > 0)])[::-1], 0)
    gaps = zip(ends[::2], ends[1::2], strict=False)
    widest = sorted(gaps, key=lambda gap: gap[1] / gap[0])[:_MOST_FREQUENCIES]
    for upper, lower in widest:
        if lower < upper * (1 - 1e-7):
            yield {"obstacle": "sign change", "frequency": f"{(upper + lower) / 2:.9g}"}


def imaginary_roots(exact: Exact) -> Iterator[Json]:
    H = hamiltonian(*exact).numer_denom()[0]
    if H.nrows() ** 4 * max(entry.bit_length() for entry in H.entries()) <= _MOST_WORK:
        yield {"obstacle": "imaginary root"}


def uncontrollable_part(exact: Exact) -> Json | None:
    """The largest W with WG = 0 and WA = MW, found modulo a prime and lifted to rationals."""
    A, G, _ = exact
    for prime in (prime for prime, order in _PRIMES if A.nrows() <= order):
        reached = _reachable(A, G, prime)
        if len(reached) == A.nrows():
            return None
        W, free = _kernel([[_lifted(x, prime) for x in row] for row in reached], A.nrows())
        WA = W * A
        M = fmpq_mat([[row[j] for j in free] for row in WA.tolist()])
        if W * G == W * 0 and WA == M * W:
            return {"obstacle": "unstabilizable", "W": exact_json(W), "M": exact_json(M)}
    return None


def graph_precision(exact: Exact) -> int | None:
    """The bits that the obstacle 'not a graph' needs, if they are within the limit."""
    K, n = hamiltonian(*exact).numer_denom()[0], exact[0].nrows()
    bits = (2**n + 1) * 2 * n * n * (binary_exponent(norm_bound(arb_mat(K))) + 1) + 256
    return bits if bits <= MAX_PRECISION else None


def _reachable(A: fmpq_mat, G: fmpq_mat, prime: int) -> list[list[int]]:
    """The reduced echelon form of the rows of G, GA', GA'^2 and so on, modulo the prime."""
    field = fmpz_mod_ctx(prime)
    power, span = (fmpz_mod_mat(M.numer_denom()[0], field) for M in (A.transpose(), G))
    rows: list[list] = []
    while True:
        echelon, rank = span.rref()
        grown, rows = rank > len(rows), echelon.tolist()[:rank]
        if not grown or rank == A.nrows():
            return [list(map(int, row)) for row in rows]
        span = fmpz_mod_mat(rows + (fmpz_mod_mat(rows, field) * power).tolist(), field)
        power *= power


def _lifted(residue: int, prime: int) -> fmpq:
    """The fraction of small height that has this residue."""
    near = Fraction(residue, prime).limit_denominator(1 << (prime.bit_length() // 2 - 1))
    return fmpq(residue * near.denominator - near.numerator * prime, near.denominator)


def _kernel(echelon: list[list[fmpq]], order: int) -> tuple[fmpq_mat, list[int]]:
    """Rows that span the kernel, and the columns in which they form the identity."""
    pivots = [next(j for j, entry in enumerate(row) if entry) for row in echelon]
    free = sorted(set(range(order)) - set(pivots))
    W = fmpq_mat(len(free), order)
    for i, j in enumerate(free):
        W[i, j] = 1
        for pivot, row in zip(pivots, echelon, strict=True):
            W[i, pivot] = -row[j]
    return W, free
