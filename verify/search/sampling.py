"""Witnesses for and against Psi <= 0, from cvxpy."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import cvxpy as cp
import numpy as np
from flint import arb_mat

from verify.checker import design
from verify.checker.certificate import Json
from verify.checker.fields import Fields
from verify.checker.gain import Plant
from verify.checker.sampling import Hold, Terms, adjoint, contribution, psi
from verify.search.convert import Floats, SearchFailed, floats_json, to_floats
from verify.search.definite import find_factor

MOST_MODES = 20


@dataclass(frozen=True)
class _Solution:
    margin: float
    unknowns: dict[str, Floats]
    dual: Floats


def sampling_witnesses(plant: Plant, hold: Hold, design_witness: Json) -> Iterator[Json]:
    witness = {"design": design_witness}
    gains = design.examine(plant, Fields(design_witness, "witness"))
    if gains.verdict == "refuted":
        yield witness
        return
    if plant.modes > MOST_MODES:
        raise SearchFailed(f"the LMI is not attempted for more than {MOST_MODES} modes")
    constant, terms = psi(plant, hold, gains)
    best = _widest_margin(constant, terms, reward=0)
    if best.margin > 0:
        yield witness | _primal_witness(constant, terms, best)
        return
    # At the optimum the adjoints are singular. Rewarding large unknowns lifts them off zero.
    size = sum(np.trace(P) for P in best.unknowns.values()) + 1e-9
    for share in (1e-1, 1e-3, 1e-5):
        with suppress(SearchFailed):
            lifted = _widest_margin(constant, terms, reward=-best.margin * share / size)
            yield witness | _dual_witness(terms, lifted)


def _widest_margin(constant: arb_mat, terms: dict[str, Terms], reward: float) -> _Solution:
    """Maximise t, with Psi <= -t I and each unknown positive semidefinite."""
    N, order = terms["P_z"][0][0].nrows(), constant.nrows()
    unknowns = {name: cp.Variable((N, N), symmetric=True) for name in terms}
    margin = cp.Variable()
    half = sum(
        to_floats(U).T @ unknowns[name] @ to_floats(V)
        for name, factors in terms.items()
        for U, V in factors
    )
    negative = to_floats(constant) + 2 * half + margin * np.eye(order) << 0
    objective = margin + reward * sum(cp.trace(P) for P in unknowns.values())
    problem = cp.Problem(cp.Maximize(objective), [negative, *(P >> 0 for P in unknowns.values())])
    try:
        problem.solve(solver=cp.CLARABEL)
    except cp.SolverError as error:
        raise SearchFailed("the LMI solver gave up") from error
    if margin.value is None:
        raise SearchFailed(f"the LMI solver ended as {problem.status}")
    values = {name: P.value for name, P in unknowns.items()}
    return _Solution(float(margin.value), values, negative.dual_value)


def _primal_witness(constant: arb_mat, terms: dict[str, Terms], solution: _Solution) -> Json:
    witness, Psi = {}, constant
    for name, floats in solution.unknowns.items():
        witness[name] = floats_json((floats + floats.T) / 2)
        P = _as_read(witness[name])
        witness[f"{name}_factor"] = find_factor(P, name)
        Psi = Psi + contribution(terms[name], P)
    return witness | {"Psi_factor": find_factor(-Psi, "-Psi")}


def _dual_witness(terms: dict[str, Terms], solution: _Solution) -> Json:
    values, vectors = np.linalg.eigh((solution.dual + solution.dual.T) / 2)
    witness = {"dual": floats_json(vectors * np.sqrt(np.maximum(values, 0)))}
    F = _as_read(witness["dual"])
    for name, factors in terms.items():
        witness[f"{name}_factor"] = find_factor(adjoint(factors, F), f"{name}'s adjoint")
    return witness


def _as_read(matrix: Json) -> arb_mat:
    return arb_mat(Fields({"matrix": matrix}, "witness").matrix("matrix"))
