"""Best-first chart parsing: the most probable tree, without the rest of the forest.

This is Knuth's "A Generalization of Dijkstra's Algorithm", guided as in Klein and Manning's "A*
Parsing: Fast Exact Viterbi Parse Selection". The agenda yields the cheapest constituent or arc
next, so each is finished with its best derivation, and the first complete parse is the best.
Costs omit what every tree must pay for the same span, so that short entries do not always go first.

An agenda does not run from left to right, so it cannot predict. Instead, an entry is dropped unless
the words on both sides of it can be its neighbours. Arcs grow leftwards, like the intermediate
nodes of an SPPF, so ties break as in `trees/forest/preference.py`.
`native/engine/chart/best_first.hpp` is the twin.
"""

from __future__ import annotations

import heapq
import math
import time
from array import array
from collections import defaultdict
from typing import NamedTuple

from lrgen import native
from lrgen.base import parts
from lrgen.base.limits import in_force
from lrgen.chart.chart import FILTERS, InputEdge, words_of
from lrgen.chart.index import ChartIndex
from lrgen.chart.parsing import flat_words, parse_chart
from lrgen.chart.suffixes import Suffixes
from lrgen.grammar.model import END, Grammar, SymbolId
from lrgen.native import Backend
from lrgen.runtime.outcome import Outcome
from lrgen.runtime.quota import Quota
from lrgen.trees.arena import NO_NODE, Node, add_packed_node
from lrgen.trees.forest.weights import costs_from
from lrgen.trees.tokens import TokenList

_NO_ENTRY = -1
_WORDS_PER_TOLL, _MOST_TOLL, _TOLLS_PER_ENTRY = 128, 31, 2
"""A chart works at one position at a time, but an agenda jumps all over the input, so on a long one
nearly every look-up misses the processor's cache. The toll is the extra steps that it counts as."""


class BestFirstRunner:
    """From tokens to an `Outcome` with one tree."""

    def __init__(self, grammar: Grammar, backend: Backend) -> None:
        self._suffixes, self._backend = Suffixes(grammar), backend
        self._index: ChartIndex | None = None

    def __call__(self, tokens: TokenList) -> Outcome:
        began = time.perf_counter()
        words, first, last = words_of(tokens)
        words, costs = _excess_costs(self._suffixes, tokens, words, last)
        outcome = Outcome()
        if parts.ENGINE and self._backend == "native":
            flat = flat_words(words)
            found = native.engine.parse_best_first(
                self._suffixes.compiled, flat, costs, first, last, in_force().forest_nodes
            )
            outcome.records, outcome.root, outcome.stats.arcs, outcome.stats.nodes = found
        else:
            agenda = _BestFirst(self._suffixes, words, costs, first, last)
            outcome.records = records = list[int]()
            outcome.root = agenda.search(records)
            outcome.stats.arcs, outcome.stats.nodes = agenda.arcs, agenda.constituents
        outcome.stats.seconds = time.perf_counter() - began
        if outcome.accepted:
            return outcome
        self._index = self._index or ChartIndex(self._suffixes.grammar)
        return parse_chart(self._index, FILTERS["lc-la"], tokens, self._backend)  # for the error


def _excess_costs(
    suffixes: Suffixes, tokens: TokenList, words: list[InputEdge], last: int
) -> tuple[list[InputEdge], array[float]]:
    """The words on some path to the end, each with its cost above that of the cheapest path."""
    own = costs_from(tokens.log_weights)
    to_go = {last: 0.0}
    through: list[tuple[InputEdge, float]] = []
    for word in reversed(words):
        if word.end in to_go and word.terminal in suffixes.floors:
            cost = suffixes.floors[word.terminal] + (own[word.token] if own else 0)
            through.append((word, cost := cost + to_go[word.end]))
            to_go[word.start] = min(to_go.get(word.start, math.inf), cost)
    through.reverse()
    return [word for word, _ in through], array("d", (c - to_go[word.start] for word, c in through))


class _AgendaEntry(NamedTuple):
    """The best derivation so far of a state over a span. The first four fields rank it."""

    cost: float
    size: float
    last_start: int
    choice: int
    """A word's token, a constituent's rule, or where an arc's first symbol ends."""
    state: int
    start: int
    end: int
    left: int
    right: int
    """The numbers of its two child entries. For a word, `right` is `~token`."""


