"""What follows from a grammar's rules: useful symbols, nullable, FIRST, FOLLOW, left corners."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from lrgen.grammar.digraph import components, digraph
from lrgen.grammar.model import END, Grammar, Rule, SymbolId


class Analysis:
    """Each property is computed when first read. Sets of symbols in lists are bit masks."""

    def __init__(self, grammar: Grammar, roots: Iterable[SymbolId] = ()) -> None:
        """What the `roots` lead to counts as reached, like what the start symbol leads to."""
        self.grammar = grammar
        self._roots = (grammar.rules[0].lhs, *roots)

    @cached_property
    def productive(self) -> set[SymbolId]:
        """The symbols that derive some string of terminals."""
        return _derivable(self.grammar.rules, self.grammar.terminals)

    @cached_property
    def reachable(self) -> set[SymbolId]:
        """The symbols that the start symbol leads to, through any rule."""
        return self._reached(self.grammar.rules)

    @cached_property
    def useful_rules(self) -> list[Rule]:
        """The rules that occur in the derivation of some sentence. Tables hold only these."""
        rules = [rule for rule in self.grammar.rules if self.productive.issuperset(rule.rhs)]
        reached = self._reached(rules)
        return [rule for rule in rules if rule.lhs in reached]

    @cached_property
    def nullable(self) -> set[SymbolId]:
        return _derivable(self.grammar.rules, ())

    @cached_property
    def left_corners(self) -> list[int]:
        """For each symbol, the symbols that it can begin with, itself included."""
        edges = self._no_edges()
        for rule in self.useful_rules:
            edges[rule.lhs].update(self._leading(rule.rhs))
        return digraph(edges, (1 << symbol for symbol in range(len(edges))))

    @cached_property
    def first(self) -> list[int]:
        terminals = (1 << self.grammar.terminal_count) - 1
        return [corners & terminals for corners in self.left_corners]

    @cached_property
    def follow(self) -> list[int]:
        edges = self._no_edges()
        direct = [0] * len(edges)
        direct[self.grammar.rules[0].lhs] = 1 << END
        for rule in self.useful_rules:
            following, at_end = 0, True
            for symbol in reversed(rule.rhs):
                direct[symbol] |= following
                if at_end:
                    edges[symbol].add(rule.lhs)
                if symbol not in self.nullable:
                    following, at_end = 0, False
                following |= self.first[symbol]
        return digraph(edges, direct)

    @cached_property
    def cycles(self) -> list[list[SymbolId]]:
        """The groups of nonterminals that derive each other, and so themselves, alone."""
        edges = self._no_edges()
        for rule in self.useful_rules:
            solid = [symbol for symbol in rule.rhs if symbol not in self.nullable]
            if len(solid) <= 1:
                edges[rule.lhs].update(solid or rule.rhs)
        groups = (g for g in components(edges) if len(g) > 1 or g[0] in edges[g[0]])
        return sorted(map(sorted, groups))

    def _leading(self, symbols: Iterable[SymbolId]) -> Iterator[SymbolId]:
        for symbol in symbols:
            yield symbol
            if symbol not in self.nullable:
                return

    def _no_edges(self) -> list[set[SymbolId]]:
        return [set() for _ in self.grammar.symbols]

    def _reached(self, rules: Iterable[Rule]) -> set[SymbolId]:
        edges = self._no_edges()
        for rule in rules:
            edges[rule.lhs].update(rule.rhs)
        todo = list(self._roots)
        reached = set(todo)
        while todo:
            new = edges[todo.pop()] - reached
            reached |= new
            todo += new
        return reached


def _derivable(rules: Sequence[Rule], given: Iterable[SymbolId]) -> set[SymbolId]:
    """The given symbols and those that derive a string of them, in linear time."""
    missing = [len(rule.rhs) for rule in rules]
    uses: defaultdict[SymbolId, list[Rule]] = defaultdict(list)
    for rule in rules:
        for symbol in rule.rhs:
            uses[symbol].append(rule)
    found: set[SymbolId] = set()
    todo = [*given, *(rule.lhs for rule in rules if not rule.rhs)]
    while todo:
        symbol = todo.pop()
        if symbol in found:
            continue
        found.add(symbol)
        for rule in uses[symbol]:
            missing[rule.number] -= 1
            if not missing[rule.number]:
                todo.append(rule.lhs)
    return found
