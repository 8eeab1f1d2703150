"""The searches that large LMIs take. Most run here on small ones, with no dense search to help."""

import gc
import math
import subprocess
import sys
from fractions import Fraction
from itertools import combinations

import cvxpy as cp
import numpy as np
import pytest
import sympy as sp

import verify
from tests.lmi_examples import bounded_real, max_cut, stiff_system
from verify.formats import lmi as lmi_format
from verify.formats.sdpa import parse_sdpa
from verify.problems.matrices.modelling import expressions
from verify.search.matrices.lmi import linear, path, stages
from verify.search.matrices.lmi.sparse import schur, witness
from verify.search.matrices.lmi.sparse.system import System


@pytest.fixture
def quick_only(monkeypatch):
    monkeypatch.setattr(stages, "_LEAST_WORK", 0)
    monkeypatch.setattr(lmi_format, "MAX_COEFFICIENTS", 0)


@pytest.fixture
def file(tmp_path):
    def written(text):
        (tmp_path / "problem.dat-s").write_text(text)
        return tmp_path / "problem.dat-s"

    return written


def cycle(order):
    return [(i, i + 1) for i in range(order - 1)] + [(0, order - 1)]


def assert_tight(result, optimum, error=1e-13):
    """`error` allows for the rounding of the optimum that is given."""
    assert verify.check(result.certificates[0]).proved
    bounds, slack = result.values["objective"], error * abs(optimum)
    assert bounds.lower - slack <= optimum <= bounds.upper + slack
    assert bounds.upper - bounds.lower <= 1e-7 * abs(optimum)
    assert "less tightly" not in result.notes[-1]


def test_max_cut_of_an_odd_cycle(file, quick_only):
    assert_tight(verify.lmi(file(max_cut(131, cycle(131)))), 131 * math.cos(math.pi / 262) ** 2)


def test_the_command_loads_no_scipy_for_a_sparse_file(file):
    script = "import sys; from verify.cli.main import run; sys.exit(run(sys.argv[1:]) or "
    script += "'scipy' in sys.modules)"
    subprocess.run([sys.executable, "-c", script, "lmi", file(max_cut(40))], check=True)


def test_limits_count_what_a_file_holds():
    assert parse_sdpa(max_cut(2000), "cut", dense=False).blocks[0].order == 2000


def test_limits_count_what_an_expression_holds(monkeypatch):
    monkeypatch.setattr(expressions, "MAX_COEFFICIENTS", 500)
    y, P, A = cp.Variable(10), cp.Variable((10, 10), symmetric=True), np.ones((10, 10))
    assert verify.lmi([cp.diag(y) >> A]).proved
    for full in (A @ P @ A, cp.sum(y) * A):
        with pytest.raises(verify.BadInput, match="past the limit of 500 coefficients"):
            verify.lmi([full >> 0])


def test_irrational_data_keep_the_dense_limit(quick_only):
    with pytest.raises(verify.BadInput, match=r"irrational data.*past the limit"):
        verify.lmi([cp.Variable() >= verify.exact(sp.pi)])


def test_lovasz_number_with_equalities(quick_only):
    X = cp.Variable((5, 5), PSD=True)
    constraints = [cp.trace(X) == 1, *(X[edge] == 0 for edge in cycle(5))]
    assert_tight(verify.lmi(cp.Problem(cp.Maximize(cp.sum(X)), constraints)), math.sqrt(5))


@pytest.mark.parametrize("seed", range(6))
def test_an_optimum_that_is_built_in(seed, quick_only, monkeypatch):
    """Blocks of several orders, a spare unknown, and rows and unknowns over many decades."""
    monkeypatch.setattr(linear, "MAX_COEFFICIENTS", 0 if seed % 2 else 10**6)
    random, x = np.random.default_rng(seed), cp.Variable(7)
    units, best = 2.0 ** random.integers(-12, 12, 6), random.integers(1, 4, 6)
    y = cp.multiply(units, x[:6] + x[6] * np.eye(6)[0]) - best
    cost, constraints = 1, []
    for order in (1, 1, 3, 3, 14):
        F = random.integers(-3, 4, (6, order, order))
        F, rank = F + F.transpose(0, 2, 1), order // 2
        F[0] = np.eye(order)
        S, Z = np.diag(np.arange(order) < rank), np.diag(np.arange(order) >= rank)
        D = np.diag(2.0 ** random.integers(-8, 8, order))
        constraints.append(D @ (S + sum(y[k] * F[k] for k in range(6))) @ D >> 0)
        cost += (F * Z).sum(axis=(1, 2)) @ y
    assert_tight(verify.lmi(cp.Problem(cp.Minimize(cost), constraints)), 1, error=0)


