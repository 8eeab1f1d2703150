"""Appendix B: the algebra in the proof of Proposition 2, from N modes to N + 1."""

from typing import Any

import sympy as sp

import verify
from proofs_checks.model.checked_steps import for_the_design
from proofs_checks.model.closed_loop import DESIGNED, FREE, THEOREM_1, square
from proofs_checks.model.signs import named, squares_are_not_negative
from verify import Matrix, Result, all_of, claim, matrix_identity, matrix_inequality

gamma, sigma, u, zeta = FREE.gamma, FREE.sigma, FREE.u, FREE.zeta
z_N, f_N = Matrix("z_N", 1), Matrix("f_N", 1)
q = sp.Symbol("q", real=True)
# gamma_bar > 0, and so mu_N > 1, as it is a sum of positive terms.
mu = 1 + sp.Symbol("(mu_N - 1)", positive=True)
lambda_N = q + sigma + 2 * mu / (sp.pi * gamma)
gamma_bar = gamma * (1 - 1 / mu)
c_N = sp.sqrt(2 / sp.pi)
B_N = (c_N, -c_N)

# Of the loop with N + 1 modes.
z_bar, F_bar = Matrix.block([[FREE.z], [z_N]]), Matrix.block([[FREE.F], [f_N]])
zeta_bar = zeta - c_N * z_N
VN_bound = (-2 * mu / (sp.pi * gamma**2) - sigma / gamma) * z_N**2 + u**2 / mu
VN_bound += f_N**2 / (gamma * sigma)


def VN_rate(b_N: Any) -> Matrix:
    return 2 / gamma * z_N @ (-(lambda_N - q) * z_N + b_N * u + f_N)


def VN_squares(b_N: Any) -> Matrix:
    """What Young's inequality gives away."""
    return square(u - mu * b_N / gamma * z_N) / mu + square(f_N - sigma * z_N) / (gamma * sigma)


@claim(
    "prop2.dissipation",
    r"Under the conditions of Theorem 1, $\dot V_z+\dot V_e$ is $-u^2-\frac\sigma\gamma|z^N|^2"
    r"+\frac1{\gamma\sigma}|F|^2+\frac{\zeta^2}{\gamma^2}$ less a sum of squares.",
    title="The dissipation inequality with N modes",
    source="VzVe",
    rests_on=["theorem1.state-bracket", "theorem1.error-bracket"],
)
def dissipation() -> Result:
    p = DESIGNED
    V_dot, supply, squares, names = named(
        V_dot=p.V_rate, supply=p.supply, squares=p.dropped_squares
    )
    return all_of(
        {
            "the bound": matrix_inequality(
                V_dot, "<=", supply, given=[squares >= 0, *THEOREM_1, *names]
            ),
            "the squares": squares_are_not_negative(),
            "the rate": for_the_design(
                lambda p: (p.V_rate, p.supply - p.dropped_squares), given=THEOREM_1
            ),
        }
    )


@claim(
    "prop2.next-mode",
    r"With $\mu_N=\gamma\frac\pi2(\lambda_N-q-\sigma)$, the rate of $\gamma^{-1}z_N^2$ is "
    r"$[-\frac{2\mu_N}{\pi\gamma^2}-\frac\sigma\gamma]z_N^2+\frac{u^2}{\mu_N}"
    r"+\frac{f_N^2}{\gamma\sigma}$ less two squares, for either sign of $b_N$.",
    title="Young's inequality for the next mode",
    source="VN",
    rests_on=["modal.decomposition", "prop2.next-gain"],
)
def next_mode() -> Result:
    parts = []
    for b_N in B_N:
        weight = -2 * (lambda_N - q) / gamma + b_N**2 / gamma**2 * mu + sigma / gamma
        young = weight * z_N**2 + u**2 / mu + f_N**2 / (gamma * sigma)
        parts.append(matrix_inequality(VN_rate(b_N), "<=", VN_bound))
        parts.append(matrix_identity(VN_rate(b_N), young - VN_squares(b_N)))
        parts.append(matrix_identity(young, VN_bound))
    return all_of(parts)


@claim(
    "prop2.next-gain",
    r"Each term $\frac2\pi(\lambda_n-q-\sigma)^{-1}$ of the gain is $\gamma\mu_n^{-1}$. Without "
    r"the first, $\bar\gamma=\gamma(1-\mu_N^{-1})$, so the coefficient of $u^2$, "
    r"$\frac\gamma{\bar\gamma}(1-\mu_N^{-1})$, is 1.",
    title="The gain with one more mode",
    source="gammabar",
    rests_on="residue.series",
)
def next_gain() -> Result:
    term = 2 / sp.pi / (lambda_N - q - sigma)
    sides = [(mu, gamma * sp.pi / 2 * (lambda_N - q - sigma)), (term, gamma / mu)]
    sides += [(gamma_bar, gamma - term), (gamma / gamma_bar * (1 - 1 / mu), 1)]
    return all_of(verify.identity(*pair) for pair in sides)


