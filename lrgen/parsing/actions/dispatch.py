"""Calling actions on the nodes of a finished tree, as the machine calls them in a parse."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from lrgen.base import parts
from lrgen.base.diagnostics import Span
from lrgen.base.errors import UsageError
from lrgen.parsing.actions.lookup import (
    SemanticAction,
    action_for,
    is_located,
    place_error,
    without_marks,
)
from lrgen.trees.named import list_flags
from lrgen.trees.tokens import NOWHERE, Token
from lrgen.trees.tree import Tree

if TYPE_CHECKING:  # `import lrgen` loads this module, and most programs need no keywords
    from lrgen.parsing.actions.keywords import KeywordCall

_CHECKED: WeakKeyDictionary[type, int] = WeakKeyDictionary()
"""For each class of actions, the identity of the last grammar that its names were compared with."""


class NodeActions(dict[str, tuple[SemanticAction | None, bool]]):
    """For each symbol met, its action and whether that is `located`."""

    def __init__(self, actions: object, tree: object) -> None:
        if not isinstance(tree, Tree | Token):
            message = f"only a Tree or a Token can be walked, not {type(tree).__name__}"
            raise UsageError.of("bad-argument", message)
        self._actions = actions
        if parts.VALUES:
            self._calls: dict[tuple[str, int], KeywordCall | None] = {}
            _check_spelling(without_marks(self._actions), tree)

    def __missing__(self, symbol: str) -> tuple[SemanticAction | None, bool]:
        action = action_for(self._actions, symbol)
        found = self[symbol] = action, action is not None and is_located(action)
        return found

    def visit(self, node: object) -> None:
        if isinstance(node, Token):
            self.of_token(node)
        elif isinstance(node, Tree) and self[node.symbol][0] is not None:
            self.of_tree(node, node.children)

    def of_token(self, token: Token) -> Any:
        action, wants_place = self[token.symbol]
        try:
            return token if action is None else action(token if wants_place else token.text)
        except Exception as error:
            _blame(error, token.symbol, token._span())
            raise

    def of_tree(self, tree: Tree, values: Sequence[Any]) -> Any:
        action, wants_place = self[tree.symbol]
        if action is None:
            return _with_children(tree, values)
        try:
            if parts.VALUES and (call := self._keyword_call(tree, action)):
                return call(_span_of(tree), values, _roles_of(tree))
            return action(_span_of(tree), *values) if wants_place else action(*values)
        except Exception as error:
            _blame(error, tree.symbol, _span_of(tree))
            raise

    if parts.VALUES:

        def _keyword_call(self, tree: Tree, action: SemanticAction) -> KeywordCall | None:
            if (key := (tree.symbol, id(tree._arena or tree._list_flags()))) not in self._calls:
                from lrgen.parsing.actions.keywords import keyword_call

                self._calls[key] = keyword_call(partial(_list_flags, tree), tree.symbol, action)
            return self._calls[key]


def _check_spelling(actions: object, tree: Tree | Token) -> None:
    """Once for each class and grammar, since it takes longer than a small walk."""
    if isinstance(tree, Tree) and tree._arena and not isinstance(actions, Mapping):
        grammar = tree._arena.grammar
        if _CHECKED.get(type(actions)) != id(grammar):
            _CHECKED[type(actions)] = id(grammar)
            labels = (rule.shape.label for rule in grammar.rules if rule.shape.label)
            from lrgen.parsing.actions.misspellings import warn_of_misspellings

            warn_of_misspellings(actions, {*grammar.names, *labels, *grammar.lexer.names_of_skips})


def _list_flags(tree: Tree, symbol: str) -> Mapping[str, bool]:
    return list_flags(tree._arena.grammar, symbol) if tree._arena else tree._list_flags() or {}


def _roles_of(tree: Tree) -> list[str]:
    """The None of an absent option has no name."""
    roles = tree._roles or ("",) * len(tree.children)
    return ["" if child is None else role for child, role in zip(tree.children, roles, strict=True)]


def _with_children(tree: Tree, values: Sequence[Any]) -> Tree:
    at = tree._empty_at()
    start, end = (tree.start, tree.end) if at is None else (at, at)
    copy = Tree(tree.symbol, values, rule=tree.rule, start=start, end=end)
    copy._source = tree._own_source() or (tree._span().source if end else None)
    copy._head = tree._head if tree._arena is None else (tree.head,)
    copy._roles = tree._roles
    if parts.VALUES and (flags := tree._list_flags()):
        copy._remember().list_flags = flags
    return copy


def _span_of(tree: Tree) -> Span:
    """The span that an action would get during the parse."""
    span, at = tree._span(), tree._empty_at()
    return span if at is None else Span(span.source, at, at)


def _blame(error: Exception, symbol: str, span: Span) -> None:
    if span.source != NOWHERE:
        place_error(error, symbol, span)
