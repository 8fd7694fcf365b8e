"""Two parsers that take different actions at a conflict, and then read the same symbols.

If their stacks become equal, the symbols read are a unifying counterexample. The idea is from
Isradisaikul and Myers, "Finding Counterexamples from Parsing Conflicts", but the parsers here move
between states, not items. That leaves out the steps into a closure, which are most of their search,
and it obeys precedence, since every move is one that the table has.

The stack under the conflict is unknown at first. It is a row of *layers*, each the set of states
that could be at that depth. A reduction that pops past the deepest layer adds layers, and its goto
narrows the layer that it lands on. The search is best-first on the length of the sentence,
but it puts off a pair whose two top states it has met often. Otherwise it would try every short
expression before it tried what can follow one.
"""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from lrgen.conflicts.counterexamples.expansions import TERMINAL_COST, Expansion
from lrgen.conflicts.counterexamples.index import AutomatonIndex, StateSet
from lrgen.grammar.model import RuleId, SymbolId
from lrgen.lr.automaton import StateId

SHIFT: RuleId = 0
"""The rule number that stands for a cell's shift action."""

_EMPTY = TERMINAL_COST // 2  # the cost of an empty reduction, since they can repeat without end
_NESTING = 6 * TERMINAL_COST  # a penalty: starting the same rule in both parsers seldom helps
_SPARE_HEIGHT = 50  # taller stacks make slow steps, and examples too long to read
_REPEAT = TERMINAL_COST  # a penalty for each earlier pair with the same two top states


class PartialStack(NamedTuple):
    """One parser's stack: its own states, on top of the layer at `depth`."""

    depth: int = 0
    pushed: tuple[StateId, ...] = ()
    ready: bool = False
    """Whether it has finished reducing and waits to shift."""


class StackPair(NamedTuple):
    """A configuration of the two parsers, linked to the one before it."""

    layers: tuple[StateSet, ...]
    symbols: tuple[SymbolId, ...]
    """The symbol between each layer and the next."""
    sides: tuple[PartialStack, PartialStack]
    lookahead: int
    """The lookaheads that allow all the reductions since the last shift."""
    actions: tuple[RuleId, RuleId]
    cost: float = 0
    parent: StackPair | None = None
    move: tuple[int, RuleId] | Expansion | None = None
    """The index of a parser and the rule that it reduced by, or the symbol that both shifted."""


