"""What a side means. A part that is not understood becomes one opaque letter, with the cause."""

import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import takewhile

from verify.latex.meaning.blocks import block, has_ellipsis, listed_block
from verify.latex.meaning.habits import SIZE, Habits
from verify.latex.meaning.names import is_rate, is_time, named, plain, word_of
from verify.latex.meaning.nodes import (
    IDENTITY,
    IMPLIED,
    ZERO,
    Applied,
    Name,
    Node,
    Opaque,
    Range,
    letter,
    marks,
    number,
    product,
    total,
)
from verify.latex.syntax.pieces import Piece, Row, parted, rows_in, spelt
from verify.latex.syntax.tokens import Unread
from verify.latex.syntax.vocabulary import (
    FONTS,
    MATRICES,
    OPERATOR_WORDS,
    SCALAR_OPERATORS,
    TRACES,
    commands,
)

_OPTIMIZATIONS = ("min", "max", "sup", "inf", "arg", "argmin", "argmax")
# Each acts on all that follows it in its term.
_PREFIXES = {
    **dict.fromkeys(commands("lim limsup liminf"), "a limit"),
    **dict.fromkeys(commands("prod bigoplus bigotimes"), "a product over an index"),
    **dict.fromkeys(commands("oint iint iiint"), "a multiple or closed integral"),
    "\\partial": "a partial derivative",
    "\\nabla": "a gradient",
}
_BRACKETS = {"(": ")", "[": "]", "\\{": "\\}"}
_SIGNS = ("+", "-", "\\pm", "\\mp")
_CAUSES = {
    "\\dots": "an ellipsis",
    "\\begin{cases}": "cases",
    "\\langle": "an inner product",
    ",": "a list",
}
_ENTRY = re.compile(r"i,?[jk]|j,?[ik]")
_LARGEST_POWER = 12


def opaque(row: Row, cause: str, *, scalar: bool = False, applied: Applied | None = None) -> Node:
    text = spelt(row) if len(row) == 1 else f"({spelt(row)})"
    return Node("opaque", label=Opaque(text, cause, scalar, applied=applied))


