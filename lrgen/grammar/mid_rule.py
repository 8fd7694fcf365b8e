"""Yacc's actions in the middle of a rule. Each is a nonterminal with one empty rule."""

from __future__ import annotations

import re

from lrgen.grammar.model import Grammar, Rule, SymbolId

MID_RULE_NAME = re.compile(r"(?<!\S)\$?@\d+(?!\S)")
"""`$@1` or `@1`, alone or as a word in the text of a rule."""


def is_mid_rule_action(grammar: Grammar, symbol: SymbolId) -> bool:
    return not grammar.is_terminal(symbol) and bool(MID_RULE_NAME.fullmatch(grammar.names[symbol]))


def host_rule(grammar: Grammar, symbol: SymbolId) -> Rule | None:
    """The rule that a mid-rule action stands in. None for any other symbol."""
    if not is_mid_rule_action(grammar, symbol):
        return None
    return next((rule for rule in grammar.rules if symbol in rule.rhs), None)
