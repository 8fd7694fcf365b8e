"""From the nodes of some items to what the user gets: their trees, or their values."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from lrgen.grammar.model import SymbolId
from lrgen.parsing.actions.lookup import is_located
from lrgen.trees.arena import NO_NODE, RULE, START, STOP, Node, Records
from lrgen.trees.shaping import ShownChild, collapsed, shown_children
from lrgen.trees.tokens import Token, TokenList
from lrgen.trees.tree import Arena, Tree

if TYPE_CHECKING:
    from lrgen.parsing.actions.evaluation import Evaluator

Items = Iterable[tuple[Node, SymbolId]]
Evaluate = Callable[[TokenList, Records, Node], Any]


def trees_of(arena: Arena, items: Items) -> Iterator[Tree | Token]:
    """As the tree of the whole input would show them."""
    grammar, records, keep = arena.grammar, arena.records, arena.keep_skipped
    rules, tree = grammar.rules, arena.tree
    for node, symbol in _spliced(arena, items):
        if node >= 0 and rules[records[node + RULE]].shape.collapse:
            node, symbol, _ = collapsed(grammar, records, ShownChild(node, symbol, ""), keep)
        if node >= 0:
            yield tree(node)
        elif node != NO_NODE:
            yield arena.token(~node, symbol)


def values_of(
    arena: Arena, items: Items, evaluator: Evaluator, evaluate: Evaluate, reached: int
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
            token, action = arena.token(first, symbol), evaluator._plan.token_actions[symbol]
            yield token if action is None else action(token if is_located(action) else token.text)
        else:
            tokens.extent = start, end
            yield evaluate(tokens, records, node)
    tokens.skipped = skipped


def evaluate_skipped(arena: Arena, evaluator: Evaluator, start: int, end: int) -> None:
    for token in arena.skipped(start, end):
        evaluator._plan.skip(token)


def _spliced(arena: Arena, items: Items) -> Items:
    """An item whose rule is inlined gives its children."""
    grammar, records = arena.grammar, arena.records
    for item in items:
        if (node := item[0]) >= 0 and grammar.rules[records[node + RULE]].shape.inline:
            yield from (c[:2] for c in shown_children(grammar, records, node, arena.keep_skipped))
        else:
            yield item
