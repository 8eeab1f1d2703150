"""Witnesses of the kind `scalar`: a proof, an example of its hypotheses, a counterexample."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.language.syntax import MATRIX_FACTS
from verify.checker.symbolic.language.terms import Term, fact, substituted, subterms
from verify.checker.symbolic.points import real_sides
from verify.checker.symbolic.proofs.domains import properties
from verify.checker.symbolic.proofs.facts import FINITE, OUTCOMES, Facts
from verify.checker.symbolic.proofs.steps import binders_in
from verify.checker.symbolic.scalar import claimed_infinity, one_sided
from verify.checker.symbolic.statement import Statement, with_functions
from verify.search.symbolic.functionals.strategy import bound_somehow, establish_with_binders
from verify.search.symbolic.inequalities.strategy import NO_ARGUMENT, establish
from verify.search.symbolic.prover import Absurd, Prover
from verify.search.symbolic.scalar.finite import Finite
from verify.search.symbolic.scalar.points import Sampler, Values
from verify.search.symbolic.start import started, with_room
from verify.search.symbolic.work import OutOfWork, Work

Witness = dict[str, Any]
_WORK, _WORK_AT_A_POINT = 100_000, 30_000
_MOST_EXAMPLES = 40


def proof(
    statement: Statement, antiderivatives: Mapping[Term, Term], *, thorough: bool
) -> tuple[Statement, Witness]:
    """The statement with its `where`, and its witness. Raises NotProved with the obstacle."""

    def search(atoms: int) -> tuple[Statement, Witness]:
        facts = Facts(atoms, statement.bound, statement.functions)
        prover, stated, defined = started(facts, statement, Work(_WORK))
        prover.antiderivatives = dict(antiderivatives)
        for claim in one_sided(statement.claim):
            _prove(prover, claim, thorough=thorough)
        return stated, {"atoms": atoms, "defined": defined, "steps": prover.steps}

    try:
        return with_room(search)
    except Absurd:
        raise NotProved("its conditions contradict each other") from None
    except OutOfWork as error:
        raise NotProved(str(error)) from None


def _prove(prover: Prover, claim: Term, *, thorough: bool) -> None:
    end, binders = claimed_infinity(claim), binders_in(claim)
    for binder in binders:
        prover.work_out(binder)
        if thorough and claim.op != "==" and prover.facts.outcome(binder) == OUTCOMES:
            bound_somehow(prover, binder)
        if prover.facts.outcome(binder) != ({end} if end and binder is claim.args[0] else FINITE):
            raise NotProved(prover.obstacles.get(binder, NO_ARGUMENT))
    if end:
        return
    if thorough:
        _sign_roots_by_cases(prover, claim)
    if not prover.shows(claim):
        require(thorough, NO_ARGUMENT)
        (establish_with_binders if binders else establish)(prover, claim)
    require(all(map(prover.proves, real_sides(claim))), NO_ARGUMENT)


def _sign_roots_by_cases(prover: Prover, claim: Term) -> None:
    """A root is real by the sign of what is under it, and no later step tries cases for that."""
    for part in subterms(claim):
        if part.op == "pow" and not prover.facts.is_whole(part.args[1]):
            base = part.args[0]
            kinked = any(each.op in ("abs", "max", "min") for each in subterms(base))
            if kinked and any(prover.proves(fact(base, sign)) for sign in (">", ">=")):
                prover.reconsider()
                prover.learnt(base)


class AtPoint:
    """A prover at one point, which is shown to meet the scalar hypotheses."""

    def __init__(self, statement: Statement, values: Values, examples: Values, atoms: int) -> None:
        self.values, self.examples, self._atoms = values, examples, atoms
        prover = self.prover = Prover(Facts(atoms, statement.bound, {}), Work(_WORK_AT_A_POINT))
        for name, number in values.items():
            prover.require_defined(number)
            prover.require(*properties(statement.symbols[name], number))
            prover.form(number)
        for hypothesis in (*statement.given, *statement.where):
            if hypothesis.op not in MATRIX_FACTS:
                self.require_meaningful(self(hypothesis))
                prover.require(self(hypothesis))

    def __call__(self, term: Term) -> Term:
        return substituted(with_functions(term, self.examples), self.values)

    def require_meaningful(self, relation: Term) -> None:
        self.prover.require_defined(relation)
        self.prover.require(*real_sides(relation))

    def witness(self) -> Witness:
        point = {"symbols": self.values, "functions": self.examples}
        return point | {"atoms": self._atoms, "steps": self.prover.steps}


def at_point(
    statement: Statement, values: Values, examples: Values, use: Callable[[AtPoint], Any]
) -> Any:
    """What `use` returns there; None if anything fails."""
    with suppress(NotProved, OutOfWork, Absurd):
        return with_room(lambda atoms: use(AtPoint(statement, values, examples, atoms)))
    return None


def example(statement: Statement) -> Witness | None:
    finite = Finite(statement)
    for values in islice(Sampler(finite.statement).points(), _MOST_EXAMPLES):
        if found := at_point(statement, *finite.split(values), AtPoint.witness):
            return found
    return None


def opposite(claim: Term) -> Term:
    relations = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
    return fact(claim.args[0], relations[claim.op], claim.args[1])
