"""What is a step, what it may rest on, and what a notation file changes."""

import pytest

import verify

CHAIN = r"""
\begin{align}
  J &= (x + y)^T Q (x + y) \\
    &= x^T Q x + x^T Q y + y^T Q x + y^T Q y \\
  J &= x^T Q x + 2 x^T Q y + y^T Q y
\end{align}
which is
\[ J = x^T Q (x + 2 y) + y^T Q y. \]
"""
NOTATION = """
[letters]
'x, y' = "n x 1"
Q = "n x n, symmetric"
J = "real"
"""


def test_a_chain_runs_over_rows_and_displays(scanned):
    steps = scanned(CHAIN).steps
    assert [(step.kind, step.verdict, step.lines) for step in steps] == [
        ("premise", None, (3, 3)),
        ("step", "proved", (3, 4)),
        ("step", "proved", (4, 5)),
        ("step", "proved", (5, 8)),
    ]
    assert [step.given for step in steps] == [(), (), ("Q symmetric",), ()]


def test_certificates_are_accepted_by_the_checker(scanned, tmp_path):
    scanned(CHAIN).save_certificate(tmp_path / "step.json")
    assert verify.check(tmp_path / "step.json").proved


def test_a_slip_is_shown_with_its_term_and_is_refuted_only_with_a_notation(scanned):
    slipped = CHAIN.replace("(x + 2 y)", "(x + y)")
    (step,) = scanned(slipped).suspects
    assert (step.line, step.verdict, step.reason) == (8, "undecided", "left minus right is x' Q y")
    (step,) = scanned(slipped, NOTATION).suspects
    assert step.verdict == step.results[0].certificates[0]["verdict"] == "refuted"
    (step,) = scanned(slipped, NOTATION.replace("x, y", "x")).suspects
    assert step.verdict == "undecided"


def test_a_declared_letter_is_symmetric_only_if_it_is_said_to_be(states):
    assert states(CHAIN, NOTATION.replace(", symmetric", ""))[2] == "refuted"


def test_shapes_that_do_not_fit_are_suspect(scanned):
    rows = r"\[ J = \sum_k (x^T N u + u^T N^T x) = \sum_k (x^T N u + x^T N u^T) \]"
    (step,) = scanned(rows).suspects
    assert "the shapes do not fit" in step.reason


def test_a_step_is_given_just_the_premises_that_it_needs(scanned):
    last = scanned(
        r"""Let $K = R^{-1} B^T P$ and $L = 2 B^T$, where $P$ solves
        \[ A^T P + P A - P B R^{-1} B^T P + Q = 0. \]
        Then \[ (A - B K)^T P + P (A - B K) = -Q - K^T R K. \]"""
    ).steps[-1]
    assert last.verdict == "proved"
    assert [each.split()[0] for each in last.given] == ["K", r"A^\top", "R"]


@pytest.mark.parametrize(
    "latex",
    [
        r"\[ A^T P + P A = -Q \]",
        r"Suppose that \[ A B^T = B^T A. \]",
        r"\[ x^T P x \le 1 \]",
        r"\[ u = -K^T x \] Instead, let \[ u = K^T x. \]",
    ],
)
def test_what_the_author_imposes_is_a_premise(states, latex):
    assert set(states(latex)) == {"premise"}


def test_an_equation_follows_from_the_row_before_it(states):
    rows = r"\begin{align} 0 &= 2 K S - 2 P C^T \\ K S &= %s P C^T \end{align}"
    assert states(rows % "") == ["premise", "proved"]
    assert states(rows % "-") == ["premise", "suspect"]


def test_a_slip_in_putting_an_equation_in_is_suspect(states):
    latex = r"\[ A^T P + P A + Q = 0 \] \[ W = x^T (A^T P + P A) x = %s x^T Q x \]"
    assert (states(latex % "-")[-1], states(latex % "")[-1]) == ("proved", "suspect")


def test_a_special_case_does_not_last(states):
    step = r"\[ y = C^T x + D u = C^T x \]"
    assert states("If $D = 0$, then" + step)[1] == "proved"
    assert states(r"If $D = 0$, then \[ a = b^2 \]" + step)[2] != "proved"


