"""Which of the grammar's tokens a C expression stands for."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

from lrgen.base.diagnostics import did_you_mean
from lrgen.grammar.model import Grammar, SymbolId
from lrgen.readers.flex.code import Words, closers_of
from lrgen.readers.flex.patterns import bytes_of

_ENDS = ("0", "EOF", "YYEOF", "YY_NULL", "-1")
_ERRORS = ("YYerror", "YYUNDEF", "YYERRCODE", "error")
_FIRST_CHARACTER = re.compile(r"(?:yytext|YYText\(\))\[(?:0|yyleng-1)\]|\*(?:yytext|YYText\(\))")
_TYPE = re.compile(r"(?:un)?(?:signed)?(?:char|int|long)?|[\w:]*(?:_t|type|Type|kind)")
_PREFIX = re.compile(r"""%define\s+api\.tokens?\.prefix\s*[{"]\s*(\w+)""")
_NAME_LIKE = re.compile(r"(?i)(?:.*_|t)?(?:id|ident|identifier|name|word|symbol)")
_ERROR_LIKE = re.compile(r"(?i)err|invalid|illegal|unknown|garbage|bad")


class Returned(NamedTuple):
    kind: Literal["nothing", "token", "character", "end", "error", "unknown"]
    """`character` is the first character of the match. `unknown` has no likely token."""
    terminal: SymbolId | None = None
    doubt: str = ""
    """Why this is a guess, if it is one."""


class TokenNames:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        terminals = [(t, grammar.symbols[t]) for t in grammar.terminals[1:]]
        self.named = {s.name: t for t, s in terminals if not s.anonymous and s.name not in _ERRORS}
        self.characters = {
            s.literals[0]: t for t, s in terminals if s.name.startswith("'") and s.literals
        }
        self._used = {symbol for rule in grammar.rules for symbol in rule.rhs}
        span = grammar.symbols[grammar.start].span
        prefix = _PREFIX.search(span.source.text) if span else None
        self._prefix = prefix[1] if prefix else ""
        names = (t for name, t in self.named.items() if _NAME_LIKE.fullmatch(name))
        self.identifier = next((t for t in names if t in self._used), None)
        """The token for names, to judge by what it is called."""

    def is_error(self, terminal: SymbolId) -> bool:
        return terminal not in self._used and bool(_ERROR_LIKE.search(self.grammar.names[terminal]))

    def of_word(self, word: str) -> Returned | None:
        if len(word) > 2 and word[0] == "'":
            is_one = re.fullmatch(r"\\(?:[0-7]{1,3}|x[0-9A-Fa-f]{1,2}|.)|.", word[1:-1])
            text = bytes_of(word[1:-1]).decode("latin-1") if is_one else ""
            terminal = self.characters.get(text)
            return (
                Returned("token", terminal)
                if terminal
                else Returned("error" if text != "\0" else "end")
            )
        for name in word.removeprefix("make_").removeprefix(self._prefix), word:
            if terminal := self.named.get(name):
                is_end = terminal == self.grammar.lexer.end_token
                return Returned("end") if is_end else Returned("token", terminal)
            if name in _ENDS or name in _ERRORS:
                return Returned("end" if name in _ENDS else "error")
        return None

    def mentioned(self, words: Words) -> list[Returned]:
        found = (self.of_word(word) for word in words if word[0] != "'")
        return list(dict.fromkeys(each for each in found if each and each.kind == "token"))

    def of_expression(self, words: Words) -> Returned:
        words = _bare(words)
        text = "".join(words)
        if _FIRST_CHARACTER.fullmatch(text):
            return Returned("character")
        name = words[0] if len(words) == 1 or text.startswith("make_") else text
        if found := self.of_word(name) if name else Returned("end"):
            return found
        shown = text if len(text) <= 40 else f"{text[:37]}..."
        if name.isidentifier():
            doubt = f"the grammar has no token {name.removeprefix('make_')[:40]}"
            ends = (name[index + 1 :] for index, char in enumerate(name[:40]) if char == "_")
            if terminal := next(filter(None, map(self.named.get, ends)), None):
                return Returned("token", terminal, doubt)
            if name.isupper():
                near = did_you_mean(name[:40], self.named)
                return Returned("error", doubt=doubt + (near and f" ({near})"))
        doubt = f"it returns {shown}"
        if mentioned := self.mentioned(words):
            return mentioned[-1]._replace(doubt=doubt)
        return Returned("character" if _FIRST_CHARACTER.search(text) else "unknown", doubt=doubt)


def _bare(words: Words) -> Words:
    """Without the brackets, casts and namespaces around it."""
    closers, start, end = closers_of(words), 0, len(words)
    while end - start > 1:
        first, second = words[start : start + 2]
        if first == "(" and closers[start] == end - 1:
            start, end = start + 1, end - 1
        elif first == "(" and _TYPE.fullmatch("".join(words[start + 1 : closers[start]])[:60]):
            start = closers[start] + 1
        elif first == "static_cast" and ">" in words[start:end]:
            start = words.index(">", start) + 1
        elif "::" in (first, second):
            start += 1
        elif second == "(" and first.endswith(("_type", "int")) and not first.startswith("make_"):
            commas = (at for at in range(start, end) if words[at] == ",")
            start, end = start + 2, next(commas, min(end, closers[start + 1]))
        else:
            break
    return words[start:end]
