"""Holding an audit against its baseline."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from verify.audit.graph import Json
from verify.audit.stored import enclosures

_ALARMING = ("refuted", "undecided")


@dataclass(frozen=True)
class Change:
    # The claim's id; empty for what concerns the whole audit.
    claim: str
    what: str
    fails: bool = True


def changes(record: Json, baseline: Json | None, selects: Callable[[str], bool]) -> list[Change]:
    """What differs, among the claims that `selects`. With no baseline, what is alarming."""
    if baseline is None:
        alarming = (claim for claim in record["claims"] if claim["verdict"] in _ALARMING)
        return [*(Change(claim["id"], _verdict(claim)) for claim in alarming), *_missing(record)]
    earlier = {claim["id"]: claim for claim in baseline["claims"] if selects(claim["id"])}
    resampled = any(record["run"][key] != baseline["run"].get(key) for key in ("seed", "examples"))
    found = []
    for claim in record["claims"]:
        if (old := earlier.pop(claim["id"], None)) is None:
            fails = claim["verdict"] in _ALARMING
            found.append(Change(claim["id"], f"new, and {_verdict(claim)}", fails))
        else:
            found += _differences(old, claim, resampled=resampled and claim["seeded"])
    found += [Change(name, f"gone; it was {old['verdict']}") for name, old in earlier.items()]
    return [*found, *_missing(record), *_uncompared(record, baseline)]


def keep_fingerprints(record: Json, baseline: Json) -> None:
    """An update that did not read the paper must not forget what the paper said."""
    earlier = {claim["id"]: claim["latex"] for claim in baseline["claims"]}
    for claim in record["claims"]:
        if "latex" not in claim and (known := earlier.get(claim["id"])):
            claim["latex"] = {label: known[label] for label in claim["source"] if label in known}


def _verdict(claim: Json) -> str:
    reason = f": {claim['reason']}" if claim["verdict"] in _ALARMING else ""
    return claim["verdict"] + reason


def _differences(old: Json, new: Json, *, resampled: bool) -> Iterator[Change]:
    name, before, after = new["id"], old["verdict"], new["verdict"]
    if old["statement"].split() != new["statement"].split():
        yield Change(name, f"statement changed\nwas: {old['statement']}\nnow: {new['statement']}")
    if resampled and (before, after) == ("refuted", "supported"):
        yield Change(name, "was refuted; this seed's draws miss the counterexample", fails=False)
    elif before != after:
        stronger = after not in _ALARMING and (
            before == "undecided" or (after == "proved" and before != "refuted")
        )
        yield Change(name, f"was {before}, now {_verdict(new)}", fails=not stronger)
    # Another seed draws other examples, whose numbers are other quantities.
    elif not resampled:
        yield from _moved_values(old, new)
    if before == after and old.get("certified") and not new["certified"]:
        yield Change(name, f"is still {after}, but no longer certified")
    if "latex" in new:
        yield from _changed_latex(old, new)
    if sorted(map(str, old["rests_on"])) != sorted(new["rests_on"]):
        yield Change(name, f"now rests on {', '.join(new['rests_on']) or 'nothing'}", fails=False)


def _moved_values(old: Json, new: Json) -> Iterator[Change]:
    now = enclosures(new)
    for name, before in enclosures(old).items():
        if name in now and not before.overlaps(now[name]):
            pair = (before, now[name])
            texts = [str(each) for each in pair]
            if texts[0] == texts[1]:
                texts = ["[{lower}, {upper}]".format_map(each.to_json()) for each in pair]
            yield Change(new["id"], f"{name} no longer overlaps\nwas: {texts[0]}\nnow: {texts[1]}")
    for name, value in old["values"].items():
        if name not in new["values"]:
            yield Change(new["id"], f"no longer reports the value {name}", fails=False)
        elif _shape(value) != _shape(new["values"][name]):
            yield Change(new["id"], f"{name} has changed its shape")


def _shape(value: Json | list[list[Json]]) -> object:
    return [len(value), *map(len, value[:1])] if isinstance(value, list) else value.get("shape")


def _changed_latex(old: Json, new: Json) -> Iterator[Change]:
    for label, fingerprint in old["latex"].items():
        if label not in new["source"]:
            yield Change(new["id"], f"no longer cites {label}", fails=False)
        elif label not in new["latex"]:
            yield Change(new["id"], f"the label {label} has gone from the paper")
        elif new["latex"][label] != fingerprint:
            yield Change(new["id"], f"the LaTeX of {label} has changed")


def _missing(record: Json) -> Iterator[Change]:
    if labels := [each["label"] for each in record.get("paper", {}).get("missing", ())]:
        yield Change("", f"cited, but not in the paper: {', '.join(labels)}", fails=False)


def _uncompared(record: Json, baseline: Json) -> Iterator[Change]:
    if "paper" in record and not any(claim["latex"] for claim in baseline["claims"]):
        what = "the baseline holds no LaTeX, so none was compared: --update with --paper stores it"
        yield Change("", what, fails=False)
