"""Each piece of work beside its peer, in one run: `python -m tests.benchmarks.speed [SDPLIB]`.

Prints tables of docs/benchmarks.md. SDPLIB is a folder that holds control2.dat-s.
"""

import math
import os
import resource
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import cvxpy as cp
import mpmath
import numpy as np
import psutil
from scipy.linalg import solve_continuous_are, solve_discrete_are
from threadpoolctl import threadpool_limits

import verify
from tests import oracles
from tests.benchmarks import equations
from verify.formats.sdpa import read_sdpa

PLANT = {"q": "0.1", "sigma": "0.2"}
VERIFY = str(Path(sys.executable).with_name("verify"))
# Run in a process of its own; prints the time, and the memory in MB before and at the peak.
ONE_DESIGN = """
import sys, time, verify
def design(N): assert verify.design(q="0.1", sigma="0.2", modes=N, certify_controller=False).proved
def status(name): return int(open("/proc/self/status").read().split(name)[1].split()[1]) / 1024
design(3)
before, start = status("VmRSS"), time.perf_counter()
design(int(sys.argv[1]))
print(time.perf_counter() - start, before, status("VmHWM"))
"""
ONE_THREAD = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def processor_time():
    """With that of the children that have ended. Other work on the machine sways it far less."""
    return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def seconds(work, clock=processor_time):
    start = clock()
    work()
    return clock() - start


def race(name, ours, peer, target, repeats=5, clock=processor_time):
    """The best of several alternating runs, after one of each to warm the caches."""
    runs = [(seconds(ours, clock), seconds(peer, clock)) for _ in range(repeats + 1)][1:]
    row(name, *map(min, zip(*runs, strict=True)), target)


def row(name, own, other, target):
    print(f"| {name} | {own:.3g} s | {other:.3g} s | {own / other:.2f} | {target} |", flush=True)


def proved(result):
    if not result.proved:
        raise SystemExit(f"the benchmark's problem was not proved: {result.reason}")


