"""Any text as LaTeX that pdfLaTeX sets with its default fonts."""

from __future__ import annotations

import unicodedata
from functools import cache

from lrgen.base.diagnostics import printable

_COMMANDS = r"""
    α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa
    λ\lambda μ\mu ν\nu ξ\xi π\pi ρ\rho ς\varsigma σ\sigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi
    ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Φ\Phi Ψ\Psi Ω\Omega
    →\rightarrow ←\leftarrow ↔\leftrightarrow ⇒\Rightarrow ↑\uparrow ↓\downarrow •\bullet ·\cdot
    …\ldots ×\times ÷\div ±\pm ≤\leq ≥\geq ≠\neq ≡\equiv ¬\neg ∧\wedge ∨\vee ∪\cup ∩\cap ∈\in
    ∅\emptyset ∀\forall ∃\exists ⊢\vdash ⊣\dashv ⊥\bot ⊤\top ⟨\langle ⟩\rangle ∗\ast ∘\circ
    ∞\infty ′' −- ₀_0 ₁_1 ₂_2 ₃_3 ₄_4 ₅_5 ₆_6 ₇_7 ₈_8 ₉_9
"""
SYMBOLS = {entry[0]: rf"\ensuremath{{{entry[1:]}}}" for entry in _COMMANDS.split()}
"""The characters outside ASCII that only mathematics has."""

_LETTERS = r"ß\ss æ\ae Æ\AE ø\o Ø\O œ\oe Œ\OE ‘` ’' “`` ”'' ─- ═= └[ ┘] ╘[ ╛]"
_AS_TEXT = {
    **SYMBOLS,
    **{entry[0]: f"{{{entry[1:]}}}" for entry in _LETTERS.split()},
    **{char: f"\\{char}" for char in "&#%"},
    # Of the default fonts, only the typewriter has these.
    **{char: rf"\texttt{{\char{ord(char)}}}" for char in '\\{}$_^~<>|"'},
    # These would form ligatures, or be taken for an argument of the `\\` before them.
    **{char: f"{{{char}}}" for char in "-'[*"},
    "`": "{}`{}",
}
_MARKS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0308\u030c\u0327"
_ACCENTS = dict(zip(_MARKS, "`'^~=u\"vc", strict=True))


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
    parts = unicodedata.normalize("NFD", char)
    letter, mark = parts[0], parts[1:]
    if letter.isascii() and letter.isalpha() and mark in _ACCENTS:
        dotless = rf"\{letter}" if letter in "ij" else letter
        return rf"\{_ACCENTS[mark]}{{{dotless}}}"
    return char


@cache
def _width(char: str) -> int:
    if not _character(char).isascii():
        return len(f"[U+{ord(char):04X}]")
    return 2 if char in SYMBOLS and char not in "•ε" else 1
