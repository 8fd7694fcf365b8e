"""Scanning on the native engine."""

from __future__ import annotations

from array import array
from dataclasses import astuple
from itertools import chain
from typing import Any, cast
from weakref import WeakKeyDictionary

from lrgen import native
from lrgen.base.diagnostics import Source
from lrgen.lexing.lexer import Lexer
from lrgen.lexing.lexicon import Lexicon
from lrgen.lr.rows import Rows, int_array
from lrgen.trees.tokens import MOST_END_TOKENS, Token, TokenList

_COMPILED: WeakKeyDictionary[Lexicon, native.engine.Lexicon] = WeakKeyDictionary()


class NativeLexer(Lexer):
    def of_tokens(self, entries: list[Any]) -> TokenList:
        laid_out = native.engine.lay_out(entries, self.terminals_by_name, Token)
        if laid_out is None:  # the reference words the error
            return super().of_tokens(entries)
        return _token_list(laid_out[1], Source("<input>", laid_out[0]))


def open_feed(lexer: Lexer, given: TokenList | Source) -> native.engine.Tokens:
    """The twin of `Lexer.open`."""
    if isinstance(given, Source):
        return _open_scanner(lexer, given)
    if (end_token := lexer.grammar.lexer.end_token) is None:
        return fixed_tokens(given)
    feed = fixed_tokens(given)
    return native.engine.with_end_token(feed, given.starts, given.ends, end_token, MOST_END_TOKENS)


def close_feed(lexer: Lexer, feed: native.engine.Tokens, given: TokenList | Source) -> TokenList:
    """The twin of `Lexer.close`."""
    if isinstance(given, Source):
        return _token_list(feed, given)
    return given if lexer.grammar.lexer.end_token is None else _token_list(feed, given.source)


def _open_scanner(lexer: Lexer, source: Source) -> native.engine.Tokens:
    lexicon, rules = lexer.lexicon(source.text), lexer.grammar.lexer.indentation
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


def _token_list(scanner: native.engine.Tokens, source: Source) -> TokenList:
    """The list takes over the engine's arrays as read-only views, so only its copies can grow."""
    tokens = TokenList(source)
    *columns, sets = scanner.exhaust()
    tokens.kinds, tokens.starts, tokens.ends = cast("list[array[int]]", columns)
    for categories in sets:
        tokens.kind_of(tuple(categories))
    return tokens


def fixed_tokens(tokens: TokenList) -> native.engine.Tokens:
    return native.engine.fixed_tokens(tokens.kinds, tokens.category_sets)
