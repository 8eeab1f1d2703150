"""A system whose entries hold symbols. One sample of them shows which entries to solve for."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from math import prod
from random import Random
from typing import Any

from flint import fmpq

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.language.terms import Term, fact, symbol
from verify.checker.symbolic.language.values import value
from verify.checker.symbolic.proofs.ratios import Ratio, used
from verify.checker.symbolic.proofs.signs import signs_of_value
from verify.search.symbolic.polynomials import atoms_in
from verify.search.symbolic.prover import Prover
from verify.search.symbolic.squares.expanded import Size, hypotheses_for, polynomial_squares
from verify.search.symbolic.squares.floats import Approximate, approximate
from verify.search.symbolic.squares.linear import Span, cleaned
from verify.search.symbolic.squares.rounding import Square, exact_squares
from verify.search.symbolic.squares.system import Place, System, summed

_MOST_UNKNOWNS = 400
# Unlike each other and near 1, so that a sample is neither special nor badly scaled.
_GENERIC = [fmpq(n, 23) for n in (7, 9, 11, 13, 15, 17, 19, 26, 29, 31, 37, 43, 53, 67, -9, -31)]


def symbolic_squares(prover: Prover, system: System) -> Iterator[list[Square]]:
    """Solutions in ratios. No weight is negative, by the prover's hypotheses."""
    number = prover.facts.ring.number
    if not system.target:
        yield []
        return
    system, scale = _normalised(prover, system)
    vectors = [system.target, *system.columns.values()]
    if all(entry.rational is not None for vector in vectors for entry in vector.values()):
        squares = exact_squares(system.mapped(lambda entry: entry.rational), prover.work)
        if squares is not None:
            yield [
                Square(b, scale * c, {i: number(x) for i, x in r.items()}) for b, c, r in squares
            ]
        return
    at_sample = _sampler(prover, vectors)
    if (sampled := system.mapped(at_sample).pruned()) is None:
        return
    for sparsest in (False, True):
        if (found := approximate(sampled, prover.work, sparsest=sparsest)) is None:
            return
        entries = _entries(sampled, found)
        for simple in (True, False):
            with suppress(NotProved):
                exact = _solved(prover, system, entries, found.scale, simple=simple)
                yield [Square(b, scale * c, root) for b, c, root in _eliminated(prover, exact)]
    kept = {(b, i) for b, i, _ in entries}
    everything = [(b, i) for b, elements in enumerate(system.elements) for i in elements]
    for squares in _in_polynomials(prover, system.without(set(everything) - kept)):
        yield [Square(b, scale * c, root) for b, c, root in squares]


def _normalised(prover: Prover, system: System) -> tuple[System, Ratio]:
    """Each key over one of its entries, the target over a positive one: often no symbol stays."""
    units: dict[Any, Ratio] = {}
    for column in system.columns.values():
        for key, entry in column.items():
            units.setdefault(key, entry)

    def divided(vector: dict) -> dict:
        return {key: entry / units.get(key, entry) for key, entry in vector.items()}

    target, one = divided(system.target), prover.facts.ring.number(1)
    first = next(iter(target.values()))
    if first.rational is None and all((entry / first).rational for entry in target.values()):
        signs = (way for way in (1, -1) if prover.shows(fact(prover.written(first * way), ">=")))
        scale = first * way if (way := next(signs, 0)) else one
    else:
        scale = one
    columns = {place: divided(column) for place, column in system.columns.items()}
    return System(system.elements, columns, {key: x / scale for key, x in target.items()}), scale


def _sampler(prover: Prover, vectors: list[dict]) -> Callable[[Ratio], fmpq]:
    terms = {x.key: prover.written(x) for vector in vectors for x in vector.values()}
    facts, chance = prover.facts, Random(0)
    names = sorted(frozenset().union(*(term.free for term in terms.values())))
    known_signs = [
        (prover.written(p), sign.signs) for p, sign in prover.finder.known(prover.hypotheses)
    ]
    hypotheses = [(term, signs) for term, signs in known_signs if term.free <= set(names)]
    for _ in range(2000):
        point = {
            name: fmpq(chance.randint(3, 7))
            if facts.is_whole(symbol(name))
            else chance.choice(_GENERIC)
            for name in names
        }
        with suppress(NotProved):
            known: dict[Term, Any] = {}
            if all(signs_of_value(value(x, point, known)) <= signs for x, signs in hypotheses):
                numbers = {key: value(term, point, known) for key, term in terms.items()}
                return lambda ratio: _rational(numbers[ratio.key])
    raise NotProved("no sample of the symbols was found")


