"""The figures of docs/riccati.md for discrete time: python -m tests.benchmarks.darex FOLDER

FOLDER holds the darex_*.json files. The status is 1 if one is not proved, or if a closed form is
not inside its enclosure.
"""

import json
import sys
from pathlib import Path

import verify
from tests.benchmarks.carex import closed_form, size, timed


def holds(enclosure, text):
    try:
        return enclosure.overlaps(verify.Enclosure(text, text))
    except verify.BadInput:
        return enclosure.overlaps(closed_form(text))


def is_right(path):
    content = json.loads(path.read_text())
    known = content.pop("X", [])
    result, seconds = timed(content, discrete=True)
    if not result.proved:
        print(f"{path.stem}: {result}")
        return False
    X = result.values["X"]
    entries = [entry for row in X for entry in row]
    width = max(entry.upper - entry.lower for entry in entries) / max(map(size, entries))
    right = all(holds(X[i, j], x) for i, row in enumerate(known) for j, x in enumerate(row))
    sign = result.facts["definiteness"]
    print(f"{path.stem}: {sign}, width {float(width):.0e}, {seconds:.2f} s, right: {right}")
    return right and verify.check(result.certificates[0]).proved


if __name__ == "__main__":
    outcomes = [is_right(path) for path in sorted(Path(sys.argv[1]).glob("darex_*.json"))]
    sys.exit(0 if outcomes and all(outcomes) else 1)
