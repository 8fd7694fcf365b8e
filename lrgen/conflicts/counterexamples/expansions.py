"""Expanding symbols to short strings of terminals, for counterexamples.

Precedence can forbid a derivation in one state, or before one token, and allow it elsewhere. So
each expansion is run on the table, and there are several to choose from.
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

TERMINAL_COST = 20
"""What a terminal adds to the cost of an example. A rule adds 1."""

_MOST_COST = 2000 * TERMINAL_COST
_MOST_OPENERS = 16

Kind = Literal["any", "nonempty", "shifting"]
"""A `shifting` expansion begins with a shift, not with an empty reduction."""

_Way = tuple[Rule, int]  # a rule, and which of its symbols yields the first terminal (or -1)


@dataclass(frozen=True, slots=True, eq=False)
class Expansion:
    symbol: SymbolId
    cost: int
    actions: tuple[int, ...]
    """What a parser does to build it: a terminal to shift, or `~rule` to reduce by."""
    words: tuple[SymbolId, ...]


class Expansions:
    def __init__(self, table: Table) -> None:
        self._table, self._grammar = table, table.grammar
        self._analysis = table.automaton.items.analysis
        self.anything = (1 << self._grammar.terminal_count) - 1
        """The mask of all terminals."""
        self.cost, self._cheapest = cheapest_yields(self._analysis, self._price, 2 * _MOST_COST)
        """For each symbol, the cost of its cheapest expansion."""
        self._left_corners: defaultdict[SymbolId, list[_Way]] = defaultdict(list)
        self._by_first: dict[SymbolId, dict[SymbolId, tuple[float, _Way]]] = {}
        self._made: dict[tuple[SymbolId, SymbolId | None, int | None], Expansion | None] = {}
        self._known_lookaheads: dict[tuple[StateId, Expansion], int] = {}
        self._chosen: dict[object, tuple[Expansion, int] | None] = {}
        self._find_left_corners()

    def choose(
        self, states: Sequence[StateId], symbol: SymbolId, first: int, then: int, kind: Kind
    ) -> tuple[Expansion, int] | None:
        """An expansion that parses from each of the states, and the terminals that can follow.

        Its first terminal, if any, is in the mask `first`, and a terminal of `then` can follow it.
        """
        key = (*states, symbol, first, then, kind)
        if key not in self._chosen:
            self._chosen[key] = None
            for expansion in filter(None, self._candidates(symbol, first)):
                if kind == "shifting" and expansion.actions[0] < 0:
                    continue
                if first >> expansion.words[0] & 1 if expansion.words else kind == "any":
                    follow = then if expansion.words else then & first
                    for state in states:
                        follow &= self._lookaheads(state, expansion)
                    if follow:
                        self._chosen[key] = expansion, follow
                        break
        return self._chosen[key]

    def cheapest(self, symbol: SymbolId) -> Expansion | None:
        """The symbol's cheapest expansion, or None if even that is too long to show."""
        return self._make(symbol, None, None)

    def _candidates(self, symbol: SymbolId, first: int) -> Iterator[Expansion | None]:
        yield self.cheapest(symbol)
        if self._grammar.is_terminal(symbol):
            return
        items = self._table.automaton.items
        openers = islice(members_of(first & self._analysis.first[symbol]), _MOST_OPENERS)
        others = [self._make(symbol, opener, None) for opener in openers]
        others += (self._make(symbol, None, items.rule[item]) for item in items.starting[symbol])
        yield from sorted(filter(None, others), key=lambda expansion: expansion.cost)

    def _lookaheads(self, state: StateId, expansion: Expansion) -> int:
        """The lookaheads with which the table parses the expansion from this state."""
        if (state, expansion) not in self._known_lookaheads:
            stack, follow = [state], self.anything
            for action in expansion.actions:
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
            self._known_lookaheads[state, expansion] = follow
        return self._known_lookaheads[state, expansion]

    def _rule_cost(self, symbols: Iterable[SymbolId]) -> float:
        return 1 + sum(map(self.cost.__getitem__, symbols))

    def _price(self, terminal: SymbolId) -> int:
        return 10 * TERMINAL_COST if self._grammar.names[terminal] == "error" else TERMINAL_COST

    def _find_left_corners(self) -> None:
        for rule in self._analysis.useful_rules:
            for index, symbol in enumerate(rule.rhs):
                self._left_corners[symbol].append((rule, index))
                if symbol not in self._analysis.nullable:
                    break

    def _starting_with(self, terminal: SymbolId) -> dict[SymbolId, tuple[float, _Way]]:
        """For each symbol that can begin with the terminal, the cheapest way to do so."""
        if terminal not in self._by_first:
            found = self._by_first[terminal] = {}
            queue = [(self.cost[terminal], terminal, 0, 0)]
            while queue:
                cost, symbol, number, index = heapq.heappop(queue)
                if symbol not in found:
                    found[symbol] = cost, (self._grammar.rules[number], index)
                    for rule, at in self._left_corners[symbol]:
                        if rule.lhs not in found:
                            total = cost + self._rule_cost(rule.rhs) - self.cost[symbol]
                            heapq.heappush(queue, (total, rule.lhs, rule.number, at))
        return self._by_first[terminal]

    def _make(
        self, symbol: SymbolId, opener: SymbolId | None, rule: int | None
    ) -> Expansion | None:
        """The cheapest expansion, optionally with a given first terminal or by a given rule."""
        key = (symbol, opener, rule)
        if key not in self._made:
            opened = {} if opener is None else self._starting_with(opener)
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
            expansion = Expansion(symbol, int(cost), tuple(reversed(actions)), words)
            self._made[key] = None if todo else expansion
        return self._made[key]
