"""Beyond the paper: its controller bears a far longer hold than Theorem 2 guarantees."""

from functools import cache, reduce
from itertools import product
from math import comb
from operator import add
from typing import Any

import numpy as np
import sympy as sp

import verify
from verify import Matrix, Result, all_of, claim, fails, matrix_identity, observed

Q, MODES, SIGMA = "0.1", 3, "0.2"
IRREGULAR, PERIODIC, UNSTABLE = "1.7", "1.9", "2.31"
# For each sigma, a period at which Theorem 2 fails, one to prove, and one to refute.
PERIODS = {
    "0.05": ("1.43", "4.4", "4.92"),
    "0.1": ("0.64", "3", "3.52"),
    "0.15": ("0.27", "2.3", "2.79"),
    SIGMA: ("0.08", IRREGULAR, UNSTABLE),
    "0.25": ("0.0079", "1", "1.93"),
}
# That of the pieces in the certificates.
DEGREE = 5
PREMISES = [
    "held.between",
    "held.reset",
    "held.pieces",
    "parity.suffices",
    "cited.step-method",
    "cited.parseval",
]

F = Matrix("F", "n")
S = Matrix("S", "n", symmetric=True)


@claim(
    "held.between",
    r"Let $\dot x=Fx+Ef+J\zeta$, $G=\sigma EE^\top+\gamma JJ^\top$ and $V=x^\top S(\theta)x$ with "
    r"$\dot\theta=-1$. For every size, $\dot V+2\alpha V$ is $|f|^2/\sigma+\zeta^2/\gamma"
    r"+x^\top(SF_\alpha+F_\alpha^\top S+SGS-S')x$, less two squares, where $F_\alpha=F+\alpha I$.",
    title="The functional between samples",
    beyond=True,
)
def between() -> Result:
    sigma, gamma = sp.symbols("sigma gamma", positive=True)
    alpha = sp.Symbol("alpha", real=True)
    E, J, slope = Matrix("E", "n", "m"), Matrix("J", "n", 1), Matrix("D", "n", symmetric=True)
    x, f, zeta = Matrix("x", "n", 1), Matrix("f", "m", 1), Matrix("zeta", 1, 1)
    x_dot = F @ x + E @ f + J @ zeta
    V_dot = x_dot.T @ S @ x + x.T @ S @ x_dot - x.T @ slope @ x
    shifted, G = F + alpha * Matrix.identity("n"), sigma * E @ E.T + gamma * J @ J.T
    form = x.T @ (S @ shifted + shifted.T @ S + S @ G @ S - slope) @ x
    f_miss, zeta_miss = f - sigma * E.T @ S @ x, zeta - gamma * J.T @ S @ x
    supply = f.T @ f / sigma + zeta.T @ zeta / gamma
    squares = f_miss.T @ f_miss / sigma + zeta_miss.T @ zeta_miss / gamma
    return matrix_identity(V_dot + 2 * alpha * x.T @ S @ x, supply + form - squares)


@claim(
    "held.reset",
    r"Let $x=(p,u)$ and $S(0)=\mathrm{diag}(P,0)$, and let a sample set $u=Kp$, so that $x=Rp$. "
    r"For every size, $V$ then falls by $p^\top(P-R^\top S(\theta)R)p$, whatever $u$ was, and "
    r"$R^\top S(0)R=P$.",
    title="The functional at a sample",
    beyond=True,
)
def reset() -> Result:
    P, K = Matrix("P", "n", symmetric=True), Matrix("K", 1, "n")
    p, u, cross = Matrix("p", "n", 1), Matrix("u", 1, 1), Matrix("v", "n", 1)
    at_zero = Matrix.block([[P, Matrix.zero("n", 1)], [Matrix.zero(1, "n"), Matrix.zero(1, 1)]])
    at_theta = Matrix.block([[S, cross], [cross.T, Matrix("w", 1, 1)]])
    R = Matrix.block([[Matrix.identity("n")], [K]])
    before, after = Matrix.block([[p], [u]]), Matrix.block([[p], [K @ p]])
    fall = before.T @ at_zero @ before - after.T @ at_theta @ after
    return all_of(
        {
            "the fall": matrix_identity(fall, p.T @ (P - R.T @ at_theta @ R) @ p),
            "a gap of zero": matrix_identity(R.T @ at_zero @ R, P),
        }
    )


