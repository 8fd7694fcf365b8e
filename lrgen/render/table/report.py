"""A table as a document: rules, grid, conflicts, and what precedence did."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice

from lrgen.base.diagnostics import listing, plural, printable
from lrgen.conflicts.follow import follow_reasons
from lrgen.conflicts.sites import count_conflict_cells
from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import Grammar, RuleId
from lrgen.lr.automaton import StateId
from lrgen.lr.bison_numbers import bison_state_numbers
from lrgen.lr.never_reduced import never_reduced
from lrgen.lr.precedence import Ruling
from lrgen.lr.table import Cell, Table
from lrgen.render.document.blocks import Block, Code, Document, Paragraph, Section, Sheet
from lrgen.render.document.sheets import GAP, widths_of
from lrgen.render.document.unwrapped import unwrapped_block
from lrgen.render.table.grid import action_text, grid_row, grid_rows, grid_symbols
from lrgen.render.table.items import ItemWriter
from lrgen.render.table.text import (
    WIDEST_GRID,
    BisonNumbers,
    file_name,
    shared_word_lines,
    state_name,
    summary_words,
)
from lrgen.render.text import columns

MOST_GRID_SYMBOLS = 100
MOST_LISTED = 1000
"""If there are more rules, states or rulings than this, only a sample is listed."""
SAMPLE = 20
MOST_CONFLICTS = 100
MOST_ITEMS = 5


def table_document(table: Table, widest: int | None = None) -> Document:
    return document_of(table, [rules_section(table), *grid_sections(table, widest)])


def grid_sections(table: Table, widest: int | None) -> list[Section]:
    """A grid of more than `widest` characters a line gives way to a list of the states."""
    bison = bison_state_numbers(table)
    grid = grid_sheet(table, bison)
    if grid and (widest is None or sum(size + GAP for size in widths_of(grid)) <= widest):
        body = Section("Table", [grid])
    else:
        body = _state_list(table, bison)
    return [body, *_annotations(table, bison)]


def document_of(table: Table, sections: Iterable[Section]) -> Document:
    """The sections that are not empty, under the table's name and size."""
    return Document(file_name(table.grammar), summary_words(table), _filled(sections))


def state_section(writer: ItemWriter, state: StateId) -> Section:
    """All of one state: its items, its row, and the annotations of its cells."""
    table, grammar = writer.table, writer.table.grammar
    entries, row = writer.sets.of(state), grid_row(table, state)
    filled = [symbol for symbol in grid_symbols(grammar) if symbol in row]
    actions, gotos = (
        [(printable(grammar.names[s]), row[s]) for s in filled if grammar.is_terminal(s) == wanted]
        for wanted in (True, False)
    )
    cells = table.cells(state, members_of(table.conflict_mask(state)))
    sections = [
        _listed("Kernel items", (writer.text(entry) for entry in entries if entry.is_kernel)),
        _listed("Predicted items", (writer.text(e) for e in entries if not e.is_kernel)),
        _listed("Actions", columns(actions)),
        _listed("Gotos", columns(gotos)),
        _listed("Conflicts", (line for cell in cells for line in _conflict(table, cell, None))),
        _rulings(table, [state], None),
    ]
    blocks = _filled(sections)
    if (merged := writer.sets.merged) and merged[state][1:]:
        blocks.append(Paragraph(f"This state {writer.origin(state, most=MOST_LISTED)}."))
    elif merged is None and (note := writer.merging()):
        blocks.append(Paragraph(note))
    title = f"State {state_name(state, bison_state_numbers(table))}"
    return Section(title, blocks)


def state_text(table: Table, state: StateId, backend: str | None = None) -> Iterator[str]:
    section = state_section(ItemWriter(table, backend), state)
    yield section.heading
    for block in section.blocks:
        yield from ("", *unwrapped_block(block, WIDEST_GRID))


def grid_sheet(table: Table, bison: BisonNumbers = None) -> Sheet | None:
    """The grid with its conflicts marked, or None if it has too many rows or columns to read."""
    grammar, symbols = table.grammar, grid_symbols(table.grammar)
    if len(table.states) > MOST_LISTED or len(symbols) > MOST_GRID_SYMBOLS:
        return None
    rows = list(grid_rows(table))
    for row, number in zip(rows, ["Bison", *bison], strict=True) if bison else ():
        row.insert(1, str(number))
    column = {symbol: index for index, symbol in enumerate(symbols, len(rows[0]) - len(symbols))}
    marked = {(s, column[t]) for s in table.states for t in members_of(table.conflict_mask(s))}
    groups = ("ACTION", grammar.terminal_count), ("GOTO", len(grammar.nonterminals))
    return Sheet(rows[1:], rows[0], groups, marked)


