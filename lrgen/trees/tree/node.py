"""A tree's node. Children are made when first read, and nothing recurses on a tree's depth."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from lrgen.base import parts
from lrgen.base.diagnostics import Source, Span
from lrgen.base.errors import UsageError
from lrgen.trees.engine import native_walk
from lrgen.trees.features import NO_FEATURES, Features
from lrgen.trees.forest.weights import probability_of
from lrgen.trees.named import has_named_children, list_flags
from lrgen.trees.tokens import NOWHERE, Token
from lrgen.trees.tree.derived import FromSpan, Memo
from lrgen.trees.tree.hashing import edit_count

if TYPE_CHECKING:
    from lrgen.trees.tree.records import Arena

_SHORT_ROW = 8


class Tree:
    """A node of a parse tree.

    Trees are equal when their symbols, token texts and features are; positions do not count.
    Printing, comparing, hashing, copying and pickling work at any depth. A value that an action
    left in a tree is shown by its `repr`. In Jupyter a tree draws itself as SVG, whose nodes have
    `data-start` and `data-end` (token indices) and `data-rule`.

    Offsets count code points from 0, and lines and columns count from 1. For a list of words, they
    are those of the words joined by spaces. Pickled and transformed trees keep their positions. A
    tree that you build without offsets takes its position from the parsed nodes in it.

    Examples:
        >>> tree = lrgen.Parser(lrgen.load_grammar("json")).parse('{"a": 1, "b": [2, 3]}')
        >>> [number.text for number in tree.find_all("NUMBER")]
        ['1', '2', '3']
        >>> match tree.find("array"):
        ...     case lrgen.Tree("array", [_, first, *_]):
        ...         print(first.text, first.column)
        2 16

    Attributes:
        symbol: The nonterminal, or the label of its rule.
        children: A tuple of trees and tokens, as the grammar shapes them.
        rule: The number of the rule that made it, or None.
        text: The input from `start` to `end`, with any skipped text and dropped tokens.
        start, end: Its offsets in the input.
        line, column: Where it starts.
        end_line, end_column: Where it ends.
    """

    __slots__ = (
        "_arena",
        "_children",
        "_head",
        "_log",
        "_memo",
        "_node",
        "_roles",
        "_source",
        "end",
        "rule",
        "start",
        "symbol",
    )
    __match_args__ = ("symbol", "children")
    symbol: str

    text = FromSpan(lambda span: span.source.text[span.start : span.end])
    line = FromSpan(lambda span: span.line)
    column = FromSpan(lambda span: span.column)
    end_line = FromSpan(lambda span: span.source.locate(span.end)[0])
    end_column = FromSpan(lambda span: span.source.locate(span.end)[1])

    def __init__(
        self,
        symbol: str,
        children: Iterable[Tree | Token] = (),
        *,
        rule: int | None = None,
        start: int = 0,
        end: int = 0,
    ) -> None:
        self._raw_symbol = symbol  # type: ignore[misc]
        self.rule = rule
        self.start = start
        self.end = end
        self._children: tuple[Tree | Token, ...] | None = tuple(children)
        self._head: tuple[Token | None, ...] = ()  # the head word, once the arena is gone
        self._roles: tuple[str, ...] = ()
        self._arena: Arena | None = None
        self._node = 0
        self._log: float | None = None  # of a pickled tree
        self._source: Source | None = None  # once the arena is gone
        self._memo: Memo | None = None

    @property
    def children(self) -> tuple[Tree | Token, ...]:
        return self._read_children() if self._children is None else self._children

    def _read_children(self) -> tuple[Tree | Token, ...]:
        if self._children is None:
            assert self._arena is not None
            if parts.ENGINE and self._arena.hand_to_engine():
                return self.children
            children, self._roles = self._arena.children(self._node, self.start, self.end)
            self._children = children
        return self._children

    def child(self, name: str) -> Tree | Token | None:
        """The first child with this name, or None."""
        return next(iter(self.children_named(name)), None)

    def children_named(self, name: str) -> tuple[Tree | Token, ...]:
        """All the children with this name."""
        named = zip(self.children, self._roles, strict=False)
        return tuple(child for child, role in named if role and role == name)

    @property
    def parts(self) -> tuple[Tree | Token, ...]:
        """The children that are not None.

        Lark's `[...]` leaves None where it is absent. `walk`, `tokens` and `sexpr` skip it too.
        """
        if self._memo and self._memo.parts is not None:
            return self._memo.parts
        present = tuple(child for child in self.children if child is not None)
        if len(self.children) > _SHORT_ROW:
            self._remember().parts = present
        return present

    @property
    def head(self) -> Token | None:
        """The head word, or None.

        It is the token that the rules' head marks lead to, even if the tree has dropped it.
        """
        node: Tree | Token = self
        while isinstance(node, Tree):
            if node._arena is not None:
                return node._arena.head(node._node)
            if node._head or not node.parts:
                return node._head[0] if node._head else None
            node = node.parts[0]
        return node if isinstance(node, Token) else None

    @property
    def features(self) -> Features:
        """Its feature structure, as a mapping.

        It is empty unless the grammar has features.
        """
        return NO_FEATURES

    @property
    def probability(self) -> float | None:
        """The product of the weights in it.

        It is None for a tree that no parser made.
        """
        log = self.log_probability
        return None if log is None else probability_of(log)

    @property
    def log_probability(self) -> float | None:
        """The natural logarithm of `probability`."""
        return self._log if self._arena is None else self._arena.log_probability(self._node)

    def walk(self) -> Iterator[Tree | Token]:
        """This tree and everything in it, parents first, from left to right."""
        if parts.ENGINE and self._arena is not None and self._arena.hand_to_engine():
            return native_walk(self)
        return self._walk()

    def find_all(self, *symbols: str) -> Iterator[Tree | Token]:
        """The nodes of `walk` that have one of these symbols.

        On the native backend this is faster than filtering `walk`, since it does not make the nodes
        that it passes.
        """
        if not all(isinstance(symbol, str) for symbol in symbols):
            raise UsageError.of("bad-argument", "each symbol to find must be a string")
        if parts.ENGINE and self._arena is not None and self._arena.hand_to_engine():
            return native_walk(self, symbols)
        return (n for n in self._walk() if isinstance(n, Tree | Token) and n.symbol in symbols)

    def find(self, *symbols: str) -> Tree | Token | None:
        """The first of `find_all`, or None."""
        return next(self.find_all(*symbols), None)

    def parent_of(self, node: Tree | Token) -> Tree | None:
        """The parent of a node of this tree; None for the root.

        A node does not refer to its parent, so ask the root. The first call indexes the whole tree,
        and later calls take constant time. Equal nodes are told apart.
        """
        memo = self._remember()
        if memo.parents is None:
            trees = (tree for tree in self.walk() if isinstance(tree, Tree))
            memo.parents = {id(c): None if t is self else t for t in trees for c in t.children}
        if id(node) in memo.parents:
            parent: Tree | None = memo.parents[id(node)]
            return self if parent is None else parent
        if node is not self:
            raise UsageError.of("bad-argument", "the node is not in this tree")
        return None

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
        """The leaves, in order."""
        return (node for node in self.walk() if isinstance(node, Token))

    def sexpr(self) -> str:
        """The tree on one line: `(NP (det a) (n man))`.

        A named token is `(name text)`, and a literal is its text. Control characters are escaped.
        """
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
        """The tree for LaTeX's `forest` package."""
        from lrgen.render.tree.latex import tree_latex

        return tree_latex(self)

    def _repr_svg_(self) -> str | None:
        from lrgen.render.notebook import picture

        return picture(self)

    def _remember(self) -> Memo:
        self._memo = self._memo or Memo()
        return self._memo

    def _bottom_up(self, is_due: Callable[[Tree], bool]) -> Iterator[Tree]:
        """The trees that are due, children first. The caller makes each one no longer due."""
        todo = [self]
        while todo:
            if not is_due(tree := todo.pop()):
                continue
            if due := [c for c in tree.children if isinstance(c, Tree) and is_due(c)]:
                todo += (tree, *due)
            else:
                yield tree

    def _own_source(self) -> Source | None:
        return self._arena.tokens.source if self._arena else self._source

    def _span(self) -> Span:
        """A tree that was built by hand lies where its children do, unless it has offsets."""
        if source := self._own_source():
            return Span(source, self.start, self.end)
        for tree in self._bottom_up(lambda t: not (t._own_source() or t._remember().span)):
            nodes = (c._span() for c in tree.children if isinstance(c, Tree | Token))
            spans = [span for span in nodes if span.source.text] or [Span(NOWHERE, 0, 0)]
            start, end = min(s.start for s in spans), max(s.end for s in spans)
            tree._remember().span = Span(spans[0].source, start, end)
        span = self._remember().span
        assert span
        if parts.EXCERPTS:
            from lrgen.trees.pickling import span_of_copies

            return span_of_copies(self, span)
        return Span(span.source, self.start, self.end) if self.end else span

    def _empty_at(self) -> int | None:
        """Where actions see an empty node. A tree may have moved it, to lie within its parent."""
        if self._arena and self.start == self.end:
            return self._arena.tree(self._node).start
        return self._memo.empty_at if self._memo else None

    def _place(self, source: Source | None, empty_at: int | None = None) -> None:
        self._source = source
        if empty_at is not None:
            self._remember().empty_at = empty_at

    def _list_flags(self) -> Mapping[str, bool] | None:
        if parts.VALUES and self._arena and has_named_children(self._arena.grammar):
            return list_flags(self._arena.grammar, self.symbol)
        return self._memo.list_flags if self._memo else None

    def _key(self) -> object:
        """What equal trees share, besides their children."""
        return self.symbol, len(self.children)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tree):
            return NotImplemented
        return all(
            isinstance(b, Tree) and a._key() == b._key()
            if isinstance(a, Tree)
            else not isinstance(b, Tree) and a == b
            for a, b in zip(self._nodes(), other._nodes(), strict=True)
        )

    def __hash__(self) -> int:
        edits = edit_count()
        for tree in self._bottom_up(lambda t: t._remember().edits != edits):
            row = (c._remember().hash if isinstance(c, Tree) else c for c in tree.children)
            memo = tree._remember()
            memo.hash, memo.edits = hash((tree._key(), *row)), edits
        return self._remember().hash

    def __repr__(self) -> str:
        return f"<Tree {self.sexpr()}>"

    def __str__(self) -> str:
        return self.sexpr()

    def __reduce__(self) -> tuple[Any, ...]:
        from lrgen.trees.pickling import flatten, unflatten

        return unflatten, (flatten(self),), (None, {"_log": self.log_probability})
