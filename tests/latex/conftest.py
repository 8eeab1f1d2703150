import pytest

import verify


@pytest.fixture
def scanned(tmp_path):
    """The scan of some LaTeX, with a notation file if its text is given."""

    def scan(latex, notation=None):
        (tmp_path / "paper.tex").write_text(latex)
        if notation is not None:
            (tmp_path / "notation.toml").write_text(notation)
        return verify.scan(tmp_path / "paper.tex", notation and tmp_path / "notation.toml")

    return scan


@pytest.fixture
def states(scanned):
    """One word for each relation of some LaTeX."""

    def states(latex, notation=None):
        steps = scanned(latex, notation).steps
        return [
            "suspect" if x.suspect and x.verdict != "refuted" else x.verdict or x.kind
            for x in steps
        ]

    return states
