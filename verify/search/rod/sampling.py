"""Witnesses for and against Psi <= 0, from the general LMI search run on Psi's midpoints."""

from collections.abc import Iterator
from itertools import combinations_with_replacement

from flint import arb_mat, ctx, fmpq

from verify.checker.certificate import Json
from verify.checker.fields import Fields
from verify.checker.matrices.lmi_blocks import Block
from verify.checker.rod import design
from verify.checker.rod.gain import Plant
from verify.checker.rod.sampling import Hold, Terms, adjoint, contribution, psi, without_zero_rows
from verify.search.convert import SearchFailed, balls_json
from verify.search.matrices.definite import find_factor
from verify.search.matrices.lmi.alternative import Dual, Point, Search

MOST_MODES = 24


def sampling_witnesses(plant: Plant, hold: Hold, design_witness: Json) -> Iterator[Json]:
    witness = {"design": design_witness}
    gains = design.examine(plant, Fields(design_witness, "witness"))
    if gains.verdict == "refuted":
        yield witness
        return
    if plant.modes > MOST_MODES:
        raise SearchFailed(f"the LMI is not attempted for more than {MOST_MODES} modes")
    constant, terms = psi(plant, hold, gains)
    blocks, length = _homogeneous_system(constant, terms, plant.modes)
    found = Search().decide(blocks, length)
    if isinstance(found, Point):
        x = found.dehomogenised().x
        unknowns = {name: arb_mat(block.at(x)) for name, block in zip(terms, blocks, strict=False)}
        yield witness | _primal_witness(constant, terms, unknowns)
    elif isinstance(found, Dual):
        yield witness | _dual_witness(terms, arb_mat(found.matrices[-1]))


def _homogeneous_system(
    constant: arb_mat, terms: dict[str, Terms], N: int
) -> tuple[list[Block], int]:
    """Blocks for the four unknowns, for the constant's weight, and for -Psi; and their length."""
    negated, blocks, k = _negated_terms(0, constant), [], 1
    for factors in terms.values():
        own = []
        for i, j in combinations_with_replacement(range(N), 2):
            unit = arb_mat(N, N)
            unit[i, j] = unit[j, i] = 1
            negated += _negated_terms(k, contribution(factors, unit))
            own.append((k, i, j, fmpq(1)))
            k += 1
        blocks.append(Block(">", N, own))
    weight = Block(">", 1, [(0, 0, 0, fmpq(1))])
    return [*blocks, weight, Block(">", constant.nrows(), negated)], k


def _negated_terms(k: int, M: arb_mat) -> list[tuple[int, int, int, fmpq]]:
    return [
        (k, i, j, -entry.fmpq())
        for i, row in enumerate(M.mid().tolist())
        for j, entry in enumerate(row[i:], i)
        if not entry.is_zero()
    ]


def _primal_witness(
    constant: arb_mat, terms: dict[str, Terms], unknowns: dict[str, arb_mat]
) -> Json:
    witness, Psi = {}, constant
    for name, P in unknowns.items():
        witness[name] = balls_json(P, ctx.prec - 8)
        witness[f"{name}_factor"] = find_factor(P, name)
        Psi = Psi + contribution(terms[name], P)
    return witness | {"Psi_factor": find_factor(-Psi, "-Psi")}


def _dual_witness(terms: dict[str, Terms], D: arb_mat) -> Json:
    witness = {"dual": balls_json(D, ctx.prec - 8)}
    for name, M in ({"dual": D} | {name: adjoint(terms[name], D) for name in terms}).items():
        if (core := without_zero_rows(M)).nrows():
            witness[f"{name}_factor"] = find_factor(core, name)
    return witness
