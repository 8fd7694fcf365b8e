"""From a chart to the shared packed parse forest (SPPF) that GLR would build.

The chart says only which constituents exist. This starts at the root and finds each way to divide
a rule's span among its symbols, so constituents that are in no tree cost nothing more.
`native/engine/chart/packing.hpp` is the twin.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from lrgen.chart.chart import Chart
from lrgen.grammar.model import SymbolId
from lrgen.lr.items import COMPLETE, Item
from lrgen.runtime.quota import Quota
from lrgen.trees.arena import CHILDREN, NO_NODE, Node, add_alternative, add_packed_node

_AnyKey = TypeVar("_AnyKey")
_SpanKey = tuple[int, int, int]
"""A symbol, or `~item` for the intermediate node of what follows its dot; a start; an end."""


def pack(chart: Chart, symbol: SymbolId, start: int, end: int) -> tuple[list[int], Node]:
    """The SPPF of one of the chart's constituents, and its root."""
    root: _SpanKey = symbol, start, end
    return build_sppf(root, _Packer(chart).derivations, lambda key: key[1:])


def build_sppf(
    root: _AnyKey,
    derivations: Callable[[_AnyKey], Iterable[tuple[int, Sequence[Node | _AnyKey]]]],
    span_of: Callable[[_AnyKey], tuple[int, int]],
) -> tuple[list[int], Node]:
    """Build a node for each key under the root, with a packed node for each of its derivations.

    A derivation is a rule and its children. A child is another key, or an int for a token.
    """
    records: list[int] = []
    nodes: dict[_AnyKey, Node] = {root: NO_NODE}
    holes: list[tuple[int, _AnyKey]] = []
    todo, quota = [root], Quota()
    for key in todo:  # grows during the loop
        start, end = span_of(key)
        for rule, children in derivations(key):
            quota.node()
            leaves = [child if isinstance(child, int) else NO_NODE for child in children]
            record = add_packed_node(records, rule, start, end, leaves)
            if nodes[key] == NO_NODE:
                nodes[key] = record
            else:
                add_alternative(records, nodes[key], record)
            for at, child in enumerate(children, record + CHILDREN):
                if not isinstance(child, int):
                    holes.append((at, child))
                    if child not in nodes:
                        nodes[child] = NO_NODE
                        todo.append(child)
    for at, child in holes:
        records[at] = nodes[child]
    return records, nodes[root]


class _Packer:
    def __init__(self, chart: Chart) -> None:
        self._chart, self._items = chart, chart.index.items
        self._origins: dict[tuple[Item, int], list[int]] = {}
        self._starts: defaultdict[tuple[SymbolId, int], list[int]] = defaultdict(list)
        for symbol, start, end in chart.rules:
            self._starts[symbol, end].append(start)

    def derivations(self, key: _SpanKey) -> Iterator[tuple[int, tuple[Node | _SpanKey, ...]]]:
        what, start, end = key
        items = self._items
        if what < 0:
            starting = [~what]
        elif start == end:
            starting = [item for item in items.starting[what] if items.nullable_from[item]]
        else:
            starting = [items.first[rule] for rule in sorted(set(self._chart.rules[key]))]
        for item in starting:
            rule = ~items.rule[item] if what < 0 else items.rule[item]
            if items.after[item] == COMPLETE:
                yield rule, ()
            elif items.after[item + 1] == COMPLETE:
                for only in self._children(items.after[item], start, end):
                    yield rule, (only,)
            else:
                is_pair = items.after[item + 2] == COMPLETE
                second = items.after[item + 1] if is_pair else ~(item + 1)
                for split in self._splits(item, start, end):
                    rests = self._children(second, split, end)
                    for child in self._children(items.after[item], start, split):
                        yield from ((rule, (child, rest)) for rest in rests)

    def _children(self, what: int, start: int, end: int) -> list[Node | _SpanKey]:
        if 0 <= what < self._items.grammar.terminal_count:
            return list(self._chart.rules[what, start, end])
        return [(what, start, end)]

    def _splits(self, item: Item, start: int, end: int) -> list[int]:
        """Where the symbol after the dot can end, so that the rest of the rule reaches `end`."""
        symbol, found = self._items.after[item], self._chart.rules
        nullable = symbol in self._chart.index.nullable
        origins = self._origins_of(item + 1, end)
        return [at for at in origins if (nullable if at == start else (symbol, start, at) in found)]

    def _origins_of(self, item: Item, end: int) -> list[int]:
        """The positions from which the symbols after the dot derive the input up to `end`.

        This looks backwards, because a left-recursive list has many ends but few starts.
        """
        after, known = self._items.after, item
        while (known, end) not in self._origins and after[known] != COMPLETE:
            known += 1
        origins = self._origins.get((known, end), [end])
        for earlier in reversed(range(item, known)):
            found = {start for at in origins for start in self._starts[after[earlier], at]}
            found.update(origins if after[earlier] in self._chart.index.nullable else ())
            origins = self._origins[earlier, end] = sorted(found)
        return origins
