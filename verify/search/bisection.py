"""Finding where a test changes its answer."""

from collections.abc import Callable
from fractions import Fraction

# True, False, or None where the test cannot tell.
Test = Callable[[Fraction], bool | None]
_FACTORS = (2, 2, 2, 4, 16, 10**2, 10**4, 10**8, 10**16)


def first_true(holds: Callable[[int], bool], least: int, most: int) -> int | None:
    """The least n from `least` to `most` that passes a test which, once passed, stays passed."""
    below, above = least - 1, least
    while above <= most and not holds(above):
        if above == most:
            return None
        below, above = above, min(2 * above, most)
    if above > most:
        return None
    while above - below > 1:
        middle = (below + above) // 2
        below, above = (below, middle) if holds(middle) else (middle, above)
    return above


def bracket(
    holds: Test, start: Fraction, width: Fraction
) -> tuple[Fraction | None, Fraction | None]:
    """Positive decimals lower < upper, where the test holds and fails; None for one not found.

    Their relative distance is at most `width`, unless the test cannot tell in between.
    """
    ends: dict[bool | None, Fraction] = {holds(start): start}
    for wanted, power in ((True, -1), (False, 1)):
        point = start
        for factor in _FACTORS:
            if wanted in ends:
                break
            point = short_decimal(
                point * Fraction(factor) ** power, point * Fraction(factor) ** power / 8
            )
            answer = holds(point)
            if answer is wanted or (answer is False) == (power < 0):
                ends[answer] = point
    while True in ends and False in ends and ends[False] - ends[True] > width * ends[True]:
        lower, upper = ends[True], ends[False]
        for point in _between(lower, upper):
            if (answer := holds(point)) is not None:
                ends[answer] = point
                break
        else:
            break
    return ends.get(True), ends.get(False)


def _between(lower: Fraction, upper: Fraction) -> list[Fraction]:
    if upper > 16 * lower:
        middle = lower * 2 ** (int(upper / lower).bit_length() // 2)
        return [short_decimal(point, point / 8) for point in (middle, lower * 2, upper / 2)]
    gap = upper - lower
    return [short_decimal(lower + gap * tenths / 10, gap / 20) for tenths in (5, 2, 8)]


def short_decimal(value: Fraction, tolerance: Fraction) -> Fraction:
    """The decimal with the fewest places that is within `tolerance` of `value`."""
    places = 0
    while abs(round(value, places) - value) > tolerance:
        places += 1
    return round(value, places)
