"""Symbolic certificates written by hand, with their terms in Python's syntax."""

import ast
from dataclasses import dataclass, field, replace
from fractions import Fraction

import pytest

from tests.certificates import decide
from verify import BadInput, NotProved

# What a name stands for, unless a case says otherwise.
SYMBOLS = {
    **{name: ["real"] for name in "xy"},
    **{name: ["real", "positive"] for name in "ab"},
    **{name: ["positive", "integer"] for name in "nm"},
    **{"c": ["real", "nonnegative"], "j": ["real", "integer"], "z": []},
}
SHAPES = {**dict.fromkeys("ABCPQ", "n, n"), "D": "m, m", "U": "n, m", "V": "m, n"}
SHAPES |= {"X": "n, 1", "Y": "n, 1", "S": "1, 1", "T": "1, 1", "E": "n + m, n + m"}
CONSTANTS = ("pi", "i", "euler", "catalan", "oo", "true", "failure")
BINDERS = ("sum", "integral", "limit", "sequence")
MATRICES = ("letter", "word", "identity", "zero", "plus", "times", "scale", "block", "power")
MATRICES += ("transpose", "inverse", "trace", "vector", "rate")
RELATIONS = {
    ast.Eq: ("==", "equals"),
    ast.NotEq: ("!=", None),
    ast.Lt: ("<", "below"),
    ast.LtE: ("<=", "at most"),
    ast.Gt: (">", "above"),
    ast.GtE: (">=", "at least"),
}
NOT_TERMS = ("step", "name", "variable", "relation", "if", "cuts")


def terms(text):
    """As JSON. Capitals are matrices. f, g and X(t) are functions, and f1 is the slope of f."""
    return [_json(node) for node in ast.parse(f"[{text}]", mode="eval").body.elts]


def term(text):
    (only,) = terms(text)
    return only


def is_matrix(x):
    return is_matrix(x[2]) if x[0] in BINDERS else x[0] in MATRICES


def _json(node):
    match node:
        case ast.Constant(number):
            return str(number)
        case ast.Name(name) if name in SHAPES:
            return ["letter", name, *terms(SHAPES[name])]
        case ast.Name(name):
            return [name] if name in CONSTANTS else ["symbol", name]
        case ast.UnaryOp(_, operand):
            return _negative(_json(operand))
        case ast.Attribute(matrix, "T"):
            return ["transpose", _json(matrix)]
        case ast.List(rows):
            return ["block", len(rows[0].elts), *(_json(x) for row in rows for x in row.elts)]
        case ast.BinOp(left, operator, right):
            return _operation(_json(left), operator, _json(right))
        case ast.Compare(left, [relation], [right]):
            return [RELATIONS[type(relation)][is_matrix(_json(left))], *map(_json, (left, right))]
    op, args = node.func.id, list(map(_json, node.args))
    if op in BINDERS:
        return [op, args[1][1], args[0], *args[2:]]
    if op.rstrip("0123456789") in ("f", "g"):
        return ["call", [op[0], *map(int, op[1:].ljust(len(args), "0"))], *args]
    if op[0] in SHAPES:
        return ["vector", int(op[1:] or 0), term(op[0]), *args]
    return [op, int(args[0])] if op == "word" else [op, *args]


def _negative(x):
    if isinstance(x, str):
        return str(-Fraction(x))
    return ["-oo"] if x == ["oo"] else _operation("-1", ast.Mult(), x)


def _operation(left, operator, right):
    match operator:
        case ast.Sub():
            return _operation(left, ast.Add(), _negative(right))
        case ast.Add():
            return ["plus" if is_matrix(left) else "add", left, right]
        case ast.Mult():
            return ["scale" if is_matrix(right) else "mul", left, right]
        case ast.MatMult():
            return ["times", left, right]
        case ast.Div() if isinstance(left, str) and isinstance(right, str) and right != "0":
            return str(Fraction(left) / Fraction(right))
        case ast.Div():
            return ["mul", left, ["pow", right, "-1"]]
    return ["power", int(right), left] if is_matrix(left) else ["pow", left, right]


def fields(**given):
    """Text becomes a term, and `from_` is the field `from`."""
    named = {name.rstrip("_"): value for name, value in given.items()}
    return {
        k: term(v) if isinstance(v, str) and k not in NOT_TERMS else v for k, v in named.items()
    }


