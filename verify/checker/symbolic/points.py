"""One exact point of a statement: a number for each symbol, and a formula for each function."""

from verify.checker.errors import require
from verify.checker.fields import Fields
from verify.checker.symbolic.language.syntax import MATRIX_FACTS
from verify.checker.symbolic.language.terms import Term, is_whole_number, substituted, subterms
from verify.checker.symbolic.language.text import Notation, text
from verify.checker.symbolic.proofs.domains import require_defined, require_properties
from verify.checker.symbolic.proofs.facts import Facts
from verify.checker.symbolic.proofs.steps import run, term_in
from verify.checker.symbolic.statement import MOST_ATOMS, Statement, with_functions

_ORDERS = ("<", "<=", ">", ">=")


class Point:
    """It is shown to meet the declarations, the scalar hypotheses and `where`."""

    def __init__(self, statement: Statement, witness: Fields) -> None:
        symbols, functions = witness.part("symbols"), witness.part("functions")
        self.values = {name: term_in(symbols, name) for name in statement.symbols}
        self.examples = {name: term_in(functions, name) for name in statement.functions}
        self.facts = Facts(witness.integer("atoms", 1, MOST_ATOMS), statement.bound, {})
        run(self.facts, witness)
        for name, number in self.values.items():
            require_defined(self.facts, number)
            require_properties(self.facts, statement.symbols[name], number)
            self.facts.form(number)
        if any(statement.functions.values()):
            # An example is as declared only at real arguments.
            real = all(self.facts.holds(Term("real", x)) for x in self.values.values())
            imaginary = Term("i") in subterms(*statement.facts())
            require(real and not imaginary, "a function that has properties needs a real point")
        for name, example in self.examples.items():
            _require_function(self.facts.narrower(), example, statement.functions[name])
        for hypothesis in (*statement.given, *statement.where):
            if hypothesis.op not in MATRIX_FACTS:
                self.facts.require(self.meaningful(self.at(hypothesis)))
                self.facts.require([self.at(hypothesis)])

    def at(self, term: Term) -> Term:
        return substituted(with_functions(term, self.examples), self.values)

    def meaningful(self, fact: Term) -> list[Term]:
        require_defined(self.facts, fact)
        return real_sides(fact)

    def __str__(self) -> str:
        name = Notation().name
        named = [
            f"{name(f)}({', '.join(sorted(x.free))}) = {text(x)}" for f, x in self.examples.items()
        ]
        return ", ".join(named + [f"{name(s)} = {text(x)}" for s, x in self.values.items()])


def real_sides(fact: Term) -> list[Term]:
    return [Term("real", side) for side in fact.args] if fact.op in _ORDERS else []


def _require_function(facts: Facts, example: Term, words: list[str]) -> None:
    """It is entire, and as declared at real arguments."""
    for part in subterms(example):
        natural = part.op == "pow" and is_whole_number(part.args[1]) and part.args[1].label >= 0
        if part.free:
            plain = part.op in ("symbol", "add", "mul", "exp", "sin", "cos")
            require(plain or natural, "an example of a function is not known to be smooth")
        else:
            require(facts.value(part) is not None, "an example of a function is not real")
    for name in sorted(example.free):
        facts.assume(Term("real", facts.declare(name)))
    require_properties(facts, [word for word in words if word != "real"], example)
