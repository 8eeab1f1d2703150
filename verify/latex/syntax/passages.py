"""A paper as its formulas, displayed or in line, and the prose between them."""

import re
from dataclasses import dataclass

from verify.latex.source import Source
from verify.latex.syntax.macros import Macros
from verify.latex.syntax.tokens import Stream, Token, tokenize, written

_DISPLAY = re.compile(
    r"\\begin\{(equation|displaymath|(?:fl|x)?align(?:at)?|gather|multline|(?:IEEE)?eqnarray"
    r"|dmath|empheq)\}"
)
_WITH_ARGUMENT = ("alignat", "xalignat", "IEEEeqnarray", "empheq")
_INLINE = {"$": "$", "\\(": "\\)", "\\begin{math}": "\\end{math}"}
_SECTIONS = ("\\part", "\\chapter", "\\section")
_INTERTEXT = ("\\intertext", "\\shortintertext")


@dataclass(frozen=True)
class Passage:
    tokens: list[Token]
    displayed: bool
    # The prose since the formula before.
    lead: str
    section: int
    # The labels of the `subequations` around it.
    labels: tuple[str, ...] = ()
    # It is the part of a display that follows an `\intertext`.
    resumed: bool = False


class Passages:
    """Macros take effect where they are defined, as in TeX."""

    def __init__(self, source: Source, macros: Macros) -> None:
        self.found: list[Passage] = []
        self._source, self._macros = source, macros
        self._prose: list[Token] = []
        self._section = 0
        self._group: list[str] | None = None
        self._read(Stream(tokenize(source.text)))
        self.closing = written(self._prose)

    def _read(self, stream: Stream) -> None:
        reached = -1
        while stream:
            token = stream.next()
            if token.at > reached:
                reached = token.at
                self._macros.begin_formula()
            if self._macros.define(token.text, stream) or token.at < self._source.body:
                continue
            if self._macros.has(token) and self._holds_maths(token.text):
                self._macros.expand(token, stream, self._source.place(token.at))
            elif display := _DISPLAY.fullmatch(token.text):
                if display[1] in _WITH_ARGUMENT:
                    stream.option()
                    stream.argument()
                self._formula(stream, f"\\end{{{display[1]}}}", displayed=True)
            elif token.text == "\\[":
                self._formula(stream, "\\]", displayed=True)
            elif token.text == "$" and stream.take("$"):
                self._formula(stream, "$", displayed=True)
                stream.take("$")
            elif token.text in _INLINE:
                self._formula(stream, _INLINE[token.text], displayed=False)
            else:
                self._take_prose(token, stream)

    def _take_prose(self, token: Token, stream: Stream) -> None:
        self._macros.follow_groups(token.text)
        self._section += token.text in _SECTIONS
        if token.text.endswith("{subequations}"):
            self._group = [] if token.text.startswith("\\begin") else None
        elif token.text == "\\label":
            label = written(stream.argument()).strip()
            if self._group is not None:
                self._group.append(label)
        else:
            self._prose.append(token)

    def _holds_maths(self, name: str) -> bool:
        body = (each.text for each in self._macros.known[name].body)
        return any(text in ("\\[", "$") or _DISPLAY.fullmatch(text) for text in body)

    def _formula(self, stream: Stream, closing: str, *, displayed: bool) -> None:
        tokens: list[Token] = []
        depth, resumed = 0, False
        while stream:
            token = stream.next()
            ends = token.text == closing and (depth <= 0 or closing != "$")
            # A line that held only a comment looks blank, and must not cut a display short.
            if ends or (token.text == "\\par" and not displayed):
                break
            if token.text in _INTERTEXT:
                self._add(tokens, displayed, resumed)
                self._read(Stream(stream.argument()))
                tokens, resumed = [], True
            elif self._macros.has(token):
                self._macros.expand(token, stream, self._source.place(token.at))
            elif not self._macros.define(token.text, stream):
                depth += (token.text == "{") - (token.text == "}")
                tokens.append(Token(token.text, token.at))
        self._add(tokens, displayed, resumed)

    def _add(self, tokens: list[Token], displayed: bool, resumed: bool) -> None:
        lead, labels = written(self._prose), tuple(self._group or ())
        self.found.append(Passage(tokens, displayed, lead, self._section, labels, resumed))
        self._prose = []


def expanded(latex: str, macros: Macros, place: str) -> list[Token]:
    """The tokens of a formula that stands outside the paper."""
    stream, tokens = Stream(tokenize(latex.strip().strip("$"))), []
    macros.begin_formula()
    while stream:
        token = stream.next()
        if macros.has(token):
            macros.expand(token, stream, place)
        else:
            tokens.append(Token(token.text, token.at))
    return tokens
