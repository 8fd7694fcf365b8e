"""A table's automaton as a NetworkX graph."""

from __future__ import annotations

from typing import TYPE_CHECKING

import networkx

if TYPE_CHECKING:
    from lrgen.lr.table import Table


def table_graph(table: Table) -> networkx.DiGraph[int]:
    """A state is entered on one symbol only, so no two edges are parallel."""
    automaton, grammar = table.automaton, table.grammar
    graph: networkx.DiGraph[int] = networkx.DiGraph(name=grammar.name, method=table.method)
    for state, kernel in enumerate(automaton.kernels):
        graph.add_node(
            state,
            kernel=tuple(map(automaton.items.text, kernel)),
            conflict=bool(table.conflict_mask(state)),
            accepts=state == automaton.accept_state,
        )
    for state in table.states:
        for symbol, target in automaton.transitions(state).items():
            kind = "shift" if grammar.is_terminal(symbol) else "goto"
            graph.add_edge(state, target, label=grammar.names[symbol], kind=kind)
    return graph
