import mpmath as mp
import numpy as np
import pytest

import verify
from verify import BadInput

EXAMPLE = {"q": "0.1", "sigma": "0.2", "modes": 3}
LOW_PASS, IDLE = ([-4], [1, 4]), (-1, 1, 0)
METHODS = ["modal", "finite-difference"]
ROD = {"length": 2, "diffusivity": "0.5"}
QUICK = {"resolution": 16, "duration": 2, "points": 21}


@pytest.mark.parametrize("method", METHODS)
def test_the_open_loop_converges_to_its_exact_solution(method):
    def error(resolution):
        options = {"f": "linear", "slope": "-0.1", "initial": "cosine", "duration": 1, **ROD}
        run = verify.simulate(IDLE, q="0.3", method=method, resolution=resolution, **options)
        exact = np.outer(np.exp((0.2 - np.pi**2 / 8) * run.times), np.cos(run.grid * np.pi / 2))
        return np.abs(run.state - exact).max()

    assert error(32) < (1e-6 if method == "modal" else min(error(16) / 3.9, 1e-3))


@pytest.mark.parametrize("method", METHODS)
def test_the_closed_loop_converges_to_its_exact_unstable_mode(method):
    # With u = 4/(s + 4) y, the solution tends to e^(st) cosh(kx), where k sinh(2k) = 4/(s + 4).
    k = float(mp.findroot(lambda k: k * mp.sinh(2 * k) - 4 / (k**2 / 2 + 4.1), 0.6))

    def errors(resolution):
        options = {"initial": "constant", "duration": 20, "points": 21, **ROD}
        run = verify.simulate(
            ([4], [1, 4]), q="0.1", method=method, resolution=resolution, **options
        )
        rate, middle = np.log(run.norm[-1] / run.norm[-2]), resolution // 2
        return np.abs([rate - k**2 / 2 - 0.1, run.state[-1, middle] / run.output[-1] - np.cosh(k)])

    assert (errors(64) < np.minimum(errors(16) / 10, 1e-3)).all()


@pytest.mark.parametrize("sampling", [{}, {"sampling": "0.3", "irregular": True}])
def test_the_two_methods_converge_to_each_other(sampling):
    def gap(resolution):
        options = EXAMPLE | QUICK | sampling | {"resolution": resolution}
        first, second = (verify.simulate(**options, method=method) for method in METHODS)
        return np.abs(first.norm - second.norm).max() + np.abs(first.input - second.input).max()

    assert 0 < gap(64) < min(gap(16) / 8, 0.02)


def test_a_held_input_feeds_the_observer_as_it_feeds_the_rod():
    """With f = 0 and sigma = 0, the error then ignores u but for the residue."""
    options = {"q": "0.1", "modes": 8, "initial": "constant", "duration": 4, "resolution": 64}
    continuous, held = verify.simulate(**options), verify.simulate(**options, sampling=2)
    assert np.abs(held.norm - continuous.norm).max() > 0.05
    assert held.error_norm == pytest.approx(continuous.error_norm, abs=2e-3)
    assert held.lyapunov is None


def test_a_given_controllers_output_is_sampled_and_held():
    run = verify.simulate(LOW_PASS, q=0, initial="constant", instants=[0, "0.55", 1, 9], **QUICK)
    assert run.instants.tolist() == [0, 0.55, 1]
    assert not run.input[run.times < 0.55].any()
    second = run.input[(run.times >= 0.55) & (run.times < 1)]
    assert second == pytest.approx(np.exp(-4 * 0.55) - 1, rel=1e-5)
    # The heat in the rod changes by the integral of the flux.
    heat = np.trapezoid(run.state, run.grid)
    assert np.diff(heat) == pytest.approx(run.input[:-1] * np.diff(run.times), abs=1e-6)


def test_irregular_instants_follow_the_seed_and_the_bound():
    first, again, other = (
        verify.simulate(IDLE, q=0, sampling="0.2", irregular=True, seed=seed, **QUICK).instants
        for seed in (1, 1, 2)
    )
    assert first.tolist() == again.tolist() != other.tolist()
    assert 0.02 <= np.diff(first).min() < np.diff(first).max() <= 0.2