def test_a_suspect_step_is_no_premise(states):
    slip = r"\[ (A B)^T = A^T B^T \]"
    assert states(slip + r"\[ 2 (A B)^T = 2 A^T B^T \]") == ["suspect", "suspect"]


def test_a_function_is_read_at_equal_arguments_and_by_its_definition(states):
    assert states(r"\[ \operatorname{cov}(K (x - y)) = \operatorname{cov}(K x - K y) \]") == [
        "proved"
    ]
    assert states(r"\[ \operatorname{cov}(x - y) = \operatorname{cov}(y - x) \]") == ["unread"]
    defined = r"Let $V(x) = x^T P x$. Then \[ V(A x) + x^T x = x^T (A^T P A %s I) x \]"
    assert (states(defined % "+"), states(defined % "-")) == (["proved"], ["suspect"])


def test_a_semicolon_parts_arguments(states):
    latex = r"Let $q(x; m) = (x - m)^T (x - m)$. Then \[ q(y; 2 y) + y^T y = 2 y^T y \]"
    assert states(latex) == ["proved"]


def test_a_definition_holds_at_another_index(scanned, states):
    latex = r"\[ x_{k+1} = A x_k + w_k \] \[ J = c^T x_N = c^T A x_{N-1} %s c^T w_{N-1} \]"
    assert "at k = N-1" in scanned(latex % "+").steps[-1].given[0]
    assert (states(latex % "+")[-1], states(latex % "-")[-1]) == ("proved", "suspect")
    hidden = r"Let $A = k B^T$. " + latex
    assert states(hidden % "+")[-1] != "proved"


def test_the_prose_may_say_that_a_letter_is_invertible(states):
    step = r"\[ J = x^T P^{-1} x = x^T B^T (B P B^T)^{-1} B x \]"
    assert states("Here $B$ is invertible." + step)[-1] == "proved"
    assert states("Here $B$ is not invertible." + step)[-1] != "proved"


def test_a_definition_is_differentiated(states):
    latex = r"\[ \dot x = A x, \quad V = x^T P x \] Then \[ \dot V = x^T (%s P + P A) x \]"
    assert (states(latex % "A^T")[-1], states(latex % "A")[-1]) == ("proved", "suspect")


def test_an_integral_up_to_the_present_is_differentiated(states):
    notation = "claims = [2]\n[letters]\n'z^N' = 'n x 1, varying'\nW = 'n x n'"
    latex = "\\[ V = \\int_{t-h}^t |\\dot z^N(s)|_W^2 ds \\]\n\\[ \\dot V = %s \\]"
    rate = r"|\dot z^N(t)|_W^2 - |\dot z^N(t-h)|_W^2"
    assert states(latex % rate, notation)[1] == "proved"
    assert states(latex % "0", notation)[1] == "refuted"


def test_a_bound_follows_from_an_equal_one(states):
    latex = r"\[ V \le (x + y)^T (x + y) \] so \[ V \le x^T x %s 2 x^T y + y^T y \]"
    assert states(latex % "+", "claims = [1]")[1] == "proved"
    assert states(latex % "-", "claims = [1]")[1] != "proved"


def test_an_inequality_is_proved_or_refuted(states):
    notation = "claims = [1]\n[letters]\n'x, y' = 'n x 1'\na = 'positive'"
    young = r"\[ %s x^T y \le a x^T x + a^{-1} y^T y \]"
    assert (states(young % 2, notation), states(young % 3, notation)) == (["proved"], ["refuted"])


def test_a_counterexample_meets_the_premises_that_bear_on_the_step(states):
    notation = "claims = [2]\n[letters]\nA = 'n x n'\n'P, Q' = 'n x n, positive definite'"
    latex = "\\[ A^T P + P A + Q = 0 \\]\n\\[ A^T P + P A %s 0 \\]"
    assert (states(latex % "<", notation)[1], states(latex % ">", notation)[1]) == (
        "proved",
        "refuted",
    )


