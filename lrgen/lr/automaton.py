"""An LR automaton: the states, and what each can shift and reduce, before any lookahead."""

from __future__ import annotations

from array import array
from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from lrgen import native
from lrgen.grammar.model import END, SymbolId
from lrgen.lr.items import Items
from lrgen.lr.rows import Rows, int_array

StateId: TypeAlias = int


@dataclass(frozen=True, eq=False, repr=False)
class Automaton:
    """State 0 is the start. Each of the three `Rows` has a row for each state."""

    items: Items
    kernels: Rows
    successors: Rows
    """The states that transitions lead to, in the order of their `access` symbols."""
    reductions: Rows
    """The rules that are complete, in order. Rule 0 is left out: accepting is no reduction."""

    def __len__(self) -> int:
        return len(self.kernels)

    @cached_property
    def access(self) -> array[int]:
        """For each state, the one symbol on which it is entered; -1 for the start."""
        kernels, after = self.kernels, self.items.after
        return int_array(after[kernels.values[offset] - 1] for offset in kernels.offsets[:-1])

    @cached_property
    def accept_state(self) -> StateId:
        state = self.goto(0, self.items.grammar.start)
        assert state is not None
        return state

    def goto(self, state: StateId, symbol: SymbolId) -> StateId | None:
        index, values = self._search(state, symbol), self.successors.values
        found = index < self.successors.offsets[state + 1] and self.access[values[index]] == symbol
        return values[index] if found else None

    def transitions(self, state: StateId) -> dict[SymbolId, StateId]:
        row = self.successors[state]
        return dict(zip(map(self.access.__getitem__, row), row, strict=True))

    def shift_targets(self, state: StateId) -> array[int]:
        """The successors that are entered on terminals."""
        end = self._search(state, self.items.grammar.terminal_count)
        return self.successors.values[self.successors.offsets[state] : end]

    def shifts(self, state: StateId) -> int:
        """The mask of the terminals that a state shifts, with the end of input if it accepts."""
        targets = self.shift_targets(state)
        if (mask := self._shift_masks.get(key := targets.tobytes())) is None:
            mask = self._shift_masks[key] = sum(map(self._access_bits.__getitem__, targets))
        return mask | 1 << END if state == self.accept_state else mask

    def _search(self, state: StateId, symbol: SymbolId) -> int:
        offsets, key = self.successors.offsets, self.access.__getitem__
        return bisect_left(
            self.successors.values, symbol, offsets[state], offsets[state + 1], key=key
        )

    @cached_property
    def _shift_masks(self) -> dict[bytes, int]:
        """By row of targets: most states share theirs with others."""
        return {}

    @cached_property
    def _access_bits(self) -> list[int]:
        bits = [1 << terminal for terminal in self.items.grammar.terminals]
        return [bits[symbol] if 0 <= symbol < len(bits) else 0 for symbol in self.access]

    def to_native(self) -> native.engine.Automaton:
        rows = (self.kernels, self.successors, self.reductions)
        return native.engine.Automaton(self.items.compiled, *(r.to_native() for r in rows))


def states_in(whole: Automaton, part: Automaton) -> list[StateId]:
    """For each state of `part`, the state of `whole` that the same symbols lead to.

    `part` is what precedence has left of `whole`.
    """
    found, seen, todo = [0] * len(part), {0}, [0]
    for state in todo:
        targets = whole.transitions(found[state])
        for symbol, target in part.transitions(state).items():
            if target not in seen:
                seen.add(target)
                found[target] = targets[symbol]
                todo.append(target)
    return found
