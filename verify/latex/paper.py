"""A paper as it is read: its formulas in order, and what is known of its letters."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.latex.meaning import prose
from verify.latex.meaning.formulas import Reader
from verify.latex.meaning.habits import habits_of
from verify.latex.meaning.letters import Declaration, Letters, Uses, name_of
from verify.latex.meaning.names import named, plain
from verify.latex.meaning.nodes import ZERO, Name, Node, Opaque, Relation
from verify.latex.notation import Notation
from verify.latex.syntax.chains import Chain, chains_of, goes_on_from, split_at
from verify.latex.syntax.macros import Macros
from verify.latex.syntax.passages import Passage, expanded
from verify.latex.syntax.pieces import Row, pieces_of, spelt
from verify.latex.syntax.tidy import tidied
from verify.latex.syntax.tokens import Token, Unread, written
from verify.latex.syntax.vocabulary import RELATIONS


@dataclass(eq=False)
class Formula:
    """A chain, with what its sides mean."""

    passage: Passage
    # The passage's number, and how many displays come before it.
    number: int
    display: int
    chain: Chain
    sides: list[Node] = field(default_factory=list)

    def link(self, at: int) -> Relation | None:
        """None for a relation that is not read, such as the assignment `x := x + 1`."""
        text = self.chain.relations[at].text
        if text == ":=" and self.sides[at] in self.sides[at + 1].atoms:
            return None
        sign = RELATIONS.get(text)
        return Relation(self.sides[at], sign, self.sides[at + 1]) if sign else None

    @property
    def links(self) -> list[Relation]:
        return [each for each in map(self.link, range(len(self.chain.relations))) if each]


class Paper:
    def __init__(self, passages: list[Passage], macros: Macros, notation: Notation) -> None:
        self.passages, self.notation, self._macros = passages, notation, macros
        self.formulas = _formulas(passages)
        self._references: dict[str, Node] = {}
        given = [self._chain(latex) for latex in notation.given]
        chains = [each.chain for each in self.formulas] + given
        rows = {id(side): _row(side) for chain in chains for side in chain.sides}
        self._habits = habits_of(row for row in rows.values() if isinstance(row, tuple))
        declared = self._declared()
        reader = Reader(self._habits, self._references)

        def read(chain: Chain) -> list[Node]:
            found = (rows[id(side)] for side in chain.sides)
            return [reader.read(row) if isinstance(row, tuple) else row for row in found]

        for formula in self.formulas:
            formula.sides = read(formula.chain)
            self._note_reference(formula)
        self.given = [
            Formula(Passage([], False, "", -1), -1, -1, chain, read(chain)) for chain in given
        ]
        for latex, formula in zip(notation.given, self.given, strict=True):
            for side in (side for side in formula.sides if side.op == "opaque"):
                if side.label.cause != "a norm":
                    raise BadInput(f"{notation.where}: {quoted(latex)} holds {side.label.cause}")
        uses = Uses(side for each in self.formulas + self.given for side in each.sides)
        for atom, use in self._said(rows):
            if name := name_of(atom):
                uses[name.stem].add(use)
        self.letters = Letters(declared, uses, self._habits.varying)

    def _tokens(self, latex: str) -> list[Token]:
        return tidied(expanded(latex, self._macros, self.notation.where))

    def _chain(self, latex: str) -> Chain:
        chains = chains_of(self._tokens(latex))
        signs = [each.text for chain in chains for each in chain.relations]
        if len(chains) != 1 or not signs or not RELATIONS.keys() >= set(signs):
            raise BadInput(
                f"{self.notation.where}: {quoted(latex)} is not one equation or inequality"
            )
        return chains[0]

    def _declared(self) -> dict[Name, Declaration]:
        """What the notation says overrides what the habits suggest."""
        habits = self._habits
        declared: dict[Name, Declaration] = {}
        habits.plus_minus_cancels = self.notation.plus_minus_cancels
        for mark, is_transpose in self.notation.superscripts.items():
            row = _row(self._tokens(mark.replace("'", "\\prime")))
            text = plain(row) if isinstance(row, tuple) else mark
            (habits.transposes.add if is_transpose else habits.transposes.discard)(text)
        for names, declaration in self.notation.letters.items():
            for name in map(self._name, split_at(self._tokens(names), ",")):
                if declaration is None:
                    habits.functions.add(name.family)
                    continue
                if declared.setdefault(name, declaration) != declaration:
                    raise BadInput(f"{self.notation.where} declares {name} in two ways")
                habits.names |= {name} if name.sup else set()
                habits.values.add(name)
                habits.sizes.update(declaration.shape or ())
                habits.has_identity |= declaration.shape is not None
        return declared

    def _name(self, tokens: list[Token]) -> Name:
        row = _row(tokens)
        if isinstance(row, tuple) and len(row) == 1 and (found := named(row[0])):
            return replace(found[0], sup=" ".join(map(plain, found[1])))
        raise BadInput(
            f"{self.notation.where}: {quoted(written(tokens))} is not one letter. "
            "Put commas between letters, and name the file of macros if it uses one"
        )

    def _note_reference(self, formula: Formula) -> None:
        others = [side for side in formula.sides if side != ZERO]
        if len(formula.sides) == 2 and len(others) == 1 and formula.links:
            self._references |= dict.fromkeys(formula.chain.labels, others[0])

    def _said(self, rows: dict[int, Row | Node]) -> Iterable[tuple[Node, str]]:
        """`$Q, R > 0$` and "$Q$ and $R$ are symmetric" speak of both letters."""
        waiting: list[Node] = []
        lead, last = "", -1
        for formula in self.formulas:
            passage, sides = formula.passage, formula.sides
            apart = passage.lead.strip(" ,") not in ("", "and") and formula.number != last
            if apart or not waiting:
                waiting, lead = [], passage.lead
            last = formula.number
            for relation in formula.links:
                for atom, use in prose.said_by_relation(relation):
                    yield from ((each, use) for each in (atom, *waiting))
            for at, sign in enumerate(formula.chain.relations):
                if sign.text == "\\in" and isinstance(
                    row := rows[id(formula.chain.sides[at + 1])], tuple
                ):
                    yield from ((x, prose.said_by_set(spelt(row))) for x in (sides[at], *waiting))
            following = self.passages[formula.number + 1 : formula.number + 2]
            if sides[0].op == "letter" and not passage.displayed:
                for use in prose.said_by_words(lead, following[0].lead if following else ""):
                    yield from ((each, use) for each in (sides[0], *waiting))
            waiting = [*waiting, sides[0]] if len(sides) == 1 and sides[0].op == "letter" else []


def _formulas(passages: list[Passage]) -> list[Formula]:
    formulas: list[Formula] = []
    display, first = 0, 0
    before: list[Token] = []
    for number, passage in enumerate(passages):
        display += passage.displayed and not passage.resumed
        try:
            tokens = tidied(passage.tokens)
            adjoins = passage.resumed or not passage.lead.replace("\\par", "").strip()
            if passage.displayed and adjoins and goes_on_from(before, tokens):
                tokens = [*before, Token("\\\\", before[-1].at), *tokens]
                formulas = [each for each in formulas if each.number != first]
            else:
                first = number
            chains = chains_of(tokens)
        except RecursionError:
            tokens, first, chains = [], number, [Chain([passage.tokens])]
        before = tokens if passage.displayed else []
        formulas += [Formula(passages[first], first, display, chain) for chain in chains]
    return formulas


def _row(tokens: list[Token]) -> Row | Node:
    """A side that cannot even be parsed is opaque at once."""
    cause = "a side that is empty"
    with suppress(RecursionError):
        try:
            if tokens:
                return pieces_of(tokens)
        except Unread as error:
            cause = str(error)
    return Node("opaque", label=Opaque(f"({written(tokens)})", cause))
