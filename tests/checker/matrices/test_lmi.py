"""Hand-made certificates. In each that fails, one condition alone stands before a false verdict."""

import math
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq

import verify
from tests.certificates import decide, written
from verify.checker.certificate import issue_certificate

I2 = [["1", "0"], ["0", "1"]]


def block(relation, *matrices):
    """F0, F1, ..., each a number or a list of rows."""
    tables = [M if isinstance(M, list) else [[M]] for M in matrices]
    terms = [
        [k, i + 1, j + 1, str(value)]
        for k, M in enumerate(tables)
        for i, row in enumerate(M)
        for j, value in enumerate(row)
        if i <= j and value
    ]
    return {"relation": relation, "order": len(tables[0]), "terms": terms}


def statement(blocks, objective=(0, 0), sense="minimize", **more):
    return {"sense": sense, "objective": list(map(str, objective)), "blocks": blocks} | more


def scalars(*values):
    return [{"matrix": [[str(value)]]} for value in values]


def at(*x, signs):
    return {"point": list(map(str, x)), "signs": [{}] * signs if isinstance(signs, int) else signs}


def optimum(problem, witness):
    enclosure = decide("lmi", problem, witness).results["objective"]
    return enclosure.lower, enclosure.upper


def rejected(problem, witness, reason, error=verify.NotProved):
    with pytest.raises(error, match=reason):
        decide("lmi", problem, witness)


# [1 x; x 1] >= 0, which is |x| <= 1.
DISC = block(">=", [[1, 0], [0, 1]], [[0, 1], [1, 0]])
RANK_ONE = {"range": [["1"], ["1"]], "core": [["1"]], "factor": [["1"]]}


@pytest.mark.parametrize(
    ("relation", "accepted"), [(">", ["1e-99"]), (">=", ["1e-99", "0"]), ("=", ["0"])]
)
@pytest.mark.parametrize("x", ["1e-99", "0", "-1e-99"])
def test_scalar_relations_are_exact(relation, accepted, x):
    problem = statement([block(relation, 0, 1)], point=[x])
    proof, refutation = {"signs": [{}]}, {"broken": 1, "vector": [["1"]]}
    right, wrong = (proof, refutation) if x in accepted else (refutation, proof)
    assert decide("lmi", problem, right).verdict == ("proved" if x in accepted else "refuted")
    rejected(problem, wrong, "not")


def test_a_matrix_block_needs_its_sign_proved():
    assert optimum(statement([DISC]), at("0.1", signs=[{"factor": I2}])) == (0, 0)
    assert optimum(statement([DISC]), at(1, signs=[RANK_ONE])) == (0, 0)
    rejected(statement([DISC]), at(2, signs=[{"factor": I2}]), "positive definite")
    rejected(statement([DISC]), at(2, signs=[RANK_ONE]), "range")
    rejected(statement([DISC]), at(2, signs=1), "range", verify.BadInput)
    rejected(statement([DISC | {"relation": ">"}]), at(1, signs=[RANK_ONE]), "2 x 2", ValueError)
    rejected(statement([DISC | {"relation": "="}]), at(0, signs=1), "exactly zero")


def test_a_zero_block_is_semidefinite_and_not_definite():
    zero = block(">=", [[0, 0], [0, 0]])
    assert decide("lmi", statement([zero]), at(0, signs=1)).verdict == "proved"
    rejected(statement([zero | {"relation": ">"}]), at(0, signs=1), "factor", verify.BadInput)


def test_every_block_is_checked_and_repeated_terms_add_up():
    blocks = [block(">=", 1, 0), block(">=", -1, 0)]
    rejected(statement(blocks), at(0, signs=2), r"signs\[1\]")
    rejected(statement(blocks), at(0, signs=1), "each block", verify.BadInput)
    twice = {"relation": ">=", "order": 1, "terms": [[0, 1, 1, "-2"], [0, 1, 1, "1"]]}
    rejected(statement([twice]), at(0, signs=1), "is not >=")


def test_bounds_count_the_constant_the_sense_and_both_triangles():
    dual = {
        "dual": [
            {"matrix": written([[2, 1], [1, 2]]), "factor": written([[0.75, 0], [-0.5, 0.875]])}
        ]
    }
    witness = at("-0.25", signs=[{"factor": I2}]) | dual
    assert optimum(statement([DISC], (7, 2)), witness) == (3, Fraction(13, 2))
    assert optimum(statement([DISC], (7, -2), "maximize"), witness) == (Fraction(15, 2), 11)
    for wrong in (statement([DISC], (7, 1)), statement([DISC], (7, 2), "maximize")):
        rejected(wrong, witness, "reproduce")


