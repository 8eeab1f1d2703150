"""A period and a linear f = c w at which a held loop grows, and the multiplier that shows it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

import numpy as np
import scipy.linalg
from flint import acb, arb, fmpq

from verify.checker.certificate import Json
from verify.checker.errors import NotProved
from verify.checker.fields import Fields
from verify.checker.rod.model import Rod
from verify.checker.rod.period_map import Feedback, characteristic, prove_multiplier
from verify.search.convert import to_floats
from verify.search.rod.controller.poles import smooth_cut_off

_KEPT_MODES = (100, 300)
_ARCS = (32, 96, 256)
# Modes times (order + 2)^2, at which a check takes a fraction of the time that it is allowed.
_MOST_WORK = 12_000
_MOST_MODES = 200


@dataclass(frozen=True)
class LinearLoop:
    """The rod with the reaction `growth` times w, which must decay faster than `decay`."""

    feedback: Feedback
    rod: Rod
    growth: fmpq
    decay: fmpq

    def multipliers(self, period: float) -> list[complex]:
        """Approximately, those that are too large, the largest first."""
        A, B_y, B_u, C = map(to_floats, self.feedback)
        modes, time = min(2 * self._least_modes() + 24, _MOST_MODES), self._time(period)
        n = np.arange(modes)
        c = np.sqrt(np.where(n, 2, 1) / np.pi)
        F = scipy.linalg.block_diag(np.diag(float(self.rod.rate(self.growth)) - n**2), A, 0)
        F[:-1, -1] = np.append(c * (-1.0) ** n, B_u)
        F[modes:-1, :modes] = B_y * (c * smooth_cut_off(modes))
        reset = np.vstack([np.eye(len(F) - 1), np.append(np.zeros(modes), C)])
        if not np.isfinite(one_period := scipy.linalg.expm(F * time)[:-1] @ reset).all():
            return []
        least = np.exp(-float(self.decay) * period)
        found = [
            complex(m) for m in np.linalg.eigvals(one_period) if m.imag >= 0 and abs(m) > least
        ]
        return sorted(found, key=abs, reverse=True)

    def witnesses(self, period: fmpq) -> Iterator[Json]:
        """`kept_modes`, as few as will do, and a disc."""
        guesses, least = self.multipliers(float(period))[:2], arb(-self.decay * period).exp()
        most = max(_MOST_WORK // (self.feedback.A.nrows() + 2) ** 2, 30)
        for extra in sorted({min(extra, most) for extra in _KEPT_MODES}) if guesses else ():
            kept = self._least_modes() + extra
            for guess in guesses:
                chi = characteristic(self.feedback, self.rod, self.growth, period, kept, acb(guess))
                with suppress(NotProved):
                    yield {"kept_modes": kept} | _disc(chi, _refined(chi, guess), least)

    def _least_modes(self) -> int:
        return int(min(np.sqrt(max(float(self.rod.rate(self.growth)), 0)), _MOST_MODES)) + 1

    def _time(self, period: float) -> float:
        return period / float(self.rod.rate(fmpq(1)))


def _refined(chi: Callable[[acb], acb], guess: complex) -> complex:
    """Newton's method, on the midpoints."""
    m, nudge = acb(guess), abs(guess) * 2.0**-45
    for _ in range(4):
        here = chi(m).mid()
        step = (nudge * here / (chi(m + nudge).mid() - here)).mid()
        m = (m - step).mid() if step.is_finite() else m
    return complex(m) if guess.imag else complex(m).real


def _disc(chi: Callable[[acb], acb], m: complex, least: arb) -> Json:
    """A small one: on its rim chi is a few times its own uncertainty."""
    at_centre, nudge = chi(acb(m)), abs(m) * 2.0**-40
    slope = abs(chi(acb(m) + nudge).mid() - at_centre.mid()) / nudge
    room, blur = abs(m) - float(least), float(abs(at_centre).upper() / slope)
    tight = max(4 * blur if m.imag == 0 else 8 * blur, room * 2e-3)
    radii = [radius for radius in (tight, room / 2, room * 0.9) if blur < radius < room]
    shapes = [{"imaginary": repr(m.imag), "arcs": arcs} for arcs in _ARCS]
    # A double root on the real axis has no change of sign.
    for shape, radius in product(shapes if m.imag else [{}, shapes[1]], radii):
        disc = {"real": repr(m.real), "radius": f"{radius:.1e}"} | shape
        with suppress(NotProved):
            prove_multiplier(chi, Fields(disc, "witness"), least)
            return disc
    raise NotProved("no disc is shown to hold the multiplier")
