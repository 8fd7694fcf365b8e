"""The cheapest string of terminals that each symbol derives."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Callable

from lrgen.grammar.analysis import Analysis
from lrgen.grammar.model import Rule, SymbolId


def cheapest_yields(
    analysis: Analysis, price: Callable[[SymbolId], float], ceiling: float
) -> tuple[list[float], dict[SymbolId, Rule]]:
    """Each symbol's cost, and the rule that a nonterminal gets it by. A terminal costs its price,
    and a rule adds 1. This is Knuth's generalisation of Dijkstra's algorithm to grammars."""
    grammar = analysis.grammar
    costs = [math.inf] * len(grammar.symbols)
    ways: dict[SymbolId, Rule] = {}
    uses: defaultdict[SymbolId, list[Rule]] = defaultdict(list)
    missing = {rule.number: len(rule.rhs) for rule in analysis.useful_rules}
    queue = [(price(terminal), terminal, -1) for terminal in grammar.terminals]
    for rule in analysis.useful_rules:
        queue += [] if rule.rhs else [(1, rule.lhs, rule.number)]
        for symbol in rule.rhs:
            uses[symbol].append(rule)
    heapq.heapify(queue)
    while queue:
        cost, symbol, number = heapq.heappop(queue)
        if costs[symbol] == math.inf:
            costs[symbol] = min(cost, ceiling)
            if number >= 0:
                ways[symbol] = grammar.rules[number]
            for rule in uses[symbol]:
                missing[rule.number] -= 1
                if not missing[rule.number]:
                    total = 1 + sum(map(costs.__getitem__, rule.rhs))
                    heapq.heappush(queue, (total, rule.lhs, rule.number))
    return costs, ways
