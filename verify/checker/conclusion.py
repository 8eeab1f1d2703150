"""What the checker has established."""

from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from flint import arb, arb_mat

from verify.checker.enclosure import Enclosure

Value: TypeAlias = arb | arb_mat | Enclosure


@dataclass(frozen=True)
class Conclusion:
    verdict: Literal["proved", "refuted"]
    reason: str
    # A certificate states each of these, and is held to it.
    results: dict[str, Value] = field(default_factory=dict)
    # Just as certain, but not repeated in the certificate: whole matrices, and plain facts.
    matrices: dict[str, arb_mat] = field(default_factory=dict)
    facts: dict[str, Any] = field(default_factory=dict)
    # What was decided, where the reason is not just that.
    statement: str = ""
