"""The `Parser` facade: running the parts that `assembly` makes, and wording the result."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Generator, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, TypeAlias, TypeVar

from lrgen import native
from lrgen.base.diagnostics import Diagnostic, Source
from lrgen.base.errors import ConflictWarning, Error, ParseError, UsageError, check_choice
from lrgen.base.io.files import StrPath
from lrgen.base.io.text import use_encoding
from lrgen.base.limits import Limits, applying, checked
from lrgen.grammar.model import Grammar
from lrgen.lexing.word_lattice import GivenLattice, WordLattice
from lrgen.lr.table import Table
from lrgen.parsing.assembly import (
    CHART_STRATEGIES,
    TABLE_STRATEGIES,
    Options,
    assemble,
    check_for_features,
)
from lrgen.parsing.driver import Driver, Run
from lrgen.resolvers.chain import ResolverSpec, resolvers_of
from lrgen.runtime import engine
from lrgen.runtime.messages import parse_error, passed_over_conflict
from lrgen.runtime.outcome import Stats
from lrgen.trees.forest.forest import Forest
from lrgen.trees.forest.preference import preferred_tree
from lrgen.trees.tokens import Token, TokenList
from lrgen.trees.tree import Arena, Tree

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import typing_extensions

    from lrgen.parsing.actions.evaluation import Evaluator
    from lrgen.parsing.push import PushParser
    from lrgen.runtime.trace import Trace, Window

    _E_co = typing_extensions.TypeVar("_E_co", bound=Error, covariant=True, default=ParseError)
else:  # Python has defaults for type variables from 3.13
    _E_co = TypeVar("_E_co", bound=Error, covariant=True)

_E = TypeVar("_E", bound=Error)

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
_ASSEMBLED = {"_options", "_driver", "_one_tree", "_features", "_table", "_lexer", "_evaluator"}
_ASSEMBLED |= {"backend", "strategy", "grammar"}

Input: TypeAlias = (
    str
    | Source
    | WordLattice
    | Mapping[str, Any]
    | Iterable[str]
    | Iterable[Token | tuple[str, str] | tuple[str, str, int, int]]
)


@dataclass(frozen=True, slots=True)
class Result(Generic[_E_co]):
    """All that one parse found: a forest or an error, with warnings and statistics."""

    strategy: str
    forest: Forest | None
    errors: tuple[_E_co, ...]
    """Only with `recover` can there be several, or a forest beside them."""
    warnings: tuple[Diagnostic, ...]
    stats: Stats
    tokens: int

    @property
    def error(self) -> _E_co | None:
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
        encoding: str | None = None,
        limits: Limits | None = None,
    ) -> None:
        with applying(limits), use_encoding(encoding):
            resolvers = None if resolver is None else resolvers_of(resolver)
        options = Options(
            source=grammar,
            strategy=strategy,
            backend=native.choose_backend(backend),
            method=method,
            resolvers=resolvers,
            tagged=tagged,
            ignore_precedence=ignore_precedence,
            every_tokenisation=every_tokenisation,
            filter=filter,
            best_first=best_first,
            start=start,
            actions=actions,
            recover=recover,
            keep_skipped=keep_skipped,
            cache=cache,
            morphology=morphology,
            analysed=analysed,
            limits=checked(limits),
        )
        self._assemble(options)

    def _assemble(self, options: Options, table: Table | None = None) -> None:
        self._options = options
        with applying(options.limits):
            self._driver, self._one_tree, self._features, self._table = assemble(options, table)
        self.backend, self.strategy = options.backend, self._driver.strategy
        self.grammar, self._lexer = self._driver.grammar, self._driver.lexer
        self._evaluator = None if options.actions is None else self._evaluator_of(options.actions)

    def __getstate__(self) -> tuple[Options, Table | None, dict[str, Any]]:
        """The options, the table if it is built, and whatever a subclass has added."""
        added = {name: value for name, value in vars(self).items() if name not in _ASSEMBLED}
        return self._options, self._table.built, added

    def __setstate__(self, state: tuple[Options, Table | None, dict[str, Any]]) -> None:
        options, table, added = state
        if options.backend == "native" and native.MISSING:
            options = replace(options, backend=native.choose_backend(None))
        vars(self).update(added)
        self._assemble(options, table)

    @property
    def table(self) -> Table:
        return self._driver.table

    def parse(self, text: Input, *, actions: object = None) -> Tree | Any:
        """The tree of an input; of several, the preferred one. With actions, its value."""
        evaluator = self._evaluator if actions is None else self._evaluator_of(actions)
        if evaluator is None:
            return _forest_of(self._run(self._one_tree, text)).best()
        with applying(self._options.limits):
            value, run = evaluator.evaluate(self._prepare(text))
        _warn(self._warnings(run), stacklevel=3)
        if not run.outcome.accepted:
            raise self._error(run)
        return value

    def push(self, actions: object = None) -> PushParser:
        """A parse that is fed one token at a time."""
        from lrgen.parsing.push import PushParser

        if self._features:
            check_for_features(self.strategy, {"push": True})
        if self._options.recover or self._options.keep_skipped:
            raise UsageError.of("bad-argument", "push does not go with recover or keep_skipped")
        return PushParser(self._driver, self._options.actions if actions is None else actions)

    def forest(self, text: Input) -> Forest:
        """Every tree that the strategy finds: under LR and shift-first, that is one."""
        return _forest_of(self.run(text))

    def run(self, text: Input) -> Result:
        """Parse without raising or warning: the result holds the error and the warnings."""
        return self._run(self._driver, text)

    def parse_many(
        self,
        inputs: Iterable[Input],
        *,
        jobs: int | None = None,
        executor: Executor | None = None,
        progress: bool = False,
    ) -> Generator[Result[Error], None, None]:
        """`run` on each input, lazily and in order. Whatever goes wrong with one is in its result.

        The work is done here, or by `jobs` processes (0 for one on each core), or by an executor.
        As in `run`, no actions are called.
        """
        from lrgen.parsing.parallel.streaming import stream
        from lrgen.resolvers.asking import ask

        if ask in self._driver.resolvers and (executor is not None or jobs not in (None, 1)):
            raise UsageError.of("bad-argument", "the resolver ask does not go with several jobs")
        plain = Parser.__new__(Parser)  # the actions stay here, so they need not pickle
        vars(plain).update({name: vars(self)[name] for name in _ASSEMBLED})
        plain._options = replace(self._options, actions=None)
        failed = partial(_failure, self.strategy)
        return stream(plain.run, failed, self.grammar, inputs, jobs, executor, progress)

    def _prepare(self, text: Input) -> TokenList | Source:
        return self._features.sentence(text) if self._features else self._lexer.prepare(text)

    def _run(self, driver: Driver, text: Input) -> Result:
        options, given = self._options, None
        with applying(options.limits):
            try:
                given = self._prepare(text)
                if isinstance(given, GivenLattice) and (options.recover or options.keep_skipped):
                    message = "a lattice does not go with recover or keep_skipped"
                    raise UsageError.of("bad-argument", message)
                return self._result(driver.run(given), options.recover)
            except ParseError as error:
                if given is None:  # the error is in an analyser's string
                    return _failure(self.strategy, text, error)
                return self._refusal(self._driver.tokenised(given)[1], error)

    def _trace(self, text: Input, window: Window) -> Trace:
        from lrgen.parsing.tracing import Ending, record

        def ending_of(run: Run) -> Ending:
            result = self._result(run)
            return result.forest, result.error

        check_choice("strategy to trace", self.strategy, TABLE_STRATEGIES)
        with applying(self._options.limits):
            return record(self._driver, self._lexer.prepare(text), window, ending_of)

    def __repr__(self) -> str:
        return f"<Parser {self.strategy} on {self.backend} for {self.grammar.name}>"

    def _evaluator_of(self, actions: object) -> Evaluator:
        from lrgen.parsing.actions.evaluation import Evaluator

        if self._options.recover or self._options.keep_skipped:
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
                self.grammar, tokens.places(), outcome.records, self._options.keep_skipped, decorate
            )
            forest = Forest(arena, outcome.root, outcome.packed, prefer)
        elif recover:
            from lrgen.parsing.recovery import recover as mend

            forest, errors = mend(self._driver, run, self._options.keep_skipped)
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
            is_dropped = bool(self.grammar.precedences) and not self._options.ignore_precedence
            return (_PRECEDENCE_IGNORED,) * is_dropped + lost
        passed_over = run.strategy == "lr" and run.outcome.conflicts
        return (passed_over_conflict(self.table, run.tokens, run.outcome),) if passed_over else ()


def trace_of(parser: Parser, text: Input, window: Window | None = None) -> Trace:
    """Parse the whole input by the Python runtimes, and keep the steps in the window."""
    from lrgen.runtime.trace import Window

    return parser._trace(text, window or Window())


def _failure(strategy: str, _: object, error: _E) -> Result[_E]:
    return Result(strategy, None, (error,), (), Stats(), 0)


def _warn(diagnostics: tuple[Diagnostic, ...], stacklevel: int) -> None:
    for diagnostic in diagnostics:
        if diagnostic.severity != "note":
            warnings.warn(ConflictWarning(diagnostic), stacklevel=stacklevel)


def _forest_of(result: Result) -> Forest:
    _warn(result.warnings, stacklevel=4)
    if result.forest is None:
        raise result.errors[0]
    return result.forest
