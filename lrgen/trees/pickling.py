"""A tree as one flat list, so that it pickles at any depth."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from lrgen.base import parts
from lrgen.base.diagnostics import Source, Span
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

_TOKEN, _TREE, _OTHER, _PLACE, _FLAGS = range(5)


def flatten(tree: Tree) -> list[Any]:
    """One list of plain values: pickle recurses on what is nested, and remembers every object.

    It is read from its end, so each entry's kind comes last. A phrase is followed by its head word.
    """
    flat: list[Any] = []
    for node in tree._nodes():
        leaves: tuple[Token | None, ...]
        if isinstance(node, Tree):
            leaves = node._head if node._arena is None else (node.head,)
            if parts.VALUES and (flags := node._list_flags()):
                flat += (flags, _FLAGS)
            flat += (node._own_source(), node._empty_at(), _PLACE)
            flat += (node.symbol, node.rule, node.start, node.end, len(node.children))
            flat += (node._roles, len(leaves), _TREE)
        else:
            leaves = (node,)
        for leaf in leaves:
            if type(leaf) is Token:
                flat += (leaf.symbol, leaf.text, leaf.start, leaf.end)
                flat += (leaf._source, leaf.anonymous, _TOKEN)
            else:
                flat += (leaf, _OTHER)
    if parts.EXCERPTS:
        return _with_excerpts(tree, flat)
    return flat


def _with_excerpts(tree: Tree, flat: list[Any]) -> list[Any]:
    """All the nodes from one input share one excerpt of it."""
    from lrgen.base.io.cutting import cut_source, cut_sources

    if (own := tree._own_source()) and cut_source(own, tree.start, tree.end) is own:
        return flat
    cuts = cut_sources(_places_in(tree))
    return [cuts.get(id(value), value) for value in flat]


def _places_in(tree: Tree) -> Iterator[tuple[Source, int, int]]:
    for node in tree._nodes():
        if isinstance(node, Token):
            yield node._source, node.start, node.end
        elif isinstance(node, Tree) and (source := node._own_source()):
            yield source, node.start, node.end
            if (at := node._empty_at()) is not None:
                yield source, at, at


def span_of_copies(tree: Tree, reach: Span) -> Span:
    """The span of a tree that was built by hand, whose nodes may each have an excerpt."""
    from lrgen.base.io.cutting import covering

    span = Span(reach.source, tree.start, tree.end) if tree.end else reach
    return covering(span, (Span(*place) for place in _places_in(tree)))


class _MovedToken(NamedTuple):
    """Unpickled, it is the token in another source."""

    token: Token
    source: Source

    def __reduce__(self) -> tuple[Any, ...]:
        token = self.token
        return Token, (
            token.symbol,
            token.text,
            token.start,
            token.end,
            self.source,
            token.anonymous,
        )


def rows_with_excerpts(rows: list[Any]) -> list[Any]:
    """The same for the rows of typed nodes: each is a class, a place, its fields, and more."""
    if not parts.EXCERPTS:
        return rows
    from lrgen.base.io.cutting import cut_sources

    tokens = {id(field): field for row in rows for field in row[2] if type(field) is Token}
    places = [(place[2], *place[:2]) for _, place, _, _ in rows if place]
    cuts = cut_sources([*places, *((t._source, t.start, t.end) for t in tokens.values())])
    moved = {key: _MovedToken(token, cuts[id(token._source)]) for key, token in tokens.items()}
    return [
        (
            kind,
            place and (*place[:2], cuts[id(place[2])]),
            [moved.get(id(f), f) for f in fields],
            nested,
        )
        for kind, place, fields, nested in rows
    ]


def unflatten(flat: list[Any]) -> Any:
    built: list[Any] = []
    at = len(flat)
    while at:
        if flat[at - 1] == _TOKEN:
            at -= 7
            built.append(Token(*flat[at : at + 6]))
        elif flat[at - 1] == _OTHER:
            at -= 2
            built.append(flat[at])
        elif parts.VALUES and flat[at - 1] == _FLAGS:
            at -= 2
            built[-1]._remember().list_flags = flat[at]
        elif flat[at - 1] == _PLACE:
            at -= 3
            built[-1]._place(*flat[at : at + 2])
        else:
            at -= 8
            symbol, rule, start, end, size, roles, heads = flat[at : at + 7]
            head = (built.pop(),) if heads else ()
            children = [built.pop() for _ in range(size)]
            tree = Tree(symbol, children, rule=rule, start=start, end=end)
            tree._head, tree._roles = _shared(head, children), roles
            built.append(tree)
    return built[0]


def _shared(head: tuple[Any, ...], children: list[Any]) -> tuple[Any, ...]:
    """A child's own object for the same head word, if it has one."""
    for child in children if head and head[0] else ():
        own: tuple[Any, ...] = child._head if isinstance(child, Tree) else (child,)
        if own and isinstance(own[0], Token) and own == head and own[0].start == head[0].start:
            return own
    return head
