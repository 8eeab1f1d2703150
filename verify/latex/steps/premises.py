"""What the paper has laid down so far, and which of it bears on a step."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from verify.latex.meaning.calculus import rate
from verify.latex.meaning.letters import Letters, name_of
from verify.latex.meaning.nodes import ATOMS, Node, Relation, letter
from verify.latex.syntax.tokens import Unread

_MOST_EQUATIONS, _MOST_DEFINITIONS, _LARGEST = 6, 40, 4000


@dataclass(frozen=True)
class Premise:
    relation: Relation
    # Such as "line 12".
    origin: str
    # Whether it lasts beyond its section, and before the paper's own definitions.
    standing: bool = False
    # The last passage in which it holds, if it is a special case or is said in passing.
    until: int | None = None

    @property
    def defines(self) -> Node | None:
        left, right = self.relation.left, self.relation.right
        named = left.op in ATOMS and name_of(left) is not None
        return left if named and self.relation.sign == "=" and left not in right.atoms else None

    def __str__(self) -> str:
        return f"{self.relation} ({self.origin})"


class Premises:
    def __init__(self, letters: Letters) -> None:
        self.letters = letters
        # The later of two definitions of a letter is the one that counts.
        self.definitions: list[Premise] = []
        self.others: list[Premise] = []

    def add(self, premise: Premise) -> None:
        atom, relation = premise.defines, premise.relation
        if relation.left.op == "opaque" or relation.right.op == "opaque":
            # An unread definition still ends the one before it.
            self.keep(lambda each: each.standing or atom is None or each.defines != atom)
            if atom or not premise.standing:
                return
        if atom is None or atom in self.expanded(relation.right, stop=atom).atoms:
            self.others = [each for each in self.others if each.relation != relation] + [premise]
        else:
            self.definitions.append(premise)

    def keep(self, wanted: Callable[[Premise], bool]) -> None:
        self.definitions = list(filter(wanted, self.definitions))
        self.others = list(filter(wanted, self.others))

    def copy(self) -> "Premises":
        other = Premises(self.letters)
        other.definitions, other.others = list(self.definitions), list(self.others)
        return other

    def stated_definition(self, atom: Node) -> Premise | None:
        own = [each for each in self.definitions if each.defines == atom]
        return next((each for each in reversed(own) if each.standing), own[-1] if own else None)

    def definition(self, atom: Node) -> Premise | None:
        """As stated; or a definition differentiated, or taken at other arguments."""
        name = name_of(atom)
        if name is None or (stated := self.stated_definition(atom)):
            return stated if name else None
        if atom.op == "call":
            return self._instance(atom)
        if name.accents[-1:] == ("\\dot",) and not name.time:
            if found := self.definition(letter(replace(name, accents=name.accents[:-1]))):
                try:
                    relation = Relation(atom, "=", rate(found.relation.right, self.varies))
                except Unread:
                    return None
                return Premise(relation, f"{found.origin}, differentiated")
        return None

    def _instance(self, call: Node) -> Premise | None:
        for each in reversed(self.definitions):
            left, right = each.relation.left, each.relation.right
            if left.op == "call" and left.label == call.label and len(left.args) == len(call.args):
                values = dict(zip(left.args, call.args, strict=True))
                plain = all(x.op == "letter" and x == letter(x.label.family) for x in left.args)
                others = [x for x in right.atoms - values.keys() if x.op != "call"]
                if not plain or any(x.mentions(y.label.base) for x in others for y in values):
                    return None
                return Premise(Relation(call, "=", right.rewritten(values.get)), each.origin)
        return None

    def varies(self, atom: Node, seen: frozenset[Node] = frozenset()) -> bool:
        found = None if atom in seen else self.stated_definition(atom)
        inner = found.relation.right.atoms if found else ()
        return self.letters.varies(atom) or any(self.varies(x, seen | {atom}) for x in inner)

    def expanded(
        self, node: Node, used: dict[Node, Premise] | None = None, stop: Node | None = None
    ) -> Node:
        """With every definition put in. They are noted in `used`."""
        used = {} if used is None else used

        def lookup(atom: Node) -> Premise | None:
            if atom not in used and atom != stop and len(used) < _MOST_DEFINITIONS:
                if found := self.definition(atom):
                    used[atom] = found
            return used.get(atom)

        return with_definitions(node, lookup, self.varies)

    def bearing_on(self, atoms: frozenset[Node]) -> tuple[list[Premise], list[Premise]]:
        """Those that speak of these letters alone, and those that bring in others. Latest first."""
        close, wide = [], []
        for each in reversed(self.others):
            own = self.atoms_of([each.relation])
            matrices = {x for x in own if x.op != "letter" or x.label.is_capital or x.label.sup}
            if own and (own <= atoms or (matrices and matrices <= atoms)):
                close.append(each)
            elif matrices & atoms or 2 * len(own & atoms) >= len(own) > 0:
                wide.append(each)
        return close[:_MOST_EQUATIONS], wide[:_MOST_EQUATIONS]

    def atoms_of(self, relations: Iterable[Relation]) -> frozenset[Node]:
        return frozenset().union(*(each.mapped(self.expanded).atoms for each in relations))


def with_definitions(
    node: Node, lookup: Callable[[Node], Premise | None], varies: Callable[[Node], bool]
) -> Node:
    """Derivatives are worked out on the way. One that cannot be is left as it is."""
    budget = _LARGEST

    def expand(outer: Node, within: frozenset[Node]) -> Node:
        def rule(part: Node) -> Node | None:
            nonlocal budget
            budget -= 1
            if part.op == "rate":
                try:
                    return expand(rate(part.args[0], varies), within)
                except Unread:
                    return part
            if part.op not in ATOMS:
                return None
            if part in within or budget < 0 or (found := lookup(part)) is None:
                return part
            return Node("defined", (part, expand(found.relation.right, within | {part})))

        return outer.rewritten(rule)

    return expand(node, frozenset())
