"""A table as a report in text or Markdown: rules, grid, conflicts, and what precedence did."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from itertools import islice

from lrgen.base.diagnostics import listing, plural, printable
from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import Grammar
from lrgen.lr.automaton import StateId
from lrgen.lr.precedence import Ruling
from lrgen.lr.table import Cell, SharedWord, Summary, Table
from lrgen.render.document.markdown import escaped, fenced, markdown_grid
from lrgen.render.table.grid import action_text, grid_row, grid_rows, grid_symbols
from lrgen.render.text import column_widths, columns

MOST_GRID_SYMBOLS = 100
WIDEST_GRID = 200
MOST_LISTED = 1000
"""If there are more rules, states or rulings than this, only a sample is listed."""
SAMPLE = 20
MOST_CONFLICTS = 100
MOST_ITEMS = 5

METHOD_NAMES = {
    "lr0": "LR(0)",
    "slr": "SLR(1)",
    "lalr": "LALR(1)",
    "ielr": "IELR(1)",
    "lr1": "LR(1)",
}

Section = tuple[str, list[str]]


def summary_line(table: Table) -> str:
    summary, method = table.summary, METHOD_NAMES[table.method]
    size = f"{plural(summary.rules, 'rule')}, {plural(summary.states, 'state')}"
    settled = f", {summary.settled:,} settled by precedence" * bool(summary.settled)
    return f"{file_name(table.grammar)}: {method}, {size}, {conflict_counts(summary)}{settled}"


def file_name(grammar: Grammar) -> str:
    return printable(os.path.basename(grammar.name))


def conflict_counts(summary: Summary) -> str:
    counts = {
        "shift/reduce": summary.shift_reduce,
        "reduce/reduce": summary.reduce_reduce,
        "shift/shift": summary.shift_shift,
    }
    found = listing(f"{count:,} {kind}" for kind, count in counts.items() if count)
    return f"{found or 'no'} conflict{'' if sum(counts.values()) == 1 else 's'}"


def summary_as_json(table: Table) -> dict[str, object]:
    return {"method": table.method, **table.summary._asdict()}


def table_text(table: Table) -> Iterator[str]:
    yield summary_line(table)
    grid = _grid(table)
    fits = grid and sum(width + 2 for width in column_widths(grid)) <= WIDEST_GRID
    body = ("Table", list(columns(grid))) if fits else _state_list(table)
    yield from _as_text([_rules(table), body, *_annotations(table)])


def table_markdown(table: Table) -> Iterator[str]:
    yield f"# {escaped(summary_line(table))}"
    yield from _as_markdown([_rules(table)])
    if grid := _grid(table):
        yield from ("", "## Table", "", *markdown_grid(grid))
    else:
        yield from _as_markdown([_state_list(table)])
    yield from _as_markdown(_annotations(table))


def state_text(table: Table, state: StateId) -> Iterator[str]:
    """All of one state: its items, its row, and the annotations of its cells."""
    grammar, items = table.grammar, table.automaton.items
    kernel = table.automaton.kernels[state]
    closure = [items.text(item) for item in items.closure(kernel)]
    row = grid_row(table, state)
    filled = [symbol for symbol in grid_symbols(grammar) if symbol in row]
    actions, gotos = (
        [(printable(grammar.names[s]), row[s]) for s in filled if grammar.is_terminal(s) == wanted]
        for wanted in (True, False)
    )
    cells = table.cells(state, members_of(table.conflict_mask(state)))
    yield f"State {state}"
    yield from _as_text(
        [
            ("Kernel items", closure[: len(kernel)]),
            ("Predicted items", closure[len(kernel) :]),
            ("Actions", list(columns(actions))),
            ("Gotos", list(columns(gotos))),
            ("Conflicts", [line for cell in cells for line in _conflict(cell)]),
            _rulings(table, [state]),
        ]
    )


def _as_text(sections: Iterable[Section]) -> Iterator[str]:
    for heading, lines in sections:
        if lines:
            yield from ("", heading, *(f"  {printable(line)}" for line in lines))


def _as_markdown(sections: Iterable[Section]) -> Iterator[str]:
    for heading, lines in sections:
        if lines:
            yield from ("", f"## {escaped(heading)}", "", *fenced(lines))


def _grid(table: Table) -> list[list[str]]:
    """The rows, or none if there are too many rows or columns to read."""
    if len(table.states) > MOST_LISTED or len(grid_symbols(table.grammar)) > MOST_GRID_SYMBOLS:
        return []
    return [list(map(printable, row)) for row in grid_rows(table)]


def _first(lines: Iterable[str], total: int, noun: str, advice: str) -> list[str]:
    if total <= MOST_LISTED:
        return list(lines)
    rest = f"... {plural(total - SAMPLE, f'more {noun}')} (the limit is {MOST_LISTED:,}); {advice}"
    return [*islice(lines, SAMPLE), rest]


def _rules(table: Table) -> Section:
    grammar = table.grammar
    last = len(grammar.rules) - 1
    used = {rule.number for rule in table.automaton.items.analysis.useful_rules}
    lines = (
        f"{rule:>{len(str(last))}}  {grammar.rule_text(rule)}" + "  (useless)" * (rule not in used)
        for rule in range(1, last + 1)
    )
    return "Rules", _first(lines, last, "rule", "--format json has them all")


def _state_list(table: Table) -> Section:
    """For a table too large for a grid: a line a state, with equal cells put together."""

    def line(state: StateId) -> str:
        alike: dict[str, list[str]] = {}
        for symbol, text in sorted(grid_row(table, state).items()):
            action = text if table.grammar.is_terminal(symbol) else f"goto {text}"
            alike.setdefault(action, []).append(table.grammar.names[symbol])
        entries = [f"{text} on {listing(names, most=4)}" for text, names in alike.items()]
        if len(entries) > 9:
            entries[8:] = [f"and {len(entries) - 8:,} more"]
        return f"{state}: {'; '.join(entries)}"

    advice = "--state N shows one state in full, and --format csv the whole grid"
    limits = f"{MOST_LISTED:,} states, {MOST_GRID_SYMBOLS} symbols, {WIDEST_GRID} characters a line"
    lines = _first(map(line, table.states), len(table.states), "state", "see --state")
    return "Table", [f"Too large for a grid (the limits are {limits}).", f"{advice}.", *lines]


def _annotations(table: Table) -> list[Section]:
    lines = [line for cell in islice(table.conflicts(), MOST_CONFLICTS) for line in _conflict(cell)]
    total = sum(table.conflict_mask(state).bit_count() for state in table.states)
    if total > MOST_CONFLICTS:
        more = plural(total - MOST_CONFLICTS, "more conflicting cell")
        lines.append(f"... {more} (the limit is {MOST_CONFLICTS}); --state N shows a state's")
    return [
        ("Conflicts", lines),
        (
            "Words of several categories (shift/shift)",
            list(shared_word_lines(table.shared_words())),
        ),
        _rulings(table, table.states),
    ]


def _conflict(cell: Cell) -> Iterator[str]:
    yield f"state {cell.state} on {cell.terminal}: {cell.conflict}"
    rows = []
    for action in sorted(cell.actions, key=lambda action: action.kind != "reduce"):
        items = list(action.items)
        if len(items) > MOST_ITEMS + 1:
            items[MOST_ITEMS:] = [f"... {len(items) - MOST_ITEMS:,} more items"]
        rows += [("" if i else action_text(action), item) for i, item in enumerate(items)]
    yield from (f"  {line}" for line in columns(rows))


def shared_word_lines(words: Iterable[SharedWord]) -> Iterator[str]:
    for word, terminals, states in words:
        if states:
            where = f"shift/shift in state{'s' * (len(states) > 1)} {listing(map(str, states))}"
        else:
            where = f"no state takes {'both' if len(terminals) == 2 else 'two of them'}"
        yield f"'{word}' is {listing(terminals, 'or', most=len(terminals))}: {where}"


def _rulings(table: Table, states: Iterable[StateId]) -> Section:
    rulings = [ruling for state in states for ruling in table.rulings_of(state)]
    lines = (_ruling(table.grammar, ruling) for ruling in rulings)
    heading = "Settled by precedence (removed actions are in brackets)"
    return heading, _first(lines, len(rulings), "ruling", "--state N shows a state's")


def _ruling(grammar: Grammar, ruling: Ruling) -> str:
    outcome = {
        "shift": f"shift, not re{ruling.rule}",
        "reduce": f"re{ruling.rule}, not shift",
        "error": f"error, neither shift nor re{ruling.rule}",
    }[ruling.winner]
    where = f"state {ruling.state} on {grammar.names[ruling.terminal]}"
    return f"{where}: {outcome} ({ruling.reason(grammar)})"
