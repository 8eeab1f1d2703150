"""Recognise a Lyapunov inequality among the blocks, and write the witness of its unstable mode."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, product
from typing import Any

import numpy as np
from flint import fmpq_mat, fmpq_mpoly

from verify.checker.balls import exact_identity, working_precision
from verify.checker.certificate import Json
from verify.checker.errors import NotProved
from verify.checker.fields import Fields
from verify.checker.matrices.lmi_blocks import Block, Family, Monomial, is_zero
from verify.checker.matrices.lmi_mode import prove_unstable_mode
from verify.checker.matrices.varying import Varying
from verify.search.convert import exact_json
from verify.search.matrices.lmi.modes.readings import Matrix, Reading, Slopes, places_of_p
from verify.search.matrices.lmi.modes.slack import invariant_subspaces

_MOST_PAIRS, _MOST_READINGS, _MOST_SUBSPACES = 1000, 400, 16


@dataclass(frozen=True)
class Mode:
    witness: Json


def find_unstable_mode(blocks: Sequence[Family], values: Sequence[Any] = ()) -> Mode | None:
    """`values` enclose the real constants, if the blocks have any."""
    for f, g, S, reading in islice(_readings(blocks, len(values)), _MOST_READINGS):
        for fields in _witnesses(blocks[f], blocks[g], S, reading):
            witness = {"F": f + 1, "G": g + 1} | fields
            with suppress(NotProved), working_precision(1024):
                prove_unstable_mode(blocks, Fields(witness, "mode"), values)
                return Mode(witness)
    return None


def _readings(blocks: Sequence[Family], constants: int) -> Iterator[tuple[int, int, Any, Reading]]:
    matrices = [index for index, block in enumerate(blocks) if block[()].order > 1]
    scalars = [index for index, block in enumerate(blocks) if block[()].order == 1]
    for f, g in islice(product(matrices + scalars, matrices), _MOST_PAIRS):
        F = blocks[f][()]
        for start, n in places_of_p(F, whole=f != g):
            for reading in Slopes(F, start, n, blocks[g], constants).readings():
                S = np.eye(F.order, len(reading.H), -start, dtype=int)
                yield f, g, fmpq_mat(S.tolist()), reading


def _witnesses(F: Family, G: Family, S: fmpq_mat, reading: Reading) -> Iterator[Json]:
    T, H, region = map(_varying, (reading.T, reading.H, [reading.region]))
    if region.is_zero():
        return
    choices = [(S, T, H)] if reading.E is None else []
    if len(G) == 1:
        E = exact_identity(S.ncols()) if reading.E is None else _varying(reading.E).parts[()]
        pencil = E, H.parts[()]
        forms = _uncancelled(F[()], G[()], S, T.parts[()], pencil, region.parts[()].entries())
        subspaces = () if forms is None else invariant_subspaces(*pencil, forms)
        choices = [
            (S * E * V, T * Varying.of(V), Varying.of(A))
            for V, A in islice(subspaces, _MOST_SUBSPACES)
        ]
    for left, right, A in choices:
        fields = {"S": exact_json(left), "T": _json(right), "A": _json(A), "region": _json(region)}
        if len(A.parts) == 1:
            # Any seed will do, but for a set of measure zero.
            fields["seed"] = [[str(pow(48271, i + 1, 65537))] for i in range(A.rows)]
        yield fields
        order = G[()].order
        constant = Varying(order, order, ((key, part.coefficient(0)) for key, part in G.items()))
        parts = [M.tolist() for M in (constant * right).parts.values()]
        yield from (fields | {"row": i + 1} for i in range(order) if any(any(M[i]) for M in parts))


def _uncancelled(
    F: Block, G: Block, S: fmpq_mat, T: fmpq_mat, pencil: tuple[fmpq_mat, fmpq_mat], region: list
) -> list[fmpq_mat] | None:
    """The coefficients of the unknowns that P does not hold. None if P's own do not cancel."""
    (E, H), (a, b, c), forms = pencil, region, []
    for k in dict.fromkeys([*F.by_unknown, *G.by_unknown]):
        P, Q = S.transpose() * F.coefficient(k) * S, T.transpose() * G.coefficient(k) * T
        if k and is_zero(P):
            forms.append(Q)
        elif k:
            EP, HP = E.transpose() * P, H.transpose() * P
            if not is_zero(Q + (a * HP + c * EP) * E + (a * EP + b * HP) * H):
                return None
    return forms


def _varying(matrix: Matrix) -> Varying:
    rows, columns = len(matrix), len(matrix[0])
    parts: dict[Monomial, fmpq_mat] = defaultdict(lambda: fmpq_mat(rows, columns))
    for i, j in product(range(rows), range(columns)):
        entry = matrix[i][j]
        for powers, value in entry.terms() if isinstance(entry, fmpq_mpoly) else [((), entry)]:
            monomial = tuple(index for index, power in enumerate(powers) for _ in range(power))
            parts[monomial][i, j] = value
    return Varying(rows, columns, parts.items())


def _json(M: Varying) -> Any:
    parts = [
        {"times": [index + 1 for index in monomial], "matrix": exact_json(part)}
        for monomial, part in M.parts.items()
    ]
    return {"parts": parts} if parts[1:] else parts[0]["matrix"]
