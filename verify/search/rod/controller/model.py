"""A given controller and the rod's first modes, in floats and in well-scaled coordinates."""

from dataclasses import dataclass

import numpy as np
from flint import arb_mat, fmpq, fmpq_mat

from verify.checker.certificate import Json
from verify.checker.rod.controller import Loop, normalised
from verify.search.convert import Floats, exact_json, to_floats
from verify.search.rod.controller.basis import good_basis


@dataclass(frozen=True)
class Model:
    """The normalised controller, with the decay rate added, in the witness's `basis`."""

    loop: Loop
    basis: Json
    balls: tuple[arb_mat, arb_mat, arb_mat]
    A: Floats
    B: Floats
    C: Floats

    @classmethod
    def of(cls, loop: Loop) -> "Model":
        T, r = loop.rod.rate(fmpq(1)), loop.rod.stretch()
        S = good_basis(arb_mat(loop.A) * T, arb_mat(loop.B) * T, arb_mat(loop.C) * r)
        basis = exact_json(fmpq_mat([[entry.fmpq() for entry in row] for row in S.tolist()]))
        balls = normalised(loop, S)
        return cls(loop, basis, balls, *map(to_floats, balls))

    @classmethod
    def as_given(cls, loop: Loop, A: Floats, B: Floats, C: Floats) -> "Model":
        """In the controller's own basis, from the doubles that are nearest to its matrices."""
        T, r = float(loop.rod.rate(fmpq(1))), float(loop.rod.stretch())
        shifted = A + float(loop.decay) * np.eye(len(A))
        return cls(loop, {}, normalised(loop, None), shifted * T, B * T, C * r)

    @property
    def order(self) -> int:
        return len(self.A)

    def rate(self, value: fmpq) -> float:
        return float(self.loop.rod.rate(value))

    def least_modes(self, sigma: fmpq) -> int:
        """The least M with M^2 > q + sigma, and a little room."""
        growth = max(self.rate(self.loop.q + self.loop.decay + sigma), 0)
        return int(min(np.sqrt(growth) * 1.001, 1e9)) + 1

    def closed(self, modes: int, weights: Floats | float = 1.0) -> Floats:
        """F, with f = 0. The output takes each mode with its weight."""
        n = np.arange(modes)
        c = np.sqrt(np.where(n, 2, 1) / np.pi)
        poles = self.rate(self.loop.q + self.loop.decay) - n**2
        drive, sense = np.outer(c * (-1.0) ** n, self.C), np.outer(self.B, c * weights)
        return np.block([[np.diag(poles), drive], [sense, self.A]])