def test_v_is_the_papers_in_any_units():
    plain = verify.simulate(**EXAMPLE, **QUICK, f="linear")
    design = verify.design(**EXAMPLE, certify_controller=False)
    Z, gamma = np.array(design.values["Z"].midpoint()), float(design.values["gamma"])
    z = plain.coefficients[0]
    # At t = 0 the error is -z, and X + Y = Z^-1 / gamma^2.
    start = z @ np.linalg.solve(Z, z) / gamma**2 + (plain.norm[0] ** 2 - z @ z) / gamma
    assert plain.lyapunov[0] == pytest.approx(start)
    assert (np.diff(plain.lyapunov) < 0).all()
    rod = {"q": "0.05", "sigma": "0.1", "length": 2 * np.pi, "diffusivity": 2, "duration": 4}
    scaled = verify.simulate(**EXAMPLE | QUICK | rod, f="linear")
    assert scaled.lyapunov == pytest.approx(plain.lyapunov, rel=1e-5)
    assert scaled.input == pytest.approx(plain.input / 2, rel=1e-5)
    assert scaled.error_norm == pytest.approx(plain.error_norm * np.sqrt(2), rel=1e-5)


def test_the_saturation_is_the_papers():
    run = verify.simulate(IDLE, q=0, sigma="0.5", initial="constant", **QUICK)
    w = run.output
    assert 2 * np.log(w) + w - 1 == pytest.approx(run.times, abs=1e-5)


def test_a_function_may_depend_on_time_and_is_watched_for_its_size():
    run = verify.simulate(IDLE, q=0, sigma=1, f=lambda x, t, w: t * w, initial=[1, 1], **QUICK)
    assert run.output == pytest.approx(np.exp(run.times**2 / 2), rel=1e-5)
    assert "above sigma" in run.notes[0]


def test_a_diverging_run_stops_and_says_so():
    run = verify.simulate(IDLE, q=5, resolution=16)
    assert run.times[-1] < 20
    assert "diverged" in str(run)
    assert not run.to_json()["decayed"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"sigma": "0.3"}, "no controller to simulate"),
        ({"controller": LOW_PASS}, "belong to a design"),
        ({"method": "spectral"}, "method"),
        ({"resolution": 4}, "resolution"),
        ({"duration": 0}, "positive"),
        ({"sampling": "1e-9"}, "sampling periods"),
        ({"irregular": True}, "longest gap"),
        ({"instants": [0, 2, 1]}, "rises"),
        ({"instants": [0, 1], "sampling": 1}, "not both"),
        ({"f": "w**2"}, "f must be"),
        ({"slope": 1}, "linear"),
        ({"f": lambda x, t, w: w[:2]}, "for each x"),
        ({"f": lambda x, t, w: w * np.nan}, "not finite"),
        ({"f": lambda w: w}, "raised"),
        ({"initial": "sin(x)"}, "no file"),
        ({"initial": [0, 0]}, "zero"),
        ({"initial": [[0, 1], [0.5, 1], [1, 1]]}, "must rise from 0"),
    ],
)
def test_bad_options_are_refused_with_their_cause(options, cause):
    with pytest.raises(BadInput, match=cause):
        verify.simulate(**EXAMPLE | QUICK | options)


def test_the_command_runs_the_users_files_and_writes_its_own(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text("print('loaded')\ndef f(x, t, w):\n    return -w\n")
    (tmp_path / "start.csv").write_text("x;w\n0;2,5\n1;2,5\n3,1416;2,5\n")
    (tmp_path / "k.json").write_text('{"A": -1, "B": 1, "C": 0}')
    options = ["--q", 0, "--controller", "k.json", "--initial", "start.csv", "--resolution", 16]
    found = cli("simulate", *options, "--f", "mine.py:f", "--duration", 1, "--json")
    assert (found.status, found.json["verdict"]) == (0, "supported")
    assert "not proof" in found.json["notes"][-1]
    table = np.genfromtxt("simulation/trajectory.csv", delimiter=",", names=True)
    assert table["output"] == pytest.approx(2.5 * np.exp(-table["t"]), rel=1e-5)
    assert np.loadtxt("simulation/state.csv", delimiter=",", skiprows=1).shape == (401, 18)
    assert sum((tmp_path / file).read_bytes()[1:4] == b"PNG" for file in found.json["files"]) == 3
    for reference in ("mine.py:g", "absent.py:f", "no_such_module:f"):
        assert cli("simulate", *options, "--f", reference).status == 2
