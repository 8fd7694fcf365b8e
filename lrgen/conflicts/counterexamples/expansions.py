"""Short strings of terminals to stand for symbols in an example.

Precedence can forbid a phrase in one state, or before one token, and allow it elsewhere. So a
filler is always tried on the table, and there are several to choose from.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Literal

from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import Rule, SymbolId
from lrgen.grammar.yields import cheapest_yields
from lrgen.lr.automaton import StateId
from lrgen.lr.table import Table

WORD = 20
"""What a terminal adds to the cost of an example. A rule adds 1."""

_MOST_COST = 2000 * WORD
_MOST_OPENERS = 16

Kind = Literal["any", "nonempty", "shifting"]
"""A shifting filler begins with a shift, not with an empty phrase."""

_Way = tuple[Rule, int]  # a rule, and which of its symbols holds the first word (or -1)


@dataclass(frozen=True, slots=True, eq=False)
class Filler:
    symbol: SymbolId
    cost: int
    actions: tuple[int, ...]
    """What a parser does to build it: a terminal to shift, or `~rule` to reduce by."""
    words: tuple[SymbolId, ...]


class Fillers:
    def __init__(self, table: Table) -> None:
        self._table, self._grammar = table, table.grammar
        self._analysis = table.automaton.items.analysis
        self.anything = (1 << self._grammar.terminal_count) - 1
        """The mask of all terminals."""
        self.cost, self._cheapest = cheapest_yields(self._analysis, self._price, 2 * _MOST_COST)
        """For each symbol, the cost of its cheapest filler."""
        self._opens: defaultdict[SymbolId, list[_Way]] = defaultdict(list)
        self._by_opener: dict[SymbolId, dict[SymbolId, tuple[float, _Way]]] = {}
        self._made: dict[tuple[SymbolId, SymbolId | None, int | None], Filler | None] = {}
        self._fits: dict[tuple[StateId, Filler], int] = {}
        self._chosen: dict[object, tuple[Filler, int] | None] = {}
        self._find_openings()

    def choose(
        self, states: Sequence[StateId], symbol: SymbolId, first: int, then: int, kind: Kind
    ) -> tuple[Filler, int] | None:
        """A filler that parses from each of the states, and the terminals that can then follow.

        Its first word, if it has one, is in the mask `first`, and a terminal of `then` can follow.
        """
        key = (*states, symbol, first, then, kind)
        if key not in self._chosen:
            self._chosen[key] = None
            for filler in filter(None, self._candidates(symbol, first)):
                if kind == "shifting" and filler.actions[0] < 0:
                    continue
                if first >> filler.words[0] & 1 if filler.words else kind == "any":
                    follow = then if filler.words else then & first
                    for state in states:
                        follow &= self._fit(state, filler)
                    if follow:
                        self._chosen[key] = filler, follow
                        break
        return self._chosen[key]

    def cheapest(self, symbol: SymbolId) -> Filler | None:
        """None if even that is too long to show."""
        return self._make(symbol, None, None)

    def _candidates(self, symbol: SymbolId, first: int) -> Iterator[Filler | None]:
        yield self.cheapest(symbol)
        if self._grammar.is_terminal(symbol):
            return
        items = self._table.automaton.items
        openers = islice(members_of(first & self._analysis.first[symbol]), _MOST_OPENERS)
        others = [self._make(symbol, opener, None) for opener in openers]
        others += (self._make(symbol, None, items.rule[item]) for item in items.starting[symbol])
        yield from sorted(filter(None, others), key=lambda filler: filler.cost)

    def _fit(self, state: StateId, filler: Filler) -> int:
        """The terminals before which the table builds the filler from this state."""
        if (state, filler) not in self._fits:
            stack, follow = [state], self.anything
            for action in filler.actions:
                if action < 0:
                    rule = self._grammar.rules[~action]
                    follow &= dict(self._table.reductions(stack[-1])).get(rule.number, 0)
                    del stack[len(stack) - len(rule.rhs) :]
                else:
                    follow = self.anything if follow >> action & 1 else 0
                target = self._table.goto(stack[-1], rule.lhs if action < 0 else action)
                if target is None or not follow:
                    follow = 0
                    break
                stack.append(target)
            self._fits[state, filler] = follow
        return self._fits[state, filler]

    def _rule_cost(self, symbols: Iterable[SymbolId]) -> float:
        return 1 + sum(map(self.cost.__getitem__, symbols))

    def _price(self, terminal: SymbolId) -> int:
        return 10 * WORD if self._grammar.names[terminal] == "error" else WORD

    def _find_openings(self) -> None:
        for rule in self._analysis.useful_rules:
            for index, symbol in enumerate(rule.rhs):
                self._opens[symbol].append((rule, index))
                if symbol not in self._analysis.nullable:
                    break

    def _opened_by(self, terminal: SymbolId) -> dict[SymbolId, tuple[float, _Way]]:
        """For each symbol that can begin with the terminal, the cheapest way in which it does."""
        if terminal not in self._by_opener:
            found = self._by_opener[terminal] = {}
            queue = [(self.cost[terminal], terminal, 0, 0)]
            while queue:
                cost, symbol, number, index = heapq.heappop(queue)
                if symbol not in found:
                    found[symbol] = cost, (self._grammar.rules[number], index)
                    for rule, at in self._opens[symbol]:
                        if rule.lhs not in found:
                            total = cost + self._rule_cost(rule.rhs) - self.cost[symbol]
                            heapq.heappush(queue, (total, rule.lhs, rule.number, at))
        return self._by_opener[terminal]

    def _make(self, symbol: SymbolId, opener: SymbolId | None, rule: int | None) -> Filler | None:
        """The cheapest filler, or that with a given first word, or that by a given rule."""
        key = (symbol, opener, rule)
        if key not in self._made:
            opened = {} if opener is None else self._opened_by(opener)
            cost = opened[symbol][0] if opened else self.cost[symbol]
            todo = [(symbol, bool(opened))]
            if rule is not None:
                rhs = self._grammar.rules[rule].rhs
                cost, todo = self._rule_cost(rhs), [(part, False) for part in rhs]
            actions = [] if rule is None else [~rule]  # built from right to left
            while todo and cost <= _MOST_COST:
                part, opens = todo.pop()
                if self._grammar.is_terminal(part):
                    actions.append(part)
                else:
                    way, index = opened[part][1] if opens else (self._cheapest[part], -1)
                    actions.append(~way.number)
                    todo += [(child, at == index) for at, child in enumerate(way.rhs)]
            words = tuple(action for action in reversed(actions) if action >= 0)
            filler = Filler(symbol, int(cost), tuple(reversed(actions)), words)
            self._made[key] = None if todo else filler
        return self._made[key]
