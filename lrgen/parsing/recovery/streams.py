"""An input that can be read from any *place*, so that each repair sees the tokens that follow it.

A place is an index among ready tokens, an offset in a text, or an indenting scanner's state.
"""

from __future__ import annotations

from array import array
from bisect import bisect_left
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

from lrgen.base.diagnostics import Source
from lrgen.grammar.lexer_spec import Indentation
from lrgen.grammar.model import END, SymbolId
from lrgen.lexing.lexicon import Lexicon
from lrgen.lexing.scanner import IndentingScanner, Scanner
from lrgen.trees.tokens import TokenList

Cursor: TypeAlias = Any


class StreamToken(NamedTuple):
    start: int
    end: int
    categories: tuple[SymbolId, ...]
    after: Cursor = None

    @property
    def is_end(self) -> bool:
        return self.categories == (END,)


class Stream:
    """Ready tokens: words, tagged words, or the user's own."""

    start: Cursor = 0

    def __init__(self, tokens: TokenList) -> None:
        self.tokens, self.source = tokens, tokens.source

    def word(self, place: Cursor) -> StreamToken:
        tokens = self.tokens
        return StreamToken(
            tokens.starts[place], tokens.ends[place], tokens.categories(place), place + 1
        )

    def others(self, word: StreamToken) -> Iterator[StreamToken]:
        """What the scanner offers when the parser refuses a word."""
        return iter(())

    def taken(self, word: StreamToken) -> Cursor:
        return word.after

    def deleted(self, place: Cursor, word: StreamToken) -> Cursor:
        return word.after

    def inserted(self, place: Cursor, terminal: SymbolId) -> Cursor:
        return place


class TextStream(Stream):
    """The best matches serve until another match is taken, and again once the two cuts meet."""

    def __init__(self, best_matches: TokenList, lexicon: Lexicon) -> None:
        super().__init__(best_matches)
        self._lexicon = lexicon
        self._matches: dict[int, list[tuple[int, tuple[SymbolId, ...]]]] = {}

    def word(self, place: Cursor) -> StreamToken:
        tokens = self.tokens
        index = bisect_left(tokens.ends, place) + 1 if place else 0
        if place and (index >= len(tokens.ends) or tokens.ends[index - 1] != place):
            tokens, index = _Resumed(self._lexicon, self.source, place), 1
        end = tokens.ends[index]
        return StreamToken(tokens.starts[index], end, tokens.categories(index), end)

    def others(self, word: StreamToken) -> Iterator[StreamToken]:
        if word.start == word.end:
            return
        if word.start not in self._matches:
            self._matches[word.start] = [*self._lexicon.matches(self.source.text, word.start)[1:]]
        for end, categories in self._matches[word.start]:
            after = self._moved(word.after, end)
            yield (
                StreamToken(word.start, end, categories, after) if categories else self.word(after)
            )

    def _moved(self, place: Cursor, offset: int) -> Cursor:
        return offset


class _Resumed(Scanner):
    """Holds an empty token at an offset, and the token after it."""

    def __init__(self, lexicon: Lexicon, source: Source, offset: int) -> None:
        super().__init__(lexicon, source)
        self.add(offset, offset, ())
        self._offset = offset
        self.read()


class _Layout(NamedTuple):
    offset: int
    last: SymbolId
    levels: tuple[Any, ...] = (0,)
    brackets: int = 0
    line_is_new: bool = True
    unseen: frozenset[int] = frozenset()
    """The indices of the levels that the parser is not in, and whose dedents it must not get."""


class _ResumedIndenting(IndentingScanner):
    def read_from(self, place: _Layout) -> StreamToken:
        self.kinds = array("i", [place.last])
        self.starts, self.ends = array("i", [place.offset]), array("i", [place.offset])
        self._offset, self._levels, self._counted = place.offset, list(place.levels), 1
        self._brackets, self._line_is_new = place.brackets, place.line_is_new
        self.read()
        after = place._replace(
            offset=self.ends[1], levels=tuple(self._levels), line_is_new=self._line_is_new
        )
        return StreamToken(self.starts[1], self.ends[1], self.categories(1), after)


class IndentedStream(TextStream):
    """Repairs count as the scanner's own tokens do: after an inserted closing bracket, line breaks
    are tokens again, and a deleted indent takes its dedent with it."""

    def __init__(self, tokens: TokenList, lexicon: Lexicon, rules: Indentation) -> None:
        super().__init__(tokens, lexicon)
        self._rules = rules
        self._scanner = _ResumedIndenting(lexicon, self.source, rules)
        self.start = _Layout(0, rules.newline)

    def word(self, place: Cursor) -> StreamToken:
        while True:
            word = self._scanner.read_from(place)
            depth = len(word.after.levels)
            if depth not in place.unseen or word.categories != (self._rules.dedent,):
                return word
            place = word.after._replace(last=self._rules.dedent, unseen=place.unseen - {depth})

    def taken(self, word: StreamToken) -> Cursor:
        return self._past(word.after, word.categories[0] if len(word.categories) == 1 else -1)

    def deleted(self, place: Cursor, word: StreamToken) -> Cursor:
        rules, after = self._rules, word.after
        if word.categories in ((rules.newline,), (rules.dedent,)):
            return self.taken(word)
        if word.start == word.end:
            return after._replace(unseen=after.unseen | {len(after.levels) - 1})
        return after._replace(line_is_new=after.last in (rules.newline, rules.dedent))

    def inserted(self, place: Cursor, terminal: SymbolId) -> Cursor:
        if terminal == self._rules.indent:  # the block is one line long
            place = place._replace(
                levels=(*place.levels, place.levels[-1] + 0.5), line_is_new=False
            )
        elif terminal == self._rules.dedent:
            seen = [depth for depth in range(1, len(place.levels)) if depth not in place.unseen]
            return place._replace(unseen=place.unseen.union(seen[-1:]))
        return self._past(place, terminal)

    def _past(self, place: _Layout, terminal: SymbolId) -> _Layout:
        rules = self._rules
        brackets = place.brackets + (terminal in rules.openers) - (terminal in rules.closers)
        line_is_new = place.line_is_new or terminal == rules.newline
        return place._replace(last=terminal, brackets=max(0, brackets), line_is_new=line_is_new)

    def _moved(self, place: Cursor, offset: int) -> Cursor:
        return place._replace(offset=offset)
