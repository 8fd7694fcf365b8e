"""The flat array of integers in which every runtime builds its trees and forests.

A *record* is one way of deriving a phrase:

    rule, size, start, end, next, child 1, ..., child size

`start` and `end` are token positions. A *node* is either the offset of a record, or `~position`
for a token, whose terminal the parent's rule tells. `next` links the other records of an ambiguous
node, and is `NO_NODE` after the last.

GLR keeps its forest cubic by giving a record at most two children. The second may then be a
*tail*: a node that stands for the rest of the rule's right side, and whose `rule` is `~rule`.
A tree is a forest without tails and without `next`. `native/engine/arena.hpp` is the twin.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TypeAlias

Node: TypeAlias = int
Records: TypeAlias = Sequence[int]

RULE, SIZE, START, END, NEXT, CHILDREN = range(6)
NO_NODE: Node = -(2**31)


def add_record(
    records: list[int], rule: int, start: int, end: int, children: Sequence[Node]
) -> Node:
    node = len(records)
    records += (rule, len(children), start, end, NO_NODE, *children)
    return node


def add_alternative(records: list[int], node: Node, record: Node) -> None:
    records[record + NEXT] = records[node + NEXT]
    records[node + NEXT] = record


def children_of(records: Records, record: Node) -> Sequence[Node]:
    return records[record + CHILDREN : record + CHILDREN + records[record + SIZE]]


def alternatives_of(records: Records, node: Node) -> Iterator[Node]:
    while node != NO_NODE:
        yield node
        node = records[node + NEXT]


def start_of(records: Records, node: Node) -> int:
    return ~node if node < 0 else records[node + START]


def end_of(records: Records, node: Node) -> int:
    return ~node + 1 if node < 0 else records[node + END]


def is_tail(records: Records, node: Node) -> bool:
    return node >= 0 and records[node + RULE] < 0


def postorder(records: Records, root: Node) -> tuple[list[Node], bool]:
    """The nodes under the root, children first, and whether some node lies under itself."""
    order: list[Node] = []
    finished: dict[Node, bool] = {}
    cyclic = False
    todo = [root]
    while todo:
        node = todo.pop()
        if node < 0:
            finished[~node] = True
            order.append(~node)
        elif node not in finished:
            finished[node] = False
            todo.append(~node)
            for record in alternatives_of(records, node):
                todo += [child for child in children_of(records, record) if child >= 0]
        elif not finished[node]:
            cyclic = True
    return order, cyclic
