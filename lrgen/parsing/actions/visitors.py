"""Visitors and transformers. Their methods are called as actions are, and nothing recurses."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast

from lrgen.base import parts
from lrgen.parsing.actions.dispatch import NodeActions
from lrgen.parsing.actions.lookup import (
    located,
    reserved,
)
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

__all__ = ["Transformer", "Visitor", "located"]

if TYPE_CHECKING:
    import typing_extensions

    _Value_co = typing_extensions.TypeVar("_Value_co", covariant=True, default=Any)
else:
    _Value_co = TypeVar("_Value_co", covariant=True)


class _Walker:
    _lrgen_actions: object = None

    def __init__(self, actions: object = None) -> None:
        """Subclass this and write methods, or else give a mapping or an object that has them."""
        self._lrgen_actions = actions


class Visitor(_Walker):
    """Walks a tree, and calls the method that each node's symbol names.

    Subclass it, or pass it a mapping or an object of functions. A rule's method gets the children,
    and a token's method gets the text.

    Examples:
        >>> tree = lrgen.Parser(lrgen.load_grammar("calc")).parse("1 + 2")
        >>> lrgen.Visitor({"NUMBER": print}).visit(tree)
        1
        2
    """

    def visit(self, tree: Tree | Token) -> None:
        """Visit parents before their children, from left to right."""
        methods, todo = NodeActions(actions_of(self), tree), [tree]
        while todo:
            node = todo.pop()
            if isinstance(node, Tree):
                todo += reversed(node.children)
            methods.visit(node)

    def visit_bottom_up(self, tree: Tree | Token) -> None:
        """Visit children before their parents, from left to right."""
        methods = NodeActions(actions_of(self), tree)
        for node in _bottom_up(tree):
            methods.visit(node)

    reserved(visit)
    reserved(visit_bottom_up)


class Transformer(_Walker, Generic[_Value_co]):
    """Makes a value of a tree, and can also be a parser's actions.

    Subclass it, or pass it a mapping or an object of functions. The method that a rule names gets
    the values of the children, and a token's method gets the text. In a recovered tree, the methods
    `error` and `missing` get those nodes. To a type checker, a parser whose actions are a
    `Transformer[T]` returns a `T`.

    Examples:
        >>> class Numbers(lrgen.Transformer):
        ...     NUMBER = int
        ...     def expr(self, *children):
        ...         return sum(child for child in children if isinstance(child, int))
        >>> Numbers().transform(lrgen.Parser(lrgen.load_grammar("calc")).parse("1 + 2"))
        3
    """

    def transform(self, tree: Tree | Token) -> _Value_co:
        """What the methods make of the tree, children first. The tree is not changed."""
        methods = NodeActions(actions_of(self), tree)
        if parts.VALUES and isinstance(tree, Tree) and hasattr(tree._arena, "samples"):
            from lrgen.parsing.recovery.pruning import as_promised

            tree, takers = as_promised(tree, actions_of(self))
            methods.update((symbol, (taker, True)) for symbol, taker in takers.items())
        values: list[Any] = []
        for node in _bottom_up(_without_root(tree)):
            if isinstance(node, Tree):
                base = len(values) - len(node.children)
                values[base:] = [methods.of_tree(node, values[base:])]
            else:
                values.append(methods.of_token(node) if isinstance(node, Token) else node)
        return cast("_Value_co", values[0])

    reserved(transform)


def actions_of(given: object) -> object:
    """A visitor or a transformer that was made from other actions stands for those."""
    if isinstance(given, _Walker) and given._lrgen_actions is not None:
        return given._lrgen_actions
    return given


def _bottom_up(tree: object) -> Iterator[object]:
    todo = [(tree, False)]
    while todo:
        node, opened = todo.pop()
        if opened or not isinstance(node, Tree):
            yield node
        else:
            todo.append((node, True))
            todo += [(child, False) for child in reversed(node.children)]


def _without_root(tree: Tree | Token) -> Tree | Token:
    """Collapse the root too. A parser keeps it only because its result must be a `Tree`."""
    if isinstance(tree, Tree) and tree._arena is not None and tree.rule is not None:
        collapses = tree._arena.grammar.rules[tree.rule].shape.collapse
        if collapses and len(tree.children) == 1:
            return tree.children[0]
    return tree
