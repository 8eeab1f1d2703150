"""Random slips in a paper's proved steps: how many does the scan flag, and at the right line?

    python -m tests.benchmarks.scan_changes PAPER.tex COUNT SEED [NOTATION.toml]

Each change alters one sign, factor, power or transpose in the LaTeX of the second side of a proved
step. A step that is still proved is true; one that still holds on random values may be false.
"""

import random
import re
import sys
import tempfile
import time
from collections import Counter
from functools import cache
from pathlib import Path
from unittest.mock import patch

import verify
from verify.latex import paper as paper_module
from verify.latex.steps import walk
from verify.latex.steps.judge import Judgement

CHANGES = {
    "sign": [(r"\+", "-"), (r"(?<!\^\{)-", "+")],
    "factor": [
        (r"(?<![\^_{\d])2(?=[(\\A-Za-z])", "3"),
        (r"(?<=[-+])(?=[|A-Za-z]|\\(?:gam|sig|zeta))", "2"),
    ],
    "power": [(r"(?<=\^)2|(?<=\^\{)2(?=\})", "3"), (r"(?<=\^\{-)1", "2"), (r"(?<=\^\{-)2", "1")],
    "transpose": [(r"\^(?:\\top|T)|\^\{(?:\\top|T)\}|\\T\b|'", " ")],
}
# A change inside one of these makes another letter, and not a slip of algebra.
NAMES = re.compile(r"_\{[^{}]*\}|\^\{[^{}]*N[^{}]*\}|\^-|\\(?:label|eqref|hspace|text)\{[^{}]*\}")


def changes(text, step):
    start, end = step.span
    names = [found.span() for found in NAMES.finditer(text, start, end + 1)]
    for kind, rules in CHANGES.items():
        for pattern, new in rules:
            for found in re.compile(pattern).finditer(text, start, end + 1):
                if not any(first <= found.start() < last for first, last in names):
                    yield kind, found.span(), new


def parsed(tokens):
    return _parsed(tuple(token._replace(at=0) for token in tokens))


_parsed = cache(paper_module.pieces_of)


def main(paper, count, seed, notation=None):
    # Without comments, an offset in the scan's source is an offset in this text.
    text = re.sub(r"(?<!\\)%.*", "", Path(paper).read_text())
    macros = next(Path(paper).parent.glob("macros.tex"), None)
    judgements, judged = {}, walk.judged
    tally, draw, proved, fresh = Counter(), random.Random(int(seed)), [], []

    def remembered(link, premises):
        """After the first scan only the two steps that share the changed side are judged."""
        key = link.relation, link.role
        if not proved:
            judgements[key] = judged(link, premises)
        elif key not in judgements and len(fresh) < 2 and not any(x.suspect for x in fresh):
            fresh.append(judged(link, premises))
            return fresh[-1]
        return judgements.get(key, Judgement("unread", "it is not judged again"))

    with (
        tempfile.TemporaryDirectory() as folder,
        patch.object(walk, "judged", remembered),
        patch.object(paper_module, "pieces_of", parsed),
    ):
        file = Path(folder, "paper.tex")
        file.write_text(text)
        started, result = time.process_time(), verify.scan(file, notation, macros=macros)
        print(f"{result.reason}, in {time.process_time() - started:.0f} CPU-s", flush=True)
        proved += [step for step in result.steps if step.verdict == "proved"]
        print("suspect at lines", *(step.line for step in result.suspects))
        options = {step.span: list(changes(text, step)) for step in proved}
        for _ in range(min(int(count), sum(map(len, options.values())))):
            span = draw.choice([span for span, found in options.items() if found])
            kind, (start, end), new = options[span].pop(draw.randrange(len(options[span])))
            file.write_text(text[:start] + new + text[end:])
            line = text.count("\n", 0, start) + 1
            fresh.clear()
            steps = verify.scan(file, notation, macros=macros).steps
            own = next(x for x in steps if x.span[0] == span[0])
            flagged = (x for x in steps if x.suspect and x.lines[0] <= line <= x.lines[1])
            step = next(flagged, own)
            outcome = "still proved" if step.verdict == "proved" else "missed"
            if step.reason.startswith("it holds on random values"):
                outcome = "still holds"
            if step.suspect and step.lines[0] <= line <= step.lines[1]:
                outcome = "refuted" if step.verdict == "refuted" else "suspect"
            tally[outcome] += 1
            around = text[start - 20 : start] + f"<<{new}>>" + text[end : end + 20]
            print(f"{outcome}: line {line}, {kind}: {around!r}: {step.reason}", flush=True)
    print(dict(tally))


if __name__ == "__main__":
    main(*sys.argv[1:])
