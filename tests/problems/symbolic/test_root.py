import pytest
import sympy as sp

from tests.problems.symbolic.pairs import assert_decided
from verify import BadInput, enclose, root

x = sp.Symbol("x", real=True)


def test_one_root_is_enclosed_and_two_refute():
    one, two = root(x**2 - 2, (x, 0, 2), digits=40), root(x**2 - 2, (x, -2, 2))
    assert_decided(one, two)
    assert one.values["root"].overlaps(enclose(sp.sqrt(2)))
    assert one.values["root"].correct_digits() >= 39


def test_a_pole_or_a_double_root_is_not_counted():
    assert root(sp.tan(x), (x, 1, 2)).verdict == "undecided"
    assert root((x**2 - 2) ** 2, (x, 0, 2)).verdict == "undecided"


def test_an_end_may_be_a_sum():
    k = sp.Symbol("k", integer=True)
    assert root(x - 1, (x, 0, sp.Sum(k, (k, 1, 2)))).proved


@pytest.mark.parametrize("declared", [{"positive": True}, {"integer": True}, {"nonzero": True}])
def test_the_interval_must_keep_the_assumptions(declared):
    y = sp.Symbol("y", **declared)
    with pytest.raises(BadInput, match="assumptions"):
        root(y - 1, (y, -2, 2))
