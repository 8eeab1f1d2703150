import math
from decimal import Decimal
from fractions import Fraction

import pytest

from verify import BadInput, Enclosure
from verify.checker.enclosure import as_certified


def test_an_end_is_any_exact_number():
    assert Enclosure("0.1", Decimal("0.2")) == Enclosure(Fraction(1, 10), Fraction(1, 5))
    assert Enclosure(-math.inf, 0.1) == Enclosure("-inf", Fraction(0.1))


@pytest.mark.parametrize(
    ("ends", "cause"), [((2, 1), "wrong way round"), ((0, [1]), "must be text or a number")]
)
def test_bad_ends_are_refused(ends, cause):
    with pytest.raises(BadInput, match=cause):
        Enclosure(*ends)


def test_a_hull_is_certified_only_if_each_part_is():
    by_hand, found = Enclosure(3, 4), as_certified(Enclosure(1, 2), "x", [{"kind": "gain"}])
    assert (found.certified, found._name, by_hand.certified) == (True, "x", False)
    assert found.hull(by_hand) == Enclosure(1, 4)
    assert not found.hull(by_hand).certified
    assert found.hull(found)._sources == ({"kind": "gain"},)


def test_a_hull_has_certificates_only_if_each_part_has():
    found = as_certified(Enclosure(1, 2), "x", [{"kind": "gain"}])
    hull = found.hull(as_certified(Enclosure(3, 4)))
    assert (hull.certified, hull._sources) == (True, ())
