"""Section 1.1: the harmonic inequality.

For the first M terms, S is the sum of z_n, H that of 1/mu_n, and Q that of mu_n z_n^2.
"""

from fractions import Fraction

import sympy as sp

import verify
from proofs_checks.model.one_mode import Expr, mu, n, z
from verify import Result, all_of, cited, claim, identity, inequality

S, Q = sp.symbols("S Q", real=True)
H = sp.Symbol("H", positive=True)


def sums_of_one_term(entry: Expr, weight: Expr) -> tuple[Expr, Expr, Expr]:
    """What one term adds to S, to H and to Q."""
    return entry, 1 / weight, weight * entry**2


def _one_term(entry: Expr) -> list[Expr]:
    """S, H and Q for a single term, as hypotheses: put in, sympy would cancel them unseen."""
    return list(map(sp.Eq, (S, H, Q), sums_of_one_term(entry, mu)))


def sides(total: Expr, weighted: Expr) -> tuple[Expr, Expr]:
    """The two sides of the inequality, from S and Q."""
    return total**2, weighted


def extremal(weight: Expr) -> Expr:
    return 1 / weight


def harmonic_condition() -> Expr:
    return H <= 1


@claim(
    "cited.limits",
    r"A series is the limit of its partial sums, and a non-strict inequality survives a limit. So "
    r"series may be added and compared term by term, and what is squeezed between two sequences "
    r"with one limit has that limit.",
    title="Passing to the limit",
    source="lem:harmonic",
)
def limits() -> Result:
    return cited("elementary analysis: Rudin, Principles of Mathematical Analysis, Chapter 3")


@claim(
    "harmonic.sufficient",
    r"For every length $M$, if $\mu_n>0$ and $\sum_{n\le M}\mu_n^{-1}\le1$, then "
    r"$(\sum_{n\le M}z_n)^2\le\sum_{n\le M}\mu_nz_n^2$.",
    title="The harmonic condition suffices",
    source="harmonicGeneral",
)
def sufficient() -> Result:
    def slack(total: Expr, reciprocals: Expr, weighted: Expr) -> Expr:
        left, right = sides(total, weighted)
        return right - left / reciprocals

    dS, dH, dQ = sums_of_one_term(z, mu)
    gained = slack(S + dS, H + dH, Q + dQ) - slack(S, H, Q)
    square = (mu * H * z - S) ** 2 / (H * (1 + mu * H))
    left, right = sides(S, Q)
    return all_of(
        {
            "Q - S^2/H is 0 for one term": identity(slack(S, H, Q), 0, given=_one_term(z)),
            "each further term adds a square": identity(gained, square),
            "which is not negative": inequality(square, ">=", 0),
            "so S^2 <= Q": inequality(
                left, "<=", right, given=[slack(S, H, Q) >= 0, harmonic_condition()]
            ),
        }
    )


@claim(
    "harmonic.necessary",
    r"If the inequality holds for all finitely supported $z$, then each $\mu_n$ is positive and "
    r"$\sum_{n\le M}\mu_n^{-1}\le1$ for every $M$: otherwise a unit vector breaks it, or "
    r"$z_n=\mu_n^{-1}$ for $n\le M$ does.",
    title="The harmonic condition is necessary",
    source="harmonicGeneral",
)
def necessary() -> Result:
    any_weight = sp.Symbol("mu", real=True)
    unit, _, weighted = sums_of_one_term(sp.S.One, any_weight)
    left, right = sides(unit, weighted)
    large, small = sides(H, H)
    return all_of(
        {
            "a unit vector": inequality(left, ">", right, given=any_weight <= 0),
            "z = 1/mu gives S = Q = H": _extremal_sums(),
            "and so breaks it": inequality(large, ">", small, given=~harmonic_condition()),
        }
    )


def _extremal_sums() -> Result:
    given = [*_one_term(z), sp.Eq(z, extremal(mu))]
    return all_of([identity(S, H, given=given), identity(Q, H, given=given)])


@claim(
    "harmonic.sharp",
    r"If $\sum\mu_n^{-1}=1$, the sequence $z_n=\mu_n^{-1}$ is in $l^1$ and gives equality. The "
    r"weights $\mu_n=n(n+1)$ are an example.",
    title="The inequality is sharp",
    source="lem:harmonic",
    rests_on="cited.limits",
)
def sharp() -> Result:
    weight = n * (n + 1)
    sums = [verify.series(t, (n, 1, sp.oo), 1) for t in sums_of_one_term(extremal(weight), weight)]
    return all_of([_extremal_sums(), identity(*sides(H, H), given=sp.Eq(H, 1)), *sums])


