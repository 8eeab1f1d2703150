"""Proposition 1 and the linear case, probed."""

import math
from fractions import Fraction

import sympy as sp

import verify
from proofs_checks.model.draws import Draw, conditions, draws, first_proved, linear_order
from verify import Enclosure, Finding, Result, all_of, claim, compare, fails, probe

_TOLERANCE = Fraction(1, 10**15)


@claim(
    "prop1",
    r"If $q$ is no eigenvalue $\lambda_n$, the conditions of Theorem 1 hold for a large enough "
    r"$N$ and a small enough $\sigma>0$.",
    title="Proposition 1: feasibility for small sigma",
    source="prop:sigma",
    rests_on="prop1.proof",
    main=True,
)
def small_sigma() -> Result:
    def build(draw: Draw) -> Result | None:
        if (N := linear_order(draw["q"])) is None:
            return None
        attempts = (conditions(q=draw["q"], sigma=f"1e-{k}", modes=N) for k in range(2, 30, 3))
        return first_proved(attempts, "a sigma that works")

    domain = "q from 0.001 to 2, with the least N of the linear case and sigma = 1e-2, 1e-5, ..."
    return probe(draws(q=("0.001", "2")), build, domain=domain)


@claim(
    "prop1.linear-order",
    r"If $q$ is no eigenvalue, $\rho(X_0Z_0)<\gamma^{-2}$ for a large enough $N$.",
    title="Enough modes exist in the linear case",
    source=["prop:sigma:proof", "cor:linear"],
    rests_on=["gain.vanishes", "structure.closed-form"],
)
def enough_modes() -> Result:
    def build(draw: Draw) -> Result | None:
        least = conditions(q=draw["q"], sigma=0)
        return None if least.refuted and _is_eigenvalue(draw["q"]) else least

    return probe(draws(q=("0.01", "20")), build, domain="q from 0.01 to 20, sigma = 0")


@claim(
    "prop1.gramian-forms",
    r"At $\sigma=0$ the stabilizing solutions are $\mathrm{diag}\{X_0,0\}$ and "
    r"$\mathrm{diag}\{Z_0,0\}$, where $X_0$ and $Z_0$ are the inverses of the Gramians.",
    title="The Gramian forms of X0 and Z0",
    source="X0Z0",
)
def gramian_forms() -> Result:
    def test(draw: Draw) -> Result | None:
        if _is_eigenvalue(draw["q"]):
            return None
        unstable, poles = _poles(draw)
        parts = []
        for signs in ([(-1) ** n for n in range(len(poles))], [1] * len(poles)):  # B, then C'
            gramian = sp.Matrix(
                unstable, unstable, lambda i, j, s=signs: s[i] * s[j] / (poles[i] + poles[j])
            )
            stated = sp.diag(gramian.inv(), sp.zeros(len(poles) - unstable))
            parts.append(_is_solution(poles, signs, stated, range(len(poles))))
        return all_of(parts)

    domain = "q from 0.01 to 12, N from N0 to N0 + 3, against the general Riccati checker"
    return probe(draws(q=("0.01", "12"), extra=range(4)), test, domain=domain)


@claim(
    "linear.zero-gains",
    r"At $\sigma=0$ the entries of $K$ and $L$ from index $N_0$ on are zero.",
    title="The zero gains of the linear case",
    source="cor:linear",
    rests_on="prop1.gramian-forms",
)
def zero_gains() -> Result:
    def test(draw: Draw) -> Result | None:
        if (N := linear_order(draw["q"])) is None:
            return None
        unstable, poles = _poles(draw)
        design = conditions(q=draw["q"], sigma=0, modes=max(N, len(poles)))
        stable = range(unstable, len(poles))
        gains = [
            gain for n in stable for gain in (design.values["K"][0, n], design.values["L"][n, 0])
        ]
        # K = B'X and L = Z(...)C' vanish where the rows of X and Z do. The general checker
        # knows nothing of that structure, so it is the independent witness.
        rows = _is_solution(poles, [1] * len(poles), sp.zeros(len(poles)), stable)
        return all_of([design, rows, *(_near(gain, 0, 0) for gain in gains)])

    domain = "q from 0.01 to 4, and the first one to three stable modes"
    return probe(draws(q=("0.01", "4"), extra=range(1, 4)), test, domain=domain)


