"""Canonical LR(1), after Knuth, "On the Translation of Languages from Left to Right".

A state is an LR(0) core with lookaheads for its kernel, so no closure is worked out again.
`native/engine/lr/methods/lr1.hpp` is the twin, and numbers the states alike.
"""

from __future__ import annotations

from lrgen import native
from lrgen.grammar.model import END
from lrgen.lr.automaton import Automaton, StateId
from lrgen.lr.methods.budget import Budget
from lrgen.lr.methods.isocores import SlotMasks, Sources, copy_cores, numbering_row, store_row
from lrgen.lr.methods.lalr import FollowGraph
from lrgen.lr.rows import Rows, masks_from_native


def build_lr1(
    lr0: Automaton, backend: native.Backend, budget: Budget
) -> tuple[Automaton, list[int]]:
    """The automaton, and a mask of terminals for each entry of its `reductions`."""
    if backend == "native":
        with budget.in_engine() as limits:
            rows, sets = native.engine.build_lr1(lr0.to_native(), *limits)
        return Automaton(lr0.items, *map(Rows.from_native, rows)), masks_from_native(*sets)
    sources = Sources(FollowGraph(lr0))
    states: list[tuple[StateId, SlotMasks]] = [(0, (1 << END,))]
    numbers = {states[0]: 0}
    successors, lookaheads = Rows(), []

    def state_of(core: StateId, masks: SlotMasks) -> StateId:
        number = numbers.setdefault((core, masks), len(states))
        if number == len(states):
            states.append((core, masks))
            budget.check_states(len(states))
        return number

    for core, masks in states:
        targets = numbering_row(lr0, core)
        row = [state_of(target, sources.propagate(core, masks, target)) for target in targets]
        store_row(lr0, core, row, successors)
        for rule in lr0.reductions[core]:
            lookaheads.append(sources.lookaheads(core, masks, lr0.items.last(rule)))
    return copy_cores(lr0, [core for core, _ in states], successors), lookaheads
