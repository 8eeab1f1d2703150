"""One side as a tree of what is typeset: symbols, brackets and commands, with their scripts."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import lark

from verify.latex.syntax.tokens import Token, Unread, joined
from verify.latex.syntax.vocabulary import (
    ACCENTS,
    CLOSING,
    FONTS,
    GREEK,
    OPENING,
    OPERATOR_WORDS,
    OPERATORS,
    PLAIN_FONTS,
)

_GRAMMAR = """
    row: piece*
    piece: base script*
    ?base: argument | OPEN row CLOSE -> enclosed | BEGIN row END -> enclosed
    ?argument: SYMBOL -> symbol
        | LEFT row RIGHT -> enclosed
        | UNARY argument -> command
        | BINARY argument argument -> command
    script: SUB argument | SUP argument | PRIME
    %declare SYMBOL OPEN CLOSE BEGIN END LEFT RIGHT UNARY BINARY SUB SUP PRIME
"""
_TERMINALS = {
    **{"{": "LEFT", "}": "RIGHT", "_": "SUB", "^": "SUP", "'": "PRIME", "\\frac": "BINARY"},
    **dict.fromkeys(OPENING, "OPEN"),
    **dict.fromkeys(CLOSING, "CLOSE"),
    **dict.fromkeys((*FONTS, *PLAIN_FONTS, *ACCENTS, "\\sqrt", "\\underbrace"), "UNARY"),
}
_BARS = {"|": ("\\lvert", "\\rvert"), "\\|": ("\\lVert", "\\rVert")}
_DEEPEST, _LONGEST = 40, 5000

Row = tuple["Piece", ...]


@dataclass(frozen=True)
class Piece:
    # A symbol, a command, or what opens a group, a bracket or an environment.
    head: str
    # A command's arguments, or the one row that is enclosed.
    rows: tuple[Row, ...] = ()
    closing: str = ""
    # The text of `\text`, `\operatorname` or `\eqref`.
    words: str = ""
    sub: Row = ()
    # A prime is a superscript of its own.
    sups: tuple[Row, ...] = ()

    @property
    def bare(self) -> "Piece":
        return replace(self, sub=(), sups=())

    def __str__(self) -> str:
        if self.closing:
            core = joined([self.head, spelt(self.rows[0]), self.closing])
        else:
            arguments = [self.words] if self.words else map(spelt, self.rows)
            core = self.head + "".join(f"{{{each}}}" for each in arguments)
        core += f"_{{{spelt(self.sub)}}}" if self.sub else ""
        for at, sup in enumerate(map(spelt, self.sups)):
            core = f"{{{core}}}" if at else core
            core += "'" if sup == "\\prime" else f"^{{{sup}}}"
        return core


def spelt(row: Row) -> str:
    return joined(map(str, row))


def rows_in(row: Row) -> Iterator[Row]:
    """The row, and all that are enclosed in it. Scripts are left out."""
    yield row
    for piece in row:
        for inner in piece.rows:
            yield from rows_in(inner)


def parted(row: Row, *marks: str) -> list[Row]:
    parts: list[list[Piece]] = [[]]
    for piece in row:
        if piece.head in marks:
            parts.append([])
        else:
            parts[-1].append(piece)
    return list(map(tuple, parts))


def pieces_of(tokens: list[Token]) -> Row:
    if len(tokens) > _LONGEST:
        raise Unread(f"a side of more than {_LONGEST} tokens")
    try:
        return _parser().parse(_with_bars_paired(tokens))  # type: ignore[return-value]
    except lark.UnexpectedInput:
        raise Unread("brackets that do not pair up, or a script on nothing") from None


def _with_bars_paired(tokens: list[Token]) -> list[Token]:
    """A bar closes the one before it in the same bracket, unless it follows an operator."""
    paired = list(tokens)
    waiting: list[list[int]] = [[]]
    for at, token in enumerate(tokens):
        kind, bars = _terminal(token.text), waiting[-1]
        if kind in ("LEFT", "OPEN", "BEGIN", "UNARY"):
            waiting += [[]] if kind != "UNARY" else []
        elif kind in ("RIGHT", "CLOSE", "END") and len(waiting) > 1:
            waiting.pop()
        elif token.text in _BARS:
            awaited = tokens[at - 1].text in OPERATORS and tokens[at - 2].text != "^"
            if bars and tokens[bars[-1]].text == token.text and not awaited:
                for place, text in zip((bars.pop(), at), _BARS[token.text], strict=True):
                    paired[place] = tokens[place]._replace(text=text)
            else:
                bars.append(at)
        if len(waiting) > _DEEPEST:
            raise Unread(f"brackets nested past {_DEEPEST} levels")
    return paired


def _terminal(text: str) -> str:
    if text.startswith(("\\begin{", "\\end{")):
        return "BEGIN" if text.startswith("\\begin") else "END"
    return _TERMINALS.get(text, "SYMBOL")


class _Lexer(lark.lexer.Lexer):
    def __init__(self, _: Any) -> None:
        pass

    def lex(self, tokens: Any) -> Iterator[lark.Token]:  # type: ignore[override]
        return (lark.Token(_terminal(each.text), each) for each in tokens)


def _opened(piece: Piece) -> Row:
    """An argument without its braces."""
    return piece.rows[0] if piece.head == "{" else (piece,)


def _in_bold(row: Row) -> Row:
    """`\\mathbf{Ax + b}` is three bold letters."""
    bold = []
    for piece in row:
        if piece.head in GREEK or piece.head.isalpha():
            bold.append(replace(piece, head="\\mathbf", rows=((piece.bare,),)))
        else:
            bold.append(replace(piece, rows=tuple(map(_in_bold, piece.rows))))
    return tuple(bold)


def _is_entry_of_inverse(group: Piece, scripts: tuple[tuple[str, Row], ...]) -> bool:
    """`{A^{-1}}_{11}` is not the inverse of `A_{11}`."""
    inverted = "-1" in map(spelt, group.rows[0][0].sups)
    return inverted and any(kind == "SUB" for kind, _ in scripts)


def _indexes_an_inverse(scripts: tuple[tuple[str, Row], ...]) -> bool:
    """Nor need `A^{-1}_{11}` be, whose two indices are written after the power."""
    text = " ".join(f"{kind} {spelt(row)}" for kind, row in scripts)
    return bool(re.fullmatch(r"SUP -1 SUB [0-9ijkl],?[0-9ijkl]", text))


def _unstacked(sup: Row) -> tuple[Row, ...]:
    """`x^{-^T}` and `x^{(i)^T}` are the transposes of `x^-` and `x^{(i)}`."""
    mark = sup[0]
    is_mark = mark.head in ("+", "-", "*", "\\star") or (
        mark.head == "(" and len(mark.rows[0]) == 1 and mark.rows[0][0].head.islower()
    )
    if len(sup) == 1 and is_mark and mark.sups:
        return (replace(mark, sups=()),), *mark.sups
    return (sup,)


@lark.v_args(inline=True)
class _Builder(lark.Transformer):
    def row(self, *pieces: Piece) -> Row:
        """Braces print nothing, so they group nothing."""
        return tuple(
            x for each in pieces for x in (_opened(each) if each == each.bare else (each,))
        )

    def symbol(self, token: lark.Token) -> Piece:
        return Piece(token.value.text, words="".join(token.value.cites))

    def enclosed(self, opening: lark.Token, row: Row, closing: lark.Token) -> Piece:
        return Piece(opening.value.text, (row,), closing.value.text)

    def command(self, name: lark.Token, *arguments: Piece) -> Piece:
        piece = Piece(name.value.text, tuple(map(_opened, arguments)))
        if piece.head != "\\mathbf" or (len(piece.rows[0]) == 1 and not piece.rows[0][0].closing):
            return piece
        if (word := spelt(piece.rows[0])) in OPERATOR_WORDS:
            return Piece("\\operatorname", words=word)
        return Piece("{", (_in_bold(piece.rows[0]),), "}", words="bold")

    def script(self, mark: lark.Token, argument: Piece | None = None) -> tuple[str, Row]:
        return mark.type, _opened(argument or Piece("\\prime"))

    def piece(self, base: Piece, *scripts: tuple[str, Row]) -> Piece:
        if base.head == "{" and len(base.rows[0]) == 1 and not _is_entry_of_inverse(base, scripts):
            base = base.rows[0][0]
        if base.head != "{" and not base.sub and _indexes_an_inverse(scripts):
            inverse = replace(base, sups=(*base.sups, scripts[0][1]))
            return Piece("{", ((inverse,),), "}", sub=scripts[1][1])
        if base.words == "bold" and base.head == "{" and base.rows[0]:
            # As it is printed, the script of `\mathbf{KH}^T` is on the H.
            *first, last = base.rows[0]
            return Piece("{", ((*first, self.piece(last, *scripts)),), "}")
        for kind, row in scripts:
            if kind == "SUB":
                base = replace(base, sub=(*base.sub, Piece(";"), *row) if base.sub else row)
            elif row:
                base = replace(base, sups=(*base.sups, *_unstacked(row)))
        return base


@cache
def _parser() -> lark.Lark:
    return lark.Lark(_GRAMMAR, start="row", parser="lalr", lexer=_Lexer, transformer=_Builder())
