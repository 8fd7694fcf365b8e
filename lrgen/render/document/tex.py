"""Any text as LaTeX that pdfLaTeX sets with its default fonts."""

from __future__ import annotations

import unicodedata
from functools import cache

from lrgen.base.diagnostics import printable

_GREEK = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "varepsilon",
    "zeta",
    "eta",
    "theta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "-",
    "pi",
    "rho",
    "varsigma",
    "sigma",
    "tau",
    "upsilon",
    "varphi",
    "chi",
    "psi",
    "omega",
]
_CAPITALS = [
    "Gamma",
    "Delta",
    "Theta",
    "Lambda",
    "Xi",
    "Pi",
    "Sigma",
    "Upsilon",
    "Phi",
    "Psi",
    "Omega",
]
_SIGNS = [
    "→rightarrow",
    "←leftarrow",
    "↔leftrightarrow",
    "⇒Rightarrow",
    "↑uparrow",
    "↓downarrow",
    "•bullet",
    "·cdot",
    "…ldots",
    "ϵepsilon",
    "×times",
    "÷div",
    "±pm",
    "≤leq",
    "≥geq",
    "≠neq",
    "≡equiv",
    "¬neg",
    "∧wedge",
    "∨vee",
    "∪cup",
    "∩cap",
    "∈in",
    "∅emptyset",
    "∀forall",
    "∃exists",
    "⊢vdash",
    "⊣dashv",
    "⊥bot",
    "⊤top",
    "⟨langle",
    "⟩rangle",
    "∗ast",
    "∘circ",
    "∞infty",
]
_MATH = {
    **{chr(code): name for code, name in enumerate(_GREEK, ord("α")) if name != "-"},
    **dict(zip("ΓΔΘΛΞΠΣΥΦΨΩ", _CAPITALS, strict=True)),
    **{sign[0]: sign[1:] for sign in _SIGNS},
}
SYMBOLS = {
    **{char: rf"\ensuremath{{\{name}}}" for char, name in _MATH.items()},
    "′": r"\ensuremath{'}",
    "−": r"\ensuremath{-}",
}
"""The characters outside ASCII that only mathematics has."""

_AS_TEXT = {
    **SYMBOLS,
    **{char: f"\\{char}" for char in "&#%"},
    # Of the default fonts, only the typewriter has these.
    **{char: rf"\texttt{{\char{ord(char)}}}" for char in '\\{}$_^~<>|"'},
    # These would form ligatures, or be taken for an argument of the `\\` before them.
    **{char: f"{{{char}}}" for char in "-`'[*"},
    **dict(
        zip(
            "‘’“”─═└┘╘╛", ["{`}", "{'}", "{``}", "{''}", "{-}", "=", *["{[}", "]"] * 2], strict=True
        )
    ),
    **{
        char: rf"{{\{name}}}"
        for char, name in zip("ßæÆøØœŒ", ["ss", "ae", "AE", "o", "O", "oe", "OE"], strict=True)
    },
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0308\u030c\u0327", "`'^~=u\"vc", strict=True)
)


def tex(text: str) -> str:
    """A character that the fonts lack stays as it is, and needs its `stand_in` declared."""
    return "".join(map(_character, printable(text)))


def tex_width(text: str) -> int:
    """At least the room that the text takes, in characters of the typewriter font."""
    return sum(map(_width, printable(text)))


def stand_in(char: str) -> str:
    """A declaration that shows a character as its code point."""
    code = f"{ord(char):04X}"
    return rf"\DeclareUnicodeCharacter{{{code}}}{{\texttt{{[U+{code}]}}}}"


@cache
def _character(char: str) -> str:
    if char in _AS_TEXT:
        return _AS_TEXT[char]
    letter, *marks = unicodedata.normalize("NFD", char)
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        dotless = rf"\{letter}" if letter in "ij" else letter
        return rf"\{_ACCENTS[marks[0]]}{{{dotless}}}"
    return char


@cache
def _width(char: str) -> int:
    if not _character(char).isascii():
        return len(f"[U+{ord(char):04X}]")
    return 2 if char in SYMBOLS and char not in "•ε" else 1