@claim(
    "linear.singular-gap",
    r"For $q=1.1$, $\sigma=0$ and $N=7$, as in the first example, $X$ and $Z$ are singular, so "
    r"Theorem 1's hypotheses $X>0$ and $Z>0$ fail and $Y=\gamma^{-2}Z^{-1}-X$ does not exist.",
    title="The linear case lies outside Theorem 1",
    source=["cor:linear", "th:stability"],
    rests_on="structure.closed-form",
    finding=Finding(
        title="The linear case is used outside the hypotheses of Theorem 1",
        weight="gap",
        printed=r"Theorem 1 is invoked at $\sigma=0$ in the remark on the linear case and in the "
        r"first example.",
        why=r"Theorem 1 assumes $\sigma>0$, $X>0$ and $Z>0$. At $\sigma=0$ both matrices vanish "
        r"on the stable modes, so $Y$, on which the Lyapunov functional is built, is undefined.",
        repair=r"Treat $\sigma=0$ by a separate argument, or state the example for a small "
        r"positive $\sigma$. For the example's own controller we prove stability directly.",
        consequence="No statement is shown to be false: the orders 7 and 20 stand, and they "
        "also hold at a small positive sigma.",
        repaired_by=["linear.stable"],
        affects=["comparison.orders", "linear.zero-gains"],
    ),
)
def singular_solutions() -> Result:
    design = conditions(q="1.1", sigma=0, modes=7)
    corners = {f"{name}[6, 6]": compare(design.values[name][6, 6], "<=", 0) for name in "XZ"}
    return all_of({"design": design} | corners)


@claim(
    "linear.stable",
    r"For $q=1.1$, the seventh-order controller of the linear case stabilizes the PDE; and "
    r"Theorem 1 itself holds at $\sigma=10^{-6}$ with $N=7$ (harmonic) and $N=20$ (Sobolev).",
    title="The first example's controller does stabilize",
    source="cor:linear",
    rests_on="structure.closed-form",
)
def linear_controller_stabilizes() -> Result:
    controller = verify.design(q="1.1", sigma=0, modes=7, certify_controller=False).controller
    return all_of(
        {
            "sigma = 0": verify.controller(controller, q="1.1", sigma=0),
            "harmonic": conditions(q="1.1", sigma="1e-6", modes=7),
            "sobolev": conditions(q="1.1", sigma="1e-6", modes=20, gain="sobolev"),
        }
    )


@claim(
    "prop1.large-sigma",
    r"If $\sigma$ is not small, no order need work: at $q=0.1$ and $\sigma=1$ the conditions of "
    r"Theorem 1 fail for every $N$.",
    title="No order helps when sigma is large",
    source="prop:sigma",
    rests_on="structure.closed-form",
)
def no_order_helps() -> Result:
    q, sigma = sp.Rational(1, 10), 1
    # This v lives on the first two modes and has B'v = 0, so v'Mv depends on neither N nor gamma.
    v, B = (sp.sqrt(2), 1), (1 / sp.sqrt(sp.pi), -sp.sqrt(2 / sp.pi))
    form = sum(v[n] ** 2 * ((q - n**2) ** 2 - sigma**2) for n in range(2))
    return all_of(
        {
            "N = 1 is not admissible": compare(1, "<=", q + sigma),
            "B'v = 0": verify.identity(B[0] * v[0] + B[1] * v[1], 0),
            "v'Mv < 0, where a stabilizing solution needs M > 0": compare(form, "<", 0),
        }
    )


@claim(
    "prop1.probe-bites",
    r"The probe refutes the false variant of Proposition 1 in which the order that it builds "
    r"works for every $\sigma$.",
    title="The probe of Proposition 1 can fail",
    source="prop:sigma",
)
def every_sigma() -> Result:
    def test(draw: Draw) -> Result | None:
        N = linear_order(draw["q"])
        if N is None or Fraction(draw["q"]) + Fraction(draw["sigma"]) >= N**2:
            return None
        return conditions(**draw, modes=N)

    domain = "q from 0.2 to 0.9, sigma from 0.1 to 2"
    return fails(probe(draws(q=("0.2", "0.9"), sigma=("0.1", "2")), test, domain=domain))


def _is_eigenvalue(q: str) -> bool:
    return math.isqrt(int(Fraction(q))) ** 2 == Fraction(q)


def _poles(draw: Draw) -> tuple[int, list[sp.Rational]]:
    """N0, and the diagonal of A with `extra` stable modes."""
    unstable = math.isqrt(int(Fraction(draw["q"]))) + 1
    return unstable, [sp.Rational(draw["q"]) - n**2 for n in range(unstable + draw["extra"])]


def _is_solution(
    poles: list[sp.Rational], signs: list[int], stated: sp.Matrix, rows: range
) -> Result:
    """Scaling the modes by |b_n| makes the Riccati equation rational, with B a column of signs."""
    solved = verify.riccati(sp.diag(*poles), sp.Matrix(signs), sp.zeros(len(poles)), [[1]])
    if not solved.proved:
        return solved
    X, columns = solved.values["X"], range(len(poles))
    return all_of([_near(X[i, j], stated[i, j], _TOLERANCE) for i in rows for j in columns])


def _near(value: Enclosure, exact: sp.Rational | int, tolerance: Fraction | int) -> Result:
    centre = Fraction(exact.numerator, exact.denominator)
    room = tolerance * (1 + abs(centre))
    return all_of([compare(value, ">=", centre - room), compare(value, "<=", centre + room)])
