"""Cover the range of a parameter with pieces, in each of which one point is feasible."""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
from flint import fmpq

from verify.checker.certificate import Json
from verify.checker.enclosure import fraction
from verify.checker.errors import NotProved
from verify.checker.fields import Fields
from verify.checker.matrices.lmi_blocks import Family, weight
from verify.checker.matrices.lmi_constants import Constants, between
from verify.checker.matrices.real_lmi import prove_sum
from verify.checker.numbers import number_text
from verify.search.bisection import short_decimal
from verify.search.convert import SearchFailed
from verify.search.matrices.lmi.alternative import Point, Search
from verify.search.matrices.lmi.pencil import Vector, scalar_block
from verify.search.matrices.lmi.real.witness import neighbour, parts_at, sum_sign
from verify.search.matrices.lmi.witness import texts

Span = tuple[fmpq, fmpq]

_FAILURES = (SearchFailed, NotProved, np.linalg.LinAlgError, ZeroDivisionError)
_MOST_SEARCHES, _MOST_PIECES, _MOST_TRIALS = 1500, 3000, 40
# After one value with no point, the rest is only a hunt for a value that is seen to fail.
_MOST_SUSPECTS = 20
_NARROWEST = fmpq(1, 10**15)
_BITS = 64


class Cover:
    """`left` holds the spans that are not covered yet, widest first."""

    def __init__(self, blocks: Sequence[Family], constants: Constants, length: int) -> None:
        self._blocks, self._constants, self._length = blocks, constants, length
        _, low, high = constants.range or ("", fmpq(0), fmpq(0))
        self._width = high - low
        self._pieces: dict[fmpq, Json] = {}
        self.left = deque([(low, high)])

    def suspects(self) -> Iterator[fmpq | None]:
        """Works until nothing is left, or it gives up. After each step, a value that may fail."""
        for end in dict.fromkeys(self.left[0]):
            yield None if self._point([end]) else end
        suspects = 0
        for _ in range(_MOST_SEARCHES):
            if not self.left or len(self._pieces) > _MOST_PIECES or suspects > _MOST_SUSPECTS:
                return
            low, high = span = self.left[0]
            middle = _middle(span)
            shared = self._point([low, middle, high])
            x = shared or self._point([middle])
            if shared:
                self.left.extend(self._spread(shared, span))
            else:
                self.left.extend([(low, middle), (middle, high)])
            self.left.popleft()
            suspects += not x
            yield None if x else middle
            if self.left and high - low <= _NARROWEST * self._width:
                return

    def share(self) -> float:
        return 1 - float(sum(high - low for low, high in self.left) / (self._width or fmpq(1)))

    def witness(self) -> Json:
        return {"pieces": [self._pieces[end] for end in sorted(self._pieces)]}

    def _point(self, parameters: list[fmpq]) -> Vector | None:
        """One that is feasible at each of these values."""
        with suppress(*_FAILURES):
            every = (neighbour(self._blocks, self._constants.values(h), _BITS) for h in parameters)
            distinct = {str(block): block for blocks in every for block in blocks}
            system = [*distinct.values(), scalar_block(">", {0: fmpq(1)})]
            if isinstance(found := Search(quick=True).decide(system, self._length, Point), Point):
                return found.dehomogenised().x
        return None

    def _spread(self, x: Vector, span: Span) -> list[Span]:
        """Halves the span until the balls are narrow enough for x. Returns what is left over."""
        parts = [parts_at(block, x) for block in self._blocks]
        pending = deque([span])
        for _ in range(_MOST_TRIALS):
            if not pending:
                break
            low, high = piece = pending.popleft()
            try:
                signs = self._signs(parts, piece)
            except _FAILURES:
                pending.extend([(low, _middle(piece)), (_middle(piece), high)])
            else:
                self._pieces[high] = {"upper": number_text(high), "point": texts(x), "signs": signs}
        return _joined(sorted(pending), span)

    def _signs(self, parts: list[dict], piece: Span) -> list[Json]:
        values, signs = self._constants.values(between(*piece)), []
        for block, matrices in zip(self._blocks, parts, strict=True):
            signs.append(sum_sign(matrices, values, block[()].relation))
            weighted = [(weight(monomial, values), M) for monomial, M in matrices.items()]
            prove_sum(weighted, block[()].relation, Fields(signs[-1], "a sign"))
        return signs


def _joined(spans: list[Span], whole: Span) -> list[Span]:
    """Neighbours are joined again, but not across the middle of the whole."""
    joined: list[Span] = []
    for low, high in spans:
        touches = bool(joined) and joined[-1][1] == low != _middle(whole)
        joined.append((joined.pop()[0] if touches else low, high))
    return joined


def _middle(span: Span) -> fmpq:
    low, high = map(fraction, span)
    middle = short_decimal((low + high) / 2, (high - low) / 20) if low < high else low
    return fmpq(middle.numerator, middle.denominator)
