"""The class `Lark`. Lark's own checks the options and reads the grammar; the rest is replaced."""

from __future__ import annotations

from collections.abc import Collection
from copy import copy
from typing import IO, Any, Self

import lark
from lark.common import ParserConf
from lark.exceptions import ConfigurationError
from lark.lark import LarkOptions
from lark.load_grammar import Grammar
from lark.parser_frontends import ParsingFrontend, _validate_frontend_args

from lrgen import native
from lrgen.lark import storage
from lrgen.lark.frontend import Frontend
from lrgen.lark.scanning import EngineLexer, check_terminals
from lrgen.lark.shaping import tree_builder

_UNCACHED: dict[str, Any] = {"cache": False, "cache_grammar": False}
"""Lark's own cache is a pickle, so Lark never sees the option."""


class Lark(lark.Lark):
    """Lark's parser class on lrgen's engine.

    It takes the `grammar` and the `options` of `lark.Lark`, and gives Lark's own trees, tokens and
    exceptions. Every other name in `lrgen.lark` is Lark's.
    """

    def __init__(self, grammar: Grammar | str | IO[str], **options: Any) -> None:
        given = LarkOptions(options)
        _refuse_unsupported(given)
        native.choose_backend("native")
        self._lexers: dict[bool, EngineLexer] = {}
        if not given.cache or isinstance(grammar, Grammar):
            super().__init__(grammar, **options | _UNCACHED)
            return
        source_path = given.source_path or getattr(grammar, "name", "<string>")
        self.source_grammar = grammar if isinstance(grammar, str) else grammar.read()
        if given.use_bytes and not self.source_grammar.isascii():
            raise ConfigurationError("Grammar must be ascii only, when use_bytes=True")
        cached = storage.cached_grammar(self.source_grammar, source_path, given)
        uncached = _UNCACHED | {"source_path": source_path}
        super().__init__(cached, **options | uncached)
        self.options.options.update({name: given.options[name] for name in uncached})

    def save(self, f: IO[bytes], exclude_options: Collection[str] = ()) -> None:
        """Write the rules, the terminals and the options as JSON, for `load`.

        `f` is a binary file, and `exclude_options` names options to leave out.
        """
        if self.options.parser != "lalr":
            raise NotImplementedError("Lark.save() is only implemented for the LALR(1) parser.")
        f.write(storage.dump_parser(self, exclude_options))

    @classmethod
    def load(cls, f: IO[bytes], **options: Any) -> Self:
        """Read what `save` wrote. Options such as `transformer` are given anew."""
        grammar, saved = storage.read_parser(f.read())
        parser = cls.__new__(cls)
        Lark.__init__(parser, grammar, **saved | options)
        return parser

    def _build_lexer(self, dont_ignore: bool = False) -> Any:
        if dont_ignore not in self._lexers:
            conf = copy(self.lexer_conf)
            conf.ignore = () if dont_ignore else conf.ignore
            check_terminals(conf)
            self._lexers[dont_ignore] = EngineLexer(conf)
        return self._lexers[dont_ignore]

    def _build_parser(self) -> ParsingFrontend:
        self._prepare_callbacks()
        _validate_frontend_args(self.options.parser, self.options.lexer)
        parser_conf = ParserConf(self.rules, self._callbacks, self.options.start)
        parser_conf.parser_type = self.options.parser
        self.lexer_conf.lexer_type = self.options.lexer
        builder = tree_builder(self.rules, self.options)
        return Frontend(self.lexer_conf, parser_conf, self.options, builder)


def _refuse_unsupported(options: LarkOptions) -> None:
    refusals = {
        "parser='cyk'": (options.parser == "cyk", "use parser='earley'"),
        "_plugins": (options._plugins, "they would replace the engine, so leave them out"),
    }
    for option, (is_given, advice) in refusals.items():
        if is_given:
            raise ConfigurationError(f"lrgen.lark does not support {option}: {advice}")
