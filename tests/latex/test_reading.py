"""How people write. Each true step is proved, and is suspect once a slip is put into it."""

import random

import pytest

import verify

# A display, a part of it, and what makes it false in that part's place.
HABITS = [
    (r"(AB)^\top &= B^\top A^\top", r"B^\top A^\top", r"A^\top B^\top"),
    (r"(AB)^{\mathsf{T}} =& B^\intercal A^T", r"B^\intercal", "B"),
    (r"(Ax)'P(Ax) &=& x'A'PAx", "x'A'PA", "x'APA'"),
    (r"(Ax)^t P y = x^t A^t P y", "A^t P", "P A^t"),
    (r"(A^T)^{-1} B = A^{-T} B", "A^{-T}", "A^{-1}"),
    (r"(C P^-)^T = P^{-\mathsf{T}} C^T", "C^T", "C"),
    (r"x^T (A + B) x &= x^T A x + \\ &+ x^T B x", "+ x^T B", "- x^T B"),
    (r"x^T (A - B) x &= x^T A x - \\ &- x^T B x", r"- \\ &-", r"+ \\ &+"),
    (r"A^T \left( B \right. \\ &\left. + C \right) = A^T B + A^T C", "+ C", "- C"),
    (r"A^T \{ B + C \} = A^T \bigl[ C + B \bigr]", "C + B", "C - B"),
    (
        r"\mathbf{Ax_k} + \hat{\bm{x}}_k = \mathbf{\hat x_k} + \mathbf{A}\mathbf{x}_k",
        "} + \\mathbf{A}",
        "} - \\mathbf{A}",
    ),
    (r"P_{n|n-1}^T (I - K) = P_{n \mid n-1}^T - P_{n|n-1}^T K", "- P", "+ P"),
    (r"x^T(t) P(t) x(t) + x^T P x = 2 x(t)^T P x", "2 x", "3 x"),
    (r"\|x + y\|^2 = x^T x + 2 x^T y + \lVert y \rVert_2^2", "2 x", "x"),
    (r"\|x\|^4 + x^T y = y^T x + \|x\|^2 x^T x", r"\|^2 x", r"\|^3 x"),
    (r"\frac{1}{2} (a + b)^2 = \tfrac12 a^2 + ab + b^2 / 2", "+ ab", "- ab"),
    (r"\operatorname{tr}(A B^T) = \mathrm{tr}(B^T A)", "(B^T A)", "(B A)"),
    (
        r"\sum_{k=0}^\infty x_k^T (Q + R) x_k = \sum_{k=0}^\infty x_k^T Q x_k + x_k^T R x_k",
        "+ x_k",
        "- x_k",
    ),
    (r"\int_0^1 2 x^T Q x \, ds = 2 \int_0^1 x^T Q x \, \mathrm{d}s", "= 2", "= 4"),
    (r"\tfrac{d}{dt} x^T P x = \dot x^T P x + x^T P \dot x", "+ x", "- x"),
    (r"A^T {\large(} B + C {\large)} = A^T B + A^T C", "+ A", "- A"),
    (
        r"\begin{pmatrix} I_k & 0 \\ H & I \end{pmatrix} \begin{pmatrix} x \\ y \end{pmatrix}"
        r" = \begin{pmatrix} x \\ H x + y. \end{pmatrix}",
        "+ y",
        "- y",
    ),
    (r"A^T (\mathbb{E}[w] + v) = A^T v + A^T \mathbb{E}[w]", "v + A", "v - A"),
    (
        r"\begin{pmatrix} x \\ u \end{pmatrix}^T \left[\begin{array}{cc} Q & N \\ * & R \end{array}"
        r"\right] \begin{bmatrix} x \\ u \end{bmatrix} = x^T Q x + 2 x^T N u + u^T R u",
        "2 x",
        "x",
    ),
]


def display(rows):
    return f"\\begin{{align*}}\n{rows}\n\\end{{align*}}\n"


@pytest.mark.parametrize(("rows", "part", "slip"), HABITS)
def test_a_habit_is_read(states, rows, part, slip):
    assert states(display(rows)) == ["proved"]
    assert states(display(slip.join(rows.rsplit(part, 1)))) == ["suspect"]


