"""Work is counted in steps, so that a verdict does not depend on the machine."""

from collections.abc import Iterator
from contextlib import contextmanager

from verify.checker.errors import NotProved


class OutOfWork(Exception):
    def __init__(self) -> None:
        super().__init__("the search ran out of work")


class Work:
    def __init__(self, steps: int) -> None:
        self.left, self.ran_out = steps, False

    @contextmanager
    def at_most(self, steps: int) -> Iterator[None]:
        """For one method of several, which then fails as any other does."""
        kept = max(0, self.left - steps)
        self.left -= kept
        try:
            yield
        except OutOfWork as error:
            if not kept:
                raise
            self.ran_out = True
            raise NotProved(str(error)) from None
        finally:
            self.left += kept

    def spend(self, steps: int = 1) -> None:
        self.left -= steps
        if self.left < 0:
            raise OutOfWork
