"""From the shared options to a table, a parser and its inputs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from warnings import filterwarnings

from lrgen.base.diagnostics import Diagnostic, Source, input_name, plural, printable
from lrgen.base.errors import UsageError
from lrgen.cli.console import note, say
from lrgen.cli.inputs import Inputs
from lrgen.cli.workers import Workers
from lrgen.grammar.lint import lint
from lrgen.grammar.model import Grammar
from lrgen.lr.build import table_for
from lrgen.lr.table import Table
from lrgen.parsing.loading import load
from lrgen.parsing.options import grammar_of
from lrgen.parsing.parser import Parser
from lrgen.readers.lexer_files import LexerFiles

MOST_WARNINGS = 3
FEWEST_CACHED_RULES = 200
"""A smaller grammar is built more quickly than a cache is found."""


@dataclass(frozen=True, eq=False, repr=False)
class Job:
    grammar: str
    syntax: str | None
    encoding: str | None
    method: str | None
    ignore_precedence: bool
    backend: str | None
    start: str | None = None
    lexer: str | None = None
    overrides: str | None = None
    no_cache: bool = False
    files: tuple[str, ...] = ()
    texts: tuple[str, ...] = ()
    lines: bool = False
    tagged: bool = False
    analysed: bool = False
    strategy: str = "auto"
    every_tokenisation: bool = False
    filter: str | None = None
    best_first: bool = False
    lattice: bool = False
    recover: bool = False
    skipped: bool = False
    resolvers: tuple[str, ...] = ()
    jobs: int | None = None
    scheduler: str | None = None

    @cached_property
    def inputs(self) -> Inputs:
        files = self.files or (() if self.texts else ("-",))
        return Inputs(self.texts, files, self.lines, self.encoding)

    @property
    def workers(self) -> Workers:
        return Workers(self.jobs, self.scheduler)

    @property
    def reads(self) -> tuple[str, ...]:
        return (self.grammar, *self.lexer_files.paths, *self.files, *self.resolvers)

    @property
    def lexer_files(self) -> LexerFiles:
        return LexerFiles(self.lexer, self.overrides)

    def table(self) -> Table:
        return self.table_of(self.load())

    def read_grammar(self) -> Grammar:
        return grammar_of(self.load(), self.start)

    def grammar_and_inputs(self) -> tuple[Grammar, Callable[[], Table], list[Source]]:
        """With a function that gives the table, for a command that may do without."""
        loaded = self.load()
        return grammar_of(loaded, self.start), lambda: self.table_of(loaded), self.inputs.whole()

    def parser(self) -> Parser:
        if "ask" in self.resolvers and self.workers.are_others:
            raise UsageError.of("bad-argument", "--resolver ask does not go with several jobs")
        loaded = self.load()
        return Parser(
            loaded,
            self.strategy,
            self.backend,
            resolver=self.resolvers or None,
            method=self.method,
            cache=self._caches(loaded),
            tagged=self.tagged,
            analysed=self.analysed,
            every_tokenisation=self.every_tokenisation,
            recover=self.recover,
            keep_skipped="named" if self.skipped else False,
            filter=self.filter,
            best_first=self.best_first,
            start=self.start,
            ignore_precedence=self.ignore_precedence,
        )

    def load(self, warn: bool = True) -> Grammar | Table:
        loaded = load(self.grammar, self.syntax, self.encoding, self.lexer_files, not self.no_cache)
        if self.start is not None and isinstance(loaded, Grammar):
            loaded = loaded.with_start(self.start)
        if warn and isinstance(loaded, Grammar):
            named = {"--lexer": self.lexer, "--overrides": self.overrides}
            flags = "".join(f" {flag} {path}" for flag, path in named.items() if path)
            filterwarnings("ignore", r"warning\[slow-pattern\]")  # the lexer would say it again
            _warn_briefly(lint(loaded), self.grammar + flags)
        return loaded

    def table_of(self, loaded: Grammar | Table) -> Table:
        grammar = grammar_of(loaded)
        if grammar.features is not None:
            note("features-ignored", "a table is of the grammar's backbone, without its features")
        return table_for(
            loaded,
            self.method,
            backend=self.backend,
            ignore_precedence=self.ignore_precedence,
            start=self.start,
            cache=self._caches(loaded),
        )

    def _caches(self, loaded: Grammar | Table) -> bool:
        return not self.no_cache and len(grammar_of(loaded).rules) > FEWEST_CACHED_RULES

    def name_of(self, source: Source) -> str:
        return input_name(source, self.lines)


def _warn_briefly(warnings: tuple[Diagnostic, ...], grammar: str) -> None:
    for warning in warnings[:MOST_WARNINGS]:
        place = f" ({warning.span})" if warning.span else ""
        say(printable(f"{warning.severity}[{warning.code}]: {warning.message}{place}"))
    if len(warnings) > MOST_WARNINGS:
        more = plural(len(warnings) - MOST_WARNINGS, "more warning")
        say(printable(f"{more}; run lrgen check {grammar}"))
