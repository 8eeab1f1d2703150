"""Irrational data, parameters, convex atoms, complex variables and textbook infeasibility."""

import copy
from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest
import sympy as sp

import verify
from verify import BadInput, Enclosure, exact, lmi, symmetric

x = cp.Variable(name="x")
v = cp.Variable(2, name="v")
P = cp.Variable((2, 2), symmetric=True, name="P")
I, TINY = np.eye(2), sp.Rational(1, 10**40)
FIBONACCI, UNSTABLE = np.array([[0, 1], [1, 1]]), np.array([[0, 1], [1, -1]])


def verdict(problem, **options):
    result = lmi(problem, **options)
    for certificate in result.certificates[:1]:
        assert verify.check(certificate).statement == result.statement
    return result.verdict


@pytest.mark.parametrize("number", [sp.pi**2 / 4, sp.exp(-sp.Rational(1, 50))])
def test_both_verdicts_are_about_the_true_number(number):
    below = sp.floor(number / TINY) * TINY
    assert verdict([x >= exact(number), x <= exact(below + TINY)]) == "proved"
    assert verdict([x >= exact(number), x <= exact(below)]) == "refuted"


def test_an_irrational_optimum_is_enclosed_and_cvxpy_still_solves():
    problem = cp.Problem(cp.Minimize(exact(sp.pi) * x), [symmetric([[x, sp.sqrt(2)], [1]]) >> 0])
    bounds = lmi(problem).values["objective"]
    assert Fraction("6.28318530717958647") in bounds and bounds.upper - bounds.lower < 1e-5
    assert problem.solve() == pytest.approx(2 * np.pi, rel=1e-3)


def test_enclosures_are_never_taken_for_one_number_or_for_zero():
    unknown = Enclosure(-1, 1)
    assert verdict([x + exact(unknown) - exact(unknown) == 0, x == 0]) == "undecided"
    assert verdict([x + exact(unknown) >= 0, x <= 0]) == "undecided"
    assert verdict([x + exact(unknown) >= 0, x <= -2]) == "refuted"


@pytest.mark.parametrize("bad", [sp.Symbol("h"), sp.pi * 0.1, sp.asin(2), Enclosure(0, "inf")])
def test_what_is_no_exact_number_is_refused(bad):
    with pytest.raises(BadInput):
        exact(bad)


def test_a_riccati_solution_is_enclosed_by_the_checker():
    X = exact(verify.riccati([[0, 1], [0, 0]], [0, 1], I, 1).values["X"])  # [sqrt 3, 1; 1, sqrt 3]
    result = lmi([X >> exact("0.7320508") * I + x * I, x >= 0])
    assert result.proved and "has a stabilizing solution" in result.statement
    assert verdict([X >> exact("0.7320509") * I + x * I, x >= 0]) == "refuted"


def test_an_enclosure_brings_its_certificate_along():
    trace = verify.riccati(1, 1, 1).values["trace"]
    result = lmi([x >= exact(trace), x <= 3])
    assert [each["kind"] for each in result.certificates] == ["real_lmi", "riccati"]


def sampled(h):
    """A double integrator under u = -x1 - 2 x2, held for h, is stable for h < 1."""
    flow = exact(sp.exp(sp.Matrix([[0, 1, 0], [0, 0, 1], [0, 0, 0]]) * h, evaluate=False))
    step = flow[:2] @ np.array([[1, 0], [0, 1], [-1, -2]])
    return [P >> 0, step.T @ P @ step - P << 0]


def test_a_limit_has_a_certificate_for_each_side():
    result = verify.lmi_limit(sampled, "0.5", "1.3", strict=True, digits=3)
    limit = result.values["limit"]
    assert 1 in limit and limit.upper - limit.lower <= Fraction(1, 1000) and limit.certified
    assert [verify.check(each).verdict for each in result.certificates] == ["proved", "refuted"]
    assert result.certified and "it is false that" in result.statement
    assert "nothing is claimed between or beyond" in result.reason


