"""Random formulas in random styles, against their values: no verdict is on another formula."""

import random
from itertools import pairwise

import numpy as np

import verify

SIZE = 3
NOTATION = {"letters": {"A, B, C": "n x n", "a, b": "real"}}
BRACKETS = ["(%s)", r"\left( %s \right)", "[%s]", r"\bigl\{ %s \bigr\}"]
TRANSPOSES = ["^T", r"^\top", r"^{\mathsf{T}}", r"^\intercal"]
TIMES = [" ", r"\,", r" \cdot ", r"\!"]
SUM, PRODUCT, FACTOR = range(3)


class Formulas:
    """Each is its LaTeX, its value, and how tightly it binds."""

    def __init__(self, seed):
        self.draw, numbers = random.Random(seed), np.random.default_rng(seed)
        self.letters = {name: numbers.normal(size=(SIZE, SIZE)) for name in "ABC"}
        self.letters["I"] = np.eye(SIZE)
        a, b = numbers.normal(size=2)
        self.scalars = {"2": 2, "a": a, "b^2": b * b, r"\frac{a}{2}": a / 2, r"\tfrac12": 0.5}

    def bound(self, formula, level):
        return formula[0] if formula[2] >= level else self.draw.choice(BRACKETS) % formula[0]

    def any(self, depth):
        draw = self.draw
        if not depth:
            return (*draw.choice(list(self.letters.items())), FACTOR)
        x, y = self.any(depth - 1), self.any(draw.randrange(depth))
        scalar, value = draw.choice(list(self.scalars.items()))
        product = self.bound(x, PRODUCT) + draw.choice(TIMES) + " " + self.bound(y, PRODUCT)
        options = [
            (f"{x[0]} + {self.bound(y, PRODUCT)}", x[1] + y[1], SUM),
            (f"{x[0]} - {self.bound(y, PRODUCT)}", x[1] - y[1], SUM),
            (f"-{self.bound(x, PRODUCT)}", -x[1], SUM),
            (f"{scalar} \\cdot {self.bound(x, PRODUCT)}", value * x[1], PRODUCT),
            (self.bound(x, FACTOR) + draw.choice(TRANSPOSES), x[1].T, PRODUCT),
            (self.bound(x, FACTOR) + "^2", x[1] @ x[1], PRODUCT),
        ]
        # A number that follows a number would be a further digit.
        return draw.choice(options + [(product, x[1] @ y[1], PRODUCT)] * (y[0][0] not in "2\\"))


def test_a_verdict_agrees_with_the_values():
    formulas, verdicts = Formulas(0), []
    pool = [formulas.any(formulas.draw.randint(1, 3)) for _ in range(400)]
    pool.sort(key=lambda each: round(abs(each[1][0, 1]) + abs(each[1][1, 0]), 9))
    # Neighbours are often equal, or equal but for a sign or a transpose.
    pairs = [(x, y) for x, y in pairwise(pool) if x[0] != y[0]]
    for left, right in formulas.draw.sample(pairs, 60):
        latex = f"{left[0]} = {right[0]}"
        verdict = verify.formula(latex, NOTATION).verdict
        assert verdict in (
            "undecided",
            "proved" if np.allclose(left[1], right[1]) else "refuted",
        ), latex
        verdicts.append(verdict)
    assert min(verdicts.count("proved"), verdicts.count("refuted")) > 5
