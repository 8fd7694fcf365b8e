"""Writing a table as JSON. `tables/table.schema.json` defines the format."""

from __future__ import annotations

import os
from array import array
from dataclasses import asdict
from itertools import accumulate, compress
from operator import ne
from typing import Any

from lrgen.base.errors import UsageError
from lrgen.base.io.json_file import an_entry_a_line
from lrgen.grammar.model import PLAIN, Grammar, Precedence
from lrgen.grammar.origin import RuleOrigin
from lrgen.lr.automaton import Automaton, StateId
from lrgen.lr.store.lexer import lexer_keys
from lrgen.lr.table import Cell, Table

FORMAT = "lrgen-table"
VERSION = 2
MOST_SPELT_OUT_CONFLICTS = 1000

Json = dict[str, Any]


def dump_table(table: Table) -> str:
    if table.grammar.features is not None:
        message = "a saved table cannot hold this grammar's features"
        raise UsageError.of("features-ignored", message, hint="parse with the grammar itself")
    automaton, items = table.automaton, table.automaton.items
    rows = _RowPool(automaton)
    sets: dict[int, int] = {}
    pairs = [(rule, items.dot(item)) for item, rule in enumerate(items.rule)]
    states = []
    for state in table.states:
        shifts = automaton.shift_targets(state)
        reductions = [
            [automaton.reductions.values[i], sets.setdefault(table.lookaheads[i], len(sets))]
            for i in automaton.reductions.indices(state)
        ]
        entry = {
            "kernel": [pairs[item] for item in automaton.kernels[state]],
            "shift": rows.add(shifts),
            "goto": rows.add(automaton.successors[state][len(shifts) :]),
            "reduce": reductions,
            "settled": [list(ruling[1:]) for ruling in table.rulings_of(state)],
        }
        states.append({key: value for key, value in entry.items() if value != []})
    document = {
        "format": FORMAT,
        "version": VERSION,
        "method": table.method,
        "summary": table.summary._asdict(),
        **_grammar(table.grammar),
        "states": states,
        "rows": rows.entries,
        "lookaheads": [f"{mask:x}" for mask in sets],
    }
    cells = accumulate(table.conflict_mask(state).bit_count() for state in table.states)
    if all(so_far <= MOST_SPELT_OUT_CONFLICTS for so_far in cells):
        document["conflicts"] = [cell_as_json(cell) for cell in table.conflicts()]
    return an_entry_a_line(document)


def cell_as_json(cell: Cell) -> Json:
    actions = []
    for kind, number, items, removed in cell.actions:
        action = {"action": kind, "rule" if kind == "reduce" else "state": number, "items": items}
        actions.append(_without_blanks({**action, "removed": removed}))
    return {"state": cell.state, "token": cell.terminal, "kind": cell.conflict, "actions": actions}


class _RowPool:
    """Each distinct row once, and as a difference where an earlier row has the same symbols."""

    def __init__(self, automaton: Automaton) -> None:
        self.entries: list[object] = []
        self._access = list(automaton.access)
        self._indices: dict[bytes, int] = {}
        self._latest: dict[tuple[int, ...], tuple[int, array[StateId]]] = {}

    def add(self, row: array[StateId]) -> int:
        index = self._indices.setdefault(row.tobytes(), len(self.entries))
        if index == len(self.entries):
            symbols = tuple(map(self._access.__getitem__, row))
            like, old = self._latest.get(symbols, (0, ()))
            changed = list(compress(row, map(ne, row, old)))
            shorter = old and len(changed) + 4 < len(row)
            self.entries.append({"like": like, "with": changed} if shorter else row.tolist())
            self._latest[symbols] = index, row
        return index


def _grammar(grammar: Grammar) -> Json:
    def name_of(precedence: Precedence | None) -> str | None:
        return precedence.name if precedence else None

    symbols = [
        _without_blanks(
            {
                "name": symbol.name,
                "literals": symbol.literals,
                "patterns": symbol.patterns,
                "anonymous": symbol.anonymous,
                "strong": symbol.strong,
                "caseless": symbol.caseless,
                "priority": symbol.priority or None,
                "helper": symbol.helper,
                "display": symbol.display,
            }
        )
        for symbol in grammar.symbols
    ]
    return {
        "name": os.path.basename(grammar.name),
        **lexer_keys(grammar.lexer),
        **_without_blanks(
            {
                "syntax": None if grammar.syntax == "lrg" else grammar.syntax,
                "lr_defaults": grammar.policy.lr_defaults,
                "parser": grammar.policy.parser,
                "ranks_all_tokens": grammar.policy.ranks_all_tokens,
                "ordered": grammar.policy.ordered,
                "expect": grammar.expect[0],
                "expect_rr": grammar.expect[1],
                "default_method": grammar.method,
                "starts": grammar.starts,
                "bison_order": grammar.bison_order,
            }
        ),
        "precedence": [
            {"name": p.name, "level": p.level, "associativity": p.associativity}
            for p in grammar.precedences
        ],
        "terminals": symbols[: grammar.terminal_count],
        "nonterminals": symbols[grammar.terminal_count :],
        "rules": [
            {
                "lhs": rule.lhs,
                "rhs": rule.rhs,
                **_without_blanks(
                    {
                        "prec": name_of(rule.precedence),
                        "dprec": rule.dprec or None,
                        "weight": rule.weight,
                        "head": rule.head or None,
                        "unspaced": rule.unspaced,
                        "expect": rule.expect[0],
                        "expect_rr": rule.expect[1],
                        "origin": rule.origin and _origin(rule.origin),
                        "shape": _without_blanks(asdict(rule.shape))
                        if rule.shape != PLAIN
                        else None,
                    }
                ),
            }
            for rule in grammar.rules
        ],
    }


def _origin(origin: RuleOrigin) -> Json:
    entry = _without_blanks({**asdict(origin), "fork": origin.fork or None})
    return entry if origin.predicate is None else entry | {"predicate": origin.predicate}


def _without_blanks(entry: Json) -> Json:
    return {
        k: v for k, v in entry.items() if v is not None and v is not False and v not in ((), "")
    }
