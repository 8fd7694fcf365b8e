"""The cheapest beginning and ending that make a sentence of what a search has found."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from itertools import count
from typing import TypeAlias

from lrgen.conflicts.counterexamples.expansions import WORD, Filler, Kind
from lrgen.conflicts.counterexamples.index import Atlas, StateSet
from lrgen.grammar.model import END, RuleId, SymbolId
from lrgen.lr.automaton import StateId

Move: TypeAlias = Filler | RuleId
"""A symbol to shift, or a rule to reduce by."""

_KINDS: tuple[Kind, ...] = ("any", "nonempty")
_MOST_STEPS = 4000  # both searches nearly always go straight to their goal


def beginning(
    atlas: Atlas, state: StateId, terminal: SymbolId, layers: Sequence[StateSet]
) -> list[Filler] | None:
    """Symbols that lead from the start to a state and its lookahead, ending through the layers."""
    fillers, order = atlas.fillers, count()
    # An entry is a state, and the state after it, whose symbol has no filler yet.
    queue: list[
        tuple[float, int, float, int, StateId, StateId | None, SymbolId, tuple[Filler, ...]]
    ]
    queue = [(0, 0, 0, 0, state, None, terminal, ())]
    seen = set()
    for _ in range(_MOST_STEPS):
        if not queue:
            break
        _, _, cost, depth, state, entered, terminal, found = heapq.heappop(queue)
        if entered is not None:
            symbol = atlas.automaton.access[entered]
            chosen = fillers.choose((state,), symbol, fillers.anything, 1 << terminal, "any")
            if chosen is None:
                continue
            found, terminal = (chosen[0], *found), (*chosen[0].words, terminal)[0]
            cost += chosen[0].cost
        if state == 0 and depth + 1 >= len(layers):
            return list(found)
        if (key := (min(depth, len(layers)), state, terminal)) not in seen:
            seen.add(key)
            least = cost + fillers.cost[atlas.automaton.access[state]]
            for earlier in atlas.predecessors[state]:
                if depth + 1 >= len(layers) or layers[depth + 1] & atlas.only(earlier):
                    entry = (cost, depth + 1, earlier, state, terminal, found)
                    heapq.heappush(queue, (least + atlas.distance[earlier], next(order), *entry))
    return None


def ending(atlas: Atlas, stack: tuple[StateId, ...], lookahead: int) -> list[Move] | None:
    """Moves that take a stack to acceptance, if the next terminal is among `lookahead`."""
    fillers, order = atlas.fillers, count()
    queue: list[tuple[float, int, float, tuple[StateId, ...], int, tuple[Move, ...]]]
    queue = [(0, 0, 0, stack, lookahead, ())]
    seen = set()
    highest = len(stack) + atlas.longest_rule  # an ending finishes phrases, and need not nest

    def add(cost: float, stack: tuple[StateId, ...], mask: int, moves: tuple[Move, ...]) -> None:
        if len(stack) <= highest and (stack, mask) not in seen:
            seen.add((stack, mask))
            estimate = cost + atlas.closing(stack[1:]) + WORD // 4 * len(stack)
            heapq.heappush(queue, (estimate, next(order), cost, stack, mask, moves))

    for _ in range(_MOST_STEPS):
        if not queue:
            break
        _, _, cost, stack, lookahead, moves = heapq.heappop(queue)
        top = stack[-1]
        if top == atlas.automaton.accept_state and lookahead >> END & 1:
            return list(moves)
        for number, mask in atlas.reductions(top):
            rule = atlas.grammar.rules[number]
            if rule.rhs and mask & lookahead:
                rest = stack[: -len(rule.rhs)]
                target = atlas.transitions(rest[-1])[rule.lhs]
                add(cost + 1, (*rest, target), mask & lookahead, (*moves, number))
        for symbol in atlas.kernel_symbols(top):
            if (entered := atlas.transitions(top).get(symbol)) is None:
                continue
            for kind in _KINDS:
                then = atlas.acceptable(entered)
                if chosen := fillers.choose((top,), symbol, lookahead, then, kind):
                    add(cost + chosen[0].cost, (*stack, entered), chosen[1], (*moves, chosen[0]))
    return None
