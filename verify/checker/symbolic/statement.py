"""A claim about all values of some symbols, with its hypotheses and where it is defined."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from verify.checker.conclusion import Conclusion
from verify.checker.errors import BadInput, NotProved, require
from verify.checker.fields import Fields
from verify.checker.symbolic.analysis.derivatives import derivative
from verify.checker.symbolic.language.syntax import MATRIX_FACTS, read_term, term_json
from verify.checker.symbolic.language.terms import (
    BINDERS,
    Term,
    every_part,
    substituted,
    subterms,
    symbol,
)
from verify.checker.symbolic.language.text import Notation, text
from verify.checker.symbolic.proofs.domains import WORDS, conditions, poles, properties
from verify.checker.symbolic.proofs.facts import Facts, Properties
from verify.checker.symbolic.proofs.steps import binders_in, run, term_in

MOST_ATOMS = 2048
_SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<="}


@dataclass(frozen=True)
class Statement:
    claim: Term
    given: tuple[Term, ...] = ()
    # The conditions for the claim to be defined that are not shown to follow from the rest.
    where: tuple[Term, ...] = ()
    symbols: Properties = field(default_factory=dict)
    functions: Properties = field(default_factory=dict)
    bound: Properties = field(default_factory=dict)

    @classmethod
    def read(cls, fields: Fields) -> "Statement":
        lists = [
            tuple(read_term(each, "f") for each in fields.sequence(name))
            for name in ("given", "where")
        ]
        declared = [_read_properties(fields, name) for name in ("symbols", "functions", "bound")]
        statement = cls(term_in(fields, "claim", "f"), *lists, *declared)  # type: ignore[arg-type]
        if not all(each.free <= statement.symbols.keys() for each in statement.facts()):
            raise BadInput("the statement holds a symbol that it does not declare")
        if any(each.op in MATRIX_FACTS for each in statement.where):
            raise BadInput("the conditions of `where` must be about scalars")
        parts = every_part(*statement.facts())
        if any(part.op == "call" and part.label[0] not in statement.functions for part in parts):
            raise BadInput("the statement holds a function that it does not declare")
        if any(part.op == "failure" for part in parts):
            raise BadInput("'failure' has no meaning in a statement")
        return statement

    def to_json(self) -> dict[str, Any]:
        return {
            "symbols": self.symbols,
            "functions": self.functions,
            "bound": self.bound,
            "given": list(map(term_json, self.given)),
            "where": list(map(term_json, self.where)),
            "claim": term_json(self.claim),
        }

    def facts(self) -> list[Term]:
        return [*self.given, *self.where, self.claim]

    def letters(self) -> list[Term]:
        found = (part for part in every_part(*self.facts()) if part.op == "letter")
        return sorted(found, key=lambda letter: letter.label)

    def sizes(self) -> list[str]:
        """The symbols that are sizes of letters, and are declared to be no more than that."""
        names = frozenset().union(*(letter.free for letter in self.letters()))
        return sorted(name for name in names if self.symbols.get(name) == ["positive", "integer"])

    def scope(self, notation: Notation) -> list[str]:
        """What it is about, such as ["a, b > 0", "real x", "A, B (n x n)"]."""
        groups: dict[tuple[str, str], list[str]] = {}
        sizes = self.sizes()
        scalars = {name: words for name, words in self.symbols.items() if name not in sizes}
        for declared, noun in ((scalars, []), (self.functions, ["smooth"])):
            for name, words in declared.items():
                implied = {"real"} if {*_SIGNS, "integer"} & set(words) else set()
                shown = noun + [word for word in words or ["complex"] if word not in implied]
                kind = notation.words(" ".join(shown) + " "), ""
                if len(shown) == 1 and shown[0] in _SIGNS:
                    kind = "", notation.relation(_SIGNS[shown[0]]) + "0"
                groups.setdefault(kind, []).append(notation.name(name))
        smooth = {part.args[0] for part in every_part(*self.facts()) if part.op == "vector"}
        for letter in self.letters():
            noun_text = notation.words("smooth ") if letter in smooth else ""
            groups.setdefault((noun_text, notation.shape(letter)), []).append(notation.of(letter))
        return [before + ", ".join(names) + after for (before, after), names in groups.items()]

    def __str__(self) -> str:
        scope = "; ".join(self.scope(Notation()))
        sizes = ", ".join(map(Notation().name, self.sizes()))
        parts = [f"for {f'every {sizes} and ' if sizes else ''}all {scope}"] if scope else []
        parts += [f"given {'; '.join(map(text, self.given))}"] if self.given else []
        parts += [f"where {' and '.join(map(text, self.where))}"] if self.where else []
        return f"{', '.join(parts)}: {text(self.claim)}" if parts else text(self.claim)

    def proved(self, facts: Facts, *, has_example: bool) -> Conclusion:
        """What holds nowhere is true, and of no use: the verdict says if no example is given."""
        reason = str(self) + (f" (by {' and '.join(facts.classical)})" if facts.classical else "")
        if (self.given or self.where) and not has_example:
            reason += " (no values are shown to meet these conditions)"
        return Conclusion("proved", reason, statement=str(self))

    def refuted(self, reason: str, **results: Any) -> Conclusion:
        return Conclusion("refuted", reason, results, statement=str(self))


def _read_properties(fields: Fields, name: str) -> Properties:
    declared = fields.raw(name)
    lists = list(declared.values()) if isinstance(declared, dict) else [None]
    if not all(isinstance(x, list) and all(_is_word(word) for word in x) for x in lists):
        raise BadInput(f"{fields.where}.{name} must give a list of known words for each name")
    return declared


def _is_word(word: Any) -> bool:
    return isinstance(word, str) and word.removeprefix("not ").removeprefix("extended_") in WORDS


def defining(facts: Facts, term: Term) -> None:
    """Assume what cannot fail where the term is defined."""
    for part in subterms(term):
        for each in poles(part, facts):
            facts.assume(each)


def assume_hypotheses(facts: Facts, statement: Statement) -> None:
    """A hypothesis holds only where it is defined."""
    for name, words in statement.symbols.items():
        for each in properties(words, facts.declare(name)):
            facts.assume(each)
    for hypothesis in statement.given:
        defining(facts, hypothesis)
        for binder in binders_in(hypothesis):
            facts.assume(Term("exists", binder))
        facts.assume(hypothesis)


def open_conditions(facts: Facts, claim: Term) -> tuple[Term, ...]:
    """Those for the claim to be defined that are not evident. Each is assumed in its turn."""
    found = []
    for part in subterms(claim):
        if part.op not in BINDERS and (needed := conditions(part, facts)):
            for each in needed if facts.value(part) is None else ():
                if not facts.holds(each):
                    found.append(each)
                    facts.assume(each)
    return tuple(found)


def assume_statement(facts: Facts, statement: Statement, witness: Fields) -> None:
    """A proof may use that no denominator is zero, and nothing else of `where`."""
    assume_hypotheses(facts, statement)
    defined = facts.narrower()
    run(defined, witness, "defined")
    if open_conditions(defined, statement.claim) != statement.where:
        raise NotProved("`where` is not the list of what the claim needs to be defined")
    defining(facts, statement.claim)


def placeholder(place: int) -> Term:
    """An argument of the function that is put for an unknown one."""
    return symbol(f"x{place + 1}")


def with_functions(root: Term, examples: dict[str, Term], constants: Iterable[str] = ()) -> Term:
    """An example holds no symbols but its arguments and the `constants`."""

    @cache
    def visit(term: Term) -> Term:
        args = list(map(visit, term.args))
        if term.op != "call":
            return term.with_args(args)
        name, *orders = term.label
        values = {placeholder(place).label: arg for place, arg in enumerate(args)}
        require(
            name in examples and examples[name].free <= {*values, *constants},
            "a function is lacking",
        )
        example = examples[name]
        for variable, order in zip(values, orders, strict=True):
            for _ in range(order):
                example = derivative(example, variable)
        return substituted(example, values)

    return visit(root)
