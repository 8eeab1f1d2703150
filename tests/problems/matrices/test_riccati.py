import json
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
import scipy.signal
import sympy
from flint import ctx
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st

import verify
from tests.benchmarks import equations as seeded
from verify import BadInput, NotProved
from verify.checker.fields import Fields
from verify.formats.arrays import exact_matrix
from verify.search.matrices.riccati.statement import is_plain, matrix_json
from verify.search.matrices.riccati.wide import Wide

I2 = np.eye(2)


def holds(result, X):
    entries = zip((e for row in result.values["X"] for e in row), X, strict=True)
    return all(Fraction(int(x.p), int(x.q)) in found for found, x in entries)


def rechecked(result):
    return verify.check(json.loads(json.dumps(result.certificates[0])))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((-1, [0, 2], 1, np.diag([1, -1])), "imaginary axis"),
        ((I2, [[1], [1]], I2, 1), "not stabilizable"),
        ((-1, 1, 1, -1), "imaginary axis"),
    ],
)
def test_equations_that_a_solver_answers_with_no_solution_are_refuted(arguments, cause):
    result = verify.riccati(*arguments)
    assert result.refuted and cause in result.reason
    assert rechecked(result).refuted


def test_a_negative_solution_is_stabilizing_and_called_negative():
    result = verify.riccati(1, [1, 1], "1/4", [[1, 0], [0, "-1/2"]])
    X = result.values["X"][0, 0]
    assert (X.upper + 1) ** 2 <= Fraction(3, 4) <= (X.lower + 1) ** 2 and X.upper < -1
    assert result.facts["definiteness"] == "not positive semidefinite"
    assert "not positive" in result.reason


@pytest.mark.parametrize(
    ("Q", "G", "sign"),
    [
        ([[1, 0], [0, 1]], I2, "positive definite"),
        ([[1, 1], [1, "1." + "0" * 59 + "1"]], I2, "positive definite"),
        ([[1, 1], [1, "0." + "9" * 60]], I2, "not positive semidefinite"),
        ([[1, 1], [1, 1]], I2, "positive semidefinite"),
        ([[0, 0], [0, 0]], I2, "positive semidefinite"),
        ([[1, 1], [1, 1]], -I2 / 8, "not determined"),
    ],
)
def test_definiteness(Q, G, sign):
    result = verify.riccati(-I2, q=Q, g=G)
    assert result.facts["definiteness"] == rechecked(result).facts["definiteness"] == sign


def test_e_and_s_mean_what_they_mean_to_scipy():
    random = np.random.default_rng(1)
    A, E, B, S = (random.standard_normal((4, width)) for width in (4, 4, 2, 2))
    arguments = (A, B, 9 * np.eye(4), np.array([[2, 1], [1, 3]]), E, S)
    found = verify.riccati(*arguments, False).values["X"].midpoint()
    assert np.allclose(found, scipy.linalg.solve_continuous_are(*arguments), rtol=1e-7)


def test_the_error_of_a_given_solution_is_bounded_on_both_sides():
    own = [["2.001", 1], ["0.9995", 2]]
    error = verify.riccati([[0, 1], [0, 0]], [0, 1], np.diag([1, 2]), x=own).values["error"]
    assert Fraction(1, 1000) in error and error.upper - error.lower < 1e-30


def test_rounding_is_symmetrised_with_a_note_that_the_certificate_carries():
    result = verify.riccati(-I2, I2, [[1, 0.1 + 0.2], [0.3, 1]])
    assert result.proved and "Q was unsymmetric" in rechecked(result).notes[0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"q": [[1, 0.5], [0.4, 1]]}, "Q is not symmetric: row 1, column 2"),
        ({"r": [[1, 1], [1, 1]]}, "R is singular"),
        ({"e": 0 * I2}, "E is singular"),
        ({"a": [[1, 2, 3], [4, 5, 6]]}, "A is 2 x 3, and must be square"),
        ({"b": [1, 2, 3]}, "B is a flat list of length 3"),
        ({"r": 1}, "R .* must be 2 x 2"),
        ({"g": I2}, "either b"),
        ({"b": None, "g": I2, "r": I2}, "go with b"),
        ({"q": None}, "give a and q"),
    ],
)
def test_bad_input_names_its_cause(changes, message):
    with pytest.raises(BadInput, match=message):
        verify.riccati(**{"a": -I2, "b": I2, "q": I2} | changes)


@pytest.mark.parametrize("scale", ["1e-400", "1e-150", "1e150", "1e400"])
def test_numbers_at_and_past_the_range_of_floats(scale):
    result = verify.riccati(0, q=scale, g=1 / Fraction(scale))
    assert Fraction(scale) in result.values["X"][0, 0]


