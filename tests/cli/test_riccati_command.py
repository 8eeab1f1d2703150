import json
from fractions import Fraction

import pytest

PLANT = {"A": [[0, 1], [0, 0]], "B": [0, 1], "Q": [[1, 0], [0, 2]]}


@pytest.fixture
def plant(tmp_path):
    def write(content):
        (tmp_path / "plant.json").write_text(json.dumps(content))
        return tmp_path / "plant.json"

    return write


def holds(enclosure, value):
    return Fraction(enclosure["lower"]) <= Fraction(value) <= Fraction(enclosure["upper"])


def test_a_proof_and_its_certificate(cli, plant, tmp_path):
    outcome = cli("riccati", plant(PLANT), "--json", "--certificate", tmp_path / "c.json")
    assert outcome.status == 0 and outcome.json["definiteness"] == "positive definite"
    assert all(map(holds, outcome.json["values"]["X"][0], (2, 1)))
    assert "valid proof" in cli("check", tmp_path / "c.json").out


def test_a_refutation_has_status_1(cli, plant):
    outcome = cli("riccati", plant({"a": -1, "g": -1, "q": 1}))
    assert outcome.status == 1 and "no stabilizing solution" in outcome.out


def test_own_solution_in_the_file_or_beside_it(cli, plant, tmp_path):
    file = plant(PLANT | {"X": [[2.5, 1], [1, 2]]})
    assert holds(cli("riccati", file, "--json").json["values"]["error"], "0.5")
    for name, text in (("mine.txt", "2 1\n1 2.25"), ("mine.json", "[[2, 1], [1, 2.25]]")):
        (tmp_path / name).write_text(text)
        outcome = cli("riccati", file, "--x", tmp_path / name, "--json")
        assert holds(outcome.json["values"]["error"], "0.25")


def test_what_was_used_and_what_was_not_is_said(cli, plant):
    outcome = cli("riccati", plant({"s": PLANT, "e": [[2, 0], [0, 2]], "K": [1, 1], "R": []}))
    assert outcome.status == 0
    for note in ("descriptor matrix E", "several places: s.A", "plant.json: K"):
        assert note in outcome.out


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (PLANT | {"R": 0}, "plant.json: R is singular"),
        (PLANT | {"R": "one"}, "'one' is not a finite number"),
        (PLANT | {"R": {"value": 2}}, "R is an object"),
        (PLANT | {"G": [[1, 0], [0, 1]]}, "both B and G"),
        (PLANT | {"S": [[2, 1]]}, "read as the cross term"),
        ({"A": 1, "G": 1, "Q": 1, "R": 1}, "go with B"),
        ({"A": 1, "Q": 1}, "lacks the matrix B (or G)"),
        ({"A": 1, "B": 1}, "lacks the matrix Q"),
    ],
)
def test_bad_input_has_status_2(cli, plant, content, message):
    outcome = cli("riccati", plant(content))
    assert outcome.status == 2 and message in outcome.err
