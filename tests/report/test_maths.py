from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from verify.report.maths import mathml, pieces


def parsed(latex):
    return ElementTree.fromstring(f"<p>{mathml(latex).replace('<wbr>', '')}</p>")


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"\frac{a}{b}", "<mfrac>"),
        (r"\begin{bmatrix} x \\ y \end{bmatrix}^\top", "<msup><mrow>"),
        (r"P \succeq 0", '<mo form="infix">⪰</mo></math><wbr>'),
        (r"\mathcal L", "\u2112"),
        (r"\mathrm{d}x", '<mi mathvariant="normal">d</mi>'),
        (r"\begin{aligned} a &= b \\ &= c \end{aligned}", "<mtable>"),
        (r"\text{<script>}", "<mtext>&lt;script&gt;</mtext>"),
        (r"\text{&#x3C;b&#x3E;}", "&lt;b&gt;"),
    ],
)
def test_typesetting(latex, expected):
    assert expected in mathml(latex)


@pytest.mark.parametrize(
    "latex", [r"\frac{a}", "a{b", "x^", r"\mine x", r"\left(", r"\href{page.html}{x}", "{" * 3000]
)
def test_faulty_or_outward_latex_stays_text(latex):
    assert (
        "".join(text for text, formula in pieces(f"a ${latex}$ b") if not formula)
        == f"a ${latex}$ b"
    )


@pytest.mark.parametrize(
    ("text", "plain"), [("$5 and $6", "$5 and $6"), (r"\$x\$", "$x$"), ("$", "$")]
)
def test_a_dollar_need_not_open_a_formula(text, plain):
    assert "".join(piece for piece, formula in pieces(text) if not formula) == plain


FRAGMENTS = [
    r"\text{<b>}",
    r'\color{"><b>}',
    r'\hspace{1" onclick="x}',
    r"\mbox{</math>}",
    "<",
    "&",
]
FRAGMENTS += [r"\operatorname{<i>}", r"\rule{9em}{9em}", "x", "_1", r"\text{&#x0001B;}"]


@given(st.lists(st.sampled_from(FRAGMENTS), min_size=1, max_size=4).map(" ".join))
def test_nothing_but_mathml_comes_out(latex):
    if mathml(latex) is not None:
        for element in parsed(latex).iterfind(".//*"):
            assert element.tag.startswith("m")
            assert not any(name.startswith(("on", "href", "style")) for name in element.attrib)
