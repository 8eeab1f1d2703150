"""The residue gain, to any number of digits."""

from verify.checker.errors import BadInput
from verify.checker.limits import MAX_PRECISION
from verify.formats.exact import Number
from verify.heat.statement import asking, plant_statement, rod_statement, whole_number
from verify.result import Result, undecided
from verify.search.ladder import certify

MOST_DIGITS = 10_000


@asking("gamma is enclosed")
def gamma(
    *,
    q: Number,
    sigma: Number,
    modes: int,
    gain: str = "harmonic",
    digits: int = 50,
    length: Number = "pi",
    diffusivity: Number = 1,
) -> Result:
    """Enclose gamma = (2/pi) * sum over n >= N of 1 / (n^2 - q - sigma), or another `gain`."""
    if not 1 <= whole_number(digits, "digits") <= MOST_DIGITS:
        raise BadInput(f"digits must be from 1 to {MOST_DIGITS}")
    statement = plant_statement(q, sigma, modes, gain) | rod_statement(length, diffusivity)
    precision = digits * 10 // 3 + 40
    while True:
        result = certify("gain", statement, lambda _: [{}], precisions=[precision])
        if result.proved and result.values["gamma"].correct_digits() >= digits + 3:
            return result
        if precision == MAX_PRECISION:
            short = undecided(f"{MAX_PRECISION} bits do not give {digits} digits: ask for fewer")
            return short if result.proved else result
        precision = min(precision + max(256, precision // 2), MAX_PRECISION)
