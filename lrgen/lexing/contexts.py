"""What the lexer is told of a parser's state."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from lrgen.base import parts
from lrgen.grammar.digraph import digraph
from lrgen.grammar.model import END
from lrgen.lr.automaton import StateId
from lrgen.lr.table import Table


class LexerContexts:
    """`native/engine/lexing/contexts.hpp` is the twin."""

    def __init__(self, table: Table) -> None:
        self.table = table

    def of(self, states: Iterable[StateId], refused: int = 0) -> tuple[int, int]:
        """The terminals that some state may take, and those before which none may skip text."""
        wanted = spaced = 0
        for state in states:
            wanted |= (acceptable := self.table.acceptable(state))
            spaced |= acceptable & ~self.unspaced[state] if self.unspaced else acceptable
        return wanted & ~refused, wanted & ~spaced

    @cached_property
    def unspaced(self) -> list[int]:
        """By state, the terminals that only `%noskip` rules let follow. It may be empty."""
        if parts.UNSPACED and any(rule.unspaced for rule in self.table.grammar.rules):
            return _unspaced_terminals(self.table)
        return []


def _unspaced_terminals(table: Table) -> list[int]:
    """The gap between two tokens belongs to the lowest rule that has them both under it.

    So this works out FOLLOW sets with two bits for each terminal: a high one for a gap that belongs
    to an unspaced rule, and a low one for any other.
    """
    grammar, items = table.grammar, table.automaton.items
    width, analysis = grammar.terminal_count, items.analysis
    within = [0] * len(items.after)  # by item: what can come next in its own rule
    direct, edges = [0] * len(grammar.symbols), [set[int]() for _ in grammar.symbols]
    direct[grammar.rules[0].lhs] = 1 << END
    for rule in analysis.useful_rules:
        for item in reversed(range(items.first[rule.number], items.last(rule.number))):
            symbol = items.after[item]
            within[item] = analysis.first[symbol] << width * rule.unspaced
            within[item] |= within[item + 1] * (symbol in analysis.nullable)
            direct[symbol] |= within[item + 1]
            if items.nullable_from[item + 1]:
                edges[symbol].add(rule.lhs)
    follow, masks = digraph(edges, direct), []
    for kernel in table.automaton.kernels:
        both = 0
        for item in kernel:
            both |= within[item] | follow[items.lhs(item)] * items.nullable_from[item]
        masks.append(both >> width & ~both)
    return masks
