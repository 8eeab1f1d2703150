"""What the paper says of a counterexample's letters, and the counterexample does not heed."""

import re
from collections.abc import Iterator

from verify.latex.meaning.letters import name_of
from verify.latex.meaning.nodes import Name, Node
from verify.latex.meaning.prose import said_by_relation
from verify.latex.steps.premises import Premise, Premises

_INDEX = re.compile(r"(?:[a-zNT]|[0-9]+)(?:[-+][0-9]+)?(?:\|.*)?")


def omissions(atoms: frozenset[Node], premises: Premises) -> Iterator[Premise]:
    """Those that may make the step true, though they are no hypotheses of its statement."""
    stated = [*premises.definitions, *premises.others, *premises.unread_premises]
    stated = [each for each in (*stated, *premises.set_aside) if not each.is_summary]
    for each in stated:
        if each.defines is None:
            unheeded = each in premises.set_aside or not each.is_algebraic
            if unheeded and _speaks_of(each, atoms) and not _is_declared(each, premises):
                yield each
        elif _is_constraint(each, atoms, stated, premises):
            yield each
        if any(_bears_when_shifted(each, atom, premises) for atom in atoms):
            yield each


def occurs(letter: str, latex: str) -> bool:
    if re.fullmatch(r"\\?[A-Za-z]+", letter):
        return letter in re.findall(r"\\[A-Za-z]+|[A-Za-z]", latex)
    return re.sub(r"[{} ]", "", letter) in re.sub(r"[{} ]", "", latex)


def _speaks_of(premise: Premise, atoms: frozenset[Node]) -> bool:
    """Also within a part that is not read, as in `|a| \\le 1`."""
    own = premise.relation.atoms
    unread = " ".join(str(each) for each in own if each.op != "letter")
    return any(atom in own or occurs(str(atom), unread) for atom in atoms)


def _is_declared(premise: Premise, premises: Premises) -> bool:
    said = list(said_by_relation(premise.relation))
    return bool(said) and all(word in premises.letters.properties(atom) for atom, word in said)


def _is_constraint(
    definition: Premise, atoms: frozenset[Node], stated: list[Premise], premises: Premises
) -> bool:
    """A definition restricts the letters in it, if more is known of the letter that it defines."""
    letter = definition.relation.left
    if letter in atoms and definition in premises.set_aside:
        return True
    if not _speaks_of(definition, atoms):
        return False
    if any(x.defines == letter and x.relation != definition.relation for x in stated):
        return True
    if letter.op == "call" and not definition.relation.right.atoms:
        return True
    declared = premises.letters.declaration(letter)
    return bool(declared and declared.properties - {"varying"}) and letter not in atoms


def _bears_when_shifted(premise: Premise, atom: Node, premises: Premises) -> bool:
    """At another time or index, or differentiated: `y = C x` decides `y(0) = C x(0)`."""
    name = name_of(atom)
    if name is None or atom in premise.relation.atoms or premises.definition(atom):
        return False
    subjects = [premise.defines] if premise.defines else premise.relation.atoms
    return any(_is_shifted(name, other) for other in filter(None, map(name_of, subjects)))


def _is_shifted(name: Name, other: Name) -> bool:
    if name.stem == other.stem:
        return name != name.stem
    alike = (name.family, name.accents, name.sup) == (other.family, other.accents, other.sup)
    indexed = _INDEX.fullmatch(name.sub) and _INDEX.fullmatch(other.sub)
    return bool(alike and indexed) and not other.sub.isdigit()
