"""A parse step by step. It runs the Python runtimes, which report their steps."""

from __future__ import annotations

from lrgen.base.errors import ParseError, UsageError, check_choice
from lrgen.base.limits import use_limits
from lrgen.lr.table import Table
from lrgen.parsing.options import TABLE_STRATEGIES
from lrgen.parsing.parser import Input, Parser
from lrgen.parsing.result import result_of
from lrgen.parsing.strategies.base import Run, Strategy
from lrgen.parsing.strategies.by_table import Glr
from lrgen.resolvers.chain import ranker_for
from lrgen.runtime.backend import Prepared
from lrgen.runtime.glr import parse_glr
from lrgen.runtime.lr_steps import ReportingLrRun
from lrgen.runtime.outcome import Outcome
from lrgen.runtime.shift_first.handover import parse_shift_first
from lrgen.runtime.trace import Recorder, Trace, Window
from lrgen.trees.tokens import TokenList
from lrgen.trees.tree import Arena


def one_tokenisation(parser: Parser, text: Input) -> tuple[Strategy, Prepared]:
    """The prepared input and its strategy, for work that cannot follow a lattice."""
    strategy, given = parser._prepare(text)
    if parser._options.every_tokenisation or getattr(given, "is_word_lattice", False):
        raise UsageError.of("bad-argument", "a trace or a comparison follows one tokenisation")
    return strategy, given


def trace_of(parser: Parser, text: Input, window: Window | None = None) -> Trace:
    """Parse the whole input, and keep the steps in the window."""
    check_choice("strategy to trace", parser.strategy, TABLE_STRATEGIES)
    with use_limits(parser._options.limits):
        strategy, given = one_tokenisation(parser, text)
        if isinstance(strategy, Glr):  # under auto, the run tells whether LR would have done
            name, tokens, outcome = strategy.run(given)
            tokens = strategy.runtimes.of_best_tree(tokens, outcome)
        else:
            name, tokens = strategy.name, strategy.tokens(given)
        recorder, table = Recorder(window or Window()), parser.table
        try:
            outcome = _reporting(parser, name, table, tokens, recorder)
        except ParseError as refusal:
            recorder.interrupt()
            outcome, forest, errors = Outcome(recorder.records), None, [refusal]
        else:
            result = result_of(
                strategy, tokens, bool(parser._options.keep_skipped), Run(name, tokens, outcome)
            )
            forest, errors = result.forest, list(result.errors)
        arena = Arena(parser.grammar, tokens, outcome.records)
    kept, error = recorder.excerpt(failed=bool(errors)), next(iter(errors), None)
    return Trace(name, table, arena, kept, recorder.total, outcome.stats, forest, error)


def _reporting(
    parser: Parser, name: str, table: Table, tokens: TokenList, recorder: Recorder
) -> Outcome:
    if name == "lr":
        return ReportingLrRun(table, tokens, recorder).parse()
    if name == "glr":
        return parse_glr(table, tokens, recorder)
    rank = ranker_for(parser._options.resolvers or (), parser.grammar, tokens)
    return parse_shift_first(table, tokens, recorder.watching(rank), recorder)
