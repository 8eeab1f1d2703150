import json
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

import verify
from tests import held_oracles
from verify import BadInput, Controller

PLANT = {"q": "0.1", "sigma": "0.2"}
OPTIONS = ["--q", "0.1", "--sigma", "0.2"]
LOW_PASS = ([-4], [1, 4])
OBSERVER = {"A": -5, "B_y": 1, "B_u": "-0.25", "C": -4}


@cache
def example():
    return verify.design(**PLANT, modes=3, certify_controller=False).observer


@pytest.mark.parametrize(
    ("h", "periodic", "verdict"),
    [
        ("1e-6", False, "proved"),
        ("1.4", False, "proved"),
        ("1.9", True, "proved"),
        ("2.2", False, "undecided"),
        ("2.4", False, "refuted"),
        ("2.4", True, "refuted"),
    ],
)
def test_the_papers_example(h, periodic, verdict):
    result = verify.controller(example(), **PLANT, sampling=h, periodic=periodic)
    assert result.verdict == verdict
    for certificate in result.certificates:
        assert certificate["format"] == 2
        assert verify.check(certificate).verdict == verdict


def test_the_periodic_bracket_agrees_with_the_independent_figures():
    result = verify.controller(example(), **PLANT, sampling="max", periodic=True, modes=12)
    ends = result.values["sampling"]
    assert float(ends.lower) == pytest.approx(1.94, abs=0.015)
    assert ends.upper == Fraction("2.31")
    assert "that very period" in result.notes[0]


def test_a_rod_in_physical_units_has_the_bracket_of_its_normalised_twin():
    # length = 2 pi and a = 1/2, so that T = 8 and r = 2.
    rod = {"length": repr(2 * np.pi), "diffusivity": "0.5"}
    options = {"sampling": "max", "modes": 4}
    own = Controller("-0.625", "0.125", -2, B_u="-0.0625")
    found = verify.controller(own, q="0.0125", sigma="0.005", decay="0.005", **rod, **options)
    twin = verify.controller(OBSERVER, q="0.1", sigma="0.04", decay="0.04", **options)
    for end in ("lower", "upper"):
        scaled, expected = (float(getattr(r.values["sampling"], end)) for r in (found, twin))
        assert scaled == pytest.approx(8 * expected, rel=0.02)


@pytest.mark.parametrize("seed", range(6))
def test_no_period_that_is_proved_is_refuted(seed):
    draw = np.random.default_rng(seed)
    order, length, a = draw.integers(1, 4), draw.uniform(2, 4), draw.uniform(0.5, 2)
    A = draw.normal(size=(order, order)) * 0.7 - np.diag(draw.uniform(2, 5, order))
    B, B_u = draw.uniform(0.5, 2, (order, 1)), draw.normal(size=(order, 1)) * 0.3
    controller = Controller(A, B, -draw.uniform(0.5, 3, (1, order)) / order, B_u=B_u)
    q, sigma, decay = draw.uniform(-0.1, 0.1), *draw.uniform(0, 0.06, 2) * draw.integers(0, 2, 2)
    plant = {"q": q, "sigma": sigma, "decay": decay, "length": length, "diffusivity": a, "modes": 4}
    periodic = bool(draw.integers(2))
    result = verify.controller(controller, **plant, sampling="max", periodic=periodic)
    for certificate in result.certificates:
        assert held_oracles.judge(certificate["statement"], result.proved, certificate["results"])
    if result.proved:
        statement, h = result.certificates[0]["statement"], result.values["sampling"].lower
        assert verify.controller(controller, **plant, sampling=h, periodic=True).proved
        gaps = float(h) * (np.ones(3) if periodic else draw.uniform(size=3) ** 0.3)
        found = held_oracles.multipliers(statement, gaps, draw.uniform(-sigma, sigma), 30)
        assert abs(found).max() < np.exp(-decay * gaps.sum())


@pytest.mark.parametrize(
    ("controller", "place"),
    [
        (([-100], [1, 4]), "+- "),
        ((-1, 1, 0), "1.01005"),
        (([[1, 0], [0, -4]], [0, 1], [0, -4]), "1.10517"),
    ],
    ids=["spillover", "no control", "a hidden mode"],
)
def test_a_loop_that_fails_in_continuous_time_is_refuted(controller, place):
    result = verify.controller(controller, **PLANT, sampling="0.1", periodic=True)
    assert result.refuted
    assert place in result.reason
    assert "continuous time too" in result.notes[0]
    assert verify.controller(controller, **PLANT, sampling="max").refuted


def test_a_stable_period_does_not_hide_a_shorter_unstable_one():
    # The controller rings with the period 2 pi, and samples that far apart hardly excite it.
    ringing = ([["-0.05", 1], [-1, "-0.05"]], [1, 0], [0, 3])
    plant = {"q": -1, "sigma": 0, "sampling": "6.28", "modes": 6}
    assert not verify.controller(ringing, **plant, periodic=True).refuted
    assert "the period 1.4 " in verify.controller(ringing, **plant).reason


