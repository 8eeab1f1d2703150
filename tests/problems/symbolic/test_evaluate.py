from fractions import Fraction

import mpmath
import pytest
import sympy as sp
from flint import ctx

from verify import BadInput, Enclosure, enclose

x, y = sp.symbols("x y", real=True)
a = sp.Symbol("a", positive=True)
n = sp.Symbol("n", integer=True)
FUNCTIONS = (
    "exp log sin cos tan cot sec csc sinh cosh tanh coth asin acos atan asinh atanh erf erfc "
    "gamma factorial digamma zeta sqrt"
)


def exact(number):
    return Fraction(mpmath.nstr(number, 90))


@pytest.mark.parametrize("name", FUNCTIONS.split())
def test_each_function_holds_mpmaths_value(name):
    found = enclose(getattr(sp, name)(x), {x: "0.3"}, digits=40)
    with mpmath.workdps(100):
        assert exact(getattr(mpmath, name)(mpmath.mpf(3) / 10)) in found
    assert found.correct_digits() >= 40


def test_the_value_that_mpmaths_intervals_miss_is_held():
    with mpmath.workdps(100):
        truth = exact(mpmath.exp(mpmath.mpf(2) ** -22))
    assert truth in enclose(sp.exp(x), {x: Fraction(1, 2**22)}, digits=16)


def test_text_is_a_decimal_and_rationals_stay_exact():
    assert enclose(10 * x + sp.sqrt(y), {x: "0.1", y: "4/9"}) == Enclosure(*[Fraction(5, 3)] * 2)
    assert enclose(sp.Sum(n**2, (n, 1, 4))) == Enclosure(30, 30)


def test_precision_rises_through_cancellation():
    assert enclose(sp.exp(x) - 1 - x, {x: "1e-100"}, digits=30).correct_digits() >= 30


def test_every_value_of_an_enclosure_is_covered():
    found = enclose(x**2 - y, {x: Enclosure(Fraction(-1), Fraction(2)), y: sp.pi})
    assert all(Fraction(k) in found for k in ("-3.1415926", "0.8584"))


@pytest.mark.parametrize(
    ("expr", "at", "cause"),
    [
        (1 / (x - 1), {x: 1}, "not shown to be a finite"),
        (1 / (1 + 1 / (x - 1)), {x: 1}, "not shown to be a finite"),
        (1 / x, {x: Enclosure(Fraction(-1), Fraction(1))}, "not shown to be a finite"),
        (sp.sqrt(x), {x: -1}, "not shown to be a finite"),
        (sp.log(x), {x: 0}, "not shown to be a finite"),
        (x + y, {x: 1}, "no value is given for y"),
        (a, {a: -1}, "assumptions"),
        (a, {a: Enclosure(Fraction(-1), Fraction(1))}, "assumptions"),
        (n, {n: "1/2"}, "assumptions"),
        (x / 0.1, {x: 1}, "float"),
        ("x + 1", {}, "sympy expression"),
        (sp.Sum(1 / n**2, (n, 1, sp.oo)), {}, "verify.series"),
        (sp.besselj(0, x), {x: 1}, "besselj"),
        (sp.exp(sp.exp(x)), {x: 100}, "too large"),
        (x, {"x": 1}, "Symbol"),
    ],
)
def test_what_cannot_be_enclosed_is_refused(expr, at, cause):
    with pytest.raises(BadInput, match=cause):
        enclose(expr, at)


def test_the_callers_precision_is_kept():
    before = ctx.prec
    enclose(sp.pi, digits=500)
    assert ctx.prec == before


def test_values_that_are_not_a_dict_are_refused():
    with pytest.raises(BadInput, match="dict"):
        enclose(sp.Symbol("x"), [1])


@pytest.mark.parametrize("fact", ["negative", "nonzero"])
def test_all_of_a_range_must_meet_the_assumptions_of_its_index(fact):
    index = sp.Symbol("m", **{fact: True})
    with pytest.raises(BadInput, match="assumptions"):
        enclose(sp.Sum(abs(index), (index, -5, 5)))


def test_the_values_must_keep_an_index_within_its_assumptions():
    k, last = sp.Symbol("k", integer=True, positive=True), sp.Symbol("last", integer=True)
    assert enclose(sp.Sum(abs(k), (k, 1, last)), {last: 2}).lower == 3
    with pytest.raises(BadInput, match="k runs from -last to last"):
        enclose(sp.Sum(abs(k), (k, -last, last)), {last: 2})
