"""The one rule on what stands beside the matrices: what changes the problem is never passed over.

A reader takes the variables that it understands. The rest, of a file, a mapping or an object
alike, are held against the changes below, and so are the remarks above a table of numbers.
"""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.formats.arrays import exact_matrix
from verify.formats.variables import Variable
from verify.formats.workspace import Workspace

_NOTHING = "(?!)"


@dataclass(frozen=True)
class Change:
    """Names are matched whole, in lower case, and with their letters and digits alone."""

    what: str
    way_out: str
    # The names under which any value but zero makes the change; and any value but one.
    unless_zero: str = _NOTHING
    unless_one: str = _NOTHING
    # The text that makes it, as the value of a key such as `type`, or in a remark.
    words: str = _NOTHING


DISCRETE_TIME = Change(
    "discrete time",
    "only continuous time is covered",
    unless_zero=r"ts(s|sec|ms|tep)?|dt(s|sec)?|deltat|tsam.*|fs|period|timestep|timebase"
    r"|.*sampl(e|ing)(time|period|interval|rate|freq|step).*|sampling|(is)?sampled"
    r"|(is)?discrete(time)?|isdtime|zoh",
    unless_one=r"(is)?continuous(time)?|isctime",
    words=r"discrete[-_ ]?time|^(discrete|sampled|digital|dt?|[zq](\^?-1)?)$|\b(i?dare|dlqr|zoh)\b"
    r"|^discrete[-_ ](lqr|are|alg|ricc|sys|mod|contr|state|plant)|A'XA ?- ?X|A'PA ?- ?P",
)
DELAY = Change(
    "a delay",
    "none is covered, so put a Pade approximation of it into the matrices",
    unless_zero=r"(?!.*margin).*(delay|deadtime|latency).*|(input|output|time|transport)?lag",
)
DESCRIPTOR = Change(
    "a descriptor matrix",
    "a Riccati equation takes it under the name E, and a controller as E^-1 A and E^-1 B",
    unless_zero=r"(is)?descriptor(matrix|form)?|massmatrix|e(mat|matrix)",
)
CROSS_TERM = Change(
    "a cross term",
    "it is taken in under the name S or N",
    unless_zero=r"cross(term|weight|weighting|cost|matrix)?|[nsqr](xu|ux|12)|[ns](mat|matrix|cross)",
)
LAYOUT = Change(
    "another layout than row by row",
    "write each matrix out in full, row by row, or in Matrix Market's format",
    unless_zero=r"(is)?transposed?|col(umn)?major|fortranorder|ascending",
    words=r"\btransposed\b|col(umn)?[-_ ]?major|^(f|fortran|coo|cs[rc]|triplets?|ascending)$",
)
LOOP = Change(
    "a further part of the loop",
    "u = C xi is all that is covered, so put any gain or sign into C or num",
    unless_zero=r".*saturat.*|u(max|min|sat)|deadzone|ratelimit|quantiz.*|negativefeedback"
    r"|(direct)?feedthrough|bu",
    unless_one=r"gain|sign|(feedback|loop|output|input)(gain|sign)|feedback",
    words=r"negative[-_ ]feedback",
)
LAG = Change(
    "a delay, or else a time constant",
    "only a controller with no delay is covered",
    unless_zero=r"tau|taud|td",
)
INTEGERS = Change(
    "integer unknowns",
    "they make no LMI; without them the problem is the continuous relaxation",
    unless_zero=r"(int|integer|bin|binary|boolean|semicont(inuous)?)(s|vars?|variables|con)?",
)
NOT_CONVEX = Change(
    "a rank or a combinatorial constraint",
    "that makes no LMI; without it the problem is the convex relaxation",
    unless_zero=r"(dual|low)?rank(1|one|constraints?|variables)?|sos[12]|indicators?|cardinality",
)
OTHER_PROGRAM = Change(
    "bounds or an objective that the format does not have",
    "write bounds as constraints, and the objective in the format's own sense",
    unless_zero=r"[lu]b|bounds|(obj(ective)?)?(sense(max.*)?|offset)|max(imi[sz]e)?|maxdet|c0",
)

OF_SYSTEMS = (DISCRETE_TIME, DELAY, DESCRIPTOR, LAYOUT)
OF_EQUATIONS = (DELAY, DESCRIPTOR, LAYOUT, CROSS_TERM)
OF_CONTROLLERS = (*OF_SYSTEMS, LOOP, LAG)
OF_LMIS = (INTEGERS, NOT_CONVEX, OTHER_PROGRAM)

# The keys whose text says what kind of thing the source holds.
_KINDS = re.compile(
    r".*(type|kind|domain)|time|mode|form|format|(tf)?var(iable)?|equation|problem|system|solver"
    r"|method|order|layout|storage|convention"
)
# The step of a simulation or of a plot is not the model's.
_OTHER_WORK = re.compile(r"sim(ulation)?(opts|options|params|settings)?|plot.*|ode.*|integrator")
_AS_ZERO = {"", "no", "none", "null", "false", "off", "continuous"}
_AS_ONE = {"", "yes", "true", "on", "positive", "+", "harmonic", "sobolev", "parity"}
# A name of one or two words, perhaps a unit, a separator, and a value.
_NAME = r"(?:[^\W\d]\w{0,40}[ -])?[^\W\d]\w{0,40}"
_SETTING = r"""\b(?=((%s)(?: ?[(\[]\w{1,9}[)\]])?["']?[ \t]*[%s][ \t]*["'\[]*([-+.\w^]+)))"""
_REMARK, _ROW = re.compile(_SETTING % (_NAME, "=:")), re.compile(_SETTING % (_NAME, "=:,;\t \n"))
_MOST_JUDGED = 10_000


