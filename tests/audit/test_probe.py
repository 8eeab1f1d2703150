import numpy as np
import pytest
from hypothesis import assume
from hypothesis import strategies as st

import verify
from verify.audit.campaign import Campaign, running

NUMBERS = st.sampled_from(range(1000))


def counts(result):
    (table,) = result.exhibits
    return dict(zip(table.columns, table.rows[0], strict=True))


def test_a_true_statement_is_supported_and_never_proved():
    with running(Campaign(seed=7, examples=12)):
        result = verify.probe(NUMBERS, lambda n: verify.compare(n, ">=", 0), domain="0..999")
    assert result.verdict == "supported"
    expected = {"domain": "0..999", "seed": "7", "decided": "12", "vacuous": "0", "undecided": "0"}
    assert expected.items() <= counts(result).items()


def test_a_failure_is_shrunk_and_comes_with_its_certificate():
    result = verify.probe(NUMBERS, lambda n: verify.definite([[300 - n]]), domain="0..999")
    assert result.refuted
    assert "the example 300 fails" in result.reason
    assert result.certificates[0]["statement"]["matrix"] == [["0"]]
    assert verify.check(result.certificates[0]).refuted


@pytest.mark.parametrize(
    ("column", "otherwise"),
    [
        ("vacuous", None),
        ("undecided", verify.observed(False, "it")),
        ("undecided", verify.cited("it")),
    ],
)
def test_a_probe_that_decides_little_is_undecided(column, otherwise):
    result = verify.probe(
        NUMBERS, lambda n: verify.compare(n, ">=", 0) if n < 100 else otherwise, domain="0..999"
    )
    assert result.verdict == "undecided"
    assert int(counts(result)[column]) > int(counts(result)["decided"]) > 0


def test_a_strategy_with_no_examples_supports_nothing():
    assert verify.probe(st.nothing(), lambda _: None, domain="none").verdict == "undecided"


def test_the_seed_chooses_the_examples():
    def drawn(seed):
        seen = []
        with running(Campaign(seed=seed)):
            verify.probe(NUMBERS, seen.append, domain="0..999")
        return seen

    assert drawn(1) == drawn(1) != drawn(2)


def test_a_bare_true_supports_nothing():
    with pytest.raises(TypeError, match="proves nothing"):
        verify.probe(NUMBERS, lambda _: True, domain="0..999")


def test_examples_that_print_alike_are_still_told_apart():
    close = NUMBERS.map(lambda n: np.array([1 + n * 1e-12]))
    assert verify.probe(close, lambda x: verify.definite([1 - x], ">="), domain="near 1").refuted


@pytest.mark.parametrize("error", [pytest.fail.Exception("time is up"), TimeoutError()])
def test_an_error_that_strikes_once_ends_the_probe_as_itself(error):
    seen = []

    def interrupted(n):
        seen.append(n)
        if len(seen) == 3:
            raise error

    with pytest.raises(type(error)) as raised:
        verify.probe(NUMBERS, interrupted, domain="0..999")
    assert (raised.value, len(seen)) == (error, 3)


def test_an_example_may_still_be_rejected():
    def even(n):
        assume(n % 2 == 0)
        return verify.compare(n % 2, "<", 1)

    assert verify.probe(NUMBERS, even, domain="even").verdict == "supported"
