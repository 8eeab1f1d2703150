"""A proof is a list of steps. Each adds facts that follow from those that are known."""

from collections.abc import Callable
from functools import cache
from typing import Any

from verify.checker.errors import BadInput, require
from verify.checker.fields import Fields
from verify.checker.numbers import quoted
from verify.checker.symbolic.language.syntax import read_term, template
from verify.checker.symbolic.language.terms import BINDERS, Term, fact, substituted, subterms
from verify.checker.symbolic.proofs.domains import properties
from verify.checker.symbolic.proofs.facts import Facts
from verify.checker.symbolic.proofs.rules import CLASSICAL, RULES
from verify.checker.symbolic.proofs.signs import ALLOWED, Signs

Step = Callable[[Any, Fields], None]
# By the name of its function. The modules on analysis and on matrices add their own.
STEPS: dict[str, Step] = {}


def proof_step(function: Step) -> Step:
    STEPS[function.__name__] = function
    return function


def run(facts: Facts, proof: Fields, name: str = "steps") -> None:
    for step in proof.parts(name):
        STEPS[step.choice("step", list(STEPS))](facts, step)


def term_in(step: Fields, name: str, sort: str = "s", op: tuple[str, ...] = ()) -> Term:
    term = read_term(step.raw(name), sort)
    if op and term.op not in op:
        raise BadInput(f"{step.where}.{name} must be a term of the kind '{op[0]}'")
    return term


def name_in(step: Fields, name: str) -> str:
    if not isinstance(step.raw(name), str):
        raise BadInput(f"{step.where}.{name} must be a name, not {quoted(step.raw(name))}")
    return step.raw(name)


@proof_step
def by(facts: Facts, step: Fields) -> None:
    """The term expands to the same as the witness, so it has the witness's evident signs."""
    term, witness = term_in(step, "term"), term_in(step, "witness")
    require(not facts.form(term) - facts.form(witness), "a term differs from its witness")
    facts.learn(term, facts.signs(witness))


@cache
def rule_parts(name: str) -> tuple[tuple[Term, ...], tuple[Term, ...], list[str]]:
    """The premises, the conclusions and the letters."""
    premises, conclusions = map(template, (RULES | CLASSICAL)[name].split("=>"))
    letters = frozenset().union(*(each.free for each in premises + conclusions))
    return premises, conclusions, sorted(letters)


@proof_step
def rule(facts: Facts, step: Fields) -> None:
    name, given = step.choice("name", [*RULES, *CLASSICAL]), step.part("with")
    premises, conclusions, letters = rule_parts(name)
    values = {letter: term_in(given, letter) for letter in letters}
    facts.require(substituted(each, values) for each in premises)
    for conclusion in (substituted(each, values) for each in conclusions):
        facts.assume(conclusion)
        # In the other table, a sum can stand there only for a letter, and may diverge.
        if name in CLASSICAL and conclusion.args[0].op in BINDERS:
            facts.assume(Term("exists", conclusion.args[0]))
    if name in CLASSICAL and name not in facts.classical:
        facts.classical.append(name)


@proof_step
def same(facts: Facts, step: Fields) -> None:
    """One operation on equal arguments."""
    left, right = term_in(step, "left"), term_in(step, "right")
    alike = len(left.args) == len(right.args) and left.with_args(right.args) is right
    require(alike and left.op not in BINDERS, "two terms are not of one operation")
    facts.require(fact(a, "==", b) for a, b in zip(left.args, right.args, strict=True))
    facts.assume(fact(left, "==", right))


@proof_step
def declared(facts: Facts, step: Fields) -> None:
    """At real arguments an unknown function is as declared, and a real one has real derivatives."""
    call = term_in(step, "of", op=("call",))
    facts.require(Term("real", arg) for arg in call.args)
    words = facts.functions.get(call.label[0], [])
    for each in properties({"real"} & set(words) if any(call.label[1:]) else words, call):
        facts.assume(each)


@proof_step
def cases(facts: Facts, step: Fields) -> None:
    """The branches cover the signs of one term. The goal has a sign that it has in one of them."""
    split, goal = term_in(step, "on"), term_in(step, "goal")
    uncovered, found = facts.signs(split), Signs()
    for branch in step.parts("branches"):
        relation, inner = branch.choice("if", list(ALLOWED)), facts.narrower()
        inner.assume(fact(split, relation))
        run(inner, branch)
        uncovered, found = uncovered - ALLOWED[relation], found | inner.signs(goal)
    require(not uncovered, "the cases do not cover every sign")
    facts.learn(goal, found)


def binders_in(*terms: Term) -> list[Term]:
    return [part for part in subterms(*terms) if part.op in BINDERS]
