"""IELR(1): Denny and Malloy, "The IELR(1) algorithm for generating minimal LR(1) parser tables
for non-LR(1) grammars with conflict resolution".

The states are made as for canonical LR(1), but a new one is merged into the first copy of its core
that agrees with it on the outcome of every annotation. Only the lookaheads that annotations ask
about are carried along; the rest come afterwards, by running LALR(1) on the split automaton.
`native/engine/lr/methods/ielr.hpp` is the twin, and numbers the states alike.

The splits depend on precedence. Lookaheads from contexts that precedence cuts off are left out, so
there can be fewer conflicts than by the paper's algorithm. Each is one that canonical LR(1) has in
a state with the same items. If no state needs splitting, the states are those of LALR(1).
"""

from __future__ import annotations

from array import array
from collections import deque
from dataclasses import dataclass, field
from operator import and_, or_

from lrgen import native
from lrgen.grammar.model import END
from lrgen.lr.automaton import Automaton, StateId, states_in
from lrgen.lr.methods.annotations import ALWAYS, NO_ACTION, Annotation, Dominant, annotate
from lrgen.lr.methods.budget import Budget
from lrgen.lr.methods.isocores import SlotMasks, Sources, copy_cores, numbering_row, store_row
from lrgen.lr.methods.lalr import Follows, lalr_lookaheads
from lrgen.lr.precedence import apply_precedence, judge, token_precedence
from lrgen.lr.rows import Rows, int_array
from lrgen.lr.table import Table


def build_ielr(
    lr0: Automaton, backend: native.Backend, budget: Budget, by_precedence: bool
) -> Automaton:
    """The LR(0) automaton, with those states split whose merging would change a decision."""
    if backend == "native":
        with budget.in_engine() as limits:
            rows = native.engine.build_ielr(lr0.to_native(), *_winners(lr0, by_precedence), *limits)
        return Automaton(lr0.items, *map(Rows.from_native, rows))
    follows = Follows(lr0)
    sources = Sources(follows.graph)
    annotations = annotate(lr0, follows, sources, by_precedence, budget)
    filters = list(map(lookahead_filter, annotations, map(len, follows.graph.leaders)))
    return reachable(lr0, Splitter(lr0, sources, annotations, filters, budget).split_states())


def ielr_lookaheads(automaton: Automaton, backend: native.Backend) -> list[int]:
    """The lookaheads of the split automaton, for a table that precedence will be applied to.

    Precedence can remove a shift, and with it states of the canonical table. Their lookaheads
    would remain in the merged states, as conflicts that no input reaches. So, unlike in the paper,
    a table with conflicts propagates lookaheads only along the transitions that precedence keeps.
    """
    lookaheads = lalr_lookaheads(automaton, backend)
    taken = passing_transitions(automaton, lookaheads)
    return lookaheads if taken is None else lalr_lookaheads(automaton, backend, taken)


def passing_transitions(automaton: Automaton, lookaheads: list[int]) -> Rows | None:
    """For each state, the successors that its lookaheads pass to. None stands for all."""
    table = Table("ielr", *apply_precedence(automaton, lookaheads))
    if table.automaton is automaton or not any(map(table.conflict_mask, table.states)):
        return None
    taken: list[list[StateId]] = [[] for _ in range(len(automaton))]
    originals = states_in(automaton, table.automaton)
    for original, targets in zip(originals, table.automaton.successors, strict=True):
        taken[original] = [originals[target] for target in targets]
    return Rows(taken)


def lookahead_filter(annotations: list[Annotation], slots: int) -> SlotMasks:
    """For each slot of a core, the terminals that its annotations ask about."""
    masks = [0] * slots
    for inadequacy, contributions in annotations:
        for _, slot in contributions:
            if slot != ALWAYS:
                masks[slot] |= 1 << inadequacy.terminal
    return tuple(masks)


def is_compatible(ours: list[Dominant], theirs: list[Dominant]) -> bool:
    return all(a == b or NO_ACTION in (a, b) for a, b in zip(ours, theirs, strict=True))


