"""Is an exact symmetric matrix definite, or semidefinite?"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from verify.checker.certificate import Json
from verify.checker.errors import BadInput
from verify.checker.matrices.definite import RELATIONS, restate
from verify.checker.numbers import quoted
from verify.formats.arrays import square_matrix
from verify.formats.symmetry import symmetric_part
from verify.result import Result
from verify.search.convert import exact_json
from verify.search.ladder import certify
from verify.search.matrices.semidefinite import definiteness_witnesses


def definite(matrix: Any, relation: str = ">") -> Result:
    """Decide `matrix relation 0` in the order of symmetric matrices, for >, >=, < or <=."""
    if relation not in RELATIONS:
        raise BadInput(f"the relation must be >, >=, < or <=, not {quoted(relation)}")
    M, notes = symmetric_part(square_matrix(matrix, "the matrix"), "the matrix")

    def propose(_: int) -> Iterator[Json]:
        return definiteness_witnesses(M if relation[0] == ">" else -M, strict=len(relation) == 1)

    statement = {"matrix": exact_json(M), "relation": relation}
    result = certify("definite", statement, propose, notes=notes)
    return replace(result, statement=restate(M, relation))
