"""Riccati equations among a solver's outputs, stray numbers, and the objects of libraries."""

import control
import mpmath
import numpy as np
import pytest
import scipy.io
import scipy.linalg
import scipy.signal

import verify
from tests import writers
from verify import BadInput

PLANT = {"A": [[0, 1], [0, 0]], "B": [[0], [1]], "Q": [[1, 0], [0, 2]]}
X0 = [[2, 1], [1, 2]]


def solution(result):
    return np.array(result.values["X"].midpoint())


def problem(n, m):
    draw = np.random.default_rng(n + 10 * m)
    A, B = draw.normal(size=(n, n)), draw.normal(size=(n, m))
    return {"A": A, "B": B, "Q": 3 * np.eye(n), "R": 2 * np.eye(m)}, draw.normal(size=(n, m)) / 9


@pytest.mark.parametrize("outputs", ["K S e", "K S P", "K S E", "G X L", "K X L", "K P E"])
@pytest.mark.parametrize(("n", "m"), [(1, 1), (2, 1), (2, 2), (4, 2)])
@pytest.mark.parametrize("crossed", [False, True])
def test_what_lqr_and_care_leave_behind(tmp_path, outputs, n, m, crossed):
    given, N = problem(n, m)
    given |= {"N": N} if crossed else {}
    K, X, poles = control.lqr(*given.values())
    poles = np.real_if_close(poles)[:, None]
    left = dict(zip(outputs.split(), (K, X, poles), strict=True))
    path = writers.as_mat(tmp_path, given | left | {"g": 9.81, "x": np.zeros((9000, n)), "n": n})
    assert solution(verify.riccati(path)) == pytest.approx(X)


@pytest.mark.parametrize(("n", "m"), [(1, 1), (2, 1), (2, 2)])
def test_what_dlqr_leaves_behind_shows_discrete_time(n, m):
    given, _ = problem(n, m)
    K, S, _ = control.dlqr(*given.values())
    with pytest.raises(BadInput, match="S solves the discrete"):
        verify.riccati(given | {"K": K, "S": S})
    assert verify.riccati(given | {"K": K, "S": S}, ignore=["S"]).proved


@pytest.mark.parametrize("name", ["S", "N", "s"])
@pytest.mark.parametrize(("n", "m"), [(2, 1), (2, 2)])
def test_the_cross_term_under_each_name(name, n, m):
    given, N = problem(n, m)
    found = verify.riccati(given | {name: N})
    assert solution(found) == pytest.approx(scipy.linalg.solve_continuous_are(*given.values(), s=N))
    assert f"S ({n} x {m}) from {name}" in found.notes[0] and "(XB + S)" in found.notes[0]


@pytest.mark.parametrize(
    "strays",
    [
        {"a": 0.3, "b": 0.1, "g": 9.81, "q": 2},
        {"E": 2e11, "S": 0.5, "N": 100, "G": 8e10, "X": 3},
        {"R": 1, "r": 0.05, "e": [1, 2, 3], "x": [1, 2], "s": 2},
        {"G": [[0, 0], [0, 1]], "N": 0},
    ],
)
def test_what_is_plainly_unrelated_does_not_stop_the_work(strays):
    assert solution(verify.riccati(PLANT | strays)).round(9).tolist() == X0


SQUARE = {"A": np.zeros((2, 2)), "B": np.eye(2), "Q": np.eye(2)}


@pytest.mark.parametrize(
    ("content", "part", "name"),
    [
        (SQUARE | {"S": np.eye(2)}, "S", "S"),
        (SQUARE | {"S": 2 * np.eye(2), "K": np.eye(2)}, "S", "S"),
        (SQUARE | {"G": 2 * np.eye(2)}, "G", "G"),
        (PLANT | {"n": [0.5, 0]}, "S", "n"),
        (PLANT | {"M": [[2, 0], [0, 3]]}, "E", "M"),
        (PLANT | {"M": [0.5, 0]}, "S", "M"),
        (PLANT | {"Ru": 4}, "R", "Ru"),
        (SQUARE | {"A": np.diag([1, 2]), "V": np.eye(2), "E": np.diag([1, 2])}, "E", "E"),
        ({"A": 1, "B": 1, "Q": 1, "e": 2}, "E", "e"),
        ({"A": 1, "B": 1, "Q": 9, "N": 2}, "S", "N"),
    ],
)
def test_two_readings_are_both_offered(cli, tmp_path, content, part, name):
    path = writers.as_json(tmp_path, content)
    refusal = cli("riccati", path)
    assert refusal.status == 2
    assert f"--use {part}={name}" in refusal.err and f"--ignore {name}" in refusal.err
    taken, left = (
        cli("riccati", path, *o) for o in (["--use", f"{part}={name}"], ["--ignore", name])
    )
    assert f"from {name}" in taken.out and f"from {name}" not in left.out
    assert taken.status < 2 and left.status == 0


