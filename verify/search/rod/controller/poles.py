"""A linear f = c w that makes a given controller's loop unstable, and the pole that shows it."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

import numpy as np
import scipy.special
from flint import acb, arb, ctx, fmpq

from verify.checker.certificate import Json
from verify.checker.numbers import number_text
from verify.checker.rod.controller import characteristic
from verify.search.convert import Floats, SearchFailed
from verify.search.rod.controller.model import Model

_MOST_MODES = 600


def rightmost_poles(model: Model, c: fmpq) -> list[complex]:
    """Approximate poles of the normalised loop with the decay rate added, rightmost first."""
    modes = min(2 * model.least_modes(c) + 40, _MOST_MODES)
    F = model.closed(modes, smooth_cut_off(modes))
    F[range(modes), range(modes)] += model.rate(c)
    poles = [complex(pole) for pole in np.linalg.eigvals(F) if pole.imag >= 0]
    return sorted(poles, key=lambda pole: -pole.real)


def smooth_cut_off(modes: int) -> Floats:
    """Weights for the modes in y. Their series alternates, and these sum it far better."""
    return scipy.special.erfc((np.arange(modes) / modes - 0.7) * 14) / 2


def seems_unstable(model: Model, c: fmpq) -> bool:
    return rightmost_poles(model, c)[0].real > 0


def harmful_slopes(model: Model, sigma: fmpq) -> Iterator[fmpq]:
    """Each c on a grid over [-sigma, sigma] that seems to destabilize, f = 0 first."""
    steps = 8 if model.order < 50 else 1
    shares = [fmpq(sign * k, steps) for k in range(steps, 0, -1) for sign in (1, -1)]
    for c in [fmpq(0)] + [sigma * share for share in shares if sigma]:
        if seems_unstable(model, c):
            yield c


def least_harmful_slope(model: Model) -> fmpq:
    """About the least |c| that destabilizes, given that f = 0 does not."""
    safe, step = fmpq(0), to_decimal(1e-3 / model.rate(fmpq(1)), 1)
    for _ in range(40):
        for sign in (1, -1):
            if seems_unstable(model, sign * (harmful := safe + step)):
                while harmful - safe > max(harmful / 10**5, step / 10**12):
                    middle = (safe + harmful) / 2
                    unstable = seems_unstable(model, sign * middle)
                    safe, harmful = (safe, middle) if unstable else (middle, harmful)
                return sign * to_decimal(float(harmful), 4, up=True)
        safe, step = safe + step, step * 2
    raise SearchFailed("no linear f was found to destabilize the loop")


def pole_witnesses(model: Model, c: fmpq) -> Iterator[Json]:
    """Refine each unstable approximate pole on the exact characteristic function."""
    chi, T = characteristic(model.loop), model.rate(fmpq(1))
    for guess in rightmost_poles(model, c)[:3]:
        if guess.real <= 0:
            return
        s = acb(guess / T - float(model.loop.decay))
        size = arb(abs(guess) / T) + abs(s)
        nudge = (size * arb(2) ** (-ctx.prec // 3)).mid()
        for _ in range(60):
            # Newton's method on chi / chi' is as quick at a multiple root as at a simple one.
            below, here, above = (chi(s + k * nudge, c).mid() for k in (-1, 0, 1))
            slope, bend = (above - below) / 2, above - 2 * here + below
            step = (nudge * here * slope / (slope * slope - here * bend)).mid()
            if not step.is_finite():
                break
            s = (s - step).mid()
            if abs(step) < nudge * nudge / size:
                break
        radius = min(size * 1e-12, (s.real + model.loop.decay) / 2)
        if radius > 0:
            digits = ctx.prec * 3 // 10
            parts = (s.real, s.imag if abs(s.imag) > nudge else arb(0))
            real, imaginary = (part.str(digits, radius=False) for part in parts)
            place = {"real": real, "imaginary": imaginary, "radius": f"{float(radius):.0e}"}
            yield {"c": number_text(c)} | place


def to_decimal(value: float, digits: int, *, up: bool = False) -> fmpq:
    """A positive number to a few significant digits, rounded down unless `up`."""
    rounded = Context(digits, ROUND_CEILING if up else ROUND_FLOOR).create_decimal_from_float(value)
    return fmpq(*rounded.as_integer_ratio())
