"""A tree as one flat list, so that it pickles at any depth."""

from __future__ import annotations

from typing import Any

from lrgen.base import parts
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
    return flat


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
