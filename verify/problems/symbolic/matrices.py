"""Matrix identities for every size, under hypotheses (docs/matrix-identities.md)."""

from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

import sympy

from verify.checker.errors import BadInput
from verify.result import Result, Verdict, undecided
from verify.search.symbolic.matrix.coefficients import Field
from verify.search.symbolic.matrix.counterexample import instances
from verify.search.symbolic.matrix.expansion import Expansion, NoInverse
from verify.search.symbolic.matrix.expression import Equation, Invertible, Matrix
from verify.search.symbolic.matrix.instances import Instance, Irrational, matrix_text
from verify.search.symbolic.matrix.question import Question
from verify.search.symbolic.matrix.rewriting import Contradiction, Rewriter
from verify.search.symbolic.matrix.text import sum_text, term_text
from verify.search.symbolic.matrix.words import OutOfReach, Sum

__all__ = ["Matrix", "matrix_identity"]

# Work is counted in steps, so that a verdict does not depend on the machine.
_QUICK, _THOROUGH = 5_000, 100_000
_MAX_CASES = 4
_SHOWN_TERMS = 6
_SHOWN_ENTRIES = 16


def matrix_identity(
    lhs: Any,
    rhs: Any,
    *,
    given: Equation | Invertible | Iterable[Equation | Invertible] = (),
    allow_vacuous: bool = False,
) -> Result:
    """Decide lhs = rhs for all real matrices, of all sizes, that meet the hypotheses.

    Hypotheses are `A == B` and `A.invertible()`. Proved: the difference has normal form zero, and
    some matrices do meet the hypotheses (`allow_vacuous` waives the latter). Refuted: the reason
    gives rational matrices that meet them and break the identity. Otherwise undecided.
    """
    try:
        return _decide(Question(lhs, rhs, given), allow_vacuous)
    except RecursionError:
        return undecided("the expression is nested too deeply: name its parts, and prove in steps")


def _decide(question: Question, allow_vacuous: bool) -> Result:
    denominators = Field(question.scalars).denominators
    conditions = question.conditions(denominators)
    given = f", given: {'; '.join(conditions)}" if conditions else ""
    try:
        obstacle = _obstacle(question, {}, _QUICK)
        possible = False
        for instance in instances(question) if obstacle or question.hypotheses else ():
            try:
                if not instance.satisfies(question.goal):
                    return Result(Verdict.REFUTED, _refutation(question, instance) + given)
            except ZeroDivisionError:
                continue
            except Irrational:
                if not _are_nonzero(denominators, instance):
                    continue
            possible = True
            if not obstacle:
                break
        obstacle = obstacle and _obstacle(question, {}, _THOROUGH)
    except NoInverse as missing:
        return undecided(str(missing))
    except Contradiction:
        return undecided(f"the hypotheses contradict each other: {'; '.join(conditions)}")
    if obstacle:
        return undecided(f"{obstacle}, and no small counterexample was found{given}")
    if question.hypotheses and not possible and not allow_vacuous:
        return undecided(
            "the identity follows from the hypotheses, but they may contradict each other, since "
            f"no small rational matrices were found that meet them: {'; '.join(conditions)}. "
            "If they can be met, pass allow_vacuous=True"
        )
    names = ", ".join(map(str, question.size_names))
    proof = "the difference has normal form zero" + (f" for every {names}" if names else "")
    vacuous = question.hypotheses and not possible
    notes = ("No matrices were found that meet the hypotheses.",) if vacuous else ()
    return Result(Verdict.PROVED, proof + given, notes=notes)


def _are_nonzero(denominators: list[Any], instance: Instance) -> bool:
    """Shown exactly, though their values may be irrational."""
    values = {name: sympy.Rational(int(x.p), int(x.q)) for name, x in instance.scalars.items()}
    numbers = (d.xreplace({s: values[s.name] for s in d.free_symbols}) for d in denominators)
    try:
        Field(sympy.Pow(number, -1, evaluate=False) for number in numbers)
    except BadInput:
        return False
    return True


def _obstacle(question: Question, case: Mapping[Any, Any], work: int) -> str | None:
    """What stands in the way of a proof, or None if there is a proof."""
    try:
        expansion = Expansion(question, case)
        goals = _goals(question.goal, expansion)
    except NoInverse:
        raise
    except OutOfReach as limit:
        return str(limit)
    careful = Rewriter(expansion.alphabet, expansion.field, work=work, generic=False)
    left_over = careful.remainders(goals, expansion.relations)
    if not left_over:
        return None
    if careful.passed_over and _proved_by_cases(question, case, work):
        return None
    return _remainder_text(left_over, expansion, several=len(goals) > 1)


def _goals(goal: Equation, expansion: Expansion) -> dict[tuple[int, int], Sum]:
    """To show M^-1 = R, existence included, it is enough that M R = I, as M is square."""
    try:
        return expansion.gap(goal).entries
    except NoInverse:
        for side, other in ((goal.left, goal.right), (goal.right, goal.left)):
            if side._kind == "inverse" and other._kind != "inverse":
                unit = Matrix.identity(side.shape[0])
                return expansion.gap(side._parts[0] @ other == unit).entries
        raise


def _proved_by_cases(question: Question, case: Mapping[Any, Any], work: int) -> bool:
    """Divide by coefficients that may vanish, then prove it again where each of them does."""
    if len(case) == _MAX_CASES:
        return False
    expansion = Expansion(question, case)
    goals = _goals(question.goal, expansion)
    bold = Rewriter(expansion.alphabet, expansion.field, work=work, generic=True)
    try:
        if bold.remainders(goals, expansion.relations):
            return False
    except Contradiction:
        pass
    for factor in bold.assumed:
        if (zero := expansion.field.vanishing(factor)) is None:
            return False
        narrower = {symbol: value.xreplace(zero) for symbol, value in case.items()} | zero
        try:
            if _obstacle(question, narrower, work // len(bold.assumed)):
                return False
        except Contradiction:
            continue
        except (NoInverse, BadInput):
            return False
    return True


def _remainder_text(left: dict[tuple[int, int], Sum], expansion: Expansion, several: bool) -> str:
    (i, j), terms = min(left.items())
    shown = [
        term_text(expansion.field.to_sympy(factor), expansion.alphabet.text(word))
        for word, factor in list(terms.items())[:_SHOWN_TERMS]
    ]
    where = f"block ({i + 1}, {j + 1}) of the difference" if several or i or j else "the difference"
    return f"{where} reduces to {sum_text(shown + ['...'] * (len(terms) > _SHOWN_TERMS))}, not to 0"


def _refutation(question: Question, instance: Instance) -> str:
    left, right = instance.value(question.goal.left), instance.value(question.goal.right)
    if left.nrows() * left.ncols() <= _SHOWN_ENTRIES:
        sides = f"the left side is {matrix_text(left)} and the right side is {matrix_text(right)}"
    else:
        places = product(range(left.nrows()), range(left.ncols()))
        i, j = next(place for place in places if left[place] != right[place])
        sides = f"entry ({i + 1}, {j + 1}) is {left[i, j]} on the left, {right[i, j]} on the right"
    return f"at {instance}, {sides}" if str(instance) else sides
