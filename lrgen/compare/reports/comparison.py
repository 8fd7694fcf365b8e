"""`lrgen.compare_methods`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from lrgen.base.diagnostics import plural
from lrgen.base.errors import LimitError
from lrgen.base.limits import Limits, use_limits
from lrgen.compare import methods
from lrgen.compare.measuring import Sample
from lrgen.compare.methods import MethodComparison, RefusedBuild, TableBuild
from lrgen.compare.reports.arguments import GrammarSpec, loaded, read_samples
from lrgen.compare.reports.base import Report
from lrgen.compare.strategies import StrategyComparison, StrategyTotal, compare_strategies
from lrgen.grammar.model import Grammar
from lrgen.lr.build import table_for
from lrgen.lr.table import Table
from lrgen.native import choose_backend
from lrgen.parsing.options import TABLE_STRATEGIES, grammar_of
from lrgen.parsing.parallel.progress import Progress
from lrgen.parsing.parser import Input, Parser
from lrgen.resolvers.asking import ask
from lrgen.resolvers.chain import ResolverSpec

MOST_STATES = 1000
"""When there is input, table methods are compared only if the table has at most so many states."""
MOST_CHART_TOKENS = 1000
"""An unfiltered chart is quadratic even on a plain list."""


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Report):
    """A grammar under each table method, and its inputs under each strategy.

    `compare_methods` makes it.
    """

    _grammar: Grammar
    _of_methods: MethodComparison | None
    """None if there are inputs and the table is large."""
    _of_strategies: StrategyComparison | None
    """None if there are no inputs."""
    _by_line: bool
    _every: bool

    @property
    def methods(self) -> dict[str, TableBuild]:
        """For each method that was built, weakest first: its `summary`, `entries` and `seconds`."""
        return {b.method: b for b in self._of_methods.builds} if self._of_methods else {}

    @property
    def refused(self) -> dict[str, str]:
        """For each method that exceeded the limit on states, the message."""
        results = self._of_methods.results if self._of_methods else ()
        return {r.method: r.reason for r in results if isinstance(r, RefusedBuild)}

    @property
    def strategies(self) -> dict[str, StrategyTotal]:
        """For each strategy, its totals over all the inputs: `accepted` and `work`.

        The members of `work` are the figures in the JSON of `lrgen compare`.
        """
        return {t.strategy: t for t in self._of_strategies.totals} if self._of_strategies else {}

    def _gist(self) -> str:
        gist = f"of {self._grammar.name}: {plural(len(self.methods), 'method')}"
        inputs = self._of_strategies
        return gist + (f", {plural(len(inputs.trials), 'input')}" if inputs else "")


def compare_methods(
    grammar: GrammarSpec,
    *,
    inputs: Iterable[Input] | None = None,
    lines: bool = False,
    tagged: bool = False,
    resolver: ResolverSpec | None = None,
    all: bool = False,
    ignore_precedence: bool = False,
    backend: str | None = None,
    limits: Limits | None = None,
    progress: bool = False,
) -> Comparison:
    """Compare the table methods, and on inputs the strategies, as `lrgen compare` does.

    Examples:
        >>> lrgen.compare_methods("calc").methods["lalr"].summary.shift_reduce
        0

    Args:
        grammar: A `Grammar`, a `Table`, a path or a bundled name.
        inputs: Inputs to parse by each strategy. With a feature grammar, only the chart parses
            them, once with each filter.
        resolver: What guides shift-first on the inputs.
        all: List everything, and compare the methods even if the table is large.
        lines, progress: As for `explain_conflicts`.
        tagged, ignore_precedence, backend, limits: As for `Parser`.
    """
    backend = choose_backend(backend)
    with use_limits(limits):
        source = loaded(grammar)
        samples = read_samples(inputs, lines, tagged=tagged, resolver=resolver)
        get_table = partial(table_for, source, ignore_precedence=ignore_precedence, backend=backend)
        comparer = Comparer(lines, tagged, resolver, all, ignore_precedence, backend, progress)
        return comparer.compare(grammar_of(source), get_table, samples)


@dataclass(frozen=True)
class Comparer:
    """The work of `compare_methods`, for a caller that has its own way to get the table."""

    lines: bool
    tagged: bool
    resolver: ResolverSpec | None
    every: bool
    ignore_precedence: bool
    backend: str | None
    progress: bool

    def compare(
        self,
        grammar: Grammar,
        get_table: Callable[[], Table],
        samples: Sequence[Sample] | None,
        with_methods: bool = True,
    ) -> Comparison:
        of_methods = of_strategies = None
        if samples is not None:
            parsers, left_out = self._parsers(grammar, get_table, samples)
            asks = any(ask in (parser._options.resolvers or ()) for parser in parsers)
            # A bar would overwrite the questions.
            with Progress(wanted=self.progress and not asks, title="Parsing") as bar:
                of_strategies = compare_strategies(parsers, samples, bar.reach, left_out)
            table = of_strategies.table
            with_methods &= table is not None and (self.every or len(table.states) <= MOST_STATES)
        if with_methods:
            with Progress(wanted=self.progress, title="Building tables") as bar:
                of_methods = methods.compare_methods(
                    grammar,
                    backend=self.backend,
                    ignore_precedence=self.ignore_precedence,
                    progress=bar.reach,
                )
        return Comparison(grammar, of_methods, of_strategies, bool(self.lines), bool(self.every))

    def _parsers(
        self, grammar: Grammar, get_table: Callable[[], Table], samples: Sequence[Sample]
    ) -> tuple[list[Parser], str | None]:
        """The strategies that can run, and why any others cannot."""
        make = partial(Parser, backend=self.backend, tagged=self.tagged)
        if grammar.features is not None:
            reason = "they would ignore this grammar's features"
            return [
                make(grammar, resolver=self.resolver)
            ], f"LR, GLR and shift-first, since {reason}"
        try:
            table = get_table()
        except LimitError as error:
            reason = f"{error.diagnostics[0].message} (see --max-states)"
            return [make(grammar, "chart")], f"LR, GLR and shift-first, since {reason}"
        parsers = [
            make(table, strategy, resolver=self.resolver if strategy == "shift-first" else None)
            for strategy in TABLE_STRATEGIES
            if strategy != "auto"
        ]
        if not self.every and any(parsers[0].run(s).tokens > MOST_CHART_TOKENS for s in samples):
            reason = f"an input has over {MOST_CHART_TOKENS:,} tokens (see --all)"
            return parsers, f"charts, since {reason}"
        return [*parsers, make(grammar, "chart")], None
