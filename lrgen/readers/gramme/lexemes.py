"""The lexemes of GrammE's notation, and a cursor over those of one statement."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from lrgen.base.diagnostics import Source, Span
from lrgen.base.errors import GrammarError
from lrgen.grammar.accents import composed
from lrgen.readers.lexemes import Lexeme, LexemeCursor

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


class GrammeCursor(LexemeCursor):
    """Reads one statement. A syntax error raises `GrammarError`."""

    def __init__(self, lexemes: Sequence[Lexeme]) -> None:
        last = lexemes[-1]
        super().__init__([*lexemes, *[Lexeme("end", "", last.source, last.end, last.end)] * 3])

    def expect(self, kind: str, wanted: str = "", hint: str = "") -> Lexeme:
        if lexeme := self.accept(kind):
            return lexeme
        raise self.unexpected(wanted or f"'{kind}'", hint)

    def unexpected(self, wanted: str, hint: str = "") -> GrammarError:
        found = self.peek()
        what = "nothing more" if found.kind == "end" else f"'{found.text}'"
        return found.error("syntax", f"expected {wanted}, but found {what}", hint)

    def skip_brackets(self) -> None:
        """Skip `(...)`, if it comes next."""
        depth = 0
        while (kind := self.peek().kind) != "end" and (depth or kind == "("):
            depth += (kind == "(") - (kind == ")")
            self.at += 1
            if not depth:
                break

    def written(self, first: int) -> tuple[str, Span]:
        """What was read since an index, on one line. A part of a macro is spelt out."""
        lexemes = self.lexemes[first : self.at]
        before, after = self.lexemes[first - 1], self.peek()
        if before.start == lexemes[0].start or after.start == lexemes[-1].start:
            text = "".join(
                lexeme.text + " " * _are_apart(lexeme, following)
                for lexeme, following in zip(lexemes, [*lexemes[1:], after], strict=True)
            )
            return text.rstrip(), self.span_from(first)
        parts, end = [], lexemes[0].start
        for lexeme in lexemes:
            if lexeme.start >= end:
                parts.append(" " * (lexeme.start > end) + (lexeme.macro or lexeme.text))
                end = lexeme.end
        return "".join(parts), self.span_from(first)


def _are_apart(left: Lexeme, right: Lexeme) -> bool:
    is_call = left.kind == "name" and right.kind == "("
    opens = left.kind in OPENERS or left.kind in "+-!#*"
    return not (is_call or opens or right.kind in CLOSERS or right.kind in ",#")
