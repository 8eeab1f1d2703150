"""The table of docs/riccati.md: python tests/benchmarks/carex.py FOLDER

FOLDER holds closed_form.json and the carex_*_data.npz files of scipy's test data. The status is 1
if an answer is wrong or undecided, or if a closed form is not enclosed to 1e-12.
"""

import json
import re
import sys
import time
from fractions import Fraction
from pathlib import Path

import numpy as np
from flint import arb, ctx, fmpq

import verify

TERM = re.compile(r"([+-]?)(\d+)?\*?(?:sqrt\((\d+)\))?(?:/(\d+))?")
TARGET = Fraction(1, 10**12)


def closed_form(text):
    """Encloses a sum of terms such as -2*sqrt(5)/9, far more narrowly than any result."""
    with ctx.workprec(8192):
        total = arb(0)
        for term in re.findall(r"[+-]?[^+-]+", text.replace(" ", "")):
            sign, factor, radicand, divisor = TERM.fullmatch(term).groups()
            rational = fmpq(int(sign + (factor or "1")), int(divisor or 1))
            total += rational * arb(int(radicand or 1)).sqrt()
        return verify.Enclosure.of_ball(total)


def timed(*arguments, **options):
    start = time.process_time()
    return verify.riccati(*arguments, **options), time.process_time() - start


def size(entry):
    return max(abs(entry.lower), abs(entry.upper))


def closed_form_row(case):
    """The width is relative to each entry itself."""
    result, seconds = timed(case["A"], q=case["Q"], g=case["G"])
    name = case["id"] + (f", eps = {float(Fraction(case['eps'])):g}" if case["eps"] else "")
    if not result.proved:
        return row(name, len(case["A"]), result, None, seconds), (
            result.refuted and not case["stabilizing"]
        )
    found = [entry for entries in result.values["X"] for entry in entries]
    exact = [closed_form(text) for texts in case["X"] for text in texts]
    width = max((entry.upper - entry.lower) / size(entry) for entry in found)
    right = case["stabilizing"] and all(map(verify.Enclosure.overlaps, found, exact))
    return row(name, len(case["A"]), result, width, seconds), right and width <= TARGET


def stored_row(path):
    """The width is relative to the largest entry, since many entries are zero or nearly."""
    with np.load(path, allow_pickle=False) as data:
        A, B, Q, R = (data[name] for name in "ABQR")
    result, seconds = timed(A, B, Q, R)
    width = None
    if result.proved:
        corner = result.values["X"][0, 0]
        width = (corner.upper - corner.lower) / np.abs(result.values["X"].midpoint()).max()
    return row(path.stem.removesuffix("_data"), len(A), result, width, seconds), result.proved


def row(name, order, result, width, seconds):
    sign = result.facts.get("definiteness", "")
    shown = "" if width is None else f"{float(width):.0e}"
    return f"| {name} | {order} | {result.verdict} | {sign} | {shown} | {seconds:.2f} |"


def main(folder):
    verify.riccati(-1, 1, 1)  # Imports are not timed.
    print("| Case | n | Verdict | X | Relative width | CPU seconds |\n" + "|---" * 6 + "|")
    cases = json.loads((folder / "closed_form.json").read_text())["cases"]
    files = sorted(folder.glob("carex_*_data.npz"), key=lambda path: int(path.stem.split("_")[1]))
    failures = 0
    for make, item in [(closed_form_row, case) for case in cases] + [
        (stored_row, f) for f in files
    ]:
        line, right = make(item)
        print(line if right else f"{line} MISSED", flush=True)
        failures += not right
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
