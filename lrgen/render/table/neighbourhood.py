"""The part of a big automaton that lies around one state."""

from __future__ import annotations

from typing import NamedTuple

from lrgen.grammar.model import SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.table import Table

MOST_STATES = 30
MOST_TRANSITIONS = 60
MOST_SUCCESSORS = 10
MOST_PREDECESSORS = 5

Transition = tuple[StateId, SymbolId, StateId]


class Neighbourhood(NamedTuple):
    states: list[StateId]
    """Ordered for drawing: the centre's predecessors, the centre, then its successors."""
    transitions: list[Transition]
    entries: dict[StateId, int]
    """How many transitions lead to each state, in the whole automaton."""
    abridged: bool


def neighbourhood(table: Table, centre: StateId, depth: int) -> Neighbourhood:
    """The states within `depth` transitions, in either direction. If too many, the nearest."""
    distance, order, abridged = {centre: 0}, [centre], False
    chosen: dict[Transition, None] = {}
    entries, column = {}, {centre: 0}
    for state in order:  # the list grows during the loop
        into, out = _into(table, state), _out_of(table, state)
        entries[state] = len(into)
        if distance[state] == depth:
            continue
        for transitions, room in ((out, MOST_SUCCESSORS), (into, MOST_PREDECESSORS)):
            for source, symbol, target in transitions:
                other = target if source == state else source
                if other in distance:
                    continue
                if not room or len(order) == MOST_STATES:
                    abridged = True
                    break
                room -= 1
                distance[other] = distance[state] + 1
                column[other] = column[state] + (1 if other == target else -1)
                order.append(other)
                chosen[source, symbol, target] = None
    among = [t for state in order for t in _out_of(table, state) if t[2] in distance]
    chosen.update(dict.fromkeys(sorted(among, key=lambda t: centre not in (t[0], t[2]))))
    abridged |= len(chosen) > MOST_TRANSITIONS
    order.sort(key=column.__getitem__)
    return Neighbourhood(order, sorted([*chosen][:MOST_TRANSITIONS]), entries, abridged)


def _into(table: Table, state: StateId) -> list[Transition]:
    if state == 0:
        return []
    automaton, symbol = table.automaton, table.automaton.access[state]
    return [(s, symbol, state) for s in table.states if automaton.goto(s, symbol) == state]


def _out_of(table: Table, state: StateId) -> list[Transition]:
    """The shifts that are in conflict come first, then the kernel's own transitions."""
    automaton, conflicts = table.automaton, table.conflict_mask(state)
    own = {automaton.items.after[item] for item in automaton.kernels[state]}
    found = [(state, symbol, target) for symbol, target in automaton.transitions(state).items()]
    return sorted(found, key=lambda t: (not conflicts >> t[1] & 1, t[1] not in own))
