"""LALR parsing by the engine, in the shape that Lark's `InteractiveParser` and `on_error` expect."""

from __future__ import annotations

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
        expected = set(filter(str.isupper, self.parse_conf.states[self.position]))
        raise UnexpectedToken(token, expected, state=self)


class Driver(ParseTableBase[int]):
    """The table, with the loop that runs a lexer's tokens through it."""

    def __init__(
        self, table: ActionTable, conf: ParserConf, builder: native.engine.LarkTreeBuilder
    ) -> None:
        super().__init__(table, table.start_states, table.end_states)
        self.parse_table, self.callbacks = self, conf.callbacks
        by_name: dict[Any, Any] = conf.callbacks
        on_shift = [by_name.get(name) for name in table.names]
        self.machine = native.engine.LarkStackMachine(
            builder, table.cells, len(on_shift), table.sides, table.columns, on_shift, EngineState
        )

    def parse(self, lexer: LexerThread, start: str, start_interactive: bool = False) -> Any:
        state = EngineState(ParseConf(self, self.callbacks, start), lexer)
        if start_interactive:
            return InteractiveParser(self, state, lexer)
        return self.parse_from_state(state)

    def parse_from_state(self, state: EngineState, last_token: Token | None = None) -> Any:
        try:
            last = self.machine.feed_all(state, state.lexer.lex(state), last_token)
            end = Token.new_borrow_pos("$END", "", last) if last else Token("$END", "", 0, 1, 1)
            return state.feed_token(end, is_end=True)
        except UnexpectedInput as error:
            error.interactive_parser = InteractiveParser(self, state, state.lexer)
            raise


class LalrParser(LALR_Parser):
    """Lark's base class calls `on_error`, and resumes the driver after it."""

    parser: Any

    def __init__(
        self, conf: ParserConf, options: LarkOptions, builder: native.engine.LarkTreeBuilder
    ) -> None:
        self.parser_conf, self.table = conf, ActionTable(conf.rules, options)
        self.parser = self._parse_table = Driver(self.table, conf, builder)