def test_a_period_that_is_proved_for_periodic_samples_alone():
    ringing = ([["-0.05", 1], [-1, "-0.05"]], [1, 0], [0, 1])
    plant = {"q": -1, "sigma": 0, "sampling": "6.28", "modes": 6}
    assert verify.controller(ringing, **plant, periodic=True).proved
    assert not verify.controller(ringing, **plant).proved


def test_a_bracket_with_no_lower_end_is_undecided():
    result = verify.controller(LOW_PASS, **PLANT, sampling="max", modes=2)
    assert result.verdict == "undecided"
    assert result.values["sampling"].lower == 0 < result.values["sampling"].upper < 1


def test_one_short_period_does_not_refute_a_bracket(monkeypatch):
    # Its own loop has the pole -1e6, so only periods below about 2e-6 can work.
    fast = {"A": 0, "B_y": 1, "B_u": "1e6", "C": -1}
    plant = {"q": -1, "sigma": 0, "modes": 2}
    assert verify.controller(fast, **plant).proved
    assert verify.controller(fast, **plant, sampling="1e-4").refuted
    monkeypatch.setattr("verify.search.rod.held.decay.Analysis.longest", lambda *_: [])
    for periodic in (False, True):
        result = verify.controller(fast, **plant, sampling="max", periodic=periodic)
        assert (result.verdict, result.certificates) == ("undecided", ())
        assert result.values["sampling"].upper == Fraction("1e-4")
        assert "--sampling H" in result.reason


def test_simulate_runs_the_form_that_is_certified(cli, tmp_path):
    file = tmp_path / "design.json"
    file.write_text(cli("design", *OPTIONS, "--modes", 3, "--json").out)
    run = {"sampling": "0.5", "duration": 2, "points": 5, "resolution": 16}
    from_file, observer = (verify.simulate(each, **PLANT, **run) for each in (file, example()))
    assert from_file.input == pytest.approx(observer.input)
    options = [f"--{name}={value}" for name, value in run.items()]
    assert (
        "B_u u" in cli("simulate", *OPTIONS, "--controller", file, *options, "--out", tmp_path).out
    )


def test_a_large_controller_is_undecided():
    result = verify.controller((-np.eye(33), np.ones(33), -np.ones(33)), **PLANT, sampling=1)
    assert "above the 32" in result.reason


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"sampling": "0"}, "sampling must be positive"),
        ({"sampling": "soon"}, "not a finite number"),
        ({"periodic": True}, "give a sampling period"),
        ({"sampling": 1, "periodic": "0.5"}, "True or False"),
        ({"sampling": 1, "sigma": None}, "give sigma"),
        ({"sampling": 1, "modes": 64}, "at most 64"),
        ({"sampling": 1, "sigma": 2, "modes": 1}, "more modes"),
    ],
    ids=str,
)
def test_bad_options(options, cause):
    with pytest.raises(BadInput, match=cause):
        verify.controller(LOW_PASS, **PLANT | options)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ({"A": -1, "B_y": 1, "C": 1}, "lacks B_u"),
        ({"A": -1, "B": 1, "B_u": 1, "C": 1}, "B_u goes with B_y"),
        (OBSERVER | {"B": 1}, "may be the observer"),
        (OBSERVER | {"B_u": [1, 2]}, "must be 1 x 1"),
        (OBSERVER | {"D": 1}, "feedthrough"),
        (OBSERVER | {"D_y": 1}, "D_y means direct feedthrough"),
        (OBSERVER | {"Du": "0.5"}, "Du means direct feedthrough"),
        ({"A": 1, "B": 1, "C": 1, "Ak": -5, "Byk": 1, "Buk": 2, "Ck": 4}, "that of Ak, Byk, Ck"),
        ({"observer": OBSERVER, "controller": {"num": 1, "den": [1, 2]}}, "may be the observer"),
        (OBSERVER | {"Ts": "0.1"}, "discrete"),
        (OBSERVER | {"delay": "0.1"}, "a delay"),
    ],
    ids=str,
)
def test_what_is_no_observer_is_refused(source, cause):
    with pytest.raises(BadInput, match=cause):
        verify.controller(source, **PLANT, sampling=1)


def test_the_user_may_name_an_observers_matrices():
    source = {"F": -5, "L": 1, "G": 2, "C": -4, "B": 7}
    read = Controller.of(source, use={"A": "F", "B_y": "L", "B_u": "G"})
    assert read.to_json() == {"A": [[-5]], "B_u": [[2]], "B_y": [[1]], "C": [[-4]]}
    with pytest.raises(BadInput, match="name one form"):
        Controller.of(source, use={"B": "B", "B_u": "G"})


def test_the_plants_matrices_are_not_mixed_into_a_controller():
    source = OBSERVER | {"Ak": -2, "Bk": 3, "Ck": 4}
    with pytest.raises(BadInput, match="C is ambiguous"):
        Controller.of(source, use={"A": "Ak", "B_y": "B_y"}, held=True)
    with pytest.raises(BadInput, match="lacks a controller"):
        Controller.of(source, use={"A": "Ak", "C": "Ck"}, held=True)


