"""A grammar's lexer: it takes an input in any form, and gives what a runtime reads from."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import cached_property, partial
from itertools import repeat
from typing import Any
from unicodedata import is_normalized

from lrgen.base import parts
from lrgen.base.diagnostics import Source
from lrgen.base.errors import left_out
from lrgen.base.io.files import StrPath
from lrgen.grammar.accents import FORMS, Form, other_forms
from lrgen.grammar.lexer_spec import LexMode
from lrgen.grammar.model import Grammar, SymbolId
from lrgen.grammar.regex.bounded import warn_if_unbounded
from lrgen.grammar.regex.patterns import patterns_of
from lrgen.lexing.building import build_lexicon
from lrgen.lexing.contexts import LexerContexts
from lrgen.lexing.end_token import WithEndToken
from lrgen.lexing.expression import expression_of
from lrgen.lexing.feed import TokenFeed
from lrgen.lexing.hooks import Hooks, WithHooks
from lrgen.lexing.indentation import IndentingScanner
from lrgen.lexing.lexicon import Lexicon
from lrgen.lexing.matching import Matching
from lrgen.lexing.scanner import Scanner, categories_of
from lrgen.lexing.words import WordLexer
from lrgen.lr.table import Table
from lrgen.trees.tokens import TokenList


def is_lattice(given: object) -> bool:
    """Texts and lists, the usual inputs, do not load the lattice's module."""
    if isinstance(given, str | Source | list):
        return False
    from lrgen.lexing.word_lattice import WordLattice

    return isinstance(given, Mapping | WordLattice)