class _BestFirst:
    def __init__(
        self, suffixes: Suffixes, words: list[InputEdge], costs: array[float], first: int, last: int
    ) -> None:
        self._suffixes, self._grammar = suffixes, suffixes.grammar
        self._goal = suffixes.grammar.start, first, last
        self.arcs = self.constituents = 0
        self._quota, self._toll = Quota(), min((last - first) // _WORDS_PER_TOLL, _MOST_TOLL)
        self._entries: list[_AgendaEntry] = []
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._finished: set[int] = set()
        self._agenda: list[tuple[float, float, int]] = []
        self._ending: defaultdict[tuple[SymbolId, int], list[int]] = defaultdict(list)
        self._waiting: defaultdict[tuple[SymbolId, int], list[tuple[int, int]]] = defaultdict(list)
        self._before, self._after = [0] * (last + 1), [0] * (last + 1)
        self._before[first] = self._after[last] = 1 << END
        for word in words:
            self._after[word.start] |= 1 << word.terminal
            self._before[word.end] |= 1 << word.terminal
        for (start, end, terminal, token), cost in zip(words, costs, strict=True):
            self._offer(
                _AgendaEntry(cost, 1, start, token, terminal, start, end, _NO_ENTRY, ~token)
            )
        for at in range(first, last + 1):
            for rule in suffixes.empty_rules:
                lhs = self._grammar.rules[rule].lhs
                self._offer(
                    _AgendaEntry(suffixes.costs[rule], 1, at, rule, lhs, at, at, _NO_ENTRY, NO_NODE)
                )

    def search(self, records: list[int]) -> Node:
        """Add the best tree to `records` and return its root, or `NO_NODE`."""
        while self._agenda:
            number = heapq.heappop(self._agenda)[2]
            if number in self._finished:
                continue
            self._finished.add(number)
            entry = self._entries[number]
            self.constituents += self._is_symbol(entry)
            self.arcs += not self._is_symbol(entry)
            if (entry.state, entry.start, entry.end) == self._goal:
                return self._extract(records, number)
            self._finish(number, entry)
        return NO_NODE

    def _is_symbol(self, entry: _AgendaEntry) -> bool:
        return entry.state < len(self._grammar.symbols)

    def _last_start(self, entry: _AgendaEntry) -> int:
        return entry.start if self._is_symbol(entry) else entry.last_start

    def _offer(self, entry: _AgendaEntry) -> None:
        self._quota.step()
        before, after = self._suffixes.neighbours[entry.state]
        if not (before & self._before[entry.start] and after & self._after[entry.end]):
            return
        number = self._numbers.setdefault((entry.state, entry.start, entry.end), len(self._entries))
        is_new = number == len(self._entries)
        self._quota.step(_TOLLS_PER_ENTRY * self._toll if is_new else self._toll)
        if is_new:
            self._quota.node()
            self._entries.append(entry)
        elif number not in self._finished and entry[:4] < self._entries[number][:4]:
            self._entries[number] = entry
        else:
            return
        priority = entry.cost + self._suffixes.estimates[entry.state]
        heapq.heappush(self._agenda, (priority, entry.size, number))

    def _finish(self, number: int, entry: _AgendaEntry) -> None:
        if self._is_symbol(entry):
            self._ending[entry.state, entry.end].append(number)
            for right, state in self._waiting[entry.state, entry.end]:
                self._join(number, right, state)
        for symbol, state in self._suffixes.longer[entry.state].items():
            self._waiting[symbol, entry.start].append((number, state))
            for left in self._ending[symbol, entry.start]:
                self._join(left, number, state)
        for rule in self._suffixes.completes[entry.state]:
            rank = entry.cost + self._suffixes.costs[rule], entry.size + 1, self._last_start(entry)
            lhs = self._grammar.rules[rule].lhs
            self._offer(_AgendaEntry(*rank, rule, lhs, entry.start, entry.end, _NO_ENTRY, number))

    def _join(self, left: int, right: int, state: int) -> None:
        a, b = self._entries[left], self._entries[right]
        rank = a.cost + b.cost, a.size + b.size, self._last_start(b)
        self._offer(_AgendaEntry(*rank, b.start, state, a.start, b.end, left, right))

    def _extract(self, records: list[int], root: int) -> Node:
        built: list[Node] = []
        todo = [(root, _NO_ENTRY)]  # an entry, and where its children begin in `built`
        while todo:
            number, first_child = todo.pop()
            entry = self._entries[number]
            if first_child != _NO_ENTRY:
                made = add_packed_node(
                    records, entry.choice, entry.start, entry.end, built[first_child:]
                )
                built[first_child:] = [made]
            elif NO_NODE < entry.right < 0:
                built.append(entry.right)
            else:
                todo += [(number, len(built))] * self._is_symbol(entry)
                todo += [(part, _NO_ENTRY) for part in (entry.right, entry.left) if part >= 0]
        return built[0]
