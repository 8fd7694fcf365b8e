"""The values that actions leave in a tree are drawn as leaves, each by its `repr`."""

from __future__ import annotations

from typing import Any

from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree


def with_values_as_tokens(tree: Tree) -> Tree:
    """A copy in which a literal token stands for each value, or the tree itself if it has none."""
    if tree._arena or all(isinstance(node, Tree | Token) for node in tree.walk()):
        return tree
    built: list[Any] = []
    for node in reversed(list(tree._nodes())):
        if isinstance(node, Tree):
            children = [built.pop() for _ in node.children]
            copy = Tree(node.symbol, children, rule=node.rule, start=node.start, end=node.end)
            copy._head = node._head if node._arena is None else (node.head,)
            built.append(copy)
        else:
            built.append(node if node is None or isinstance(node, Token) else _as_token(node))
    root: Tree = built[0]
    return root


def _as_token(value: object) -> Token:
    text = repr(value)
    return Token(text, text, anonymous=True)
