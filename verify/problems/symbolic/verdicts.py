"""From a scalar statement to its verdict. Only the checker says "proved" or "refuted"."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from verify.checker.balls import working_precision
from verify.checker.certificate import Json, issue_certificate
from verify.checker.errors import BadInput, NotProved
from verify.checker.symbolic.language.terms import Term, subterms
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.proofs.facts import Facts
from verify.checker.symbolic.statement import Statement
from verify.result import Result, Verdict, concluded, undecided
from verify.search.symbolic.prover import Absurd
from verify.search.symbolic.scalar.trials import Trials
from verify.search.symbolic.scalar.witnesses import example, proof
from verify.search.symbolic.start import PRECISION, as_json, started, with_room
from verify.search.symbolic.work import OutOfWork, Work

_FEWEST_IN_SUPPORT = 5
_LARGEST = 2_000_000
_ARRIVED_AS_TRUE = (
    "A hypothesis arrived as True: sympy had decided it, perhaps wrongly, and it says nothing "
    "here. To keep it, write sympy.Gt(x, y, evaluate=False) or the like."
)
NO_EXAMPLE = "no point was found that meets the conditions, so they may be contradictory"
_TOO_LARGE = (
    "the expression is too large, or nested too deeply: name its parts, and prove it in steps"
)


def certified(kind: str, statement: Statement, witness: Json) -> Result:
    """Raises NotProved if the checker does not accept the witness."""
    try:
        body = statement.to_json(), as_json(witness)
        certificate, conclusion = issue_certificate(kind, *body, PRECISION)
    except BadInput as error:
        raise NotProved(str(error)) from None
    return concluded(conclusion, certificate)


def first_certified(kind: str, statement: Statement, witnesses: Iterable[Json]) -> Result | None:
    for witness in witnesses:
        try:
            return certified(kind, statement, witness)
        except NotProved:
            continue
    return None


def guarded(state: Callable[[], Statement], decide: Callable[[Statement], Result]) -> Result:
    """Whatever the verdict, the result says what was asked."""
    try:
        statement = state()
        if sum(each.size for each in statement.facts()) > _LARGEST:
            return undecided(_TOO_LARGE)
        with working_precision(PRECISION):
            result = decide(statement)
        return result if result.statement else replace(result, statement=str(statement))
    except RecursionError:
        return undecided(_TOO_LARGE)


def unread(error: Exception, claim: str, given: Iterable[object]) -> Result:
    """For a statement outside the checker's language, which is shown as sympy prints it."""
    shown = "; ".join(map(str, given))
    return replace(undecided(str(error)), statement=f"given {shown}: {claim}" if shown else claim)


def decide_scalar(
    statement: Statement, antiderivatives: Mapping[Term, Term] | None = None
) -> Result:
    """Without `antiderivatives`, even none, a side that has no value refutes nothing."""
    result = guarded(lambda: statement, lambda _: _decided(statement, antiderivatives))
    arrived_as_true = any(each.op == "true" for each in statement.given)
    return result.noting(*[_ARRIVED_AS_TRUE] * arrived_as_true)


def _decided(statement: Statement, antiderivatives: Mapping[Term, Term] | None) -> Result:
    """Each search runs briefly before either runs at length."""
    trials, obstacle = Trials(statement, antiderivatives), ""
    for thorough in (False, True):
        found = trials.counterexamples(thorough=thorough)
        if (refuted := first_certified("scalar", statement, found)) is not None:
            return refuted
        if not (thorough and antiderivatives is not None):
            try:
                return _proved(*proof(statement, antiderivatives or {}, thorough=thorough))
            except NotProved as error:
                obstacle = str(error)
    return _unproved(statement, trials, obstacle)


def _proved(statement: Statement, witness: Json) -> Result:
    if statement.given or statement.where:
        if (point := example(statement)) is None:
            return replace(undecided(NO_EXAMPLE), statement=str(statement))
        witness["example"] = point
    return certified("scalar", statement, witness)


def _unproved(statement: Statement, trials: Trials, obstacle: str) -> Result:
    stated = _with_conditions(statement)
    if unreal := [text(each) for each in stated.where if each.op != "!="]:
        return undecided(
            f"{obstacle}; the sides may not be real unless {' and '.join(unreal)}: "
            "state that in the symbols' assumptions or in `given`"
        )
    complex_symbols = {x for x, words in statement.symbols.items() if "real" not in words}
    by_parts = ("abs", "re", "im", "conjugate")
    if any(p.op in by_parts and p.free & complex_symbols for p in subterms(statement.claim)):
        return undecided(f"{obstacle}, and only real points were tried: declare the symbols real")
    enough = _FEWEST_IN_SUPPORT if statement.symbols and not trials.analytic else 1
    if trials.unclear or trials.passed < enough:
        seen = f"; {trials.remark}" if trials.remark and not statement.symbols else ""
        return undecided(obstacle + (seen or ", and sample points do not settle it"))
    values = {} if statement.symbols else trials.values
    reason = f"{obstacle}; {trials.summary()}"
    return Result(Verdict.SUPPORTED, reason, values, statement=str(stated))


def _with_conditions(statement: Statement) -> Statement:
    def search(atoms: int) -> Statement:
        facts = Facts(atoms, statement.bound, statement.functions)
        return started(facts, statement, Work(20_000))[1]

    try:
        return with_room(search)
    except (NotProved, Absurd, OutOfWork):
        return statement
