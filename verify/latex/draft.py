"""A first notation file, from the shapes and properties that the scan has inferred."""

from collections import defaultdict
from contextlib import suppress

from verify.checker.symbolic.language.terms import ONE, Term
from verify.latex.meaning.calculus import term_by_term
from verify.latex.meaning.letters import Letters, Uses
from verify.latex.meaning.nodes import Node, Relation, letter
from verify.latex.meaning.sizes import Misfit
from verify.latex.meaning.terms import Translator
from verify.latex.paper import Paper
from verify.latex.syntax.tokens import Unread

_HEAD = """# A first notation file. Each entry is a guess: correct it before you trust a verdict.

# Equations and inequalities that steps may rest on, in LaTeX between single quotes.
given = []
# Each of these lists holds labels, lines, or ranges of lines such as "10-20".
hypotheses = []
claims = []
skip = []
"""
_DEFINITE = {
    "positive": "positive definite",
    "nonnegative": "positive semidefinite",
    "negative": "negative definite",
}


def drafted_notation(paper: Paper) -> str:
    letters = paper.letters
    relations = [link for each in paper.formulas if each.passage.displayed for link in each.links]
    translator = _fitted(relations, letters)
    names: dict[Term, str] = {}

    def size(term: Term) -> str:
        term = translator.sizes.known(term)
        if term.op == "add":
            return " + ".join(map(size, term.args))
        if term.op == "number" or term.label[0] != "?":
            return str(term.label)
        return names.setdefault(term, f"n{len(names) + 1}")

    groups: dict[str, dict[str, None]] = defaultdict(dict)
    seen = set()
    for atom, (_, rows, columns) in translator.atoms.items():
        if (
            atom.op != "letter"
            or "'" in str(atom)
            or str(atom) == "\\pi"
            or atom.label.stem in seen
        ):
            continue
        seen.add(atom.label.stem)
        own = letter(atom.label.stem)
        found = letters.properties(own)
        properties = sorted(found - {"symmetric"} if found & _DEFINITE.keys() else found)
        if rows is None or columns is None or size(rows) == size(columns) == "1":
            words = [word for word in properties if word in _DEFINITE] or ["real"]
        else:
            square = size(rows) == size(columns)
            words = [
                f"{size(rows)} x {size(columns)}",
                *(_DEFINITE.get(x, x) for x in properties * square),
            ]
        groups[", ".join(words + ["varying"] * letters.varies(own))][str(own)] = None
    lines = [f"'{', '.join(group)}' = \"{words}\"" for words, group in groups.items()]
    return "\n".join([_HEAD, "[letters]", *lines, ""])


def _fitted(relations: list[Relation], letters: Letters) -> Translator:
    """One set of shapes for the whole paper. A relation that does not fit the rest is left out."""

    def kind(atom: Node) -> str:
        return letters.kind(atom, Uses()).replace("open", "column").replace("usual", "scalar")

    translator = Translator(letters, kind)
    for relation in relations:
        before, fits = translator.sizes.saved(), False
        atoms, shapes = dict(translator.atoms), dict(translator.shapes)
        with suppress(Misfit, Unread):
            read = relation.mapped(lambda side: term_by_term(side, letters.varies))
            translator.alike([translator.value(read.left), translator.value(read.right)], "")
            fits = not any(
                letters.is_solid(atom)
                and all(x and translator.sizes.known(x) is ONE for x in value[1:])
                for atom, value in translator.atoms.items()
            )
        if not fits:
            translator.sizes.restore(before)
            translator.atoms, translator.shapes = atoms, shapes
    return translator
