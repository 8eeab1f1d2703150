"""What the symbols of an LMI's constants stand for, and the statement that says so."""

from collections.abc import Iterable, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from flint import arb, fmpq

from verify.checker.balls import working_precision
from verify.checker.certificate import Json
from verify.checker.errors import BadInput, NotProved
from verify.checker.fields import Fields
from verify.checker.matrices.lmi_blocks import Block, Family, Monomial
from verify.checker.matrices.lmi_constants import Constants, between
from verify.checker.numbers import number_text
from verify.checker.symbolic.language.syntax import term_json
from verify.checker.symbolic.language.terms import Term, substituted, symbol
from verify.checker.symbolic.language.text import text
from verify.formats.lmi import Lmi
from verify.problems.matrices.modelling.scalars import parts_of

PRECISION = 512
_SERIAL = count(1)
_STEMS = {"intervals": "c", "exponentials": "Exp", "solutions": "Sol"}


@dataclass(frozen=True)
class Parameter:
    """The symbol that `lmi_range` has handed out, and its range."""

    symbol: Any
    low: fmpq
    high: fmpq

    def typical(self) -> fmpq:
        return self.low + (self.high - self.low) * fmpq(6180339887, 10**10)


PARAMETER: ContextVar[Parameter | None] = ContextVar("parameter", default=None)


@dataclass(frozen=True, eq=False)
class Source:
    """An item of the statement's list `kind`. Two sources are never taken for one number."""

    kind: str
    content: Json
    precision: int = 0
    # The certificates on which an interval rests.
    backing: tuple[Json, ...] = ()
    serial: int = field(default_factory=lambda: next(_SERIAL))

    def symbol(self, *entry: int) -> Term:
        return symbol(f"#{self.serial}" + ("[{},{}]".format(*entry) if entry else ""))


class Data:
    """The real terms of a problem, numbered, with their sources named in the order of creation."""

    def __init__(self, atoms: Iterable[Term], sources: Iterable[Source]) -> None:
        self.parameter = PARAMETER.get()
        self.fields: Json = {}
        if self.parameter:
            ends = {"lower": self.parameter.low, "upper": self.parameter.high}
            self.fields["range"] = {"name": self.parameter.symbol.name} | {
                end: number_text(number) for end, number in ends.items()
            }
        names, self.precision = {}, PRECISION
        self.backing: dict[int, Json] = {}
        for source in sorted(set(sources), key=lambda source: source.serial):
            listed = self.fields.setdefault(source.kind, [])
            names[f"#{source.serial}"] = name = f"{_STEMS[source.kind]}_{len(listed) + 1}"
            listed.append({"name": name} | source.content)
            self.precision = max(self.precision, source.precision)
            self.backing |= {id(certificate): certificate for certificate in source.backing}
        renamed = {atom: _renamed(atom, names) for atom in atoms}
        self.atoms = sorted(renamed, key=lambda atom: text(renamed[atom]))
        self.fields["constants"] = [term_json(renamed[atom]) for atom in self.atoms]
        with working_precision(self.precision):
            self.constants = Constants(Fields(self.fields, "the data"))

    def typical(self, at: fmpq | None = None) -> dict[Term, fmpq]:
        """Near each term, at one value of the parameter. Nothing is proved from these."""
        values = self._values(self.parameter.typical() if self.parameter and at is None else at)
        return {t: v.mid().fmpq() if isinstance(v, arb) else v for t, v in values.items()}

    def enclosed(self) -> dict[Term, Any]:
        """Each term, over the whole range of the parameter."""
        with working_precision(self.precision):
            ball = self.parameter and between(self.parameter.low, self.parameter.high)
        return self._values(ball)

    def families(self, blocks: Sequence[Block]) -> list[Family]:
        numbers = {atom: index for index, atom in enumerate(self.atoms)}
        families = []
        for block in blocks:
            terms: dict[Monomial, list] = {(): []}
            for k, i, j, number in block.terms:
                for powers, value in parts_of(number).items():
                    monomial = sorted(numbers[term] for term, n in powers for _ in range(n))
                    terms.setdefault(tuple(monomial), []).append((k, i, j, value))
            families.append(
                {m: Block(block.relation, block.order, terms[m]) for m in sorted(terms)}
            )
        return families

    def statement(self, problem: Lmi, families: Sequence[Family]) -> Json:
        def written(blocks: list[Block]) -> Json:
            return Lmi(problem.sense, problem.objective, blocks, problem.variables).statement()

        statement = written([family[()] for family in families])
        for block, family in zip(statement["blocks"], families, strict=True):
            parts = zip(family, written(list(family.values()))["blocks"], strict=True)
            block["parts"] = [
                {"times": [index + 1 for index in monomial], "terms": part["terms"]}
                for monomial, part in parts
                if monomial
            ]
        return self.fields | statement

    def _values(self, parameter: Any) -> dict[Term, Any]:
        try:
            with working_precision(self.precision):
                values = self.constants.values(parameter)
        except NotProved as error:
            what = text(error.term) if hasattr(error, "term") else "a constant"
            raise BadInput(f"{what} is not shown to be a finite real number") from None
        if not all(isinstance(value, fmpq) or value.is_finite() for value in values):
            raise BadInput("a matrix exponential is too large to enclose: rescale the problem")
        return dict(zip(self.atoms, values, strict=True))


def _renamed(term: Term, names: Mapping[str, str]) -> Term:
    split = {label: label.partition("[") for label in term.free if label.startswith("#")}
    return substituted(term, {s: symbol(names[a] + b + c) for s, (a, b, c) in split.items()})
