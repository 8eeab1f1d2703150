"""Probing a general statement on drawn examples. It can be refuted or supported, never proved."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar
from unittest import mock

from verify.audit.campaign import campaign
from verify.audit.evidence import require_evidence
from verify.audit.exhibits import table
from verify.outline import Line, labelled
from verify.result import Result, Verdict, outline_of, stating, undecided

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Example = TypeVar("Example")
_OUTCOME = {Verdict.PROVED: "decided", Verdict.REFUTED: "refuted"}


class _Counterexample(Exception):
    pass


class _Abandoned(BaseException):
    """Carries an error past hypothesis, which would run the example again and call it flaky."""

    def __init__(self, error: BaseException) -> None:
        self.error = error


def probe(
    examples: "SearchStrategy[Example]",
    test: Callable[[Example], Result | None],
    *,
    domain: str,
) -> Result:
    """Put examples from a hypothesis strategy to `test`; `domain` says in words what is drawn.

    `test` returns evidence, or None where the statement's premise fails and the example is
    vacuous. A refuted example is shrunk and refutes the statement. Otherwise the statement is
    supported if more than half of the examples were proved, and undecided if not.
    """
    outcomes: list[str] = []
    # Hypothesis ends by running the smallest failing example once more.
    failures: list[tuple[Example, Result]] = []

    def attempt(example: Example) -> None:
        if (result := test(example)) is None:
            outcomes.append("vacuous")
            return
        outcomes.append(_OUTCOME.get(require_evidence(result).verdict, "undecided"))
        if result.refuted:
            failures.append((example, result))
            raise _Counterexample

    _draw(examples, attempt)
    counts, seed = Counter(outcomes), campaign().seed
    columns = ("decided", "vacuous", "undecided", "refuted")
    tally = table(
        "The probe", ("domain", "seed", *columns), [(domain, seed, *(counts[c] for c in columns))]
    )
    claim = f"the test holds for every example of: {domain}"
    if failures:
        smallest, failure = failures[-1]
        # Its values belong to one drawn example, and the gate must not compare them across seeds.
        reason = f"the example {smallest!r} fails ({domain}; seed {seed}): {failure.reason}"
        instance = labelled("among them", outline_of(failure))
        lines = [Line(claim), *(replace(line, depth=line.depth + 1) for line in instance)]
        return stating(replace(failure, reason=reason, values={}), lines).showing(tally)
    summary = ", ".join(f"{counts[name]} {name}" for name in columns[:3])
    summary = f"{len(outcomes)} examples ({domain}; seed {seed}): {summary}"
    if 2 * counts["decided"] > len(outcomes):
        reason = f"no counterexample in {summary}"
        return Result(Verdict.SUPPORTED, reason, statement=claim).showing(tally)
    reason = f"too few were decided of {summary}; aim the draws where the premise holds"
    return undecided(reason, claim).showing(tally)


def _draw(examples: "SearchStrategy[Example]", attempt: Callable[[Example], None]) -> None:
    import hypothesis as hy

    @hy.seed(campaign().seed)
    @hy.settings(
        max_examples=campaign().examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=(hy.Phase.generate, hy.Phase.shrink),
        suppress_health_check=list(hy.HealthCheck),
        report_multiple_bugs=False,
        verbosity=hy.Verbosity.quiet,
    )
    @hy.given(examples)
    def run(example: Example) -> None:
        try:
            attempt(example)
        except (_Counterexample, hy.errors.HypothesisException, hy.errors.StopTest):
            raise
        except BaseException as error:
            raise _Abandoned(error) from None

    # Hypothesis mixes constants from every loaded source file into its draws, and caches them in
    # the working folder. A seed must give the same examples whatever else has been imported.
    no_harvest = mock.patch(
        "hypothesis.internal.conjecture.providers.is_local_module_file",
        return_value=False,
        create=True,
    )
    try:
        with no_harvest, suppress(_Counterexample, hy.errors.Unsatisfiable):
            run()
    except _Abandoned as abandoned:
        raise abandoned.error from abandoned.error.__cause__
