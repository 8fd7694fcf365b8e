"""From the repaired tokens' tree to one of the whole input, with `error` and `missing` nodes.

Deleted tokens go into the lowest node that has tokens on both sides of them. A `missing` node shows
even if its rule drops that token.
"""

from __future__ import annotations

from typing import NamedTuple

from lrgen.base import parts
from lrgen.grammar.model import Grammar, Rule, SymbolId
from lrgen.parsing.recovery.arena import AddedRule, Grafted
from lrgen.parsing.recovery.draft import RepairedInput
from lrgen.trees.arena import RULE, Node, Records, add_packed_node, children_of


class _GraftedNode(NamedTuple):
    symbol: SymbolId
    node: Node
    first: int
    last: int


class Grafter:
    def __init__(self, grammar: Grammar, draft: RepairedInput) -> None:
        self._grammar, self._draft = grammar, draft
        count = len(grammar.symbols)
        self._error, self._missing, self._unknown = count, count + 1, count + 2
        self._numbers: dict[AddedRule, int] = {}
        self._records: list[int] = []

    def forest(self, records: Records, root: Node) -> Grafted:
        """`records` hold one tree of the draft's tokens."""
        draft, rules = self._draft, self._grammar.rules
        done: list[_GraftedNode] = []
        cursor = 0
        todo: list[tuple[bool, SymbolId, Node, int]] = [(False, self._grammar.start, root, -1)]
        while todo:
            popped, symbol, node, mark = todo.pop()
            source = draft.records if popped else records
            if node >= 0:
                rule = rules[source[node + RULE]]
                if mark >= 0:
                    done[mark:] = [self._phrase(rule, done[mark:], cursor, whole=not todo)]
                    continue
                children = list(zip(rule.rhs, children_of(source, node), strict=True))
            else:
                slot = draft.slots[~node if popped else draft.kept[~node]]
                if parts.ERROR_RULES and slot.popped is not None:
                    if mark >= 0:
                        done[mark:] = [self._popped(slot.first, cursor := slot.last, done[mark:])]
                        continue
                    children, cursor = slot.popped, slot.first
                else:
                    part = _GraftedNode(symbol, ~slot.first, slot.first, cursor := slot.last)
                    done.append(self._wrap(self._missing, [part], cursor) if slot.missing else part)
                    continue
            todo.append((popped, symbol, node, len(done)))
            todo += [(popped or node < 0, *child, -1) for child in reversed(children)]
        return self._finish(done[0])

    def error_tree(self) -> Grafted:
        """The start symbol over one error, for an input that cannot be repaired."""
        size = self._draft.size
        return self._finish(self._wrap(self._grammar.start, [self._junk(0, size)], size))

    def _finish(self, root: _GraftedNode) -> Grafted:
        return Grafted(self._draft.words.finish(), self._records, root.node, list(self._numbers))

    def _phrase(
        self, rule: Rule, pieces: list[_GraftedNode], cursor: int, whole: bool
    ) -> _GraftedNode:
        """Deleted words go into the lowest phrase that has words on both sides of them."""
        children: list[_GraftedNode] = []
        moved = []  # for each symbol of the rule, its index among the children
        reached = 0 if whole else None
        for part in pieces:
            if part.first < part.last:
                if reached is not None and reached < part.first:
                    children.append(self._junk(reached, part.first))
                reached = part.last
            moved.append(len(children))
            children.append(part)
        if whole and (reached or 0) < self._draft.size:
            children.append(self._junk(reached or 0, self._draft.size))
        number, rhs = rule.number, tuple(child.symbol for child in children)
        if rhs != rule.rhs:
            number = self._number(AddedRule(number, rule.lhs, rhs, tuple(moved)))
        return self._record(number, rule.lhs, children, cursor)

    def _junk(self, first: int, last: int) -> _GraftedNode:
        return self._wrap(self._error, self._words(first, last), last)

    if parts.ERROR_RULES:

        def _popped(self, first: int, last: int, phrases: list[_GraftedNode]) -> _GraftedNode:
            children: list[_GraftedNode] = []
            for phrase in phrases:
                if phrase.first < phrase.last:
                    children += self._words(first, phrase.first)
                    first = phrase.last
                children.append(phrase)
            return self._wrap(self._error, children + self._words(first, last), last)

    def _words(self, first: int, last: int) -> list[_GraftedNode]:
        categories = self._draft.words.categories
        return [
            _GraftedNode((categories(at) or (self._unknown,))[0], ~at, at, at + 1)
            for at in range(first, last)
        ]

    def _wrap(self, symbol: SymbolId, children: list[_GraftedNode], cursor: int) -> _GraftedNode:
        rhs = tuple(child.symbol for child in children)
        return self._record(self._number(AddedRule(0, symbol, rhs)), symbol, children, cursor)

    def _record(
        self, rule: int, symbol: SymbolId, children: list[_GraftedNode], cursor: int
    ) -> _GraftedNode:
        solid = [child for child in children if child.first < child.last]
        first, last = (solid[0].first, solid[-1].last) if solid else (cursor, cursor)
        node = add_packed_node(self._records, rule, first, last, [child.node for child in children])
        return _GraftedNode(symbol, node, first, last)

    def _number(self, rule: AddedRule) -> int:
        return self._numbers.setdefault(rule, len(self._grammar.rules) + len(self._numbers))