def test_a_limit_may_lie_below_and_needs_true_starting_values():
    def build(gain):
        return [x >= exact(sp.pi), x <= exact(gain)]

    assert Fraction("3.14159265") in verify.lmi_limit(build, 9, 0.1).values["limit"]
    assert verify.lmi_limit(build, 1, 9).verdict == "undecided"


def test_a_range_is_proved_or_a_narrow_gap_is_found():
    def build(h):
        return [exact((h - sp.sqrt(2)) ** 2 - sp.Rational(1, 10**4)) * x >= 1, x >= 0]

    gap = verify.lmi_range(build, 0, 3)
    assert gap.certified and gap.refuted and abs(float(gap.values["fails"]) - 2**0.5) <= 0.01
    result = verify.lmi_range(sampled, "0.2", "0.9", strict=True)
    assert verify.check(result.certificates[0]).proved
    assert result.statement.startswith("for every h from 0.2 to 0.9")
    with pytest.raises(BadInput, match=r"verify\.exact"):
        verify.lmi_range(lambda h: [float(h) * x >= 1], 1, 2)


def test_a_range_with_one_bad_irrational_value_is_not_proved():
    result = verify.lmi_range(lambda h: [exact(h**2 - 2) * x >= 1], 1, 2)
    assert result.verdict == "undecided" and "1.41421" in result.reason


@pytest.mark.parametrize(
    "atom",
    [
        cp.lambda_max(cp.diag(v) + FIBONACCI),
        -cp.lambda_min(cp.diag(v)),
        cp.sigma_max(cp.vstack([v, [1, 2], v])),
        *(cp.norm(v, p) for p in (1, 2, "inf")),
        cp.norm(cp.vstack([v, [1, 7]]), 1),
        cp.norm(cp.vstack([v, [1, 7], v]), 2, axis=1) @ [1, 2, 3],
        cp.sum_squares(v),
        cp.square(v[0]),
        cp.norm(v) ** 2,
        cp.sum_squares(2 * cp.abs(v) + 1),
        cp.quad_form(v, np.array([[1, 1], [1, 1]])),
        -cp.quad_form(v, exact(-sp.pi * sp.eye(2))),
        cp.abs(v[0] + 1j * v[1]),
        cp.max(cp.abs(v)) - cp.min(v) + cp.sum(cp.pos(v)),
    ],
    ids=str,
)
def test_an_atom_has_the_value_that_cvxpy_gives_it(atom):
    v.value = np.array([3, -4])
    bounds = lmi(cp.Problem(cp.Minimize(atom), [v == v.value])).values["objective"]
    assert (float(bounds.lower), float(bounds.upper)) == pytest.approx(
        [float(atom.value)] * 2, rel=1e-5
    )
    assert verdict([atom <= round(float(atom.value)) + 1], point=True) == "proved"
    assert verdict([atom <= round(float(atom.value)) - 1], point=True) == "refuted"


@pytest.mark.parametrize(
    "constraint",
    [
        cp.norm(v) >= 1,
        cp.abs(x) == 1,
        (cp.abs(x) - 1) ** 2 <= 0,
        (cp.abs(x) + x) ** 2 <= 0,
        cp.max(cp.abs(v) - 1) ** 2 <= 0,
        cp.norm(v) ** 2 >= 1,
        cp.abs(cp.abs(x) - 1) <= 0,
        exact(3 - sp.pi) * cp.abs(x) <= -1,
        cp.quad_form(v, FIBONACCI, assume_PSD=True) <= 1,
        cp.abs(x) * I >> I,
    ],
    ids=str,
)
def test_an_atom_that_is_not_convex_there_is_refused(constraint):
    with pytest.raises(BadInput, match=r"norm\(v|abs|quad_form"):
        lmi([constraint])