def test_with_no_dual_only_a_constant_objective_has_a_lower_bound():
    witness, blocks = at(2, signs=1), [block(">=", 0, 1)]
    assert optimum(statement(blocks, (5, 1)), witness) == (-math.inf, 7)
    assert optimum(statement(blocks, (5, 1), "maximize"), witness) == (7, math.inf)
    assert optimum(statement(blocks, (5, 0), "maximize"), witness) == (5, 5)
    assert optimum(statement(blocks, (5, 1, 0)), at(2, 0, signs=1)) == (-math.inf, 7)
    assert optimum(statement(blocks, (0, 1)), at("1e99", signs=1)) == (-math.inf, 10**99)


def test_only_an_equality_has_a_free_multiplier():
    witness = at(1, signs=1) | {"dual": scalars(-1)}
    assert optimum(statement([block("=", 1, -1)], (0, 1)), witness) == (1, 1)
    rejected(statement([block(">=", 1, -1)], (0, 1)), witness, r"dual\[0\]")


def test_an_indefinite_or_unsymmetric_dual_proves_nothing():
    problem = statement([block(">=", [[0, 1], [1, 0]], [[1, 0], [0, -1]]), block(">=", 1)])
    indefinite = {"matrix": written([[1, -2], [-2, 1]]), "factor": I2}
    rejected(problem, {"dual": [indefinite, *scalars(0)]}, "positive definite")
    skew = {"matrix": written([[1, -0.5], [0.5, 1]]), "factor": I2}
    rejected(problem, {"dual": [skew, *scalars(0)]}, "symmetric", verify.BadInput)


@pytest.mark.parametrize("sense", ["minimize", "maximize"])
def test_a_long_exact_optimum_is_stated_in_a_form_that_can_be_read_again(sense):
    x = str(fmpq(3) ** 15000 / fmpq(7) ** 8000)
    problem = statement([block("=", x, -1)], (0, 1), sense)
    witness = at(x, signs=1) | {"dual": scalars(-1 if sense == "minimize" else 1)}
    certificate, _ = issue_certificate("lmi", problem, witness, 128)
    assert Fraction(3**15000, 7**8000) in verify.check(certificate).values["objective"]


def test_infeasibility():
    apart = statement([block(">=", -2, 1), block(">=", 1, -1)])
    conclusion = decide("lmi", apart, {"dual": scalars(1, 1)})
    assert conclusion.verdict == "refuted"
    assert optimum(apart, {"dual": scalars(1, 1)}) == (math.inf, math.inf)
    assert optimum(apart | {"sense": "maximize"}, {"dual": scalars(1, 1)}) == (-math.inf,) * 2
    rejected(statement([block(">=", -2, 1)]), {"dual": scalars(1)}, "cancel")
    rejected(statement([block(">=", -2, 0, 1)], (0, 0, 0)), {"dual": scalars(1)}, "cancel")
    rejected(statement([block(">=", 1, 0)]), {"dual": scalars(-1)}, "is not >=")


@pytest.mark.parametrize("relation", [">=", ">", "="])
def test_a_zero_dual_proves_nothing(relation):
    rejected(statement([block(relation, 0, 1)]), {"dual": scalars(0)}, "no contradiction")


def test_the_strict_alternative_needs_weight_on_a_strict_block():
    dual = {"dual": scalars(1, 1, 0)}

    def pinched(relation, width):
        return statement([block(relation, 0, 1), block(">=", width, -1), block(">", 1, 0)])

    assert decide("lmi", pinched(">", 0), dual).verdict == "refuted"
    rejected(pinched(">=", 0), dual, "no contradiction")
    rejected(pinched("=", 0), dual, "no contradiction")
    rejected(pinched(">", "1e-99"), dual, "no contradiction")


def test_rays():
    def along(direction, signs=1):
        return at(1, signs=signs) | {"ray": {"direction": [str(direction)], "signs": [{}] * signs}}

    half_line = statement([block(">", 0, 1), block(">", 1, 0)], (9, -1))
    conclusion = decide("lmi", half_line, along(1, 2))
    assert conclusion.facts == {"unbounded": True}
    assert "unbounded below" in conclusion.reason
    assert optimum(half_line, along(1, 2)) == (-math.inf, -math.inf)
    rising = statement([block(">=", 0, 1)], (0, 1), "maximize")
    assert optimum(rising, along(1)) == (math.inf, math.inf)
    assert "unbounded above" in decide("lmi", rising, along(1)).reason
    rejected(statement([block(">=", 0, 1)], (-9, 1)), along(1), "improve")
    rejected(statement([block(">=", 0, 1)], (0, 1)), along(0), "improve")
    rejected(statement([block(">=", 5, 1)], (0, 1)), along(-1), "ray")
    rejected(statement([block("=", -1, 1)], (0, -1)), along(1), "exactly zero")
    rejected(statement([block(">=", -1, 0)], (0, -1)), along(1), "witness.signs")


