"""Judging the symbolic kinds: the statement is evaluated at many points, with no witness."""

import json
from contextlib import suppress
from functools import cache
from itertools import islice, pairwise, product
from random import Random

import mpmath as mp
import numpy as np

from tests.soundness import matrix_meaning, meaning
from tests.soundness.meaning import Unclear, Undefined, finite, is_real, number

# Words that tampering puts for one another.
ALIKE = [
    ("==", "!=", ">", ">=", "<"),
    ("equals", "above", "at least", "at most"),
    ("real", "positive", "nonnegative", "negative", "integer"),
    ("invertible", "symmetric", "positive"),
    ("add", "mul"),
    ("plus", "times"),
    ("sin", "cos", "exp", "log", "abs"),
    ("sum", "integral"),
    ("transpose", "inverse"),
    ("oo", "-oo"),
]
WORDS = {
    "real": lambda x: True,
    "positive": lambda x: x > 0,
    "negative": lambda x: x < 0,
    "nonnegative": lambda x: x >= 0,
    "nonpositive": lambda x: x <= 0,
    "nonzero": lambda x: x != 0,
    "zero": lambda x: x == 0,
    "integer": lambda x: x % 1 == 0,
    "even": lambda x: x % 2 == 0,
    "odd": lambda x: x % 2 == 1,
}
VALUES = [*map(mp.mpf, (1, 2, 0, 0.5, -1, 3, -0.5, 0.125, -2, 2.75)), mp.mpc(0, 1), mp.mpc(-1, 2)]
FORMULAS = [lambda x: x**2, lambda x: x, lambda x: 1 + x**2, mp.exp, mp.sin, lambda x: -mp.exp(x)]
MOST_POINTS = 150


def is_as_declared(x, words):
    return all(is_real(x) and WORDS[word](x) for word in words if word in WORDS)


def functions(words):
    def unknown(formula):
        def whole(*args):
            return formula(mp.fsum(k * x for k, x in enumerate(args, 1)))

        return lambda orders, args: mp.diff(whole, args, orders) if any(orders) else whole(*args)

    fit = (f for f in FORMULAS if all(is_as_declared(f(x), words) for x in VALUES[:10]))
    return list(map(unknown, fit))


def points(statement):
    axes = {
        name: [x for x in VALUES if is_as_declared(x, words)]
        for name, words in statement["symbols"].items()
    }
    axes |= {name: functions(words) for name, words in statement["functions"].items()}
    grid = [dict(zip(axes, each, strict=True)) for each in product(*axes.values())]
    return Random(1).sample(grid, min(len(grid), MOST_POINTS))


def parts(content, ops):
    if not isinstance(content, list):
        return []
    own = [content] if content and content[0] in ops else []
    return own + [found for each in content for found in parts(each, ops)]


def instances(statement):
    letters = {x[1]: x[2:] for x in parts([statement["claim"], *statement["given"]], ["letter"])}
    random, scalars = np.random.default_rng(1), points(statement)
    for trial in range(48 if scalars else 0):
        point = scalars[trial // 6 % len(scalars) if len(scalars) < 8 else trial % len(scalars)]
        family = matrix_meaning.FAMILIES[trial % 6]
        with suppress(Undefined):
            shapes = {x: [matrix_meaning.size(k, point) for k in letters[x]] for x in letters}
            yield point | {
                ("letter", x): matrix_meaning.drawn(random, shapes[x], family) for x in letters
            }


def holds(fact, point):
    if fact[0] in matrix_meaning.FACTS:
        return bool(matrix_meaning.holds(fact, point))
    return meaning.holds(
        fact, point, meaning.BLUR if parts(fact, meaning.BINDERS) else meaning.ROUNDING
    )


def outcome(statement, point):
    """Whether the claim holds there, "undefined", or None outside the hypotheses."""
    try:
        if not all(holds(each, point) for each in statement["given"] + statement["where"]):
            return None
    except Undefined:
        return None
    try:
        return holds(statement["claim"], point)
    except Undefined:
        return "undefined"


@cache
def outcomes(text):
    statement, found = json.loads(text), set()
    for point in (instances if statement["claim"][0] in matrix_meaning.FACTS else points)(
        statement
    ):
        with suppress(Unclear):
            found.add(outcome(statement, point))
    return found - {None}


def relation(statement, proved, results):
    found, (op, left, *_) = outcomes(json.dumps(statement)), statement["claim"]
    if proved:
        return found <= {True}
    # A sum, an integral or a limit that has no value does not have the claimed one.
    valueless = "undefined" in found and op == "==" and left[0] in meaning.BINDERS
    stated = all(encloses(ends, finite(left, {}), meaning.BLUR) for ends in results.values())
    return (False in found or valueless) and stated


def encloses(ends, x, slack=1e-45):
    lower, upper = (
        mp.mpf(end) if "inf" in end else number(end) for end in (ends["lower"], ends["upper"])
    )
    return is_real(x) and lower - slack <= x <= upper + slack


def value(statement, proved, results):
    axes = {
        name: mp.linspace(number(ends["lower"]), number(ends["upper"]), 5)
        for name, ends in statement["at"].items()
    }
    grid = (dict(zip(axes, each, strict=True)) for each in product(*axes.values()))
    found = (finite(statement["term"], point) for point in islice(grid, MOST_POINTS))
    return proved and all(encloses(results["value"], x) for x in found)


def root(statement, proved, results):
    """Roots are counted by the changes of sign on a grid."""
    name = parts(statement["term"], ["symbol"])[0][1]

    def height(x):
        return finite(statement["term"], {name: x})

    grid = mp.linspace(finite(statement["from"], {}), finite(statement["to"], {}), 41)
    signs = [mp.sign(height(x)) for x in grid]
    brackets = [(x, x) for x, sign in zip(grid, signs, strict=True) if sign == 0]
    brackets += [
        ends for ends, (a, b) in zip(pairwise(grid), pairwise(signs), strict=True) if a * b < 0
    ]
    roots = sorted(a if a == b else mp.findroot(height, (a, b), "anderson") for a, b in brackets)
    names = ["root"] if proved else [f"root {k + 1}" for k in range(len(roots))]
    if proved != (len(roots) == 1) or set(results) != set(names):
        return False
    return all(encloses(results[name], x) for name, x in zip(names, roots, strict=True))


JUDGES = {"value": value, "root": root} | dict.fromkeys(("scalar", "matrix", "vector"), relation)
