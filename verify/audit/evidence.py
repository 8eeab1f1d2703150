"""Combining evidence. No combination is stronger than its weakest part."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from verify.checker.certificate import KINDS, Json
from verify.outline import joined, labelled, negated
from verify.result import Result, Verdict, outline_of, stating, undecided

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
    return Result(Verdict.CITED, source, statement=source)


def all_of(parts: Mapping[str, Result] | Iterable[Result]) -> Result:
    """Every part holds. The keys of a mapping name the parts in the reason and the values."""
    named = list(parts.items()) if isinstance(parts, Mapping) else [("", part) for part in parts]
    if not named:
        return undecided("there is no evidence at all", "(not stated)")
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
    own, borrowed = _certificates([part for _, part in named])
    whole = Result(
        verdict,
        "\n".join(dict.fromkeys(shown)),
        values,
        notes=tuple(dict.fromkeys(note for _, part in named for note in part.notes)),
        certificates=(*own, *borrowed),
        exhibits=tuple(each for _, part in named for each in part.exhibits),
        _certified_as=verdict if all(part.certified for _, part in named) else None,
        _borrowed=len(borrowed),
    )
    outlines = ((name, outline_of(part)) for name, part in named)
    return stating(
        whole, joined(labelled(str(name), lines) if name else lines for name, lines in outlines)
    )


def _certificates(parts: list[Result]) -> tuple[list[Json], list[Json]]:
    """The parts' own, and those of their enclosures.

    `save_certificate` writes the first of all, so the numerical ones lead the algebra.
    """
    own: list[Json] = []
    borrowed: list[Json] = []
    for part in parts:
        count = len(part.certificates) - part._borrowed
        own += part.certificates[:count]
        borrowed += part.certificates[count:]
    own.sort(key=lambda certificate: KINDS.get(certificate["kind"], "").startswith("symbolic"))
    held = set(map(id, own))
    return own, list({id(each): each for each in borrowed if id(each) not in held}.values())


def fails(evidence: Result) -> Result:
    """The claim that `evidence` is about is false: proved and refuted change places."""
    verdict = _OPPOSITE.get(require_evidence(evidence).verdict, Verdict.UNDECIDED)
    opposite = replace(
        evidence, verdict=verdict, _certified_as=verdict if evidence.certified else None
    )
    return stating(opposite, negated(outline_of(evidence)))


def cross_checked(evidence: Result, *checks: Result) -> Result:
    """`evidence` in favour, if independent checks bear it out; if one does not, undecided.

    A refutation stands on its own witness: checks at other values cannot speak against it.
    """
    together = stating(all_of([evidence, *checks]), outline_of(evidence))
    if evidence.verdict in _WEAKEST_FIRST[:2]:
        return evidence
    if together.verdict in _WEAKEST_FIRST[:2]:
        reason = f"a cross-check does not bear this out: {together.reason}"
        return replace(together, verdict=Verdict.UNDECIDED, reason=reason)
    reasons = [evidence.reason, *(f"cross-check: {check.reason}" for check in checks)]
    certified_as = evidence.verdict if evidence.certified else None
    return replace(
        together, verdict=evidence.verdict, reason="\n".join(reasons), _certified_as=certified_as
    )
