"""Beyond the paper: its own controllers tolerate a larger nonlinearity than it guarantees."""

from functools import cache

import verify
from verify import Result, all_of, claim, compare

Q = "0.1"
# The order, and the sigma of the design: the paper's table, with 0.360 rounded down.
TABLE = ((1, "0.037"), (2, "0.193"), (3, "0.278"), (4, "0.327"), (5, "0.359"), (6, "0.382"))
# More modes in the analysis would add little to each bound, and much to its certificate.
ANALYSIS_MODES = 40
PREMISES = ["parity.suffices", "cited.well-posedness", "cited.parseval"]


@cache
def _controller(modes: int, sigma: str) -> object:
    return verify.design(q=Q, sigma=sigma, modes=modes, certify_controller=False).controller


@claim(
    "tolerance.first-order",
    r"At $q=0.1$, the controller of order 1 that Theorem 1 gives for $\sigma=0.037$, rounded to "
    r"double precision, stabilizes the whole PDE for $\sigma=0.249$.",
    title="The first-order controller tolerates over six times its guarantee",
    rests_on=PREMISES,
    beyond=True,
)
def first_order() -> Result:
    return verify.controller(_controller(*TABLE[0]), q=Q, sigma="0.249")


@claim(
    "tolerance.example",
    r"At $q=0.1$, the example's controller of order 3 for $\sigma=0.2$, rounded to double "
    r"precision, stabilizes the whole PDE for $\sigma=0.3$, and not for $\sigma=0.35$.",
    title="The example's controller tolerates half as much again",
    rests_on=["example.design", *PREMISES],
    beyond=True,
)
def example() -> Result:
    given = _controller(3, "0.2")
    return all_of(
        {
            "0.3": verify.controller(given, q=Q, sigma="0.3"),
            "0.35": verify.fails(verify.controller(given, q=Q, sigma="0.35")),
        }
    )


@claim(
    "tolerance.table",
    r"At $q=0.1$, each controller of the paper's table, rounded to double precision, stabilizes "
    r"the whole PDE for a larger $\sigma$ than it was designed for.",
    title="What the table's controllers tolerate",
    rests_on=PREMISES,
    beyond=True,
)
def table() -> Result:
    parts, rows = {}, []
    for N, sigma in TABLE:
        parts[f"N = {N}"] = found = verify.controller(
            _controller(N, sigma), q=Q, modes=ANALYSIS_MODES
        )
        if found.proved:
            ends = found.values["sigma"]
            parts[f"N = {N}, above the design"] = compare(ends, ">", sigma)
            rows.append((N, sigma, f"{float(ends.lower):g}", f"{float(ends.upper):g}"))
    columns = [
        "$N$",
        r"designed for $\sigma$",
        "proved stable up to",
        "unstable for a linear $f$ at",
    ]
    caption = f"The Lipschitz constant tolerated, with {ANALYSIS_MODES} modes in the analysis"
    return all_of(parts).showing(verify.table(caption, columns, rows))
