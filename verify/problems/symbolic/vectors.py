"""From a statement about vector functions to its verdict (docs/symbolic/functions.md)."""

from dataclasses import replace

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.statement import Statement
from verify.checker.symbolic.vector.vector import Lowering
from verify.problems.symbolic.verdicts import NO_EXAMPLE, certified, first_certified
from verify.result import Result, undecided
from verify.search.symbolic.scalar.trials import Trials
from verify.search.symbolic.scalar.witnesses import example, proof


def decide_vector(statement: Statement) -> Result:
    try:
        lowering = Lowering(statement)
        trials = Trials(lowering.special(), None)
    except NotProved as error:
        return undecided(str(error))
    obstacle = ""
    for thorough in (False, True):
        found = trials.counterexamples(thorough=thorough)
        if (refuted := first_certified("vector", statement, found)) is not None:
            return refuted
        try:
            return _proved(statement, *proof(lowering.general(), {}, thorough=thorough))
        except NotProved as error:
            obstacle = str(error)
    return undecided(f"{obstacle}, and no counterexample was found")


def _proved(statement: Statement, lowered: Statement, witness: dict) -> Result:
    if lowered.given or lowered.where:
        witness["example"] = example(lowered)
        require(witness["example"] is not None, NO_EXAMPLE)
    return certified("vector", replace(statement, where=lowered.where), witness)
