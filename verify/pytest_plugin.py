"""Collects claims as pytest tests. Every pytest run loads this, so it imports little itself."""

import re
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fnmatch import fnmatch
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from verify.audit.claims import Claim

_IMPORTS_VERIFY = re.compile(
    rb"(?m)^(?:\xef\xbb\xbf)?(?:import (?:.*[ ,])?verify(?![\w.])|from verify import)"
)


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini(
        "claims_files",
        "Names of files that hold verify claims.",
        type="args",
        default=["*_claims.py", "claims_*.py", "claims.py"],
    )
    parser.addini(
        "claims_time_limit", "Seconds after which a verify claim is stopped.", default="60"
    )


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Module | None:
    """pytest itself collects the files that are named like tests or given on the command line."""

    def named(setting: str) -> bool:
        return any(fnmatch(file_path.name, each) for each in parent.config.getini(setting))

    if file_path.suffix != ".py" or not named("claims_files"):
        return None
    if named("python_files") or parent.session.isinitpath(file_path):
        return None
    # Another project's claims.py is none of ours, and must not even be imported.
    if _IMPORTS_VERIFY.search(file_path.read_bytes()):
        return pytest.Module.from_parent(parent, path=file_path)
    return None


def pytest_pycollect_makeitem(collector: pytest.Collector, name: str) -> list[pytest.Item] | None:
    if name != "__verify_declarations__" or not isinstance(collector, pytest.Module):
        return None
    from verify.audit.loading import declared_in
    from verify.checker.errors import BadInput
    from verify.printable import printable

    try:
        claims = declared_in(collector.obj).claims.values()
    except BadInput as error:
        raise collector.CollectError(str(error)) from None
    return [
        ClaimItem.from_parent(collector, name=printable(each.id), claim=each) for each in claims
    ]


class ClaimItem(pytest.Item):
    """Passes if proved or supported; a cited claim is skipped, and a declared finding xfails."""

    def __init__(self, *, claim: "Claim", **arguments: Any) -> None:
        super().__init__(**arguments)
        self.claim = claim

    def runtest(self) -> None:
        from verify.audit.evidence import require_evidence
        from verify.audit.findings import shows
        from verify.audit.outcome import settings_kept
        from verify.printable import printable

        with _time_limit(float(self.config.getini("claims_time_limit"))), settings_kept():
            result = require_evidence(self.claim.check())
        finding, text = self.claim.finding, printable(str(result))
        if finding and shows(finding.weight, result.verdict):
            pytest.xfail(printable(f"{finding.weight}: {finding.title}"))
        if result.verdict == "cited":
            raise pytest.skip.Exception(text, _use_item_location=True)
        if result.verdict not in ("proved", "supported"):
            pytest.fail(f"{printable(self.claim.statement)}\n{text}", pytrace=False)

    def repr_failure(self, excinfo: Any, style: Any = None) -> Any:
        excinfo.traceback = excinfo.traceback.cut(path=__file__)
        return super().repr_failure(excinfo, style or "short")

    def reportinfo(self) -> tuple[Path, int, str]:
        code = getattr(self.claim.check, "__code__", None)
        return self.path, code.co_firstlineno - 1 if code else 0, f"claim {self.name}"


@contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    """By an alarm, where there is one: it stops Python code, and keeps the debugger usable."""
    if not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        yield
        return

    def stop(*_: object) -> None:
        pytest.fail(f"undecided: stopped at the time limit of {seconds:g} s", pytrace=False)

    handler = signal.signal(signal.SIGALRM, stop)
    timer = signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, *timer)
        signal.signal(signal.SIGALRM, handler)
