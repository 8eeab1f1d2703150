"""Section 5.3: the example N = 3, q = 0.1, sigma = 0.2, in continuous time and under sampling."""

from dataclasses import replace
from typing import Any

import verify
from verify import Finding, Result, all_of, claim, printed

EXAMPLE: dict[str, Any] = {"q": "0.1", "sigma": "0.2", "modes": 3}
PRINTED_K = ("1.33", "-0.16", "0.06")
PRINTED_L = ("2.82", "0.01", "0.05")
REDUCED_Q = "0.08"
PRINTED_H = "0.1"


def _design() -> Result:
    return verify.design(**EXAMPLE, certify_controller=False)


@claim(
    "example.design",
    r"The conditions of Theorem 1 hold for $N=3$, $q=0.1$, $\sigma=0.2$.",
    title="The example is feasible",
    source=["ARE", "spectralCondition", "controlGains"],
    rests_on="structure.closed-form",
)
def feasible() -> Result:
    design = _design()
    rows = [
        (f"${name}$, row {i + 1}", *(f"{float(entry):.10f}" for entry in row))
        for name in "XZ"
        for i, row in enumerate(design.values.get(name, []))
    ]
    caption = "The certified Riccati solutions, rounded to ten places"
    return design.showing(verify.table(caption, ("", "column 1", "column 2", "column 3"), rows))


@claim(
    "example.K",
    r"$K\approx[1.33, -0.16, 0.06]$, rounded to the digits shown.",
    title="The printed controller gain",
    source="controlGains",
    rests_on="example.design",
)
def controller_gain() -> Result:
    K = _design().values["K"]
    return all_of(printed(text, K[0, n], name=f"K[{n}]") for n, text in enumerate(PRINTED_K))


@claim(
    "example.L-as-printed",
    r"$L\approx[2.82, 0.01, 0.05]^\top$, rounded to the digits shown.",
    title="The printed observer gain",
    source="controlGains",
    rests_on="example.design",
    finding=Finding(
        title="The first entry of the observer gain is truncated, not rounded",
        weight="last digit",
        printed=r"$L\approx[2.82, 0.01, 0.05]^\top$.",
        why="The first entry matches only when truncated, while the second matches only when "
        "rounded to nearest, as do the last entries of $K$. No single rule gives all the digits.",
        repair="Print 2.83.",
        consequence="None for any result: the number is only quoted.",
        repaired_by=["example.L"],
    ),
)
def observer_gain_as_printed() -> Result:
    return _observer_gain(PRINTED_L)


@claim(
    "example.L",
    r"$L\approx[2.83, 0.01, 0.05]^\top$, rounded to the digits shown.",
    title="The observer gain, rounded to nearest",
    source="controlGains",
    rests_on="example.design",
)
def observer_gain() -> Result:
    mended = _observer_gain(("2.83", *PRINTED_L[1:]))
    # The report's table of printed numbers is for those of the paper alone.
    return replace(mended, exhibits=())


def _observer_gain(entries: tuple[str, ...]) -> Result:
    L = _design().values["L"]
    return all_of(printed(text, L[n, 0], name=f"L[{n}]") for n, text in enumerate(entries))


@claim(
    "example.sampling",
    r"With those gains and the reduced $q=0.08$ in $A$, the LMI of Theorem 2 is feasible at "
    r"$h=0.1$, and its largest $h$ is $0.1$ to the digit shown.",
    title="The largest sampling period",
    source=["Psi", "prop:h"],
    rests_on=["example.design", "theorem2.psi"],
)
def largest_period() -> Result:
    largest = verify.limit("sampling", **EXAMPLE, plant_q=REDUCED_Q)
    at_printed = verify.design(**EXAMPLE, sampling=PRINTED_H, plant_q=REDUCED_Q)
    return all_of([at_printed, largest, printed(PRINTED_H, largest.values["limit"], name="h")])


@claim(
    "example.sampling-readings",
    r"The largest $h$ rounds to $0.1$ under the other two readings of 'the reduced $q$' too: "
    r"it is above $0.1$ with the gains redesigned at $q=0.08$, and below it with $q=0.1$ in $A$.",
    title="The other readings of the reduced q",
    source=["Psi", "prop:h"],
    rests_on=["example.design", "theorem2.psi"],
)
def other_readings() -> Result:
    redesigned = verify.limit(
        "sampling", q=REDUCED_Q, sigma=EXAMPLE["sigma"], modes=EXAMPLE["modes"]
    )
    unreduced = verify.limit("sampling", **EXAMPLE)
    high, low = redesigned.values["limit"], unreduced.values["limit"]
    return all_of(
        {
            "gains redesigned at q = 0.08": all_of(
                [redesigned, printed(PRINTED_H, high, name="h, gains redesigned at q = 0.08")]
            ),
            "q = 0.1 in A": all_of(
                [unreduced, printed(PRINTED_H, low, name="h, with q = 0.1 in A")]
            ),
            "above": verify.compare(high, ">", PRINTED_H),
            "below": verify.compare(low, "<", PRINTED_H),
        }
    ).noting("Theorem 2 covers h = 0.1 on the rod with q = 0.08, and not on that with q = 0.1.")
