"""Combining evidence. No combination is stronger than its weakest part."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from verify.result import Result, Verdict

_WEAKEST_FIRST = (
    Verdict.REFUTED,
    Verdict.UNDECIDED,
    Verdict.SUPPORTED,
    Verdict.CITED,
    Verdict.PROVED,
)
_OPPOSITE = {Verdict.PROVED: Verdict.REFUTED, Verdict.REFUTED: Verdict.PROVED}


def require_evidence(value: object) -> Result:
    if not isinstance(value, Result):
        raise TypeError(
            f"a {type(value).__name__} is not evidence and proves nothing: return what "
            "verify.identity, verify.matrix_identity, verify.series or the like returns"
        )
    return value


def cited(source: str) -> Result:
    """An outside theorem, or an analytic argument, that is taken as given."""
    return Result(Verdict.CITED, source)


def all_of(parts: Mapping[str, Result] | Iterable[Result]) -> Result:
    """Every part holds. The keys of a mapping name the parts in the reason and the values."""
    named = list(parts.items()) if isinstance(parts, Mapping) else [("", part) for part in parts]
    if not named:
        return Result(Verdict.UNDECIDED, "there is no evidence at all")
    verdict = min((require_evidence(part).verdict for _, part in named), key=_WEAKEST_FIRST.index)
    shown = [
        f"{name}: {part.reason}" if name else part.reason
        for name, part in named
        if part.verdict is verdict or verdict not in _WEAKEST_FIRST[:2]
    ]
    values = {}
    for position, (name, part) in enumerate(named, 1):
        for key, value in part.values.items():
            label = f"{name}: {key}" if name else key
            values[f"{label} ({position})" if label in values else label] = value
    return Result(
        verdict,
        "\n".join(dict.fromkeys(shown)),
        values,
        notes=tuple(dict.fromkeys(note for _, part in named for note in part.notes)),
        certificates=tuple(each for _, part in named for each in part.certificates),
        exhibits=tuple(each for _, part in named for each in part.exhibits),
    )


def fails(evidence: Result) -> Result:
    """The claim that `evidence` is about is false: proved and refuted change places."""
    verdict = _OPPOSITE.get(require_evidence(evidence).verdict, Verdict.UNDECIDED)
    return replace(evidence, verdict=verdict)


def cross_checked(evidence: Result, *checks: Result) -> Result:
    """`evidence` in favour, if independent checks bear it out; if one does not, undecided.

    A refutation stands on its own witness: checks at other values cannot speak against it.
    """
    together = all_of([evidence, *checks])
    if evidence.verdict in _WEAKEST_FIRST[:2]:
        return evidence
    if together.verdict in _WEAKEST_FIRST[:2]:
        reason = f"a cross-check does not bear this out: {together.reason}"
        return replace(together, verdict=Verdict.UNDECIDED, reason=reason)
    reasons = [evidence.reason, *(f"cross-check: {check.reason}" for check in checks)]
    return replace(together, verdict=evidence.verdict, reason="\n".join(reasons))
