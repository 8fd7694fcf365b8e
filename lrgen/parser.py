"""The `Parser` facade: a table, a lexer, a strategy and a backend."""

from __future__ import annotations

import time
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeAlias

from lrgen import native
from lrgen.diagnostics import Diagnostic, Source
from lrgen.driver import Driver, Run
from lrgen.errors import ConflictWarning, ParseError, UsageError, check_choice
from lrgen.files import StrPath
from lrgen.grammar.model import Grammar
from lrgen.lexing.lexer import Lexer
from lrgen.lr.build import table_for
from lrgen.lr.table import Table
from lrgen.resolvers.asking import ask
from lrgen.resolvers.chain import ResolverSpec, ranker_for, resolvers_of
from lrgen.runtime import engine
from lrgen.runtime.glr import parse_glr
from lrgen.runtime.lr import parse_lr
from lrgen.runtime.messages import parse_error, passed_over_conflict
from lrgen.runtime.outcome import Encounter, Outcome, Stats
from lrgen.runtime.shift_first import parse_shift_first
from lrgen.trees.forest import Forest
from lrgen.trees.preference import preferred_tree
from lrgen.trees.tokens import Token, TokenList
from lrgen.trees.tree import Arena, Tree

if TYPE_CHECKING:
    from lrgen.actions.evaluation import Evaluator
    from lrgen.actions.push import PushParser
    from lrgen.runtime.trace import Recorder, Trace, Window

STRATEGIES = ("auto", "lr", "glr", "shift-first")

