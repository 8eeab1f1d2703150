"""What the text says of its letters: `$x \\in \\mathbb{R}^n$`, `$P \\succ 0$`, "is symmetric"."""

import re
from collections.abc import Iterator

from verify.latex.meaning.nodes import ZERO, Node, Relation

_SIGNS = {">": "positive", ">=": "nonnegative", "<": "negative"}
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "="}
_ADJECTIVES = {
    "symmetric": r"(?<![-a-z])symmetric|covariance|definite|Hessian|Gramian",
    "positive": r"positive[- ]definite",
    "nonnegative": r"positive[- ]semi-?definite",
    "invertible": r"invertible",
    "inner": r"matri(?:x|ces)",
    "vector": r"(?<!row )vectors?\b",
    "scalar": r"scalars?\b",
}
_NEGATED = re.compile(r"\bnot\b|\bnon-?|skew|anti")


def said_by_relation(relation: Relation) -> Iterator[tuple[Node, str]]:
    left, sign, right = relation.left, relation.sign, relation.right
    if left == ZERO:
        left, sign, right = right, _MIRRORED[sign], left
    if right == ZERO and sign in _SIGNS:
        yield left, _SIGNS[sign]
    if sign == "=" and Node("transpose", (left,)) == right:
        yield left, "symmetric"
    if sign == "=" and Node("transpose", (right,)) == left:
        yield right, "symmetric"


def said_by_set(latex: str) -> str:
    """Of a letter that is in this set."""
    if re.fullmatch(r"\\math\w+\{S\}.*", latex):
        return "symmetric"
    if not re.match(r"\\math\w+\{R\}|\\Re\b|R\b|\(0,", latex):
        return ""
    if "^" not in latex or latex.endswith("^{+}"):
        return "scalar"
    return "inner" if "\\times" in latex else "vector"


def said_by_words(before: str, after: str) -> list[str]:
    """Of a letter that stands alone between these runs of prose."""
    noun = re.search(r"(?:[A-Za-z-]+ ){1,4}$", re.sub(r"\s+|~", " ", before))
    own = (
        re.split(r"\b(?:and|of|by|with|to|is|are|for|in|that|where)\b", noun[0])[-1] if noun else ""
    )
    verb = re.match(r"\s*(?:is|are|be)\b(?:(?!\b(?:of|for|by|with|if|to)\b)[^.,;]){0,50}", after)
    words = f"{own} {verb[0] if verb else ''}"
    found = [use for use, pattern in _ADJECTIVES.items() if re.search(pattern, words)]
    return [] if _NEGATED.search(words) else found
