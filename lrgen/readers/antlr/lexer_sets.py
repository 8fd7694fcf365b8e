"""ANTLR's literals, ranges and sets, as sets of characters."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable
from functools import lru_cache

from lrgen.base.diagnostics import Span
from lrgen.base.errors import GrammarError
from lrgen.grammar.regex.ordered import in_both_cases
from lrgen.grammar.regex.properties import Edges, UnknownProperty, complement_of, property_edges
from lrgen.readers.antlr.model import Element

EVERYTHING: Edges = (0, sys.maxunicode + 1)

_MEMBER = re.compile(r"\\(?:[upP]\{[^}]*\}|u[0-9a-fA-F]{4}|.)|.", re.DOTALL)
_ESCAPES = dict(zip("nrtbf", "\n\r\t\b\f", strict=True))


def literal_text(literal: Element) -> str:
    """Two escapes that are a surrogate pair make one character."""
    text = literal.text[1:-1]
    if not text:
        raise GrammarError.of("empty-literal", "a literal cannot be empty", literal.span)
    if "\\" not in text:
        return text
    text = "".join(_character(member, literal) for member in _MEMBER.finditer(text))
    return text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")


@lru_cache(maxsize=1024)
def set_of_character(char: str, is_caseless: bool) -> Edges:
    return _set_of_ranges([(ord(char), ord(char))], is_caseless)


def set_of_element(element: Element, is_caseless: bool) -> Edges:
    """The characters of a wildcard, a range, a set, a negation, or a literal in a negation."""
    match element.kind:
        case "any":
            return EVERYTHING
        case "not":
            return complement_of(union_of(set_of_element(m, is_caseless) for m in element.members))
        case "set":
            return _bracketed(element, is_caseless)
        case "range" | "literal":
            ends = [_only_character(literal) for literal in element.members or [element]]
            return _set_of_ranges([_range(ends[0], ends[-1], element.span)], is_caseless)
    message = f"a lexer rule cannot negate the rule {element.text}"
    raise GrammarError.of("bad-set", message, element.span, "write its characters here")


def union_of(sets: Iterable[Edges]) -> Edges:
    edges: list[int] = []
    for low, end in sorted(run for s in sets for run in zip(s[::2], s[1::2], strict=True)):
        if edges and low <= edges[-1]:
            edges[-1] = max(edges[-1], end)
        else:
            edges += low, end
    return tuple(edges)


@lru_cache(maxsize=1024)
def pattern_of_set(edges: Edges) -> str:
    if edges == EVERYTHING:
        return "(?s:.)"
    if len(edges) == 2 and edges[1] - edges[0] == 1:
        return _escaped(edges[0])
    if is_negated := not edges or (edges[0], edges[-1]) == EVERYTHING:
        edges = complement_of(edges)
    members = (
        _escaped(low) + f"-{_escaped(end - 1)}" * (end - 1 > low)
        for low, end in zip(edges[::2], edges[1::2], strict=True)
    )
    return f"[{'^' * is_negated}{''.join(members)}]"


def _escaped(code: int) -> str:
    char = chr(code)
    return re.escape(char) if char.isprintable() else ascii(char)[1:-1]


def _set_of_ranges(ranges: Iterable[tuple[int, int]], is_caseless: bool) -> Edges:
    if is_caseless:
        ranges = (cased for low, high in ranges for cased in in_both_cases(low, high))
    return union_of((low, high + 1) for low, high in ranges)


def _range(low: str, high: str, span: Span) -> tuple[int, int]:
    if low > high:
        message = f"the range from {low!r} to {high!r} is empty"
        raise GrammarError.of("bad-set", message, span, "put the lower character first")
    return ord(low), ord(high)


def _only_character(literal: Element) -> str:
    if len(text := literal_text(literal)) > 1:
        message = f"{literal.text} is more than one character, so it cannot be in a set"
        raise GrammarError.of("bad-set", message, literal.span)
    return text


def _bracketed(element: Element, is_caseless: bool) -> Edges:
    """A hyphen stands for itself at either end, and after a range."""
    members = list(_MEMBER.finditer(element.text[1:-1]))[::-1]
    if not members:
        raise GrammarError.of("bad-set", "a set cannot be empty", element.span)
    ranges, properties = [], []
    while members:
        low = high = members.pop()
        if len(members) > 1 and members[-1][0] == "-":
            _, high = members.pop(), members.pop()
        if not any(end[0].startswith(("\\p{", "\\P{")) for end in (low, high)):
            ends = _character(low, element), _character(high, element)
            ranges.append(_range(*ends, element.span))
        elif low is high:
            edges = _property(low[0][3:-1], _span_of(low, element))
            properties.append(complement_of(edges) if low[0][1] == "P" else edges)
        else:
            message = "a Unicode property cannot be an end of a range"
            raise GrammarError.of("bad-set", message, element.span, r"write \- for a hyphen")
    return union_of((_set_of_ranges(ranges, is_caseless), *properties))


def _property(name: str, span: Span) -> Edges:
    """`EmojiPresentation` with these three values is ANTLR's own."""
    match name.lower().replace("_", "").split("="):
        case ["emojipresentation", "emojidefault"]:
            return property_edges("Emoji_Presentation")
        case ["emojipresentation", "textdefault"]:
            others = property_edges("Emoji=No"), property_edges("Emoji_Presentation")
            return complement_of(union_of(others))
        case ["emojipresentation", "text"]:
            return property_edges("Emoji=No")
    try:
        return property_edges(name)
    except UnknownProperty as error:
        message = f"no Unicode property is called '{name}'"
        raise GrammarError.of("bad-set", message, span, str(error)) from None


def _character(member: re.Match[str], element: Element) -> str:
    text = member[0]
    if len(text) == 1 or not text[1].isalnum():
        return text[-1]
    if text[1] in _ESCAPES:
        return _ESCAPES[text[1]]
    digits = re.fullmatch(r"\\u\{?([0-9a-fA-F]+)\}?", text)
    if digits and (code := int(digits[1], 16)) <= sys.maxunicode:
        return chr(code)
    hint = r"ANTLR has \n, \r, \t, \b, \f, \uXXXX, \u{XXXXXX}, and in a set \p{Name}"
    raise GrammarError.of("bad-escape", f"{text} is no escape", _span_of(member, element), hint)


def _span_of(member: re.Match[str], element: Element) -> Span:
    start = element.span.start + 1
    return Span(element.span.source, start + member.start(), start + member.end())
