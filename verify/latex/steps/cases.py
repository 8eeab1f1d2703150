"""What is supposed after "if" lapses at "otherwise", with all that was found from it."""

from verify.latex.steps import cues
from verify.latex.steps.premises import Premise, Premises
from verify.latex.syntax.passages import Passage
from verify.latex.syntax.tokens import written


class Cases:
    def __init__(self) -> None:
        self._passage: Passage | None = None
        # What was known before the latest supposition.
        self._before: set[Premise] | None = None
        # What the sentences of all the suppositions have laid down.
        self._supposed: set[Premise] = set()
        self._is_supposing = False

    def ends_one(self, passage: Passage, premises: Premises) -> bool:
        """Whether the words before it end a case, whose premises are then set aside."""
        if passage is self._passage:
            return False
        self._passage = passage
        if self._is_supposing and self._before is not None:
            self._supposed |= set(premises.known()) - self._before
        ended = self._before is not None and cues.turns_to_another_case(passage.lead)
        if ended:
            lasting = (self._before or set()) - self._supposed
            premises.keep(lambda each: each.standing or each in lasting)
            self._before, self._supposed = None, set()
        self._is_supposing &= not (ended or cues.ends_sentence(passage.lead))
        if not self._is_supposing and cues.supposes(f"{passage.lead} {written(passage.tokens)}"):
            self._before, self._is_supposing = set(premises.known()), True
        return ended
