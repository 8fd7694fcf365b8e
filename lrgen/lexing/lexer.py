"""The forms that an input can take: text to scan, words, tagged words, or the user's own tokens."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any
from unicodedata import is_normalized

from lrgen.base.diagnostics import Source, did_you_mean
from lrgen.base.errors import UsageError
from lrgen.grammar.accents import FORMS, Form, composed, other_forms, with_forms
from lrgen.grammar.model import Grammar, SymbolId
from lrgen.grammar.regex.dfa import ASCII, UNICODE
from lrgen.lexing.lexicon import Lexicon
from lrgen.lexing.scanner import IndentingScanner, Scanner
from lrgen.lexing.word_lattice import WordLattice, lattice_of, tokens_of
from lrgen.trees.tokens import Token, TokenList

_WORD = re.compile(r"\S+")


class Lexer:
    """With `tagged`, each word is `word/TERMINAL`."""

    def __init__(self, grammar: Grammar, tagged: bool = False) -> None:
        self.grammar, self.tagged = grammar, tagged
        self._scans = not (grammar.splits_words or tagged)
        self._spellings = spellings_of(grammar, not self._scans)
        self._lexicons: dict[tuple[Form, ...], Lexicon] = {}
        self._last_forms: tuple[str, tuple[Form, ...]] = ("", ())

    def lexicon(self, text: str) -> Lexicon:
        """Unicode's classes take a moment to work out, so ASCII text has an automaton apart. So has
        text with decomposed letters, whose literals take more states."""
        forms = () if text.isascii() else self._forms_in(text)
        if forms not in self._lexicons:
            grammar = with_forms(self.grammar, forms)
            self._lexicons[forms] = Lexicon(grammar, UNICODE if forms else ASCII)
        return self._lexicons[forms]

    def _forms_in(self, text: str) -> tuple[Form, ...]:
        if not self._has_accents:
            return ("NFC",)
        last, forms = self._last_forms  # one text is asked about many times
        if text is not last:
            forms = ("NFC",) if is_normalized("NFC", text) else FORMS
            self._last_forms = text, forms
        return forms

    @cached_property
    def _has_accents(self) -> bool:
        return any(other_forms(text) for symbol in self.grammar.symbols for text in symbol.literals)

    def prepare(self, text: Any) -> TokenList | Source:
        """The tokens of an input, or its source if it is to be scanned while it is parsed."""
        if isinstance(text, TokenList):
            return text
        if isinstance(text, str):
            text = Source("<input>", text)
        if isinstance(text, Source):
            return (
                text
                if self._scans
                else self._of_spans(text, map(re.Match.span, _WORD.finditer(text.text)))
            )
        if isinstance(text, Mapping | WordLattice):
            lattice = lattice_of(text) if isinstance(text, Mapping) else text
            names = (
                spellings_of(self.grammar, every_terminal=True) if self._scans else self._spellings
            )
            return tokens_of(lattice, names, self._look_up)
        is_list = isinstance(text, Iterable) and not isinstance(text, bytes | bytearray)
        entries = list(text) if is_list else [text]
        if all(isinstance(entry, str) for entry in entries):
            return self._of_words(entries)
        return self._of_tokens(entries)

    def scanner(self, source: Source) -> Scanner:
        lexicon, indentation = self.lexicon(source.text), self.grammar.indentation
        return (
            IndentingScanner(lexicon, source, indentation)
            if indentation
            else Scanner(lexicon, source)
        )

    def _look_up(self, word: str) -> tuple[str, tuple[SymbolId, ...]]:
        tokens = self._of_words([word])
        return tokens.text(0), tokens.categories(0)

    def _of_words(self, words: Sequence[str]) -> TokenList:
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
            if self.tagged:
                cut = word.rfind("/", 0, -1)  # a last slash is the tag, as in `///`
                categories = self._named(word[cut + 1 :]) if cut > 0 else ()
                end = start + cut if categories else end
            elif self._scans:
                categories = self._matched(word) or self._named(word)
                if not categories and not is_normalized("NFC", word):
                    categories = self._matched(composed(word))
            else:
                categories = self._spellings.get(word) or self._named(word)
            tokens.add(start, end, categories)
        return tokens.finish()

    def _named(self, word: str) -> tuple[SymbolId, ...]:
        return self._spellings.get(word) or self._spellings.get(composed(word), ())

    def _matched(self, word: str) -> tuple[SymbolId, ...]:
        matches = self.lexicon(word).matches(word, 0)
        return next((match.categories for match in matches if match.end == len(word)), ())

    def _of_tokens(self, entries: Sequence[Any]) -> TokenList:
        """Lay the texts out at their lines and columns, if they have any, or else after a space."""
        spellings = spellings_of(self.grammar, every_terminal=True)
        pieces: list[str] = []
        placed: list[tuple[int, int, tuple[SymbolId, ...]]] = []
        offset, line, column = 0, 1, 1
        for entry in entries:
            name, text, at_line, at_column = _fields(entry) or (None, "", 0, 0)
            if name not in spellings:
                raise _bad_token(entry, name, spellings)
            if at_line > line:
                gap = "\n" * (at_line - line) + " " * (at_column - 1)
            else:
                gap = " " * (at_column - column if at_line else bool(placed))
            pieces.append(piece := gap + text)
            placed.append((offset + len(gap), offset := offset + len(piece), spellings[name]))
            line += piece.count("\n")
            column = len(piece) - piece.rfind("\n") if "\n" in piece else column + len(piece)
        tokens = TokenList(Source("<input>", "".join(pieces)))
        for start, end, categories in placed:
            tokens.add(start, end, categories)
        return tokens.finish()


def _fields(entry: object) -> tuple[str, str, int, int] | None:
    match entry:
        case Token():
            return entry.symbol, entry.text, entry.line, entry.column
        case (str(name), str(text)):
            return name, text, 0, 0
        case (str(name), str(text), int(line), int(column)):
            return name, text, line, column
    return None


def _bad_token(entry: object, name: str | None, known: Iterable[str]) -> UsageError:
    if name is not None:
        message = f"the grammar has no terminal '{name}'"
        return UsageError.of("bad-argument", message, hint=did_you_mean(name, known))
    message = f"the input must be a str, a list of str or of tokens, not {type(entry).__name__}"
    hint = "a token is (terminal, text), (terminal, text, line, column) or a Token"
    return UsageError.of("bad-argument", message, hint=hint)


def spellings_of(grammar: Grammar, every_terminal: bool) -> dict[str, tuple[SymbolId, ...]]:
    """The words that stand for terminals, with their accents composed and decomposed."""
    written = _written_spellings(grammar, every_terminal)
    others = {other: written[word] for word in reversed(written) for other in other_forms(word)}
    return others | written if others else written


def _written_spellings(grammar: Grammar, every_terminal: bool) -> dict[str, tuple[SymbolId, ...]]:
    """A name beats a literal, which beats a quoted literal."""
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
