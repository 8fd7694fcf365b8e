"""The weights of a forest's records: those of their rules, and of a lattice's words.

Probabilities are added up as logarithms. Trees are compared by *cost*, which is the negated
logarithm rounded to whole units. Sums of costs are exact, so trees that use the same rules tie
whatever the order of addition, and the default preferences choose among them.
"""

from __future__ import annotations

import math
from array import array
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from lrgen import native
from lrgen.base import parts
from lrgen.base.caching import once_each
from lrgen.grammar.model import Grammar
from lrgen.trees.arena import RULE, Node, Records, children_of
from lrgen.trees.forest.preference import Origins, Preferences
from lrgen.trees.tokens import TokenList

_UNITS = 2.0**36  # in a factor of e
DETOUR_COST = 2.0**46
_LOG_OF_ZERO = -(2.0**24)  # finite, so that costs can be subtracted


class Weights(NamedTuple):
    """A number for each rule and for each token. An empty array stands for zeros."""

    rules: array[float]
    tokens: array[float]

    def of(self, records: Records, record: Node) -> float:
        """The sum for a record's rule and for the tokens among its children."""
        rule = records[record + RULE]
        total = self.rules[rule] if self.rules and rule >= 0 else 0.0
        for child in children_of(records, record) if self.tokens else ():
            if child < 0:
                total += self.tokens[~child]
        return total

    def by_record(self, records: Records) -> Callable[[Node], float] | None:
        return partial(self.of, records) if self.rules or self.tokens else None


def costs_from(logs: Iterable[float]) -> array[float]:
    return array("d", (round(-max(log, _LOG_OF_ZERO) * _UNITS) for log in logs))


def logs_of(grammar: Grammar, tokens: TokenList) -> Weights:
    return Weights(_of_rules(grammar)[0], array("d", tokens.log_weights))


def costs_of(grammar: Grammar, tokens: TokenList) -> Weights:
    """A tree on the lexer's best matches comes before any that takes a detour."""
    of_tokens = costs_from(tokens.log_weights)
    if tokens.detours:
        of_tokens = array("d", [0]) * len(tokens.starts)
        for position in tokens.detours:
            of_tokens[position] = DETOUR_COST
    return Weights(_of_rules(grammar)[1], of_tokens)


@once_each
def _of_rules(grammar: Grammar) -> tuple[array[float], array[float]]:
    return array("d", grammar.log_weights), costs_from(grammar.log_weights)


def probability_of(log: float) -> float:
    try:
        return math.exp(log)
    except OverflowError:  # weights need not sum to 1
        return math.inf


def log_of_tree(logs: Weights, records: Records, root: Node) -> float:
    nodes = [root]
    for node in nodes:  # which grows meanwhile
        nodes += (child for child in children_of(records, node) if child >= 0)
    return math.fsum(logs.of(records, node) for node in nodes)


def best_tree(
    grammar: Grammar,
    tokens: TokenList,
    records: Records,
    root: Node,
    origins: Origins | None = None,
) -> tuple[Records, Node]:
    """Viterbi's choice: the cheapest tree, and of those the preferred one."""
    if parts.ORDER and grammar.policy.ordered:
        if parts.ENGINE and isinstance(records, memoryview):
            return native.engine.first_tree(records, root, grammar.decisions)
        from lrgen.trees.forest.order import DerivationOrder

        tree: list[int] = []
        return tree, DerivationOrder(records, grammar.decisions).append_first_tree(tree, root)
    costs = costs_of(grammar, tokens)
    if parts.ENGINE and isinstance(records, memoryview):
        return native.engine.cheapest_tree(records, root, grammar.dprecs, costs)
    return Preferences(records, root, grammar.dprecs, origins, costs.by_record(records)).tree()
