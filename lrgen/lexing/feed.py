"""The tokens of a text, read as a parser asks for them.

While the lexer has no state, the best matches are read ahead in batches without regard to context.
That is safe: if the parser can take the best of all matches, it is also the best that the parser
can take. If it cannot, the token is read again for what it wants. No text is read ahead twice.
`native/engine/lexing/feed.hpp` is the twin.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Callable, Iterable, Sequence
from itertools import islice

from lrgen.base.diagnostics import Source
from lrgen.grammar.digraph import mask_of
from lrgen.lexing.contexts import LexerContexts
from lrgen.lexing.lexicon import UNSURE
from lrgen.lexing.scanner import Cursor, Scanned, Scanner
from lrgen.lr.automaton import StateId
from lrgen.trees.tokens import TokenList

CHARACTERS_PER_STATE = 40
"""From this length on, a text repays the making of a regular expression from the automaton."""
MOST_AHEAD = 1024


class TokenFeed(TokenList):
    def __init__(
        self,
        source: Source,
        scanner: Scanner,
        contexts: LexerContexts | None,
        expression: Callable[[], tuple[re.Pattern[str], list[int]]] | None,
        start: int = 0,
    ) -> None:
        """Without an `expression`, nothing is read ahead."""
        super().__init__(source)
        self.scanner, self.contexts = scanner, contexts
        self.skipped = () if scanner.skipped is None else scanner.skipped
        self.cursor = self.before = scanner.begin(start)
        """After the last token; and before it, unless it was read ahead."""
        self.last: Scanned | None = None
        """The last token, unless it was read ahead."""
        is_long = len(source.text) - start >= CHARACTERS_PER_STATE * len(scanner.lexicon.dfa.rows)
        self._expression = expression if is_long else None
        self._ahead, self._frontier = 1, start
        self._start, self._refused, self._refused_at = start, 0, -1

    def read(self, states: Iterable[StateId] = ()) -> None:
        """Without states, the token is read as at an error."""
        lexicon = self.scanner.lexicon
        if states and self.contexts:
            if not self._read_ahead():
                self.append(self.scanner.read(self.cursor, *self.contexts.of(states)))
        elif lexicon.ordinary != (1 << lexicon.more) - 2 or not self._read_ahead():
            self.append(self.scanner.read(self.cursor, self.scanner.undirected))

    def ready(self, position: int, state: StateId) -> Sequence[int]:
        if position == len(self.kinds):
            self.read((state,))
        return self.kinds[position:]

    def retry(self, position: int, state: StateId) -> bool:
        """A token of several terminals is refused only as the first that the state has."""
        assert self.contexts
        if self._refused_at != position:
            self._refused, self._refused_at = 0, position
        wanted, unspaced = self.contexts.of((state,), self._refused)
        tried = mask_of([t for t in self.categories(position) if wanted >> t & 1][:1])
        self._refused |= tried
        self.rewind(position)
        self.append(token := self.scanner.read(self.cursor, wanted & ~tried, unspaced))
        if is_left := token.fits(wanted & ~tried):
            left = tuple(t for t in token.categories if not self._refused >> t & 1)
            self.kinds[-1] = self.kind_of(left)
        return is_left

    def corrects(self, position: int, states: Sequence[StateId]) -> bool:
        """Read the next token. Say whether it had been read ahead wrongly for these states."""
        assert self.contexts
        self.pull(position, states)
        (cursor, token), (wanted, unspaced) = self.token_at(position), self.contexts.of(states)
        if token is self.last or token.fits(wanted):
            return False
        self.resume(position, cursor)
        self.append(self.scanner.read(cursor, wanted, unspaced))
        return True

    def token_at(self, position: int) -> tuple[Cursor, Scanned]:
        """The last token, or one that was read ahead, with the cursor before it."""
        if self.last and position + 1 == len(self.kinds):
            return self.before, self.last
        at, end = self.ends[position - 1] if position else self._start, self.ends[position]
        token = Scanned(self.starts[position], end, self.categories(position), Cursor(end, end))
        return Cursor(at, at), token

    def rewind(self, position: int) -> None:
        """Forget such a token, and those after it."""
        self.resume(position, self.token_at(position)[0])

    def resume(self, count: int, cursor: Cursor) -> None:
        self.truncate(count)
        self.cursor, self.last, self._ahead = cursor, None, 1

    def keep_only(self, positions: list[int], cursor: Cursor) -> None:
        for column in self.kinds, self.starts, self.ends:
            column[:] = array("i", map(column.__getitem__, positions))
        self.cursor = cursor

    def append(self, token: Scanned) -> None:
        self.add(token.start, token.end, token.categories)
        self.before, self.cursor, self.last = self.cursor, token.after, token
        if token.fault:
            self.faults[token.start] = token.fault

    def _read_ahead(self) -> bool:
        start = self.cursor.offset
        if self._expression is None or start < self._frontier:
            return False
        (pattern, verdicts), count = self._expression(), len(self.kinds)
        kinds, starts, ends = self.kinds, self.starts, self.ends
        for match in islice(pattern.finditer(self.source.text, start), self._ahead + 1):
            self._frontier = end = match.end()
            if (verdict := verdicts[match.lastindex or 0]) == UNSURE:
                break
            if verdict >= 0:
                kinds.append(verdict)
                starts.append(start)
                ends.append(end)
            start = end
        if len(kinds) == count:
            return False
        self._frontier = ends[-1] if verdict != UNSURE else self._frontier
        self.cursor, self.last = Cursor(ends[-1], ends[-1]), None
        self._ahead = min(2 * self._ahead, MOST_AHEAD)
        return True