class Lexer:
    """It keeps nothing of an input, so threads can share it."""

    def __init__(self, grammar: Grammar, tagged: bool = False, hooks: Hooks | None = None) -> None:
        self.grammar, self.tagged, self.hooks = grammar, tagged, hooks
        self.scans = not (grammar.lexer.splits_words or tagged)
        self.words = WordLexer(grammar, tagged, self._matched if self.scans else None)
        self._lexicons: dict[tuple[Form, ...], Lexicon] = {}
        self._expressions: dict[Lexicon, tuple[re.Pattern[str], list[int]]] = {}
        self._contexts: dict[Table, LexerContexts] = {}
        if parts.BUILDER:
            self.cache: StrPath | bool = False
            """The folder in which to keep a large lexicon, or True for the user's."""
        self._last_forms: tuple[str, tuple[Form, ...]] = ("", ())

    def prepare(self, text: Any) -> TokenList | Source:
        """The tokens of an input, or its source if it is to be scanned while it is parsed."""
        if isinstance(text, TokenList):
            return text
        if isinstance(text, str):
            text = Source("<input>", text)
        if isinstance(text, Source):
            return text if self.scans else self.words.of_text(text)
        if not parts.AMBIGUITY and isinstance(text, Mapping):
            raise left_out("parse a lattice")
        if parts.AMBIGUITY and is_lattice(text):
            from lrgen.lexing.word_lattice import lattice_of, tokens_of

            lattice = lattice_of(text) if isinstance(text, Mapping) else text
            return tokens_of(lattice, self.words.every_spelling, self.words.look_up)
        entries = list(text) if isinstance(text, Iterable) else [text]
        if all(map(isinstance, entries, repeat(str))):
            return self.words.of_words(entries)
        return self.of_tokens(entries)

    def of_tokens(self, entries: list[Any]) -> TokenList:
        return self.words.of_tokens(entries)

    def lexicon(self, text: str) -> Lexicon:
        """Unicode's classes take a moment to work out, so ASCII text has an automaton apart. So has
        text with decomposed letters, whose literals take more states."""
        forms: tuple[Form, ...] = ()
        if parts.BUILDER and not text.isascii():
            forms = self._forms_in(text)
        if parts.BUILDER and not self._lexicons:
            for _, pattern, _ in patterns_of(self.grammar):
                warn_if_unbounded(pattern)
        if parts.BUILDER and self.cache and forms not in self._lexicons:
            from lrgen.lexing.cache import cached_lexicon

            self._lexicons[forms] = cached_lexicon(self.cache, self.grammar, forms)
        if forms not in self._lexicons:
            self._lexicons[forms] = build_lexicon(self.grammar, forms)
        return self._lexicons[forms]

    def scanner(
        self, source: Source, names_skips: bool = False, lexicon: Lexicon | None = None
    ) -> Scanner:
        kind = Scanner
        if parts.INDENTATION and self.grammar.lexer.indentation:
            kind = _HookedIndentingScanner if self.hooks else IndentingScanner
        elif parts.HOOKS and self.hooks:
            kind = WithHooks
        scanner = kind(self.grammar.lexer, lexicon or self.lexicon(source.text), source.text)
        if parts.HOOKS and self.hooks and isinstance(scanner, WithHooks):
            scanner.hook(self.hooks, self.grammar, source, self.words.terminals_by_name)
        scanner.skipped = [] if names_skips else None
        return scanner

    def contexts(self, table: Table) -> LexerContexts:
        return self._contexts.get(table) or self._contexts.setdefault(table, LexerContexts(table))

    def open(
        self,
        given: TokenList | Source,
        table: Table | None,
        names_skips: bool,
        start: int,
        lexicon: Lexicon | None = None,
    ) -> TokenList:
        """What a Python runtime reads from. Without a table, context plays no part."""
        if isinstance(given, Source):
            scanner = self.scanner(given, names_skips, lexicon)
            contexts = self.contexts(table) if table else None
            is_plain = self.has_no_state and not names_skips
            expression = partial(self._expression, scanner.lexicon) if is_plain else None
            return TokenFeed(given, scanner, contexts, expression, start)
        if parts.END_TOKEN and (end_token := self.grammar.lexer.end_token) is not None:
            return WithEndToken(given, end_token)
        return given

    def needs_context(self, given: TokenList | Source) -> bool:
        """Whether the tokens can depend on what the parser takes."""
        if self.grammar.lexer.end_token is not None:
            return True
        if isinstance(given, TokenList):
            return False
        return not self.has_no_state or self.lexicon(given.text).has_rivals

    @cached_property
    def has_no_state(self) -> bool:
        """Whether a token depends on nothing before it, so that tokens can be read ahead."""
        spec, is_unspaced = self.grammar.lexer, any(rule.unspaced for rule in self.grammar.rules)
        if parts.MODES and spec.ignores_parser and _is_one_plain_mode(spec.modes):
            return not (spec.indentation or self.hooks or is_unspaced)
        return not (spec.modes or spec.indentation or self.hooks or is_unspaced)

    def _expression(self, lexicon: Lexicon) -> tuple[re.Pattern[str], list[int]]:
        if lexicon not in self._expressions:
            pattern, verdicts = expression_of(lexicon)
            self._expressions[lexicon] = re.compile(pattern), verdicts
        return self._expressions[lexicon]

    def _forms_in(self, text: str) -> tuple[Form, ...]:
        if not self._has_accents:
            return ("NFC",)
        last, forms = self._last_forms  # one text is asked about many times
        if text is not last:
            forms = ("NFC",) if is_normalized("NFC", text) else FORMS
            self._last_forms = text, forms
        return forms

    @cached_property
    def _has_accents(self) -> bool:
        return any(other_forms(text) for symbol in self.grammar.symbols for text in symbol.literals)

    def _matched(self, word: str) -> tuple[SymbolId, ...]:
        """The terminals of the best match of a whole word, in the first mode that has one."""
        lexicon = self.lexicon(word)
        for mode in range(len(lexicon.dfa.starts)):
            found = Matching(lexicon, word).candidates(0, mode, -1)
            whole = [lexicon.matchers[number] for end, number in found if end == len(word)]
            best = min(((-matcher.priority, matcher.rank) for matcher in whole), default=None)
            if categories := categories_of(
                [m for m in whole if (-m.priority, m.rank) == best], lexicon.more
            ):
                return categories
        return ()


def _is_one_plain_mode(modes: tuple[LexMode, ...]) -> bool:
    """Whether each match is just a token or skipped text."""
    if len(modes) != 1 or (modes[0].at_end and not modes[0].at_end.more):
        return False
    rules = modes[0].rules
    return not any(r.more or r.error or r.push is not None or r.keep is not None for r in rules)


class _HookedIndentingScanner(WithHooks, IndentingScanner):
    pass
