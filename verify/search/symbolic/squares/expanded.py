"""Squares of polynomials, times products of the hypotheses (a Positivstellensatz).

Each element of a system is multiplied by monomials, which leaves a system with no symbols.
"""

from collections.abc import Iterator
from functools import cache
from itertools import combinations, combinations_with_replacement
from math import prod
from typing import Any, NamedTuple

from verify.checker.symbolic.proofs.ratios import Poly, used
from verify.search.symbolic.polynomials import coefficients
from verify.search.symbolic.prover import Prover
from verify.search.symbolic.relations import divided
from verify.search.symbolic.signs.charts import Known
from verify.search.symbolic.signs.sign import evident
from verify.search.symbolic.squares.rounding import exact_squares
from verify.search.symbolic.squares.system import System, Vector

_MOST_UNKNOWNS, _LARGEST_BLOCK = 9000, 50


class Size(NamedTuple):
    degree: int
    # How many hypotheses a product may hold.
    factors: int
    # Every product has exactly that degree.
    homogeneous: bool = False


class PolynomialSquare(NamedTuple):
    block: int
    weight: Any
    hypotheses: tuple[Known, ...]
    root: dict[int, Poly]


def polynomial_squares(
    prover: Prover, system: System, hypotheses: list[Known], size: Size, *, reduce: bool = True
) -> list[PolynomialSquare] | None:
    """The system's entries are polynomials. With `reduce`, the prover's relations are used."""
    context = prover.facts.ring.context
    entries = [x for vector in (system.target, *system.columns.values()) for x in vector.values()]
    variables = sorted({i for poly in entries + [h.poly for h in hypotheses] for i in used(poly)})
    relations = {
        index: relation
        for index, relation in prover.relations.items()
        if reduce and coefficients(relation.poly, index)[-1].is_constant()
    }

    def vector(polys: Vector, factor: Poly) -> Vector:
        prover.work.spend()
        reduced = (
            (key, divided(poly * factor, relations).remainder) for key, poly in polys.items()
        )
        return {(key, tuple(map(int, k))): c for key, poly in reduced for k, c in poly.terms()}

    @cache
    def monomials(degree: int) -> list[Poly]:
        chosen = combinations_with_replacement(variables, degree)
        plain = (x for x in chosen if all(x.count(i) < r.degree for i, r in relations.items()))
        return [prod(map(context.gen, each), start=context.constant(1)) for each in plain]

    blocks = []
    for product, degrees in _products(hypotheses, size):
        for b, elements in enumerate(system.elements):
            basis = [(i, m) for i in elements for degree in degrees for m in monomials(degree)]
            blocks += [(b, product, basis)] * bool(basis)
        if sum(len(basis) ** 2 // 2 + 1 for _, _, basis in blocks) > _MOST_UNKNOWNS:
            return None
    columns = {}
    for number, (b, product, basis) in enumerate(blocks):
        scale, known = prod((h.poly for h in product), start=context.constant(1)), {}
        for (p, (i, u)), (q, (j, v)) in combinations_with_replacement(enumerate(basis), 2):
            factor = u * v * (2 if i == j and p != q else 1)
            if (key := (i, j, str(factor))) not in known:
                known[key] = vector(system.columns[b, i, j], factor * scale)
            columns[number, p, q] = known[key]
    numbered = [list(range(len(basis))) for _, _, basis in blocks]
    prover.work.spend(len(columns) // 8)
    expanded = System(numbered, columns, vector(system.target, context.constant(1))).pruned()
    if expanded is None or max(map(len, expanded.elements), default=0) > _LARGEST_BLOCK:
        return None
    if (squares := exact_squares(expanded, prover.work)) is None:
        return None
    found = []
    for number, weight, root in squares:
        (b, product, basis), parts = blocks[number], dict[int, Poly]()
        for p, factor in root.items():
            parts[basis[p][0]] = parts.get(basis[p][0], 0) + basis[p][1] * factor
        found.append(PolynomialSquare(b, weight, product, parts))
    return found


def _products(hypotheses: list[Known], size: Size) -> Iterator[tuple[tuple[Known, ...], range]]:
    """Each with the degrees of the monomials whose squares it multiplies."""
    for count in range(size.factors + 1):
        for product in combinations(hypotheses, count):
            spare = size.degree - sum(int(each.poly.total_degree()) for each in product)
            if spare >= 0 and not (size.homogeneous and spare % 2):
                yield product, range(spare // 2 if size.homogeneous else 0, spare // 2 + 1)


def hypotheses_for(prover: Prover, poly: Poly) -> list[Known]:
    """Those that bear on it, with the signs of its atoms, and bounds on its constants."""
    finder, context = prover.finder, poly.context()
    found = [each for each in finder.relevant(poly) if each.sign.way]
    for index in sorted({i for each in [poly, *(h.poly for h in found)] for i in used(each)}):
        x, atom = context.gen(index), prover.written.atom(index)
        if (number := prover.facts.value(atom)) is not None:
            middle = (number.mid().fmpq() * 2**24).floor()
            bounds = (x * 2**24 - (middle - 1)) / 2**24, (middle + 2 - x * 2**24) / 2**24
            found += [Known(each, evident(prover, prover.written(each))) for each in bounds]
        elif (sign := finder.variable(index)).way:
            found.append(Known(x * sign.way, sign.oriented(sign.way)))
    distinct = {str(h.poly / abs(h.poly.leading_coefficient())): h for h in reversed(found)}
    return list(distinct.values())[::-1]
