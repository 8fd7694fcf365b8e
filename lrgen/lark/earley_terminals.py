"""Lark's terminals as patterns for the dynamic lexer."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from lark.common import LexerConf
from lark.exceptions import GrammarError
from lark.lexer import TerminalDef
from lark.utils import get_regexp_width

from lrgen.grammar.lexer_spec import LexerSpec
from lrgen.grammar.model import Grammar
from lrgen.grammar.regex.dialect import portable, with_regex_meaning
from lrgen.grammar.regex.first_match import as_re_matches
from lrgen.grammar.regex.patterns import RE_FLAGS


def with_patterns(grammar: Grammar, patterns: dict[str, str], ignored: Iterable[str]) -> Grammar:
    """Strings are patterns too, so that none is a keyword that must end where a word does."""
    symbols = tuple(
        replace(symbol, patterns=(patterns[symbol.name],)) if symbol.name in patterns else symbol
        for symbol in grammar.symbols
    )
    skips = tuple(patterns[name] for name in ignored if name in patterns)
    return replace(grammar, symbols=symbols, lexer=LexerSpec(skips, first_match=True))


def dynamic_patterns(conf: LexerConf) -> dict[str, str]:
    """For each terminal, a pattern whose longest match is the one that Lark's would find."""
    if conf.callbacks:
        raise GrammarError("Earley's dynamic lexer doesn't support lexer_callbacks.")
    return {terminal.name: _pattern_of(terminal, conf) for terminal in conf.terminals}


def _pattern_of(terminal: TerminalDef, conf: LexerConf) -> str:
    pattern = terminal.pattern.to_regexp()
    try:
        least = get_regexp_width(pattern)[0]
    except ValueError:
        raise GrammarError(f"Bad regexp in token {terminal.name}: {pattern}") from None
    if not least:
        raise GrammarError("Dynamic Earley doesn't allow zero-width regexps", terminal)
    module = conf.re_module
    module.compile(pattern.encode() if conf.use_bytes else pattern, conf.g_regex_flags)
    values = {letter: getattr(module, flag.name or "") for letter, flag in RE_FLAGS.items()}
    flags = "".join(letter for letter, value in values.items() if conf.g_regex_flags & value)
    if conf.use_bytes:
        pattern, flags = pattern.encode().decode("latin-1"), flags + "a"
    while leading := re.match(r"\(\?([aimsux]+)\)", pattern):
        pattern, flags = pattern[leading.end() :], flags + leading[1]
    if flags:
        pattern = f"(?{flags}:{pattern}{chr(10) * ('x' in flags)})"
    return as_re_matches(pattern if module is re else portable(with_regex_meaning(pattern)))
