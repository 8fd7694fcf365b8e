"""What canonical LR(1) and IELR(1) share: copies of LR(0) states that differ in lookaheads.

The LR(0) state is the copies' *core*. A copy has a set of lookaheads for each *slot* of the core.
A slot is a kernel item, or several that always have the same lookaheads. The lookaheads of the
other items follow from the slots, by a relation that is computed once for the core.
`native/engine/lr/methods/isocores.hpp` is the twin.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from lrgen.grammar.digraph import digraph, members_of
from lrgen.lr.automaton import Automaton, StateId
from lrgen.lr.items import Item
from lrgen.lr.methods.lalr import FollowGraph
from lrgen.lr.rows import Rows

Slot: TypeAlias = int
SlotMasks: TypeAlias = tuple[int, ...]
"""The lookaheads of a state: a mask of terminals for each slot."""


class Sources:
    """Where, within its state, an item gets its lookaheads from.

    These are Denny and Malloy's `always_follows` and `follow_kernel_items`.
    """

    def __init__(self, graph: FollowGraph) -> None:
        self._graph = graph
        always, slots = list(graph.initial), [0] * len(graph.initial)
        for state, leaders in enumerate(graph.leaders):
            for slot, item in enumerate(leaders):
                node = graph.node(state, item)
                always[node], slots[node] = 0, 1 << slot
        includes = graph.includes(taken=Rows())
        self._always = digraph(includes, always)
        masks = digraph(includes, slots)
        members = {mask: tuple(members_of(mask)) for mask in set(masks)}
        self._slots = [members[mask] for mask in masks]

    def of_item(self, core: StateId, item: Item) -> tuple[int, tuple[Slot, ...]]:
        """The lookaheads that an item has in every copy, and the slots that give it more."""
        node = self._graph.node(core, item)
        return self._always[node], self._slots[node]

    def lookaheads(self, core: StateId, masks: SlotMasks, item: Item) -> int:
        mask, slots = self.of_item(core, item)
        for slot in slots:
            mask |= masks[slot]
        return mask

    def propagate(self, core: StateId, masks: SlotMasks, target: StateId) -> SlotMasks:
        """The lookaheads that a copy of a core passes to one of its successors."""
        return tuple(self.lookaheads(core, masks, item - 1) for item in self._graph.leaders[target])


def numbering_row(lr0: Automaton, core: StateId) -> list[StateId]:
    """The successors of a core in the order that numbers them: those on nonterminals first."""
    row, shifts = lr0.successors[core], len(lr0.shift_targets(core))
    return [*row[shifts:], *row[:shifts]]


def store_row(lr0: Automaton, core: StateId, row: list[StateId], successors: Rows) -> None:
    """Store a row that is in the order of `numbering_row`. Stored rows have terminals first."""
    gotos = len(row) - len(lr0.shift_targets(core))
    successors.append(row[gotos:] + row[:gotos])


def copy_cores(lr0: Automaton, cores: Sequence[StateId], successors: Rows) -> Automaton:
    kernels, reductions = (Rows(map(r.__getitem__, cores)) for r in (lr0.kernels, lr0.reductions))
    return Automaton(lr0.items, kernels, successors, reductions)
