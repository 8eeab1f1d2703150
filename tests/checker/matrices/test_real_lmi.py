"""Each check of the kind `real_lmi` is seen to pass and to fail, on witnesses made by hand."""

from fractions import Fraction

import pytest
from flint import fmpq, fmpq_mat

from tests.certificates import decide, redecide, sample
from verify import BadInput, NotProved
from verify.checker.fields import Fields
from verify.checker.matrices.lmi_blocks import Block, read_monomial
from verify.checker.matrices.real_lmi import pairings

ONE = {"factor": [["1"]]}


def block(relation, plain, *parts, order=1):
    """Each of the terms is (k, value), or (k, i, j, value); each part is (times, terms)."""

    def written(terms):
        return [[*(t[:3] if t[2:] else (t[0], 1, 1)), str(t[-1])] for t in terms]

    listed = [{"times": times, "terms": written(terms)} for times, terms in parts]
    return {"relation": relation, "order": order, "terms": written(plain), "parts": listed}


def problem(*blocks, constants=(["pi"],), objective=("0", "0"), **more):
    fields = {"sense": "minimize", "objective": list(objective), "constants": list(constants)}
    return fields | {"blocks": list(blocks)} | more


def dual(core, corrected=(), factor="1"):
    places = [{"i": i, "j": j} for i, j in corrected]
    return {"range": [["1"]], "core": [[core]], "corrected": places, "factor": [[factor]]}


ABOVE_PI = block(">=", [(1, 1)], ([1], [(0, -1)]))
H = {"constants": [["symbol", "h"]], "range": {"name": "h", "lower": "1", "upper": "2"}}


def fails(statement, witness, message, error=NotProved):
    with pytest.raises(error, match=message):
        decide("real_lmi", statement, witness)


def test_a_point_must_hold_for_the_true_constant():
    found = decide("real_lmi", problem(ABOVE_PI), {"point": ["4"], "signs": [ONE]})
    assert (found.verdict, found.statement) == ("proved", "there are x1 with x1 - (pi) >= 0")
    assert found.results["objective"].lower == 0
    fails(problem(ABOVE_PI), {"point": ["3.14159"], "signs": [ONE]}, "positive")
    fails(problem(ABOVE_PI), {"point": ["0"], "signs": [{"factor": [["0"]]}]}, "positive")
    fails(problem(ABOVE_PI | {"relation": "="}), {"point": ["4"], "signs": [ONE]}, "equality")
    squared = problem(block(">", [(1, 1)], ([1, 1], [(0, -1)])))
    assert "(pi^2)" in decide("real_lmi", squared, {"point": ["10"], "signs": [ONE]}).statement
    fails(squared, {"point": ["4"], "signs": [ONE]}, "positive")


def test_rational_constants_stay_exact():
    edge = problem(ABOVE_PI, constants=["3"])
    assert decide("real_lmi", edge, {"point": ["3"], "signs": [{}]}).verdict == "proved"
    fails(edge, {"point": ["2.9"], "signs": [{}]}, ">= 0")


def test_only_a_common_kernel_is_left_out_and_only_if_not_strict():
    witness = {"point": ["1"], "signs": [{"factor": [["0.5", "0"]]}]}
    singular = block(">=", [], ([1], [(1, 1, 1, 1)]), order=2)
    assert decide("real_lmi", problem(singular), witness).verdict == "proved"
    fails(problem(singular | {"relation": ">"}), witness, "2 x 2", BadInput)
    fails(problem(singular | {"terms": [[0, 2, 2, "-1"]]}), witness, "2 x 2", BadInput)


def test_a_dual_is_corrected_and_must_stay_positive():
    def below(bound):  # x >= 1 and pi x <= bound
        return problem(block(">=", [(1, 1), (0, -1)]), block(">=", [(0, bound)], ([1], [(1, -1)])))

    witness = {"dual": [dual("3", [(1, 1)], "0.5"), dual("1")]}
    assert decide("real_lmi", below("3.14"), witness).verdict == "refuted"
    fails(below("3.15"), witness, "no contradiction")
    fails(below(3), {"dual": [dual("3", factor="0.5"), dual("1")]}, "one correction")
    fails(below(3), {"dual": [dual("1", [(1, 1)]), {}]}, "core")
    fails(below(3), {"dual": [dual("1") | {"range": [["0"]]}, {}]}, "is zero")
    fails(below(3), {"dual": [{}, {}]}, "no contradiction")


