"""Which variables make an observer, xi' = A xi + B_y y + B_u u with u = C xi, if any do."""

from verify.checker.errors import BadInput
from verify.formats.variables import Variable
from verify.formats.workspace import Workspace, listed

_SPELLINGS = {"B_y": ("B_y", "By"), "B_u": ("B_u", "Bu"), "C": ("C",)}


def observer_form(workspace: Workspace, held: bool) -> dict[str, Variable]:
    """The variables of A, B_y, B_u and C; or nothing, if the controller has another form."""
    if not _is_observer(workspace, held):
        return {}
    found = {"A": workspace.require("A")}
    workspace.centre_on(found["A"])
    suffix = found["A"].name[1:] if found["A"].name.startswith("A") else ""
    for part, spellings in _SPELLINGS.items():
        # Beside an Ak, a Ck must not be lost behind the plant's C.
        names = [*spellings, *(name + suffix for name in spellings)]
        item = workspace.best(part, workspace.named(*names), *names)
        if item is None or item.empty:
            raise workspace.missing(f"{part}, as an observer needs A, B_y, B_u and C")
        found[part] = item
    return found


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
    if [item.holder[-1:] for item in own + rivals] == [("observer",), ("controller",)]:
        workspace.centre_on(own[0])
        return True
    raise BadInput(
        f"{workspace.origin}: the controller may be the observer of {listed(own)}, or the system "
        f"of {listed(rivals)}: for the first, {workspace.using('B_y', own[0])}; "
        f"for the second, {workspace.using(rivals[0].name, rivals[0])}"
    )
