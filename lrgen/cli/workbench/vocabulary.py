"""The names that a grammar has: its categories, features and words."""

from __future__ import annotations

from lrgen.grammar.features.gramme import Gramme
from lrgen.grammar.model import Grammar


def categories_of(grammar: Grammar) -> list[str]:
    symbols = (grammar.symbols[symbol] for symbol in grammar.nonterminals)
    return [symbol.name for symbol in symbols if not symbol.helper]


def words_of(grammar: Grammar) -> list[str]:
    if isinstance(grammar.features, Gramme):
        return list(grammar.features.morph)
    terminals = grammar.symbols[1 : grammar.terminal_count]
    named = [s.name for s in terminals if not s.anonymous] if grammar.lexer.splits_words else []
    return named + [literal for symbol in terminals for literal in symbol.literals]


def features_of(grammar: Grammar, binary: bool) -> list[str]:
    """In an `.fcfg` grammar, a feature is binary where its value is true or false."""
    if isinstance(grammar.features, Gramme):
        return list(grammar.features.binary if binary else grammar.features.valued)
    frozen = (rule.features for rule in grammar.rules if isinstance(rule.features, tuple))
    structs = (node for nodes in frozen for node in nodes[1:] if node[0] is None)
    pairs = (pair for struct in structs for pair in zip(struct[1::2], struct[2::2], strict=True))
    names = {name for name, value in pairs if isinstance(value, bool) == binary}
    return sorted(name for name in names if name[0] not in "*#")
