"""Shows matrices to be semidefinite, as sums of squares of what is known to be so."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, combinations_with_replacement, permutations, product

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.language.terms import ONE, Term, fact
from verify.checker.symbolic.matrix.squares import paired, product_gap, schwarz_gap
from verify.checker.symbolic.matrix.words import UNIT, Size, Sum, Word, collected, subtracted
from verify.search.symbolic.matrix.equations import QUICK, SLIGHT
from verify.search.symbolic.matrix.grams import Family, Grams
from verify.search.symbolic.matrix.inverses import Inverses, inverse_of
from verify.search.symbolic.squares.parameters import symbolic_squares
from verify.search.symbolic.squares.rounding import Square

Row = dict[int, Sum]


class Orders(Inverses):
    def is_definite_by_search(self, matrix: Term) -> bool:
        for signed in (matrix, Term("scale", -ONE, matrix)):
            with suppress(NotProved):
                self.show_semidefinite(signed, strict=True, work=QUICK)
                return True
        return False

    def show_semidefinite(self, matrix: Term, *, strict: bool, work: int) -> None:
        known = self.facts.definite.get(matrix)
        if known or (known is not None and not strict):
            return None
        grams = Grams(self, matrix)
        require(grams.is_symmetric(), "the difference of the sides is not shown to be symmetric")
        cores, obstacle = self._cores(grams), "no sum of squares was found"
        lemmas = dict(self._lemmas(grams, cores)) if grams.blocks.rows == (UNIT,) else {}
        for reach in range(2 if work in (SLIGHT, QUICK) else 4):
            families = list(grams.families(cores, reach))
            families += [Family(gap, None, grams.constant()) for gap in lemmas]
            try:
                system = grams.system(families, SLIGHT if work == SLIGHT else None)
            except NotProved:
                break
            for found in symbolic_squares(self.prover, system):
                try:
                    squares = [self._square_of(grams, families[x.block], x) for x in found]
                    for each in (each["core"] for each in squares if each["core"] in lemmas):
                        self.step(lemmas[each][0], **lemmas[each][1])
                    if strict:
                        self._add_left_factors(grams, squares)
                    return self.show_squares(matrix, squares, work)
                except NotProved as error:
                    obstacle = str(error)
        raise NotProved(obstacle)

    def _cores(self, grams: Grams) -> list[Term]:
        for matrix in self.adjoined:
            if self.facts.definite.get(matrix) and inverse_of(matrix) not in self.facts.definite:
                square = {
                    "times": ONE,
                    "factor": inverse_of(matrix),
                    "core": matrix,
                    "left": matrix,
                }
                with suppress(NotProved):
                    self.show_squares(inverse_of(matrix), [square])
        sizes = {letter.rows for letter in self.facts.alphabet} | set(grams.blocks.rows)
        cores = [self.word_term((), size) for size in sorted(sizes)]
        for core in self.facts.definite:
            with suppress(NotProved):
                blocks = self.expand(core)
                cores += [core] * (blocks.rows == blocks.columns)
        return cores

    def _lemmas(self, grams: Grams, cores: list[Term]) -> Iterator[tuple[Term, tuple[str, dict]]]:
        """For products of 1 x 1 factors. Each comes with the step that shows it semidefinite."""
        alphabet, target = self.facts.alphabet, grams.entries.get((0, 0), {})
        if all(len(alphabet.split(word)[1]) < 2 for word in target):
            return
        plain = [core for core in cores if len(self.expand(core).rows) == 1]
        letters = [
            x for x in range(len(alphabet)) if any(x in w for w in grams.words() + grams.turns())
        ]
        ends = {word[-2:] for each in grams.words() for word in alphabet.split(each)[1]}
        words = [(x,) for x in letters] + sorted(x for x in ends if alphabet[x[0]].rows != UNIT)
        terms = [self.word_term(word, UNIT) for word in words] + [
            x for x in plain if x.op == "identity"
        ]
        shape, found = self.facts.shape, []
        for (u, v), core, against in product(combinations(terms, 2), plain, plain):
            if shape(u) == shape(v) == (shape(core)[0], shape(against)[0]):
                fields = {"left": u, "right": v, "core": core, "against": against}
                found.append((schwarz_gap(u, core, v, against), ("schwarz", fields)))
        for left, right in combinations_with_replacement(
            self._semidefinite(grams, plain, terms), 2
        ):
            if shape(left) == shape(right):
                gap = (
                    Term("times", left, right)
                    if shape(left)[0] == UNIT
                    else product_gap(left, right)
                )
                found.append((gap, ("product", {"left": left, "right": right})))
        for gap, step in found:
            if target.keys() & grams.normal(self.expand(gap).entries.get((0, 0), {})).keys():
                yield gap, step

    def _semidefinite(self, grams: Grams, cores: list[Term], letters: list[Term]) -> list[Term]:
        """The cores; and, as far as traces are at stake, each letter's square and their traces."""
        found = [core for core in cores if core.op != "identity"]
        for x in (x for x in letters if x.op == "word" and grams.traces()):
            core = self.word_term((), self.facts.shape(x)[0])
            self.show_squares(paired(x, core, x), [{"times": ONE, "factor": x, "core": core}])
            found.append(paired(x, core, x))
        for core in [x for x in found if self.facts.shape(x)[0] != UNIT and grams.traces()]:
            unit = self.word_term((), self.facts.shape(core)[0])
            square = {"times": ONE, "factor": unit, "core": core, "against": unit}
            self.show_squares(
                Term("trace", core),
                [square | ({"left": unit} if self.facts.definite[core] else {})],
            )
            found.append(Term("trace", core))
        return found

    def _square_of(self, grams: Grams, family: Family, square: Square) -> dict[str, Term]:
        rows = self.expand(family.core).rows
        columns = self.expand(family.against).rows if family.against else grams.blocks.columns
        entries: dict[tuple[int, int], Sum] = {}
        for number, factor in square.root.items():
            row, word, column = family.elements[number]
            entries.setdefault((row, column), {})[word] = factor
        found = {"times": self.prover.written(square.weight), "core": family.core}
        found["factor"] = self._block_term(entries, rows, columns)
        return found | ({"against": family.against} if family.against else {})

    def _block_term(self, entries: dict, rows: tuple[Size, ...], columns: tuple[Size, ...]) -> Term:
        parts = [
            self.sum_term(entries.get((i, j), {}), height, width)
            for (i, height), (j, width) in product(enumerate(rows), enumerate(columns))
        ]
        return Term("block", *parts, label=len(columns)) if len(parts) > 1 else parts[0]

    def _add_left_factors(self, grams: Grams, squares: list[dict[str, Term]]) -> None:
        """Gauss-Jordan on the block rows of the strict squares, with invertible words as pivots."""
        strict = [
            each
            for each in squares
            if all(
                x.op == "identity" or self.facts.definite[x]
                for x in (each["core"], each.get("against"))
                if x
            )
            and self.prover.proves(fact(each["times"], ">"))
        ]
        for each in (each for each in strict if "against" in each):
            with suppress(NotProved):
                return self._solve_left(grams, [each])
        return self._solve_left(grams, [each for each in strict if "against" not in each])

    def _solve_left(self, grams: Grams, squares: list[dict[str, Term]]) -> None:
        require(bool(squares), "the sum of squares is not shown to be definite")
        factors, one = [self.expand(each["factor"]) for each in squares], self.facts.ring.number(1)
        sources = [(s, i) for s, blocks in enumerate(factors) for i in range(len(blocks.rows))]
        columns = factors[0].columns
        # A row holds its blocks, and past them how it is made of the rows that it began from.
        rows: list[Row] = [
            {j: x for (r, j), x in factors[s].entries.items() if r == i}
            | {len(columns) + at: {(): one}}
            for at, (s, i) in enumerate(sources)
        ]
        pivots: dict[int, Row] = {}
        while len(pivots) < len(columns):
            open_columns = [j for j in range(len(columns)) if j not in pivots]
            for _ in range(20):
                if self._pivot(rows, open_columns) or not self._shorten(grams, rows, open_columns):
                    break
            if not (found := self._pivot(rows, open_columns)):
                raise NotProved("the sum of squares is not shown to be definite")
            row, j, inverse = found
            rows.remove(row)
            pivot = {k: self._times(grams, inverse, terms) for k, terms in row.items()}
            for other in (*rows, *pivots.values()):
                self._subtract(grams, other, other.get(j, {}), pivot)
            pivots[j] = pivot
        for s, square in enumerate(squares):
            own = [(len(columns) + at, i) for at, (t, i) in enumerate(sources) if t == s]
            entries = {(j, i): row[k] for j, row in pivots.items() for k, i in own if row.get(k)}
            if entries:
                square["left"] = self._block_term(entries, columns, factors[s].rows)

    def _times(self, grams: Grams, left: Sum, right: Sum) -> Sum:
        return grams.normal(
            collected((v + w, c * d) for v, c in left.items() for w, d in right.items())
        )

    def _pivot(self, rows: list[Row], columns: list[int]) -> tuple[Row, int, Sum] | None:
        for row, j in product(rows, columns):
            if len(row.get(j, {})) == 1:
                ((word, factor),) = row[j].items()
                invertible = set(word) <= self.inverse_letters.keys()
                if invertible and self.prover.shows(fact(self.prover.written(factor), "!=")):
                    inverse: Word = tuple(self.inverse_letters[x] for x in reversed(word))
                    return row, j, {inverse: factor**-1}
        return None

    def _subtract(self, grams: Grams, row: Row, factor: Sum, other: Row) -> None:
        for k, terms in other.items():
            row[k] = subtracted(row.get(k, {}), self._times(grams, factor, terms))

    def _shorten(self, grams: Grams, rows: list[Row], columns: list[int]) -> bool:
        """Cancel a word in one row by a row whose longest word ends it."""
        for (row, other), j in product(permutations(rows, 2), columns):
            if row.get(j) and other.get(j):
                word, end = (max(x[j], key=lambda w: (len(w), w)) for x in (row, other))
                if end and word[-len(end) :] == end:
                    self._subtract(
                        grams, row, {word[: -len(end)]: row[j][word] / other[j][end]}, other
                    )
                    return True
        return False
