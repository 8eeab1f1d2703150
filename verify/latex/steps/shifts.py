"""A definition at another index: that of `x_{k+1}` also gives `x_N`."""

import re
from dataclasses import replace

from verify.latex.meaning.nodes import Node, Relation, letter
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
    """None if it depends on the variable in any other way than by a plain subscript."""
    if atom.op != "letter" or letter(replace(atom.label, sub="")).mentions(variable):
        return None
    index = _index(atom.label.sub)
    if index is None or index[0] != variable:
        return None
    return letter(replace(atom.label, sub=_text((value[0], value[1] + index[1]))))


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
