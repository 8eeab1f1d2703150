"""The arithmetic of signs, and of ratios of polynomials."""

from itertools import product

import pytest
from flint import arb, fmpq

from tests.proofs import term
from verify import NotProved
from verify.checker.symbolic.language.syntax import read_term
from verify.checker.symbolic.proofs import ratios
from verify.checker.symbolic.proofs.facts import Facts
from verify.checker.symbolic.proofs.signs import UNREAL, plus, raised, signs_of_value, times

# Enough numbers of each sign for every outcome to occur.
NUMBERS = {0: [0], 1: [1, 2], -1: [-1, -2], UNREAL: [1j, -1j, 1 + 1j, -1 - 1j, 1 - 1j, -1 + 1j]}


def signs(numbers):
    return {UNREAL if x.imag else (x.real > 0) - (x.real < 0) for x in numbers}


@pytest.mark.parametrize(("a", "b"), list(product(NUMBERS, repeat=2)))
def test_sums_and_products_have_just_the_signs_that_occur(a, b):
    pairs, sets = list(product(NUMBERS[a], NUMBERS[b])), (frozenset({a}), frozenset({b}))
    assert plus(*sets) == signs(x + y for x, y in pairs)
    assert times(*sets) == signs(x * y for x, y in pairs)


@pytest.mark.parametrize("exponent", range(-3, 5))
def test_a_power_has_every_sign_that_occurs(exponent):
    for sign, numbers in NUMBERS.items():
        occur = signs(x**exponent for x in numbers if x or exponent >= 0)
        found = raised(frozenset({sign}), exponent)
        assert found == ({-1, 1, UNREAL} if sign == UNREAL else occur)


def test_a_ball_has_the_signs_of_all_its_points():
    balls = [fmpq(0), fmpq(1, 2), arb(-0.5), arb(0, 1), arb(0.5, 1), arb(-0.5, 1)]
    assert list(map(signs_of_value, balls)) == [{0}, {1}, {-1}, *[{-1, 0, 1}] * 3]
    edge = arb(0, 1).nonnegative_part()
    assert (signs_of_value(edge), signs_of_value(edge.neg(exact=True))) == ({0, 1}, {0, -1})


def form(source):
    facts = Facts(8, {}, {})
    for name in "xyzab":
        facts.assume(read_term(["!=", ["symbol", facts.declare(name).label], "0"], "f"))
    return facts.form(read_term(term(source)))


@pytest.mark.parametrize(
    ("one", "other"),
    [("x/(2*y)", "(x/2)/y"), ("x*y/(-y*z)", "-x/z"), ("1/x + 1/y", "(x + y)/(y*x)"), ("x/x", "1")],
)
def test_equal_ratios_have_one_key(one, other):
    assert form(one).key == form(other).key
    assert (form(one) / form(other)).rational == 1
    assert (form(one) * 2 - form(other) + 1 - form(one)).rational == 1


def test_only_a_constant_is_rational():
    assert [form(x).rational for x in ("0", "-2/3", "1/x", "x")] == [0, fmpq(-2, 3), None, None]


def test_nothing_is_divided_by_zero():
    with pytest.raises(NotProved, match="a denominator is zero"):
        form("x") / form("0")


@pytest.mark.parametrize(
    ("base", "most"),
    [
        ("x", 2_000_000),
        ("3/x", 1_000_000),
        ("x + 1", 2000),
        ("x + y + z", 630),
        ("1 + x + x**2", 2000),
    ],
)
def test_a_power_is_written_out_only_up_to_a_size(base, most):
    assert form(base).can_raise(most) and form(base).can_raise(-most)
    assert not form(base).can_raise(most + 1)
    with pytest.raises(NotProved, match="too large"):
        form(base) ** -(most + 1)


def test_a_larger_power_stays_an_atom():
    assert len(form("(x + 1)**2001").top) == 1


def test_a_product_is_written_out_only_up_to_a_size(monkeypatch):
    sized = {size: form(f"(x + 1)**{size - 1}") for size in (3, 5, 10, 17)}
    monkeypatch.setattr(ratios, "_MOST_TERMS", 1)
    assert len((sized[5] * sized[10]).top) == 14
    with pytest.raises(NotProved, match="too large"):
        sized[3] * sized[17]
