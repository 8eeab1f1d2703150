import pytest
import sympy as sp
from sympy import Abs, Eq, I, Rational, cos, exp, gamma, log, pi, sin, sqrt

from verify import BadInput, identity, inequality

a, b = sp.symbols("a b", positive=True)
c = sp.Symbol("c", nonnegative=True)
x, y = sp.symbols("x y", real=True)
n, m = sp.symbols("n m", integer=True, positive=True)
z, w = sp.symbols("z w")
P, Q = sp.symbols("P Q", commutative=False)
f = sp.Function("f")

TRUE = [
    ((x + y) ** 2, x**2 + 2 * x * y + y**2),
    (1 / z - 1 / (z + 1), 1 / (z**2 + z)),
    (sqrt(x**2 + 2 * x + 1), Abs(x + 1)),
    (sqrt(6 * a**2 + 6 * a), sqrt(2 * a) * sqrt(3 * a + 3)),
    ((a ** Rational(1, 3) + sqrt(a)) ** 2, a ** Rational(2, 3) + 2 * a ** Rational(5, 6) + a),
    (sin(x + y), sin(x) * cos(y) + cos(x) * sin(y)),
    (sp.tan(x / 2), sin(x) / (1 + cos(x))),
    (cos(x + pi / 3), cos(x) / 2 - sqrt(3) * sin(x) / 2),
    (cos((n + m) * pi + x), (-1) ** n * (-1) ** m * cos(x)),
    (sp.cosh(z) ** 2 - sp.sinh(z) ** 2, 1),
    (log(4 * a * b**2), 2 * log(2) + log(a) + 2 * log(b)),
    (6**n, 2**n * 3 ** (n + 1) / 3),
    (gamma(a + 2), a * (a + 1) * gamma(a)),
    (sp.digamma(a + 1), sp.digamma(a) + 1 / a),
    (sp.polygamma(1, a), sp.zeta(2, a + 1) + 1 / a**2),
    (sp.Max(x, y) - sp.Min(x, y), Abs(x - y)),
    (sp.Sum(n * x, (n, 1, 4)), 10 * x),
    ((f(x) ** 2 + f(x)).diff(x), (2 * f(x) + 1) * f(x).diff(x)),
]


@pytest.mark.parametrize(("left", "right"), TRUE, ids=str)
def test_a_true_identity_is_proved_and_a_spoilt_one_refuted(left, right):
    assert identity(left, right).proved
    assert identity(left, right + Rational(1, 10**60)).refuted


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (sqrt(x**2), x),
        (sqrt(z**2), Abs(z)),
        (Abs(z) ** 2, z**2),
        (sqrt(x) * sqrt(y), sqrt(x * y)),
        (log(x * y), log(x) + log(y)),
        (log(x**2), 2 * log(x)),
        (log(exp(z)), z),
        (sp.asin(sin(x)), x),
        (cos(n * pi), 1),
        (sin(a * pi), 0),
        (x ** (a + b), x**a * x**b * 2),
        (1 / (sin(x) ** 2 + cos(x) ** 2 - 1), 1 / (sin(x) ** 2 + cos(x) ** 2 - 1)),
    ],
    ids=str,
)
def test_what_fails_somewhere_is_neither_proved_nor_supported(left, right):
    assert identity(left, right).verdict in ("refuted", "undecided")


def test_a_proof_says_where_it_holds():
    result = identity((x**2 - 1) / (x - 1), x + 1)
    assert result.proved
    assert "for all real x, where x - 1 != 0" in result.reason
    assert identity(1 / (I * x + 1), (1 - I * x) / (1 + x**2)).proved


def test_a_refutation_shows_a_point_that_meets_the_assumptions():
    negative = sp.Symbol("t", negative=True)
    assert identity(negative**3, 1).reason.startswith("at t = -1, the left side is -1")


def test_agreement_at_points_is_only_support():
    assert (
        identity(sp.gamma(sp.Rational(1, 4)) * sp.gamma(sp.Rational(3, 4)), pi * sp.sqrt(2)).verdict
        == "supported"
    )


def test_noncommutative_symbols_do_not_commute():
    assert identity((P + Q) ** 2 - P**2 - P * Q - Q * P - Q**2, 0).proved
    for left, right in [
        (P * sp.adjoint(P) ** 2, P**3),
        (P * Q, Q * P),
        (exp(P + Q), exp(P) * exp(Q)),
    ]:
        assert identity(left, right).verdict == "undecided"


def test_partial_derivatives_stay_apart_on_a_diagonal():
    result = identity(f(x, y).diff(x), f(x, y).diff(y), given=Eq(x, y))
    assert result.refuted


