"""A user's pattern: where it is written, and how `re` reads it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import Any, TypeVar

from lrgen.base.diagnostics import Span
from lrgen.grammar.model import Grammar, SymbolId

_T = TypeVar("_T")

RE_PARSER: Any = import_module("re._parser")

_SET = r"\[\^?+(?P<set>\]?+(?:[^\]\\]|\\.)*+)\]?"
_CONDITION = r"\?\((?P<number>\s*+\+?\d++(?:_\d++)*+\s*+)\)"
_FLAGS = r"\?(?P<on>[a-zL]*)(?:-(?P<off>[a-z]*))?(?P<end>[:)])"
_PIECE = rf"\\.|{_SET}|\(\?\#(?:[^)\\]|\\.)*+\)?|(?P<open>\((?:{_CONDITION}|{_FLAGS})?)|\)"
_PIECES = re.compile(_PIECE, re.DOTALL), re.compile(rf"\#(?:[^\n\\]|\\.)*+|{_PIECE}", re.DOTALL)
_CHARACTER = r"(\\(?:x..|u.{4}|U.{8}|N\{[^}]*+\}|[0-7]{1,3}|.)|.)"
_MEMBER = re.compile(f"{_CHARACTER}(?:-{_CHARACTER})?", re.DOTALL)


def compile_pattern(pattern: str) -> re.Pattern[str]:
    return with_spare_stack(re.compile, without_warnings(pattern))


def parse_pattern(pattern: str) -> Any:
    """The syntax tree that `re` would compile."""
    return with_spare_stack(RE_PARSER.parse, without_warnings(pattern))


def with_spare_stack(function: Callable[[Any], _T], argument: object) -> _T:
    """`re` takes three frames for each level of a pattern. A new thread has room for them."""
    try:
        return function(argument)
    except RecursionError:
        from concurrent.futures import ThreadPoolExecutor
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(function, argument).result()


def without_warnings(pattern: str) -> str:
    """An equivalent pattern of which `re` does not warn, as it does of `[[a]` and `(?(+1)a)`."""

    def escaped(member: re.Match[str]) -> str:
        return "-".join("\\" * (end in "[-&~|") + end for end in member.groups() if end)

    parts: list[str] = []
    at = 0
    for piece, _ in pieces_of(pattern) if re.search(r"([\[\-&~|])\1|\(\?\(", pattern) else ():
        if group := "set" if piece["set"] else piece["number"] and "number":
            new = _MEMBER.sub(escaped, piece[group]) if group == "set" else str(int(piece[group]))
            parts += pattern[at : piece.start(group)], new
            at = piece.end(group)
    return "".join(parts) + pattern[at:]


def pieces_of(pattern: str) -> Iterator[tuple[re.Match[str], int]]:
    """Each escape, set, comment and parenthesis, with the number of groups open after it."""
    is_verbose, at = [False], 0
    while piece := _PIECES[is_verbose[-1]].search(pattern, at):
        at = piece.end()
        if piece[0] == ")" and len(is_verbose) > 1:
            is_verbose.pop()
        elif piece["open"]:
            if piece["end"] != ")":
                is_verbose.append(is_verbose[-1])
            is_verbose[-1] |= "x" in (piece["on"] or "")
            is_verbose[-1] &= "x" not in (piece["off"] or "")
        yield piece, len(is_verbose) - 1


def patterns_of(grammar: Grammar) -> Iterator[tuple[SymbolId | None, str, Span | None]]:
    """Each pattern with its terminal and its span. Skip patterns come first, with no terminal."""
    for pattern in grammar.lexer.skips:
        yield None, pattern, _span_in_text(grammar, pattern)
    for rule in (rule for mode in grammar.lexer.modes for rule in mode.rules if rule.pattern):
        yield rule.terminal, rule.pattern, _span_in_text(grammar, rule.pattern)
    for terminal in grammar.terminals:
        symbol = grammar.symbols[terminal]
        for pattern in symbol.patterns:
            yield terminal, pattern, symbol.span or _span_in_text(grammar, pattern)


def _span_in_text(grammar: Grammar, pattern: str) -> Span | None:
    """For a pattern whose span was not kept: look for it in the start symbol's file."""
    span = grammar.symbols[grammar.start].span
    start = span.source.text.find(pattern) if span else -1
    return Span(span.source, start, start + len(pattern)) if span and start >= 0 else None
