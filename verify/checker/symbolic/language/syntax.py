"""Terms in a certificate's JSON, and in the checker's own tables."""

import ast
from functools import cache
from typing import Any

from verify.checker.errors import BadInput
from verify.checker.limits import MAX_TERM_DEPTH
from verify.checker.numbers import parse_number, quoted
from verify.checker.symbolic.language.terms import BINDERS, Term, as_term, symbol

UNARY = (
    *("abs", "exp", "log", "sin", "cos", "tan", "cot", "sec", "csc", "asin", "acos", "atan"),
    *("sinh", "cosh", "tanh", "coth", "sech", "csch", "asinh", "acosh", "atanh"),
    *("erf", "erfc", "gamma", "factorial", "bernoulli", "re", "im", "conjugate"),
)
RELATIONS = ("==", "!=", "<", "<=", ">", ">=")
MATRIX_ORDERS = {"below": "<", "at most": "<=", "above": ">", "at least": ">="}
# The sort of each operation, and those of its arguments; a star repeats the last one.
# s is a scalar, e a scalar or an infinite end, m a matrix and f a fact.
SIGNATURES = {
    **dict.fromkeys(("symbol", "pi", "i", "euler", "catalan", "failure"), ("s", "")),
    **dict.fromkeys(("add", "mul", "call"), ("s", "s*")),
    **dict.fromkeys(UNARY, ("s", "s")),
    **dict.fromkeys(("pow", "max", "min", "zeta", "polygamma", "binomial"), ("s", "ss")),
    **{"sum": ("s", "sse"), "integral": ("s", "see"), "limit": ("s", "ses")},
    **{"sequence": ("s", "se"), "oo": ("e", ""), "-oo": ("e", "")},
    **dict.fromkeys(RELATIONS, ("f", "se")),
    **{"true": ("f", ""), "real": ("f", "s"), "whole": ("f", "s")},
    **{"letter": ("m", "ss"), "word": ("m", ""), "identity": ("m", "s"), "zero": ("m", "ss")},
    **dict.fromkeys(("plus", "times", "block"), ("m", "m*")),
    **dict.fromkeys(("transpose", "inverse", "trace"), ("m", "m")),
    **{"scale": ("m", "sm"), "power": ("m", "m"), "vector": ("m", "ms"), "rate": ("m", "ms")},
    **dict.fromkeys(("invertible", "symmetric", "positive"), ("f", "m")),
    **dict.fromkeys(("equals", *MATRIX_ORDERS), ("f", "mm")),
}
MATRIX_FACTS = tuple(op for op, (sort, args) in SIGNATURES.items() if sort == "f" and "m" in args)
_NAMED, _COUNTED = ("symbol", "letter", *BINDERS), ("block", "power", "word", "vector")
_OPERATORS = {
    ast.Add: Term.__add__,
    ast.Sub: Term.__sub__,
    ast.Mult: Term.__mul__,
    ast.Div: Term.__truediv__,
    ast.Pow: Term.__pow__,
}
_COMPARISONS = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">"}


def read_term(content: Any, sort: str = "s", depth: int = 0) -> Term:
    """A number is a string. All else is a list: the operation, its label if any, its arguments."""
    if isinstance(content, Term):  # from a search that is still at work; never from a file
        return content
    if isinstance(content, str) and sort in "se":
        return as_term(parse_number(content, "a number of a term"))
    if depth > MAX_TERM_DEPTH:
        raise BadInput(f"a term is nested past the limit of {MAX_TERM_DEPTH} levels")
    op, *rest = content if isinstance(content, list) and content else [""]
    own, sorts = SIGNATURES.get(op, ("", "")) if isinstance(op, str) else ("", "")
    if sort == "m" and op in ("sum", "integral"):
        own, sorts = "m", "mss"
    if own != sort and (own, sort) != ("s", "e"):
        raise BadInput(f"{quoted(content)} is not a term of the sort that belongs here")
    label = _read_label(op, rest.pop(0) if rest else None, len(rest)) if _labelled(op) else None
    if sorts.endswith("*"):
        sorts = sorts[0] * max(1, len(rest))
    if len(rest) != len(sorts):
        raise BadInput(f"'{op}' takes {len(sorts)} arguments, and has {len(rest)}")
    args = [read_term(arg, sorts[place], depth + 1) for place, arg in enumerate(rest)]
    if op == "limit" and args[2] not in map(as_term, (-1, 0, 1)):
        raise BadInput("the side of a limit must be 1, -1, or 0 for both")
    return Term(op, *args, label=label)


def term_json(term: Term) -> Any:
    if term.op == "number":
        return str(term.label)
    label = list(term.label) if term.op == "call" else term.label
    return [term.op, *[label] * _labelled(term.op), *map(term_json, term.args)]


def _labelled(op: str) -> bool:
    return op in (*_NAMED, *_COUNTED, "call")


def _read_label(op: str, label: Any, arity: int) -> Any:
    def is_count(value: Any) -> bool:
        return type(value) is int and 0 <= value <= 10**6

    if (op in _NAMED and isinstance(label, str)) or (op in _COUNTED and is_count(label)):
        return label
    is_call = op == "call" and isinstance(label, list) and len(label) == 1 + arity
    if is_call and isinstance(label[0], str) and all(map(is_count, label[1:])):
        return tuple(label)
    raise BadInput(f"{quoted(label)} is not a label for '{op}'")


@cache
def template(text: str) -> tuple[Term, ...]:
    """The terms, between commas, of one of the tables' entries. They are in Python's syntax."""
    return tuple(map(_parsed, ast.parse(f"[{text}]", mode="eval").body.elts))  # type: ignore[attr-defined]


def _parsed(node: Any) -> Term:
    match node:
        case ast.Constant(number):
            return as_term(number)
        case ast.Name(name):
            return Term(name) if name in SIGNATURES else symbol(name)
        case ast.UnaryOp(ast.USub(), operand):
            return -_parsed(operand)
        case ast.BinOp(left, operator, right):
            return _OPERATORS[type(operator)](_parsed(left), _parsed(right))
        case ast.Compare(left, [comparison], [right]):
            return Term(_COMPARISONS.get(type(comparison), ">="), _parsed(left), _parsed(right))
        case ast.Call(ast.Name(op), [body, variable, *ends]) if op in BINDERS:
            return Term(op, *map(_parsed, [body, *ends]), label=variable.id)  # type: ignore[attr-defined]
    return Term(node.func.id, *map(_parsed, node.args))
