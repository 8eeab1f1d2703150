"""Section 5.2: the largest sigma at each order, for q = 0.1."""

from functools import cache

import verify
from verify import Enclosure, Finding, Result, all_of, claim, compare, printed

Q = "0.1"
PRINTED_SIGMA = {1: "0.037", 2: "0.193", 3: "0.278", 4: "0.327", 5: "0.360", 6: "0.382"}
PRINTED_GAMMA = {1: "1.156", 2: "0.427", 3: "0.256", 4: "0.183", 5: "0.142", 6: "0.116"}


@cache
def largest_sigma(modes: int, gain: str = "harmonic") -> Result:
    return verify.limit("sigma", q=Q, modes=modes, gain=gain)


def _sigma(modes: int, gain: str = "harmonic") -> Enclosure:
    return largest_sigma(modes, gain).values["limit"]


def _gamma_at_limit(modes: int, gain: str = "harmonic") -> Enclosure:
    """gamma grows with sigma, so the ends of the one give the ends of the other."""
    ends = _sigma(modes, gain).lower, _sigma(modes, gain).upper
    low, high = (verify.gamma(q=Q, sigma=s, modes=modes, gain=gain).values["gamma"] for s in ends)
    return low.hull(high)


@claim(
    "table.sigma",
    r"For $q=0.1$ and $N=1,\dots,6$ the largest $\sigma$ of Theorem 1 is 0.037, 0.193, 0.278, "
    r"0.327, 0.360, 0.382, each either rounded or truncated, and it grows with $N$.",
    title="The table of the largest sigma",
    source=["th:stability", "prop:N"],
    rests_on=["structure.closed-form", "cited.monotone-in-sigma"],
)
def sigma_row() -> Result:
    limits = all_of({f"N = {N}": largest_sigma(N) for N in PRINTED_SIGMA})
    digits = [
        printed(text, _sigma(N), name=f"largest sigma, N = {N}", truncation=True)
        for N, text in PRINTED_SIGMA.items()
    ]
    growth = [compare(_sigma(N), "<", _sigma(N + 1)) for N in range(1, 6)]
    return all_of([limits, *digits, *growth])


@claim(
    "cited.monotone-in-sigma",
    r"If the conditions of Theorem 1 hold for some $\sigma$, they hold for each smaller positive "
    r"one, so a pair of values at which they hold and fail encloses the largest.",
    title="The conditions are monotone in sigma",
    source="th:stability",
)
def monotone() -> Result:
    return verify.cited(
        "Green and Limebeer, Linear Robust Control, Theorem 8.3.2, as the paper quotes it: the "
        "conditions say that some controller keeps gamma |u|^2 + sigma |z|^2 strictly below "
        "|F|^2 / sigma + zeta^2 / gamma, and that only gets easier as sigma and gamma fall."
    )


@claim(
    "table.gamma",
    r"At those $\sigma$ the gain $\gamma$ is 1.156, 0.427, 0.256, 0.183, 0.142, 0.116, "
    r"and it falls with $N$.",
    title="The table of gamma",
    source="gamma",
    rests_on=["table.sigma", "gain.formula"],
)
def gamma_row() -> Result:
    gains = {N: _gamma_at_limit(N) for N in PRINTED_GAMMA}
    digits = [printed(text, gains[N], name=f"gamma, N = {N}") for N, text in PRINTED_GAMMA.items()]
    return all_of([*digits, *(compare(gains[N], ">", gains[N + 1]) for N in range(1, 6))])


@claim(
    "table.feasible-as-printed",
    r"The conditions of Theorem 1 hold at each $\sigma$ that the table prints.",
    title="Feasibility at the printed sigma",
    source="th:stability",
    rests_on="structure.closed-form",
    finding=Finding(
        title="The table's sigma for N = 5 is rounded to the unsafe side",
        weight="last digit",
        printed=r"$\sigma=0.360$ for $N=5$.",
        why=r"The spectral radius condition fails at $\sigma=0.360$. This entry is rounded up, "
        r"whereas those for $N=1$, $2$ and $4$ are rounded down.",
        repair="Print 0.359.",
        consequence="No result depends on it. A reader who takes the entry as it stands gets a "
        "design that Theorem 1 does not cover.",
        repaired_by=["table.feasible"],
    ),
)
def feasible_as_printed() -> Result:
    return _feasible(PRINTED_SIGMA)


@claim(
    "table.feasible",
    r"The conditions of Theorem 1 hold at each $\sigma$ of the table, with 0.359 for $N=5$.",
    title="Feasibility with the entry rounded down",
    source="th:stability",
    rests_on="structure.closed-form",
)
def feasible() -> Result:
    return _feasible(PRINTED_SIGMA | {5: "0.359"})


def _feasible(row: dict[int, str]) -> Result:
    return all_of(
        {
            f"N = {N}": verify.design(q=Q, sigma=sigma, modes=N, certify_controller=False)
            for N, sigma in row.items()
        }
    )


@claim(
    "parity.table",
    r"For $q=0.1$ and each $N=1,\dots,6$, the parity gain admits a larger $\sigma$ than the "
    r"paper's gain does.",
    title="The table with the parity gain",
    rests_on=["parity.suffices", "table.sigma"],
    beyond=True,
)
def parity_table() -> Result:
    orders, gains = list(PRINTED_SIGMA), ("harmonic", "parity")
    rows = [
        (f"{name}, {gain} gain", *(f"{float(value(N, gain)):.7f}" for N in orders))
        for name, value in ((r"largest $\sigma$", _sigma), (r"$\gamma$ there", _gamma_at_limit))
        for gain in gains
    ]
    limits = all_of({f"N = {N}": largest_sigma(N, "parity") for N in orders})
    larger = [compare(_sigma(N, "parity"), ">", _sigma(N)) for N in orders]
    exhibit = verify.table(
        "The paper's gain and the parity gain at $q=0.1$", ("$N$", *map(str, orders)), rows
    )
    return all_of([limits, *larger]).showing(exhibit)
