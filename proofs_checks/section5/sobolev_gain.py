"""Section 5.1: the gain that Sobolev's inequality gives."""

import sympy as sp

import verify
from proofs_checks.model.one_mode import Expr, N, eigenvalue, gamma, mu, n, q, sigma, weight
from proofs_checks.section3.residue_gain import growth, lower_bound, upper_bound
from verify import Result, all_of, claim, identity, inequality

Gamma = sp.Symbol("Gamma", positive=True)


def kappa(index: Expr) -> Expr:
    return 1 / sp.pi + Gamma + eigenvalue(index) / Gamma


def sobolev_weight(index: Expr) -> Expr:
    return sp.pi / 2 * kappa(index)


def best_Gamma() -> Expr:
    return sp.sqrt(eigenvalue(N))


def sobolev_gain() -> Expr:
    return (2 * N + 1 / sp.pi) / (N**2 - growth)


def needed_by(index: Expr) -> Expr:
    """The least gamma that keeps this mode's weight within its bound."""
    slope = weight(eigenvalue(index)) / gamma
    return sobolev_weight(index) / slope.subs(q, growth - sigma)


@claim(
    "sobolev.weights",
    r"For every $\Gamma>0$ and $N\ge1$, the weights $\mu_n=\frac\pi2\kappa_n$ with $\kappa_n="
    r"\frac1\pi+\Gamma+\Gamma^{-1}\lambda_n$ have $\sum_{n\ge N}\mu_n^{-1}<1$. So "
    r"$\zeta^2\le\sum\kappa_nz_n^2$ is a special case of the harmonic bound.",
    title="Sobolev's weights meet the harmonic condition",
    source=["gamma:Sobolev", "zetaIneq"],
    rests_on=["residue.output", "cited.limits"],
)
def weights() -> Result:
    # 1/mu_n lies under this curve on [n - 1, n], so the sum is less than its integral.
    x = sp.Symbol("x", nonnegative=True)
    curve, area = 2 / sp.pi * Gamma / (x**2 + Gamma**2), 2 / sp.pi * sp.atan(x / Gamma)
    return all_of(
        {
            "the special case": identity((2 / sp.pi * mu).subs(mu, sobolev_weight(n)), kappa(n)),
            "under a curve": inequality(1 / sobolev_weight(n), "<", curve.subs(x, n)),
            "which falls": inequality(curve.subs(x, n), "<=", curve, given=x <= n),
            "of area 1": verify.integral(curve, (x, 0, sp.oo), 1, antiderivative=area),
        }
    )


@claim(
    "sobolev.gain",
    r"For $0\le q+\sigma<N^2$ and Sobolev's weights, the least $\gamma$ with "
    r"$\mu_n\le\gamma\frac\pi2(\lambda_n-q-\sigma)$ for all $n\ge N$ is "
    r"$(2N+\frac1\pi)/(N^2-q-\sigma)$, and only $\Gamma=\sqrt{\lambda_N}=N$ attains it.",
    title="The Sobolev gain",
    source=["gamma:Sobolev", "minProblem"],
    rests_on=["sobolev.weights", "residue.weights"],
)
def gain() -> Result:
    enough = growth < eigenvalue(N)
    excess = (Gamma - best_Gamma()) ** 2 / (Gamma * (N**2 - growth))
    return all_of(
        {
            "the mode N needs most": inequality(
                needed_by(n), "<=", needed_by(N), given=[n >= N, enough]
            ),
            "it needs the gain plus a square": identity(needed_by(N), sobolev_gain() + excess),
            "which is 0 at Gamma = N": identity(excess.subs(Gamma, N), 0),
            "and positive elsewhere": all_of(
                inequality(excess, ">", 0, given=[enough, side]) for side in (Gamma < N, Gamma > N)
            ),
        }
    )


@claim(
    "sobolev.larger",
    r"For $0\le q+\sigma<N^2$ the Sobolev gain is larger than the harmonic gain, and their ratio "
    r"tends to $\pi$ as $N$ grows.",
    title="The Sobolev gain is larger, in the end by a factor of pi",
    source=["gamma:Sobolev", "minProblem"],
    rests_on=["sobolev.gain", "gain.bounds"],
)
def larger() -> Result:
    ratios = [sobolev_gain() / bound for bound in (upper_bound(), lower_bound())]
    return all_of(
        {
            "larger": inequality(sobolev_gain(), ">", upper_bound(), given=growth < N**2),
            "squeezed": all_of(verify.tends_to(ratio, (N, sp.oo), sp.pi) for ratio in ratios),
        }
    )
