"""The least gain of the residue."""

from dataclasses import replace

import sympy as sp

import verify
from proofs_checks.model import one_mode
from proofs_checks.model.one_mode import (
    Expr,
    N,
    b,
    b_n,
    c,
    eigenvalue,
    f,
    gain_term,
    gamma,
    lam,
    q,
    sigma,
    u,
    weight,
    z,
)
from proofs_checks.model.residual_sums import joint_square, not_positive, own_terms
from verify import Enclosure, Finding, Result, all_of, claim, compare, identity, inequality

k = sp.Symbol("k", integer=True, nonnegative=True)
# A plant, a gain between its parity gain and the paper's, and one below both.
Q, SIGMA, MODES, SMALLER_GAIN, TOO_SMALL = "0.1", "0.2", 3, "0.2", "0.14"


def slow_mode(index: Expr) -> Expr:
    """The residual modes that have the parity of N."""
    return N + 2 * index


def parity_term(index: Expr) -> Expr:
    return gain_term(slow_mode(index))


def class_factor() -> Expr:
    return 4 / (sp.pi * gamma**2)


def _gain(gain: str, order: int = MODES) -> Enclosure:
    return verify.gamma(q=Q, sigma=SIGMA, modes=order, gain=gain, digits=20).values["gamma"]


@claim(
    "parity.suffices",
    r"For every $N$ with $N^2>q+\sigma$, the residue's bracket is not positive if $\gamma$ is at "
    r"least the parity gain, $\frac2\pi\sum_{k\ge0}\frac1{(N+2k)^2-q-\sigma}$.",
    title="The parity gain suffices",
    source="Vinfdot",
    rests_on=["harmonic", "modal.decomposition"],
    beyond=True,
)
def suffices() -> Result:
    # The sums of z_n over the modes with the parity of N, and over the others.
    E, O = sp.symbols("E O", real=True)
    slow, other, enough = slow_mode(k), slow_mode(k) + 1, one_mode.enough_modes()
    outputs = [row(slow) * E + row(other) * O for row in (c, b)]
    return all_of(
        {
            "the bracket": not_positive(),
            "the classes part": identity(joint_square(*outputs), E**2 + O**2),
            "they hold every mode": identity(slow_mode(k + 1), other + 1),
            "from N on": identity(slow_mode(0), N),
            "the weights of one": identity(1 / weight(eigenvalue(slow)), parity_term(k) / gamma),
            "are positive": inequality(weight(eigenvalue(slow)), ">", 0, given=enough),
            "the other's are larger": inequality(
                weight(eigenvalue(other)), ">", weight(eigenvalue(slow))
            ),
        }
    ).noting(
        "E and O are the sums of the modes of each parity. Lemma 1, applied to each class alone, "
        "bounds E^2 + O^2 by the sum of mu_n z_n^2."
    )


@claim(
    "parity.least",
    r"If $N^2>q+\sigma$, then for every positive $\gamma$ below the parity gain the residue's "
    r"bracket takes positive values: at "
    r"$z_n=\mu_n^{-1}$ for $n=N,N+2,\dots,N+2K$ with $K$ large, $z_n=0$ for the other $n$, "
    r"$f_n=\sigma z_n$ and "
    r"$u=\gamma^{-1}\sum b_nz_n$.",
    title="The parity gain is the least",
    source="Vinfdot",
    rests_on=["parity.suffices", "cited.limits"],
    beyond=True,
)
def least() -> Result:
    # The sum of 1/mu_n over the truncation. It tends to (the parity gain) / gamma, so it passes 1.
    H = sp.Symbol("H", positive=True)
    extremal = 1 / weight(eigenvalue(slow_mode(k)))
    share = own_terms().subs({lam: eigenvalue(slow_mode(k)), b_n: b(slow_mode(k)), f: sigma * z})
    per_unit = 2 / gamma * b(N) * u - class_factor()
    bracket = (per_unit * H + (c(N) * H / gamma) ** 2 - u**2).subs(u, b(N) * H / gamma)
    proof = all_of(
        {
            "H sums these": identity(extremal, parity_term(k) / gamma),
            "each mode's share": identity(share.subs(z, extremal), per_unit * extremal),
            "the bracket": identity(bracket, class_factor() * (H**2 - H)),
            "is positive": inequality(bracket, ">", 0, given=H > 1),
        }
    )
    below = compare(TOO_SMALL, "<", _gain("parity"))
    example = {f"gamma = {TOO_SMALL}, 20 modes": all_of([below, compare(_bracket(20), ">", 0)])}
    return verify.cross_checked(proof, all_of(example)).noting(
        "As in the paper, the bracket is a quadratic form in which the modes, the input and the "
        "nonlinearity vary freely."
    )


