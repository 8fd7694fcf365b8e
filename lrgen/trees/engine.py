"""A grammar's shapes, as the engine reads them. `native/binding/trees.cpp` is the other end."""

from __future__ import annotations

import sys
from array import array
from collections.abc import Iterable, Iterator
from typing import Any

from lrgen import native
from lrgen.base.caching import once_each
from lrgen.base.diagnostics import Source
from lrgen.base.limits import Limits
from lrgen.grammar.model import Grammar
from lrgen.grammar.naming import child_name, node_name
from lrgen.trees.tokens import SKIPPED, TokenList

_INLINE, _COLLAPSE = 1, 2
_OUTER = "\0"  # stands for the name of the inlined node around a child


def can_hide(grammar: Grammar, source: Source, limits: Limits) -> bool:
    """Whether nodes that refer to these may be hidden from the collector, as the engine's are.

    An instance of a user's subclass could refer back to the nodes, and they would never be freed.
    """
    if type(source) is not Source:
        from lrgen.base.io.excerpt import SourceExcerpt

        if type(source) is not SourceExcerpt:
            return False
    return type(grammar) is Grammar and type(limits) is Limits


def node_maker(
    grammar: Grammar, tokens: TokenList, records: memoryview, keep: bool
) -> native.engine.ChildBuilder:
    shapes = _shapes_with_skips(grammar) if keep else _plain_shapes(grammar)
    return native.engine.ChildBuilder(shapes, records, tokens.starts, tokens.ends, tokens.source)


def native_walk(tree: object, symbols: Iterable[str] | None = None) -> Iterator[Any]:
    """With symbols, it gives only the nodes that have one, and makes no others."""
    return native.engine.Walk(tree, None if symbols is None else _interned(symbols))


def _interned(names: Iterable[str]) -> tuple[str, ...]:
    """The engine compares names by identity."""
    return tuple(sys.intern(str.__str__(name)) for name in names)


def shape_arrays(
    grammar: Grammar, keep: bool
) -> tuple[tuple[array[int], array[int]], array[int], tuple[str, ...]]:
    """The `Shapes` of `native/engine/trees/shaping.hpp`, and the names of their roles."""
    roles = {_OUTER: -1, "": 0}
    offsets, shown, flags = array("i", [0]), array("i"), array("i")
    blank = (-1, 0, roles[_OUTER])
    for rule in grammar.rules:
        shape = rule.shape
        for index, symbol in enumerate(rule.rhs):
            shown.extend(blank * shape.blanks.count(index))
            if keep or index not in shape.dropped:
                role = child_name(grammar, rule, index, _OUTER if shape.inline else "")
                shown.extend((index, symbol, roles.setdefault(role, len(roles) - 1)))
        shown.extend(blank * shape.blanks.count(len(rule.rhs)))
        offsets.append(len(shown))
        flags.append(_INLINE * shape.inline | _COLLAPSE * shape.collapse)
    return (offsets, shown), flags, tuple(roles)[1:]


def _shapes(grammar: Grammar, keep: bool) -> native.engine.TreeShapes:
    shown, flags, roles = shape_arrays(grammar, keep)
    return native.engine.TreeShapes(
        shown,
        flags,
        _interned(node_name(grammar, rule) for rule in grammar.rules),
        _interned(grammar.names),
        tuple(symbol.anonymous for symbol in grammar.symbols),
        roles,
        sys.intern(SKIPPED) if keep else None,
    )


@once_each
def _plain_shapes(grammar: Grammar) -> native.engine.TreeShapes:
    return _shapes(grammar, keep=False)


@once_each
def _shapes_with_skips(grammar: Grammar) -> native.engine.TreeShapes:
    return _shapes(grammar, keep=True)
