"""The lexemes of an `.lrg` file: names, literals, patterns, directives and signs."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container
from typing import NamedTuple

from lrgen.base.diagnostics import Span, printable
from lrgen.grammar.model import Symbol
from lrgen.grammar.regex.patterns import compile_pattern
from lrgen.readers.bounds import check_pattern
from lrgen.readers.builder import Builder, Mention
from lrgen.readers.weights import WEIGHT

_BLANK = re.compile(r"(?:\s+|#[^\r\n]*)*")
_LEXEME = re.compile(
    r"""(?P<literal>(?:"(?:[^"\\\r\n]|\\.)*+"|'(?:[^'\\\r\n]|\\.)*+')(?:i(?!\w))?)
      | (?P<pattern>/(?:[^/\\\[\r\n]|\\.|\[\^?\]?(?:[^\]\\\r\n]|\\.)*+\]|\[)*+/[a-z]*)
      | (?P<unclosed>["'/][^\r\n]*)
      | (?P<directive>%[\w-]*)
      | (?P<name>\w+)
      | (?P<weight>WEIGHT)
      | (?P<sign>->|::=|.)""".replace("WEIGHT", WEIGHT),
    re.VERBOSE,
)
_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U00(?:0[0-9a-fA-F]|10)[0-9a-fA-F]{4}|.)")
_ESCAPED = dict(zip("nrtfv0\\\"'", "\n\r\t\f\v\0\\\"'", strict=True))


class Lexeme(NamedTuple):
    kind: str
    """`name`, `literal`, `pattern`, `weight`, `bad` (reported), `end`, or the sign or directive."""
    value: str
    span: Span
    starts_line: bool


class GiveUp(Exception):
    """The statement in hand cannot be read further."""


class Cursor:
    """A place among a file's lexemes. `unnamed` gets the terminal of each literal and pattern."""

    def __init__(
        self, builder: Builder, directives: Container[str], unnamed: dict[str, Symbol]
    ) -> None:
        self.builder, self.unnamed, self._directives = builder, unnamed, directives
        self._lexemes = scan(builder)
        self.index = 0

    @property
    def next(self) -> Lexeme:
        return self._lexemes[self.index]

    @property
    def last(self) -> Lexeme:
        return self._lexemes[self.index - 1]

    def take(self) -> Lexeme:
        self.index += 1
        return self.last

    def accept(self, kind: str) -> bool:
        found = self.next.kind == kind
        self.index += found
        return found

    def span_from(self, index: int) -> Span:
        return self.builder.span(self._lexemes[index].span.start, self.last.span.end)

    def touches(self, ahead: int = 0) -> bool:
        """Whether no space stands before a coming lexeme."""
        index = self.index + ahead
        return self._lexemes[index - 1].span.end == self._lexemes[index].span.start

    def at_child_name(self) -> bool:
        """`name=symbol` names a child, unless it is at the margin like a token's definition."""
        named = self.next.kind == "name" and self._lexemes[self.index + 1].kind == "="
        return named and self.touches(1) and self.touches(2) and self.next.span.column > 1

    def at_statement(self) -> bool:
        if self.next.kind == "name":
            return self._lexemes[self.index + 1].kind in (":", "=") and not self.at_child_name()
        return self.next.kind == "end" or self.next.kind in self._directives

    def unexpected(self, wanted: str, hint: str = "") -> GiveUp:
        kind, _, span, _ = self.next
        if kind != "bad":
            text = span.source.text[span.start : span.end]
            found = "the end of the file" if kind == "end" else f"'{text}'"
            self.builder.error("syntax", f"expected {wanted}, found {found}", span, hint)
        return GiveUp()

    def mention(self) -> Mention:
        kind, value, span, _ = self.take()
        if kind == "name":
            return Mention(value, span)
        written = span.source.text[span.start : span.end]
        if kind == "pattern":
            symbol = Symbol(written, patterns=(value,), anonymous=True)
        else:
            caseless = (value,) * written.endswith("i")
            name = quote(value) + "i" * len(caseless)
            symbol = Symbol(name, (value,), anonymous=True, caseless=caseless)
        self.unnamed[symbol.name] = symbol
        return Mention(symbol.name, span)

    def name(self, wanted: str, hint: str = "") -> Mention:
        if self.next.kind != "name" or self.at_statement():
            raise self.unexpected(wanted, hint)
        return self.mention()

    def number(self, directive: str) -> int:
        kind, digits, span, starts_line = self.next
        if kind != "name" or starts_line or not (digits.isascii() and digits.isdigit()):
            raise self.unexpected(f"a number after {directive}")
        self.take()
        return self.builder.number(digits, span)


def quote(text: str) -> str:
    """A literal as an `.lrg` file writes it."""
    return '"' + printable(text.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def scan(builder: Builder) -> list[Lexeme]:
    text = builder.source.text
    lexemes: list[Lexeme] = []
    end = 0
    while True:
        blank = _BLANK.match(text, end)
        assert blank is not None
        match = _LEXEME.match(text, blank.end())
        if match is None:
            return [*lexemes, Lexeme("end", "", builder.span(end, end), True)]
        kind, start, end = match.lastgroup or "", match.start(), match.end()
        while kind == "name" and end < len(text) and _continues_name(text[end]):
            end += 1
        span = builder.span(start, end)
        value = _value(builder, kind, text[start:end], span)
        if kind in ("sign", "directive"):
            kind = match[0]
        starts_line = not lexemes or "\n" in blank[0] or "\r" in blank[0]
        lexemes.append(Lexeme("bad" if value is None else kind, value or "", span, starts_line))


def _continues_name(char: str) -> bool:
    """Unlike `\\w`, this takes the vowel signs and joiners that many scripts need."""
    return f"a{char}".isidentifier() or char in "\u200c\u200d"


def _value(builder: Builder, kind: str, text: str, span: Span) -> str | None:
    if kind == "unclosed":
        what = "pattern" if text[0] == "/" else "literal"
        hint = "comments begin with #" if text.startswith("/*") else f"end it with {text[0]}"
        builder.error("syntax", f"this {what} is not closed on its line", span, hint)
        return None
    if kind == "literal":
        return _literal(builder, text.removesuffix("i"), span)
    if kind == "pattern":
        return _pattern(builder, text, span)
    return unicodedata.normalize("NFC", text)


def _literal(builder: Builder, text: str, span: Span) -> str | None:
    def unescape(match: re.Match[str]) -> str:
        if len(match[1]) > 1:
            return chr(int(match[1][1:], 16))
        if match[1] not in _ESCAPED:
            place = builder.span(span.start + 1 + match.start(), span.start + 1 + match.end())
            hint = "write \\\\ for a backslash"
            builder.error("bad-escape", f"unknown escape {match[0]}", place, hint)
        return _ESCAPED.get(match[1], match[1])

    if len(text) == 2:
        builder.error("empty-literal", "a literal cannot be empty", span, "a rule can be %empty")
        return None
    return _ESCAPE.sub(unescape, text[1:-1])


def _pattern(builder: Builder, text: str, span: Span) -> str | None:
    body, _, flags = text[1:].rpartition("/")
    if not body:
        builder.error("bad-pattern", "a pattern cannot be empty", span, "comments begin with #")
        return None
    if set(flags) - set("aimsux"):
        hint = "the flags are a, i, m, s, u and x; write \\/ for a slash"
        builder.error("bad-pattern", f"unknown pattern flags '{flags}'", span, hint)
        return None
    prefix = f"(?{flags})" if flags else ""
    check_pattern(prefix + body, span)
    try:
        compiled = compile_pattern(prefix + body)
    except (re.error, ValueError, OverflowError) as error:
        at = span.start + 1 + max(0, (getattr(error, "pos", 0) or 0) - len(prefix))
        message = f"bad pattern: {getattr(error, 'msg', error)}"
        builder.error("bad-pattern", message, builder.span(at, at + 1), "the syntax is that of re")
        return None
    if compiled.fullmatch(""):
        hint = "an empty match is never taken"
        builder.warn("empty-match", "this pattern matches the empty string", span, hint)
    return compiled.pattern