@pytest.mark.parametrize(
    ("left", "relation", "right", "given", "verdict"),
    [
        (a + b, ">=", 2 * sqrt(a * b), (), "proved"),
        (a + b, ">", 2 * sqrt(a * b), (), "refuted"),
        (2 * x * y, "<=", a * x**2 + y**2 / a, (), "proved"),
        (3 * x * y, "<=", x**2 + y**2, (), "refuted"),
        (x**2 + y**2 + z**2, ">=", x * y + y * z + z * x, (), "proved"),
        (x**4 - x + 1, ">", 0, (), "proved"),
        (x**2 - 2001 * x + 1001000, ">=", 0, (), "refuted"),
        ((n - 1000) ** 2, ">", 0, (), "refuted"),
        (Abs(x + y), "<=", Abs(x) + Abs(y), (), "proved"),
        (sin(x) + 1, ">=", 0, (), "proved"),
        (cos(x), "<", 1, (), "refuted"),
        (exp(-a), "<", 1, (), "proved"),
        (exp(-c), "<", 1, (), "refuted"),
        (n, ">=", 1, (), "proved"),
        (a, ">=", 1, (), "refuted"),
        (pi, "<", Rational(22, 7), (), "proved"),
        (pi, ">", Rational(355, 113), (), "refuted"),
        (a**2, "<", a, a < 1, "proved"),
        (a**2, "<", a, a <= 1, "refuted"),
        (c**2, "<", c, c < 1, "refuted"),
        (x**2, "<=", 1, Abs(x) <= 1, "proved"),
        (x**2, "<", 1, [x >= -1, x < 1], "refuted"),
        ((x - y) ** 2, ">", 0, sp.Ne(x, y), "proved"),
        (n**2, ">", a + b, [n >= m, m**2 > a + b], "proved"),
        (n, ">=", m + 1, n > m, "proved"),
        (x, ">=", m + 1, x > m, "refuted"),
        (x, ">", 0, [x > 1, x < 0], "undecided"),
        (sqrt(x), ">=", 0, (), "undecided"),
    ],
    ids=str,
)
def test_inequalities(left, relation, right, given, verdict):
    assert inequality(left, relation, right, given=given).verdict == verdict


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: identity("x + x", 2 * x), "sympy expression"),
        (lambda: identity(x / 10, 0.1 * x), "float"),
        (lambda: identity(True, 1), "sympy expression"),
        (lambda: identity(sp.eye(2), 1), "scalar"),
        (lambda: identity(x, sp.Symbol("x")), "two symbols are named x"),
        (lambda: identity(sp.IndexedBase("v")[n], 1), "plain sympy Symbol"),
        (lambda: identity(x, y, given=x == y), "sympy.Eq"),
        (lambda: identity(a, 1, given=a < 0), "contradicts"),
        (lambda: inequality(x, "=>", 0), "relation"),
        (lambda: inequality(P, ">", 0), "must be real"),
        (lambda: inequality(I * x, ">", 0), "real numbers"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(BadInput, match=cause):
        call()


def test_an_expansion_that_is_too_large_is_not_attempted():
    assert not identity((x + y + a + b) ** 5000, (x + y + a + b + 1) ** 5000).proved


@pytest.mark.parametrize("given", [sp.Ne(z, 0), Abs(z) < 1, Eq(z, w), sp.re(z) > 0], ids=str)
def test_a_hypothesis_that_a_complex_number_can_meet_does_not_make_it_real(given):
    assert identity(Abs(z) ** 2, z**2, given=given).verdict == "undecided"
    assert identity(sp.conjugate(z), z, given=given).verdict == "undecided"


def test_hypotheses_on_symbols_without_assumptions_still_serve():
    assert identity(sqrt(z**2), z, given=z > 0).proved
    assert identity(z**2, z * w, given=Eq(z, w)).proved
    assert identity((z + z**2) / z, 1 + z, given=sp.Ne(z, 0)).proved
    assert inequality(x**2, "<", x, given=(x > 0) & (x < 1)).proved


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: inequality((x - y) ** 2, ">", 0, given=x != y), "sympy.Ne"),
        (lambda: identity(x, y, given=x == y), "sympy.Eq"),
        (lambda: identity(sp.Sum(Abs(n), (n, -2, 2)), 0), "breaks the assumptions"),
        (lambda: identity(f(x), f(x, y)), "numbers of arguments"),
        (lambda: identity(sp.Lambda(x, x), x), "sympy expression"),
    ],
)
def test_what_would_be_misread_is_refused(call, cause):
    with pytest.raises(BadInput, match=cause):
        call()


def test_a_pole_inside_an_unevaluated_object_is_not_proved_away():
    k = sp.Symbol("k", integer=True)
    assert identity(sp.Sum(1 / log(k), (k, 0, 0)), 0).verdict == "undecided"
    assert identity(sp.Subs(1 / x, x, 0), sp.Subs(1 / x, x, 0)).verdict == "undecided"
    assert "doit" in identity(sp.Derivative(x**2, x), 2 * x).reason
    slope = f(1 / x).diff(x)
    assert "x != 0" in identity(slope * x**2, slope * x**2).reason


def test_a_tower_of_powers_is_not_written_out():
    right_angle = sp.atan(n) + sp.atan(1 / n)
    assert inequality(2**2**n * right_angle, ">=", 2**2**n * pi / 2).proved
