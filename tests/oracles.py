"""The paper's formulas in plain mpmath and numpy, sharing nothing with the toolkit."""

from fractions import Fraction

import mpmath as mp
import numpy as np


def real(number):
    ratio = Fraction(str(number))
    return mp.mpf(ratio.numerator) / ratio.denominator


def exact(number):
    sign, mantissa, exponent, _ = mp.mpf(number)._mpf_
    return (-1) ** sign * int(mantissa) * Fraction(2) ** int(exponent)


def holds(enclosure, number, slack=Fraction(1, 10**50)):
    """Whether the enclosure holds a number that is itself good to `slack`."""
    value = exact(number)
    room = slack * (1 + abs(value))
    return enclosure.lower - room <= value <= enclosure.upper + room


def time_unit(statement):
    stretch = real(statement["length"]) / mp.pi if "length" in statement else 1
    return stretch**2 / real(statement.get("diffusivity", 1))


def rates(statement):
    """q, sigma and the decay rate of the normalised rod."""
    return [real(statement.get(name, 0)) * time_unit(statement) for name in ("q", "sigma", "decay")]


def gamma(statement):
    """A head of the series, and the tail by its expansion in Hurwitz zeta values."""
    N, square = statement["modes"], sum(rates(statement))
    if statement["gain"] == "sobolev":
        return (2 * N + 1 / mp.pi) / (N**2 - square)
    step = 1 if statement["gain"] == "harmonic" else 2
    far = N + 2 * int(20 * mp.sqrt(abs(square)) + 20)
    head = mp.fsum(1 / (n**2 - square) for n in range(N, far, step))
    terms = mp.mp.dps // 3 + 1
    # mpmath bounds zeta's error absolutely, and the powers of `square` magnify it.
    with mp.extraprec(terms * mp.mag(1 + abs(square))):
        tail = mp.fsum(
            square**k * mp.zeta(2 * k + 2, mp.mpf(far) / step) / step ** (2 * k + 2)
            for k in range(terms)
        )
    return 2 / mp.pi * (head + tail)


def plant(q, N):
    A = mp.diag([q - n**2 for n in range(N)])
    C = mp.matrix([[mp.sqrt((2 if n else 1) / mp.pi) for n in range(N)]])
    return A, mp.matrix([(-1) ** n * C[n] for n in range(N)]), C


def stabilizing(A, G, Q):
    """The solution of XA + A'X - XGX + Q = 0 from the Hamiltonian's eigenvectors, or None."""
    N = A.rows
    H = mp.zeros(2 * N)
    H[:N, :N], H[:N, N:], H[N:, :N], H[N:, N:] = A, -G, -Q, -A.T
    values, vectors = mp.eig(H)
    stable = [k for k, value in enumerate(values) if value.real < -mp.sqrt(mp.eps)]
    if len(stable) < N:
        return None
    basis = mp.matrix([[vectors[i, k] for k in stable] for i in range(2 * N)])
    return (basis[N:, :] * mp.inverse(basis[:N, :])).apply(mp.re)


def theorem1(statement):
    """The values gamma, X, Z, K and L; or the name of the condition that fails."""
    (q, sigma, alpha), N, g = rates(statement), statement["modes"], gamma(statement)
    (A, B, C), I = plant(q + alpha, N), mp.eye(N)
    X = stabilizing(A, B * B.T - g * sigma * I, sigma / g * I)
    if X is None:
        return "existence"
    Z = stabilizing(A.T, C.T * C - g * sigma * I, sigma / g * I)
    if min(mp.eigsy((X + X.T) / 2, eigvals_only=True)) < -mp.sqrt(mp.eps):
        return "positivity"
    if max(abs(value) for value in mp.eig(X * Z)[0]) >= g**-2:
        return "spectral"
    return {"gamma": g, "X": X, "Z": Z, "K": B.T * X, "L": Z * mp.inverse(I - g**2 * X * Z) * C.T}


def floats(matrix):
    return np.array(matrix.tolist(), dtype=float)


def loop(statement):
    """A, B, C, X, K, L, gamma, sigma and h of a sampled design, in floats."""
    found = theorem1(statement)
    q = real(statement.get("plant_q", statement["q"])) * time_unit(statement)
    matrices = [*plant(q, statement["modes"]), found["X"], found["K"], found["L"]]
    h = real(statement["sampling"]) / time_unit(statement)
    return *map(floats, matrices), float(found["gamma"]), float(rates(statement)[1]), float(h)


