"""The residue gain gamma of the modes n >= N, with d^2 = q + sigma < N^2.

harmonic   (2/pi) sum over n >= N of 1 / (n^2 - d^2)
parity     the same over n = N, N + 2, N + 4, ...; the least gain that is valid
sobolev    (2N + 1/pi) / (N^2 - d^2)
"""

from dataclasses import dataclass

from flint import acb, arb, fmpq

from verify.checker.conclusion import Conclusion
from verify.checker.errors import BadInput, require
from verify.checker.fields import Fields
from verify.checker.limits import MAX_MODES
from verify.checker.numbers import number_text
from verify.checker.rod.model import Rod, read_positive

GAINS = ("harmonic", "sobolev", "parity")


def residue_gain(rod: Rod, growth: fmpq, modes: int, gain: str) -> arb:
    """Enclose gamma, where `growth` is q + sigma in the user's units."""
    gap = -rod.pole(modes, growth)
    if gap <= 0:
        square = f"{float(rod.rate(growth)):.12g}"
        raise BadInput(
            f"N^2 must exceed q + sigma, but N = {modes} and q + sigma = {square} "
            "(on the normalised rod, with any decay rate added): use more modes"
        )
    require(gap > 0, "the precision is too low to show that N^2 > q + sigma")
    step = 1 if gain == "harmonic" else 2
    if growth == 0:
        tail = acb(2).zeta(acb(modes) / step) / step**2
    else:
        d = acb(rod.rate(growth)).sqrt()
        # N - d is written as (N^2 - d^2) / (N + d), which does not cancel.
        difference = ((modes + d) / step).digamma() - (gap / (modes + d) / step).digamma()
        tail = difference / (2 * d * step)
    gamma = 2 / arb.pi() * tail.real
    require(gamma > 0, "the precision is too low to enclose gamma")
    if gain != "sobolev":
        return gamma
    sobolev = (2 * modes + 1 / arb.pi()) / gap
    require(sobolev > gamma, "the Sobolev formula is not shown to be a valid gain at this q")
    return sobolev


@dataclass(frozen=True)
class Plant:
    """The part of a statement that the gain and both theorems share."""

    q: fmpq
    sigma: fmpq
    modes: int
    gain: str
    decay: fmpq
    rod: Rod

    @classmethod
    def read(cls, statement: Fields) -> "Plant":
        return cls(
            statement.number("q"),
            read_positive(statement, "sigma", or_zero=True),
            statement.integer("modes", 1, MAX_MODES),
            statement.choice("gain", GAINS),
            read_positive(statement, "decay") if "decay" in statement else fmpq(0),
            Rod.read(statement),
        )

    def gamma(self) -> arb:
        return residue_gain(self.rod, self.q + self.decay + self.sigma, self.modes, self.gain)

    def __str__(self) -> str:
        decay = f", decay rate = {number_text(self.decay)}" if self.decay else ""
        numbers = f"q = {number_text(self.q)}, sigma = {number_text(self.sigma)}, N = {self.modes}"
        return f"{numbers}{decay}{self.rod} ({self.gain} gain)"


def decide(statement: Fields, witness: Fields) -> Conclusion:
    plant = Plant.read(statement)
    return Conclusion("proved", f"gamma is enclosed at {plant}", {"gamma": plant.gamma()})