class Reader:
    def __init__(self, habits: Habits, references: Mapping[str, Node]) -> None:
        self.habits = habits
        # What `\eqref` stands for in a formula: the side of the labelled relation that is not 0.
        self._references = references

    def read(self, row: Row) -> Node:
        try:
            return self._sum(row)
        except Unread as cause:
            return opaque(row, str(cause))

    def _sum(self, row: Row) -> Node:
        terms: list[Node] = []
        written = _terms(row)
        for at, (sign, pieces) in enumerate(written, 1):
            later = spelt(tuple(x for _, each in written[at:] for x in each))
            if later and (cause := _runs_on(pieces, later)):
                if at == 1 and _is_optimal_value(row[0]):
                    return self._optimum(row)
                raise Unread(cause)
            braced = any(x.head == "\\underbrace" and len(_terms(x.rows[0])) > 1 for x in pieces)
            if braced and (sign != "+" or len(pieces) > 1):
                raise Unread("a brace under a sum, which may or may not be a bracket")
            term = self._product(pieces)
            if sign in ("\\pm", "\\mp") and not self.habits.plus_minus_cancels:
                raise Unread("a plus-or-minus sign")
            signed = [term] * (sign != "-") + [Node("minus", (term,))] * (sign != "+")
            if terms and (binder := _last_sum(terms[-1])) and term.mentions(binder.label.variable):
                # `\sum_k a_k + b_k` runs on as far as its index does.
                if binder != terms[-1]:
                    raise Unread("a sum whose extent is not clear")
                terms[-1] = replace(binder, args=(total([binder.args[0], *signed]),))
            else:
                terms += signed
        return total(terms)

    def _product(self, row: Row) -> Node:
        rest = list(row)
        factors: list[Node] = []
        if not rest:
            raise Unread("an operator with nothing after it")
        if len(row) == 1 and row[0].head == "\\text" and not named(row[0]):
            return opaque(row, f"the words '{row[0].words}'")
        while rest:
            head = rest[0].head
            if head in ("\\cdot", "\\times", "*") and factors and len(rest) > 1:
                if rest.pop(0).sups or not self._is_plain_product(head, factors, rest):
                    raise Unread("a cross product or a convolution")
                if head == "\\cdot" and self._may_be_dot_product(factors[-1], rest[0]):
                    raise Unread("a dot product")
            elif head == "/" and factors and len(rest) > 1:
                rest.pop(0)
                below = self._factor(rest, first=True)
                # Nobody divides by the x'Qx of `1/2 x'Qx`.
                is_form = any(map(self._is_transpose, rest[0].sups)) if rest else False
                is_coefficient = is_form and below.op == "number"
                if rest and rest[0].head not in ("\\cdot", "\\times") and not is_coefficient:
                    raise Unread("a slash before a product, whose extent is not clear")
                factors = [Node("fraction", (product(factors), below))]
            elif head in ("\\sum", "\\int"):
                factors.append(self._binder(rest))
            elif is_rate(rest[0]):
                factors.append(self._rate(rest))
            elif head == "\\nabla" and len(rest) > 2 and named(rest[1]) and rest[2].head == "(":
                gradient = opaque((*rest[:2], replace(rest[2], sups=())), "a gradient")
                factors.append(self._raised(gradient, rest[2].sups))
                del rest[:3]
            elif cause := _prefix(rest[0]):
                whole = tuple(rest)
                is_value = _is_optimal_value(rest[0])
                factors.append(self._optimum(whole) if is_value else opaque(whole, cause))
                rest.clear()
            else:
                factors.append(self._factor(rest, first=not factors))
        return product(factors)

    def _optimum(self, row: Row) -> Node:
        applied = Applied(str(row[0]), self.read(row[1:]), frozenset(marks(plain(row[0].sub))))
        return opaque(row, "an optimization", scalar=True, applied=applied)

    def _is_plain_product(self, sign: str, before: list[Node], after: list[Piece]) -> bool:
        """Beside a number, a star is no convolution and a cross no cross product."""
        if sign == "\\cdot" or not any(each.atoms for each in before):
            return True
        if not any(named(x) or word_of(x) for row in rows_in(tuple(after)) for x in row):
            return True
        if sign == "*" or (len(before) == len(after) == 1 and named(after[0])):
            return False
        return not (_may_be_vector(before[-1]) and _holds_vector(after))

    def _may_be_dot_product(self, before: Node, after: Piece) -> bool:
        if _is_bold_vector(before):
            return True
        if not _is_small(before, after) or before.label in self.habits.values:
            return False
        return {str(before), str(after)} <= set("uvwxyz")

    def _binder(self, rest: list[Piece]) -> Node:
        sign = rest.pop(0)
        limits = f"_{{{plain(sign.sub)}}}" * bool(sign.sub)
        limits += "".join(f"^{{{plain(each)}}}" for each in sign.sups)
        if sign.head == "\\sum":
            index = named(sign.sub[0]) if sign.sub else None
            if index is None or _has_more_indices(sign.sub):
                raise Unread("a sum that does not name one index")
            if not rest:
                raise Unread("an operator with nothing after it")
            body, variable = tuple(rest), str(index[0])
            rest.clear()
        else:
            if (end := _differential(rest)) is None:
                raise Unread("an integral with no differential")
            body, variable = tuple(rest[:end]), plain((rest[end + 1],))
            del rest[: end + 2]
            if rest and (not body or rest[0].head == "("):
                raise Unread("an integral whose extent or measure is not clear")
            limits = self._with_delays(limits)
        inside = self._sum(body) if body else number(1)
        return Node("binder", (inside,), Range(sign.head, variable, limits))

    def _with_delays(self, time: str) -> str:
        """A delay that varies may be written without its own time."""
        for delay in ("h", "d", "r", "\\tau"):
            if Name(delay) in self.habits.varying:
                time = re.sub(rf"(?<=t-){re.escape(delay)}(?![a-z(_])", r"\g<0>(t)", time)
        return time

    def _rate(self, rest: list[Piece]) -> Node:
        above = rest.pop(0).rows[0][1:]
        if above:
            return Node("rate", (self._sum(above),))
        if len(rest) > 1 and rest[0].head in _BRACKETS:
            raise Unread("a derivative whose extent is not clear")
        operand = self._product(tuple(rest))
        rest.clear()
        return Node("rate", (operand,))

    def _factor(self, rest: list[Piece], *, first: bool) -> Node:
        """It is taken from the front of `rest`."""
        if rest[0].head.isdigit() or rest[0].head == ".":
            return self._number(rest)
        piece = _spelt_operator(rest, self.habits.values) or rest.pop(0)
        if piece.head in ("\\mathrm", "\\mathsf", "\\text") and rest and piece == piece.bare:
            upright = piece.words or spelt(piece.rows[0]) if piece.words or piece.rows else ""
            if upright == "d":
                raise Unread("a differential")
            if upright == "E":
                return self._operator("E", piece, rest, first=first)
        if found := named(piece):
            return self._letter(*found, rest)
        if (word := word_of(piece)) and piece.head not in _CAUSES:
            return self._operator(word, piece, rest, first=first)
        if piece.head in ("\\lvert", "\\lVert"):
            return self._norm(piece)
        if piece.sub and piece.closing:
            return opaque((piece,), "a subscript on a bracket")
        enclosed = self._enclosed(piece)
        if rest and rest[0].head == "(" and any(map(self._is_bare_function, enclosed.atoms)):
            return opaque((piece, rest.pop(0)), "a sum or a product of functions")
        return self._raised(enclosed, piece.sups)

    def _is_bare_function(self, atom: Node) -> bool:
        """As in `(f + g)(x)`. A matrix `A(x)` is often shortened to `A`, and multiplies."""
        if atom.op != "letter" or atom.label.is_capital or atom.label.time:
            return False
        return atom.label.family in self.habits.functions - self.habits.varying

    def _number(self, rest: list[Piece]) -> Node:
        digits = [rest.pop(0)]
        while rest and digits[-1] == digits[-1].bare and re.fullmatch(r"[0-9.]", rest[0].head):
            digits.append(rest.pop(0))
        text = "".join(each.head for each in digits)
        if not re.fullmatch(r"[0-9]{0,30}\.?[0-9]{1,30}", text) or (digits[-1].sub and text != "0"):
            raise Unread(f"the number {spelt(tuple(digits))}")
        if rest and rest[0].head == "\\frac" and all(plain(x).isdigit() for x in rest[0].rows):
            raise Unread("a number before a fraction, which may be a mixed number")
        return self._raised(number(Fraction(text)), digits[-1].sups)

    def _letter(self, name: Name, sups: tuple[Row, ...], rest: list[Piece]) -> Node:
        is_prefix = name in {Name("\\Delta"), Name("\\delta")} - self.habits.values and not sups
        if rest and self._is_differential(name, sups):
            if sups or not (named(rest[0]) or rest[0].head == "("):
                raise Unread("a differential")
            if rest[0].head == "(" and not is_time(rest[0].rows[0]):
                return opaque((Piece("d"), rest.pop(0)), "a differential")
            is_prefix = True
        if is_prefix and rest and (changed := named(rest[0])):
            rest.pop(0)
            name, sups = replace(changed[0], base=f"{name.base} {changed[0].base}"), changed[1]
        name, sups = self._with_superscripts(name, sups)
        if _ENTRY.fullmatch(name.sub) and "-1" in map(plain, sups):
            text = f"{name}^{{{' '.join(map(plain, sups))}}}"
            return Node("opaque", label=Opaque(text, "what may be an entry of an inverse"))
        # `I(t)` is a current, and `\mathbb{I}(A)` an indicator.
        if self._is_identity(name) and not (rest and rest[0].head == "("):
            return self._raised(IDENTITY, sups)
        node = letter(name)
        if rest and rest[0].head in _BRACKETS and not rest[0].sub:
            inside = rest[0].rows[0]
            is_nested = name.family in self.habits.functions and any(x.closing for x in inside)
            if is_time(inside) and rest[0].head != "\\{" and not is_nested:
                # `n(n+1)` is a product.
                if plain(inside[:1]) != str(name):
                    time = self._with_delays(plain(inside))
                    node = letter(replace(name, time="" if time == "t" else time))
                    sups += rest.pop(0).sups
            elif self._is_called(name, rest[0]):
                node = Node("call", tuple(map(self.read, parted(inside, ",", ";"))), name)
                if not sups or self._is_transpose(sups[0]) or plain(sups[0]) == "2":
                    sups += rest.pop(0).sups
                else:
                    text = f"{name}^{{{plain(sups[0])}}}{rest.pop(0)}"
                    return Node("opaque", label=Opaque(text, "an inverse function"))
        if name.font == "\\mathbb" and node.op == "letter":
            raise Unread(f"the operator or set {name}")
        return self._raised(node, sups)

    def _is_differential(self, name: Name, sups: tuple[Row, ...]) -> bool:
        """Before a factor. `dx` is then one letter, as `\\Delta x` is."""
        is_value = self.habits.d_is_value or name in self.habits.values
        return name == Name("d") and not is_value and all(plain(x).isdigit() for x in sups)

    def _with_superscripts(self, name: Name, sups: tuple[Row, ...]) -> tuple[Name, tuple[Row, ...]]:
        """Those that are neither a power nor a transpose are a part of the name."""
        while sups:
            first, text = sups[0], plain(sups[0])
            longer = replace(name, sup=f"{name.sup} {text}".strip())
            minus = replace(name, sup="-")
            if longer.stem in self.habits.names:
                name, sups = longer, sups[1:]
            elif text[:1] == "-" and self._is_transpose(first[1:]) and minus in self.habits.names:
                return minus, (first[1:], *sups[1:])
            elif first[0].head in ("*", "\\star", "+", "(") and self._is_transpose(first[1:]):
                return replace(name, sup=plain(first[:1])), (first[1:], *sups[1:])
            elif self._operation(first) is None or text == "0":
                name, sups = longer, sups[1:]
            else:
                break
        return name, sups

    def _is_identity(self, name: Name) -> bool:
        plain_i = name.base == "I" and not (name.accents or name.sup) and name.font != "\\mathcal"
        # `I_d` and `I_q` are the currents of a machine.
        doubtful = not name.font and (self.habits.has_currents or name.sub in ("d", "q"))
        is_size = name.sub.startswith("n") or name.sub in self.habits.sizes
        sized = SIZE.fullmatch(name.sub) and (is_size or not doubtful)
        sized = sized or not name.sub or name in self.habits.identities
        is_quantity = name in self.habits.values or name in self.habits.varying
        return bool(plain_i and sized and self.habits.has_identity and not is_quantity)

    def _is_called(self, name: Name, bracket: Piece) -> bool:
        inside = bracket.rows[0]
        if len(parted(inside, ",", ";")) > 1 or name.font == "\\mathbb":
            return True
        if name.stem in self.habits.values:
            return False
        if bracket.head != "(":
            return name.base == "E"
        single = len(inside) == 1 and not inside[0].sups and not inside[0].closing
        return single or name.family in self.habits.functions or name.sub in ("\\min", "\\max")

    def _operator(self, word: str, piece: Piece, rest: list[Piece], *, first: bool) -> Node:
        is_word = bool(piece.words or piece.rows)
        called = rest and rest[0].head in _BRACKETS and not rest[0].sub
        if word in OPERATOR_WORDS and not called and (operand := _unbracketed(rest)):
            if len(operand) > 1 and word not in TRACES:
                return opaque((piece, *operand), f"the operator {word} with no bracket")
            rest.insert(0, Piece("(", (operand,), ")"))
            called = True
        if word in TRACES and piece == piece.bare and called:
            if rest[0].sups:
                raise Unread("a superscript on a trace")
            return Node("trace", (self.read(rest.pop(0).rows[0]),))
        # An unknown command after a factor may be a binary operator.
        if not called or not (first or is_word or word in OPERATOR_WORDS):
            raise Unread(f"the words '{word}'" if is_word else f"the command {piece.head}")
        bracket = rest.pop(0)
        if piece != piece.bare or (word in SCALAR_OPERATORS and bracket.sups):
            return opaque((piece, bracket), f"the operator {word}", scalar=word in SCALAR_OPERATORS)
        entries = [self.read(each) for each in parted(bracket.rows[0], ",")]
        if has_ellipsis(entries):
            return opaque((piece, bracket), "an ellipsis")
        node = listed_block(word, entries) or Node(
            "call", tuple(entries), f"\\operatorname{{{word}}}"
        )
        return self._raised(node, bracket.sups)

    def _norm(self, piece: Piece) -> Node:
        weight = plain(piece.sub)
        inside = self.read(piece.rows[0])
        weighted = piece.sub and re.match(
            r"(?![FLH]\b|[LH]_|\\math[cs]|\\ell|\\inf).*[A-Z]", weight
        )
        euclidean = weight in ("", "2") and piece.head in self.habits.bars
        is_complex = any(str(x) in ("i", "j") for x in inside.parts() if x.op == "letter")
        readable = (weighted or euclidean) and not inside.holds("opaque") and not is_complex
        power = " ".join(map(plain, piece.sups))
        if (weight, power) == ("F", "2") and not is_complex:
            return Node("trace", (product([Node("transpose", (inside,), IMPLIED), inside]),))
        if not re.fullmatch("[2-9]", power) or not readable:
            applied = Applied(str(replace(piece, rows=((),))), inside)
            return opaque((piece,), "a norm", scalar=True, applied=applied)
        bars = "|" if piece.head == "\\lvert" else "\\|"
        square = Node("norm", (inside, self.read(piece.sub)) if weighted else (inside,), bars)
        odd = [Node("root", (square,))] * (int(power) % 2)
        return product([square] * (int(power) // 2) + odd)

    def _enclosed(self, piece: Piece) -> Node:
        head, rows = piece.head, piece.rows
        if head in _BRACKETS and piece.closing == _BRACKETS[head]:
            entries = parted(rows[0], ",")
            if head == "[" and len(entries) > 1:
                return listed_block("row", list(map(self.read, entries))) or opaque(
                    (piece.bare,), "a list"
                )
            if rows[0] and rows[0][0].head in ("\\begin{vmatrix}", "\\begin{Vmatrix}"):
                return opaque((piece.bare,), "a determinant")
            inside = self.read(rows[0])
            return opaque((piece.bare,), inside.label.cause) if inside.op == "opaque" else inside
        if head in MATRICES:
            return block(rows[0], self.read) or opaque((piece.bare,), "a matrix with gaps or dots")
        if head == "\\frac":
            if any(plain(row).startswith(("\\partial", "\\nabla")) for row in rows) or all(
                plain(row).startswith("d") and len(row) > 1 - at
                for at, row in enumerate(rows[::-1])
            ):
                if len(rows[0]) == 1:
                    raise Unread("a derivative")
                return opaque((piece.bare,), "a derivative")
            return Node("fraction", tuple(map(self.read, rows)))
        if head == "\\sqrt":
            return Node("root", (self.read(rows[0]),))
        if head == "\\underbrace":
            return self.read(rows[0])
        if head == "\\eqref" and piece.words in self._references:
            return self._references[piece.words]
        if head in FONTS and plain(rows[0]) == "0":
            return ZERO
        if head == "\\mathbf" and plain(rows[0]) == "1":
            return letter(Name("1", head, sub=plain(piece.sub)))
        if head == "\\langle":
            return opaque((piece.bare,), _CAUSES[head], scalar=True)
        if rows and head != "{":
            return opaque((replace(piece, sups=()),), _CAUSES.get(head, f"this use of {head}"))
        raise Unread(_CAUSES.get(head, f"the symbol {piece.bare}"))

    def _is_transpose(self, row: Row) -> bool:
        text = plain(row).replace("\\mathbf{T}", "T")
        return text in self.habits.transposes

    def _operation(self, row: Row) -> list[int | None] | None:
        """The powers and transposes (None) that a superscript stands for."""
        text = plain(row)
        if self._is_transpose(row):
            return [None]
        if row[0].head == "-" and self._is_transpose(row[1:]):
            return [-1, None]
        if re.fullmatch(r"-?[0-9]{1,2}", text) and abs(int(text)) <= _LARGEST_POWER:
            return [int(text)]
        return None

    def _raised(self, node: Node, sups: tuple[Row, ...]) -> Node:
        for sup in sups:
            if (operations := self._operation(sup)) is None:
                numeric = all(each.op in ("number", "minus") for each in node.parts())
                text = f"({node})^{{{plain(sup)}}}"
                node = Node("opaque", label=Opaque(text, f"the superscript {plain(sup)}", numeric))
            for power in operations or ():
                node = (
                    Node("transpose", (node,)) if power is None else Node("power", (node,), power)
                )
        return node


def _terms(row: Row) -> list[tuple[str, Row]]:
    """Each term with its sign. An integral runs on to its differential."""
    terms: list[tuple[str, list[Piece]]] = [("+", [])]
    through = -1
    for at, piece in enumerate(row):
        sign, pieces = terms[-1]
        if piece.head == "\\int" and at > through:
            through = at + 1 + (_differential(list(row[at + 1 :])) or 0)
        if piece.head not in _SIGNS or piece != piece.bare or at < through:
            pieces.append(piece)
        elif pieces:
            terms.append((piece.head, []))
        elif sign == "+":
            terms[-1] = (piece.head, [])
        else:
            raise Unread("two signs in a row")
    return [(sign, tuple(pieces)) for sign, pieces in terms]


def _differential(pieces: list[Piece]) -> int | None:
    inner = 0
    for at, piece in enumerate(pieces[:-1]):
        inner += piece.head == "\\int"
        if plain((piece,)) == "d" and named(pieces[at + 1]):
            if not inner:
                return at
            inner -= 1
    return None


def _has_more_indices(limit: Row) -> bool:
    """As under a sum over `i, j`, `ij`, `i + j = n` or `i < j`."""
    heads = [each.head for each in limit]
    if "," in heads:
        return True
    if len(heads) == 1 or heads[1] in ("=", "\\in"):
        return False
    is_bound = heads[1] in ("<", ">", "\\le", "\\ge", "\\ne", "\\neq")
    return not is_bound or not set("ijkl").isdisjoint(heads[2:])


def _spelt_operator(rest: list[Piece], declared: set[Name]) -> Piece | None:
    """The `det` of `det(A)`, written with no backslash. It is taken from the front of `rest`."""
    letters = list(takewhile(lambda x: x.head.isalpha() and x == x.bare, rest))
    word, after = spelt(tuple(letters)), rest[len(letters) :]
    if not after or after[0].head not in _BRACKETS or word not in OPERATOR_WORDS:
        return None
    if all(Name(each.head) in declared for each in letters):
        return None
    # `H e(t)` and `T r(k)` are products.
    if len(word) < 2 or (len(word) == 2 and is_time(after[0].rows[0])):
        return None
    del rest[: len(letters)]
    return Piece("\\operatorname", words=word)


def _last_sum(term: Node) -> Node | None:
    while term.op in ("product", "minus"):
        term = term.args[-1]
    return term if term.op == "binder" and term.label.sign == "\\sum" else None


def _prefix(piece: Piece) -> str:
    """What an operator is that acts on the rest of its term. `\\max(a, b)` is a mere function."""
    word = word_of(piece.bare)
    if word in _OPTIMIZATIONS and (piece.sub or word.startswith("arg")):
        return "an optimization"
    return _PREFIXES.get(piece.head, "")


def _is_optimal_value(piece: Piece) -> bool:
    return _prefix(piece) == "an optimization" and not word_of(piece.bare).startswith("arg")


def _runs_on(term: Row, later: str) -> str:
    """The cause, if an operator may reach into the later terms, as in `\\min_u a + u^2`."""
    for at, piece in enumerate(term):
        variables = marks(plain(piece.sub[:1])) & marks(spelt(term[at + 1 :]))
        indifferent = _prefix(piece) in ("a limit", "an optimization") and variables - marks(later)
        closed = indifferent or (len(term) == at + 2 and term[-1].closing)
        if _prefix(piece) and piece.head not in ("\\nabla", "\\partial") and not closed:
            return _prefix(piece)
    return ""


def _unbracketed(rest: list[Piece]) -> Row:
    """The operand in `\\sin x` or `\\tr A B`, taken from `rest`: up to the next operator."""
    operand = tuple(takewhile(named, rest))
    if rest[len(operand) :] and word_of(rest[len(operand)].bare) not in OPERATOR_WORDS:
        return ()
    del rest[: len(operand)]
    return operand


def _is_small(before: Node, after: Piece) -> bool:
    """Both are lower-case letters, between which a cross or a star may be no plain product."""
    following = named(after)
    small = before.op == "letter" and not before.label.is_capital
    return small and following is not None and not following[0].is_capital


def _may_be_vector(node: Node) -> bool:
    """It is made of letters by sums and products alone, and one of them is small."""
    linear = all(x.op in ("letter", "number", "sum", "minus", "product") for x in node.parts())
    return linear and any(not each.label.is_capital for each in node.atoms)


def _holds_vector(pieces: list[Piece]) -> bool:
    found = (named(piece) for row in rows_in(tuple(pieces)) for piece in row)
    return any(each and not each[0].is_capital for each in found)


def _is_bold_vector(node: Node) -> bool:
    if node.op != "letter" or node.label.is_capital:
        return False
    return bool(node.label.font or "\\vec" in node.label.accents)
