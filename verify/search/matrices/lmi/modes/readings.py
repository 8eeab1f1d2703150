"""Guess a Lyapunov inequality's matrices from the way in which a block depends on P."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import permutations, product
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mpoly_ctx
from flint.utils.flint_exceptions import DomainError

from verify.checker.matrices.lmi_blocks import Block, Family
from verify.search.matrices.lmi.pencil import entries_of

# An array of polynomials in the real constants.
Matrix = Any


@dataclass(frozen=True)
class Reading:
    """As far as P goes, -T'GT seems to be a (H'PE + E'PH) + b H'PH + c E'PE. E = None is I."""

    T: Matrix
    H: Matrix
    region: list[Any]
    E: Matrix = None


def places_of_p(F: Block, *, whole: bool) -> list[tuple[int, int]]:
    """The start and the order of each part of F's diagonal that may be a matrix variable."""
    unknowns = {place: form.keys() - {0} for place, form in entries_of(F).items()}
    found, start = [(0, F.order if whole else F.order // 2)], 0
    while start < F.order:
        end, seen = start, set[int]()
        while end < F.order:
            column = [unknowns.get((i, end), set()) for i in range(start, end + 1)]
            new = set().union(*column)
            if any(len(held) != 1 for held in column) or len(new - seen) < len(column):
                break
            end, seen = end + 1, seen | new
        found += [(start, end - start)] if end - start > 1 else []
        start = max(end, start + 1)
    return [(start, n) for start, n in dict.fromkeys(found) if n]


class Slopes:
    """How G's entries change with those of P, the n x n part of F from `start` on."""

    def __init__(self, F: Block, start: int, n: int, G: Family, constants: int) -> None:
        self._n, self._order = n, G[()].order
        self._is_halved = F.order == 2 * n and start == self._order % 2 == 0
        self._ring = fmpq_mpoly_ctx.get(("c", max(1, constants)))
        self._zero = self._ring.constant(0)
        terms = [term for term in F.terms if term[0] and start <= term[1] and term[2] < start + n]
        uses = Counter(term[0] for term in terms)
        self._unknowns = {
            (i - start, j - start): (k, value) for k, i, j, value in terms if uses[k] == 1
        }
        self._G: dict[tuple[int, int, int], dict[tuple[int, ...], fmpq]] = defaultdict(dict)
        if any((i, i) not in self._unknowns for i in range(n)) or self._order < n:
            return
        for monomial, part in G.items():
            powers = tuple(monomial.count(index) for index in range(self._ring.nvars()))
            for k, i, j, value in part.terms:
                self._G[k, i, j][powers] = value

    def readings(self) -> Iterator[Reading]:
        for read in self._readers() if self._G else ():
            with suppress(DomainError, ZeroDivisionError):
                yield read()

    def _readers(self) -> Iterator[Callable[[], Reading]]:
        """For each place on G's diagonal at which a function of P seems to start."""
        n, places = self._n, range(self._order - self._n + 1)
        pairs = list(product(range(min(n, 3)), range(n)))
        starts = {o for o in places if any(self._slope(i, i, o + i, o + j) for i, j in pairs)}
        for start in sorted({0, *starts}):
            yield partial(self._continuous, start)
            yield partial(self._discrete, start)
            if self._is_halved and start + n <= self._order // 2:
                yield partial(self._hermitian, start)
        held = self._unknowns[0, 0][0]
        starts |= {o for k, *place in self._G if k == held for o in place if o in places}
        for start, other in permutations(sorted(starts), 2):
            if abs(start - other) >= n:
                yield partial(self._schur_form, start, other)
                yield partial(self._slack_form, start, other)

    def _continuous(self, o: int) -> Reading:
        """G holds -(A'P + PA)."""
        A = self._matrix(lambda i, j: -self._slope(i, i, o + i, o + j) / (1 + (i == j)))
        return Reading(self._selection(o), A, [1, 0, 0])

    def _hermitian(self, o: int) -> Reading:
        """F and G are the real forms of P and -(A*P + PA). A is found up to a multiple of iI."""
        half = o + self._order // 2
        re = self._continuous(o).H
        im = self._matrix(lambda i, j: self._slope(i, i, o + i, half + j))
        for i in range(1, self._n):
            im[i, i] = self._slope(0, i, o, half + i)
        T = np.hstack([self._selection(o), self._selection(half)])
        return Reading(T, np.block([[re, -im], [im, re]]), [1, 0, 0])

    def _schur_form(self, o: int, other: int) -> Reading:
        """G holds [r P, A'P; PA, s P]."""
        s, r = self._slope(0, 0, other, other) or self._zero + 1, self._slope(0, 0, o, o)
        A = self._matrix(lambda i, j: self._slope(i, i, other + i, o + j))
        T = self._selection(o, s) - self._selection(other) @ A
        return Reading(T, A, [0, s, -r * s * s])

    def _slack_form(self, o: int, other: int) -> Reading:
        """G holds -[c P, a P; a P, b P], and A stands only beside other variables."""
        region = [-self._slope(0, 0, *place) for place in ((o, other), (other, other), (o, o))]
        T = np.hstack([self._selection(o), self._selection(other)])
        return Reading(T, T[other : other + self._n], region, T[o : o + self._n])

    def _discrete(self, o: int) -> Reading:
        """G holds r P - s A'PA. What is read is s A[i, j] A, which needs no square root."""
        places = permutations(range(self._n), 2)
        i, j = next(((i, j) for i, j in places if self._slope(i, i, o + j, o + j)), (0, 0))
        scale = -self._slope(i, i, o + j, o + j)
        first = [-self._slope(i, i, o + j, o + column) for column in range(self._n)]
        r = self._slope(i, i, o + i, o + i) + first[i] ** 2 / scale

        def entry(row: int, column: int) -> Any:
            if row == i:
                return first[column]
            beside = -self._slope(i, row, o + j, o + j) / 2
            if column == j:
                return beside
            own = r if (row, column) == (j, i) else 0
            return own - self._slope(i, row, o + j, o + column) - beside * first[column] / scale

        return Reading(self._selection(o, scale), self._matrix(entry), [0, scale, -r * scale**2])

    def _matrix(self, entry: Callable[[int, int], Any]) -> Matrix:
        return np.frompyfunc(entry, 2, 1)(*np.indices((self._n, self._n)).astype(object))

    def _selection(self, start: int, scale: Any = 1) -> Matrix:
        """Filled entry by entry, since numpy takes a polynomial for a sequence."""
        selection = np.zeros((self._order, self._n), dtype=object)
        for j in range(self._n):
            selection[start + j, j] = scale
        return selection

    def _slope(self, i: int, j: int, row: int, column: int) -> Any:
        """The derivative of G[row, column] by P[i, j]."""
        k, value = self._unknowns.get((min(i, j), max(i, j)), (-1, 1))
        found = self._G.get((k, min(row, column), max(row, column)))
        return self._ring.from_dict(found) / value if found else self._zero
