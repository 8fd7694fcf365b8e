"""Completing a counterexample to a sentence: the cheapest viable prefix and suffix."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from itertools import count
from typing import TypeAlias

from lrgen.conflicts.counterexamples.expansions import TERMINAL_COST, Expansion, Kind
from lrgen.conflicts.counterexamples.index import AutomatonIndex, StateSet
from lrgen.grammar.model import END, RuleId, SymbolId
from lrgen.lr.automaton import StateId

Move: TypeAlias = Expansion | RuleId
"""A symbol to shift, or a rule to reduce by."""

_KINDS: tuple[Kind, ...] = ("any", "nonempty")
_MOST_STEPS = 4000  # both searches nearly always go straight to their goal


def cheapest_prefix(
    index: AutomatonIndex, state: StateId, terminal: SymbolId, layers: Sequence[StateSet]
) -> list[Expansion] | None:
    """A viable prefix that reaches `state` with `terminal` next, and ends through `layers`."""
    expansions, order = index.expansions, count()
    # An entry is a state, and the state after it, whose symbol is not expanded yet.
    queue: list[
        tuple[float, int, float, int, StateId, StateId | None, SymbolId, tuple[Expansion, ...]]
    ]
    queue = [(0, 0, 0, 0, state, None, terminal, ())]
    seen = set()
    for _ in range(_MOST_STEPS):
        if not queue:
            break
        _, _, cost, depth, state, entered, terminal, found = heapq.heappop(queue)
        if entered is not None:
            symbol = index.automaton.access[entered]
            chosen = expansions.choose((state,), symbol, expansions.anything, 1 << terminal, "any")
            if chosen is None:
                continue
            found, terminal = (chosen[0], *found), (*chosen[0].words, terminal)[0]
            cost += chosen[0].cost
        if state == 0 and depth + 1 >= len(layers):
            return list(found)
        if (key := (min(depth, len(layers)), state, terminal)) not in seen:
            seen.add(key)
            least = cost + expansions.cost[index.automaton.access[state]]
            for earlier in index.predecessors[state]:
                if depth + 1 >= len(layers) or layers[depth + 1] & index.only(earlier):
                    entry = (cost, depth + 1, earlier, state, terminal, found)
                    heapq.heappush(queue, (least + index.distance[earlier], next(order), *entry))
    return None


def cheapest_suffix(
    index: AutomatonIndex, stack: tuple[StateId, ...], lookahead: int
) -> list[Move] | None:
    """The moves that take a stack to acceptance, if the next terminal is in `lookahead`."""
    expansions, order = index.expansions, count()
    queue: list[tuple[float, int, float, tuple[StateId, ...], int, tuple[Move, ...]]]
    queue = [(0, 0, 0, stack, lookahead, ())]
    seen = set()
    highest = len(stack) + index.longest_rule  # a suffix only completes rules already begun

    def add(cost: float, stack: tuple[StateId, ...], mask: int, moves: tuple[Move, ...]) -> None:
        if len(stack) <= highest and (stack, mask) not in seen:
            seen.add((stack, mask))
            estimate = cost + index.completion_cost(stack[1:]) + TERMINAL_COST // 4 * len(stack)
            heapq.heappush(queue, (estimate, next(order), cost, stack, mask, moves))

    for _ in range(_MOST_STEPS):
        if not queue:
            break
        _, _, cost, stack, lookahead, moves = heapq.heappop(queue)
        top = stack[-1]
        if top == index.automaton.accept_state and lookahead >> END & 1:
            return list(moves)
        for number, mask in index.reductions(top):
            rule = index.grammar.rules[number]
            if rule.rhs and mask & lookahead:
                rest = stack[: -len(rule.rhs)]
                target = index.transitions(rest[-1])[rule.lhs]
                add(cost + 1, (*rest, target), mask & lookahead, (*moves, number))
        for symbol in index.kernel_symbols(top):
            if (entered := index.transitions(top).get(symbol)) is None:
                continue
            for kind in _KINDS:
                then = index.acceptable(entered)
                if chosen := expansions.choose((top,), symbol, lookahead, then, kind):
                    add(cost + chosen[0].cost, (*stack, entered), chosen[1], (*moves, chosen[0]))
    return None