def _bracket(length: int) -> Enclosure:
    """The residue's bracket at the truncated extremal sequence, from its definition."""
    plant = {q: sp.Rational(Q), sigma: sp.Rational(SIGMA), gamma: sp.Rational(TOO_SMALL)}
    indices = [slow_mode(j).subs(N, MODES) for j in range(length)]
    state = {j: 1 / weight(eigenvalue(j)).xreplace(plant) for j in indices}
    term = own_terms().subs(f, sigma * z)
    shares = sum(term.xreplace({z: x, lam: eigenvalue(j), b_n: b(j)}) for j, x in state.items())
    output, driven = (sum(row(j) * x for j, x in state.items()) for row in (c, b))
    bracket = (shares + (output / gamma) ** 2 - u**2).xreplace({u: driven / gamma})
    return verify.enclose(bracket, plant, digits=20)


@claim(
    "parity.digamma",
    r"For $0<d=\sqrt{q+\sigma}<N$ the parity gain is "
    r"$(\psi(\frac{N+d}2)-\psi(\frac{N-d}2))/(2\pi d)$. "
    r"It is more than half of the paper's gain, and less than the whole of it.",
    title="The parity gain beside the paper's",
    source="gamma:series",
    rests_on="cited.limits",
    beyond=True,
)
def digamma() -> Result:
    d = sp.Symbol("d", positive=True)
    closed = (sp.polygamma(0, (N + d) / 2) - sp.polygamma(0, (N - d) / 2)) / (2 * sp.pi * d)
    slow, other = (gain_term(slow_mode(k) + shift, d**2) for shift in (0, 1))
    return all_of(
        {
            "the sum": verify.series(slow, (k, 0, sp.oo), closed, given=d < N),
            "the terms left out are positive": inequality(other, ">", 0, given=d < N),
            "and smaller than those kept": inequality(other, "<", slow, given=d < N),
        }
    ).noting("The checker encloses the parity gain in this form.")


@claim(
    "residue.least-as-printed",
    r"$\gamma=\frac2\pi\sum_{n\ge N}\frac1{\lambda_n-q-\sigma}$ is the smallest $\gamma$ for which "
    r"the residue's bracket is not positive.",
    title="The smallest gain, as printed",
    source=["sec:L2gain", "gamma:series"],
    rests_on=["parity.suffices", "parity.digamma"],
    finding=Finding(
        title="The gain is not the smallest that keeps the residue's bracket non-positive",
        weight="overstatement",
        printed=r"Section 3.3 sets out to find the smallest $\gamma$ for which the residue's "
        r"bracket is not positive, and arrives at "
        r"$\frac2\pi\sum_{n\ge N}\frac1{\lambda_n-q-\sigma}$.",
        why=r"The derivation bounds $(\sum c_nz_n)^2$ and $(\sum b_nz_n)^2$ one at a time, but the "
        r"$b_n$ alternate in sign, so the two bounds cannot both be attained. The sum of the two "
        r"squares is $\frac4\pi(E^2+O^2)$, with $E$ and $O$ the sums of the even and of the odd "
        r"modes. Lemma 1 on each class shows that the series over $n=N,N+2,\dots$ is enough.",
        repair=r"Say that $\gamma$ is the smallest that this bound allows, as the paper itself "
        r"does just before the series and in Section 5.1. Or "
        r"use the parity gain $\frac2\pi\sum_{k\ge0}\frac1{(N+2k)^2-q-\sigma}$, which is the "
        r"smallest.",
        consequence=r"The theorems are not affected: the paper's gain is valid, only larger than "
        r"it need be. Their proofs ask of $\gamma$ only that the bracket is not positive, so the "
        r"parity gain serves too, and it can admit a larger $\sigma$ or fewer modes.",
        repaired_by=["parity.least", "residue.minimum"],
    ),
)
def least_as_printed() -> Result:
    parity, paper = _gain("parity"), _gain("harmonic")
    between = [compare(parity, "<=", SMALLER_GAIN), compare(SMALLER_GAIN, "<", paper)]
    witness = all_of([suffices(), *between])
    if not witness.proved:
        return verify.observed(False, f"a smaller gain that suffices ({witness.reason})")
    reason = (
        f"at q = {Q}, sigma = {SIGMA}, N = {MODES} the paper's gain is in {paper}, yet the bracket "
        f"is not positive for gamma = {SMALLER_GAIN}, since that is above the parity gain, {parity}"
    )
    values = {"the paper's gain": paper, "the parity gain": parity}
    refutation = replace(verify.fails(witness), reason=reason, values=values, notes=(), exhibits=())
    return refutation.showing(_side_by_side())


def _side_by_side() -> object:
    rows = []
    for order in (1, 2, 3, 5, 10, 100):
        paper, parity = (float(_gain(gain, order)) for gain in ("harmonic", "parity"))
        rows.append((order, f"{paper:.6f}", f"{parity:.6f}", f"{parity / paper:.3f}"))
    columns = ("$N$", "the paper's gain", "the parity gain", "ratio")
    return verify.table(rf"The two gains at $q={Q}$, $\sigma={SIGMA}$", columns, rows)
