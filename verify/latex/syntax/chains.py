"""A display's rows, joined and then cut into chains: sides with a relation between each two."""

import re
from dataclasses import dataclass, field
from itertools import groupby

from verify.latex.syntax.tokens import Token
from verify.latex.syntax.vocabulary import (
    CLOSING,
    OPENING,
    OPERATOR_WORDS,
    OPERATORS,
    OTHER_RELATIONS,
    RELATIONS,
)

_LAYOUT = re.compile(r"\\(?:begin|end)\{(?:aligned(?:at)?|split|gathered|multlined)\}")
_ANY_RELATION = RELATIONS.keys() | OTHER_RELATIONS
_BINARY = _ANY_RELATION | OPERATORS
_STOPS = {",", ";", ".", ":", "\\colon", "\\forall", "\\exists", "\\implies"}
_SPACES = ("&", "\\quad")
_IDLE = (*_SPACES, "\\\\", "\\label")


@dataclass(eq=False)
class Chain:
    sides: list[list[Token]] = field(default_factory=lambda: [[]])
    relations: list[Token] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    # The words in the display before it and within it.
    remarks: str = ""
    # An arrow says that it follows from the chain before.
    implied: bool = False
    # It is not clear where one of its rows belongs.
    ambiguous: bool = False

    @property
    def tokens(self) -> list[Token]:
        pairs = zip(self.relations, self.sides[1:], strict=True)
        return self.sides[0] + [each for relation, side in pairs for each in (relation, *side)]

    @property
    def is_complete(self) -> bool:
        last = self.sides[-1]
        return bool(self.relations and last) and last[-1].text not in OPERATORS


def chains_of(tokens: list[Token]) -> list[Chain]:
    """Every token but spacing and punctuation lands in a side, a relation or a remark."""
    cutter = _Cutter()
    for row in rows_of(tokens):
        cutter.take(row)
    return [chain for chain in cutter.chains if chain.tokens]


def _nesting(text: str) -> int:
    return (text == "{" or text.startswith("\\begin{")) - (text == "}" or text.startswith("\\end{"))


def _bracketing(text: str) -> int:
    return _nesting(text) + (text in OPENING) - (text in CLOSING)


def _without_layout(tokens: list[Token]) -> list[Token]:
    """Environments that only align rows, and a brace that only gathers them, are taken away."""
    texts = [each.text for each in tokens]
    dropped = {at for at, text in enumerate(texts) if _LAYOUT.fullmatch(text)}
    opened: list[int] = []
    for at, text in enumerate(texts):
        if _nesting(text) > 0:
            opened.append(at)
        elif _nesting(text) < 0 and opened:
            start = opened.pop()
            before = [each for each in texts[:start] if each not in ("\\label", "&", "{")]
            rows = texts[start] in ("\\begin{array}", "\\begin{cases}", "{")
            related = not _ANY_RELATION.isdisjoint(texts[start:at])
            alone = texts[start] == "{" and at - start == 2 and texts[start + 1] in _BINARY
            if alone and texts[start - 1] not in ("^", "_") and before:
                dropped |= {start, at} if texts[start + 1] in _ANY_RELATION else set()
            elif before in ([], ["\\{"]) and related and (rows or start in dropped):
                dropped |= {start, at}
                if before and texts.count("\\{") > texts.count("\\}"):
                    dropped.add(texts.index("\\{"))
            elif (
                before[-1:] == ["\\{"] and texts[at + 1 : at + 2] != ["\\}"] and texts[start] != "{"
            ):
                dropped = dropped - {start, at} | {start - 1}
                texts[start], texts[at] = "\\begin{cases}", "\\end{cases}"
    return [x._replace(text=texts[at]) for at, x in enumerate(tokens) if at not in dropped]


def rows_of(tokens: list[Token]) -> list[list[Token]]:
    rows: list[list[Token]] = [[]]
    depth = 0
    for token in _without_layout(tokens):
        depth += _nesting(token.text)
        if token.text == "\\\\" and depth <= 0:
            rows.append([])
        else:
            rows[-1].append(token)
    return rows


