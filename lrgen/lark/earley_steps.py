"""A GLR forest as the steps of Earley items, in the order in which Lark would find them.

Between two derivations by one rule and of one priority, Lark keeps the one that it met first. That
follows from its agenda: an Earley set is worked off from its last item to its first, and new items
come before older ones. `in_order_found` goes through the forest's own steps in that order. It reads
no text, and leaves out the items that led nowhere, which are most of Lark's work. Such an item can
make Lark predict rules in another order, so a rare tie between empty or overlapping parts differs.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

from lrgen.grammar.model import Grammar, RuleId, SymbolId
from lrgen.trees.arena import (
    RULE,
    STOP,
    Node,
    Records,
    alternatives_of,
    children_of,
    end_of,
    is_intermediate,
    start_of,
)

EarleyItem: TypeAlias = tuple[RuleId, int, int]
"""A rule, its dot, and the offset at which it starts."""
Splits: TypeAlias = dict[tuple[EarleyItem, int], dict[int, Node]]
"""For an item and its end: each offset at which its last child can start, with that child."""


class EarleyForest(NamedTuple):
    grammar: Grammar
    records: Records
    root: Node
    starts: Sequence[int]
    """The offset of each token."""
    offsets: Sequence[int]
    """For each position, the offset at which the token before it ends."""

    def alternatives(self, node: Node) -> list[Node]:
        """The root's records may end apart, before and after text that can be ignored."""
        found = list(alternatives_of(self.records, node))
        if node != self.root or len(found) == 1:
            return found
        latest_first = sorted(found, key=self._arrival, reverse=True)
        ends = {self.records[record + RULE]: self.end(record) for record in latest_first}
        return [r for r in found if self.end(r) == ends[self.records[r + RULE]]]

    def start(self, node: Node) -> int:
        return self.offsets[start_of(self.records, node)]

    def end(self, node: Node) -> int:
        return self.offsets[end_of(self.records, node)]

    def splits(self, node: Node, taken: Callable[[Node], Iterable[Node]], into: Splits) -> Splits:
        """Add the steps of a node's own rules, by the records that are `taken` of each part."""
        records, start, seen = self.records, self.start(node), set()
        offsets, todo = self.offsets, [(node, 0, start)]
        for part, first, begin in todo:  # which grows meanwhile
            for record in taken(part):
                rule, at = records[record + RULE], begin
                rule = ~rule if rule < 0 else rule
                if not (children := children_of(records, record)):
                    into[(rule, 0, start), start] = {}
                for dot, child in enumerate(children, first):
                    if child < 0 or records[child + RULE] >= 0:
                        end = offsets[-child if child < 0 else records[child + STOP]]
                        into.setdefault(((rule, dot + 1, start), end), {}).setdefault(at, child)
                        at = end
                    elif child not in seen:
                        seen.add(child)
                        todo.append((child, dot, at))
        return into

    def _arrival(self, record: Node) -> int:
        """Lark keeps a rule's first complete item: by its last token, or by the ignored text."""
        last = record
        while (children := children_of(self.records, last)) and is_intermediate(
            self.records, children[-1]
        ):
            last = children[-1]
        is_last = self.end(record) == self.offsets[-1]
        by_token = is_last and children and children[-1] < 0
        return 2 * self.starts[~children[-1]] if by_token else 2 * self.end(record) + 1


class PredictionOrder(dict[SymbolId, dict[RuleId, int]]):
    """For a nonterminal, the rank of each rule that it predicts, breadth first."""

    def __init__(self, grammar: Grammar) -> None:
        self._rules = grammar.rules
        self._of: defaultdict[SymbolId, list[RuleId]] = defaultdict(list)
        for rule in grammar.rules:
            self._of[rule.lhs].append(rule.number)

    def __missing__(self, symbol: SymbolId) -> dict[RuleId, int]:
        ranks: dict[RuleId, int] = {}
        todo, seen = [symbol], {symbol}
        for lhs in todo:  # which grows meanwhile
            for rule in self._of.get(lhs, ()):
                ranks[rule] = len(ranks)
                todo += (fresh := set(self._rules[rule].rhs[:1]) - seen)
                seen |= fresh
        self[symbol] = ranks
        return ranks


