"""Find G >= 0 for each block, so that the sum of G[i, j] times their product is the target.

A product, and the target, is a sparse vector. What its keys mean is the caller's affair.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

Vector = dict[Any, Any]
Place = tuple[int, int, int]  # the block, and i <= j


@dataclass
class System:
    """`columns` holds what each entry adds; for i < j, that of [i, j] and [j, i] together."""

    elements: list[list[int]]
    columns: dict[Place, Vector]
    target: Vector

    def mapped(self, convert: Callable[[Any], Any]) -> "System":
        def vector(entries: Vector) -> Vector:
            return {key: x for key, entry in entries.items() if (x := convert(entry))}

        columns = {place: vector(column) for place, column in self.columns.items()}
        return System(self.elements, columns, vector(self.target))

    def without(self, dropped: Iterable[tuple[int, int]]) -> "System":
        gone = set(dropped)
        elements = [[i for i in kept if (b, i) not in gone] for b, kept in enumerate(self.elements)]
        columns = {
            (b, i, j): column
            for (b, i, j), column in self.columns.items()
            if (b, i) not in gone and (b, j) not in gone
        }
        return System(elements, columns, self.target)

    def pruned(self) -> "System | None":
        """For rational entries. None if it plainly has no solution.

        Where only diagonal entries of one sign add to a key that the target lacks, all are zero.
        """
        system = self
        while True:
            users = defaultdict(list)
            for place, column in system.columns.items():
                for key, entry in column.items():
                    users[key].append((place, entry > 0))
            if any(key not in users for key in system.target):
                return None
            dropped = [
                (b, i) for (b, i, j), column in system.columns.items() if i == j and not column
            ]
            for key, found in users.items():
                if all(i == j and way == found[0][1] for (_, i, j), way in found):
                    if key not in system.target:
                        dropped += [(b, i) for (b, i, _), _ in found]
                    elif (system.target[key] > 0) != found[0][1]:
                        return None
            if not dropped:
                return system
            system = system.without(dropped)


def summed(parts: Iterable[tuple[Any, Vector]]) -> Vector:
    total: Vector = {}
    for factor, vector in parts:
        for key, entry in vector.items():
            total[key] = total[key] + entry * factor if key in total else entry * factor
    return {key: entry for key, entry in total.items() if entry}
