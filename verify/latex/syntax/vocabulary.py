"""The commands of mathematical LaTeX that the scan knows, by what they do."""


def commands(names: str) -> frozenset[str]:
    return frozenset(f"\\{name}" for name in names.split())


def _spellings(table: dict[str, str]) -> dict[str, str]:
    return {other: usual for usual, others in table.items() for other in others.split()}


SYNONYMS = _spellings(
    {
        "\\le": r"\leq \leqslant \leqq ≤",
        "\\ge": r"\geq \geqslant \geqq ≥",
        "<": r"\lt",
        ">": r"\gt",
        "\\preceq": r"\preccurlyeq",
        "\\succeq": r"\succcurlyeq",
        ":=": r"\coloneqq \coloneq \triangleq \doteq \defeq \equiv \eqdef ≔",
        "=:": r"\eqqcolon",
        "-": "\u2212",
        "*": r"\ast",
        "\\frac": r"\dfrac \tfrac \cfrac \nicefrac",
        "\\mathbf": r"\bm \boldsymbol \pmb \mathbfit \symbf \bold \vb",
        "\\text": r"\mbox \textrm \textnormal \textit \textup \hbox \textsf \textsc \emph",
        "\\hat": r"\widehat",
        "\\tilde": r"\widetilde",
        "\\bar": r"\overline",
        "\\top": r"\intercal \transp",
        "\\{": r"\lbrace",
        "\\}": r"\rbrace",
        "[": r"\lbrack",
        "]": r"\rbrack",
        "|": r"\vert",
        "\\|": r"\Vert",
        "\\dots": r"\ldots \cdots \vdots \ddots \dotsc \dotsb \hdots",
        "\\quad": r"\qquad",
        "\\\\": r"\cr \newline",
        "\\eqref": r"\ref \cref \Cref \autoref",
        "\\implies": r"\Rightarrow \Longrightarrow \iff \Leftrightarrow \Longleftrightarrow "
        r"\therefore \longrightarrow",
    }
)
# What each relation that is read means. A definition is an equation too.
RELATIONS = _spellings(
    {"=": "= := =:", "<=": r"\le \preceq", ">=": r"\ge \succeq", "<": r"< \prec", ">": r"> \succ"}
)
OTHER_RELATIONS = commands(
    "approx ne neq in notin subset subseteq supset supseteq sim simeq cong propto to rightarrow "
    "mapsto leftarrow gets ll gg lesssim gtrsim perp"
)
OPERATORS = frozenset("+-/") | commands("pm mp cdot times")
OPENING = frozenset("([") | commands("{ langle lvert lVert lfloor lceil")
CLOSING = frozenset(")]") | commands("} rangle rvert rVert rfloor rceil")
GREEK = commands(
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa varkappa lambda "
    "mu nu xi pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega ell hbar "
    "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega varGamma varPhi varPsi varOmega"
)
FONTS = commands("mathbf mathcal mathscr mathfrak mathbb mathbbold mathds mathsf mathtt")
PLAIN_FONTS = commands("mathrm mathit mathnormal")
ACCENTS = commands("hat tilde bar dot ddot check breve vec underline mathring")
TRACES = ("tr", "Tr", "trace", "Trace")
# Their value at a number is a number.
SCALAR_FUNCTIONS = frozenset(
    "sin cos tan cot sinh cosh tanh log ln sign sgn arctan max min sup inf".split()  # noqa: SIM905
)
SCALAR_OPERATORS = SCALAR_FUNCTIONS | {"det", "rank"}
OPERATOR_WORDS = SCALAR_OPERATORS | {*TRACES, *"cov Cov var Var exp vec diag Re Im E He".split()}  # noqa: SIM905
OPERATOR_WORDS |= {"sat", "eig", "sym", "proj", "adj", "abs"}
WORDS = commands("text operatorname eqref")
MATRICES = frozenset(
    f"\\begin{{{kind}{size}matrix}}" for kind in ("", "b", "p", "B") for size in ("", "small")
) | {"\\begin{array}"}
