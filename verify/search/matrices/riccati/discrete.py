"""Which witnesses to try for a discrete Riccati equation, the cheap ones first."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np
from flint import arb, arb_mat, ctx, fmpq_mat

from verify.checker.balls import exact_identity, identity, norm_bound
from verify.checker.certificate import Json
from verify.checker.matrices.discrete_riccati import DiscreteEquation, about, continuous, weights
from verify.checker.matrices.riccati_equation import Equation
from verify.result import Result
from verify.search.convert import (
    SearchFailed,
    balls_json,
    binary_exponent,
    exact_json,
    symmetrised,
    to_floats,
)
from verify.search.ladder import PRECISIONS, certify
from verify.search.matrices.definite import find_factor, find_sign
from verify.search.matrices.riccati import candidates, doubling, obstacles, quick
from verify.search.matrices.riccati.statement import Matrices, Matrix, as_floats, shape
from verify.search.matrices.riccati.strategy import ADVICE, looking_ahead
from verify.search.matrices.semidefinite import semidefinite_witness

_KIND = "discrete_riccati"
# Up to these orders, work at high precision costs little; and the exact transform takes seconds.
_SMALL, _MEDIUM = 30, 64
_FAILURES = (SearchFailed, np.linalg.LinAlgError)
_MOST_STEPS = 80


def decide_discrete(matrices: Matrices, statement: Json, notes: Sequence[str]) -> Result:
    search = _Search(matrices)
    if search.order > _SMALL and "X" not in statement and (found := search.quickly()):
        result = certify(
            _KIND,
            statement,
            lambda _: search.around(found),
            precisions=[found.precision],
            notes=notes,
        )
        if result.proved:
            return result
    precisions = PRECISIONS if search.order <= _MEDIUM else PRECISIONS[:2]
    result = certify(
        _KIND, statement, search.witnesses, precisions=precisions, notes=notes, advice=ADVICE
    )
    if result.proved or result.refuted or search.order > _SMALL or search.transformed is None:
        return result
    if (needed := obstacles.graph_precision(search.transformed.exact())) is None:
        return result
    witnesses = [{"shift": exact_json(search.shift), "obstacle": "not a graph"}]
    last = certify(_KIND, statement, lambda _: witnesses, precisions=[needed], notes=notes)
    return last if last.refuted else result


class _Search:
    def __init__(self, matrices: Matrices) -> None:
        self._matrices, self.order = matrices, matrices.order

    def quickly(self) -> quick.Quick | None:
        with looking_ahead():
            return None if self._start is None else quick.discrete(self._reduced, self._start)
        return None

    def around(self, found: quick.Quick) -> Iterator[Json]:
        with suppress(*_FAILURES):
            yield found.positive()
        yield from self._signed(found.witness, found.balls())

    def witnesses(self, bits: int) -> Iterator[Json]:
        matrices = self._equation.reduced(arb_mat)
        with suppress(*_FAILURES):
            yield from self._around(matrices, self._by_newton(matrices))
        if self.order > _MEDIUM:
            raise SearchFailed("floating point finds no stabilizing solution that can be enclosed")
        shift = {"shift": exact_json(self.shift)}
        if self.transformed is None:
            yield shift
            return
        if bits <= PRECISIONS[1]:
            exact = self.transformed.exact()
            if uncontrollable := obstacles.uncontrollable_part(exact):
                yield shift | uncontrollable
            yield from (shift | obstacle for obstacle in obstacles.imaginary_roots(exact))
        change = candidates.by_sign_function(self.transformed.balls()).X
        yield from self._around(matrices, symmetrised(change + arb_mat(self.shift)))

    @cached_property
    def shift(self) -> fmpq_mat:
        """A multiple of I at which R + B'XB is invertible, if it is at any X."""
        _, B, _, R, _ = self._equation.reduced(fmpq_mat)
        regular = (t for t in range(B.ncols() + 1) if (R + B.transpose() * B * t).det())
        return exact_identity(self.order) * next(regular, 0)

    @cached_property
    def transformed(self) -> Equation | None:
        with suppress(ZeroDivisionError):
            return continuous(self._equation, self.shift)
        return None

    @cached_property
    def _start(self) -> tuple[np.ndarray, ...] | None:
        with suppress(*_FAILURES):
            return doubling.solution(*map(as_floats, self._reduced))
        return None

    @cached_property
    def _equation(self) -> DiscreteEquation:
        return DiscreteEquation(**self._matrices.exact)

    @cached_property
    def _reduced(self) -> tuple[Matrix | arb_mat, ...]:
        given = self._matrices.given
        if "E" in given:
            return self._equation.reduced(arb_mat)
        n, m = shape(given["B"])
        R, S = given.get("R", np.eye(m)), given.get("S", np.zeros((n, m)))
        return given["A"], given["B"], given["Q"], R, S

    def _by_newton(self, matrices: tuple[arb_mat, ...]) -> arb_mat:
        """The steps are found in floats, from residuals at the working precision."""
        if self._start is None:
            raise SearchFailed("floating point finds no stabilizing solution")
        X, previous = arb_mat(self._start[0].tolist()), arb("inf")
        for _ in range(_MOST_STEPS):
            Ac, _, N = about(matrices, X)
            scale = arb(2) ** binary_exponent(norm_bound(N.mid()))
            step = arb_mat(doubling.stein(to_floats(Ac), to_floats(N / scale)).tolist()) * scale
            X, size = symmetrised(X + step), norm_bound(step)
            if not norm_bound(X) * arb(2) ** (40 - ctx.prec) < size < previous * 0.9:
                break
            previous = size
        return X

    def _around(self, matrices: tuple[arb_mat, ...], X: arb_mat) -> Iterator[Json]:
        Ac, _, N = about(matrices, X)
        P = _gramian(Ac.mid())
        narrow = 2 * norm_bound(P) * norm_bound(N) <= candidates.REFINED * norm_bound(X)
        # At the last precision any enclosure will do: X may be 0, and the candidate mere rounding.
        if not narrow and self.order <= _MEDIUM and ctx.prec < PRECISIONS[-1]:
            raise SearchFailed("the equation is too ill-conditioned for a narrow enclosure")
        witness = {"X": balls_json(X, ctx.prec - 8), "P": balls_json(P, ctx.prec - 8)}
        yield from self._signed(witness | {"P_factor": find_factor(P, "the closed loop's P")}, X)

    def _signed(self, witness: Json, X: arb_mat) -> Iterator[Json]:
        with suppress(*_FAILURES):
            sign = find_sign(X)
            yield witness | {"X_factor" if sign.positive else "X_vector": sign.witness}
        with suppress(*_FAILURES):
            if self._equation.E is None or self.order <= _MEDIUM:
                found = semidefinite_witness(weights(self._equation))
                yield witness | ({} if "vector" in found else {"weights": found})
        yield witness


def _gramian(Ac: arb_mat) -> arb_mat:
    """The P with P - Ac'P Ac near I, by doubling the terms of its series."""
    P = identity(Ac.nrows())
    for _ in range(ctx.prec // 2):
        if norm_bound(Ac) < 0.1:
            return P
        if not norm_bound(Ac) < arb(2) ** ctx.prec:
            break
        P, Ac = symmetrised(P + Ac.transpose() * P * Ac), (Ac * Ac).mid()
    raise SearchFailed("the candidate's closed loop is not stable")
