"""The stored certificates of each format open for ever; damaged, they pass only if still true."""

from fractions import Fraction
from itertools import permutations

import pytest

import verify
from tests.certificates import SAMPLES, decide, sample, sample_file
from tests.soundness.symbolic_truth import ALIKE
from tests.soundness.truth import is_true
from verify import BadInput, NotProved
from verify.checker.certificate import KINDS, check_certificate

NAMES = sorted(path.stem for path in SAMPLES.parent.glob("format*/*-*.json"))
WORDS = [
    ("proved", "refuted"),
    (">", ">=", "<", "<=", "="),
    ("harmonic", "parity", "sobolev"),
    ("sigma", "modes", "sampling"),
    ("at most", "exactly"),
    ("minimize", "maximize"),
    ("y - C zhat", "C zhat - y"),
    ("sign change", "imaginary root", "unstabilizable", "not a graph"),
    ("-inf", "inf", "0"),
    KINDS,
    *ALIKE,
]
REMOVED = object()


def places(content, path=()):
    """Every field; of a long list, the two ends."""
    if isinstance(content, dict | list):
        keys = list(content) if isinstance(content, dict) else list(range(len(content)))
        for key in keys if isinstance(content, dict) or len(keys) <= 4 else (0, len(keys) - 1):
            yield (*path, key), content[key]
            yield from places(content[key], (*path, key))


def replacements(value):
    yield from (REMOVED, None, [], {})
    if isinstance(value, int):
        yield from (value + 1, value - 1, 0, str(value))
    elif isinstance(value, list):
        yield from (value[::-1], value + value[-1:])
    elif isinstance(value, str):
        yield from (word for words in WORDS if value in words for word in words)
        if value.lstrip("-")[:1].isdigit():
            number = Fraction(value)
            yield from map(str, (-number, number * 2, number * 100, number / 2, number + 1, 0))


def changed(certificate, path, replacement):
    result = parent = certificate.copy()
    for key in path[:-1]:
        parent[key] = parent[key].copy()
        parent = parent[key]
    if replacement is REMOVED:
        del parent[path[-1]]
    else:
        parent[path[-1]] = replacement
    return result


def passes(certificate):
    try:
        check_certificate(certificate)
    except (BadInput, NotProved):
        return False
    return True


def test_there_is_a_sample_of_every_kind():
    assert {sample(name)["kind"] for name in NAMES} == set(KINDS)


@pytest.mark.parametrize("name", NAMES)
def test_a_stored_certificate_opens_and_is_true(name):
    certificate = sample(name)
    assert verify.check(sample_file(name)).verdict == certificate["verdict"]
    assert is_true(certificate)


@pytest.mark.parametrize("name", [name for name in NAMES if name != "lmi-singular"])
def test_the_independent_judge_rejects_the_opposite_verdict(name):
    certificate = sample(name)
    opposite = {"proved": "refuted", "refuted": "proved"}[certificate["verdict"]]
    # A solver cannot tell a strict inequality from its closure.
    assert name in ("lmi-mode", "lmi-strict", "lmi-row") or not is_true(
        certificate | {"verdict": opposite}
    )


@pytest.mark.parametrize("name", NAMES)
def test_whatever_passes_with_one_field_changed_is_still_true(name):
    original, refused = sample(name), 0
    for count, (path, value) in enumerate(places(original)):
        if (
            "claim" in original["statement"]
            and path[0] == "witness"
            and len(path) > 2
            and count % 7
        ):
            continue  # a proof has hundreds of fields, and the fuzzer changes them too
        for replacement in replacements(value):
            certificate = changed(original, path, replacement)
            if not passes(certificate):
                refused += 1
            elif replacement != value and path[0] not in ("witness", "precision", "notes"):
                assert is_true(certificate), (path, replacement)
    assert refused > 40


@pytest.mark.parametrize("kind", KINDS)
def test_a_witness_of_another_problem_changes_no_verdict(kind):
    certificates = [sample(name) for name in NAMES]
    own = [certificate for certificate in certificates if certificate["kind"] == kind]
    for one, other in permutations(certificates, 2):
        if one in own:
            try:
                verdict = decide(kind, one["statement"], other["witness"]).verdict
            except (BadInput, NotProved):
                continue
            assert verdict == one["verdict"]
