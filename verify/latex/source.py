"""A LaTeX paper as one text: its inputs followed, its comments dropped, its macros known."""

import os
import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

from verify.checker.errors import BadInput
from verify.checker.limits import MAX_NESTING
from verify.formats.files import read_bytes, read_text

_MOST_LINES = 10**6
_IGNORED = re.compile(
    r"\\begin\{(?P<name>verbatim\*?|comment|lstlisting|minted)\}.*?\\end\{(?P=name)\}"
    r"|\\verb\*?(?P<mark>[^A-Za-z\s])[^\n]*?(?P=mark)"
    r"|(?P<kept>\\.)|%[^\n]*",
    re.DOTALL,
)
# What `\let` and `\newif` name is not run, and `\iff` and `\ifthenelse` have no `\fi`.
_CONDITIONAL = re.compile(
    r"\\let\s*\\[A-Za-z@]+\s*=?\s*\\[A-Za-z]+|\\newif\s*\\[A-Za-z]+|\\if(?:f|thenelse)\b"
    r"|\\(?P<word>if ?0(?!0)|if[A-Za-z]*|else|fi)(?![A-Za-z])|\\."
)
_INPUT = re.compile(
    r"\\(?:input|include|subfile)\s*\{(?P<file>[^{}#]+)\}|\\input\s+(?P<bare>[^\s{}\\#]+)"
    r"|\\(?:sub)?import\*?\s*\{(?P<folder>[^{}#]*)\}\s*\{(?P<imported>[^{}#]+)\}"
)
_DEFINITION = re.compile(
    r"\\(?:(?:re)?newcommand|providecommand|DeclareMathOperator|def)\*?\s*\{?\s*"
    r"(\\[A-Za-z]+)\s*\}?[^{}\n]*\{"
)
_COMMAND = re.compile(r"\\[A-Za-z]+|\\.")
_EDGE = re.compile(r"\s*\\(?:begin|end)\s*\{[^{}]*\}\s*")


@dataclass(frozen=True)
class Source:
    text: str
    # The offset at which the preamble ends.
    body: int
    _macros: dict[str, str]
    _starts: list[int]
    _places: list[str]

    def place(self, offset: int) -> str:
        return self._places[bisect_right(self._starts, offset) - 1]

    def line(self, offset: int) -> tuple[str, int]:
        file, _, number = self.place(offset).rpartition(":")
        return file, int(number)

    def with_macros(self, text: str) -> str:
        """The text, then the definitions that it uses: changing one changes what it says."""
        texts, used = [text], set()
        for each in texts:
            for name in _COMMAND.findall(each):
                if name in self._macros and name not in used:
                    used.add(name)
                    texts.append(self._macros[name])
        return "\n".join(texts)


def read_source(path: Path, missing: list[str] | None = None) -> Source:
    """An input that does not exist is refused, unless there is a list to note it in."""
    if not (content := read_bytes(path).strip()) or content.startswith(b"%PDF"):
        raise BadInput(f"{path} is {'a PDF' if content else 'empty'}: give the main .tex file")
    lines: list[str] = []
    places = []
    for line, place in _lines(path, path.parent, (), missing):
        lines.append(line + "\n")
        places.append(place)
        if len(lines) > _MOST_LINES:
            raise BadInput(f"{path} is past the limit of {_MOST_LINES} lines, with its inputs")
    macros = _macros("".join(lines))
    # Many authors write \be and \ee for the two ends of an equation.
    edges = {name: body for name, body in macros.items() if _EDGE.fullmatch(body)}
    lines = [_COMMAND.sub(lambda found: edges.get(found[0], found[0]), line) for line in lines]
    text = "".join(lines)
    begin = re.search(r"\\begin\s*\{document\}", text)
    starts = [0, *accumulate(map(len, lines))]
    return Source(text, begin.end() if begin else 0, macros, starts, places)


def _lines(
    path: Path, root: Path, readers: tuple[Path, ...], missing: list[str] | None
) -> Iterator[tuple[str, str]]:
    if path.resolve() in readers or len(readers) > MAX_NESTING:
        raise BadInput(f"{path} inputs itself, or inputs are nested past {MAX_NESTING} levels")
    text = _IGNORED.sub(lambda found: found["kept"] or "\n" * found[0].count("\n"), _text(path))
    text = _without_false_branches(text)
    name = Path(os.path.relpath(path, root)).as_posix()
    for number, line in enumerate(text.split("\n"), 1):
        place, done = f"{name}:{number}", 0
        for found in _INPUT.finditer(line):
            yield line[done : found.start()], place
            done = found.end()
            wanted = Path(found["folder"] or "", _file_name(found))
            if file := _located(wanted, root, path.parent):
                yield from _lines(file, root, (*readers, path.resolve()), missing)
            # TeX's own files, such as `\input epsf`, lie elsewhere and hold no statement.
            elif not found["bare"] and wanted.stem != "glyphtounicode":
                fault = f"{place} inputs {wanted}, which does not exist"
                if missing is None:
                    raise BadInput(fault)
                missing.append(fault)
        yield line[done:], place
        if re.search(r"^\s*\\end\s*\{document\}", line):
            return


def _without_false_branches(text: str) -> str:
    """From each `\\iffalse` to its own `\\else` or `\\fi`, only the line breaks are kept."""
    kept, done = [], 0
    # For each open conditional, where its dropped text begins, or None.
    opened: list[int | None] = []
    for found in _CONDITIONAL.finditer(text):
        word = found["word"] or ""
        if word.startswith("if"):
            is_live = all(start is None for start in opened)
            is_false = word in ("iffalse", "if0", "if 0")
            opened.append(found.start() if is_false and is_live else None)
        elif word and opened:
            if (start := opened.pop()) is not None:
                kept += [text[done:start], "\n" * text.count("\n", start, found.end())]
                done = found.end()
            opened += [None] * (word == "else")
    return "".join(kept) + text[done:]


def _text(path: Path) -> str:
    text = read_text(path)
    if "\ufffd" in text:
        text = read_bytes(path).decode("latin-1")
    return re.sub(r"\r\n?", "\n", text)


def _file_name(found: re.Match[str]) -> str:
    return (found["file"] or found["bare"] or found["imported"]).strip().strip('"')


def _located(wanted: Path, *folders: Path) -> Path | None:
    options = (folder / name for folder in folders for name in (f"{wanted}.tex", wanted))
    return next((file for file in options if os.path.isfile(file)), None)  # noqa: PTH113


def _macros(text: str) -> dict[str, str]:
    macros: dict[str, str] = {}
    braces = re.compile(r"\\.|[{}]")
    for definition in _DEFINITION.finditer(text):
        depth = 1
        for brace in braces.finditer(text, definition.end()):
            depth += {"{": 1, "}": -1}.get(brace[0], 0)
            if depth == 0:
                body = text[definition.end() : brace.start()]
                macros[definition[1]] = macros.get(definition[1], "") + body
                break
    return macros
