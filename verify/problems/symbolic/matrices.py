"""Matrix identities and inequalities for every size (docs/symbolic/matrices.md)."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from verify.checker.balls import working_precision
from verify.checker.errors import BadInput, NotProved
from verify.checker.numbers import quoted
from verify.checker.symbolic.language.syntax import MATRIX_ORDERS
from verify.checker.symbolic.language.terms import Term, every_part
from verify.checker.symbolic.statement import Statement
from verify.formats.expressions import Expr, Unsupported, hypotheses
from verify.problems.symbolic.matrix_coefficients import require_coefficients
from verify.problems.symbolic.matrix_expression import Equation, Inequality, Invertible, Matrix
from verify.problems.symbolic.matrix_operands import NOT_OURS, is_sympy_matrix
from verify.problems.symbolic.matrix_terms import MatrixTranslator
from verify.problems.symbolic.scalar import ORDERS, require_order
from verify.problems.symbolic.vectors import decide_vector
from verify.problems.symbolic.verdicts import certified, guarded
from verify.result import Result, undecided
from verify.search.symbolic.matrix.counterexample import Draws
from verify.search.symbolic.matrix.equations import QUICK, THOROUGH
from verify.search.symbolic.matrix.inverses import NoInverse
from verify.search.symbolic.matrix.proofs import proof
from verify.search.symbolic.prover import Absurd

__all__ = ["Matrix", "matrix_identity", "matrix_inequality"]

Hypothesis = Equation | Inequality | Invertible
_MOVING = ("vector", "rate", "integral", "sum")
_VACUOUS = "No matrices were found that meet the hypotheses."


def matrix_identity(lhs: Any, rhs: Any, *, given: Any = (), allow_vacuous: bool = False) -> Result:
    """Decide lhs = rhs for all real matrices, of all sizes, that meet the hypotheses.

    Hypotheses are `A == B`, `A <= B`, `A.invertible()` and sympy's relations between scalars. A
    proof also needs some matrices that do meet them, unless `allow_vacuous`. A refutation gives
    rational matrices that break the identity.
    """
    return _decide(Equation(*_sides(lhs, rhs, "identity")), given, allow_vacuous)


def matrix_inequality(
    lhs: Any, relation: str, rhs: Any, *, given: Any = (), allow_vacuous: bool = False
) -> Result:
    """Decide `lhs relation rhs` in the semidefinite order, for <, <=, > or >=, at every size.

    A proof is a sum of squares. All else is as for `matrix_identity`, but that symbols are real.
    """
    require_order(relation)
    left, right = _sides(lhs, rhs, "inequality")
    return _decide(left._ordered(relation, right), given, allow_vacuous)


def _sides(lhs: Any, rhs: Any, noun: str) -> tuple[Matrix, Matrix]:
    if is_sympy_matrix(lhs) or is_sympy_matrix(rhs):
        raise BadInput(NOT_OURS)
    if not isinstance(lhs, Matrix) and not isinstance(rhs, Matrix):
        raise BadInput(
            f"matrix_{noun} compares expressions in verify.Matrix letters, not "
            f"{quoted(lhs)} and {quoted(rhs)}; for scalars use verify.{noun}"
        )
    verb = "equate" if noun == "identity" else "compare"
    return (lhs, lhs._alike(rhs, verb)) if isinstance(lhs, Matrix) else (rhs._alike(lhs, verb), rhs)


def _decide(claim: Equation | Inequality, given: Any, allow_vacuous: bool) -> Result:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    listed = list(given) if several else [given]
    for each in listed:
        if not isinstance(each, Hypothesis | Boolean) or isinstance(each, sp.Symbol):
            raise BadInput(
                "a hypothesis is `A == B`, `A <= B` or `A.invertible()` in verify.Matrix letters, "
                f"or a sympy relation between scalars, not {quoted(each)}"
            )
    relations = [*(each for each in listed if isinstance(each, Hypothesis)), claim]
    scalar = hypotheses([each for each in listed if not isinstance(each, Hypothesis)])

    def decide(statement: Statement) -> Result:
        if any(part.op in _MOVING for part in every_part(*statement.facts())):
            return decide_vector(statement)
        return decide_matrix(statement, allow_vacuous)

    return guarded(lambda: _statement(relations, scalar), decide)


def _statement(relations: list[Hypothesis], scalar: list[Expr]) -> Statement:
    translator = MatrixTranslator((side for each in relations for side in each.sides), scalar)
    *given, claim = (Term(each.op, *map(translator.term, each.sides)) for each in relations)
    try:
        given = [*map(translator.scalars.fact, scalar), *given]
    except Unsupported as error:
        raise BadInput(f"a hypothesis cannot be used: {error}") from None
    ordered = any(each.op in (*MATRIX_ORDERS, *ORDERS) for each in (*given, claim))
    statement = translator.statement(claim, given, real=ordered or translator.has_functions)
    if not translator.has_functions:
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
            if found := draw.against(statement):
                return certified("matrix", statement, {"counterexample": found})
    return None