@pytest.mark.parametrize(
    ("source", "use", "lost"),
    [
        ({"Bk": 1}, {"B": "Bk", "C": "Ck"}, "Buk"),
        ({"Byk": 1, "Buk": 2}, {"B_y": "Byk"}, "Dyk"),
        ({"Byk": 1, "Buk": 2}, {"B_y": "Byk"}, "D_y"),
    ],
    ids=str,
)
def test_no_part_of_a_named_controller_is_passed_over(source, use, lost):
    source, options = source | {"Ak": -5, "Ck": -4}, {"use": use | {"A": "Ak"}, "held": True}
    with pytest.raises(BadInput, match=f"if {lost} is unrelated"):
        Controller.of(source | {lost: 3}, **options)
    plain = Controller.of(source, **options).to_json()
    assert Controller.of(source | {lost: 0}, **options).to_json() == plain
    assert Controller.of(source | {lost: 3}, **options, ignore=[lost]).to_json() == plain


def test_in_continuous_time_an_observer_is_its_closed_form():
    result = verify.controller(OBSERVER, **PLANT)
    assert result.proved
    assert result.certificates[0]["statement"]["controller"]["A"] == [["-4"]]
    assert (-Controller.of(OBSERVER)).to_control().A == [[-4]]


def test_the_simulation_feeds_a_given_observer_the_held_input():
    options = PLANT | {"sampling": 1, "duration": 3, "resolution": 16, "points": 4}
    designed, given = verify.simulate(modes=3, **options), verify.simulate(example(), **options)
    assert given.input == pytest.approx(designed.input)


@pytest.mark.parametrize("more", [[], ["--sampling", "0.05"], ["--sampling", "1"]], ids=str)
def test_the_command_reads_the_observer_that_design_prints(cli, tmp_path, more):
    printed = cli("design", *OPTIONS, "--modes", 3, *more, "--json")
    (file := tmp_path / "design.json").write_text(printed.out)
    assert printed.json["controller_certified"] == (printed.status == 0)
    assert printed.json.get("observer_certified") == (True if more else None)

    def stated(*options):
        proof = tmp_path / "proof.json"
        outcome = cli(
            "controller", file, *OPTIONS, "--sampling", "0.1", "--certificate", proof, *options
        )
        assert outcome.status == 0
        return json.loads(proof.read_text())["statement"]["controller"]

    assert held_oracles.floats(stated()["B_u"]).tolist() == printed.json["observer"]["B_u"]
    assert not held_oracles.floats(stated("--use", "A=controller.A")["B_u"]).any()


@pytest.mark.parametrize("suffix", [".json", ".npz", ".mat"])
def test_design_certifies_and_exports_the_rounded_observer(cli, tmp_path, suffix):
    file, proof = tmp_path / f"observer{suffix}", tmp_path / "proof.json"
    exports = ["--export-observer", file, "--controller-certificate", proof]
    outcome = cli(
        "design", *OPTIONS, "--modes", 3, "--sampling", "0.1", "--plant-q", "0.08", *exports
    )
    assert (outcome.status, "certified too" in outcome.out) == (0, True)
    assert "q = 0.08, sigma = 0.2, for samples at most 0.1 apart" in cli("check", proof).out
    statement = json.loads(proof.read_text())["statement"]
    exported = verify.controller(file, **PLANT, sampling="0.1").certificates[0]["statement"]
    assert exported["controller"] in [statement["controller"], *statement["roundings"]]


@pytest.mark.parametrize(
    ("h", "words"), [("1.4", "proved all the same"), ("2.2", "not decide"), ("2.4", "does fail")]
)
def test_where_theorem_2_fails_design_says_what_holds(h, words):
    result = verify.design(**PLANT, modes=3, sampling=h)
    assert result.refuted
    assert words in result.notes[-1]
    assert result.to_json()["observer_certified"] == (h == "1.4")


def test_the_observers_proof_does_not_certify_the_continuous_time_form():
    printed = verify.design(**PLANT, modes=3, sampling="1.9").to_json()
    assert verify.controller(printed["controller"], **PLANT, sampling="1.9").refuted
    assert (printed["observer_certified"], printed["controller_certified"]) == (True, False)


def test_theorem_2_does_not_certify_the_continuous_time_form(monkeypatch):
    found = verify.design(**PLANT, modes=3, sampling="0.05")
    monkeypatch.setitem(vars(found), "controller", -found.controller)
    assert not found.to_json()["controller_certified"]


def test_an_observer_that_is_not_certified_is_not_exported(cli, tmp_path):
    export = ["--modes", 3, "--export-observer", tmp_path / "observer.json"]
    assert cli("design", *OPTIONS, "--sampling", "2.4", *export).status == 1
    assert cli("design", *OPTIONS, *export).status == 2
    assert list(tmp_path.iterdir()) == []
