"""Cuts of an interval, such that each piece has no root or is monotone, and each root is narrow."""

from contextlib import suppress

from flint import arb, fmpq

from verify.checker.errors import NotProved
from verify.checker.symbolic.language.terms import Term
from verify.checker.symbolic.language.text import value_text
from verify.checker.symbolic.language.values import Value, value
from verify.checker.symbolic.root import roots_between

_MOST_PIECES, _DEEPEST = 4000, 80


def cuts_for(term: Term, low: Value, high: Value, digits: int) -> list[fmpq]:
    cuts: list[Value] = []
    pending = [(low, high, 0)]
    while pending:
        left, right, depth = pending.pop()
        if (found := _roots(term, left, right)) is not None:
            cuts += [*(_around(term, left, right, digits) if found else ()), right]
        elif depth > _DEEPEST or len(cuts) > _MOST_PIECES:
            raise NotProved(
                f"near {value_text(left)} the function may have a pole, a kink or a multiple root, "
                "or the search ran out of work: take a narrower interval"
            )
        else:
            middle = _inside(term, left, right)
            pending += [(middle, right, depth + 1), (left, middle, depth + 1)]
    return cuts[:-1]


def _roots(term: Term, left: Value, right: Value) -> list | None:
    with suppress(NotProved):
        return roots_between(term, [left, right])
    return None


def _height(term: Term, x: Value) -> Value:
    return value(term, dict.fromkeys(term.free, x))


def _inside(term: Term, left: Value, right: Value) -> fmpq:
    """Near the middle, where the sign of the function is plain if that can be had."""
    a, b = (end if isinstance(end, fmpq) else end.mid().fmpq() for end in (left, right))
    grid = fmpq(2) ** (5 - int(arb(b - a).log_base(2).mid().floor().fmpq().p))
    places = [(((a + b) / 2 * grid).floor() + shift) / grid for shift in (0, 1, -1)]
    for place in places:
        with suppress(NotProved):
            if (height := _height(term, place)) == 0 or not arb(height).contains(0):
                return place
    return places[0]


def _around(term: Term, left: Value, right: Value, digits: int) -> list[fmpq]:
    """By bisection, in a piece that is monotone."""
    low, high, start = left, right, _height(term, left)
    if start == 0 or _height(term, right) == 0:
        return []
    for _ in range(4 * digits + 200):
        if arb(high - low) * 10**digits < abs(arb(low)):
            break
        middle = fmpq(0) if low < 0 < high else _inside(term, low, high)
        if (height := _height(term, middle)) == 0:
            return [middle]
        if arb(height).contains(0):
            break
        low, high = (middle, high) if height * start > 0 else (low, middle)
    return [cut for cut in (low, high) if cut is not left and cut is not right]
