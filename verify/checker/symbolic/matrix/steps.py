"""The steps about matrices. Checking one is expansion alone: no ordering, and no completion."""

from verify.checker.errors import BadInput, NotProved, require
from verify.checker.fields import Fields
from verify.checker.symbolic.language.syntax import MATRIX_ORDERS
from verify.checker.symbolic.language.terms import ONE, Term, fact
from verify.checker.symbolic.matrix.facts import MatrixFacts, Relation, excess, is_strict, minus
from verify.checker.symbolic.matrix.words import UNIT, Sum, Word, subtracted
from verify.checker.symbolic.proofs.facts import Facts
from verify.checker.symbolic.proofs.signs import NULL
from verify.checker.symbolic.proofs.steps import proof_step, term_in

# A scalar that is 0 where the claim holds, and 1 elsewhere. So a proof can split into cases.
FAILURE = Term("failure")


def of_matrices(facts: Facts) -> MatrixFacts:
    if not isinstance(facts, MatrixFacts):
        raise NotProved("a step about matrices stands in a proof about scalars")
    return facts


def _word(facts: MatrixFacts, step: Fields, name: str) -> Word:
    word = tuple(step.sequence(name))
    if not all(type(letter) is int and letter < len(facts.alphabet) for letter in word):
        raise BadInput(f"{step.where}.{name} must be a list of the numbers of letters")
    return word


def combination(facts: MatrixFacts, step: Fields) -> Relation:
    """A sum of (coefficient) (word) (relation, or its transpose) (word), all of one shape."""
    alphabet, shapes, terms = facts.alphabet, set(), []
    for multiple in step.parts("multiples"):
        left, right = _word(facts, multiple, "left"), _word(facts, multiple, "right")
        number = multiple.integer("relation", 0, 2 * len(facts.relations) - 1)
        rows, columns, middle = facts.relations[number // 2]
        if number % 2:
            rows, columns, middle = columns, rows, alphabet.transposed(middle)
        rows = alphabet.columns_after(rows, alphabet.flipped(left))
        shapes.add((rows, alphabet.columns_after(columns, right)))
        factor = facts.form(term_in(multiple, "times"))
        terms += [(left + word + right, factor * own) for word, own in middle.items()]
    require(len(shapes) == 1, "the multiples of relations are not of one shape")
    return Relation(*shapes.pop(), alphabet.standard(terms))


@proof_step
def trace(facts: Facts, step: Fields) -> None:
    """The trace of a square combination is a further relation."""
    facts = of_matrices(facts)
    rows, columns, terms = combination(facts, step)
    require(rows == columns, "a trace is of a matrix that is not square")
    traced = facts.alphabet.standard(facts.trace(terms, rows).items())
    facts.relations.append(Relation(facts.size(ONE), UNIT, traced))


def _without_zeros(facts: MatrixFacts, terms: Sum) -> Sum:
    return {word: factor for word, factor in terms.items() if facts.learnt(factor) != NULL}


@proof_step
def hypothesis(facts: Facts, step: Fields) -> None:
    """The blocks of a given equation become relations. An inequality includes symmetry."""
    facts = of_matrices(facts)
    given = facts.statement.given[step.integer("number", 0, len(facts.statement.given) - 1)]
    require(given.op in ("equals", *MATRIX_ORDERS), "the hypothesis is not between matrices")
    gap = excess(given)
    facts.relate(facts.expand(gap if given.op == "equals" else minus(gap, Term("transpose", gap))))
    if given.op != "equals":
        facts.definite[gap] = is_strict(given) or facts.definite.get(gap, False)


@proof_step
def lemma(facts: Facts, step: Fields) -> None:
    """A further relation. If it says that a non-zero multiple of I is zero, nothing is possible."""
    facts = of_matrices(facts)
    rows, columns, terms = combination(facts, step)
    terms = _without_zeros(facts, terms)
    facts.relations.append(Relation(rows, columns, terms))
    if list(terms) == [()] and facts.divides_nonzero(terms[()].top):
        facts.assume(fact(1, "=="))


@proof_step
def vanishes(facts: Facts, step: Fields) -> None:
    """With no `of`, it is the difference of the claim's sides."""
    facts = of_matrices(facts)
    matrix = term_in(step, "of", "m") if "of" in step else minus(*facts.statement.claim.args)
    blocks = facts.expand(matrix)
    left = {place: facts.alphabet.standard(x.items()) for place, x in blocks.entries.items()}
    for entry in step.parts("blocks"):
        i = entry.integer("row", 0, len(blocks.rows) - 1)
        j = entry.integer("column", 0, len(blocks.columns) - 1)
        rows, columns, terms = combination(facts, entry)
        require((rows, columns) == (blocks.rows[i], blocks.columns[j]), "a block has another shape")
        left[i, j] = subtracted(left.get((i, j), {}), terms)
    cancel = not any(_without_zeros(facts, terms) for terms in left.values())
    require(cancel, "a matrix differs from its combination of relations")
    facts.vanishing.add(matrix)


def unit_gap(*products: Term) -> Term:
    """Their sum, less the identity of its size."""
    return minus(Term("plus", *products), Term("power", products[0], label=0))


def inverse_gap(left: Term, right: Term) -> Term:
    return unit_gap(Term("times", left, right))


@proof_step
def inverse(facts: Facts, step: Fields) -> None:
    """A square matrix is invertible if that is given, if definite, or by a one-sided inverse.

    Its inverse expands to that `partner`, or with `letters` to new letters.
    """
    facts, matrix = of_matrices(facts), term_in(step, "of", "m")
    facts.square(matrix)
    if "partner" in step:
        partner = term_in(step, "partner", "m")
        gaps = {inverse_gap(matrix, partner), inverse_gap(partner, matrix)}
        require(not gaps.isdisjoint(facts.vanishing), "the partner is not shown to be an inverse")
    else:
        signed = (facts.definite.get(each) for each in (matrix, Term("scale", -ONE, matrix)))
        given = Term("invertible", matrix) in facts.statement.given
        require(given or any(signed), "a matrix is not shown to be invertible")
    aliased = "partner" in step and not step.integer("letters", 0, 1)
    facts.inverses[matrix] = facts.expand(partner) if aliased else facts.adjoin(matrix)
    facts.expansions.clear()
    for pair in ((matrix, Term("inverse", matrix)), (Term("inverse", matrix), matrix)):
        facts.relate(facts.expand(inverse_gap(*pair)))


@proof_step
def claim(facts: Facts, step: Fields) -> None:
    facts = of_matrices(facts)
    relation = facts.statement.claim
    if relation.op == "equals":
        require(excess(relation) in facts.vanishing, "the sides are not shown equal")
    else:
        definite = facts.definite.get(excess(relation))
        shown = definite or (definite is not None and not is_strict(relation))
        require(shown, "the sides are not shown to be in that order")
    facts.assume(fact(FAILURE, "=="))
