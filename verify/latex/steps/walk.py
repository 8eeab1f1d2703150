"""The paper's relations in turn: each is judged, and then is a premise for those that follow."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from verify.latex.meaning.letters import name_of
from verify.latex.meaning.nodes import ZERO, Node, Relation
from verify.latex.paper import Formula, Paper
from verify.latex.source import Source
from verify.latex.steps import cues
from verify.latex.steps.cases import Cases
from verify.latex.steps.judge import Judgement, Link, Role, judged
from verify.latex.steps.places import marked
from verify.latex.steps.premises import Premise, Premises
from verify.latex.steps.record import Step
from verify.latex.syntax.tokens import Token, written

_LOOK_AHEAD = 8
_RESTRICTING = ("\\in", "\\notin", "\\ne", "\\neq", "\\perp")
_SPACE = re.compile(r"(?:\\math[a-z]+ ?\{?R\}?|\\Re|R)(?:\^(?!\{?\+)|$)")


class Side(NamedTuple):
    node: Node
    tokens: list[Token]
    formula: Formula


def standing_premises(paper: Paper) -> Premises:
    premises = Premises(paper.letters)
    for formula in paper.given:
        for relation in formula.links:
            premises.add(Premise(relation, "given", standing=True))
    return premises


class Walk:
    """`shown` turns the name of a file of the source into the one that is reported."""

    def __init__(self, paper: Paper, source: Source, shown: Callable[[str], str]) -> None:
        self._paper, self._source, self._shown = paper, source, shown
        self._marks = marked(paper, source)
        self._premises = standing_premises(paper)
        self.steps: list[Step] = []
        # For each left side, the last side that it was said to equal.
        self._latest: dict[Node, Side] = {}
        self._before: Formula | None = None
        self._section = 0
        self._cases = Cases()
        # Where each displayed definition is written.
        self._written: dict[Premise, tuple[Side, Side]] = {}
        self._rechecked: set[Premise] = set()

    def run(self) -> list[Step]:
        for at, formula in enumerate(self._paper.formulas):
            self._forget(formula)
            if self._cases.ends_one(formula.passage, self._premises):
                self._latest.clear()
            claimed = any(self._mark(formula, x) == "claims" for x in range(len(formula.sides)))
            if formula.passage.displayed or claimed:
                self._take(formula, at)
                if not (self._before and _is_condition(formula, self._before)):
                    self._before = formula
            else:
                self._take_inline(formula, self._premises)
            self._premises.set_aside += self._restrictions(formula)
            self._withdraw(formula)
        return sorted(self.steps, key=lambda step: step.passage)

    def _mark(self, formula: Formula, at: int) -> str:
        return self._marks.get((formula, at), "")

    def _forget(self, formula: Formula) -> None:
        """Displayed definitions outlast their section, and nothing else does."""
        self._premises.keep(lambda each: each.until is None or each.until >= formula.display)
        if formula.passage.section != self._section:
            self._section = formula.passage.section
            self._premises.keep(lambda x: x.standing or (x.until is None and bool(x.defines)))
            self._latest.clear()
            self._cases = Cases()

    def _withdraw(self, formula: Formula) -> None:
        """`a \\ne b` ends the premise `a = b`, and `x \\gets x + 1` all that was said of x."""
        signs = [each.text for each in formula.chain.relations[:1]]
        if signs in (["\\ne"], ["\\neq"]):
            left, right = formula.sides[:2]
            denied = Relation(left, "=", right), Relation(right, "=", left)
            self._premises.keep(lambda each: each.standing or each.relation not in denied)
        if signs in (["\\gets"], ["\\leftarrow"], [":="]) and formula.link(0) is None:
            self._premises.forget(formula.sides[0])
            self._latest.pop(formula.sides[0], None)

    def _premise(self, formula: Formula, at: int, relation: Relation) -> Premise:
        file, line = self._source.line(formula.chain.relations[at].at)
        origin = f"line {line}" if file == self._source.line(0)[0] else f"{file}:{line}"
        premise = Premise(relation, origin, is_universal=self._is_universal(formula))
        if self._mark(formula, at) == "hypotheses":
            return replace(premise, standing=True)
        if formula.chain.relations[at].text == "=:":
            relation = Relation(relation.right, "=", relation.left)
        # `N = 0` or `x = z` is a special case, and would make true what is not.
        special = name_of(relation.left) and (not relation.right.atoms or name_of(relation.right))
        if special or (self._paper.notation.where and not formula.passage.displayed):
            return replace(premise, relation=relation, until=formula.display + 1)
        until = None if formula.passage.displayed else 10**9
        return replace(premise, relation=relation, until=until)

    def _is_universal(self, formula: Formula) -> bool:
        following = self._paper.passages[formula.number + 1 : formula.number + 2]
        after = following[0].lead if following else ""
        around = cues.last_sentence(formula.passage.lead), after.split(".")[0]
        return cues.generalizes(" ".join([written(formula.passage.tokens), *around]))

    def _restrictions(self, formula: Formula) -> list[Premise]:
        """Such as `a > 0`, `a \\ne 0` and `a \\in [0, 1]`, which are no premises of a proof."""
        found = []
        for at, sign in enumerate(formula.chain.relations):
            link = formula.link(at)
            whole_space = _SPACE.match(written(formula.chain.sides[at + 1]))
            restricts = _is_sign(link) if link else sign.text in _RESTRICTING and not whole_space
            if restricts and self._mark(formula, at) != "skip":
                relation = link or Relation(formula.sides[at], sign.text, formula.sides[at + 1])
                found.append(self._premise(formula, at, relation))
        return found

    def _afterthoughts(self, formula: Formula, number: int) -> list[Premise]:
        """The conditions in the rest of its display and of its sentence."""
        found = []
        for later in self._paper.formulas[number + 1 : number + 1 + _LOOK_AHEAD]:
            apart = later.passage is not formula.passage
            if apart and (later.passage.displayed or cues.ends_sentence(later.passage.lead)):
                break
            found += self._restrictions(later)
            for at in range(len(later.chain.relations)):
                if (link := later.link(at)) and not self._mark(later, at):
                    bounds = link.sign != "=" or not (link.left.atoms and link.right.atoms)
                    if apart or bounds or later.chain.remarks.strip():
                        found.append(self._premise(later, at, link))
        return found

    def _take_inline(self, formula: Formula, premises: Premises) -> None:
        if cues.denies(formula.passage.lead):
            return
        for at in range(len(formula.chain.relations)):
            relation = formula.link(at)
            if relation and self._mark(formula, at) != "skip" and not _is_sign(relation):
                premises.add(self._premise(formula, at, relation))

    def _take(self, formula: Formula, number: int) -> None:
        chain = formula.chain
        sides = [Side(*each, formula) for each in zip(formula.sides, chain.sides, strict=True)]
        if not chain.relations:
            self._record(
                sides[0],
                sides[0],
                written(chain.tokens),
                Judgement("unread", "it states no relation"),
            )
            return
        start = sides[0]
        if not chain.sides[0] and self._before:
            # It goes on from the display before.
            before = self._before
            sides[0] = Side(before.sides[-1], before.chain.sides[-1], before)
            start = Side(before.sides[0], before.chain.sides[0], before)
        # What the first side has been shown to be, as far as no step is suspect.
        summary: Premise | None = None
        signs, sound = set(), True
        rests_on: tuple[Premise, ...] = ()
        for at, sign in enumerate(chain.relations):
            left, right = sides[at : at + 2]
            relation = formula.link(at)
            if relation is None or self._mark(formula, at) == "skip":
                why = "the notation leaves it out" if relation else f"the relation {sign.text}"
                text = f"{written(left.tokens)} {sign.text} {written(right.tokens)}"
                self._record(left, right, text, Judgement("unread", why))
                signs.add(sign.text)
                sound = False
                continue
            relation = replace(relation, left=left.node)
            judgement = self._judge(formula, number, at, relation, left, right)
            signs.add(relation.sign)
            for each in judgement.definitions:
                self._recheck(each)
            rests_on = judgement.definitions if at == 0 else ()
            doubtful = judgement.suspect or (chain.ambiguous and judgement.verdict == "undecided")
            sound &= not doubtful
            if not doubtful and judgement.verdict != "proved":
                premise = self._premise(formula, at, relation)
                self._premises.add(premise)
                self._written[premise] = left, right
            if sound and (overall := _overall(signs)) and right.node.op != "opaque":
                summary = self._premise(formula, at, Relation(start.node, overall, right.node))
            if signs == {"="}:
                self._latest[start.node] = right
        if summary and (summary.defines or summary.relation.sign != "=" or len(sides) > 2):
            follows = len(sides) > 2 or judgement.verdict == "proved"
            self._premises.add(replace(summary, rests_on=rests_on, is_summary=follows))

    def _recheck(self, derived: Premise) -> None:
        """A result that is still used must still follow, once a letter is defined anew."""
        now = (self._premises.definition(each.relation.left) for each in derived.rests_on)
        changed = [x for x in now if x and x in self._written and x not in derived.rests_on]
        if not changed or derived in self._rechecked:
            return
        self._rechecked.add(derived)
        premises = self._premises.copy()
        premises.keep(lambda each: each.defines != derived.defines)
        found = judged(Link(derived.relation, Role.RECHECKED), premises)
        if found.suspect:
            blamed = max(
                changed, key=lambda x: sum(str(y) in found.reason for y in x.relation.atoms)
            )
            reason = f"with this definition, {derived.origin} fails, though it is used later"
            found = replace(found, reason=f"{reason}: {found.reason}")
            self._record(*self._written[blamed], str(derived.relation), found)

    def _judge(
        self, formula: Formula, number: int, at: int, relation: Relation, left: Side, right: Side
    ) -> Judgement:
        mark, sign = self._mark(formula, at), formula.chain.relations[at]
        words = self._words(formula)
        role, hinted = Role.CHAINED, self._cited(sign)
        earlier = self._latest.get(relation.left) if relation.sign == "=" and not at else None
        if mark == "hypotheses" or sign.text in (":=", "=:") or _is_sign(relation):
            role = Role.IMPOSED
        elif at or left.formula is not formula or sign.cites:
            role = Role.IMPOSED if self._ends_in_condition(relation, mark) else Role.CHAINED
        elif earlier and relation.left.atoms and earlier.node.op != "opaque":
            near = formula.display - earlier.formula.display
            same = earlier.formula is self._before and (
                not near or (near == 1 and not cues.imposes(words))
            )
            echoes = near <= 3 or cues.derives(words)
            role = Role.CHAINED if same else Role.ECHOED if echoes else Role.IMPOSED
            if not right.node.atoms or not earlier.node.atoms:
                role = Role.IMPOSED
        else:
            earlier = None
            role, before = self._first_role(formula, relation, words)
            hinted += before
        stated = relation
        if earlier and relation.left.atoms and earlier.node.op != "opaque" and mark != "hypotheses":
            relation, left = Relation(earlier.node, "=", relation.right), earlier
        if mark == "hypotheses" or sign.text in (":=", "=:") or _is_sign(stated):
            judgement = Judgement(
                "premise", "a hypothesis" if mark else "a definition or a condition"
            )
        elif self._restates(stated) or (left is earlier and relation.left == relation.right):
            judgement = Judgement("premise", "it repeats a premise")
        else:
            role = Role.CLAIMED if mark == "claims" else role
            apart = left is earlier and left.formula.display != formula.display
            anew = apart and bool(words.strip()) and not cues.derives(words)
            link = Link(relation, role, words, tuple(hinted), formula.chain.ambiguous, anew)
            judgement = judged(link, self._with_explanations(formula, number, stated))
        if judgement.kind == "premise" and left is earlier:
            relation, left = stated, Side(stated.left, formula.chain.sides[0], formula)
        self._record(left, right, str(relation), judgement)
        return judgement

    def _restates(self, relation: Relation) -> bool:
        known = (*self._premises.definitions, *self._premises.others)
        return any(each.relation == relation for each in known)

    def _cited(self, sign: Token) -> list[Premise]:
        if not sign.cites:
            return []
        cited = [
            x for x in self._paper.formulas if {*x.chain.labels, *x.passage.labels} & {*sign.cites}
        ]
        return [
            each for each in self._premises.others if any(each.relation in x.links for x in cited)
        ]

    def _ends_in_condition(self, relation: Relation, mark: str) -> bool:
        """As in `... = 0`, `... < 1`, or `... = S` for a new letter S."""
        for side in (relation.left, relation.right):
            new = side.op == "letter" and not self._premises.definition(side)
            if new or not side.atoms:
                return bool(new) or not self._paper.notation.where
        return False

    def _first_role(
        self, formula: Formula, relation: Relation, words: str
    ) -> tuple[Role, list[Premise]]:
        """With the equation before it, if it may be that one rearranged."""
        before = self._before
        if before and before.links and relation.sign == before.links[-1].sign:
            last = replace(before.links[-1], left=before.sides[0])
            near = formula.display == before.display and last.atoms == relation.atoms
            told = formula.chain.implied or cues.restates(words)
            if (near or told) and self._restates(last):
                return Role.ECHOED, [self._premise(before, len(before.chain.relations) - 1, last)]
        if name_of(relation.left):
            derived = self._premises.definition(relation.left)
            return Role.ECHOED if derived and "differ" in derived.origin else Role.IMPOSED, []
        return Role.OPEN if relation.left.atoms and relation.right.atoms else Role.IMPOSED, []

    def _words(self, formula: Formula) -> str:
        """The sentence that leads to a display, with the remarks within it."""
        prose = ""
        for passage in reversed(
            self._paper.passages[max(0, formula.number - 12) : formula.number + 1]
        ):
            if passage.displayed and passage is not formula.passage:
                break
            prose = f"{passage.lead} X {prose}" if prose else passage.lead or " "
        return f"{cues.last_sentence(prose)} {formula.chain.remarks}"

    def _with_explanations(self, formula: Formula, number: int, relation: Relation) -> Premises:
        """With the definitions that follow a display after "where" or "with"."""
        premises, explained = self._premises.copy(), False
        for later in self._paper.formulas[number + 1 : number + 1 + _LOOK_AHEAD]:
            lead = (
                later.passage.lead if later.passage is not formula.passage else later.chain.remarks
            )
            if not explained and later.passage is formula.passage and not cues.explains(lead):
                continue
            if not (explained or cues.explains(lead)) or cues.ends_sentence(lead):
                break
            explained = True
            if later.chain.relations and (link := later.link(0)) and self._mark(later, 0) != "skip":
                found = self._premise(later, 0, link)
                if found.defines not in (None, relation.left) and not premises.definition(
                    link.left
                ):
                    premises.add(found)
        later_said = self._afterthoughts(formula, number)
        premises.set_aside += [each for each in later_said if each not in premises.definitions]
        return premises

    def _record(self, left: Side, right: Side, read_as: str, judgement: Judgement) -> None:
        tokens = right.tokens or right.formula.chain.tokens
        file, line = self._source.line(tokens[0].at)
        places = [self._source.line(each.at) for each in (*left.tokens, *tokens)]
        lines = [number for name, number in places if name == file]
        self.steps.append(
            Step(
                self._shown(file),
                (min(lines), max(lines)),
                line,
                judgement.kind,
                read_as,
                judgement.reason,
                judgement.verdict,
                judgement.suspect,
                tuple(judgement.given),
                tuple(judgement.results),
                right.formula.number,
                (tokens[0].at, tokens[-1].at),
            )
        )


def _is_condition(formula: Formula, before: Formula) -> bool:
    """As `k \\ge 0` at the end of a display, from which the next one does not go on."""
    first, *others = formula.sides
    is_index = first.op == "letter" and len(str(first)) == 1 and not first.label.is_capital
    bounds = all(each.op in ("number", "opaque") for each in others)
    return formula.passage is before.passage and is_index and bounds


def _is_sign(relation: Relation) -> bool:
    """As `P > 0`, which is a property of the letter."""
    sides = {relation.left, relation.right}
    return relation.sign != "=" and ZERO in sides and any(x.op == "letter" for x in sides)


def _overall(signs: set[str]) -> str:
    """The relation between the ends of a chain, if there is one."""
    orders = signs - {"="}
    if len({sign[0] for sign in orders}) > 1:
        return ""
    return min(orders, key=len, default="=")
