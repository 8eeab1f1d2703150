"""Section 3.3: the closed form of the gain."""

import sympy as sp

import verify
from proofs_checks.model.gain_forms import (
    CASES,
    cotangent_form,
    d,
    digamma_form,
    head_term,
    in_arb,
    in_mpmath,
    pi_d_cot,
)
from proofs_checks.model.one_mode import Expr, N, gain_term, n
from verify import Result, all_of, claim, identity, inequality, series, tends_to

# q + sigma, which may be 0 in the bounds.
growth = sp.Symbol("s", nonnegative=True)


def lower_bound() -> Expr:
    return 2 / (sp.pi * N)


def upper_bound() -> Expr:
    return 4 * N**2 / (sp.pi * (2 * N - 1) * (N**2 - growth))


@claim(
    "cited.cotangent",
    r"$\pi d\cot\pi d=1+2\sum_{n\ge1}\frac{d^2}{d^2-n^2}$ for every non-integer $d$.",
    title="The Mittag-Leffler expansion of the cotangent",
    source="gamma",
)
def cotangent() -> Result:
    def expansion(d: Expr) -> Result:
        terms = sp.Sum(d**2 / (d**2 - n**2), (n, 1, sp.oo))
        return identity(sp.pi * d * sp.cot(sp.pi * d), 1 + 2 * terms)

    return all_of([expansion(d), expansion(sp.Symbol("d", negative=True))]).noting(
        "The checker takes this classical expansion (DLMF 4.22.3) as a rule. What it shows is that "
        "the formula as printed is that one."
    )


@claim(
    "gain.formula",
    r"For every $N$, and $d=\sqrt{q+\sigma}<N$ not a whole number, $\gamma=\frac2\pi\sum_{n\ge N}"
    r"\frac1{n^2-d^2}=\frac1{\pi d^2}[1-\pi d\cot\pi d+2\sum_{n=1}^{N-1}\frac{d^2}{d^2-n^2}]$.",
    title="The closed form of the gain",
    source=["gamma", "gamma:series"],
    rests_on="cited.cotangent",
    main=True,
)
def formula() -> Result:
    # The whole series from n = 1, the cotangent's term, and the finite sum so far.
    whole, cot, head = sp.symbols("gamma_1 pi_d_cot head", real=True)
    term, ratio = gain_term(n, d**2), -sp.pi * d**2 / 2
    expansion = sp.Eq(cot, 1 + 2 * ratio * whole)
    fall = cotangent_form(cot, head) - cotangent_form(cot, head + head_term(N))
    return all_of(
        {
            "the first line": identity(term, 2 * (d**2 / (n**2 - d**2)) / (sp.pi * d**2)),
            "the expansion's terms": identity(d**2 / (d**2 - n**2), ratio * term),
            "N = 1": identity(cotangent_form(cot, 0), whole, given=expansion),
            "from N to N + 1": identity(fall, gain_term(N, d**2)),
        }
    )


@claim(
    "gain.digamma",
    r"For $0<d=\sqrt{q+\sigma}<N$, whole or not, $\gamma=(\psi(N+d)-\psi(N-d))/(\pi d)$. "
    r"For $d=0$ it is $\frac2\pi\zeta(2,N)$.",
    title="The digamma form of the gain",
    source="gamma:series",
    beyond=True,
)
def digamma() -> Result:
    tail = (n, N, sp.oo)
    return all_of(
        [
            series(gain_term(n, d**2), tail, digamma_form(N), given=d < N),
            series(gain_term(n, 0), tail, 2 / sp.pi * sp.zeta(2, N)),
        ]
    ).noting("The checker encloses the gain in these forms.")


