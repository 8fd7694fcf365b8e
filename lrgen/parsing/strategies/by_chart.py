"""The strategies that run on a chart, and so need no table."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from lrgen.base import parts
from lrgen.base.diagnostics import Diagnostic, Source
from lrgen.base.errors import LimitError, check_choice
from lrgen.chart.best_first import BestFirstRunner
from lrgen.chart.chart import EARLEY, FILTERS
from lrgen.chart.filters import default_filter
from lrgen.chart.index import ChartIndex
from lrgen.chart.parsing import parse_chart
from lrgen.grammar.model import END, Grammar
from lrgen.lexing.lattice import every_tokenisation
from lrgen.lr.table import Table
from lrgen.nlp.phases.parsing import Phases, parse_or_hand_over
from lrgen.parsing.options import ParserOptions
from lrgen.parsing.strategies.base import Run, Strategy
from lrgen.runtime.backend import Prepared, Runtimes
from lrgen.runtime.outcome import Outcome
from lrgen.trees.tokens import TokenList

ChartRunner = Callable[[TokenList], Outcome]

_PRECEDENCE_IGNORED = Diagnostic(
    "warning",
    "precedence-ignored",
    "precedence settles cells of an LR table, so a chart keeps the readings that it would remove",
    hint="use glr, or say that this is meant with --ignore-precedence",
)
_PHASES_LOST = Diagnostic(
    "note",
    "phases-lost",
    "the phases found no tree, so the input was parsed with all the rules at once",
    hint="a rule needs a phrase of a later phase; lrgen phases lists the classes",
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ByChart(Strategy):
    """A chart looks ahead, so the tokens are all read first."""

    options: ParserOptions
    parse_all: ChartRunner
    parse_best: ChartRunner
    """Finds the preferred tree, and perhaps no other."""
    get_director: Callable[[], Table]
    """Gives the table that directs the lexer, from which precedence has removed nothing."""

    def for_input(self, given: Prepared) -> Strategy:
        return self if self.name in ("chart", "earley") else super().for_input(given)

    def run(self, given: Prepared) -> Run:
        return self._run(given, self.parse_all)

    def run_for_tree(self, given: Prepared) -> Run:
        return self._run(given, self.parse_best)

    def tokens(self, given: Prepared) -> TokenList:
        return self.run(given).tokens if self._may_need_table(given) else self._read(given)

    def _run(self, given: Prepared, parse: ChartRunner) -> Run:
        """No table is built to direct the lexer, unless the best matches are no sentence."""
        if not self._may_need_table(given):
            return Run(self.name, tokens := self._read(given), parse(tokens))
        run = Run(self.name, best := self.runtimes.best_matches(given), parse(best))
        if run.outcome.accepted or not self._has_table():
            return run
        tokens = self._read(given)
        is_same = (tokens.ends, tokens.kinds, tokens.faults) == (best.ends, best.kinds, best.faults)
        return run if is_same else Run(self.name, tokens, parse(tokens))

    def _may_need_table(self, given: Prepared) -> bool:
        runtimes, is_lattice = self.runtimes, self.options.every_tokenisation
        return (
            not is_lattice and runtimes.may_ignore_context and runtimes.lexer.needs_context(given)
        )

    def _read(self, given: Prepared) -> TokenList:
        if self.options.every_tokenisation and isinstance(given, Source):
            scanner = self.runtimes.lexer.scanner(given, self.runtimes.names_skips)
            if scanner.read(scanner.begin(), -1).categories != (END,):
                return every_tokenisation(scanner, given)
        if isinstance(given, TokenList) and given.is_word_lattice:
            return given
        director = replace(self.runtimes, get_table=self.get_director)
        if parts.ORDER and self.grammar.policy.ordered:
            return director.with_end_tokens(director.tokens_in_context(given))
        return director.tokens_in_context(given)

    def _has_table(self) -> bool:
        with suppress(LimitError):
            return self.get_director() is not None
        return False

    def warnings(self, run: Run) -> tuple[Diagnostic, ...]:
        if not run.outcome.accepted:
            return ()
        is_dropped = bool(self.grammar.precedences) and not self.options.ignore_precedence
        return (_PRECEDENCE_IGNORED,) * is_dropped + (_PHASES_LOST,) * run.outcome.stats.handovers


def by_chart(
    name: str, options: ParserOptions, runtimes: Runtimes, get_director: Callable[[], Table]
) -> ByChart:
    """With the name `auto`, a chart finds forests, and best-first search the most probable tree."""
    grammar, chosen = runtimes.lexer.grammar, "chart" if name == "auto" else name
    parse_all = parse_best = _runner(chosen, grammar, options)
    if name == "auto" and not grammar.dprecs:
        parse_best = _runner("earley", grammar, replace(options, best_first=True))
    return ByChart(
        chosen,
        runtimes,
        options=options,
        parse_all=parse_all,
        parse_best=parse_best,
        get_director=get_director,
    )


def _runner(name: str, grammar: Grammar, options: ParserOptions) -> ChartRunner:
    if options.best_first:
        return BestFirstRunner(grammar, options.backend)
    filter_name = default_filter(grammar) if options.filter is None else options.filter
    check_choice("chart filter", filter_name, FILTERS)
    index, mode = ChartIndex(grammar), EARLEY if name == "earley" else FILTERS[filter_name]
    ordinary = partial(parse_chart, index, mode, backend=options.backend)
    if name in ("chart", "earley"):
        return ordinary
    phases = Phases(index, options.backend, merged=name == "two-phase")
    return partial(parse_or_hand_over, phases, ordinary)
