"""Rewriting a forest so that a callback has one value for each record.

Intermediate nodes are spliced in, since a callback sees all of a rule's children at once.
A phrase whose head a callback asked for is split: an *item* is a node with the head words that its
trees must have. The items are found from the root down, and those left with no tree are then
dropped. Callbacks do not see EBNF's helper rules, so each reading gets its own copy of the helpers
under it.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from numbers import Rational, Real
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from lrgen.base.errors import LimitError, UsageError
from lrgen.base.limits import how_to_raise, scaled
from lrgen.trees.arena import (
    CHILDREN,
    START,
    STOP,
    Node,
    add_alternative,
    add_packed_node,
    alternatives_of,
)
from lrgen.trees.forest.preference import Origin, Origins
from lrgen.trees.forest.readings import HEAD, LAST_HEAD, Answers, HeadWord, Reading, ReadingMaker
from lrgen.trees.forest.splicing import Splicing, splicings
from lrgen.trees.tree import Arena

MOST_STEPS = 5_000_000

_Value = TypeVar("_Value")
_SplitNode: TypeAlias = tuple[Node, HeadWord | None, HeadWord | None, int]
"""A node; its head and last head, or None for any; and for a helper, the number of its copy."""


class Rewritten(NamedTuple):
    records: list[int]
    root: Node
    origins: Origins


class _Way(NamedTuple, Generic[_Value]):
    """A way of deriving an item."""

    rule: int
    children: tuple[_SplitNode, ...]
    origin: Origin
    value: _Value | None
    """None for a helper rule."""


def filtered(
    arena: Arena, root: Node, origins: Origins | None, keep: Callable[[Reading], object]
) -> Rewritten | None:
    found = _Rewriter(arena, root, origins, lambda reading: bool(keep(reading)) or None).rewrite()
    return found[0] if found else None


def weighted(
    arena: Arena, root: Node, origins: Origins | None, score: Callable[[Reading], float]
) -> tuple[list[int], Node, Origins, dict[Node, int]]:
    """With a cost for each record. Costs are whole numbers, so that rounding settles no tie."""

    def ratio(reading: Reading) -> tuple[int, int]:
        value: object = score(reading)
        if isinstance(value, Rational):
            return int(value.numerator), int(value.denominator)
        if isinstance(value, Real) and math.isfinite(value):
            return float(value).as_integer_ratio()
        raise UsageError.of(
            "bad-score", f"a score must be a finite number, but it is {value!r} for {reading}"
        )

    found = _Rewriter(arena, root, origins, ratio).rewrite()
    assert found is not None
    forest, ratios = found
    scale = math.lcm(*{below for _, below in ratios.values()})
    return *forest, {record: -above * (scale // below) for record, (above, below) in ratios.items()}


class _Rewriter(Generic[_Value]):
    """Keeps the readings whose value is not None."""

    def __init__(
        self,
        arena: Arena,
        root: Node,
        origins: Origins | None,
        callback: Callable[[Reading], _Value | None],
    ) -> None:
        self.arena, self.origins, self.callback = arena, origins, callback
        self.root: _SplitNode = (root, None, None, 0)
        self.reader = ReadingMaker(arena, root, self.spend)
        self.steps, self.most_steps = 0, scaled(MOST_STEPS, arena.limits)
        self.judged: dict[tuple[Node, int], list[_Way[_Value]]] = {}

    def rewrite(self) -> tuple[Rewritten, dict[Node, _Value]] | None:
        ways = _with_trees(_reachable(self.root, self.ways))
        return self.write(_reachable(self.root, ways.__getitem__)) if self.root in ways else None

    def spend(self, steps: int = 1) -> None:
        self.steps += steps
        if self.steps > self.most_steps:
            message = f"the forest's readings take more than {self.most_steps:,} steps to examine"
            raise LimitError.of("too-large", message, hint=how_to_raise("forest_nodes"))

    def judge(self, node: Node) -> list[_Way[_Value]]:
        records, ways = self.arena.records, []
        for record in alternatives_of(records, node):
            for splicing in splicings(self.arena.grammar, records, node, record):
                for answers, value in self.reader.verdicts(self.callback, splicing):
                    self.spend(len(splicing.uses) - 1)
                    if value is not None:
                        ways.append(self.way(splicing, answers, value))
        return ways

    def way(self, splicing: Splicing, answers: Answers, value: _Value) -> _Way[_Value]:
        items: dict[tuple[int, int], _SplitNode] = {
            (use, at): (node, answers.get((index, HEAD)), answers.get((index, LAST_HEAD)), 0)
            for index, (use, at, node, _) in enumerate(splicing.slots)
        }
        for index, use in reversed(list(enumerate(splicing.uses))):
            origin = self.origins[use.record] if self.origins else Origin(use.node, use.place)
            children = tuple(items[index, at] for at in range(len(use.children)))
            way = _Way(use.rule.number, children, origin, None if index else value)
            if index:
                copy = len(self.judged) + 1
                self.judged[use.node, copy] = [way]
                items[use.parent] = use.node, None, None, copy
        return way

    def ways(self, item: _SplitNode) -> list[_Way[_Value]]:
        node, head, last_head, copy = item
        if (node, copy) not in self.judged:
            self.judged[node, copy] = self.judge(node)
        if head is None and last_head is None:
            return self.judged[node, copy]
        return list(self.narrow(self.judged[node, copy], head, last_head))

    def narrow(
        self, ways: list[_Way[_Value]], head: HeadWord | None, last_head: HeadWord | None
    ) -> Iterator[_Way[_Value]]:
        """The ways that can have these heads, with the demand passed on to their children."""
        for way in ways:
            self.spend()
            rule, children = self.arena.grammar.rules[way.rule], list(way.children)
            if not children:
                if not head and not last_head:
                    yield way
                continue
            for index, word in ((rule.head, head), (-1, last_head)):
                if word is None:
                    continue
                child, its_head, its_last_head, copy = children[index]
                possible = self.reader.heads(child, rule.rhs[index])
                if its_head not in (None, word) or word not in possible:
                    break
                children[index] = child, word, its_last_head, copy
            else:
                yield way._replace(children=tuple(children))

    def write(
        self, ways: dict[_SplitNode, list[_Way[_Value]]]
    ) -> tuple[Rewritten, dict[Node, _Value]]:
        nodes: dict[_SplitNode, Node] = {}
        size = 0
        for item, its_ways in ways.items():
            nodes[item] = size
            size += sum(CHILDREN + len(way.children) + 1 for way in its_ways)
        records: list[int] = []
        origins, values = {}, {}
        for item, its_ways in ways.items():
            start, end = (self.arena.records[item[0] + field] for field in (START, STOP))
            for way in its_ways:
                children = [nodes.get(child, child[0]) for child in way.children]
                record = add_packed_node(records, way.rule, start, end, children)
                origins[record] = way.origin
                if way.value is not None:
                    values[record] = way.value
                if record != nodes[item]:
                    add_alternative(records, nodes[item], record)
        return Rewritten(records, nodes[self.root], origins), values


def _reachable(
    root: _SplitNode, ways_of: Callable[[_SplitNode], list[_Way[_Value]]]
) -> dict[_SplitNode, list[_Way[_Value]]]:
    found: dict[_SplitNode, list[_Way[_Value]]] = {}
    todo = [root]
    while todo:
        if (item := todo.pop()) not in found:
            found[item] = ways_of(item)
            todo += [child for way in found[item] for child in way.children if child[0] >= 0]
    return found


def _with_trees(ways: dict[_SplitNode, list[_Way[_Value]]]) -> dict[_SplitNode, list[_Way[_Value]]]:
    """The items and ways that derive a finite tree. A way waits on one child at a time."""
    live: dict[_SplitNode, list[_Way[_Value]]] = {}
    waiting: defaultdict[_SplitNode, list[tuple[_SplitNode, _Way[_Value]]]] = defaultdict(list)
    todo = [(item, way) for item, its_ways in ways.items() for way in its_ways]
    while todo:
        item, way = todo.pop()
        if child := next((c for c in way.children if c[0] >= 0 and c not in live), None):
            waiting[child].append((item, way))
        else:
            live.setdefault(item, []).append(way)
            todo += waiting.pop(item, ())
    return live
