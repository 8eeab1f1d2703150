"""How this author writes: what a prime means, which letters are functions, and the like."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import takewhile

from verify.latex.meaning.names import is_rate, is_time, named, plain
from verify.latex.meaning.nodes import Name, marks
from verify.latex.syntax.pieces import Piece, Row, parted, rows_in
from verify.latex.syntax.vocabulary import MATRICES

# A subscript that may be the size of an identity.
SIZE = re.compile(r"[nmpqrdlNM](?![a-z]).*|[2-9].*")


@dataclass
class Habits:
    # The superscripts that mean a transpose.
    transposes: set[str] = field(default_factory=lambda: {"T", "\\top"})
    # Families of letters.
    functions: set[Name] = field(default_factory=set)
    # Letters whose superscript is a part of their name.
    names: set[Name] = field(default_factory=set)
    # Letters that are seen with a time or a dot.
    varying: set[Name] = field(default_factory=set)
    # Letters that a notation file declares to be no functions.
    values: set[Name] = field(default_factory=set)
    has_identity: bool = False
    # Such as `I_k`, which a block matrix shows to be an identity and no indexed letter.
    identities: set[Name] = field(default_factory=set)
    # Letters that are the size of a space, as in `\mathbb{R}^d`.
    sizes: set[str] = field(default_factory=set)
    # Some `I` with a subscript is a current or a moment of inertia.
    has_currents: bool = False
    # A plain `d` is a number, and no differential.
    d_is_value: bool = False
    # The bars of the Euclidean norm. Where single ones are, double ones are some other norm.
    bars: tuple[str, ...] = ("\\lvert", "\\lVert")
    plus_minus_cancels: bool = False


def habits_of(sides: Iterable[Row]) -> Habits:
    habits = Habits()
    sides = list(sides)
    rows = [row for side in sides for row in rows_in(side)]
    roles_of_d = {role for side in sides for role in _roles_of_d(side)}
    habits.d_is_value = roles_of_d == {"value"}
    bracketed: set[Name] = set()
    alone: set[Name] = set()
    superscripts: set[str] = set()
    before_matrix: set[str] = set()
    has_horizon = False
    subscripted: set[Name] = set()
    for row in rows:
        habits.varying.update(_differentiated(row))
        for piece, following in zip(row, [*row[1:], Piece("")], strict=False):
            sups = list(map(plain, piece.sups))
            superscripts.update(sups)
            habits.has_identity |= piece.head in MATRICES
            if piece.head in MATRICES:
                habits.identities.update(_identities(piece.rows[0]))
            has_horizon |= piece.head == "\\sum" and any("T" in each for each in sups)
            if piece.head == "\\lvert" and "2" in sups and any(map(_is_capital, piece.rows[0])):
                habits.bars = ("\\lvert",)
            if found := named(piece):
                name = found[0]
                if name.base == "R" and name.font:
                    habits.sizes.update(marks(" ".join(sups)))
                is_term = following.head in ("+", "-") and sum(map(_is_capital, row)) > 1
                habits.has_identity |= (
                    name.base == "I" and not name.sub and bool(name.font or is_term)
                )
                if sups and _is_capital(following):
                    before_matrix.add(sups[-1])
                habits.has_currents |= (
                    name.is_capital and following.head == "I" and bool(following.sub)
                )
                if name.family == Name("I") and name.sub:
                    subscripted.add(name)
                    habits.has_currents |= bool(name.accents or "2" in sups)
                _note_letter(habits, name, list(map(plain, found[1])), following)
                (bracketed if following.head in ("(", "[") else alone).add(name.family)
    for name in subscripted - habits.identities:
        habits.has_currents |= name in habits.varying or not SIZE.fullmatch(name.sub)
    if has_horizon and "\\top" in superscripts:
        habits.transposes.remove("T")
    if not superscripts & habits.transposes:
        habits.transposes |= {"\\prime"} & before_matrix or {"t"} & before_matrix
    habits.functions |= {name for name in bracketed - alone if name.base in _FUNCTIONS}
    habits.has_identity |= bool(superscripts & {"-1", *habits.transposes})
    return habits


_INVERTED_FUNCTIONS = ("f", "g", "\\phi", "\\varphi", "\\psi")
# Letters that are taken for functions if a bracket always follows them.
_FUNCTIONS = {
    *"fghpqVWJEOoHLFGUd",
    "\\phi",
    "\\varphi",
    "\\psi",
    "\\Phi",
    "\\ell",
    "\\sigma",
    "\\rho",
    "\\lambda",
    "\\kappa",
    "\\delta",
}


def _roles_of_d(row: Row) -> Iterator[str]:
    """It is a value in `a + d`, and a differential in `dt` and `x dy`. Integrals are left out."""
    if any(piece.head == "\\int" for piece in row):
        return
    for before, piece, following in zip(
        [Piece(""), *row], row, [*row[1:], Piece("")], strict=False
    ):
        if piece == Piece("d") and following.head in ("", "+", "-"):
            yield "value"
        elif piece == Piece("d"):
            if following.head == "t" or (named(before) and named(following)):
                yield "differential"
        elif piece.head != "\\frac" or not plain(piece.rows[0]).startswith("d"):
            yield from (role for inner in piece.rows for role in _roles_of_d(inner))


def _is_expectation(name: Name, bracket: Piece) -> bool:
    """As `E[x]` and `E(x x^T)`. The `E` of a descriptor system multiplies columns."""
    if name != Name("E") or bracket.head not in ("(", "[") or is_time(bracket.rows[0]):
        return False
    last = named(bracket.rows[0][-1]) if len(bracket.rows[0]) > 1 else None
    is_outer = last and not last[0].is_capital and {"T", "\\top"} & set(map(plain, last[1]))
    return bracket.head == "[" or bool(is_outer)


def _differentiated(row: Row) -> Iterator[Name]:
    """The letters that stand alone after a d/dt, or in it."""
    for at, piece in enumerate(row):
        if is_rate(piece):
            after = takewhile(lambda each: each.head not in ("+", "-"), row[at + 1 :])
            operand = piece.rows[0][1:] or tuple(after)
            if len(operand) == 1 and operand[0].closing:
                operand = operand[0].rows[0]
            if len(operand) == 1 and (found := named(operand[0])):
                yield found[0].stem


def _identities(matrix: Row) -> Iterator[Name]:
    """Those alone on the diagonal. `I_x` and `I_1` may be moments of inertia."""
    for at, row in enumerate(parted(matrix, "\\\\")):
        for entry in parted(row, "&")[at : at + 1]:
            found = named(entry[0]) if len(entry) == 1 else None
            if found and found[0].base == "I" and found[0].sub in ("k", "s"):
                yield found[0]


def _is_capital(piece: Piece) -> bool:
    found = named(piece)
    return found is not None and found[0].is_capital


def _note_letter(habits: Habits, name: Name, sups: list[str], following: Piece) -> None:
    if "-" in sups:
        habits.names.add(replace(name, sup="-"))
    if _is_expectation(name, following):
        habits.functions.add(name)
    if name.base in _INVERTED_FUNCTIONS and sups == ["-1"] and following.head == "(":
        habits.functions.add(name.family)
    if "\\dot" in name.accents:
        habits.varying.add(name.stem)
    if following.head == "[" and is_time(following.rows[0]):
        habits.varying.add(name.stem)
    # `(i = 1, 2)` is a remark.
    if following.head == "(" and all(each.head != "=" for each in following.rows[0]):
        inside = following.rows[0]
        if is_time(inside):
            habits.varying.add(name.stem)
        elif len(parted(inside, ",", ";")) > 1 or (len(inside) == 1 and not _is_capital(inside[0])):
            is_state = (
                inside and not inside[0].sups and (named(inside[0]) or inside[0].head == "\\cdot")
            )
            habits.functions |= {name.family} if is_state else set()
