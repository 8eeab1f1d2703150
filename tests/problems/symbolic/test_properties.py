"""Random statements, with each verdict held against plain evaluation in exact numbers.

For a longer run: `python -m tests.problems.symbolic.test_properties FIRST_SEED COUNT`.
"""

import operator
import sys
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import product
from math import isqrt
from random import Random

import pytest
import sympy as sp

from verify import BadInput, identity, inequality

x, y = sp.symbols("x y", real=True)
a = sp.Symbol("a", positive=True)
m = sp.Symbol("m", integer=True)
n, N = sp.symbols("n N", integer=True, positive=True)
# Mostly squares, so that many roots are rational.
SIZES = [Fraction(k) for k in ("1/100", "1/4", "4/9", "1", "2", "9/4", "4", "400")]
WHOLE = [Fraction(k) for k in (1, 2, 3, 4, 9, 400)]
VALUES = {a: SIZES, n: WHOLE, N: WHOLE, m: [0, *WHOLE, *(-k for k in WHOLE)]}
VALUES |= dict.fromkeys((x, y), (0, *SIZES, *(-k for k in SIZES)))
RELATIONS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le}
RELATIONS |= {">": operator.gt, ">=": operator.ge}
ORDERS = list(RELATIONS)[2:]


class Undefined(Exception):
    pass


class Inexact(Exception):
    pass


def exact(expr, point):
    """The value of the expression as it arrived. sympy is asked for nothing but its tree."""
    if expr.is_Symbol:
        return Fraction(point[expr])
    if expr.is_Rational:
        return Fraction(expr.p, expr.q)
    args = [exact(arg, point) for arg in expr.args]
    if expr.is_Pow:
        return power(*args)
    if isinstance(expr, sp.Abs):
        return abs(*args)
    folds = {sp.Add: operator.add, sp.Mul: operator.mul, sp.Max: max, sp.Min: min}
    if expr.func not in folds:
        raise Inexact
    return reduce(folds[expr.func], args)


def power(base, exponent):
    if base == 0 and exponent < 0:
        raise Undefined
    if exponent.denominator == 1:
        return base**exponent
    if base < 0:
        raise Undefined
    root = Fraction(isqrt(base.numerator), isqrt(base.denominator))
    if root**2 != base or exponent.denominator % 2:
        raise Inexact
    return power(root, 2 * exponent)


def expression(random, letters, depth):
    if depth == 0:
        numbers = [sp.Rational(k) for k in ("1", "2", "-1", "1/2", "1/100")]
        return random.choice(letters if random.random() < 0.7 else numbers)
    u, v = (expression(random, letters, d) for d in (depth - 1, random.randrange(depth)))
    shapes = [
        *(lambda: u + v, lambda: u - v, lambda: u * v, lambda: u / v, lambda: u**2),
        *(lambda: abs(u), lambda: abs(u - v), lambda: sp.Max(u, v), lambda: sp.Min(u, v)),
        *(lambda: sp.sqrt(u), lambda: sp.sqrt(u**2), lambda: 1 / (u * v) - sp.S.Half),
    ]
    return random.choice(shapes)()


def statement(random):
    """Two chance expressions are seldom related, so most sides are those of a near theorem."""
    letters = random.sample(list(VALUES), 2)
    u, v = (expression(random, letters, random.randint(1, 2)) for _ in range(2))
    w = random.choice(letters)
    sides = [
        lambda: (u, v),
        lambda: (abs(u), random.choice([u, -u, 0])),
        lambda: (abs(u + w), abs(u) + abs(w)),
        lambda: (sp.Max(u, w), random.choice([u, w, sp.Min(u, w)])),
        lambda: (sp.Max(u, w) + sp.Min(u, w), u + w),
        lambda: (sp.sqrt(sp.expand(u**2)), random.choice([u, abs(u)])),
        lambda: (sp.sqrt(u * w), sp.sqrt(u) * sp.sqrt(w)),
        lambda: (u**2, u),
    ]
    left, right = map(sp.sympify, random.choice(sides)())
    pairs = [(u, 0), (u, w), (w, 1), (expression(random, letters, 1), 0)]
    given = [
        sp.Rel(*pair, random.choice([*ORDERS, "!="]), evaluate=False)
        for pair in random.sample(pairs, random.choice([0, 1, 1, 2]))
    ]
    return left, random.choice(["==", "==", "<=", ">=", *ORDERS]), right, given


def drawn(seed):
    random = Random(seed)
    while True:
        # sympy declines to order what it holds not to be real.
        with suppress(ValueError, TypeError):
            left, relation, right, given = statement(random)
            whole = sp.Tuple(left, right, *given)
            if not whole.has(sp.I, sp.zoo, sp.nan, sp.oo):
                return left, relation, right, given


def truth(left, relation, right, given, point):
    """Whether the claim holds there. None if a hypothesis fails, or something is undefined."""
    with suppress(Undefined):
        if all(RELATIONS[h.rel_op](exact(h.lhs, point), exact(h.rhs, point)) for h in given):
            return RELATIONS[relation](exact(left, point), exact(right, point))
    return None


def judged(seed):
    """The verdict, which has been held against exact values unless it says otherwise."""
    left, relation, right, given = problem = drawn(seed)
    try:
        result = (
            identity(left, right, given=given)
            if relation == "=="
            else inequality(left, relation, right, given=given)
        )
    except BadInput:
        return "refused"
    if not (result.proved or result.refuted):
        return "open"
    assert result.certified, problem
    letters = sorted(sp.Tuple(left, right, *given).free_symbols, key=str)
    found = set()
    for values in product(*map(VALUES.get, letters)):
        with suppress(Inexact):
            found.add(truth(*problem, dict(zip(letters, values, strict=True))))
    if result.proved:
        assert False not in found, problem
        return "proved" if True in found else "proved, at no exact point"
    named = result.certificates[0]["witness"]["counterexample"]["symbols"]
    with suppress(Inexact, TypeError):
        point = {letter: Fraction(named[letter.name]) for letter in letters}
        assert all(value > 0 for letter, value in point.items() if letter.is_positive), problem
        assert all(value % 1 == 0 for letter, value in point.items() if letter.is_integer), problem
        assert truth(*problem, point) is False, (problem, point)
        return "refuted"
    return "refuted" if False in found else "refuted, at no exact point"


@pytest.mark.parametrize("first", [20, 40])
def test_no_verdict_disagrees_with_exact_evaluation(first):
    verdicts = Counter(map(judged, range(first, first + 20)))
    assert verdicts["proved"] >= 3 and verdicts["refuted"] >= 3


if __name__ == "__main__":
    start, count = map(int, sys.argv[1:])
    print(Counter(map(judged, range(start, start + count))))
