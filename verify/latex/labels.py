"""The labels of a LaTeX paper, each with a fingerprint of the text that it labels."""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path

from verify.latex.source import Source, read_source

_TOKEN = re.compile(
    r"\\(?P<edge>begin|end)\s*\{(?P<environment>[^{}]*)\}"
    r"|\\label\s*(?:\[[^\]]*\])?\s*\{(?P<label>[^{}]*)\}"
    r"|\\(?P<heading>part|chapter|(?:sub){0,2}section|paragraph)(?![A-Za-z])"
    r"|(?P<display>\\\[|\\\]|\$\$)|\\."
)
_HEADINGS = ("part", "chapter", "section", "subsection", "subsubsection", "paragraph")
_DISPLAYS = re.compile(r"equation|(?:fl|x)?align(?:at)?|gather|multline|(?:IEEE)?eqnarray|dmath")
# A label inside one of these belongs to what surrounds it.
_LAYOUT = re.compile(
    r"document|appendi(?:x|ces)|frontmatter|aligned(?:at)?|gathered|split|d?cases|array"
    r"|[a-zA-Z]*matrix|center|minipage|multicols|small|footnotesize|tabularx?"
)
_NOT_STATEMENTS = re.compile(
    r"(?:sub|wrap|sideways|long)?(?:figure|table)|algorithm(?:ic)?|lstlisting|abstract"
    r"|proof|pf|IEEEproof|section|text"
)
_LISTS = ("enumerate", "itemize", "description")


@dataclass(frozen=True)
class Label:
    environment: str
    # The file, relative to the main one, and the line.
    place: str
    fingerprint: str

    @property
    def is_statement(self) -> bool:
        return not _NOT_STATEMENTS.fullmatch(self.environment)


@dataclass
class _Span:
    name: str
    start: int
    end: int


def read_labels(path: Path) -> dict[str, Label]:
    """Every label of the paper and of the files that it inputs, in the paper's order."""
    source = read_source(path)
    spans, sections, marks = _structure(source)
    displays = [span for span in spans if _DISPLAYS.fullmatch(span.name)]
    found: dict[str, list[tuple[str, int, str]]] = {}
    for name, at, around in marks:
        owners = [span for span in around if not _LAYOUT.fullmatch(span.name)]
        owners = [span for span in owners if span.name not in _LISTS] or owners
        section = next((span for span in reversed(sections) if span.start <= at), None)
        if owners:
            kind, parts = owners[-1].name, owners[-1:]
        else:
            # What is checked of a section is its displayed mathematics, not its prose.
            kind = "section" if section else "text"
            parts = [d for d in displays if section and section.start <= d.start < section.end]
        text = "\n".join(source.text[part.start : part.end] for part in parts)
        found.setdefault(name, []).append((kind, at, text))
    return {
        name: Label(
            uses[0][0],
            source.place(uses[0][1]),
            _fingerprint(source.with_macros("\n".join(text for _, _, text in uses))),
        )
        for name, uses in found.items()
    }


def _structure(
    source: Source,
) -> tuple[list[_Span], list[_Span], list[tuple[str, int, list[_Span]]]]:
    """The environments, the sections, and each label with its offset and what is open there."""
    spans: list[_Span] = []
    sections: list[_Span] = []
    marks = []
    opened: list[_Span] = []
    for token in _TOKEN.finditer(source.text, source.body):
        edge, name = token["edge"], (token["environment"] or "").strip().rstrip("*")
        if token["display"]:
            inside = bool(opened) and opened[-1].name == "equation"
            closes = token[0] == "\\]" or (token[0] == "$$" and inside)
            # The two dollars of `$a$$b$` open nothing.
            if token[0] == "$$" and not closes and _in_inline_maths(source.text, token.start()):
                continue
            edge, name = "end" if closes else "begin", "equation"
        if edge == "begin":
            spans.append(_Span(name, token.start(), len(source.text)))
            opened.append(spans[-1])
        elif edge == "end":
            while any(span.name == name for span in opened):
                opened[-1].end = token.end()
                if opened.pop().name == name:
                    break
        elif token["label"]:
            marks.append((token["label"].strip(), token.start(), list(opened)))
        elif token["heading"]:
            for earlier in sections:
                if _HEADINGS.index(earlier.name) >= _HEADINGS.index(token["heading"]):
                    earlier.end = min(earlier.end, token.start())
            sections.append(_Span(token["heading"], token.start(), len(source.text)))
    return spans, sections, marks


def _in_inline_maths(text: str, at: int) -> bool:
    paragraph = text[text.rfind("\n\n", 0, at) + 1 : at]
    return re.sub(r"\\.", "", paragraph).count("$") % 2 == 1


def _fingerprint(text: str) -> str:
    """Blind to spacing and line breaks, but for the space that ends a command's name."""
    tokens = re.findall(r"\\[A-Za-z]+|\S", text)
    return hashlib.sha256(" ".join(tokens).encode("utf-8", "replace")).hexdigest()[:16]
