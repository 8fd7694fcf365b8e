"""Identifying conflicts without state or rule numbers, so that two tables can be compared."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations, product
from typing import NamedTuple

from lrgen.grammar.digraph import members_of
from lrgen.grammar.mid_rule import MID_RULE_NAME, host_rule
from lrgen.grammar.model import Grammar, RuleId, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.items import Item
from lrgen.lr.table import ACCEPT, Table

CellId = tuple[StateId, SymbolId]
Key = tuple[str, str, str]
"""A token, and the items of two actions that compete on it."""


def conflict_cells(table: Table) -> Iterator[CellId]:
    for state in table.states:
        yield from ((state, terminal) for terminal in members_of(table.conflict_mask(state)))


def count_conflict_cells(table: Table) -> int:
    return sum(table.conflict_mask(state).bit_count() for state in table.states)


def shifting_items(table: Table, state: StateId, terminal: SymbolId) -> list[Item]:
    """The items that a cell's shift advances. Accepting counts as a shift in rule 0."""
    target = table.options(state, terminal)[0]
    if target is None:
        return []
    return [1] if target == ACCEPT else [item - 1 for item in table.automaton.kernels[target]]


def conflict_keys(table: Table, state: StateId, terminal: SymbolId) -> frozenset[Key]:
    grammar, items = table.grammar, table.automaton.items
    shifting = shifting_items(table, state, terminal)
    shifts = [_item_key(grammar, items.rule[i], items.dot(i)) for i in shifting]
    reductions = sorted(_completed(grammar, rule) for rule in table.options(state, terminal)[1])
    pairs = (*product(shifts, reductions), *combinations(reductions, 2))
    return frozenset((grammar.names[terminal], *pair) for pair in pairs)


def _completed(grammar: Grammar, number: RuleId) -> str:
    """The complete item's text. A mid-rule action is named by its position in its host rule."""
    rule = grammar.rules[number]
    if host := host_rule(grammar, rule.lhs):
        return _item_key(grammar, host.number, host.rhs.index(rule.lhs))
    return _item_key(grammar, number, len(rule.rhs))


def _item_key(grammar: Grammar, rule: RuleId, dot: int) -> str:
    """The item's text without the numbers of mid-rule actions, which any edit can change."""
    return MID_RULE_NAME.sub("$@", grammar.rule_text(rule, dot))


class Site(NamedTuple):
    """A conflicting cell."""

    state: StateId
    terminal: SymbolId
    shifts: bool
    rules: tuple[RuleId, ...]

    @property
    def actions(self) -> int:
        return self.shifts + len(self.rules)


class CompetingActions(NamedTuple):
    """Actions that compete, with the tokens on which they do."""

    shifts: bool
    rules: tuple[RuleId, ...]
    tokens: tuple[SymbolId, ...]

    @property
    def kind(self) -> str:
        return "shift/reduce" if self.shifts else "reduce/reduce"


def conflict_sites(table: Table) -> dict[Key, Site]:
    """For each conflict, the cell with the fewest actions that has it; of equals, the first."""
    found: dict[Key, Site] = {}
    seen = set()
    for state, terminal in conflict_cells(table):
        kernel = table.automaton.kernels[state].tobytes()
        target, rules = table.options(state, terminal)
        site = Site(state, terminal, target is not None, rules)
        if (kernel, site[1:]) in seen:  # LR(1) has many copies of a state
            continue
        seen.add((kernel, site[1:]))
        for key in sorted(conflict_keys(table, state, terminal)):
            if key not in found or site.actions < found[key].actions:
                found[key] = site
    return found


def group_by_actions(sites: Iterable[Site]) -> tuple[CompetingActions, ...]:
    """Group the sites that have the same actions, in the order of their rules."""
    tokens: dict[tuple[tuple[RuleId, ...], bool], set[SymbolId]] = {}
    for site in sites:
        tokens.setdefault((site.rules, site.shifts), set()).add(site.terminal)
    return tuple(
        CompetingActions(shifts, rules, tuple(sorted(tokens[rules, shifts])))
        for rules, shifts in sorted(tokens)
    )
