"""A query's grammar, table, parser and parse. Each is kept until what it needs changes."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TypeVar

from lrgen.base.diagnostics import Source
from lrgen.base.errors import Error, check_choice
from lrgen.grammar.model import Grammar
from lrgen.lr.build import table_for
from lrgen.lr.table import Table
from lrgen.parsing.loading import is_saved_table
from lrgen.parsing.options import CHART_STRATEGIES, MOST_WEIGHTED_RULES, grammar_of
from lrgen.parsing.parser import Parser
from lrgen.parsing.result import Result
from lrgen.play.confinement import Confinement
from lrgen.play.examples import examples
from lrgen.play.requests import PlayQuery
from lrgen.play.settings import PlaySettings
from lrgen.readers import read_grammar
from lrgen.readers.lexer_files import NO_LEXER

if TYPE_CHECKING:
    from lrgen.compare.reports.explanation import ConflictExplanation

_T = TypeVar("_T")
_MOST_KEPT = 12
INPUT_NAME = "<input>"


class Stages:
    def __init__(self, settings: PlaySettings, confinement: Confinement | None = None) -> None:
        self.settings, self._confinement = settings, confinement
        self.query = PlayQuery()
        self._kept: dict[object, Any] = {}
        self._result: Result | None = None
        self._stamps: dict[str, object] = {}
        """Of the other files that the kept results were made from."""

    def take(self, query: PlayQuery) -> None:
        stamps = {path: _stamp(path) for path in self._stamps}
        if query.grammar_key != self.query.grammar_key or stamps != self._stamps:
            self._kept = {}
        self.query, self._stamps, self._result = query, stamps, None

    def kept(self, key: object, make: Callable[[], _T]) -> _T:
        """What `make` gives or raises, once for each grammar.

        Under a key that is a tuple, only the most recently used are kept.
        """
        try:
            found = self._kept.pop(key) if key in self._kept else make()
        except Error as error:
            found = error
        self._kept[key] = found
        if len(self._kept) > _MOST_KEPT:
            del self._kept[next(old for old in self._kept if not isinstance(old, str))]
        if isinstance(found, Error):
            raise found.with_traceback(None)
        made: _T = found
        return made

    @property
    def source(self) -> Source:
        name = self.settings.grammar_path
        if self.query.example or name is None:
            check_choice("playground example", self.query.example, examples())
            name = examples()[self.query.example].file
        return Source(name, self.query.grammar)

    @property
    def input(self) -> Source:
        return Source(INPUT_NAME, self.query.input)

    @property
    def loaded(self) -> Grammar | Table:
        return self.kept("loaded", self._load)

    @property
    def grammar(self) -> Grammar:
        return self.kept("grammar", lambda: grammar_of(self.loaded, self.query.start or None))

    @property
    def table(self) -> Table:
        query = self.query
        return self.kept(
            "table",
            lambda: table_for(
                self.loaded,
                query.method or None,
                start=query.start or None,
                ignore_precedence=query.ignore_precedence,
                backend=self.settings.backend,
            ),
        )

    @property
    def needs_table(self) -> bool:
        """Feature grammars and those of treebanks are parsed without one."""
        grammar = self.grammar
        is_large = len(grammar.rules) - 1 > MOST_WEIGHTED_RULES
        wants_table = grammar.precedences or grammar.method or self.query.method
        return grammar.features is None and not (
            is_large and grammar.log_weights and not wants_table
        )

    @property
    def explanation(self) -> ConflictExplanation:
        from lrgen.compare.reports.explanation import explain_conflicts

        return self.kept(
            "explanation",
            lambda: explain_conflicts(
                self.table,
                ignore_precedence=self.query.ignore_precedence,
                backend=self.settings.backend,
            ),
        )

    def parser(self, strategy: str, resolver: str = "", recover: bool = False) -> Parser:
        chains, query = self.settings.resolver_chains(), self.query
        if resolver:
            check_choice("resolver of this playground", resolver, chains)

        def make() -> Parser:
            self._watch(*chains.get(resolver, ()))
            by_table = self.needs_table and strategy not in CHART_STRATEGIES
            return Parser(
                self.table if by_table else self.grammar,
                strategy,
                self.settings.backend,
                resolver=chains.get(resolver),
                tagged=query.tagged,
                recover=recover,
                ignore_precedence=query.ignore_precedence,
            )

        return self.kept((strategy, resolver, recover, query.tagged), make)

    def result(self) -> Result:
        query = self.query
        if self._result is None:
            parser = self.parser(query.strategy, query.resolver, query.recover)
            self._result = parser.run(self.input)
        return self._result

    def _load(self) -> Grammar | Table:
        """If a file is refused, the text that the playground started with shows which are given."""
        confinement, settings = self._confinement, self.settings
        syntax = self.query.given_syntax or None
        refusals = confinement and confinement.refusals
        try:
            return self._read(self.source, syntax)
        except Error as error:
            self._watch(*(each.span.source.name for each in error.diagnostics if each.span))
            if not (confinement and settings.grammar_path and confinement.refusals != refusals):
                raise
        with confinement.admitting(), suppress(Error):
            self._read(Source(settings.grammar_path, settings.grammar_text), settings.given_syntax)
        return self._read(self.source, syntax)

    def _read(self, source: Source, syntax: str | None) -> Grammar | Table:
        lexer = NO_LEXER if self.query.example else self.settings.lexer_files
        self._watch(*lexer.paths)
        if syntax is None and is_saved_table(source.name, source.text):
            from lrgen.lr.store.reader import read_table

            lexer.refuse_for_table(source.name)
            return read_table(source)
        grammar = read_grammar(source, syntax, lexer)
        self._watch(*grammar.files)
        return grammar

    def _watch(self, *paths: str) -> None:
        self._stamps |= {p: _stamp(p) for p in paths if p != self.settings.grammar_path}


def _stamp(path: str) -> object:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size
