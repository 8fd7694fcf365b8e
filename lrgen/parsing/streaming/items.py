"""From the nodes of some items to what the user gets: their trees, or their values."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from sys import intern
from typing import TYPE_CHECKING, Any, cast

from lrgen import native
from lrgen.base import parts
from lrgen.grammar.model import Grammar, SymbolId
from lrgen.grammar.naming import node_name
from lrgen.parsing.actions.lookup import token_value
from lrgen.trees.arena import NO_NODE, RULE, START, STOP, Node, Records, end_of, start_of
from lrgen.trees.shaping import ShownChild, collapsed, shown_children
from lrgen.trees.tokens import Token, TokenList
from lrgen.trees.tree import Arena, Tree

if TYPE_CHECKING:
    from lrgen.parsing.actions.evaluation import Evaluator

ItemNodes = Iterable[tuple[Node, SymbolId]]
Evaluate = Callable[[TokenList, Records, Node], Any]


def plain_labels(grammar: Grammar) -> list[str | None]:
    """For each rule the symbol of its trees, or None if they may give way to their children."""
    return [
        None if rule.shape.inline or rule.shape.collapse else intern(node_name(grammar, rule))
        for rule in grammar.rules
    ]


def trees_of(
    arena: Arena, nodes: list[Node], symbols: list[SymbolId], labels: list[str | None]
) -> Iterable[Any]:
    """As the tree of the whole input would show them. The engine makes the plain ones."""
    made: list[Any] = [None] * len(nodes)
    if parts.ENGINE and arena.hand_to_engine():
        tokens, records = arena.tokens, cast("memoryview", arena.records)
        offsets = tokens.starts, tokens.ends
        made = native.engine.trees_at(arena, records, *offsets, nodes, labels, tokens.source)
        if all(made):
            return made
    each = zip(made, zip(nodes, symbols, strict=True), strict=True)
    return chain.from_iterable((tree,) if tree else _shown_for(arena, item) for tree, item in each)


def _shown_for(arena: Arena, item: tuple[Node, SymbolId]) -> Iterator[Tree | Token]:
    grammar, records = arena.grammar, arena.records
    for node, symbol in _spliced(arena, [item]):
        child = collapsed(grammar, records, ShownChild(node, symbol, ""), arena.keep_skipped)
        if child.node != NO_NODE:
            yield arena.phrase(child.node, child.symbol)


def values_of(
    arena: Arena, items: ItemNodes, evaluator: Evaluator, evaluate: Evaluate, reached: int
) -> Iterator[Any]:
    """Named text that is skipped after the offset `reached` has its actions called too."""
    tokens, records, skipped = arena.tokens, arena.records, arena.tokens.skipped
    for node, symbol in _spliced(arena, items):
        if node == NO_NODE:
            continue
        first, stop = (~node, -node) if node < 0 else records[node + START : node + STOP + 1]
        end = tokens.ends[stop - 1] if stop else reached
        start = tokens.starts[first] if first < stop else end
        if skipped:
            tokens.skipped = skipped[
                bisect_left(skipped, (reached,)) : bisect_left(skipped, (end,))
            ]
            evaluate_skipped(arena, evaluator, reached, start)
        reached = end
        if node < 0:
            yield token_value(evaluator._plan.token_actions[symbol], arena.token(first, symbol))
        else:
            tokens.extent = start, end
            yield evaluate(tokens, records, node)
    tokens.skipped = skipped


def evaluate_skipped(arena: Arena, evaluator: Evaluator, start: int, end: int) -> None:
    for token in arena.skipped(start, end):
        evaluator._plan.skip(token)


def size_in_bytes(arena: Arena, node: Node) -> int:
    tokens, first, stop = arena.tokens, start_of(arena.records, node), end_of(arena.records, node)
    text = tokens.source.text[tokens.starts[first] : tokens.ends[stop - 1]] if first < stop else ""
    return len(text.encode("utf-8", "replace"))


def _spliced(arena: Arena, items: ItemNodes) -> ItemNodes:
    """An item whose rule is inlined gives its children."""
    grammar, records = arena.grammar, arena.records
    for item in items:
        if (node := item[0]) >= 0 and grammar.rules[records[node + RULE]].shape.inline:
            yield from (c[:2] for c in shown_children(grammar, records, node, arena.keep_skipped))
        else:
            yield item
