"""The `Parser` facade: a table, a lexer, a strategy and a backend."""

from __future__ import annotations

import time
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TypeAlias

from lrgen import native
from lrgen.diagnostics import Diagnostic, Source
from lrgen.driver import Driver, Run
from lrgen.errors import ConflictWarning, ParseError, UsageError, check_choice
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
from lrgen.runtime.trace import Recorder, Trace, Window
from lrgen.trees.forest import Forest
from lrgen.trees.preference import preferred_tree
from lrgen.trees.tokens import Token, TokenList
from lrgen.trees.tree import Arena, Tree

STRATEGIES = ("auto", "lr", "glr", "shift-first")

Input: TypeAlias = (
    str | Source | Iterable[str] | Iterable[Token | tuple[str, str] | tuple[str, str, int, int]]
)


@dataclass(frozen=True, slots=True)
class Result:
    """All that one parse found: a forest or an error, with warnings and statistics."""

    strategy: str
    forest: Forest | None
    error: ParseError | None
    warnings: tuple[Diagnostic, ...]
    stats: Stats
    tokens: int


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
            grammar, method, backend=self.backend, ignore_precedence=ignore_precedence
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

    def parse(self, text: Input) -> Tree:
        """The tree of a string or a list of words; of several, the preferred one."""
        return _forest_of(self.run(text)).best()

    def forest(self, text: Input) -> Forest:
        """Every tree that the strategy finds: under LR and shift-first, that is one."""
        return _forest_of(self.run(text))

    def run(self, text: Input) -> Result:
        """Parse without raising or warning: the result holds the error and the warnings."""
        given = self._lexer.prepare(text)
        try:
            return self._result(self._driver.run(given))
        except ParseError as error:
            return self._refusal(self._driver.tokenised(given)[1], error)

    def trace(self, text: Input) -> Trace:
        """Parse step by step. This always runs the Python runtimes, which report their steps."""
        return self._trace(text, Window())

    def _trace(self, text: Input, window: Window) -> Trace:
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

    def _refusal(self, tokens: TokenList, error: ParseError) -> Result:
        """Raising is a resolver's way to reject the input."""
        return Result(self.strategy, None, error, (), Stats(), len(tokens))

    def _run_in_python(self, strategy: str, tokens: TokenList, recorder: Recorder) -> Outcome:
        if strategy == "shift-first":
            rank = recorder.watching(ranker_for(self._driver.resolvers, self.grammar, tokens))
            return parse_shift_first(self.table, tokens, rank, recorder)
        return (parse_lr if strategy == "lr" else parse_glr)(self.table, tokens, recorder)

    def _result(self, run: Run) -> Result:
        strategy, tokens, outcome = run
        forest = error = None
        if outcome.accepted:
            prefer = (
                engine.preferred_tree if isinstance(outcome.records, memoryview) else preferred_tree
            )
            arena = Arena(self.grammar, tokens, outcome.records)
            forest = Forest(arena, outcome.root, outcome.packed, prefer)
        else:
            error = parse_error(self.grammar, tokens, outcome, self._lexer.tagged)
        passed_over = strategy == "lr" and outcome.conflicts
        notes = (passed_over_conflict(self.table, tokens, outcome),) if passed_over else ()
        return Result(strategy, forest, error, notes, outcome.stats, len(tokens))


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


def _forest_of(result: Result) -> Forest:
    for diagnostic in result.warnings:
        warnings.warn(ConflictWarning(diagnostic), stacklevel=3)
    if result.forest is None:
        assert result.error is not None
        raise result.error
    return result.forest
