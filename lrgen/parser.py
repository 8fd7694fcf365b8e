"""The `Parser` facade: a table, a lexer, a strategy and a backend."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, TypeAlias, TypeVar

from lrgen import native
from lrgen.diagnostics import Diagnostic, Source
from lrgen.driver import Driver, Run
from lrgen.errors import ConflictWarning, ParseError, UsageError, check_choice
from lrgen.files import StrPath
from lrgen.grammar.model import Grammar
from lrgen.lexing.lexer import Lexer
from lrgen.lexing.word_lattice import GivenLattice, WordLattice
from lrgen.limits import Limits, applying, checked
from lrgen.lr.build import table_for
from lrgen.lr.table import Table
from lrgen.resolvers.chain import ResolverSpec, resolvers_of
from lrgen.runtime import engine
from lrgen.runtime.messages import parse_error, passed_over_conflict
from lrgen.runtime.outcome import Outcome, Stats
from lrgen.trees.forest import Forest
from lrgen.trees.preference import preferred_tree
from lrgen.trees.tokens import Token, TokenList
from lrgen.trees.tree import Arena, Tree

if TYPE_CHECKING:
    from lrgen.actions.evaluation import Evaluator
    from lrgen.actions.push import PushParser
    from lrgen.features.parsing import FeatureParser
    from lrgen.runtime.trace import Trace, Window

_T = TypeVar("_T")

TABLE_STRATEGIES = ("auto", "lr", "glr", "shift-first")
PHASE_STRATEGIES = ("three-phase", "two-phase")
CHART_STRATEGIES = ("chart", "earley", *PHASE_STRATEGIES)
STRATEGIES = (*TABLE_STRATEGIES, *CHART_STRATEGIES)
MOST_WEIGHTED_RULES = 200
"""Of a grammar for which `auto` builds a table."""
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

Input: TypeAlias = (
    str
    | Source
    | WordLattice
    | Mapping[str, Any]
    | Iterable[str]
    | Iterable[Token | tuple[str, str] | tuple[str, str, int, int]]
)


@dataclass(frozen=True, slots=True)
class Result:
    """All that one parse found: a forest or an error, with warnings and statistics."""

    strategy: str
    forest: Forest | None
    errors: tuple[ParseError, ...]
    """Only with `recover` can there be several, or a forest beside them."""
    warnings: tuple[Diagnostic, ...]
    stats: Stats
    tokens: int

    @property
    def error(self) -> ParseError | None:
        return self.errors[0] if self.errors else None


class Parser:
    """Parses inputs by one grammar or table. It keeps no state, so threads can share it."""

    def __init__(
        self,
        grammar: Grammar | Table,
        strategy: str = "auto",
        backend: str | None = None,
        *,
        method: str | None = None,
        resolver: ResolverSpec | None = None,
        tagged: bool = False,
        ignore_precedence: bool = False,
        every_tokenisation: bool = False,
        filter: str | None = None,
        best_first: bool = False,
        start: str | None = None,
        actions: object = None,
        recover: bool = False,
        keep_skipped: bool = False,
        cache: StrPath | bool = False,
        morphology: Callable[[str], str | None] | None = None,
        analysed: bool = False,
        limits: Limits | None = None,
    ) -> None:
        self._limits = checked(limits)
        check_choice("strategy", strategy, STRATEGIES)
        plain = grammar.grammar if isinstance(grammar, Table) else grammar
        is_featured = isinstance(plain, Grammar) and plain.features is not None
        if is_featured:
            unfit = {
                "a resolver": resolver is not None,
                "a table method": method,
                "recover": recover,
            }
            unfit |= {"best-first search": best_first, "every tokenisation": every_tokenisation}
            _check_for_features(strategy, unfit | {"keep_skipped": keep_skipped})
            strategy = "chart"
        if morphology is not None or analysed:
            _check_morphology(plain, morphology, analysed, tagged)
        if resolver is not None:
            strategy = _implied(strategy, "a resolver guides shift-first", "shift-first")
        if filter is not None:
            strategy = _implied(strategy, "a filter is for chart parsing", "chart")
        if best_first:
            strategy = _implied(strategy, "best-first search is for earley", "earley")
        if every_tokenisation:
            need = "every tokenisation needs a forest"
            strategy = _implied(strategy, need, "glr", *CHART_STRATEGIES)
        by_weights = strategy == "auto" and method is None and is_chart_better(grammar)
        strategy = "chart" if by_weights else strategy
        resolvers = resolvers_of(resolver)
        self.backend = native.choose_backend(backend)
        options: dict[str, Any] = {
            "ignore_precedence": ignore_precedence,
            "backend": self.backend,
            "cache": cache,
            "limits": self._limits,
        }
        get_table = _Once(partial(table_for, grammar, method, start=start, **options))
        tableless: Callable[[TokenList], Outcome] | None = None
        self._features: FeatureParser | None = None
        if is_featured:
            from lrgen.features.parsing import FeatureParser

            self.grammar = plain if start is None else plain.with_start(start)
            self._features = FeatureParser(self.grammar, tagged, analysed, morphology, filter)
            tableless = self._features.parse
        elif strategy in CHART_STRATEGIES and isinstance(plain, Grammar):
            self.grammar = plain if start is None else plain.with_start(start)
            tableless = _runner(
                "best-first" if best_first else strategy, self.grammar, self.backend, filter
            )
        else:
            self.grammar = get_table().grammar
        self._drops_precedence = bool(self.grammar.precedences and not ignore_precedence)
        automatic = strategy == "auto"
        self.strategy = ("glr" if get_table().has_conflicts else "lr") if automatic else strategy
        self._lexer = Lexer(self.grammar, tagged)
        earley = _Once(partial(_runner, "earley", self.grammar, self.backend))
        self._driver = Driver(
            get_table,
            self._lexer,
            self.backend,
            self.strategy,
            automatic,
            resolvers,
            every_tokenisation,
            tableless=tableless,
            get_earley=earley if automatic else None,
        )
        as_lark = automatic and self.grammar.syntax == "lark" and self.strategy == "glr"
        self._one_tree = replace(self._driver, defaults_first=True) if as_lark else self._driver
        if by_weights and not self.grammar.dprecs:  # the same tree, without the forest
            quickest = _runner("best-first", self.grammar, self.backend)
            self._one_tree = replace(self._driver, tableless=quickest)
        self._recover, self._keep_skipped, self._actions = recover, keep_skipped, actions
        self._evaluator = None if actions is None else self._evaluator_of(actions)

    @property
    def table(self) -> Table:
        return self._driver.table

    def parse(self, text: Input, *, actions: object = None) -> Tree | Any:
        """The tree of an input; of several, the preferred one. With actions, its value."""
        evaluator = self._evaluator if actions is None else self._evaluator_of(actions)
        if evaluator is None:
            return _forest_of(self._run(self._one_tree, text)).best()
        with applying(self._limits):
            value, run = evaluator.evaluate(self._prepare(text))
        _warn(self._warnings(run), stacklevel=3)
        if not run.outcome.accepted:
            raise self._error(run)
        return value

    def push(self, actions: object = None) -> PushParser:
        """A parse that is fed one token at a time."""
        from lrgen.actions.push import PushParser

        if self._features:
            _check_for_features(self.strategy, {"push": True})
        if self._recover or self._keep_skipped:
            raise UsageError.of("bad-argument", "push does not go with recover or keep_skipped")
        return PushParser(self._driver, self._actions if actions is None else actions)

    def forest(self, text: Input) -> Forest:
        """Every tree that the strategy finds: under LR and shift-first, that is one."""
        return _forest_of(self.run(text))

    def run(self, text: Input) -> Result:
        """Parse without raising or warning: the result holds the error and the warnings."""
        return self._run(self._driver, text)

    def _prepare(self, text: Input) -> TokenList | Source:
        return self._features.sentence(text) if self._features else self._lexer.prepare(text)

    def _run(self, driver: Driver, text: Input) -> Result:
        with applying(self._limits):
            return self._run_in_limits(driver, text)

    def _run_in_limits(self, driver: Driver, text: Input) -> Result:
        try:
            given = self._prepare(text)
        except ParseError as error:  # in an analyser's string
            return Result(self.strategy, None, (error,), (), Stats(), 0)
        if isinstance(given, GivenLattice) and (self._recover or self._keep_skipped):
            message = "a lattice does not go with recover or keep_skipped"
            raise UsageError.of("bad-argument", message)
        try:
            return self._result(driver.run(given), self._recover)
        except ParseError as error:
            return self._refusal(self._driver.tokenised(given)[1], error)

    def trace(self, text: Input) -> Trace:
        """Parse step by step. This always runs the Python runtimes, which report their steps."""
        from lrgen.runtime.trace import Window

        return self._trace(text, Window())

    def _trace(self, text: Input, window: Window) -> Trace:
        from lrgen.tracing import Ending, record

        def ending_of(run: Run) -> Ending:
            result = self._result(run)
            return result.forest, result.error

        check_choice("strategy for Parser.trace", self.strategy, TABLE_STRATEGIES)
        with applying(self._limits):
            return record(self._driver, self._lexer.prepare(text), window, ending_of)

    def __repr__(self) -> str:
        return f"<Parser {self.strategy} on {self.backend} for {self.grammar.name}>"

    def _evaluator_of(self, actions: object) -> Evaluator:
        from lrgen.actions.evaluation import Evaluator

        if self._recover or self._keep_skipped:
            message = "actions do not go with recover or keep_skipped"
            raise UsageError.of("bad-argument", message, hint="use a Transformer on the tree")
        return Evaluator(self._one_tree, actions)

    def _refusal(self, tokens: TokenList, error: ParseError) -> Result:
        """Raising is a resolver's way to reject the input."""
        return Result(self.strategy, None, (error,), (), Stats(), len(tokens))

    def _result(self, run: Run, recover: bool = False) -> Result:
        strategy, tokens, outcome = run
        forest = None
        errors: tuple[ParseError, ...] = ()
        if outcome.accepted:
            on_engine = isinstance(outcome.records, memoryview)
            prefer = engine.preferred_tree if on_engine else preferred_tree
            decorate = self._features.decorate if self._features else None
            arena = Arena(
                self.grammar, tokens.places(), outcome.records, self._keep_skipped, decorate
            )
            forest = Forest(arena, outcome.root, outcome.packed, prefer)
        elif recover:
            from lrgen.recovery import recover as mend

            forest, errors = mend(self._driver, run, self._keep_skipped)
        else:
            errors = (self._error(run),)
        return Result(strategy, forest, errors, self._warnings(run), outcome.stats, len(tokens))

    def _error(self, run: Run) -> ParseError:
        if self._features:
            return self._features.error(self._features.sentence(run.tokens))
        return parse_error(self.grammar, run.tokens, run.outcome, self._lexer.tagged)

    def _warnings(self, run: Run) -> tuple[Diagnostic, ...]:
        if run.strategy in CHART_STRATEGIES and run.outcome.accepted:
            lost = (_PHASES_LOST,) * run.outcome.stats.handovers
            return (_PRECEDENCE_IGNORED,) * self._drops_precedence + lost
        passed_over = run.strategy == "lr" and run.outcome.conflicts
        return (passed_over_conflict(self.table, run.tokens, run.outcome),) if passed_over else ()


def trace_window(parser: Parser, text: Input, window: Window) -> Trace:
    """Parse the whole input, and keep only some of the steps."""
    return parser._trace(text, window)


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


def _check_for_features(strategy: str, options: Mapping[str, object]) -> None:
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


class _Once(Generic[_T]):
    """Builds a table or a runtime when it is first wanted."""

    def __init__(self, build: Callable[[], _T]) -> None:
        self._build = build
        self._built: _T | None = None

    def __call__(self) -> _T:
        self._built = self._built or self._build()
        return self._built


def _warn(diagnostics: tuple[Diagnostic, ...], stacklevel: int) -> None:
    for diagnostic in diagnostics:
        if diagnostic.severity != "note":
            warnings.warn(ConflictWarning(diagnostic), stacklevel=stacklevel)


def _forest_of(result: Result) -> Forest:
    _warn(result.warnings, stacklevel=4)
    if result.forest is None:
        raise result.errors[0]
    return result.forest
