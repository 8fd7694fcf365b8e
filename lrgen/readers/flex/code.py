"""The C or C++ of a lexer as a list of words and signs, with the lexer's own macros put in."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from lrgen.base.recursion import Call, run

CODE_PIECE = re.compile(
    r"""/\*[\s\S]*?(?:\*/|\Z)|//.*|R"(\w{0,16})\([\s\S]*?(?:\)\1"|\Z)|"(?:\\[\s\S]|[^"\\\n])*+"?"""
    r"|'(?:\\.|[^'\\\n]){1,8}'|\w++|\\\r?\n|::|->|\#\#|[=!<>+|&-]=|\S|\n"
)
_DEFINITION = re.compile(r"(?m)^[ \t]*#[ \t]*define[ \t]+(\w+)(\([^()]*\))?((?:\\\r?\n|.)*)")
_DIRECTIVE = re.compile(r"(?m)^[ \t]*#[ \t]*(\w*)(?:\\\r?\n|.)*")
_OPENERS, _CLOSERS = ("(", "[", "{"), (")", "]", "}")
_MOST_WORDS = 20_000
"""Once the macros of an action have given so many, the rest are left as they are."""

Words = Sequence[str]


class CMacro(NamedTuple):
    parameters: Words | None
    body: Words


def words_of(code: str) -> list[str]:
    pieces = (piece[0] for piece in CODE_PIECE.finditer(code))
    return [p for p in pieces if p != "\n" and not p.startswith(("/*", "//", "\\"))]


def closers_of(words: Words) -> dict[int, int]:
    """For each opening bracket, the index of its closing one, or else the number of words."""
    closers, opened = {}, []
    for index, word in enumerate(words):
        if word in _OPENERS:
            opened.append(index)
        elif word in _CLOSERS and opened:
            closers[opened.pop()] = index
    return closers | dict.fromkeys(opened, len(words))


def outermost(words: Words) -> Iterator[int]:
    """The indices of the words that are inside no brackets."""
    depth = 0
    for index, word in enumerate(words):
        depth -= word in _CLOSERS
        if depth <= 0:
            yield index
        depth += word in _OPENERS


def arguments_of(words: Words) -> list[Words]:
    commas = [-1, *(index for index in outermost(words) if words[index] == ","), len(words)]
    return [words[start + 1 : end] for start, end in pairwise(commas)]


class LexerCode:
    """The macros and functions that a lexer defines. The names in `kept` are never replaced."""

    def __init__(self, code: str, kept: Container[str]) -> None:
        self.macros: dict[str, CMacro] = {}
        for name, parameters, body in _DEFINITION.findall(code):
            names = re.findall(r"\w+", parameters.replace("...", "__VA_ARGS__"))
            if name not in kept:
                self.macros.setdefault(name, CMacro(names if parameters else None, words_of(body)))
        self.functions: dict[str, Words] = {}
        words = words_of(_DIRECTIVE.sub("", code))
        closers = closers_of(words)
        for at in outermost(words):
            if at and words[at] == "(" and words[(end := closers[at] + 1) : end + 1] == ["{"]:
                self.functions[words[at - 1]] = words[end : closers[end] + 1]
        self._left = 0

    def words(self, action: str) -> list[str]:
        """`#if` becomes `if`, since which branch is compiled is not known."""

        def as_statement(directive: re.Match[str]) -> str:
            forms = {"if": "if (_) {", "el": "} else {", "en": "}"}
            return forms.get(directive[1][:2], "")

        self._left = _MOST_WORDS
        return run(self._expanded(words_of(_DIRECTIVE.sub(as_statement, action)), frozenset()))

    def _expanded(self, words: Words, within: frozenset[str]) -> Call[list[str]]:
        result, closers, at = list[str](), closers_of(words), 0
        while at < len(words):
            word, at = words[at], at + 1
            macro = None if word in within or self._left < 0 else self.macros.get(word)
            is_call = at in closers and words[at] == "("
            if macro is None or (macro.parameters is not None and not is_call):
                result.append(word)
                continue
            given: dict[str, Words] = {}
            if macro.parameters is not None:
                arguments = arguments_of(words[at + 1 : closers[at]])
                given, at = dict(zip(macro.parameters, arguments, strict=False)), closers[at] + 1
            body = _substituted(macro.body, given)
            self._left -= len(body) + len(within) + sum(map(len, body)) // 16
            inner = within if any(word in words for words in given.values()) else within | {word}
            result += yield self._expanded(body, inner)
        return result


def _substituted(body: Words, given: dict[str, Words]) -> list[str]:
    result: list[str] = []
    for before, word in pairwise(("", *body)):
        words = ['""'] if before == "#" else given.get(word, [word])
        if before == "##" and result and words:
            result[-1:] = result[-1] + words[0], *words[1:]
        elif word not in ("#", "##"):
            result += words
        if len(result) > _MOST_WORDS:
            break
    return result