def test_feasibility_is_decided_under_log_det():
    def under(*constraints):
        return verdict(cp.Problem(cp.Maximize(cp.log_det(P)), list(constraints)))

    assert [under(P << I), under(P << I, P >> 2 * I)] == ["proved", "refuted"]
    assert under(P << -I) == "undecided"


def test_hermitian_variables():
    H, M = cp.Variable((2, 2), hermitian=True, name="H"), np.array([[1, 1j], [-1j, 1]])
    result = lmi(cp.Problem(cp.Minimize(cp.real(cp.trace(H))), [H >> M, H >> I]))
    assert 3 in result.values["objective"] and sp.im(result.point[H][0, 1]) > 0
    assert verdict([H >> M, H << 1.5 * I]) == "refuted"
    A = np.array([[1j, 1 + 1j], [2, -1 - 3j]])
    assert verdict([H >> 0, A.conj().T @ H + H @ A << 0], strict=True) == "refuted"
    assert verdict([H == M], point={H: M.T}) == "refuted"
    with pytest.raises(BadInput, match="not hermitian"):
        lmi([H + 1j * FIBONACCI >> 0])


def test_a_symmetric_matrix_from_its_upper_triangle():
    column = np.array([[2], [3]])
    expected = [[1, 0, 2, 0], [0, 1, 3, 0], [2, 3, 0, 4], [0, 0, 4, 5]]
    assert symmetric([[I, column, 0], ["*", 0, 4], [5]]).value.tolist() == expected
    for rows in ([[I, column], [column.T, 1]], [[I, I], [1]], [[I, 0], [0]], [[I, [1, 2]], [1]]):
        with pytest.raises(BadInput):
            symmetric(rows)


def textbook(transposed):
    A, F = (UNSTABLE.T, FIBONACCI.T + np.tri(2, k=-1)) if transposed else (UNSTABLE, FIBONACCI)
    G, H = cp.Variable((2, 2)), cp.Variable((2, 2))
    B, C, one = np.array([[0], [1]]), np.array([[1, 0]]), np.eye(1)
    X, Y, Z = cp.Variable((4, 4), symmetric=True), cp.Variable((1, 4)), cp.Variable((4, 4))
    pendulums, b = exact(sp.diag(*[sp.Matrix([[0, 1], ["981/100", 0]])] * 2)), np.tile(B, (2, 1))
    closed = pendulums @ X + b @ Y
    yield [X >> 0, closed + closed.T << 0], True
    yield [symmetric([[X, closed.T if transposed else closed], [X]]) >> 0], True
    yield [symmetric([[X, pendulums @ Z + b @ Y], [Z + Z.T - X]]) >> 0], True
    yield [symmetric([[P, F.T @ G.T], [G + G.T - P]]) >> 0], True
    yield [P >> 0, symmetric([[G + G.T - P, G @ F], [P]]) >> 0], True
    yield [P >> 0, symmetric([[A.T @ G + G.T @ A, P - G.T + A.T @ H], [-H - H.T]]) << 0], True
    for gain in (one, x * one):
        yield [P >> 0, symmetric([[A.T @ P + P @ A, P @ B, C.T], [-gain, 0], [-gain]]) << 0], False
        rows = [[P, 0, F.T @ P, C.T], [gain, B.T @ P, 0], [P, 0], [gain]]
        yield [symmetric(rows) >> 0], False
    yield [cp.lambda_min(P) >= 1, cp.lambda_max(A.T @ P + P @ A) <= -1], False
    irrational = exact(A.astype(int) * sp.pi + sp.eye(2))
    yield [P >> 0, irrational.T @ P + P @ irrational << 0], True


@pytest.mark.parametrize(("constraints", "strict"), [*textbook(False), *textbook(True)])
def test_textbook_infeasibility(constraints, strict):
    assert verdict(constraints, strict=strict) == "refuted"


