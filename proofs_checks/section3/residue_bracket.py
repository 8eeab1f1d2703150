"""Section 3.3: the residue's bracket."""

import sympy as sp

import verify
from proofs_checks.model.one_mode import (
    Expr,
    b,
    eigenvalue,
    f,
    gain_term,
    gamma,
    lam,
    mu,
    n,
    q,
    residual,
    sigma,
    u,
    weight,
    z,
)
from proofs_checks.model.residual_sums import (
    TOTALS,
    Vinfdot,
    drive,
    joint_square,
    lemma_1,
    not_positive,
    step,
    summed,
    zeta,
)
from verify import Result, all_of, claim, identity, inequality

# The sum of the series for gamma.
series_gain = sp.Symbol("gamma_series", positive=True)


def harmonic_bound() -> Expr:
    """One mode's share of the bound on zeta^2."""
    return 2 / sp.pi * mu * z**2


def first_coefficient() -> Expr:
    return 2 / gamma * (q - lam) + 2 / (gamma**2 * sp.pi) * mu + sigma / gamma


def input_terms() -> Expr:
    return 2 / gamma * drive() * u - u**2


def first_bound() -> Expr:
    return summed(first_coefficient() * z**2 + nonlinear_terms()) + input_terms()


def input_bound() -> Expr:
    return 2 / (gamma**2 * sp.pi) * mu * z**2


def nonlinear_terms() -> Expr:
    return 2 / gamma * z * f - f**2 / (gamma * sigma)


def nonlinear_bound() -> Expr:
    return sigma / gamma * z**2


def last_coefficient() -> Expr:
    return 4 * mu / (gamma**2 * sp.pi) - 2 / gamma * (lam - q - sigma)


@claim(
    "residue.sector",
    r"If $\|f\|\le\sigma\|z\|$, as the Lipschitz bound and $f(t,0)=0$ imply, then "
    r"$0\le\frac\sigma\gamma\sum z_n^2-\frac1{\gamma\sigma}\sum f_n^2$.",
    title="The sector inequality",
    source=["SProc_f", "fSector"],
    rests_on=["modal.orthonormal", "cited.parseval"],
)
def sector() -> Result:
    norm_z, norm_f = sp.symbols("norm_z norm_f", nonnegative=True)
    added = sigma / gamma * norm_z**2 - norm_f**2 / (gamma * sigma)
    return inequality(0, "<=", added, given=norm_f <= sigma * norm_z)


@claim(
    "residue.output",
    r"$\zeta^2=\frac2\pi(\sum_{n\ge N}z_n)^2\le\frac2\pi\sum_{n\ge N}\mu_nz_n^2$ for all weights "
    r"that meet the harmonic condition.",
    title="The bound on the output's residue",
    source="zetaIneq",
    rests_on=["harmonic", "modal.decomposition"],
)
def output() -> Result:
    lemma = summed(z) ** 2 <= summed(mu * z**2)
    return all_of(
        [
            step(zeta() ** 2, 2 / sp.pi * summed(z) ** 2),
            inequality(zeta() ** 2, "<=", summed(harmonic_bound()), given=lemma),
        ]
    )


@claim(
    "residue.rate",
    r"For weights $\mu_n$ that meet the harmonic condition, the residue's bracket is at most "
    r"$\sum[\frac2\gamma"
    r"(q-\lambda_n)+\frac{2\mu_n}{\gamma^2\pi}+\frac\sigma\gamma]z_n^2+[\frac2\gamma\sum z_nb_nu"
    r"-u^2]+[\frac2\gamma\sum z_nf_n-\frac1{\gamma\sigma}\sum f_n^2]$.",
    title="The residue's bracket along the modes",
    source=["sec:L2gain", "Vinfdot"],
    rests_on="residue.output",
)
def rate() -> Result:
    bounded = Vinfdot() + (summed(harmonic_bound()) - zeta() ** 2) / gamma**2
    zetaIneq = zeta() ** 2 <= summed(harmonic_bound())
    return all_of(
        {
            "the bound": inequality(Vinfdot(), "<=", first_bound(), given=zetaIneq),
            "it loses only the slack in zeta^2": step(bounded, first_bound()),
        }
    )


@claim(
    "residue.input-square",
    r"For weights $\mu_n$ that meet the harmonic condition, and sums over $n\ge N$, "
    r"$\frac2\gamma\sum z_nb_nu-u^2\le\gamma^{-2}(\sum z_nb_n)^2\le"
    r"\frac2{\gamma^2\pi}\sum\mu_nz_n^2$.",
    title="Completing the square in the input",
    source="sec:L2gain",
    rests_on=["harmonic", "modal.coefficients"],
)
def input_square() -> Result:
    peak = (drive() / gamma) ** 2
    return all_of(
        {
            "the square": step(input_terms(), peak - (drive() / gamma - u) ** 2),
            "dropping it": inequality(input_terms(), "<=", peak),
            "Lemma 1 for b_n z_n": step(mu * (b(n) * z / gamma) ** 2, input_bound()),
            "gives": inequality(
                peak, "<=", summed(input_bound()), given=lemma_1(drive(), summed(mu * z**2))
            ),
        }
    )


@claim(
    "residue.nonlinearity-square",
    r"$\frac2\gamma\sum z_nf_n-\frac1{\gamma\sigma}\sum f_n^2\le\frac\sigma\gamma\sum z_n^2$.",
    title="Completing the square in the nonlinearity",
    source="sec:L2gain",
    rests_on="cited.limits",
)
def nonlinearity_square() -> Result:
    square = (f - sigma * z) ** 2 / (gamma * sigma)
    return all_of(
        {
            "the square": step(nonlinear_terms(), nonlinear_bound() - square),
            "dropping it": inequality(nonlinear_terms(), "<=", nonlinear_bound()),
        }
    )


