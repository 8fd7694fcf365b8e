"""Telling that two tables have the same conflict, whatever their states and rules are numbered."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import combinations, product

from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import Grammar, RuleId, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.items import Item
from lrgen.lr.table import ACCEPT, Table

Key = tuple[str, str, str]
"""A token, and the items of two actions that compete on it."""

_MID_RULE = re.compile(r"(?<!\S)\$?@\d+(?!\S)")


def conflict_cells(table: Table) -> Iterator[tuple[StateId, SymbolId]]:
    for state in table.states:
        yield from ((state, terminal) for terminal in members_of(table.conflict_mask(state)))


def shifting_items(table: Table, state: StateId, terminal: SymbolId) -> list[Item]:
    """The items that a cell's shift advances. Accepting counts as a shift in rule 0."""
    target = table.options(state, terminal)[0]
    if target is None:
        return []
    return [1] if target == ACCEPT else [item - 1 for item in table.automaton.kernels[target]]


def conflict_keys(table: Table, state: StateId, terminal: SymbolId) -> frozenset[Key]:
    grammar, items = table.grammar, table.automaton.items
    shifts = [_MID_RULE.sub("$@", items.text(i)) for i in shifting_items(table, state, terminal)]
    reductions = sorted(_completed(grammar, rule) for rule in table.options(state, terminal)[1])
    pairs = (*product(shifts, reductions), *combinations(reductions, 2))
    return frozenset((grammar.names[terminal], *pair) for pair in pairs)


def _completed(grammar: Grammar, number: RuleId) -> str:
    """A mid-rule action is known by its place in its rule, which follows it, not by its number."""
    rule = grammar.rules[number]
    text = grammar.rule_text(number, len(rule.rhs))
    if _MID_RULE.fullmatch(grammar.names[rule.lhs]):
        for host in grammar.rules[number:]:
            if rule.lhs in host.rhs:
                text = grammar.rule_text(host.number, host.rhs.index(rule.lhs))
                break
    return _MID_RULE.sub("$@", text)