@claim(
    "harmonic.counterexample",
    r"The weights $\mu_n=\frac32n^2$ break the harmonic condition, as $\sum\mu_n^{-1}=\pi^2/9>1$. "
    r"With them the inequality holds for six terms, and $z_n=\mu_n^{-1}$ breaks it for seven.",
    title="A finite counterexample",
    source="harmonicGeneral",
)
def counterexample() -> Result:
    weight = sp.Rational(3, 2) * n**2
    weights = [weight.subs(n, k) for k in range(1, 8)]

    def holds_for(length: int) -> Result:
        gap = sp.diag(*weights[:length]) - sp.ones(length)
        return verify.definite([[Fraction(x.p, x.q) for x in row] for row in gap.tolist()], ">=")

    total, _, weighted = map(
        sum, zip(*(sums_of_one_term(extremal(w), w) for w in weights), strict=True)
    )
    left, right = sides(total, weighted)
    return all_of(
        {
            "the sum": verify.series(1 / weight, (n, 1, sp.oo), sp.pi**2 / 9),
            "exceeds 1": inequality(sp.pi**2 / 9, ">", 1),
            "six terms": holds_for(6),
            "seven terms": verify.fails(holds_for(7)),
            "the witness": verify.fails(inequality(left, "<=", right)),
        }
    )


@claim(
    "harmonic.schur",
    r"For every $M$ and $D>0$, the matrix with rows $(D,\mathbf 1)$ and $(\mathbf 1^\top,1)$ is "
    r"congruent both to $\mathrm{diag}(D-\mathbf 1\mathbf 1^\top,1)$ and to "
    r"$\mathrm{diag}(D,1-\mathbf 1^\top D^{-1}\mathbf 1)$.",
    title="The paper's proof, by Schur complements",
    source="lem:harmonic",
)
def schur() -> Result:
    Matrix = verify.Matrix
    D, ones, I = Matrix("D", "M", positive=True), Matrix("e", "M", 1), Matrix.identity("M")
    one, row = Matrix.identity(1), ones.T @ D.inv()
    bordered = Matrix.block([[D, ones], [ones.T, one]])
    upper, lower = Matrix.block([[I, ones], [0, one]]), Matrix.block([[I, 0], [row, one]])
    first = upper @ Matrix.block([[D - ones @ ones.T, 0], [0, one]]) @ upper.T
    second = lower @ Matrix.block([[D, 0], [0, one - row @ ones]]) @ lower.T
    congruences = all_of(verify.matrix_identity(bordered, form) for form in (first, second))
    order, conditions = verify.matrix_inequality, [(ones @ ones.T, D), (row @ ones, one)]
    return all_of(
        [
            congruences,
            *(order(bordered, ">=", 0, given=small <= large) for small, large in conditions),
            *(order(small, "<=", large, given=bordered >= 0) for small, large in conditions),
        ]
    )


@claim(
    "harmonic",
    r"$(\sum_{n\ge1}z_n)^2\le\sum_{n\ge1}\mu_nz_n^2$ for all $z\in l^1$ if and only if "
    r"$\mu_n>0$ and $\sum_{n\ge1}\mu_n^{-1}\le1$.",
    title="Lemma 1: the harmonic inequality",
    source=["lem:harmonic", "harmonicGeneral"],
    rests_on=["harmonic.sufficient", "harmonic.necessary", "cited.limits"],
    main=True,
)
def lemma() -> Result:
    return all_of({"if": sufficient(), "only if": necessary()}).noting(
        "Both directions are proved for every length. For z in l^1 the left side converges, and "
        "the right side converges or is infinite. The sequences that show necessity are finitely "
        "supported, so they are in l^1."
    )


@claim(
    "harmonic.jensen",
    r"Sufficiency also follows from Jensen's inequality, for the points $\mu_nz_n$ with the "
    r"weights $\mu_n^{-1}$.",
    title="Remark 1: Jensen's inequality",
    source="lem:Jensen",
    rests_on="cited.limits",
)
def jensen() -> Result:
    dS, dH, dQ = sums_of_one_term(z, mu)
    point, left, right = mu * z, *sides(S, Q)

    def spread(total: Expr, reciprocals: Expr, weighted: Expr) -> Expr:
        return weighted - 2 * S * total + S**2 * reciprocals

    at_zero = (1 - H) * S**2
    return all_of(
        {
            "the mean": identity(H * point, S, given=_one_term(z)),
            "the mean square": identity(H * point**2, Q, given=_one_term(z)),
            "a term of the variance": identity(dH * (point - S) ** 2, spread(dS, dH, dQ)),
            "is not negative": inequality(spread(dS, dH, dQ), ">=", 0),
            "the variance": identity(spread(S, H, Q) + at_zero, right - left),
            "so S^2 <= Q": inequality(
                left, "<=", right, given=[spread(S, H, Q) >= 0, harmonic_condition()]
            ),
        }
    ).noting(
        "Jensen's inequality needs weights that sum to 1. If they sum to less, the rest goes on "
        "the point 0, which changes neither side."
    )
