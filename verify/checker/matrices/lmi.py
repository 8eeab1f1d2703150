"""Linear matrix inequalities: is there an x with F(x) = F0 + x1 F1 + ... + xm Fm >= 0?

F has blocks, each >= 0, > 0 or = 0. A point proves feasibility. For a dual Z >= 0 every feasible
x has g(x) = <F(x), Z> >= 0, so a negative constant g refutes, and g = objective + constant bounds
the optimum. All equalities are exact; balls only prove the signs of exact matrices.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from flint import arb_mat, fmpq, fmpq_mat

from verify.checker.conclusion import Conclusion
from verify.checker.enclosure import Bound, Enclosure, fraction
from verify.checker.errors import BadInput, require
from verify.checker.fields import Fields, read_number
from verify.checker.matrices.definite import prove_positive, prove_semidefinite
from verify.checker.matrices.lmi_blocks import Block, is_zero, pairing, read_blocks
from verify.checker.matrices.lmi_mode import prove_unstable_mode
from verify.checker.matrices.restating import Parts, lmi_text, point_text

Item = TypeVar("Item")
_NAME = re.compile(r"[^\W\d]\w*(\[[0-9,]+\])?(\.im)?")


def decide(statement: Fields, witness: Fields) -> Conclusion:
    sign, c = read_objective(statement)
    blocks = read_blocks(statement.parts("blocks"), len(c))
    conclusion = _conclude(statement, witness, blocks, sign, c)
    point = read_numbers(statement, "point") if "point" in statement else []
    return replace(conclusion, statement=restate(statement, [{"": b} for b in blocks], point))


def read_objective(statement: Fields) -> tuple[int, list[fmpq]]:
    """The sign that makes it one to minimise, and its coefficients times that."""
    sign = 1 if statement.choice("sense", ("minimize", "maximize")) == "minimize" else -1
    c = [sign * entry for entry in read_numbers(statement, "objective")]
    if not c:
        raise BadInput("statement.objective must hold some numbers")
    return sign, c


def restate(statement: Fields, blocks: Sequence[Parts], point: Sequence[fmpq] = ()) -> str:
    c = read_numbers(statement, "objective")
    names = [f"x{k}" for k in range(1, len(c))]
    if "variables" in statement:
        names = statement.sequence("variables")
        plain = all(isinstance(name, str) and _NAME.fullmatch(name) for name in names)
        if not (plain and len(names) == len(set(names)) == len(c) - 1):
            raise BadInput("statement.variables must give each unknown a name such as P[0,1]")
    claim = lmi_text(blocks, statement.raw("sense"), c, ["", *names])
    return f"at {point_text(point, names)} alone: {claim}" if point else claim


def system_text(blocks: Sequence[object], length: int) -> str:
    return f"the LMI ({_counted(length - 1, 'unknown')}, {_counted(len(blocks), 'block')})"


def _conclude(
    statement: Fields, witness: Fields, blocks: list[Block], sign: int, c: list[fmpq]
) -> Conclusion:
    system = system_text(blocks, len(c))
    given = "point" in statement
    if not given and "point" not in witness:
        reason = f"{system} is infeasible: {_prove_infeasible(blocks, witness, len(c))}"
        return Conclusion("refuted", reason, optimum(sign, math.inf, math.inf))
    x = [fmpq(1), *read_numbers(statement if given else witness, "point", len(c) - 1)]
    if given and "broken" in witness:
        index = _prove_broken(blocks, x, witness)
        reason = f"the given point breaks block {index} of {system}; other points may satisfy it"
        return Conclusion("refuted", reason, facts={"block": index})
    for block, sign_witness in each(blocks, witness, "signs"):
        prove_relation(block.at(x), block.relation, sign_witness)
    reason = f"the given point satisfies {system}" if given else f"{system} is feasible"
    lower: Bound = -math.inf
    if "ray" in witness:
        _prove_ray(blocks, c, witness.part("ray"))
        reason += f", and its objective is unbounded {'below' if sign == 1 else 'above'}"
        return Conclusion("proved", reason, optimum(sign, lower, lower), facts={"unbounded": True})
    if "dual" in witness:
        g = pairing(blocks, _duals(blocks, witness), len(c))
        require(g[1:] == c[1:], "the dual does not reproduce the objective exactly")
        lower = fraction(c[0] - g[0])
    elif not any(c[1:]):
        lower = fraction(c[0])
    return Conclusion("proved", reason, optimum(sign, lower, fraction(dot(c, x))))


def dot(c: Sequence[fmpq], x: Sequence[fmpq]) -> fmpq:
    return sum((a * b for a, b in zip(c, x, strict=True)), fmpq(0))


def prove_relation(M: fmpq_mat, relation: str, witness: Fields) -> None:
    name = f"the matrix of {witness.where}"
    if relation == "=":
        require(is_zero(M), f"{name} is not exactly zero")
    elif M.nrows() == 1:
        require(M[0, 0] > 0 if relation == ">" else M[0, 0] >= 0, f"{name} is not {relation} 0")
    elif relation == ">" or ("factor" in witness and "core" not in witness):
        prove_positive(arb_mat(M), witness, "factor", name)
    else:
        prove_semidefinite(M, witness, name)


def _duals(blocks: list[Block], witness: Fields) -> list[fmpq_mat]:
    duals = []
    for block, part in each(blocks, witness, "dual"):
        duals.append(part.symmetric("matrix", block.order))
        if block.relation != "=":
            prove_relation(duals[-1], ">=", part)
    return duals


def _prove_infeasible(blocks: list[Block], witness: Fields, length: int) -> str:
    if "mode" in witness:
        return prove_unstable_mode([{(): block} for block in blocks], witness.part("mode"))
    duals = _duals(blocks, witness)
    g = pairing(blocks, duals, length)
    require(not any(g[1:]), "the dual does not cancel the unknowns exactly")
    # <F, Z> > 0 if F > 0 and Z >= 0 is not zero.
    strict = any(b.relation == ">" and not is_zero(Z) for b, Z in zip(blocks, duals, strict=True))
    require(g[0] < 0 or (g[0] == 0 and strict), "the dual yields no contradiction")
    return "a dual witness rules out every point"


def _prove_ray(blocks: list[Block], c: list[fmpq], ray: Fields) -> None:
    d = [fmpq(0), *read_numbers(ray, "direction", len(c) - 1)]
    require(dot(c, d) < 0, "the objective does not improve along the ray")
    for block, sign_witness in each(blocks, ray, "signs"):
        prove_relation(block.at(d), "=" if block.relation == "=" else ">=", sign_witness)


def _prove_broken(blocks: list[Block], x: list[fmpq], witness: Fields) -> int:
    index = witness.integer("broken", 1, len(blocks))
    block = blocks[index - 1]
    v = witness.matrix("vector", block.order, 1)
    value = (v.transpose() * block.at(x) * v)[0, 0]
    broken = {"=": value != 0, ">=": value < 0, ">": value <= 0 and not is_zero(v)}
    require(broken[block.relation], f"v'F(x)v does not break block {index}")
    return index


def optimum(sign: int, lower: Bound, upper: Bound) -> dict:
    return {"objective": Enclosure(lower, upper) if sign == 1 else Enclosure(-upper, -lower)}


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def each(blocks: Sequence[Item], witness: Fields, name: str) -> list[tuple[Item, Fields]]:
    parts = witness.parts(name)
    if len(parts) != len(blocks):
        raise BadInput(f"{witness.where}.{name} must have one item for each block")
    return list(zip(blocks, parts, strict=True))


def read_numbers(fields: Fields, name: str, count: int | None = None) -> list[fmpq]:
    texts, where = fields.sequence(name), f"{fields.where}.{name}"
    if count not in (None, len(texts)):
        raise BadInput(f"{where} must hold {count} numbers")
    return [read_number(text, where) for text in texts]
