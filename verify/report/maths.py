"""LaTeX between dollar signs as MathML. Only known elements and attributes are let through."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from html import escape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from verify.printable import printable

# As in Pandoc, a dollar before a digit closes nothing: "$5 and $6" are prices.
_PIECES = re.compile(r"\\\$|\$\$((?:\\.|[^\\$])+)\$\$|\$((?:\\.|[^\\$])+)\$(?![0-9])", re.DOTALL)
# Commands that reach outside a formula, in one renderer or another.
_FORBIDDEN = re.compile(
    r"\\(?:href|url|html[A-Za-z]*|style|class|cssId|includegraphics|require|unicode|[gex]?def|let"
    r"|(?:re)?new(?:command|environment)|DeclareMathOperator)(?![A-Za-z])|`"
)
_TOKENS = ("mi", "mn", "mo", "mtext")
_CHILDREN = dict.fromkeys(("mfrac", "mroot", "msub", "msup", "munder", "mover"), 2) | dict.fromkeys(
    ("msubsup", "munderover"), 3
)
_GROUPS = ("mrow", "mstyle", "msqrt", "mspace", "mphantom", "mpadded", "mtable", "mtr", "mtd")
_ATTRIBUTES = re.compile(
    r"stretchy|fence|form|accent(?:under)?|displaystyle|movablelimits|linethickness|[lr]space"
    r"|scriptlevel|width|m(?:in|ax)size|mathvariant"
)
_SETTING = re.compile(r"[a-z-]+|-?[0-9]?(?:\.[0-9]+)?(?:em)?")
_ENTITY = re.compile(r"&#x([0-9A-Fa-f]{1,5});")
_BREAK_AFTER = set("=<>≤≥≠≈≺≻⪯⪰⇒⇔⟹⟺→+\u2212")
# Browsers space these as binary operators.
_TIGHT = set("|‖/\u22a4\u2032")
_LONGEST = 15_000


def pieces(text: str) -> Iterator[tuple[str, bool]]:
    """Each run of the text, and whether it is a formula that can be typeset."""
    text, done = printable(text), 0
    for found in _PIECES.finditer(text):
        yield text[done : found.start()], False
        latex, done = found[1] or found[2], found.end()
        if latex and mathml(latex):
            yield latex, True
        else:
            yield found[0] if latex else "$", False
    yield text[done:], False


@cache
def mathml(latex: str) -> str | None:
    """None if the LaTeX is faulty or unknown. A long formula comes in parts, so that it wraps."""
    bare = re.sub(r"\\.", "", latex)
    if len(latex) > _LONGEST or _FORBIDDEN.search(latex) or bare.count("{") != bare.count("}"):
        return None
    try:
        row = convert_to_element(_prepared(latex))[0]
        _mark_operators(row)
        return "<wbr>".join(f"<math>{_row(part)}</math>" for part in _parts(list(row)))
    except Exception:  # latex2mathml's errors share no base class
        return None


def _parts(elements: list[Element]) -> Iterator[list[Element]]:
    part: list[Element] = []
    depth = 0
    for element in elements:
        text = _text(element) if element.tag == "mo" else ""
        depth += (text in ("(", "[", "{")) - (text in (")", "]", "}"))
        is_sign = not part or (part[-1].tag == "mo" and _text(part[-1]) in ("(", "[", "{", ","))
        part.append(element)
        if text in _BREAK_AFTER and not is_sign and (depth <= 0 or len(part) > 12):
            element.set("form", "infix")
        elif not _is_wide_space(element) and not (text == "," and depth <= 0 and len(part) > 6):
            continue
        yield part
        part = []
    if part:
        yield part


def _is_wide_space(element: Element) -> bool:
    return element.tag == "mspace" and element.get("width") in ("1em", "2em")


def _prepared(latex: str) -> str:
    """In braces, a matrix takes a superscript, and its brackets stretch to it alone."""
    latex = re.sub(r"(?<=\{)aligned(?=\})", "matrix", latex)
    return re.sub(r"(\\begin\{\w+\})|(\\end\{\w+\})", _braced, latex)


def _braced(edge: re.Match[str]) -> str:
    return "{" + edge[0] if edge[1] else edge[0] + "}"


def _mark_operators(row: Element) -> None:
    """latex2mathml takes the relations that it does not know for letters, which are not spaced."""
    for element in row.iter("mi"):
        text = _text(element)
        if len(text) == 1 and unicodedata.category(text) == "Sm" and text not in "∞∂∇∅":
            element.tag = "mo"


def _row(elements: list[Element]) -> str:
    written = []
    for element, following in zip(elements, [*elements[1:], None], strict=False):
        written.append(_written(element))
        is_function = element.tag == "mi" and len(_text(element)) > 1
        if is_function and following is not None and following.tag != "mo":
            written.append('<mspace width="0.17em"></mspace>')
    return "".join(written)


def _written(element: Element) -> str:
    tag, text = element.tag, _text(element)
    settings = {
        name: value
        for name, value in element.attrib.items()
        if _ATTRIBUTES.fullmatch(name) and _SETTING.fullmatch(value)
    }
    if tag in _TOKENS:
        if tag != "mtext" and (text.startswith("\\") and len(text) > 1):
            raise ValueError(f"unknown command {text}")
        if tag == "mo" and text in _TIGHT:
            settings |= {"lspace": "0", "rspace": "0"}
        if tag == "mi" and text.isascii() and text != element.text:  # how \mathrm arrives
            settings["mathvariant"] = "normal"
        content = escape(_styled(text, settings.get("mathvariant", "normal")))
    elif tag in _GROUPS:
        content = _row(list(element))
    elif len(element) == _CHILDREN.get(tag):
        if tag == "mover" and element[1].tag == "mo":
            base = [each.tag for each in element[0].iter() if each.tag != "mrow"]
            # A second accent would be set on top of the first, and not above it.
            settings["accent"] = "false" if "mover" in base else "true"
            if len(base) == 1:
                element[1].set("stretchy", "false")
        content = "".join(map(_written, element))
    else:
        raise ValueError(f"cannot typeset {tag}")
    attributes = "".join(f' {name}="{value}"' for name, value in settings.items())
    return f"<{tag}{attributes}>{content}</{tag}>"


def _text(element: Element) -> str:
    return printable(_ENTITY.sub(lambda found: chr(int(found[1], 16)), element.text or ""))


def _styled(text: str, variant: str) -> str:
    """Browsers take a letter's style from Unicode, and not from `mathvariant`."""
    if variant == "normal" or len(text) != 1:
        return text
    letter = re.sub(r"^(LATIN|GREEK) | LETTER", "", unicodedata.name(text, ""))
    for family in (f"MATHEMATICAL {variant.upper()}", variant.upper()):
        try:
            return unicodedata.lookup(f"{family} {letter}")
        except KeyError:
            continue
    return text
