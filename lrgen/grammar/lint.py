"""Warnings about a grammar that can be used but may not be what its author meant."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import replace

from lrgen.base.diagnostics import Diagnostic, in_file_order, listing
from lrgen.base.errors import LimitError
from lrgen.grammar.analysis import Analysis
from lrgen.grammar.model import Grammar, Rule, SymbolId
from lrgen.grammar.regex.backtracking import can_explode
from lrgen.grammar.regex.nfa import Nfa
from lrgen.grammar.regex.patterns import patterns_of


def lint(grammar: Grammar) -> tuple[Diagnostic, ...]:
    """The reader's warnings and those that follow from the rules."""
    analysis = Analysis(grammar, grammar.starts)
    return in_file_order(
        [
            *grammar.notes,
            *_useless_nonterminals(analysis),
            *_unused_tokens(grammar),
            *_cycles(analysis),
            *_nullable_repetitions(analysis),
            *_duplicate_rules(grammar),
            *_slow_patterns(grammar),
        ]
    )


def _is_imported(grammar: Grammar, symbol: SymbolId) -> bool:
    """A grammar need not use all that it imports."""
    span = grammar.symbols[symbol].span
    return bool(grammar.files and span and span.source.name != grammar.name)


def _useless_nonterminals(analysis: Analysis) -> Iterator[Diagnostic]:
    grammar = analysis.grammar
    defined = {rule.lhs for rule in grammar.rules}
    useful = {rule.lhs for rule in analysis.useful_rules}
    starts = [f"'{grammar.names[start]}'" for start in grammar.starts or [grammar.start]]
    for symbol in sorted(defined - useful):
        if grammar.symbols[symbol].helper:
            continue
        name, span = grammar.names[symbol], grammar.symbols[symbol].span
        if symbol not in analysis.productive:
            message = f"'{name}' derives no sentence"
            hint = "each of its rules needs a symbol that never finishes"
            yield Diagnostic("warning", "unproductive-symbol", message, span, hint)
            continue
        if _is_imported(grammar, symbol) or grammar.policy.ordered:  # there any rule may start
            continue
        if symbol in analysis.reachable:
            hint = "every rule that leads to it can never finish"
        else:
            directive = "* START" if _is_gramme(grammar) else "%start"
            hint = f"use it in a rule, or make it the start with '{directive} {name}'"
        message = f"'{name}' is unreachable from the start symbol {listing(starts, 'or')}"
        yield Diagnostic("warning", "unreachable-symbol", message, span, hint)


def _unused_tokens(grammar: Grammar) -> Iterator[Diagnostic]:
    if grammar.lexer.splits_words or grammar.lexer.ignores_parser:
        return  # such a grammar often declares tokens for its lexer's sake alone
    used = {symbol for rule in grammar.rules for symbol in rule.rhs}
    if marks := grammar.lexer.indentation:
        used |= {marks.newline, marks.indent, marks.dedent}
    reserved = set(grammar.lexer.reserved)
    for terminal in grammar.terminals[1:]:
        token = grammar.symbols[terminal]
        is_reserved = token.literals and not token.patterns and reserved.issuperset(token.literals)
        if not (terminal in used or is_reserved or _is_imported(grammar, terminal)):
            message = f"the token '{token.name}' is unreachable: no rule uses it"
            hint = "use it, remove it, or name it in %skip"
            yield Diagnostic("warning", "unused-token", message, token.span, hint)


def _cycles(analysis: Analysis) -> Iterator[Diagnostic]:
    if analysis.grammar.features is not None:  # the features break most cycles of a backbone
        return
    for cycle in analysis.cycles:
        symbols = [analysis.grammar.symbols[symbol] for symbol in cycle]
        if not (symbols := [symbol for symbol in symbols if not symbol.helper]):
            continue  # a nullable repetition
        names = listing(f"'{symbol.name}'" for symbol in symbols)
        verb = "derives itself" if len(symbols) == 1 else "derive each other"
        hint = "some inputs have infinitely many trees"
        yield Diagnostic("warning", "cycle", f"{names} {verb} in a cycle", symbols[0].span, hint)


def _nullable_repetitions(analysis: Analysis) -> Iterator[Diagnostic]:
    symbols = analysis.grammar.symbols
    helpers = {
        rule.lhs
        for rule in analysis.grammar.rules
        if symbols[rule.lhs].helper
        and rule.rhs[:1] == (rule.lhs,)
        and analysis.nullable.issuperset(rule.rhs[1:])
    }
    for helper in sorted(helpers):
        message = "what is repeated here can be empty"
        hint = "some inputs have infinitely many trees; repeat only what takes a token"
        yield Diagnostic("warning", "nullable-repetition", message, symbols[helper].span, hint)


def _duplicate_rules(grammar: Grammar) -> Iterator[Diagnostic]:
    """Rules that repeat an earlier one. Expansions of EBNF are not compared."""
    expansions = Counter((rule.lhs, rule.span) for rule in grammar.rules if rule.span)
    seen: dict[Hashable, Rule] = {}
    for rule in grammar.rules:
        if (rule.span and expansions[rule.lhs, rule.span] > 1) or grammar.symbols[rule.lhs].helper:
            continue
        features = rule.features
        if features is not None:
            from lrgen.grammar.features.gramme import GrammeRule

            features = replace(features, name="") if isinstance(features, GrammeRule) else features
        first = seen.setdefault((rule.lhs, rule.rhs, features), rule)
        if first is not rule:
            message = f"rule {rule.number} repeats rule {first.number}"
            if rule.origin and first.origin:
                own, earlier = rule.origin.alternative, first.origin.alternative
                message = f"alternative {own} of '{rule.origin.rule}' repeats alternative {earlier}"
            hint = "every tree that uses it is counted twice"
            yield Diagnostic("warning", "duplicate-rule", message, rule.span, hint)


def _slow_patterns(grammar: Grammar) -> Iterator[Diagnostic]:
    for _, pattern, span in () if grammar.lexer.ordered_patterns else patterns_of(grammar):
        with suppress(LimitError):  # the lexer reports it
            if can_explode(pattern) and not Nfa(extended=True).add_pattern(0, pattern):
                message = "this pattern is matched by backtracking, and can be very slow"
                hint = "one of its repeats can read the same text in two ways: leave it only one"
                yield Diagnostic("warning", "slow-pattern", message, span, hint)


def _is_gramme(grammar: Grammar) -> bool:
    """GrammE's classes take long to load, so a grammar without features does not ask."""
    if grammar.features is None:
        return False
    from lrgen.grammar.features.gramme import Gramme

    return isinstance(grammar.features, Gramme)
