"""Random slips in a paper's proved steps: how many does the scan flag, and at the right line?

    python -m tests.benchmarks.scan_changes PAPER.tex NOTATION.toml [COUNT [SEED]]

Each change alters one sign, factor, power or transpose in the LaTeX of the second side of a proved
step. A change after which the step is still proved has left it true, and is listed apart.
"""

import random
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path
from unittest.mock import patch

import verify
from verify.latex.steps import walk

CHANGES = {
    "sign": [(r"\+", "-"), (r"(?<!\^\{)-", "+")],
    "factor": [
        (r"(?<![\^_{\d])2(?=[(\\A-Za-z])", "3"),
        (r"(?<=[-+])(?=[|A-Za-z]|\\(?:gam|sig|zeta))", "2"),
    ],
    "power": [(r"(?<=\^)2|(?<=\^\{)2(?=\})", "3"), (r"(?<=\^\{-)1", "2"), (r"(?<=\^\{-)2", "1")],
    "transpose": [(r"\^\\top|\^\{\\top\}", " ")],
}
# A change inside one of these makes another letter, and not a slip of algebra.
NAMES = re.compile(r"[_^]\{[^{}]*N[^{}]*\}|\\(?:label|eqref|hspace)\{[^{}]*\}")


def changes(text, step):
    start, end = step.span
    names = [found.span() for found in NAMES.finditer(text, start, end + 1)]
    for kind, rules in CHANGES.items():
        for pattern, new in rules:
            for found in re.compile(pattern).finditer(text, start, end + 1):
                if not any(first <= found.start() < last for first, last in names):
                    yield kind, found.span(), new


def main(paper, notation, count="100", seed="0"):
    text = Path(paper).read_text()
    judgements, judged = {}, walk.judged

    def remembered(link, premises):
        """Only the step that is changed is judged anew, which saves scanning 100 times over."""
        key = link.relation, link.role
        if key not in judgements:
            judgements[key] = judged(link, premises)
        return judgements[key]

    tally, draw = Counter(), random.Random(int(seed))
    with tempfile.TemporaryDirectory() as folder, patch.object(walk, "judged", remembered):
        file = Path(folder, "paper.tex")
        # Without comments, an offset in the scan's source is an offset in this text.
        text = re.sub(r"(?<!\\)%.*", "", text)
        file.write_text(text)
        proved = [step for step in verify.scan(file, notation).steps if step.verdict == "proved"]
        options = {step.span: list(changes(text, step)) for step in proved}
        for _ in range(int(count)):
            span = draw.choice([span for span, found in options.items() if found])
            kind, (start, end), new = options[span].pop(draw.randrange(len(options[span])))
            file.write_text(text[:start] + new + text[end:])
            line = text.count("\n", 0, start) + 1
            step = next(x for x in verify.scan(file, notation).steps if x.span[0] == span[0])
            flagged = step.suspect and step.lines[0] <= line <= step.lines[1]
            outcome = (
                "flagged" if flagged else "still proved" if step.verdict == "proved" else "missed"
            )
            tally.update([outcome, *["of which refuted"] * (step.verdict == "refuted")])
            if not flagged:
                around = text[start - 20 : start] + f"<<{new}>>" + text[end : end + 20]
                print(f"{outcome}: line {line}, {kind}: {around!r}: {step.reason}", flush=True)
    print(dict(tally))


if __name__ == "__main__":
    main(*sys.argv[1:])
