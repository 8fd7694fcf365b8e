"""Lark's basic and contextual lexers, run by the engine.

The first terminal that matches wins, in the order of priority, greatest width, length of pattern
and name. A string that a pattern of the same priority matches is a *keyword* of that pattern: the
pattern finds the text, and the string gives it its type. A *context* is a set of allowed terminals.
"""

from __future__ import annotations

import logging
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import repeat
from typing import Any, NoReturn

import lark.lexer
from lark import LexError, TextSlice, Token, UnexpectedCharacters, UnexpectedToken, logger
from lark.common import LexerConf
from lark.lexer import LexerState, LineCounter, TerminalDef

from lrgen import native
from lrgen.grammar.digraph import mask_of, members_of
from lrgen.lark.bounded import bounded_choice
from lrgen.lark.lalr import EngineState
from lrgen.lark.matching import first_match_tables, mask_bytes


def check_terminals(conf: LexerConf, contexts: Sequence[Collection[str]] = ()) -> None:
    """Raise `LexError` where Lark would."""
    if conf.strict or (lark.lexer.has_interegular and logger.isEnabledFor(logging.WARNING)):
        # Making one of Lark's lexers looks for overlapping patterns. It is not used.
        states = dict(enumerate(contexts or [conf.terminals_by_name]))
        always = [*conf.postlex.always_accept] if conf.postlex else []
        lark.lexer.ContextualLexer(conf, states, always)
    for terminal in conf.terminals:
        name, pattern = terminal.name, terminal.pattern
        try:
            if pattern.type == "re":
                conf.re_module.compile(pattern.to_regexp(), conf.g_regex_flags)
        except conf.re_module.error as error:
            raise LexError(f"Cannot compile token {name}: {pattern}") from error
        if not pattern.min_width:
            raise LexError(f"Lexer does not allow zero-width terminals. ({name}: {pattern})")
    if undefined := set(conf.ignore) - conf.terminals_by_name.keys():
        raise LexError(f"Ignore terminals are not defined: {undefined}")


