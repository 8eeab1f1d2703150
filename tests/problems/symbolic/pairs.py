"""A true statement and its false twin, each with a certificate that checks on its own."""

import json

from verify.checker.certificate import check_certificate


def assert_decided(true, twin):
    assert (true.verdict, twin.verdict) == ("proved", "refuted"), (true.reason, twin.reason)
    for result in (true, twin):
        (certificate,) = json.loads(json.dumps(result.certificates))
        assert check_certificate(certificate).verdict == result.verdict
