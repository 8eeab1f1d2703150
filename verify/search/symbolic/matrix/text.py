"""Matrix expressions as a reader would write them: X A + A' X - gamma X^2."""

from typing import TYPE_CHECKING, Any

import sympy

if TYPE_CHECKING:
    from verify.search.symbolic.matrix.expression import Matrix

_CLOSED = ("letter", "identity", "zero", "block")


def expression_text(matrix: "Matrix") -> str:
    parts, detail = matrix._parts, matrix._detail
    match matrix._kind:
        case "letter":
            return detail.name
        case "identity":
            return "1" if matrix.shape == (1, 1) else "I"
        case "zero":
            return "0"
        case "sum":
            return sum_text([expression_text(part) for part in parts])
        case "product":
            return " ".join(_factor(part, first=not i) for i, part in enumerate(parts))
        case "multiple":
            return term_text(detail, _factor(parts[0], first=detail == -1))
        case "block":
            rows = [parts[start : start + detail] for start in range(0, len(parts), detail)]
            return "[" + "; ".join(", ".join(map(expression_text, row)) for row in rows) + "]"
    mark = {"transpose": "'", "inverse": "^-1"}.get(matrix._kind, f"^{detail}")
    return f"{parts[0]}{mark}" if parts[0]._kind in _CLOSED else f"({parts[0]}){mark}"


def scalar_text(scalar: Any) -> str:
    return str(scalar).replace("**", "^")


def term_text(scalar: Any, word: str) -> str:
    if scalar.could_extract_minus_sign() and not scalar.is_Add:
        return "-" + term_text(sympy.Mul(-1, scalar), word)
    text = scalar_text(scalar)
    if word == "1" and not scalar.is_Add:
        return text
    if scalar == 1:
        return word
    return f"({text}) {word}" if scalar.is_Add or "/" in text else f"{text} {word}"


def sum_text(terms: list[str]) -> str:
    return terms[0] + "".join(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in terms[1:])


def _factor(matrix: "Matrix", *, first: bool) -> str:
    text = expression_text(matrix)
    loose = matrix._kind == "sum" or (text[0] == "-" and not first)
    return f"({text})" if loose or (matrix._kind == "multiple" and not first) else text
