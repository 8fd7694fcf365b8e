"""The part of a stream that is in memory: some text, and the tokens that have been read in it."""

from __future__ import annotations

import re
from array import array
from dataclasses import replace
from itertools import repeat
from operator import sub
from typing import Any, NamedTuple, cast

from lrgen import native
from lrgen.base import parts
from lrgen.base.diagnostics import Source
from lrgen.base.io.excerpt import SourceExcerpt
from lrgen.grammar.model import END, SymbolId
from lrgen.lexing.cutoff import with_sentinel
from lrgen.lexing.engine import fixed_tokens
from lrgen.lexing.feed import TokenFeed
from lrgen.runtime.backend import Runtimes
from lrgen.runtime.engine import NativeRuntimes
from lrgen.runtime.recogniser import Recogniser
from lrgen.runtime.window import WindowProgress, read_window, skip_to
from lrgen.trees.tokens import TokenList

CONTEXT = 1024
"""The characters that are kept before the next item, for look-behind and for messages."""


class WindowReading(NamedTuple):
    progress: WindowProgress
    rest: TokenList
    """The tokens after those that were taken. The first is the one that stopped the reading."""


class StreamWindow:
    """Offsets count from the start of its text.

    The first tokens may stand for text that is gone. They are empty, and only their kinds matter.
    """

    def __init__(self, runtimes: Runtimes, name: str, first_line: int) -> None:
        self.runtimes, self.source = runtimes, Source(name, "", first_line)
        self.tokens = TokenList(self.source)
        self.base, self.first_column = 0, 1
        self.delivered = 0
        """The end of the last item that was delivered."""
        self.offset = 0
        """Where the lexer goes on."""
        self.lexer_state: Any = None

    def extend(self, text: str) -> None:
        self.source = self.tokens.source = replace(self.source, text=self.source.text + text)

    def read(
        self, trailers: list[tuple[SymbolId, ...]], general: bool, is_last: bool, ahead: int = 0
    ) -> WindowReading:
        """Take the tokens that are certain, and read `ahead` more without regard to context."""
        runtimes, lexer, source = self.runtimes, self.runtimes.lexer, self.source
        given, lexicon = self._scanned(is_last)
        table, size = runtimes.get_table(), len(source.text) if is_last else self._certain_size()
        opening = table, runtimes.names_skips, self.offset, lexicon
        arguments = trailers, size, self.lexer_state
        if parts.ENGINE and isinstance(runtimes, NativeRuntimes):
            is_text = isinstance(given, Source)
            feed = runtimes.lexer.open_native(given, *opening) if is_text else fixed_tokens(given)  # type: ignore[arg-type]
            recogniser, kept = runtimes.recogniser(general), fixed_tokens(self.tokens)
            progress = WindowProgress(
                *native.engine.read_window(recogniser, kept, feed, *arguments)
            )
            exhausts = bool(ahead) and not progress.is_waiting
            new = runtimes.lexer.closed(feed, source, exhausts) if is_text else given
        else:
            new = lexer.open(given, *opening) if isinstance(given, Source) else given
            progress = read_window(Recogniser(table, general), self.tokens, new, *arguments)
            while len(new.kinds) <= progress.taken + ahead and new.kinds[-1] != END:
                new.read()
        assert isinstance(new, TokenList)
        taken = progress.taken
        if not is_last and new.kinds[taken] == END:
            progress = progress._replace(is_waiting=True)
        append_tokens(self.tokens, new, 0, taken)
        if progress.lexer_state is not None:
            self.lexer_state, self.offset = progress.lexer_state, progress.offset
        elif taken and not lexer.scans:
            self.offset = new.starts[taken] if taken < len(new) else self._end_of_words(is_last)
        named = (skip for skip in new.skipped if is_last or skip[1] <= self.offset)
        self.tokens.skipped = sorted({*self.tokens.skipped, *named})
        rest = append_tokens(TokenList(source), new, taken, taken + ahead + 1)
        rest.faults, rest.skipped = new.faults, new.skipped
        return WindowReading(progress, rest)

    def retract(self, progress: WindowProgress) -> None:
        """Take back the last tokens of a reading that the next will give again."""
        self.tokens.truncate(len(self.tokens.kinds) - progress.taken + progress.solid)

    def skip_to(self, end: int) -> None:
        """Move the lexer past the tokens that recovery has dealt with."""
        runtimes, opening = self.runtimes, (None, False, self.offset, None)
        if not runtimes.lexer.scans:
            blank = re.compile(r"\s|$").search(self.source.text, end)
            self.offset = blank.start() if blank and runtimes.lexer.tagged else end
        elif parts.ENGINE and isinstance(runtimes, NativeRuntimes):
            feed = runtimes.lexer.open_native(self.source, *opening)
            self.lexer_state, self.offset = native.engine.skip_to(feed, self.lexer_state, end)
        else:
            tokens = cast("TokenFeed", runtimes.lexer.open(self.source, *opening))
            self.lexer_state, self.offset = skip_to(tokens, self.lexer_state, end)

    def forget(self, cut: int, dropped: range, end: int) -> None:
        """The tokens before `cut`, and the text before `end`, are delivered.

        Of those tokens the `dropped` go, and the others lose their text.
        """
        old, source = self.tokens, self.source
        gone = max(0, end - CONTEXT)
        gone -= gone > 0 and source.text[gone - 1 : gone + 1] == "\r\n"
        text = source.text[:gone]
        lines = text.count("\n") + (text.count("\r") - text.count("\r\n") if "\r" in text else 0)
        line_start = max(text.rfind("\n"), text.rfind("\r")) + 1
        self.first_column = gone - line_start + (1 if lines else self.first_column)
        self.source = Source(source.name, source.text[gone:], source.first_line + lines)
        self.base, self.offset, self.delivered = self.base + gone, self.offset - gone, end - gone
        new = self.tokens = TokenList(self.source)
        append_tokens(new, old, 0, dropped.start)
        append_tokens(new, old, dropped.stop, len(old.kinds))
        empty = array("i", [end - gone]) * (cut - len(dropped))
        new.starts = empty + array("i", map(sub, old.starts[cut:], repeat(gone)))
        new.ends = empty + array("i", map(sub, old.ends[cut:], repeat(gone)))
        new.skipped = [(a - gone, b - gone, name) for a, b, name in old.skipped if a >= end]

    def placed(self, tokens: TokenList) -> TokenList:
        """The same tokens, with the offsets, lines and columns of the whole input."""
        base, whole = self.base, TokenList(self.whole)
        whole.starts, whole.ends = (_shifted(c, base) for c in (tokens.starts, tokens.ends))
        whole.kinds, whole.category_sets = tokens.kinds, tokens.category_sets
        whole.skipped = [(start + base, end + base, name) for start, end, name in tokens.skipped]
        return whole

    @property
    def whole(self) -> Source:
        return SourceExcerpt.of(self.source, self.base, self.first_column)

    def _scanned(self, is_last: bool) -> tuple[Source | TokenList, Any]:
        lexer, source = self.runtimes.lexer, self.source
        if not lexer.scans:
            return lexer.words.of_text(source, self.offset, self._end_of_words(is_last)), None
        if is_last:
            return source, None
        lexicon, text = with_sentinel(lexer.lexicon(source.text), source.text)
        return replace(source, text=text), lexicon

    def _end_of_words(self, is_last: bool) -> int:
        text = self.source.text
        if is_last or text[-1:].isspace():
            return len(text)
        return max(self.offset, len(text) - len(text.rsplit(None, 1)[-1]))

    def _certain_size(self) -> int:
        """There is no telling how far a `match` hook looks, so it is trusted for whole lines."""
        text, hooks = self.source.text, self.runtimes.lexer.hooks
        if hooks is None or hooks.match is None:
            return len(text)
        return max(text.rfind("\n") + 1, len(text) - 4 * CONTEXT)


def append_tokens(tokens: TokenList, more: TokenList, first: int, last: int) -> TokenList:
    tokens.starts.frombytes(more.starts[first:last].tobytes())
    tokens.ends.frombytes(more.ends[first:last].tobytes())
    kinds = more.kinds[first:last]
    numbers = {~number: tokens.kind_of(its) for number, its in enumerate(more.category_sets)}
    if any(old != new for old, new in numbers.items()) and min(kinds, default=0) < 0:
        kinds = array("i", map(numbers.get, kinds, kinds))
    tokens.kinds.frombytes(kinds.tobytes())
    return tokens


class _ShiftedOffsets(array):  # type: ignore[type-arg]
    """To Python they are offsets in the whole input. The engine reads the window's own."""

    base = 0

    def __getitem__(self, position: Any) -> Any:
        return super().__getitem__(position) + self.base


def _shifted(offsets: array[int], base: int) -> array[int]:
    if not base:
        return offsets
    shifted = _ShiftedOffsets("i", offsets.tobytes())
    shifted.base = base
    return shifted