def test_a_zero_sum_refutes_only_with_a_strict_block_in_the_dual():
    up, down = (block(">=", [], ([1], [(1, sign)])) for sign in (1, -1))
    strict, witness = {"relation": ">"}, {"dual": [dual("1", [(1, 1)]), dual("1"), {}]}
    assert decide("real_lmi", problem(up | strict, down, up), witness).verdict == "refuted"
    fails(problem(up, down, block(">", [(0, 1)])), witness, "no contradiction")
    fails(problem(up | strict, down | {"terms": [[0, 1, 1, "1"]]}, up), witness, "contradiction")


def test_equations_with_no_solution_prove_nothing():
    zero = [["add", ["pi"], ["mul", "-1", ["pi"]]]]
    blocks = block(">=", [(0, -1)], ([1], [(1, 1)])), block(">=", [(1, 1)])
    fails(problem(*blocks, constants=zero), {"dual": [dual("1", [(1, 1)]), dual("1")]}, "solution")


def test_the_optimum_is_bounded_by_the_corrected_dual():
    statement = problem(ABOVE_PI, objective=["1", "2"])
    witness = {"point": ["4"], "signs": [ONE]}
    assert decide("real_lmi", statement, witness).results["objective"].lower == -float("inf")
    witness["dual"] = [dual("1.5", [(1, 1)], "0.7")]
    bounds = decide("real_lmi", statement, witness).results["objective"]
    assert (float(bounds.lower), bounds.upper) == (pytest.approx(7.283185307), 9)
    assert 4.9348 in redecide(sample("real_lmi-bounds")).results["objective"]


def test_the_pieces_must_cover_the_range():
    def piece(upper, x):
        return {"upper": upper, "point": [x], "signs": [ONE]}

    statement = problem(ABOVE_PI, **H)
    found = decide("real_lmi", statement, {"pieces": [piece("1.5", "2"), piece("2", "2.5")]})
    assert found.statement.startswith("for every h from 1 to 2") and "every h" in found.reason
    fails(statement, {"pieces": [piece("1.5", "2")]}, "cover")
    fails(statement, {"pieces": [piece("2", "1.9")]}, "positive")
    fails(
        problem(block(">", [(1, -1)], ([1], [(0, 1)])), **H), {"pieces": [piece("2", "1.1")]}, "pos"
    )
    fails(statement | {"range": H["range"] | {"upper": "1"}}, {"pieces": []}, "cover")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"intervals": [H["range"]]}, "name nothing else"),
        ({"range": H["range"] | {"name": "a[0,0]"}}, "one word"),
        ({"range": H["range"] | {"lower": "3"}}, "wrong way"),
        ({"exponentials": [{"name": "E", "rows": [["1", "2"]]}]}, "square"),
        ({"exponentials": [{"name": "E", "rows": []}]}, "square"),
        ({"blocks": [block(">", [], ([2], []))]}, "from 1 to 1"),
        ({"blocks": [block(">", [], ([0], []))]}, "from 1 to 1"),
        ({"blocks": [block(">", [], ([], []))]}, "earlier part"),
    ],
)
def test_malformed_constants(change, message):
    fails(problem(ABOVE_PI, **H) | change, {"pieces": []}, message, BadInput)


@pytest.mark.parametrize("names", [["x", "y"], ["x >= 0 or y"], [1]])
def test_names_must_be_names(names):
    witness = {"point": ["4"], "signs": [ONE]}
    fails(problem(ABOVE_PI, variables=names), witness, "variables", BadInput)


