"""What a reader would call false is not proved, and what the paper makes true is not refuted."""

import pytest

import verify

LETTERS = """
[letters]
'a, b, c' = "real"
k = "positive"
'A, B' = "n x n"
P = "n x n, symmetric, varying"
'x, y, x_j, x_{j+1}, x_{j+2}' = "n x 1, varying"
"""


@pytest.mark.parametrize(
    "latex",
    [
        r"\[ \sum_k e^{-akT} b_k = e^{-akT} \sum_k b_k \]",
        r"\[ \int_0^t e^{Ast} x(s) ds = e^{Ast} \int_0^t x(s) ds \]",
        r"\[ \sum_{i<j} a_i b_j = b_j \sum_{i<j} a_i \]",
        r"\[ \sum_{ij} a_i b_j = b_j \sum_{ij} a_i \]",
        r"\[ \int_0^{\log a} x^2 dt \ge 0 \]",
        r"Let $k = 1$. \[ \sum_{k=1}^n k a_k = \sum_{k=1}^n a_k \]",
        r"\[ K_i = 2 T_i \] \[ 3 K_p = 6 T_p \]",
        r"\[ x(t + a) + x(t - a) = x(t + b) + x(t - b) \]",
        r"\[ \lambda_1(A B + C D) = \lambda_1(A B) + \lambda_1(C D) \]",
        r"\[ det(A + B) = det(2A) + det(B - A) \]",
        r"\[ (x \cdot y)^2 = (x \cdot x)(y \cdot y) \]",
        r"\[ \vec a \vec b = \vec b \vec a \]",
        r"\[ (j \omega)^2 \ge 0 \]",
        r"\[ a + O(h) - O(h) = a \]",
        r"\[ (a \pm b) - (a \pm b) = 0 \]",
        r"\[ (a + \dots) - (a + \dots) = 0 \]",
        r"\[ I(t) R^{-1} = R^{-1} t \]",
        r"\[ {A^{-1}}_{11} A_{11} = I \]",
        r"\[ \frac{d}{dt} (A[t] x) = A[t] \dot x \]",
        r"\[ \frac{d}{dt} (A_{\sigma(t)} x) = A_{\sigma(t)} \dot x \]",
        r"\[ 2 (a + b) = 2 a + 2 b \text{ + noise} \]",
        r"\[ \text{sat} \, a + b = b + a \]",
        r"It is not true that $A B = B A$. Then \[ C^T A B = C^T B A \]",
        r"\def\y{b} \begin{proof} \def\y{a} \end{proof} \[ 2 \y = a + a \]",
        r"\[ x\,dy = y\,dx \]",
        r"\[ d(xy) = x\,dy \]",
        r"\[ (F * G) H = F (G * H) \]",
        r"\[ a \times (b + c) = (b + c) \times a \]",
        r"\[ R^{-1} I_d + R^{-1} I_q = 2 R^{-1} \]",
        r"\[ I_1 = 2 I_2 \] \[ R^{-1} I_2 I_2 = R^{-1} I_2 \]",
        r"\[ A_{ij}^{-1} A_{ij} = 1 \]",
        r"\[ A^{-1}_{11} A_{11} = I \]",
        r"So \iffalse $A B = B A$ \fi \[ C^T A B = C^T B A \]",
        r"\iffalse \ifx ab \fi $A B = B A$ \fi \[ C^T A B = C^T B A \]",
        r"If $A B = B A$, we are done. Otherwise \[ C^T A B = C^T B A \]",
        r"If $a > b$, take \[ c = 4 b \] Otherwise \[ 2 c = 8 b \]",
        "\\[ 2 a = a + a \n% a remark\n + b \\]",
        r"\[ h(x) = 0 \] \[ h(y) + a = a \]",
        r"\[ E[x] = 0 \] \[ E[x x^T] + Q = Q \]",
        r"\[ E(x x^T) y = E(x x^T y) \]",
        r"\[ f(x) = \sum_k x a_k \] \[ 2 f(b_k) = 2 \sum_k b_k a_k \]",
        r"\[ f^{-1}(a + b) f = a + b \]",
        r"\[ P = P - K C P \] \[ 2 K C P + Q = Q \]",
        r"\[ x = 2 y \] \[ x \gets x + 1 \] \[ 3 x = 6 y \]",
        r"\[ 1,000 a = 0 \]",
        r"\[ a + d = c \] \[ x\,dy = y\,dx \]",
        r"\[ A \times (B \times C) = (A \times B) \times C \]",
        r"\[ V = R I_r + L^{-1} I_m = R + L^{-1} \]",
        r"\[ \dot I = V L^{-1} \] \[ I R = R \]",
        r"If $A B = B A$, we are done. If $A B \ne B A$, \[ C^T A B = C^T B A \]",
        r"If they commute, i.e. $A B = B A$, we are done. Else \[ C^T A B = C^T B A \]",
        r"Take $f(x)$ and $g(x)$. \[ (f g)(a + b) = (f g)(a) + (g f)(b) \]",
        r"Let $x = 2 y$. \[ \int_0^2 f(x) dx = \int_0^2 f(2 y) dx \]",
        r"Let $u = K x$. \[ \min_u (u^T R u) = \min_u (x^T K^T R K x) \]",
        r"\[ R u + p = 0 \] \[ \min_u (u^T R u) = \min_u (-u^T p) \]",
        r"\[ \min_{u > 0} (u + 1)^2 = \min_u (u^2 + 2 u + 1) \]",
        r"\[ \|A x - A y\|_1 = \|A (x - y)\|_2 \]",
        r"\[ \sum_{k=0}^N a_k = \sum_{k=0}^{N-1} a_k + a_{N-1} \]",
        r"\[ \sum_{k=0}^N A^k b_k = \sum_{k=0}^{N-1} A^k b_k + A^k b_N \]",
        r"\[ \sum_{t=0}^N y(t) a_t = \sum_{t=0}^{N-1} y(t) a_t + y(t) a_N \]",
    ],
)
def test_a_false_step_is_not_proved(states, latex):
    assert "proved" not in states(latex)


