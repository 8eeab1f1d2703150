"""The committed audit says what is known of the paper. The gate holds each new run against it."""

import json
from importlib.resources import files
from pathlib import Path

import jsonschema
import pytest

import verify
from proofs_checks.section3 import exponential_decay
from proofs_checks.section4 import observer_sign
from proofs_checks.section5 import admissible_sigma, example, gain_comparison

BASELINE = Path(__file__).parents[2] / "reports" / "baseline"
RECORD = json.loads((BASELINE / "audit.json").read_text())
CLAIMS = {claim["id"]: claim for claim in RECORD["claims"]}


def test_it_follows_the_schema_and_covers_the_paper():
    schema = json.loads(files("verify.audit").joinpath("audit.schema.json").read_text())
    jsonschema.validate(RECORD, schema)
    assert RECORD["paper"]["uncovered"] == RECORD["paper"]["missing"] == []
    assert "undecided" not in {claim["verdict"] for claim in CLAIMS.values()}


@pytest.mark.parametrize(
    ("label", "weight"),
    [
        ("observerDelay", "error"),
        ("cor:linear", "gap"),
        ("prop:N:proof", "gap"),
        ("sec:L2gain", "overstatement"),
        ("rem:expStabl", "ambiguity"),
        ("prop:sigma:proof", "misprint"),
        ("th:stability", "last digit"),
        ("controlGains", "last digit"),
    ],
)
def test_each_known_finding_is_reported_and_repaired(label, weight):
    findings = [each for each in RECORD["findings"] if each["weight"] == weight]
    (finding,) = (each for each in findings if label in CLAIMS[each["claim"]]["source"])
    assert finding["repaired"]
    assert CLAIMS[finding["claim"]]["verdict"] == ("proved" if weight == "gap" else "refuted")


def test_the_propositions_are_supported_and_not_proved():
    assert {CLAIMS[name]["verdict"] for name in ("prop1", "prop2", "prop3")} == {"supported"}


@pytest.mark.parametrize(
    ("module", "name", "changed", "check"),
    [
        (example, "PRINTED_K", ("1.33", "0.16", "0.06"), example.controller_gain),
        (example, "PRINTED_L", ("2.83", "0.01", "0.05"), example.observer_gain_as_printed),
        (example, "PRINTED_H", "0.2", example.largest_period),
        (example, "EXAMPLE", {"q": "0.1", "sigma": "0.2", "modes": 2}, example.feasible),
        (gain_comparison, "PRINTED_FACTOR", "4", gain_comparison.factor_of_three),
        (gain_comparison, "PRINTED_ORDER", {"harmonic": "8"}, gain_comparison.least_orders),
        (
            admissible_sigma,
            "PRINTED_GAMMA",
            dict.fromkeys(range(1, 7), "0.2"),
            admissible_sigma.gamma_row,
        ),
        (admissible_sigma, "PRINTED_SIGMA", {5: "0.359"}, admissible_sigma.feasible_as_printed),
        (admissible_sigma, "PRINTED_SIGMA", {5: "0.361"}, admissible_sigma.sigma_row),
        (exponential_decay, "ALPHA", "0.1", exponential_decay.shifted_observer),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_changed_number_flips_its_verdict(monkeypatch, module, name, changed, check):
    (claim,) = (each for each in module.__verify_declarations__ if each.check is check)
    monkeypatch.setattr(module, name, changed)
    assert {check().verdict, CLAIMS[claim.id]["verdict"]} == {"proved", "refuted"}


def test_theorem_2_is_not_refuted_by_an_example_outside_its_hypotheses(monkeypatch):
    monkeypatch.setattr(observer_sign, "EXAMPLE", example.EXAMPLE | {"sigma": "0.27"})
    assert observer_sign.sampled_observer_as_printed().verdict is verify.Verdict.UNDECIDED
