"""Figures without pyplot, which would touch the caller's backend and open windows."""

import io
from pathlib import Path
from typing import TYPE_CHECKING

from verify.atomic import write_bytes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
BLACK, BLUE, ORANGE = "#000000", "#0072B2", "#D55E00"


def new_figure(width: float = 6.4, height: float = 3.6) -> "Figure":
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def save_figure(figure: "Figure", path: Path) -> None:
    stream = io.BytesIO()
    figure.savefig(stream, format="png", dpi=150)
    write_bytes(path, stream.getvalue())