def _rational(number: Any) -> fmpq:
    return number if isinstance(number, fmpq) else fmpq(*float(number).as_integer_ratio())


def _entries(system: System, found: Approximate) -> dict[Place, float]:
    """Those between the elements that the solution uses."""
    entries: dict[Place, float] = {}
    for b, (gram, elements) in enumerate(zip(found.grams, system.elements, strict=True)):
        used = [(p, i) for p, i in enumerate(elements) if gram[p, p] > 3e-5 * found.scale]
        entries |= {(b, i, j): float(gram[p, q]) for p, i in used for q, j in used if p <= q}
    return entries


def _solved(
    prover: Prover, system: System, entries: dict[Place, float], scale: float, *, simple: bool
) -> dict[Place, Ratio]:
    """The large entries are solved for. The others are zero, or unless `simple` as sampled."""
    require(len(entries) <= _MOST_UNKNOWNS, "there are too many unknowns")
    number = prover.facts.ring.number
    span, fixed = Span(prover), {}
    for place in sorted(entries, key=lambda place: -abs(entries[place])):
        is_free = not span.add(place, system.columns[place])
        if is_free and not simple and abs(entries[place]) > 1e-4 * scale:
            near = Fraction(entries[place]).limit_denominator(1000)
            fixed[place] = number(fmpq(near.numerator, near.denominator))
    rest = summed([(1, system.target), *((-x, system.columns[p]) for p, x in fixed.items())])
    if (solution := span.solution(rest)) is None:
        raise NotProved("the sample's entries do not serve for every value")
    return summed([(1, fixed), (1, solution)])


def _in_polynomials(prover: Prover, system: System) -> Iterator[list[Square]]:
    """Where the entries depend on the symbols as no linear equation says."""
    one, vectors = prover.facts.ring.context.constant(1), [system.target, *system.columns.values()]
    entries = [entry for vector in vectors for entry in vector.values()]
    common = reduce(lambda a, b: a * b / a.gcd(b), (entry.bottom for entry in entries), one)
    cleared = system.mapped(lambda entry: (entry * Ratio(common)).top)
    atoms = sorted({index for entry in entries for index in atoms_in(entry)})
    hypotheses = hypotheses_for(prover, prod(map(one.context().gen, atoms), start=one))
    varying = (
        h.poly
        for h in hypotheses
        if h.sign.strict and all(map(prover.written.varies, used(h.poly)))
    )
    positive = prod(varying, start=one)
    for factor, degree in ((one, 2), (positive, 3), (positive**2, 4)):
        target = {key: entry * factor for key, entry in cleared.target.items()}
        size = Size(degree + int(factor.total_degree()) // 2, 2)
        found = polynomial_squares(
            prover, System(cleared.elements, cleared.columns, target), hypotheses, size
        )
        if found is not None:
            yield [
                Square(
                    b,
                    Ratio(prod((h.poly for h in hs), start=one * c), factor),
                    {i: Ratio(x) for i, x in root.items()},
                )
                for b, c, hs, root in found
            ]
            return


def _eliminated(prover: Prover, entries: dict[Place, Ratio]) -> list[Square]:
    """LDL', on pivots whose signs are shown."""
    squares = []
    while entries:
        for (b, i, _), pivot in (item for item in entries.items() if item[0][1] == item[0][2]):
            row = {
                q if p == i else p: x for (c, p, q), x in entries.items() if c == b and i in (p, q)
            }
            if root := _root(prover, row, pivot):
                break
        else:
            raise NotProved("a Gram matrix is not shown to be semidefinite")
        weight = pivot / root[i] ** 2
        squares.append(Square(b, weight, root))
        taken = {(b, p, q): x * y for p, x in root.items() for q, y in root.items() if p <= q}
        entries = cleaned(prover, summed([(1, entries), (-weight, taken)]))
    return squares


def _root(prover: Prover, row: dict[int, Ratio], pivot: Ratio) -> dict[int, Ratio] | None:
    """The row over its pivot, cleared of denominators, since the pivot may vanish."""
    shares, common = {j: x / pivot for j, x in row.items()}, pivot.top.context().constant(1)
    for share in shares.values():
        common *= share.bottom / share.bottom.gcd(common)
    with suppress(NotProved), prover.tentatively():
        prover.require(fact(prover.written(pivot / Ratio(common) ** 2), ">="))
        return {j: share * Ratio(common) for j, share in shares.items()}
    return None
