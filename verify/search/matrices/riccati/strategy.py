"""Which witnesses to try for a Riccati equation, the cheap ones first."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property

import numpy as np
from flint import ctx, fmpq_mat

from verify.checker.balls import working_precision
from verify.checker.certificate import Json
from verify.checker.errors import TooLarge
from verify.checker.matrices.riccati_equation import Equation
from verify.result import Result
from verify.search.convert import SearchFailed, to_floats
from verify.search.ladder import PRECISIONS, certify
from verify.search.matrices.definite import find_sign
from verify.search.matrices.riccati import candidates, obstacles, quick
from verify.search.matrices.riccati.floats import FloatEquation
from verify.search.matrices.riccati.statement import Matrices
from verify.search.matrices.semidefinite import semidefinite_witness

# Up to this order, work at high precision costs little.
_SMALL = 30
# Up to this order, the sign function and exact inverses of dense matrices take seconds.
_MEDIUM = 64
_SIGN_BITS = 512
_SIGNS = ("positive definite", "not positive semidefinite")
_FAILURES = (SearchFailed, np.linalg.LinAlgError)
ADVICE = (
    "the equation may lie on the very edge of having a solution, and be too large, or its "
    "numbers too long, for the exact tests; no option makes the search go further, but a smaller "
    "model or shorter decimals may decide it"
)


def decide_riccati(
    matrices: Matrices, statement: Json, notes: Sequence[str], *, balanced: bool
) -> Result:
    search = _Search(matrices, balanced=balanced)
    if search.order > _SMALL and "X" not in statement and (found := search.quickly()):
        result = certify(
            "riccati",
            statement,
            lambda _: search.around(found),
            precisions=[found.precision],
            notes=notes,
        )
        if result.proved:
            return _with_sign(result, search, statement, notes)
    precisions = PRECISIONS if search.order <= _MEDIUM else PRECISIONS[:3]
    result = certify(
        "riccati", statement, search.witnesses, precisions=precisions, notes=notes, advice=ADVICE
    )
    if result.proved:
        return _with_sign(result, search, statement, notes)
    if result.refuted or search.order > _SMALL:
        return result
    if (needed := obstacles.graph_precision(search.exact)) is None:
        return result
    witnesses = [{"obstacle": "not a graph"}]
    last = certify("riccati", statement, lambda _: witnesses, precisions=[needed], notes=notes)
    return last if last.refuted else result


def _with_sign(result: Result, search: "_Search", statement: Json, notes: Sequence[str]) -> Result:
    """A second look at an X whose least eigenvalue was lost in the enclosure."""
    if search.order > _MEDIUM or result.facts["definiteness"] in _SIGNS:
        return result
    bits = max(_SIGN_BITS, result.certificates[0]["precision"])
    second = certify("riccati", statement, search.signed, precisions=[bits], notes=notes)
    return second if second.proved else result


class _Search:
    def __init__(self, matrices: Matrices, *, balanced: bool) -> None:
        self.order = matrices.order
        self._matrices, self._balanced = matrices, balanced
        self._floats: FloatEquation | None = None
        self._too_few_bits = 0

    def quickly(self) -> quick.Quick | None:
        with looking_ahead():
            return quick.continuous(self._matrices, balanced=self._balanced)
        return None

    def around(self, found: quick.Quick) -> Iterator[Json]:
        with suppress(*_FAILURES):
            yield found.positive()
        yield from self.with_definiteness(candidates.Candidate(found.balls(), found.witness))

    def witnesses(self, bits: int) -> Iterator[Json]:
        balls = self._equation.balls()
        if (candidate := self._by_newton(balls)) is not None:
            yield from self.with_definiteness(candidate)
        if bits <= PRECISIONS[1]:
            yield from self._obstacles(first=bits == PRECISIONS[0])
        if bits == self._too_few_bits and bits < _SIGN_BITS and self.order <= _MEDIUM:
            return
        if self.order <= (_MEDIUM if bits <= _SIGN_BITS else _SMALL):
            yield from self.with_definiteness(candidates.by_sign_function(balls))
        elif candidate is None:
            raise SearchFailed("floating point finds no stabilizing solution, nor a proof of none")

    def signed(self, _: int) -> Iterator[Json]:
        balls = self._equation.balls()
        candidate = self._by_newton(balls) or candidates.by_sign_function(balls)
        yield candidate.witness | _sign(candidate)

    @cached_property
    def exact(self) -> obstacles.Exact:
        return self._equation.exact()

    def _by_newton(self, balls: candidates.Balls) -> candidates.Candidate | None:
        with suppress(*_FAILURES):
            if self._floats is None:
                self._floats = FloatEquation(*map(to_floats, balls), balanced=self._balanced)
            if self._start is not None:
                try:
                    return candidates.by_newton(balls, self._floats, self._start)
                except candidates.TooFewBits:
                    self._too_few_bits = ctx.prec
        return None

    @cached_property
    def _equation(self) -> Equation:
        return Equation(**self._matrices.exact)

    @cached_property
    def _start(self) -> np.ndarray | None:
        with suppress(*_FAILURES):
            return self._floats.solution() if self._floats else None
        return None

    def _obstacles(self, *, first: bool) -> Iterator[Json]:
        """Exact root counting is dear for a large equation: it waits for a second failure."""
        if self._floats is not None and self.order > _SMALL // 3:
            yield from obstacles.sign_changes(self._floats.hamiltonian)
        if not self._is_exact_affordable():
            return
        if self._uncontrollable is not None:
            yield self._uncontrollable
        if first == (self.order <= _SMALL):
            yield from obstacles.imaginary_roots(self.exact)

    def _is_exact_affordable(self) -> bool:
        """The exact inverse of a large matrix of long numbers is out of reach."""
        inverted = [M for M in (self._equation.R, self._equation.E) if M is not None]
        return all(M.nrows() <= _MEDIUM or _is_short_diagonal(M) for M in inverted)

    @cached_property
    def _uncontrollable(self) -> Json | None:
        return obstacles.uncontrollable_part(self.exact)

    def with_definiteness(self, candidate: candidates.Candidate) -> Iterator[Json]:
        with suppress(*_FAILURES):
            yield candidate.witness | _sign(candidate)
        yield candidate.witness | self._semidefinite_weights

    @cached_property
    def _semidefinite_weights(self) -> Json:
        if not self._is_exact_affordable():
            return {}
        weights = {"Q": self.exact[2], "G": self._equation.G, "R": self._equation.R}
        with suppress(*_FAILURES):
            found = {name: semidefinite_witness(M) for name, M in weights.items() if M is not None}
            if not any("vector" in witness for witness in found.values()):
                return found
        return {}


@contextmanager
def looking_ahead() -> Iterator[None]:
    """A failure in here decides nothing: the full search follows."""
    failures = suppress(TooLarge, OverflowError, ValueError, *_FAILURES)
    with working_precision(PRECISIONS[0]), warnings.catch_warnings(action="ignore"), failures:
        yield


def _sign(candidate: candidates.Candidate) -> Json:
    sign = find_sign(candidate.X)
    return {"X_factor" if sign.positive else "X_vector": sign.witness}


def _is_short_diagonal(M: fmpq_mat) -> bool:
    entries = [entry for entry in M.entries() if entry]
    return len(entries) == M.nrows() and len(set(entries)) <= 8
