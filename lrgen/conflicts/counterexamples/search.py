"""Two parsers that take different actions at a conflict, and then read the same symbols.

If their stacks ever become equal, the symbols read have two trees. The idea is that of
Isradisaikul and Myers, "Finding Counterexamples from Parsing Conflicts", but the parsers here move
between states, not items. That leaves out the steps into a closure, which are most of their search,
and it obeys precedence, since every move is one that the table has.

The stack under the conflict is unknown at first. It is a row of *layers*, each the set of states
that could be at that depth. A reduction that pops past the deepest layer adds layers, and its goto
narrows the layer that it lands on. The search is best-first on the length of the sentence.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from lrgen.conflicts.counterexamples.expansions import WORD, Filler
from lrgen.conflicts.counterexamples.index import Atlas, StateSet
from lrgen.grammar.model import RuleId, SymbolId
from lrgen.lr.automaton import StateId

SHIFT: RuleId = 0
"""Stands for a cell's shift among its rules."""

_EMPTY = WORD // 2  # empty phrases can pile up without end, so they must not be nearly free
_NESTING = 6 * WORD  # for opening the same phrase on both sides, which seldom helps


class Side(NamedTuple):
    """One parser's stack: its own states, on top of the layer at `depth`."""

    depth: int = 0
    pushed: tuple[StateId, ...] = ()
    ready: bool = False
    """Whether it has made its reductions and waits to shift."""


class Pair(NamedTuple):
    """A point of the search, linked to the one before it."""

    layers: tuple[StateSet, ...]
    symbols: tuple[SymbolId, ...]
    """The symbol between each layer and the next."""
    sides: tuple[Side, Side]
    lookahead: int
    """The terminals that the reductions since the last shift leave possible."""
    actions: tuple[RuleId, RuleId]
    cost: float = 0
    parent: Pair | None = None
    move: tuple[int, RuleId] | Filler | None = None
    """A side and the rule that it reduced by, or what both shifted."""


