"""A step of a proof, proved for every N and then checked again on real Riccati solutions."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import verify
from proofs_checks.model.closed_loop import DESIGNED, FREE, GAINS_EXIST, Loop
from proofs_checks.model.real_solutions import PLANTS, solved
from verify import Result

# The two sides of an identity, from the loop's formulas.
Step = Callable[[Loop], tuple[Any, Any]]


def for_any_gains(step: Step, *, given: Any = ()) -> Result:
    return checked_again(verify.matrix_identity(*step(FREE), given=given), step, designed=False)


def for_the_design(step: Step, *, given: Any = GAINS_EXIST) -> Result:
    """With the paper's K and L, and u = -K (z + e)."""
    return checked_again(verify.matrix_identity(*step(DESIGNED), given=given), step)


def checked_again(proof: Result, step: Step, *, designed: bool = True) -> Result:
    if not proof.proved:
        return proof
    loops = (loop.designed() if designed else loop for loop in real_loops())
    agreed = verify.all_of(_agreement(*step(loop)) for loop in loops)
    return verify.cross_checked(proof, verify.all_of({"on Riccati solutions in mpmath": agreed}))


def real_loops() -> Iterator[Loop]:
    return (Loop(**solved(*plant, verify.campaign().digits)) for plant in PLANTS)


def _agreement(left: Any, right: Any) -> Result:
    """At the entry that differs most. Both are shifted, so that a side that is 0 has a scale."""
    places = product(range(left.rows), range(left.cols))
    worst = max(places, key=lambda place: abs(left[place] - right[place]))
    shift = 1 + 2 * left.ctx.mnorm(left, 1)
    values = {"left side": left[worst] + shift, "right side": right[worst] + shift}
    return verify.agree(values, digits=verify.campaign().digits)