def printed_psi(statement, Pz, Pe, Wz, We, block=np.block):
    """Psi entry by entry as the paper prints it, with the terms that a decay rate adds."""
    A, B, C, X, K, L, g, sigma, h = loop(statement)
    alpha, N = float(rates(statement)[2]), len(A)
    h *= np.exp(alpha * h)
    I, KK, BK, gs = np.eye(N), K.T @ K, B @ K, g * sigma
    Ak, Al = A - BK, A - L @ C + gs * X
    upper = {
        (0, 0): Pz @ Ak + Ak.T @ Pz + KK + sigma / g * I + 2 * alpha * Pz,
        (0, 1): -Pz @ BK + gs * X @ Pe + KK,
        (0, 2): gs * Pz,
        (0, 4): KK - Pz @ BK,
        (0, 5): KK - Pz @ BK,
        (0, 6): h * Ak.T @ Wz,
        (0, 7): h * gs * X @ We,
        (1, 1): Pe @ Al + Al.T @ Pe + KK + 2 * alpha * Pe,
        (1, 2): -gs * Pe,
        (1, 3): Pe @ L,
        (1, 4): KK,
        (1, 5): KK,
        (1, 6): -h * BK.T @ Wz,
        (1, 7): h * Al.T @ We,
        (2, 2): -gs * I,
        (2, 6): h * gs * Wz,
        (2, 7): -h * gs * We,
        (3, 3): np.array([[-(g**-2)]]),
        (3, 7): h * L.T @ We,
        (4, 4): -(np.pi**2) / 4 * Wz + KK,
        (4, 5): KK,
        (4, 6): -h * BK.T @ Wz,
        (5, 5): -(np.pi**2) / 4 * We + KK,
        (5, 6): -h * BK.T @ Wz,
        (6, 6): -Wz,
        (7, 7): -We,
    }
    sizes = {at: 1 if at == 3 else N for at in range(8) if sigma or at != 2}

    def entry(i, j):
        return entry(j, i).T if i > j else upper.get((i, j), np.zeros((sizes[i], sizes[j])))

    return block([[entry(i, j) for j in sizes] for i in sizes])


def theorem2_margin(statement):
    """The largest t with Psi <= -t I, by a plain cvxpy solve."""
    import cvxpy as cp

    N, t = statement["modes"], cp.Variable()
    unknowns = [cp.Variable((N, N), symmetric=True) for _ in range(4)]
    Psi = printed_psi(statement, *unknowns, block=cp.bmat)
    constraints = [Psi + t * np.eye(Psi.shape[0]) << 0, *(P >> 0 for P in unknowns)]
    return cp.Problem(cp.Maximize(t), constraints).solve(solver=cp.CLARABEL)


def period_map_radius(statement, sign, kept=60):
    """The spectral radius of one period of the sampled linear loop, on `kept` modes."""
    from scipy.linalg import expm

    A, B, C, X, K, L, g, sigma, h = loop(statement)
    N = len(A)
    rod_A, rod_B, rod_C = map(floats, plant(A[0, 0], kept))
    flow = np.zeros((kept + N + 1, kept + N + 1))
    flow[:kept, :kept], flow[:kept, -1:] = rod_A, rod_B
    flow[kept:-1] = np.hstack([sign * L @ rod_C, A + g * sigma * X - sign * L @ C, B])
    sample = np.vstack([np.eye(kept + N), np.hstack([np.zeros((1, kept)), -K])])
    return max(abs(np.linalg.eigvals(expm(flow * h)[:-1] @ sample)))


def rightmost_pole(A, B, C, growth, length=np.pi, diffusivity=1.0, kept=300):
    """Of a controller's loop with the linear rod's first modes, in the rod's own units."""
    n = np.arange(kept)
    rod_C = np.sqrt(np.where(n, 2, 1) / length)[None]
    rod_A = np.diag(growth - diffusivity * (n * np.pi / length) ** 2)
    rod_B = diffusivity * (rod_C * (-1.0) ** n).T
    return np.linalg.eigvals(np.block([[rod_A, rod_B @ C], [B @ rod_C, A]])).real.max()
