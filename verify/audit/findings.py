"""Which findings a run has shown, whether they are repaired, and what depends on them."""

from collections.abc import Mapping, Sequence

from verify.audit.claims import WEIGHTS
from verify.audit.graph import STANDINGS, Json


def findings_of(
    claims: Sequence[Json], declared: Mapping[str, Json | None], premises: Mapping[str, set[str]]
) -> list[Json]:
    """Heaviest first. `claims` were run; `declared` holds the Finding, if any, of each id."""
    shown = {
        claim["id"]: finding
        for claim in claims
        if (finding := declared[claim["id"]]) and shows(finding["weight"], claim["verdict"])
    }
    explained = {name for finding in shown.values() for name in finding["affects"]} | set(shown)
    standings = {claim["id"]: claim["standing"]["status"] for claim in claims}
    findings = []
    for claim in claims:
        name = claim["id"]
        if name in shown or (claim["verdict"] == "refuted" and name not in explained):
            finding = shown.get(name) or _unforeseen(claim)
            # A repair that was not run is open.
            repairs = [standings.get(each, "open") for each in finding["repaired_by"]]
            weakest = min(repairs, key=STANDINGS.index, default=None)
            computed = {
                "repaired": weakest in ("proved", "conditional"),
                "repair_standing": weakest,
                "dependents": [other for other in declared if name in premises[other]],
            }
            findings.append({"claim": name} | finding | computed)
    return sorted(findings, key=lambda finding: WEIGHTS.index(finding["weight"]))


def shows(weight: str, verdict: str) -> bool:
    """Whether a claim with this verdict shows the finding that it carries."""
    return verdict == ("proved" if weight == "gap" else "refuted")


def _unforeseen(claim: Json) -> Json:
    return {
        "title": f"{claim['title'] or claim['id']}: refuted",
        "weight": "error",
        "printed": claim["statement"],
        "why": "",
        "repair": "",
        "consequence": "",
        "repaired_by": [],
        "affects": [],
    }