def step(kind, /, **given):
    return fields(step=kind, **given)


def rule(name, /, **letters):
    return step("rule", name=name, with_=fields(**letters))


def by(claimed, witness):
    return step("by", term=claimed, witness=witness)


def limit(of, end, *steps):
    return step("limit", of=of, is_=end, variable="w", steps=list(steps))


def null(text):
    """What equals `text` tends to 0, as `text` does by continuity."""
    return rule("equal limits", a=text, b=text, c="0")


def point(*steps, functions=None, more=None, **symbols):
    examples = {"symbols": fields(**symbols), "functions": fields(**functions or {})}
    return examples | {"atoms": 16, "steps": list(steps)} | (more or {})


def names(content, op):
    """The free symbols, or the unknown functions."""
    if not isinstance(content, list) or not content:
        return set()
    own = {content[1] if op == "symbol" else content[1][0]} if content[0] == op else set()
    inside = [names(each, op) for each in content]
    if content[0] in BINDERS:
        inside[2].discard(content[1])
    return own.union(*inside)


@dataclass(frozen=True)
class Case:
    claim: str
    steps: list = field(default_factory=list)
    given: str = ""
    where: str = ""
    # The words for symbols, functions and bound variables, where they are not the usual ones.
    words: dict = field(default_factory=dict)
    bound: dict = field(default_factory=dict)
    defined: list = field(default_factory=list)
    example: dict | None = None
    counterexample: dict | None = None
    atoms: int = 16

    but = replace

    def saying(self, claim):
        return self.but(claim=claim)

    def changing(self, at, /, *, without=(), **changes):
        """With other fields in one step, of the proof or of the counterexample."""
        steps = list(self.counterexample["steps"] if self.counterexample else self.steps)
        steps[at] = {k: v for k, v in (steps[at] | fields(**changes)).items() if k not in without}
        return self.through(steps)

    def dropping(self, at):
        steps = list(self.counterexample["steps"] if self.counterexample else self.steps)
        del steps[at]
        return self.through(steps)

    def through(self, steps):
        if self.counterexample:
            return self.but(counterexample=self.counterexample | {"steps": steps})
        return self.but(steps=steps)

    def parts(self):
        """The kind, the statement and the witness."""
        facts = {"given": terms(self.given), "where": terms(self.where), "claim": term(self.claim)}
        words = SYMBOLS | {"f": ["real"], "g": []} | self.words
        symbols, functions = (
            {name: words[name] for name in sorted(names(list(facts.values()), op))}
            for op in ("symbol", "call")
        )
        statement = {"symbols": symbols, "functions": functions, "bound": self.bound} | facts
        witness = {"atoms": self.atoms, "defined": self.defined, "steps": self.steps}
        witness |= {"example": self.example} if self.example else {}
        kind = "matrix" if facts["claim"][0] in [m for _, m in RELATIONS.values()] else "scalar"
        kind = "vector" if "'vector'" in str(facts) else kind
        refutation = {"counterexample": self.counterexample}
        return kind, statement, refutation if self.counterexample else witness

    def decide(self):
        return decide(*self.parts())


def refuting(claim, *steps, given="", words=None, bound=None, **at):
    found = point(*steps, **at)
    return Case(claim, given=given, words=words or {}, bound=bound or {}, counterexample=found)


def rows(table):
    """A test's parameters: the cases of a table, and what must be said of each."""
    return pytest.mark.parametrize(("case", "said"), table, ids=[case.claim for case, _ in table])


def verdict(case):
    """As one line: `proved`, `refuted: why`, `not proved: why` or `bad input: why`."""
    try:
        conclusion = case.decide()
    except NotProved as error:
        return f"not proved: {error}"
    except BadInput as error:
        return f"bad input: {error}"
    return "proved" if conclusion.verdict == "proved" else f"refuted: {conclusion.reason}"


def agrees(case, said):
    """`said` is `proved`, the start of a refutation, or some words of the reason for refusing."""
    found = verdict(case)
    if said == "proved" or said.startswith("refuted"):
        assert found.startswith(said), found
    else:
        assert found.startswith(("not proved", "bad input")) and said in found, found
    return True
