"""A matrix whose entries are polynomials in an LMI's real constants. Its arithmetic is exact."""

from collections.abc import Iterable, Sequence
from typing import Any

from flint import arb_mat, fmpq_mat

from verify.checker.fields import Fields
from verify.checker.matrices.lmi_blocks import Monomial, is_zero, read_monomial, weight


class Varying:
    """The sum of each monomial times its part. Only the part of the monomial 1 may be zero."""

    def __init__(self, rows: int, columns: int, parts: Iterable[tuple[Monomial, fmpq_mat]]) -> None:
        total: dict[Monomial, fmpq_mat] = {(): fmpq_mat(rows, columns)}
        for monomial, M in parts:
            total[monomial] = total[monomial] + M if monomial in total else M
        self.rows, self.columns = rows, columns
        self.parts = {key: M for key, M in total.items() if not (key and is_zero(M))}

    @classmethod
    def of(cls, M: fmpq_mat) -> "Varying":
        return cls(M.nrows(), M.ncols(), [((), M)])

    @classmethod
    def read(cls, fields: Fields, name: str, rows: int, columns: int, constants: int) -> "Varying":
        if not (isinstance(fields.raw(name), dict) and "parts" in fields.raw(name)):
            return cls.of(fields.matrix(name, rows, columns))
        parts = fields.part(name).parts("parts")
        pairs = [(read_monomial(p, constants), p.matrix("matrix", rows, columns)) for p in parts]
        return cls(rows, columns, pairs)

    def __add__(self, other: "Varying") -> "Varying":
        return Varying(self.rows, self.columns, [*self.parts.items(), *other.parts.items()])

    def __mul__(self, other: "Varying") -> "Varying":
        pairs = ((a + b, M * N) for a, M in self.parts.items() for b, N in other.parts.items())
        return Varying(self.rows, other.columns, ((tuple(sorted(key)), M) for key, M in pairs))

    def transpose(self) -> "Varying":
        parts = ((monomial, M.transpose()) for monomial, M in self.parts.items())
        return Varying(self.columns, self.rows, parts)

    def is_zero(self) -> bool:
        return all(map(is_zero, self.parts.values()))

    def balls(self, values: Sequence[Any]) -> arb_mat:
        scaled = (arb_mat(M) * weight(monomial, values) for monomial, M in self.parts.items())
        return sum(scaled, arb_mat(self.rows, self.columns))
