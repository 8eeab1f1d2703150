"""Appendix C: the algebra in the proof of Proposition 3, for every N."""

import sympy as sp

from proofs_checks.model.closed_loop import DESIGNED, FREE, GAINS_EXIST, THEOREM_1, Loop
from proofs_checks.model.psi import SIZES, P_e, P_z, h, part, printed_Psi, selectors
from verify import Matrix, Result, all_of, claim, matrix_identity, matrix_inequality

SOURCE = "prop:h:proof"
epsilon, alpha = sp.symbols("epsilon alpha", positive=True)
# The gains are those for q, and A is that for q - epsilon.
REDUCED = DESIGNED.where(A=FREE.A - epsilon * FREE.I)


def PsiSchur(p: Loop, P_z: Matrix = P_z, P_e: Matrix = P_e) -> Matrix:
    Psi, gamma, sigma = printed_Psi(p, P_z, P_e), p.gamma, p.sigma
    first = Psi[0][0] + gamma * sigma * P_z**2
    mixed = Psi[0][1] - gamma * sigma * P_z @ P_e
    second = Psi[1][1] + gamma**2 * P_e @ p.L @ p.L.T @ P_e + gamma * sigma * P_e**2
    return Matrix.block([[first, mixed], [mixed.T, second]])


def complement(Psi: list[list[Matrix]], *eliminated: int) -> Matrix:
    """The Schur complement of these blocks, in the first two and them."""
    side = Matrix.block([[Psi[i][j - 1] for j in eliminated] for i in range(2)])
    return part(Psi, 1, 2) - side @ part(Psi, *eliminated).inv() @ side.T


def diagonal(first: Matrix, second: Matrix) -> Matrix:
    return Matrix.block([[first, 0], [0, second]])


@claim(
    "cited.schur-complement",
    r"A symmetric block matrix is negative definite exactly when one diagonal block and its Schur "
    r"complement are. So if one diagonal block is, the whole becomes so once a large enough "
    r"multiple of $I$ is taken from the other; and it stays so under small changes.",
    title="The Schur complement lemma",
    source=SOURCE,
    rests_on="cited.spectral-theorem",
)
def schur_complement() -> Result:
    P, R = Matrix("P", "n", symmetric=True), Matrix("R", "m", symmetric=True)
    S, I = Matrix("S", "n", "m"), Matrix.identity("m")
    M, E = (Matrix(name, "m", symmetric=True) for name in "ME")
    largest = sp.Symbol("lambda", real=True)

    def whole(corner: Matrix) -> Matrix:
        return Matrix.block([[P, S], [S.T, corner]])

    def negative(matrix: Matrix, *given: object) -> Result:
        return matrix_inequality(matrix, "<", 0, given=given)

    of_P, of_R = R - S.T @ P.inv() @ S, P - S @ R.inv() @ S.T
    parts = {}
    for name, block, rest in (("P", P, of_P), ("R", R, of_R)):
        parts[f"if, by {name}"] = negative(whole(R), block < 0, rest < 0)
        parts[f"only if, by {name}"] = all_of(
            [negative(block, whole(R) < 0), negative(rest, whole(R) < 0, block < 0)]
        )
    parts["a large multiple of I"] = negative(
        whole(R - alpha * I), P < 0, of_P <= largest * I, alpha > largest
    )
    parts["a small change"] = negative(M + E, -epsilon * I >= M, epsilon * I > E)
    return all_of(parts).noting(
        "By the spectral theorem, lambda may be the largest eigenvalue of the complement, and "
        "-epsilon that of a negative definite M."
    )


@claim(
    "prop3.schur",
    r"In the first four block rows and columns of $\Psi$, the Schur complement of "
    r"$\mathrm{diag}\{-\gamma\sigma I,-\gamma^{-2}\}$ has the blocks $\Psi_{11}+\gamma\sigma "
    r"P_z^2$, $\Psi_{12}-\gamma\sigma P_zP_e$ and $\Psi_{22}+\gamma^2P_eLL^\top P_e+\gamma\sigma "
    r"P_e^2$. At $\sigma=0$ the third row is zero, and the same holds without it.",
    title="The Schur complement in the leading blocks",
    source="PsiSchur",
)
def schur() -> Result:
    Psi, linear = printed_Psi(FREE), FREE.where(sigma=0)
    Psi_linear = printed_Psi(linear)
    corner = diagonal(-FREE.gamma * FREE.sigma * FREE.I, -Matrix.identity(1) / FREE.gamma**2)
    sides: list[tuple[Matrix, Matrix | int]] = [
        (part(Psi, 3, 4), corner),
        (complement(Psi, 3, 4), PsiSchur(FREE)),
    ]
    sides += [(Matrix.block([Psi_linear[2]]), 0), (complement(Psi_linear, 4), PsiSchur(linear))]
    return all_of(matrix_identity(*pair) for pair in sides).noting(
        "The appendix writes Psi with a tilde for four block rows, and the proof of Theorem 2 "
        "uses the same name for six."
    )


