"""The first pass: a file cut into declarations, runs of rules and lexicon entries.

No name is looked up here, so that a declaration may follow its uses.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from lrgen.base.diagnostics import Diagnostic, Source
from lrgen.grammar.accents import composed
from lrgen.readers.gramme.lexemes import (
    CLOSERS,
    NAME,
    OPENERS,
    STRING,
    scan,
    unquoted,
)
from lrgen.readers.lexemes import Lexeme

NAME_TYPES = ("NODE", "PHRASE", "BFEATURE", "NONHEAD_BFEATURE", "VFEATURE", "CONST", "DLINK")
KEYWORDS = (*NAME_TYPES, "DEFINE", "PSEUDO", "START", "INCLUDE", "LEXICON", "SEARCHKEY")

_HEADWORD = re.compile(
    rf"""\s*+(?: (?P<quoted>{STRING})[ \t]*
              | (?!{NAME}\([^\s)"]*+")(?P<apart>\S++)[ \t]+
              | (?P<joined>[^\s(]+|\S) )
         :(?=\s*+(?:{NAME}|/[/*]|\Z))""",
    re.VERBOSE,
)
_GAP = re.compile(r"(?:\s+|//[^\r\n]*|/\*(?s:.*?)\*/|#(?![ \t]+:)[^\r\n]*)*+")
_HASH_COMMENT = re.compile(r"[ \t]*#[^\r\n]*")
_NEW_STATEMENT = re.compile(rf"[ \t]*(?:<[^\s<>]+>|\*[ \t]*(?:{'|'.join(KEYWORDS)})[ \t]+[\w\"])")
_BLANK_LINE = re.compile(r"\n[ \t\r]*\n")


class Declaration(NamedTuple):
    keyword: str
    lexemes: list[Lexeme]
    """From the keyword on."""


class RuleBlock(NamedTuple):
    """Consecutive rules. A `broken` lexeme replaces a line whose error has been reported."""

    lexemes: list[Lexeme]


class LexiconLine(NamedTuple):
    lexicon: str
    word: Lexeme
    lexemes: list[Lexeme]


Statement: TypeAlias = Declaration | RuleBlock | LexiconLine


def headword(source: Source, at: int) -> tuple[Lexeme, int] | None:
    """The `word :` that stands at an offset, and where it ends."""
    if not (match := _HEADWORD.match(source.text, at)):
        return None
    group = match.lastgroup or ""
    text = unquoted(match[group]) if group == "quoted" else composed(match[group])
    return Lexeme("word", text, source, *match.span(group)), match.end()


class Outliner:
    """Reads a file by logical lines: a line continues while a bracket is open."""

    def __init__(self, source: Source, diagnostics: list[Diagnostic]) -> None:
        self.source, self.diagnostics = source, diagnostics
        self.statements: list[Statement] = []
        self.at = 0
        self.lexicon = ""
        self._paragraph: int | None = None
        """Where in the last word's lexemes a rule without an id may have begun."""

    def outline(self) -> list[Statement]:
        text = self.source.text
        while (gap := _GAP.match(text, self.at)) and gap.end() < len(text):
            self.at = gap.end()
            if self.lexicon and (head := headword(self.source, self.at)):
                word, self.at = head
                self.statements.append(LexiconLine(self.lexicon, word, self._line()))
                self._paragraph = None
            elif comment := _HASH_COMMENT.match(text, self.at):
                self.at = comment.end()
            else:
                is_indented = gap[0].endswith((" ", "\t"))
                self._add(self._line(), is_indented, bool(_BLANK_LINE.search(gap[0])))
        return self.statements

    def _add(self, line: list[Lexeme], is_indented: bool, is_apart: bool) -> None:
        if not line:
            return
        last = self.statements[-1] if self.statements else None
        kinds = {lexeme.kind for lexeme in line}
        if line[0].kind == "*":
            self._declare(line)
        elif isinstance(last, Declaration) and _continues(last, line, is_indented, is_apart):
            last.lexemes.extend(line)
        elif self.lexicon and not kinds & {"id", "@", "->"}:
            self._add_analyses(last, line, is_apart or (not is_indented and not self._paragraph))
        elif ":" in kinds and not kinds & {"id", "@", "->"}:
            hint = "put '* LEXICON MORPH' or '* LEXICON SYNTAX' before it"
            self._error(line[0], "this entry is outside a lexicon", hint)
            self.lexicon = "MORPH"  # one error is enough for all that follow
        elif isinstance(last, RuleBlock):
            last.lexemes.extend(line)
        else:
            goes_on = line[0].kind == "->" or (is_indented and line[0].kind != "id")
            if isinstance(last, LexiconLine) and self._paragraph and goes_on and not is_apart:
                line[:0] = last.lexemes[self._paragraph :]
                del last.lexemes[self._paragraph :]
            self.statements.append(RuleBlock(line))
            self.lexicon = ""

    def _add_analyses(
        self, last: Statement | None, line: list[Lexeme], may_begin_rule: bool
    ) -> None:
        if isinstance(last, LexiconLine) and all(lexeme.kind != ":" for lexeme in line):
            if may_begin_rule:
                self._paragraph = len(last.lexemes)
            last.lexemes.extend(line)
        elif line[0].kind != "broken":
            hint = "write word : CATEGORY(...), with no blank in the word"
            self._error(line[0], "expected an entry of the lexicon", hint)

    def _declare(self, line: list[Lexeme]) -> None:
        if len(line) == 1:
            self._error(line[0], "expected a declaration after '*'", "such as: * NODE NOUN VERB")
            return
        keyword = line[1].text.upper()
        self.statements.append(Declaration(keyword, line[1:]))
        if keyword == "LEXICON":
            self.lexicon = line[-1].text.upper()
        elif keyword != "SEARCHKEY":
            self.lexicon = ""

    def _line(self) -> list[Lexeme]:
        line: list[Lexeme] = []
        openers: list[Lexeme] = []
        fault: tuple[Lexeme, str] | None = None
        for lexeme in self._lexemes():
            if lexeme.kind in ("newline", "end"):
                if fault or not openers or lexeme.kind == "end" or self._at_statement():
                    break
                continue
            line.append(lexeme)
            if lexeme.kind in OPENERS:
                openers.append(lexeme)
            elif lexeme.kind == "unclosed":
                what = "comment" if lexeme.text[0] == "/" else "string"
                fault = fault or (lexeme, f"this {what} is never closed")
            elif lexeme.kind in CLOSERS and not (
                openers and OPENERS[openers.pop().kind] == lexeme.kind
            ):
                fault = fault or (lexeme, f"this '{lexeme.text}' has no bracket to match it")
        if openers:
            fault = fault or (openers[-1], f"this '{openers[-1].text}' is never closed")
        if fault is None:
            return line
        self._error(*fault)
        return [fault[0]._replace(kind="broken")]

    def _lexemes(self) -> Iterator[Lexeme]:
        """Without the comment lines within brackets."""
        while True:
            for lexeme in scan(self.source, self.at):
                self.at = lexeme.end
                yield lexeme
                if lexeme.kind == "newline" and (
                    comment := _HASH_COMMENT.match(self.source.text, self.at)
                ):
                    self.at = comment.end()
                    break

    def _at_statement(self) -> bool:
        """Whether the next line begins a statement, which means that a bracket was left open."""
        if _NEW_STATEMENT.match(self.source.text, self.at):
            return True
        head = self.lexicon and self.source.text[self.at : self.at + 1].strip()
        word = headword(self.source, self.at) if head else None
        return bool(
            word and not word[0].text.startswith(("//", "/*", "#")) and "=" not in word[0].text
        )

    def _error(self, lexeme: Lexeme, message: str, hint: str = "") -> None:
        self.diagnostics += lexeme.error("syntax", message, hint).diagnostics


def _continues(last: Declaration, line: list[Lexeme], is_indented: bool, is_apart: bool) -> bool:
    if last.keyword == "PSEUDO":
        return "|" in (last.lexemes[-1].kind, line[0].kind)
    is_names = all(lexeme.kind in ("name", ",") for lexeme in line)
    goes_on = (is_indented and not is_apart) or last.lexemes[-1].kind == ","
    return last.keyword in NAME_TYPES and is_names and goes_on
