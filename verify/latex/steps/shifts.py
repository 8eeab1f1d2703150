"""A formula at another index: a definition of `x_{k+1}` for `x_N`, or the last term of a sum."""

import re
from dataclasses import replace

from verify.latex.meaning.nodes import ATOMS, Node, Range, Relation, letter, total
from verify.latex.steps.premises import Premise, Premises

_INDEX = re.compile(r"(?P<variable>[A-Za-z])(?P<offset>[-+][0-9]{1,2})?|(?P<number>[0-9])")
_RUNNING = ("i", "j", "k", "n", "t")

# A variable, or "" for a mere number, and what is added to it.
Index = tuple[str, int]


def with_shifts(claim: Relation, premises: Premises) -> Premises:
    """Only a definition whose letters the step all holds is shifted: then it is plainly meant."""
    atoms = claim.atoms | premises.atoms_of([claim])
    extended = premises.copy()
    for atom in sorted(atoms, key=str):
        if atom.op != "letter" or not atom.label.sub or premises.definition(atom):
            continue
        shifted = (_shifted(each, atom, premises) for each in reversed(premises.definitions))
        found = next(filter(None, shifted), None)
        if found and found.relation.atoms <= atoms:
            extended.add(found)
    return extended


def with_ends_split(claim: Relation, premises: Premises) -> Relation:
    """A sum that has one term more than another is that term, and a sum over the same range."""
    parts = claim.parts()
    sums = list(dict.fromkeys(x for x in parts if x.op == "binder" and _ends(x.label)))
    split = {}
    for long in sums:
        found = (_split(long, short.label, premises) for short in sums)
        if shorter := next(filter(None, found), None):
            split[long] = shorter

    def rule(part: Node) -> Node | None:
        """Within another sum, the limits may depend on its index."""
        return split.get(part, part) if part.op in ("binder", *ATOMS) else None

    return claim.mapped(lambda side: side.rewritten(rule))


def _ends(span: Range) -> tuple[Index, Index] | None:
    found = re.fullmatch(r"_\{[a-z]=([^{}]+)\}\^\{([^{}]+)\}", span.limits)
    if span.sign != "\\sum" or not found:
        return None
    low, high = _index(found[1]), _index(found[2])
    if not (low and high) or span.variable in (low[0], high[0]):
        return None
    return None if low[0] == high[0] and low[1] > high[1] else (low, high)


def _split(long: Node, short: Range, premises: Premises) -> Node | None:
    ends, variable, body = _ends(long.label), long.label.variable, long.args[0]
    if not ends or short.variable != variable or body.holds("binder") or body.holds("rate"):
        return None
    low, high = ends
    without = {(low, (high[0], high[1] - 1)): high, ((low[0], low[1] + 1), high): low}
    if (end := without.get(_ends(short) or ends)) is None:
        return None
    # A letter that varies may depend on t without showing it.
    moving = [
        x
        for x in body.atoms
        if premises.mentions(x, variable) or (variable == "t" and premises.varies(x))
    ]
    moved = {each: _moved(each, variable, end) for each in moving}
    if not moved or None in moved.values():
        return None
    return total([replace(long, label=short), body.rewritten(moved.get)])


def _shifted(definition: Premise, wanted: Node, premises: Premises) -> Premise | None:
    left, right = definition.relation.left, definition.relation.right
    if left.op != "letter" or replace(left.label, sub=wanted.label.sub) != wanted.label:
        return None
    old, new = _index(left.label.sub), _index(wanted.label.sub)
    if not (old and new and old[0] in _RUNNING and definition.is_algebraic):
        return None
    # The subscripts of `K_i` and `K_p` may be mere names.
    if new[0] not in (old[0], "", "N", "T") and {old[0], new[0]} != {"k", "t"}:
        return None
    variable, value = old[0], (new[0], new[1] - old[1])
    moving = [each for each in right.atoms if premises.mentions(each, variable)]
    moved = {each: _moved(each, variable, value) for each in moving}
    if not moved or None in moved.values():
        return None
    origin = f"{definition.origin}, at {variable} = {_text(value)}"
    return Premise(Relation(wanted, "=", right.rewritten(moved.get)), origin)


def _moved(atom: Node, variable: str, value: Index) -> Node | None:
    """None if it depends on the variable in any other way than by a plain subscript or time."""
    if atom.op != "letter":
        return None
    name = atom.label
    for script, rest in ((name.sub, replace(name, sub="")), (name.time, replace(name, time=""))):
        index = _index(script)
        if index and index[0] == variable and not letter(rest).mentions(variable):
            text = _text((value[0], value[1] + index[1]))
            if script == name.sub:
                return letter(replace(name, sub=text))
            return letter(replace(name, time="" if text == "t" else text))
    return None


def _index(subscript: str) -> Index | None:
    found = _INDEX.fullmatch(subscript)
    if found is None:
        return None
    return found["variable"] or "", int(found["offset"] or found["number"] or 0)


def _text(index: Index) -> str:
    variable, offset = index
    if not variable:
        return str(offset)
    return f"{variable}{offset:+}" if offset else variable
