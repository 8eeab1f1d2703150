"""A relation between real matrices, for every size."""

from itertools import product
from typing import Any

from verify.checker.conclusion import Conclusion
from verify.checker.errors import BadInput, require
from verify.checker.fields import Fields
from verify.checker.symbolic.language.syntax import MATRIX_FACTS, MATRIX_ORDERS
from verify.checker.symbolic.language.terms import Term, fact, subterms
from verify.checker.symbolic.language.text import text, value_text
from verify.checker.symbolic.matrix import squares  # noqa: F401  # for its steps
from verify.checker.symbolic.matrix.facts import MatrixFacts, excess, is_strict
from verify.checker.symbolic.matrix.steps import FAILURE
from verify.checker.symbolic.matrix.values import Instance, matrix_text
from verify.checker.symbolic.points import Point
from verify.checker.symbolic.proofs.steps import binders_in, run
from verify.checker.symbolic.statement import (
    MOST_ATOMS,
    Statement,
    assume_hypotheses,
    assume_statement,
)

_SHOWN_ENTRIES = 16


def decide(fields: Fields, witness: Fields) -> Conclusion:
    statement = Statement.read(fields)
    require_shapes(statement)
    if "counterexample" in witness:
        instance, where = _instance(statement, counterexample := witness.part("counterexample"))
        sides = _broken(instance, statement.claim, counterexample)
        return statement.refuted(f"at {where}, {sides}" if where else sides)
    facts = MatrixFacts(witness.integer("atoms", 1, MOST_ATOMS), statement)
    assume_statement(facts, statement, witness)
    facts.declare_letters()
    run(facts, witness)
    require(facts.holds(fact(FAILURE, "==")), "the proof does not reach the claim")
    if "example" in witness:
        _instance(statement, witness.part("example"))
    return statement.proved(facts, has_example="example" in witness)


def require_shapes(statement: Statement) -> None:
    scales = [part for part in subterms(*statement.facts()) if part.op == "scale"]
    coefficients = {name for scale in scales for name in scale.args[0].free}
    names = [*coefficients, *(letter.label for letter in statement.letters())]
    strange = binders_in(*statement.facts()) or len(set(names)) < len(names)
    if statement.claim.op not in ("equals", *MATRIX_ORDERS) or strange:
        raise BadInput("the statement is not one about matrices, with one meaning for each name")
    facts = MatrixFacts(MOST_ATOMS // 8, statement)
    assume_hypotheses(facts, statement)
    for each in (each for each in statement.facts() if each.op in MATRIX_FACTS):
        require(all(part.op != "word" for part in subterms(each)), "a letter has no name")
        check = facts.shape if each.op == "equals" else facts.square
        check(Term("plus", *each.args))


def _instance(statement: Statement, witness: Fields) -> tuple[Instance, str]:
    """It meets every hypothesis."""
    point, given = Point(statement, witness), witness.part("matrices")
    scalars = {name: point.facts.value(number) for name, number in point.values.items()}
    require(all(number is not None for number in scalars.values()), "a scalar is not real")
    size = Instance(scalars, {}).size
    matrices = {x: given.matrix(x.label, *map(size, x.args)) for x in statement.letters()}
    instance = Instance(scalars, matrices)
    for hypothesis in (each for each in statement.given if each.op in MATRIX_FACTS):
        require(instance.holds(hypothesis), f"the matrices do not meet: {text(hypothesis)}")
    named = [f"{text(letter)} = {matrix_text(matrix)}" for letter, matrix in matrices.items()]
    return instance, ", ".join(filter(None, [str(point), *named]))


def _along(vector: Any, matrix: Any) -> Any:
    v = type(matrix)(vector)
    return (v.transpose() * matrix * v)[0, 0]


def _broken(instance: Instance, claim: Term, witness: Fields) -> str:
    if claim.op != "equals":
        gap = instance.value(excess(claim))
        v = witness.matrix("vector", gap.nrows(), 1)
        form = _along(v, gap)
        broken = form < 0 or (is_strict(claim) and form == 0 and v != v * 0)
        require(broken, "the claim may hold there")
        left, right = (_along(v, instance.value(side)) for side in claim.args)
        along = "" if v.entries() == [1] else f"along v = {matrix_text(v)}, "
        return (
            f"{along}the left side is {value_text(left)} and the right side is {value_text(right)}"
        )
    require(not instance.holds(claim), "the claim holds there")
    left, right = map(instance.value, claim.args)
    if left.nrows() * left.ncols() <= _SHOWN_ENTRIES:
        return f"the left side is {matrix_text(left)} and the right side is {matrix_text(right)}"
    places = product(range(left.nrows()), range(left.ncols()))
    i, j = next(place for place in places if left[place] != right[place])
    return f"entry ({i + 1}, {j + 1}) is {left[i, j]} on the left, {right[i, j]} on the right"
