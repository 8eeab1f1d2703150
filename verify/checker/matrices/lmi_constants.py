"""The real constants of an LMI, as terms that are enclosed here (docs/kinds/matrices/real_lmi.md).

Their symbols are a parameter, numbers in intervals, and the entries of matrix exponentials and of
the solutions of Riccati equations.
"""

from flint import arb, arb_mat, fmpq

from verify.checker.errors import BadInput, require
from verify.checker.fields import Fields
from verify.checker.matrices import discrete_riccati, riccati
from verify.checker.matrices.lmi_blocks import Block, Family, Monomial
from verify.checker.numbers import number_text
from verify.checker.symbolic.language.syntax import read_term
from verify.checker.symbolic.language.terms import Term, product
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.language.values import Value, value

_EQUATIONS = {"riccati": riccati.decide, "discrete_riccati": discrete_riccati.decide}


class Constants:
    def __init__(self, statement: Fields) -> None:
        self.terms = [read_term(content) for content in statement.sequence("constants")]
        self.clauses: list[str] = []
        self._names: set[str] = set()
        self._fixed: dict[str, Value] = {}
        self._exponents: dict[str, list[list[Term]]] = {}
        self.range = self._interval(statement.part("range")) if "range" in statement else None
        for part in _listed(statement, "intervals"):
            name, low, high = self._interval(part)
            self._fixed[name] = between(low, high)
        for part in _listed(statement, "exponentials"):
            self._exponential(part)
        for part in _listed(statement, "solutions"):
            self._solution(part)

    def values(self, parameter: Value = None) -> list[Value]:
        """Each constant, exactly or in a ball, for all that `parameter` holds."""
        point = self._fixed | ({self.range[0]: parameter} if self.range else {})
        for name, rows in self._exponents.items():
            exponent = arb_mat([[value(term, point) for term in row] for row in rows])
            point |= _entries(name, exponent.exp())
        return [value(term, point) for term in self.terms]

    def by_factor(self, block: Family) -> dict[str, Block]:
        """Its parts, under the text of their monomials, of which two may read alike."""
        parts: dict[str, Block] = {}
        for monomial, part in block.items():
            factor = self._factor_text(monomial)
            earlier = parts[factor].terms if factor in parts else []
            parts[factor] = Block(part.relation, part.order, earlier + part.terms)
        return parts

    def _factor_text(self, monomial: Monomial) -> str:
        distinct = [(self.terms[index], monomial.count(index)) for index in sorted(set(monomial))]
        powers = [term if count == 1 else term**count for term, count in distinct]
        return f"({text(product(powers))})" if monomial else ""

    def _name(self, part: Fields) -> str:
        name = part.raw("name")
        if not (isinstance(name, str) and name.isidentifier()) or name in self._names:
            raise BadInput(f"{part.where}.name must be one word, and name nothing else")
        self._names.add(name)
        return name

    def _interval(self, part: Fields) -> tuple[str, fmpq, fmpq]:
        name, low, high = self._name(part), part.number("lower"), part.number("upper")
        if low > high:
            raise BadInput(f"{part.where} has its ends the wrong way round")
        self.clauses.append(f"for every {name} from {number_text(low)} to {number_text(high)}")
        return name, low, high

    def _exponential(self, part: Fields) -> None:
        name, rows = self._name(part), part.sequence("rows")
        if not rows or not all(isinstance(row, list) and len(row) == len(rows) for row in rows):
            raise BadInput(f"{part.where}.rows must be a square matrix of terms")
        self._exponents[name] = [list(map(read_term, row)) for row in rows]
        written = "; ".join(", ".join(map(text, row)) for row in self._exponents[name])
        self.clauses.append(f"with {name} the matrix exponential of [{written}]")

    def _solution(self, part: Fields) -> None:
        name, decide = self._name(part), _EQUATIONS[part.choice("kind", list(_EQUATIONS))]
        solved = decide(part.part("statement"), part.part("witness"))
        require(solved.verdict == "proved", f"the equation of {name} has no stabilizing solution")
        self._fixed |= _entries(name, solved.matrices["X"])
        self.clauses.append(f"with {name} = X, where {solved.statement}")


def between(low: fmpq, high: fmpq) -> Value:
    return low if low == high else arb(low).union(arb(high))


def _entries(name: str, M: arb_mat) -> dict[str, arb]:
    return {f"{name}[{i},{j}]": M[i, j] for i in range(M.nrows()) for j in range(M.ncols())}


def _listed(statement: Fields, name: str) -> list[Fields]:
    return statement.parts(name) if name in statement else []
