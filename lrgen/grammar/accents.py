"""An accented letter or a Hangul syllable can be one code point (NFC) or several (NFD).

Words are compared in the composed form. Texts are never changed, so offsets stay the user's.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Literal
from unicodedata import normalize

from lrgen.grammar.model import Grammar, Symbol

Form = Literal["NFC", "NFD"]
FORMS: tuple[Form, ...] = ("NFC", "NFD")


def composed(text: str) -> str:
    return normalize("NFC", text)


def other_forms(text: str, forms: Iterable[Form] = FORMS) -> list[str]:
    """An ASCII form is left out: a grammar with the Greek question mark does not mean `;`."""
    if text.isascii():
        return []
    found = dict.fromkeys(normalize(form, text) for form in forms)
    return [other for other in found if other != text and not other.isascii()]


def with_forms(grammar: Grammar, forms: Sequence[Form] = FORMS) -> Grammar:
    """Each literal also in these forms, but for those that the grammar has as literals already."""
    written = {literal for symbol in grammar.symbols for literal in symbol.literals}
    if not any(other_forms(literal, forms) for literal in written):
        return grammar

    def widened(literals: tuple[str, ...]) -> tuple[str, ...]:
        others = (other for literal in literals for other in other_forms(literal, forms))
        return (*literals, *dict.fromkeys(other for other in others if other not in written))

    def both(symbol: Symbol) -> Symbol:
        return replace(symbol, literals=widened(symbol.literals), caseless=widened(symbol.caseless))

    return replace(grammar, symbols=tuple(map(both, grammar.symbols)))
