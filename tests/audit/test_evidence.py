import pytest

from verify import all_of, cited, compare, cross_checked, fails, gamma, observed

TRUE, FALSE = compare(0, "<", 1), compare(1, "<", 0)
SEEN, UNSEEN, CITED = observed(True, "seen"), observed(False, "seen"), cited("a book")


@pytest.mark.parametrize(
    ("parts", "verdict"),
    [
        ([TRUE, TRUE], "proved"),
        ([TRUE, CITED], "cited"),
        ([TRUE, CITED, SEEN], "supported"),
        ([TRUE, SEEN, UNSEEN], "undecided"),
        ([UNSEEN, FALSE, TRUE], "refuted"),
        ([], "undecided"),
    ],
)
def test_the_whole_is_as_weak_as_its_weakest_part(parts, verdict):
    assert all_of(parts).verdict == verdict


def test_no_value_or_certificate_is_lost_in_combining():
    gains = [gamma(q="0.1", sigma=0, modes=N) for N in (1, 2)]
    assert list(all_of(gains).values) == ["gamma", "gamma (2)"]
    assert list(all_of(dict(zip("ab", gains, strict=True))).values) == ["a: gamma", "b: gamma"]
    assert len(all_of(gains).certificates) == 2


def test_only_a_decided_claim_has_an_opposite():
    verdicts = [fails(part).verdict for part in (TRUE, FALSE, SEEN, UNSEEN, CITED)]
    assert verdicts == ["refuted", "proved", "undecided", "undecided", "undecided"]


def test_a_cross_check_can_only_withhold_a_verdict():
    assert cross_checked(TRUE, SEEN).proved
    assert cross_checked(SEEN, TRUE).verdict == "supported"
    assert cross_checked(TRUE, UNSEEN).verdict == cross_checked(TRUE, FALSE).verdict == "undecided"


def test_a_bare_truth_value_is_no_evidence_and_evidence_is_no_truth_value():
    with pytest.raises(TypeError, match="proves nothing"):
        all_of([True])
    with pytest.raises(TypeError, match="undecided"):
        bool(FALSE)
