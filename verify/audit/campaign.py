"""What the command line chooses for the claims of one run."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass(frozen=True)
class Campaign:
    seed: int = 0
    examples: int = 25
    digits: int = 50


_CURRENT = ContextVar("campaign", default=Campaign())  # noqa: B039 (it is frozen)


def campaign() -> Campaign:
    """The `--seed`, `--examples` and `--digits` of the audit that is running."""
    return _CURRENT.get()


@contextmanager
def running(chosen: Campaign) -> Iterator[None]:
    token = _CURRENT.set(chosen)
    try:
        yield
    finally:
        _CURRENT.reset(token)