class _Cutter:
    def __init__(self) -> None:
        self.chains = [Chain()]
        self._depth = self._nested = 0
        # A comma or a remark has ended the chain, unless the next row begins with a relation.
        self._stopped = False
        self._remarks, self._implied = "", False
        # The chain that a row which begins with a relation goes on with.
        self._main = self.chains[0]
        # The row before was joined as a factor, but may be the left side of a new chain.
        self._is_loose = False

    def take(self, row: list[Token]) -> None:
        labels = [each.cites[0] for each in row if each.text == "\\label"]
        row = [each for each in row if each.text != "\\label"]
        content = [each for each in row if each.text not in _SPACES]
        if content:
            if self._begin_row(row, content[0]):
                row.remove(content[0])
            first = len(self.chains) - 1 + self._stopped
            self._take_tokens(row)
            self._main = self.chains[min(first, len(self.chains) - 1)]
        self._main.labels += labels
        for chain in self.chains[self.chains.index(self._main) + 1 :]:
            chain.labels += labels

    def _begin_row(self, row: list[Token], first: Token) -> bool:
        """Join the row to the chain or stop that. True if its first token repeats the last one."""
        chain = self.chains[-1]
        last = chain.tokens[-1].text if chain.tokens else ""
        if first.text == last and last in _BINARY:
            return True
        relation = _first_relation(row)
        if self._depth > 0 and relation is not None and row[relation - 1].text == "&":
            self._depth = self._nested = 0  # the author has left a bracket open
        if first.text in _ANY_RELATION and self._is_loose:
            chain.ambiguous = True
        self._is_loose = False
        if first.text in _ANY_RELATION or (first.text in OPERATORS and relation is None):
            if self._depth <= 0 and self._main.tokens:
                self.chains.remove(self._main)
                self.chains.append(self._main)
                self._main.remarks += self._remarks
                self._stopped, self._remarks = False, ""
        elif self._depth <= 0 and chain.is_complete and relation is not None:
            aligned = "&" in (each.text for each in row[relation - 1 : relation + 2])
            if first.text not in OPERATORS or (first.text == "-" and aligned):
                self._stopped = True
            elif first.text == "-":
                chain.ambiguous = True
        elif self._depth <= 0 and chain.is_complete and not self._stopped:
            self._is_loose = first.text not in OPENING
        return False

    def _take_tokens(self, row: list[Token]) -> None:
        for at, token in enumerate(row):
            rest = [each for each in row[at + 1 :] if each.text not in _SPACES]
            following = rest[0].text if rest else ""
            chain, text = self.chains[-1], token.text
            if text in _SPACES and self._nested <= 0:
                begun = any(each.text not in _SPACES for each in row[:at])
                if begun and self._depth <= 0 and chain.is_complete:
                    self._stopped |= following not in _BINARY and _stands_apart(text, rest)
                    # In a second column, a relation goes on from the row above.
                    chain.ambiguous |= following in _ANY_RELATION and row[at - 1].text == "&"
            elif text == "\\quad":
                continue
            elif self._depth > 0:
                self._add(token)
            elif text in _STOPS and not _goes_on(row, at):
                self._stopped = True
                self._implied |= text == "\\implies"
            elif text == "\\text" and self._is_remark(token, following, row[at - 1].text):
                self._remarks += " " + token.cites[0]
                self._stopped |= following not in OPERATORS or _first_relation(rest) is not None
            elif text == "\\rightarrow" and chain.is_complete and _first_relation(rest) is not None:
                self._stopped = self._implied = True
            elif text in _ANY_RELATION:
                self._add(None)
                self.chains[-1].relations.append(token)
                self.chains[-1].sides.append([])
            else:
                self._add(token)
        self.chains[-1].remarks += self._remarks if self.chains[-1].is_complete else ""

    def _is_remark(self, token: Token, following: str, before: str) -> bool:
        words = token.cites[0]
        is_term = words[0] in "+-\u2212" and not words.startswith("--")
        if is_term or (words.split()[-1] in OPERATOR_WORDS and following in OPENING):
            return False
        side = [] if self._stopped else self.chains[-1].sides[-1]
        awaited = side[-1].text in OPERATORS if side else self.chains[-1].relations
        one_word = re.fullmatch(r"[A-Za-z]+", token.cites[0])
        linking = token.cites[0] in ("and", "or", "where", "with", "if", "for", "so", "then")
        applied = following in {*_BINARY, *OPENING, "_", "^"}
        applied |= token.cites[0] in OPERATOR_WORDS and before not in _SPACES and bool(following)
        operand = one_word and not linking and applied
        return not operand and (self._stopped or not awaited)

    def _add(self, token: Token | None) -> None:
        if self._stopped:
            self.chains.append(Chain(remarks=self._remarks, implied=self._implied))
            self._stopped, self._remarks, self._implied = False, "", False
        if token is not None:
            self._depth = max(0, self._depth + _bracketing(token.text))
            self._nested += _nesting(token.text)
            self.chains[-1].sides[-1].append(token)


def _goes_on(row: list[Token], at: int) -> bool:
    """Whether punctuation is within a side, as in `1,5`, `1, \\dots, N`, `A.B` and `a : b`."""
    mark, rest = row[at].text, row[at + 1 :]
    if not (at and rest):
        return bool(rest) and mark == "." and rest[0].text.isdigit()
    following = rest[0].text
    if mark == "." and following.isdigit():
        return True
    around = "".join(each.text for each in row[at - 1 : at + 4])
    if re.fullmatch("[0-9],[0-9]{3}", around):
        return True
    if _first_relation(rest) is not None or following in (*_SPACES, "\\text", "\\forall"):
        return False
    if mark == ",":
        return following.isdigit() or following == "\\dots"
    return mark in (".", ":") and following not in _STOPS


def goes_on_from(before: list[Token], tokens: list[Token]) -> bool:
    """Whether a display is the rest of a side that the one before it began."""
    ending, row = ([x for x in each if x.text not in _IDLE] for each in (before, tokens))
    if not (ending and row):
        return False
    is_term = row[0].text in OPERATORS and (row[0].text != "-" or _first_relation(row) is None)
    return is_term or (ending[-1].text in OPERATORS and ending[-2:][0].text not in ("^", "_"))


def _stands_apart(space: str, rest: list[Token]) -> bool:
    """Whether what follows a gap is a condition or a remark, and not a further factor."""
    if (rest and rest[0].text == "\\text") or _first_relation(rest) is not None:
        return True
    remark = {*_ANY_RELATION, "\\text", "\\eqref", "\\forall"}
    return space == "\\quad" and any(each.text in remark for each in rest)


def _first_relation(row: list[Token]) -> int | None:
    """Where the row's first relation outside brackets is, if no comma or word comes before it."""
    depth = 0
    for at, token in enumerate(row):
        depth = max(0, depth + _bracketing(token.text))
        if depth == 0 and token.text in _ANY_RELATION:
            return at
        if depth == 0 and at > 1 and token.text in (",", "\\forall"):
            break
    return None


def split_at(tokens: list[Token], mark: str) -> list[list[Token]]:
    """The parts between the marks that stand outside all brackets."""
    depth, marks = 0, []
    for token in tokens:
        depth += _bracketing(token.text)
        marks.append(depth == 0 and token.text == mark)
    runs = groupby(zip(marks, tokens, strict=True), key=lambda pair: pair[0])
    return [[token for _, token in run] for is_mark, run in runs if not is_mark]