def bernstein(i: int, degree: int, t: sp.Symbol) -> sp.Expr:
    return comb(degree, i) * t**i * (1 - t) ** (degree - i)


@claim(
    "held.pieces",
    rf"For every size, if $S(t)$ has the Bernstein coefficients $S_0,\dots,S_{DEGREE}$, then "
    rf"$S'$ has the coefficients $i(S_i-S_{{i-1}})+({DEGREE}-i)(S_{{i+1}}-S_i)$. The product of "
    r"two Bernstein polynomials of degree $d$ is $\binom di\binom dj/\binom{2d}{i+j}$ times that "
    rf"of degree $2d$ and index $i+j$, for $d={DEGREE}$.",
    title="Finitely many matrices cover a whole piece",
    beyond=True,
)
def pieces() -> Result:
    t, d, indices = sp.Symbol("t", real=True), DEGREE, range(DEGREE + 1)
    corners = [Matrix(f"S_{i}", "n", symmetric=True) for i in indices]
    zero, G = Matrix.zero("n", "n"), Matrix("G", "n", symmetric=True)
    steps = [zero, *(corners[i + 1] - corners[i] for i in range(d)), zero]
    curve = reduce(add, (bernstein(i, d, t) * corners[i] for i in indices))
    slope = reduce(add, (sp.diff(bernstein(i, d, t), t) * corners[i] for i in indices))
    slopes = (bernstein(i, d, t) * (i * steps[i] + (d - i) * steps[i + 1]) for i in indices)
    products = (
        sp.Rational(comb(d, i) * comb(d, j), comb(2 * d, i + j))
        * bernstein(i + j, 2 * d, t)
        * (corners[i] @ G @ corners[j])
        for i, j in product(indices, indices)
    )
    return all_of(
        {
            "the derivative": matrix_identity(slope, reduce(add, slopes)),
            "S G S": matrix_identity(curve @ G @ curve, reduce(add, products)),
        }
    )


@cache
def _observer(sigma: str) -> verify.Controller:
    return verify.design(q=Q, sigma=sigma, modes=MODES, certify_controller=False).observer


@cache
def _held(sigma: str, h: str, *, periodic: bool = False) -> Result:
    return verify.controller(_observer(sigma), q=Q, sigma=sigma, sampling=h, periodic=periodic)


@claim(
    "held.example",
    r"The example's controller ($N=3$, $q=0.1$, $\sigma=0.2$), with the innovation's sign mended "
    r"and rounded to double precision, stabilizes the whole PDE for samples at most "
    rf"${IRREGULAR}$ apart, and for samples exactly ${PERIODIC}$ apart. It does not for samples "
    rf"exactly ${UNSTABLE}$ apart.",
    title="The example bears twenty times the period of Theorem 2",
    rests_on=["example.design", *PREMISES],
    beyond=True,
)
def example() -> Result:
    return all_of(
        {
            "any samples": _held(SIGMA, IRREGULAR),
            "periodic samples": _held(SIGMA, PERIODIC, periodic=True),
            "too long a period": fails(_held(SIGMA, UNSTABLE, periodic=True)),
        }
    )


