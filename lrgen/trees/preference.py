"""The default preferences among the trees of a forest.

They are Shieber's, from "Sentence Disambiguation by a Shift-Reduce Parsing Technique", said of
trees instead of parser actions. A phrase prefers the reading with the fewest nodes (minimal
attachment), then the one whose last child is longest (right association), then the earliest rule.
Fewest nodes first also means that the preferred tree never goes round a cycle.
`native/engine/preference.hpp` is the twin.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple, TypeVar

from lrgen.trees.arena import (
    END,
    RULE,
    START,
    Node,
    Records,
    add_record,
    alternatives_of,
    children_of,
    is_tail,
    postorder,
    start_of,
)

_Pick = TypeVar("_Pick")


class Score(NamedTuple):
    """Of a record with its best children. The lower score is preferred."""

    size: int
    last_start: int
    rule: int
    split: int
    record: Node


def score(records: Records, record: Node, best: dict[Node, Score]) -> Score | None:
    """The score of a record, or None while one of its children has none."""
    rule, children = records[record + RULE], children_of(records, record)
    size = int(rule >= 0)
    for child in children:
        if child >= 0 and child not in best:
            return None
        size += best[child].size if child >= 0 else 1
    split = last_start = start_of(records, children[-1] if children else record)
    if children and is_tail(records, children[-1]):
        last_start = best[children[-1]].last_start
    return Score(size, last_start, rule, split, record)


def best_scores(records: Records, order: list[Node], cyclic: bool) -> dict[Node, Score]:
    """The best score of each node, given the result of `postorder`."""
    best: dict[Node, Score] = {}

    def improve(nodes: list[Node]) -> bool:
        improved = False
        for node in nodes:
            for record in alternatives_of(records, node):
                found = score(records, record, best)
                if found and (node not in best or found < best[node]):
                    best[node], improved = found, True
        return improved

    def width(node: Node) -> int:
        return records[node + END] - records[node + START]

    if not cyclic:
        improve(order)
        return best
    for _, group in groupby(sorted(order, key=width), width):  # a cycle keeps its width
        nodes = list(group)
        while improve(nodes):
            pass
    return best


def preferred_tree(records: Records, root: Node) -> tuple[list[int], Node]:
    tree: list[int] = []
    return tree, append_preferred_tree(tree, records, root)


def append_preferred_tree(tree: list[int], records: Records, root: Node) -> Node:
    best = best_scores(records, *postorder(records, root))

    def choose(node: Node, _: None) -> tuple[Node, list[None]]:
        return best[node].record, [None] * len(children_of(records, best[node].record))

    return extract(tree, records, root, None, choose)


def extract(
    tree: list[int],
    records: Records,
    root: Node,
    pick: _Pick,
    choose: Callable[[Node, _Pick], tuple[Node, Sequence[_Pick]]],
) -> Node:
    """Copy one tree out of a forest into `tree`, splicing its tails in, and give its root.

    `choose(node, pick)` gives the record to take, and a pick for each of its children.
    """
    built: list[Node] = []
    todo: list[tuple[Node, _Pick, int | None]] = [(root, pick, None)]
    while todo:
        node, pick, first_child = todo.pop()
        if first_child is not None:
            rule, start, end = (records[node + field] for field in (RULE, START, END))
            built[first_child:] = [add_record(tree, rule, start, end, built[first_child:])]
        elif node < 0:
            built.append(node)
        else:
            record, picks = choose(node, pick)
            if not is_tail(records, record):
                todo.append((record, pick, len(built)))
            children = zip(children_of(records, record), picks, strict=True)
            todo += reversed([(child, its_pick, None) for child, its_pick in children])
    return built[0]
