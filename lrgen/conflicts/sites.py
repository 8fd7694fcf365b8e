"""A table's conflicts apart from its state numbers, so that two tables can be set side by side."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from lrgen.conflicts.identity import Key, conflict_keys
from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import RuleId, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.table import Table


class Site(NamedTuple):
    """A conflicting cell."""

    state: StateId
    terminal: SymbolId
    shifts: bool
    rules: tuple[RuleId, ...]

    @property
    def actions(self) -> int:
        return self.shifts + len(self.rules)


class Clash(NamedTuple):
    """Actions that compete, with the tokens on which they do."""

    shifts: bool
    rules: tuple[RuleId, ...]
    tokens: tuple[SymbolId, ...]

    @property
    def kind(self) -> str:
        return "shift/reduce" if self.shifts else "reduce/reduce"


def census(table: Table) -> dict[Key, Site]:
    """For each conflict, the first of the cells that show it with the fewest other actions."""
    found: dict[Key, Site] = {}
    seen = set()
    for state in table.states:
        kernel = table.automaton.kernels[state].tobytes()
        for terminal in members_of(table.conflict_mask(state)):
            target, rules = table.options(state, terminal)
            site = Site(state, terminal, target is not None, rules)
            if (kernel, site[1:]) in seen:  # LR(1) has many copies of a state
                continue
            seen.add((kernel, site[1:]))
            for key in sorted(conflict_keys(table, state, terminal)):
                if key not in found or site.actions < found[key].actions:
                    found[key] = site
    return found


def clashes(sites: Iterable[Site]) -> tuple[Clash, ...]:
    """The sites with the same actions put together, in the order of their rules."""
    tokens: dict[tuple[tuple[RuleId, ...], bool], set[SymbolId]] = {}
    for site in sites:
        tokens.setdefault((site.rules, site.shifts), set()).add(site.terminal)
    return tuple(
        Clash(shifts, rules, tuple(sorted(tokens[rules, shifts])))
        for rules, shifts in sorted(tokens)
    )
