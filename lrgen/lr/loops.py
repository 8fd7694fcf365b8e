"""What an automaton says of its loops, whose *steps* are the left-recursive rules.

`native/engine/lr/loops.hpp` is the twin.
"""

from __future__ import annotations

from collections.abc import Iterable

from lrgen.grammar.model import SymbolId
from lrgen.grammar.origin import LAZY, STEP
from lrgen.lr.automaton import Automaton, StateId
from lrgen.lr.items import COMPLETE, Item


class LoopSteps:
    def __init__(self, automaton: Automaton) -> None:
        self._kernels, self._items = automaton.kernels, automaton.items
        self._decisions = automaton.items.grammar.decisions
        self._continuations: dict[SymbolId, set[SymbolId]] = {}
        self._yields: dict[tuple[StateId, SymbolId, SymbolId], bool] = {}

    def has_steps(self, state: StateId) -> bool:
        return any(map(self._starts_step, self._kernels[state]))

    def continuations(self, loop: SymbolId) -> set[SymbolId]:
        """The symbols that can start a step of a loop."""
        if loop not in self._continuations:
            self._continuations[loop] = self._left_corners(self._steps_of(loop))
        return self._continuations[loop]

    def yields(self, state: StateId, terminal: SymbolId, inner: SymbolId) -> bool:
        """Whether the terminal can only start steps here that `inner` has too, and is greedy in."""
        if (key := (state, terminal, inner)) not in self._yields:
            items, steps = self._items, self._steps_of(inner)
            greedy = {self._rest(i) for i in steps if not self._decisions[items.rule[i]] & LAZY}
            kernel = self._kernels[state]
            others = (i for i in kernel if not (self._starts_step(i) and self._rest(i) in greedy))
            self._yields[key] = bool(greedy) and terminal not in self._left_corners(others)
        return self._yields[key]

    def _starts_step(self, item: Item) -> bool:
        return self._items.dot(item) == 1 and bool(self._decisions[self._items.rule[item]] & STEP)

    def _steps_of(self, loop: SymbolId) -> list[Item]:
        return [item + 1 for item in self._items.starting[loop] if self._items.after[item] == loop]

    def _rest(self, item: Item) -> tuple[SymbolId, ...]:
        return self._items.grammar.rules[self._items.rule[item]].rhs[1:]

    def _left_corners(self, dotted: Iterable[Item]) -> set[SymbolId]:
        """The symbols that can come first after the dots, or after empty phrases there."""
        items, todo, found = self._items, list(dotted), set()
        while todo:
            if (symbol := items.after[item := todo.pop()]) == COMPLETE:
                continue
            if symbol in items.analysis.nullable:
                todo.append(item + 1)
            if symbol not in found:
                found.add(symbol)
                todo += items.starting[symbol]
        return found
