"""For the step page: the rules, rows and item sets of a table.

A small table is given whole. Of a large one, only what lies near the cells that the runs consult,
so that the size of a page depends on its steps and not on the grammar.
"""

from __future__ import annotations

from itertools import islice

from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import RuleId, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.item_sets import StateItem
from lrgen.lr.items import COMPLETE
from lrgen.lr.table import Action, Table
from lrgen.render.table.grid import grid_row, grid_symbols
from lrgen.render.table.items import ItemWriter
from lrgen.render.table.text import METHOD_NAMES
from lrgen.render.text import ELLIPSIS, Json, shorten
from lrgen.render.trace.moments import Moment

MOST_STATES = 50
MOST_SYMBOLS = 30
"""A table with more states or more symbols than these is large."""
MOST_RULES = 250
NEAR_TERMINALS = 6
NEAR_GOTOS = 3
MOST_ITEMS = 20
MOST_CALLING_ITEMS = 6
MOST_ACTIONS = 5
LONGEST_NAME = 24
LONGEST_RULE = 90


class TableExcerpt:
    def __init__(self, table: Table, number: int) -> None:
        self.table, self.number, self.grammar = table, number, table.grammar
        self.writer = ItemWriter(table)
        self.consulted: dict[StateId, set[SymbolId]] = {}
        """The states that are ever on top, each with the symbols that are looked up there."""
        self.states: set[StateId] = set()
        self.symbols: set[SymbolId] = set()
        self.rules: set[RuleId] = set()
        self._lookaheads: dict[int, int] = {}

    def add(self, moment: Moment) -> Json:
        """Include what a moment needs, and give the moment as the page reads it."""
        consulted = self.consulted.setdefault(moment.path[-1], set())
        consulted.update(moment.terminals)
        self.states.update(moment.path)
        self.symbols.update(moment.terminals)
        taken = Action("accept", None, ()) if moment.accepts else None
        if moment.move:
            _, symbol, target = moment.move
            self.symbols.add(symbol)
            self.states.update(() if target is None else (target,))
            if moment.rule is None:
                consulted.add(symbol)
            if self.grammar.is_terminal(symbol):
                taken = Action("shift", target, ())
        if moment.rule is not None:
            self.rules.add(moment.rule)
            if moment.handle and moment.handle[1] == len(moment.path):
                taken = Action("reduce", moment.rule, ())
        entry: Json = {"path": moment.path, "position": moment.position, "on": moment.terminals}
        entry.update(taken=taken and str(taken), move=moment.move)
        entry.update(rule=moment.rule, handle=moment.handle)
        return {key: value for key, value in entry.items() if value is not None}

    def as_json(self) -> Json:
        """Call this after the last `add`."""
        table, grammar = self.table, self.grammar
        columns = grid_symbols(grammar)
        is_whole = len(table.states) <= MOST_STATES and len(columns) <= MOST_SYMBOLS
        if not is_whole:
            near = self._near_symbols()
            columns = [symbol for symbol in columns if symbol in near]
        shown = set(columns)
        states = {
            state: self._row(state, shown) | self._items(state, is_whole)
            for state in (table.states if is_whole else sorted(self.states))
        }
        rules = range(len(grammar.rules)) if len(grammar.rules) <= MOST_RULES else self.rules
        return {
            "method": METHOD_NAMES[table.method],
            "whole": is_whole,
            "size": {"states": len(table.states), "rules": len(grammar.rules)},
            "columns": columns,
            "terminals": grammar.terminal_count,
            "names": {s: shorten(grammar.names[s], LONGEST_NAME) for s in columns},
            "rules": {r: shorten(grammar.rule_text(r), LONGEST_RULE) for r in rules},
            "states": states,
            "lookaheads": [
                (mask.bit_count(), [s for s in columns if mask >> s & 1])
                for mask in self._lookaheads
            ],
        }

    def _near_symbols(self) -> set[SymbolId]:
        automaton = self.table.automaton
        near = self.symbols | {automaton.access[state] for state in self.states}
        for state in self.consulted:
            near.update(islice(members_of(self.table.acceptable(state)), NEAR_TERMINALS))
            gotos = (s for s in automaton.transitions(state) if not self.grammar.is_terminal(s))
            near.update(islice(gotos, NEAR_GOTOS))
        return near

    def _row(self, state: StateId, shown: set[SymbolId]) -> Json:
        """`cells` has each text once, with its columns, since a reduction fills much of a row."""
        automaton, row = self.table.automaton, grid_row(self.table, state)
        cells: dict[str, list[SymbolId]] = {}
        for symbol in sorted(row.keys() & shown):
            actions = row[symbol].split(", ")
            if len(actions) > MOST_ACTIONS + 1:
                actions[MOST_ACTIONS - 1 : -1] = [ELLIPSIS]
            cells.setdefault(", ".join(actions), []).append(symbol)
        moves = automaton.transitions(state)
        entry: Json = {
            "symbol": automaton.access[state],
            "cells": cells,
            "moves": [move for move in moves.items() if move[0] in shown],
        }
        if self.table.rulings_of(state):
            entry["removed"] = {
                terminal: [shorten(f"not {a}: {a.removed}", 160) for a in removed[:MOST_ACTIONS]]
                for terminal in self.consulted.get(state, ())
                if self.grammar.is_terminal(terminal)
                and (removed := [a for a in self.table.cell(state, terminal).actions if a.removed])
            }
        return entry

    def _items(self, state: StateId, is_whole: bool) -> Json:
        """If there are too many, keep the first and those behind the cells consulted."""
        items, closure = self.table.automaton.items, self.writer.sets.of(state)
        is_wanted = is_whole or state in self.consulted
        kept = {entry.item for entry in closure[:MOST_ITEMS] if is_wanted or entry.is_kernel}
        for symbol in self.consulted.get(state, ()):
            rules = self.table.options(state, symbol)[1] if self.grammar.is_terminal(symbol) else ()
            moving = (entry.item for entry in closure if items.after[entry.item] == symbol)
            kept.update(map(items.last, rules[:MOST_CALLING_ITEMS]))
            kept.update(islice(moving, MOST_CALLING_ITEMS))
        entries = [self._item(state, entry) for entry in closure if entry.item in kept]
        self.rules.update(items.rule[item] for item in kept)
        merged = self.writer.sets.merged if is_whole else None
        origin = self.writer.origin(state) if merged and len(merged[state]) > 1 else ""
        return {"items": entries, "moreItems": len(closure) - len(entries), "origin": origin}

    def _item(self, state: StateId, entry: StateItem) -> Json:
        items, (item, is_kernel, lookaheads) = self.table.automaton.items, entry
        fields: Json = {"text": _around_dot(items.text(item)), "rule": items.rule[item]}
        fields["action"] = self.writer.action(state, entry)
        if is_kernel:
            fields["kernel"] = True
        if items.after[item] != COMPLETE:
            fields["before"] = items.after[item]
        if lookaheads is not None:
            fields["lookaheads"] = self._lookaheads.setdefault(lookaheads, len(self._lookaheads))
        return fields


def _around_dot(item: str) -> str:
    """Each side of the dot is shortened by itself, so that the dot stays."""
    left, dot, right = item.partition(" •")
    return shorten(left, LONGEST_RULE) + dot + shorten(right, LONGEST_RULE)
