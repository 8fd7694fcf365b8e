"""The lexemes of an `.lrg` file: names, literals, patterns, directives and signs."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container
from itertools import takewhile

from lrgen.base.diagnostics import LINE_BREAK, Span, on_one_line
from lrgen.grammar.model import Symbol
from lrgen.grammar.regex.patterns import PROPERTY, PropertyError, compile_pattern
from lrgen.readers.bounds import check_pattern
from lrgen.readers.builder import Builder, Mention
from lrgen.readers.lexemes import Lexeme, RecoveringCursor
from lrgen.readers.weights import WEIGHT

SYMBOL_KINDS = ("name", "literal", "pattern")
_LEXEME = re.compile(
    r"""(?:\s+|\#[^\r\n]*)*+(?:
        (?P<literal>(?:"(?:[^"\\\r\n]|\\.)*+"|'(?:[^'\\\r\n]|\\.)*+')(?:i(?!\w))?)
      | (?P<pattern>/(?:[^/\\\[\r\n]|\\.|\[\^?\]?(?:[^\]\\\r\n]|\\.)*+\]|\[)*+/[a-z]*)
      | (?P<unclosed>["'/][^\r\n]*)
      | (?P<directive>%[\w-]*)
      | (?P<name>\w+)
      | (?P<weight>WEIGHT)
      | (?P<sign>->|::=|.))""".replace("WEIGHT", WEIGHT),
    re.VERBOSE,
)
_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U00(?:0[0-9a-fA-F]|10)[0-9a-fA-F]{4}|.)")
_ESCAPED = dict(zip("nrtfv0\\\"'", "\n\r\t\f\v\0\\\"'", strict=True))


class LrgCursor(RecoveringCursor):
    """`unnamed` gets the terminal of each literal and pattern that is mentioned."""

    def __init__(
        self, builder: Builder, directives: Container[str], unnamed: dict[str, Symbol]
    ) -> None:
        super().__init__(builder, scan(builder))
        self.unnamed, self._directives = unnamed, directives

    def touches(self, ahead: int = 0) -> bool:
        """Whether no space stands before a coming lexeme."""
        return self.peek(ahead - 1).end == self.peek(ahead).start

    def at_new_line(self) -> bool:
        lexeme = self.peek()
        gap = LINE_BREAK.search(lexeme.source.text, self.peek(-1).end, lexeme.start)
        return lexeme.kind == "end" or gap is not None

    def at_child_name(self) -> bool:
        """`name=symbol` names a child, but in the first column it defines a token."""
        named = self.peek().kind == "name" and self.peek(1).kind == "="
        return named and self.touches(1) and self.touches(2) and self.peek().span.column > 1

    def at_statement(self) -> bool:
        if (kind := self.peek().kind) == "name":
            return self.peek(1).kind in (":", "=") and not self.at_child_name()
        return kind == "end" or kind in self._directives

    def at_symbol(self) -> bool:
        return self.peek().kind in SYMBOL_KINDS and not self.at_statement()

    def mention(self) -> Mention:
        lexeme = self.take()
        kind, written, value, span = lexeme.kind, lexeme.text, lexeme.value, lexeme.span
        if kind == "name":
            return Mention(value, span)
        if kind == "pattern":
            symbol = Symbol(written, patterns=(value,), anonymous=True)
        else:
            caseless = (value,) * written.endswith("i")
            name = quote(value) + "i" * len(caseless)
            symbol = Symbol(name, (value,), anonymous=True, caseless=caseless)
        self.unnamed[symbol.name] = symbol
        return Mention(symbol.name, span)

    def name(self, wanted: str, hint: str = "") -> Mention:
        if self.peek().kind != "name" or self.at_statement():
            raise self.unexpected(wanted, hint)
        return self.mention()

    def number(self, directive: str) -> int:
        digits = self.peek().value
        if self.peek().kind != "name" or self.at_new_line() or not re.fullmatch("[0-9]+", digits):
            raise self.unexpected(f"a number after {directive}")
        return self.builder.number(digits, self.take().span)


def quote(text: str) -> str:
    """A literal as an `.lrg` file writes it."""
    return '"' + on_one_line(text.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def scan(builder: Builder) -> list[Lexeme]:
    source, text = builder.source, builder.source.text
    lexemes: list[Lexeme] = []
    end = 0
    while match := _LEXEME.match(text, end):
        kind = match.lastgroup or ""
        start, end = match.span(kind)
        while kind == "name" and end < len(text) and _continues_name(text[end]):
            end += 1
        written = text[start:end]
        value = _value(builder, kind, written, builder.span(start, end))
        kind = "bad" if value is None else written if kind in ("sign", "directive") else kind
        lexemes.append(Lexeme(kind, written, source, start, end, value or ""))
    return [*lexemes, Lexeme("end", "", source, end, end)]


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
        at = span.start + 1 + max(0, _offset_of(error, prefix + body) - len(prefix))
        message = f"bad pattern: {getattr(error, 'msg', error)}"
        hint = getattr(error, "hint", "the syntax is that of re")
        builder.error("bad-pattern", message, builder.span(at, at + 1), hint)
        return None
    if compiled.fullmatch(""):
        hint = "an empty match is never taken"
        builder.warn("empty-match", "this pattern matches the empty string", span, hint)
    return prefix + body


def _offset_of(error: Exception, pattern: str) -> int:
    """Where an error is in a pattern, to which `compile_pattern` may have added backslashes."""
    if not isinstance(error, PropertyError) and PROPERTY.search(pattern):
        pattern = PROPERTY.sub(lambda found: r"\w".ljust(len(found[0]), "w"), pattern)
        try:  # without the sets that stand for properties, which shift the offset
            compile_pattern(pattern)
        except (re.error, ValueError, OverflowError) as unshifted:
            error = unshifted
    before = iter((getattr(error, "pattern", "") or "")[: getattr(error, "pos", 0) or 0])
    return len(list(takewhile(lambda char: char in before, pattern)))
