"""Which variables make an observer, xi' = A xi + B_y y + B_u u with u = C xi, if any do."""

from verify.checker.errors import BadInput
from verify.formats.parts.meaning import is_all
from verify.formats.variables import Variable
from verify.formats.workspace import Workspace, listed

_SPELLINGS = {"B_y": ("B_y", "By"), "B_u": ("B_u", "Bu"), "C": ("C",)}
_FEEDTHROUGHS = ("D_y", "Dy", "D_u", "Du")
# Enough of an observer's names to tell that a workspace holds one.
OBSERVER_FORMS = tuple(("A", name, "C") for name in _SPELLINGS["B_y"])


def observer_form(workspace: Workspace, held: bool) -> dict[str, Variable]:
    """The variables of A, B_y, B_u and C; or nothing, if the controller has another form."""
    if not _is_observer(workspace, held):
        return {}
    found = {"A": workspace.require("A")}
    workspace.centre_on(found["A"])
    suffix = _suffix(found["A"])
    for part, spellings in _SPELLINGS.items():
        # Beside an Ak, a Ck must not be lost behind the plant's C.
        names = [*spellings, *(name + suffix for name in spellings)]
        item = workspace.best(part, workspace.named(*names), *names)
        if item is None or item.empty:
            raise workspace.missing(f"{part}, as an observer needs A, B_y, B_u and C")
        found[part] = item
    return found


def require_no_lost_part(workspace: Workspace, found: dict[str, Variable]) -> None:
    """An observer's D_y or D_u, and the Buk beside an Ak and a Bk, are not passed over."""
    suffix = _suffix(found["A"]) if "A" in found else ""
    if "B_u" in found:
        names = [name + end for name in _FEEDTHROUGHS for end in ("", suffix)]
        fault = "means direct feedthrough: only a strictly proper controller is covered"
    else:
        names = [name + suffix for name in _SPELLINGS["B_u"] if suffix]
        fault = "is an observer's B_u, which goes with B_y: name the controller's B as B_y"
    for item in workspace.named(*names):
        if not item.empty and not is_all(workspace.value(item), 0):
            raise BadInput(
                f"{workspace.where(item)} {fault}; "
                f"if {item} is unrelated, {workspace.ignoring(item)}"
            )


def _suffix(main: Variable) -> str:
    return main.name[1:] if main.name.startswith("A") else ""


def _is_observer(workspace: Workspace, held: bool) -> bool:
    chosen = workspace.chosen.keys()
    if chosen & {"B_y", "B_u"} and chosen & {"B", "num", "den"}:
        raise BadInput(
            "B_y and B_u belong to an observer, which has no B, num or den: name one form"
        )
    if chosen & {"B_y", "B_u", "B", "num", "den"}:
        return bool(chosen & {"B_y", "B_u"})
    if "A" in chosen:
        # An Ak goes with a Bk, unless the user names an observer's matrices too.
        if workspace.chosen["A"].name.upper() != "A":
            return False
        workspace.centre_on(workspace.chosen["A"])
    own = [item for item in workspace.named(*_SPELLINGS["B_y"]) if not item.empty]
    rivals = [item for item in workspace.named("B", "num") if not item.empty]
    feeds = [item for item in workspace.named(*_SPELLINGS["B_u"]) if not item.empty]
    if held and feeds and rivals and not own:
        raise BadInput(
            f"{workspace.where(feeds[0])}: an observer's B_u goes with B_y: "
            f"{workspace.using('B_y', rivals[0])}; "
            f"if {feeds[0]} is unrelated, {workspace.ignoring(feeds[0])}"
        )
    if not (own and rivals and held):
        return bool(own) and not rivals
    # A design gives both. Once u is held, they are different loops, and it means the observer.
    holders = [item.holder[-1:] for item in own + rivals]
    if holders == [("observer",), ("controller",)] and workspace.named("verdict"):
        workspace.centre_on(own[0])
        return True
    raise BadInput(
        f"{workspace.origin}: the controller may be the observer of {listed(own)}, or the system "
        f"of {listed(rivals)}: for the first, {workspace.using('B_y', own[0])}; "
        f"for the second, {workspace.using(rivals[0].name, rivals[0])}"
    )
