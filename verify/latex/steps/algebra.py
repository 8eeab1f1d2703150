"""The scan's questions to the algebra. Only the checker's certificates prove or refute."""

import re
from contextlib import suppress

from verify.checker.balls import working_precision
from verify.checker.errors import BadInput, NotProved
from verify.checker.symbolic.language.syntax import MATRIX_FACTS, SIGNATURES, read_term
from verify.checker.symbolic.language.terms import subterms
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.statement import Statement
from verify.problems.symbolic.verdicts import certified, decide_scalar, guarded
from verify.result import Result, undecided
from verify.search.symbolic.matrix.counterexample import Draws
from verify.search.symbolic.matrix.equations import QUICK, SLIGHT, NotZero
from verify.search.symbolic.matrix.proofs import proof
from verify.search.symbolic.prover import Absurd
from verify.search.symbolic.start import PRECISION

_LITTLE_WORK, _DRAWS = 300, 40


def proved(statement: Statement) -> Result:
    """The screen has met the hypotheses in floats, so rational values need not be found."""
    if _has_odd_norm(statement):
        return undecided("the algebra has no odd power of a norm")
    try:
        if statement.claim.op in MATRIX_FACTS:
            result = guarded(lambda: statement, _matrix_proof)
        else:
            result = decide_scalar(statement)
    except Absurd:
        return undecided("its premises contradict each other")
    except (BadInput, NotProved) as error:
        return undecided(unquoted(str(error)))
    if result.refuted:
        return undecided(f"not {unquoted(result.reason)}: a hypothesis may be missing")
    return result if result.proved else undecided(unquoted(result.reason))


def _has_odd_norm(statement: Statement) -> bool:
    """The root of a 1 x 1 matrix, which only the screen can evaluate."""
    bases = (part.args[0] for part in subterms(*statement.facts()) if part.op == "pow")
    return any(SIGNATURES.get(base.op, "s")[0] == "m" for base in bases)


def _matrix_proof(statement: Statement) -> Result:
    """A paper has many steps, so each gets the quick search alone."""
    stated, witness = proof(statement, QUICK if statement.claim.op == "equals" else SLIGHT)
    examples = (draw.witness(stated) for draw in Draws(stated, _DRAWS))
    if (stated.given or stated.where) and (example := next(filter(None, examples), None)):
        witness["example"] = example
    return certified("matrix", stated, witness)


def refuted(statement: Statement) -> Result | None:
    if _has_odd_norm(statement):
        return None
    with suppress(BadInput, NotProved), working_precision(PRECISION):
        if statement.claim.op not in MATRIX_FACTS:
            result = decide_scalar(statement)
            return result if result.refuted else None
        for draw in Draws(statement):
            with suppress(NotProved):
                if found := draw.against(statement):
                    return certified("matrix", statement, {"counterexample": found})
    return None


def difference(statement: Statement) -> str | None:
    try:
        if not _has_odd_norm(statement):
            with working_precision(PRECISION):
                proof(statement, _LITTLE_WORK)
    except NotZero as error:
        found = unquoted(str(error)).removesuffix(", not to 0")
        return found.replace("the difference reduces to", "left minus right is")
    except (BadInput, NotProved, Absurd):
        pass
    return None


def conditions(result: Result) -> list[str]:
    """Such as that a denominator is not zero."""
    where = result.certificates[0]["statement"]["where"]
    return [unquoted(text(read_term(each, "f"))) for each in where]


def unquoted(message: str) -> str:
    """The checker quotes a name such as `x_{k+1}`. Here every name is LaTeX as it is."""

    def plain(found: re.Match[str]) -> str:
        name = found[1].replace("\\\\", "\\")
        return f"{{{name}}}" if " " in name or (found[2] and "^" in name) else name

    return re.sub(r"`([^`]*)`(?=(\^?))", plain, message)