@claim(
    "held.against-sigma",
    r"At $q=0.1$ and $N=3$, for each $\sigma$ of the figure, the conditions of Theorem 2 fail at "
    r"the lowest period shown. Yet the same controller, rounded to double precision, stabilizes "
    r"the whole PDE for samples at most the middle one apart. At the highest it does not.",
    title="The certified period, against sigma",
    rests_on=PREMISES,
    beyond=True,
)
def against_sigma() -> Result:
    parts = {}
    for sigma, (short, proved, unstable) in PERIODS.items():
        theorem = verify.design(
            q=Q, sigma=sigma, modes=MODES, sampling=short, certify_controller=False
        )
        parts[f"sigma = {sigma}, Theorem 2 at {short}"] = fails(theorem)
        parts[f"sigma = {sigma}, stable at {proved}"] = _held(sigma, proved)
        parts[f"sigma = {sigma}, unstable at {unstable}"] = fails(_held(sigma, unstable))
    caption = (
        r"The longest time between samples, for the paper's controller of order 3 at $q=0.1$, "
        r"designed anew for each $\sigma$. Each point is certified; the lines only join them."
    )
    return all_of(parts).showing(verify.figure(caption, periods_figure()))


def periods_figure() -> Any:
    from matplotlib.figure import Figure

    drawing = Figure(figsize=(6, 3.4), layout="constrained")
    axes, sigmas = drawing.subplots(), [float(sigma) for sigma in PERIODS]
    short, proved, unstable = np.array(list(PERIODS.values()), dtype=float).T
    axes.plot(sigmas, unstable, "x:", color="#D55E00", label="unstable for a linear $f$")
    axes.plot(sigmas, proved, "o-", color="#0072B2", label="proved stable")
    axes.plot(sigmas, short, "s--", color="black", label="Theorem 2's conditions fail")
    axes.set(xlabel=r"$\sigma$", ylabel="time between samples", xticks=sigmas, yscale="log")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.legend(loc="lower left")
    return drawing


@claim(
    "held.simulation",
    rf"In the example, with the saturation, under random samples at most ${IRREGULAR}$ apart and "
    rf"under periodic ones ${PERIODIC}$ apart, the certificate's functional falls from each sample "
    r"to the next.",
    title="The certificates hold along simulated solutions",
    rests_on=["held.example", "simulation.converges"],
    beyond=True,
)
def simulation() -> Result:
    return all_of(
        {"random": _falls(IRREGULAR, periodic=False), "periodic": _falls(PERIODIC, periodic=True)}
    )


def _falls(h: str, *, periodic: bool) -> Result:
    if not (proof := _held(SIGMA, h, periodic=periodic)).proved:
        return observed(False, f"a functional ({proof.reason})")
    samples: dict[str, Any] = {"irregular": not periodic, "seed": verify.campaign().seed}
    scenario: dict[str, Any] = {"f": "saturation", "duration": 16, "resolution": 48, "points": 2}
    run = verify.simulate(_observer(SIGMA), q=Q, sigma=SIGMA, sampling=h, **samples, **scenario)
    V = _at_samples(proof.certificates[0]["witness"]["stable"], run)
    return observed(
        bool(len(V) > 1 and (np.diff(V) < 0).all()),
        f"V falls over all {len(V) - 1} gaps, from {V[0]:.4g} to {V[-1]:.2g}",
    )


def _at_samples(witness: dict[str, Any], run: Any) -> Any:
    """p'Pp and the energy of the other modes, which is V just before a sample."""
    n = np.arange(witness["modes"])[:, None]
    cosines = np.sqrt(np.where(n, 2, 1) / np.pi) * np.cos(n * run.grid)
    z = np.trapezoid(run.state[:, None] * cosines, run.grid)
    basis = np.array([[float(sp.Rational(entry)) for entry in row] for row in witness["basis"]])
    p = np.hstack([z, np.linalg.solve(basis, run.controller_state.T).T])
    P = np.array(witness["P"]["rows"], dtype=float) * 2.0 ** witness["P"]["exponent"]
    V = (p @ P * p).sum(axis=1) + run.norm**2 - (z**2).sum(axis=1)
    return V[np.isin(run.times, run.instants)]
