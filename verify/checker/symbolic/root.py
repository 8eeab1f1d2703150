"""A function of one variable has exactly one root in an interval.

On each piece of the interval the function has no root, or is strictly monotone.
"""

from itertools import pairwise

from flint import arb

from verify.checker.conclusion import Conclusion
from verify.checker.enclosure import Enclosure
from verify.checker.errors import BadInput, require
from verify.checker.fields import Fields
from verify.checker.symbolic.analysis.derivatives import derivative
from verify.checker.symbolic.language.syntax import read_term
from verify.checker.symbolic.language.terms import Term, symbol
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.language.values import Value, enclosure, value
from verify.checker.symbolic.proofs.steps import term_in


def decide(statement: Fields, witness: Fields) -> Conclusion:
    term, low, high = (term_in(statement, name) for name in ("term", "from", "to"))
    if len(term.free) != 1:
        raise BadInput("the term must hold exactly one symbol")
    cuts = [low, *map(read_term, witness.sequence("cuts")), high]
    roots = roots_between(term, [value(cut, {}) for cut in cuts])
    (name,) = term.free
    claim = (
        f"{text(term)} = 0 has exactly one root with "
        f"{text(low)} <= {text(symbol(name))} <= {text(high)}"
    )
    if len(roots) == 1:
        reason = f"{claim}, and it is in {roots[0]}"
        return Conclusion("proved", reason, {"root": roots[0]}, statement=claim)
    found = {f"root {count}": root for count, root in enumerate(roots, 1)}
    return Conclusion("refuted", f"it has {len(roots) or 'no'} roots there", found, statement=claim)


def roots_between(term: Term, cuts: list[Value]) -> list[Enclosure]:
    (name,) = term.free
    heights = [value(term, {name: cut}) for cut in cuts]
    roots = [enclosure(cuts[0])] * (heights[0] == 0)
    for (left, before), (right, after) in pairwise(zip(cuts, heights, strict=True)):
        require(left < right, "the cuts are not shown to increase")
        piece = {name: arb(left).union(arb(right))}
        if _is_apart(value(term, piece)):
            continue
        require(_is_apart(value(derivative(term, name), piece)), "a piece may not be monotone")
        require(all(x == 0 or _is_apart(x) for x in (before, after)), "a cut may be a root")
        if after == 0:
            roots.append(enclosure(right))
        elif before < 0 < after or after < 0 < before:  # the ball of their product may hold 0
            roots.append(Enclosure(enclosure(left).lower, enclosure(right).upper))
    return roots


def _is_apart(number: Value) -> bool:
    return bool(number > 0 or number < 0)
