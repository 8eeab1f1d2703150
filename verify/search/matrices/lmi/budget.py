"""How long a search may go on. It counts steps, so the same problem gets the same answer."""

from dataclasses import dataclass


@dataclass
class Budget:
    """`effort` multiplies each allowance of steps or rounds."""

    effort: int = 1
    # Whether an allowance ended a path that could have gone on.
    ran_out: bool = False
    # Whether the dense search was needed, and the problem was too large for it.
    too_large: bool = False