@claim(
    "gain.removable",
    r"Each whole $d<N$, and $d=0$ among them, is a removable singularity of the closed form. At "
    r"$d=1$, $N=2$ its limit is $\frac3{2\pi}$, the sum of the series.",
    title="The removable singularities",
    source="gamma",
    rests_on="gain.formula",
)
def removable() -> Result:
    # At d = n only the cotangent and the term n of the finite sum are singular.
    singular, regular = cotangent_form(pi_d_cot(), head_term(n)), cotangent_form(1, head_term(N))
    example, pole = 3 / (2 * sp.pi), (d - n) * cotangent_form(pi_d_cot(), 0)
    return all_of(
        {
            "at d = n": tends_to(singular, (d, n), 3 / (2 * sp.pi * n**2)),
            "the other terms there": tends_to(
                regular, (d, n), -gain_term(N, n**2), given=sp.Ne(N, n)
            ),
            "at d = 0, for N = 1": tends_to(cotangent_form(pi_d_cot(), 0), (d, 0), sp.pi / 3),
            "the series there": series(gain_term(n, 0), (n, 1, sp.oo), sp.pi / 3),
            "each further term": tends_to(regular, (d, 0), -gain_term(N, 0)),
            "the example": tends_to(singular.subs(n, 1), (d, 1), example),
            "its series": series(gain_term(n, 1), (n, 2, sp.oo), example),
            "without the term n, a pole": tends_to(pole, (d, n), -1 / (sp.pi * n)),
        }
    ).noting("A whole d of N or more is a true pole. The condition N^2 > q + sigma excludes it.")


@claim(
    "gain.three-forms",
    r"In each case of the table, the series with a bounded tail, the cotangent form and the "
    r"digamma form agree to the audit's digits. Some cases lie within $10^{-40}$ of a whole $d$, "
    r"and one has $N^2$ just above $q+\sigma$.",
    title="Three forms of the gain agree",
    source=["gamma", "gamma:series"],
)
def three_forms() -> Result:
    digits, parts, rows = verify.campaign().digits, {}, []
    a, b = sp.symbols("a b", real=True)
    gap = abs(a / b - 1)
    for name, (square, modes) in CASES.items():
        certified = in_arb(square, modes, digits)
        gain = certified.pop("digamma form")
        proof = all_of(
            {
                f"relative gap of the {form} from the digamma form": verify.compare(
                    verify.enclose(gap, {a: found, b: gain}, digits=digits), "<", f"1e-{digits}"
                )
                for form, found in certified.items()
            }
        )
        again = {"Arb": gain, **in_mpmath(square, modes, digits)}
        parts[name] = verify.cross_checked(proof, verify.agree(again, digits=digits))
        rows.append((name, modes, gain.to_json(30)["lower"]))
    caption = f"The gain where its three forms agree to {digits} digits, in Arb and in mpmath"
    return all_of(parts).showing(verify.table(caption, ("case", "$N$", r"$\gamma$"), rows))


@claim(
    "gain.bounds",
    r"For $0\le q+\sigma<N^2$, $\frac2{\pi N}\le\gamma\le\frac{4N^2}{\pi(2N-1)(N^2-q-\sigma)}$.",
    title="Elementary bounds of the gain",
    source="gamma:series",
    rests_on="cited.limits",
    beyond=True,
)
def bounds() -> Result:
    term, tail, residual = gain_term(n, growth), (n, N, sp.oo), [n >= N, growth < N**2]
    below = 2 / (sp.pi * n * (n + 1))
    above = 2 / sp.pi * N**2 / (N**2 - growth) / (n**2 - sp.Rational(1, 4))
    return all_of(
        {
            "smaller terms": inequality(below, "<=", term, given=residual),
            "their sum": series(below, tail, lower_bound()),
            "larger terms": inequality(term, "<=", above, given=residual),
            "and theirs": series(above, tail, upper_bound(), given=growth < N**2),
        }
    )


@claim(
    "gain.vanishes",
    r"For fixed $q$ and $\sigma$, the gain $\gamma$ falls with $N$, once $N^2>q+\sigma$, and "
    r"tends to 0.",
    title="The gain vanishes",
    source=["gamma:series", "sec:L2gain"],
    rests_on="gain.bounds",
)
def vanishes() -> Result:
    return all_of(
        {
            "it falls by": inequality(gain_term(N, growth), ">", 0, given=growth < N**2),
            "its upper bound": tends_to(upper_bound(), (N, sp.oo), 0),
        }
    )