@claim(
    "residue.weights",
    r"For weights $\mu_n$ that meet the harmonic condition, the residue's bracket is at most "
    r"$\sum[\frac{4\mu_n}{\gamma^2\pi}-\frac2\gamma(\lambda_n-q-\sigma)]"
    r"z_n^2$. The largest weights that leave no term positive are "
    r"$\mu_n=\gamma\frac\pi2(\lambda_n-q-\sigma)$, which are positive if $N^2>q+\sigma$.",
    title="The largest weights",
    source=["mu_n", "N"],
    rests_on=["residue.rate", "residue.input-square", "residue.nonlinearity-square"],
)
def weights() -> Result:
    collected = first_coefficient() * z**2 + input_bound() + nonlinear_bound()
    bracket, inputs, forces = sp.symbols("Vinfdot inputs forces", real=True)
    earlier = [
        bracket <= summed(first_coefficient() * z**2) + inputs + forces,
        inputs <= summed(input_bound()),
        forces <= summed(nonlinear_bound()),
    ]
    return all_of(
        {
            "the bound": inequality(
                bracket, "<=", summed(last_coefficient() * z**2), given=earlier
            ),
            "the sum of the bounds": step(collected, last_coefficient() * z**2),
            "zero at mu_n": step(last_coefficient().subs(mu, weight(lam)), 0),
            "not positive up to it": inequality(
                last_coefficient(), "<=", 0, given=mu <= weight(lam)
            ),
            "and positive beyond": inequality(last_coefficient(), ">", 0, given=mu > weight(lam)),
            "positive": inequality(weight(eigenvalue(n)), ">", 0, given=residual()),
        }
    )


@claim(
    "residue.series",
    r"If $N^2>q+\sigma$, the weights $\mu_n=\gamma\frac\pi2(\lambda_n-q-\sigma)$, $n\ge N$, meet "
    r"the harmonic condition exactly when "
    r"$\gamma\ge\frac2\pi\sum_{n\ge N}\frac1{\lambda_n-q-\sigma}$.",
    title="The series for gamma",
    source="gamma:series",
    rests_on="residue.weights",
)
def series() -> Result:
    reciprocals = series_gain / gamma
    return all_of(
        {
            "each term": step(1 / weight(eigenvalue(n)), gain_term(n) / gamma),
            "if": inequality(reciprocals, "<=", 1, given=gamma >= series_gain),
            "only if": inequality(reciprocals, ">", 1, given=gamma < series_gain),
        }
    )


@claim(
    "residue.bound",
    r"For every $N$ with $N^2>q+\sigma$ and $\gamma\ge\frac2\pi\sum_{n\ge N}\frac1{n^2-q-\sigma}$, "
    r"the bracket $\dot V_\infty+\gamma^{-2}\zeta^2-u^2+\frac\sigma\gamma\sum_{n\ge N}z_n^2-"
    r"\frac1{\gamma\sigma}\sum_{n\ge N}f_n^2$ is not positive.",
    title="The residue's bracket is not positive",
    source=["sec:L2gain", "Vinfdot", "gamma:series"],
    rests_on=["harmonic", "modal.decomposition", "residue.series"],
)
def bound() -> Result:
    residue, driven, weighted = TOTALS
    lemmas = [lemma_1(residue, weighted), lemma_1(driven, weighted)]
    return all_of(
        {
            "the bracket": not_positive(),
            "Lemma 1, twice": inequality(
                joint_square(residue, driven), "<=", weighted, given=lemmas
            ),
            "b_n^2 = 2/pi": identity(b(n) ** 2, 2 / sp.pi),
            "the weights meet the harmonic condition": series(),
        }
    )


@claim(
    "residue.minimum",
    r"If $N^2>q+\sigma$, the least $\gamma$ for which some weights have "
    r"$0<\mu_n\le\gamma\frac\pi2(\lambda_n-q-\sigma)$ "
    r"and $\sum_{n\ge N}\mu_n^{-1}\le1$ is $\frac2\pi\sum_{n\ge N}\frac1{\lambda_n-q-\sigma}$. The "
    r"weights at their upper bounds attain it.",
    title="The gain solves the minimization",
    source=["minProblem", "gamma:series", "mu_n"],
    rests_on=["residue.series", "gain.bounds", "cited.limits"],
)
def minimum() -> Result:
    allowed = [*residual(), mu <= weight(eigenvalue(n))]
    proof = all_of(
        {
            "no weights do better": inequality(1 / mu, ">=", gain_term(n) / gamma, given=allowed),
            "the largest weights": series(),
        }
    )
    truncations = all_of(_solved_truncation(range(3, 3 + length)) for length in (3, 40))
    return verify.cross_checked(proof, truncations).noting(
        "The display of the constraints leaves out mu_n > 0, which the harmonic condition includes."
    )


def _solved_truncation(indices: range) -> Result:
    import cvxpy

    plant = {q: sp.Rational(1, 10), sigma: sp.Rational(1, 5), gamma: 1}
    slopes = [float(weight(eigenvalue(k)).subs(plant)) for k in indices]
    gain, chosen = cvxpy.Variable(), cvxpy.Variable(len(indices))
    # Each weight is scaled by its bound, which keeps the problem well conditioned.
    reciprocals = cvxpy.inv_pos(chosen) @ [1 / slope for slope in slopes]
    cvxpy.Problem(cvxpy.Minimize(gain), [chosen <= gain, reciprocals <= 1]).solve(solver="CLARABEL")
    partial_sum = verify.enclose(sum(gain_term(k).subs(plant) for k in indices))
    found = {f"cvxpy on {len(indices)} modes": float(gain.value), "the partial sum": partial_sum}
    return verify.agree(found, digits=5)
