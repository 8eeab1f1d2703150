"""Terms as a reader would write them: (x^2 - 1)/(x - 1), X A + A' X - gamma X^2."""

from flint import arb, fmpq

from verify.checker.symbolic.language.syntax import MATRIX_ORDERS, RELATIONS, SIGNATURES
from verify.checker.symbolic.language.terms import ONE, Term, as_term, is_whole_number, product
from verify.checker.symbolic.language.values import Value

_CONSTANTS = {"i": "I", "euler": "EulerGamma", "catalan": "Catalan", "true": "True"}
_RESERVED = {"pi", "oo", *_CONSTANTS.values()}
_SIGNS = {"==": "=", "equals": "=", **MATRIX_ORDERS}
_PREDICATES = {"whole": "a whole number", "positive": "positive definite"}
_HALF = as_term(fmpq(1, 2))


class Notation:
    """Plain text. A subclass may change the marks, and keeps the brackets that `of` decides on."""

    times, beside = "*", " "

    def of(self, term: Term) -> str:
        args = term.args
        match term.op:
            case "number" | "mul":
                return self._product(term)
            case "pow" if _is_negative(args[1]):
                return self._product(term)
            case "pow" if args[1] is _HALF:
                return self.function("sqrt", [self.of(args[0])])
            case "pow":
                return self.power(self._closed(args[0]), args[1])
            case "symbol" | "letter":
                return self.name(term.label)
            case "add" | "plus":
                first, *rest = (self._unless(arg, arg.op != "add") for arg in args)
                return first + "".join(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in rest)
            case "call":
                return self.call(term.label[0], term.label[1:], list(map(self.of, args)))
            case "vector":
                return self.call(args[0].label, (term.label,), [self.of(args[1])])
            case "rate":
                return self.function("derivative", list(map(self.of, args)))
            case "sum" | "integral" | "limit" | "sequence":
                return self.binder(term)
            case "identity":
                return self.of(ONE) if args[0] is ONE else self.constant("identity")
            case "zero":
                return "0"
            case "times":
                factors = (self._factor(arg, first=not place) for place, arg in enumerate(args))
                return self.beside.join(factors)
            case "scale":
                return self._scaled(*args)
            case "transpose":
                return self.transpose(self._closed(args[0]))
            case "inverse" | "power":
                exponent = -1 if term.op == "inverse" else term.label
                return self.power(self._closed(args[0]), as_term(exponent))
            case "block":
                rows = (args[at : at + term.label] for at in range(0, len(args), term.label))
                return self.block([list(map(self.of, row)) for row in rows])
            case "real" | "whole" | "invertible" | "symmetric" | "positive":
                verb = " " if args[0].op == "letter" else " is "
                return self.of(args[0]) + self.words(verb + _PREDICATES.get(term.op, term.op))
            case relation if relation in (*RELATIONS, *_SIGNS):
                return self.relation(_SIGNS.get(term.op, term.op)).join(map(self.of, args))
        return self.function(term.op, list(map(self.of, args))) if args else self.constant(term.op)

    def _product(self, term: Term) -> str:
        factors = list(term.args) if term.op == "mul" else [term]
        number = factors.pop(0).label if factors[0].op == "number" else fmpq(1)
        above, below = [as_term(abs(number.p))], [as_term(number.q)]
        for factor in factors:
            if factor.op == "pow" and _is_negative(factor.args[1]):
                base, exponent = factor.args
                below.append(base if -exponent is ONE else base**-exponent)
            else:
                above.append(factor)
        sign = "-" if number < 0 else ""
        if len(below) == 1 and number.q == 1:
            return sign + self._factors(product(above), above)
        return sign + self.fraction(above, below[number.q == 1 :])

    def _factors(self, whole: Term, factors: list[Term]) -> str:
        if is_whole_number(whole) and whole.label >= 0:
            return str(whole.label)
        shown = factors[factors[0] is ONE and len(factors) > 1 :]
        return self.times.join(self._unless(each, _is_factor(each)) for each in shown)

    def _scaled(self, scalar: Term, matrix: Term) -> str:
        if scalar is -ONE:
            return "-" + self._factor(matrix, first=False, scaled=True)
        text = self.of(_without_i(scalar))
        sign = "-" if text[0] == "-" and scalar.op != "add" else ""
        text = text.removeprefix(sign)
        text = self.bracketed(text) if scalar.op == "add" or "/" in text else text
        if matrix.op == "identity" and matrix.args[0] is ONE:
            return sign + text
        return sign + text + self.beside + self._factor(matrix, first=False, scaled=True)

    def _factor(self, matrix: Term, *, first: bool, scaled: bool = False) -> str:
        text = self.of(matrix)
        loose = not first and (text[0] == "-" or (matrix.op == "scale" and not scaled))
        return self.bracketed(text) if loose or matrix.op == "plus" else text

    def _closed(self, term: Term) -> str:
        loose = term.op in ("pow", "plus", "times", "scale", "transpose", "inverse", "power")
        return self._unless(term, _is_factor(term) and not loose)

    def _unless(self, term: Term, plain: bool) -> str:
        return self.of(term) if plain else self.bracketed(self.of(term))

    def fraction(self, above: list[Term], below: list[Term]) -> str:
        top, bottom = (self._factors(product(side), side) for side in (above, below))
        return f"{top}/{self.bracketed(bottom) if len(below) > 1 else bottom}"

    def power(self, base: str, exponent: Term) -> str:
        plain = is_whole_number(exponent) or exponent.op == "symbol"
        return f"{base}^{self._unless(exponent, plain)}"

    def transpose(self, matrix: str) -> str:
        return f"{matrix}'"

    def bracketed(self, text: str) -> str:
        return f"({text})"

    def name(self, name: str) -> str:
        """A name such as `a + b` or `pi` must not pass for a formula."""
        return name if name.isidentifier() and name not in _RESERVED else _quoted(name)

    def constant(self, op: str) -> str:
        return "I" if op == "identity" else _CONSTANTS.get(op, op)

    def function(self, op: str, args: list[str]) -> str:
        return f"|{args[0]}|" if op == "abs" and "|" not in args[0] else f"{op}({', '.join(args)})"

    def call(self, name: str, orders: tuple[int, ...], args: list[str]) -> str:
        marks = "'" * orders[0] if len(orders) == 1 and orders[0] < 4 else str(list(orders))
        shown = _quoted(name) if name in (*SIGNATURES, "sqrt", "derivative") else self.name(name)
        return f"{shown}{marks if any(orders) else ''}({', '.join(args)})"

    def binder(self, term: Term) -> str:
        body, *ends = map(self.of, term.args)
        name = self.name(term.label)
        if term.op in ("sum", "integral"):
            return f"{term.op}({body}, {name} = {ends[0]}..{ends[1]})"
        side = {"1": " from above", "-1": " from below"}.get(ends[-1], "") * (term.op == "limit")
        return f"limit({body}, {'whole ' * (term.op == 'sequence')}{name} -> {ends[0]}{side})"

    def block(self, rows: list[list[str]]) -> str:
        return "[" + "; ".join(", ".join(row) for row in rows) + "]"

    def shape(self, letter: Term) -> str:
        return " ({} x {})".format(*map(self._closed, letter.args))

    def relation(self, sign: str) -> str:
        return f" {sign} "

    def words(self, words: str) -> str:
        return words


def _quoted(name: str) -> str:
    return "`" + repr(name)[1:-1].replace("`", r"\x60") + "`"


def _without_i(term: Term) -> Term:
    """Beside matrices, I is the identity."""
    return (-ONE) ** _HALF if term.op == "i" else term.with_args(map(_without_i, term.args))


def _is_negative(term: Term) -> bool:
    return term.op == "number" and term.label < 0


def _is_factor(term: Term) -> bool:
    """It can stand in a product, or below a bar, with no brackets."""
    if term.op == "number":
        return is_whole_number(term) and term.label >= 0
    return term.op not in ("add", "mul") and not (term.op == "pow" and _is_negative(term.args[1]))


text = Notation().of


def value_text(number: Value) -> str:
    short = isinstance(number, fmpq) and number.height_bits() <= 64
    return str(number) if short else arb(number).str(12, radius=False) + "..."
