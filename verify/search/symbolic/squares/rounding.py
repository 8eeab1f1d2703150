"""An exact solution of a rational system, as squares (after Peyrl and Parrilo).

Where every solution is singular, the elements are first replaced by a rational basis of its range.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np
import scipy.linalg
from flint import fmpq, fmpq_mat

from verify.search.symbolic.squares.floats import Approximate, approximate
from verify.search.symbolic.squares.system import Place, System, summed
from verify.search.symbolic.work import Work

Combination = dict[Any, Any]
_MOST_FACES = 6


class Square(NamedTuple):
    block: int
    weight: Any
    # The element numbers, each with its factor.
    root: Combination


def exact_squares(system: System, work: Work, faces: int = _MOST_FACES) -> list[Square] | None:
    if not system.target:
        return []
    pruned = system.pruned()
    if pruned is None or (found := approximate(pruned, work)) is None:
        return None
    if found.margin > 1e-7 * found.scale and (squares := _rounded(pruned, found, work)):
        return squares
    for bases in _ranges(pruned, found) if faces else ():
        if (
            squares := exact_squares(_restricted(pruned, bases, work), work, faces - 1)
        ) is not None:
            return [
                Square(b, weight, summed((c, bases[b][i]) for i, c in root.items()))
                for b, weight, root in squares
            ]
    return None


def _ranges(system: System, found: Approximate) -> Iterator[list[list[Combination]]]:
    """Guesses at the range of each block. An error e in the floats moves it by about sqrt(e)."""
    top = max(found.scale, *(float(gram.max()) for gram in found.grams if len(gram)))
    seen = [[[{i: fmpq(1)} for i in elements] for elements in system.elements]]
    for null, tolerance in ((1e-7, 2e-4), (1e-5, 3e-3), (1e-9, 1e-6), (1e-3, 3e-2)):
        bases = [
            _rational_range(gram, elements, null * min(top, 30 * found.scale), tolerance)
            for gram, elements in zip(found.grams, system.elements, strict=True)
        ]
        if bases not in seen and sum(map(len, bases)) < sum(map(len, system.elements)):
            seen.append(bases)
            yield bases


def _rational_range(gram: Any, elements: list[int], null: float, tolerance: float) -> list:
    if not elements:
        return []
    values, vectors = np.linalg.eigh(gram)
    span = vectors[:, values > null].T
    if len(span) in (0, len(elements)):
        return [{i: fmpq(1)} for i in elements[: len(span)]]
    pivots = sorted(scipy.linalg.qr(span, pivoting=True)[2][: len(span)])
    rows = np.linalg.solve(span[:, pivots], span)
    simple = [[_simplest(entry, tolerance) for entry in row] for row in rows]
    return [{i: x for i, x in zip(elements, row, strict=True) if x} for row in simple]


def _simplest(number: float, tolerance: float) -> fmpq:
    for limit in (1, 2, 4, 6, 12, 24, 60, 200, 1000, 10**4, 10**6):
        near = Fraction(number).limit_denominator(limit)
        if abs(near - number) <= tolerance:
            break
    return fmpq(near.numerator, near.denominator)


def _restricted(system: System, bases: list[list[Combination]], work: Work) -> System:
    columns = {}
    for b, basis in enumerate(bases):
        for (p, u), (q, v) in combinations_with_replacement(enumerate(basis), 2):
            work.spend(len(u) * len(v) // 20)
            # A column off the diagonal already counts both of its entries.
            columns[b, p, q] = summed(
                (
                    x * y * (2 if i == j else 1) / (2 if p == q else 1),
                    system.columns[b, min(i, j), max(i, j)],
                )
                for i, x in u.items()
                for j, y in v.items()
            )
    return System([list(range(len(basis))) for basis in bases], columns, system.target)


def _rounded(system: System, found: Approximate, work: Work) -> list[Square] | None:
    """Most of each matrix is squares of short numbers. The rest must be diagonally dominant."""
    largest = max(float(gram.max()) for gram in found.grams if len(gram))
    order = max(map(len, system.elements))
    for spare_bits in (3, 9, 18):
        bits = spare_bits + max(0, int(np.log2(order * largest / found.margin)))
        squares, rest = _short_squares(system, found, bits)
        made = [
            (weight * x * y, system.columns[b, i, j])
            for b, weight, root in squares
            for (i, x), (j, y) in combinations_with_replacement(root.items(), 2)
        ]
        made += [(entry, system.columns[place]) for place, entry in rest.items()]
        correction = solved(system, summed([(1, system.target), *((-c, x) for c, x in made)]), work)
        if correction is None:
            return None
        if (further := _dominant(summed([(1, rest), (1, correction)]))) is not None:
            return squares + further
    return None


def _short_squares(system: System, found: Approximate, bits: int) -> tuple[list[Square], dict]:
    def short(number: float) -> fmpq:
        fraction, exponent = np.frexp(number)
        return fmpq(round(fraction * 2**bits)) * fmpq(2) ** (int(exponent) - bits)

    squares: list[Square] = []
    rest: dict[Place, fmpq] = {}
    for b, (gram, elements) in enumerate(zip(found.grams, system.elements, strict=True)):
        if not elements:
            continue
        spare = np.linalg.eigvalsh(gram)[0] / (2 if len(gram) > 1 else 1)
        rest |= {(b, i, i): short(spare) for i in elements}
        factor = np.linalg.cholesky(gram - spare * np.eye(len(gram))) if len(gram) > 1 else gram[:0]
        for k, column in enumerate(factor.T if len(factor) else ()):
            root = [fmpq(round(entry / column[k] * 2**bits), 2**bits) for entry in column]
            named = {i: x for i, x in zip(elements, root, strict=True) if x}
            squares.append(Square(b, short(column[k] ** 2), named))
    return squares, rest


def solved(system: System, target: dict, work: Work) -> dict[Place, fmpq] | None:
    """Entries that add up to the target, on as few and as plain columns as will do."""
    plainest = {tuple(sorted(x.items(), key=repr)): p for p, x in system.columns.items() if x}
    places = sorted(plainest.values(), key=lambda place: len(system.columns[place]))
    keys = {key: row for row, key in enumerate({k: 0 for p in places for k in system.columns[p]})}
    if any(key not in keys for key in target):
        return None
    entries = [entry for place in places for entry in system.columns[place].values()]
    bits = max(entry.height_bits() for entry in entries)
    work.spend(len(keys) * len(places) // 200 + len(keys) ** 2 * len(entries) * bits // 100_000)
    matrix = fmpq_mat(len(keys), len(places) + 1)
    for column, vector in enumerate([*map(system.columns.__getitem__, places), target]):
        for key, entry in vector.items():
            matrix[keys[key], column] = entry
    echelon, rank = matrix.rref()
    found, pivot = {}, 0
    for row in range(rank):
        while echelon[row, pivot] == 0:
            pivot += 1
        if pivot == len(places):
            return None
        found[places[pivot]] = echelon[row, len(places)]
    return found


def _dominant(entries: dict[Any, fmpq]) -> list[Square] | None:
    diagonal = {(b, i): entry for (b, i, j), entry in entries.items() if i == j}
    squares = []
    for (b, i, j), entry in entries.items():
        if i != j:
            squares.append(Square(b, abs(entry), {i: fmpq(1), j: fmpq(1 if entry > 0 else -1)}))
            for end in (i, j):
                diagonal[b, end] = diagonal.get((b, end), 0) - abs(entry)
    if any(entry < 0 for entry in diagonal.values()):
        return None
    return squares + [Square(b, x, {i: fmpq(1)}) for (b, i), x in diagonal.items() if x]
