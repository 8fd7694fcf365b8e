"""A picture of a table's automaton, with its conflicts marked."""

from __future__ import annotations

import textwrap
from typing import NamedTuple

from lrgen.base.diagnostics import listing, plural
from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import Grammar
from lrgen.lr.automaton import StateId
from lrgen.lr.items import COMPLETE
from lrgen.lr.table import Table
from lrgen.render import style
from lrgen.render.scene.dot import Graph, PictureBudget, cell, grid, label, markup, new_graph
from lrgen.render.table.items import ItemWriter
from lrgen.render.table.neighbourhood import Transition, neighbourhood
from lrgen.render.table.sets import sets_sheet

MOST_STATES = 100
MOST_TRANSITIONS = 400
MOST_ITEMS = 12
MOST_LOOKAHEADS = 6
MOST_MERGED = 4
MOST_LINES = 5000
WIDEST_LINE = 70


class Details(NamedTuple):
    every_item: bool = False
    """Whether no item and no lookahead is left out."""
    sets: bool = False
    """Whether nullable, FIRST and FOLLOW stand beside the automaton."""
    backend: str | None = None


BRIEF = Details()


def automaton_dot(table: Table, laid_out: bool = True, details: Details = BRIEF) -> str:
    automaton = table.automaton
    hint = f"this table has {len(table.states):,} states; --around STATE draws a part of it"
    PictureBudget(MOST_STATES, "states", hint, laid_out).spend(len(table.states))
    transitions = len(automaton.successors.values)
    PictureBudget(MOST_TRANSITIONS, "transitions", hint, laid_out).spend(transitions)
    moves = [(s, *move) for s in table.states for move in automaton.transitions(s).items()]
    boxes = _Boxes(table, details, laid_out)
    return _source(boxes, {state: boxes.state(state) for state in table.states}, moves)


def around_dot(table: Table, centre: StateId, depth: int, details: Details = BRIEF) -> str:
    """The states near one. Each says how many of its transitions are left out."""
    near = neighbourhood(table, centre, depth)
    boxes, drawn = _Boxes(table, details, laid_out=True), {}
    for state in near.states:
        into = near.entries[state] - sum(target == state for *_, target in near.transitions)
        out = len(table.automaton.transitions(state))
        out -= sum(source == state for source, *_ in near.transitions)
        hidden = ", ".join(f"{n:,} {way}" for n, way in ((into, "in"), (out, "out")) if n)
        note = hidden and f"transitions not drawn: {hidden}"
        drawn[state] = boxes.state(state, note, centre=state == centre)
    caption = f"Around state {centre}, to depth {depth}{', abridged' * near.abridged}:"
    caption += f" {len(near.states)} of {plural(len(table.states), 'state')}"
    return _source(boxes, drawn, near.transitions, caption)


def sets_dot(grammar: Grammar, laid_out: bool = True) -> str:
    graph = new_graph("sets")
    _add_sets(graph, grammar, _line_budget(laid_out))
    return str(graph.source)


def _source(
    boxes: _Boxes, drawn: dict[StateId, str], transitions: list[Transition], caption: str = ""
) -> str:
    writer = boxes.writer
    grammar, order = writer.table.grammar, {state: index for index, state in enumerate(drawn)}
    settings = {"nodesep": "0.25", "ranksep": "0.3", "nslimit": "20"}
    note = "" if writer.sets.merged else writer.merging()
    if lines := list(filter(None, (caption, note))):
        settings |= {"label": label(*lines), "labelloc": "t"}
    graph = new_graph("automaton", rankdir="LR", **settings)
    for state, box in drawn.items():
        graph.node(str(state), f"<{box}>", shape="plain")
    if boxes.details.sets:
        _add_sets(graph, grammar, boxes.budget)
    for state, symbol, target in transitions:
        look = {} if grammar.is_terminal(symbol) else style.GOTO
        text = label(f" {grammar.names[symbol]} ")
        if order[target] >= order[state]:
            graph.edge(str(state), str(target), text, **look)
        else:  # left to break the cycles itself, Graphviz makes a long, slow chain of levels
            graph.edge(str(target), str(state), text, dir="back", **look)
    return str(graph.source)


