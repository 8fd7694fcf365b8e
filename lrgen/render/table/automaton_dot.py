"""A picture of a table's automaton, with its conflicts marked."""

from __future__ import annotations

from lrgen.base.diagnostics import listing, plural
from lrgen.grammar.digraph import members_of
from lrgen.lr.automaton import StateId
from lrgen.lr.items import COMPLETE
from lrgen.lr.table import Table
from lrgen.render import style
from lrgen.render.scene.dot import PictureBudget, cell, grid, label, markup, new_graph
from lrgen.render.table.neighbourhood import Transition, neighbourhood

MOST_STATES = 100
MOST_TRANSITIONS = 400
MOST_ITEMS = 12


def automaton_dot(table: Table, laid_out: bool = True) -> str:
    automaton = table.automaton
    hint = f"this table has {len(table.states):,} states; --around STATE draws a part of it"
    PictureBudget(MOST_STATES, "states", hint, laid_out).spend(len(table.states))
    transitions = len(automaton.successors.values)
    PictureBudget(MOST_TRANSITIONS, "transitions", hint, laid_out).spend(transitions)
    moves = [(s, *move) for s in table.states for move in automaton.transitions(s).items()]
    return _source(table, {state: _state(table, state) for state in table.states}, moves)


def around_dot(table: Table, centre: StateId, depth: int) -> str:
    """The states near one. Each says how many of its transitions are left out."""
    near = neighbourhood(table, centre, depth)
    boxes = {}
    for state in near.states:
        into = near.entries[state] - sum(target == state for *_, target in near.transitions)
        out = len(table.automaton.transitions(state))
        out -= sum(source == state for source, *_ in near.transitions)
        hidden = ", ".join(f"{n:,} {way}" for n, way in ((into, "in"), (out, "out")) if n)
        note = hidden and f"transitions not drawn: {hidden}"
        boxes[state] = _state(table, state, note, centre=state == centre)
    caption = f"Around state {centre}, to depth {depth}{', abridged' * near.abridged}:"
    caption += f" {len(near.states)} of {plural(len(table.states), 'state')}"
    return _source(table, boxes, near.transitions, label=label(caption), labelloc="t")


def _source(
    table: Table, boxes: dict[StateId, str], transitions: list[Transition], **caption: str
) -> str:
    grammar, order = table.grammar, {state: index for index, state in enumerate(boxes)}
    spacing = {"nodesep": "0.25", "ranksep": "0.3", "nslimit": "20"}
    graph = new_graph("automaton", rankdir="LR", **spacing, **caption)
    for state, box in boxes.items():
        graph.node(str(state), f"<{box}>", shape="plain")
    for state, symbol, target in transitions:
        look = {} if grammar.is_terminal(symbol) else style.GOTO
        text = label(f" {grammar.names[symbol]} ")
        if order[target] >= order[state]:
            graph.edge(str(state), str(target), text, **look)
        else:  # left to break the cycles itself, Graphviz makes a long, slow chain of levels
            graph.edge(str(target), str(state), text, dir="back", **look)
    return str(graph.source)


def _state(table: Table, state: StateId, note: str = "", centre: bool = False) -> str:
    """The number, the kernel, in grey the items that it predicts, then the conflicts."""
    items, kernel = table.automaton.items, table.automaton.kernels[state]
    closure = list(items.closure(kernel))
    if len(closure) > MOST_ITEMS:  # keep the kernel, and its complete items above all
        closure.sort(key=lambda item: (item not in kernel, items.after[item] != COMPLETE))
    lines = [
        markup(items.text(item), "" if item in kernel else style.MUTED)
        for item in closure[:MOST_ITEMS]
    ]
    if len(closure) > MOST_ITEMS:
        lines.append(markup(f"... {len(closure) - MOST_ITEMS:,} more items", style.MUTED))
    conflicts: dict[str | None, list[str]] = {}
    for found in table.cells(state, members_of(table.conflict_mask(state))):
        conflicts.setdefault(found.conflict, []).append(found.terminal)
    for kind, terminals in conflicts.items():
        lines.append(markup(f"{kind} on {listing(terminals, most=4)}", style.VERMILION, bold=True))
    if note:
        lines.append(markup(note, style.MUTED, size=10))
    accepts = state == table.automaton.accept_state
    colour = style.VERMILION if conflicts else style.GREEN if accepts else style.SKY
    remarks = ", ".join(["accepts"] * accepts + ["conflict"] * bool(conflicts))
    heading = f"{state} ({remarks})" if remarks else str(state)
    title = markup(f"» {heading} «", bold=True, size=18) if centre else markup(heading, bold=True)
    rows = [cell(title, bgcolor=style.tint(colour)), *(cell(line, align="left") for line in lines)]
    return grid(rows, border=3 if conflicts else 1, color=colour, cellpadding=2)