def _listed(title: str, lines: Iterable[str]) -> Section:
    code = Code(list(lines))
    return Section(title, [code] if code.lines else [])


def _filled(sections: Iterable[Section]) -> list[Block]:
    return [section for section in sections if section.blocks]


def _first(lines: Iterable[str], total: int, noun: str, advice: str) -> list[str]:
    if total <= MOST_LISTED:
        return list(lines)
    rest = f"... {plural(total - SAMPLE, f'more {noun}')} (the limit is {MOST_LISTED:,}); {advice}"
    return [*islice(lines, SAMPLE), rest]


def rules_section(table: Table, first: RuleId = 1) -> Section:
    grammar = table.grammar
    last = len(grammar.rules) - 1
    used = {rule.number for rule in table.automaton.items.analysis.useful_rules}
    remarks = dict.fromkeys(never_reduced(table), "  (reduced only by GLR)")
    remarks |= dict.fromkeys(never_reduced(table, by_glr=True), "  (never reduced)")
    remarks |= dict.fromkeys(set(range(last + 1)) - used, "  (useless)")
    lines = (
        f"{rule:>{len(str(last))}}  {grammar.rule_text(rule)}{remarks.get(rule, '')}"
        for rule in range(first, last + 1)
    )
    return _listed("Rules", _first(lines, last + 1 - first, "rule", "--format json has them all"))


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
    reason = f"Too large for a grid (the limits are {limits})."
    return _listed("Table", [reason, f"{advice}.", *lines])


def _rule_conflicts(table: Table) -> Section:
    from lrgen.conflicts.by_rule import conflicts_by_rule

    found = conflicts_by_rule(table).conflicts
    rows = [(each.ending, each.other, plural(each.cells, "cell")) for each in found[:SAMPLE]]
    more = [f"... {len(found) - SAMPLE:,} more; see lrgen conflicts"] * (len(found) > SAMPLE)
    return _listed("Rules that conflict, apart from precedence", [*columns(rows), *more])


def _annotations(table: Table, bison: BisonNumbers) -> list[Section]:
    if table.grammar.policy.ordered:
        return [_rule_conflicts(table)]
    cells = islice(table.conflicts(), MOST_CONFLICTS)
    lines = [line for cell in cells for line in _conflict(table, cell, bison)]
    total = count_conflict_cells(table)
    if total > MOST_CONFLICTS:
        more = plural(total - MOST_CONFLICTS, "more conflicting cell")
        lines.append(f"... {more} (the limit is {MOST_CONFLICTS}); --state N shows a state's")
    return [
        _listed("Conflicts", lines),
        _listed(
            "Words of several categories (shift/shift)", shared_word_lines(table.shared_words())
        ),
        _rulings(table, table.states, bison),
    ]


def _conflict(table: Table, cell: Cell, bison: BisonNumbers) -> Iterator[str]:
    yield f"state {state_name(cell.state, bison)} on {cell.terminal}: {cell.conflict}"
    rows = []
    for action in sorted(cell.actions, key=lambda action: action.kind != "reduce"):
        items = list(action.items)
        if len(items) > MOST_ITEMS + 1:
            items[MOST_ITEMS:] = [f"... {len(items) - MOST_ITEMS:,} more items"]
        rows += [("" if i else action_text(action), item) for i, item in enumerate(items)]
    yield from (f"  {line}" for line in columns(rows))
    reasons = follow_reasons(table, cell.state, table.grammar.ids[cell.terminal])
    yield from (f"  {reason}" for reason in reasons)


def _rulings(table: Table, states: Iterable[StateId], bison: BisonNumbers) -> Section:
    rulings = [ruling for state in states for ruling in table.rulings_of(state)]
    lines = (_ruling(table.grammar, ruling, bison) for ruling in rulings)
    heading = "Settled by precedence (removed actions are in brackets)"
    return _listed(heading, _first(lines, len(rulings), "ruling", "--state N shows a state's"))


def _ruling(grammar: Grammar, ruling: Ruling, bison: BisonNumbers) -> str:
    outcome = {
        "shift": f"shift, not re{ruling.rule}",
        "reduce": f"re{ruling.rule}, not shift",
        "error": f"error, neither shift nor re{ruling.rule}",
    }[ruling.winner]
    where = f"state {state_name(ruling.state, bison)} on {grammar.names[ruling.terminal]}"
    return f"{where}: {outcome} ({ruling.reason(grammar)})"
