"""Constants that keep their exact value in a cvxpy expression, and floats that have lost theirs."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import cvxpy as cp
import numpy as np
import sympy as sp
from flint import fmpq

from verify.checker.certificate import Json
from verify.checker.enclosure import Enclosure, fraction
from verify.checker.errors import BadInput
from verify.checker.numbers import number_text
from verify.checker.symbolic.language.syntax import term_json
from verify.checker.symbolic.language.terms import Term
from verify.checker.symbolic.language.text import text
from verify.formats.arrays import exact_matrix, require_shape
from verify.formats.exact import exact_number
from verify.formats.expressions import Translator, Unsupported, expression
from verify.problems.matrices.modelling import scalars
from verify.problems.matrices.modelling.data import PARAMETER, Data, Source
from verify.problems.matrices.modelling.scalars import Exact, Scalar
from verify.result import MatrixEnclosure

_WHERE = "the value given to verify.exact"
# cvxpy folds away a constant whose float is zero, and cannot hold one whose float is infinite.
_LARGEST = fmpq(10) ** 300
# A float of so few bits, such as 0.375, was meant as it is. One rounding in 2^13 passes for such.
_SHORT_BITS = 40
_SHORT_DIGITS = 12
_MOST_KEPT = 20
_ENDS = ("lower", "upper")


class ExactConstant(cp.Constant):
    """Solvers see the nearest floats, and `verify.lmi` sees `entries`, row by row."""

    def __init__(
        self,
        entries: list[Exact],
        shape: tuple[int, ...],
        given_floats: Sequence[complex] = (),
        sources: Sequence[Source] = (),
    ) -> None:
        self.entries, self.given_floats, self.sources = entries, given_floats, sources
        atoms = scalars.atoms_of(entries)
        self.parameter = PARAMETER.get() if any(atom.free for atom in atoms) else None
        typical = Data(atoms, sources).typical() if atoms else {}
        super().__init__(np.reshape([_nearest(entry, typical) for entry in entries], shape))

    def nearest(self, terms: Mapping[Term, fmpq]) -> np.ndarray:
        """The floats for these values of its terms."""
        return np.reshape([_nearest(entry, terms) for entry in self.entries], self.shape)

    def name(self) -> str:
        if self.shape or self.sources or scalars.imaginary(self.entries[0]):
            return str(super().name())
        return text(scalars.term_of(self.entries[0]))

    def __deepcopy__(self, _: Any) -> "ExactConstant":
        return self


def exact(value: Any) -> Any:
    """A constant for a cvxpy expression that `verify.lmi` takes at its exact value.

    `value` is text such as "0.1" or "1/3", an integer, a Fraction, a Decimal, a sympy number such
    as pi**2/4, or an Enclosure; or a vector or a matrix of these, row by row; or an enclosed
    matrix; or the matrix exponential `sympy.exp(M, evaluate=False)`. A float stays that float.
    """
    if isinstance(value, ExactConstant):
        return value
    if isinstance(value, sp.exp) and getattr(value.args[0], "is_Matrix", False):
        return _exponential(value.args[0])
    if isinstance(value, MatrixEnclosure) and (certificate := _riccati_behind(value)):
        content = {name: certificate[name] for name in ("kind", "statement", "witness")}
        source = Source("solutions", content, certificate["precision"])
        entries = [scalars.atom(source.symbol(*sorted(at))) for at in np.ndindex(value.shape)]
        return ExactConstant(entries, value.shape, sources=[source])
    if hasattr(value, "shape"):
        require_shape(value.shape, _WHERE)
    if hasattr(value, "toarray"):
        value = value.toarray()
    value = list(value) if isinstance(value, MatrixEnclosure) else value
    try:
        given = np.array(value.tolist() if hasattr(value, "tolist") else value, dtype=object)
    except ValueError:
        raise BadInput(f"the rows of {_WHERE} differ in length") from None
    sources: list[Source] = []
    numbers = [_number(entry, sources) for entry in given.flat]
    # The matrix reader judges the shape and the rational entries, and names their places.
    plain = np.frompyfunc(lambda at: 0 if type(numbers[at]) is Scalar else numbers[at], 1, 1)
    rationals = exact_matrix(plain(np.arange(given.size).reshape(given.shape)), _WHERE).entries()
    entries = [x if type(x) is Scalar else r for x, r in zip(numbers, rationals, strict=True)]
    floats = [complex(x) for x in given.flat if isinstance(x, float | complex | sp.Float)]
    return ExactConstant(entries, given.shape, floats, sources)


def rounded_floats(values: Any) -> list[float]:
    """Some of those that fill their mantissa, as the rounding of a decimal or a fraction does."""
    floats = np.concatenate(
        [np.real(np.asarray(values)).ravel(), np.imag(np.asarray(values)).ravel()]
    ).astype(float)
    mantissas = np.ldexp(np.frexp(floats)[0], _SHORT_BITS)
    long = (mantissas != np.trunc(mantissas)) & (floats != np.trunc(floats))
    return floats[long | (np.abs(floats) >= 2.0**53)][:_MOST_KEPT].tolist()


def rounding_remark(floats: Sequence[float]) -> str:
    """cvxpy has rounded a Fraction before we see it, so we can only say what arrived."""
    texts = sorted(dict.fromkeys(_meant(abs(value)) for value in floats), key=len)
    if not texts:
        return ""
    others = ", and other rounded floats" if texts[1:] else ""
    advice = f'write verify.exact("{texts[0]}")'
    if len(texts[0]) > _SHORT_DIGITS:
        advice = "compute it in sympy, with no float, and pass it through verify.exact"
    return (
        f"this is with a rounded {texts[0]}, the float that cvxpy holds{others}: "
        f"for the exact number, {advice}"
    )


def _meant(value: float) -> str:
    """The shortest decimal or simple fraction that rounds to it."""
    ratio = Fraction(value).limit_denominator(10_000)
    if len(repr(value)) > _SHORT_DIGITS and float(ratio) == value:
        return str(ratio)
    return repr(value)


def _riccati_behind(matrix: MatrixEnclosure) -> Json | None:
    """The certificate of the equation whose solution this is, if it is one."""
    if matrix._name != "X" or len(matrix._sources) != 1:
        return None
    certificate = matrix._sources[0].certificate
    is_whole = matrix.shape == (matrix._balls.nrows(), matrix._balls.ncols())
    return certificate if is_whole and certificate["kind"].endswith("riccati") else None


def _number(entry: Any, sources: list[Source]) -> Any:
    """A Scalar; or else what is left to the reader of rational numbers."""
    if isinstance(entry, Enclosure):
        if entry.lower == entry.upper:
            return entry.lower
        if isinstance(entry.lower, float) or isinstance(entry.upper, float):
            raise BadInput(f"{_WHERE} holds the enclosure {entry}, whose ends must be finite")
        ends = {end: number_text(exact_number(getattr(entry, end), end)) for end in _ENDS}
        backing = tuple(each.certificate for each in entry._sources)
        content = entry.to_json(30) if entry.certified else ends
        sources.append(Source("intervals", content, backing=backing))
        return scalars.atom(sources[-1].symbol())
    if isinstance(entry, sp.Basic) and not (entry.is_Rational or entry.is_Float):
        return scalars.expanded(_term(entry))
    if isinstance(entry, complex):
        parts = [exact_number(part, _WHERE) for part in (entry.real, entry.imag)]
        return parts[0] + scalars.I * parts[1]
    return entry


def _term(entry: Any) -> Term:
    parameter, entry = PARAMETER.get(), expression(entry, _WHERE)
    for free in entry.free_symbols - {parameter and parameter.symbol}:
        raise BadInput(
            f"{_WHERE} holds the symbol {free}: substitute a number for it, or make it the "
            "parameter of verify.lmi_range"
        )
    try:
        translator = Translator([entry])
        term = translator.term(entry)
    except Unsupported as error:
        raise BadInput(f"{_WHERE}: {error}") from None
    if parameter and term.free - {parameter.symbol.name}:
        raise BadInput(f"{_WHERE} has a bound variable of the parameter's name: rename it")
    return term


def _exponential(exponent: Any) -> ExactConstant:
    if exponent.shape[0] != exponent.shape[1]:
        raise BadInput("a matrix exponential needs a square matrix")
    rows = [[term_json(_term(entry)) for entry in row] for row in sp.Matrix(exponent).tolist()]
    source = Source("exponentials", {"rows": rows})
    entries = [scalars.atom(source.symbol(*at)) for at in np.ndindex(len(rows), len(rows))]
    return ExactConstant(entries, (len(rows), len(rows)), sources=[source])


def _nearest(entry: Exact, typical: Mapping[Term, fmpq]) -> float | complex:
    parts = [entry]
    if type(entry) is Scalar:
        parts = [scalars.real(entry), *filter(None, [scalars.imaginary(entry)])]
        parts = [scalars.evaluated(part, typical) for part in parts]
    size = max(map(abs, parts))
    if size > _LARGEST or (type(entry) is not Scalar and 0 < size < 1 / _LARGEST):
        raise BadInput(f"{_WHERE} is not between 1e-300 and 1e300 in size: rescale the problem")
    if entry and size < 1 / _LARGEST:
        parts[0] = 1 / _LARGEST
    floats = [float(fraction(part)) for part in parts]
    return complex(*floats) if floats[1:] else floats[0]
