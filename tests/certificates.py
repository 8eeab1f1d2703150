"""Putting hand-made and damaged certificates to the checker."""

import copy
import json
from fractions import Fraction
from pathlib import Path

from verify.checker.certificate import issue_certificate

SAMPLES = Path(__file__).parent / "samples" / "format1"


def sample_file(name):
    return next(SAMPLES.parent.glob(f"format*/{name}.json"))


def sample(name):
    return json.loads(sample_file(name).read_text())


def decide(kind, statement, witness, precision=128):
    """The checker's conclusion, with no stated result to get in the way of the theorem's tests."""
    return issue_certificate(kind, statement, witness, precision)[1]


def redecide(certificate, *, statement=None, witness=None):
    return decide(
        certificate["kind"],
        certificate["statement"] | (statement or {}),
        copy.deepcopy(certificate["witness"]) | (witness or {}),
        certificate["precision"],
    )


def entries(matrix):
    """A certificate's matrix as rows of Fractions."""
    if isinstance(matrix, dict):
        scale = Fraction(2) ** matrix["exponent"]
        return [[int(entry) * scale for entry in row] for row in matrix["rows"]]
    return [[Fraction(entry) for entry in row] for row in matrix]


def written(rows):
    return [[str(Fraction(entry)) for entry in row] for row in rows]


def scaled(matrix, factor):
    return written([[entry * Fraction(factor) for entry in row] for row in entries(matrix)])
