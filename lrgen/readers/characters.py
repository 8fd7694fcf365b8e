"""Naming the characters in a grammar that cannot be seen, or that a word processor put there."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace

from lrgen.base.diagnostics import INVISIBLE, Diagnostic, Source, Span, character_name
from lrgen.grammar.features.gramme import Gramme
from lrgen.grammar.model import Grammar
from lrgen.readers import MISREAD

_PLAIN = {
    **dict.fromkeys("‘’‚‛′´", "'"),
    **dict.fromkeys("“”„‟″«»", '"'),
    **dict.fromkeys("‐‑‒–—―−", "-"),
    **dict.fromkeys("¦∣│", "|"),
    "∗": "*",
    "∶": ":",
    "…": "...",
}
_HIDDEN = re.compile(rf"(?![\0-\x7f]){INVISIBLE}")
_REACH = 200


def with_character_named(diagnostic: Diagnostic) -> Diagnostic:
    """An error at such a character says which it is, and what to type instead."""
    span = diagnostic.span
    if span is None or diagnostic.code not in MISREAD:
        return diagnostic
    text = span.source.text[span.start : min(max(span.end, span.start + 1), span.start + _REACH)]
    is_word = len(text.split()) <= 1 and not re.match("[\"'/]", text)
    for at, char in enumerate(text if is_word else text[:1]):
        if advice := _advice(char):
            name = character_name(char)
            code = name.split()[0]  # Python's own messages give only this
            message = diagnostic.message.replace(f" ({code})", "").replace(code, name)
            for quoted in {repr(char), f"'{char}'", f'"{char}"'}:
                message = message.replace(quoted, f"{quoted} ({name})" if char in _PLAIN else name)
            hint = advice if name in message else f"this is {name}: {advice}"
            place = Span(span.source, span.start + at, span.start + at + 1)
            return replace(diagnostic, message=message, span=place, hint=hint)
    return diagnostic


def _advice(char: str) -> str:
    if char in "\t\n\r ":
        return ""
    if char.isspace():
        return "type a plain space instead"
    if re.match(INVISIBLE, char) or unicodedata.category(char) == "Cf":
        return "it is invisible, so delete it"
    plain = (
        unicodedata.normalize("NFKC", char) if "\uff01" <= char <= "\uff5e" else _PLAIN.get(char)
    )
    return f"type a plain {plain} instead" if plain else ""


def hidden_character_warnings(grammar: Grammar, main: Source) -> Iterator[Diagnostic]:
    """A word with an invisible character in it looks like one that it never matches.

    So does a word of a lexicon, which needs no quotes, if it has curly ones.
    """
    words = {
        word: symbol.span
        for symbol in grammar.symbols
        for word in symbol.literals or (symbol.name,)
    }
    lexicon = grammar.features.morph if isinstance(grammar.features, Gramme) else {}
    for word, span in (words | dict.fromkeys(lexicon)).items():
        found = _HIDDEN.search(word) or (word in lexicon and re.fullmatch("‘.+’", word))
        is_bare = span and span.end - span.start == len(word)
        if found and (is_bare or re.search(r"\w", word)):  # alone in quotes, it is meant
            char, source = found[0][0], span.source if span else main
            at = source.text.find(char, span.start, span.end) if span else -1
            if at < 0 and (whole := source.text.find(word)) >= 0:
                at = whole + found.start()
            if at >= 0:  # it is not written as an escape
                message = f"this word holds {character_name(char)}"
                code = "typographic-character" if char in _PLAIN else "invisible-character"
                yield Diagnostic("warning", code, message, Span(source, at, at + 1), _advice(char))
