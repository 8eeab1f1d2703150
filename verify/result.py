"""The answer to any question that the toolkit is asked, and the evidence for a claim."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from enum import StrEnum
from fractions import Fraction
from os import PathLike
from typing import Any, Self, TypeVar

from flint import arb, arb_mat

from verify.atomic import write_json
from verify.checker.conclusion import Conclusion, Value
from verify.checker.enclosure import Enclosure, Source, as_certified
from verify.checker.errors import BadInput
from verify.outline import Line, written

_ZERO = Enclosure(Fraction(0), Fraction(0))
_MOST_PRINTED = 24
Entry = TypeVar("Entry")


class Verdict(StrEnum):
    PROVED = "proved"
    REFUTED = "refuted"
    SUPPORTED = "supported"
    CITED = "cited"
    UNDECIDED = "undecided"


class MatrixEnclosure:
    """A certified matrix: `M[i, j]` is an Enclosure. Outside the given balls it is exactly zero."""

    def __init__(self, balls: arb_mat, shape: tuple[int, int] | None = None) -> None:
        self._balls = balls
        self.shape = shape or (balls.nrows(), balls.ncols())
        self._name = ""
        self._sources: tuple[Source, ...] = ()

    def __getitem__(self, index: tuple[int, int]) -> Enclosure:
        i, j = (range(size)[at] for at, size in zip(index, self.shape, strict=True))
        inside = i < self._balls.nrows() and j < self._balls.ncols()
        entry = Enclosure.of_ball(self._balls[i, j]) if inside else _ZERO
        return as_certified(entry, f"{self._name}[{i}, {j}]", self._sources)

    def __iter__(self) -> Iterator[list[Enclosure]]:
        return ([self[i, j] for j in range(self.shape[1])] for i in range(self.shape[0]))

    def midpoint(self) -> list[list[float]]:
        """An approximation, no longer certified."""
        return self._padded(float, 0.0)

    def to_json(self) -> list[list[dict[str, str]]]:
        return self._padded(lambda ball: Enclosure.of_ball(ball).to_json(), _ZERO.to_json())

    def _padded(self, convert: Callable[[arb], Entry], zero: Entry) -> list[list[Entry]]:
        rows, columns = self.shape
        block = [list(map(convert, row)) for row in self._balls.tolist()]
        block += [[]] * (rows - len(block))
        return [row + [zero] * (columns - len(row)) for row in block]

    def _resized(self, rows: int, columns: int) -> "MatrixEnclosure":
        """This matrix as the leading block of a larger one, which is zero elsewhere."""
        return MatrixEnclosure(self._balls, (rows, columns))._from(self._name, self._sources)

    def _from(self, name: str, sources: tuple[Source, ...]) -> Self:
        self._name, self._sources = name, sources
        return self

    def __repr__(self) -> str:
        return "<enclosure of a {} x {} matrix>".format(*self.shape)


@dataclass(frozen=True)
class Result:
    """A verdict, its reason, and what backs it. Only the toolkit's own functions make one."""

    verdict: Verdict
    reason: str
    # Each is an Enclosure or a MatrixEnclosure.
    values: Mapping[str, Any] = field(default_factory=dict)
    # Further plain data, which `--json` prints beside the verdict.
    facts: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    certificates: tuple[dict[str, Any], ...] = field(default=(), repr=False)
    exhibits: tuple[Any, ...] = field(default=(), repr=False)
    # The fields of a subclass keep their places.
    _: KW_ONLY
    # What was put to the test, hypotheses included: it is true if proved, and false if refuted.
    statement: str = ""
    _outline: tuple[Line, ...] = field(default=(), repr=False, compare=False)
    # The verdict that the certificates establish with no other evidence, if there is one.
    _certified_as: Verdict | None = field(default=None, repr=False, compare=False)
    # How many of the certificates, at their end, came along with an enclosure.
    _borrowed: int = field(default=0, repr=False, compare=False)

    @property
    def certified(self) -> bool:
        """Every part of the evidence is a certificate that `verify check` accepts."""
        return self._certified_as is self.verdict and bool(self.certificates)

    @property
    def proved(self) -> bool:
        return self.verdict is Verdict.PROVED

    @property
    def refuted(self) -> bool:
        return self.verdict is Verdict.REFUTED

    def __bool__(self) -> bool:
        raise TypeError("a Result may be undecided: test its .proved, .refuted or .verdict")

    def showing(self, *exhibits: Any) -> Self:
        """The same result, with tables and figures for the report."""
        return replace(self, exhibits=self.exhibits + exhibits)

    def noting(self, *notes: str) -> Self:
        """The same result, with remarks for its reader."""
        return replace(self, notes=self.notes + notes)

    def save_certificate(self, path: str | PathLike[str]) -> None:
        if not self.certificates:
            raise BadInput(f"this result has no certificate: it is {self.verdict}")
        write_json(path, self.certificates[0])

    def to_json(self) -> dict[str, Any]:
        values = {name: value.to_json() for name, value in self.values.items()}
        head = {"verdict": str(self.verdict), "reason": self.reason, "statement": self.statement}
        return {**head, "values": values, **self.facts, "notes": list(self.notes)}

    def __str__(self) -> str:
        lines = [f"{self.verdict}: {self.reason}"]
        if self.statement and not _is_said(self):
            lines.append("  statement: " + self.statement.replace("\n", "\n    "))
        lines += [f"  {name} {_value_text(value)}" for name, value in self.values.items()]
        return "\n".join(lines + [f"note: {note}" for note in self.notes])


