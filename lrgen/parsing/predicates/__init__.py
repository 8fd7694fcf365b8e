"""A user's functions in place of the predicates in a grammar, whose own code is never run."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from lrgen.lexing.hooks import Hooks
from lrgen.lr.table import Table
from lrgen.parsing.options import ParserOptions, grammar_of
from lrgen.parsing.predicates.binding import bind
from lrgen.parsing.predicates.reading import PredicateReader, lexer_predicates
from lrgen.parsing.predicates.strategy import GlrWithCode
from lrgen.parsing.strategies.base import Once, Strategy
from lrgen.parsing.strategies.in_order import GlrInOrder


def strategy_with_code(
    options: ParserOptions,
    get_table: Once[Table],
    choose: Callable[[ParserOptions, Once[Table]], Strategy],
) -> Strategy:
    """For a parser with predicates, or with hooks in a lexer that the parser does not direct."""
    grammar = grammar_of(options.source)
    in_parser = {
        rule.number: rule.origin.predicate
        for rule in grammar.rules
        if rule.origin and rule.origin.predicate is not None
    }
    in_lexer = lexer_predicates(grammar)
    supplied = {} if options.predicates is None else options.predicates
    tests = bind([*in_parser.values(), *in_lexer], supplied)
    of_lexer = {text: tests[text] for text in in_lexer if text in tests}
    hooks = options.hooks or (Hooks() if of_lexer else None)
    chosen = choose(replace(options, hooks=hooks), get_table)
    if not tests and not (hooks and isinstance(chosen, GlrInOrder)):
        return chosen
    plain = choose(replace(options, hooks=None), get_table) if hooks else chosen
    return GlrWithCode(
        "glr",
        chosen.runtimes,
        None if tests else chosen.lattice_strategy,
        stops_early=not options.recover,
        on_tokens=plain.runtimes,
        tests={rule: tests[text] for rule, text in in_parser.items() if text in tests},
        reader=PredicateReader(chosen.runtimes.lexer, of_lexer) if tests and hooks else None,
    )
