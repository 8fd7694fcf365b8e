"""What EBNF's helper phrases hold, for resolvers.

A repetition grows by an item at a time, and a resolver may look at it after each. So the items that
were made for it are kept and added to: making them all again would take quadratic time.
"""

from __future__ import annotations

from collections.abc import Iterator

from lrgen.grammar.model import Rule
from lrgen.trees.arena import CHILDREN, NO_NODE, RULE, Node
from lrgen.trees.shaping import collapsed, shown_children
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Arena, Tree

Phrases = tuple[Tree | Token, ...]


class Repetitions:
    def __init__(self, arena: Arena) -> None:
        self.arena = arena
        self._latest: dict[Node, Phrases] = {}

    def written(self, phrase: Tree | Token) -> Phrases:
        """The phrase itself, or if it is a helper, what it holds."""
        grammar = self.arena.grammar
        if not (isinstance(phrase, Tree) and grammar.symbols[self._rule(phrase._node).lhs].helper):
            return (phrase,)
        node, longer = phrase._node, []
        while node not in self._latest and self._adds_to_itself(node):
            longer.append(node)
            node = self.arena.records[node + CHILDREN]
        items = self._latest.pop(node) if node in self._latest else self.arena.tree(node).parts
        items += tuple(item for node in reversed(longer) for item in self._added(node))
        self._latest[phrase._node] = items
        return items

    def _rule(self, node: Node) -> Rule:
        return self.arena.grammar.rules[self.arena.records[node + RULE]]

    def _adds_to_itself(self, node: Node) -> bool:
        rule = self._rule(node)
        is_plain = rule.shape.inline and 0 not in rule.shape.dropped and 0 not in rule.shape.blanks
        return is_plain and rule.rhs[:1] == (rule.lhs,)

    def _added(self, node: Node) -> Iterator[Tree | Token]:
        grammar, records = self.arena.grammar, self.arena.records
        for child in shown_children(grammar, records, node, first=1):
            if (child := collapsed(grammar, records, child)).node != NO_NODE:
                yield self.arena.phrase(child.node, child.symbol)
