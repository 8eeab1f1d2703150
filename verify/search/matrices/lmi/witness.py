"""From an LMI to the witness of its certificate."""

from collections.abc import Callable
from contextlib import suppress

from flint import fmpq, fmpq_mat

from verify.checker.certificate import Json
from verify.checker.matrices.lmi_blocks import Block
from verify.checker.numbers import number_text
from verify.formats.lmi import Lmi
from verify.search.convert import SearchFailed
from verify.search.matrices.lmi.alternative import Dual, Search
from verify.search.matrices.lmi.budget import Budget
from verify.search.matrices.lmi.modes.mode import Mode, find_unstable_mode
from verify.search.matrices.lmi.optimum import Bounds, bound_optimum
from verify.search.matrices.lmi.pencil import Vector, closure, scalar_block
from verify.search.matrices.lmi.signs import matrix_json, sign_witness


def search(
    problem: Lmi,
    digits: int,
    find_mode: Callable[[], Mode | None] | None = None,
    budget: Budget | None = None,
) -> Bounds | Dual | Mode:
    """The dense search. With `digits` 0, the first feasible point is enough."""
    find_mode = find_mode or (lambda: find_unstable_mode([{(): b} for b in problem.blocks]))
    c, budget = cost_of(problem), budget or Budget()
    # F0's factor becomes one more unknown, which must be positive.
    homogeneous = [*problem.blocks, scalar_block(">", {0: fmpq(1)})]
    found = Search(budget, quick=True).decide(homogeneous, len(c))
    if found is None and (mode := find_mode()):
        return mode
    if (found := found or Search(budget).decide(homogeneous, len(c))) is None:
        raise SearchFailed(
            "it found neither an exact feasible point nor an exact dual. The LMI may lie on the "
            "very edge of feasibility, or be infeasible with no rational dual to show it"
        )
    if isinstance(found, Dual):
        return Dual(found.matrices[:-1])
    found = found.dehomogenised()
    if digits and any(c[1:]):
        # Feasibility stands, whatever becomes of the bounds.
        with suppress(SearchFailed, ZeroDivisionError):
            return bound_optimum(problem.blocks, c, found, digits, budget)
    return Bounds(found.x)


def cost_of(problem: Lmi) -> Vector:
    """The objective as one to minimise."""
    return [entry if problem.sense == "minimize" else -entry for entry in problem.objective]


def witness_of(blocks: list[Block], found: Bounds | Dual | Mode) -> Json:
    if isinstance(found, Mode):
        return {"mode": found.witness}
    if isinstance(found, Dual):
        return {"dual": _duals(blocks, found.matrices)}
    signs = found.signs or _signs(blocks, found.point)
    witness: Json = {"point": texts(found.point), "signs": signs}
    if found.ray is not None:
        ray = [fmpq(0), *found.ray[1:]]
        witness["ray"] = {"direction": texts(ray), "signs": _signs(closure(blocks), ray)}
    elif found.dual is not None:
        witness["dual"] = _duals(blocks, found.dual, found.dual_signs)
    return witness


def judgement_of(blocks: list[Block], x: Vector) -> Json:
    """The witness for or against a given point."""
    signs = []
    for index, block in enumerate(blocks, 1):
        signs.append(sign := sign_witness(block.at(x), block.relation))
        if "vector" in sign:
            return {"broken": index} | sign
    return {"signs": signs}


def texts(x: Vector) -> list[str]:
    """The unknowns, without the leading factor of F0."""
    return list(map(number_text, x[1:]))


def _signs(blocks: list[Block], x: Vector) -> list[Json]:
    return [_proof(block.at(x), block.relation) for block in blocks]


def _duals(
    blocks: list[Block], matrices: list[fmpq_mat], signs: list[Json] | None = None
) -> list[Json]:
    pairs = zip(blocks, matrices, strict=True)
    signs = signs or [{} if block.relation == "=" else _proof(Z, ">=") for block, Z in pairs]
    return [{"matrix": matrix_json(Z)} | sign for Z, sign in zip(matrices, signs, strict=True)]


def _proof(M: fmpq_mat, relation: str) -> Json:
    if "vector" in (witness := sign_witness(M, relation)):
        raise SearchFailed("the candidate is not exactly feasible")
    return witness
