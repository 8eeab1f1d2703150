"""TeX's tokens, each with its offset in the source."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

# An environment's edge is one token, and so is a run of spaces.
_TOKEN = re.compile(r"\\(?:begin|end)\s*\{[^{}\\#]*\}|\\[A-Za-z]+|\\.|#+[1-9]|\s+|.", re.DOTALL)


class Token(NamedTuple):
    text: str
    at: int = 0
    # Of a relation: the labels that are cited above it.
    cites: tuple[str, ...] = ()


class Unread(Exception):
    """Something that the scan does not read. The message says what."""


def tokenize(text: str) -> list[Token]:
    return [Token(_plain(found[0]), found.start()) for found in _TOKEN.finditer(text)]


def _plain(text: str) -> str:
    if text.isspace():
        return "\\par" if text.count("\n") > 1 else " "
    if text.startswith(("\\begin", "\\end")) and text.endswith("}"):
        return re.sub(r"[\s*]", "", text)
    return "\\ " if text[1:].isspace() else text


def joined(texts: Iterable[str]) -> str:
    """As LaTeX: a space ends a command's name before a letter."""
    parts: list[str] = []
    for text in filter(None, texts):
        if parts and text[0].isalpha() and re.search(r"\\[A-Za-z]+$", parts[-1]):
            parts.append(" ")
        parts.append(text)
    return "".join(parts)


def written(tokens: Iterable[Token]) -> str:
    worded = ("\\text", "\\operatorname", "\\eqref")
    return joined(
        x.text + f"{{{x.cites[0]}}}" if x.text in worded and x.cites else x.text for x in tokens
    )


class Stream:
    """Tokens to be read in turn. A macro's expansion is put back at the front."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self._rest = list(reversed(tokens))

    def __bool__(self) -> bool:
        return bool(self._rest)

    def next(self) -> Token:
        return self._rest.pop()

    def push(self, tokens: Sequence[Token]) -> None:
        self._rest.extend(reversed(tokens))

    def peek(self) -> str:
        """The next token that is not a space."""
        return next((each.text for each in reversed(self._rest) if each.text != " "), "")

    def skip_spaces(self) -> None:
        while self._rest and self._rest[-1].text == " ":
            self._rest.pop()

    def take(self, text: str) -> bool:
        if self.peek() != text:
            return False
        self.skip_spaces()
        self.next()
        return True

    def until(self, closing: str) -> list[Token]:
        """Up to `closing` outside braces, which is dropped."""
        found, depth = [], 0
        while self._rest:
            token = self.next()
            if token.text == closing and depth == 0:
                break
            depth += (token.text == "{") - (token.text == "}")
            found.append(token)
        return found

    def argument(self) -> list[Token]:
        if self.take("{"):
            return self.until("}")
        self.skip_spaces()
        return [self.next()] if self._rest else []

    def option(self) -> list[Token] | None:
        return self.until("]") if self.take("[") else None
