"""The names of a node's children, for the trees that outlive their grammar too."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from lrgen.base.caching import once_each
from lrgen.grammar.model import Grammar

if TYPE_CHECKING:
    from lrgen.grammar.fields import NodeType


@once_each
def node_types(grammar: Grammar) -> Mapping[str, NodeType]:
    from lrgen.grammar.fields import FieldAnalysis

    return FieldAnalysis(grammar).nodes


def list_flags(grammar: Grammar, symbol: str) -> Mapping[str, bool]:
    """For each name among the children of a label or rule, whether it can repeat."""
    node = node_types(grammar).get(symbol)
    return {field.name: field.cardinality == "many" for field in node.fields} if node else {}


@once_each
def has_named_children(grammar: Grammar) -> bool:
    return any(any(rule.shape.roles) for rule in grammar.rules)
