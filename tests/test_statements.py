"""Every result says what was decided, whatever its verdict."""

from dataclasses import replace

import pytest
import sympy as sp
from hypothesis import strategies as st

import verify
from verify import all_of, compare, fails
from verify.checker.conclusion import Conclusion
from verify.result import concluded

x = sp.Symbol("x", real=True)
FALSE = verify.inequality(x, "<", 1)
PLANT = "q = 0.1, sigma = 0.36, N = 5 (harmonic gain)"


@pytest.mark.parametrize(
    ("make", "verdict", "statement"),
    [
        (lambda: fails(FALSE), "proved", "it is false that: for all real x: x < 1"),
        (lambda: compare(2, "<", 1), "refuted", "2 < 1"),
        (lambda: verify.cross_checked(compare(0, "<", 1), FALSE), "undecided", "0 < 1"),
        (lambda: verify.observed(False, "it decays"), "undecided", "it decays"),
        (lambda: verify.agree({"a": 1, "b": 2}, digits=3), "undecided", "a, b agree to 3 digits"),
        (
            lambda: verify.printed("0.4", [0, 1], name="h"),
            "undecided",
            "h (in [0, 1], as given), when rounded, is 0.4",
        ),
        (
            lambda: fails(all_of({"a": FALSE, "b": all_of([compare(0, "<", 1), FALSE, FALSE])})),
            "proved",
            "not all of these hold:\n  a: for all real x: x < 1\n  b:\n    0 < 1\n"
            "    for all real x: x < 1",
        ),
        (
            lambda: verify.probe(st.just(3), lambda n: compare(n, "<", 2), domain="three"),
            "refuted",
            "the test holds for every example of: three\n  among them: 3 < 2",
        ),
        (
            lambda: verify.design(q="0.1", sigma="0.36", modes=5),
            "refuted",
            f"the conditions of Theorem 1 hold at {PLANT}",
        ),
        (
            lambda: verify.design(q="0.1", sigma="0.36", modes=5, sampling="0.1"),
            "refuted",
            f"the conditions of Theorem 2 hold at {PLANT} with h = 0.1",
        ),
        (
            lambda: verify.held_loop(q="0.1", sigma="0.36", modes=5, sampling=1),
            "undecided",
            "the sampled loop with f = 0 is stable "
            "(q = 0.1, sigma = 0.36, modes = 5, sampling = 1)",
        ),
    ],
)
def test_the_statement_is_what_was_asked(make, verdict, statement):
    result = make()
    assert (result.verdict, result.to_json()["statement"]) == (verdict, statement)


def test_it_is_printed_where_the_reason_does_not_say_it():
    assert "statement: for all real x: x < 1" in str(FALSE)
    assert "statement: it is false that: 0 < 1" in str(fails(compare(0, "<", 1)))
    assert str(compare(0, "<", 1)) == "proved: 0 < 1"


def test_a_statement_that_is_replaced_leaves_no_stale_parts():
    assert fails(replace(FALSE, statement="new")).statement == "it is false that: new"


def test_a_refutation_that_states_nothing_does_not_pass_its_reason_off_as_the_claim():
    result = concluded(Conclusion("refuted", "it is infeasible"), {"kind": "new", "statement": {}})
    assert result.statement == "the opposite of this: it is infeasible"
