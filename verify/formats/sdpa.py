"""SDPA files, sparse and dense: minimize c'x with F1 x1 + ... + Fm xm - F0 >= 0."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate, chain, islice, product
from os import PathLike

from flint import fmpq

from verify.checker.errors import BadInput
from verify.checker.matrices.lmi_blocks import Block, Term
from verify.checker.numbers import quoted
from verify.formats.files import decode, head_of, is_large, plain_suffix, read_content
from verify.formats.lmi import MAX_TERMS, Lmi, check_size
from verify.formats.parts.meaning import INTEGERS, NOT_CONVEX, OF_LMIS, change_named
from verify.formats.text.entries import fortran_number

_WORD = re.compile(r"[=:]|[^\s,(){}=:\x1a]+")
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
# After data, a mark that a number follows may be arithmetic, and is no comment.
_COMMENT = re.compile(r'^\s*["*#%]|\s["*#%](?!\s*[-+.(]*[0-9])')
_PLAIN = re.compile(r"[0-9][-+.0-9e\s]{0,200}")
_LABEL = re.compile(r"[=:;!<\[']|//|-+>?$|[^\W\d]")
# Solvers extend the format by sections that look like comments: a name, then lines of indices.
_SECTION = re.compile(r"\s*\*+\s*([A-Za-z][\w -]{0,30}?)[\s:=*]*(?:\s[0-9][0-9\s,]*)?")
_SECTION_ENTRY = re.compile(r"\s*\*\s*[0-9][-+.0-9e\s]*")
_WHOLE = re.compile(r"([+-]?[0-9]{1,30})(?:\.0*)?")
_CHUNK = 2**20
# (k, block, i, j), with the block and its rows counted from 1.
Place = tuple[int, int, int, int]


class _Reader:
    """The words of a file, line by line."""

    def __init__(self, text: str, name: str) -> None:
        self.name, self.line = name, 0
        self._lines = (match[0] for match in _LINE.finditer(text))
        self._pending: Iterator[str] = iter(())
        self._section = ""
        self.number = lru_cache(10_000)(self._number)
        self.whole = lru_cache(10_000)(self._whole)

    @property
    def where(self) -> str:
        return f"{self.name}, line {self.line}"

    def lines(self) -> Iterator[Iterator[str]]:
        for text in self._lines:
            self.line += 1
            if _PLAIN.fullmatch(text):
                self._section = ""
                yield iter(text.split())
                continue
            self._require_no_section(text[:200])
            words = (match[0] for match in _WORD.finditer(_uncommented(text)))
            if (first := next(words, None)) is not None:
                yield chain([first], words)

    def _require_no_section(self, text: str) -> None:
        if self._section.isupper() and _SECTION_ENTRY.fullmatch(text):
            raise BadInput(
                f"{self.where}: the section *{self._section} is no part of SDPA's format, and may "
                "change the problem: state it as an LMI, or remove it"
            )
        self._section = match[1] if (match := _SECTION.fullmatch(text)) else ""
        # In small letters, `* bounds` is a comment on the entries that follow.
        changes = OF_LMIS if self._section.isupper() else (INTEGERS, NOT_CONVEX)
        if self._section and (change := change_named(self._section, changes)):
            raise BadInput(
                f"{self.where}: the section *{self._section} means {change.what}: "
                f"{change.way_out}; if it is only a comment, remove it"
            )

    def word(self, what: str) -> str:
        while (word := next(self._pending, None)) is None:
            if (line := next(self.lines(), None)) is None:
                raise BadInput(
                    f"{self.name} is cut off: it ends at line {self.line}, before {what}"
                )
            self._pending = line
        return word

    def end_line(self, what: str) -> None:
        """A header line may end in a label, such as `= mDIM`."""
        if (word := next(self._pending, None)) is not None and not _LABEL.match(word):
            raise BadInput(f"{self.where}: {quoted(word)} is left over after {what}")
        self._pending = iter(())

    def _whole(self, word: str, what: str = "an index") -> int:
        if not (match := _WHOLE.fullmatch(word)):
            raise BadInput(f"{self.where}: {what} must be a whole number, not {quoted(word)}")
        return int(match[1])

    def _number(self, word: str) -> fmpq:
        return fortran_number(word, self.where)


def read_sdpa(path: str | PathLike[str]) -> Lmi:
    """A name that ends in .dat is read as dense, unless it only makes sense as sparse."""
    content, maybe_dense = read_content(path), plain_suffix(path) == ".dat"
    if is_large(content):
        _header(_Reader(head_of(content), str(path)))
        lines = (content[at : at + _CHUNK].count(b"\n") for at in range(0, len(content), _CHUNK))
        if not maybe_dense and any(count > MAX_TERMS for count in accumulate(lines)):
            raise BadInput(f"{path} is past the limit of {MAX_TERMS} lines")
    text = decode(content, str(path))
    if not maybe_dense:
        return parse_sdpa(text, str(path), dense=False)
    try:
        return parse_sdpa(text, str(path), dense=True)
    except BadInput as dense_error:
        try:
            return parse_sdpa(text, str(path), dense=False)
        except BadInput as error:
            if str(error) == str(dense_error):
                raise
            raise BadInput(f"{dense_error} (read as dense; as sparse: {error})") from None


def parse_sdpa(text: str, name: str, *, dense: bool) -> Lmi:
    if not text or text.isspace():
        raise BadInput(f"{name} is empty")
    reader = _Reader(text, name)
    m, sizes = _header(reader)
    c = [reader.number(reader.word(f"entry {k} of the objective")) for k in range(1, m + 1)]
    reader.end_line(f"the {m} entries of the objective")
    if not dense and max(map(text.count, "\r\n")) > MAX_TERMS:
        raise BadInput(f"{name} is past the limit of {MAX_TERMS} lines")
    entries = _dense_entries(reader, m, sizes) if dense else _sparse_entries(reader, m, sizes)
    return Lmi("minimize", [fmpq(0), *c], _blocks(entries, sizes))


def _uncommented(line: str) -> str:
    return _COMMENT.split(line, maxsplit=1)[0] if any(mark in line for mark in '"*#%') else line


def _header(reader: _Reader) -> tuple[int, list[int]]:
    counts = []
    for what in ("the number of unknowns", "the number of blocks"):
        counts.append(reader.whole(reader.word(what), what))
        if counts[-1] < 1:
            raise BadInput(f"{reader.where}: {what} must be at least 1")
        reader.end_line(what)
        check_size(counts[0], [-count for count in counts[1:]], f"{reader.where}: the problem")
    m, count = counts
    sizes = [reader.whole(reader.word("the block sizes"), "a block size") for _ in range(count)]
    if 0 in sizes:
        raise BadInput(f"{reader.where}: a block's size must not be 0")
    reader.end_line(f"the {count} block sizes")
    check_size(m, sizes, f"{reader.where}: the problem")
    return m, sizes


def _sparse_entries(reader: _Reader, m: int, sizes: list[int]) -> dict[Place, fmpq]:
    entries: dict[Place, fmpq] = {}
    lines: dict[Place, int] = {}
    for line in reader.lines():
        words = list(islice(line, 6))
        if len(words) != 5:
            raise BadInput(
                f"{reader.where}: an entry is five numbers (matrix, block, row, column, value), "
                "with no decimal comma. Is the file cut off? If it is dense, name it *.dat"
            )
        k, block, i, j = map(reader.whole, words[:4])
        size = sizes[block - 1] if 1 <= block <= len(sizes) else 0
        if not (0 <= k <= m and ((1 <= i <= size and 1 <= j <= size) or 1 <= i == j <= -size)):
            raise BadInput(f"{reader.where}: {_misplaced((k, block, i, j), m, sizes)}")
        place = (k, block, min(i, j), max(i, j))
        if place in lines:
            raise BadInput(
                f"{reader.where}: entry ({i}, {j}) of block {block} of F{k} is already given in "
                f"line {lines[place]}; give each entry once, in one triangle"
            )
        entries[place], lines[place] = reader.number(words[4]), reader.line
    _check_complete(reader, entries, m)
    return entries


def _misplaced(place: Place, m: int, sizes: list[int]) -> str:
    k, block, i, j = place
    order = abs(sizes[block - 1]) if 1 <= block <= len(sizes) else 0
    for what, index, least, most in (
        ("matrix", k, 0, m),
        ("block", block, 1, len(sizes)),
        ("row", i, 1, order),
        ("column", j, 1, order),
    ):
        if not least <= index <= most:
            return f"{what} {index} is outside the range {least} to {most}"
    return f"block {block} is diagonal, and has no entry ({i}, {j})"


def _check_complete(reader: _Reader, entries: dict[Place, fmpq], m: int) -> None:
    """The format has no end mark, but writers list F0 to Fm in order."""
    if (last := max((place[0] for place in entries), default=0)) < m:
        raise BadInput(
            f"{reader.name} seems cut off: it ends at line {reader.line} with no entry of "
            f"F{last + 1}; if F{m} is really zero, add the line '{m} 1 1 1 0'"
        )


def _dense_entries(reader: _Reader, m: int, sizes: list[int]) -> dict[Place, fmpq]:
    entries = {}
    for k in range(m + 1):
        for block, size in enumerate(sizes, 1):
            rows, what = range(1, abs(size) + 1), f"the end of block {block} of F{k}"
            for i, j in product(rows, rows) if size > 0 else zip(rows, rows, strict=True):
                value = reader.number(reader.word(what))
                if i <= j and value:
                    entries[k, block, i, j] = value
                elif i > j and value != entries.get((k, block, j, i), 0):
                    raise BadInput(
                        f"{reader.where}: block {block} of F{k} is not symmetric: "
                        f"its entries ({i}, {j}) and ({j}, {i}) differ"
                    )
                if len(entries) > MAX_TERMS:
                    raise BadInput(f"{reader.name} is past the limit of {MAX_TERMS} non-zeros")
    reader.end_line(f"F{m}")
    if next(reader.lines(), None) is not None:
        raise BadInput(f"{reader.where}: this is left over after F{m}")
    return entries


def _blocks(entries: dict[Place, fmpq], sizes: list[int]) -> list[Block]:
    """A diagonal block becomes one scalar block for each of its rows."""
    terms: list[list[list[Term]]] = [[[] for _ in range(max(1, -size))] for size in sizes]
    for (k, block, i, j), value in sorted(entries.items()):
        if value:
            part, row, column = (0, i - 1, j - 1) if sizes[block - 1] > 0 else (i - 1, 0, 0)
            terms[block - 1][part].append((k, row, column, value if k else -value))
    pairs = zip(sizes, terms, strict=True)
    return [Block(">=", max(1, size), part) for size, parts in pairs for part in parts]
