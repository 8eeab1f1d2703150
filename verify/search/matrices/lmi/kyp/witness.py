"""An exact dual at the worst frequency, and a point just above its bound."""

from collections.abc import Iterator

import numpy as np
from flint import arb, arb_mat, fmpq, fmpq_mat
from scipy.linalg import solve_continuous_lyapunov

from verify.checker.balls import diagonal, working_precision
from verify.checker.certificate import Json
from verify.checker.matrices.lmi_blocks import Block, pairing
from verify.search.convert import Floats, SearchFailed, symmetrised, to_balls, to_floats
from verify.search.matrices.definite import find_factor
from verify.search.matrices.lmi.kyp.reading import Kyp
from verify.search.matrices.lmi.kyp.response import Complex, Response
from verify.search.matrices.lmi.optimum import Bounds
from verify.search.matrices.lmi.pencil import Vector
from verify.search.matrices.lmi.signs import matrix_json, roundings, signs_at

_BITS = 256
_MOST_STEPS = 60
# The dual's numerators and denominators are twice as long, and must fit a certificate.
_MOST_BITS = 16_000


def kyp_bounds(kyp: Kyp, blocks: list[Block], c: Vector, digits: int) -> Iterator[Bounds]:
    """The dual, and then the point: each may fail alone. Other blocks are only tested."""
    response = Response(kyp)
    frequencies = response.frequencies()
    needed, V = response.at(frequencies)
    # Rounding alone must not win against 0 or infinity, whose duals are the shortest.
    worst = int(np.argmax(needed >= needed.max() - 1e-3 * 10.0**-digits * abs(needed.max())))
    U, C = _dual(kyp, _motion(kyp, frequencies[worst], V[worst, len(response.A) :, 0]))
    C *= abs(c[kyp.gain])
    duals = [fmpq_mat(block.order, block.order) for block in blocks]
    duals[kyp.block] = U * C * U.transpose()
    g = pairing(blocks, duals, len(c))
    if g[1:] != c[1:]:
        return
    signs: list[Json] = [{} for _ in blocks]
    factor = find_factor(arb_mat(C), "the dual's core")
    signs[kyp.block] = {"range": matrix_json(U), "core": matrix_json(C), "factor": factor}
    yield Bounds([], duals, dual_signs=signs)
    lower = -g[0] / abs(c[kyp.gain])
    room = abs(c[0] - g[0]) / abs(c[kyp.gain]) / (4 * 10**digits)
    # Along each v, the slack that is asked of the states may use up half of the room.
    reach = np.linalg.norm(V[:, : len(response.A)], axis=(1, 2)).max()
    with working_precision(_BITS):
        P = _riccati(kyp, response, lower + room, float(arb(room)) / (2 * reach**2))
        x = [fmpq(1), *[(kyp.sign * arb(lower + room)).mid().fmpq()] * (len(c) - 1)]
    for (i, j), k in np.ndenumerate(kyp.unknowns):
        x[k] = P[i, j].fmpq()
    for short in roundings(x, 2 * digits + 10, _BITS):
        if point_signs := signs_at(blocks, short, _BITS):
            yield Bounds(short, signs=point_signs)
            return


def _motion(kyp: Kyp, frequency: float, direction: Complex) -> fmpq_mat:
    """The two parts of v = (x, u) in binary fractions, with iw x = Ax + Bu and u along there."""
    n, rows = kyp.H.nrows(), kyp.H.tolist()
    direction = direction / direction[np.abs(direction).argmax()]
    u = fmpq_mat([[_fraction(entry.real), _fraction(entry.imag)] for entry in direction])
    x = fmpq_mat(n, 2)
    if np.isfinite(frequency):
        A, B = fmpq_mat([row[:n] for row in rows]), fmpq_mat([row[n:] for row in rows])
        # In real and imaginary parts: w x J = Ax + Bu, and so (A^2 + w^2) x = -(A Bu + w Bu J).
        w, J, Bu = _fraction(frequency), fmpq_mat([[0, 1], [-1, 0]]), B * u
        x = -(A * A + w**2 * A**0).solve(A * Bu + w * Bu * J)
    integers = fmpq_mat(x.tolist() + u.tolist()).numer_denom()[0]
    if (bits := max(entry.bit_length() for entry in integers.entries())) > _MOST_BITS:
        raise SearchFailed("an exact dual needs numbers that are too long for a certificate")
    return fmpq_mat(integers) / 2**bits


def _dual(kyp: Kyp, V: fmpq_mat) -> tuple[fmpq_mat, fmpq_mat]:
    """U and C for Z = U C U' with <Q1, Z> = 1, in the block's own order of rows.

    Z is a multiple of V V', and a trace of one input that spares it a long denominator.
    """
    weights = V.transpose() * kyp.Q1 * V
    weight = weights[0, 0] + weights[1, 1]
    multiple = _fraction(float((1 - fmpq(1, 2**50)) / weight))
    spare = max(range(V.nrows()), key=lambda row: kyp.Q1[row, row])
    trace = (1 - multiple * weight) / kyp.Q1[spare, spare]
    U = fmpq_mat(V.nrows(), 3)
    for at, row in enumerate(kyp.rows):
        U[row, 0], U[row, 1], U[row, 2] = V[at, 0], V[at, 1], int(at == spare)
    return U, fmpq_mat([[multiple, 0, 0], [0, multiple, 0], [0, 0, trace]])


def _riccati(kyp: Kyp, response: Response, t: fmpq, slack: float) -> arb_mat:
    """P at which the Schur complement on the scaled states is near slack * I.

    Newton's method, with each residual at the working precision and each step in floats.
    """
    n, order = kyp.H.nrows(), kyp.H.ncols()
    scales = diagonal([*map(arb, response.scales), *[1] * (order - n)])
    inverse = diagonal([*map(arb, 1 / response.scales)])
    H, Q = inverse * arb_mat(kyp.H) * scales, scales * arb_mat(kyp.Q0 + t * kyp.Q1) * scales
    states, inputs = (arb_mat(part.tolist()) for part in np.hsplit(np.eye(order), [n]))
    A, B, S = H * states, H * inputs, states.transpose() * Q * inputs
    R_inverse = (inputs.transpose() * Q * inputs).inv()
    constant, P = states.transpose() * Q * states - diagonal([arb(slack)] * n), arb_mat(n, n)
    for _ in range(_MOST_STEPS):
        coupling, PA = S - P * B, P * A
        K = R_inverse * coupling.transpose()
        residual: Floats = to_floats(constant - PA - PA.transpose() - coupling * K)
        if np.linalg.norm(residual) < slack / 2:
            return (inverse * P * inverse).mid()
        closed = response.A - response.B @ to_floats(K)
        P = symmetrised(P + to_balls(solve_continuous_lyapunov(closed.T, residual)))
    raise SearchFailed("Newton's method found no solution of the Riccati equation")


def _fraction(value: float) -> fmpq:
    return fmpq(*float(value).as_integer_ratio())
