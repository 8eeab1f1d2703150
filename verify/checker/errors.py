"""The ways in which the checker declines."""


class BadInput(ValueError):
    """The input is malformed or past a limit. The message names the cause."""


class TooLarge(BadInput):
    """A matrix would not fit in memory at this precision."""


class NotProved(Exception):
    """The witness does not establish the statement. This never shows that it is false."""


def require(condition: bool, reason: str) -> None:
    """Pass only a certain truth. Balls compare as False when in doubt: never negate that."""
    if condition is not True:
        raise NotProved(reason)
