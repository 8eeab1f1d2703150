"""An LMI whose coefficients are polynomials in real constants (docs/kinds/matrices/real_lmi.md).

One rational point that works for the constants' balls proves feasibility. A dual is a matrix that
stays positive when some of its entries are corrected by the enclosed solution of its equations.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from flint import arb, arb_mat, fmpq, fmpq_mat

from verify.checker.balls import identity, norm_bound
from verify.checker.conclusion import Conclusion
from verify.checker.enclosure import Bound, Enclosure, fraction
from verify.checker.errors import require
from verify.checker.fields import Fields
from verify.checker.matrices import lmi
from verify.checker.matrices.definite import prove_positive
from verify.checker.matrices.lmi_blocks import Family, Monomial, is_zero, read_families, weight
from verify.checker.matrices.lmi_constants import Constants, between
from verify.checker.matrices.lmi_mode import prove_unstable_mode
from verify.checker.symbolic.language.values import Value

# For each monomial, the constant and the coefficients of an affine function of the corrections.
Equation = dict[Monomial, list[fmpq]]


def decide(statement: Fields, witness: Fields) -> Conclusion:
    sign, c = lmi.read_objective(statement)
    constants = Constants(statement)
    blocks = read_families(statement, len(c), len(constants.terms))
    conclusion = _conclude(witness, blocks, constants, sign, c)
    return replace(conclusion, statement=restate(statement, blocks, constants))


def restate(statement: Fields, blocks: Sequence[Family], constants: Constants) -> str:
    written = [constants.by_factor(block) for block in blocks]
    return ", ".join([*constants.clauses, lmi.restate(statement, written)])


def _conclude(
    witness: Fields, blocks: list[Family], constants: Constants, sign: int, c: list[fmpq]
) -> Conclusion:
    system = lmi.system_text(blocks, len(c))
    if constants.range:
        _, reached, end = constants.range
        pieces = witness.parts("pieces")
        for piece in pieces:
            start, reached = reached, piece.number("upper")
            _prove_point(blocks, constants.values(between(start, reached)), piece, len(c))
        require(bool(pieces) and reached == end, "the pieces do not cover the range")
        return Conclusion("proved", f"{system} is feasible {constants.clauses[0]}")
    values = constants.values()
    if "point" not in witness:
        reason = f"{system} is infeasible: {_prove_infeasible(blocks, values, witness, len(c))}"
        return Conclusion("refuted", reason, lmi.optimum(sign, math.inf, math.inf))
    x = _prove_point(blocks, values, witness, len(c))
    lower: Bound = -math.inf if any(c[1:]) else fraction(c[0])
    if "dual" in witness:
        lower = Enclosure.of_ball(c[0] - arb(_paired(blocks, values, witness, c))).lower
    bounds = lmi.optimum(sign, lower, fraction(lmi.dot(c, x)))
    return Conclusion("proved", f"{system} is feasible", bounds)


def _prove_point(
    blocks: list[Family], values: list[Value], witness: Fields, length: int
) -> list[fmpq]:
    x = [fmpq(1), *lmi.read_numbers(witness, "point", length - 1)]
    for block, sign in lmi.each(blocks, witness, "signs"):
        parts = [(weight(monomial, values), part.at(x)) for monomial, part in block.items()]
        prove_sum(parts, block[()].relation, sign)
    return x


def prove_sum(parts: list[tuple[Value, fmpq_mat]], relation: str, sign: Fields) -> None:
    """The sum of the weighted matrices has this relation to zero."""
    exact = sum((M * w for w, M in parts if isinstance(w, fmpq)), parts[0][1] * 0)
    varying = [(w, M) for w, M in parts if isinstance(w, arb) and not is_zero(M)]
    if not varying:
        lmi.prove_relation(exact, relation, sign)
        return
    require(relation != "=", "an equality with irrational data is not shown to hold")
    rank = order = exact.nrows()
    if relation == ">=":
        # The sum vanishes on the common kernel of its parts.
        rank = fmpq_mat(exact.tolist() + [row for _, M in varying for row in M.tolist()]).rank()
    R = sign.balls("factor", rank, order)
    # Each weight multiplies one matrix last, so that its ball counts only once.
    scaled = (R * arb_mat(M) * R.transpose() * w for w, M in [(1, exact), *varying])
    defect = norm_bound(sum(scaled, -identity(rank)))
    require(defect < 1, f"the matrix of {sign.where} is not shown to be positive")


def _prove_infeasible(blocks: list[Family], values: list[Value], witness: Fields, m: int) -> str:
    if "mode" in witness:
        return prove_unstable_mode(blocks, witness.part("mode"), values)
    g0 = _paired(blocks, values, witness, [fmpq(0)] * m)
    pairs = zip(blocks, witness.sequence("dual"), strict=True)
    strict = any(block[()].relation == ">" and "range" in dual for block, dual in pairs)
    require(g0 < 0 or (strict and g0 <= 0), "the dual yields no contradiction")
    return "a dual witness rules out every point"


def _paired(blocks: list[Family], values: list[Value], witness: Fields, c: list[fmpq]) -> arb:
    """g_0 for a dual with g_k = c_k, which is U C U' for each block, with a corrected core C."""
    duals, places = [], []
    for block, part in lmi.each(blocks, witness, "dual"):
        if "range" in part:
            U = part.matrix("range", block[()].order)
            require(not is_zero(U), "the range of a dual is zero")
            duals.append((block, part, U, part.symmetric("core", U.ncols())))
            for entry in part.parts("corrected"):
                i, j = (entry.integer(name, 1, U.ncols()) - 1 for name in "ij")
                places.append((len(duals) - 1, i, j))
    g = pairings([(block, U, C) for block, _, U, C in duals], places, c)
    y = _corrections([g[k] for k in range(1, len(c))], values, len(places))
    cores = [arb_mat(C) for *_, C in duals]
    for (index, i, j), change in zip(places, y, strict=True):
        cores[index][i, j] += change
        cores[index][j, i] += change
    for (block, part, *_), core in zip(duals, cores, strict=True):
        if block[()].relation != "=":
            prove_positive(core, part, "factor", f"the corrected core of {part.where}")
    constant, *slopes = _enclosed(g[0], values)
    return constant + sum(slope * change for slope, change in zip(slopes, y, strict=True))


