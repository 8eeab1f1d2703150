"""Letters, with their fonts, accents and scripts. `\\mathbf{u_k}` and `\\mathbf{u}_k` are one."""

from dataclasses import replace

from verify.latex.meaning.nodes import Name
from verify.latex.syntax.pieces import Piece, Row
from verify.latex.syntax.tokens import joined
from verify.latex.syntax.vocabulary import ACCENTS, FONTS, GREEK, PLAIN_FONTS

_TIMES = {"t", "k", "s", "n", "i", "j", "T", "N", "\\tau", "\\theta"}
_IN_A_TIME = _TIMES | set("+-0123456789hdrmlL.") | {"\\Delta", "\\delta", "\\infty", "("}


def is_letter(text: str) -> bool:
    return text in GREEK or (len(text) == 1 and text.isalpha())


def named(piece: Piece) -> tuple[Name, tuple[Row, ...]] | None:
    """The letter that a piece is, if it is one, and the superscripts that are yet to be read."""
    sups: tuple[Row, ...] = ()
    if is_letter(piece.head) or (piece.head == "\\text" and is_letter(piece.words)):
        name = Name(piece.words or piece.head)
    elif piece.head in FONTS | PLAIN_FONTS | ACCENTS and len(piece.rows[0]) == 1:
        if (inner := named(piece.rows[0][0])) is None:
            return None
        name, sups = inner
        if piece.head in FONTS:
            name = replace(
                name, font=name.font + piece.head if name.font != piece.head else name.font
            )
        elif piece.head in ACCENTS:
            # The bar of `\overline{x^2}` is not the bar of x.
            name = replace(name, sup=name.sup + "".join(f"({plain(each)})" for each in sups))
            added = ("\\dot", "\\dot") if piece.head == "\\ddot" else (piece.head,)
            name, sups = replace(name, accents=name.accents + added), ()
    else:
        return None
    sub = ";".join(filter(None, [name.sub, plain(piece.sub)]))
    return replace(name, sub=sub), sups + piece.sups


def plain(row: Row) -> str:
    """A script as text, whatever its size and its upright or sans-serif font."""
    return joined(map(_plain, row))


def _plain(piece: Piece) -> str:
    if piece.head in {"\\mathsf", "\\mathtt", *PLAIN_FONTS} and piece == piece.bare:
        return plain(piece.rows[0])
    if piece.head in ("\\text", "\\operatorname") and piece == piece.bare and piece.words.isalnum():
        return piece.words
    if piece.head == "\\mid":
        return "|"
    found = named(piece)
    return str(found[0]) if found and not found[1] else str(piece)


def word_of(piece: Piece) -> str:
    """The name of an operator, such as `tr`, or nothing."""
    if piece.head in ("\\operatorname", "\\text"):
        return piece.words
    if piece.head in (*PLAIN_FONTS, "\\mathsf") and len(piece.rows[0]) > 1:
        return plain(piece.rows[0])
    return piece.head[1:] if piece.head[1:].isalpha() and not piece.rows and not piece.words else ""


def is_rate(piece: Piece) -> bool:
    if piece.head != "\\frac" or piece != piece.bare:
        return False
    above, below = piece.rows
    return plain(below) == "dt" and plain(above[:1]) == "d"


def is_time(row: Row) -> bool:
    """Such as `t`, `0`, `k+1`, `t_k` or `t-\\tau(t)`."""
    if not row or row[0].head not in _TIMES | {"-", "\\infty", *"0123456789"}:
        return False
    if row[0].head.isdigit() and any(each.head in "+-" for each in row):
        return False
    if plain(row[:2]) in ("t+", "t-") and not any(map(_has_power, row)):
        return True
    return all(each.head in _IN_A_TIME | {"|", "\\mid"} and not _has_power(each) for each in row)


def _has_power(piece: Piece) -> bool:
    return any(plain(each) not in ("+", "-") for each in piece.sups)
