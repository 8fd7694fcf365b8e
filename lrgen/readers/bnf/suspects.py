"""Warnings about bare terminals that were probably meant as something else."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from difflib import get_close_matches

from lrgen.base.diagnostics import MOST_SPELLING_HINTS
from lrgen.readers.bnf.signs import is_angle_name
from lrgen.readers.builder import Builder
from lrgen.readers.lexemes import Lexeme

_EBNF_OPENERS = frozenset("([{*+?")
_EBNF_SIGNS = _EBNF_OPENERS | frozenset(")]}")


def _bare_terminals(symbols: Sequence[Lexeme], names: Collection[str]) -> list[Lexeme]:
    return [symbol for symbol in symbols if symbol.kind == "name" and symbol.text not in names]


def warn_of_missing_rules(
    builder: Builder, symbols: Sequence[Lexeme], names: Collection[str]
) -> None:
    """An `E'` beside the nonterminal `E`, or an angle name that is nearly a nonterminal's."""
    first = {symbol.text: symbol for symbol in reversed(_bare_terminals(symbols, names))}
    searches = MOST_SPELLING_HINTS
    for name, symbol in first.items():
        hint = "give it a rule, or put it in quotes" if name.rstrip("'") in names else ""
        if is_angle_name(name) and (searches := searches - 1) >= 0:
            alike = sorted(other for other in names if abs(len(other) - len(name)) < 3)
            hint = "".join(f"did you mean {n}?" for n in get_close_matches(name, alike, 1, 0.8))
        if hint:
            message = f"{name} is on no left side, so it is a terminal"
            builder.warn("undefined-symbol", message, symbol.span, hint)


def warn_of_ebnf(builder: Builder, symbols: Sequence[Lexeme], names: Collection[str]) -> None:
    """A bare bracket where the other signs are in quotes, or as in `<a>+` and `<a> {, <a>}`."""
    bare, text = _bare_terminals(symbols, names), builder.source.text
    has_quotes = any(symbol.kind == "literal" and symbol.value != "|" for symbol in symbols)
    quotes_signs = has_quotes and all(x.text in _EBNF_SIGNS or x.text[0].isalpha() for x in bare)
    for sign in (symbol for symbol in bare if symbol.text in _EBNF_OPENERS):
        around = text[max(0, sign.start - 2) : sign.end + 1]
        if quotes_signs or re.fullmatch(r".>[*+?]\s?|> \{\S", around):
            message = f"'{sign.text}' is read as a terminal: a .bnf grammar has no EBNF"
            hint = "put it in quotes if it is one; for repetitions and options, use .lrg"
            builder.warn("guessed-symbols", message, sign.span, hint)
            return
