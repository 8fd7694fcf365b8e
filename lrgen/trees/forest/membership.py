"""Whether a forest holds a given tree, without listing its trees.

A shaped tree does not tell which tokens or rules were left out of it. So this parses the tree's
rows of children, with the forest as the grammar, in the manner of Earley's algorithm. A *goal* asks
how far along a row a node can reach from an index, and each goal is worked on once.
"""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from lrgen.grammar.model import Rule
from lrgen.grammar.naming import node_name
from lrgen.trees.arena import (
    CHILDREN,
    START,
    STOP,
    Node,
    alternatives_of,
    is_intermediate,
    rule_of,
    size_of,
)
from lrgen.trees.tokens import SKIPPED, Token
from lrgen.trees.tree import Arena, Tree

_TOP = 0  # the row that holds only the whole tree


class _Goal(NamedTuple):
    node: Node
    row: int
    at: int
    dot: int = 0
    """For an intermediate node, the index in the right side of its first symbol."""


class _Item(NamedTuple):
    """A record whose first `child` children, up to `dot` in its rule, match a row up to `at`."""

    goal: _Goal
    record: Node
    row: int
    stop: int | None
    """If the record stands for one child of the goal's row, the index that it must reach."""
    child: int
    dot: int
    at: int


def holds(arena: Arena, root: Node, tree: Tree) -> bool:
    if arena.keep_skipped and "".join(t.text for t in tree.tokens()) != arena.tokens.source.text:
        return False
    return _TreeMatcher(arena, root, tree).matches()


class _TreeMatcher:
    def __init__(self, arena: Arena, root: Node, tree: Tree) -> None:
        self.arena, self.records = arena, arena.records
        self.top = _Goal(root, _TOP, 0)
        self.exact = not (arena.grammar.is_shaped or arena.tokens.overlaps)
        self.skip_names = {SKIPPED, *(name for _, _, name in arena.tokens.skipped)}
        self.rows: list[list[object]] = [[tree]]
        self.widths = [0]
        """The number of tokens under each row."""
        self.row_of: dict[int, int] = {}
        for node in reversed(list(tree.walk())):
            if isinstance(node, Tree):
                self.add_row(node)
        self.reached: defaultdict[_Goal, set[int]] = defaultdict(set)
        self.waiting: dict[_Goal, list[_Item]] = {self.top: []}
        self.todo: list[_Item] = []

    def add_row(self, tree: Tree) -> None:
        row: list[object] = [child for child in tree.children if not self.is_skipped(child)]
        inner = (self.widths[self.row_of[id(child)]] for child in row if isinstance(child, Tree))
        self.widths.append(sum(inner) + sum(isinstance(child, Token) for child in row))
        self.row_of[id(tree)] = len(self.rows)
        self.rows.append(row)

    def is_skipped(self, child: object) -> bool:
        """A name can be both a terminal's and that of skipped text. Then the place decides."""
        if not (self.arena.keep_skipped and isinstance(child, Token)):
            return False
        if child.symbol in self.arena.grammar.ids:
            return child in self.arena.skipped(child.start, child.end)
        return child.symbol in self.skip_names

    def matches(self) -> bool:
        self.predict(self.top)
        seen: set[_Item] = set()
        while self.todo:
            if (item := self.todo.pop()) not in seen:
                seen.add(item)
                self.advance(item)
        return 1 in self.reached[self.top]

    def rule(self, record: Node) -> Rule:
        return self.arena.grammar.rules[rule_of(self.records, record)]

    def predict(self, goal: _Goal) -> None:
        node, row, at, dot = goal
        wanted = self.rows[row][at] if at < len(self.rows[row]) else None
        for record in alternatives_of(self.records, node):
            width = self.records[record + STOP] - self.records[record + START]
            rule, is_top = self.rule(record), goal is self.top
            if is_intermediate(self.records, node) or (rule.shape.inline and not is_top):
                self.todo.append(_Item(goal, record, row, None, 0, dot, at))
                continue
            if rule.shape.collapse:
                self.todo.append(_Item(goal, record, row, at + 1, 0, 0, at))
            symbol = node_name(self.arena.grammar, rule)
            if isinstance(wanted, Tree) and wanted.symbol == symbol:
                inner = self.row_of[id(wanted)]
                children, needs = self.rows[inner], self.widths[inner]
                gives_way = rule.shape.collapse and len(children) == 1
                if gives_way and not (is_top and not isinstance(children[0], Tree)):
                    continue
                if needs == width or (needs < width and not self.exact):
                    self.todo.append(_Item(goal, record, inner, len(children), 0, 0, 0))

    def advance(self, item: _Item) -> None:
        rule, row = self.rule(item.record), self.rows[item.row]
        finished = item.child == size_of(self.records, item.record)
        node = 0 if finished else self.records[item.record + CHILDREN + item.child]
        if not finished and is_intermediate(self.records, node):
            after = item._replace(child=item.child + 1, dot=-1)  # the child takes the last blanks
            self.wait(_Goal(node, item.row, item.at, item.dot), after)
            return
        at = item.at + rule.shape.blanks.count(item.dot)
        if at > len(row) or any(blank is not None for blank in row[item.at : at]):
            return
        after = item._replace(child=item.child + 1, dot=item.dot + 1, at=at)
        if finished:
            if item.stop in (None, at):
                self.complete(item.goal, at if item.stop is None else item.goal.at + 1)
        elif item.dot in rule.shape.dropped and not self.arena.keep_skipped:
            self.todo.append(after)
        elif node >= 0:
            self.wait(_Goal(node, item.row, at), after)
        elif at < len(row) and self.is_word(row[at], ~node, rule, item.dot):
            self.todo.append(after._replace(at=at + 1))

    def is_word(self, wanted: object, position: int, rule: Rule, dot: int) -> bool:
        """Whatever its features. A GrammE word may be called as the rule that passes it on."""
        symbol = rule.lhs if getattr(rule.features, "is_word", False) else rule.rhs[dot]
        word = self.arena.token(position, symbol)
        return isinstance(wanted, Token) and (wanted.symbol, wanted.text) == (
            word.symbol,
            word.text,
        )

    def wait(self, goal: _Goal, item: _Item) -> None:
        if goal not in self.waiting:
            self.waiting[goal] = []
            self.predict(goal)
        self.waiting[goal].append(item)
        self.todo += [item._replace(at=at) for at in self.reached[goal]]

    def complete(self, goal: _Goal, at: int) -> None:
        if at not in self.reached[goal]:
            self.reached[goal].add(at)
            self.todo += [item._replace(at=at) for item in self.waiting[goal]]
