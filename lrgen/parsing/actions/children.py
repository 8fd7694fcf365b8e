"""Children that carry their names and offsets, for keywords and for trees that keep all text."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from typing import Any, NamedTuple

from lrgen.base.diagnostics import Span
from lrgen.grammar.model import RuleId, SymbolId
from lrgen.parsing.actions.plan import COLLAPSE, OUTER, Plan
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Arena, Tree


class ChildValue(NamedTuple):
    """A value on the machine's stack. It has a name of its own only if a rule collapsed to it."""

    value: Any
    role: str
    start: int
    end: int


class InlinedChildren(NamedTuple):
    """The children of one rule, and the names that it gives them."""

    children: Sequence[ChildValue | InlinedChildren | None]
    roles: Sequence[str]

    def flat(self) -> list[ChildValue]:
        flat: list[ChildValue] = []
        todo: list[tuple[ChildValue | InlinedChildren | None, str]] = [(self, "")]
        while todo:
            child, role = todo.pop()
            if isinstance(child, InlinedChildren):
                roles = [role if own == OUTER else own for own in child.roles]
                todo += reversed([*zip(child.children, roles, strict=True)])
            elif child is None:
                flat.append(ChildValue(None, "", -1, -1))
            else:
                flat.append(ChildValue(child[0], role, child[2], child[3]) if role else child)
        return flat


def only_child(plan: Plan, rule: RuleId, children: list[ChildValue]) -> ChildValue | None:
    """The child that takes the place of a collapsing rule."""
    return children[0] if plan.rule_flags[rule] & COLLAPSE and len(children) == 1 else None


class TextKeeper:
    """Makes the trees of rules without an action, with the tokens and the text between children."""

    def __init__(self, arena: Arena) -> None:
        self._arena = arena
        self._shifted: list[tuple[int, int, SymbolId]] = []
        self._last: Tree | None = None

    def shift(self, terminal: SymbolId, position: int) -> None:
        self._shifted.append((self._arena.tokens.starts[position], position, terminal))

    def tree(self, symbol: str, rule: RuleId, span: Span, children: list[ChildValue]) -> Tree:
        row, at = [], span.start
        for child in children:
            if child.end >= at:
                row += self._between(at, child.start)
                at = child.end
            row.append(child.value)
        row += self._between(at, span.end)
        self._last = Tree(symbol, row, rule=rule, start=span.start, end=span.end)
        self._last._source = span.source
        return self._last

    def root(self, value: Any) -> Any:
        """A tree at the root also holds the text before and after it."""
        if self._last is None or value is not self._last:
            return value
        start, end = self._arena.tokens.extent or (0, len(self._arena.tokens.source.text))
        row = *self._between(start, value.start), *value.children, *self._between(value.end, end)
        root = Tree(value.symbol, row, rule=value.rule, start=start, end=end)
        root._source = value._source
        return root

    def _between(self, low: int, high: int) -> list[Token]:
        row, shifted = [], self._shifted
        within = shifted[bisect_left(shifted, (low,)) : bisect_left(shifted, (high,))]
        for _, position, terminal in within:
            token = self._arena.token(position, terminal)
            if token.text:
                row += [*self._arena.skipped(low, token.start), token]
                low = token.end
        return row + self._arena.skipped(low, high)
