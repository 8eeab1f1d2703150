"""Whether a Riccati equation is discrete. A plain sign decides it; a mere hint is asked about."""

import re
from collections.abc import Collection
from contextlib import suppress

from verify.checker.errors import BadInput
from verify.formats.arrays import exact_matrix
from verify.formats.parts.meaning import DISCRETE_TIME, find_change, is_all
from verify.formats.variables import Variable
from verify.formats.workspace import Workspace

_PLAIN_SIGNS = ("Ts", "dt", "discrete")
# Beside these, A and B are likely the continuous model from which they were sampled.
_SAMPLED_MODEL = re.compile(r"A_?(d|disc|z)|Phi|sys_?d|dsys")
_CONTINUOUS = re.compile(r"continuous([-_ ]?time)?|ct|i?care", re.I)


def is_discrete(workspace: Workspace, used: Collection[Variable], asked: bool | None) -> bool:
    """`asked` is the user's word, if any. It must not contradict the source."""
    against = next((item for item in workspace.variables if _denies(workspace, item)), None)
    if asked and against:
        raise BadInput(
            f"{workspace.where(against)} means continuous time, and the discrete equation was "
            f"asked for: sample the model first; if {against} is unrelated, "
            f"{workspace.ignoring(against)}"
        )
    if asked or (hint := find_change(workspace, used, DISCRETE_TIME)) is None:
        return bool(asked)
    sampled = (item for item in workspace.variables if _SAMPLED_MODEL.fullmatch(item.name))
    against = against or next(sampled, None)
    plain = any(_affirms(workspace, item, used) for item in workspace.named(*_PLAIN_SIGNS))
    if plain and asked is None and against is None:
        return True
    variable, words = hint
    way_out = "remove those words" if variable in used else workspace.ignoring(variable)
    doubt = f", though {against} says that A may be continuous" if against else ""
    raise BadInput(
        f"{workspace.where(variable)}{words} means discrete time{doubt}: for the discrete "
        f"equation, {asking(workspace)}; if {variable} is unrelated, {way_out}"
    )


def asking(workspace: Workspace) -> str:
    return "give discrete=True" if workspace.in_python else "give --discrete"


def _affirms(workspace: Workspace, item: Variable, used: Collection[Variable]) -> bool:
    """One number that is not zero, or True, right beside a matrix."""
    if item.empty or all(item.holder != matrix.holder for matrix in used):
        return False
    with suppress(BadInput):
        value = item.text or workspace.value(item)
        if is_all(value, 0):
            return False
        return is_all(value, 1) or len(exact_matrix(value, "").entries()) == 1
    return False


def _denies(workspace: Workspace, item: Variable) -> bool:
    name = item.name.lower()
    if item.empty or item.is_system:
        return False
    if name not in ("ts", "dt", "discrete", "continuous", "time", "domain", "type", "equation"):
        return False
    with suppress(BadInput):
        value = item.text or workspace.value(item)
        if name in ("ts", "dt", "discrete", "continuous"):
            return is_all(value, int(name == "continuous"))
        return isinstance(value, str) and bool(_CONTINUOUS.fullmatch(value.strip()))
    return False
