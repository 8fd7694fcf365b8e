"""A weighted grammar arranged for best-first parsing: right sides share their suffixes.

A *state* is a symbol, or a suffix of two or more symbols, numbered after the symbols.
`native/engine/chart/suffixes.hpp` is the twin.
"""

from __future__ import annotations

import math
from array import array
from dataclasses import replace
from functools import cached_property
from itertools import chain

from lrgen import native
from lrgen.grammar.analysis import Analysis
from lrgen.grammar.model import Grammar, Rule, RuleId, SymbolId
from lrgen.lr.rows import Rows, masks_to_native
from lrgen.trees.forest.weights import costs_from


class Suffixes:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        forward = Analysis(grammar)
        mirrored = tuple(Rule(rule.number, rule.lhs, rule.rhs[::-1]) for rule in grammar.rules)
        self._backward = Analysis(replace(grammar, rules=mirrored))
        rules = forward.useful_rules[1:]
        self.costs = costs_from(grammar.log_weights or [0] * len(grammar.rules))
        """For each rule, its cost less the `floors` of its terminals."""
        self.floors = self._move_costs_to_terminals(rules)
        """For each terminal, the least that any rule pays for one use of it."""
        self.empty_rules = [rule.number for rule in rules if not rule.rhs]
        self.longer: list[dict[SymbolId, int]] = [{} for _ in grammar.symbols]
        """For each state and symbol, the state that results from putting the symbol in front."""
        self.completes: list[list[RuleId]] = [[] for _ in grammar.symbols]
        self.estimates = array("d", [0] * len(grammar.symbols))
        """The A* heuristic: for each suffix, the cost of the cheapest rule that ends in it."""
        self.neighbours = list(map(list, zip(self._backward.follow, forward.follow, strict=True)))
        """For each state, the terminals that can stand before it, and after it."""
        for rule in rules:
            if rule.rhs:
                self._add(rule)

    def _move_costs_to_terminals(self, rules: list[Rule]) -> dict[SymbolId, float]:
        floors: dict[SymbolId, float] = {}
        words = [(rule.number, list(filter(self.grammar.is_terminal, rule.rhs))) for rule in rules]
        for number, terminals in words:
            for terminal in terminals:
                share = self.costs[number] // len(terminals)
                floors[terminal] = min(floors.get(terminal, math.inf), share)
        for number, terminals in words:
            self.costs[number] -= sum(map(floors.__getitem__, terminals))
        return floors

    def _add(self, rule: Rule) -> None:
        before, after = self.neighbours[rule.lhs]
        befores = [before]
        for symbol in rule.rhs[:-2]:
            through = befores[-1] if symbol in self._backward.nullable else 0
            befores.append(self._backward.first[symbol] | through)
        state = rule.rhs[-1]
        for index in reversed(range(len(rule.rhs) - 1)):
            state = self.longer[state].setdefault(rule.rhs[index], len(self.longer))
            if state == len(self.longer):
                self.longer.append({})
                self.completes.append([])
                self.estimates.append(math.inf)
                self.neighbours.append([0, 0])
            self.estimates[state] = min(self.estimates[state], self.costs[rule.number])
            self.neighbours[state][0] |= befores[index]
            self.neighbours[state][1] |= after
        self.completes[state].append(rule.number)

    @cached_property
    def compiled(self) -> native.engine.Suffixes:
        grammar = self.grammar
        return native.engine.Suffixes(
            grammar.terminal_count,
            len(grammar.symbols),
            grammar.start,
            [rule.lhs for rule in grammar.rules],
            self.empty_rules,
            Rows(chain.from_iterable(row.items()) for row in self.longer).to_native(),
            Rows(self.completes).to_native(),
            self.costs,
            self.estimates,
            *masks_to_native(chain.from_iterable(self.neighbours), grammar.terminal_count),
        )
