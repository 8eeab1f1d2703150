import json
import subprocess
import sys
from fractions import Fraction

import pytest

import verify
from verify.cli.main import COMMANDS

EXAMPLE = ("--q", "0.1", "--sigma", "0.2", "--modes", "3")


def test_gamma_prints_the_digits_asked_for(cli):
    ends = cli("gamma", *EXAMPLE, "--digits", 1000, "--json").json["values"]["gamma"]
    assert 0 < Fraction(ends["upper"]) - Fraction(ends["lower"]) < Fraction(1, 10**1000)
    assert (
        "gamma >= 0.25531026929332743849883159443989763393713973454434"
        in cli("gamma", *EXAMPLE).out
    )


@pytest.mark.parametrize(
    ("sigma", "status", "said"), [("0.359", 0, "proof"), ("0.360", 1, "refutation")]
)
def test_design_decides_and_check_passes_either_certificate(cli, tmp_path, sigma, status, said):
    path = tmp_path / "design.json"
    assert (
        cli("design", "--q", "0.1", "--sigma", sigma, "--modes", 5, "--certificate", path).status
        == status
    )
    checked = cli("check", path)
    assert checked.status == 0
    assert f"valid {said}" in checked.out


def test_design_json_has_the_documented_shape(cli):
    content = cli("design", *EXAMPLE, "--json").json
    shapes = {
        name: (len(rows), len(rows[0]))
        for name, rows in content["values"].items()
        if name != "gamma"
    }
    assert shapes == {"X": (3, 3), "Z": (3, 3), "K": (1, 3), "L": (3, 1)}
    assert (content["verdict"], content["modes"], set(content["controller"])) == (
        "proved",
        3,
        set("ABC"),
    )


def test_a_refutation_says_what_failed_and_what_works(cli):
    content = cli("design", "--q", "0.1", "--sigma", "0.36", "--modes", 5, "--json").json
    assert content["failed"] == "spectral"
    flags = [remedy.split(": ")[1] for remedy in content["remedies"]]
    assert flags == ["--modes 6", "--sigma 0.3596", "--gain parity"]
    assert "a shorter period: --sampling 0.079" in cli("design", *EXAMPLE, "--sampling", "0.1").out


@pytest.mark.parametrize("suffix", [".json", ".npz", ".mat"])
def test_the_export_is_certified_and_reads_back(cli, tmp_path, suffix):
    path, proof = tmp_path / f"controller{suffix}", tmp_path / "proof.json"
    assert cli("design", *EXAMPLE, "--export", path, "--controller-certificate", proof).status == 0
    assert cli("controller", path, "--q", "0.1", "--sigma", "0.2").status == 0
    assert verify.check(proof).proved


def test_nothing_is_exported_unless_it_is_certified(cli, tmp_path):
    assert cli("design", "--q", "4.5", "--sigma", "0", "--export", tmp_path / "c.json").status == 3
    assert (
        cli(
            "design", "--q", "0.1", "--sigma", "0.3", "--modes", 3, "--export", tmp_path / "c.json"
        ).status
        == 1
    )
    assert not list(tmp_path.iterdir())


def test_limit_gives_both_ends(cli):
    content = cli(
        "limit", "modes", "--q", "1.1", "--sigma", "0", "--gain", "sobolev", "--json"
    ).json
    assert content["values"] == {"limit": {"lower": "20", "upper": "20"}}


@pytest.mark.parametrize("command", ["gamma", "design"])
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (("--q", "8.8"), "N^2 must exceed q + sigma, but N = 3 and q + sigma = 9"),
        (("--sigma", "-0.1"), "sigma must not be negative"),
        (("--sigma", "nan"), "'nan' is not a finite number"),
        (("--q", "0,1"), "decimal point"),
        (("--q", "1e999999999"), "exponent"),
        (("--modes", "three"), "--modes"),
        (("--unknown",), "--unknown"),
    ],
)
def test_bad_input_gets_status_2_and_its_cause(cli, command, change, cause):
    outcome = cli(command, *EXAMPLE, *change, "--json")
    assert (outcome.status, outcome.json["verdict"]) == (2, "error")
    assert cause in outcome.err
    assert len(outcome.err.splitlines()) == 1


def test_a_fault_of_our_own_is_not_mistaken_for_a_refutation(cli, monkeypatch):
    monkeypatch.setattr("verify.heat.design.gain.certify", None)
    outcome = cli("gamma", *EXAMPLE, "--json")
    assert (outcome.status, outcome.json["verdict"]) == (3, "undecided")


def test_check_fails_on_anything_short_of_a_proof(cli, tmp_path):
    good = tmp_path / "good.json"
    cli("design", *EXAMPLE, "--certificate", good)
    text = good.read_text()
    damaged = {
        text.replace('"sigma": "0.2"', '"sigma": "0.3"'): (1, "NOT VALID"),
        text[: len(text) - 3]: (2, "cut off"),
        text.replace('"kind"', '"verdict": "refuted", "kind"', 1): (2, "twice"),
        "": (2, "not JSON"),
        "[" * 100_000: (2, "nested"),
        "[" * 201 + "]" * 201: (2, "nested"),
        '{"format": ' + "1" * 10_000 + "}": (2, "digits"),
    }
    for content, (status, said) in damaged.items():
        (tmp_path / "other.json").write_text(content)
        outcome = cli("check", tmp_path)
        assert outcome.status == status
        assert said in outcome.out + outcome.err
        assert not cli("check", tmp_path, "--json").json["valid"]


def test_an_empty_folder_or_a_missing_file_proves_nothing(cli, tmp_path):
    assert cli("check", tmp_path).status == cli("check", tmp_path / "none.json").status == 2


def test_help_lists_every_command_and_loads_nothing_heavy():
    script = (
        "import sys; from verify.cli.main import run; run(['--help'])\n"
        "print(sorted({'numpy', 'flint', 'sympy', 'rich', 'jinja2'} & set(sys.modules)))"
    )
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert output.splitlines()[-1] == "[]"
    for command in COMMANDS:
        assert f"\n  {command} " in output


def test_a_note_cannot_pass_for_a_verdict(cli, tmp_path):
    certificate = verify.definite([[1]]).certificates[0] | {"notes": ["x\nb.json: valid proof"]}
    (tmp_path / "a.json").write_text(json.dumps(certificate))
    assert cli("check", tmp_path).out.splitlines()[2:] == [
        "  its note, not checked: x b.json: valid proof"
    ]


def test_an_oversized_matrix_is_refused_before_it_is_parsed(cli, tmp_path):
    (tmp_path / "large.json").write_text('{"A": [\n [' + "1, " * 2500 + "and so on")
    assert "2500 rows or columns" in cli("check", tmp_path / "large.json").err