def test_an_exponential_is_that_of_the_matrix():
    rows = [["0", "4"], ["0", "0"]]
    fields = {"constants": [["symbol", "E[0,1]"]], "exponentials": [{"name": "E", "rows": rows}]}
    found = decide("real_lmi", problem(ABOVE_PI, **fields), {"point": ["5"], "signs": [ONE]})
    assert "exponential of [0, 4; 0, 0]" in found.statement
    fails(problem(ABOVE_PI, **fields), {"point": ["3.9"], "signs": [ONE]}, "positive")


def test_a_solution_must_exist():
    certificate, none = sample("real_lmi-solution"), sample("discrete_riccati-circle")
    assert "Sol_1 = X, where A'XA" in redecide(certificate).statement
    solution = {"name": "Sol_1"} | {name: none[name] for name in ("kind", "statement", "witness")}
    with pytest.raises(NotProved, match="no stabilizing"):
        redecide(certificate, statement={"solutions": [solution]})


def test_a_mode_must_be_unstable_for_the_true_constants():
    certificate = sample("real_lmi-mode")
    assert redecide(certificate).verdict == "refuted"
    stable = [{"name": "Exp_1", "rows": [["-1", "1"], ["-1", "-1"]]}]
    with pytest.raises(NotProved, match="no eigenvalue"):
        redecide(certificate, statement={"exponentials": stable})
    certificate["witness"]["mode"]["A"]["parts"][-1]["matrix"][0][0] = str(Fraction(1, 7))
    with pytest.raises(NotProved, match="cancel"):
        redecide(certificate)


@pytest.mark.parametrize(
    ("row", "message"), [(1, "not constant"), (3, "not constant"), (0, "no eig")]
)
def test_the_row_of_a_mode_must_be_constant_and_needed(row, message):
    certificate = sample("lmi-row")
    assert redecide(certificate).verdict == "refuted"
    mode = {name: value for name, value in certificate["witness"]["mode"].items() if name != "row"}
    with pytest.raises(NotProved, match=message):
        redecide(certificate, witness={"mode": mode | ({"row": row} if row else {})})


@pytest.mark.parametrize(
    "change",
    [
        {"intervals": [H["range"] | {"name": 1}]},
        {"exponentials": [{"name": "E", "rows": [["1", "2"], ["3"]]}]},
        {"exponentials": [{"name": "E", "rows": ["1"]}]},
    ],
)
def test_sources_of_the_wrong_type(change):
    fails(problem(ABOVE_PI) | change, {}, "statement", BadInput)


def test_only_a_constant_objective_is_its_own_bound():
    witness = {"point": ["4", "0"], "signs": [ONE]}
    for objective, lower in ((["5", "0", "0"], 5), (["5", "0", "1"], -float("inf"))):
        found = decide("real_lmi", problem(ABOVE_PI, objective=objective), witness)
        assert found.results["objective"].lower == lower


def test_a_part_that_vanishes_leaves_an_equality_exact():
    statement = problem(block("=", [], ([1], [(1, 1)])))
    assert decide("real_lmi", statement, {"point": ["0"], "signs": [{}]}).verdict == "proved"


def test_a_dual_on_a_face_with_dependent_equations():
    corner = block(">=", [(0, 2, 2, -1)], ([1], [(1, 1, 1, 1)]), order=2)
    face = dual("1") | {"range": [["0"], ["1"]]}
    assert decide("real_lmi", problem(corner), {"dual": [face]}).verdict == "refuted"
    # The equation of x3 is the sum of those of x1 and x2.
    blocks = [
        block(">=", [(0, -1), (1, 1), (3, 1)], ([1], [(2, 1), (3, 1)])),
        block(">=", [(1, -1), (3, -1)]),
        block(">=", [(2, -1), (3, -1)]),
    ]
    witness = {"dual": [dual("1"), dual("1", [(1, 1)]), dual("3", [(1, 1)], "0.5")]}
    assert decide("real_lmi", problem(*blocks, objective="0000"), witness).verdict == "refuted"


def test_the_matrices_of_a_mode_in_each_form():
    certificate = sample("lmi-row")
    mode = certificate["witness"]["mode"]
    scaled = {"exponent": 0, "rows": mode["A"]}
    assert redecide(certificate, witness={"mode": mode | {"A": scaled}}).verdict == "refuted"
    for wrong in (["parts"], 1):
        with pytest.raises(BadInput, match="list of rows"):
            redecide(certificate, witness={"mode": mode | {"A": wrong}})