@claim(
    "prop3.decoupling",
    r"With $P_z=X$, $P_e=Y$ and the gains of Theorem 1, that complement is block diagonal. Its "
    r"blocks are the left sides of the equations for $X$ and for $Y$, with $\tilde A$ for $A$.",
    title="The off-diagonal block vanishes",
    source=[SOURCE, "PsiSchur"],
    rests_on="theorem1.observer-gain",
)
def decoupling() -> Result:
    p = DESIGNED.where(A=Matrix("A_tilde", "N"))
    decoupled = diagonal(p.ARE4X, p.equation_of_Y)
    return matrix_identity(PsiSchur(p, p.X, p.Y), decoupled, given=GAINS_EXIST)


@claim(
    "prop3.margin",
    r"With $\tilde A=A-\varepsilon I$, those two left sides are $-2\varepsilon X$ and "
    r"$-2\varepsilon Y$.",
    title="A smaller q gives a margin",
    source=SOURCE,
    rests_on="theorem1.equation-of-y",
)
def margin() -> Result:
    p, given = REDUCED, [FREE.ARE4X == 0, FREE.ARE4Z == 0]
    sides = [(p.ARE4X, -2 * epsilon * p.X), (p.equation_of_Y, -2 * epsilon * p.Y)]
    equal = [matrix_identity(*pair, given=given) for pair in sides]
    negative = [matrix_inequality(each, "<", 0, given=p.Y > 0) for _, each in sides]
    return all_of([*equal, *negative])


@claim(
    "prop3.small-h",
    r"At $h=0$ and $W_z=W_e=\alpha I$, $\Psi$ is a matrix free of $\alpha$ less "
    r"$\alpha\,\mathrm{diag}\{0,0,0,0,\frac{\pi^2}4I,\frac{\pi^2}4I,I,I\}$; and $\Psi$ is affine "
    r"in $h$.",
    title="Large weights and a short period",
    source=SOURCE,
)
def small_h() -> Result:
    def Psi(weight: sp.Expr, period: sp.Expr) -> Matrix:
        W = weight * FREE.I
        return Matrix.block(printed_Psi(FREE, W_z=W, W_e=W, h=period))

    weights = zip((sp.pi**2 / 4, sp.pi**2 / 4, 1, 1), selectors(SIZES)[4:], strict=True)
    damping = sum(weight * E.T @ E for weight, E in weights)
    in_alpha = matrix_identity(Psi(alpha, 0), Psi(0, 0) - alpha * damping)
    in_h = matrix_identity(Psi(alpha, h), (1 - h) * Psi(alpha, 0) + h * Psi(alpha, 1))
    return all_of([in_alpha, in_h])


@claim(
    "prop3.proof",
    r"The algebraic steps in the proof of Proposition 3 hold for every $N$: with $P_z=X$, $P_e=Y$ "
    r"and $q-\varepsilon$ in $A$, the leading blocks of $\Psi$ have the Schur complement "
    r"$-2\varepsilon\,\mathrm{diag}\{X,Y\}$.",
    title="The algebra of Proposition 3's proof",
    source=SOURCE,
    rests_on=[
        "prop3.schur",
        "prop3.decoupling",
        "prop3.margin",
        "prop3.small-h",
        "theorem1.spectral",
        "cited.schur-complement",
    ],
)
def proof() -> Result:
    p = REDUCED
    leading = complement(printed_Psi(p, p.X, p.Y), 3, 4)
    value = -2 * epsilon * diagonal(p.X, p.Y)
    return all_of(
        {
            "the complement": matrix_identity(leading, value, given=THEOREM_1),
            "is negative": matrix_inequality(value, "<", 0, given=p.Y > 0),
        }
    )
