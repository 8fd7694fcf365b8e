"""Grammars for Lark's Earley parser."""

from __future__ import annotations

from typing import Any

from lark.common import LexerConf, ParserConf
from lark.exceptions import ConfigurationError
from lark.lark import LarkOptions

from lrgen import native


def earley_parser(
    lexer_conf: LexerConf,
    parser_conf: ParserConf,
    options: LarkOptions,
    builder: native.engine.LarkTreeBuilder,
) -> Any:
    """An object with the method `parse(source, start)`, which returns the tree.

    With a dynamic lexer, `source` is the text. Otherwise `source.lex(None)` gives the tokens.
    `bnf.grammar_of` numbers the rules, and `builder.build` makes the tree of a derivation.
    `parser_conf.callbacks[rule](children)` makes one node, and spreads `_ambig` as Lark does.
    """
    raise ConfigurationError("lrgen.lark does not support parser='earley'")
