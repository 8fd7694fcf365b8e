"""The default preferences among the trees of a forest.

They are Shieber's, from "Sentence Disambiguation by a Shift-Reduce Parsing Technique", said of
trees instead of parser actions. A phrase prefers the reading with the fewest nodes (minimal
attachment), then the one whose last child is longest (right association), then the earliest rule.

Before these comes `%dprec`: a reading is *outranked* if its rule has one and another reading of the
phrase has a higher one. The preferred tree has the fewest outranked readings, which is none unless
the winners only lead round a cycle. Going round adds nodes, so the preferred tree is finite.

`native/engine/trees/forest/preference.hpp` is the twin, for forests as the parser built them.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from lrgen.trees.arena import (
    RULE,
    START,
    STOP,
    Node,
    Records,
    add_packed_node,
    alternatives_of,
    children_of,
    is_intermediate,
    postorder,
    start_of,
)
from lrgen.trees.forest.walks import settle

_Pick = TypeVar("_Pick")


class Origin(NamedTuple):
    """What a record of a rewritten forest stands for in the forest that the parser built."""

    node: Node
    place: tuple[int, ...]
    """The `place_of` the record and of each of its intermediate nodes, joined."""


Origins = Mapping[Node, Origin]


class Score(NamedTuple):
    """Of a record with its best children. The lower score is preferred."""

    cost: float
    losses: int
    size: int
    last_start: int
    rule: int
    place: tuple[int, ...]
    record: Node


def place_of(records: Records, record: Node) -> tuple[int, int]:
    """What orders the records of one rule: where the last child starts, then age."""
    children = children_of(records, record)
    return start_of(records, children[-1] if children else record), record


class Preferences:
    """The best score of each node under a root. The records' `costs` come before all else."""

    def __init__(
        self,
        records: Records,
        root: Node,
        dprecs: Sequence[int] = (),
        origins: Origins | None = None,
        costs: Callable[[Node], float] | None = None,
    ) -> None:
        self._records, self._root = records, root
        self._origins, self._costs = origins or {}, costs
        self.order, self.cyclic = postorder(records, root)
        self._outranked = self._find_outranked(dprecs) if dprecs else set()
        self.best: dict[Node, Score] = {}
        self.unbounded = settle(records, self.order, self.cyclic, self._improve)
        """A node that costs less each time round a cycle, if there is one. Then no tree is best."""

    def score(self, record: Node) -> Score | None:
        """The score of a record, or None while one of its children has none."""
        records, best = self._records, self.best
        rule, children = records[record + RULE], children_of(records, record)
        cost, losses = self._costs(record) if self._costs else 0, int(record in self._outranked)
        size = int(rule >= 0)
        for child in children:
            if child < 0:
                size += 1
            elif found := best.get(child):
                cost, losses, size = cost + found.cost, losses + found.losses, size + found.size
            else:
                return None
        last_start = start_of(records, children[-1] if children else record)
        place = self._origins[record].place if self._origins else (last_start, record)
        if children and is_intermediate(records, children[-1]):
            last_start = best[children[-1]].last_start
        return Score(cost, losses, size, last_start, rule, place, record)

    def tree(self) -> tuple[list[int], Node]:
        tree: list[int] = []
        return tree, self.append_tree(tree)

    def append_tree(self, tree: list[int]) -> Node:
        return extract_best(tree, self._records, self._root, lambda node: self.best[node].record)

    def _find_outranked(self, dprecs: Sequence[int]) -> set[Node]:
        ranked: list[tuple[Node, Node, int]] = []
        highest: dict[Node, int] = {}
        for node in self.order:
            phrase = self._origins[node].node if self._origins else node
            for record in alternatives_of(self._records, node):
                if (rule := self._records[record + RULE]) >= 0 and dprecs[rule]:
                    ranked.append((phrase, record, dprecs[rule]))
                    highest[phrase] = max(highest.get(phrase, 0), dprecs[rule])
        return {record for phrase, record, dprec in ranked if dprec < highest[phrase]}

    def _improve(self, node: Node) -> bool:
        improved = False
        for record in alternatives_of(self._records, node):
            found = self.score(record)
            if found and (node not in self.best or self._beats(found, self.best[node])):
                self.best[node], improved = found, True
        return improved

    def _beats(self, one: Score, other: Score) -> bool:
        """Copies of a reading differ in how a child was split, so that child decides."""
        seen = set()
        while self._origins and one[:-1] == other[:-1] and one.record not in seen:
            seen.add(one.record)
            sides = (children_of(self._records, score.record) for score in (one, other))
            if pair := next(((a, b) for a, b in zip(*sides, strict=True) if a != b), None):
                one, other = self.best[pair[0]], self.best[pair[1]]
        return one < other


def append_preferred_tree(
    tree: list[int], records: Records, root: Node, dprecs: Sequence[int]
) -> Node:
    return Preferences(records, root, dprecs).append_tree(tree)


def extract(
    tree: list[int],
    records: Records,
    root: Node,
    pick: _Pick,
    choose: Callable[[Node, _Pick], tuple[Node, Sequence[_Pick]]],
) -> Node:
    """Copy one tree out of a forest into `tree`, without intermediate nodes, and give its root.

    `choose(node, pick)` gives the record to take, and a pick for each of its children.
    """
    built: list[Node] = []
    todo: list[tuple[Node, _Pick, int | None]] = [(root, pick, None)]
    while todo:
        node, pick, first_child = todo.pop()
        if first_child is not None:
            rule, start, end = (records[node + field] for field in (RULE, START, STOP))
            built[first_child:] = [add_packed_node(tree, rule, start, end, built[first_child:])]
        elif node < 0:
            built.append(node)
        else:
            record, picks = choose(node, pick)
            if not is_intermediate(records, record):
                todo.append((record, pick, len(built)))
            children = zip(children_of(records, record), picks, strict=True)
            todo += reversed([(child, its_pick, None) for child, its_pick in children])
    return built[0]


def extract_best(
    tree: list[int], records: Records, root: Node, best: Callable[[Node], Node]
) -> Node:
    """As `extract`, when the record to take depends on the node alone."""

    def choose(node: Node, _: None) -> tuple[Node, list[None]]:
        record = best(node)
        return record, [None] * len(children_of(records, record))

    return extract(tree, records, root, None, choose)
