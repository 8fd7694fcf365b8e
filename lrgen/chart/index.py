"""A grammar arranged for chart parsing. `native/engine/chart/index.hpp` is the twin."""

from __future__ import annotations

from collections.abc import Container
from copy import copy
from functools import cached_property

from lrgen import native
from lrgen.grammar.model import Grammar, RuleId
from lrgen.lr.items import COMPLETE, Item, Items
from lrgen.lr.rows import Rows, masks_to_native


class ChartIndex:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.items = items = Items(grammar)
        self.nullable = items.analysis.nullable
        self.corners = items.analysis.left_corners
        self.opens: list[list[Item]] = [[] for _ in grammar.symbols]
        """For each symbol, the items that have it after the dot and only nullable ones before."""
        for rule in items.analysis.useful_rules[1:]:
            item = items.first[rule.number]
            while (symbol := items.after[item]) != COMPLETE:
                self.opens[symbol].append(item)
                if symbol not in self.nullable:
                    break
                item += 1

    def only(self, rules: Container[RuleId]) -> ChartIndex:
        """A copy with which a bottom-up chart opens only these rules."""
        index = copy(self)
        vars(index).pop("compiled", None)
        index.opens = [[i for i in items if self.items.rule[i] in rules] for items in self.opens]
        return index

    @cached_property
    def compiled(self) -> native.engine.ChartIndex:
        corners = masks_to_native(self.corners, len(self.grammar.symbols))
        return native.engine.ChartIndex(self.items.compiled, Rows(self.opens).to_native(), *corners)
