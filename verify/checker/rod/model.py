"""The rod w_t = a w_xx + q w + f on [0, length], and its modes on the paper's normalised rod.

With r = length / pi and T = r^2 / a, the normalised rod has the time t / T, the rates q T and
sigma T, and the input r u.
"""

from dataclasses import dataclass

from flint import arb, arb_mat, fmpq

from verify.checker.balls import column
from verify.checker.errors import BadInput
from verify.checker.fields import Fields
from verify.checker.numbers import number_text


@dataclass(frozen=True)
class Rod:
    length: fmpq | None  # None is pi
    diffusivity: fmpq

    @classmethod
    def read(cls, statement: Fields) -> "Rod":
        return cls(
            read_positive(statement, "length") if "length" in statement else None,
            read_positive(statement, "diffusivity") if "diffusivity" in statement else fmpq(1),
        )

    def stretch(self) -> arb:
        """r: the normalised input is r u."""
        return arb(1) if self.length is None else arb(self.length) / arb.pi()

    def rate(self, value: fmpq) -> arb:
        """A rate in the user's units, normalised. `rate(1)` is T."""
        return arb(value / self.diffusivity) * self.stretch() ** 2

    def pole(self, n: int, q: fmpq) -> arb:
        """q T - n^2. For length pi it is rounded once, so it is exactly 0 when it should be."""
        if self.length is None:
            return arb(q / self.diffusivity - n * n)
        return self.rate(q) - n * n

    def __str__(self) -> str:
        if self.length is None and self.diffusivity == 1:
            return ""
        length = "pi" if self.length is None else number_text(self.length)
        return f", length = {length}, diffusivity = {number_text(self.diffusivity)}"


def read_positive(statement: Fields, name: str, *, or_zero: bool = False) -> fmpq:
    value = statement.number(name)
    if value < 0 or (value == 0 and not or_zero):
        rule = "must not be negative" if or_zero else "must be positive"
        raise BadInput(f"{name} {rule}, and is {number_text(value)}")
    return value


def output_row(modes: int) -> arb_mat:
    """C: the eigenfunctions at 0."""
    return column([1 / arb.pi().sqrt()] + [(2 / arb.pi()).sqrt()] * (modes - 1)).transpose()


def input_column(modes: int) -> arb_mat:
    """B: the eigenfunctions at pi."""
    return column([c * (-1) ** n for n, c in enumerate(output_row(modes).entries())])
