"""Parse trees. Children are made when first read, and nothing here recurses on a tree's depth."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from lrgen.grammar.model import Grammar, SymbolId
from lrgen.trees.arena import CHILDREN, END, NO_NODE, RULE, START, Node, Records, children_of
from lrgen.trees.shaping import Child, collapsed, shown_children
from lrgen.trees.tokens import Token, TokenList

_Flat = Token | tuple[str, int, int | None, int, int, int]


class Tree:
    """A phrase. Trees are equal when their symbols and children are."""

    __slots__ = ("_arena", "_children", "_head", "_node", "end", "rule", "start", "symbol")
    __match_args__ = ("symbol", "children")

    def __init__(
        self,
        symbol: str,
        children: Iterable[Tree | Token] = (),
        *,
        rule: int | None = None,
        start: int = 0,
        end: int = 0,
    ) -> None:
        self.symbol = symbol
        self.rule = rule
        """The number of the rule that made this phrase."""
        self.start = start
        self.end = end
        self._children: tuple[Tree | Token, ...] | None = tuple(children)
        self._head = 0
        self._arena: Arena | None = None
        self._node = 0

    @property
    def children(self) -> tuple[Tree | Token, ...]:
        if self._children is None:
            assert self._arena is not None
            self._children = self._arena.children(self._node, self.start, self.end)
        return self._children

    @property
    def parts(self) -> tuple[Tree | Token, ...]:
        """The children, without the None that Lark's `[...]` leaves where it is absent."""
        return tuple(child for child in self.children if child is not None)

    @property
    def head(self) -> Token | None:
        """The word that the rules' head marks lead to; None if they lead to an empty phrase."""
        node: Tree | Token = self
        while isinstance(node, Tree):
            if node._arena is not None:
                return node._arena.head(node._node)
            if not (parts := node.parts):
                return None
            node = parts[min(node._head, len(parts) - 1)]
        return node

    def walk(self) -> Iterator[Tree | Token]:
        """This tree and everything in it, parents first, from left to right."""
        return (node for node in self._nodes() if node is not None)

    def _nodes(self) -> Iterator[Tree | Token]:
        todo: list[Tree | Token] = [self]
        while todo:
            node = todo.pop()
            yield node
            if isinstance(node, Tree):
                todo += reversed(node.children)

    def tokens(self) -> Iterator[Token]:
        return (node for node in self.walk() if isinstance(node, Token))

    def sexpr(self) -> str:
        """The tree on one line: `(NP (det a) (n man))`."""
        parts: list[str] = []
        todo: list[Tree | Token | None] = [self]
        while todo:
            node = todo.pop()
            if isinstance(node, Tree):
                parts.append(f" ({node.symbol}")
                todo += (None, *reversed(node.parts))
            else:
                parts.append(")" if node is None else f" {node.sexpr()}")
        return "".join(parts)[1:]

    def latex(self) -> str:
        """The tree as a `forest` environment, for the LaTeX package of that name."""
        from lrgen.render.tree_latex import tree_latex

        return tree_latex(self)

    def _repr_svg_(self) -> str | None:
        from lrgen.render.notebook import picture

        return picture(self)

    def _shape(self) -> Iterator[object]:
        return ((n.symbol, len(n.children)) if isinstance(n, Tree) else n for n in self._nodes())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tree):
            return NotImplemented
        return all(a == b for a, b in zip(self._shape(), other._shape(), strict=True))

    def __hash__(self) -> int:
        return hash(tuple(self._shape()))

    def __repr__(self) -> str:
        return f"<Tree {self.sexpr()}>"

    def __str__(self) -> str:
        return self.sexpr()

    def __reduce__(self) -> tuple[Any, ...]:
        flat: list[_Flat] = [
            (n.symbol, len(n.children), n.rule, n.start, n.end, n._head)
            if isinstance(n, Tree)
            else n
            for n in self._nodes()
        ]
        return _unflatten, (flat,)


def _unflatten(flat: list[_Flat]) -> Tree | Token:
    built: list[Tree | Token] = []
    for entry in reversed(flat):
        if not isinstance(entry, tuple):
            built.append(entry)
        else:
            symbol, size, rule, start, end, head = entry
            children = [built.pop() for _ in range(size)]
            tree = Tree(symbol, children, rule=rule, start=start, end=end)
            tree._head = head
            built.append(tree)
    return built[0]


@dataclass(frozen=True, slots=True, eq=False)
class Arena:
    """A runtime's records, with the grammar and the tokens that give them their meaning."""

    grammar: Grammar
    tokens: TokenList
    records: Records
    keep_skipped: bool = False
    """Whether trees drop nothing, and show skipped text as tokens."""
    _heads: dict[Node, Token | None] = field(default_factory=dict, init=False, repr=False)

    def token(self, position: int, terminal: SymbolId) -> Token:
        tokens, symbol = self.tokens, self.grammar.symbols[terminal]
        start, end = tokens.starts[position], tokens.ends[position]
        text = tokens.source.text[start:end]
        return Token(symbol.name, text, start, end, tokens.source, symbol.anonymous)

    def tree(self, node: Node, low: int = 0, high: int | None = None) -> Tree:
        """The tree at a node. If it is empty, it is placed between the offsets `low` and `high`."""
        rule = self.records[node + RULE]
        first, last = self.records[node + START], self.records[node + END] - 1
        if first <= last:
            start, end = self.tokens.starts[first], self.tokens.ends[last]
        else:
            start = max(low, self.tokens.ends[last] if first else 0)
            start = end = start if high is None else min(start, high)
        made_by = self.grammar.rules[rule]
        symbol = made_by.shape.label or self.grammar.names[made_by.lhs]
        tree = Tree(symbol, rule=rule, start=start, end=end)
        tree._arena, tree._node, tree._children = self, node, None
        tree._head = made_by.head
        return tree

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

    def children(self, node: Node, low: int, high: int) -> tuple[Tree | Token, ...]:
        if self.grammar.is_shaped:
            shown = shown_children(self.grammar, self.records, node)
            return tuple(self._shown(child, low, high) for child in shown)
        rhs = self.grammar.rules[self.records[node + RULE]].rhs
        return tuple(
            self.token(~child, symbol) if child < 0 else self.tree(child, low, high)
            for child, symbol in zip(children_of(self.records, node), rhs, strict=True)
        )

    def root(self, node: Node) -> Tree:
        """The tree of a whole input. It gives way to an only child, but never to a token."""
        inner = collapsed(self.grammar, self.records, Child(node, 0, "")).node
        return self.tree(inner if inner >= 0 else node)

    def _shown(self, child: Child, low: int, high: int) -> Any:
        node, symbol, _ = collapsed(self.grammar, self.records, child)
        if node < 0:
            return None if node == NO_NODE else self.token(~node, symbol)
        return self.tree(node, low, high)