def test_the_notation_names_hypotheses_and_steps_to_leave_out(states):
    latex = "\\[ A B^T = B^T A \\label{commute} \\]\n\\[ A^2 B^T = B^T A^2 \\]"
    assert states(latex) == ["suspect", "suspect"]
    assert states(latex, "hypotheses = ['commute']") == ["premise", "proved"]
    assert states(latex, "skip = ['1-2']") == ["unread", "unread"]


def test_the_notation_says_what_a_superscript_means(states):
    latex = r"\[ (A B)^* = B^* A^* \]"
    assert states(latex) == ["unread"]
    assert states(latex, "[superscripts]\n'*' = 'transpose'") == ["proved"]


@pytest.mark.parametrize(
    ("notation", "message"),
    [
        ("letter = 1", "has the key 'letter'"),
        ("[letters]\nA = 'n x m, symmetric'", "cannot be 'symmetric'"),
        ("[letters]\n'A B' = 'real'", "is not one letter"),
        ("[letters]\nA = 'real'\n'A, B' = 'n x n'", "declares A in two ways"),
        ('[letters]\n"\\beta" = "real"', "in single quotes"),
        ("[letters]\nskip = [1]", "must stand above"),
        ("claims = ['eq:lost']", "neither the label"),
        ("given = ['A + B']", "is not one equation"),
        ("given = ['A = \\lim B']", "holds a limit"),
        ("[superscripts]\nT = 'power'", "is .transpose. or .name."),
    ],
)
def test_a_faulty_notation_is_refused(scanned, notation, message):
    with pytest.raises(verify.BadInput, match=message):
        scanned(CHAIN, notation)


def test_a_claim_takes_its_formula_from_latex():
    notation = {"letters": {"A, B": "n x n"}}
    square = r"(A + B)^2 = A^2 + 2 A B + B^2"
    assert verify.formula(square, notation).refuted
    assert verify.formula(square).verdict == "undecided"
    proved = verify.formula(square, notation, given="A B = B A")
    assert proved.proved
    assert proved.statement.startswith("given A B = B A")
    for faulty in ("A + B", r"A \approx B", r"A = B \text{ if } C = 0", r"A = A \text{ mostly}"):
        with pytest.raises(verify.BadInput):
            verify.formula(faulty, notation)


@pytest.mark.parametrize(
    "step",
    [
        r"\min_u \{ (a + u)^2 + u^2 \} = \underset{u}{\min} \{ a^2 + 2 a u + 2 u^2 \}",
        r"\max_u x^T x + (x + u)^T (x - u) = \max_u 2 x^T x - u^T u",
        r"\|A x - A y\| = \|A (x - y)\|",
        r"E(A x (A x)^T) = E(A x x^T A^T)",
        r"\sum_{k=0}^N x_k^T Q x_k = \sum_{k=0}^{N-1} x_k^T Q x_k + x_N^T Q x_N",
        r"\sum_{k=0}^N B u(k) = B u(0) + \sum_{k=1}^N B u(k)",
        r"(A x^{(i)})^T y^- = x^{(i)T} A^T y^-",
        r"(A x^-)^T y = x^{-^T} A^T y",
    ],
)
def test_algebra_under_an_operator_or_at_the_end_of_a_sum_is_proved(states, step):
    assert states(rf"\[ {step} \]") == ["proved"]


def test_a_number_that_is_put_for_a_letter_is_not_suspect(states):
    assert states(r"At the third point, \[ y = a x_3 = a \cdot 5 \]") == ["premise", "undecided"]


def test_a_vector_of_ones_excuses_a_step_only_beside_its_length(states):
    slip = r"\[ c = \bm 1^T (A x - y) = \bm 1^T A x + \bm 1^T y \]"
    mean = r"\[ c = \bm 1^T (x - \frac{1}{n} \bm 1 \bm 1^T x) + y^T \bm 1 = y^T \bm 1 \]"
    assert states(slip)[-1] == "suspect"
    assert states(mean)[-1] == "undecided"
