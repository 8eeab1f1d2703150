"""A formula without what only sets it on the page: spacing, sizes, colours and tags."""

import re

from verify.latex.syntax.tokens import Stream, Token, written
from verify.latex.syntax.vocabulary import (
    CLOSING,
    OPENING,
    OPERATORS,
    OTHER_RELATIONS,
    RELATIONS,
    SYNONYMS,
    WORDS,
    commands,
)

_GAPS = {"~", "\\ ", "\\;", "\\enspace"}
_NO_OPERAND = {*OPERATORS, *RELATIONS, *OTHER_RELATIONS, *"&,;:|*", "\\\\", "\\mid", "\\text"}
_SILENT = {" "} | commands(
    ", : ! > par textstyle displaystyle scriptstyle scriptscriptstyle notag nonumber limits "
    "nolimits allowbreak displaybreak hfill thinspace medspace thickspace negthinspace "
    "strut mathstrut small footnotesize scriptsize normalsize qedhere hline IEEEnonumber "
    "large Large huge IEEEyesnumber xspace relax protect nobreak"
)
_WITH_SILENT_ARGUMENT = commands("hspace vspace phantom hphantom vphantom color tag mspace cline")
_WRAPPERS = commands(
    "ensuremath boxed smash mathrel mathbin mathord mathop lefteqn mathclap mathllap mathrlap "
    "shoveleft shoveright"
)
_COLOURS = commands("textcolor mathcolor")
_SIZE = re.compile(r"\\(?:(left|[bB]igg?l)|(right|[bB]igg?r)|[bB]igg?m?|middle)")
_BARS = {"|": ("\\lvert", "\\rvert"), "\\|": ("\\lVert", "\\rVert")}
_ANGLES = {"<": "\\langle", ">": "\\rangle"}
_SWITCHES = {"\\bf": "\\mathbf", "\\rm": "\\mathrm", "\\cal": "\\mathcal", "\\sf": "\\mathsf"}
_PAIRS = {
    (":", "="): ":=",
    ("=", ":"): "=:",
    ("\\colon", "="): ":=",
    ("\\vcentcolon", "="): ":=",
    ("|", "|"): "\\|",
}
_OPTIMUM = re.compile(r"\\(?:text\{|operatorname\{)?(?:min|max|sup|inf)\}?")
_WITH_COLUMNS = ("\\begin{array}", "\\begin{alignedat}", "\\begin{subarray}")


def tidied(tokens: list[Token]) -> list[Token]:
    """A label becomes one token, `\\label`, and so do words; `cites` holds their text."""
    stream = Stream(tokens)
    kept: list[Token] = []
    while stream:
        token = stream.next()
        token = token._replace(text=SYNONYMS.get(token.text, token.text))
        for each in _replaced(token, stream):
            before = kept[-1].text if kept else ""
            if (before, each.text) in _PAIRS:
                kept[-1] = kept[-1]._replace(text=_PAIRS[before, each.text])
            else:
                kept.append(each)
            if _ends_in_braced_bracket(kept):
                kept[-3:] = [kept[-2]]
    return _with_entries_parted(kept)


def _ends_in_braced_bracket(tokens: list[Token]) -> bool:
    """As `{\\large(}`, whose braces only limit the size."""
    texts = [each.text for each in tokens[-4:]]
    if len(texts) < 3 or (texts[-3], texts[-1]) != ("{", "}"):
        return False
    return texts[-2] in OPENING | CLOSING and texts[0] not in ("^", "_")


def _with_entries_parted(tokens: list[Token]) -> list[Token]:
    """A gap between two operands in a bracket, as in `[x \\quad u]`, is a comma and no product."""
    kept: list[Token] = []
    brackets, gap, before = [""], "", "&"
    for token in tokens:
        text = token.text
        if text in _GAPS or text == "\\quad":
            gap = gap if gap == "\\quad" else text
            kept += [token] * (text == "\\quad")
            continue
        wide = gap == "\\quad"
        ended = before not in _NO_OPERAND and before not in OPENING
        begins = (text not in _NO_OPERAND and text not in CLOSING) or (wide and text == "-")
        if gap and ended and begins and (brackets[-1] == "[" or (wide and brackets[-1] == "(")):
            kept.append(Token(",", token.at))
        if text in OPENING or text == "{" or text.startswith("\\begin{"):
            brackets.append(text)
        elif brackets[1:] and (text in CLOSING or text == "}" or text.startswith("\\end{")):
            brackets.pop()
        kept.append(token)
        gap, before = "", text
    return kept


