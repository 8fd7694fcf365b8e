"""The flat array of integers in which every runtime builds its trees and forests.

A *record* is one way of deriving a phrase:

    rule, size, start, end, child 1, ..., child size, next

`start` and `end` are token positions. A *node* is either the offset of a record, or `~position`
for a token, whose terminal the parent's rule tells. `next` links the other records of an ambiguous
node, and is `NO_NODE` after the last. A record that can never have others may leave `next` out, and
then has `~size`; plain LR steps make those, which keeps large trees small.

GLR keeps its forest cubic by giving a record at most two children. The second may then be an
*intermediate node*, which stands for the rest of the rule's right side, and whose `rule` is
`~rule`. A tree is a forest without intermediate nodes and without `next`.
`native/engine/trees/arena.hpp` is the twin.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TypeAlias

Node: TypeAlias = int
Records: TypeAlias = Sequence[int]

RULE, _SIZE, START, STOP, CHILDREN = range(5)
NO_NODE: Node = -(2**31)


def add_packed_node(
    records: list[int], rule: int, start: int, end: int, children: Sequence[Node]
) -> Node:
    node = len(records)
    records += (rule, len(children), start, end, *children, NO_NODE)
    return node


def add_tree_node(
    records: list[int], rule: int, start: int, end: int, children: Sequence[Node]
) -> Node:
    """A record that can never have others."""
    node = len(records)
    records += (rule, ~len(children), start, end, *children)
    return node


def add_alternative(records: list[int], node: Node, record: Node) -> None:
    """Both must have been made by `add_packed_node`."""
    link = node + CHILDREN + records[node + _SIZE]
    records[record + CHILDREN + records[record + _SIZE]] = records[link]
    records[link] = record


def rule_of(records: Records, record: Node) -> int:
    """For a record of an intermediate node too."""
    rule = records[record + RULE]
    return ~rule if rule < 0 else rule


def size_of(records: Records, record: Node) -> int:
    size = records[record + _SIZE]
    return ~size if size < 0 else size


def next_of(records: Records, record: Node) -> Node:
    size = records[record + _SIZE]
    return NO_NODE if size < 0 else records[record + CHILDREN + size]


def record_after(records: Records, record: Node) -> Node:
    """The record that was added next."""
    size = records[record + _SIZE]
    return record + CHILDREN + (~size if size < 0 else size + 1)


def children_of(records: Records, record: Node) -> Sequence[Node]:
    size = records[record + _SIZE]
    return records[record + CHILDREN : record + CHILDREN + (~size if size < 0 else size)]


def alternatives_of(records: Records, node: Node) -> Iterator[Node]:
    while node != NO_NODE:
        yield node
        node = next_of(records, node)


def start_of(records: Records, node: Node) -> int:
    return ~node if node < 0 else records[node + START]


def end_of(records: Records, node: Node) -> int:
    return ~node + 1 if node < 0 else records[node + STOP]


def is_intermediate(records: Records, node: Node) -> bool:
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


def positions_under(records: Records, root: Node) -> list[int]:
    """Those of a tree's tokens, in order."""
    nodes, _ = postorder(records, root)
    return sorted(~child for node in nodes for child in children_of(records, node) if child < 0)
