"""Chart parsing with left-corner and look-ahead filters, and Earley's algorithm.

The filters are from Shim, "Performance Evaluation of Left-Corner and Look-Ahead Chart Parsing for
Small-Sized Context Free Grammar". An *active arc* is a rule that is recognised up to its dot, from
one position to another. A new constituent extends the arcs that wait for it and, bottom-up,
opens the rules that begin with it. The left-corner filter opens a rule only if its left side can
begin a symbol that some arc waits for. It tests each rule once, not once for each waiting arc, so
no arc is made twice. The look-ahead filter keeps only the arcs that the next word can continue.
Earley's parser predicts rules top-down instead of opening them.

An arc steps over a nullable symbol at once, as in Aycock and Horspool's "Practical Earley Parsing",
so the chart holds no empty constituents. `native/engine/chart/chart.hpp` is the twin.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sized
from itertools import chain
from typing import NamedTuple

from lrgen.chart.index import ChartIndex
from lrgen.grammar.digraph import mask_of, members_of
from lrgen.grammar.model import END, RuleId, SymbolId
from lrgen.lr.items import COMPLETE, Item
from lrgen.runtime.quota import Quota
from lrgen.trees.tokens import Lattice, TokenList


class ChartMode(NamedTuple):
    left_corner: bool = False
    look_ahead: bool = False
    predicts: bool = False


FILTERS = {
    "none": ChartMode(),
    "lc": ChartMode(left_corner=True),
    "la": ChartMode(look_ahead=True),
    "lc-la": ChartMode(left_corner=True, look_ahead=True),
}
EARLEY = ChartMode(predicts=True)

ENTRY_BYTES, LIST_BYTES = 12, 16
"""The bytes that the engine uses for an entry of one of the chart's lists, and for a key."""


class InputEdge(NamedTuple):
    """A word of the input: a terminal between two positions, with the index of its token."""

    start: int
    end: int
    terminal: SymbolId
    token: int


def words_of(tokens: TokenList) -> tuple[list[InputEdge], int, int]:
    """The words in the order of their starts, and the first and the last position."""
    words, first, last = each_word(tokens)
    return list(words), first, last


def each_word(tokens: TokenList) -> tuple[Iterator[InputEdge], int, int]:
    if not isinstance(tokens, Lattice):
        positions = range(len(tokens))
        return (
            (InputEdge(p, p + 1, t, p) for p in positions for t in tokens.categories(p)),
            0,
            len(tokens),
        )
    words = (
        InputEdge(start, end, tokens.kinds[token], token)
        for start, ends in tokens.targets.items()
        for token, end in enumerate(ends, start)
        if tokens.kinds[token] > END
    )
    last = max(tokens.targets)
    stuck = not tokens.categories(last)  # unmatched text: put the end out of reach
    return words, min(tokens.targets), last + stuck


ArcListener = Callable[[Item, int, int], None]
"""Called with the item, start and end of each new arc, including complete ones."""


