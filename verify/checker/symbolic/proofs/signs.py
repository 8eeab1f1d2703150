"""Sets of signs. A fourth sign stands for a number that is not real."""

from functools import cache

from verify.checker.symbolic.language.values import Value

Signs = frozenset[int]
UNREAL = 2
NULL, POSITIVE, NEGATIVE = frozenset({0}), frozenset({1}), frozenset({-1})
NONNEGATIVE, NONPOSITIVE = NULL | POSITIVE, NULL | NEGATIVE
REAL = NONNEGATIVE | NEGATIVE
ANY = REAL | {UNREAL}
NONZERO = ANY - NULL
# What `left relation right` says of left - right.
ALLOWED = {
    "==": NULL,
    "!=": NONZERO,
    ">": POSITIVE,
    ">=": NONNEGATIVE,
    "<": NEGATIVE,
    "<=": NONPOSITIVE,
}


def signs_of_value(number: Value) -> Signs:
    certain = {"==": number == 0, ">": number > 0, "<": number < 0}
    certain |= {">=": number >= 0, "<=": number <= 0}
    return REAL.intersection(*(ALLOWED[relation] for relation, holds in certain.items() if holds))


@cache
def plus(left: Signs, right: Signs) -> Signs:
    return frozenset().union(*(_added(a, b) for a in left for b in right))


@cache
def times(left: Signs, right: Signs) -> Signs:
    return frozenset().union(*(_multiplied(a, b) for a in left for b in right))


def raised(base: Signs, exponent: int) -> Signs:
    """For a whole exponent. If it is negative, the base is known not to be zero."""
    real = base - {UNREAL} - (NULL if exponent < 0 else set())
    # Only the exponent's parity counts, and whether it is 0.
    powers = frozenset(sign ** (exponent and 2 - exponent % 2) for sign in real)
    return powers | NONZERO if UNREAL in base else powers


def _added(a: int, b: int) -> Signs:
    if UNREAL in (a, b):
        return ANY if a == b else frozenset({UNREAL})
    return REAL if a * b < 0 else frozenset({a or b})


def _multiplied(a: int, b: int) -> Signs:
    if UNREAL in (a, b) and 0 not in (a, b):
        return NONZERO if a == b else frozenset({UNREAL})
    return frozenset({a * b})
