"""ANTLR 4's grammars, read so as to give ANTLR's tokens and trees."""

from __future__ import annotations

from lrgen.base.diagnostics import Source
from lrgen.grammar.model import Grammar
from lrgen.readers.antlr.lexer import add_lexer
from lrgen.readers.antlr.loading import load_pair
from lrgen.readers.antlr.rules import add_rules
from lrgen.readers.builder import Builder


def read(source: Source) -> Grammar:
    builder = Builder(source)
    pair = load_pair(builder)
    terminals = add_lexer(builder, pair)
    add_rules(builder, pair.parser, terminals)
    return builder.build(splits_words=False)
