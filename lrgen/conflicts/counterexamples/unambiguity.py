"""Proving that the two actions of a conflict never accept the same remaining input.

Both parsers keep only the top of their stacks, and a reduction that pops more may land on any state
that could be there. This over-approximates the real parsers, and has finitely many configurations.
If no pair of them becomes equal or accepts, a later token always settles the conflict.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from lrgen.conflicts.counterexamples.index import AutomatonIndex
from lrgen.conflicts.counterexamples.search import SHIFT
from lrgen.grammar.model import END, RuleId, SymbolId
from lrgen.lr.automaton import StateId

_KEPT = 6

_Top = tuple[StateId, ...]


class UnambiguityProver:
    def __init__(self, index: AutomatonIndex) -> None:
        self._index = index
        self._ready = cache(self._ready_tops)
        self.steps = 0
        self._unsafe = {state for state in index.table.states if index.table.conflict_mask(state)}
        """The states from which a conflict can be met before they are popped."""
        todo = list(self._unsafe)
        while todo:
            new = set(index.predecessors[todo.pop()]) - self._unsafe
            self._unsafe |= new
            todo += new

    def proves(
        self, state: StateId, terminal: SymbolId, choices: list[tuple[RuleId, RuleId]], steps: int
    ) -> bool:
        until = self.steps + steps
        seen: set[tuple[_Top, _Top]] = set()
        waiting = [
            (one, other)
            for pair in choices
            for one in self._after_action(state, terminal, pair[0])
            for other in self._after_action(state, terminal, pair[1])
        ]
        for (one, mask), (other, other_mask) in waiting:  # the list grows during the loop
            lookahead = mask & other_mask
            if self.steps > until or (lookahead and one == other) or lookahead >> END & 1:
                return False
            for pair in self._shifts(one, other, lookahead) if lookahead else ():
                if pair not in seen:
                    seen.add(pair)
                    ones, others = (
                        self._ready(top, self._index.expansions.anything) for top in pair
                    )
                    self.steps += 1 + len(ones) * len(others) // 8
                    if self.steps > until:
                        return False
                    waiting += [(a, b) for a in ones for b in others if a[1] & b[1]]
        return True

    def _shifts(self, one: _Top, other: _Top, lookahead: int) -> Iterator[tuple[_Top, _Top]]:
        """The common moves. A rule that both start alike, free of conflicts, is not entered."""
        first = self._index.items.analysis.first
        for symbol, ours, theirs, nests in self._index.common_symbols(one[-1], other[-1]):
            if first[symbol] & lookahead and not (nests and ours not in self._unsafe):
                yield (*one, ours)[-_KEPT:], (*other, theirs)[-_KEPT:]

    def _after_action(
        self, state: StateId, terminal: SymbolId, action: RuleId
    ) -> list[tuple[_Top, int]]:
        if action == SHIFT:
            return [((state,), 1 << terminal)]
        return [
            r for top in self._reduced((state,), action) for r in self._ready(top, 1 << terminal)
        ]

    def _ready_tops(self, start: _Top, lookahead: int) -> list[tuple[_Top, int]]:
        """The tops that reductions lead to, each with the terminals that it can then shift."""
        masks, todo = {start: lookahead}, [start]
        while todo:
            self.steps += 1
            top = todo.pop()
            for rule, mask in self._index.reductions(top[-1]):
                for reduced in self._reduced(top, rule) if mask & masks[top] else ():
                    if mask & masks[top] & ~masks.get(reduced, 0):
                        masks[reduced] = masks.get(reduced, 0) | mask & masks[top]
                        todo.append(reduced)
        shiftable = ((top, mask & self._index.shifts(top[-1])) for top, mask in masks.items())
        return [(top, mask) for top, mask in shiftable if mask]

    def _reduced(self, top: _Top, number: RuleId) -> list[_Top]:
        index, rule = self._index, self._index.grammar.rules[number]
        if (kept := len(top) - len(rule.rhs)) > 0:
            return [(*top[:kept], index.transitions(top[kept - 1])[rule.lhs])[-_KEPT:]]
        states = index.only(top[0])
        for _ in range(1 - kept):
            states = index.before(states)
        return [(target,) for target, _ in index.by_goto(states, rule.lhs)]
