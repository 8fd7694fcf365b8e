"""The lexer on the native engine."""

from __future__ import annotations

import sys
from array import array
from collections.abc import Iterable
from itertools import chain
from typing import Any, cast

from lrgen import native
from lrgen.base.diagnostics import Source
from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import Grammar
from lrgen.grammar.regex.dfa import Dfa
from lrgen.lexing.lexer import Lexer
from lrgen.lexing.lexicon import Lexicon
from lrgen.lr.rows import Rows, int_array
from lrgen.lr.table import Table
from lrgen.trees.tokens import MOST_END_TOKENS, Token, TokenList


class NativeLexer(Lexer):
    def __init__(self, grammar: Grammar, tagged: bool = False) -> None:
        super().__init__(grammar, tagged)
        self._compiled: dict[Lexicon | Table, Any] = {}

    def of_tokens(self, entries: list[Any]) -> TokenList:
        laid_out = native.engine.lay_out(entries, self.words.terminals_by_name, Token)
        if laid_out is None:  # the reference words the error
            return super().of_tokens(entries)
        return self.closed(laid_out[1], Source("<input>", laid_out[0]), False)

    def open_native(
        self,
        given: TokenList | Source,
        table: Table | None,
        names_skips: bool,
        start: int,
        lexicon: Lexicon | None = None,
    ) -> native.engine.Tokens:
        if isinstance(given, TokenList):
            feed, end_token = fixed_tokens(given), self.grammar.lexer.end_token
            if end_token is None:
                return feed
            offsets = given.starts, given.ends
            return native.engine.with_end_token(feed, *offsets, end_token, MOST_END_TOKENS)
        lexicon, compiled = lexicon or self.lexicon(given.text), self._compiled
        if lexicon not in compiled:
            compiled[lexicon] = native.engine.Lexicon(
                *map(Rows.to_native, lexicon_rows(self, lexicon))
            )
        if table is not None and table not in compiled:
            unspaced = Rows(map(members_of, self.contexts(table).unspaced))
            compiled[table] = native.engine.LexerContexts(table.compiled, unspaced.to_native())
        contexts = compiled[table] if table else None
        return native.engine.token_feed(
            compiled[lexicon], contexts, given.text, lexicon.match_irregular, names_skips, start
        )

    def closed(self, feed: native.engine.Tokens, source: Source, exhausts: bool) -> TokenList:
        """The list takes over the engine's arrays as read-only views, so only a copy can grow."""
        tokens = TokenList(source)
        columns, sets, faults, detours, skipped, length = feed.close(exhausts)
        tokens.kinds, tokens.starts, tokens.ends = cast("list[array[int]]", columns)
        for categories in sets:
            tokens.kind_of(tuple(categories))
        if faults:
            tokens.faults = dict(faults)
        if length >= 0:
            tokens.overlaps, tokens.detours, tokens.length = True, detours, length
        if skipped:
            names = map(self.lexicon(source.text).skip_names.__getitem__, skipped[2::3])
            tokens.skipped = sorted(set(zip(skipped[::3], skipped[1::3], names, strict=True)))
        return tokens


def lexicon_rows(lexer: Lexer, lexicon: Lexicon) -> tuple[Rows, ...]:
    """What the constructor in `native/engine/lexing/lexicon.hpp` takes, and describes."""
    dfa, spec, rules = lexicon.dfa, lexer.grammar.lexer, lexer.grammar.lexer.indentation
    words = lexicon.more // 32 + 1
    masks = {mask: n for n, mask in enumerate(dict.fromkeys((lexicon.reserved, *dfa.live)))}
    settings = (
        lexicon.more,
        spec.end_token or -1,
        MOST_END_TOKENS,
        spec.ignores_parser,
        lexer.has_no_state,
    )
    return (
        Rows(
            [
                settings,
                dfa.bounds,
                dfa.classes,
                cells_of(dfa),
                dfa.starts,
                lexicon.verdicts,
                map(masks.__getitem__, dfa.live),
                _words_of(masks, words),
                members_of(lexicon.ordinary),
                chain.from_iterable((state, *asked) for state, asked in dfa.questions.items()),
            ]
        ),
        Rows(dfa.accepts),
        Rows(_matcher_row(lexicon, number) for number in range(len(lexicon.matchers))),
        Rows(
            []
            if rules is None
            else [
                (
                    rules.newline,
                    rules.indent,
                    rules.dedent,
                    rules.blocks_in_brackets,
                    rules.ignores_first_line,
                ),
                rules.openers,
                rules.closers,
            ]
        ),
    )


def cells_of(dfa: Dfa) -> array[int]:
    cells = int_array()
    for row in dfa.rows:
        cells.fromlist(row)
    return cells


def _words_of(masks: Iterable[int], count: int) -> array[int]:
    words = int_array(b"".join(mask.to_bytes(4 * count, "little") for mask in masks))
    if sys.byteorder == "big":
        words.byteswap()
    return words


def _matcher_row(lexicon: Lexicon, number: int) -> tuple[int, ...]:
    matcher = lexicon.matchers[number]
    guards, then = tuple(chain.from_iterable(matcher.guards)), matcher.then
    fields = *matcher[:-2], number in lexicon.irregular, len(guards), len(then)
    return *fields, *guards, *then, *lexicon.pushdown_code(number)


def fixed_tokens(tokens: TokenList) -> native.engine.Tokens:
    return native.engine.fixed_tokens(tokens.kinds, tokens.category_sets)