def lyapunov(constant):
    """C - A'P - PA >= 0 and P >= 0, for A = [c1, 4; 0, c2]."""
    P = [(1, 1, 1, 1), (2, 1, 2, 1), (3, 2, 2, 1)]
    first, second = [(1, 1, 1, -2), (2, 1, 2, -1)], [(2, 1, 2, -1), (3, 2, 2, -2)]
    plain = [(1, 1, 2, -4), (2, 2, 2, -8), *constant]
    return block(">=", P, order=2), block(">=", plain, ([1], first), ([2], second), order=2)


def test_the_eigenvector_is_that_of_the_unstable_root_which_must_be_simple():
    I, parts = [["1", "0"], ["0", "1"]], {(): "0400", (1,): "1000", (2,): "0001"}
    A = [{"times": list(t), "matrix": [list(m[:2]), list(m[2:])]} for t, m in parts.items()]
    mode = {"F": 1, "G": 2, "S": I, "T": I, "A": {"parts": A}, "region": [["1", "0", "0"]]}

    def statement(constant, *roots):
        return problem(*lyapunov(constant), constants=roots, objective="0000")

    negative_on_e1 = [(0, 1, 1, -1), (0, 2, 2, 1000)]
    found = decide("real_lmi", statement(negative_on_e1, ["pi"], "-1"), {"mode": mode})
    assert found.verdict == "refuted"
    fails(statement(negative_on_e1, "-1", ["pi"]), {"mode": mode}, "no eigenvalue")
    fails(statement(negative_on_e1, ["pi"], ["pi"]), {"mode": mode}, "no eigenvalue")


def test_a_matrix_with_no_rational_part_is_not_taken_for_a_rational_one():
    blocks = block(">", [(1, 1)]), block(">", [], ([1], [(1, -2)]))
    A = {"parts": [{"times": [1], "matrix": [["1"]]}]}
    mode = {"F": 1, "G": 2, "S": [["1"]], "T": [["1"]], "A": A, "region": [["1", "0", "0"]]}
    assert decide("real_lmi", problem(*blocks), {"mode": mode}).verdict == "refuted"


def test_the_pairings_are_the_traces_with_the_corrected_dual():
    terms = [(0, 0, 1, fmpq(3)), (1, 0, 0, fmpq(5)), (1, 1, 2, fmpq(-7)), (1, 0, 2, fmpq(2))]
    part, U, C = (
        Block(">", 3, terms),
        fmpq_mat([[1, 2], [3, 0], [4, 5]]),
        fmpq_mat([[2, 1], [1, 3]]),
    )
    g = pairings([({(): part}, U, C)], [(0, 0, 1), (0, 1, 1)], [fmpq(0)] * 2)
    cores = C, fmpq_mat([[0, 1], [1, 0]]), fmpq_mat([[0, 0], [0, 2]])
    for k in (0, 1):
        products = [part.coefficient(k) * U * core * U.transpose() for core in cores]
        assert g[k][()] == [sum(M[i, i] for i in range(3)) for M in products]


def test_factors_that_read_alike_are_all_restated():
    twice = problem(block(">=", [], ([1], [(0, 5)]), ([2], [(0, -1)])), constants=[["pi"]] * 2)
    found = decide("real_lmi", twice, {"point": ["0"], "signs": [{"factor": [["0.3"]]}]})
    assert found.statement.endswith("5 (pi) - (pi) >= 0")


@pytest.mark.parametrize("number", [True, "1", 0, 3])
def test_a_factor_is_the_number_of_a_constant(number):
    with pytest.raises(BadInput, match="must list constants"):
        read_monomial(Fields({"times": [number]}, "a part"), 2)


def test_one_bad_name_among_good_ones_is_refused():
    with pytest.raises(BadInput, match="must give each unknown a name"):
        redecide(sample("lmi-row"), statement={"variables": ["x", "y", "z", "1 + 1"]})
