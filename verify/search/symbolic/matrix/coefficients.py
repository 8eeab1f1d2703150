"""The commuting coefficients of words, as a scalar prover knows them."""

from verify.checker.symbolic.matrix.words import Sum
from verify.checker.symbolic.proofs.ratios import Poly, Ratio
from verify.search.symbolic.prover import Prover


class Coefficients:
    def __init__(self, prover: Prover) -> None:
        self._prover, self.one = prover, prover.facts.ring.number(1)
        self._reduced: dict[str, Ratio] = {}

    def cleaned(self, terms: Sum) -> Sum:
        """With each coefficient in normal form, where a root or a hypothesis relates the atoms."""
        if not self._prover.relations:
            return terms
        reduced = ((word, self.reduced(factor)) for word, factor in terms.items())
        return {word: factor for word, factor in reduced if factor}

    def reduced(self, ratio: Ratio) -> Ratio:
        if ratio.rational is not None:
            return ratio
        if ratio.key not in self._reduced:
            self._reduced[ratio.key] = self._prover.reduced(ratio)
        return self._reduced[ratio.key]

    def doubtful_factors(self, ratio: Ratio) -> list[Poly]:
        """The factors of a non-zero ratio that may vanish somewhere."""
        finder = self._prover.finder
        if ratio.top.is_constant() or 0 not in finder.of(ratio.top).signs:
            return []
        return [factor for factor, _ in ratio.top.factor()[1] if 0 in finder.of(factor).signs]

    def show_zeros(self, terms: Sum) -> None:
        """Tell the checker which coefficients vanish, though they do not look it."""
        for factor in terms.values() if self._prover.relations else ():
            if not self.reduced(factor):
                self._prover.is_zero(self._prover.written(factor))