def in_order_found(forest: EarleyForest, top: Node, predictions: PredictionOrder) -> Splits:
    """The splits of every item under a node, each item's in Lark's order."""
    splits: Splits = {}
    todo, seen = [top], {top}
    for node in todo:  # which grows meanwhile
        for key, children in forest.splits(node, forest.alternatives, {}).items():
            splits.setdefault(key, {}).update(children)
            todo += (fresh := {child for child in children.values() if child >= 0} - seen)
            seen |= fresh
    agenda = _Agenda(forest, splits, predictions)
    agenda.run(forest.grammar.rules[forest.records[top + RULE]].lhs, forest.start(top))
    return {key: agenda.found.get(key, {}) | children for key, children in splits.items()}


class _Agenda:
    def __init__(self, forest: EarleyForest, splits: Splits, predictions: PredictionOrder) -> None:
        self._forest, self._splits, self._predictions = forest, splits, predictions
        self._rules, self._terminals = forest.grammar.rules, forest.grammar.terminal_count
        self.found: Splits = {}
        self._waiting: defaultdict[tuple[int, SymbolId], list[EarleyItem]] = defaultdict(list)
        self._unpredicted: defaultdict[int, set[RuleId]] = defaultdict(set)
        self._scans: defaultdict[int, list[tuple[int, int, EarleyItem]]] = defaultdict(list)
        self._ages: dict[tuple[EarleyItem, int], int] = {}
        self._stack: list[EarleyItem] = []
        for (item, end), children in splits.items():
            self._unpredicted[item[2]].add(item[0])
            self._scans[end] += (
                (forest.starts[~child], at, item) for at, child in children.items() if child < 0
            )

    def run(self, symbol: SymbolId, start: int) -> None:
        self._predict(symbol, start)
        for end in sorted({start, *self._scans}):
            for _, _, at, item in sorted(
                (
                    offset,
                    self._ages.get(((rule, dot - 1, origin), at), 0),
                    at,
                    (rule, dot - 1, origin),
                )
                for offset, at, (rule, dot, origin) in self._scans[end]
            ):
                self._advance(item, at, end)
            self._work_off(end)

    def _work_off(self, end: int) -> None:
        empty = set()
        while self._stack:
            number, dot, start = item = self._stack.pop()
            rule = self._rules[number]
            if dot < len(rule.rhs):
                self._predict(rule.rhs[dot], end)
                if rule.rhs[dot] in empty:
                    self._advance(item, end, end)
                continue
            if start == end:
                empty.add(rule.lhs)
            for waiting in self._waiting[start, rule.lhs][:]:
                self._advance(waiting, start, end)

    def _predict(self, symbol: SymbolId, at: int) -> None:
        ranks, left = self._predictions[symbol], self._unpredicted[at]
        for rule in sorted(filter(ranks.__contains__, left), key=ranks.__getitem__):
            left.remove(rule)
            self._add((rule, 0, at), at)

    def _advance(self, item: EarleyItem, at: int, end: int) -> None:
        key = (item[0], item[1] + 1, item[2]), end
        if (child := self._splits.get(key, {}).get(at)) is not None:
            self.found.setdefault(key, {})[at] = child
            if key not in self._ages:
                self._add(*key)

    def _add(self, item: EarleyItem, at: int) -> None:
        self._ages[item, at] = len(self._ages)
        after = self._rules[item[0]].rhs[item[1] : item[1] + 1]
        if not after or after[0] >= self._terminals:
            self._stack.append(item)
        if after:
            self._waiting[at, after[0]].append(item)
