import copy
import json
import subprocess
import sys
from fractions import Fraction
from functools import cache, reduce
from operator import getitem
from unittest.mock import patch

import flint
import mpmath
import pytest

import verify
from tests.certificates import SAMPLES, entries, sample, scaled, written
from verify import BadInput, NotProved
from verify.checker.balls import identity, require_room
from verify.checker.certificate import check_certificate, issue_certificate
from verify.checker.fields import Fields
from verify.checker.limits import MAX_ORDER


@cache
def _issued():
    return verify.design(q="0.1", sigma="0.2", modes=3, certify_controller=False).certificates[0]


@pytest.fixture
def certificate():
    return copy.deepcopy(_issued())


def test_a_certificate_restates_what_it_proves(certificate):
    result = verify.check(json.loads(json.dumps(certificate)))
    assert result.proved
    assert "q = 0.1, sigma = 0.2, N = 3" in result.reason


@pytest.mark.parametrize("sigma", ["0.3", "0.21", "0.2000000001", "0.2000000000000000000000000001"])
def test_a_raised_sigma_never_passes(certificate, sigma):
    certificate["statement"]["sigma"] = sigma
    with pytest.raises(NotProved):
        verify.check(certificate)


def test_a_spoilt_witness_never_passes(certificate):
    for name, matrix in certificate["witness"].items():
        with pytest.raises(NotProved):
            verify.check(
                certificate | {"witness": certificate["witness"] | {name: scaled(matrix, 2)}}
            )


@pytest.mark.parametrize(("end", "other"), [("lower", "upper"), ("upper", "lower")])
def test_a_stated_result_that_leaves_the_truth_out_never_passes(certificate, end, other):
    for pick in (lambda r: r["gamma"], lambda r: r["K"][0][2], lambda r: r["L"][1][0]):
        changed = copy.deepcopy(certificate)
        stated = pick(changed["results"])
        stated[end] = stated[other]
        with pytest.raises(NotProved, match="results"):
            verify.check(changed)


def test_stated_results_leave_room_for_another_checker(certificate):
    own, stated = verify.check(certificate).values["gamma"], certificate["results"]["gamma"]
    assert Fraction(stated["upper"]) - Fraction(stated["lower"]) > 10 * (own.upper - own.lower)
    certificate["results"]["gamma"] = {"lower": "-inf", "upper": "inf"}
    assert verify.check(certificate).proved
    for end in ("-inf", "inf"):
        certificate["results"]["gamma"] = {"lower": end, "upper": end}
        with pytest.raises(NotProved):
            verify.check(certificate)


def test_the_opposite_verdict_never_passes(certificate):
    with pytest.raises(NotProved, match="opposite"):
        verify.check(certificate | {"verdict": "refuted"})


@pytest.mark.parametrize("K", [[], [[]], 1, "1", [[{"lower": "-inf", "upper": "inf"}] * 2]])
def test_results_of_the_wrong_shape_never_pass(certificate, K):
    certificate["results"]["K"] = K
    with pytest.raises(NotProved, match="shape"):
        verify.check(certificate)


def test_no_field_is_spare_and_none_is_optional(certificate):
    def parts(c):
        return [
            c,
            c["statement"],
            c["witness"],
            c["witness"]["root"],
            c["results"],
            c["results"]["gamma"],
        ]

    for index, part in enumerate(parts(certificate)):
        changed = copy.deepcopy(certificate)
        parts(changed)[index]["stable"] = True
        with pytest.raises(BadInput, match="unknown field 'stable'"):
            verify.check(changed)
        for name in part:
            changed = copy.deepcopy(certificate)
            del parts(changed)[index][name]
            with pytest.raises(BadInput, match=f"lacks the field '{name}'"):
                verify.check(changed)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": 3}, "format 3, which is later"),
        ({"format": True}, "whole number"),
        ({"format": 0}, "whole number"),
        ({"kind": "errors"}, "kind must be one of"),
        ({"kind": ["design"]}, "kind must be one of"),
        ({"precision": 10**9}, "precision"),
        ({"precision": 1}, "precision"),
        ({"notes": ["text", 1]}, "strings"),
        ({"notes": "text"}, "list"),
        ({"witness": []}, "JSON object"),
        ({"statement": {"q": 0.1}}, "string"),
    ],
    ids=str,
)
def test_malformed_certificates_name_the_cause(certificate, change, cause):
    with pytest.raises(BadInput, match=cause):
        verify.check(certificate | change)


