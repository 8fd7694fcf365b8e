"""A table's states as a textbook lists them: every item with its lookaheads, and what LALR merged.

A table keeps lookaheads only for its reductions. Those of the other items follow from the
automaton, by the relations of `methods/lalr.py`, so a saved table has them too. On a canonical
LR(1) automaton there is nothing to merge, and the same relations give the exact lookaheads.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from lrgen import native
from lrgen.base.errors import LimitError
from lrgen.base.limits import in_force
from lrgen.lr.automaton import StateId, states_in
from lrgen.lr.build import build_automaton, build_table
from lrgen.lr.items import Item
from lrgen.lr.methods.lalr import Follows, lalr_lookaheads
from lrgen.lr.table import Table

MOST_LR1_STATES = 10_000
"""A larger LR(1) automaton is not built just to say what LALR merged."""


class StateItem(NamedTuple):
    item: Item
    is_kernel: bool
    lookaheads: int | None
    """A mask of terminals, before precedence takes any. None under LR(0) and SLR."""


class ItemSets:
    """Keep one for a table: the first question is costly, and the others are cheap."""

    def __init__(self, table: Table, backend: str | None = None) -> None:
        self.table = table
        self._backend = backend
        self.has_lookaheads = table.method not in ("lr0", "slr")
        self.most_lr1_states = min(in_force().states, MOST_LR1_STATES)

    def of(self, state: StateId) -> list[StateItem]:
        """The kernel, then the closure's items in the order in which they are added."""
        kernel = self.table.automaton.kernels[state]
        return [
            StateItem(item, index < len(kernel), self.lookaheads(state, item))
            for index, item in enumerate(self.table.automaton.items.closure_as_added(kernel))
        ]

    def lookaheads(self, state: StateId, item: Item) -> int | None:
        if not self.has_lookaheads:
            return None
        follows, originals = self._follows
        return follows.of_item(originals[state], item)

    @cached_property
    def merged(self) -> list[list[StateId]] | None:
        """For each LALR state, the states of the `lr1` table that have its items.

        None under another method, or if that table has more than `most_lr1_states`.
        """
        table = self.table
        if table.method != "lalr" or len(table.states) > self.most_lr1_states:
            return None
        try:
            canonical = build_table(
                table.grammar,
                "lr1",
                backend=self._backend,
                ignore_precedence=not table.rulings,
                limits=replace(in_force(), states=self.most_lr1_states),
            )
        except LimitError:
            return None
        copies: dict[bytes, list[StateId]] = {}
        for state, kernel in enumerate(canonical.automaton.kernels):
            copies.setdefault(kernel.tobytes(), []).append(state)
        return [copies.get(kernel.tobytes(), []) for kernel in table.automaton.kernels]

    @cached_property
    def _follows(self) -> tuple[Follows, Sequence[StateId]]:
        """Of the automaton before precedence took shifts out, with each state's number there."""
        table = self.table
        if all(ruling.winner == "shift" for ruling in table.rulings):
            return Follows(table.automaton), table.states
        backend, taken = native.choose_backend(self._backend), None
        whole, _ = build_automaton(table.automaton.items, table.method, backend)
        if table.method == "ielr":
            from lrgen.lr.methods.ielr import passing_transitions

            taken = passing_transitions(whole, lalr_lookaheads(whole, backend))
        return Follows(whole, taken), states_in(whole, table.automaton)
