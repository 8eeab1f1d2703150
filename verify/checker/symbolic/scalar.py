"""An identity or an inequality between scalars, which may hold sums, integrals and limits."""

from flint import fmpq

from verify.checker.conclusion import Conclusion
from verify.checker.enclosure import Enclosure
from verify.checker.errors import BadInput, require
from verify.checker.fields import Fields

# Importing these makes their steps known.
from verify.checker.symbolic.analysis import enclosures, integrals, limits, sums  # noqa: F401
from verify.checker.symbolic.language.terms import (
    BINDERS,
    INFINITIES,
    ONE,
    ZERO,
    Term,
    fact,
    subterms,
)
from verify.checker.symbolic.language.text import value_text
from verify.checker.symbolic.language.values import enclosure, value
from verify.checker.symbolic.points import Point, real_sides
from verify.checker.symbolic.proofs.domains import require_defined
from verify.checker.symbolic.proofs.facts import FINITE, Facts, difference
from verify.checker.symbolic.proofs.signs import ALLOWED
from verify.checker.symbolic.proofs.steps import binders_in, run, term_in
from verify.checker.symbolic.statement import MOST_ATOMS, Statement, assume_statement

NOUNS = {"sum": "sum", "integral": "integral", "limit": "limit", "sequence": "limit"}


def decide(fields: Fields, witness: Fields) -> Conclusion:
    statement = Statement.read(fields)
    relations = [each.op for each in (statement.claim, *statement.given) if each.op != "true"]
    if statement.claim.op == "true" or not set(relations) <= ALLOWED.keys():
        raise BadInput("the claim and its hypotheses must be relations between scalars")
    if "counterexample" in witness:
        return _refuted(statement, witness.part("counterexample"))
    facts = Facts(witness.integer("atoms", 1, MOST_ATOMS), statement.bound, statement.functions)
    assume_statement(facts, statement, witness)
    run(facts, witness)
    for claim in one_sided(statement.claim):
        end = claimed_infinity(claim)
        finite = binders_in(claim)[: -1 if end else None]
        exist = all(facts.outcome(binder) == FINITE for binder in finite)
        require(exist, "a sum, an integral or a limit is not shown to have a value")
        if end:
            require(facts.outcome(claim.args[0]) == {end}, f"the value is not shown to be {end}")
        else:
            facts.require([*real_sides(claim), claim])
    if "example" in witness:
        Point(statement, witness.part("example"))
    return statement.proved(facts, has_example="example" in witness)


def one_sided(claim: Term) -> list[Term]:
    """A claim about a two-sided limit is one about each side."""
    left, right = claim.args
    if left.op != "limit" or left.args[2] is not ZERO or left.args[1] in INFINITIES:
        return [claim]
    require(claim.op == "==", "a two-sided limit can only be said to equal something")
    return [fact(left.with_args([*left.args[:2], side]), "==", right) for side in (ONE, -ONE)]


def claimed_infinity(claim: Term) -> str | None:
    left, right = claim.args
    if right not in INFINITIES:
        return None
    require(claim.op == "==" and left.op in BINDERS, "only a limit or the like can be infinite")
    return right.op


def _refuted(statement: Statement, witness: Fields) -> Conclusion:
    point = Point(statement, witness)
    claims = one_sided(point.at(statement.claim))
    claim = claims[witness.integer("side", 0, len(claims) - 1) if len(claims) > 1 else 0]
    (left, right), facts, results = claim.args, point.facts, {}
    end = claimed_infinity(claim)
    require_defined(facts, right, *subterms(left)[:-1])
    if left.op in BINDERS and claim.op == "==" and (end or "finite") not in facts.outcome(left):
        outcome = " or ".join(sorted(facts.outcome(left)))
        why = "; ".join(facts.remarks[-1:]) or f"the {NOUNS[left.op]} is {outcome}"
    else:
        facts.require(point.meaningful(claim))
        require(not facts.signs(difference(claim)) & ALLOWED[claim.op], "the claim may hold there")
        sides = left, right
        if "left" in witness:
            sides = term_in(witness, "left"), term_in(witness, "right")
            facts.require([fact(left, "==", sides[0]), fact(right, "==", sides[1])])
        why = _sides_text(facts, *sides)
        if "between" in witness:
            found = results[NOUNS.get(left.op, "value")] = between(facts, left, witness)
            why = f"the {NOUNS.get(left.op, 'left side')} is {_interval_text(found)}, and {why}"
    if len(claims) > 1:
        why += " (from above)" if claim is claims[0] else " (from below)"
    reason = f"at {point}, {why}" if str(point) else why
    return statement.refuted(reason, **results)


def between(facts: Facts, term: Term, witness: Fields) -> Enclosure:
    bounds = witness.part("between")
    low, high = term_in(bounds, "lower"), term_in(bounds, "upper")
    facts.require([fact(low, "<=", term), fact(term, "<=", high)])
    return Enclosure(enclosure(value(low, {})).lower, enclosure(value(high, {})).upper)


def _interval_text(found: Enclosure) -> str:
    if found.lower != found.upper:
        return f"in {found}"
    # Python's own integers refuse to print past 4300 digits.
    return str(fmpq(*found.lower.as_integer_ratio()))


def _sides_text(facts: Facts, left: Term, right: Term) -> str:
    values = [facts.value(side) for side in (left, right, left - right)]
    a, b, gap = ("not evaluated" if number is None else value_text(number) for number in values)
    if values[0] is None:
        return "the claim fails" if values[1] is None else f"the right side is {b}"
    return f"the left side is {a} and the right is {b} (left - right = {gap})"