class Chart:
    """The arcs and constituents between two positions. The constructor fills it."""

    def __init__(
        self,
        index: ChartIndex,
        mode: ChartMode,
        words: list[InputEdge],
        first: int,
        last: int,
        listener: ArcListener | None = None,
    ) -> None:
        self.index, self._mode, self._listener = index, mode, listener
        self._items, self._quota = index.items, Quota()
        self.first, self.last = first, last
        self.arcs = 0
        """The number of active arcs."""
        self.rules: dict[tuple[SymbolId, int, int], list[RuleId]] = {}
        """For each constituent, the rules that derive it. A word has `~token` instead."""
        self.ends: defaultdict[tuple[SymbolId, int], list[int]] = defaultdict(list)
        """For a symbol and a start, where its constituents end."""
        self._waiting: dict[int, dict[SymbolId, list[tuple[Item, int]]]] = {}
        self._wanted: dict[int, int] = {}  # by position, the left corners of what is waited for
        arriving: defaultdict[int, list[InputEdge]] = defaultdict(list)
        leaving: defaultdict[int, int] = defaultdict(int)
        for word in words:
            arriving[word.end].append(word)
            leaving[word.start] |= 1 << word.terminal
        for position in range(first, last + 1):
            self._fill(position, arriving[position], leaving[position])

    @property
    def accepts(self) -> bool:
        return self._is_sentence(self.last)

    @property
    def memory(self) -> int:
        """The bytes of the chart as the engine lays it out, without spare capacity."""
        waiting = (arcs for by_symbol in self._waiting.values() for arcs in by_symbol.values())
        lists: Iterator[Sized] = chain(self.rules.values(), self.ends.values(), waiting)
        return sum(LIST_BYTES + ENTRY_BYTES * len(entries) for entries in lists if entries)

    def expects(self, terminal: SymbolId) -> bool:
        """Whether the terminal can come next. The mode must be `FILTERS["lc"]`."""
        return self.accepts if terminal == END else bool(self._wanted[self.last] >> terminal & 1)

    def advance(self, words: list[InputEdge]) -> None:
        """Take the words that end at the next position. The look-ahead filter must be off."""
        self.last += 1
        self._fill(self.last, words, 0)

    def furthest(self) -> tuple[int, list[SymbolId]]:
        """The end of the longest prefix of a sentence, and the terminals that can follow it.

        The answer is exact only if the mode is `FILTERS["lc"]`.
        """
        grammar = self.index.grammar
        position = max(p for p in self._wanted if self._wanted[p] or self._is_sentence(p))
        terminals = self._wanted[position] & (1 << grammar.terminal_count) - 1
        return position, list(members_of(terminals | mask_of([END] * self._is_sentence(position))))

    def _is_sentence(self, end: int) -> bool:
        start = self.index.grammar.start
        if end == self.first:
            return start in self.index.nullable
        return (start, self.first, end) in self.rules

    def _fill(self, position: int, arriving: list[InputEdge], lookahead: int) -> None:
        self._position, self._lookahead = position, lookahead
        self._seen: set[tuple[Item, int]] = set()
        self._agenda: list[tuple[SymbolId, int]] = []
        self._todo: list[tuple[Item, int]] = []
        self._waiting[position] = {}
        self._wanted[position] = 0
        if position == self.first:
            self._want(self.index.grammar.start)
        for word in arriving:
            self._add_constituent(word.terminal, word.start, ~word.token)
        while self._agenda or self._todo:
            if self._todo:
                self._add_arc(*self._todo.pop())
            else:
                self._todo += self._arcs_over(*self._agenda.pop())

    def _arcs_over(self, symbol: SymbolId, start: int) -> Iterator[tuple[Item, int]]:
        for item, origin in self._waiting[start].get(symbol, ()):
            yield item + 1, origin
        for item in () if self._mode.predicts else self.index.opens[symbol]:
            if not self._mode.left_corner or self._wanted[start] >> self._items.lhs(item) & 1:
                yield item + 1, start

    def _add_arc(self, item: Item, start: int) -> None:
        self._quota.step()
        symbol = self._items.after[item]
        filtered = (
            self._mode.look_ahead
            and symbol != COMPLETE
            and not self.index.corners[symbol] & self._lookahead
        )
        if (filtered and symbol not in self.index.nullable) or (item, start) in self._seen:
            return
        self._seen.add((item, start))
        if self._listener and not filtered:
            self._listener(item, start, self._position)
        if symbol == COMPLETE:
            if start < self._position:
                self._add_constituent(self._items.lhs(item), start, self._items.rule[item])
            return
        if not filtered:
            self.arcs += 1
            self._quota.node()
            self._want(symbol)
            self._waiting[self._position][symbol].append((item, start))
        if symbol in self.index.nullable:
            self._todo.append((item + 1, start))

    def _want(self, symbol: SymbolId) -> None:
        if symbol not in self._waiting[self._position]:
            self._waiting[self._position][symbol] = []
            if self._mode.left_corner:
                self._wanted[self._position] |= self.index.corners[symbol]
            if self._mode.predicts:
                self._todo += [(item, self._position) for item in self._items.starting[symbol]]

    def _add_constituent(self, symbol: SymbolId, start: int, rule: RuleId) -> None:
        key = symbol, start, self._position
        if key not in self.rules:
            self._quota.node()
            self.rules[key] = []
            self.ends[symbol, start].append(self._position)
            self._agenda.append((symbol, start))
        self.rules[key].append(rule)
