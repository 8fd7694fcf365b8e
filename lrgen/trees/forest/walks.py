"""The walk for values that only ever improve, such as a best score or a set, and so can be found
in a cyclic forest too."""

from __future__ import annotations

from collections.abc import Callable
from itertools import groupby

from lrgen.trees.arena import START, STOP, Node, Records


def settle(
    records: Records, order: list[Node], cyclic: bool, improve: Callable[[Node], bool]
) -> Node | None:
    """Call `improve` on the nodes of a `postorder` until it has nothing more to change.

    A cycle stays within one stretch of input. As in Bellman and Ford's method, a stretch needs no
    more rounds than it has nodes, unless a cycle improves itself for ever. Then the walk stops,
    and gives a node that was still changing.
    """

    def stretch(node: Node) -> tuple[int, int]:
        return records[node + STOP] - records[node + START], records[node + START]

    if not cyclic:
        for node in order:
            improve(node)
        return None
    for _, group in groupby(sorted(order, key=stretch), stretch):
        nodes = list(group)
        for _ in range(len(nodes) + 1):
            if not (changed := [node for node in nodes if improve(node)]):
                break
        else:
            return changed[0]
    return None
