"""What the engine's tree builder is to do for each of Lark's rules."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import count

from lark import Token, Tree
from lark.grammar import Rule
from lark.lark import LarkOptions
from lark.parse_tree_builder import ParseTreeBuilder
from lark.tree import Meta

from lrgen import native

_PLACEHOLDER, _INLINED_FIRST = -1, 1


def tree_builder(rules: Sequence[Rule], options: LarkOptions) -> native.engine.LarkTreeBuilder:
    # Without its wrappers, Lark's builder gives just the user's method or the class for each rule.
    lookup = ParseTreeBuilder([], options.tree_class or Tree)
    lookup.rule_builders = [(rule, []) for rule in rules]
    makers = lookup.create_callback(options.transformer)
    names = {
        rule: maker.args[0]
        for rule, maker in makers.items()
        if isinstance(maker, partial) and maker.func is Tree
    }
    # The nonterminals whose value need not be a new tree.
    foreign = {str(r.origin.name) for r in rules if r not in names or r.options.expand1}
    plans = []
    for rule in rules:
        callback = None if rule in names else makers[rule]
        steps = _steps(rule, options.maybe_placeholders)
        collapses = bool(rule.options.expand1 and not rule.alias)
        extends = _INLINED_FIRST in steps and str(rule.expansion[0].name) not in foreign
        plans.append((names.get(rule), callback, len(rule.expansion), steps, collapses, extends))
    return native.engine.LarkTreeBuilder(Tree, Meta, Token, plans, options.propagate_positions)


def _steps(rule: Rule, has_placeholders: bool) -> list[int]:
    """For each child that shows, twice its index, plus one if it is inlined."""
    steps, indices = [], count()
    for is_absent in rule.options.empty_indices or [False] * len(rule.expansion):
        if is_absent:
            steps += [_PLACEHOLDER] * has_placeholders
            continue
        symbol = rule.expansion[index := next(indices)]
        if not symbol.is_term:
            steps.append(2 * index + symbol.name.startswith("_"))
        elif rule.options.keep_all_tokens or not getattr(symbol, "filter_out", False):
            steps.append(2 * index)
    return steps
