"""An index of the automaton for the searches: reverse transitions, and distances from the start."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from functools import cache
from typing import TypeAlias

from lrgen.conflicts.counterexamples.expansions import Expansions
from lrgen.grammar.digraph import mask_of, members_of
from lrgen.grammar.model import END, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.items import COMPLETE
from lrgen.lr.table import Table

StateSet: TypeAlias = int
"""A mask over the states in the order of their distance from the start."""


class AutomatonIndex:
    def __init__(self, table: Table) -> None:
        self.table, self.grammar = table, table.grammar
        self.automaton, self.items = table.automaton, table.automaton.items
        self.expansions = Expansions(table)
        self.longest_rule = max(len(rule.rhs) for rule in self.grammar.rules)
        token = self.grammar.lexer.end_token
        self.shifts_end_token = token is not None and token in self.automaton.access
        """Whether the rules name the end of input, as by Yacc's token number 0."""
        self.predecessors: list[list[StateId]] = [[] for _ in table.states]
        """Nearest to the start first."""
        self.distance: dict[StateId, float] = {}
        """The cost of the cheapest path to each state."""
        self._explore()
        self._by_rank = list(self.distance)
        self._rank = {state: rank for rank, state in enumerate(self._by_rank)}
        self._rest: list[float] = [0] * len(self.items.after)  # what follows each item's dot
        for item in reversed(range(len(self._rest))):
            if (symbol := self.items.after[item]) != COMPLETE:
                self._rest[item] = self.expansions.cost[symbol] + self._rest[item + 1]
        self.transitions = cache(self.automaton.transitions)
        self.shifts = cache(self.automaton.shifts)
        self.reductions = cache(table.reductions)
        self.acceptable = cache(table.acceptable)
        self.before = cache(self._before)
        self.after = cache(self._after)
        self.by_goto = cache(self._by_goto)
        self.completion_cost = cache(self._completion_cost)
        self.common_gotos = cache(self._common_gotos)
        self.starts_rule = cache(self._starts_rule)
        self._alike: dict[object, StateId] = {}
        self._stand_in = cache(self._stand_in_for)
        self._shift_classes = cache(self._shift_classes_of)
        self._exits = cache(self._exits_of)

    def only(self, state: StateId) -> StateSet:
        return 1 << self._rank[state]

    def members(self, states: StateSet) -> Iterator[StateId]:
        return map(self._by_rank.__getitem__, members_of(states))

    def nearest(self, states: StateSet) -> float:
        return self.distance[self._by_rank[(states & -states).bit_length() - 1]]

    def common_shifts(
        self, one: StateId, other: StateId, lookahead: int
    ) -> Iterator[tuple[SymbolId, StateId, StateId]]:
        """The terminals of the mask that both states shift, with the targets.

        Of terminals that have the same effect, such as keywords that can be names, only one.
        """
        rest = lookahead & self.shifts(one) & self.shifts(other) & ~(1 << END)
        while rest:
            terminal = (rest & -rest).bit_length() - 1
            ours, theirs = self.transitions(one)[terminal], self.transitions(other)[terminal]
            yield terminal, ours, theirs
            alike = self._shift_classes(one)[self._stand_in(ours)]
            rest &= ~(alike & self._shift_classes(other)[self._stand_in(theirs)])

    def _starts_rule(self, state: StateId) -> bool:
        """Whether every kernel item has its dot after the first symbol of its rule."""
        kernel = self.automaton.kernels[state]
        return state != self.automaton.accept_state and all(self.items.dot(i) == 1 for i in kernel)

    def kernel_symbols(self, state: StateId) -> list[SymbolId]:
        """The symbols after the dot in the state's kernel items."""
        return sorted({self.items.after[i] for i in self.automaton.kernels[state]} - {COMPLETE})

    def _explore(self) -> None:
        queue: list[tuple[float, StateId]] = [(0, 0)]
        while queue:
            distance, state = heapq.heappop(queue)
            self.distance[state] = distance
            for target in self.automaton.successors[state]:
                if not self.predecessors[target]:  # all edges into a state have the same symbol
                    cost = self.expansions.cost[self.automaton.access[target]]
                    heapq.heappush(queue, (distance + cost, target))
                self.predecessors[target].append(state)

    def _set(self, states: set[StateId]) -> StateSet:
        return mask_of(map(self._rank.__getitem__, states))

    def _before(self, states: StateSet) -> StateSet:
        return self._set(set().union(*map(self.predecessors.__getitem__, self.members(states))))

    def _after(self, states: StateSet, symbol: SymbolId) -> StateSet:
        return self._set({target for target, _ in self.by_goto(states, symbol)})

    def _by_goto(self, states: StateSet, symbol: SymbolId) -> list[tuple[StateId, StateSet]]:
        """The states, divided by where they go on a symbol."""
        parts: dict[StateId, StateSet] = {}
        for state in self.members(states):
            if (target := self.table.goto(state, symbol)) is not None:
                parts[target] = parts.get(target, 0) | self.only(state)
        return list(parts.items())

    def _common_gotos(
        self, one: StateId, other: StateId
    ) -> list[tuple[SymbolId, StateId, StateId]]:
        """Each nonterminal that both states move on, with the targets."""
        theirs = self.transitions(other)
        return [
            (symbol, ours, theirs[symbol])
            for symbol, ours in self.transitions(one).items()
            if symbol >= self.grammar.terminal_count and symbol in theirs
        ]

    def _stand_in_for(self, state: StateId) -> StateId:
        """One state for all those that can only reduce the same length to the same symbol."""
        item, *others = self.automaton.kernels[state]
        if others or self.items.after[item] != COMPLETE:
            return state
        key = self.items.lhs(item), self.items.dot(item), self.acceptable(state)
        return self._alike.setdefault(key, state)

    def _shift_classes_of(self, state: StateId) -> dict[StateId, int]:
        classes: dict[StateId, int] = {}
        for target in self.automaton.shift_targets(state):
            key = self._stand_in(target)
            classes[key] = classes.get(key, 0) | 1 << self.automaton.access[target]
        return classes

    def _exits_of(self, state: StateId, in_child: bool) -> dict[int, float]:
        """For each dot position in the kernel, the least cost of the rest of the rule."""
        exits: dict[int, float] = {}
        for item in self.automaton.kernels[state]:
            if not in_child or self.items.after[item] >= self.grammar.terminal_count:
                dot, cost = self.items.dot(item), self._rest[item + in_child]
                exits[dot] = min(cost, exits.get(dot, cost))
        return exits

    def _completion_cost(self, pushed: tuple[StateId, ...]) -> float:
        """An estimate of the cost of completing every rule that these states have begun."""
        best: list[float] = [0]
        for height, state in enumerate(pushed, 1):
            exits = self._exits(state, height < len(pushed))
            costs = (cost + best[max(0, height - dot)] for dot, cost in exits.items())
            best.append(min(costs, default=best[-1]))
        return best[-1]