@claim(
    "prop2.scaled-sum",
    r"$\frac\gamma{\bar\gamma}$ times the sum of the two bounds is $-\frac\gamma{\bar\gamma}"
    r"(1-\mu_N^{-1})u^2-\frac\sigma{\bar\gamma}|z^{N+1}|^2-\frac{2\mu_Nz_N^2}{\pi\gamma\bar\gamma}"
    r"+\frac{|\bar F|^2}{\bar\gamma\sigma}+\frac{\zeta^2}{\gamma\bar\gamma}$.",
    title="Adding the two bounds",
    source="prop:N:proof",
    rests_on=["prop2.dissipation", "prop2.next-mode"],
)
def scaled_sum() -> Result:
    spent = gamma / gamma_bar * (1 - 1 / mu) * u**2 + sigma / gamma_bar * square(z_bar)
    spent += 2 * mu * z_N**2 / (sp.pi * gamma * gamma_bar)
    received = square(F_bar) / (gamma_bar * sigma) + zeta**2 / (gamma * gamma_bar)
    return matrix_identity(gamma / gamma_bar * (FREE.supply + VN_bound), received - spent)


@claim(
    "prop2.next-residue",
    r"$\frac{\zeta^2}{\gamma\bar\gamma}-\frac{2\mu_Nz_N^2}{\pi\gamma\bar\gamma}=\bar\gamma^{-2}"
    r"[(1-\mu_N^{-1})\zeta^2+(1-\mu_N)c_N^2z_N^2]$, which is $\bar\gamma^{-2}\bar\zeta^2$ less a "
    r"square, where $\bar\zeta=\zeta-c_Nz_N$.",
    title="Young's inequality for the residue",
    source="prop:N:proof",
    rests_on="prop2.next-gain",
)
def next_residue() -> Result:
    left = zeta**2 / (gamma * gamma_bar) - 2 * mu * z_N**2 / (sp.pi * gamma * gamma_bar)
    bracket = (1 - 1 / mu) * zeta**2 + (1 - mu) * c_N**2 * z_N**2
    young = matrix_identity(bracket, zeta_bar**2 - square(zeta - mu * c_N * z_N) / mu)
    bound = matrix_inequality(left, "<=", gamma_bar**-2 * zeta_bar**2)
    return all_of([bound, matrix_identity(left, gamma_bar**-2 * bracket), young])


@claim(
    "prop2.strict",
    r"Under the conditions of Theorem 1, some linear controller and some $V>0$ meet the "
    r"dissipation inequality with $N$ modes with a spare that is positive definite in the loop's "
    r"state, $\zeta$ and $F$. With $N+1$ modes, the spare of $\frac\gamma{\bar\gamma}(V+V_N)$ is a "
    r"positive multiple of it plus three squares, and vanishes only if $z_N$, $f_N$ and "
    r"$\bar\zeta$ do too. So that loop is stable, with a gain strictly below $\bar\gamma^{-1}$.",
    title="The gain with one more mode is strictly below the bound",
    source=["prop:N:proof", "HinfN+1"],
    rests_on=[
        "prop2.next-gain",
        "prop2.next-mode",
        "hinf.riccati",
        "cited.h-infinity",
        "cited.bounded-real",
    ],
)
def strict() -> Result:
    larger = FREE.where(gamma=gamma_bar, z=z_bar, F=F_bar, zeta=zeta_bar)
    spare, scale = Matrix("spare", 1), gamma / gamma_bar
    residue_miss, force_miss = zeta - mu * c_N * z_N, f_N - sigma * z_N
    parts = []
    for b_N in B_N:
        rate = scale * (FREE.supply - spare + VN_rate(b_N))
        squares = square(u - mu * b_N / gamma * z_N) / mu + square(force_miss) / (gamma * sigma)
        larger_spare = scale * (spare + squares) + square(residue_miss) / (mu * gamma_bar**2)
        parts.append(matrix_inequality(larger.supply - rate, ">=", scale * spare))
        parts.append(matrix_identity(larger.supply - rate, larger_spare))
    # The controller is the same one, since it sees the same output.
    output = Matrix.block([[FREE.C, c_N]]) @ z_bar + zeta_bar
    # Where zeta and the two misses vanish, so do the signals that they combine into.
    mode = (zeta - residue_miss) / (mu * c_N)
    sides = [(z_N, mode), (f_N, force_miss + sigma * mode), (zeta_bar, zeta - c_N * mode)]
    return all_of([*parts, *(matrix_identity(*pair) for pair in [(output, FREE.y), *sides])])


@claim(
    "prop2.proof",
    r"The algebraic steps in the proof of Proposition 2 hold for every $N$. They end in "
    r"$\dot{\bar V}\le-u^2-\frac\sigma{\bar\gamma}|z^{N+1}|^2+\frac1{\bar\gamma\sigma}|\bar F|^2"
    r"+\frac{\bar\zeta^2}{\bar\gamma^2}$, the dissipation inequality with $N+1$ modes.",
    title="The algebra of Proposition 2's proof",
    source=["prop:N:proof", "HinfN+1"],
    rests_on=[
        "prop2.scaled-sum",
        "prop2.next-residue",
        "prop2.strict",
        "hinf.definite",
    ],
)
def proof() -> Result:
    larger = FREE.where(gamma=gamma_bar, z=z_bar, F=F_bar, zeta=zeta_bar)
    residue_square, parts = square(zeta - mu * c_N * z_N) / (mu * gamma_bar**2), []
    for b_N in B_N:
        # The supply with N modes bounds the rate of V_z + V_e.
        rate = gamma / gamma_bar * (FREE.supply + VN_rate(b_N))
        squares = gamma / gamma_bar * VN_squares(b_N) + residue_square
        parts.append(matrix_inequality(rate, "<=", larger.supply))
        parts.append(matrix_identity(rate, larger.supply - squares))
    return all_of(parts)
