"""Linear equations whose coefficients are ratios."""

from typing import Any

from verify.checker.symbolic.proofs.ratios import Ratio
from verify.search.symbolic.prover import Prover
from verify.search.symbolic.squares.system import Vector, summed


def cleaned(prover: Prover, vector: Vector) -> Vector:
    """With each entry in normal form, where a root or a hypothesis relates the atoms."""

    def reduced(ratio: Ratio) -> Ratio:
        return prover.reduced(ratio) if prover.relations and ratio.rational is None else ratio

    return {key: x for key, entry in vector.items() if (x := reduced(entry))}


class Span:
    """Of named vectors, kept in echelon form. Nothing is shown of the ratios that it divides by."""

    def __init__(self, prover: Prover) -> None:
        self._prover = prover
        self._pivots: list[tuple[Any, Vector, Vector]] = []

    def _eliminated(self, vector: Vector, made: Vector) -> tuple[Vector, Vector]:
        for key, column, of in self._pivots:
            if key in vector:
                self._prover.work.spend(len(column) // 4)
                share = -vector[key] / column[key]
                vector = cleaned(self._prover, summed([(1, vector), (share, column)]))
                made = summed([(1, made), (share, of)])
        return vector, made

    def add(self, name: Any, vector: Vector) -> bool:
        """False if it is in the span already."""
        column, made = self._eliminated(vector, {name: self._prover.facts.ring.number(1)})
        if column:
            self._pivots.append((next(iter(column)), column, made))
        return bool(column)

    def solution(self, target: Vector) -> Vector | None:
        left, made = self._eliminated(target, {})
        return None if left else summed([(-1, made)])