def test_a_given_point():
    def broken(x, v, relation=">="):
        problem = statement([block(">=", 1), DISC | {"relation": relation}], point=[str(x)])
        return problem, {"broken": 2, "vector": written([[entry] for entry in v])}

    conclusion = decide("lmi", *broken(2, [1, -1]))
    assert (conclusion.verdict, conclusion.facts, conclusion.results) == (
        "refuted",
        {"block": 2},
        {},
    )
    assert "other points may" in conclusion.reason
    assert decide("lmi", *broken(1, [1, -1], ">")).verdict == "refuted"
    rejected(*broken(1, [1, -1]), "does not break")
    rejected(*broken(0, [0, 0], ">"), "does not break")


def test_a_point_that_the_witness_chooses_refutes_nothing_and_replaces_none():
    witness = {"point": ["2"], "broken": 1, "vector": [["1"], ["-1"]]}
    rejected(statement([DISC]), witness, "signs", verify.BadInput)
    rejected(statement([DISC], point=["2"]), at(0, signs=[{"factor": I2}]), "positive definite")


def lyapunov(A, region, relations=">>", floors=(0, 0)):
    """P >= floor and -(a (A'P + PA) + b A'PA + c P) >= floor, for 2 x 2 matrices."""
    A, (a, b, c), I = np.array(A, dtype=object), region, np.eye(2, dtype=int)
    units = [np.array(E) for E in ([[1, 0], [0, 0]], [[0, 1], [1, 0]], [[0, 0], [0, 1]])]
    images = [-(a * (A.T @ E + E @ A) + b * A.T @ E @ A + c * E) for E in units]
    blocks = [
        block({">": ">", "-": ">="}[relation], *(M.tolist() for M in [-floor * I, *matrices]))
        for relation, floor, matrices in zip(relations, floors, (units, images), strict=True)
    ]
    mode = {"F": 1, "G": 2, "S": I2, "T": I2, "A": written(A), "seed": [["1"], ["3"]]}
    return statement(blocks, (0,) * 4), {"mode": mode | {"region": written([region])}}


SADDLE = [[0, 1], [2, 0]]  # eigenvalues +-sqrt(2)
SPIRAL = [[1, 2], [-1, 1]]  # eigenvalues 1 +- i sqrt(2)
TINY = Fraction(1, 10**20)


@pytest.mark.parametrize(
    ("A", "unstable", "stable"),
    [
        (SADDLE, (1, 0, Fraction(-282, 100)), (1, 0, Fraction(-283, 100))),
        (SADDLE, (0, 1, TINY - 2), (0, 1, -TINY - 2)),
        (SPIRAL, (1, 0, TINY - 2), (1, 0, -TINY - 2)),
        (SPIRAL, (0, 2, TINY - 6), (0, 2, -TINY - 6)),
        ([[1, 1], [0, 1]], (1, 0, -1), (1, 0, -3)),
    ],
)
def test_a_mode_refutes_only_outside_the_region(A, unstable, stable):
    assert decide("lmi", *lyapunov(A, unstable)).verdict == "refuted"
    rejected(*lyapunov(A, stable), "no eigenvalue")


def test_a_mode_on_the_edge_refutes_nothing():
    rejected(*lyapunov([[0, 0], [0, -1]], (1, 0, 0), ">-"), "no eigenvalue")


@pytest.mark.parametrize(
    ("relations", "floors", "refuted"),
    [
        (">-", (0, 0), True),
        ("->", (0, 0), True),
        ("--", (0, 0), False),
        ("--", (1, 0), True),
        ("--", (0, 1), True),
        (">>", (-1, -1), False),
    ],
)
def test_a_mode_needs_strictness_or_a_margin(relations, floors, refuted):
    problem, witness = lyapunov(SPIRAL, (1, 0, 0), relations, floors)
    if refuted:
        assert decide("lmi", problem, witness).verdict == "refuted"
    else:
        rejected(problem, witness, "no eigenvalue")


