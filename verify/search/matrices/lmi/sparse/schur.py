"""The Schur complement M[k, l] = <R Fk R', R Fl R'>, and its factor.

Each block's share is formed in the cheapest of three ways, after Fujisawa, Kojima and Nakata:
from dense coefficients, from the few rows that an Fk touches, or entry by entry.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from verify.search.convert import Floats, SearchFailed
from verify.search.matrices.lmi.sparse.system import Integers, Stacks, System, Terms
from verify.search.matrices.lmi.sparse.triangular import cholesky_inverse

_EPSILON = float(np.finfo(float).eps)
# Small blocks are treated together, this many entries at a time.
_BATCH = 150
# The most terms that are paired entry by entry, and the most floats in a dense array.
_MOST_PAIRED, _MOST_DENSE = 3000, 20_000_000
# Past this many floats, conjugate gradients are far cheaper than QR.
_MOST_ORTHOGONAL = 5_000_000


@dataclass(frozen=True)
class Factor:
    """T M T' is near I. `error` is roughly how near."""

    T: Floats
    error: float


class Schur:
    def __init__(self, system: System) -> None:
        self._size = system.length - 1
        self._batches = [
            (group, blocks, terms)
            for group, all_terms in enumerate(system.groups)
            for blocks, terms in _batches(all_terms)
        ]
        self._shares = [_cheapest(terms) for *_, terms in self._batches]
        self._dense: list[_Dense] = []
        rows = sum(terms.count * terms.order**2 for terms in system.groups)
        self._has_room = rows * self._size <= _MOST_ORTHOGONAL

    def factor(self, R: Stacks, W: Stacks) -> Factor:
        """W is R'R. Cholesky's factor while that can be believed, and QR's from then on."""
        if not self._dense:
            M = np.zeros((self._size, self._size))
            for (group, blocks, _), share in zip(self._batches, self._shares, strict=True):
                part = share.gram(R[group][blocks], W[group][blocks])
                if len(part) == self._size:
                    M += part
                else:
                    places = share.unknowns[:, None] * self._size + share.unknowns
                    np.add.at(M.reshape(-1), places.ravel(), part.ravel())
            factor = _cholesky(M)
            if factor.error < 1 or not self._has_room:
                return factor
            self._dense = [_Dense(terms) for *_, terms in self._batches]
        return self._orthogonal(R)

    def _orthogonal(self, R: Stacks) -> Factor:
        parts = []
        for (group, blocks, _), share in zip(self._batches, self._dense, strict=True):
            rows = share.rows(R[group][blocks])
            parts.append(np.zeros((self._size, rows.shape[1])))
            parts[-1][share.unknowns] = rows
        G = np.concatenate(parts, axis=1)
        lengths = np.linalg.norm(G, axis=1)
        T = np.linalg.inv(np.linalg.qr(G.T, mode="r") / lengths).T
        return Factor(T / lengths, _EPSILON * float(np.linalg.norm(T)))


def _cholesky(M: Floats) -> Factor:
    """A shift keeps it going when rounding has made M indefinite."""
    lengths = np.sqrt(M.diagonal())
    M *= np.outer(1 / lengths, 1 / lengths)
    for shift in (0, 1e-14, 1e-12, 1e-10):
        np.fill_diagonal(M, 1 + shift)
        try:
            T = cholesky_inverse(M)
        except np.linalg.LinAlgError:
            continue
        error = max(_EPSILON, 10 * shift) * float(np.vdot(T, T))
        T *= 1 / lengths
        return Factor(T, error)
    raise SearchFailed("the steps have run out of digits")


class _Dense:
    """For small blocks, and for those with few zeros."""

    def __init__(self, terms: Terms) -> None:
        self.unknowns, k = np.unique(terms.k, return_inverse=True)
        n = terms.order
        F = self._F = np.zeros((terms.count, len(self.unknowns), n, n))
        F[terms.block, k, terms.i, terms.j] = F[terms.block, k, terms.j, terms.i] = terms.value
        i, j = np.triu_indices(n)
        self._upper, self._weights = i * n + j, np.where(i == j, 1, np.sqrt(2))

    def rows(self, R: Floats) -> Floats:
        """R Fk R', packed so that dot products are those of the matrices."""
        count, m, n, _ = self._F.shape
        half = (self._F.reshape(count, m * n, n) @ R.mT).reshape(count, m, n, n)
        whole = half * R[:, None] if n == 1 else R[:, None] @ half
        packed = whole.reshape(count, m, n * n).take(self._upper, axis=2) * self._weights
        return packed.transpose(1, 0, 2).reshape(m, -1)

    def gram(self, R: Floats, W: Floats) -> Floats:
        rows = self.rows(R)
        return rows @ rows.T