class Search:
    """Yields pairs whose stacks are equal, or with `meet_only` those that can shift the token."""

    def __init__(
        self,
        atlas: Atlas,
        state: StateId,
        terminal: SymbolId,
        choices: list[tuple[RuleId, RuleId]],
        meet_only: bool = False,
    ) -> None:
        self._atlas, self._meet_only = atlas, meet_only
        self._queue: list[tuple[float, int, Pair]] = []
        self._order = count()
        self._seen: set[object] = set()
        self.steps = 0
        layers, symbols, side = [atlas.only(state)], [], Side()
        if state:  # each parser has its own copy of the top, so that a cycle can come back to it
            layers.append(atlas.before(layers[0]))
            symbols.append(atlas.automaton.access[state])
            side = Side(1, (state,))
        for actions in choices:
            one, other = (side._replace(ready=action == SHIFT) for action in actions)
            start = Pair(tuple(layers), tuple(symbols), (one, other), 1 << terminal, actions)
            for first in self._reduce(start, 0, actions[0]) if actions[0] else [start]:
                for both in self._reduce(first, 1, actions[1]) if actions[1] else [first]:
                    self._add(both)

    @property
    def exhausted(self) -> bool:
        return not self._queue

    def run(self, until: int) -> Iterator[Pair]:
        """Search on until `steps` reaches a number."""
        while self._queue and self.steps < until:
            pair = heapq.heappop(self._queue)[2]
            one, other = pair.sides
            ready = one.ready and other.ready
            found = ready if self._meet_only else one[:2] == other[:2]
            if found:
                yield pair
            if not ready:  # even if found: more context may make a sentence where less did not
                self._move(pair, int(one.ready or (not other.ready and other.depth < one.depth)))
            elif not found:
                self._shift(pair)

    def _top(self, side: Side) -> StateId:
        return side.pushed[-1] if side.pushed else 0

    def _possible(self, pair: Pair) -> int:
        """The lookaheads that also suit the sides that wait to shift."""
        lookahead = pair.lookahead
        for side in pair.sides:
            if side.ready:
                lookahead &= self._atlas.shifts(self._top(side))
        return lookahead

    def _add(self, pair: Pair) -> None:
        self.steps += 1
        atlas = self._atlas
        live = [side for side in pair.sides if not (self._meet_only and side.ready)]
        top = min((side.depth for side in live), default=0)
        key = (pair.layers[top:], pair.lookahead, *((d - top, p, r) for d, p, r in live))
        if key not in self._seen:
            self._seen.add(key)
            closing = max(atlas.closing(side.pushed) for side in pair.sides)
            # The way to the context counts half: a far one may be the only ambiguous one.
            estimate = pair.cost + closing + atlas.nearest(pair.layers[-1]) / 2
            heapq.heappush(self._queue, (estimate, -next(self._order), pair))

    def _move(self, pair: Pair, index: int) -> None:
        """One side either stops to wait for the shift, or reduces."""
        side = pair.sides[index]
        top, possible = self._top(side), self._possible(pair)
        if possible & self._atlas.shifts(top):
            self._add(pair._replace(sides=_with(pair.sides, index, side._replace(ready=True))))
        for rule, mask in self._atlas.reductions(top):
            if possible & mask:
                before = pair._replace(lookahead=pair.lookahead & mask)
                for reduced in self._reduce(before, index, rule):
                    self._add(reduced)

    def _reduce(self, pair: Pair, index: int, number: RuleId) -> Iterator[Pair]:
        atlas, rule = self._atlas, self._atlas.grammar.rules[number]
        depth, pushed, _ = pair.sides[index]
        layers, symbols = pair.layers, pair.symbols
        cost = pair.cost + (1 if rule.rhs else _EMPTY)
        kept = len(pushed) - len(rule.rhs)
        landings: list[tuple[StateId, tuple[StateSet, ...]]] = []
        if kept > 0:
            landings.append((atlas.transitions(pushed[kept - 1])[rule.lhs], layers))
        else:
            depth -= kept
            while len(layers) <= depth:
                symbols += (rule.rhs[depth - len(layers)],)
                layers += (atlas.before(layers[-1]),)
                cost += atlas.fillers.cost[symbols[-1]]
            for target, states in atlas.by_goto(layers[depth], rule.lhs):
                landings.append((target, self._narrowed(layers, symbols, depth, states)))
        for target, narrowed in landings:
            if lookahead := pair.lookahead & atlas.acceptable(target):
                sides = _with(pair.sides, index, Side(depth, (*pushed[: max(kept, 0)], target)))
                move = (index, number)
                yield Pair(narrowed, symbols, sides, lookahead, pair.actions, cost, pair, move)

    def _narrowed(
        self, old: tuple[StateSet, ...], symbols: tuple[SymbolId, ...], depth: int, states: StateSet
    ) -> tuple[StateSet, ...]:
        """Narrow one layer, and keep in the others only the states with a path through it."""
        if states == old[depth]:
            return old
        layers = [*old[:depth], states, *old[depth + 1 :]]
        for at in range(depth + 1, len(layers)):
            layers[at] &= self._atlas.before(layers[at - 1])
        for at in reversed(range(depth)):
            layers[at] &= self._atlas.after(layers[at + 1], symbols[at])
        return tuple(layers)

    def _shift(self, pair: Pair) -> None:
        atlas, (one, other) = self._atlas, pair.sides
        tops, first = (self._top(one), self._top(other)), atlas.items.analysis.first
        possible = self._possible(pair)
        for symbol, ours, theirs, nests in atlas.common_symbols(*tops):
            opening = first[symbol] & possible
            then = opening and atlas.acceptable(ours) & atlas.acceptable(theirs)
            if then and (chosen := atlas.fillers.choose(tops, symbol, opening, then, "shifting")):
                filler, lookahead = chosen
                sides = (
                    Side(one.depth, (*one.pushed, ours)),
                    Side(other.depth, (*other.pushed, theirs)),
                )
                cost = pair.cost + filler.cost + nests * _NESTING
                self._add(Pair(*pair[:2], sides, lookahead, pair.actions, cost, pair, filler))


def _with(sides: tuple[Side, Side], index: int, side: Side) -> tuple[Side, Side]:
    return (sides[0], side) if index else (side, sides[1])
