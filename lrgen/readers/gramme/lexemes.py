"""The lexemes of GrammE's notation, and a cursor over those of one statement."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from lrgen.base.diagnostics import Source, Span
from lrgen.base.errors import GrammarError
from lrgen.grammar.accents import composed
from lrgen.readers.bounds import check_nesting

OPENERS = {"(": ")", "[": "]", "{": "}"}
CLOSERS = frozenset(OPENERS.values())

# Not `\w`, which leaves out the vowel signs of many scripts.
_LETTER = r"[^\s\x00-/:-@\[-^`{-\x9f\u2018\u2019\u201c\u201d→…]"
NAME = rf"{_LETTER}(?:{_LETTER}|[$']|-(?={_LETTER}))*+"
STRING = r'"(?:[^"\\\r\n]|\\.)*+"|[“”](?:[^“”\\\r\n]|\\.)*+[“”]'
_LEXEME = re.compile(
    rf"""[^\S\r\n]*+(?:
      (?P<number>-?[0-9]++(?:\.[0-9]++)?+(?!{_LETTER}))
    | (?P<name>{NAME})
    | (?P<string>{STRING}|'(?:[^'\\\r\n]|\\.)*+')
    | (?P<newline>\r\n?|\n)
    | (?P<comment>//[^\r\n]*|/\*(?s:.*?)\*/|\\[^\S\r\n]*(?://[^\r\n]*)?(?:\r\n?|\n)|\.\.\.|…)
    | (?P<unclosed>/\*(?s:.*)|["“”'][^\r\n]*)
    | (?P<id><[^\S\r\n]*[^\s<>]+[^\S\r\n]*>)
    | (?P<sign>->|=~|!~|==|!=|\S)
    | (?P<end>\Z))""",
    re.VERBOSE,
)
_SAME_SIGNS = {"→": "->", ";": "|"}
_ESCAPE = re.compile(r"\\(u(?![dD][89a-fA-F])[0-9a-fA-F]{4}|.)")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}


class Lexeme(NamedTuple):
    """Its kind is `name`, `number`, `string`, `id`, `newline`, `unclosed`, `end`, or a sign."""

    kind: str
    text: str
    source: Source
    start: int
    end: int
    macro: str = ""
    """The macro that gave it. The place is then that of the macro's use."""

    @property
    def span(self) -> Span:
        return Span(self.source, self.start, self.end)

    def error(self, code: str, message: str, hint: str = "") -> GrammarError:
        within = f", in the macro '{self.macro}'" if self.macro else ""
        return GrammarError.of(code, message + within, self.span, hint)


def unquoted(text: str) -> str:
    def meant(escape: re.Match[str]) -> str:
        code = escape[1]
        return chr(int(code[1:], 16)) if len(code) > 1 else _ESCAPES.get(code, code)

    return composed(_ESCAPE.sub(meant, text[1:-1]))


def scan(source: Source, at: int) -> Iterator[Lexeme]:
    """The lexemes from an offset on, with the line breaks. The last is the `end`."""
    for match in _LEXEME.finditer(source.text, at):
        if (group := match.lastgroup or "") != "comment":
            text = match[group]
            kind = _SAME_SIGNS.get(text, text) if group == "sign" else group
            yield Lexeme(kind, composed(text), source, *match.span(group))


def span_of(lexemes: Sequence[Lexeme]) -> Span:
    return Span(lexemes[0].source, lexemes[0].start, lexemes[-1].end)


class Cursor:
    """Reads a statement from left to right. A fault of syntax raises `GrammarError`."""

    def __init__(self, lexemes: Sequence[Lexeme]) -> None:
        last = lexemes[-1]
        self.lexemes = [*lexemes, *[Lexeme("end", "", last.source, last.end, last.end)] * 3]
        self.at = 0
        self._depth = 0

    def peek(self, ahead: int = 0) -> Lexeme:
        return self.lexemes[self.at + ahead]

    def take(self, *kinds: str) -> Lexeme | None:
        lexeme = self.lexemes[self.at]
        if lexeme.kind not in kinds:
            return None
        self.at += lexeme.kind != "end"
        return lexeme

    def expect(self, kind: str, wanted: str = "", hint: str = "") -> Lexeme:
        if lexeme := self.take(kind):
            return lexeme
        raise self.unexpected(wanted or f"'{kind}'", hint)

    def unexpected(self, wanted: str, hint: str = "") -> GrammarError:
        found = self.peek()
        what = "nothing more" if found.kind == "end" else f"'{found.text}'"
        return found.error("syntax", f"expected {wanted}, but found {what}", hint)

    def skip_brackets(self) -> None:
        """Pass over `(...)`, if it comes next."""
        depth = 0
        while (kind := self.peek().kind) != "end" and (depth or kind == "("):
            depth += (kind == "(") - (kind == ")")
            self.at += 1
            if not depth:
                break

    @contextmanager
    def deeper(self) -> Iterator[None]:
        self._depth += 1
        opener = self.lexemes[self.at - 1]
        check_nesting(self._depth, f"this '{opener.text}'", opener.span)
        try:
            yield
        finally:
            self._depth -= 1

    def written(self, first: int) -> tuple[str, Span]:
        """What was read since an index, on one line. A part of a macro is spelt out."""
        lexemes = self.lexemes[first : self.at]
        before, after = self.lexemes[first - 1], self.peek()
        if before.start == lexemes[0].start or after.start == lexemes[-1].start:
            text = "".join(
                lexeme.text + " " * _are_apart(lexeme, following)
                for lexeme, following in zip(lexemes, [*lexemes[1:], after], strict=True)
            )
            return text.rstrip(), span_of(lexemes)
        parts, end = [], lexemes[0].start
        for lexeme in lexemes:
            if lexeme.start >= end:
                parts.append(" " * (lexeme.start > end) + (lexeme.macro or lexeme.text))
                end = lexeme.end
        return "".join(parts), span_of(lexemes)


def _are_apart(left: Lexeme, right: Lexeme) -> bool:
    is_call = left.kind == "name" and right.kind == "("
    opens = left.kind in OPENERS or left.kind in "+-!#*"
    return not (is_call or opens or right.kind in CLOSERS or right.kind in ",#")
