"""Evidence from numbers: certified ones decide, and approximate ones only support."""

import math
import numbers
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from typing import Any

from verify.audit.exhibits import PrintedNumber
from verify.audit.ordering import ordered
from verify.checker.enclosure import Enclosure, fraction
from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.formats.exact import Number, exact_number
from verify.outline import Line
from verify.result import Result, Verdict, stating, undecided

_PRINTED = re.compile(r"[+-]?[0-9]*(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")


def compare(left: Enclosure | Number, relation: str, right: Enclosure | Number) -> Result:
    """Decide `left relation right`, for <, <=, > or >=, between certified or exact numbers."""
    if relation not in ("<", "<=", ">", ">="):
        raise BadInput(f"the relation must be <, <=, > or >=, not {quoted(relation)}")
    text = f"{_brief(left)} {relation} {_brief(right)}"
    small, large = map(_certified, (left, right) if relation[0] == "<" else (right, left))
    claim = f"{_described(left)} {relation} {_described(right)}"
    enclosures = [side for side in (left, right) if isinstance(side, Enclosure)]
    if (found := ordered(small, relation.replace(">", "<"), large)) is None:
        found = undecided(f"the enclosures overlap, so {text} is open: tighten them")
    else:
        found = replace(found, reason=text if found.proved else f"{text} is false")
    return _resting_on(enclosures, claim, found)


def printed(
    text: str, value: Enclosure | Sequence[Number], *, name: str = "value", truncation: bool = False
) -> Result:
    """The number printed as `text` is `value`, rounded to the digits shown.

    It is judged to match when rounded, to match only when truncated, or not to match. The second
    counts as proved only with `truncation=True`. A pair of ends, or an Enclosure that was built by
    hand, is taken as given, and the reports say so.
    """
    if not isinstance(text, str) or not (form := _PRINTED.fullmatch(text)):
        raise BadInput(f"give the printed number as text, such as '0.360', not {quoted(text)}")
    if isinstance(value, list | tuple) and len(value) == 2:
        value = Enclosure(*value)
    if not isinstance(value, Enclosure):
        raise BadInput("a printed number is judged against an Enclosure: see verify.enclose")
    shown = fraction(exact_number(text, "the printed number"))
    unit = Fraction(10) ** (int(form[2] or 0) - len(form[1] or ""))
    rounded = Enclosure(shown - unit / 2, shown + unit / 2)
    # Truncation is toward zero, and its far end belongs to the next printed number.
    low, high = shown - unit * (shown <= 0), shown + unit * (shown >= 0)
    short_of_next = all(end not in value for end in (low, high) if end != shown)
    truncated = short_of_next and value in Enclosure(low, high)
    either = short_of_next and value in rounded.hull(Enclosure(low, high))
    rule = "rounded or truncated" if truncation else "rounded"
    claim = f"{_described(value, name)}, when {rule}, is {text}"
    if value in rounded:
        judgement, holds = "matches when rounded", True
    elif not value.overlaps(rounded) and truncated:
        judgement, holds = "matches only when truncated", truncation
    elif truncation and either:
        judgement, holds = f"matches when {'' if truncated else 'rounded or '}truncated", True
    elif not value.overlaps(rounded) and (value.upper <= low or value.lower >= high):
        judgement, holds = "does not match", False
    else:
        reason = f"{name} in {value} is too wide to judge the printed {text}"
        return _resting_on([value], claim, undecided(reason))
    origin = "" if value._sources else ", as given"
    judged = Result(
        Verdict.PROVED if holds else Verdict.REFUTED,
        f"{name} is in {value}{origin}; the printed {text} {judgement}",
        {name: value},
        exhibits=(PrintedNumber(name, text, value, judgement),),
    )
    return _resting_on([value], claim, judged)


def agree(values: Mapping[str, Any], *, digits: int = 50) -> Result:
    """Named values (mpmath numbers, Enclosures, exact numbers) agree to `digits`: support only."""
    if len(values) < 2:
        raise BadInput("agreement needs at least two values")
    ranges = {name: _approximate(value) for name, value in values.items()}
    claim = f"{', '.join(values)} agree to {digits} digits"
    for (first, a), (second, b) in combinations(ranges.items(), 2):
        low, high = min(a.lower, b.lower), max(a.upper, b.upper)
        finite = low > -math.inf and high < math.inf
        if not (finite and (high - low) * 10**digits <= max(-low, high)):
            reason = f"{first} = {a} and {second} = {b} do not agree to {digits} digits"
            return undecided(reason, claim)
    return Result(Verdict.SUPPORTED, claim, statement=claim)


def observed(holds: bool, observation: str) -> Result:
    """What a floating-point experiment saw. It supports a claim, and never refutes one."""
    if isinstance(holds, Result):
        raise BadInput("observed takes a truth value; return the Result itself")
    if holds:
        return Result(Verdict.SUPPORTED, observation, statement=observation)
    return undecided(f"not observed: {observation}", observation)


def _resting_on(enclosures: Sequence[Enclosure], claim: str, result: Result) -> Result:
    """A verdict on enclosures is certified by their certificates, if they all have them."""
    sources = [source for value in enclosures for source in value._sources]
    origins = [Line(each.finding, ("from",), 1, each.certificate) for each in sources]
    result = stating(result, [Line(claim), *dict.fromkeys(origins)])
    if result.verdict is Verdict.UNDECIDED or not all(value._sources for value in enclosures):
        return replace(result, certificates=(), _certified_as=None)
    borrowed = {id(each.certificate): each.certificate for each in sources}.values()
    return replace(
        result,
        certificates=(*result.certificates, *borrowed),
        _certified_as=result.verdict,
        _borrowed=len(borrowed),
    )


def _described(value: Enclosure | Number, name: str = "") -> str:
    if not isinstance(value, Enclosure):
        return str(value)
    origin = "" if value._sources else ", as given"
    return f"{name or value._name or 'a value'} (in {value}{origin})"


def _certified(value: Enclosure | Number) -> Enclosure:
    if isinstance(value, Enclosure):
        return value
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational):
        raise BadInput(f"the float {value} is an approximation: give text, or an Enclosure")
    exact = fraction(exact_number(value, "a compared number"))
    return Enclosure(exact, exact)


def _brief(value: Enclosure | Number) -> str:
    enclosure = _certified(value)
    return str(value) if len(str(value)) <= 30 else str(enclosure)


def _approximate(value: Any) -> Enclosure:
    if hasattr(value, "_mpf_"):
        sign, mantissa, exponent, size = value._mpf_
        if size < 0:  # mpmath's infinities and NaN
            return Enclosure(-math.inf, math.inf)
        return _certified((-1) ** sign * int(mantissa) * Fraction(2) ** int(exponent))
    if isinstance(value, float):
        finite = math.isfinite(value)
        return _certified(Fraction(value)) if finite else Enclosure(-math.inf, math.inf)
    return _certified(value)