@pytest.mark.parametrize(
    "matrix",
    [
        [],
        [[]],
        ["1"],
        "1",
        1,
        [["1"], "2"],
        {"exponent": 0, "rows": [["1"], ["1_0"]]},
        {"exponent": 0, "rows": [["1" * 30 + ",2"]]},
        [["1"], ["1", "2"]],
        [[1]],
        [["1"]] * (MAX_ORDER + 1),
        [["1"] * (MAX_ORDER + 1)],
        {"exponent": 10**9, "rows": [["1"]]},
        {"exponent": -(10**9), "rows": [["1"]]},
        *(
            {"exponent": 0, "rows": [[entry]]}
            for entry in (1, "1.5", "1,2", "1_0", " 1", "1" * 4001)
        ),
    ],
    ids=lambda matrix: str(matrix)[:40],
)
def test_malformed_matrices_are_refused(matrix):
    with pytest.raises(BadInput):
        Fields({"M": matrix}, "witness").matrix("M")


def test_both_forms_of_a_matrix_mean_the_same():
    fields = Fields({"a": [["0.75", "-1/2"]], "b": {"exponent": -2, "rows": [["3", "-2"]]}}, "w")
    assert fields.matrix("a", 1, 2) == fields.matrix("b")
    assert fields.balls("a", 1, 2) == fields.balls("b", 1, 2) == flint.arb_mat([[0.75, -0.5]])
    long = Fields({"M": {"exponent": -2, "rows": [["-0" + str(4 * 10**30)]]}}, "w")
    assert long.symmetric("M") == flint.fmpq_mat([[-(10**30)]])
    for shape in ((2, 2), (1, 1)):
        with pytest.raises(BadInput, match="is 1 x 2"):
            fields.matrix("a", *shape)
    assert Fields({"M": [["1"] * MAX_ORDER]}, "w").matrix("M").ncols() == MAX_ORDER


def test_checking_loads_no_solver_and_holds_without_assertions(tmp_path, certificate):
    certificate["statement"]["sigma"] = "0.3"
    (tmp_path / "raised.json").write_text(json.dumps(certificate))
    script = (
        "import sys; from verify.cli.main import run\n"
        "statuses = [run(['check', *paths.split(';')]) for paths in sys.argv[1:]]\n"
        "loaded = {'numpy', 'scipy', 'sympy', 'cvxpy', 'mpmath'} & set(sys.modules)\n"
        "print(statuses, sorted(loaded))"
    )
    command = [sys.executable, "-O", "-c", script, str(SAMPLES), str(tmp_path)]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert output.splitlines()[-1] == "[0, 1] []"


def test_the_callers_precision_is_left_as_it_was(certificate):
    with flint.ctx.workprec(77), mpmath.workdps(23):
        verify.gamma(q="0.1", sigma="0.2", modes=3, digits=200)
        verify.design(q="0.1", sigma="0.2", modes=3).to_json()
        verify.check(certificate)
        with pytest.raises(NotProved):
            verify.check(certificate | {"statement": certificate["statement"] | {"sigma": "0.3"}})
        assert (flint.ctx.prec, mpmath.mp.dps) == (77, 23)


def test_the_callers_precision_does_not_change_an_answer(certificate):
    usual = verify.check(certificate).to_json()
    with flint.ctx.workprec(8):
        assert verify.check(certificate).to_json() == usual


