"""What the audit calls in its worker processes."""

from functools import cache

from verify.audit.campaign import Campaign
from verify.audit.graph import Json
from verify.audit.loading import load
from verify.audit.outcome import outcome_of

_declared = cache(load)


def load_outline(target: str | None) -> Json:
    return _declared(target).outline()


def run_claim(target: str | None, name: str, campaign: Json) -> Json:
    claim = _declared(target).claims[name]
    return {"outcome": outcome_of(claim, Campaign(**campaign)), "statement": claim.statement}
