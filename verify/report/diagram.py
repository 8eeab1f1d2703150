"""What rests on what, laid out to be read: one overview, and a tree beneath each result."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from verify.audit.graph import Json, premises_of

_MOST_NODES = 16
_DEEPEST = 10
# In pixels. Ids are set in a monospaced font, so a box's width follows from its text.
_LETTER, _LONGEST_TEXT, _PADDING = 7.3, 28, 22
_HEIGHT, _ACROSS, _DOWN = 42, 56, 14


@dataclass(frozen=True)
class Row:
    """A line of a tree. A guide is "line" or "blank" for each ancestor, then "tee" or "elbow"."""

    claim: Json
    guides: tuple[str, ...]
    # Its own premises are drawn elsewhere.
    elided: bool


@dataclass(frozen=True)
class Box:
    claim: Json
    text: str
    x: float
    y: float
    width: float
    height: float = _HEIGHT


@dataclass(frozen=True)
class Overview:
    boxes: list[Box]
    paths: list[str]
    width: float
    height: float
    complete: bool


def trees(record: Json) -> list[list[Row]]:
    """A tree for each main result, then for each other claim that nothing rests on."""
    claims = {claim["id"]: claim for claim in record["claims"]}
    direct = _reduced(claims, premises_of(record["claims"]))
    used = {name for names in direct.values() for name in names}
    roots = [name for name in claims if direct[name] and (claims[name]["main"] or name not in used)]
    roots.sort(key=lambda name: not claims[name]["main"])
    found: list[list[Row]] = []
    drawn: set[str] = set()
    for root in roots:
        # A main result's tree is whole. The others do not repeat a branch that is drawn already.
        seen = set() if claims[root]["main"] else drawn
        found.append(list(_rows(root, claims, direct, seen)))
        drawn |= seen
    return found


def overview(record: Json) -> Overview | None:
    """The linked claims if they are few, otherwise the linked main results; premises at left."""
    premises = premises_of(record["claims"])
    claims = {claim["id"]: claim for claim in record["claims"]}
    complete = len(claims) <= _MOST_NODES
    claims = {name: claim for name, claim in claims.items() if complete or claim["main"]}
    direct = _reduced(claims, premises)
    linked = {name for user, names in direct.items() for each in names for name in (user, each)}
    claims = {name: claim for name, claim in claims.items() if name in linked}
    if len(claims) > _MOST_NODES or not linked:
        return None
    levels: dict[str, int] = {}
    for name in filter(claims.__contains__, premises):
        levels[name] = max((levels[each] + 1 for each in direct[name]), default=0)
    texts = {name: _shortened(name) for name in claims}
    width = _PADDING + _LETTER * max(len("x supported, given"), *map(len, texts.values()))
    slots = _slots(list(claims), levels, direct)
    boxes = {
        name: Box(
            claim,
            texts[name],
            levels[name] * (width + _ACROSS),
            slots[name] * (_HEIGHT + _DOWN),
            width,
        )
        for name, claim in claims.items()
    }
    return Overview(
        list(boxes.values()),
        [_path(boxes[premise], boxes[name]) for name in claims for premise in direct[name]],
        max(box.x for box in boxes.values()) + width,
        max(box.y for box in boxes.values()) + _HEIGHT,
        complete,
    )


def _reduced(claims: Mapping[str, Json], premises: Mapping[str, set[str]]) -> dict[str, list[str]]:
    """Among these claims, the premises that are not already implied through another."""
    direct = {}
    for name in claims:
        beneath = premises[name] & claims.keys()
        nearest = beneath.difference(*(premises[each] for each in beneath))
        direct[name] = [each for each in claims if each in nearest]
    return direct


def _rows(
    root: str, claims: Mapping[str, Json], direct: Mapping[str, list[str]], seen: set[str]
) -> Iterator[Row]:
    waiting: list[tuple[str, tuple[str, ...]]] = [(root, ())]
    while waiting:
        name, guides = waiting.pop()
        elided = name in seen or (claims[name]["main"] and name != root)
        seen.add(name)
        yield Row(claims[name], guides[-_DEEPEST:], elided and bool(direct[name]))
        above = tuple("line" if guide in ("line", "tee") else "blank" for guide in guides)
        for position, premise in enumerate([] if elided else reversed(direct[name])):
            waiting.append((premise, (*above, "tee" if position else "elbow")))


def _slots(
    names: list[str], levels: Mapping[str, int], direct: Mapping[str, list[str]]
) -> dict[str, int]:
    """A row for each box. An arrow that skips a column keeps its row free there."""
    users = {name: [each for each in names if name in direct[each]] for name in names}
    slots: dict[str, int] = {}
    taken: set[tuple[int, int]] = set()
    for name in sorted(names, key=lambda name: (levels[name], not users[name])):
        reach = max((levels[user] for user in users[name]), default=levels[name] + 1)
        columns = range(levels[name], reach)
        slot = min((slots[premise] for premise in direct[name]), default=0)
        while any((column, slot) in taken for column in columns):
            slot += 1
        slots[name] = slot
        taken.update((column, slot) for column in columns)
    return slots


def _path(premise: Box, claim: Box) -> str:
    start, end = premise.y + _HEIGHT / 2, claim.y + _HEIGHT / 2
    bend, middle = claim.x - _ACROSS, claim.x - _ACROSS / 2
    curve = f"C{middle:g} {start:g} {middle:g} {end:g} {claim.x - 8:g} {end:g}"
    return f"M{premise.x + premise.width:g} {start:g}H{bend:g}{curve}h6"


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_TEXT else name[: _LONGEST_TEXT - 1] + "…"
