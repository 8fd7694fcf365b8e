"""The signs that books print in grammars, and the look-alikes that copying them brings."""

from __future__ import annotations

import re
import unicodedata

ARROW = r"(?:::?=|∷=|⩴|-{1,2}[>→]|={1,2}>|[→⟶⇒⟹↦⇾➔➜➝➞⭢🡒🡪\uf0ae\uf0e0]|\\(?:to|rightarrow)\b)"
"""The two private-use characters are the arrows of the Symbol and Wingdings fonts on slides."""
WEAK_ARROWS = (":=", "=>")
"""These are often terminals, so they begin a production only if the first one has them."""

EPSILONS = frozenset(("ε", "ϵ", "ɛ", "\uf065", "\\epsilon", "\\varepsilon", "%empty"))
LONE_EPSILONS = frozenset(
    (
        "λ",
        "Λ",
        "∈",
        "∊",
        "є",
        "\\lambda",
        "lambda",
        "epsilon",
        "eps",
        "empty",
        "<empty>",
        "<epsilon>",
    )
)
"""These are the empty string only as a whole alternative: `λ x . E` has a terminal."""

SUBSCRIPT = r"(?:[₀-₉ₐ-ₜᵢ-ᵥⱼ]|_\{\w{1,20}\}|_[0-9]+(?![0-9]))"
JOINER = "\u2060"
"""Stands for the blank that a copy from a PDF puts before a prime."""

OPERATORS = frozenset(
    """:= == != <= >= <> && || ++ -- ** -> => <- :: .. ... << >> += -= *= /= // === !==
    ::=""".split()  # noqa: SIM905
)
CUSTOMARY_WORDS = frozenset(
    """id num int if then else while do for begin end or and not true false real float char bool
    digit letter number ident name const var let in print read other op relop addop mulop div mod
    array of return eof nil atom str string expr stmt""".split()  # noqa: SIM905
)
"""Terminals that books print as one word even where all the others are single letters."""

_LOOK_ALIKES = {
    "'": "′’‘ʹʼ´",
    '"': "“”",
    "|": "∣│｜",
    "<": "⟨〈\u2329",
    ">": "⟩〉\u232a",
    "-": "−–—‐‑",
    "*": "∗",
    " ": "\u200b\ufeff\u2060",
}
_PLAIN = str.maketrans({other: sign for sign, others in _LOOK_ALIKES.items() for other in others})
_MATHEMATICAL = re.compile("[\U0001d400-\U0001d7ffℎ]")
_LOOSE_PRIME = re.compile(r"(?<=\w) (?=[′″])")
_SPELT_PRIMES = str.maketrans({"″": "''", "‴": "'''", '"': "''", JOINER: ""})


def plain_text(text: str) -> str:
    """The text with a plain character for each look-alike, so offsets stay as they are."""
    text = _MATHEMATICAL.sub(lambda letter: unicodedata.normalize("NFKC", letter[0]), text)
    return JOINER.join(part.translate(_PLAIN) for part in _LOOSE_PRIME.split(text))


def name_of(written: str) -> str:
    """One spelling for `E″` and `E''`, and for `< a  b >` and `<a b>`."""
    if is_angle_name(written):
        written = f"<{' '.join(written[1:-1].split())}>"
    return unicodedata.normalize("NFC", written.translate(_SPELT_PRIMES))


def is_angle_name(name: str) -> bool:
    return name[:1] == "<" and name[-1] == ">" and any(map(str.isalnum, name))
