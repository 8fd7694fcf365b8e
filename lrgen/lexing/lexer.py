"""The forms that an input can take: text to scan, words, tagged words, or the user's own tokens."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import accumulate, repeat
from operator import add
from typing import Any
from unicodedata import is_normalized

from lrgen.base import parts
from lrgen.base.diagnostics import Source, did_you_mean
from lrgen.base.errors import UsageError, left_out
from lrgen.grammar.accents import FORMS, Form, composed, other_forms, with_forms
from lrgen.grammar.model import Grammar, SymbolId
from lrgen.grammar.regex.dfa import ASCII, UNICODE
from lrgen.lexing.end_token import WithEndToken
from lrgen.lexing.lexicon import Lexicon
from lrgen.lexing.scanner import IndentingScanner, Scanner
from lrgen.lexing.word_lattice import WordLattice, lattice_of, tokens_of
from lrgen.trees.tokens import Token, TokenList

_WORD = re.compile(r"\S+")


class Lexer:
    """With `tagged`, each word is `word/TERMINAL`."""

    def __init__(self, grammar: Grammar, tagged: bool = False) -> None:
        self.grammar, self.tagged = grammar, tagged
        self._scans = not (grammar.lexer.splits_words or tagged)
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
            return text if self._scans else self._of_text(text)
        if not parts.AMBIGUITY and isinstance(text, Mapping):
            raise left_out("parse a lattice")
        if parts.AMBIGUITY and isinstance(text, Mapping | WordLattice):
            lattice = lattice_of(text) if isinstance(text, Mapping) else text
            return tokens_of(lattice, self._every_spelling, self._look_up)
        is_list = isinstance(text, Iterable) and not isinstance(text, bytes | bytearray)
        entries = list(text) if is_list else [text]
        if all(map(isinstance, entries, repeat(str))):
            return self._of_words(entries)
        return self.of_tokens(entries)

    def open(self, given: TokenList | Source) -> TokenList:
        """What a Python runtime reads from."""
        if isinstance(given, Source):
            return self.scanner(given)
        end_token = self.grammar.lexer.end_token
        return given if end_token is None else WithEndToken(given, end_token)

    def close(self, feed: TokenList, given: TokenList | Source) -> TokenList:
        """All the tokens. Those that the parser did not get to are the best matches."""
        return feed if feed is given else feed.exhaust().copy_to(TokenList(feed.source))

    def needs_context(self, given: TokenList | Source) -> bool:
        """Whether the tokens can depend on what the parser takes."""
        if isinstance(given, Source):
            return self.lexicon(given.text).has_rivals
        return self.grammar.lexer.end_token is not None

    @cached_property
    def terminals_by_name(self) -> dict[str, SymbolId]:
        """What the user's own tokens may call each terminal."""
        return {name: terminal for name, (terminal,) in self._every_spelling.items()}

    @cached_property
    def _every_spelling(self) -> dict[str, tuple[SymbolId, ...]]:
        return spellings_of(self.grammar, every_terminal=True) if self._scans else self._spellings

    def scanner(self, source: Source) -> Scanner:
        lexicon = self.lexicon(source.text)
        if parts.INDENTATION and (indentation := self.grammar.lexer.indentation):
            return IndentingScanner(lexicon, source, indentation)
        return Scanner(lexicon, source)

    def _look_up(self, word: str) -> tuple[str, tuple[SymbolId, ...]]:
        length, categories = self._of_word(word)
        return word[:length], categories

    def _of_words(self, words: Sequence[str]) -> TokenList:
        """Each word is one token. Offsets are those of the words joined by spaces."""
        starts = array("i", accumulate(map(add, map(len, words), repeat(1)), initial=0))
        return self._listed(Source("<input>", " ".join(words)), words, starts[:-1])

    def _of_text(self, source: Source) -> TokenList:
        starts = array("i", map(re.Match.start, _WORD.finditer(source.text)))
        return self._listed(source, _WORD.findall(source.text), starts)

    def _listed(self, source: Source, words: Sequence[str], starts: array[int]) -> TokenList:
        """Only the distinct words are looked at in Python."""
        tokens, lengths, kinds = TokenList(source), {}, {}
        for word in dict.fromkeys(words):
            lengths[word], categories = self._of_word(word)
            kinds[word] = tokens.kind_of(categories)
        tokens.starts = starts
        tokens.ends.extend(map(add, starts, map(lengths.__getitem__, words)))
        tokens.kinds.extend(map(kinds.__getitem__, words))
        return tokens.finish()

    def _of_word(self, word: str) -> tuple[int, tuple[SymbolId, ...]]:
        """The length of a word without its tag, and its terminals."""
        if self.tagged:
            cut = word.rfind("/", 0, -1)  # a last slash is the tag, as in `///`
            categories = self._named(word[cut + 1 :]) if cut > 0 else ()
            return cut if categories else len(word), categories
        if not self._scans:
            return len(word), self._named(word)
        categories = self._matched(word) or self._named(word)
        if not categories and not is_normalized("NFC", word):
            categories = self._matched(composed(word))
        return len(word), categories

    def _named(self, word: str) -> tuple[SymbolId, ...]:
        return self._spellings.get(word) or self._spellings.get(composed(word), ())

    def _matched(self, word: str) -> tuple[SymbolId, ...]:
        matches = self.lexicon(word).matches(word, 0)
        return next((match.categories for match in matches if match.end == len(word)), ())

    def of_tokens(self, entries: list[Any]) -> TokenList:
        """Lay the texts out at their lines and columns, if they have any, or else after a space."""
        spellings = self._every_spelling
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
    aliased = anonymous + named if grammar.lexer.splits_words else anonymous
    first = terminals if grammar.lexer.names_first else named
    spellings: dict[str, tuple[SymbolId, ...]] = {}
    for word, terminal in (
        *((s.name, t) for t, s in first),
        *((literal, t) for t, s in aliased for literal in s.literals),
        *((s.name, t) for t, s in anonymous),
        *((f"{q}{literal}{q}", t) for t, s in aliased for literal in s.literals for q in "'\""),
    ):
        spellings.setdefault(word, (terminal,))
    return spellings