def test_a_small_file_cannot_ask_for_gigabytes(certificate):
    certificate["statement"]["modes"] = MAX_ORDER
    with pytest.raises(BadInput, match="bits in one matrix"):
        verify.check(certificate | {"precision": 1024})
    with flint.ctx.workprec(2**15):
        require_room(256, 256)
        with pytest.raises(BadInput, match="bits in one matrix"):
            identity(257)
    with flint.ctx.workprec(65536), pytest.raises(BadInput, match="bits in one matrix"):
        Fields({"M": [["1/3"] * 200] * 200}, "witness").matrix("M")
    for matrix in ([["1e20000"] * 200] * 200, {"exponent": -65536, "rows": [["1"] * 200] * 200}):
        with pytest.raises(BadInput, match="bits in one matrix"):
            Fields({"M": matrix}, "witness").matrix("M")


@pytest.mark.parametrize(
    ("name", "said", "unsaid"),
    [
        ("design-proved", "decay rate = 0.02, length = 3, diffusivity = 0.9", "linear form"),
        ("design-linear", "in the linear form", "length"),
        ("sampling-proved", "with h = 0.05 and q = 0.08 in A", "linear form"),
        ("sampling-dual", "with h = 2", "in A"),
    ],
)
def test_the_sentence_says_what_was_checked(name, said, unsaid):
    reason = verify.check(SAMPLES / f"{name}.json").reason
    assert said in reason
    assert unsaid not in reason


@pytest.mark.parametrize(
    ("rod", "said"),
    [({"length": 2}, "length = 2, diffusivity = 1"), ({"diffusivity": 2}, "pi, diffusivity = 2")],
)
def test_the_sentence_names_any_rod_but_the_papers(rod, said):
    assert said in verify.gamma(q=0, sigma=0, modes=1, **rod).reason


@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("design-proved", ["root"]),
        ("controller-stable", ["stable", 0, "P"]),
        ("riccati-symmetric", ["X"]),
        ("riccati-symmetric", ["P"]),
        ("sampling-dual", ["dual"]),
        ("sampling-symmetric", ["P_z"]),
    ],
    ids=str,
)
def test_a_witness_that_a_theorem_needs_symmetric_must_be(name, path):
    if name == "riccati-symmetric":
        I = [["1", "0"], ["0", "1"]]
        statement, half = {"A": scaled(I, 0), "G": I, "Q": I}, scaled(I, "1/2")
        certificate = issue_certificate(
            "riccati", statement, {"X": I, "P": half, "P_factor": scaled(I, "1.4")}, 128
        )[0]
    elif name == "sampling-symmetric":
        certificate = verify.design(q="0.1", sigma="0.1", modes=2, sampling="0.01").certificates[0]
    else:
        certificate = sample(name)
    parent = reduce(getitem, path[:-1], certificate["witness"])
    rows = entries(parent[path[-1]])
    rows[0][1] += Fraction(1, 10**60)
    parent[path[-1]] = written(rows)
    with pytest.raises(BadInput, match="must be symmetric"):
        verify.check(certificate)


@pytest.mark.parametrize(
    "path", sorted(SAMPLES.parent.glob("format*/*-*.json")), ids=lambda p: p.stem
)
def test_a_certificate_is_issued_in_the_oldest_format_that_holds_it(path):
    stored = json.loads(path.read_text())
    issued, _ = issue_certificate(*map(stored.get, ("kind", "statement", "witness", "precision")))
    assert check_certificate(issued).verdict == stored["verdict"]
    assert issued["format"] == stored["format"]


def test_a_theorem_that_runs_out_of_stack_is_bad_input(certificate):
    with (
        patch("verify.checker.rod.design.decide", side_effect=RecursionError),
        pytest.raises(BadInput, match="nested too deeply"),
    ):
        check_certificate(certificate)
