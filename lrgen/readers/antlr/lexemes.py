"""The words of a `.g4` file. Code in braces or brackets is one word, which is never looked into."""

from __future__ import annotations

import re
from typing import NamedTuple

from lrgen.base.diagnostics import Source, Span
from lrgen.base.errors import GrammarError

_COMMENT = r"//[^\r\n]*|/\*.*?(?:\*/|\Z)"
_WORD = re.compile(
    rf"""(?P<blank>(?:[\s\ufeff]+|{_COMMENT})+)
    |(?P<name>[^\W\d_][\w\u00b7\u0300-\u036f\u203f\u2040]*)
    |(?P<literal>'(?:[^'\\\r\n]|\\[^\r\n])*')
    |(?P<number>[0-9]+)
    |(?P<sign>::|->|\+=|\.\.|[:,;()<>=?*+|.@\#~}}])""",
    re.VERBOSE | re.DOTALL,
)
_QUOTED = r""""(?:[^"\\\r\n]|\\.)*"|'(?:[^'\\\r\n]|\\.)*'"""
_IN_BRACES = re.compile(rf"[{{}}]|\\.|{_QUOTED}|{_COMMENT}", re.DOTALL)
_IN_BRACKETS = re.compile(rf"[\[\]]|\\.|{_QUOTED}", re.DOTALL)
_SET = re.compile(r"\[(?:[^\]\\\r\n]|\\[^\r\n])*\]")
_SECTIONS = ("options", "tokens", "channels")


class G4Word(NamedTuple):
    kind: str
    """`name`, `literal`, `number`, `set`, `arguments`, `code`, `end`, a sign, or `options{`."""
    text: str
    start: int
    end: int


def words_of(source: Source) -> list[G4Word]:
    """A bracket opens a set in a lexer rule, and arguments elsewhere."""
    text, at = source.text, 0
    words: list[G4Word] = []
    rule, in_section = "", False
    while at < len(text):
        if found := _WORD.match(text, at):
            kind, end = found.lastgroup or "", found.end()
        elif text[at] == "{" and words and _opens_section(words):
            name, at, in_section = words.pop(), at + 1, True
            words.append(G4Word(f"{name.text}{{", name.text, name.start, at))
            rule = "" if rule == name.text else rule
            continue
        elif text[at] == "{":
            kind, end = "code", _closing(source, at, _IN_BRACES, "{}")
        elif text[at] == "[" and not rule[:1].isupper():
            kind, end = "arguments", _closing(source, at, _IN_BRACKETS, "[]")
        elif found := _SET.match(text, at):
            kind, end = "set", found.end()
        else:
            raise _stray(source, at)
        if kind != "blank":
            word = text[at:end]
            words.append(G4Word(word if kind == "sign" else kind, word, at, end))
            if in_section:
                in_section = word != "}"
            elif word == ";" or (kind == "code" and rule in ("@", "catch", "finally")):
                rule = ""
            elif not rule and word != "fragment":
                rule = word
        at = end
    last = words[-1].end if words else 0
    return [*words, G4Word("end", "", last, last)]


def _opens_section(words: list[G4Word]) -> bool:
    return words[-1].text in _SECTIONS and (len(words) < 2 or words[-2].kind not in ("@", "::"))


def _closing(source: Source, start: int, pattern: re.Pattern[str], pair: str) -> int:
    depth = 0
    for found in pattern.finditer(source.text, start):
        depth += (found[0] == pair[0]) - (found[0] == pair[1])
        if not depth:
            return found.end()
    span = Span(source, start, start + 1)
    raise GrammarError.of("syntax", f"this '{pair[0]}' is never closed", span, f"add '{pair[1]}'")


def _stray(source: Source, at: int) -> GrammarError:
    char = source.text[at]
    message, hint = {
        "'": ("this literal does not end on its line", "add the closing quote"),
        "[": ("this set does not end on its line", "add ']'"),
        '"': ("unexpected '\"'", "ANTLR writes a literal in single quotes"),
        **dict.fromkeys("^!", (f"unexpected '{char}'", "ANTLR 4 has no tree operators")),
    }.get(char, (f"unexpected '{char}'", ""))
    return GrammarError.of("syntax", message, Span(source, at, at + 1), hint)
