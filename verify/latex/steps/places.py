"""The relations that a notation file names, by label or by line."""

import re

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.latex.paper import Formula, Paper
from verify.latex.source import Source

_LINES = re.compile(r"(?:(?P<file>.+):)?(?P<first>[0-9]{1,7})(?:-(?P<last>[0-9]{1,7}))?")


def marked(paper: Paper, source: Source) -> dict[tuple[Formula, int], str]:
    """For each relation that is named, the list that names it. A line is that of its sign."""
    found: dict[tuple[Formula, int], str] = {}
    signs = [
        (formula, at, *source.line(sign.at))
        for formula in paper.formulas
        for at, sign in enumerate(formula.chain.relations)
    ]
    main = source.line(0)[0]
    for key, places in paper.notation.places.items():
        for place in places:
            named = [x[:2] for x in signs if place in (*x[0].chain.labels, *x[0].passage.labels)]
            if not named and (lines := _LINES.fullmatch(place)):
                span = range(int(lines["first"]), int(lines["last"] or lines["first"]) + 1)
                named = [x[:2] for x in signs if x[2] == (lines["file"] or main) and x[3] in span]
            if not named:
                raise BadInput(
                    f"{paper.notation.where}: {key} names {quoted(place)}, which is neither the "
                    "label of a relation nor a line on which the sign of one stands"
                )
            found |= dict.fromkeys(named, key)
    return found
