"""The parts of a table that `lrgen table` is asked for, in each format."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from lrgen.base.diagnostics import plural
from lrgen.grammar.model import Grammar
from lrgen.lr.automaton import StateId
from lrgen.lr.table import Table
from lrgen.render.document.blocks import Document, Section
from lrgen.render.table import items, sets
from lrgen.render.table.grid import csv_lines, inert
from lrgen.render.table.report import document_of, grid_sections, rules_section, state_section
from lrgen.render.table.text import file_name
from lrgen.render.text import to_json


@dataclass(frozen=True, eq=False)
class TableParts:
    """A grammar's sets, a table's item sets, or both."""

    grammar: Grammar
    with_sets: bool
    table: Table | None = None
    """Without one there are no item sets."""
    state: StateId | None = None
    """If given, only this state is shown, and in full."""
    backend: str | None = None

    def document(self, widest: int | None = None) -> Document:
        """The item sets stand between the rules and the grid, which `widest` is for."""
        grammar = self.grammar
        sections: list[Section] = [sets.sets_section(grammar)] if self.with_sets else []
        if self.table is None:
            counts = {
                "terminal": grammar.terminal_count - 1,
                "nonterminal": len(grammar.nonterminals),
            }
            summary = ", ".join(plural(count, noun) for noun, count in counts.items())
            return Document(file_name(grammar), summary, sections)
        if self.state is not None:
            return document_of(self.table, [*sections, state_section(self._writer, self.state)])
        rules = rules_section(self.table, first=0)
        sections += [self._writer.section(), *grid_sections(self.table, widest)]
        return document_of(self.table, [rules, *sections])

    def json(self) -> Iterator[str]:
        """One object, written a state at a time."""
        head = sets.sets_as_json(self.grammar) if self.with_sets else {}
        if self.table is None:
            yield to_json(head) + "\n"
            return
        yield to_json(head | {"method": self.table.method})[:-1] + ', "states": ['
        for index, state in enumerate(self._states):
            yield ", " * bool(index) + to_json(self._writer.as_json(state))
        yield "]}\n"

    def csv(self) -> Iterator[str]:
        """The item sets if there are any, or else the sets."""
        rows: Iterable[Iterable[str]]
        if self.table is None:
            rows = [sets.HEAD, *sets.sets_sheet(self.grammar).rows]
        else:
            rows = chain([items.CSV_HEAD], self._writer.rows(self._states))
        return csv_lines(list(map(inert, row)) for row in rows)

    @property
    def _states(self) -> Iterable[StateId]:
        return self._writer.table.states if self.state is None else [self.state]

    @cached_property
    def _writer(self) -> items.ItemWriter:
        assert self.table is not None
        return items.ItemWriter(self.table, self.backend)