@pytest.mark.parametrize(
    "bound",
    [
        lambda h: 0 if h == Fraction(7, 5) else 2,
        lambda h: 2 if 3 * h != 3 else 0,
        lambda h: 0 if h.is_positive else 2,
        lambda h: 2 if h else 0,
        lambda h: float(exact(h).value),
    ],
)
def test_a_range_is_not_proved_for_one_branch_of_build(bound):
    with pytest.raises(BadInput, match=r"at h = .* another LMI"):
        verify.lmi_range(lambda h: [x >= 1, x <= bound(h)], 0, 2)


def test_a_branch_may_hide_in_a_declaration():
    def build(h):
        return [cp.Variable(bounds=[1 if h == 0 else -1, 2]) <= 0]

    with pytest.raises(BadInput, match="another LMI"):
        verify.lmi_range(build, 0, 1)


def test_what_vanishes_at_an_end_of_the_range_is_no_branch():
    def build(h):
        return [cp.abs(exact(h * sp.I) * x) + exact(h) ** 3 <= exact(sp.sin(sp.pi * h) + 2)]

    assert verify.lmi_range(build, 0, 1).proved
    assert verify.lmi_range(lambda h: [cp.abs(exact(h) * x) <= -1], 0, 1).refuted
    with pytest.raises(BadInput, match="at h = 0: 1/h is not"):
        verify.lmi_range(lambda h: [x >= exact(1 / h)], 0, 1)


def test_a_rounded_end_of_a_range_is_named():
    def build(h):
        return [x >= exact(h), x <= exact("0.1")]

    assert verify.lmi_range(build, 0, "0.1").verdict != "refuted"
    rounded = verify.lmi_range(build, 0, 0.1)
    assert rounded.refuted and 'write "0.1"' in rounded.reason


def test_both_ends_of_a_limit_are_saved(tmp_path):
    result = verify.lmi_limit(lambda h: [x >= 1, x <= exact(h)], 2, 0, digits=1)
    paths = [tmp_path / "holds.json", tmp_path / "fails.json"]
    result.save_certificate(paths[0], fails=paths[1])
    assert [verify.check(path).verdict for path in paths] == ["proved", "refuted"]
    with pytest.raises(BadInput, match="two different files"):
        result.save_certificate(paths[0], fails=paths[0])


def test_a_float_that_came_through_sympy_is_named_with_advice_that_works():
    assert "rounded 0.1" in lmi([x == exact(sp.Matrix([[0.1]]))]).reason
    assert "rounded" in verify.lmi_limit(lambda h: [x >= 1, x <= exact(0.1 * h)], 11, 1).reason
    assert lmi([x >= sp.pi]).reason.endswith("with no float, and pass it through verify.exact")


def test_whole_powers_of_an_irrational_constant():
    pi = exact(sp.pi)
    assert verdict(copy.deepcopy([x >= pi**3 + pi**-1, x <= exact("31.3246")])) == "proved"
    assert verdict([x >= pi**3 + pi**-1, x <= exact("31.3245")]) == "refuted"
    with pytest.raises(BadInput, match=r"exp\(pi\)"):
        lmi([x >= cp.exp(pi)])


def test_a_scalar_that_is_added_to_a_block_is_warned_of():
    with pytest.warns(UserWarning, match="adds a scalar"):
        lmi([symmetric([[P - x, 0], [x]]) >> 0])
    assert "warning" not in str(lmi([symmetric([[P - x * I, np.ones((2, 1)) - 1], [x - 1]]) >> 0]))


def test_a_bound_on_an_eigenvalue_is_strict_only_if_asked():
    for edge in (cp.lambda_max(P) <= x, cp.lambda_min(-P) >= -x):
        constraints = [edge, x == 3, np.array([[2, 1], [1, 2]]) == P]
        assert [verdict(constraints, strict=strict) for strict in (False, True)] == [
            "proved",
            "refuted",
        ]
