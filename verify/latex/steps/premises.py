"""What the paper has laid down so far, and which of it bears on a step."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

from verify.latex.meaning.calculus import rate
from verify.latex.meaning.letters import Letters, name_of
from verify.latex.meaning.nodes import ATOMS, Node, Relation, letter, marks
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
    # The definitions from which it was proved.
    rests_on: tuple["Premise", ...] = field(default=(), compare=False)
    # It only joins the ends of a chain, whose links are known too.
    is_summary: bool = field(default=False, compare=False)
    # It is said to hold for all values of some letter.
    is_universal: bool = field(default=False, compare=False)

    @cached_property
    def defines(self) -> Node | None:
        left, right = self.relation.left, self.relation.right
        named = left.op in ATOMS and name_of(left) is not None
        return left if named and self.relation.sign == "=" and left not in right.atoms else None

    @property
    def is_update(self) -> bool:
        """As `P = P - K C P`, which does not say that `K C P` is 0."""
        left, right = self.relation.left, self.relation.right
        is_term = right.op == "sum" and left.op == "letter" and left in right.args
        return is_term and self.relation.sign == "="

    @property
    def is_algebraic(self) -> bool:
        return not (self.relation.holds("binder") or self.relation.holds("opaque"))

    def __str__(self) -> str:
        return f"{self.relation} ({self.origin})"


class Premises:
    def __init__(self, letters: Letters) -> None:
        self.letters = letters
        # The later of two definitions of a letter is the one that counts.
        self.definitions: list[Premise] = []
        self.others: list[Premise] = []
        # The letters that have a definition which is not read.
        self.unread: set[Node] = set()
        self.unread_premises: list[Premise] = []
        # What is said, but no proof may use: it has lapsed, or its relation is not read.
        self.set_aside: list[Premise] = []
        # The definition that counts for each letter, and those that are derived from them.
        self._stated: dict[Node | None, Premise] = {}
        self._derived: dict[Node, Premise | None] = {}

    def add(self, premise: Premise) -> None:
        atom, relation = premise.defines, premise.relation
        if premise.is_update and not premise.standing:
            self.forget(relation.left)
            self.set_aside.append(premise)
            return
        if any(each.op == "opaque" and not each.label.scalar for each in relation.atoms):
            # An unread definition still ends the one before it.
            self.keep(lambda each: each.standing or atom is None or each.defines != atom)
            self.unread |= {atom} if atom else set()
            self.unread_premises.append(premise)
            return
        if atom is None or atom in self.expanded(relation.right, stop=atom).atoms:
            if not any(each.standing and each.relation == relation for each in self.others):
                self.others = [x for x in self.others if x.relation != relation] + [premise]
        else:
            self.definitions.append(premise)
            self._index()

    def forget(self, atom: Node) -> None:
        """The letter has been given a new value."""
        self.keep(lambda each: each.standing or atom not in each.relation.atoms)
        self.unread.add(atom)

    def _index(self) -> None:
        ranked = sorted(self.definitions, key=lambda each: each.standing)
        self._stated, self._derived = {each.defines: each for each in ranked}, {}

    def known(self) -> list[Premise]:
        """All that are not set aside."""
        return [*self.definitions, *self.others, *self.unread_premises]

    def keep(self, wanted: Callable[[Premise], bool]) -> None:
        self.set_aside += [each for each in self.known() if not wanted(each)]
        self.others = list(filter(wanted, self.others))
        self.unread_premises = list(filter(wanted, self.unread_premises))
        if not all(map(wanted, self.definitions)):
            self.definitions = list(filter(wanted, self.definitions))
            self._index()

    def copy(self) -> "Premises":
        other = Premises(self.letters)
        other.definitions, other.others = list(self.definitions), list(self.others)
        other.unread, other.unread_premises = set(self.unread), list(self.unread_premises)
        other.set_aside = list(self.set_aside)
        other._index()
        return other

    def definition(self, atom: Node) -> Premise | None:
        """As stated; or a definition differentiated, or taken at other arguments."""
        if atom not in self._stated and atom not in self._derived:
            self._derived[atom] = self._derive(atom)
        return self._stated.get(atom) or self._derived[atom]

    def _derive(self, atom: Node) -> Premise | None:
        if (name := name_of(atom)) is None:
            return None
        if atom.op == "call" and (found := self._instance(atom)):
            return found
        if name.accents[-1:] != ("\\dot",) or name.time:
            return None
        plain = replace(name, accents=name.accents[:-1])
        # The derivative of V(x) may be written without its argument.
        calls = [x for x in self._stated if x and x.label == plain and atom.op == "letter"]
        for each in (replace(atom, label=plain), *calls[-1:]):
            if found := self.definition(each):
                with suppress(Unread):
                    relation = Relation(atom, "=", rate(found.relation.right, self.varies))
                    fixed = self.constants(found.relation.right)
                    how = f" with {', '.join(fixed)} constant" * bool(fixed)
                    return Premise(relation, f"{found.origin}, differentiated{how}")
        return None

    def _instance(self, call: Node) -> Premise | None:
        for each in reversed(self.definitions):
            left, right = each.relation.left, each.relation.right
            if left.op == "call" and left.label == call.label and len(left.args) == len(call.args):
                values = dict(zip(left.args, call.args, strict=True))
                plain = all(x.op == "letter" and x == letter(x.label.family) for x in left.args)
                others = [x for x in right.atoms - values.keys() if x.op != "call"]
                if not plain or any(self.mentions(x, y.label.base) for x in others for y in values):
                    return None
                if not _is_formula_for(left, right) or _captures(right, call):
                    return None
                return Premise(Relation(call, "=", right.rewritten(values.get)), each.origin)
        return None

    def mentions(self, atom: Node, variable: str, seen: frozenset[Node] = frozenset()) -> bool:
        """Itself, or through its definition."""
        found = None if atom in seen else self._stated.get(atom)
        if atom.mentions(variable) or not (found and found.relation.right.atoms):
            return atom.mentions(variable)
        right = found.relation.right
        inner = () if right.holds("binder") else right.atoms
        return right.mentions(variable) or any(
            self.mentions(x, variable, seen | {atom}) for x in inner
        )

    def constants(self, node: Node) -> list[str]:
        """The letters that are taken for constant, though nothing says so."""
        fixed = (x for x in node.atoms if not self.varies(x) and not self.letters.declaration(x))
        return sorted(str(each) for each in fixed if str(each) != "\\pi")

    def varies(self, atom: Node, seen: frozenset[Node] = frozenset()) -> bool:
        found = None if atom in seen else self._stated.get(atom)
        inner = found.relation.right.atoms if found else ()
        return self.letters.varies(atom) or any(self.varies(x, seen | {atom}) for x in inner)

    def expanded(
        self,
        node: Node,
        used: dict[Node, Premise] | None = None,
        stop: Node | None = None,
        *,
        algebraic: bool = False,
    ) -> Node:
        """With every definition put in, or the `algebraic` ones. They are noted in `used`."""
        used = {} if used is None else used

        def lookup(atom: Node) -> Premise | None:
            wanted = atom not in used and atom != stop and len(used) < _MOST_DEFINITIONS
            if (
                wanted
                and (found := self.definition(atom))
                and (found.is_algebraic or not algebraic)
            ):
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


def _is_formula_for(call: Node, value: Node) -> bool:
    """`h(x) = 0` and `E[x] = m` speak of one x, and do not define a function."""
    is_operator = call.label.base == "E" or call.label.font == "\\mathbb"
    return not is_operator and any(value.mentions(each.label.base) for each in call.args)


def _captures(body: Node, call: Node) -> bool:
    """Whether an argument holds the index of a sum in the body, or an operator's subscript."""
    bound = {part.label.variable for part in body.parts() if part.op == "binder"}
    for name in filter(None, (name_of(x) for x in body.atoms if x.op == "call")):
        bound |= marks(name.sub) if name.base == "E" else set()
    return any(each.mentions(variable) for each in call.args for variable in bound)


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
                # Nobody differentiates what is constant.
                if not any(map(varies, part.atoms)):
                    return part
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
