"""The search for small rational matrices that meet all the hypotheses of a question.

Letters are drawn at random, and each equation is then solved for a letter in which it is linear.
None of this is trusted: `Instance.meets` has the last word.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import product
from random import Random
from typing import Any

import sympy
from flint import fmpq, fmpq_mat

from verify.search.symbolic.matrix.expression import Equation, Letter, Matrix
from verify.search.symbolic.matrix.instances import Instance, unit_matrix
from verify.search.symbolic.matrix.question import Question, nodes_under

# The largest value of a size's name, and how many draws are made with it.
_ROUNDS = ((1, 250), (2, 250), (3, 40), (4, 10))
_ENOUGH_PER_ROUND = 20
_MAX_SIZE = 60
_MAX_UNKNOWNS = 100
_SCALARS = ("1", "2", "1/2", "-1", "4", "3", "1/4", "0", "-2")


def instances(question: Question) -> Iterator[Instance]:
    """Instances that meet the hypotheses, smallest first, and the same on every run."""
    random = Random(0)
    degrees = [_degrees(equation, question.letters) for equation in question.equations]
    for largest, draws in _ROUNDS:
        found = 0
        for _ in range(draws):
            instance = _drawn(question, largest, random)
            if instance is None:
                continue
            with suppress(ArithmeticError):
                _mend(instance, question.equations, degrees, random)
            if instance.meets(question):
                yield instance
                found += 1
            if found == _ENOUGH_PER_ROUND:
                break


def _drawn(question: Question, largest: int, random: Random) -> Instance | None:
    instance = Instance({}, {}, {})
    for name in question.size_names:
        instance.scalars[name.name] = fmpq(random.choice([largest, random.randint(1, largest)]))
    instance.sizes = {size: int(instance.scalar(size).p) for size in question.sizes}
    if not all(0 < size <= _MAX_SIZE for size in instance.sizes.values()):
        return None
    variety = random.choice((2, 4, len(_SCALARS)))
    for symbol in question.symbols:
        # A coefficient that has the name of a size is that size.
        allowed = _allowed_values(symbol)
        if not allowed:
            return None
        if (
            instance.scalars.setdefault(symbol.name, random.choice(allowed[:variety]))
            not in allowed
        ):
            return None
    for letter in question.letters:
        instance.matrices[letter] = _matrix(letter, *instance.shape(letter.shape), variety, random)
    return instance


@cache
def _allowed_values(symbol: Any) -> list[fmpq]:
    facts = symbol.assumptions0.items()
    return [
        fmpq(value.p, value.q)
        for value in map(sympy.Rational, _SCALARS)
        if all(getattr(value, f"is_{fact}", None) == holds for fact, holds in facts)
    ]


def _matrix(letter: Letter, rows: int, columns: int, variety: int, random: Random) -> fmpq_mat:
    if variety == 2 and random.random() < 0.7:
        return unit_matrix(rows, columns)
    entries = (0, 1, -1, 1, 0, 2, -2, 3, 2)[: max(3, variety)]
    M = fmpq_mat(rows, columns, [random.choice(entries) for _ in range(rows * columns)])
    if letter.positive:
        return M * M.transpose() + unit_matrix(rows, rows)
    if letter.symmetric:
        return fmpq_mat([[M[min(i, j), max(i, j)] for j in range(rows)] for i in range(rows)])
    return M


def _degrees(equation: Equation, letters: list[Letter]) -> dict[Letter, int]:
    """A bound on the degree of the equation in each letter; 2 stands for anything nonlinear."""
    both = equation.left - equation.right
    nodes, degrees = nodes_under([both]), {}
    for letter in letters:
        known: dict[int, int] = {}
        for node in nodes:
            known[id(node)] = _degree(node, letter, [known[id(part)] for part in node._parts])
        degrees[letter] = known[id(both)]
    return degrees


def _degree(node: Matrix, letter: Letter, parts: list[int]) -> int:
    if node._kind == "letter":
        return int(node._detail == letter)
    if node._kind in ("inverse", "power"):
        return min(2, 2 * parts[0])
    return min(2, sum(parts)) if node._kind == "product" else max(parts, default=0)


def _mend(
    instance: Instance, equations: list[Equation], degrees: list[dict[Letter, int]], random: Random
) -> None:
    done: list[int] = []
    for index in random.sample(range(len(equations)), len(equations)):
        done.append(index)
        linear = [
            letter
            for letter, degree in degrees[index].items()
            if degree == 1 and all(degrees[other][letter] <= 1 for other in done)
        ]
        if linear and not instance.satisfies(equations[index]):
            letter = random.choice(linear)
            _solve(instance, letter, [equations[i] for i in done if degrees[i][letter]])


def _solve(instance: Instance, letter: Letter, equations: list[Equation]) -> None:
    """Move `letter` so that the equations, which are linear in it, hold, if they can."""
    start = instance.matrices[letter]
    places = product(range(start.nrows()), range(start.ncols()))
    free = [(i, j) for i, j in places if i <= j or not letter.symmetric]
    if len(free) > _MAX_UNKNOWNS:
        return

    def residuals(steps: dict[tuple[int, int], Any]) -> list[fmpq]:
        moved = instance.matrices[letter] = fmpq_mat(start)
        for (i, j), step in steps.items():
            for place in {(i, j), (j, i)} if letter.symmetric else {(i, j)}:
                moved[place] += step
        gaps = (instance.value(each.left) - instance.value(each.right) for each in equations)
        return [entry for gap in gaps for entry in gap.entries()]

    base = residuals({})
    slopes = [[a - b for a, b in zip(residuals({p: 1}), base, strict=True)] for p in free]
    echelon, rank = fmpq_mat([*slopes, base]).transpose().rref()
    pivots = {next(k for k, x in enumerate(row) if x != 0): row for row in echelon.tolist()[:rank]}
    residuals({free[k]: -row[-1] for k, row in pivots.items() if k < len(free)})