def _replaced(token: Token, stream: Stream) -> list[Token]:
    text = token.text
    if text in _WITH_SILENT_ARGUMENT:
        stream.take("*")
        stream.argument()
    elif text in _WRAPPERS or text in _COLOURS:
        stream.option()
        if text in _COLOURS:
            stream.argument()
        inside = stream.argument()
        scripted = stream.peek() in ("^", "_")
        stream.push(_braced(inside, token) if scripted else inside)
    elif text == "\\IEEEeqnarraymulticol":
        _columns, _alignment, inside = (stream.argument() for _ in range(3))
        stream.push(inside)
    elif size := _SIZE.fullmatch(text):
        return _delimiter(stream, opens=bool(size[1]), closes=bool(size[2]))
    elif text in ("\\stackrel", "\\overset", "\\underset"):
        return _stacked(token, stream.argument(), tidied(stream.argument()))
    elif text in ("\\underbrace", "\\overbrace"):
        inside = stream.argument()
        if stream.take("_" if text == "\\underbrace" else "^"):
            stream.argument()
        return [Token("\\underbrace", token.at), *_braced(tidied(inside), token)]
    elif text in WORDS or text == "\\label":
        stream.take("*")
        words = re.sub(
            r"\\[,;! ]|\\(?:rm|sf|it|tiny|scriptsize)\b", " ", written(stream.argument())
        )
        return [Token(text, token.at, (words.strip(),))] if words.strip() else []
    elif text == "\\textbf":
        return [token._replace(text="\\mathbf")]
    elif text == "{" and stream.peek() in _SWITCHES:
        font = Token(_SWITCHES[written(stream.argument())], token.at)
        stream.push(_braced([font, *_braced(stream.until("}"), token)], token))
    elif text == "{" and stream.take("}"):
        return _braced([], token) if stream.peek() in ("^", "_") else []
    elif text not in _SILENT:
        _drop_settings(text, stream)
        return [token]
    return []


def _drop_settings(text: str, stream: Stream) -> None:
    if text in (*_WITH_COLUMNS, "\\\\", "\\begin{aligned}") and stream.peek() == "[":
        stream.skip_spaces()
        opening = stream.next()
        inside = stream.until("]")
        if not re.fullmatch(
            r"[tbc]|\s*-?[0-9.]+\s*(?:pt|em|ex|mm|cm|in|\\[a-z]+)\s*", written(inside)
        ):
            stream.push([opening, *inside, Token("]", (inside or [opening])[-1].at)])
    if text in _WITH_COLUMNS:
        stream.argument()


def _braced(tokens: list[Token], place: Token) -> list[Token]:
    return [Token("{", place.at), *tokens, Token("}", (tokens or [place])[-1].at)]


def _delimiter(stream: Stream, *, opens: bool, closes: bool) -> list[Token]:
    stream.skip_spaces()
    if (
        not stream
        or stream.take(".")
        or SYNONYMS.get(stream.peek(), stream.peek()) in {*WORDS, "\\label"}
    ):
        return []
    token = stream.next()
    text = SYNONYMS.get(token.text, token.text)
    if text in _BARS and (opens or closes):
        text = _BARS[text][closes]
    return [token._replace(text=_ANGLES.get(text, text))]


def _stacked(token: Token, above: list[Token], below: list[Token]) -> list[Token]:
    if token.text == "\\underset" and len(below) == 1 and _OPTIMUM.fullmatch(written(below)):
        return [*below, Token("_", token.at), *_braced(tidied(above), token)]
    if len(below) != 1 or below[0].text not in RELATIONS:
        return [token, *_braced(tidied(above), token), *_braced(below, token)]
    note = written(above)
    if below[0].text == "=" and re.search(r"def|\\triangle|\\Delta|!|\?|set", note):
        return [Token(":=", token.at)]
    labels = re.findall(r"ref\{([^{}]*)\}", note)
    return [Token(below[0].text, token.at, tuple(labels))]
