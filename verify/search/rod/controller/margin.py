"""How many modes the analysis of a given controller keeps, and the largest sigma that it allows."""

from flint import fmpq

from verify.search.rod.controller.decay import find_candidate
from verify.search.rod.controller.model import Model
from verify.search.rod.controller.poles import to_decimal

# The order of P: the modes and the controller's states together.
MOST_STATES = 800
_MOST_FOR_MARGIN = 240
# The share of sigma that may be left to more modes.
_LOSS = 0.006


def mode_ladder(model: Model, sigma: fmpq) -> list[int]:
    """Rising M. A design at its very edge needs a few more modes than it has states."""
    least, order = model.least_modes(sigma), model.order
    ladder = {least + extra for extra in (7, 23, 63, 127, 255)}
    if order > 50:
        ladder = {least + 23, least + order * 5 // 8, least + order * 9 // 8, least + 2 * order}
    return sorted(modes for modes in ladder if modes + order <= MOST_STATES)


def largest_sigma(
    model: Model, gain: str, ceiling: float, modes: int | None
) -> tuple[float, int] | None:
    """An estimate below `ceiling`, and its M. The loss falls like 1/M, which says where to stop."""
    if modes is not None:
        found = _bisect(model, gain, modes, 0.0, ceiling)
        return None if found is None else (found, modes)
    ladder = mode_ladder(model, to_decimal(ceiling, 4))
    coarse = next((M for M in ladder if find_candidate(model, fmpq(0), M, gain)), None)
    if coarse is None:
        return None
    first = _bisect(model, gain, coarse, 0.0, ceiling) or 0.0
    most = min(max(_MOST_FOR_MARGIN, 2 * coarse), MOST_STATES - model.order)
    finer = min(3 * coarse, most)
    second = _bisect(model, gain, finer, first, ceiling) or first
    if second <= first:
        return first, coarse
    slope = (second - first) / (1 / coarse - 1 / finer)
    limit = second + slope / finer
    wanted = min(int(slope / (_LOSS * limit)) + 1, most)
    if wanted <= finer:
        return second, finer
    third = _bisect(model, gain, wanted, second, min(ceiling, 2 * limit - second))
    return (second, finer) if third is None else (third, wanted)


def _bisect(model: Model, gain: str, modes: int, low: float, high: float) -> float | None:
    def works(sigma: float) -> bool:
        return find_candidate(model, fmpq(*sigma.as_integer_ratio()), modes, gain) is not None

    if not works(low):
        return None
    for _ in range(40):
        if high - low < 2e-4 * high:
            break
        middle = (low + high) / 2
        low, high = (middle, high) if works(middle) else (low, middle)
    return low
