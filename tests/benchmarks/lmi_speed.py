"""The LMI tables of docs/benchmarks.md: python -m tests.benchmarks.lmi_speed [SDPLIB]

SDPLIB is a folder of its *.dat-s files. Those rows need sdpa-python, which is under the GPL and is
no dependency of ours. All figures are processor time, with one thread.
"""

import json
import math
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from contextlib import suppress
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path

import cvxpy as cp
from threadpoolctl import threadpool_limits

import verify
from tests.lmi_examples import bounded_real, max_cut, stiff_system
from verify.threads import ONE_THREAD_ENVIRONMENT

PROBLEMS = ("theta2", "mcp250-1", "mcp500-1", "arch0", "truss5", "control4", "qap6")
SDPA = """
import sys, sdpap
sdpap.solve(*sdpap.importsdpa(sys.argv[1]), {"print": "no", "numThreads": 1})
"""
# Prints the time of the call, and the memory in MB that it adds.
ONE_CALL = """
import sys, time, verify
def status(name): return int(open("/proc/self/status").read().split(name)[1].split()[1]) / 1024
verify.lmi(sys.argv[1])
before, start = status("VmRSS"), time.process_time()
bounds = verify.lmi(sys.argv[2]).values["objective"]
assert bounds.upper - bounds.lower < bounds.upper / 10**7
print(time.process_time() - start, status("VmHWM") - before)
"""


def python(*arguments):
    """The processor time of a whole process, and its output."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        env=os.environ | ONE_THREAD_ENVIRONMENT,
        check=True,
        capture_output=True,
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, done.stdout


def seconds(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def require_tight(lower, upper):
    if not (upper - lower) * 10**7 <= abs(upper):
        raise SystemExit(f"the optimum is enclosed only in [{float(lower)}, {float(upper)}]")


def race(name, ours, peer, repeats=5):
    """The best of several alternating runs. Returns the ratio."""
    own, other = map(min, zip(*[(ours(), peer()) for _ in range(repeats)], strict=True))
    print(f"| {name} | {own:.2f} s | {other:.2f} s | {own / other:.2f} |", flush=True)
    return own / other


def sdplib_row(path):
    def ours():
        elapsed, output = python("-m", "verify", "lmi", path, "--json")
        require_tight(*map(Fraction, json.loads(output)["values"]["objective"].values()))
        return elapsed

    return race(f"{path.stem} / sdpa-python", ours, lambda: python("-c", SDPA, path)[0])


def bounded_real_row(order):
    system = stiff_system(order, inputs=2)

    def ours():
        bounds = verify.lmi(bounded_real(*system)).values["objective"]
        require_tight(bounds.lower, bounds.upper)

    def peer():
        with suppress(cp.SolverError), warnings.catch_warnings(action="ignore"):
            return bounded_real(*system).solve(solver=cp.CLARABEL)

    outcome = ", which gives up" if peer() is None else ""
    name = f"stiff bounded-real LMI, order {order} / cvxpy with Clarabel{outcome}"
    race(name, lambda: seconds(ours), lambda: seconds(peer), repeats=3)


def growth(orders=(50, 150, 500)):
    print("\n| Order of max-cut | Time | Memory added |\n|---|---|---|")
    measured = []
    with tempfile.TemporaryDirectory() as folder:
        warming, path = Path(folder, "first.dat-s"), Path(folder, "cut.dat-s")
        warming.write_text(max_cut(25))
        for order in orders:
            path.write_text(max_cut(order))
            measured.append(list(map(float, python("-c", ONE_CALL, warming, path)[1].split())))
            print("| {} | {:.2f} s | {:.0f} MB |".format(order, *measured[-1]), flush=True)
    pairs = zip(measured[0], measured[-1], strict=True)
    powers = [math.log(large / small, orders[-1] / orders[0]) for small, large in pairs]
    print("\nTime grows like n^{:.2f} and memory like n^{:.2f}.".format(*powers))


def main(sdplib=None):
    print("\n| LMI / peer | Ours | Peer | Ratio |\n|---|---|---|---|")
    with threadpool_limits(1):
        for order in (30, 40):
            bounded_real_row(order)
    if sdplib and find_spec("sdpap"):
        ratios = [sdplib_row(Path(sdplib, f"{name}.dat-s")) for name in PROBLEMS]
        print(f"\nBeside sdpa-python the median ratio is {statistics.median(ratios):.2f}.")
    else:
        print("\nSDPLIB's rows were left out: they need its folder, and sdpa-python.")
    growth()


if __name__ == "__main__":
    main(*sys.argv[1:])
