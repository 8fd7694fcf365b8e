"""A terminal's definition as one literal or one regular expression, with Lark's meaning."""

from __future__ import annotations

import re
import sys
from typing import NamedTuple

from lrgen.base.diagnostics import Span, did_you_mean
from lrgen.base.errors import GrammarError, LimitError
from lrgen.base.recursion import Call
from lrgen.grammar.regex.dialect import hint_for, portable
from lrgen.grammar.regex.patterns import (
    NEEDS_REGEX,
    compile_pattern,
    parse_pattern,
    with_spare_stack,
)
from lrgen.readers.bounds import check_nesting, check_pattern
from lrgen.readers.lark.definitions import Definitions
from lrgen.readers.lark.library import LIBRARIES
from lrgen.readers.lark.syntax import SyntaxNode

_ESCAPE = re.compile(r'\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|\\"|.)', re.DOTALL)
_CONTROLS = {"n": "\n", "f": "\f", "t": "\t", "r": "\r", '"': '"', '\\"': '\\"'}
"""Lark takes one backslash from before a quote, even the second of a pair."""
_LONGEST = 1_000_000


class Pattern(NamedTuple):
    text: str
    is_literal: bool = False
    flags: str = ""
    slack: int = 0
    """How much longer Lark's own pattern for a library terminal is. Lark ranks by length."""

    @property
    def regex(self) -> str:
        text = re.escape(self.text) if self.is_literal else self.text
        for flag in self.flags:
            text = f"(?{flag}:{text})"
        return text

    @property
    def length(self) -> int:
        return len(self.text) + self.slack


def widths(pattern: Pattern, span: Span) -> tuple[int, int]:
    """The fewest and the most characters that a pattern matches. This also checks it."""
    check_pattern(pattern.regex, span, "this terminal's pattern")
    try:
        compiled = compile_pattern(regex := portable(pattern.regex))
        least, most = with_spare_stack(lambda p: parse_pattern(p).getwidth(), regex)
    except (re.error, ValueError, OverflowError) as error:
        message = f"bad regular expression: {getattr(error, 'msg', error)}"
        raise GrammarError.of("bad-pattern", message, span, hint_for(error)) from None
    return 0 if NEEDS_REGEX in regex and compiled.match("") else least, most


class PatternCompiler:
    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self._known: dict[str, Pattern] = {}
        self._open: list[str] = []
        self._depth = -1  # a terminal's own alternatives are not nested

    def named(self, name: str, span: Span) -> Call[Pattern]:
        if name in self._known:
            return self._known[name]
        if name not in self._definitions:
            message, hint = f"no terminal is called '{name}'", did_you_mean(name, self._definitions)
            raise GrammarError.of("undefined-symbol", message, span, hint)
        if (body := self._definitions[name].body) is None:
            raise GrammarError.of("bad-pattern", f"{name} is declared without a pattern", span)
        if name in self._open:
            message = f"the terminal {name} is made of itself"
            raise GrammarError.of("bad-pattern", message, span, "only rules can be recursive")
        self._open.append(name)
        self._known[name] = yield self.of(body)
        self._open.pop()
        return self._known[name]

    def of(self, node: SyntaxNode) -> Call[Pattern]:
        match node.kind:
            case "terminal":
                return (yield from self.named(node.text, node.span))
            case "string" | "regex":
                return _literal(node)
            case "range":
                return _range(node)
            case "library":
                library, name = node.text.split(".")
                text, length = LIBRARIES[library][name]
                return Pattern(text, slack=length - len(text))
            case "rule" | "call" | "alias":
                what = "an alias" if node.kind == "alias" else f"the rule '{node.text}'"
                raise GrammarError.of("bad-pattern", f"a terminal cannot hold {what}", node.span)
        parts = yield from self._parts(node)
        slack = sum(part.slack for part in parts)
        if node.kind in ("maybe", "repeat"):
            least, most = node.counts
            counted = f"{{{least}}}" if least == most else f"{{{least},{most}}}"
            operator = counted if node.text == "~" else node.text or "?"
            return Pattern(f"(?:{parts[0].regex}){operator}", False, parts[0].flags, slack)
        if len(parts) <= 1:
            return parts[0] if parts else Pattern("", is_literal=True)
        if node.kind == "row":
            return Pattern("".join(part.regex for part in parts), slack=slack)
        parts.sort(key=lambda part: (*widths(part, node.span)[::-1], part.length), reverse=True)
        return Pattern(f"(?:{'|'.join(part.regex for part in parts)})", slack=slack)

    def _parts(self, node: SyntaxNode) -> Call[list[Pattern]]:
        """Brackets are a level of nesting, and so is each terminal that another is made of."""
        self._depth += node.kind == "choice"
        check_nesting(self._depth, "this terminal", node.span)
        parts, length = [], 0
        for part in node.parts:
            parts.append((yield self.of(part)))
            if (length := length + len(parts[-1].text)) > _LONGEST:
                message = f"this terminal's pattern passes the limit of {_LONGEST:,} characters"
                raise LimitError.of("too-large", message, node.span)
        self._depth -= node.kind == "choice"
        return parts


def _literal(node: SyntaxNode) -> Pattern:
    body, _, flags = node.text[1:].rpartition(node.text[0])
    if "l" in flags:
        raise GrammarError.of("unsupported", "the locale flag 'l' is not supported", node.span)
    if ("\n" in body or "\r" in body) and "x" not in flags:
        message = "a regular expression can span lines only with the flag 'x'"
        raise GrammarError.of("bad-pattern", message, node.span)
    if not body:
        raise GrammarError.of("bad-pattern", "a string cannot be empty", node.span)

    def unescape(match: re.Match[str]) -> str:
        code = match[1]
        if code[0] not in "xuU":
            return _CONTROLS.get(code, match[0])
        if len(code) == 1 or int(code[1:], 16) > sys.maxunicode:
            raise GrammarError.of("bad-pattern", f"bad escape \\{code}", node.span)
        return chr(int(code[1:], 16))

    text, is_string = _ESCAPE.sub(unescape, body), node.kind == "string"
    text = text.replace("\\\\", "\\") if is_string else text
    return Pattern(text, is_string, "".join(sorted(set(flags))))


def _range(node: SyntaxNode) -> Pattern:
    if any(len(_literal(end).text) != 1 or end.text[-1] != '"' for end in node.parts):
        message = "each end of a range is one character, without a flag"
        raise GrammarError.of("bad-pattern", message, node.span)
    low, high = (end.text[1:-1] for end in node.parts)
    return Pattern(f"[{low}-{high}]")
