"""LR(0) items as consecutive integers: moving the dot is adding one."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TypeAlias

from lrgen import native
from lrgen.grammar.analysis import Analysis
from lrgen.grammar.model import Grammar, RuleId, SymbolId
from lrgen.lr.rows import Rows, int_array

Item: TypeAlias = int

COMPLETE: SymbolId = -1


class Items:
    """The items of a grammar. Item 0 is `$accept → • start`."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.analysis = Analysis(grammar)
        self.first: list[Item] = []
        """For each rule, its item with the dot at the left."""
        self.rule: list[RuleId] = []
        self.after: list[SymbolId] = []
        """For each item, the symbol after the dot, or `COMPLETE`."""
        for rule in grammar.rules:
            self.first.append(len(self.after))
            self.after += (*rule.rhs, COMPLETE)
            self.rule += [rule.number] * (len(rule.rhs) + 1)
        self.starting: list[list[Item]] = [[] for _ in grammar.symbols]
        """For each nonterminal, the first items of its useful rules."""
        for rule in self.analysis.useful_rules:
            self.starting[rule.lhs].append(self.first[rule.number])

    def __reduce__(self) -> tuple[object, ...]:
        return Items, (self.grammar,)

    def dot(self, item: Item) -> int:
        return item - self.first[self.rule[item]]

    def last(self, rule: RuleId) -> Item:
        """A rule's item with the dot at the right."""
        return self.first[rule] + len(self.grammar.rules[rule].rhs)

    def lhs(self, item: Item) -> SymbolId:
        return self.grammar.rules[self.rule[item]].lhs

    def text(self, item: Item) -> str:
        return self.grammar.rule_text(self.rule[item], self.dot(item))

    def predicted(self, wanted: Iterable[SymbolId]) -> frozenset[SymbolId]:
        """The nonterminals whose rules are in the closure of items that want these symbols."""
        found = {symbol for symbol in wanted if symbol >= self.grammar.terminal_count}
        todo = list(found)
        while todo:
            new = self._corners[todo.pop()] - found
            found |= new
            todo += new
        return frozenset(found)

    def closure(self, kernel: Iterable[Item]) -> list[Item]:
        """The kernel, then the items that it predicts."""
        items = list(kernel)
        predicted = self.predicted(self.after[item] for item in items)
        return items + sorted(item for symbol in predicted for item in self.starting[symbol])

    def closure_as_added(self, kernel: Iterable[Item]) -> list[Item]:
        """The same items, in the order of working the closure out by hand."""
        items, seen = list(kernel), {COMPLETE}
        for item in items:  # the list grows during the loop
            if (symbol := self.after[item]) not in seen:
                seen.add(symbol)
                items += self.starting[symbol]
        return items

    @cached_property
    def nullable_from(self) -> list[bool]:
        """For each item, whether all that follows its dot can be empty."""
        nullable = [True] * len(self.after)
        for item in reversed(range(len(self.after))):
            if self.after[item] != COMPLETE:
                nullable[item] = self.after[item] in self.analysis.nullable and nullable[item + 1]
        return nullable

    @cached_property
    def _corners(self) -> list[set[SymbolId]]:
        terminals = self.grammar.terminal_count
        return [
            {self.after[item] for item in items if self.after[item] >= terminals}
            for items in self.starting
        ]

    @cached_property
    def compiled(self) -> native.engine.Items:
        nullable = self.analysis.nullable
        return native.engine.Items(
            self.grammar.terminal_count,
            int_array(rule.lhs for rule in self.grammar.rules),
            int_array(self.after),
            Rows(self.starting).to_native(),
            int_array(symbol in nullable for symbol in range(len(self.starting))),
        )
