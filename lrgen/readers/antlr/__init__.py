"""ANTLR 4's grammars, read so as to give ANTLR's tokens and trees."""

from __future__ import annotations

from lrgen.base.diagnostics import Source
from lrgen.grammar.model import Grammar
from lrgen.readers.antlr.checks import check_references
from lrgen.readers.antlr.code import warn_of_code
from lrgen.readers.antlr.lexer import add_lexer
from lrgen.readers.antlr.loading import load_pair
from lrgen.readers.antlr.rules import add_rules
from lrgen.readers.antlr.starts import choose_starts
from lrgen.readers.antlr.termination import check_termination
from lrgen.readers.builder import Builder


def read(source: Source, lexer: Source | None = None) -> Grammar:
    """`lexer` is the lexer grammar of a parser grammar, if it is not the one in `tokenVocab`."""
    builder = Builder(source)
    pair = load_pair(builder, lexer)
    if not pair.parser.parser_rules:
        name, span = pair.parser.name
        builder.error("no-rules", f"{name} has no parser rules", span)
    check_references(builder, pair)
    builder.stop_at_errors()
    check_termination(builder, pair.parser.parser_rules)
    terminals = add_lexer(builder, pair)
    builder.stop_at_errors()
    warn_of_code(builder, pair)
    choose_starts(builder, pair.parser.parser_rules)
    add_rules(builder, pair.parser, terminals)
    return builder.build(splits_words=False)
