"""Witnesses for an LMI with real constants, from those of a rational neighbour."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from flint import arb, arb_mat, fmpq, fmpq_mat
from scipy.linalg import qr

from verify.checker.certificate import Json
from verify.checker.matrices.lmi_blocks import Block, Family, is_zero, weight
from verify.checker.matrices.real_lmi import independent, pairings
from verify.formats.lmi import Lmi
from verify.search.convert import SearchFailed, balls_json, binary_exponent, exact_json, to_floats
from verify.search.matrices.definite import find_factor
from verify.search.matrices.lmi.alternative import Dual
from verify.search.matrices.lmi.budget import Budget
from verify.search.matrices.lmi.linear import combination
from verify.search.matrices.lmi.modes.mode import Mode, find_unstable_mode
from verify.search.matrices.lmi.pencil import Vector, block_of, entries_of
from verify.search.matrices.lmi.signs import sign_witness
from verify.search.matrices.lmi.witness import search, texts

Values = Sequence[Any]


def witnesses(
    problem: Lmi, blocks: Sequence[Family], values: Values, digits: int, bits: int, budget: Budget
) -> Iterator[Json]:
    """The neighbour shares `bits` of each coefficient with the problem."""
    near = Lmi(problem.sense, problem.objective, neighbour(blocks, values, bits))
    for aim in dict.fromkeys([digits, digits // 2, 0] if any(problem.objective[1:]) else [0]):
        found = search(near, aim, lambda: find_unstable_mode(blocks, values), budget)
        if isinstance(found, Mode):
            yield {"mode": found.witness}
            return
        if isinstance(found, Dual):
            with suppress(SearchFailed):
                yield {"dual": _dual(near, found.matrices, bits)}
            if mode := find_unstable_mode(blocks, values):
                yield {"mode": mode.witness}
            return
        with suppress(SearchFailed):
            witness = point_witness(blocks, values, found.point)
            with suppress(SearchFailed):
                if found.dual is not None:
                    yield witness | {"dual": _dual(near, found.dual, bits)}
            yield witness


def neighbour(blocks: Sequence[Family], values: Values, bits: int) -> list[Block]:
    near = []
    for family in blocks:
        parts = [(_rounded(weight(key, values), bits), entries_of(b)) for key, b in family.items()]
        places = sorted({place for _, entries in parts for place in entries})
        summed = {at: combination((w, part.get(at, {})) for w, part in parts) for at in places}
        near.append(block_of(family[()].relation, family[()].order, summed))
    return near


def point_witness(blocks: Sequence[Family], values: Values, x: Vector) -> Json:
    signs = [sum_sign(parts_at(block, x), values, block[()].relation) for block in blocks]
    return {"point": texts(x), "signs": signs}


def parts_at(block: Family, x: Vector) -> dict[Any, fmpq_mat]:
    return {monomial: part.at(x) for monomial, part in block.items()}


def sum_sign(parts: dict[Any, fmpq_mat], values: Values, relation: str) -> Json:
    weighted = [(weight(monomial, values), M) for monomial, M in parts.items()]
    exact = sum((M * w for w, M in weighted if isinstance(w, fmpq)), parts[()] * 0)
    varying = [(w, M) for w, M in weighted if isinstance(w, arb) and not is_zero(M)]
    if not varying:
        return sign_witness(exact, relation)
    kept = list(range(exact.nrows()))
    if relation == ">=":
        kept = _pivots(fmpq_mat(exact.tolist() + [r for _, M in varying for r in M.tolist()]))[0]
    total = sum((arb_mat(M) * w.mid() for w, M in varying), arb_mat(exact))
    factor = find_factor(arb_mat([[total[i, j] for j in kept] for i in kept]), "a block")
    spread = [dict(zip(kept, row, strict=True)) for row in factor["rows"]]
    rows = [[row.get(j, "0") for j in range(exact.nrows())] for row in spread]
    return {"factor": factor | {"rows": rows}}


def _dual(near: Lmi, matrices: list[fmpq_mat], bits: int) -> list[Json]:
    blocks, length = near.blocks, len(near.objective)
    witness: list[Json] = [{} for _ in blocks]
    duals, parts = [], []
    for block, Z, part in zip(blocks, matrices, witness, strict=True):
        if is_zero(Z):
            continue
        pivots, U = _pivots(Z)
        C = fmpq_mat([[Z[i, j] for j in pivots] for i in pivots])
        long = max(entry.height_bits() for entry in C.entries()) > 2 * bits
        core = balls_json(arb_mat(C), 2 * bits) if long else exact_json(C)
        part |= {"range": exact_json(U), "core": core, "corrected": []}
        if block.relation != "=":
            part["factor"] = find_factor(arb_mat(C), "a dual")
        duals.append(({(): block}, U, C))
        parts.append(part)
    for index, i, j in _corrected(duals, length):
        parts[index]["corrected"].append({"i": i + 1, "j": j + 1})
    return witness


def _corrected(duals: list[Any], length: int) -> list[tuple[int, int, int]]:
    """An entry for each independent equation, such that small changes to them will do."""
    places = [
        (index, i, j)
        for index, (*_, C) in enumerate(duals)
        for i in range(C.nrows())
        for j in range(i, C.nrows())
    ]
    equations = independent(pairings(duals, places, [fmpq(0)] * length)[1:])
    rows = [to_floats(fmpq_mat([equation[()][1:]]))[0] for equation in equations]
    if not rows:
        return []
    roots = [np.sqrt(np.abs(to_floats(C).diagonal())) for *_, C in duals]
    scaled = np.array(rows) * [roots[index][i] * roots[index][j] for index, i, j in places]
    scaled /= np.abs(scaled).max(axis=1, keepdims=True).clip(1e-300)
    order = qr(scaled, mode="r", pivoting=True, check_finite=False)[1]
    return [places[at] for at in sorted(order[: len(rows)])]


def _pivots(M: fmpq_mat) -> tuple[list[int], fmpq_mat]:
    """Independent columns, and the U with M = M[:, pivots] U'."""
    echelon, rank = M.rref()
    rows = echelon.tolist()[:rank]
    return [row.index(1) for row in rows], fmpq_mat(rows).transpose()


def _rounded(number: Any, bits: int) -> fmpq:
    if isinstance(number, fmpq):
        return number
    if not number.is_finite() or abs(binary_exponent(number)) > 10_000:
        raise SearchFailed("a constant is too large, too small or too loosely enclosed")
    if number.contains(0) and number.rad() < arb(2) ** -bits:
        return fmpq(0)
    unit = fmpq(2) ** (binary_exponent(number) - bits)
    return (number.mid().fmpq() / unit).round() * unit
