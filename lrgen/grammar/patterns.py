"""A user's pattern: where it stands, and how `re` reads it."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable
from importlib import import_module
from typing import Any, TypeVar

from lrgen.diagnostics import Span
from lrgen.grammar.model import Grammar

_T = TypeVar("_T")

RE_PARSER: Any = import_module("re._parser")


def compile_pattern(pattern: str) -> re.Pattern[str]:
    return _quietly(re.compile, pattern)


def parse_pattern(pattern: str) -> Any:
    """The syntax tree that `re` would compile."""
    return _quietly(RE_PARSER.parse, pattern)


def place_of_skip(grammar: Grammar, pattern: str) -> Span | None:
    """A grammar keeps no place for these, so it is looked for in the start symbol's file."""
    span = grammar.symbols[grammar.start].span
    start = span.source.text.find(pattern) if span else -1
    return Span(span.source, start, start + len(pattern)) if span and start >= 0 else None


def _quietly(read: Callable[[str], _T], pattern: str) -> _T:
    """Without the notes of `re` on what `[[` may mean one day."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return read(pattern)
