"""Small claims files for the tests of the audit, the report and the gate."""

import json
import textwrap

HEAD = """\
import os, sys, time
from fractions import Fraction
import verify
from verify import Enclosure, Finding, claim

def said(verdict, reason="because", **values):
    enclosures = {name: Enclosure(*map(Fraction, ends)) for name, ends in values.items()}
    return verify.Result(verify.Verdict(verdict), reason, enclosures)

def state(id, verdict="proved", statement="It holds.", values={}, **options):
    claim(id, statement, **options)(lambda: said(verdict, **values))

def finding(weight="error", **more):
    texts = dict(title="A slip", printed="a", why="b", repair="c", consequence="d")
    return Finding(weight=weight, **texts | more)

"""


def write_claims(folder, body, name="some_claims.py"):
    (file := folder / name).write_text(HEAD + textwrap.dedent(body), encoding="utf-8")
    return file


def audited(cli, folder, body, *options):
    """Audit these claims into folder/out. Returns the outcome, and the claims by id."""
    outcome = cli(
        "audit", write_claims(folder, body), "--out", folder / "out", "--jobs", 1, *options
    )
    assert outcome.status in (0, 3), outcome.err
    return outcome, {claim["id"]: claim for claim in record_in(folder / "out")["claims"]}


def record_in(folder):
    return json.loads((folder / "audit.json").read_text(encoding="utf-8"))


def snapshot(folder):
    files = (file for file in folder.rglob("*") if file.is_file())
    return {str(file.relative_to(folder)): file.read_bytes() for file in files}
