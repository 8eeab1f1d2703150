"""One rod and one given controller under sampling: the verdict at a period, and its bracket."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np
from flint import fmpq

from verify.checker.certificate import Json
from verify.checker.enclosure import fraction
from verify.checker.fields import Fields
from verify.checker.numbers import number_text
from verify.checker.rod.held_controller import HeldLoop
from verify.result import Result, undecided
from verify.search.ladder import certify
from verify.search.rod.controller.model import Model
from verify.search.rod.controller.poles import to_decimal
from verify.search.rod.held.decay import MOST_STATES, Analysis, in_basis, mode_ladder
from verify.search.rod.held.multipliers import LinearLoop

MOST_ORDER = 32
# On the normalised rod, the periods among which the first unstable one is sought.
_SCANNED = np.append(np.geomspace(1e-4, 0.05, 10), np.geomspace(0.07, 100, 42))
_MOST_TRIED = 5

Harm = tuple[fmpq, fmpq]  # a period, and the c of f = c w


@dataclass(frozen=True)
class SampledLoop:
    statement: Json
    held: HeldLoop
    # The same loop in continuous time, whose basis serves here too.
    model: Model
    gain: str
    modes: int | None

    @classmethod
    def of(cls, statement: Json, gain: str, modes: int | None) -> "SampledLoop":
        fields = Fields(statement, "statement")
        held = HeldLoop.read(fields, fields.part("controller"))
        closed = replace(held.loop, A=held.loop.A + held.B_u * held.loop.C)
        return cls(statement, held, Model.of(closed), gain, modes)

    def decide(self) -> Result:
        h = self.held.h
        if (result := self._refute(h, self._harms([h]))).refuted:
            return result
        for modes in self._ladder():
            analysis = Analysis.of(self.held, self.model, modes, self.gain)
            if (result := self._prove(analysis, h, analysis.margins(float(h)))).proved:
                return result
        if self.held.spacing == "at most":
            shorter = [period for period in self._scanned() if period < h]
            if (result := self._refute(h, self._harms(shorter[::-1]))).refuted:
                return result
        return self._open(
            f"for samples {self.held.spacing} {number_text(h)} apart", "--sampling max, "
        )

    def bracket(self) -> Result:
        """The statement's period plays no part. Refuted: the shortest scanned one, at least."""
        upper = self._refute(None, self._first_harms())
        if upper.refuted:
            ceiling, unstable = upper.values["sampling"].upper, upper.certificates[0]
        else:
            ceiling, unstable = self._scanned()[-1], {"witness": {}, "precision": 128}
        ladder = self._ladder()
        for modes in ladder[1:] or ladder:
            analysis = Analysis.of(self.held, self.model, modes, self.gain)
            for longest, margin in analysis.longest(float(ceiling)):
                for h in (to_decimal(longest * share, 3) for share in (1, 0.95)):
                    if (result := self._prove(analysis, h, [margin], unstable)).proved:
                        return result
        if not upper.refuted:
            return self._open("at any period")
        if ceiling == fraction(self._scanned()[0]):
            return upper
        reason = f"{self._open('at shorter periods').reason}; {upper.reason}"
        return replace(undecided(reason), values={"sampling": upper.values["sampling"]})

    def _prove(
        self, analysis: Analysis, h: fmpq, margins: list[float], unstable: Json | None = None
    ) -> Result:
        """`unstable` is the certificate of a refutation at a longer period."""
        other = unstable or {"witness": {}, "precision": 128}

        def propose(_: int) -> Iterator[Json]:
            for stable in analysis.witnesses(replace(self.held, h=h), margins):
                yield {"stable": stable} | other["witness"]

        statement = self.statement | {"sampling": number_text(h)}
        return certify("held_controller", statement, propose, precisions=[other["precision"]])

    def _refute(self, h: fmpq | None, harms: Iterable[Harm]) -> Result:
        """The statement at `h`, or else at the harmful period itself."""
        statement = {name: value for name, value in self.statement.items() if name != "roundings"}
        for period, c in islice(harms, _MOST_TRIED):

            def propose(_: int, period: fmpq = period, c: fmpq = c) -> Iterator[Json]:
                harm = {"c": number_text(c), "period": number_text(period)}
                return ({"unstable": harm | disc} for disc in self._linear[c].witnesses(period))

            statement["sampling"] = number_text(period if h is None else h)
            result = certify("held_controller", dict(statement), propose, precisions=[128, 384])
            if result.refuted:
                return result
        return undecided("no multiplier was found that is too large")

    @cached_property
    def _linear(self) -> dict[fmpq, LinearLoop]:
        """For each c that is tried, f = 0 first."""
        loop, feedback = self.held.loop, in_basis(self.held, self.model)
        slopes = [loop.sigma * halves / 2 for halves in (0, 2, -2, 1, -1)]
        return {c: LinearLoop(feedback, loop.rod, loop.q + c, loop.decay) for c in slopes}

    def _harms(self, periods: Iterable[fmpq]) -> Iterator[Harm]:
        for period in periods:
            for c, linear in self._linear.items():
                if linear.multipliers(float(period)):
                    yield period, c

    def _first_harms(self) -> list[Harm]:
        """From about the least period that seems unstable, and then farther from that edge."""
        scanned = self._scanned()
        if (first := next(self._harms(scanned), None)) is None:
            return []
        if (at := scanned.index(first[0])) == 0:
            return list(self._harms(scanned[::8]))
        safe, (harmful, c) = scanned[at - 1], first
        while harmful - safe > harmful / 2000:
            middle = (safe + harmful) / 2
            if (harm := next(self._harms([middle]), None)) is None:
                safe = middle
            else:
                harmful, c = harm
        beyond = [to_decimal(float(harmful) * share, 3, up=True) for share in (1, 1.01, 1.05, 1.25)]
        return [*((period, c) for period in beyond), first]

    def _scanned(self) -> list[fmpq]:
        return [to_decimal(time * self.model.rate(fmpq(1)), 2) for time in _SCANNED]

    def _ladder(self) -> list[int]:
        return mode_ladder(self.model) if self.modes is None else [self.modes]

    def _open(self, where: str, way_out: str = "") -> Result:
        if not (tried := self._ladder()):
            return undecided(
                f"the unstable modes and the controller's states are more than the {MOST_STATES} "
                "that the search takes under sampling"
            )
        return undecided(
            f"{where}, no proof was found with up to {tried[-1]} modes in the analysis, and no "
            f"instability was shown either: try {way_out}a smaller sigma or decay rate, "
            f"or more modes (--modes, up to {MOST_STATES - self.model.order})"
        )