def test_duals_that_are_all_singular(quick_only):
    """Bisecting a complete graph cuts n^2 / 4 edges."""
    n, y, z = 8, cp.Variable(8), cp.Variable()
    L = n * np.eye(n) - np.ones((n, n))
    problem = cp.Problem(cp.Maximize(cp.sum(y)), [L / 4 - cp.diag(y) + z * np.ones((n, n)) >> 0])
    result = verify.lmi(problem)
    assert_tight(result, n * n / 4)
    assert "range" in result.certificates[0]["witness"]["dual"][0]


def test_an_optimum_that_lies_at_infinity(quick_only):
    x, y = cp.Variable(), cp.Variable()
    problem = cp.Problem(cp.Minimize(x), [cp.bmat([[x - 1, 1], [1, y]]) >> 0])
    assert_tight(verify.lmi(problem), 1, error=0)


def test_the_other_verdicts(quick_only):
    y, J = cp.Variable(6), np.ones((6, 6))
    above = cp.diag(y) >> J
    assert verify.lmi([above, cp.sum(y) <= 36.01]).proved
    assert verify.lmi([above, cp.sum(y) <= 35.99]).refuted
    assert verify.lmi(cp.Problem(cp.Maximize(y[0]), [above])).facts == {"unbounded": True}
    P, A = cp.Variable((2, 2), symmetric=True), np.array([[1, 2], [0, 3]])
    assert verify.lmi([P >> 0, A.T @ P + P @ A >> 0], strict=True).proved
    assert verify.lmi([P >> 0, A.T @ P + P @ A << 0], strict=True).refuted
    # Only P = 0 is feasible, which floats cannot show; but it must not be refuted.
    pinched = verify.lmi([P >> 0, A.T @ P + P @ A << 0])
    assert pinched.verdict == "undecided"
    assert "no option raises that" in pinched.notes[-1]


def test_a_sign_that_floats_get_wrong_is_found_again_exactly(file, quick_only, monkeypatch):
    monkeypatch.setattr(witness, "float_sign", lambda M, _: {"factor": [["0"] * len(M)] * len(M)})
    assert_tight(verify.lmi(file(max_cut(4, list(combinations(range(4), 2))))), 4)


@pytest.mark.parametrize("share", [schur._Dense, schur._Sparse])
def test_each_way_to_the_schur_complement(share):
    random, n = np.random.default_rng(0), 30
    F = np.triu(random.integers(1, 9, (12, n, n)) * (random.random((12, n, n)) < 0.003))
    F[:, 0, 0], F[5] = np.arange(1, 13), np.triu(random.integers(1, 9, (n, n)))
    lines = [f"{k + 1} 1 {i + 1} {j + 1} {F[k, i, j]}" for k, i, j in np.argwhere(F)]
    blocks = parse_sdpa("\n".join(["12", "1", str(n), "1 " * 12, *lines]), "", dense=False).blocks
    ((_, terms),) = schur._batches(System(blocks, 13).groups[0])
    R = random.normal(size=(1, n, n))
    rows = (R @ (F + np.triu(F, 1).mT) @ R.mT).reshape(12, -1)
    assert np.allclose(share(terms).gram(R, R.mT @ R), rows @ rows.T)


def peak_gain(A, B, C, D):
    def gain(w):
        return np.linalg.norm(C @ np.linalg.solve(1j * w * np.eye(len(A)) - A, B) + D, 2)

    grid = np.append(0, np.logspace(-4, 9, 500))
    for _ in range(6):
        best = int(np.argmax(list(map(gain, grid))))
        grid = np.linspace(grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)], 21)
    return gain(grid[10])


