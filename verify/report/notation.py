"""The checker's terms as LaTeX. A name is never read as LaTeX."""

import re

from verify.checker.symbolic.language.terms import Term, product
from verify.checker.symbolic.language.text import Notation

_GREEK = re.compile(
    "alpha|beta|[gG]amma|[dD]elta|(?:var)?epsilon|zeta|eta|[tT]heta|iota|kappa|[lL]ambda|mu|nu"
    "|[xX]i|rho|[sS]igma|tau|upsilon|varphi|[pP]hi|chi|[pP]si|[oO]mega|Pi"
)
_NAME = re.compile(r"([A-Za-z]+?)(?:_?(hat|bar|dot|tilde))?(?:_([A-Za-z0-9]+)|([0-9]+))?")
_HARMLESS = re.compile(r"[A-Za-z0-9 ()\[\]*+,./=|_'-]+")
_CONSTANTS = {
    "pi": r"\pi",
    "oo": r"\infty",
    "-oo": r"-\infty",
    "i": r"\mathrm{i}",
    "identity": "I",
}
_RELATIONS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne"}
_FUNCTIONS = {"gamma": r"\Gamma", "zeta": r"\zeta"}
_TALL = re.compile(r"\\(?:frac|sum|int|begin)")
_DERIVATIVE = r"\frac{\mathrm{d}}"
_OPERATORS = (r"\sum_", r"\int_", r"\lim_", _DERIVATIVE)
# Unlike an integral, these have no mark at which they end.
_OPEN_ENDED = ("sum", "limit", "sequence", "rate")
# Brackets that grow keep their content on one line.
_LONGEST_GROWN = 160


class Unwritable(Exception):
    """LaTeX would hide something that plain text shows."""


class Latex(Notation):
    """One for each statement, as it sees to it that no two names look alike."""

    times = beside = r" \, "

    def __init__(self) -> None:
        self._names: dict[str, str] = {}
        self._in_product = False

    def of(self, term: Term) -> str:
        is_factor, self._in_product = self._in_product, term.op in ("mul", "times", "scale")
        # Side by side, two numbers would read as one.
        latex = re.sub(r" \\, (?=[0-9])", r" \\cdot ", super().of(term))
        self._in_product = is_factor
        return self.bracketed(latex) if is_factor and term.op in _OPEN_ENDED else latex

    def name(self, name: str) -> str:
        latex = _name(name)
        if self._names.setdefault(latex, name) != name:
            raise Unwritable(name)
        return latex

    def fraction(self, above: list[Term], below: list[Term]) -> str:
        return rf"\frac{{{self.of(product(above))}}}{{{self.of(product(below))}}}"

    def power(self, base: str, exponent: Term) -> str:
        return f"{self._as_base(base)}^{{{self.of(exponent)}}}"

    def transpose(self, matrix: str) -> str:
        return rf"{self._as_base(matrix)}^{{\top}}"

    def _as_base(self, latex: str) -> str:
        return self.bracketed(latex) if latex.startswith(_OPERATORS) else latex

    def bracketed(self, text: str) -> str:
        grown = _TALL.search(text) and len(text) <= _LONGEST_GROWN
        return rf"{{\left({text}\right)}}" if grown else f"({text})"

    def constant(self, op: str) -> str:
        return _CONSTANTS.get(op) or _text(super().constant(op))

    def function(self, op: str, args: list[str]) -> str:
        if op == "sqrt":
            return rf"\sqrt{{{args[0]}}}"
        if op == "derivative":
            return rf"{_DERIVATIVE}{{\mathrm{{d}} {args[1]}}}" + self.bracketed(args[0])
        if op == "abs":
            return rf"{{\left|{args[0]}\right|}}"
        return (_FUNCTIONS.get(op) or _text(op)) + self.bracketed(", ".join(args))

    def call(self, name: str, orders: tuple[int, ...], args: list[str]) -> str:
        marks = ""
        if len(orders) == 1 and 0 < orders[0] < 4:
            marks = "^{" + r"\prime" * orders[0] + "}"
        elif any(orders):
            marks = f"^{{({', '.join(map(str, orders))})}}"
        return self.name(name) + marks + self.bracketed(", ".join(args))

    def binder(self, term: Term) -> str:
        body, *ends = map(self.of, term.args)
        name = self.name(term.label)
        if term.args[0].op in ("add", "plus") or body.startswith("-"):
            body = self.bracketed(body)
        if term.op == "sum":
            return rf"\sum_{{{name} = {ends[0]}}}^{{{ends[1]}}} {body}"
        if term.op == "integral":
            return rf"\int_{{{ends[0]}}}^{{{ends[1]}}} {body} \; \mathrm{{d}} {name}"
        if term.op == "sequence":
            return rf"\lim_{{\mathbb{{Z}} \ni {name} \to {ends[0]}}} {body}"
        arrow = {"1": r"\downarrow", "-1": r"\uparrow"}.get(ends[1], r"\to")
        arrow = r"\to" if term.args[1].op in ("oo", "-oo") else arrow
        return rf"\lim_{{{name} {arrow} {ends[0]}}} {body}"

    def block(self, rows: list[list[str]]) -> str:
        cells = r" \\ ".join(" & ".join(row) for row in rows)
        return rf"\begin{{bmatrix}} {cells} \end{{bmatrix}}"

    def shape(self, letter: Term) -> str:
        sizes = (self.bracketed(self.of(n)) if n.args else self.of(n) for n in letter.args)
        return r" \; (" + r" \times ".join(sizes) + ")"

    def relation(self, sign: str) -> str:
        return f" {_RELATIONS.get(sign, sign)} "

    def words(self, words: str) -> str:
        return _text(words)


def _name(name: str) -> str:
    if name in ("pi", "oo", "I"):  # which must not pass for the constants
        return _quoted(name)
    if not (parts := _NAME.fullmatch(name)):
        return _text(name) if name.isidentifier() else _quoted(name)
    stem, accent, index = _word(parts[1]), parts[2], parts[3] or parts[4]
    if accent and not (len(parts[1]) == 1 or _GREEK.fullmatch(parts[1])):
        return _text(name)
    stem = rf"\{accent}{{{stem}}}" if accent else stem
    return f"{stem}_{{{_word(index)}}}" if index else stem


def _quoted(name: str) -> str:
    return rf"\text{{“{_harmless(name)}”}}"


def _word(word: str) -> str:
    if _GREEK.fullmatch(word):
        return f"{{\\{word}}}"
    return word if len(word) == 1 or word.isdigit() else _text(word)


def _text(words: str) -> str:
    return rf"\text{{{_harmless(words)}}}"


def _harmless(words: str) -> str:
    if not _HARMLESS.fullmatch(words):
        raise Unwritable(words)
    return words
