"""From a parser's options to its one strategy."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from lrgen.base import parts
from lrgen.base.errors import left_out
from lrgen.grammar.model import Grammar
from lrgen.lexing.engine import NativeLexer
from lrgen.lexing.lexer import Lexer
from lrgen.lr.build import table_for
from lrgen.lr.table import Table
from lrgen.parsing.options import CHART_STRATEGIES, ParserOptions, grammar_of
from lrgen.parsing.strategies.base import Once, Strategy
from lrgen.parsing.strategies.by_table import (
    Glr,
    GlrOnEveryTokenisation,
    Lr,
    LrUnlessTied,
    ShiftFirst,
)
from lrgen.runtime.backend import Runtimes
from lrgen.runtime.engine import NativeRuntimes


def choose_strategy(options: ParserOptions, get_table: Once[Table]) -> Strategy:
    """A strategy that runs on the table has it built now, so that its errors come now."""
    if parts.BUILDER and options.has_code:
        from lrgen.parsing.predicates import strategy_with_code

        return strategy_with_code(options, get_table, _without_code)
    return _without_code(options, get_table)


def _without_code(options: ParserOptions, get_table: Once[Table]) -> Strategy:
    name = options.strategy_name()
    grammar = grammar_of(options.source, options.start)
    if grammar.features is not None or options.morphology is not None or options.analysed:
        from lrgen.parsing.strategies.with_features import with_features

        return with_features(options, _runtimes(options, grammar, get_table))
    if parts.AMBIGUITY and (
        name in CHART_STRATEGIES or (name == "auto" and options.is_chart_better)
    ):
        return _by_chart(name, options, _runtimes(options, grammar, get_table))
    table = get_table()
    runtimes = _runtimes(options, table.grammar, get_table)
    if not parts.AMBIGUITY:  # then every strategy finds just the tree that LR finds
        if options.every_tokenisation or (name in CHART_STRATEGIES and table.rulings):
            raise left_out("parse ambiguously")
        return Lr("lr" if name == "auto" else name, runtimes)
    earley = Once(partial(_by_chart, "earley", options, runtimes)) if name == "auto" else None
    if parts.ORDER and name in ("auto", "glr") and table.grammar.policy.ordered:
        from lrgen.parsing.strategies.in_order import GlrInOrder, needs_order

        if name == "glr" or needs_order(table):
            return GlrInOrder("glr", runtimes, earley, stops_early=not options.recover)
    if name == "auto":
        if table.has_conflicts:
            return Glr("glr", runtimes, earley)
        return LrUnlessTied("lr", runtimes, earley)
    if name == "glr":
        return (GlrOnEveryTokenisation if options.every_tokenisation else Glr)(name, runtimes)
    if name == "shift-first":
        return ShiftFirst(name, runtimes, resolvers=options.resolvers or ())
    return Lr(name, runtimes)


def table_of(options: ParserOptions) -> Table:
    return table_for(
        options.source,
        options.method,
        start=options.start,
        ignore_precedence=options.ignore_precedence,
        backend=options.backend,
        cache=options.cache,
        limits=options.limits,
    )


def _runtimes(options: ParserOptions, grammar: Grammar, get_table: Once[Table]) -> Runtimes:
    """Hooks are called for each token, so with them the Python runtimes run."""
    names = options.keep_skipped == "named"
    if parts.ENGINE and options.backend == "native" and options.hooks is None:
        lexer = NativeLexer(grammar, options.tagged)
        lexer.cache = options.cache
        return NativeRuntimes(lexer, get_table, names_skips=names)
    if parts.BUILDER and options.cache:
        reference = Lexer(grammar, options.tagged, options.hooks)
        reference.cache = options.cache
        return Runtimes(reference, get_table, names_skips=names)
    return Runtimes(Lexer(grammar, options.tagged, options.hooks), get_table, names_skips=names)


def _by_chart(name: str, options: ParserOptions, runtimes: Runtimes) -> Strategy:
    from lrgen.parsing.strategies.by_chart import by_chart

    get_director = runtimes.get_table
    if parts.BUILDER and runtimes.lexer.grammar.precedences:
        get_director = Once(partial(table_of, replace(options, ignore_precedence=True)))
    return by_chart(name, options, runtimes, get_director)