def test_a_near_name_is_taken_aloud(cli, tmp_path):
    path = writers.as_mat(tmp_path, PLANT | {"r": 0.05})
    assert (
        "r was taken for the weight R; to leave it out, give --ignore r" in cli("riccati", path).out
    )
    assert "R = I" in cli("riccati", path, "--ignore", "r").out


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--use", "R"], "PART=NAME"),
        (["--use", "Z=A"], "none of A, B"),
        (["--use", "R=W"], "no variable 'W'"),
        (["--ignore", "W"], "no variable 'W'"),
        (["--use", "G=Q,Q=Q,B=B"], "either G, or B"),
    ],
)
def test_bad_names(cli, tmp_path, options, message):
    assert message in cli("riccati", writers.as_json(tmp_path, PLANT), *options).err


@pytest.mark.parametrize(
    "added", [{"N": [1, 2, 3]}, {"E": [2, 2]}, {"N": "[1; 0]"}, {"S": {"v": 1}}]
)
def test_a_misshapen_term_is_not_dropped(added):
    with pytest.raises(BadInput, match=r"read as the|is an object"):
        verify.riccati(PLANT | added)


def test_one_of_two_systems_is_chosen_by_its_a():
    both = {"sysc": PLANT, "sysd": PLANT | {"Ts": 0.1}}
    with pytest.raises(BadInput, match=r'use=."A": "sysc.A"'):
        verify.riccati(both)
    assert verify.riccati(both, use={"A": "sysc.A"}).proved
    with pytest.raises(BadInput, match="discrete"):
        verify.riccati(both, use={"A": "sysd.A"})


def test_what_loadmat_returns_is_read_as_the_file_is(tmp_path):
    assert verify.riccati(scipy.io.loadmat(writers.as_mat(tmp_path, {"sys": PLANT}))).proved
    with pytest.raises(BadInput, match=r"sys\.Ts means discrete"):
        verify.riccati(scipy.io.loadmat(writers.as_mat(tmp_path, PLANT | {"sys": {"Ts": 1}})))


@pytest.mark.parametrize("make", [control.ss, scipy.signal.StateSpace])
def test_a_system_gives_its_a_and_b(make):
    (A, B, Q, R), N = problem(2, 1)[0].values(), problem(2, 1)[1]
    system = make(A, B, np.eye(2), np.zeros((2, 1)))
    plain, crossed = (control.lqr(A, B, Q, R, *more)[1] for more in ([], [N]))
    assert solution(verify.riccati(system, Q, R)) == pytest.approx(plain)
    assert solution(verify.riccati(system, Q, r=R)) == pytest.approx(plain)
    assert solution(verify.riccati(system, Q, R, N)) == pytest.approx(crossed)
    assert solution(verify.riccati(system, q=Q, r=R, s=N)) == pytest.approx(crossed)
    for arguments, message in (
        ((system,), "riccati\\(system, Q, R, N\\)"),
        ((system, Q, R, N, None, N), "twice"),
        ((control.tf(1, [1, 1]), 1, 1), "state space"),
    ):
        with pytest.raises(BadInput, match=message):
            verify.riccati(*arguments)


def test_a_plain_zero_gives_a_lyapunov_equation():
    A, Q = np.array([[-1.0, 1], [0, -2]]), np.eye(2)
    found = verify.riccati(A, q=Q, g=0)
    assert solution(found) == pytest.approx(scipy.linalg.solve_continuous_lyapunov(A.T, -Q))
    assert "XA + A'X + Q = 0" in found.notes[0]
    assert "Lyapunov" not in verify.riccati(A, q=Q, g=mpmath.matrix([[0, 0], [0, 1]])).notes[0]
    with pytest.raises(BadInput, match="must be 2 x 2"):
        verify.riccati(A, q=Q, g=1)
