"""An input that can be read from anywhere, so that each repair sees the tokens that follow it.

A `Bookmark` is an index among ready tokens, or the scanner's cursor in a text.
"""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

from lrgen.base import parts
from lrgen.grammar.digraph import mask_of
from lrgen.grammar.model import END, SymbolId
from lrgen.lexing.contexts import LexerContexts
from lrgen.lexing.indentation import IndentingScanner
from lrgen.lexing.scanner import Cursor, Scanner
from lrgen.runtime.recogniser import Heads, Recogniser, end_tokens_needed
from lrgen.trees.tokens import TokenList

Bookmark: TypeAlias = Any
_MOST_REMEMBERED = 10_000


class StreamToken(NamedTuple):
    start: int
    end: int
    categories: tuple[SymbolId, ...]
    after: Bookmark = None
    fault: int = 0

    @property
    def is_end(self) -> bool:
        return self.categories == (END,)


class Stream:
    """Ready tokens: words, tagged words, or the user's own."""

    start: Bookmark = 0

    def __init__(self, recogniser: Recogniser, tokens: TokenList) -> None:
        self.recogniser, self.tokens = recogniser, tokens

    def token(self, at: Bookmark) -> StreamToken:
        """The next token without regard to context, as one to delete."""
        tokens = self.tokens
        return StreamToken(tokens.starts[at], tokens.ends[at], tokens.categories(at), at + 1)

    def offer(self, heads: Heads, at: Bookmark) -> tuple[Heads, StreamToken]:
        """The stacks after the next token that they take. If there is none, the one at fault."""
        return self.after(heads, token := self.token(at)), token

    def after(self, heads: Heads, token: StreamToken) -> Heads:
        if token.is_end:
            return heads if self.ending(heads) is not None else ()
        return self.recogniser.feed_any(heads, token.categories)

    def ending(self, heads: Heads) -> list[SymbolId] | None:
        end_token = self.recogniser.table.grammar.lexer.end_token
        return end_tokens_needed(self.recogniser, heads, end_token)

    def deleted(self, at: Bookmark, token: StreamToken) -> Bookmark:
        return token.after

    def inserted(self, at: Bookmark, terminal: SymbolId) -> Bookmark:
        return at


class TextStream(Stream):
    """An inserted token changes the lexer's mode as if it had been read, and a deleted one not."""

    def __init__(
        self, recogniser: Recogniser, tokens: TokenList, scanner: Scanner, contexts: LexerContexts
    ) -> None:
        super().__init__(recogniser, tokens)
        self.scanner, self.start, self._contexts = scanner, scanner.begin(), contexts
        self._read: dict[tuple[Cursor, int, int], StreamToken] = {}

    def token(self, at: Bookmark) -> StreamToken:
        return self._next(at, self.scanner.undirected, 0)

    def offer(self, heads: Heads, at: Bookmark) -> tuple[Heads, StreamToken]:
        wanted, unspaced = self._contexts.of(head.state for head in heads)
        while True:
            token = self._next(at, wanted | 1 << END, unspaced)
            tried = mask_of(token.categories) & wanted & ~(1 << END)
            if (after := self.after(heads, token)) or not tried:
                return after, token
            wanted &= ~tried

    if parts.MODES:

        def deleted(self, at: Bookmark, token: StreamToken) -> Bookmark:
            return token.after if self.scanner.has_hooks else token.after._replace(modes=at.modes)

        def inserted(self, at: Bookmark, terminal: SymbolId) -> Bookmark:
            scanner, mode = self.scanner, self.scanner.stacks[at.modes].mode
            for matcher in scanner.lexicon.matchers if scanner.spec.modes else ():
                if (matcher.mode, matcher.terminal) == (mode, terminal):
                    return at._replace(modes=scanner.moved(at.modes, matcher))
            return at

    def read(self, at: Cursor, wanted: int, unspaced: int) -> StreamToken:
        start, end, categories, after, _, fault = self.scanner.read(at, wanted, unspaced)
        return StreamToken(start, end, categories, after, fault)

    def _next(self, *question: Any) -> StreamToken:
        if len(self._read) > _MOST_REMEMBERED:
            self._read.clear()
        return self._read.get(question) or self._read.setdefault(question, self.read(*question))


class IndentedStream(TextStream):
    """Repairs count as the scanner's own tokens do: after an inserted closing bracket, line breaks
    are tokens again, and a deleted indent takes its dedent with it."""

    scanner: IndentingScanner

    def read(self, at: Cursor, wanted: int, unspaced: int) -> StreamToken:
        while True:
            token = super().read(at, wanted, unspaced)
            layout = token.after.layout
            is_unseen = len(layout.levels) in layout.unseen
            if not is_unseen or token.categories != (self.scanner.rules.dedent,):
                return token
            unseen = layout.unseen - {len(layout.levels)}
            at = token.after._replace(layout=layout._replace(unseen=unseen))

    def deleted(self, at: Bookmark, token: StreamToken) -> Bookmark:
        rules, after = self.scanner.rules, super().deleted(at, token)
        if token.categories in ((rules.newline,), (rules.dedent,)):
            return after
        layout = after.layout._replace(last=at.layout.last)
        if token.start == token.end:
            layout = layout._replace(unseen=layout.unseen | {len(layout.levels) - 1} - {0})
        else:
            layout = layout._replace(line_is_new=layout.last >= 0, brackets=at.layout.brackets)
        return after._replace(layout=layout)

    def inserted(self, at: Bookmark, terminal: SymbolId) -> Bookmark:
        rules, layout = self.scanner.rules, at.layout
        if terminal == rules.dedent:
            seen = [depth for depth in range(1, len(layout.levels)) if depth not in layout.unseen]
            return at._replace(layout=layout._replace(unseen=layout.unseen.union(seen[-1:])))
        if terminal == rules.indent:  # the block is one line long
            levels = layout.levels or ((0, 0),)
            layout = layout._replace(levels=(*levels, (levels[-1][0] + 0.5, 0)), line_is_new=False)
        return super().inserted(at, terminal)._replace(layout=self.scanner.past(layout, terminal))
