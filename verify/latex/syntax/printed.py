"""A display's rows as plain LaTeX, with macros expanded, for a page to typeset."""

from verify.latex.syntax.chains import rows_of
from verify.latex.syntax.tidy import tidied
from verify.latex.syntax.tokens import Token, joined

_SHOWN = {"\\lvert": "|", "\\rvert": "|", "\\lVert": "\\|", "\\rVert": "\\|", "\\label": ""}
_SHOWN |= {"\\underbrace": "", "\\mathbbold": "\\mathbb"}


def printed_rows(tokens: list[Token]) -> list[str]:
    rows = []
    for row in rows_of(tidied(tokens)):
        depth, texts = 0, []
        for token in row:
            depth += token.text.startswith("\\begin") - token.text.startswith("\\end")
            texts.append("" if token.text == "&" and not depth else _text(token))
        rows.append(joined(texts))
    return list(filter(None, rows))


def _text(token: Token) -> str:
    if token.text == "\\eqref":
        return f"\\text{{({token.cites[0]})}}"
    if token.text in ("\\text", "\\operatorname"):
        return f"{token.text}{{{token.cites[0]}}}"
    return _SHOWN.get(token.text, token.text).replace("smallmatrix", "matrix")