@pytest.mark.parametrize(
    "latex",
    [
        r"\[ (x + v\,dt) - x = v\,dt \]",
        r"\[ (a + d) x = a x + d x \]",
        r"\[ 2 * a * 3 = 6 a \]",
        r"Let $x \in \mathbb{R}^d$. \[ A^{-1} (A + I_d) x = x + A^{-1} x \]",
        r"\[ (a + b) \iffalse + c \fi = b + a \]",
        r"\iffalse $K = 3 B$ \else $K = 2 B$ \fi \[ C K = 2 C B \]",
        r"Let $K = 2 B$. If $A B = B A$, we are done. Otherwise \[ C K = 2 C B \]",
    ],
)
def test_a_look_alike_that_is_in_no_doubt_is_proved(states, latex):
    assert states(latex) == ["proved"]


@pytest.mark.parametrize(
    ("before", "step", "after"),
    [
        (r"\[ A B = B A \] \section{Next}", "(A + B)^2 = A^2 + 2 A B + B^2", ""),
        (r"\[ b = 0 \] \[ y = 2 x \] \[ c = 3 \]", "2 a + b = a + a", ""),
        ("Let $a > 0$.", r"a + b \ge b", ""),
        (r"Let $a \in [0, 1]$.", r"a^2 \le a", ""),
        (r"\[ a \ne 0, \quad a b = 0 \]", "2 b = b", ""),
        (r"\[ |a| \le 1 \]", r"a^2 \le 1", ""),
        (r"\[ a \le b, \quad b \le c, \quad c \le a \]", "2 a = a + b", ""),
        ("", "(a + b)^2 = a^2 + b^2", "since $a b = 0$."),
        ("As they are orthogonal,", r"\|x + y\|^2 = \|x\|^2 + \|y\|^2", ""),
        (r"\[ x_{j+1} = A x_j \]", "x_{j+2} = A^2 x_j", ""),
        (r"\[ y = A x \]", "y(0) = A x(0)", ""),
        (r"\[ x^T x = 1 \]", r"x^T \dot x = 0", ""),
        (r"\[ A x = B x \quad \forall x \]", "2 A = 2 B", ""),
        (r"\[ c = 2 a \] and also let \[ c = b + b \]", "3 a = 3 b", ""),
        (r"\[ A = A - A B \]", "2 A B = A B", ""),
        (r"\[ k = 3 a \]", r"2 a \ge a", ""),
        ("", r"\dot P + \dot P^T = 2 \dot P", ""),
        ("", r"\dot A x + x = x", ""),
    ],
)
def test_a_true_step_is_not_refuted(states, before, step, after):
    assert "refuted" not in states(f"{before}\n\\[ {step} \\]\n{after}", "claims = [2]" + LETTERS)


@pytest.mark.parametrize(
    "latex",
    [r"\[ c = 2 a - b = 0 \]", r"We require \[ y = A B x = B A x \]"],
)
def test_a_chain_that_ends_in_a_condition_is_not_refuted(states, latex):
    assert "refuted" not in states(latex, LETTERS)


def test_what_the_notation_declares_too_does_not_hinder_a_refutation(states):
    latex = r"Let $k > 0$ and $a \in \mathbb{R}$. Then \[ c = (a + k)^2 = a^2 + k^2 \]"
    assert states(latex, LETTERS)[-1] == "refuted"


def test_an_o_in_a_block_is_a_letter_and_no_zero(states):
    letters, row = {"letters": {"O, A": "n x n"}}, r"\begin{bmatrix} O & A \end{bmatrix}"
    product = row + r"\begin{bmatrix} A \\ A \end{bmatrix}"
    assert verify.formula(product + " = O A + A A", letters).proved
    assert verify.formula(product + " = A A", letters).refuted
    assert "proved" not in states(rf"Let $O = C A$. Then \[ {product} = A A \]")


@pytest.mark.parametrize("value", ["A + A^T", r"\frac12 (A + A^T)"])
def test_neither_convention_for_the_hermitian_part_is_assumed(value):
    result = verify.formula(rf"\operatorname{{He}}(A) = {value}", {"letters": {"A": "n x n"}})
    assert result.verdict == "undecided"


@pytest.mark.parametrize(
    "step",
    [
        r"\sum_{k=0}^N B u_k = B u_0 + \sum_{k=0}^{N-1} B u_k",
        r"\sum_{k=0}^N B u_k = B u_N + \sum_{k=1}^N B u_k",
        r"\sum_{k=0}^N B u_k = B u_N + \sum_{k=0}^{N-2} B u_k",
        r"\min_u \{ (a + u)^2 \} = \min_u \{ a^2 + u^2 \}",
        r"\|A x - A y\| = \|A (x + y)\|",
    ],
)
def test_a_wrong_end_of_a_sum_or_a_slip_under_an_operator_is_not_proved(states, step):
    assert "proved" not in states(rf"\[ {step} \]")


def test_declared_letters_spell_no_operator_and_no_constant():
    letters = {"letters": {r"t, r, a, b, \pi": "real"}}
    assert verify.formula("t r(a + b) = t r a + t r b", letters).proved
    assert verify.formula("t r(a b) = a b", letters).refuted
    assert verify.formula(r"\pi > 3", letters).refuted
    assert verify.formula(r"\pi > 3", {"letters": {"a": "real"}}).proved