@pytest.mark.parametrize(("inputs", "through"), [(1, 0), (2, 0), (2, 20)])
def test_the_norm_of_a_stiff_system(inputs, through, quick_only):
    system = (*stiff_system(12, inputs), through * np.eye(inputs))
    assert_tight(verify.lmi(bounded_real(*system), strict=True), peak_gain(*system), error=1e-9)


@pytest.mark.parametrize(("through", "norm"), [(0, 9), (-10, 100)])
def test_a_peak_at_either_end_with_a_mode_that_no_input_moves(through, norm, quick_only):
    """The inputs come first here, the gain is maximised, and nothing asks for P > 0."""
    A, B, C = np.diag([-0.5, -1024, -3]), np.array([[1], [1024], [0]]), np.ones((1, 3))
    P, g = cp.Variable((3, 3), symmetric=True), cp.Variable()
    side = P @ B + through * C.T
    M = cp.bmat([[(g + through**2) * np.eye(1), side.T], [side, A.T @ P + P @ A + C.T @ C]])
    assert_tight(verify.lmi(cp.Problem(cp.Maximize(2 * g), [M << 0])), -2 * norm, error=0)


def test_what_only_looks_like_a_bounded_real_lmi(monkeypatch):
    """An unstable system has a peak too, and a bound on P changes the optimum."""
    monkeypatch.setattr(stages, "_LEAST_WORK", 0)
    B, C = np.ones((2, 1)), np.ones((1, 2))
    assert verify.lmi(bounded_real(np.diag([1, -2]), B, C), strict=True).refuted
    problem = bounded_real(-np.eye(2), B, C)
    P = next(each for each in problem.variables() if each.ndim)
    bounded = cp.Problem(problem.objective, [*problem.constraints, P >> 2 * np.eye(2)])
    # Along (1, 1) the LMI says gain >= p + 1/p, for an eigenvalue p >= 2 of P.
    assert_tight(verify.lmi(bounded), 2.5, error=0)


def test_an_earlier_dual_serves_if_the_last_cannot_be_made_exact(file, quick_only, monkeypatch):
    dual = witness.SparseSearch._dual

    def fragile(search, iterate, *costs):
        if iterate.gap < 1e-8:
            raise witness.SearchFailed("no exact dual is near")
        return dual(search, iterate, *costs)

    monkeypatch.setattr(witness.SparseSearch, "_dual", fragile)
    bounds = verify.lmi(file(max_cut(20)), digits=11).values["objective"]
    assert 1e-11 < (bounds.upper - bounds.lower) / bounds.upper < 1e-7


def test_a_budget_that_ends_the_sparse_search_is_named(file, quick_only, monkeypatch):
    monkeypatch.setattr(witness, "_MOST_STEPS", 6)
    cut = file(max_cut(20))
    assert "less tightly" in (note := verify.lmi(cut).notes[-1])
    assert "used up its steps: effort=4 (--effort 4)" in note
    assert "less tightly" not in verify.lmi(cut, effort=4).notes[-1]


def test_a_budget_that_ends_the_dense_search_is_named(cli, file, monkeypatch):
    monkeypatch.setattr(path, "_WORK", 0)
    cut = file(max_cut(5, cycle(5)))
    assert "--effort 4" in cli("lmi", cut, "--digits", 25).out
    answer = cli("lmi", cut, "--digits", 25, "--effort", 4, "--json").json
    lower, upper = map(Fraction, answer["values"]["objective"].values())
    assert upper - lower < 1e-24
    assert "effort" not in answer["notes"][-1]


@pytest.mark.parametrize("effort", [0, 17, 1.5, True])
def test_a_bad_effort_is_refused(effort):
    with pytest.raises(verify.BadInput, match="effort must be"):
        verify.lmi([cp.Variable() >= 0], effort=effort)


def test_the_collector_is_left_as_it_was():
    with pytest.raises(verify.BadInput):
        verify.lmi([])
    assert gc.isenabled()
