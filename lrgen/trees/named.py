"""The names of a node's children, for the trees that outlive their grammar too."""

from __future__ import annotations

import weakref
from collections.abc import Mapping

from lrgen.grammar.fields import FieldAnalysis, NodeType
from lrgen.grammar.model import Grammar

_NODES: dict[int, Mapping[str, NodeType]] = {}
"""By the grammar's identity, since hashing it takes longer than a small parse."""
_HAS_NAMES: dict[int, bool] = {}


def node_types(grammar: Grammar) -> Mapping[str, NodeType]:
    if (key := id(grammar)) not in _NODES:
        _NODES[key] = FieldAnalysis(grammar).nodes
        weakref.finalize(grammar, _NODES.pop, key, None)
    return _NODES[key]


def list_flags(grammar: Grammar, symbol: str) -> Mapping[str, bool]:
    """For each name among the children of a label or rule, whether it can repeat."""
    node = node_types(grammar).get(symbol)
    return {field.name: field.cardinality == "many" for field in node.fields} if node else {}


def has_named_children(grammar: Grammar) -> bool:
    if (key := id(grammar)) not in _HAS_NAMES:
        _HAS_NAMES[key] = any(any(rule.shape.roles) for rule in grammar.rules)
        weakref.finalize(grammar, _HAS_NAMES.pop, key, None)
    return _HAS_NAMES[key]
