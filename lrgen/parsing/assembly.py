"""From a parser's options to its parts: which strategy they mean, and what runs it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from lrgen import native
from lrgen.base.errors import UsageError, check_choice
from lrgen.base.io.files import StrPath
from lrgen.base.limits import Limits
from lrgen.grammar.model import Grammar
from lrgen.lexing.lexer import Lexer
from lrgen.lr.build import table_for
from lrgen.lr.table import Table
from lrgen.parsing.driver import Driver
from lrgen.resolvers.protocol import Resolver
from lrgen.runtime.outcome import Outcome
from lrgen.trees.tokens import TokenList

if TYPE_CHECKING:
    from lrgen.nlp.features.parsing import FeatureParser

_T = TypeVar("_T")

TABLE_STRATEGIES = ("auto", "lr", "glr", "shift-first")
PHASE_STRATEGIES = ("three-phase", "two-phase")
CHART_STRATEGIES = ("chart", "earley", *PHASE_STRATEGIES)
STRATEGIES = (*TABLE_STRATEGIES, *CHART_STRATEGIES)
MOST_WEIGHTED_RULES = 200
"""Of a grammar for which `auto` builds a table."""


@dataclass(frozen=True, kw_only=True)
class Options:
    """The arguments of `Parser`, with its resolvers read: all that it takes to make it again."""

    source: Grammar | Table
    strategy: str
    backend: native.Backend
    method: str | None
    resolvers: tuple[Resolver, ...] | None
    tagged: bool
    ignore_precedence: bool
    every_tokenisation: bool
    filter: str | None
    best_first: bool
    start: str | None
    actions: object
    recover: bool
    keep_skipped: bool
    cache: StrPath | bool
    morphology: Callable[[str], str | None] | None
    analysed: bool
    limits: Limits


class Once(Generic[_T]):
    """Builds a table or a runtime when it is first wanted."""

    def __init__(self, build: Callable[[], _T], built: _T | None = None) -> None:
        self._build, self.built = build, built

    def __call__(self) -> _T:
        self.built = self.built or self._build()
        return self.built


class Parts(NamedTuple):
    driver: Driver
    one_tree: Driver
    """Finds the preferred tree, and perhaps no other."""
    features: FeatureParser | None
    table: Once[Table]


def assemble(options: Options, table: Table | None = None) -> Parts:
    """`table` is the one that these options gave before, if they needed any."""
    source, backend, start = options.source, options.backend, options.start
    plain = grammar_of(source)
    is_featured = isinstance(plain, Grammar) and plain.features is not None
    strategy = _strategy_of(options, plain, is_featured)
    by_weights = strategy == "auto" and options.method is None and is_chart_better(source)
    strategy = "chart" if by_weights else strategy
    get_table = Once(partial(_table_of, options), table)
    if strategy in CHART_STRATEGIES and isinstance(plain, Grammar):
        grammar = grammar_of(plain, start)
    else:
        grammar = get_table().grammar
    features = None
    tableless: Callable[[TokenList], Outcome] | None = None
    if is_featured:
        from lrgen.nlp.features.parsing import FeatureParser

        features = FeatureParser(
            grammar, options.tagged, options.analysed, options.morphology, options.filter
        )
        tableless = features.parse
    elif strategy in CHART_STRATEGIES:
        name = "best-first" if options.best_first else strategy
        tableless = _runner(name, grammar, backend, options.filter)
    if automatic := strategy == "auto":
        strategy = "glr" if get_table().has_conflicts else "lr"
    driver = one_tree = Driver(
        get_table,
        Lexer(grammar, options.tagged),
        backend,
        strategy,
        automatic,
        options.resolvers or (),
        options.every_tokenisation,
        tableless=tableless,
        get_earley=Once(partial(_runner, "earley", grammar, backend)) if automatic else None,
    )
    if automatic and grammar.syntax == "lark" and strategy == "glr":
        one_tree = replace(driver, defaults_first=True)
    if by_weights and not grammar.dprecs:  # the same tree, without the forest
        one_tree = replace(driver, tableless=_runner("best-first", grammar, backend))
    return Parts(driver, one_tree, features, get_table)


def _strategy_of(options: Options, grammar: Grammar, is_featured: bool) -> str:
    """It is `auto` only if no option implies another."""
    strategy = options.strategy
    check_choice("strategy", strategy, STRATEGIES)
    if is_featured:
        unfit = {
            "a resolver": options.resolvers is not None,
            "a table method": options.method,
            "recover": options.recover,
            "best-first search": options.best_first,
            "every tokenisation": options.every_tokenisation,
            "keep_skipped": options.keep_skipped,
        }
        check_for_features(strategy, unfit)
        strategy = "chart"
    if options.morphology is not None or options.analysed:
        _check_morphology(grammar, options.morphology, options.analysed, options.tagged)
    if options.resolvers is not None:
        strategy = _implied(strategy, "a resolver guides shift-first", "shift-first")
    if options.filter is not None:
        strategy = _implied(strategy, "a filter is for chart parsing", "chart")
    if options.best_first:
        strategy = _implied(strategy, "best-first search is for earley", "earley")
    if options.every_tokenisation:
        strategy = _implied(strategy, "every tokenisation needs a forest", "glr", *CHART_STRATEGIES)
    return strategy


def _table_of(options: Options) -> Table:
    return table_for(
        options.source,
        options.method,
        start=options.start,
        ignore_precedence=options.ignore_precedence,
        backend=options.backend,
        cache=options.cache,
        limits=options.limits,
    )


def grammar_of(source: Grammar | Table, start: str | None = None) -> Grammar:
    grammar = source.grammar if isinstance(source, Table) else source
    return grammar if start is None else grammar.with_start(start)


def is_chart_better(grammar: Grammar | Table) -> bool:
    """Whether this is like a treebank's grammar, whose table is huge and all conflicts."""
    if not isinstance(grammar, Grammar) or grammar.precedences or grammar.method:
        return False
    return len(grammar.rules) - 1 > MOST_WEIGHTED_RULES and bool(grammar.log_weights)


def _runner(
    name: str, grammar: Grammar, backend: native.Backend, filter_name: str | None = None
) -> Callable[[TokenList], Outcome]:
    from lrgen.chart.strategies import runner_for

    return runner_for(name, grammar, backend, filter_name)


def check_for_features(strategy: str, options: Mapping[str, object]) -> None:
    if strategy not in ("auto", "chart"):
        message = f"{strategy} would ignore this grammar's features"
        raise UsageError.of("features-ignored", message, hint="use the strategy auto or chart")
    for option in (name for name, given in options.items() if given):
        raise UsageError.of("features-ignored", f"{option} does not go with a feature grammar")


def _check_morphology(grammar: object, morphology: object, analysed: bool, tagged: bool) -> None:
    if not isinstance(grammar, Grammar) or grammar.syntax != "gramme":
        message = "an outside morphological analyser is for a .gramme grammar"
    elif morphology is not None and not callable(morphology):
        message = f"morphology is a function of a word, not {type(morphology).__name__}"
    elif analysed and (tagged or morphology):
        message = "analysed input does not go with tags or with a morphology"
    else:
        return
    raise UsageError.of("bad-argument", message)


def _implied(strategy: str, reason: str, *suitable: str) -> str:
    """The strategy that an option leaves: `auto` becomes the first that suits it."""
    if strategy not in ("auto", *suitable):
        raise UsageError.of("bad-argument", f"{reason}, but the strategy is {strategy}")
    return suitable[0] if strategy == "auto" else strategy
