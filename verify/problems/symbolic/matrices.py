"""Matrix identities for every size, under hypotheses (docs/symbolic/matrices.md)."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from verify.checker.balls import working_precision
from verify.checker.errors import BadInput, NotProved
from verify.checker.numbers import quoted
from verify.checker.symbolic.language.terms import Term
from verify.checker.symbolic.statement import Statement
from verify.problems.symbolic.matrix_coefficients import require_coefficients
from verify.problems.symbolic.matrix_expression import Equation, Invertible, Matrix
from verify.problems.symbolic.matrix_operands import NOT_OURS, is_sympy_matrix
from verify.problems.symbolic.matrix_terms import MatrixTranslator
from verify.problems.symbolic.verdicts import certified, guarded
from verify.result import Result, undecided
from verify.search.symbolic.matrix.counterexample import Draws
from verify.search.symbolic.matrix.equations import QUICK, THOROUGH
from verify.search.symbolic.matrix.inverses import NoInverse
from verify.search.symbolic.matrix.proofs import proof
from verify.search.symbolic.prover import Absurd

__all__ = ["Matrix", "matrix_identity"]

Hypothesis = Equation | Invertible
_VACUOUS = "No matrices were found that meet the hypotheses."


def matrix_identity(
    lhs: Any,
    rhs: Any,
    *,
    given: Hypothesis | Iterable[Hypothesis] = (),
    allow_vacuous: bool = False,
) -> Result:
    """Decide lhs = rhs for all real matrices, of all sizes, that meet the hypotheses.

    Hypotheses are `A == B` and `A.invertible()`. A proof also needs some matrices that do meet
    them, unless `allow_vacuous`. A refutation gives rational matrices that break the identity.
    """
    if is_sympy_matrix(lhs) or is_sympy_matrix(rhs):
        raise BadInput(NOT_OURS)
    if not isinstance(lhs, Matrix) and not isinstance(rhs, Matrix):
        raise BadInput(
            "matrix_identity compares expressions in verify.Matrix letters, not "
            f"{quoted(lhs)} and {quoted(rhs)}; for scalars use verify.identity"
        )
    claim = lhs == rhs if isinstance(lhs, Matrix) else Equation((rhs == lhs).right, rhs)
    hypotheses = _hypotheses(given)
    return guarded(lambda: _statement(claim, hypotheses), lambda s: decide_matrix(s, allow_vacuous))


def _hypotheses(given: Any) -> list[Hypothesis]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    listed = list(given) if several else [given]
    for each in listed:
        if not isinstance(each, Hypothesis):
            raise BadInput(
                "a hypothesis is `A == B` or `A.invertible()`, in verify.Matrix letters, "
                f"not {quoted(each)}"
            )
    return listed


def _statement(claim: Equation, hypotheses: list[Hypothesis]) -> Statement:
    relations = [*hypotheses, claim]
    translator = MatrixTranslator(side for each in relations for side in each.sides)
    facts = [Term(each.op, *map(translator.term, each.sides)) for each in relations]
    statement = translator.statement(facts[-1], facts[:-1])
    with working_precision(256):
        require_coefficients(statement)
    return statement


def decide_matrix(statement: Statement, allow_vacuous: bool = False) -> Result:
    try:
        found = _proof_or_obstacle(statement, QUICK)
        if isinstance(found, NotProved):
            if (refuted := _refutation(statement)) is not None:
                return refuted
            found = _proof_or_obstacle(statement, THOROUGH)
    except NoInverse as missing:
        return undecided(str(missing))
    except Absurd:
        return undecided("the hypotheses contradict each other")
    if isinstance(found, NotProved):
        return undecided(f"{found}, and no small counterexample was found")
    stated, witness = found
    conditional = bool(stated.given or stated.where)
    examples = (draw.witness(stated) for draw in (Draws(stated) if conditional else ()))
    example = next(filter(None, examples), None)
    if conditional and example is None and not allow_vacuous:
        reason = (
            "the claim follows from the hypotheses, but they may contradict each other, since no "
            "small rational matrices were found that meet them. If they can be met, pass "
            "allow_vacuous=True"
        )
        return replace(undecided(reason), statement=str(stated))
    try:
        result = certified("matrix", stated, witness | ({"example": example} if example else {}))
    except NotProved as error:
        return undecided(str(error))
    return result.noting(*[_VACUOUS] * (conditional and example is None))


def _proof_or_obstacle(statement: Statement, work: int) -> Any:
    try:
        return proof(statement, work)
    except NoInverse:
        raise
    except NotProved as obstacle:
        return obstacle


def _refutation(statement: Statement) -> Result | None:
    for draw in Draws(statement):
        with suppress(NotProved):
            if not draw.instance().holds(statement.claim) and (found := draw.witness(statement)):
                return certified("matrix", statement, {"counterexample": found})
    return None
