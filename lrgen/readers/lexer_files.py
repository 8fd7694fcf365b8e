"""A lexer in a file of its own, beside a grammar that has none."""

from __future__ import annotations

import os
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from lrgen.base.diagnostics import Source
from lrgen.base.errors import UsageError
from lrgen.base.io.files import StrPath, check_path
from lrgen.base.io.text import read_source
from lrgen.grammar.lexer_spec import LexRule
from lrgen.grammar.model import Grammar

LEXER_SUFFIXES = (".l", ".ll", ".lex", ".lpp", ".l++", ".lxx", ".flex")


class LexerFiles(NamedTuple):
    lexer: StrPath | None = None
    overrides: StrPath | None = None

    @property
    def paths(self) -> tuple[str, ...]:
        """That of the lexer, and that of its overrides, which need not exist."""
        for path in self:
            if path is not None:
                check_path(path)
        if self.lexer is None:
            if self.overrides is not None:
                raise UsageError.of("bad-argument", "overrides need a lexer", hint="add --lexer")
            return ()
        beside = os.path.splitext(self.lexer)[0] + ".overrides"
        return os.fspath(self.lexer), os.fspath(self.overrides or beside)

    def lexer_grammar(self, syntax: str) -> Source | None:
        """ANTLR's lexer grammar, which is read with its parser grammar and not added later."""
        if not self.paths or (syntax != "antlr" and not self.paths[0].lower().endswith(".g4")):
            return None
        if syntax != "antlr":
            message = f"{self.paths[0]} is an ANTLR lexer, which needs an ANTLR parser grammar"
            raise UsageError.of("bad-argument", message)
        if self.overrides is not None:
            raise UsageError.of("bad-argument", "overrides are only for a Flex lexer")
        return read_source(self.paths[0])

    def added_to(self, grammar: Grammar) -> Grammar:
        if not self.paths:
            return grammar
        lexer, side = self.paths
        if lexer.lower().endswith(".py"):
            from lrgen.readers.ply.lexer import with_ply_lexer

            if self.overrides is not None:
                raise UsageError.of("bad-argument", "overrides are only for a Flex lexer")
            return with_ply_lexer(grammar, read_source(lexer))
        from lrgen.readers.flex import with_flex_lexer

        overrides = read_source(side) if self.overrides or os.path.isfile(side) else None
        return with_flex_lexer(grammar, read_source(lexer), overrides, side)

    def refuse_for_table(self, name: str) -> None:
        if self.paths:
            message = f"{name} is a saved table, which keeps the lexer that it was saved with"
            raise UsageError.of("bad-argument", message, hint="give --lexer with its grammar")


NO_LEXER = LexerFiles()


def is_lexer(path: str) -> bool:
    return path.lower().endswith(LEXER_SUFFIXES)


def missing_lexer_hint(grammar: Grammar) -> str:
    """It names a lexer in the grammar's folder, by preference one with the grammar's name."""
    if grammar.syntax != "yacc" or not grammar.lexer.splits_words:
        return ""
    folder, name = os.path.split(grammar.name)
    found = []
    with suppress(OSError, ValueError):
        if os.path.isfile(grammar.name):
            found = sorted(filter(is_lexer, os.listdir(folder or ".")))
    found.sort(key=lambda other: os.path.splitext(other)[0] != os.path.splitext(name)[0])
    lexer = os.path.join(folder, found[0]) if found else "FILE.l"
    return f"; a Yacc grammar alone reads token names: for source text, add --lexer {lexer}"


def with_lexer_of(old: Grammar, new: Grammar) -> Grammar:
    """An edited grammar, with the lexer that the old one was given. Tokens go by their names."""
    if not (old.lexer.modes and new.lexer.splits_words):
        return new

    def moved(rule: LexRule) -> LexRule:
        if rule.terminal is None:
            return rule
        terminal = new.ids.get(old.names[rule.terminal])
        return replace(rule, terminal=terminal, error=terminal is None)

    modes = tuple(
        replace(m, rules=tuple(map(moved, m.rules)), at_end=m.at_end and moved(m.at_end))
        for m in old.lexer.modes
    )
    tokens = {old.names[t]: old.symbols[t] for t in old.terminals}
    symbols = tuple(
        replace(tokens[s.name], precedence=s.precedence, span=s.span) if s.name in tokens else s
        for s in new.symbols
    )
    lexer = replace(old.lexer, modes=modes, end_token=new.lexer.end_token)
    return replace(new, symbols=symbols, lexer=lexer)
