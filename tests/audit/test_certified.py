"""Which evidence counts as certified, and what the audit files for it."""

import json
import math
import os
import subprocess
import sys
from dataclasses import replace

import pytest
import sympy as sp
from flint import arb_mat

import verify
from tests.claims_files import audited
from verify import Enclosure, all_of, compare, cross_checked, enclose, fails, observed, printed

x = sp.Symbol("x", positive=True)
ROOT, BY_HAND = enclose(sp.sqrt(7)), Enclosure("2.6457", "2.6458")
GAIN = verify.gamma(q="0.1", sigma="0.2", modes=3)
DESIGN = verify.design(q="0.1", sigma="0.2", modes=3, certify_controller=False)
TRUE, FALSE = verify.identity((x + 1) ** 2, x**2 + 2 * x + 1), verify.inequality(x, "<", 1)
ASSERTED, SEEN = verify.Result(verify.Verdict.PROVED, "trust me"), observed(True, "seen")


def kinds(result):
    return [certificate["kind"] for certificate in result.certificates]


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (ROOT, ["value"]),
        (DESIGN.values["K"][0, 1], ["design"]),
        (ROOT.hull(GAIN.values["gamma"], ROOT), ["value", "gain"]),
        (enclose(2 * x, {x: GAIN.values["gamma"]}), ["value", "gain"]),
        (enclose(2 * x, {x: sp.sqrt(2)}), ["value", "value"]),
        (enclose(2 * x, {x: "1.5"}), ["value"]),
    ],
)
def test_an_enclosure_brings_its_certificates(value, expected):
    for result in (compare(value, "<", 9), compare(value, ">", 9)):
        assert result.certified
        assert kinds(result) == ["scalar", *expected]
        assert verify.check(result.certificates[0]).verdict is result.verdict
    number = printed("9", value)
    assert (number.refuted, number.certified, kinds(number)) == (True, True, expected)


@pytest.mark.parametrize(
    "value",
    [
        BY_HAND,
        ROOT.hull(BY_HAND),
        enclose(x, {x: BY_HAND}),
        enclose(x, {x: enclose(x, {x: BY_HAND})}),
        Enclosure(ROOT.lower, ROOT.upper),
        verify.MatrixEnclosure(arb_mat([[2.646]]))[0, 0],
    ],
)
def test_a_value_built_by_hand_certifies_nothing(value):
    for result in (
        compare(value, "<", 9),
        compare(ROOT.hull(value), ">", 0),
        printed("2.646", value),
    ):
        assert (result.proved, result.certified, result.certificates) == (True, False, ())
        assert "as given" in result.statement


@pytest.mark.parametrize(
    ("result", "certified"),
    [
        (all_of([TRUE, GAIN]), True),
        (all_of([TRUE, FALSE]), True),
        (fails(FALSE), True),
        (cross_checked(TRUE, SEEN), True),
        (all_of([TRUE, ASSERTED]), False),
        (all_of([FALSE, SEEN]), False),
        (fails(all_of([TRUE, ASSERTED])), False),
        (cross_checked(ASSERTED, TRUE), False),
        (cross_checked(TRUE, FALSE), False),
        (replace(FALSE, verdict=verify.Verdict.PROVED), False),
        (replace(ASSERTED, certificates=TRUE.certificates), False),
        (compare(ROOT, "<", ROOT), False),
    ],
)
def test_every_part_must_be_a_certificate(result, certified):
    assert result.certified == certified


@pytest.mark.parametrize(
    ("left", "right", "verdict"),
    [
        ((-math.inf, 1), (2, math.inf), "proved"),
        ((-math.inf, -math.inf), (math.inf, math.inf), "proved"),
        ((math.inf, math.inf), (0, 1), "refuted"),
        ((0, 1), (-math.inf, -math.inf), "refuted"),
        ((0, math.inf), (5, math.inf), "undecided"),
        ((0, "1/3"), ("1/3", 1), "undecided"),
        (("1/3", 1), (0, "1/3"), "refuted"),
    ],
)
def test_open_and_touching_ends_are_compared(left, right, verdict):
    assert compare(Enclosure(*left), "<", Enclosure(*right)).verdict == verdict


def test_the_certificate_that_is_saved_is_the_first_numerical_one(tmp_path):
    whole = all_of([TRUE, all_of([compare(GAIN.values["gamma"], "<", 1)]), DESIGN])
    whole.save_certificate(tmp_path / "saved.json")
    assert json.loads((tmp_path / "saved.json").read_text()) == DESIGN.certificates[0]
    assert kinds(whole) == ["design", "scalar", "scalar", "gain"]


CLAIMS = """
    import sympy as sp
    x, A = sp.Symbol("x", real=True), verify.Matrix("A", "n", "n")
    root = lambda: verify.enclose(sp.sqrt(7))
    claim("square", "s")(lambda: verify.inequality(x**2 + 1, ">=", 2 * x))
    claim("slip", "s")(lambda: verify.identity(abs(x), x))
    claim("matrix", "s")(lambda: verify.matrix_identity((A @ A).T, A.T @ A.T))
    claim("digits", "s")(lambda: verify.printed("2.646", root()))
    claim("order", "s")(lambda: verify.compare(root(), "<", 3))
    claim("by-hand", "s")(lambda: verify.printed("2.646", ["2.6457", "2.6458"]))
    state("asserted")
"""


def test_what_the_audit_files_is_checked_with_no_solver(cli, tmp_path, monkeypatch):
    outcome, claims = audited(cli, tmp_path, CLAIMS)
    assert [name for name in claims if not claims[name]["certified"]] == ["by-hand", "asserted"]
    assert "Certified: 5 of 7 proved or refuted claims." in outcome.out
    (shared,) = claims["digits"]["certificates"]
    notes = json.loads((tmp_path / "out" / shared["file"]).read_text())["notes"]
    assert notes == ["it serves the claims digits, order"]
    # These shadow the libraries in the checker's own process too.
    (blocked := tmp_path / "blocked").mkdir()
    for name in ("sympy", "mpmath", "numpy", "scipy"):
        (blocked / f"{name}.py").write_text("raise ImportError")
    monkeypatch.setenv("PYTHONPATH", str(blocked), prepend=os.pathsep)

    def run(*arguments):
        return subprocess.run(
            [sys.executable, *arguments], capture_output=True, text=True, check=False
        )

    assert "ImportError" in run("-c", "import sympy").stderr
    checked = run("-m", "verify", "check", tmp_path / "out" / "certificates")
    assert checked.returncode == 0, checked.stderr
    assert "5 of 5 certificates prove what they state" in checked.stdout
    assert "the statement that is refuted: for all real x: |x| = x" in checked.stdout