def require_no_change(
    workspace: Workspace, used: Collection[Variable], changes: Sequence[Change]
) -> None:
    """Refuse the source if anything in it, beside the variables `used`, makes such a change."""
    for change in changes:
        if (found := find_change(workspace, used, change)) is None:
            continue
        variable, words = found
        if variable in used:
            way_out = "if that is not meant, remove those words"
        else:
            way_out = f"if {variable} is unrelated, {workspace.ignoring(variable)}"
        raise BadInput(
            f"{workspace.where(variable)}{words} means {change.what}: {change.way_out}; {way_out}"
        )


def find_change(
    workspace: Workspace, used: Collection[Variable], change: Change
) -> tuple[Variable, str] | None:
    """The variable that makes the change, and the words by which it does if not by its name."""
    for variable in used:
        if words := next(_remarks_making(change, variable.remarks(), own=True), None):
            return variable, f" has the remark {quoted(words)}, which"
    holders = {path for item in workspace.variables for path in item.holders}
    own = {name for item in used for name in item.holder}
    for variable in workspace.variables:
        names = [_plain(name) for name in variable.holder if name not in own]
        if variable in used or variable.empty or any(map(_OTHER_WORK.fullmatch, names)):
            continue
        if variable.path in holders:
            if variable.name in own and _is_titled(change, variable, used, workspace):
                return variable, ""
        elif _variable_makes(change, workspace, variable, [*names, _plain(variable.name)]):
            return variable, ""
        elif words := next(_remarks_making(change, variable.remarks(), own=False), None):
            return variable, f" holds {quoted(words)}, which"
    return None


def change_named(name: str, changes: Sequence[Change]) -> Change | None:
    """The change that a section of this name makes."""
    return next((each for each in changes if re.fullmatch(each.unless_zero, _plain(name))), None)


def is_all(value: Any, number: int) -> bool:
    """Every entry is this number, 0 or 1, or is a word or a truth value that stands for it."""
    if isinstance(value, str) and value.strip().lower() in (_AS_ONE if number else _AS_ZERO):
        return True
    if isinstance(value, bool | np.bool_):
        return bool(value == number)
    if isinstance(value, np.ndarray) and value.dtype.kind in "biufc":
        return bool((value == number).all())
    with suppress(BadInput):
        return all(entry == number for entry in exact_matrix(value, "").entries())
    return False


def _is_titled(
    change: Change, struct: Variable, used: Collection[Variable], workspace: Workspace
) -> bool:
    """The matrices lie in a struct called `discrete`, and the user has not singled them out."""
    titled = change is DISCRETE_TIME and _plain(struct.name) in ("discrete", "discretetime")
    return titled and not any(item in workspace.chosen.values() for item in used)


def _variable_makes(
    change: Change, workspace: Workspace, variable: Variable, names: list[str]
) -> bool:
    neutral = next((n for name in names if (n := _neutral(change, name)) is not None), None)
    if neutral is None and not _KINDS.fullmatch(names[-1]):
        return False
    size = math.prod(workspace.shape(variable) or ())
    # A list of times is no sample time.
    if change is DISCRETE_TIME and variable.name == "ts" and size > 2:
        return False
    try:
        value = variable.text or workspace.value(variable)
    except BadInput:
        # In a folder or a workbook, a word is a table with no numbers.
        if not (value := variable.remarks().strip()):
            return neutral is not None and not variable.is_system
    if size == 1:
        value = _unwrapped(value)
    if neutral is None:
        return isinstance(value, str) and bool(re.search(change.words, value.strip(), re.I))
    return size > _MOST_JUDGED or not is_all(value, neutral)


def _unwrapped(value: Any) -> Any:
    """numpy and R keep even one word or truth value in an array."""
    if isinstance(value, np.ndarray):
        return value.item()
    return value[0] if isinstance(value, list) and len(value) == 1 else value


def _settings(text: str, *, own: bool) -> Iterator[tuple[str, str, str]]:
    """Each as its words, its name and its value."""
    for match in (_REMARK if own else _ROW).finditer(text):
        yield match[1], match[2], match[3].rstrip(".")
    rows = [re.split(r"[,;\t]", line) for line in text.splitlines() if line.strip()]
    if len(rows) == 2 and not own:
        for name, value in zip(rows[0][::-1], rows[1][::-1], strict=False):
            yield f"{name} = {value}", name, value.strip()


def _remarks_making(change: Change, text: str, *, own: bool) -> Iterator[str]:
    """`own` remarks stand above a matrix that is used. Others are a file or a sheet beside it."""
    for words, written, value in _settings(text, own=own):
        # A unit may follow a number, as in 10ms.
        stated = re.match(r"[-+]?\.?[0-9][0-9.]*|(true|false|yes|no)$", value, re.I)
        for name in {_plain(written), _plain(re.split("[ -]", written)[-1])}:
            if (neutral := _neutral(change, name)) is not None:
                if stated and not is_all(stated[0], neutral):
                    yield words
            elif _KINDS.fullmatch(name) and re.search(change.words, value, re.I):
                yield words
    for line in text.splitlines() if own else ():
        words = line.strip('#%/" \t')
        if len(words) > 3 and re.search(change.words, words, re.I):
            yield words


def _neutral(change: Change, name: str) -> int | None:
    """The value at which a variable of this name makes no change; None if it never makes it."""
    if re.fullmatch(change.unless_zero, name):
        return 0
    return 1 if re.fullmatch(change.unless_one, name) else None


def _plain(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name[:80].lower())
