"""A table as the grid of the textbooks, and that grid as CSV."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Sequence

from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import END, Grammar, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.book_order import terminal_order
from lrgen.lr.table import Action, Table

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def grid_symbols(grammar: Grammar) -> list[SymbolId]:
    """The columns: the terminals, the end of input, the nonterminals."""
    return [*terminal_order(grammar), *grammar.nonterminals]


def action_text(action: Action) -> str:
    """`sh3`, `re6` or `acc`; in brackets if precedence removed it."""
    return f"[{action}]" if action.removed else str(action)


def grid_row(table: Table, state: StateId) -> dict[SymbolId, str]:
    """The cells of a state that are not empty. Reductions come before the shift."""
    grammar = table.grammar
    row: dict[SymbolId, str] = {}
    for rule, mask in table.reductions(state):
        text = f"re{rule}"
        for terminal in members_of(mask):
            row[terminal] = f"{row[terminal]}, {text}" if terminal in row else text
    moves = {
        symbol: f"sh{target}" if symbol < grammar.terminal_count else str(target)
        for symbol, target in table.automaton.transitions(state).items()
    }
    if state == table.automaton.accept_state:
        moves[END] = "acc"
    for symbol, text in moves.items():
        row[symbol] = f"{row[symbol]}, {text}" if symbol in row else text
    if settled := {ruling.terminal for ruling in table.rulings_of(state)}:
        for cell in table.cells(state, settled):
            actions = sorted(cell.actions, key=lambda action: action.kind != "reduce")
            row[grammar.ids[cell.terminal]] = ", ".join(map(action_text, actions))
    return row


def grid_rows(table: Table) -> Iterator[list[str]]:
    """The heading, then a row for each state."""
    symbols = grid_symbols(table.grammar)
    yield ["state", *(table.grammar.names[symbol] for symbol in symbols)]
    for state in table.states:
        row = grid_row(table, state)
        yield [str(state), *[row.get(symbol, "") for symbol in symbols]]


def table_csv(table: Table) -> Iterator[str]:
    """The whole grid, however large. Only the heading holds the user's text."""
    rows = grid_rows(table)
    yield from csv_lines([list(map(inert, next(rows)))])
    yield from csv_lines(rows)


def csv_lines(rows: Iterable[Sequence[object]]) -> Iterator[str]:
    for row in rows:
        line = io.StringIO()
        csv.writer(line).writerow(row)
        yield line.getvalue().removesuffix("\r\n")


def inert(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running a cell as a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text