@pytest.mark.parametrize(
    "rows",
    [
        r"f(x + y) = f(y) + f(x)",
        r"f(2x + 2y) = 2 f(x + y)",
        r"(A + B) \oplus (C) = A \oplus (C) + B \oplus (C)",
        r"(A + B)^2 = A^2 + 2AB + B^2",
        r"x^T A^k A x = x^T A^{k+1} x",
        r"e^{At} A^T = A^T e^{At}",
        r"\sum_n a_n \sum_n b_n = \sum_n a_n b_n",
        r"\left( \sum_n a_n \right)^2 = \sum_n a_n \sum_n a_n^2",
        r"\sum_n a_n b_n = b_n \sum_n a_n",
        r"\sum_{n=0}^N a_n = \sum_{n=1}^N a_n",
        r"\int_0^1 x^T y \, dt = x^T \int_0^1 y \, dt",
        r"\overline{x^2} = \overline{x}^2",
        r"\bm v^T v = v^T \bm v + \bm v^T v - v^T v",
        r"{a + b}^2 = a^2 + 2ab + b^2",
        r"a / b c = a c / b",
        r"2 \frac{1}{2} = 1",
        r"-\underbrace{a + b}_{c} = -a - b",
        r"a \pm b = a",
        r"A^T + I_1 + I_2 = A^T + 2 I_1",
        r"(fg)' = fg",
        r"2 (a + b) = 2a + 2b \quad c",
        r"(1 - a)^T = 1 - a",
        r"\sum_{k=0}^T x_k^\top x_k + (AB)^T = \sum_{k=0}^T x_k^\top x_k + B^T A^T",
        r"\mathbf{a} \times \mathbf{b} = \mathbf{b} \times \mathbf{a}",
        r"\min_u a + b = b + \min_u a",
        r"a + \unknown b = a + b",
        r"a + \text{small terms} = a",
    ],
)
def test_what_may_mean_something_else_is_not_proved(states, rows):
    assert not {"proved", "refuted"} & set(states(display(rows)))


def test_a_second_column_casts_no_suspicion(states):
    rows = r"y &= 2 (a + b) & z &= 3 (a - b) \\ &= 2a + 2b & &= 3a - 3b"
    assert "suspect" not in states(display(rows))


def test_macros_are_expanded_where_they_stand(states):
    definitions = r"""
        \newcommand{\T}{^\top} \def\pair#1#2{(#1 + #2)} \newcommand{\times}[2][2]{#1 #2}
        \DeclareMathOperator{\tr}{tr} \newcommand{\eq}[1]{\begin{equation}#1\end{equation}}
    """
    step = r"\eq{\tr(\pair{A}{A}\T) = \times{\tr(A)}}"
    redefined = r"\renewcommand{\times}[1]{3 #1}"
    assert states(definitions + step + redefined + step) == ["proved", "suspect"]


@pytest.mark.parametrize("definition", [r"\def\a{\a}", r"\def\a{\b\b}\def\b{x\a}"])
def test_a_macro_without_end_is_refused(scanned, definition):
    with pytest.raises(verify.BadInput, match=r"paper\.tex:2: the macro \\. expands without end"):
        scanned(definition + "\n\\[ \\a = 1 \\]")


def test_an_input_loop_is_refused_and_a_missing_input_is_noted(scanned):
    with pytest.raises(verify.BadInput, match="inputs itself"):
        scanned(r"\input{paper}")
    assert "inputs lost, which does not exist" in scanned(r"\input{lost}").notes[0]


def test_a_chapter_takes_its_macros_from_a_file(tmp_path):
    chapter = tmp_path / "chapter.tex"
    chapter.write_text(r"\[ (AB)\T = B\T A\T \]")
    (tmp_path / "mine.tex").write_text(r"\newcommand{\T}{^T}")
    assert [step.kind for step in verify.scan(chapter).steps] == ["unread"]
    assert verify.scan(chapter, macros=tmp_path / "mine.tex").proved
    (tmp_path / "mine.tex").rename(tmp_path / "macros.tex")
    assert "macros.tex" in verify.scan(chapter).notes[0]


def test_what_is_unread_is_listed_with_its_cause(scanned):
    steps = scanned(display(r"a &= \lim_n a_n \\ b &\approx c \\ s &= a_1 + \dots + a_n")).steps
    assert [step.kind for step in steps] == ["unread"] * 3
    for step, cause in zip(steps, ["a limit", r"\approx", "an ellipsis"], strict=True):
        assert cause in step.reason


def test_any_run_of_tokens_is_scanned_without_a_crash(scanned):
    words = r"A x \gamma 2 0 I + - = = \le ^T ^{-1} ^2 _k ' ( ) [ ] { } | \| & \\ , \quad / \cdot "
    words += r"\frac \hat \sum_k \int dt \left \right \begin{bmatrix} \end{bmatrix} \text{if} \sqrt"
    tokens = words.split()
    draw = random.Random(0)
    rows = [" ".join(draw.choices(tokens, k=draw.randint(1, 9))) for _ in range(200)]
    result = scanned("".join(display(f"A x = {row}") + r"\section{}" for row in rows))
    assert len({step.passage for step in result.steps}) > 150
    assert not result.refuted