def concluded(conclusion: Conclusion, certificate: dict[str, Any]) -> Result:
    """The Result for a certificate that the checker has accepted."""
    found = conclusion.results | conclusion.matrices
    verdict, sources = Verdict(conclusion.verdict), (Source(conclusion.reason, certificate),)
    result = Result(
        verdict,
        conclusion.reason,
        {name: _enclosed(value, name, sources) for name, value in found.items()},
        conclusion.facts,
        tuple(certificate.get("notes", ())),
        (certificate,),
        _certified_as=verdict,
    )
    return stating(result, [Line(_statement(conclusion), certificate=certificate)])


def stating(result: Result, lines: Sequence[Line]) -> Result:
    return replace(result, statement=written(lines), _outline=tuple(lines))


def outline_of(result: Result) -> tuple[Line, ...]:
    """The lines of its statement. One that was set as plain text has no parts."""
    if result._outline and written(result._outline) == result.statement:
        return result._outline
    return (Line(result.statement or "(not stated)"),)


def _statement(conclusion: Conclusion) -> str:
    if conclusion.statement:
        return conclusion.statement
    # A reason says what was established, which for a refutation is not what was claimed.
    proved = conclusion.verdict == "proved"
    return conclusion.reason if proved else f"the opposite of this: {conclusion.reason}"


def _is_said(result: Result) -> bool:
    parts = (part for line in outline_of(result) for part in (*line.labels, line.text))
    return all(part in result.reason for part in parts)


def undecided(reason: str, statement: str = "") -> Result:
    return Result(Verdict.UNDECIDED, reason, statement=statement)


def _enclosed(value: Value, name: str, sources: tuple[Source, ...]) -> Enclosure | MatrixEnclosure:
    if isinstance(value, arb_mat):
        return MatrixEnclosure(value)._from(name, sources)
    enclosure = Enclosure.of_ball(value) if isinstance(value, arb) else value
    return as_certified(enclosure, name, sources)


def _value_text(value: Enclosure | MatrixEnclosure) -> str:
    if isinstance(value, Enclosure):
        return f"in {value}"
    rows, columns = value.shape
    if min(rows, columns) > 6 or max(rows, columns) > _MOST_PRINTED:
        return f"is enclosed ({rows} x {columns}; --json gives the entries)"
    cells = [[f"{entry:.9g}" for entry in row] for row in value.midpoint()]
    if 1 in value.shape:
        listed = ", ".join(cell for row in cells for cell in row)
        return f"~ [{listed}]" + ("'" if rows > 1 else "")
    width = max(len(cell) for row in cells for cell in row)
    return "~" + "".join("\n    " + "  ".join(c.rjust(width) for c in row) for row in cells)