def pairings(
    duals: Sequence[tuple[Family, fmpq_mat, fmpq_mat]],
    places: Sequence[tuple[int, int, int]],
    c: Sequence[fmpq],
) -> list[Equation]:
    """g_0, and each g_k - c_k, if y is added to the entries (i, j) and (j, i) of the cores."""
    g: list[Equation] = [defaultdict(lambda: [fmpq(0)] * (1 + len(places))) for _ in c]
    for k, equation in enumerate(g):
        equation[()][0] -= c[k] if k else 0
    for index, (block, U, C) in enumerate(duals):
        Z, slopes = U * C * U.transpose(), defaultdict(list)
        columns = [[(a, u) for a, u in enumerate(row) if u] for row in U.transpose().tolist()]
        for at, (holder, i, j) in enumerate(places, 1):
            for (a, u), (b, v) in product(columns[i], columns[j]) if holder == index else ():
                slopes[min(a, b), max(a, b)].append((at, 2 * u * v))
        for monomial, part in block.items():
            for k, a, b, number in part.terms:
                row = g[k][monomial]
                row[0] += number * Z[a, b] * (1 if a == b else 2)
                for at, slope in slopes[a, b]:
                    row[at] += number * slope
    return g


def independent(equations: Sequence[Equation], enough: int = 0) -> list[Equation]:
    """Some equations that imply them all, as the rest are rational combinations of these."""
    reduced = [{key: row for key, row in equation.items() if any(row)} for equation in equations]
    # A common factor is of no account.
    reduced = [{(): next(iter(e.values()))} if len(e) == 1 else e for e in reduced if e]
    if len(reduced) <= enough:
        return reduced
    zeros = [0] * len(equations[0][()])
    monomials = {key for equation in reduced for key in equation}
    table = [[entry for key in monomials for entry in e.get(key, zeros)] for e in reduced]
    echelon, rank = fmpq_mat(table).transpose().rref()
    return [reduced[next(k for k in range(len(reduced)) if echelon[i, k])] for i in range(rank)]


def _corrections(equations: list[Equation], values: list[Value], count: int) -> list[arb]:
    rows = [_enclosed(equation, values) for equation in independent(equations, count)]
    require(len(rows) == count, "the dual has not one correction for each independent equation")
    if not rows:
        return []
    slopes, constants = arb_mat([row[1:] for row in rows]), arb_mat([row[:1] for row in rows])
    y = slopes.solve(-constants, nonstop=True).entries()
    require(all(map(arb.is_finite, y)), "the dual's equations are not shown to have a solution")
    return y


def _enclosed(equation: Equation, values: list[Value]) -> list[arb]:
    weights = arb_mat([[weight(monomial, values) for monomial in equation]])
    return (weights * arb_mat(list(equation.values()))).entries()