def test_a_zero_solution_that_floats_cannot_see():
    result = verify.riccati([["0." + "9" * 22, 2], [-1, -1]], q=0 * I2, g=[[1, 2], [2, -1]])
    assert holds(result, sympy.zeros(2))


def test_the_callers_precision_is_kept():
    with ctx.workprec(77):
        assert verify.riccati(-1, 1, 1).proved and ctx.prec == 77


def dense(order, inputs):
    random = np.random.default_rng(order)
    A = random.standard_normal((order, order)) / order**0.5
    return A, random.standard_normal((order, inputs)), np.eye(order), np.eye(inputs)


@pytest.mark.parametrize(("order", "inputs"), [(40, 40), (40, 6), (66, 4)])
def test_larger_equations_agree_with_scipy(order, inputs):
    result = verify.riccati(*dense(order, inputs))
    expected = scipy.linalg.solve_continuous_are(*dense(order, inputs))
    assert result.facts["definiteness"] == "positive definite"
    assert np.abs(result.values["X"].midpoint() - expected).max() < 1e-4 * np.abs(expected).max()


@pytest.mark.parametrize("spread", [0, 30, 1000])
def test_large_arrays_of_doubles_enter_the_statement_exactly(spread):
    random = np.random.default_rng(spread)
    array = np.ldexp(random.normal(size=(21, 21)), random.integers(-spread, spread + 1, (21, 21)))
    for source in (array, np.rint(array) * 8, array * 5e-324):
        exact = exact_matrix(source, "M")
        written = matrix_json(source if is_plain(source, 21, 21) else exact)
        assert Fields({"M": written}, "").matrix("M") == exact


@pytest.mark.parametrize("discrete", [False, True])
def test_arrays_and_lists_give_the_same_statement(discrete):
    A, B, Q, R = seeded.dense(32, 24, dense_R=True)
    arrays = (A, B, Q, R, np.eye(32) + A / 9, B / 9)
    own, listed = (
        verify.riccati(*given, discrete=discrete)
        for given in (arrays, [M.tolist() for M in arrays])
    )
    assert (own.proved, own.statement, own.notes) == (True, listed.statement, listed.notes)
    for name in "ABQRES":
        one, other = (Fields(each.certificates[0]["statement"], "") for each in (own, listed))
        assert one.matrix(name) == other.matrix(name)


def test_large_arrays_are_refused_as_small_ones_are():
    A, B, Q, R = seeded.dense(32, 32)
    for arguments, cause in [
        ((A, B, A, R), "Q is not symmetric"),
        ((A, B, Q, R * 0 + 1), "R is singular"),
        ((A[1:], B, Q, R), "must be square"),
        ((A, B[1:], Q, R), "must be 32 x m"),
        ((A + np.inf, B, Q, R), "not a finite number"),
    ]:
        with pytest.raises(BadInput, match=cause):
            verify.riccati(*arguments)


@pytest.mark.parametrize(
    ("arguments", "discrete"),
    [
        (seeded.flutter(), False),
        (seeded.dense(40, 3), False),
        (seeded.dense(40, 2, scale=1.6), True),
    ],
    ids=["badly scaled", "few inputs", "few inputs, discrete"],
)
def test_wide_matrices_settle_an_ill_conditioned_equation(arguments, discrete, monkeypatch):
    monkeypatch.setattr("verify.search.matrices.riccati.strategy._Search.witnesses", None)
    monkeypatch.setattr("verify.search.matrices.riccati.discrete._Search.witnesses", None)
    result = verify.riccati(*arguments, discrete=discrete)
    assert result.facts["definiteness"] == "positive definite"
    assert result.values["trace"].correct_digits() >= 18


@pytest.mark.parametrize("bits", [120, 248])
def test_wide_matrices_keep_their_bits(bits):
    M, N = np.ldexp(np.random.default_rng(bits).normal(size=(2, 5, 5)), 70)
    exact_M, exact_N = exact_matrix(M, "M"), exact_matrix(N, "N") / 3
    wide_M, wide_N = Wide.of(M, bits), Wide.of(exact_N, bits)
    found = (wide_M * wide_N.transpose() / 2).solve(wide_M - wide_N).to_json(bits)
    expected = (exact_M * exact_N.transpose() / 2).solve(exact_M - exact_N)
    error = Fields({"M": found}, "").matrix("M") - expected
    assert max(map(abs, error.entries())) * 2 ** (bits - 12) < max(map(abs, expected.entries()))


def test_larger_equations_are_refuted_without_a_characteristic_polynomial():
    A, B, Q, R = dense(32, 8)
    result = verify.riccati(A, B, Q, -R)
    assert result.certificates[0]["witness"]["obstacle"] == "sign change"
    A[:2], B[:2] = 0, 0
    A[:2, :2] = [[0, 1], [2, 0]]
    assert "not stabilizable" in verify.riccati(A, B, Q, R).reason


