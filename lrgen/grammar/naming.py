"""The names that a tree shows for a node and for its children."""

from __future__ import annotations

from lrgen.grammar.model import NAMELESS, Grammar, Rule, SymbolId


def node_name(grammar: Grammar, rule: Rule) -> str:
    return rule.shape.label or grammar.names[rule.lhs]


def child_name(grammar: Grammar, rule: Rule, index: int, outer: str) -> str:
    """A child's own name, or else that of the inline phrase, unless it is mere punctuation."""
    if own := rule.shape.roles and rule.shape.roles[index]:
        return "" if own == NAMELESS else own
    if not outer or index in rule.shape.dropped:
        return ""

    def is_literal(symbol: SymbolId) -> bool:
        return grammar.symbols[symbol].anonymous and bool(grammar.symbols[symbol].literals)

    alone = all(is_literal(symbol) or symbol == rule.lhs for symbol in rule.rhs)
    return outer if alone or not is_literal(rule.rhs[index]) else ""