Input: TypeAlias = (
    str | Source | Iterable[str] | Iterable[Token | tuple[str, str] | tuple[str, str, int, int]]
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


@dataclass(frozen=True, slots=True)
class Measurement:
    result: Result
    tokens: TokenList
    tree: Tree | None
    conflicts: tuple[Encounter, ...]
    seconds: float
    """From ready tokens to the preferred tree, without the wording of errors and warnings."""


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
        start: str | None = None,
        actions: object = None,
        recover: bool = False,
        keep_skipped: bool = False,
        cache: StrPath | bool = False,
    ) -> None:
        check_choice("strategy", strategy, STRATEGIES)
        if resolver is not None:
            if strategy not in ("auto", "shift-first"):
                message = f"a resolver guides shift-first, but the strategy is {strategy}"
                raise UsageError.of("bad-argument", message)
            strategy = "shift-first"
        if every_tokenisation:
            if strategy not in ("auto", "glr"):
                message = f"only GLR tries every tokenisation, but the strategy is {strategy}"
                raise UsageError.of("bad-argument", message)
            strategy = "glr"
        resolvers = resolvers_of(resolver)
        self.backend = native.choose_backend(backend)
        self.table = table_for(
            grammar,
            method,
            start=start,
            ignore_precedence=ignore_precedence,
            backend=self.backend,
            cache=cache,
        )
        self.grammar = self.table.grammar
        automatic = strategy == "auto"
        self.strategy = ("glr" if self.table.has_conflicts else "lr") if automatic else strategy
        self._lexer = Lexer(self.grammar, tagged)
        self._driver = Driver(
            self.table,
            self._lexer,
            self.backend,
            self.strategy,
            automatic,
            resolvers,
            every_tokenisation,
        )
        as_lark = automatic and self.grammar.syntax == "lark" and self.strategy == "glr"
        self._one_tree = replace(self._driver, defaults_first=True) if as_lark else self._driver
        self._recover, self._keep_skipped, self._actions = recover, keep_skipped, actions
        self._evaluator = None if actions is None else self._evaluator_of(actions)

    def parse(self, text: Input, *, actions: object = None) -> Tree | Any:
        """The tree of an input; of several, the preferred one. With actions, its value."""
        evaluator = self._evaluator if actions is None else self._evaluator_of(actions)
        if evaluator is None:
            return _forest_of(self._run(self._one_tree, text)).best()
        value, run = evaluator.evaluate(self._lexer.prepare(text))
        _warn(self._warnings(run), stacklevel=3)
        if not run.outcome.accepted:
            raise self._error(run)
        return value

    def push(self, actions: object = None) -> PushParser:
        """A parse that is fed one token at a time."""
        from lrgen.actions.push import PushParser

        if self._recover or self._keep_skipped:
            raise UsageError.of("bad-argument", "push does not go with recover or keep_skipped")
        return PushParser(self._driver, self._actions if actions is None else actions)

    def forest(self, text: Input) -> Forest:
        """Every tree that the strategy finds: under LR and shift-first, that is one."""
        return _forest_of(self.run(text))

    def run(self, text: Input) -> Result:
        """Parse without raising or warning: the result holds the error and the warnings."""
        return self._run(self._driver, text)

    def _run(self, driver: Driver, text: Input) -> Result:
        given = self._lexer.prepare(text)
        try:
            return self._result(driver.run(given), self._recover)
        except ParseError as error:
            return self._refusal(self._driver.tokenised(given)[1], error)

    def trace(self, text: Input) -> Trace:
        """Parse step by step. This always runs the Python runtimes, which report their steps."""
        from lrgen.runtime.trace import Window

        return self._trace(text, Window())

    def _trace(self, text: Input, window: Window) -> Trace:
        from lrgen.runtime.trace import Recorder, Trace

        strategy, tokens = self._driver.tokenised(self._lexer.prepare(text))
        recorder = Recorder(window)
        try:
            outcome = self._run_in_python(strategy, tokens, recorder)
        except ParseError as error:
            recorder.interrupt()
            arena = Arena(self.grammar, tokens, recorder.records)
            kept = recorder.excerpt(failed=True)
            return Trace(strategy, self.table, arena, kept, recorder.total, Stats(), None, error)
        result = self._result(Run(strategy, tokens, outcome))
        arena = Arena(self.grammar, tokens, outcome.records)
        ending = (result.stats, result.forest, result.error)
        kept = recorder.excerpt(failed=result.error is not None)
        return Trace(strategy, self.table, arena, kept, recorder.total, *ending)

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

    def _run_in_python(self, strategy: str, tokens: TokenList, recorder: Recorder) -> Outcome:
        if strategy == "shift-first":
            rank = recorder.watching(ranker_for(self._driver.resolvers, self.grammar, tokens))
            return parse_shift_first(self.table, tokens, rank, recorder)
        return (parse_lr if strategy == "lr" else parse_glr)(self.table, tokens, recorder)

    def _result(self, run: Run, recover: bool = False) -> Result:
        strategy, tokens, outcome = run
        forest = None
        errors: tuple[ParseError, ...] = ()
        if outcome.accepted:
            on_engine = isinstance(outcome.records, memoryview)
            prefer = engine.preferred_tree if on_engine else preferred_tree
            arena = Arena(
                self.grammar, tokens.places(), outcome.records, keep_skipped=self._keep_skipped
            )
            forest = Forest(arena, outcome.root, outcome.packed, prefer)
        elif recover:
            from lrgen.recovery import recover as mend

            forest, errors = mend(self._driver, run, self._keep_skipped)
        else:
            errors = (self._error(run),)
        return Result(strategy, forest, errors, self._warnings(run), outcome.stats, len(tokens))

    def _error(self, run: Run) -> ParseError:
        return parse_error(self.grammar, run.tokens, run.outcome, self._lexer.tagged)

    def _warnings(self, run: Run) -> tuple[Diagnostic, ...]:
        passed_over = run.strategy == "lr" and run.outcome.conflicts
        return (passed_over_conflict(self.table, run.tokens, run.outcome),) if passed_over else ()


def trace_window(parser: Parser, text: Input, window: Window) -> Trace:
    """Parse the whole input, and keep only some of the steps."""
    return parser._trace(text, window)


def measure(parser: Parser, text: Input) -> Measurement:
    """Parse once to count the conflicts met, which also warms the table, and once for the time."""
    driver = parser._driver
    given = driver.tokenised(parser._lexer.prepare(text))[1]
    start = time.perf_counter()
    try:
        _, tokens, outcome = run = replace(driver, tally=True).run(given)
        if ask not in driver.resolvers:  # nobody wants to answer twice
            start = time.perf_counter()
            driver.run(given)
    except ParseError as error:
        seconds = time.perf_counter() - start
        return Measurement(parser._refusal(given, error), given, None, (), seconds)
    seconds = time.perf_counter() - start
    result = parser._result(run)
    start = time.perf_counter()
    tree = result.forest.best() if result.forest else None
    seconds += time.perf_counter() - start
    return Measurement(result, tokens, tree, tuple(outcome.conflicts.values()), seconds)


def _warn(diagnostics: tuple[Diagnostic, ...], stacklevel: int) -> None:
    for diagnostic in diagnostics:
        warnings.warn(ConflictWarning(diagnostic), stacklevel=stacklevel)


def _forest_of(result: Result) -> Forest:
    _warn(result.warnings, stacklevel=4)
    if result.forest is None:
        raise result.errors[0]
    return result.forest
