"""Inputs that need no scanning: words, tagged words, and the user's own tokens."""

from __future__ import annotations

import re
from array import array
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import accumulate, repeat
from operator import add
from typing import Any

from lrgen.base.diagnostics import Source, did_you_mean
from lrgen.base.errors import UsageError
from lrgen.grammar.accents import composed, other_forms
from lrgen.grammar.model import Grammar, SymbolId
from lrgen.trees.tokens import Token, TokenList

_NON_BLANKS = re.compile(r"\S+")


class WordLexer:
    """With `tagged`, each word is `word/TERMINAL`. `match` gives the terminals of a word."""

    def __init__(
        self, grammar: Grammar, tagged: bool, match: Callable[[str], tuple[SymbolId, ...]] | None
    ) -> None:
        self.grammar, self.tagged, self._match = grammar, tagged, match
        self._spellings = spellings_of(grammar, every_terminal=match is None)

    @cached_property
    def every_spelling(self) -> dict[str, tuple[SymbolId, ...]]:
        return spellings_of(self.grammar, every_terminal=True) if self._match else self._spellings

    @cached_property
    def terminals_by_name(self) -> dict[str, SymbolId]:
        """What the user's own tokens may call each terminal."""
        return {name: terminal for name, (terminal,) in self.every_spelling.items()}

    @cached_property
    def _plain_words(self) -> dict[str, SymbolId]:
        """Those that stand for one terminal, with no need to cut or match them."""
        if self.tagged or self._match:
            return {}
        return {word: found[0] for word, found in self._spellings.items() if len(found) == 1}

    def look_up(self, word: str) -> tuple[str, tuple[SymbolId, ...]]:
        length, categories = self._of_word(word)
        return word[:length], categories

    def of_words(self, words: Sequence[str]) -> TokenList:
        """Each word is one token. Offsets are those of the words joined by spaces."""
        starts = array("i", accumulate(map(add, map(len, words), repeat(1)), initial=0))
        return self._listed(Source("<input>", " ".join(words)), words, starts[:-1])

    def of_text(self, source: Source, *window: int) -> TokenList:
        """The words of a text, or of its part between two offsets."""
        starts = array("i", map(re.Match.start, _NON_BLANKS.finditer(source.text, *window)))
        return self._listed(source, _NON_BLANKS.findall(source.text, *window), starts)

    def _listed(self, source: Source, words: Sequence[str], starts: array[int]) -> TokenList:
        """Only the distinct words are looked at in Python."""
        tokens, lengths, kinds = TokenList(source), {}, {}
        if self._plain_words.keys() >= set(words):
            tokens.starts = starts
            tokens.ends.extend(map(add, starts, map(len, words)))
            tokens.kinds.extend(map(self._plain_words.__getitem__, words))
            return tokens.finish()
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
        if self._match is None:
            return len(word), self._named(word)
        return len(word), self._match(word) or self._named(word) or self._match(composed(word))

    def _named(self, word: str) -> tuple[SymbolId, ...]:
        return self._spellings.get(word) or self._spellings.get(composed(word), ())

    def of_tokens(self, entries: list[Any]) -> TokenList:
        """Lay the texts out at their lines and columns, if they have any, or else after a space."""
        spellings = self.every_spelling
        pieces: list[str] = []
        placed: list[tuple[int, int, tuple[SymbolId, ...]]] = []
        offset, line, column = 0, 1, 1
        for entry in entries:
            name, text, at_line, at_column = token_fields(entry) or (None, "", 0, 0)
            if name not in spellings:
                raise _bad_token(entry, name, spellings)
            gap = gap_before(at_line, at_column, line, column, not placed)
            pieces.append(piece := gap + text)
            placed.append((offset + len(gap), offset := offset + len(piece), spellings[name]))
            line += piece.count("\n")
            column = len(piece) - piece.rfind("\n") if "\n" in piece else column + len(piece)
        tokens = TokenList(Source("<input>", "".join(pieces)))
        for start, end, categories in placed:
            tokens.add(start, end, categories)
        return tokens.finish()


def gap_before(at_line: int, at_column: int, line: int, column: int, is_first: bool) -> str:
    """The blanks that bring a token to its line and column, which are 0 if it has none."""
    if at_line > line:
        return "\n" * (at_line - line) + " " * (at_column - 1)
    return " " * (at_column - column if at_line else not is_first)


def token_fields(entry: object) -> tuple[str, str, int, int] | None:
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