class EngineLexer(lark.lexer.Lexer):
    """With the terminals of each state of a parser it is contextual. Context 0 has them all."""

    def __init__(self, conf: LexerConf, states: Sequence[frozenset[str]] = ()) -> None:
        self._conf, self._states = conf, states
        self.terminals = sorted(conf.terminals, key=_preference)
        self.terminals_by_name = conf.terminals_by_name
        self.ignore_types = frozenset(conf.ignore)
        self._numbers = {str(t.name): number for number, t in enumerate(self.terminals)}
        self._keywords = list(map(self._keywords_of, self.terminals))
        always = self._mask([*conf.ignore, *(conf.postlex.always_accept if conf.postlex else ())])
        masks = {names: self._mask(names) | always for names in dict.fromkeys(states)}
        self._allowed = list(dict.fromkeys([self._mask(self._numbers), *masks.values()]))
        contexts = {mask: context for context, mask in enumerate(self._allowed)}
        self._context_of = [contexts[masks[names]] for names in states]
        self._expected: dict[int, frozenset[str]] = {}

    def lex(self, lexer_state: LexerState, parser_state: Any) -> Iterator[Token]:
        return map(self._reader.next_token, repeat(lexer_state), repeat(parser_state))

    def open(self, text: str | bytes) -> LexerState:
        state: LexerState = self._reader.open(text)
        return state

    def next_token(self, lexer_state: LexerState, parser_state: Any = None) -> Token:
        for token in self.lex(lexer_state, parser_state):
            return token
        raise EOFError(self)

    @cached_property
    def _reader(self) -> native.engine.LarkTokenReader:
        conf, count = self._conf, len(self.terminals)
        tables = first_match_tables(self.terminals, conf.g_regex_flags, conf.re_module is not re)
        # Lark calls the callback of a pattern with keywords only for the last callback's type.
        last_type = self._numbers.get(next(reversed(conf.callbacks), ""), -1)
        terminals = [
            (
                name,
                conf.callbacks.get(name),
                name in self.ignore_types,
                lark.lexer._regexp_has_newline(self.terminals[number].pattern.to_regexp()),
                list(members_of(self._keywords[number])),
                last_type,
            )
            for name, number in self._numbers.items()
        ]
        contexts = [
            (mask_bytes(allowed, count), mask_bytes(self._scanned(allowed), count))
            for allowed in self._allowed
        ]
        classes = Token, LexerState, LineCounter, EngineState, TextSlice
        return native.engine.LarkTokenReader(
            self, tables, terminals, contexts, self._context_of, classes, bool(conf.use_bytes)
        )

    def _mask(self, names: Iterable[str]) -> int:
        return mask_of(self._numbers[name] for name in names if name in self._numbers)

    def _keywords_of(self, terminal: TerminalDef) -> int:
        if terminal.pattern.type != "re":
            return 0
        regex = self._conf.re_module.compile(terminal.pattern.to_regexp(), self._conf.g_regex_flags)
        return mask_of(
            number
            for number, other in enumerate(self.terminals)
            if other.pattern.type == "str" and other.priority == terminal.priority
            if (found := regex.match(other.pattern.value)) and found[0] == other.pattern.value
        )

    @cached_property
    def _covered(self) -> list[tuple[int, int]]:
        """Each pattern with those of its keywords that have no flag that it lacks."""
        flags = [frozenset(terminal.pattern.flags) for terminal in self.terminals]
        return [
            (number, mask_of(k for k in members_of(keywords) if flags[k] <= flags[number]))
            for number, keywords in enumerate(self._keywords)
            if keywords
        ]

    def _scanned(self, allowed: int) -> int:
        """The allowed terminals, less the keywords that a pattern finds."""
        for number, keywords in self._covered:
            if allowed >> number & 1:
                allowed &= ~keywords
        return allowed

    # The engine calls the methods below.

    def scanner(self, context: int) -> Callable[..., Any]:
        mask = self._scanned(self._allowed[context])
        bounded = bounded_choice([self.terminals[n] for n in members_of(mask)], self._conf)
        return (bounded or self._compiled(mask)).match

    def keyword_scanner(self, context: int, terminal: int) -> Callable[..., re.Match[Any] | None]:
        return self._compiled(self._allowed[context] & self._keywords[terminal]).fullmatch

    def _compiled(self, mask: int) -> re.Pattern[Any]:
        terminals = map(self.terminals.__getitem__, members_of(mask))
        pattern = "|".join(f"(?P<{t.name}>{t.pattern.to_regexp()})" for t in terminals) or "(?!)"
        source = pattern.encode("latin-1") if self._conf.use_bytes else pattern
        compiled: re.Pattern[Any] = self._conf.re_module.compile(source, self._conf.g_regex_flags)
        return compiled

    def refuse(self, lexer: LexerState, parser: Any) -> NoReturn:
        """No allowed terminal matches. If another one does, it is an unexpected token."""
        has_context = bool(self._context_of) and parser is not None
        context = self._context_of[parser.position] if has_context else 0
        if context not in self._expected:
            numbers = members_of(self._scanned(self._allowed[context]))
            names = frozenset(str(self.terminals[number].name) for number in numbers)
            self._expected[context] = names - self.ignore_types or frozenset(["<END-OF-FILE>"])
        allowed, last, at = set(self._expected[context]), lexer.last_token, lexer.line_ctr
        place = lexer.text.text, at.char_pos, at.line, at.column
        details = {"state": parser, "terminals_by_name": self.terminals_by_name}
        try:
            token = next(self.lex(lexer, None), None) if has_context else None
        except UnexpectedCharacters:
            token = None
        if token is None:
            raise UnexpectedCharacters(*place, allowed, token_history=last and [last], **details)
        raise UnexpectedToken(token, allowed, token_history=[last], **details)

    def refuse_result(self, result: object) -> NoReturn:
        raise LexError(f"Callbacks must return a token (returned {result!r})")


def _preference(terminal: TerminalDef) -> tuple[int, int, int, str]:
    pattern = terminal.pattern
    return -terminal.priority, -pattern.max_width, -len(pattern.value), str(terminal.name)
