"""Scalar identities and inequalities, for all values (docs/scalar-identities.md)."""

from collections.abc import Callable
from itertools import islice
from typing import Any

import sympy as sp

from verify.checker.balls import working_precision
from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.problems.symbolic.free_algebra import noncommutative_identity
from verify.result import Result, Verdict, undecided
from verify.search.symbolic.scalar.conditions import Condition, requirements
from verify.search.symbolic.scalar.normal_form import is_zero, signs
from verify.search.symbolic.scalar.ratios import (
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Signs,
)
from verify.search.symbolic.scalar.region import Case, Region
from verify.search.symbolic.scalar.scalar_input import (
    Expr,
    Unsupported,
    expression,
    substituted,
    written_out,
)
from verify.search.symbolic.scalar.trials import Trials

_RELATIONS = {">": POSITIVE, ">=": NONNEGATIVE, "<": NEGATIVE, "<=": NONPOSITIVE}
_CHECKS_OF_A_PROOF, _TRIALS, _FEWEST_IN_SUPPORT = 3, 120, 5


def identity(lhs: Any, rhs: Any, *, given: Any = ()) -> Result:
    """Decide lhs = rhs for all values that meet the symbols' assumptions and `given`.

    Proved: the difference has normal form zero; the reason says where both sides are defined.
    Refuted: the reason gives an exact point. Agreement at sample points is only support.
    """
    left, right = _sides(lhs, rhs)
    region = Region([left, right], given, real=False)
    if not (left.is_commutative and right.is_commutative):
        return noncommutative_identity(left, right)

    def proof(case: Case) -> bool:
        return is_zero(substituted(left - right, case))

    return _decide(left, right, ZERO, region, proof, "the difference has normal form zero")


def inequality(lhs: Any, relation: str, rhs: Any, *, given: Any = ()) -> Result:
    """Decide `lhs relation rhs`, for <, <=, > or >=, at all real values that are allowed."""
    if not isinstance(relation, str) or relation not in _RELATIONS:
        raise BadInput(f"the relation must be <, <=, > or >=, not {quoted(relation)}")
    left, right = _sides(lhs, rhs)
    if left.has(sp.I) or right.has(sp.I):
        raise BadInput("an inequality is between real numbers, and this one holds sympy.I")
    region, allowed = Region([left, right], given), _RELATIONS[relation]

    def proof(case: Case) -> bool:
        return signs(substituted(left - right, case)) <= allowed

    reason = f"by the exact signs of its factors, the difference is {relation} 0"
    return _decide(left, right, allowed, region, proof, reason)


def _sides(lhs: Any, rhs: Any) -> tuple[Expr, Expr]:
    left, right = expression(lhs, "the left side"), expression(rhs, "the right side")
    return written_out(left), written_out(right)


def _decide(
    left: Expr,
    right: Expr,
    allowed: Signs,
    region: Region,
    proof: Callable[[Case], bool],
    method: str,
) -> Result:
    conditions: list[Condition] = []
    try:
        needed = [c for side in (left, right) for c in requirements(side, letters=True)]
        conditions = [c for c in dict.fromkeys(needed) if not region.implies(c)]
        obstacle = None if region.proves(proof) else "no exact argument was found"
    except Unsupported as error:
        obstacle = str(error)
    trials = Trials(left, right, allowed, region)
    if counterexample := trials.run(_TRIALS if obstacle else _CHECKS_OF_A_PROOF):
        return Result(Verdict.REFUTED, counterexample)
    where = f", where {' and '.join(map(str, conditions))}" if conditions else ""
    if not obstacle:
        if (conditions or region.hypotheses) and not _is_met(conditions, region, trials):
            return undecided(
                f"no point was found that meets the conditions, of a claim{region}{where}"
            )
        return Result(Verdict.PROVED, f"{method}{region}{where}")
    if open_ended := [str(c) for c in conditions if c.allowed != NONZERO]:
        return undecided(
            f"{obstacle}; the sides may not be real unless {' and '.join(open_ended)}: "
            "state that in the symbols' assumptions or in `given`"
        )
    if allowed == ZERO and not all(
        s.is_real for f in (left - right).atoms(sp.Abs) for s in f.free_symbols
    ):
        return undecided(f"{obstacle}, and only real points were tried: declare the symbols real")
    if trials.unclear or trials.passed < (_FEWEST_IN_SUPPORT if region.symbols else 1):
        return undecided(f"{obstacle}, and sample points do not settle it")
    return Result(Verdict.SUPPORTED, f"{obstacle}; {trials.summary()}{where}")


def _is_met(conditions: list[Condition], region: Region, trials: Trials) -> bool:
    """What holds nowhere is not called proved."""
    concrete = [Condition(trials.concrete(c.expr), c.allowed) for c in conditions]
    with working_precision(256):
        return any(
            all(c.holds_at(point) or _is_off_zero(c, point) for c in concrete)
            for point in islice(region.points(), _TRIALS)
        )


def _is_off_zero(condition: Condition, point: Any) -> bool:
    """A complex denominator is not zero if its real or its imaginary part is not."""
    if condition.allowed != NONZERO or not condition.expr.has(sp.I):
        return False
    real = {symbol: sp.Dummy(real=True) for symbol in point}
    parts = condition.expr.xreplace(real).as_real_imag()
    return any(
        Condition(p, NONZERO).holds_at({real[s]: x for s, x in point.items()}) for p in parts
    )
