"""A formula as it is read, before its letters have shapes."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from verify.latex.syntax.tokens import joined

_MARK = re.compile(r"\\(?:text|operatorname)\{[^{}]*\}|\\[A-Za-z]+|[A-Za-z]+")
_WORD = re.compile(r"min|max|ref|opt|nom|des|est|out|new|old|init|true|prior|post|pred|meas")


@dataclass(frozen=True)
class Name:
    base: str
    font: str = ""
    # From the inside out.
    accents: tuple[str, ...] = ()
    sub: str = ""
    sup: str = ""
    # An argument that is a time, such as `t-h`. A plain `t` is left out.
    time: str = ""

    @cached_property
    def family(self) -> "Name":
        return Name(self.base, self.font)

    @cached_property
    def stem(self) -> "Name":
        """The letter of which this is a value or a derivative."""
        return replace(self, accents=tuple(x for x in self.accents if x != "\\dot"), time="")

    @property
    def is_capital(self) -> bool:
        return self.base.split()[-1].removeprefix("\\").removeprefix("var")[0].isupper()

    def __str__(self) -> str:
        text = self.base
        for command in filter(None, (self.font, *self.accents)):
            text = f"{command}{{{text}}}"
        for mark, script in (("_", self.sub), ("^", self.sup)):
            text += mark + (script if len(script) == 1 else f"{{{script}}}") if script else ""
        return text + (f"({self.time})" if self.time else "")


@dataclass(frozen=True)
class Opaque:
    """A part that is not read, and stands as one letter."""

    text: str
    cause: str
    scalar: bool = False
    # What has the same shape: of a sum, its term.
    like: "Node | None" = field(default=None, compare=False)
    # Of a norm or an optimization: what it is taken of.
    applied: "Applied | None" = field(default=None, compare=False)


@dataclass(frozen=True)
class Applied:
    # With its scripts, such as `\\min_{u}`.
    operator: str
    operand: "Node"
    # The letters over which it runs.
    bound: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Range:
    """Of a sum or an integral."""

    sign: str
    variable: str
    limits: str

    @property
    def runs_forwards(self) -> bool:
        """Whether it plainly keeps a sign, as an integral from 1 to 0 or over dW does not."""
        found = re.fullmatch(r"_\{(.*)\}\^\{(.*)\}", self.limits)
        if self.sign == "\\sum" or not found:
            return self.sign == "\\sum"
        low, high = found.groups()
        if not re.fullmatch(r"\\?[a-z]+", self.variable):
            return False
        if low.isdigit() and high.isdigit():
            return int(low) <= int(high)
        starts = low in ("0", "t_0", "t_k") and "-" not in high and high not in ("0", "t_0")
        starts &= not re.search(r"\\(?:log|ln|sin|cos|tan)", high)
        reaches = low.startswith(high + "-") and "+" not in low
        extends = high.startswith(low + "+") and "-" not in high
        past = re.fullmatch(r"-[^-+]*", low) and "-" not in high
        return bool(starts or reaches or extends or past or high == "\\infty")


@dataclass(frozen=True)
class Node:
    """The label of a `call` is a Name, or an operator's text; that of a `block` is its width.

    The arguments of `defined` are a letter and what is put for it.
    """

    op: str
    args: tuple["Node", ...] = ()
    label: Any = None

    @cached_property
    def _hash(self) -> int:
        return hash((self.op, self.args, self.label))

    def __hash__(self) -> int:
        return self._hash

    def __str__(self) -> str:
        return self._text

    @cached_property
    def _text(self) -> str:
        return _latex(self)

    @cached_property
    def atoms(self) -> frozenset["Node"]:
        """What the algebra takes for letters, if sums are read term by term."""
        if self.op in ATOMS:
            return frozenset([self])
        return frozenset().union(*(each.atoms for each in self.operands))

    @property
    def operands(self) -> tuple["Node", ...]:
        return self.args[1:] if self.op == "defined" else self.args

    def parts(self) -> Iterator["Node"]:
        waiting = [self]
        while waiting:
            yield (part := waiting.pop())
            waiting += part.operands

    def holds(self, op: str) -> bool:
        return any(part.op == op for part in self.parts())

    def rewritten(self, rule: Callable[["Node"], "Node | None"]) -> "Node":
        """From the outside in. The rule gives None for a part that is to be looked into."""
        if (found := rule(self)) is not None or not self.args:
            return found or self
        return Node(self.op, tuple(each.rewritten(rule) for each in self.args), self.label)

    def mentions(self, variable: str) -> bool:
        if self.op == "binder":
            inside = self.label.variable != variable and self.args[0].mentions(variable)
            return inside or variable in marks(self.label.limits) - {self.label.variable}
        if self.op in ATOMS:
            return variable in marks(str(self))
        return any(each.mentions(variable) for each in self.operands)


ATOMS = ("letter", "call", "opaque")
IDENTITY = Node("identity")
# The label of a transpose that the author did not write.
IMPLIED = "implied"


def number(value: int | Fraction) -> Node:
    return Node("number", label=Fraction(value))


ZERO, ONE = number(0), number(1)


def letter(name: Name) -> Node:
    return Node("letter", label=name)


def total(terms: list[Node]) -> Node:
    return Node("sum", tuple(terms)) if len(terms) > 1 else (terms or [ZERO])[0]


def product(factors: list[Node]) -> Node:
    return Node("product", tuple(factors)) if len(factors) > 1 else (factors or [ONE])[0]


def marks(text: str) -> set[str]:
    """The letters in a text. Those of a word such as `max` are none, but those of `akT` are."""
    found: set[str] = set()
    for mark in _MARK.findall(text):
        found |= {mark} if mark[0] == "\\" or _WORD.fullmatch(mark) else set(mark)
    return found


def _latex(node: Node) -> str:
    args, label = [x.args[0] if x.op == "defined" else x for x in node.args], node.label
    match node.op:
        case "letter":
            return str(label)
        case "number":
            return (
                str(label)
                if label.denominator == 1
                else f"\\frac{{{label.numerator}}}{{{label.denominator}}}"
            )
        case "opaque":
            return label.text
        case "identity":
            return "I"
        case "defined":
            return str(args[0])
        case "call":
            return f"{label}({', '.join(map(str, args))})"
        case "sum":
            texts = [_bracketed(each, "sum") for each in args]
            return texts[0] + "".join(
                f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in texts[1:]
            )
        case "minus":
            return "-" + _bracketed(args[0], "sum", "minus")
        case "product":
            texts = [_bracketed(each, "sum", "minus", "binder") for each in args]
            return texts[0] + "".join(
                f" \\cdot {t}" if t[0].isdigit() else f" {t}" for t in texts[1:]
            )
        case "fraction":
            return f"\\frac{{{args[0]}}}{{{args[1]}}}"
        case "transpose" | "power":
            closed = args[0].op in ("block", "call") or (
                args[0].op == "letter" and not args[0].label.sup
            )
            base = str(args[0]) if closed else f"({args[0]})"
            return base + ("^\\top" if node.op == "transpose" else f"^{{{label}}}")
        case "root":
            return f"\\sqrt{{{args[0]}}}"
        case "trace":
            return f"\\operatorname{{tr}}({args[0]})"
        case "rate":
            return f"\\frac{{d}}{{dt}}({args[0]})"
        case "norm":
            weight = f"_{{{args[1]}}}" if args[1:] else ""
            return joined([label, str(args[0]), label, weight, "^2"])
        case "binder":
            end = f"\\,d{label.variable}" if label.sign == "\\int" else ""
            return f"{label.sign}{label.limits} {_bracketed(args[0], 'sum')}{end}"
    rows = (" & ".join(map(str, args[at : at + label])) for at in range(0, len(args), label))
    return "\\begin{bmatrix}" + " \\\\ ".join(rows) + "\\end{bmatrix}"


def _bracketed(node: Node, *loose: str) -> str:
    return f"({node})" if node.op in loose else str(node)


@dataclass(frozen=True)
class Relation:
    left: Node
    sign: str
    right: Node

    @property
    def atoms(self) -> frozenset[Node]:
        return self.left.atoms | self.right.atoms

    def parts(self) -> list[Node]:
        return [*self.left.parts(), *self.right.parts()]

    def holds(self, op: str) -> bool:
        return self.left.holds(op) or self.right.holds(op)

    def mapped(self, change: Callable[[Node], Node]) -> "Relation":
        return Relation(change(self.left), self.sign, change(self.right))

    def __str__(self) -> str:
        return f"{self.left} {self.sign} {self.right}"
