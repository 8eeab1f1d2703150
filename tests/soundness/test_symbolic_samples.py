"""What the stored symbolic certificates cover, and their witnesses under false statements."""

import json
import re
from contextlib import suppress

import mpmath as mp
import pytest

from tests.certificates import SAMPLES, decide, sample
from tests.soundness.meaning import DIGITS
from tests.soundness.symbolic_truth import relation
from verify import BadInput, NotProved
from verify.checker.certificate import check_certificate
from verify.checker.symbolic.proofs.steps import STEPS

KINDS = ("scalar", "matrix", "vector")
NAMES = [x.stem for kind in KINDS for x in sorted(SAMPLES.parent.glob(f"format*/{kind}-*.json"))]
OPPOSITE = {"==": "!=", ">": "<=", ">=": "<", "above": "at most", "at least": "below"}


def test_there_is_a_sample_of_every_step():
    certificates = list(map(sample, NAMES))
    for certificate in certificates:
        check_certificate(certificate)
    assert set(re.findall(r'"step": "(\w+)"', json.dumps(certificates))) == set(STEPS)


def spoilt(claim):
    op, left, right = claim
    if op == "equals":
        return [op, ["scale", "2", left], right]
    return [op, left, "1"] if right == ["oo"] else [OPPOSITE[op], left, right]


@pytest.mark.parametrize("name", [x for x in NAMES if sample(x)["verdict"] == "proved"])
def test_no_witness_proves_a_claim_that_was_made_false(name):
    kind, statement = sample(name)["kind"], sample(name)["statement"]
    false = statement | {"claim": spoilt(statement["claim"])}
    with mp.workdps(DIGITS):
        assert relation(false, False, {})
    for other in NAMES:
        with suppress(BadInput, NotProved):
            assert decide(kind, false, sample(other)["witness"]).verdict == "refuted", other
