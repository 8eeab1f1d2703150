"""An enclosure of a term's value, for all values of its symbols in given intervals."""

from flint import arb

from verify.checker.conclusion import Conclusion
from verify.checker.errors import require
from verify.checker.fields import Fields
from verify.checker.symbolic.language.terms import symbol
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.language.values import enclosure, value
from verify.checker.symbolic.proofs.steps import term_in


def decide(statement: Fields, witness: Fields) -> Conclusion:
    term, box, point, ranges = term_in(statement, "term"), statement.part("at"), {}, []
    for name in sorted(term.free):
        ends = box.part(name)
        low, high = ends.number("lower"), ends.number("upper")
        require(low <= high, "an interval is empty")
        point[name] = low if low == high else arb(low).union(arb(high))
        shown = f"= {low}" if low == high else f"in [{low}, {high}]"
        ranges.append(f"{text(symbol(name))} {shown}")
    found = enclosure(value(term, point))
    claim = f"{text(term)} is in {found}" + (f", for {', '.join(ranges)}" if ranges else "")
    return Conclusion("proved", claim, {"value": found}, statement=claim)