def _line_budget(laid_out: bool) -> PictureBudget:
    hint = "write the sets or items as text, HTML or LaTeX, or draw a part with --around STATE"
    return PictureBudget(MOST_LINES, "lines of text", hint, laid_out)


def _wrapped(text: str, budget: PictureBudget) -> list[str]:
    lines = textwrap.wrap(text, WIDEST_LINE, subsequent_indent="    ", break_on_hyphens=False)
    budget.spend(len(lines))
    return lines


def _add_sets(graph: Graph, grammar: Grammar, budget: PictureBudget) -> None:
    sheet, tint = sets_sheet(grammar), style.tint(style.SKY)
    rows = ["".join(cell(markup(title, bold=True), bgcolor=tint) for title in sheet.head)]
    for row in sheet.rows:
        texts = ("<br/>".join(map(markup, _wrapped(text, budget))) for text in row)
        rows.append("".join(cell(text or " ", align="left", balign="left") for text in texts))
    graph.node(
        "sets", f"<{grid(rows, cellborder=1, cellpadding=4, color=style.RULE)}>", shape="plain"
    )


class _Boxes:
    def __init__(self, table: Table, details: Details, laid_out: bool) -> None:
        self.writer, self.details = ItemWriter(table, details.backend), details
        self.budget = _line_budget(laid_out)

    def state(self, state: StateId, note: str = "", centre: bool = False) -> str:
        """The number, the kernel, in grey the items that it predicts, then the conflicts."""
        table, lines = self.writer.table, self._items(state)
        merged = self.writer.sets.merged
        if merged and len(merged[state]) > (0 if self.details.every_item else 1):
            lines.insert(0, markup(self.writer.origin(state, MOST_MERGED), style.BLUE, size=10))
        conflicts: dict[str | None, list[str]] = {}
        for found in table.cells(state, members_of(table.conflict_mask(state))):
            conflicts.setdefault(found.conflict, []).append(found.terminal)
        for kind, terminals in conflicts.items():
            lines.append(
                markup(f"{kind} on {listing(terminals, most=4)}", style.VERMILION, bold=True)
            )
        if note:
            lines.append(markup(note, style.MUTED, size=10))
        accepts = state == table.automaton.accept_state
        colour = style.VERMILION if conflicts else style.GREEN if accepts else style.SKY
        remarks = ", ".join(["accepts"] * accepts + ["conflict"] * bool(conflicts))
        heading = f"{state} ({remarks})" if remarks else str(state)
        title = (
            markup(f"» {heading} «", bold=True, size=18) if centre else markup(heading, bold=True)
        )
        rows = [
            cell(title, bgcolor=style.tint(colour)),
            *(cell(line, align="left") for line in lines),
        ]
        return grid(rows, border=3 if conflicts else 1, color=colour, cellpadding=2)

    def _items(self, state: StateId) -> list[str]:
        entries, after = self.writer.sets.of(state), self.writer.table.automaton.items.after
        if self.details.every_item:
            return [
                markup(line, "" if entry.is_kernel else style.MUTED)
                for entry in entries
                for line in _wrapped(self.writer.text(entry), self.budget)
            ]
        if len(entries) > MOST_ITEMS:  # keep the kernel, and its complete items above all
            entries.sort(key=lambda entry: (not entry.is_kernel, after[entry.item] != COMPLETE))
        lines = [
            markup(self.writer.text(entry, MOST_LOOKAHEADS), "" if entry.is_kernel else style.MUTED)
            for entry in entries[:MOST_ITEMS]
        ]
        if len(entries) > MOST_ITEMS:
            lines.append(markup(f"... {len(entries) - MOST_ITEMS:,} more items", style.MUTED))
        return lines
