"""Proposition 2, probed at the edge of feasibility."""

from fractions import Fraction

import verify
from proofs_checks.model.draws import Draw, conditions, draws, linear_order
from verify import Result, all_of, claim, compare, fails, probe

_DOMAIN = (
    "q from 0.001 to 1.3, N from the least feasible order up to 6 more, "
    "sigma within 1e-9 of its limit"
)


def _step(gain: str, change: int) -> Result:
    """Feasible at N, so feasible at N + change; and the largest sigma does not fall."""

    def test(draw: Draw) -> Result | None:
        if (least := linear_order(draw["q"], gain)) is None:
            return None
        plant, N = {"q": draw["q"], "gain": gain}, least + draw["extra"] + (change < 0)
        if not (before := verify.limit("sigma", **plant, modes=N)).proved:
            return None
        edge = before.values["limit"].lower
        if (N + change) ** 2 <= Fraction(draw["q"]) + edge:
            return None
        if not (stays := conditions(**plant, sigma=edge, modes=N + change)).proved:
            return all_of([before, stays])
        after = verify.limit("sigma", **plant, modes=N + change)
        return all_of([stays, after, compare(before.values["limit"], "<=", after.values["limit"])])

    return probe(draws(q=("0.001", "1.3"), extra=range(7)), test, domain=_DOMAIN)


@claim(
    "prop2",
    r"If the conditions of Theorem 1 hold for $N$, they hold for $N+1$, and the largest "
    r"$\sigma$ does not fall.",
    title="Proposition 2: feasibility for larger N",
    source="prop:N",
    rests_on="prop2.proof",
    main=True,
)
def one_more_mode() -> Result:
    return _step("harmonic", +1)


@claim(
    "prop2.probe-bites",
    r"The probe refutes the false variant of Proposition 2 that goes from $N$ to $N-1$.",
    title="The probe of Proposition 2 can fail",
    source="prop:N",
)
def one_mode_fewer() -> Result:
    return fails(_step("harmonic", -1))


@claim(
    "parity.more-modes",
    r"Proposition 2 holds with the parity gain too. The paper's proof does not carry over to it.",
    title="Proposition 2 with the parity gain",
    rests_on="parity.suffices",
    beyond=True,
)
def one_more_mode_with_parity() -> Result:
    return _step("parity", +1)
