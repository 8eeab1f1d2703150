from fractions import Fraction

import pytest

import verify

# Minimize x1 with [x1 1; 1 x2] >= 0 and x2 <= BOUND.
PROBLEM = "2\n2\n{2, -1}\n1 0\n0 1 1 2 -1\n0 2 1 1 -BOUND\n1 1 1 1 1\n2 1 2 2 1\n2 2 1 1 -1\n"


@pytest.fixture
def file(tmp_path):
    def written(text):
        (tmp_path / "problem.dat-s").write_text(text)
        return tmp_path / "problem.dat-s"

    return written


def test_the_optimum_and_its_certificate(cli, file, tmp_path):
    path, certificate = file(PROBLEM.replace("BOUND", "0.3")), tmp_path / "proof.json"
    outcome = cli("lmi", path, "--json", "--digits", 20, "--certificate", certificate)
    lower, upper = map(Fraction, outcome.json["values"]["objective"].values())
    assert (outcome.status, outcome.json["verdict"]) == (0, "proved")
    assert lower < Fraction(10, 3) < upper < lower + Fraction(1, 10**19)
    assert cli("check", certificate).status == 0
    certificate.write_text(certificate.read_text().replace('"0.3"', '"0.29"'))
    assert cli("check", certificate).status == 1


def test_statuses(cli, file):
    assert cli("lmi", file(PROBLEM.replace("-BOUND", "0.3"))).status == 1
    pinched = file("1\n1\n-2\n0\n1 1 1 1 1\n1 1 2 2 -1\n")
    assert (cli("lmi", pinched).status, cli("lmi", pinched, "--strict").status) == (0, 1)
    outcome = cli("lmi", file(PROBLEM))
    assert (outcome.status, outcome.out) == (2, "")
    assert "line 6" in outcome.err
    assert cli("lmi", "absent.dat-s", "--json").json["verdict"] == "error"


def test_unbounded(cli, file):
    answer = cli("lmi", file("1\n1\n1\n-1\n1 1 1 1 1\n"), "--json").json
    assert (answer["verdict"], answer["unbounded"]) == ("proved", True)
    assert answer["values"]["objective"] == {"lower": "-inf", "upper": "-inf"}


def test_a_files_point_from_python(file):
    path = file(PROBLEM.replace("BOUND", "0.1"))
    assert verify.lmi(path, point=verify.lmi(path).point).proved
    assert verify.lmi(path, point=["10", "0.1"]).proved
    assert verify.lmi(path, point=[10, 0.1]).refuted
    with pytest.raises(verify.BadInput, match="2 numbers"):
        verify.lmi(path, point=True)
