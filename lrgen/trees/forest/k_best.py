"""A forest's trees from the cheapest on: Algorithm 3 of Huang and Chiang's "Better k-best Parsing".

A *derivation* is a record with a rank for each child. A node finds its next derivation only when a
parent asks for it, among the successors of those that it has. A derivation is made only of older
ones, so cycles do no harm.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from lrgen import native
from lrgen.base import parts
from lrgen.trees.arena import CHILDREN, RULE, Node, Records, alternatives_of, children_of
from lrgen.trees.forest.preference import Origins, Preferences, extract, place_of
from lrgen.trees.forest.weights import Weights

_First = Callable[[Node], tuple[float, float, Node]]
"""The cost, the size and the record of a node's best tree."""


class _Derivation(NamedTuple):
    cost: float
    size: float
    rule: int
    place: tuple[int, int]
    record: Node
    ranks: tuple[int, ...]


def cheapest_first(
    costs: Weights, records: Records, root: Node, dprecs: Sequence[int], origins: Origins | None
) -> Iterator[tuple[list[int], Node]]:
    """The records and the root of each tree."""
    lists = _Lists(costs, records, _viterbi(costs, records, root, dprecs, origins))
    for rank in count():
        if rank and not lists.extend(root):
            return
        tree: list[int] = []
        yield tree, extract(tree, records, root, rank, lists.choose)


def _viterbi(
    costs: Weights, records: Records, root: Node, dprecs: Sequence[int], origins: Origins | None
) -> _First:
    if parts.ENGINE and isinstance(records, memoryview):
        flat = memoryview(native.engine.best_scores(records, root, dprecs, costs)).cast("d")

        def first(node: Node) -> tuple[float, float, Node]:
            at = node // CHILDREN * 3
            return flat[at], flat[at + 1], int(flat[at + 2])

        return first
    best = Preferences(records, root, dprecs, origins, costs.by_record(records)).best
    return lambda node: (best[node].cost, best[node].size, best[node].record)


class _Lists:
    def __init__(self, costs: Weights, records: Records, first: _First) -> None:
        self._costs, self._records, self._first = costs, records, first
        self._found: dict[Node, list[_Derivation]] = {}
        self._candidates: dict[Node, list[_Derivation]] = {}
        self._exhausted: set[Node] = set()

    def choose(self, node: Node, rank: int) -> tuple[Node, tuple[int, ...]]:
        derivation = self._list(node)[rank]
        return derivation.record, derivation.ranks

    def extend(self, root: Node) -> bool:
        """Find a node's next derivation, if it has one."""
        todo = [root]
        while todo:
            last = self._list(todo[-1])[-1]
            wanted = (
                child
                for i, child in self._movable(last)
                if len(self._list(child)) == last.ranks[i] + 1 and child not in self._exhausted
            )
            if (child := next(wanted, None)) is None:
                self._take_next(todo.pop(), last)
            else:
                todo.append(child)
        return root not in self._exhausted

    def _movable(self, derivation: _Derivation) -> Iterator[tuple[int, Node]]:
        """The children whose ranks a successor may raise, so that none is reached twice."""
        children = children_of(self._records, derivation.record)
        for i in reversed(range(len(children))):
            if children[i] >= 0:
                yield i, children[i]
            if derivation.ranks[i]:
                return

    def _take_next(self, node: Node, last: _Derivation) -> None:
        if node not in self._candidates:
            others = (r for r in alternatives_of(self._records, node) if r != last.record)
            self._candidates[node] = sorted(map(self._derive, others))
        heap = self._candidates[node]
        for i, child in self._movable(last):
            if last.ranks[i] + 1 < len(self._list(child)):
                ranks = (*last.ranks[:i], last.ranks[i] + 1, *last.ranks[i + 1 :])
                heapq.heappush(heap, self._derive(last.record, ranks))
        if heap:
            self._found[node].append(heapq.heappop(heap))
        else:
            self._exhausted.add(node)

    def _list(self, node: Node) -> list[_Derivation]:
        if node not in self._found:
            self._found[node] = [self._derive(self._first(node)[2])]
        return self._found[node]

    def _derive(self, record: Node, ranks: tuple[int, ...] = ()) -> _Derivation:
        records = self._records
        rule, children = records[record + RULE], children_of(records, record)
        ranks = ranks or (0,) * len(children)
        cost, size = self._costs.of(records, record), float(rule >= 0)
        for child, rank in zip(children, ranks, strict=True):
            part = (0, 1) if child < 0 else self._found[child][rank] if rank else self._first(child)
            cost, size = cost + part[0], size + part[1]
        return _Derivation(cost, size, rule, place_of(records, record), record, ranks)
