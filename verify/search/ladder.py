"""Raise the precision until the checker accepts a witness, or give up and say why."""

import warnings
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from verify.checker.balls import working_precision
from verify.checker.certificate import Json, issue_certificate
from verify.checker.errors import NotProved, TooLarge
from verify.result import Result, concluded, undecided
from verify.search.convert import SearchFailed

PRECISIONS = (128, 256, 512, 1024, 2048)


def certify(
    kind: str,
    statement: Json,
    propose: Callable[[int], Iterable[Json]],
    *,
    precisions: Sequence[int] = PRECISIONS,
    notes: Sequence[str] = (),
    advice: str = "the problem may lie on the very edge of what holds",
) -> Result:
    """`propose(bits)` yields witnesses, for or against, and runs at that working precision."""
    obstacle = "no candidate was found"
    for precision in precisions:
        # Candidates may overflow or be ill-conditioned: the checker is the judge of that.
        with working_precision(precision), warnings.catch_warnings(action="ignore"):
            try:
                for witness in propose(precision):
                    try:
                        certificate, conclusion = issue_certificate(
                            kind, statement, witness, precision
                        )
                    except NotProved as error:
                        obstacle = str(error)
                        continue
                    return concluded(
                        conclusion, certificate | ({"notes": list(notes)} if notes else {})
                    )
            except (NotProved, SearchFailed, np.linalg.LinAlgError, ZeroDivisionError) as error:
                obstacle = str(error)
            except TooLarge as error:
                return undecided(f"{obstacle}, and {error}").noting(*notes)
    return undecided(f"at {precisions[-1]} bits, {obstacle}; {advice}").noting(*notes)
