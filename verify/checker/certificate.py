"""A certificate as a whole: decide its statement, and hold what it states against that."""

import math
from importlib import import_module
from typing import Any

from flint import arb, arb_mat

from verify.checker.balls import working_precision
from verify.checker.conclusion import Conclusion, Value
from verify.checker.enclosure import Bound, Enclosure, fraction
from verify.checker.errors import BadInput, NotProved, require
from verify.checker.fields import Fields, read_number
from verify.checker.limits import MAX_PRECISION

FORMAT = 2
# Each kind is decided by the module of its name, in this room.
KINDS = {
    **dict.fromkeys(("definite", "riccati", "lmi", "discrete_riccati", "real_lmi"), "matrices"),
    **dict.fromkeys(("gain", "design", "sampling", "limit", "controller", "held_loop"), "rod"),
    "held_controller": "rod",
    **dict.fromkeys(("scalar", "value", "root"), "symbolic"),
    **{"matrix": "symbolic.matrix", "vector": "symbolic.vector"},
}
# Stated balls are this much wider than ours, so that another checker's fit inside them too.
_SLACK = 16

Json = dict[str, Any]


def check_certificate(certificate: object) -> Conclusion:
    """Raises BadInput if it is malformed, and NotProved if it does not prove what it states."""
    fields = Fields(certificate, "the certificate")
    version = fields.integer("format", 1, 10**9)
    if version > FORMAT:
        raise BadInput(
            f"the certificate has format {version}, which is later than format {FORMAT} "
            "that this version reads: upgrade residue-verify"
        )
    verdict = fields.choice("verdict", ("proved", "refuted"))
    if "notes" in fields and not all(isinstance(note, str) for note in fields.sequence("notes")):
        raise BadInput("the certificate's notes must be strings")
    stated = Fields(fields.raw("results"), "results")
    conclusion = _decide(fields)
    require(verdict == conclusion.verdict, f"it states '{verdict}', and shows the opposite")
    for name, value in conclusion.results.items():
        _hold(stated.raw(name), value, f"results.{name}")
    stated.finish()
    return conclusion


def issue_certificate(
    kind: str, statement: Json, witness: Json, precision: int
) -> tuple[Json, Conclusion]:
    """Decide the statement, and write the certificate that states the outcome."""
    # The oldest format that holds it, so that earlier checkers read what they can.
    newer = KINDS[kind].startswith("symbolic") or kind == "held_controller"
    newer = newer or (kind == "held_loop" and "radius" in witness)
    newer = newer or kind in ("discrete_riccati", "real_lmi")
    newer = newer or "variables" in statement or "row" in witness.get("mode", ())
    newer = newer or "within" in statement or _has_cholesky(witness)
    head = {"format": 2 if newer else 1, "kind": kind, "statement": statement}
    body = {"kind": kind, "statement": statement, "precision": precision, "witness": witness}
    conclusion = _decide(Fields(body, "the certificate"))
    results = {name: _stated(value) for name, value in conclusion.results.items()}
    for name, value in conclusion.results.items():
        _hold(results[name], value, f"results.{name}")  # what is written must read back
    return head | {"verdict": conclusion.verdict, "results": results} | body, conclusion


def _has_cholesky(witness: Json) -> bool:
    parts = (part for part in witness.values() if isinstance(part, dict))
    return any(name.endswith("_cholesky") for name in witness) or any(map(_has_cholesky, parts))


def _decide(fields: Fields) -> Conclusion:
    kind = fields.choice("kind", list(KINDS))
    theorem = import_module(f"verify.checker.{KINDS[kind]}.{kind}")
    statement = Fields(fields.raw("statement"), "statement")
    witness = Fields(fields.raw("witness"), "witness")
    precision = fields.integer("precision", 32, MAX_PRECISION)
    fields.finish()
    try:
        with working_precision(precision):
            conclusion: Conclusion = theorem.decide(statement, witness)
    except RecursionError:
        raise BadInput("the certificate is nested too deeply") from None
    statement.finish()
    witness.finish()
    return conclusion


def _stated(value: Value) -> Any:
    if isinstance(value, arb_mat):
        return [[_stated(entry) for entry in row] for row in value.tolist()]
    return (Enclosure.of_ball(value, slack=_SLACK) if isinstance(value, arb) else value).to_json()


def _hold(stated: Any, value: Any, where: str) -> None:
    own = value.tolist() if isinstance(value, arb_mat) else value
    if isinstance(own, list):
        require(isinstance(stated, list) and len(stated) == len(own), f"{where} has a wrong shape")
        for stated_item, own_item in zip(stated, own, strict=True):
            _hold(stated_item, own_item, where)
        return
    enclosure = Enclosure.of_ball(own) if isinstance(own, arb) else own
    lower, upper = read_ends(stated, where)
    if not (lower <= enclosure.lower and enclosure.upper <= upper):
        raise NotProved(f"{where} does not hold {enclosure}")


def read_ends(content: object, where: str) -> tuple[Bound, Bound]:
    fields = Fields(content, where)
    ends = _bound(fields.raw("lower"), where), _bound(fields.raw("upper"), where)
    fields.finish()
    return ends


def _bound(text: object, where: str) -> Bound:
    if text in ("-inf", "inf"):
        return math.inf if text == "inf" else -math.inf
    return fraction(read_number(text, where))
