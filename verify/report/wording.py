"""The sentences that every form of the report shares, computed from the record."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from verify.audit.graph import NOT_RUN, Json
from verify.audit.stored import enclosure_of

VERDICTS = ("proved", "supported", "cited", "refuted", "undecided")
MEANINGS = {
    "proved": "an exact derivation, or a certificate that the checker accepts",
    "supported": "high-precision or sampled evidence, and no proof",
    "cited": "an outside theorem or an analytic argument, taken as given",
    "refuted": "a counter-witness, checked to the standard of a proof",
    "undecided": "precision, time or method ran out",
}
CERTIFIED = "every part of its evidence is a certificate that re-checks with no solver"
IN_WORDS = (
    "Still argued in words: how a theorem's steps fit together, and that each statement decided "
    "is the one that the paper means."
)
_PREMISES = {
    "refuted": "refuted claim",
    "undecided": "undecided claim",
    NOT_RUN: "skipped claim",
    "supported": "supported claim",
    "cited": "cited result",
}
_REPAIRS = {
    "proved": "repaired",
    "conditional": "repaired",
    "supported": "repair supported, not proved",
    "cited": "repair cited, not proved",
    "refuted": "repair refuted",
    None: "",
}
_NOUNS = {"ambiguity": "ambiguous wording", "last digit": "last-digit slip"}
_SHOWN_DIGITS = 10


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" + "s" * (number != 1)


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def one_line(text: str) -> str:
    return " ".join(text.split())


def counts(record: Json) -> dict[str, int]:
    found = Counter(claim["verdict"] for claim in record["claims"])
    return {verdict: found[verdict] for verdict in VERDICTS if found[verdict]}


def tally(record: Json) -> str:
    parts = ", ".join(f"{number} {verdict}" for verdict, number in counts(record).items())
    skipped = f"; {len(record['not_run'])} more not run" if record["not_run"] else ""
    return f"{counted(len(record['claims']), 'claim')}: {parts}{skipped}"


def certified_text(record: Json) -> str:
    """Empty if nothing is proved or refuted."""
    decided = [claim for claim in record["claims"] if claim["verdict"] in ("proved", "refuted")]
    number = sum(claim["certified"] for claim in decided)
    whole = counted(len(decided), "proved or refuted claim")
    return f"Certified: {number} of {whole}." if decided else ""


def main_results(record: Json) -> list[Json]:
    return [claim for claim in record["claims"] if claim["main"] and not claim["beyond"]]


def finding_on(record: Json, claim: Json) -> Json | None:
    """The finding that accounts for a refuted claim: its own, or the heaviest that affects it."""
    own = (each for each in record["findings"] if each["claim"] == claim["id"])
    others = (each for each in record["findings"] if claim["id"] in each["affects"])
    return next(own, None) or next(others, None)


def is_repaired(record: Json, claim: Json) -> bool:
    finding = finding_on(record, claim)
    return claim["verdict"] == "refuted" and bool(finding and finding["repaired"])


def proviso(claim: Json) -> str:
    """What must be said after the claim's own verdict, lest it read as more than it is."""
    given, status = claim["standing"]["given"], claim["standing"]["status"]
    if not given or claim["verdict"] in ("refuted", "undecided"):
        return ""
    premises = listed([counted(len(names), _PREMISES[kind]) for kind, names in given.items()])
    return f"but rests on {premises}" if status in ("unfounded", "open") else f"given {premises}"


def standing_text(claim: Json) -> str:
    return ", ".join(filter(None, [claim["verdict"], proviso(claim)]))


def repair_text(finding: Json) -> str:
    return _REPAIRS.get(finding["repair_standing"], "repair not established")


def answer(record: Json) -> tuple[str, str]:
    """Do the main results stand? A headline, and the count behind it."""
    results = main_results(record)
    noun = "main result" if results else "claim"
    results = results or record["claims"]
    found = Counter(
        "repaired" if is_repaired(record, claim) else claim["standing"]["status"]
        for claim in results
    )
    phrases = {
        "proved": "proved",
        "conditional": "proved given cited results",
        "supported": "supported but not proved",
        "cited": "cited",
        "repaired": "false as printed, with a proved repair",
        "refuted": "refuted",
        "unfounded": "resting on a refuted claim",
        "open": "resting on an undecided or skipped claim",
        "undecided": "undecided",
    }
    parts = [f"{found[kind]} {phrase}" for kind, phrase in phrases.items() if found[kind]]
    detail = f"{counted(len(results), noun)}: {'; '.join(parts)}."
    return _headline(found, noun, skipped=len(record["not_run"])), detail


