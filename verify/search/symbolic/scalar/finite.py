"""A statement about unknown functions, as one about the coefficients of polynomials."""

from contextlib import suppress
from dataclasses import replace
from functools import cache

from flint import fmpq, fmpq_mat

from verify.checker.errors import NotProved
from verify.checker.symbolic.language.terms import (
    INFINITIES,
    ZERO,
    Term,
    as_term,
    body_at,
    every_part,
    product,
    substituted,
    symbol,
    total,
)
from verify.checker.symbolic.proofs.facts import Facts
from verify.checker.symbolic.proofs.ratios import TooManyAtoms
from verify.checker.symbolic.statement import (
    Statement,
    defining,
    placeholder,
    with_functions,
)
from verify.search.symbolic.polynomials import Writer, raised
from verify.search.symbolic.scalar.points import Values

_DEGREE, _NODES = 4, 11


class Finite:
    def __init__(self, statement: Statement) -> None:
        self._own, self._examples, symbols = statement.symbols, {}, dict(statement.symbols)
        calls = {p.label[0]: p for p in every_part(*statement.facts()) if p.op == "call"}
        for place, (name, words) in enumerate(statement.functions.items()):
            arity = len(calls[name].args) if name in calls else 1
            if arity == 1 and words in ([], ["real"]):
                names = [f"{name}, {k}" for k in range(_DEGREE + 1)]
                symbols |= {each: ["real"] for each in names}
                powers = [
                    product([raised(placeholder(0), k)] * bool(k)) for k in range(_DEGREE + 1)
                ]
                self._examples[name] = Term("add", *map(Term.__mul__, map(symbol, names), powers))
            else:
                line = total(
                    [*(placeholder(k) * (k + 1) for k in range(arity)), as_term(place + 1)]
                )
                example = line ** (2 * place + 4) + 1
                self._examples[name] = (
                    -example if {"negative", "nonpositive"} & set(words) else example
                )

        def finite(relation: Term) -> Term:
            if not statement.functions:
                return relation
            sides = with_functions(relation, self._examples, symbols).args
            return relation.with_args(expanded(_by_nodes(side)) for side in sides)

        given, where = (tuple(map(finite, facts)) for facts in (statement.given, statement.where))
        self.statement = replace(
            statement, claim=finite(statement.claim), given=given, where=where, symbols=symbols
        )

    def split(self, values: Values) -> tuple[Values, Values]:
        """The values of the statement's own symbols, and its functions."""

        def example(general: Term) -> Term:
            if not general.free - {placeholder(k).label for k in range(len(general.free))}:
                return general
            terms = (substituted(each, values).args for each in reversed(general.args))
            return total(product(factors) for factors in terms if factors[0] is not ZERO)

        own = {name: values[name] for name in self._own}
        return own, {name: example(general) for name, general in self._examples.items()}


@cache
def _weights() -> list[tuple[fmpq, fmpq]]:
    """Nodes inside (0, 1), and the weights that are exact for polynomials below their number."""
    nodes = [fmpq(2 * k + 1, 2 * _NODES) for k in range(_NODES)]
    powers = fmpq_mat([[node**k for node in nodes] for k in range(_NODES)])
    weights = powers.solve(fmpq_mat([[fmpq(1, k + 1)] for k in range(_NODES)]))
    return list(zip(nodes, weights.entries(), strict=True))


def _by_nodes(term: Term) -> Term:
    """Each integral over a bounded range as a weighted sum, which is enough to screen a point."""
    if term.op != "integral" or {*term.args} & {*INFINITIES}:
        return term.with_args(map(_by_nodes, term.args))
    low, high = map(_by_nodes, term.args[1:])
    heights = (_by_nodes(body_at(term, low + (high - low) * node)) * w for node, w in _weights())
    return (high - low) * total(heights)


def expanded(term: Term) -> Term:
    """With equal terms cancelled, if that makes it shorter."""
    with suppress(NotProved, TooManyAtoms):
        facts = Facts(160, {}, {})
        for name in term.free:
            facts.declare(name)
        defining(facts, term)
        return min(term, Writer(facts.ring)(facts.form(term)), key=lambda each: each.size)
    return term
