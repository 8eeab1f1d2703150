"""What the paper says of a counterexample's letters, and the counterexample does not heed."""

import re
from collections.abc import Iterator

from verify.latex.meaning.letters import Letters, name_of
from verify.latex.meaning.nodes import Name, Node
from verify.latex.meaning.prose import said_by_relation
from verify.latex.steps.premises import Premise, Premises

_INDEX = re.compile(r"(?:[a-zNT]|[0-9]+)(?:[-+][0-9]+)?(?:\|.*)?")


def omissions(atoms: frozenset[Node], sign: str, premises: Premises) -> Iterator[Premise]:
    """Those that may make the step true, though they are no hypotheses of its statement."""
    stated = [each for each in (*premises.known(), *premises.set_aside) if not each.is_summary]
    for each in stated:
        if each.defines is None:
            unheeded = each in premises.set_aside or not each.is_algebraic
            if unheeded and _speaks_of(each, atoms) and not _is_declared(each, premises):
                yield each
        elif _is_constraint(each, atoms, stated, premises) or (
            each.defines not in atoms
            and _speaks_of(each, atoms)
            and _passes_on_a_property(each, sign, premises)
        ):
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
    return letter.op == "call" and not definition.relation.right.atoms


def _passes_on_a_property(definition: Premise, sign: str, premises: Premises) -> bool:
    """As `k = 3 a` does for a positive k. A strict sign cannot force an equation."""
    letters, right = premises.letters, definition.relation.right
    declared = letters.declaration(definition.relation.left)
    words = letters.properties(definition.relation.left) if declared else set()
    if sign != "=" or "nonnegative" in words:
        return bool(words)
    terms = right.args if right.op == "sum" else [right]
    return "symmetric" in words and not all(_is_symmetric(term, letters) for term in terms)


def _is_symmetric(term: Node, letters: Letters) -> bool:
    """Plainly so: it holds one matrix at most, which is declared symmetric."""
    declared = {atom: letters.declaration(atom) for atom in term.atoms}
    matrices = [atom for atom, found in declared.items() if found is None or found.shape]
    symmetric = all(declared[x] and "symmetric" in letters.properties(x) for x in matrices)
    return symmetric and len(matrices) < 2 and not term.holds("block")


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
