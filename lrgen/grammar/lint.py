"""Warnings about a grammar that can be used but may not be what its author meant."""

from __future__ import annotations

from collections.abc import Iterator

from lrgen.diagnostics import Diagnostic, in_file_order, listing
from lrgen.grammar.analysis import Analysis
from lrgen.grammar.model import Grammar, Rule, SymbolId


def lint(grammar: Grammar) -> tuple[Diagnostic, ...]:
    """The reader's warnings and those that follow from the rules."""
    analysis = Analysis(grammar)
    return in_file_order(
        [
            *grammar.notes,
            *_useless_nonterminals(analysis),
            *_unused_tokens(grammar),
            *_cycles(analysis),
            *_duplicate_rules(grammar),
        ]
    )


def _useless_nonterminals(analysis: Analysis) -> Iterator[Diagnostic]:
    grammar = analysis.grammar
    defined = {rule.lhs for rule in grammar.rules}
    useful = {rule.lhs for rule in analysis.useful_rules}
    start = grammar.names[grammar.start]
    for symbol in sorted(defined - useful):
        name, span = grammar.names[symbol], grammar.symbols[symbol].span
        if symbol not in analysis.productive:
            message = f"'{name}' derives no sentence"
            hint = "each of its rules needs a symbol that never finishes"
            yield Diagnostic("warning", "unproductive-symbol", message, span, hint)
            continue
        if symbol in analysis.reachable:
            hint = "every rule that leads to it can never finish"
        else:
            hint = f"use it in a rule, or make it the start with '%start {name}'"
        message = f"'{name}' is unreachable from the start symbol '{start}'"
        yield Diagnostic("warning", "unreachable-symbol", message, span, hint)


def _unused_tokens(grammar: Grammar) -> Iterator[Diagnostic]:
    if grammar.splits_words:  # such a grammar often declares tokens for its lexer's sake alone
        return
    used = {symbol for rule in grammar.rules for symbol in rule.rhs}
    for terminal in grammar.terminals[1:]:
        if terminal not in used:
            token = grammar.symbols[terminal]
            message = f"the token '{token.name}' is unreachable: no rule uses it"
            hint = "use it, remove it, or name it in %skip"
            yield Diagnostic("warning", "unused-token", message, token.span, hint)


def _cycles(analysis: Analysis) -> Iterator[Diagnostic]:
    for cycle in analysis.cycles:
        symbols = [analysis.grammar.symbols[symbol] for symbol in cycle]
        names = listing(f"'{symbol.name}'" for symbol in symbols)
        verb = "derives itself" if len(cycle) == 1 else "derive each other"
        hint = "some inputs have infinitely many trees"
        yield Diagnostic("warning", "cycle", f"{names} {verb} in a cycle", symbols[0].span, hint)


def _duplicate_rules(grammar: Grammar) -> Iterator[Diagnostic]:
    seen: dict[tuple[SymbolId, tuple[SymbolId, ...]], Rule] = {}
    for rule in grammar.rules:
        first = seen.setdefault((rule.lhs, rule.rhs), rule)
        if first is not rule:
            message = f"rule {rule.number} repeats rule {first.number}"
            hint = "every tree that uses it is counted twice"
            yield Diagnostic("warning", "duplicate-rule", message, rule.span, hint)
