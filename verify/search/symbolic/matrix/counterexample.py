"""The search for small rational matrices that meet all the hypotheses of a statement.

Letters are drawn at random, and each equation is then solved for a letter in which it is linear.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from random import Random
from typing import Any

from flint import fmpq, fmpq_mat

from verify.checker.errors import NotProved
from verify.checker.symbolic.language.syntax import MATRIX_FACTS, MATRIX_ORDERS
from verify.checker.symbolic.language.terms import Term, as_term, subterms
from verify.checker.symbolic.matrix.facts import excess, is_strict
from verify.checker.symbolic.matrix.values import Instance, unit_matrix
from verify.checker.symbolic.statement import Statement
from verify.search.symbolic.scalar.points import Sampler
from verify.search.symbolic.scalar.witnesses import AtPoint, at_point

# The largest value of a size's name, and how many draws are made with it.
_ROUNDS = ((1, 250), (2, 250), (3, 40), (4, 10))
_ENOUGH_PER_ROUND = 20
_MAX_SIZE = 60
_MAX_UNKNOWNS = 100
_SCALARS = [fmpq(x) for x in ("1", "2", "1/2", "-1", "4", "3", "1/4", "0", "-2")]
_FACTORS = [fmpq(x) for x in ("1", "1", "1", "-1", "1/2", "1/4", "1/16", "2", "4", "16")]


class Draw:
    def __init__(self, scalars: dict[str, fmpq]) -> None:
        self.scalars = scalars
        self.matrices: dict[Term, fmpq_mat] = {}

    def instance(self) -> Instance:
        return Instance(self.scalars, self.matrices)

    def witness(self, statement: Statement) -> dict[str, Any] | None:
        """None if the scalars do not meet their conditions."""
        values = {name: as_term(number) for name, number in self.scalars.items()}
        point = at_point(statement, values, {}, AtPoint.witness)
        rows = {
            x.label: [list(map(str, row)) for row in M.tolist()] for x, M in self.matrices.items()
        }
        return point and point | {"matrices": rows}

    def against(self, statement: Statement) -> dict[str, Any] | None:
        """The witness, if the claim fails here."""
        claim, further = statement.claim, {}
        if claim.op == "equals":
            if self.instance().holds(claim):
                return None
        else:
            gap = self.instance().value(excess(claim))
            if (vector := _bad_direction(gap, strict=is_strict(claim))) is None:
                return None
            further = {"vector": [[str(entry)] for entry in vector]}
        witness = self.witness(statement)
        return witness and witness | further


def _bad_direction(gap: Any, *, strict: bool) -> list[fmpq] | None:
    """By symmetric elimination: the first pivot that is not positive gives one."""
    rows = [[x if isinstance(x, fmpq) else x.mid().fmpq() for x in row] for row in gap.tolist()]
    M, order = fmpq_mat(rows), len(rows)
    if isinstance(gap, fmpq_mat) and M.transpose() != M:
        return None
    M, basis = M + M.transpose(), unit_matrix(order, order)
    for k in range(order):
        form = basis * M * basis.transpose()
        vectors, pivot = basis.tolist(), form[k, k]
        if pivot < 0 or (pivot == 0 and strict):
            return vectors[k]
        for j in (j for j in range(k + 1, order) if form[k, j] != 0):
            if pivot == 0:
                far = (abs(form[j, j]) + 1) / form[k, j]
                return [b - far * a for a, b in zip(vectors[k], vectors[j], strict=True)]
            for column in range(order):
                basis[j, column] -= basis[k, column] * form[k, j] / pivot
    return None


class Draws:
    def __init__(self, statement: Statement, most: int | None = None) -> None:
        """`most` bounds the draws of each round."""
        self._letters, self._random, self._most = statement.letters(), Random(0), most
        self._hypotheses = [each for each in statement.given if each.op in MATRIX_FACTS]
        self._equations = [
            each for each in statement.given if each.op in ("equals", *MATRIX_ORDERS)
        ]
        self._degrees = [_degrees(equation, self._letters) for equation in self._equations]
        sized = (p for p in subterms(*statement.facts()) if p.op in ("letter", "identity", "zero"))
        self._sizes = {size for part in sized for size in part.args}
        self._size_names = frozenset().union(*(size.free for size in self._sizes))
        sampler = self._sampler = Sampler(statement)
        self._allowed = {
            name: [x for x in _SCALARS if sampler.allows(name, as_term(x))]
            for name in statement.symbols
        }

    def _is(self, letter: Term, *properties: str) -> bool:
        return any(Term(each, letter) in self._hypotheses for each in properties)

    def __iter__(self) -> Iterator[Draw]:
        """Those that meet the hypotheses on matrices, smallest first, and the same on every run."""
        for largest, draws in _ROUNDS if all(self._allowed.values()) else ():
            found = 0
            for _ in range(draws)[: self._most]:
                with suppress(NotProved):
                    draw = self._drawn(largest)
                    with suppress(NotProved):
                        self._mend(draw)
                    if all(map(draw.instance().holds, self._hypotheses)):
                        yield draw
                        found += 1
                if found == _ENOUGH_PER_ROUND:
                    break

    def _drawn(self, largest: int) -> Draw:
        random = self._random
        variety = random.choice((2, 4, len(_SCALARS)))
        draw = Draw({x: random.choice(allowed[:variety]) for x, allowed in self._allowed.items()})
        for name in sorted(self._size_names):
            draw.scalars[name] = fmpq(random.choice([largest, random.randint(1, largest)]))
        values = self._sampler.mended({name: as_term(x) for name, x in draw.scalars.items()})
        if values is None or any(each.op != "number" for each in values.values()):
            raise NotProved("the scalars do not meet their hypotheses")
        draw.scalars = {name: each.label for name, each in values.items()}
        size = draw.instance().size
        if max(map(size, self._sizes), default=1) > _MAX_SIZE:
            raise NotProved("the matrices are too large")
        for letter in self._letters:
            draw.matrices[letter] = self._matrix(letter, *map(size, letter.args), variety=variety)
        return draw

    def _matrix(self, letter: Term, rows: int, columns: int, *, variety: int) -> fmpq_mat:
        if variety == 2 and self._random.random() < 0.7:
            return unit_matrix(rows, columns)
        entries = (0, 1, -1, 1, 0, 2, -2, 3, 2)[: max(3, variety)]
        M = fmpq_mat(rows, columns, [self._random.choice(entries) for _ in range(rows * columns)])
        if self._is(letter, "positive"):
            return M * M.transpose() + unit_matrix(rows, rows)
        if self._is(letter, "symmetric"):
            return fmpq_mat([[M[min(i, j), max(i, j)] for j in range(rows)] for i in range(rows)])
        return M

    def _mend(self, draw: Draw) -> None:
        equations, degrees, done = self._equations, self._degrees, []
        for index in self._random.sample(range(len(equations)), len(equations)):
            done.append(index)
            linear = [
                letter
                for letter, degree in degrees[index].items()
                if degree == 1 and all(degrees[other][letter] <= 1 for other in done)
            ]
            if draw.instance().holds(equations[index]):
                continue
            if equations[index].op != "equals" and (not linear or self._random.random() < 0.3):
                self._rescale(draw, equations[index], degrees[index])
            elif linear:
                letter = self._random.choice(linear)
                exact = [i for i in done if i == index or equations[i].op == "equals"]
                self._solve(draw, letter, [equations[i] for i in exact if degrees[i][letter]])

    def _rescale(self, draw: Draw, inequality: Term, degrees: dict[Term, int]) -> None:
        """Many an inequality holds once some of its letters are small, or large."""
        letters = [letter for letter, degree in degrees.items() if degree]
        start = dict(draw.matrices)
        for _ in range(12):
            for letter in letters:
                draw.matrices[letter] = start[letter] * self._random.choice(_FACTORS)
            if draw.instance().holds(inequality):
                return

    def _slack(self, relation: Term, order: int) -> fmpq_mat | None:
        """What an inequality's excess is set to: often singular, where claims tend to be tight."""
        if relation.op == "equals":
            return None
        rank = self._random.randint(1, order)
        root = fmpq_mat(
            order, rank, [self._random.choice((0, 1, -1, 1, 2)) for _ in range(order * rank)]
        )
        margin = self._random.choice((fmpq(1), fmpq(1, 1000))) if is_strict(relation) else 0
        return root * root.transpose() + unit_matrix(order, order) * margin

    def _solve(self, draw: Draw, letter: Term, equations: list[Term]) -> None:
        """Move `letter` so that the equations, which are linear in it, hold, if they can."""
        start, symmetric = draw.matrices[letter], self._is(letter, "symmetric", "positive")
        places = product(range(start.nrows()), range(start.ncols()))
        free = [(i, j) for i, j in places if i <= j or not symmetric]
        if len(free) > _MAX_UNKNOWNS:
            return

        targets = [self._slack(x, draw.instance().exact(x.args[0]).nrows()) for x in equations]

        def residuals(steps: dict[tuple[int, int], Any]) -> list[fmpq]:
            moved = draw.matrices[letter] = fmpq_mat(start)
            for (i, j), step in steps.items():
                for place in {(i, j), (j, i)} if symmetric else {(i, j)}:
                    moved[place] += step
            gaps = list(map(draw.instance().exact, map(excess, equations)))
            gaps = [gap if x is None else gap - x for gap, x in zip(gaps, targets, strict=True)]
            return [entry for gap in gaps for entry in gap.entries()]

        base = residuals({})
        slopes = [[a - b for a, b in zip(residuals({p: 1}), base, strict=True)] for p in free]
        echelon, rank = fmpq_mat([*slopes, base]).transpose().rref()
        rows = echelon.tolist()[:rank]
        pivots = {next(k for k, x in enumerate(row) if x != 0): row for row in rows}
        residuals({free[k]: -row[-1] for k, row in pivots.items() if k < len(free)})


def _degrees(relation: Term, letters: list[Term]) -> dict[Term, int]:
    """A bound on the degree of the relation in each letter; 2 stands for anything nonlinear."""
    parts, degrees = subterms(relation), {}
    for letter in letters:
        known: dict[Term, int] = {}
        for part in parts:
            known[part] = _degree(part, [known[arg] for arg in part.args]) or int(part is letter)
        degrees[letter] = known[relation]
    return degrees


def _degree(term: Term, parts: list[int]) -> int:
    if term.op in ("inverse", "power"):
        return min(2, 2 * parts[0])
    return min(2, sum(parts)) if term.op == "times" else max(parts, default=0)
