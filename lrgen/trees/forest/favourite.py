"""Finding in a forest the tree that another run made of the same text."""

from __future__ import annotations

from lrgen.trees.arena import (
    RULE,
    Node,
    alternatives_of,
    children_of,
    end_of,
    is_intermediate,
    start_of,
)
from lrgen.trees.tree import Arena


def records_of_tree(forest: Arena, root: Node, tree: Arena, tree_root: Node) -> set[Node]:
    """The records of the forest that derive the tree. The two may number their tokens apart."""
    records, found = forest.records, set()
    todo = [(root, tree_root, 0)]  # a node of each, and the first child that an intermediate covers
    seen = set(todo)
    while todo:
        node, twin, first = todo.pop()
        rule, wanted = tree.records[twin + RULE], children_of(tree.records, twin)[first:]
        for record in alternatives_of(records, node):
            children, below = children_of(records, record), []
            if records[record + RULE] not in (rule, ~rule):
                continue
            for index, (child, other) in enumerate(zip(children, wanted, strict=False)):
                if is_intermediate(records, child):
                    below.append((child, twin, first + index))
                elif _extent(forest, child) != _extent(tree, other):
                    break
                elif child >= 0:
                    below.append((child, other, 0))
            else:
                found.add(record)
                todo += set(below) - seen
                seen.update(below)
    return found


def _extent(arena: Arena, node: Node) -> tuple[int, int] | None:
    first, last = start_of(arena.records, node), end_of(arena.records, node) - 1
    return (arena.tokens.starts[first], arena.tokens.ends[last]) if first <= last else None
