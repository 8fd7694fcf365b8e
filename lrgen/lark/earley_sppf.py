"""A GLR forest as Lark's shared packed parse forest, for `ambiguity="explicit"` and `"forest"`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from lark.grammar import Rule
from lark.parsers.earley_forest import StableSymbolNode

from lrgen.lark.earley_steps import EarleyForest, PredictionOrder, in_order_found
from lrgen.trees.arena import RULE


def sppf_of(
    forest: EarleyForest,
    predictions: PredictionOrder,
    rules: Sequence[Rule],
    token_node: Callable[[int], Any],
) -> Any:
    """Ours packs the rest of a rule into one node, and Lark's the part that has been read."""
    node_of: Callable[[object, int, int], Any] = cache(StableSymbolNode)
    token_node = cache(token_node)
    for ((number, dot, start), end), splits in in_order_found(
        forest, forest.root, predictions
    ).items():
        rule = rules[number - 1]
        label = rule.origin if dot == len(rule.expansion) else (rule, dot)
        node = node_of(label, start, end)
        if not dot:
            node.add_family(label, rule, start, None, None)
        for at, child in splits.items():
            left = node_of((rule, dot - 1), start, at) if dot > 1 else None
            right = token_node(~child) if child < 0 else node_of(rule.expansion[dot - 1], at, end)
            node.add_family(label, rule, start, left, right)
    ends = {
        rules[forest.records[record + RULE] - 1]: forest.end(record)
        for record in forest.alternatives(forest.root)
    }
    symbol = next(iter(ends)).origin
    root = node_of(symbol, 0, max(ends.values()))
    for rule, end in ends.items():  # those that end before ignored text join the longest
        for family in [family for family in node_of(symbol, 0, end) if family.rule is rule]:
            root.add_family(symbol, rule, 0, family.left, family.right)
    return root
