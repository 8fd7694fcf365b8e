"""Joins a lexer to a parser, as `Lark.parser`."""

from __future__ import annotations

from typing import Any

from lark.common import LexerConf, ParserConf
from lark.lark import LarkOptions
from lark.lexer import LexerThread
from lark.parser_frontends import ParsingFrontend, PostLexConnector, _wrap_lexer

from lrgen import native
from lrgen.lark.earley import EarleyOnGlr
from lrgen.lark.lalr import LalrParser
from lrgen.lark.scanning import EngineLexer, check_terminals


class Frontend(ParsingFrontend):
    """Lark's base class checks the start symbol and wraps the text."""

    lexer: Any
    _own_lexer: EngineLexer | None = None

    def __init__(
        self,
        lexer_conf: LexerConf,
        parser_conf: ParserConf,
        options: LarkOptions,
        builder: native.engine.LarkTreeBuilder,
    ) -> None:
        self.lexer_conf, self.parser_conf, self.options = lexer_conf, parser_conf, options
        if options.parser == "lalr":
            self.parser = LalrParser(parser_conf, options, builder)
        else:
            self.parser = EarleyOnGlr(lexer_conf, parser_conf, options, builder)
        self.skip_lexer = options.lexer in ("dynamic", "dynamic_complete")
        if self.skip_lexer:
            return
        if isinstance(options.lexer, type):
            self.lexer = _wrap_lexer(options.lexer)(lexer_conf)
        else:
            contexts = self.parser.table.terminals if options.lexer == "contextual" else ()
            check_terminals(lexer_conf, contexts)
            self.lexer = self._own_lexer = EngineLexer(lexer_conf, contexts)
        if lexer_conf.postlex:
            self.lexer = PostLexConnector(self.lexer, lexer_conf.postlex)

    def _make_lexer_thread(self, text: Any) -> Any:
        if self._own_lexer and isinstance(text, str):  # quicker, which a short text notices
            return LexerThread(self.lexer, self._own_lexer.open(text))
        return super()._make_lexer_thread(text)
