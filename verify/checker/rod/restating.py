"""The rod's statements in words, as they stand before there is a verdict."""

from typing import Any

from verify.checker.errors import BadInput
from verify.checker.fields import Fields
from verify.checker.numbers import number_text
from verify.checker.rod.controller import Loop
from verify.checker.rod.gain import Plant
from verify.checker.rod.sampling import Hold


def restated(kind: str, statement: dict[str, Any]) -> str:
    """Empty for another kind, and if the words would leave out a field of the statement."""
    if kind not in _WORDS:
        return ""
    fields = Fields(statement, "statement")
    try:
        words = _WORDS[kind](fields)
        fields.finish()
    except BadInput:
        return ""
    return words


def _design(fields: Fields) -> str:
    return f"the conditions of Theorem 1 hold at {Plant.read(fields)}"


def _sampling(fields: Fields) -> str:
    plant = Plant.read(fields)
    return f"the conditions of Theorem 2 hold at {Hold.read(fields, plant).describe(plant)}"


def _held_loop(fields: Fields) -> str:
    plant = Plant.read(fields)
    return (
        f"with the innovation L ({fields.raw('innovation')}) and f = 0, the sampled loop at "
        f"{Hold.read(fields, plant).describe(plant)} is stable"
    )


def _controller(fields: Fields) -> str:
    loop = Loop.read(fields, fields.part("controller"))
    if "roundings" in fields:
        fields.raw("roundings")  # the same controller, as files hold it
    rate = f" with decay rate {number_text(loop.decay)}" if loop.decay else ""
    return (
        f"the controller of order {loop.A.nrows()} stabilizes the whole PDE{rate} at "
        f"q = {number_text(loop.q)}, sigma = {number_text(loop.sigma)}{loop.rod}"
    )


_WORDS = {
    "design": _design,
    "sampling": _sampling,
    "held_loop": _held_loop,
    "controller": _controller,
}
