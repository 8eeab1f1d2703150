"""The functional that proves a held loop stable, and the longest period for which there is one."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from flint import arb_mat, fmpq

from verify.checker.certificate import Json
from verify.checker.fields import Fields
from verify.checker.rod.held_controller import HeldLoop, loop_matrices
from verify.checker.rod.period_map import Feedback
from verify.search.convert import Floats, SearchFailed, to_floats
from verify.search.rod.controller.model import Model
from verify.search.rod.held.curve import curve_witness
from verify.search.rod.held.flow import Flow
from verify.search.rod.held.storage import common_storage

# The order of P: the modes and the controller's states together.
MOST_STATES = 64
# Of the most that periodic samples leave. A thinner margin proves more, with more pieces.
_SHARES = (0.5, 0.05, 0.005)
_SHARES_AT_THE_EDGE = (0.01, 0.5)
_FAILURES = (SearchFailed, np.linalg.LinAlgError)


@dataclass(frozen=True)
class Analysis:
    """A held loop on a number of modes. The period is given apart."""

    flow: Flow
    # The witness's modes, gain and basis.
    head: Json
    time_unit: float
    periodic: bool

    @classmethod
    def of(cls, held: HeldLoop, model: Model, modes: int, gain: str) -> "Analysis":
        matrices = loop_matrices(held.loop, in_basis(held, model), modes, gain)
        head = {"modes": modes, "gain": gain, "basis": model.basis}
        flow = Flow(*map(to_floats, matrices))
        return cls(flow, head, model.rate(fmpq(1)), held.spacing == "exactly")

    def witnesses(self, held: HeldLoop, margins: list[float]) -> Iterator[Json]:
        for margin in margins:
            if (P := self._storage(float(held.h), margin, self.periodic, small=True)) is not None:
                with suppress(*_FAILURES):
                    yield self.head | curve_witness(held, self.flow, P, margin)

    def margins(self, h: float) -> list[float]:
        """Those worth trying at this period; none if even periodic samples leave none."""
        low, high = -12.0, 0.0
        if self._storage(h, 10**low, True) is None:
            return []
        for _ in range(6):
            middle = (low + high) / 2
            works = self._storage(h, 10**middle, True) is not None
            low, high = (middle, high) if works else (low, middle)
        return [share * 10**low for share in _SHARES]

    def longest(self, ceiling: float) -> Iterator[tuple[float, float]]:
        """Estimates of the longest period below `ceiling`, with a thin margin and a wide one."""
        starts = ((low, self.margins(low)) for low in ceiling / 8.0 ** np.arange(1, 8))
        low, margins = next((start for start in starts if start[1]), (0, []))
        for margin in [margins[0] * share for share in _SHARES_AT_THE_EDGE] if margins else ():
            high = self._bisect(low, ceiling, margin, True)
            yield high if self.periodic else self._bisect(low / 8, high, margin, False), margin

    def _bisect(self, low: float, high: float, margin: float, periodic: bool) -> float:
        while high > low * (1.001 if periodic else 1.005):
            middle = (low + high) / 2
            works = self._storage(middle, margin, periodic) is not None
            low, high = (middle, high) if works else (low, middle)
        return low

    def _storage(
        self, h: float, margin: float, periodic: bool, *, small: bool = False
    ) -> Floats | None:
        flow, time = self.flow.with_margin(margin), h / self.time_unit
        try:
            return (
                flow.periodic_storage(time) if periodic else common_storage(flow, time, small=small)
            )
        except _FAILURES:
            return None


def in_basis(held: HeldLoop, model: Model) -> Feedback:
    return held.feedback(arb_mat(Fields({"basis": model.basis}, "witness").matrix("basis")))


def mode_ladder(model: Model) -> list[int]:
    """Rising M, as far as there is room."""
    least, most = model.least_modes(model.loop.sigma), MOST_STATES - model.order
    return sorted({min(least + extra, most) for extra in (7, 15, 31)}) if least <= most else []
