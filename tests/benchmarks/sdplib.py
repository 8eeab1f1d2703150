"""The table of docs/lmi.md: python tests/benchmarks/sdplib.py FOLDER

FOLDER holds SDPLIB's *.dat-s files and optimal_values.csv, with the columns name, table_value,
vsdp_lower and vsdp_upper. The status is 1 if a problem is undecided or not enclosed to 1e-5.
"""

import csv
import sys
import time
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import verify

DIGITS = 9
TARGET = Fraction(1, 10**5)


def printed_range(text):
    """All that the printed number may stand for, whether it was rounded or truncated."""
    unit = Fraction(10) ** Decimal(text).as_tuple().exponent
    return verify.Enclosure(Fraction(text) - unit, Fraction(text) + unit)


def judged(result, printed):
    """Our column, whether the printed optimum is provably off, and whether the target is met."""
    if printed == "primal infeasible":
        return "infeasible" if result.refuted else result.verdict, False, result.refuted
    if printed == "dual infeasible":
        unbounded = "unbounded" in result.facts
        return "unbounded" if unbounded else result.verdict, False, unbounded
    if not result.proved:
        return result.verdict, False, False
    bounds = result.values["objective"]
    shown = "[{lower}, {upper}]".format_map(bounds.to_json(DIGITS + 1 if bounds.lower else 2))
    tight = bounds.upper - bounds.lower <= TARGET * max(abs(bounds.upper), TARGET)
    return shown, not bounds.overlaps(printed_range(printed)), tight


def main(folder):
    with (folder / "optimal_values.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    print("| Problem | SDPLIB | VSDP | `verify lmi` | CPU s |\n|---|---|---|---|---|")
    lmi, missed = verify.lmi, 0
    for row in rows:
        start = time.process_time()
        result = lmi(folder / f"{row['name']}.dat-s", digits=DIGITS)
        seconds = time.process_time() - start
        if result.certificates:
            verify.check(result.certificates[0])
        ours, off, met = judged(result, row["table_value"])
        printed = row["table_value"] + (" **off**" if off else "")
        vsdp = f"[{row['vsdp_lower']}, {row['vsdp_upper']}]" if row["vsdp_upper"] else ""
        print(f"| {row['name']} | {printed} | {vsdp} | {ours} | {seconds:.1f} |", flush=True)
        missed += not met
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
