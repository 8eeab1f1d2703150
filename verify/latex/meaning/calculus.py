"""The rules of calculus that the reading itself applies: linearity, and the product rule."""

import re
from collections.abc import Callable
from dataclasses import replace

from verify.latex.meaning.nodes import ATOMS, IMPLIED, ONE, ZERO, Node, Opaque, product, total
from verify.latex.syntax.tokens import Unread

# The causes of the letter that stands for a sum's sign, when it is taken term by term.
SIGNS_OF_SUMS = _FORWARDS, _EITHER_WAY = "a sum", "a sum of either sign"

Varies = Callable[[Node], bool]


def rate(node: Node, varies: Varies) -> Node:
    """The derivative in time. That of a letter is the letter with a dot."""
    if not any(map(varies, node.atoms)):
        return ZERO
    args = node.args
    match node.op:
        case "letter" if str(node) == "t":
            return ONE
        case "letter" if not node.label.sup.count("t") and not node.label.time.count("("):
            name = node.label
            if name.time and not re.fullmatch(r"t[-+][^t]*(?:\\tau)?", name.time):
                if "t" in re.sub(r"t_\w|\\(?!theta|tau)[a-z]+", "", name.time):
                    raise Unread(f"the derivative of {node}")
                return ZERO
            return replace(node, label=replace(name, accents=(*name.accents, "\\dot")))
        case "sum":
            return total([x for x in (rate(each, varies) for each in args) if x != ZERO])
        case "minus" | "transpose" | "trace" | "block":
            return replace(node, args=tuple(rate(each, varies) for each in args))
        case "product":
            rates = enumerate(rate(each, varies) for each in args)
            return total(
                [product([*args[:at], x, *args[at + 1 :]]) for at, x in rates if x != ZERO]
            )
        case "fraction" if rate(args[1], varies) == ZERO:
            return Node("fraction", (rate(args[0], varies), args[1]))
        case "power" if node.label > 0:
            return rate(product([args[0]] * node.label), varies)
        case "power" if node.label == -1:
            return Node("minus", (product([node, rate(args[0], varies), node]),))
        case "norm":
            return rate(product([Node("transpose", args[:1], IMPLIED), *args[1:], args[0]]), varies)
        case "binder" if node.label.sign == "\\sum" and not re.search(r"\bt\b", node.label.limits):
            return replace(node, args=(rate(args[0], varies),))
        case "binder" if node.label.sign == "\\int":
            return _leibniz(node, varies)
    raise Unread(f"the derivative of {node}")


def resting(node: Node, varies: Varies) -> Node:
    """With each letter that varies times 0, which keeps its shape."""

    def rule(part: Node) -> Node | None:
        if part.op == "defined":
            return resting(part.args[1], varies)
        if part.op in ("call", "opaque"):
            raise Unread(f"the value of {part} at rest")
        return product([ZERO, part]) if part.op == "letter" and varies(part) else None

    return node.rewritten(rule)


def _leibniz(integral: Node, varies: Varies) -> Node:
    """From a fixed time or from t - h, up to t, of what depends on the variable alone."""
    variable, body = integral.label.variable, integral.args[0]
    limits = re.fullmatch(r"_\{(0|t_\w|t-(?:h|d|r|\\tau))\}\^\{t\}", integral.label.limits)
    moving = [atom for atom in body.atoms if varies(atom) or atom.mentions(variable)]
    if not limits or any(x.op != "letter" or x.label.time != variable for x in moving):
        raise Unread(f"the derivative of {integral}")

    def at(time: str) -> Node:
        return body.rewritten(
            lambda x: replace(x, label=replace(x.label, time=time)) if x in moving else None
        )

    return total([at(""), Node("minus", (at(limits[1]),))]) if "-" in limits[1] else at("")


def _depends(node: Node, binder: Node, varies: Varies) -> bool:
    """A letter may depend on the variable without showing it."""
    variable = binder.label.variable
    hidden = variable == "t" or not binder.args[0].mentions(variable)
    return node.mentions(variable) or (hidden and any(map(varies, node.atoms)))


def sums_as_letters(node: Node, varies: Varies) -> Node:
    """A sum is split over its terms, constant factors are taken out, and the rest is a letter."""

    def split(binder: Node, body: Node) -> Node:
        if body.op in ("sum", "minus"):
            return replace(body, args=tuple(split(binder, each) for each in body.args))
        factors = list(body.args) if body.op == "product" else [body]
        inside = [at for at, each in enumerate(factors) if _depends(each, binder, varies)]
        first, last = (inside[0], inside[-1] + 1) if inside else (len(factors), len(factors))
        core = product(factors[first:last])
        if core.op == "sum":
            rest = split(binder, core)
        else:
            text = str(replace(binder, args=(core,)))
            like = sums_as_letters(core, varies)
            rest = Node("opaque", label=Opaque(text, "a sum or an integral", like=like))
        outside = [sums_as_letters(each, varies) for each in factors]
        return product([*outside[:first], rest, *outside[last:]])

    def rule(part: Node) -> Node | None:
        if part.op == "binder":
            return split(part, part.args[0])
        return part if part.op in ATOMS else None

    return node.rewritten(rule)


def term_by_term(node: Node, varies: Varies) -> Node:
    """Each sign of summation becomes a positive factor, so a relation must hold for each term.

    That is sound only where the side is linear in its sums. Otherwise it raises Unread.
    """
    _linear_sums(node, varies)

    def rule(part: Node) -> Node | None:
        if part.op != "binder":
            return part if part.op in ATOMS else None
        span = part.label
        text = span.sign + span.limits + f" d{span.variable}" * (span.sign == "\\int")
        cause = _FORWARDS if span.runs_forwards else _EITHER_WAY
        sign = Node("opaque", label=Opaque(text, cause, scalar=True))
        return product([sign, sums_as_letters(part.args[0], varies)])

    return node.rewritten(rule)


def _linear_sums(node: Node, varies: Varies) -> list[Node]:
    if node.op == "binder" or node.op in ATOMS:
        return [node] * (node.op == "binder")
    found = [_linear_sums(each, varies) for each in node.operands]
    binders = [each for part in found for each in part]
    if node.op in ("product", "fraction"):
        others = [each for each, part in zip(node.args, found, strict=True) if not part]
        linear = len(others) == len(found) - 1 and not (node.op == "fraction" and found[1])
        linear &= not any(_depends(x, binder, varies) for x in others for binder in binders)
    else:
        linear = node.op in ("sum", "minus", "transpose", "trace", "defined", "block")
    if binders and not linear:
        raise Unread("a sum that does not enter linearly")
    return binders