@dataclass(slots=True)
class Isocore:
    core: StateId
    masks: SlotMasks
    dominants: list[Dominant]
    """One for each annotation of the core."""
    targets: list[StateId] = field(default_factory=list)
    """In the order of `numbering_row`."""
    waiting: bool = True


class Splitter:
    def __init__(
        self,
        lr0: Automaton,
        sources: Sources,
        annotations: list[list[Annotation]],
        filters: list[SlotMasks],
        budget: Budget,
    ) -> None:
        self._lr0, self._sources, self._budget = lr0, sources, budget
        self._annotations, self._filters = annotations, filters
        self._states: list[Isocore] = []
        self._copies: list[list[StateId]] = [[] for _ in annotations]
        self._placed: dict[tuple[StateId, SlotMasks], StateId] = {}
        self._todo: deque[StateId] = deque()

    def split_states(self) -> list[Isocore]:
        self._place(0, (self._filters[0][0] & 1 << END,))
        while self._todo:
            state = self._states[self._todo.popleft()]
            state.waiting = False
            targets, masks = numbering_row(self._lr0, state.core), state.masks
            if state.targets:
                self._budget.spend(len(targets))
            state.targets = [self._successor(state.core, masks, target) for target in targets]
        return self._states

    def _successor(self, core: StateId, masks: SlotMasks, target: StateId) -> StateId:
        if not self._annotations[target]:
            copies = self._copies[target]
            return copies[0] if copies else self._place(target, self._filters[target])
        passed = self._sources.propagate(core, masks, target)
        self._budget.spend(len(passed))
        key = target, tuple(map(and_, passed, self._filters[target]))
        if key not in self._placed:
            self._placed[key] = self._place(*key)
        return self._placed[key]

    def _place(self, core: StateId, masks: SlotMasks) -> StateId:
        """The state that takes these lookaheads: the first compatible copy, or a new one."""
        dominants = [annotation.dominant(masks) for annotation in self._annotations[core]]
        self._budget.spend(len(dominants) * (1 + len(self._copies[core])))
        for number in self._copies[core]:
            if is_compatible(self._states[number].dominants, dominants):
                self._merge(number, masks, dominants)
                return number
        number = len(self._states)
        self._budget.check_states(number + 1)
        self._states.append(Isocore(core, masks, dominants))
        self._copies[core].append(number)
        self._todo.append(number)
        return number

    def _merge(self, number: StateId, masks: SlotMasks, dominants: list[Dominant]) -> None:
        """A state that gains lookaheads must pass them on, perhaps to other successors."""
        state = self._states[number]
        merged = tuple(map(or_, state.masks, masks))
        if merged == state.masks:
            return
        state.masks, state.dominants = merged, list(map(max, state.dominants, dominants))
        if not state.waiting:
            state.waiting = True
            self._todo.append(number)


def reachable(lr0: Automaton, states: list[Isocore]) -> Automaton:
    """Drop the states that lost all their predecessors, and number the rest as LR(0) does."""
    order, numbers, successors = [0], {0: 0}, Rows()
    for old in order:
        for target in states[old].targets:
            if numbers.setdefault(target, len(order)) == len(order):
                order.append(target)
        row = [numbers[target] for target in states[old].targets]
        store_row(lr0, states[old].core, row, successors)
    return copy_cores(lr0, [states[old].core for old in order], successors)


def _winners(
    lr0: Automaton, by_precedence: bool
) -> tuple[array[int], tuple[array[int], array[int]]]:
    """Precedence for the engine: each rule's row, and in it the winner against each terminal."""
    grammar, codes = lr0.items.grammar, (None, "shift", "reduce", "error")
    ranks = [rule.precedence if by_precedence else None for rule in grammar.rules]
    rows = {rank: row for row, rank in enumerate(dict.fromkeys(ranks))}
    tokens = [token_precedence(grammar, terminal) for terminal in grammar.terminals]
    winners = Rows((codes.index(judge(rank, token)) for token in tokens) for rank in rows)
    return int_array(map(rows.__getitem__, ranks)), winners.to_native()
