"""Parse trees. Children are made when first read, and nothing here recurses on a tree's depth."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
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
from lrgen.trees.features import NO_FEATURES, Features
from lrgen.trees.forest.weights import log_of_tree, logs_of, probability_of
from lrgen.trees.shaping import ShownChild, collapsed, shown_children
from lrgen.trees.tokens import SKIPPED, Token, TokenList


class Tree:
    """A phrase. Trees are equal when their symbols and children are."""

    __slots__ = (
        "_arena",
        "_children",
        "_head",
        "_log",
        "_node",
        "_roles",
        "end",
        "rule",
        "start",
        "symbol",
    )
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
        self._head: tuple[Token | None, ...] = ()  # the head word, once the arena is gone
        self._roles: tuple[str, ...] = ()
        self._arena: Arena | None = None
        self._node = 0
        self._log: float | None = None  # of a pickled tree

    @property
    def children(self) -> tuple[Tree | Token, ...]:
        return self._read_children() if self._children is None else self._children

    def _read_children(self) -> tuple[Tree | Token, ...]:
        if self._children is None:
            assert self._arena is not None
            if parts.ENGINE and self._arena.hand_to_engine():
                return _CLASSES.children(self)
            children, self._roles = self._arena.children(self._node, self.start, self.end)
            self._children = children
        return self._children

    def child(self, name: str) -> Tree | Token | None:
        """The first child that the rule gives this name, or None."""
        return next(iter(self.children_named(name)), None)

    def children_named(self, name: str) -> tuple[Tree | Token, ...]:
        named = zip(self.children, self._roles, strict=False)
        return tuple(child for child, role in named if role and role == name)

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
            if node._head or not node.parts:
                return node._head[0] if node._head else None
            node = node.parts[0]
        return node

    @property
    def features(self) -> Features:
        """Its feature structure, which is empty unless the grammar has features."""
        return NO_FEATURES

    @property
    def probability(self) -> float | None:
        """The product of the weights of its rules and words. None if no parser made this tree."""
        log = self.log_probability
        return None if log is None else probability_of(log)

    @property
    def log_probability(self) -> float | None:
        return self._log if self._arena is None else self._arena.log_probability(self._node)

    def walk(self) -> Iterator[Tree | Token]:
        """This tree and everything in it, parents first, from left to right."""
        if parts.ENGINE and self._arena is not None and self._arena.suits_engine():
            return _CLASSES.walk(self)
        return self._walk()

    def _walk(self) -> Iterator[Tree | Token]:
        yield self
        path, row = [], iter(self.children)
        while True:
            for node in row:
                if type(node) is Token:
                    yield node
                elif node is not None:
                    yield node
                    if isinstance(node, Tree):
                        path.append(row)
                        row = iter(node.children)
                        break
            else:
                if not path:
                    return
                row = path.pop()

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
        pieces, path = ["(", str(self.symbol)], [iter(self.children)]
        while path:
            for node in path[-1]:
                if isinstance(node, Tree):
                    pieces.append(f" ({node.symbol}")
                    path.append(iter(node.children))
                    break
                if node is not None:
                    pieces += (" ", node.sexpr() if isinstance(node, Token) else repr(node))
            else:
                pieces.append(")")
                path.pop()
        return "".join(pieces)

    def latex(self) -> str:
        """The tree as a `forest` environment, for the LaTeX package of that name."""
        from lrgen.render.tree.latex import tree_latex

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
        shape, total = self._shape(), 0
        while batch := tuple(islice(shape, 1024)):
            total = hash((total, batch))
        return total

    def __repr__(self) -> str:
        return f"<Tree {self.sexpr()}>"

    def __str__(self) -> str:
        return self.sexpr()

    def __reduce__(self) -> tuple[Any, ...]:
        from lrgen.trees.pickling import flatten, unflatten

        return unflatten, (flatten(self),), (None, {"_log": self.log_probability})


_Row = tuple[tuple[Tree | Token, ...], tuple[str, ...]]


@dataclass(frozen=True, slots=True, eq=False)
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

    def suits_engine(self) -> bool:
        is_native = isinstance(self.records, memoryview) and not self.tokens.skipped
        return is_native and can_hide(self.grammar, self.tokens.source, self.limits)

    def hand_to_engine(self) -> bool:
        """Let the engine make the children, if it built the records. True only the first time."""
        if self._maker is not None or not self.suits_engine():
            return False
        maker = node_maker(self.grammar, self.tokens, self.records, self.keep_skipped)
        object.__setattr__(self, "_maker", maker)
        return True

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
    _CLASSES = native.engine.NodeClasses(Tree, Token, Arena)
    Tree.children = property(_CLASSES.children)  # type: ignore[assignment, method-assign]
