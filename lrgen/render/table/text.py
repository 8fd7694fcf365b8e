"""A table as a report in text or Markdown: rules, grid, conflicts, and what precedence did."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from lrgen.base.diagnostics import listing, plural, printable
from lrgen.base.errors import UsageError
from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import Grammar
from lrgen.lr.automaton import StateId
from lrgen.lr.bison_numbers import bison_state_numbers
from lrgen.lr.never_reduced import never_reduced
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
BisonNumbers = Sequence[int] | None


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


def state_name(state: StateId, bison: BisonNumbers) -> str:
    """`4`, or with the numbers of `bison_state_numbers`, `4 (Bison 5)`."""
    return f"{state} (Bison {bison[state]})" if bison else str(state)


def check_state(table: Table, number: int) -> None:
    if number not in table.states:
        message = f"there is no state {number}: the states are 0 to {table.states[-1]}"
        raise UsageError.of("bad-argument", message)


def table_text(table: Table, width: int | None = None) -> Iterator[str]:
    """A grid that is wider than `width` is cut into several, one below the other."""
    yield summary_line(table)
    bison = bison_state_numbers(table)
    grid, widest = _grid(table, bison), max(width or 0, WIDEST_GRID)
    if grid and sum(size + 2 for size in column_widths(grid)) <= widest:
        body = "Table", list(_panels(grid, 2 if bison else 1, width or widest))
    else:
        body = _state_list(table, bison)
    yield from _as_text([_rules(table), body, *_annotations(table, bison)])


def table_markdown(table: Table) -> Iterator[str]:
    yield f"# {escaped(summary_line(table))}"
    yield from _as_markdown([_rules(table)])
    bison = bison_state_numbers(table)
    if grid := _grid(table, bison):
        yield from ("", "## Table", "", *markdown_grid(grid))
    else:
        yield from _as_markdown([_state_list(table, bison)])
    yield from _as_markdown(_annotations(table, bison))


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
    yield f"State {state_name(state, bison_state_numbers(table))}"
    yield from _as_text(
        [
            ("Kernel items", closure[: len(kernel)]),
            ("Predicted items", closure[len(kernel) :]),
            ("Actions", list(columns(actions))),
            ("Gotos", list(columns(gotos))),
            ("Conflicts", [line for cell in cells for line in _conflict(cell, None)]),
            _rulings(table, [state], None),
        ]
    )


def _as_text(sections: Iterable[Section]) -> Iterator[str]:
    for heading, lines in sections:
        if lines:
            yield from ("", heading, *(line and f"  {printable(line)}" for line in lines))


def _as_markdown(sections: Iterable[Section]) -> Iterator[str]:
    for heading, lines in sections:
        if lines:
            yield from ("", f"## {escaped(heading)}", "", *fenced(lines))


def _grid(table: Table, bison: BisonNumbers) -> list[list[str]]:
    """The rows, or none if there are too many rows or columns to read."""
    if len(table.states) > MOST_LISTED or len(grid_symbols(table.grammar)) > MOST_GRID_SYMBOLS:
        return []
    rows = [list(map(printable, row)) for row in grid_rows(table)]
    for row, number in zip(rows, ["Bison", *bison], strict=True) if bison else ():
        row.insert(1, str(number))
    return rows


def _panels(grid: list[list[str]], fixed: int, width: int) -> Iterator[str]:
    """Each panel repeats the first `fixed` columns, and leaves out its empty rows."""
    sizes = [size + 2 for size in column_widths(grid)]
    room, start = width - sum(sizes[:fixed]), fixed
    while start < len(sizes):
        end = start + 1
        while end < len(sizes) and sum(sizes[start : end + 1]) <= room:
            end += 1
        is_whole = end - start == len(sizes) - fixed
        yield from [""] * (start > fixed)
        yield from columns(
            [r[:fixed] + r[start:end] for r in grid if is_whole or any(r[start:end])]
        )
        start = end


def _first(lines: Iterable[str], total: int, noun: str, advice: str) -> list[str]:
    if total <= MOST_LISTED:
        return list(lines)
    rest = f"... {plural(total - SAMPLE, f'more {noun}')} (the limit is {MOST_LISTED:,}); {advice}"
    return [*islice(lines, SAMPLE), rest]


def _rules(table: Table) -> Section:
    grammar = table.grammar
    last = len(grammar.rules) - 1
    used = {rule.number for rule in table.automaton.items.analysis.useful_rules}
    remarks = dict.fromkeys(never_reduced(table), "  (reduced only by GLR)")
    remarks |= dict.fromkeys(never_reduced(table, by_glr=True), "  (never reduced)")
    remarks |= dict.fromkeys(set(range(last + 1)) - used, "  (useless)")
    lines = (
        f"{rule:>{len(str(last))}}  {grammar.rule_text(rule)}{remarks.get(rule, '')}"
        for rule in range(1, last + 1)
    )
    return "Rules", _first(lines, last, "rule", "--format json has them all")


def _state_list(table: Table, bison: BisonNumbers) -> Section:
    """For a table too large for a grid: a line a state, with equal cells put together."""

    def line(state: StateId) -> str:
        alike: dict[str, list[str]] = {}
        for symbol, text in sorted(grid_row(table, state).items()):
            action = text if table.grammar.is_terminal(symbol) else f"goto {text}"
            alike.setdefault(action, []).append(table.grammar.names[symbol])
        entries = [f"{text} on {listing(names, most=4)}" for text, names in alike.items()]
        if len(entries) > 9:
            entries[8:] = [f"and {len(entries) - 8:,} more"]
        return f"{state_name(state, bison)}: {'; '.join(entries)}"

    advice = "--state N shows one state in full, and --format csv the whole grid"
    limits = f"{MOST_LISTED:,} states, {MOST_GRID_SYMBOLS} symbols, {WIDEST_GRID} characters a line"
    lines = _first(map(line, table.states), len(table.states), "state", "see --state")
    return "Table", [f"Too large for a grid (the limits are {limits}).", f"{advice}.", *lines]


def _annotations(table: Table, bison: BisonNumbers) -> list[Section]:
    cells = islice(table.conflicts(), MOST_CONFLICTS)
    lines = [line for cell in cells for line in _conflict(cell, bison)]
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
        _rulings(table, table.states, bison),
    ]


def _conflict(cell: Cell, bison: BisonNumbers) -> Iterator[str]:
    yield f"state {state_name(cell.state, bison)} on {cell.terminal}: {cell.conflict}"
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


def _rulings(table: Table, states: Iterable[StateId], bison: BisonNumbers) -> Section:
    rulings = [ruling for state in states for ruling in table.rulings_of(state)]
    lines = (_ruling(table.grammar, ruling, bison) for ruling in rulings)
    heading = "Settled by precedence (removed actions are in brackets)"
    return heading, _first(lines, len(rulings), "ruling", "--state N shows a state's")


def _ruling(grammar: Grammar, ruling: Ruling, bison: BisonNumbers) -> str:
    outcome = {
        "shift": f"shift, not re{ruling.rule}",
        "reduce": f"re{ruling.rule}, not shift",
        "error": f"error, neither shift nor re{ruling.rule}",
    }[ruling.winner]
    where = f"state {state_name(ruling.state, bison)} on {grammar.names[ruling.terminal]}"
    return f"{where}: {outcome} ({ruling.reason(grammar)})"