def _headline(found: Counter[str], noun: str, *, skipped: int) -> str:
    if found["refuted"] or found["unfounded"]:
        return f"Not every {noun} stands."
    if skipped:
        return f"This is a partial audit: it leaves out {counted(skipped, 'claim')}."
    if found["undecided"] or found["open"]:
        return f"Not every {noun} could be decided."
    repaired = " after repair" if found["repaired"] else ""
    if found["supported"] or found["cited"]:
        return f"The {noun}s stand{repaired}, as far as they are checked."
    return f"The {noun}s stand{repaired}."


def number_text(enclosure: Json) -> str:
    """An enclosure for a reader: the digits that its ends share, or the two ends."""
    ends = enclosure_of(enclosure).to_json(_SHOWN_DIGITS + 2)
    if ends["lower"] == ends["upper"]:
        return ends["lower"]
    # The ends may straddle a tie at one length, but then not at the next.
    for digits in (_SHOWN_DIGITS, _SHOWN_DIGITS - 1):
        lower, upper = (f"{Decimal(end):.{digits}g}" for end in ends.values())
        if Decimal(lower) == Decimal(upper):
            return f"≈ {max(lower, upper, key=len)}"
    return str(enclosure_of(enclosure))


def judged_text(number: Json) -> str:
    """The value against which a printed number was judged."""
    return number_text(number["certified"]) + (" (as given)" if number.get("given") else "")


def judged_heading(record: Json) -> str:
    given = any(number.get("given") for _, number in exhibits(record, "number"))
    return "Value" if given else "Certified"


def value_text(value: Any) -> str:
    if isinstance(value, list):
        return "\n".join(", ".join(map(number_text, row)) for row in value)
    if "shape" in value:
        return "an enclosed {} x {} matrix".format(*value["shape"])
    return number_text(value)


def exhibits(record: Json, kind: str) -> list[tuple[Json, Json]]:
    return [
        (claim, exhibit)
        for claim in record["claims"]
        for exhibit in claim["exhibits"]
        if exhibit["type"] == kind
    ]


def coverage_text(paper: Json) -> str:
    covered = paper["statements"] - len(paper["uncovered"])
    statements = counted(paper["statements"], "labelled statement")
    return f"{covered} of {statements} in {paper['file']} are covered"


def in_order(record: Json) -> list[tuple[str, list[Json]]]:
    """The claims under the headings of their modules, those beyond the paper last."""
    parts: dict[str, list[Json]] = {}
    for claim in record["claims"]:
        if not claim["beyond"]:
            parts.setdefault(claim["part"], []).append(claim)
    if len(parts) == 1:
        parts = {
            "": _by_label(next(iter(parts.values())), record.get("paper", {}).get("labels", []))
        }
    beyond = [claim for claim in record["claims"] if claim["beyond"]]
    return [*parts.items(), *([("Beyond the paper", beyond)] if beyond else [])]


def _by_label(claims: list[Json], labels: list[str]) -> list[Json]:
    """A claim that cites no known label stays behind the one declared before it."""
    positions = {label: position for position, label in enumerate(labels)}
    keys, last = {}, -1
    for claim in claims:
        known = (positions[label] for label in claim["source"] if label in positions)
        keys[claim["id"]] = last = next(known, last)
    return sorted(claims, key=lambda claim: keys[claim["id"]])


def settings(record: Json) -> dict[str, str]:
    run = record["run"]
    return {
        "Seed": str(run["seed"]),
        "Examples of each probe": str(run["examples"]),
        "Precision": f"{run['digits']} digits in cross-checks; each certificate states its own",
        "Time limit of a claim": f"{run['time_limit']:g} s",
        "Versions": ", ".join(f"{name} {number}" for name, number in run["versions"].items()),
    }


def findings_text(record: Json) -> str:
    weights = Counter(finding["weight"] for finding in record["findings"])
    parts = [counted(number, _NOUNS.get(weight, weight)) for weight, number in weights.items()]
    return f"{counted(weights.total(), 'finding')}: {listed(parts)}." if parts else "No findings."