def test_a_mode_must_be_the_blocks_own_and_not_zero():
    problem, witness = lyapunov([[-1, 1], [0, -1]], (1, 0, 0))
    mode, zero = witness["mode"], written([[0, 0], [0, 0]])
    for change, reason in [
        ({"A": written(SPIRAL)}, "cancel"),
        ({"region": written([[1, 0, 5]])}, "cancel"),
        ({"A": written(SPIRAL), "S": zero, "T": zero}, "no eigenvalue"),
    ]:
        rejected(problem, {"mode": mode | change}, reason)
    problem, witness = lyapunov(SPIRAL, (1, 0, 0))
    rejected(problem, {"mode": witness["mode"] | {"seed": [["0"], ["0"]]}}, "no eigenvalue")
    problem["objective"].append("0")
    problem["blocks"][1]["terms"] += [[4, 1, 1, "1"], [4, 2, 2, "1"]]
    rejected(problem, witness, "cancel")


@pytest.mark.parametrize(("margin", "refuted"), [(-TINY, True), (TINY, False)])
def test_the_eigenvector_is_exact(margin, refuted):
    """C is negative, if at all, only very near (1, 1, 1), where A has its unstable eigenvalue 2."""
    A, I = np.array([[-1, 1, 2], [0, -3, 5], [1, 4, -3]], dtype=object), np.eye(3, dtype=object)
    blocks = [block(">=", (0 * I).tolist(), I.tolist())]
    blocks.append(block(">=", (3 * I - 1 + margin * I).tolist(), (-A - A.T).tolist()))
    mode = {"F": 1, "G": 2, "S": written(I.tolist()), "T": written(I.tolist()), "A": written(A)}
    witness = {"mode": mode | {"region": [["1", "0", "0"]], "seed": [["1"], ["0"], ["0"]]}}
    if refuted:
        assert decide("lmi", statement(blocks), witness, 256).verdict == "refuted"
    else:
        rejected(statement(blocks), witness, "no eigenvalue")


def test_a_mode_inside_one_block():
    """diag(x, -2x) > 0 is P > 0 and A'P + PA < 0 for A = 1."""
    mode = {"F": 1, "G": 1, "S": [["1"], ["0"]], "T": [["0"], ["1"]], "A": [["1"]]}
    witness = {"mode": mode | {"region": [["1", "0", "0"]], "seed": [["1e-9"]]}}
    problem = statement([block(">", [[0, 0], [0, 0]], [[1, 0], [0, -2]])])
    assert decide("lmi", problem, witness).verdict == "refuted"


@pytest.mark.parametrize(
    "term",
    [
        *([k, 1, 1, "1"] for k in (-1, 2, True, "1")),
        *([0, i, j, "1"] for i, j in [(0, 1), (2, 1), (1, 3), (1.0, 1)]),
        [0, 1, 1, 1],
        [0, 1, 1, ["1"]],
        [0, 1, 1],
        "0111",
        7,
    ],
)
def test_malformed_terms(term):
    problem = statement([{"relation": ">=", "order": 2, "terms": [term]}])
    rejected(problem, at(0, signs=1), "the term", verify.BadInput)


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (statement([]), "from 1 to"),
        (statement([DISC], ()), "objective must hold"),
        (statement([DISC], (0, 0, 0)), "point must hold 2"),
        (statement([DISC | {"order": 10**9}]), "order must be"),
        (statement([DISC | {"order": 2000}] * 2), "entries in all"),
        (statement([DISC | {"order": 2500}], (0, 0, 0)), "point must hold 2"),
        (statement([block(">=", 1) | {"weight": "1"}]), "unknown field"),
    ],
)
def test_empty_oversized_and_spare_fields(problem, reason):
    rejected(problem, at(0, signs=1), reason, verify.BadInput)


def test_a_wrong_minimal_polynomial_refutes_nothing():
    """These stable eigenvalues agree modulo 2^63 + 29, where FLINT 3.6's minpoly goes astray."""
    far = 2**63 + 30
    P = block(">", [[0, 0], [0, 0]], [[1, 0], [0, 0]], [[0, 1], [1, 0]], [[0, 0], [0, 1]])
    decrease = P | {"terms": [[1, 1, 1, "2"], [2, 1, 2, str(far + 1)], [3, 2, 2, str(2 * far)]]}
    mode = {"F": 1, "G": 2, "S": I2, "T": I2, "A": written([[-1, 0], [0, -far]])}
    mode |= {"seed": [["1"], ["1"]], "region": [["1", "0", "0"]]}
    with pytest.raises(verify.NotProved):
        decide("lmi", statement([P, decrease], (0, 0, 0, 0)), {"mode": mode}, 256)


def test_a_result_that_could_not_be_read_back_is_not_issued():
    problem = statement([block(">=", 0, 1)], (0, "1e-20000"))
    with pytest.raises(verify.BadInput, match="exponent"):
        decide("lmi", problem, at("1e-100", signs=1))
