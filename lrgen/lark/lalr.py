"""LALR parsing by the engine, in the form that Lark's `InteractiveParser` and `on_error` expect."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NoReturn

from lark import Token, UnexpectedInput, UnexpectedToken
from lark.common import ParserConf
from lark.lark import LarkOptions
from lark.lexer import LexerThread
from lark.parsers.lalr_analysis import ParseTableBase
from lark.parsers.lalr_interactive_parser import InteractiveParser
from lark.parsers.lalr_parser import LALR_Parser
from lark.parsers.lalr_parser_state import ParseConf, ParserState

from lrgen import native
from lrgen.lark.actions import ActionTable

_NO_STATE = -1


class EngineState(ParserState[int]):
    """Lark's two stacks, which the engine moves."""

    __slots__ = ()

    def feed_token(self, token: Token, is_end: bool = False) -> Any:
        conf: Any = self.parse_conf
        final = conf.end_state if is_end else _NO_STATE
        return conf.parse_table.machine.feed(self, token, final, bool(conf.callbacks))

    def refuse(self, token: Token) -> NoReturn:
        table: Any = self.parse_conf.states
        expected = set(filter(str.isupper, table.terminals[self.position]))
        raise UnexpectedToken(token, expected, state=self)


class EngineSession(InteractiveParser):
    def iter_parse(self) -> Iterator[Token]:
        """The same as Lark's, with no Python call between a token and the engine."""
        feed = self.parser.machine.feed
        for token in self.lexer_thread.lex(self.parser_state):
            yield token
            if token.type == "$END":
                self.result = self.feed_token(token)
            else:
                self.result = feed(self.parser_state, token, _NO_STATE, True)


class Driver(ParseTableBase[int]):
    """The table, with the loop that runs a lexer's tokens through it."""

    states: Any

    def __init__(
        self, table: ActionTable, conf: ParserConf, builder: native.engine.LarkTreeBuilder
    ) -> None:
        self.states, self.start_states = table, table.start_states
        self.end_states = table.end_states
        self.parse_table, self.callbacks = self, conf.callbacks
        by_name: dict[Any, Any] = conf.callbacks
        on_shift = [by_name.get(name) for name in table.names]
        self.machine = native.engine.LarkStackMachine(
            builder, table.cells, len(on_shift), table.sides, table.columns, on_shift, EngineState
        )
        self._confs = {start: ParseConf(self, self.callbacks, start) for start in conf.start}

    def parse(self, lexer: LexerThread, start: str, start_interactive: bool = False) -> Any:
        state = EngineState(self._confs[start], lexer)
        return (
            EngineSession(self, state, lexer) if start_interactive else self.parse_from_state(state)
        )

    def parse_from_state(self, state: EngineState, last_token: Token | None = None) -> Any:
        try:
            tokens = state.lexer.lex(state)
            return self.machine.finish(state, tokens, last_token, state.parse_conf.end_state)
        except UnexpectedInput as error:
            error.interactive_parser = EngineSession(self, state, state.lexer)
            raise


class LalrParser(LALR_Parser):
    """Lark's base class calls `on_error`, and resumes the driver after it."""

    parser: Any
    _parse_table: Any

    def __init__(
        self, conf: ParserConf, options: LarkOptions, builder: native.engine.LarkTreeBuilder
    ) -> None:
        self.parser_conf, self.table = conf, ActionTable(conf.rules, options)
        self.parser = self._parse_table = Driver(self.table, conf, builder)