class PairSearch:
    """Yields pairs with equal stacks, or if `nonunifying`, pairs that can both shift the token."""

    def __init__(
        self,
        index: AutomatonIndex,
        state: StateId,
        terminal: SymbolId,
        choices: list[tuple[RuleId, RuleId]],
        nonunifying: bool = False,
    ) -> None:
        self._index, self._nonunifying = index, nonunifying
        self._queue: list[tuple[float, int, StackPair, bool]] = []
        """The flag marks a pair that has only its nesting shifts left to try."""
        self._met: Counter[object] = Counter()
        self._order = count()
        self._seen: set[object] = set()
        self._highest = _SPARE_HEIGHT + 2 * index.longest_rule
        self.steps = 0
        layers, symbols, side = [index.only(state)], [], PartialStack()
        if state:  # each parser has its own copy of the top, so that a cycle can come back to it
            layers.append(index.before(layers[0]))
            symbols.append(index.automaton.access[state])
            side = PartialStack(1, (state,))
        for actions in choices:
            one, other = (side._replace(ready=action == SHIFT) for action in actions)
            start = StackPair(tuple(layers), tuple(symbols), (one, other), 1 << terminal, actions)
            for first in self._reduce(start, 0, actions[0]) if actions[0] else [start]:
                for both in self._reduce(first, 1, actions[1]) if actions[1] else [first]:
                    self._add(both)

    @property
    def exhausted(self) -> bool:
        return not self._queue

    def run(self, until: int) -> Iterator[StackPair]:
        """Continue the search until `steps` reaches `until`."""
        while self._queue and self.steps < until:
            estimate, _, pair, nesting = heapq.heappop(self._queue)
            if nesting:
                self._shift(pair, nesting=True)
                continue
            one, other = pair.sides
            ready = one.ready and other.ready
            found = ready if self._nonunifying else one[:2] == other[:2]
            if found:
                yield pair
            if not ready:  # even if found: more context may make a sentence where less did not
                self._move(pair, int(one.ready or (not other.ready and other.depth < one.depth)))
            elif not found:
                self._shift(pair, nesting=False)
                heapq.heappush(self._queue, (estimate + _NESTING, -next(self._order), pair, True))

    def _top(self, side: PartialStack) -> StateId:
        return side.pushed[-1] if side.pushed else 0

    def _possible(self, pair: StackPair) -> int:
        """The pair's lookaheads that every waiting parser can shift."""
        lookahead = pair.lookahead
        for side in pair.sides:
            if side.ready:
                lookahead &= self._index.shifts(self._top(side))
        return lookahead

    def _add(self, pair: StackPair) -> None:
        self.steps += 1
        index = self._index
        live = [side for side in pair.sides if not (self._nonunifying and side.ready)]
        top = min((side.depth for side in live), default=0)
        key = (pair.layers[top:], pair.lookahead, *((d - top, p, r) for d, p, r in live))
        height = max(len(pair.layers), *(len(side.pushed) for side in pair.sides))
        if key not in self._seen and (self._nonunifying or height <= self._highest):
            self._seen.add(key)
            completion_cost = max(index.completion_cost(side.pushed) for side in pair.sides)
            # The distance from the start counts half, since only a far context may be ambiguous.
            estimate = pair.cost + completion_cost + index.nearest(pair.layers[-1]) / 2
            if not self._nonunifying:
                tops = tuple((self._top(side), side.ready) for side in pair.sides)
                estimate += _REPEAT * self._met[tops]
                self._met[tops] += 1
            heapq.heappush(self._queue, (estimate, -next(self._order), pair, False))

    def _move(self, pair: StackPair, which: int) -> None:
        """Advance one parser: it either reduces, or stops to wait for the shift."""
        side = pair.sides[which]
        top, possible = self._top(side), self._possible(pair)
        if possible & self._index.shifts(top):
            self._add(pair._replace(sides=_with(pair.sides, which, side._replace(ready=True))))
        for rule, mask in self._index.reductions(top):
            if possible & mask:
                before = pair._replace(lookahead=pair.lookahead & mask)
                for reduced in self._reduce(before, which, rule):
                    self._add(reduced)

    def _reduce(self, pair: StackPair, which: int, number: RuleId) -> Iterator[StackPair]:
        index, rule = self._index, self._index.grammar.rules[number]
        depth, pushed, _ = pair.sides[which]
        layers, symbols = pair.layers, pair.symbols
        cost = pair.cost + (1 if rule.rhs else _EMPTY)
        kept = len(pushed) - len(rule.rhs)
        landings: list[tuple[StateId, tuple[StateSet, ...]]] = []
        if kept > 0:
            landings.append((index.transitions(pushed[kept - 1])[rule.lhs], layers))
        else:
            depth -= kept
            while len(layers) <= depth:
                symbols += (rule.rhs[depth - len(layers)],)
                layers += (index.before(layers[-1]),)
                cost += index.expansions.cost[symbols[-1]]
            for target, states in index.by_goto(layers[depth], rule.lhs):
                landings.append((target, self._narrowed(layers, symbols, depth, states)))
        for target, narrowed in landings:
            if lookahead := pair.lookahead & index.acceptable(target):
                stack = PartialStack(depth, (*pushed[: max(kept, 0)], target))
                sides = _with(pair.sides, which, stack)
                move = (which, number)
                yield StackPair(narrowed, symbols, sides, lookahead, pair.actions, cost, pair, move)

    def _narrowed(
        self, old: tuple[StateSet, ...], symbols: tuple[SymbolId, ...], depth: int, states: StateSet
    ) -> tuple[StateSet, ...]:
        """Narrow one layer, and keep in the others only the states with a path through it."""
        if states == old[depth]:
            return old
        layers = [*old[:depth], states, *old[depth + 1 :]]
        for at in range(depth + 1, len(layers)):
            layers[at] &= self._index.before(layers[at - 1])
        for at in reversed(range(depth)):
            layers[at] &= self._index.after(layers[at + 1], symbols[at])
        return tuple(layers)

    def _shift(self, pair: StackPair, nesting: bool) -> None:
        """Shift the symbols that start the same rule in both parsers, or else the others."""
        index, (one, other) = self._index, pair.sides
        tops, first = (self._top(one), self._top(other)), index.items.analysis.first
        possible = self._possible(pair)
        shifts = index.common_shifts(*tops, possible)
        for symbol, ours, theirs in (*shifts, *index.common_gotos(*tops)):
            if nesting != (ours == theirs and index.starts_rule(ours)):
                continue
            opening = first[symbol] & possible
            then = opening and index.acceptable(ours) & index.acceptable(theirs)
            chosen = then and index.expansions.choose(tops, symbol, opening, then, "shifting")
            if chosen:
                expansion, lookahead = chosen
                sides = (
                    PartialStack(one.depth, (*one.pushed, ours)),
                    PartialStack(other.depth, (*other.pushed, theirs)),
                )
                cost = pair.cost + expansion.cost + nesting * _NESTING
                self._add(
                    StackPair(*pair[:2], sides, lookahead, pair.actions, cost, pair, expansion)
                )


def _with(
    sides: tuple[PartialStack, PartialStack], which: int, side: PartialStack
) -> tuple[PartialStack, PartialStack]:
    return (sides[0], side) if which else (side, sides[1])
