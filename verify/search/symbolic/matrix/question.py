"""One identity with its hypotheses, and the letters and scalars that occur in them."""

from collections.abc import Iterable
from typing import Any

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.search.symbolic.matrix.expression import Equation, Invertible, Letter, Matrix
from verify.search.symbolic.matrix.operands import NOT_OURS, is_sympy_matrix
from verify.search.symbolic.matrix.text import scalar_text

_SCALAR_FACTS = {
    "positive": "> 0",
    "negative": "< 0",
    "nonnegative": ">= 0",
    "nonpositive": "<= 0",
    "nonzero": "!= 0",
    "real": "is real",
}


class Question:
    def __init__(self, left: Any, right: Any, given: Any) -> None:
        if is_sympy_matrix(left) or is_sympy_matrix(right):
            raise BadInput(NOT_OURS)
        if not isinstance(left, Matrix) and not isinstance(right, Matrix):
            raise BadInput(
                "matrix_identity compares expressions in verify.Matrix letters, not "
                f"{quoted(left)} and {quoted(right)}; for scalars use verify.identity"
            )
        self.goal: Equation = (left if isinstance(left, Matrix) else left + 0 * right) == right
        self.hypotheses = _hypotheses(given)
        self.equations = [each for each in self.hypotheses if isinstance(each, Equation)]
        self.invertible = [each.matrix for each in self.hypotheses if isinstance(each, Invertible)]
        sides = [side for each in (self.goal, *self.equations) for side in (each.left, each.right)]
        self.nodes = nodes_under([*sides, *self.invertible])
        self.scalars = list(dict.fromkeys(n._detail for n in self.nodes if n._kind == "multiple"))
        letters: list[Letter] = [node._detail for node in self.nodes if node._kind == "letter"]
        symbols = [symbol for scalar in self.scalars for symbol in scalar.free_symbols]
        if strange := [symbol for symbol in symbols if not symbol.is_Symbol]:
            raise BadInput(f"put a plain symbol in the place of {quoted(strange[0])}")
        if infinite := [symbol for symbol in symbols if symbol.is_finite is False]:
            raise BadInput(
                f"a coefficient is finite, and {quoted(infinite[0])} is declared not to be"
            )
        _require_distinct_names([*letters, *symbols])
        self.letters = sorted(set(letters), key=lambda letter: letter.name)
        self.symbols = sorted(set(symbols), key=str)
        self.sizes = {size for node in self.nodes for size in node.shape}
        self.size_names = sorted({s for size in self.sizes for s in size.free_symbols}, key=str)

    def conditions(self, denominators: Iterable[Any]) -> list[str]:
        """Everything that is assumed, in words."""
        kinds: dict[str, list[str]] = {}
        for letter in self.letters:
            said = ["symmetric"] * letter.symmetric + ["invertible"] * letter.invertible
            kind = "positive definite" if letter.positive else " and ".join(said)
            kinds.setdefault(kind, []).append(letter.name)
        for symbol in self.symbols:
            facts = (text for fact, text in _SCALAR_FACTS.items() if symbol.assumptions0.get(fact))
            kinds.setdefault(next(facts, "").removeprefix("is "), []).append(symbol.name)
        return [
            *(f"{', '.join(names)} {kind}" for kind, names in kinds.items() if kind),
            *sorted(f"{scalar_text(size)} >= 1" for size in self.sizes if not size.is_positive),
            *(f"{scalar_text(denominator)} != 0" for denominator in denominators),
            *map(str, self.hypotheses),
        ]


def nodes_under(roots: Iterable[Matrix]) -> list[Matrix]:
    """Every subexpression once, each after its parts."""
    found: dict[int, Matrix] = {}

    def visit(node: Matrix) -> None:
        if id(node) not in found:
            for part in node._parts:
                visit(part)
            found[id(node)] = node

    for root in roots:
        visit(root)
    return list(found.values())


def _hypotheses(given: Any) -> list[Equation | Invertible]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    listed = list(given) if several else [given]
    for each in listed:
        if not isinstance(each, Equation | Invertible):
            raise BadInput(
                "a hypothesis is `A == B` or `A.invertible()`, in verify.Matrix letters, "
                f"not {quoted(each)}"
            )
    return listed


def _require_distinct_names(things: Iterable[Any]) -> None:
    named: dict[str, Any] = {}
    for thing in things:
        if named.setdefault(thing.name, thing) != thing:
            raise BadInput(
                f"the name {quoted(thing.name)} is declared twice, in different ways: "
                "declare it once, or rename one of the two"
            )