def test_a_raised_statement_does_not_pass():
    certificate = verify.riccati(-1, 1, 1).certificates[0]
    with pytest.raises(NotProved):
        verify.check(certificate | {"statement": certificate["statement"] | {"Q": [["1.001"]]}})


# Problems built backwards from an exact answer.


def matrices(order, bound=3):
    entries = st.lists(st.integers(-bound, bound), min_size=order**2, max_size=order**2)
    return entries.map(lambda values: sympy.Matrix(order, order, values))


def symmetric(order):
    return matrices(order).map(lambda M: M + M.T)


@st.composite
def changes_of_basis(draw, order, spread=0):
    M = draw(matrices(order, 2))
    powers = draw(st.lists(st.integers(-spread, spread), min_size=order, max_size=order))
    one = sympy.eye(order)
    scale = sympy.diag(*(sympy.Rational(10) ** power for power in powers))
    return (M.lower_triangular(-1) + one) * (M.upper_triangular(1) + one) * scale


@st.composite
def equations(draw, poles, spread=0):
    """A, G, Q and a solution X, whose closed loop has one of `poles` among its eigenvalues."""
    pole = draw(st.sampled_from(poles))
    order = draw(st.integers(pole.rows, 4))
    rest = [-draw(st.integers(1, 2)) for _ in range(order - pole.rows)]
    loop = sympy.diag(pole, *rest)
    loop += sympy.Matrix(order, order, lambda i, j: int(pole.rows <= int(j) == i + 1))
    T = draw(changes_of_basis(order, spread))
    Ac, X, G = T * loop * T.inv(), draw(symmetric(order)), draw(symmetric(order))
    A = Ac + G * X
    return A, G, X * G * X - X * A - A.T * X, X


def poles(real):
    return [sympy.Matrix([[real]]), sympy.Matrix([[real, 2], [-1, real]])]


TINY = sympy.Rational(10) ** -25


@settings(max_examples=20, phases=[Phase.generate])
@given(equations([*poles(-1), *poles(-TINY)], spread=6))
def test_the_enclosure_holds_the_solution_however_close_to_the_edge(equation):
    A, G, Q, X = equation
    result = verify.riccati(A, q=Q, g=G)
    assert result.proved and holds(result, X)
    truth = {
        "positive definite": X.is_positive_definite,
        "positive semidefinite": X.is_positive_semidefinite,
        "not positive semidefinite": not X.is_positive_semidefinite,
        "not determined": X.det() == 0,
    }
    assert truth[result.facts["definiteness"]]


@settings(phases=[Phase.generate])
@given(equations(poles(0), spread=3))
def test_a_pole_on_the_axis_is_refuted(equation):
    A, G, Q, _ = equation
    assert verify.riccati(A, q=Q, g=G).refuted


@given(changes_of_basis(3), symmetric(3), st.sampled_from([1, TINY]))
def test_an_unstable_mode_out_of_reach_is_refuted(T, Q, size):
    A = sympy.Matrix([[1, 1, 1], [0, 0, size], [0, 2 * size, 0]])
    assert verify.riccati(T * A * T.inv(), T * sympy.Matrix([1, 0, 0]), Q).refuted


@settings(max_examples=6, phases=[Phase.generate])
@given(equations(poles(-1)))
def test_a_stable_subspace_that_is_no_graph_is_refuted(equation):
    """Swapping state and costate turns the graph [I; X] into [X; -I], and X is singular."""
    A, G, Q, X = equation
    assume(A.rows in (2, 3))
    Ac = A - G * X
    X[0, :], X[:, 0] = sympy.zeros(1, A.rows), sympy.zeros(A.rows, 1)
    A = Ac + G * X
    Q = X * G * X - X * A - A.T * X
    assert verify.riccati(-A.T, q=-G, g=-Q).refuted


def test_no_graph_with_an_indefinite_g_and_a_stabilizable_pair():
    result = verify.riccati([[1, -1], [0, 0]], q=-I2, g=[[0, 1], [1, -1]])
    assert result.refuted and "[I; X]" in result.reason


@pytest.mark.parametrize(("time", "solution"), [({}, 3), ({"dt": 0.1}, 4)])
def test_the_lyapunov_equation_of_a_system(time, solution):
    system = scipy.signal.StateSpace(-0.5, 1, 1, 0, **time)
    assert solution in verify.riccati(system, q=3, g=0).values["X"][0, 0]
    with pytest.raises(BadInput, match="its own A, B and E"):
        verify.riccati(system, q=3, g=1)


def test_a_plain_zero_is_a_discrete_r_of_any_size():
    found = verify.riccati([[1, 2], [3, 4]], np.eye(2), np.eye(2), 0, discrete=True)
    assert 2 in found.values["trace"]
