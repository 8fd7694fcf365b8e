"""The derivation that Lark's Earley parser resolves a forest to.

A node prefers a rule that is not empty, then the highest sum of the priorities of all the rules and
tokens below, then the earliest rule, and last the split that Lark finds first.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeAlias

from lrgen.lark.earley_steps import EarleyForest, PredictionOrder, Splits, in_order_found
from lrgen.trees.arena import (
    NO_NODE,
    RULE,
    Node,
    children_of,
    is_intermediate,
    next_of,
)

_Record: TypeAlias = tuple[Node, Sequence[Node]]
"""A record and its children."""


class CyclicForest(Exception):
    """A node lies under itself, so its choice depends on the path to it."""


class EarleyChoice:
    def __init__(
        self,
        forest: EarleyForest,
        predictions: PredictionOrder,
        rule_priorities: Sequence[int],
        token_priority: Callable[[int], int],
        looks_below: bool,
    ) -> None:
        """Without priorities or cycles, a node chooses by its own rules and need not look below."""
        self._looks_below = looks_below
        self._forest, self._records, self._predictions = forest, forest.records, predictions
        self._rule_priorities, self._token_priority = rule_priorities, token_priority
        self._priorities: dict[Node, int] = {}
        self._best: dict[Node, list[Node]] = {}
        """The preferred records of a node. They are of one rule."""
        self._order: Splits = {}

    def derivation(self, node: Node) -> tuple[int, list[Node]]:
        """The rule that a node takes, and its children."""
        records, part, rule, children = self._records, node, 0, list[Node]()
        while True:
            if next_of(records, part) != NO_NODE:
                part, *tied = self._best_of(part)
                if tied:
                    return self._first_found(node)
            rule = max(rule, records[part + RULE])
            children += (own := children_of(records, part))
            if not own or not is_intermediate(records, own[-1]):
                return rule, children
            part = children.pop()

    def _first_found(self, node: Node) -> tuple[int, list[Node]]:
        forest, children = self._forest, []
        best, record = forest.splits(node, self._best_of, {}), self._best_of(node)[0]
        rule, start, end = self._records[record + RULE], forest.start(node), forest.end(record)
        for dot in range(len(forest.grammar.rules[rule].rhs), 0, -1):
            splits = best[key := ((rule, dot, start), end)]
            if len(splits) > 1 and key not in self._order:
                self._order |= in_order_found(forest, node, self._predictions)
            end = next(at for at in self._order.get(key, splits) if at in splits)
            children.append(splits[end])
        return rule, children[::-1]

    def _best_of(self, node: Node) -> list[Node]:
        if node not in self._best and self._looks_below:
            self._rank(node)
        elif node not in self._best:
            keys = {r: (not cs, self._records[r + RULE]) for r, cs in self._records_of(node)}
            least = min(keys.values())
            self._best[node] = [record for record, key in keys.items() if key == least]
        return self._best[node]

    def _records_of(self, node: Node) -> list[_Record]:
        return [(r, children_of(self._records, r)) for r in self._forest.alternatives(node)]

    def _rank(self, top: Node) -> None:
        """Give each node under this one its priority and its best records, children first."""
        priorities = self._priorities
        todo, entered = [top], dict[Node, list[_Record]]()
        while todo:
            if (node := todo.pop()) < 0:
                self._rank_records(~node, entered.pop(~node))
            elif node in entered:
                raise CyclicForest
            elif node not in priorities:
                todo.append(~node)
                entered[node] = found = self._records_of(node)
                todo += [c for _, cs in found for c in cs if c >= 0 and c not in priorities]

    def _rank_records(self, node: Node, alternatives: list[_Record]) -> None:
        records, priorities, keys = self._records, self._priorities, []
        for record, children in alternatives:
            rule = records[record + RULE]
            total = self._rule_priorities[rule] if rule >= 0 else 0
            for child in children:
                total += priorities[child] if child >= 0 else self._token_priority(~child)
            keys.append((not children, -total, rule))
        least = min(keys)
        priorities[node] = max(-key[1] for key in keys)
        self._best[node] = [
            r for (r, _), key in zip(alternatives, keys, strict=True) if key == least
        ]
