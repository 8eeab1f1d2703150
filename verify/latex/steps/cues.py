"""What the words before a formula say of its role."""

import re

_IMPOSING = re.compile(
    r"\b(?:let|suppos\w+|assum\w+|if|iff|when|whenever|satisf\w+|such that|solv\w+|solution|where"
    r"|conditions?|constraints?|subject to|s\.t|set(?:ting)?|defin\w+|consider|choos\w+|requir\w+"
    r"|impos\w+|provided|must|want|need|instead|another|denot\w+|called|we write|take|commut\w+)\b",
    re.IGNORECASE,
)
_DERIVING = re.compile(
    r"\b(?:therefore|hence|thus|obtain|get|gives?|yields?|find|follows?|impl(?:y|ies)|becomes?"
    r"|we have|then|so that|leads? to|expand\w*|substitut\w+|identity|note that)\b",
    re.IGNORECASE,
)
_RESTATING = re.compile(r"\b(?:alternatively|equivalent(?:ly)?|re-?written|rearrang\w+)\b", re.I)
# A property that the scan does not take in may justify the step.
_EXCUSING = re.compile(
    r"ortho|unitary|idempotent|project|commut|skew|anti-?symm|diagonal|independen|uncorrelated"
    r"|\bzero\b|vanish|neglect|ignor|approximat|order terms|steady|equilibri|stationar|by parts"
    r"|telescop|rotation|pseudo|permutation|unit (?:vector|norm|length)|eigenvector|complex"
    r"|incorrect|wrong|not true|in general",
    re.IGNORECASE,
)
_UNIVERSAL = re.compile(r"\\forall|\bfor (?:all|any|every|each)\b|\barbitrary\b", re.IGNORECASE)
_DENYING = re.compile(
    r"(?:\b(?:not|never|cannot)\b|n't)\s+(?:(?:true|the case|imply|mean|have|assume|require|hold"
    r"|follow|necessarily|always|that)\s+)+$|\bunless\s+$"
)
_SUPPOSING = re.compile(r"\b(?:if|when|whenever|suppos\w+|assum\w+|case)\b", re.IGNORECASE)
_OTHER_CASE = re.compile(
    r"(?<!unless )\botherwise\b(?! (?:stated|noted|specified))|(?:\.|\bor) else\b|\bconversely\b"
    r"|\b(?:if|suppose|assume),? (?:not|instead|however|now|on the (?:other hand|contrary))\b"
    r"|\b(?:now|next|instead|other hand|however|but),? (?:if|suppose|assume)\b|\bin general\b"
    r"|\b(?:other|second|opposite|remaining|general) case\b|\bcase[ ~]\(?(?:[2-9]|ii+|b)\b",
    re.IGNORECASE,
)
_EXPLAINING = re.compile(r"\W*(?:\\par\W*)*(?:where|with|in which|here)\b", re.IGNORECASE)


def last_sentence(prose: str) -> str:
    return re.split(r"(?<![A-Z])[.!?]\s+(?=\\par|[A-Z])|\\end\{\w+\}", prose.rstrip(" ."))[-1][
        -400:
    ]


def imposes(words: str) -> bool:
    """The last cue counts: "Let x = 1. Then" derives."""
    ends = [
        max((x.end() for x in cue.finditer(words)), default=-1) for cue in (_IMPOSING, _DERIVING)
    ]
    return ends[0] > ends[1]


def derives(words: str) -> bool:
    return bool(_DERIVING.search(words)) and not imposes(words)


def restates(words: str) -> bool:
    return bool(_RESTATING.search(words[-60:]))


def excuse(words: str) -> str:
    found = _EXCUSING.search(words)
    return found[0] if found else ""


def generalizes(words: str) -> bool:
    return bool(_UNIVERSAL.search(words))


def denies(words: str) -> bool:
    """Of the formula that follows, as in "this does not imply that"."""
    return bool(_DENYING.search(words[-80:]))


def supposes(words: str) -> bool:
    return bool(_SUPPOSING.search(words))


def turns_to_another_case(words: str) -> bool:
    return bool(_OTHER_CASE.search(" ".join(words.split())))


def ends_sentence(words: str) -> bool:
    return ". " in words or words.startswith(".")


def explains(words: str) -> bool:
    """Whether the prose after a display goes on to define its letters."""
    return bool(_EXPLAINING.match(words.replace("\\par", " ")))
