"""One rod and one given controller: proofs and refutations at a sigma, and the bracket on it."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
from flint import fmpq

from verify.checker.certificate import Json
from verify.checker.enclosure import fraction
from verify.checker.fields import Fields
from verify.checker.numbers import number_text, parse_number
from verify.checker.rod.controller import Loop
from verify.result import Result, undecided
from verify.search.convert import SearchFailed
from verify.search.ladder import certify
from verify.search.rod.controller.decay import decay_witnesses, find_candidate
from verify.search.rod.controller.margin import MOST_STATES, largest_sigma, mode_ladder
from verify.search.rod.controller.model import Model
from verify.search.rod.controller.poles import (
    harmful_slopes,
    least_harmful_slope,
    pole_witnesses,
    to_decimal,
)

# Above this order, what was not asked for (a bracket, the other sign) is not worth the wait.
QUICK_ORDER = 50
_ZERO = fmpq(0)


@dataclass(frozen=True)
class GivenLoop:
    statement: Json
    model: Model
    gain: str
    modes: int | None

    def decide(self, sigma: fmpq) -> Result:
        if (result := self.refute(sigma, harmful_slopes(self.model, sigma))).refuted:
            return result
        if (result := self.prove(sigma, self.modes)).proved:
            return result
        if sigma == 0 or self.model.order > QUICK_ORDER or not (bracket := self.bracket()).proved:
            return self._open(sigma)
        # The bracket's search is finer, so it may settle the question after all.
        ends, witness = bracket.values["sigma"], bracket.certificates[0]["witness"]
        if fraction(sigma) <= ends.lower:
            result = self.prove(sigma, witness["stable"][0]["modes"])
        elif fraction(sigma) >= ends.upper:
            result = self.refute(sigma, [parse_number(witness["unstable"]["c"], "c")])
        if result.certificates:
            return result
        reason = f"sigma = {number_text(sigma)} is neither proved nor refuted; {bracket.reason}"
        return replace(undecided(reason), values=bracket.values)

    def bracket(self) -> Result:
        if (result := self.refute(_ZERO, harmful_slopes(self.model, _ZERO))).refuted:
            return result
        c = least_harmful_slope(self.model)
        estimate = largest_sigma(self.model, self.gain, float(abs(c)), self.modes)
        if estimate is None:
            return self._open(_ZERO)
        largest, modes = estimate
        upper = self.refute(2 * abs(c), [c, c + c / 100, 2 * c])
        pole: Json = upper.certificates[0] if upper.refuted else {"witness": {}, "precision": 128}
        for share in (0.9999, 0.999, 0.99, 0.9, 0.5, 0):
            sigma = to_decimal(largest * share, 4) if largest * share else _ZERO
            if (result := self.prove(sigma, modes, pole["witness"], pole["precision"])).proved:
                return result
        return self._open(_ZERO)

    def prove(
        self, sigma: fmpq, modes: int | None, pole: Json | None = None, precision: int = 128
    ) -> Result:
        def propose(_: int) -> Iterator[Json]:
            for kept in mode_ladder(self.model, sigma) if modes is None else [modes]:
                for proofs in self._proofs(sigma, kept):
                    yield {"stable": proofs} | (pole or {})

        return certify("controller", self._at(sigma), propose, precisions=[precision])

    def refute(self, sigma: fmpq, slopes: Iterable[fmpq]) -> Result:
        statement = {name: value for name, value in self._at(sigma).items() if name != "roundings"}
        for c in islice(slopes, 3):

            def propose(_: int, c: fmpq = c) -> Iterator[Json]:
                return ({"unstable": pole} for pole in pole_witnesses(self.model, c))

            result = certify("controller", statement, propose, precisions=[192, 512, 2048])
            if result.refuted:
                return result
        return undecided("no unstable pole was found")

    def _proofs(self, sigma: fmpq, modes: int) -> Iterator[list[Json]]:
        """One witness for all the roundings; then, as huge gains need, one for each."""
        own = None
        for own in self._witnesses(self.model, sigma, modes):
            yield [own]
        if own is not None and "roundings" in self.statement:
            fields = Fields(self.statement, "statement")
            models = (Model.of(Loop.read(fields, copy)) for copy in fields.parts("roundings"))
            others = [list(self._witnesses(model, sigma, modes)) for model in models]
            if all(others):
                yield [own, *(witnesses[-1] for witnesses in others)]

    def _witnesses(self, model: Model, sigma: fmpq, modes: int) -> Iterator[Json]:
        if candidate := find_candidate(model, sigma, modes, self.gain):
            with suppress(SearchFailed, np.linalg.LinAlgError):
                yield from decay_witnesses(model, candidate)

    def _at(self, sigma: fmpq) -> Json:
        return self.statement | {"sigma": number_text(sigma)}

    def _open(self, sigma: fmpq) -> Result:
        tried = [self.modes] if self.modes else mode_ladder(self.model, sigma)
        if not tried:
            return undecided(
                f"the unstable modes and the controller's states are more than the {MOST_STATES} "
                "that the search takes"
            )
        return undecided(
            f"at sigma = {number_text(sigma)}, no proof was found with up to {tried[-1]} modes in "
            "the analysis, and no unstable pole either: the loop may be on the very edge of "
            "stability; try a smaller sigma or decay rate, or more modes "
            f"(--modes, up to {MOST_STATES - self.model.order})"
        )
