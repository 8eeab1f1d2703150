"""Claims as pytest's tests."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import pytest

from verify.audit.claims import Claim
from verify.audit.evidence import require_evidence
from verify.audit.findings import shows
from verify.audit.loading import declared_in
from verify.audit.outcome import settings_kept
from verify.checker.errors import BadInput
from verify.printable import printable

_LONGEST_LIMIT = 10**8
_REPEAT_SECONDS = 1


class _OutOfTime(BaseException):
    """No Exception, nor pytest's failure, so that neither the claim nor hypothesis catches it."""


def claim_items(module: pytest.Module) -> list[pytest.Item]:
    try:
        seconds = _seconds(module.config.getini("claims_time_limit"))
        claims = declared_in(module.obj).claims.values()
    except BadInput as error:
        raise module.CollectError(str(error)) from None
    return [
        ClaimItem.from_parent(module, name=printable(claim.id), claim=claim, seconds=seconds)
        for claim in claims
    ]


class ClaimItem(pytest.Item):
    """Passes if proved or supported; a cited claim is skipped, and a declared finding xfails."""

    def __init__(self, *, claim: Claim, seconds: float, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.claim, self.seconds = claim, seconds

    def runtest(self) -> None:
        try:
            with settings_kept(), _time_limit(self.seconds):
                result = require_evidence(self.claim.check())
        except _OutOfTime:
            limit = f"the time limit of {self.seconds:g} s; claims_time_limit raises it"
            raise pytest.fail.Exception(f"undecided: stopped at {limit}", pytrace=False) from None
        finding, text = self.claim.finding, printable(str(result))
        if finding and shows(finding.weight, result.verdict):
            pytest.xfail(printable(f"{finding.weight}: {finding.title}"))
        if result.verdict == "cited":
            skipped = pytest.skip.Exception(text)
            skipped._use_item_location = True  # pytest 6 does not take it as an argument
            raise skipped
        if result.verdict not in ("proved", "supported"):
            pytest.fail(f"{printable(self.claim.statement)}\n{text}", pytrace=False)

    def repr_failure(self, excinfo: Any, style: Any = None) -> Any:
        excinfo.traceback = excinfo.traceback.cut(path=__file__)
        return super().repr_failure(excinfo, style or "short")

    def reportinfo(self) -> tuple[Any, int, str]:
        code = getattr(self.claim.check, "__code__", None)
        return super().reportinfo()[0], code.co_firstlineno - 1 if code else 0, f"claim {self.name}"


def _seconds(setting: str) -> float:
    with suppress(ValueError):
        if (seconds := float(setting)) >= 0:
            return min(seconds, _LONGEST_LIMIT)
    raise BadInput(f"claims_time_limit must be a number of seconds, or 0 for none, not {setting!r}")


@contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    """By an alarm, where there is one: it stops Python code, and keeps the debugger usable."""
    if not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        yield
        return

    def stop(*_: object) -> None:
        raise _OutOfTime

    handler = signal.signal(signal.SIGALRM, stop)
    # It repeats, since a bare `except` or a finalizer may swallow one.
    timer = signal.setitimer(signal.ITIMER_REAL, seconds, _REPEAT_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, *timer)
        signal.signal(signal.SIGALRM, handler)
