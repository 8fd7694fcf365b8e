"""From the shared options to a table, a parser and its inputs."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass

from lrgen.cli.console import note, say
from lrgen.diagnostics import Diagnostic, Source, plural, printable
from lrgen.errors import FileError, UsageError
from lrgen.grammar.lint import lint
from lrgen.grammar.model import Grammar
from lrgen.loading import load
from lrgen.lr.build import table_for
from lrgen.lr.table import Table
from lrgen.parser import CHART_STRATEGIES, Parser, is_chart_better
from lrgen.readers.text import decode, read_source

MOST_WARNINGS = 3
FEWEST_CACHED_RULES = 200
"""A smaller grammar is built more quickly than a cache is found."""


@dataclass(frozen=True)
class Job:
    grammar: str
    syntax: str | None
    encoding: str | None
    method: str | None
    ignore_precedence: bool
    backend: str | None
    start: str | None = None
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
    resolvers: tuple[str, ...] = ()

    @property
    def reads(self) -> tuple[str, ...]:
        return (self.grammar, *self.files, *self.resolvers)

    def table(self) -> Table:
        return self.table_of(self.load())

    def read_grammar(self) -> Grammar:
        loaded = self.load()
        return loaded.grammar if isinstance(loaded, Table) else loaded

    def grammar_and_inputs(self) -> tuple[Grammar, Callable[[], Table], list[Source]]:
        """With a function that gives the table, for a command that may do without."""
        loaded = self.load()
        grammar = loaded.grammar if isinstance(loaded, Table) else loaded
        grammar = grammar if self.start is None else grammar.with_start(self.start)
        return grammar, lambda: self.table_of(loaded), self._inputs()

    def parser_and_inputs(self) -> tuple[Parser, list[Source]]:
        loaded, inputs = self.load(), self._inputs()
        by_weights = self.strategy == "auto" and self.method is None and is_chart_better(loaded)
        by_chart = self.strategy in CHART_STRATEGIES or self.filter or self.best_first
        featured = isinstance(loaded, Grammar) and loaded.features is not None
        needs_table = not (featured or by_chart or (by_weights and not self.resolvers))
        resolver = self.resolvers or None
        parser = Parser(
            self.table_of(loaded) if needs_table else loaded,
            self.strategy,
            self.backend,
            resolver=resolver,
            method=self.method if featured else None,
            tagged=self.tagged,
            analysed=self.analysed,
            every_tokenisation=self.every_tokenisation,
            recover=self.recover,
            filter=self.filter,
            best_first=self.best_first,
            start=self.start,
            ignore_precedence=self.ignore_precedence,
        )
        return parser, inputs

    def refuse_features(self, grammar: Grammar, work: str) -> None:
        if grammar.features is not None:
            hint = "use lrgen parse, or print and why in lrgen shell"
            message = f"{work} would ignore this grammar's features"
            raise UsageError.of("features-ignored", message, hint=hint)
        if self.analysed:
            raise UsageError.of("bad-argument", "--analysed is for a .gramme grammar")

    def load(self, warn: bool = True) -> Grammar | Table:
        loaded = load(self.grammar, self.syntax, self.encoding)
        if self.start is not None and isinstance(loaded, Grammar):
            loaded = loaded.with_start(self.start)
        if warn and isinstance(loaded, Grammar):
            _warn_briefly(lint(loaded), self.grammar)
        return loaded

    def table_of(self, loaded: Grammar | Table) -> Table:
        grammar = loaded.grammar if isinstance(loaded, Table) else loaded
        if grammar.features is not None:
            note("features-ignored", "a table is of the grammar's backbone, without its features")
        return table_for(
            loaded,
            self.method,
            backend=self.backend,
            ignore_precedence=self.ignore_precedence,
            start=self.start,
            cache=not self.no_cache and len(grammar.rules) > FEWEST_CACHED_RULES,
        )

    def _inputs(self) -> list[Source]:
        sources = [
            Source(f"<text {number}>" if len(self.texts) > 1 else "<text>", text)
            for number, text in enumerate(self.texts, 1)
        ]
        problems: list[Diagnostic] = []
        for name in self.files or (() if self.texts else ("-",)):
            try:
                sources.append(self._stdin() if name == "-" else read_source(name, self.encoding))
            except FileError as error:
                problems += error.diagnostics
        if problems:
            raise FileError(*problems)
        return [line for source in sources for line in source.lines()] if self.lines else sources

    def _stdin(self) -> Source:
        if sys.stdin is None:
            raise FileError.of("cannot-read", "cannot read standard input: it is closed")
        if sys.stdin.isatty():
            note("stdin", "type the input and end it with Ctrl-D, or give a file or --text")
        try:
            return decode(sys.stdin.buffer.read(), "<stdin>", self.encoding)
        except OSError as error:
            message = f"cannot read standard input: {error.strerror}"
            raise FileError.of("cannot-read", message) from None

    def name_of(self, source: Source) -> str:
        return printable(f"{source.name}:{source.first_line}" if self.lines else source.name)


def _warn_briefly(warnings: tuple[Diagnostic, ...], grammar: str) -> None:
    for warning in warnings[:MOST_WARNINGS]:
        place = f" ({warning.span})" if warning.span else ""
        say(printable(f"{warning.severity}[{warning.code}]: {warning.message}{place}"))
    if len(warnings) > MOST_WARNINGS:
        more = plural(len(warnings) - MOST_WARNINGS, "more warning")
        say(printable(f"{more}; run lrgen check {grammar}"))
