"""Coverage-guided fuzzing of our parsers: `python -m tests.soundness.fuzz [PARSER [SECONDS]]`.

Only BadInput and NotProved may come out. A finding is saved in the folder that is printed.
"""

import json
import math
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from random import Random

import atheris

with atheris.instrument_imports(include=["verify"]):
    from verify import BadInput, NotProved
    from verify.checker.certificate import KINDS
    from verify.checker.numbers import number_text, parse_number
    from verify.formats.certificates import check
    from verify.formats.matrix_files import read_matrices
    from verify.formats.sdpa import read_sdpa
    from verify.latex.scan import scan

    for kind in KINDS:
        __import__(f"verify.checker.{KINDS[kind]}.{kind}")

ROOT = Path(__file__).parents[2]
SYMBOLIC = [kind for kind, room in KINDS.items() if room.startswith("symbolic")]


def number(content, _):
    value = parse_number(content.decode("utf-8", "replace"), "x")
    with suppress(BadInput):  # written out, it may be past the limit on digits
        assert parse_number(number_text(value), "x") == value


def certificate(content, folder):
    (folder / "c.json").write_bytes(content)
    check(folder / "c.json", time_limit=math.inf, memory_limit=math.inf)


def sdpa(content, folder):
    for name in ("p.dat-s", "p.dat"):
        (folder / name).write_bytes(content)
        with suppress(BadInput):
            read_sdpa(folder / name)


def matrix_text(content, folder):
    for name in ("text/A.csv", "m.json", "m.toml"):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content)
        with suppress(BadInput):
            read_matrices(folder / name.split("/")[0]).square("A")


def latex(content, folder):
    (folder / "paper.tex").write_bytes(content)
    assert not scan(folder / "paper.tex").refuted


def notation(content, folder):
    (folder / "paper.tex").write_text(r"\[ (A B)^T = B^T A^T \label{eq} \]")
    (folder / "notation.toml").write_bytes(content)
    scan(folder / "paper.tex", folder / "notation.toml")


def contents(*patterns):
    return [path.read_bytes() for pattern in patterns for path in sorted(ROOT.glob(pattern))]


def places(tree):
    for key in tree if isinstance(tree, dict) else range(len(tree)):
        yield tree, key
        if isinstance(tree[key], dict | list):
            yield from places(tree[key])


def grafted(content, most, seed):
    """A part of a seed takes the place of a like one. Changed bytes would seldom stay a term."""
    random = Random(seed)
    with suppress(ValueError, TypeError, IndexError):
        tree, donor = json.loads(content), json.loads(random.choice(PARSERS["symbolic"][1]))
        parent, key = random.choice(list(places(tree)))
        like = [x[at] for x, at in places(donor) if at == key and type(x[at]) is type(parent[key])]
        parent[key] = random.choice(like)
        if random.random() < 0.9:
            return json.dumps(tree, separators=(",", ":")).encode()[:most]
    return atheris.Mutate(content, most)


PARSERS = {
    "number": (number, [b"0.1", b"-1/3", b"+1.5E-30", b".5", b"1e20000"]),
    "certificate": (certificate, contents("tests/samples/format*/*-*.json")),
    "symbolic": (certificate, contents(*(f"tests/samples/format*/{x}-*.json" for x in SYMBOLIC))),
    "sdpa": (sdpa, [b"1\n2\n{2, -1}\n1.0D0\n0 1 1 2 1\n1 2 1 1 2\n", *contents("docs/**/*.dat*")]),
    "latex": (latex, contents("docs/examples/*.tex")),
    "notation": (notation, [b"claims = ['eq']\ngiven = ['A = B^2']\n[letters]\n'A, B' = 'n x n'"]),
    "matrix_text": (
        matrix_text,
        [
            b"title\r\n1,5;2\r\n3;4D-1\r\n",
            b'"1",2\n\n3,1/4\n',
            "1\t2\n3 4".encode("utf-16"),
            b"%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 0.1\n",
            b"# name: A\n# type: sparse matrix\n# nnz: 1\n# rows: 2\n# columns: 2\n1 2 3\n",
            b'{"p": {"a": [[1, "1/3"], [0.1, 2e3]]}}',
            b'A = [[1, "1/3"], [0.1, 2e3]]\n',
        ],
    ),
}


def fuzz(name, seconds="600"):
    parser, seeds = PARSERS[name]
    folder = Path(tempfile.mkdtemp(prefix=f"fuzz-{name}-"))
    print(f"{name}: working in {folder}", flush=True)
    (corpus := folder / "corpus").mkdir()
    for index, seed in enumerate(seeds):
        (corpus / str(index)).write_bytes(seed)

    def attempt(content):
        with suppress(BadInput, NotProved):
            parser(content, folder)

    limits = [f"-max_total_time={seconds}", "-timeout=60", "-rss_limit_mb=2048", "-seed=1"]
    own = {"custom_mutator": grafted} if name == "symbolic" else {}
    atheris.Setup([name, str(corpus), f"-artifact_prefix={folder}/", *limits], attempt, **own)
    atheris.Fuzz()


if __name__ == "__main__":
    if len(sys.argv) > 1:
        fuzz(*sys.argv[1:])
    # libFuzzer ends its process, so each parser gets one of its own.
    runs = [subprocess.run([sys.executable, "-m", __spec__.name, name]) for name in PARSERS]
    sys.exit(any(run.returncode for run in runs))
