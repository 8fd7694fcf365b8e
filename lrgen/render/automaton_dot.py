"""A picture of a table's automaton, with its conflicts marked."""

from __future__ import annotations

from lrgen.diagnostics import listing
from lrgen.grammar.digraph import members_of
from lrgen.lr.automaton import StateId
from lrgen.lr.table import Table
from lrgen.render import style
from lrgen.render.dot import Budget, cell, grid, label, markup, new_graph

MOST_STATES = 100
MOST_TRANSITIONS = 400
MOST_ITEMS = 12


def automaton_dot(table: Table, laid_out: bool = True) -> str:
    grammar, automaton = table.grammar, table.automaton
    hint = f"this table has {len(table.states):,} states; --state N shows one as text"
    Budget(MOST_STATES, "states", hint, laid_out).spend(len(table.states))
    Budget(MOST_TRANSITIONS, "transitions", hint, laid_out).spend(len(automaton.successors.values))
    graph = new_graph("automaton", rankdir="LR", nodesep="0.25", ranksep="0.3", nslimit="20")
    for state in table.states:
        graph.node(str(state), f"<{_state(table, state)}>", shape="plain")
    for state in table.states:
        for symbol, target in automaton.transitions(state).items():
            look = {} if grammar.is_terminal(symbol) else style.GOTO
            text = label(f" {grammar.names[symbol]} ")
            if target >= state:
                graph.edge(str(state), str(target), text, **look)
            else:  # left to break the cycles itself, Graphviz makes a long, slow chain of levels
                graph.edge(str(target), str(state), text, dir="back", **look)
    return str(graph.source)


def _state(table: Table, state: StateId) -> str:
    """The number, the kernel, in grey the items that it predicts, then the conflicts."""
    items, kernel = table.automaton.items, table.automaton.kernels[state]
    closure = items.closure(kernel)
    lines = [
        markup(items.text(item), "" if index < len(kernel) else style.MUTED)
        for index, item in enumerate(closure[:MOST_ITEMS])
    ]
    if len(closure) > MOST_ITEMS:
        lines.append(markup(f"... {len(closure) - MOST_ITEMS:,} more", style.MUTED))
    conflicts: dict[str | None, list[str]] = {}
    for found in table.cells(state, members_of(table.conflict_mask(state))):
        conflicts.setdefault(found.conflict, []).append(found.terminal)
    for kind, terminals in conflicts.items():
        lines.append(markup(f"{kind} on {listing(terminals, most=4)}", style.VERMILION, bold=True))
    accepts = state == table.automaton.accept_state
    colour = style.VERMILION if conflicts else style.GREEN if accepts else style.SKY
    title = markup(f"{state} (accepts)" if accepts else str(state), bold=True)
    rows = [cell(title, bgcolor=style.tint(colour)), *(cell(line, align="left") for line in lines)]
    return grid(rows, border=3 if conflicts else 1, color=colour, cellpadding=2)