def command(*arguments):
    """Wall time, and the peak of the memory of the process and its workers together."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(
        arguments, env=ONE_THREAD, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while process.poll() is None:
        try:
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(each.memory_info().rss for each in family))
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.1)
    if process.returncode:
        raise SystemExit(f"{arguments} ended with status {process.returncode}")
    return time.perf_counter() - start, peak / 2**20


def quietly(*arguments):
    return lambda: subprocess.run(arguments, env=ONE_THREAD, check=True, capture_output=True)


def design(N=200):
    """The command. Its start-up is its time at N = 3."""
    gamma, sigma = float(verify.gamma(**PLANT, modes=N).values["gamma"]), 0.2
    A, B, C = map(oracles.floats, oracles.plant(0.1, N))
    I, R = np.eye(N), np.diag([1] + [-1 / (gamma * sigma)] * N)

    def typed(modes):
        done = quietly(VERIFY, "design", "--q", "0.1", "--sigma", "0.2", "--modes", str(modes))()
        if b"certified too" not in done.stdout:
            raise SystemExit("the rounded controller was not certified")

    def peer():
        for b in (B, C.T):
            solve_continuous_are(A, np.c_[b, I], sigma / gamma * I, R)

    works = (partial(typed, N), partial(typed, 3), peer)
    whole, start_up, other = map(min, zip(*(map(seconds, works) for _ in range(5)), strict=True))
    row(f"`verify design`, N = {N} / two `solve_continuous_are`", whole - start_up, other, "1.0")


def riccati(n=200):
    def race_scipy(name, arguments, target, *, discrete=False):
        peer = solve_discrete_are if discrete else solve_continuous_are
        race(
            f"{name} / `{peer.__name__}`",
            lambda: proved(verify.riccati(*arguments, discrete=discrete)),
            lambda: peer(*arguments),
            target,
        )

    dense = partial(equations.dense, n, scale=math.sqrt(n))
    race_scipy(f"Riccati, n = {n}, {n} inputs", dense(n), "1.0")
    race_scipy(f"Riccati, n = {n}, {n} inputs, dense R", dense(n, dense_R=True), "1.0")
    race_scipy(f"Riccati, n = {n}, 50 inputs, dense R", dense(50, dense_R=True), "1.0")
    race_scipy(f"Riccati, n = {n}, 20 inputs", dense(20), "1.0")
    race_scipy(f"Riccati, n = {n}, 2 inputs, A nearly stable", dense(2, scale=1, shift=-0.9), "1.0")
    race_scipy("Riccati, n = 55, badly scaled", equations.flutter(), "10")
    for m in (20, 50, n):
        name = f"discrete Riccati, n = {n}, {m} inputs"
        race_scipy(name, equations.dense(n, m), "1.5", discrete=True)


def verdict_first():
    def until_verdict(h):
        plant = ["--q", "0.5", "--sigma", "0.1", "--modes", "8", "--plant-q", "0.4"]
        arguments = [VERIFY, "design", *plant, "--sampling", h]
        with psutil.Popen(arguments, env=ONE_THREAD, stdout=subprocess.PIPE) as process:
            process.stdout.readline()
            taken = sum(process.cpu_times()[:2])
            process.kill()
        return taken

    runs = [(until_verdict("0.12"), until_verdict("0.1")) for _ in range(3)]
    name = "the verdict of a design that is refuted at h = 0.12 / of the same, proved at 0.1"
    row(name, *map(min, zip(*runs, strict=True)), "2")


def theorem2(N=8):
    statement = PLANT | {"modes": N, "gain": "harmonic", "sampling": "0.05"}
    unknowns = [cp.Variable((N, N), symmetric=True) for _ in range(4)]
    Psi = oracles.printed_psi(statement, *unknowns, block=cp.bmat)
    constraints = [Psi << 0, *(P >> 0 for P in unknowns)]
    race(
        f"Theorem 2, N = {N} / cvxpy with Clarabel",
        lambda: proved(verify.design(**statement)),
        lambda: cp.Problem(cp.Minimize(0), constraints).solve(solver=cp.CLARABEL),
        "1.3",
        repeats=2,
    )


def control2(folder):
    path = Path(folder) / "control2.dat-s"
    problem = read_sdpa(path)
    x, cones = cp.Variable(len(problem.objective) - 1), []
    for block in problem.blocks:
        F = np.zeros((len(problem.objective), block.order, block.order))
        for k, i, j, value in block.terms:
            F[k, i, j] = F[k, j, i] = float(value)
        cones.append(F[0] + cp.reshape(F[1:].reshape(len(F) - 1, -1).T @ x, F[0].shape, "C") >> 0)
    cost = cp.Minimize(np.array(list(map(float, problem.objective[1:]))) @ x)
    for name, options, target in (
        ("feasible", {"digits": 0}, "1.3"),
        ("with both bounds", {}, "none"),
    ):
        race(
            f"control2 {name} / cvxpy with Clarabel",
            lambda options=options: proved(verify.lmi(path, **options)),
            lambda: cp.Problem(cost, cones).solve(solver=cp.CLARABEL),
            target,
        )


def gain():
    def summed():
        with mpmath.workdps(100):
            square = mpmath.mpf(3) / 10
            mpmath.nsum(lambda n: 1 / (n**2 - square), [3, mpmath.inf])

    race(
        "gamma to 1,000 digits / `mpmath.nsum` to 100",
        lambda: proved(verify.gamma(**PLANT, modes=3, digits=1000)),
        summed,
        "below 1",
    )


def commands():
    """Returns the audit's time and memory."""
    with tempfile.TemporaryDirectory() as folder:
        audit, memory = command(VERIFY, "audit", "--jobs", "2", "--out", folder)
        check = min(seconds(quietly(VERIFY, "check", folder), time.perf_counter) for _ in range(3))
    row("`verify check` / `verify audit`", check, audit, "0.2")
    importing = quietly(sys.executable, "-c", "import scipy.linalg")
    race("`verify --help` / `import scipy.linalg`", quietly(VERIFY, "--help"), importing, "below 1")
    return audit, memory


def busy_machine():
    """A call in a fresh process, while every core is taken."""
    call = [sys.executable, "-c", "import verify; verify.controller(([-7], [1, 6]), q='0.15')"]
    spin = [sys.executable, "-c", "while True: pass"]
    others = [subprocess.Popen(spin) for _ in range(os.cpu_count())]
    try:
        name = "a call on a busy machine, with BLAS's default threads / with one"
        threaded = partial(subprocess.run, call, check=True)
        race(name, threaded, quietly(*call), "1.2", clock=time.perf_counter)
    finally:
        for other in others:
            other.kill()
            other.wait()


def growth():
    print("\n| N | Time | Peak memory | Of it, the problem's |\n|---|---|---|---|")
    measured = {}
    for N in (100, 300, 1000):
        elapsed, before, peak = map(
            float, quietly(sys.executable, "-c", ONE_DESIGN, str(N))().stdout.split()
        )
        measured[N] = elapsed, peak - before
        print(f"| {N} | {elapsed:.3g} s | {peak:.0f} MB | {measured[N][1]:.0f} MB |", flush=True)
    powers = [
        math.log10(large / small)
        for small, large in zip(measured[100], measured[1000], strict=True)
    ]
    print("\nFrom 100 to 1,000, time grows like N^{:.2f} and memory like N^{:.2f}.".format(*powers))


def main(sdplib=None):
    growth()
    print("\n| Work / peer | Ours | Peer | Ratio | Target |\n|---|---|---|---|---|")
    with threadpool_limits(1):
        design()
        verdict_first()
        riccati()
        theorem2()
        if sdplib:
            control2(sdplib)
        gain()
    busy_machine()
    print("\nThe audit takes {:.0f} s and {:.0f} MB with two workers.".format(*commands()))
    if not sdplib:
        print(
            "control2 was left out: give the folder that holds it, as in `make bench SDPLIB=DIR`."
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
