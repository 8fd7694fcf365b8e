"""Counting the trees of a forest, and finding the n-th through the counts.

A cyclic forest has infinitely many trees, but finitely many of each size. They are numbered in
*layers*: layer k of a node holds its trees that have k nodes more than its smallest. A finite
forest needs no layers, so all its trees are in layer 0.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from lrgen import native
from lrgen.base import parts
from lrgen.trees.arena import Node, Records, alternatives_of, children_of, postorder
from lrgen.trees.forest.preference import Origins, Preferences, extract

_Place = tuple[int, int]  # a layer, and an index in it


def count_trees(records: Records, root: Node) -> int | float:
    if parts.ENGINE and isinstance(records, memoryview):
        return native.engine.count_trees(records, root)
    order, cyclic = postorder(records, root)
    return math.inf if cyclic else _counts(records, order)[root]


def _counts(records: Records, order: list[Node]) -> dict[Node, int]:
    """The number of trees of each node of an acyclic forest."""
    counts: dict[Node, int] = {}
    for node in order:
        total = 0
        for record in alternatives_of(records, node):
            ways = 1
            for child in children_of(records, record):
                if child >= 0:
                    ways *= counts[child]
            total += ways
        counts[node] = total
    return counts


class Ranking:
    """Numbers the trees of a forest from 0, the preferred tree first."""

    def __init__(
        self,
        records: Records,
        root: Node,
        dprecs: Sequence[int],
        origins: Origins | None,
        costs: Callable[[Node], float] | None = None,
    ) -> None:
        self._records, self._root = records, root
        self._preferences = preferred = Preferences(records, root, dprecs, origins, costs)
        self._order, self._cyclic = preferred.order, preferred.cyclic
        if self._cyclic and (dprecs or costs):  # layers go by size alone
            self._preferences = Preferences(records, root, (), origins)
        self._best = self._preferences.best
        self._first = preferred.tree()
        self._first_layer = preferred.best[root].size - self._best[root].size
        self._sorted: dict[Node, list[tuple[Node, int]]] = {}
        self._ways: dict[tuple[Node, int], list[int]] = {}
        self._layers: list[dict[Node, int]] = []
        if self._cyclic:
            self._order.sort(key=lambda node: self._best[node].size)
        else:
            self._layers.append(_counts(records, self._order))

    def tree(self, index: int) -> tuple[list[int], Node]:
        """The records and the root of a tree. The index must be above 0 and below the count.

        `%dprec` and weights can prefer a tree from any layer. The lower layers then move up by one,
        and the first tree of its layer fills the gap that it leaves.
        """
        before = self._locate(index - 1)
        if before[0] < self._first_layer:
            return self._tree_at(before)
        found = self._tree_at(self._locate(index))
        return self._tree_at((self._first_layer, 0)) if found == self._first else found

    def _locate(self, index: int) -> _Place:
        layer = 0
        while True:
            if layer == len(self._layers):
                self._add_layer()
            if index < self._layers[layer][self._root]:
                return layer, index
            index -= self._layers[layer][self._root]
            layer += 1

    def _tree_at(self, place: _Place) -> tuple[list[int], Node]:
        tree: list[int] = []
        return tree, extract(tree, self._records, self._root, place, self._choose)

    def _alternatives(self, node: Node) -> list[tuple[Node, int]]:
        """A node's records by preference, each with the lowest layer that it has trees in."""
        if node not in self._sorted:
            scores = map(self._preferences.score, alternatives_of(self._records, node))
            self._sorted[node] = [
                (found.record, found.size - self._best[node].size if self._cyclic else 0)
                for found in sorted(filter(None, scores))
            ]
        return self._sorted[node]

    def _add_layer(self) -> None:
        layer = len(self._layers)
        self._layers.append({})
        for node in self._order:
            self._layers[layer][node] = sum(
                self._suffix_ways(record, layer - lowest)[0]
                for record, lowest in self._alternatives(node)
                if lowest <= layer
            )

    def _count(self, node: Node, layer: int) -> int:
        return self._layers[layer][node] if node >= 0 else int(layer == 0)

    def _suffix_ways(self, record: Node, extra: int) -> list[int]:
        """For each i, in how many ways the children from i on take `extra` layers among them."""
        if (record, extra) not in self._ways:
            children = children_of(self._records, record)
            ways = self._ways[record, extra] = [0] * len(children) + [int(extra == 0)]
            for i in reversed(range(len(children))):
                ways[i] = sum(
                    self._count(children[i], layer) * self._ways[record, extra - layer][i + 1]
                    for layer in _layers_for(i, len(children), extra)
                )
        return self._ways[record, extra]

    def _choose(self, node: Node, place: _Place) -> tuple[Node, list[_Place]]:
        layer, index = place
        for record, lowest in self._alternatives(node):
            ways = self._suffix_ways(record, layer - lowest)[0] if lowest <= layer else 0
            if index < ways:
                return record, self._share_out(record, layer - lowest, index)
            index -= ways
        raise AssertionError("the index is below the node's count")

    def _share_out(self, record: Node, extra: int, index: int) -> list[_Place]:
        children = children_of(self._records, record)
        places: list[_Place] = []
        for i, child in enumerate(children):
            for layer in _layers_for(i, len(children), extra):
                rest = self._ways[record, extra - layer][i + 1]
                ways = self._count(child, layer) * rest
                if index < ways:
                    places.append((layer, index // rest))
                    extra, index = extra - layer, index % rest
                    break
                index -= ways
        return places


def _layers_for(child: int, children: int, extra: int) -> range:
    """The layers that a child can be in. The last child takes all that is left."""
    return range(extra if child == children - 1 else 0, extra + 1)
