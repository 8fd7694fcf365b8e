"""Scanning on the native engine."""

from __future__ import annotations

from array import array
from dataclasses import astuple
from itertools import chain
from typing import cast
from weakref import WeakKeyDictionary

from lrgen import native
from lrgen.base.diagnostics import Source
from lrgen.lexing.lexer import Lexer
from lrgen.lexing.lexicon import Lexicon
from lrgen.lr.rows import Rows, int_array
from lrgen.trees.tokens import TokenList

_COMPILED: WeakKeyDictionary[Lexicon, native.engine.Lexicon] = WeakKeyDictionary()


def open_scanner(lexer: Lexer, source: Source) -> native.engine.Tokens:
    lexicon, rules = lexer.lexicon(source.text), lexer.grammar.indentation
    if lexicon not in _COMPILED:
        dfa = lexicon.dfa
        _COMPILED[lexicon] = native.engine.Lexicon(
            int_array(dfa.bounds),
            int_array(dfa.classes),
            int_array(chain.from_iterable(dfa.rows)),
            Rows(dfa.accepts).to_native(),
            lexicon.matchers,
        )
    indentation = astuple(rules) if rules else None
    return native.engine.scanner(
        _COMPILED[lexicon], source.text, lexicon.match_irregular, indentation
    )


def close_scanner(scanner: native.engine.Tokens, source: Source) -> TokenList:
    """All the tokens. Those that the parser did not get to are the best matches.

    The list takes over the scanner's arrays as read-only views, so only its copies can grow.
    """
    tokens = TokenList(source)
    *columns, sets = scanner.exhaust()
    tokens.kinds, tokens.starts, tokens.ends = cast("list[array[int]]", columns)
    for categories in sets:
        tokens.kind_of(tuple(categories))
    return tokens


def fixed_tokens(tokens: TokenList) -> native.engine.Tokens:
    return native.engine.fixed_tokens(tokens.kinds, tokens.category_sets)
