"""A table's item sets, with their lookaheads and what LALR merged."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from lrgen.base.diagnostics import listing, plural
from lrgen.lr.automaton import StateId
from lrgen.lr.bison_numbers import bison_state_numbers
from lrgen.lr.book_order import TerminalNames
from lrgen.lr.item_sets import ItemSets, StateItem
from lrgen.lr.items import COMPLETE
from lrgen.lr.table import Table
from lrgen.render.document.blocks import Block, Paragraph, Section, Sheet
from lrgen.render.text import ELLIPSIS, Json

MOST_CHARACTERS = 20_000_000
MOST_MERGED = 12
CSV_HEAD = ("state", "part", "item", "lookaheads", "action")


class ItemWriter:
    """Words the items of one table. Keep it, as it keeps its `ItemSets`."""

    def __init__(self, table: Table, backend: str | None = None) -> None:
        self.table, self.sets = table, ItemSets(table, backend)
        self.names = TerminalNames(table.grammar)
        terminals = table.grammar.names[: table.grammar.terminal_count]
        self._separator = " " if any("/" in name for name in terminals) else "/"

    def text(self, entry: StateItem, most: int | None = None) -> str:
        """`C → c • C, c/d`, with at most so many lookaheads."""
        text = self.table.automaton.items.text(entry.item)
        return f"{text}, {self.lookaheads(entry, most)}" if entry.lookaheads else text

    def lookaheads(self, entry: StateItem, most: int | None = None) -> str:
        """`c/d`, or `c d` if some terminal has a slash in its name."""
        names = self.names.of(entry.lookaheads or 0)
        if most is None or len(names) <= most + 1:
            return self._separator.join(names)
        return f"{self._separator.join(names[:most])} {ELLIPSIS} {len(names) - most:,} more"

    def action(self, state: StateId, entry: StateItem) -> str:
        """What an item calls for. A shift that precedence removed is in brackets."""
        automaton = self.table.automaton
        rule, symbol = automaton.items.rule[entry.item], automaton.items.after[entry.item]
        if symbol == COMPLETE:
            return f"re{rule}" if rule else "acc"
        if (target := automaton.goto(state, symbol)) is None:
            return "[sh]"
        return f"sh{target}" if self.table.grammar.is_terminal(symbol) else f"goto {target}"

    def origin(self, state: StateId, most: int = MOST_MERGED) -> str:
        """Under LALR, `merges LR(1) states 3 and 6` or `LR(1) state 5`."""
        if not (copies := self.sets.merged[state] if self.sets.merged else []):
            return ""
        numbers = listing(map(str, copies), most=most)
        return f"merges LR(1) states {numbers}" if copies[1:] else f"LR(1) state {numbers}"

    def merging(self) -> str:
        """Under LALR, a sentence on how much it merged, or on why that is not known."""
        if self.table.method != "lalr":
            return ""
        if (merged := self.sets.merged) is None:
            limit = plural(self.sets.most_lr1_states, "state")
            return f"The merged states are not named: the LR(1) automaton has more than {limit}."
        if (total := sum(map(len, merged))) <= len(merged):
            return "LALR(1) merges no states: canonical LR(1) has the same."
        return f"LALR(1) merges the {total:,} states of canonical LR(1) into {len(merged):,}."

    def sheet(self, state: StateId) -> Sheet:
        rows, last = [], ""
        for entry in self.sets.of(state):
            part = _part(entry)
            rows.append((part * (part != last), self.text(entry), self.action(state, entry)))
            last = part
        return Sheet(rows)

    def section(self) -> Section:
        """Every item set, unless that is more than anyone could read."""
        blocks: list[Block] = [Paragraph(note)] if (note := self.merging()) else []
        bison, size = bison_state_numbers(self.table), 0
        for state in self.table.states:
            if size > MOST_CHARACTERS:
                rest = plural(len(self.table.states) - state, "more state")
                advice = "--state N shows one, and --format json or csv has them all"
                blocks.append(Paragraph(f"{rest}; {advice}.", "Limit reached"))
                break
            sheet = self.sheet(state)
            size += sum(len(cell) for row in sheet.rows for cell in row)
            notes = filter(None, (f"Bison {bison[state]}" if bison else "", self.origin(state)))
            blocks.append(Section(f"State {state}", [sheet], note="; ".join(notes)))
        return Section("Item sets", blocks)

    def as_json(self, state: StateId) -> Json:
        grammar, automaton = self.table.grammar, self.table.automaton
        items = [
            {
                "text": automaton.items.text(item),
                "rule": automaton.items.rule[item],
                "dot": automaton.items.dot(item),
                "kernel": is_kernel,
                "lookaheads": None if mask is None else self.names.of(mask),
            }
            for item, is_kernel, mask in self.sets.of(state)
        ]
        return {
            "state": state,
            "items": items,
            "transitions": {grammar.names[s]: t for s, t in automaton.transitions(state).items()},
            "merged": self.sets.merged[state] if self.sets.merged else None,
        }

    def rows(self, states: Iterable[StateId]) -> Iterator[tuple[str, ...]]:
        """A row of `CSV_HEAD` for each item."""
        for state in states:
            for entry in self.sets.of(state):
                text, action = (
                    self.table.automaton.items.text(entry.item),
                    self.action(state, entry),
                )
                yield str(state), _part(entry), text, self.lookaheads(entry), action


def _part(entry: StateItem) -> str:
    return "kernel" if entry.is_kernel else "closure"
