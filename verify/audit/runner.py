"""Running claims in worker processes, so that none can hang, crash or clutter the audit."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from verify.audit.campaign import Campaign
from verify.audit.graph import Json
from verify.audit.outcome import failure
from verify.audit.worker import load_outline, run_claim
from verify.checker.errors import BadInput
from verify.pool.pool import Pool
from verify.pool.worker import Lost, OutOfTime, Worker

_LEAST_LOADING_SECONDS = 60


class Runner(Pool):
    """Call `outline`, then `outcomes`. The claims' own code never runs in this process."""

    def __init__(self, target: str | None, campaign: Campaign, time_limit: float) -> None:
        super().__init__()
        self._target, self._campaign, self._time_limit = target, asdict(campaign), time_limit

    def outline(self) -> Json:
        return self._load(self.workers[0])

    def outcomes(self, claims: Sequence[Json], jobs: int) -> Iterator[tuple[str, Json, float]]:
        """Each claim's id, outcome and seconds, as they finish."""
        for claim, (outcome, seconds) in self.each(self._timed_outcome, claims, jobs):
            yield claim["id"], outcome, seconds

    def _load(self, worker: Worker) -> Json:
        seconds = max(self._time_limit, _LEAST_LOADING_SECONDS)
        try:
            return worker.call(load_outline, self._target, seconds=seconds)
        except Lost as lost:
            raise BadInput(f"loading the claims {_fate(lost, seconds)}") from lost

    def _timed_outcome(self, worker: Worker, claim: Json) -> tuple[Json, float]:
        try:
            if not worker.running:
                self._load(worker)
        except BadInput as error:
            worker.stop()
            return failure(str(error)), 0
        started = time.monotonic()
        return self._outcome(worker, claim), time.monotonic() - started

    def _outcome(self, worker: Worker, claim: Json) -> Json:
        seconds = self._time_limit
        try:
            ran = worker.call(run_claim, self._target, claim["id"], self._campaign, seconds=seconds)
        except Lost as lost:
            return failure(f"the claim {_fate(lost, seconds)}")
        if ran["statement"] != claim["statement"]:
            return failure("its statement changed during the run: a statement must be fixed text")
        return ran["outcome"]


def _fate(lost: Lost, seconds: float) -> str:
    if isinstance(lost, OutOfTime):
        return f"was stopped at the time limit of {seconds:g} s; --time-limit raises it"
    return f"crashed: {lost}"
