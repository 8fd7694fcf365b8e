"""From a runtime's records to trees and tokens. `native/binding/nodes/children.hpp` is the twin."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from lrgen import native
from lrgen.base import parts
from lrgen.base.limits import Limits, in_force
from lrgen.grammar.model import Grammar, SymbolId
from lrgen.trees.arena import (
    CHILDREN,
    NO_NODE,
    RULE,
    START,
    STOP,
    Node,
    Records,
    alternatives_of,
    children_of,
)
from lrgen.trees.engine import can_hide, node_maker
from lrgen.trees.forest.weights import log_of_tree, logs_of
from lrgen.trees.shaping import ShownChild, collapsed, shown_children
from lrgen.trees.tokens import SKIPPED, Token, TokenList
from lrgen.trees.tree.hashing import count_edits
from lrgen.trees.tree.node import Tree

_Row = tuple[tuple[Tree | Token, ...], tuple[str, ...]]


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Arena:
    """A runtime's records, with the grammar and the tokens that give them their meaning."""

    grammar: Grammar
    tokens: TokenList
    records: Records
    keep_skipped: bool = False
    """Whether trees drop nothing, and show skipped text as tokens."""
    decorate: Callable[[Arena, Node], Tree] | None = None
    """Makes the whole tree at a node with its features, if the grammar has any."""
    limits: Limits = field(default_factory=in_force, repr=False)
    """Those of the parse, for the work that is done on its forest later."""
    _heads: dict[Node, Token | None] = field(default_factory=dict, init=False, repr=False)
    _wholes: dict[Node, Node] = field(default_factory=dict, init=False, repr=False)
    _maker: object = field(default=None, init=False, repr=False)

    def hand_to_engine(self) -> bool:
        """Let the engine make the children, if it built the records. True if it does."""
        if self._maker is None and type(self) is Arena and not self.tokens.skipped:
            records, source = self.records, self.tokens.source
            if isinstance(records, memoryview) and can_hide(self.grammar, source, self.limits):
                maker = node_maker(self.grammar, self.tokens, records, self.keep_skipped)
                object.__setattr__(self, "_maker", maker)
        return self._maker is not None

    def token(self, position: int, terminal: SymbolId) -> Token:
        tokens, symbol = self.tokens, self.grammar.symbols[terminal]
        start, end = tokens.starts[position], tokens.ends[position]
        text = tokens.source.text[start:end]
        return Token(symbol.name, text, start, end, tokens.source, symbol.anonymous)

    def tree(self, node: Node, low: int = 0, high: int | None = None) -> Tree:
        """The tree at a node. If it is empty, it is placed between the offsets `low` and `high`."""
        rule = self.records[node + RULE]
        first, last = self.records[node + START], self.records[node + STOP] - 1
        if first <= last:
            start, end = self.tokens.starts[first], self.tokens.ends[last]
        else:
            start = max(low, self.tokens.ends[last] if first else (self.tokens.extent or (0,))[0])
            start = end = start if high is None else min(start, high)
        made_by = self.grammar.rules[rule]
        symbol = made_by.shape.label or self.grammar.names[made_by.lhs]
        tree = Tree(symbol, rule=rule, start=start, end=end)
        tree._arena, tree._node, tree._children = self, node, None
        return tree

    def symbol(self, node: Node) -> str:
        """What a node of a forest is called: by a label only if all its readings have that one."""
        records, rules = self.records, self.grammar.rules
        made_by = [rules[records[record + RULE]] for record in alternatives_of(records, node)]
        label = made_by[0].shape.label
        agreed = label and all(rule.shape.label == label for rule in made_by)
        if (
            parts.ORDER
            and not agreed
            and (origin := made_by[0].origin)
            and not made_by[0].shape.inline
        ):
            return origin.rule
        return label if agreed else self.grammar.names[made_by[0].lhs]

    def phrase(self, node: Node, symbol: SymbolId) -> Tree | Token:
        return self.token(~node, symbol) if node < 0 else self.tree(node)

    def head(self, node: Node) -> Token | None:
        """The answer is kept for each node on the way, so a long chain of heads is walked once."""
        path = []
        while node not in self._heads:
            path.append(node)
            rule = self.grammar.rules[self.records[node + RULE]]
            child = self.records[node + CHILDREN + rule.head] if rule.rhs else None
            if child is None or child < 0:
                self._heads[node] = (
                    None if child is None else self.token(~child, rule.rhs[rule.head])
                )
            else:
                node = child
        self._heads.update(dict.fromkeys(path, self._heads[node]))
        return self._heads[node]

    def children(self, node: Node, low: int, high: int) -> _Row:
        """The children of a phrase between two offsets, and their names."""
        grammar, records, keep = self.grammar, self.records, self.keep_skipped
        if grammar.is_shaped or keep:
            shown = shown_children(grammar, records, node, keep)
            named = [collapsed(grammar, records, child, keep) for child in shown]
            row = tuple(self._shown(c, low, high) for c in named), tuple(c.role for c in named)
            return self._with_skipped(row, low, high) if keep else row
        rhs = grammar.rules[records[node + RULE]].rhs
        children = tuple(
            self.token(~child, symbol) if child < 0 else self.tree(child, low, high)
            for child, symbol in zip(children_of(records, node), rhs, strict=True)
        )
        return children, ()

    def root(self, node: Node) -> Tree:
        """The tree of a whole input. It gives way to an only child, but never to a token."""
        if self.decorate:
            return self.decorate(self, node)
        inner = collapsed(
            self.grammar, self.records, ShownChild(node, 0, ""), self.keep_skipped
        ).node
        tree = self.tree(inner if inner >= 0 else node)
        self._wholes[tree._node] = node
        if self.keep_skipped:
            tree.start, tree.end = self.tokens.extent or (0, len(self.tokens.source.text))
        return tree

    def log_probability(self, node: Node) -> float:
        """A root that gave way to its only child still counts."""
        if not parts.WEIGHTS:
            return 0.0
        logs = logs_of(self.grammar, self.tokens)
        weighted = logs.rules or logs.tokens
        return log_of_tree(logs, self.records, self._wholes.get(node, node)) if weighted else 0.0

    def _with_skipped(self, row: _Row, low: int, high: int) -> _Row:
        """Skipped text goes to the smallest phrase that reaches round it."""
        filled: list[tuple[Tree | Token, str]] = []
        for child, role in zip(*row, strict=True):
            if child is not None:
                filled += ((token, "") for token in self.skipped(low, child.start))
                low = max(low, child.end)
            filled.append((child, role))
        filled += ((token, "") for token in self.skipped(low, high))
        return tuple(child for child, _ in filled), tuple(role for _, role in filled)

    def skipped(self, low: int, high: int) -> list[Token]:
        """The text between two tokens. What has no name of its own is one `$skip`."""
        source, named, pieces = self.tokens.source, self.tokens.skipped, []
        within = named[bisect_left(named, (low,)) : bisect_left(named, (high,))]
        for start, end, name in (*within, (high, high, "")):
            if low <= start and end <= high:
                pieces += [(low, start, SKIPPED), (start, end, name)]
                low = end
        return [Token(name, source.text[a:b], a, b, source) for a, b, name in pieces if a < b]

    def _shown(self, child: ShownChild, low: int, high: int) -> Any:
        node, symbol, _ = child
        if node < 0:
            return None if node == NO_NODE else self.token(~node, symbol)
        return self.tree(node, low, high)


if parts.ENGINE and not native.MISSING:
    # The engine fills the slots of `Tree` and `Token` by name, and calls no `__init__`.
    native.engine.adopt_node_classes(Tree, Token, Arena)
count_edits(Tree, "symbol")
count_edits(Token, "symbol")
count_edits(Token, "text")
