"""A grammar's shapes, as the engine reads them. `native/binding/trees.cpp` is the other end."""

from __future__ import annotations

import weakref
from array import array

from lrgen import native
from lrgen.grammar.model import Grammar
from lrgen.trees.shaping import role_of
from lrgen.trees.tokens import SKIPPED, TokenList

_INLINE, _COLLAPSE = 1, 2
_OUTER = "\0"  # stands for the name of the inline phrase around a child

_LOOKS: dict[tuple[int, bool], native.engine.Looks] = {}
"""By the grammar's identity, since hashing it takes longer than a small parse."""


def node_maker(
    grammar: Grammar, tokens: TokenList, records: memoryview, keep: bool
) -> native.engine.Maker:
    key = id(grammar), keep
    if key not in _LOOKS:
        _LOOKS[key] = _looks(grammar, keep)
        weakref.finalize(grammar, _LOOKS.pop, key, None)
    return native.engine.Maker(_LOOKS[key], records, tokens.starts, tokens.ends, tokens.source)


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
                role = role_of(grammar, rule, index, _OUTER if shape.inline else "")
                shown.extend((index, symbol, roles.setdefault(role, len(roles) - 1)))
        shown.extend(blank * shape.blanks.count(len(rule.rhs)))
        offsets.append(len(shown))
        flags.append(_INLINE * shape.inline | _COLLAPSE * shape.collapse)
    return (offsets, shown), flags, tuple(roles)[1:]


def _looks(grammar: Grammar, keep: bool) -> native.engine.Looks:
    shown, flags, roles = shape_arrays(grammar, keep)
    return native.engine.Looks(
        shown,
        flags,
        tuple(rule.shape.label or grammar.names[rule.lhs] for rule in grammar.rules),
        grammar.names,
        tuple(symbol.anonymous for symbol in grammar.symbols),
        roles,
        SKIPPED if keep else None,
    )
