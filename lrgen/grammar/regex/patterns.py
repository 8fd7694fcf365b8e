"""A user's pattern: where it is written, and how `re` reads it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from importlib import import_module
from typing import Any, TypeVar

from lrgen.base.diagnostics import Span
from lrgen.grammar.model import Grammar, SymbolId

_T = TypeVar("_T")

RE_PARSER: Any = import_module("re._parser")

RE_FLAGS = {"a": re.ASCII, "i": re.IGNORECASE, "m": re.MULTILINE, "s": re.DOTALL, "x": re.VERBOSE}
NEEDS_REGEX = "(?#needs the regex package)"
"""A pattern that holds this comment is matched by that package."""
_OPAQUE = "(?s)(?>.+)"  # what the analyses see of such a pattern: any text, beyond the automaton

_SET = r"\[\^?+(?P<set>\]?+(?:[^\]\\]|\\.)*+)\]?"
_CONDITION = r"\?\((?P<number>\s*+\+?\d++(?:_\d++)*+\s*+)\)"
_FLAGS = r"\?(?P<on>[a-zL]*)(?:-(?P<off>[a-z]*))?(?P<end>[:)])"
_PIECE = rf"\\.|{_SET}|\(\?\#(?:[^)\\]|\\.)*+\)?|(?P<open>\((?:{_CONDITION}|{_FLAGS})?)|\)"
_VERBOSE_PIECE = rf"\#(?:[^\n\\]|\\.)*+|{_PIECE}"
_CHARACTER = r"(\\(?:x..|u.{4}|U.{8}|[NpP]\{[^}]*+\}|[pP][A-Za-z]|[0-7]{1,3}|.)|.)"
PROPERTY = re.compile(r"\\[pP](?:\{[^{}\\]*+\}|[A-Za-z])?")
_MEMBER = re.compile(f"{_CHARACTER}(?:-{_CHARACTER})?", re.DOTALL)


class PropertyError(re.error):
    """A `\\p` that is malformed or names no property."""

    hint = ""


def compile_pattern(pattern: str) -> re.Pattern[str]:
    if NEEDS_REGEX in pattern:
        return with_spare_stack(_compile_by_regex, pattern)
    return with_spare_stack(re.compile, as_re_pattern(pattern))


def _compile_by_regex(pattern: str) -> re.Pattern[str]:
    try:
        regex = import_module("regex")
    except ImportError:
        raise re.error("it needs the regex package: install lrgen[regex]") from None
    try:
        compiled: re.Pattern[str] = regex.compile(pattern)
    except (regex.error, KeyError) as error:
        raise re.error(getattr(error, "msg", "its flags conflict")) from None
    return compiled


def parse_pattern(pattern: str) -> Any:
    """The syntax tree that `re` would compile."""
    return with_spare_stack(
        RE_PARSER.parse, _OPAQUE if NEEDS_REGEX in pattern else as_re_pattern(pattern)
    )


def as_re_pattern(pattern: str) -> str:
    """The pattern in the syntax of `re` alone, with sets in place of Unicode properties."""
    return without_warnings(_without_properties(pattern) if PROPERTY.search(pattern) else pattern)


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


def _without_properties(pattern: str) -> str:
    parts: list[str] = []
    at = 0
    for piece, _ in pieces_of(pattern):
        if piece.start() < at:
            continue
        if found := PROPERTY.match(pattern, piece.start()):
            members = _members_of_property(found, is_negated=False)
            new, end = _set_of(members, found[0][1] == "P"), found.end()
        elif piece["set"] and PROPERTY.search(piece["set"]):
            members = "".join(map(_without_property, _MEMBER.finditer(pattern, *piece.span("set"))))
            new, end = _set_of(members, piece[0][1] == "^")[:-1], piece.end("set")
        else:
            continue
        parts += pattern[at : piece.start()], new
        at = end
    return "".join(parts) + pattern[at:]


def _set_of(members: str, is_negated: bool) -> str:
    """`re` has no empty set."""
    return f"[{'^' * is_negated}{members}]" if members else rf"[{'^' * (not is_negated)}\s\S]"


def _without_property(member: re.Match[str]) -> str:
    """A member of a set, written so that it means the same beside any other."""
    for side in (1, 2) if member[2] else (1,):
        if found := PROPERTY.match(member.string, *member.span(side)):
            if member[2]:
                hint = r"write \- for a hyphen"
                raise _property_error(f"{found[0]} cannot be an end of a range", found, hint)
            return _members_of_property(found, found[0][1] == "P")
    return "-".join("\\" * (end in "^-") + end for end in member.groups() if end)


def _members_of_property(found: re.Match[str], is_negated: bool) -> str:
    from lrgen.grammar.regex.properties import UnknownProperty

    if not (name := found[0][2:].strip("{}")):
        raise _property_error(f"{found[0]} names no property", found, r"as in \p{Letter} or \pL")
    try:
        return _ranges_as_members(name.removeprefix("^"), is_negated != name.startswith("^"))
    except UnknownProperty as error:
        message = f"no Unicode property is called '{name}'"
        raise _property_error(message, found, str(error)) from None


@lru_cache(maxsize=256)
def _ranges_as_members(name: str, is_negated: bool) -> str:
    from lrgen.grammar.regex.properties import complement_of, property_edges

    def escape(code: int) -> str:
        return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"

    edges = complement_of(property_edges(name)) if is_negated else property_edges(name)
    return "".join(
        escape(low) + f"-{escape(end - 1)}" * (end - 1 > low)
        for low, end in zip(edges[::2], edges[1::2], strict=True)
    )


def _property_error(message: str, found: re.Match[str], hint: str) -> PropertyError:
    error = PropertyError(message, found.string, found.start())
    error.hint = hint
    return error


@cache
def _piece_pattern(is_verbose: bool) -> re.Pattern[str]:
    """Compiled on first use, since most grammars need neither."""
    return re.compile(_VERBOSE_PIECE if is_verbose else _PIECE, re.DOTALL)


def pieces_of(pattern: str) -> Iterator[tuple[re.Match[str], int]]:
    """Each escape, set, comment and parenthesis, with the number of groups open after it."""
    is_verbose, at = [False], 0
    while piece := _piece_pattern(is_verbose[-1]).search(pattern, at):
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
