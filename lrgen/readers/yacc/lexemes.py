"""The lexemes of a Yacc or Bison file, up to its second `%%`.

The kind `lhs` is a name with its colon. The `text` of a `char` or a `string` names its terminal.
"""

from __future__ import annotations

import re

from lrgen.base.errors import GrammarError
from lrgen.readers.builder import Builder
from lrgen.readers.lexemes import Lexeme
from lrgen.readers.yacc.code import may_differ_in_c, skip_code

SYMBOL_KINDS = ("name", "char", "string")
_BLANK = r"(?:[\s,]++|//[^\r\n]*+|/\*.*?\*/|(?<![^\r\n])\#[ ]*+(?:line[ ]++)?\d[^\r\n]*+)*+"
_NAME = r"(?:[^\W\d]|\.)[\w.-]*+"
_STRING = r'"(?:[^"\\\r\n]|\\[^\r\n])*+"'
_LEXEME = re.compile(
    rf"""{_BLANK}(?:
        _\(\s*+(?P<translated>{_STRING})\s*+\)
      | (?P<name>{_NAME})
      | (?P<char>'(?:[^'\\\r\n]|\\[^\r\n])*+')
      | (?P<string>{_STRING})
      | (?P<number>0[xX][0-9a-fA-F]++|[0-9]++)
      | (?P<code>\{{)
      | (?P<prologue>%\{{)
      | %\?\s*+(?P<predicate>\{{)
      | (?P<directive>%(?:[A-Za-z][\w-]*+|[<>=02]))
      | (?P<tag><)
      | (?P<label>\[{_BLANK}{_NAME}{_BLANK}\])
      | (?P<comment>/\*)
      | (?P<unclosed>["'][^\r\n]*+)
      | (?P<sign>%%|.)
      | (?P<end>\Z))""",
    re.VERBOSE | re.DOTALL,
)
_IN_TAG = re.compile(r"->|[<>]|%%")
_ESCAPE = re.compile(r"\\([0-7]{1,3}|x[0-9a-fA-F]+|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)")
_ESCAPED = dict(zip("abfnrtv\\'\"?", "\a\b\f\n\r\t\v\\'\"?", strict=True))
_SPELT = {char: f"\\{letter}" for letter, char in _ESCAPED.items() if letter not in '"?'}


def scan(builder: Builder) -> list[Lexeme]:
    """Raises at a comment, type or brace that never closes, since nothing after it can be read.

    If the code can be read both as C and as another language, the wrong reading either leaves the
    braces unbalanced, or takes the rules between two actions for a quotation.
    """
    trials = []
    for as_c in (False, True) if may_differ_in_c(builder.source.text) else (False,):
        trial = Builder(builder.source)
        try:
            trials.append((_scan(trial, as_c), trial.diagnostics))
        except GrammarError:
            trials.append(([], trial.diagnostics))
    lexemes, diagnostics = max(trials, key=lambda trial: _plausibility(trial[0]))
    builder.diagnostics += diagnostics
    if not lexemes:
        raise GrammarError(*builder.diagnostics)
    return lexemes


def _plausibility(lexemes: list[Lexeme]) -> tuple[bool, int, int]:
    strays = sum(lexeme.kind in ("}", "bad") for lexeme in lexemes)
    return bool(lexemes), -strays, len(lexemes)


def _scan(builder: Builder, as_c: bool) -> list[Lexeme]:
    source, text = builder.source, builder.source.text
    lexemes: list[Lexeme] = []
    end, in_rules = 0, False
    while True:
        match = _LEXEME.match(text, end)
        assert match is not None and match.lastgroup is not None
        kind = match.lastgroup
        word, start, last, end = match[kind], match.start(kind), end, match.end()
        if kind == "end" or (word == "%%" and in_rules):
            return [
                *lexemes,
                Lexeme("end", word, source, *((start, end) if word else (last, last))),
            ]
        if kind == "sign":
            kind = word
            in_rules |= word == "%%"
            if word == ":" and _mark_lhs(lexemes):
                continue
        elif kind == "directive":
            kind = word.replace("_", "-")
        elif kind in ("char", "string", "translated"):
            lexemes.append(_quoted(builder, word, start))
            continue
        elif kind not in ("name", "number", "label"):
            kind, end = _enclosed(builder, kind, start, end, as_c)
        lexemes.append(Lexeme(kind, word, source, start, end))


def _mark_lhs(lexemes: list[Lexeme]) -> bool:
    """Rules need no semicolon, so it is the colon that tells where the next one begins."""
    at = len(lexemes) - 1 - (len(lexemes) > 1 and lexemes[-1].kind == "label")
    if at < 0 or lexemes[at].kind != "name":
        return False
    lexemes[at:] = [Lexeme("lhs", *lexemes[at][1:])]
    return True


def _enclosed(builder: Builder, kind: str, start: int, end: int, as_c: bool) -> tuple[str, int]:
    """The kind and the end of a lexeme that needs a closing sign."""
    text = builder.source.text
    if kind == "unclosed":
        message = "this literal is not closed on its line"
        builder.error("syntax", message, builder.span(start, end), f"end it with {text[start]}")
        return "bad", end
    if kind == "tag":
        depth = 0
        for sign in _IN_TAG.finditer(text, start):
            if sign[0] == "%%":
                break
            depth += (sign[0] == "<") - (sign[0] == ">")
            if not depth:
                return "tag", sign.end()
        span = builder.span(start, end)
        builder.error("syntax", "this type is never closed", span, "end it with >")
    elif kind == "comment":
        span = builder.span(start, end)
        builder.error("syntax", "this comment is never closed", span, "end it with */")
    elif (closed := skip_code(builder, start, as_c)) is not None:
        return "prologue" if kind == "prologue" else "code", closed
    raise GrammarError(*builder.diagnostics)


def _quoted(builder: Builder, word: str, start: int) -> Lexeme:
    """As in Bison, `'A'` and `'\\x41'` are one terminal, but `"A"` and `"\\x41"` are two."""
    end, errors = start + len(word), len(builder.diagnostics)

    def unescape(match: re.Match[str]) -> str:
        body = match[1]
        if body in _ESCAPED:
            return _ESCAPED[body]
        code = int(body, 8) if body[0] in "01234567" else int(body[1:] or "-1", 16)
        if 0 <= code < (0x110000 if body[0] in "uU" else 0x100) and not 0xD800 <= code < 0xE000:
            return chr(code)
        place = builder.span(start + 1 + match.start(), start + 1 + match.end())
        builder.error("bad-escape", f"invalid escape {match[0]}", place, "the escapes are C's")
        return "?"

    text = _ESCAPE.sub(unescape, word[1:-1])
    if word[0] == "'" and len(text) != 1:
        message = "single quotes hold exactly one character"
        builder.error("syntax", message, builder.span(start, end), "a string takes double quotes")
    if len(builder.diagnostics) > errors:
        return Lexeme("bad", word, builder.source, start, end)
    if word[0] == "'":
        return Lexeme(
            "char", f"'{_SPELT.get(text) or _visible(text)}'", builder.source, start, end, text
        )
    return Lexeme("string", "".join(map(_visible, word)), builder.source, start, end, text)


def _visible(char: str) -> str:
    """Escape white space in a terminal's name, since an input is names separated by spaces."""
    if char.isprintable() and char != " ":
        return char
    code = ord(char)
    return f"\\{code:03o}" if code < 0x100 else f"\\U{code:08x}"
