"""A user's pattern: where it stands, and how `re` reads it."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import Any, TypeVar

from lrgen.base.diagnostics import Span
from lrgen.grammar.model import Grammar, SymbolId

_T = TypeVar("_T")

RE_PARSER: Any = import_module("re._parser")


def compile_pattern(pattern: str) -> re.Pattern[str]:
    return _quietly(re.compile, pattern)


def parse_pattern(pattern: str) -> Any:
    """The syntax tree that `re` would compile."""
    return _quietly(RE_PARSER.parse, pattern)


def patterns_of(grammar: Grammar) -> Iterator[tuple[SymbolId | None, str, Span | None]]:
    """Each pattern with its terminal and its place. Those to skip come first, with no terminal."""
    for pattern in grammar.lexer.skips:
        yield None, pattern, _place_in_text(grammar, pattern)
    for terminal in grammar.terminals:
        symbol = grammar.symbols[terminal]
        for pattern in symbol.patterns:
            yield terminal, pattern, symbol.span or _place_in_text(grammar, pattern)


def _place_in_text(grammar: Grammar, pattern: str) -> Span | None:
    """Where a grammar keeps no place, the pattern is looked for in the start symbol's file."""
    span = grammar.symbols[grammar.start].span
    start = span.source.text.find(pattern) if span else -1
    return Span(span.source, start, start + len(pattern)) if span and start >= 0 else None


def _quietly(read: Callable[[str], _T], pattern: str) -> _T:
    """Without the notes of `re` on what `[[` may mean one day."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return read(pattern)
