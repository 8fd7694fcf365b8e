"""From the mended tokens' tree to one of the whole input, with `error` and `missing` nodes.

The result is an ordinary arena, whose grammar has a further rule for each new kind of record. So
all that works on trees works on it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from lrgen.grammar.model import Grammar, Rule, Symbol, SymbolId
from lrgen.parsing.recovery.draft import RepairedInput
from lrgen.trees.arena import RULE, Node, Records, add_packed_node, children_of
from lrgen.trees.forest.forest import Forest
from lrgen.trees.tree import Arena, Tree

_NAMES = ("error", "missing", "unknown")


@dataclass(frozen=True, slots=True, eq=False)
class _RepairedArena(Arena):
    """A phrase with errors among its children has the number of the user's rule."""

    def tree(self, node: Node, *arguments: Any, **options: Any) -> Tree:
        tree = Arena.tree(self, node, *arguments, **options)
        tree.rule = self.grammar.rules[self.records[node + RULE]].number or None
        return tree


class _GraftedNode(NamedTuple):
    symbol: SymbolId
    node: Node
    first: int
    last: int


class Grafter:
    def __init__(self, grammar: Grammar, draft: RepairedInput, keep_skipped: bool) -> None:
        self._grammar, self._draft, self._keep_skipped = grammar, draft, keep_skipped
        count = len(grammar.symbols)
        self._error, self._missing, self._unknown = range(count, count + len(_NAMES))
        self._rules = list(grammar.rules)
        self._numbers: dict[object, int] = {}
        self._records: list[int] = []

    def forest(self, records: Records, root: Node) -> Forest:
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
                if slot.popped is None:
                    part = _GraftedNode(symbol, ~slot.first, slot.first, cursor := slot.last)
                    done.append(self._wrap(self._missing, [part], cursor) if slot.missing else part)
                    continue
                if mark >= 0:
                    done[mark:] = [self._junk(slot.first, cursor := slot.last, done[mark:])]
                    continue
                children, cursor = slot.popped, slot.first
            todo.append((popped, symbol, node, len(done)))
            todo += [(popped or node < 0, *child, -1) for child in reversed(children)]
        return self._finish(done[0])

    def error_tree(self) -> Forest:
        """The start symbol over one error, for an input that cannot be mended."""
        size = self._draft.size
        return self._finish(self._wrap(self._grammar.start, [self._junk(0, size)], size))

    def _finish(self, root: _GraftedNode) -> Forest:
        symbols = (*self._grammar.symbols, *map(Symbol, _NAMES))
        grammar = replace(self._grammar, symbols=symbols, rules=tuple(self._rules))
        words = self._draft.words.finish()
        arena = _RepairedArena(grammar, words, self._records, keep_skipped=self._keep_skipped)
        return Forest(arena, root.node, packed=False)

    def _phrase(
        self, rule: Rule, parts: list[_GraftedNode], cursor: int, whole: bool
    ) -> _GraftedNode:
        """Deleted words go into the lowest phrase that has words on both sides of them."""
        children: list[_GraftedNode] = []
        moved = []  # for each symbol of the rule, its index among the children
        reached = 0 if whole else None
        for part in parts:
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
            number = self._number((number, rhs, *moved), lambda: _widened(rule, rhs, moved))
        return self._record(number, rule.lhs, children, cursor)

    def _junk(self, first: int, last: int, phrases: Sequence[_GraftedNode] = ()) -> _GraftedNode:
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
        number = self._number((rhs, symbol), lambda: Rule(0, symbol, rhs))
        return self._record(number, symbol, children, cursor)

    def _record(
        self, rule: int, symbol: SymbolId, children: list[_GraftedNode], cursor: int
    ) -> _GraftedNode:
        solid = [child for child in children if child.first < child.last]
        first, last = (solid[0].first, solid[-1].last) if solid else (cursor, cursor)
        node = add_packed_node(self._records, rule, first, last, [child.node for child in children])
        return _GraftedNode(symbol, node, first, last)

    def _number(self, key: object, make: Callable[[], Rule]) -> int:
        if key not in self._numbers:
            self._numbers[key] = len(self._rules)
            self._rules.append(make())
        return self._numbers[key]


def _widened(rule: Rule, rhs: tuple[SymbolId, ...], moved: list[int]) -> Rule:
    """The rule with errors among its symbols. Neither they nor a missing token are dropped."""
    shape, ends = rule.shape, [*moved, len(rhs)]
    roles = dict(zip(moved, shape.roles, strict=False))
    shape = replace(
        shape,
        dropped=tuple(moved[i] for i in shape.dropped if rhs[moved[i]] == rule.rhs[i]),
        blanks=tuple(ends[i] for i in shape.blanks),
        roles=tuple(roles.get(i, "") for i in range(len(rhs))) if roles else (),
    )
    return replace(rule, rhs=rhs, head=moved[rule.head] if moved else 0, shape=shape)
