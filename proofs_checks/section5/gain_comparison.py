"""Section 5.1: the harmonic gain against the Sobolev gain, for q = 1.1 and sigma = 0."""

import sympy as sp

import verify
from verify import Enclosure, Result, all_of, claim, compare, printed

Q = "1.1"
ORDERS = range(2, 26)
PRINTED_ORDER = {"harmonic": "7", "sobolev": "20"}
PRINTED_FACTOR = "3"


def _gamma(modes: int, gain: str) -> Enclosure:
    return verify.gamma(q=Q, sigma=0, modes=modes, gain=gain, digits=20).values["gamma"]


@claim(
    "comparison.orders",
    r"For $q=1.1$ and $\sigma=0$ the least feasible order is $N=7$ with the harmonic gain and "
    r"$N=20$ with the Sobolev gain: $N=6$ and $N=19$ fail.",
    title="Seven modes against twenty",
    source=["gamma:Sobolev", "gamma", "ARE"],
    rests_on=["sobolev.gain", "gain.formula", "structure.closed-form"],
)
def least_orders() -> Result:
    parts = {}
    for gain, text in PRINTED_ORDER.items():
        least = verify.limit("modes", q=Q, sigma=0, gain=gain)
        fewer = verify.design(q=Q, sigma=0, modes=int(text) - 1, gain=gain)
        number = printed(text, least.values["limit"], name=f"least N, {gain} gain")
        parts[gain] = all_of([least, verify.fails(fewer), number])
    return all_of(parts)


@claim(
    "comparison.factor",
    r"For $q=1.1$, $\sigma=0$ and each $N=2,\dots,25$, the Sobolev gain over the harmonic gain "
    r"rounds to 3. The order $N=1$ breaks $N^2>q+\sigma$.",
    title="A factor of 3",
    source=["fig:gammas", "gamma:Sobolev"],
    rests_on=["sobolev.gain", "gain.formula"],
)
def factor_of_three() -> Result:
    from matplotlib.figure import Figure

    gains = {gain: [_gamma(N, gain) for N in ORDERS] for gain in ("sobolev", "harmonic", "parity")}
    a, b = sp.symbols("a b", positive=True)
    pairs = zip(gains["sobolev"], gains["harmonic"], strict=True)
    ratios = [verify.enclose(a / b, {a: sobolev, b: harmonic}) for sobolev, harmonic in pairs]
    hull = Enclosure.hull(*ratios)
    drawing = Figure(figsize=(6, 3.2), layout="constrained")
    axes = drawing.subplots()
    labels = ("Sobolev", "harmonic", "parity (not in the paper)")
    for values, label, style in zip(gains.values(), labels, ("s-", "o-", "^:"), strict=True):
        axes.plot(ORDERS, list(map(float, values)), style, markersize=4, label=label)
    axes.set(xlabel="$N$", ylabel=r"$\gamma$", ylim=(0, None))
    axes.legend()
    factor = printed(PRINTED_FACTOR, hull, name="Sobolev gain / harmonic gain, N = 2..25")
    caption = r"Figure 1 redrawn: the residue gain for $q=1.1$ and $\sigma=0$."
    return all_of([factor, compare(1, "<=", Q)]).showing(verify.figure(caption, drawing))


@claim(
    "parity.orders",
    r"At $\sigma=0$ and $q=1.1$, 2, 3, 4.5 and 10, the parity gain needs fewer modes than the "
    r"paper's gain does.",
    title="The least orders with the parity gain",
    rests_on=["parity.suffices", "structure.closed-form"],
    beyond=True,
)
def parity_orders() -> Result:
    parts, rows = {}, []
    for q in ("1.1", "2", "3", "4.5", "10"):
        least = {g: verify.limit("modes", q=q, sigma=0, gain=g) for g in ("harmonic", "parity")}
        paper, parity = (result.values["limit"] for result in least.values())
        parts[f"q = {q}"] = all_of(least | {"fewer": compare(parity, "<", paper)})
        rows.append((q, paper.lower, parity.lower))
    columns = ("$q$", "the paper's gain", "the parity gain")
    return all_of(parts).showing(verify.table(r"The least order at $\sigma=0$", columns, rows))