class _Sparse:
    """For one block. Light unknowns are paired entry by entry; a heavy one forms W Fk W."""

    def __init__(self, terms: Terms) -> None:
        self.unknowns, k, counts = np.unique(terms.k, return_inverse=True, return_counts=True)
        self._terms = terms = replace(terms, k=k)
        self._places, self._weights = terms.i * terms.order + terms.j, terms.weights()
        self._starts = np.cumsum(counts) - counts
        # In nanoseconds, roughly.
        paired = 6.0 * counts * len(k)
        formed = 10_000 + 2 * len(k) + terms.order**2 * (10 + counts.clip(0, terms.order)) / 20
        by_count = np.argsort(counts, kind="stable")
        light = paired < formed
        light[by_count[np.cumsum(counts[by_count]) > _MOST_PAIRED]] = False
        self.cost = float(np.where(light, paired, formed).sum())
        self._light, self._heavy = np.flatnonzero(light), np.flatnonzero(~light)
        self._light_terms = terms.where(light[k])
        self._light_starts = np.cumsum(counts[light]) - counts[light]
        self._spans = [slice(self._starts[at], self._starts[at] + counts[at]) for at in self._heavy]
        self._supports: list[tuple[Integers, Floats]] = []

    def gram(self, R: Floats, W: Floats) -> Floats:
        W = W[0]
        if not self._spans:
            return self._paired(W)
        M = np.empty((len(self.unknowns),) * 2)
        if len(self._light):
            M[np.ix_(self._light, self._light)] = self._paired(W)
        self._supports = self._supports or [_support(self._terms.where(at)) for at in self._spans]
        for k, (touched, F) in zip(self._heavy, self._supports, strict=True):
            rows = W[touched]
            entries = (rows.T @ (F @ rows)).take(self._places)
            M[k] = M[:, k] = np.add.reduceat(entries * self._weights, self._starts)
        return M

    def _paired(self, W: Floats) -> Floats:
        terms = self._light_terms
        i, j, weights = terms.i, terms.j, terms.weights() / np.sqrt(2)
        left, right = W[i] * weights[:, None], W[j]
        pairs = left.take(i, axis=1) * right.take(j, axis=1)
        pairs += left.take(j, axis=1) * right.take(i, axis=1)
        pairs *= weights
        if len(i) == len(self._light):
            return pairs
        return np.add.reduceat(np.add.reduceat(pairs, self._light_starts, 1), self._light_starts)


def _support(terms: Terms) -> tuple[Integers, Floats]:
    """The rows that a matrix touches, and its principal submatrix on those."""
    touched, places = np.unique([terms.i, terms.j], return_inverse=True)
    i, j = places.reshape(2, -1)
    F = np.zeros((len(touched), len(touched)))
    F[i, j] = F[j, i] = terms.value
    return touched, F


def _batches(terms: Terms) -> Iterator[tuple[slice, Terms]]:
    """Without F0, and with blocks and unknowns counted from 0."""
    size = max(1, _BATCH // terms.order**2)
    terms = terms.where(terms.k > 0)
    terms = terms.where(np.argsort(terms.block // size, kind="stable"))
    batch = terms.block // size
    for first in range(0, terms.count, size):
        count = min(size, terms.count - first)
        part = terms.where(slice(*np.searchsorted(batch, [first // size, first // size + 1])))
        if len(part.k):
            part = replace(part, count=count, k=part.k - 1, block=part.block - first)
            yield slice(first, first + count), part


def _cheapest(terms: Terms) -> _Dense | _Sparse:
    if terms.count > 1:
        return _Dense(terms)
    sparse, n = _Sparse(terms), terms.order
    m = len(sparse.unknowns)
    dense_cost = m * n**2 * (3 + n / 10 + m / 80)
    return _Dense(terms) if dense_cost < sparse.cost and m * n**2 <= _MOST_DENSE else sparse
