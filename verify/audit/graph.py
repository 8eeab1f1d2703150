"""What rests on what, and how far each claim stands once its premises are counted."""

from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from graphlib import CycleError, TopologicalSorter
from typing import Any

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted

Json = dict[str, Any]
NOT_RUN = "not run"
# Weakest first. "conditional" reads "proved, given ..." cited results.
STANDINGS = (
    "refuted",
    "undecided",
    "unfounded",
    "open",
    "supported",
    "cited",
    "conditional",
    "proved",
)
# The best standing that a premise with this verdict leaves possible.
_CEILING = {
    "refuted": "unfounded",
    "undecided": "open",
    NOT_RUN: "open",
    "supported": "supported",
    "cited": "conditional",
}


def links(claim: Json) -> Iterator[tuple[str, str]]:
    """Each id that the claim names, with the field that names it."""
    yield from (("rests_on", name) for name in claim["rests_on"])
    if claim["finding"]:
        for field in ("repaired_by", "affects"):
            yield from ((field, name) for name in claim["finding"][field])


def require_sound(claims: Sequence[Json]) -> None:
    known = {claim["id"] for claim in claims}
    for claim in claims:
        for field, name in links(claim):
            if name not in known:
                close = get_close_matches(name, known - {claim["id"]}, n=1)
                raise BadInput(
                    f"unknown dependency: {quoted(claim['id'])} names {quoted(name)} in {field}, "
                    "and no claim has that id"
                    + (f"; did you mean {quoted(close[0])}?" if close else "")
                )
    premises_of(claims)


def premises_of(claims: Sequence[Json]) -> dict[str, set[str]]:
    """For each claim, all that it rests on, directly or not. Premises come before their uses."""
    direct = {claim["id"]: claim["rests_on"] for claim in claims}
    try:
        order = list(TopologicalSorter(direct).static_order())
    except CycleError as error:
        cycle = " rests on ".join(map(quoted, reversed(error.args[1])))
        raise BadInput(f"the claims form a cycle: {cycle}") from None
    premises: dict[str, set[str]] = {}
    for name in order:
        near = direct.get(name, ())
        premises[name] = set(near).union(*(premises[each] for each in near))
    return premises


def standing(verdict: str, premises: Mapping[str, str]) -> Json:
    """A claim's standing, from its own verdict and those of all its premises."""
    given = {
        weakness: names
        for weakness in _CEILING
        if (names := [name for name, found in premises.items() if found == weakness])
    }
    status = min([verdict, *(_CEILING[weakness] for weakness in given)], key=STANDINGS.index)
    return {"status": status, "given": given}
