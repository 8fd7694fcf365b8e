"""The choice between scanned text, words, and words tagged with their terminals."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from lrgen.diagnostics import Source
from lrgen.grammar.model import Grammar, SymbolId
from lrgen.lexing.scanner import Scanner
from lrgen.trees.tokens import TokenList

_WORD = re.compile(r"\S+")


class Lexer:
    """Makes the `TokenList` of an input. With `tagged`, each word is `word/TERMINAL`."""

    def __init__(self, grammar: Grammar, tagged: bool = False) -> None:
        self._tagged = tagged
        self._scanner = None if grammar.splits_words or tagged else Scanner(grammar)
        self._spellings = _spellings(grammar, self._scanner is None)

    def of_text(self, source: Source) -> TokenList:
        if self._scanner is not None:
            return self._scanner.scan(source)
        return self._of_spans(source, map(re.Match.span, _WORD.finditer(source.text)))

    def of_words(self, words: Sequence[str]) -> TokenList:
        """Each word is one token. Offsets are those of the words joined by spaces."""
        spans, start = [], 0
        for word in words:
            spans.append((start, start + len(word)))
            start += len(word) + 1
        return self._of_spans(Source("<input>", " ".join(words)), spans)

    def _of_spans(self, source: Source, spans: Iterable[tuple[int, int]]) -> TokenList:
        tokens = TokenList(source)
        for start, end in spans:
            word = source.text[start:end]
            categories = self._spellings.get(word, ())
            if self._tagged:
                cut = word.rfind("/", 0, -1)  # a last slash is the tag, as in `///`
                categories = self._spellings.get(word[cut + 1 :], ()) if cut > 0 else ()
                end = start + cut if categories else end
            elif self._scanner is not None:
                categories = self._scanner.categories(word) or categories
            tokens.add(start, end, categories)
        return tokens.finish()


def _spellings(grammar: Grammar, every_terminal: bool) -> dict[str, tuple[SymbolId, ...]]:
    """The words that stand for terminals. A name beats a literal, which beats a quoted literal."""
    terminals = [(t, grammar.symbols[t]) for t in grammar.terminals[1:]]
    if not every_terminal:
        return {s.name: (t,) for t, s in terminals if not s.literals and not s.patterns}
    named = [(t, s) for t, s in terminals if not s.anonymous]
    anonymous = [(t, s) for t, s in terminals if s.anonymous]
    aliased = anonymous + named if grammar.splits_words else anonymous
    # A Yacc alias can be any text, even the quoted name of another terminal.
    first = terminals if grammar.syntax == "yacc" else named
    spellings: dict[str, tuple[SymbolId, ...]] = {}
    for word, terminal in (
        *((s.name, t) for t, s in first),
        *((literal, t) for t, s in aliased for literal in s.literals),
        *((s.name, t) for t, s in anonymous),
        *((f"{q}{literal}{q}", t) for t, s in aliased for literal in s.literals for q in "'\""),
    ):
        spellings.setdefault(word, (terminal,))
    return spellings
