"""The statements of one `.lrg` file, before imports are resolved.

After a syntax error, reading resumes at the next statement, so one run reports every error.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple, TypeAlias

from lrgen.base.diagnostics import Span, did_you_mean, listing
from lrgen.grammar.model import Symbol
from lrgen.readers.builder import Builder, Mention
from lrgen.readers.lexemes import Lexeme, SkipStatement
from lrgen.readers.lrg.lexemes import LrgCursor
from lrgen.readers.lrg.rules import Alternative, AlternativeReader

LEVELS = ("%left", "%right", "%nonassoc", "%precedence")
_ANY = ("name", "literal", "pattern")
_ARGUMENTS = {
    **dict.fromkeys(("%start", "%token", "%strong", "%inline", "%collapse"), ("name",)),
    **dict.fromkeys(("%skip", "%drop", "%priority", "%indent", *LEVELS), _ANY),
    **dict.fromkeys(("%expect", "%expect-rr", "%drop-punctuation", "%import"), ()),
}


class Definition(NamedTuple):
    """A token, or the alternatives of a rule."""

    name: Mention
    token: Symbol | None
    alternatives: list[Alternative]


class Directive(NamedTuple):
    kind: str
    span: Span
    arguments: list[Mention]
    number: int = 0


class Import(NamedTuple):
    target: Lexeme
    """A path as a literal, or the name of a bundled grammar."""
    chosen: list[tuple[Mention, Mention]]
    """Each imported name with its new name. Empty if the whole file is imported."""


Statement: TypeAlias = Definition | Directive


def read_statements(builder: Builder, unnamed: dict[str, Symbol]) -> list[Statement | Import]:
    """Also enters in `unnamed` the terminal of each literal and pattern that is mentioned."""
    return _StatementReader(LrgCursor(builder, _ARGUMENTS, unnamed)).read()


class _StatementReader:
    def __init__(self, cursor: LrgCursor) -> None:
        self.cursor, self.builder = cursor, cursor.builder
        self.statements: list[Statement | Import] = []

    def read(self) -> list[Statement | Import]:
        cursor = self.cursor
        while cursor.peek().kind != "end":
            start = cursor.at
            try:
                self.statement()
            except SkipStatement:
                cursor.at = max(cursor.at, start + 1)
                while not cursor.at_statement() and not cursor.accept(";"):
                    cursor.take()
        return self.statements

    def statement(self) -> None:
        if self.cursor.peek().kind.startswith("%"):
            self.directive()
        elif self.cursor.peek().kind == "name":
            self.definition(self.cursor.mention())
        elif not self.cursor.accept(";"):
            raise self.cursor.unexpected("a rule, a token or a directive")

    def definition(self, name: Mention) -> None:
        """A broken definition still declares its name, so that its uses are not reported too."""
        cursor = self.cursor
        if cursor.accept("="):
            self.token(name)
            return
        self.statements.append(rule := Definition(name, None, []))
        if not cursor.accept(":"):
            raise cursor.unexpected("':' or '='", "':' defines a rule and '=' a token")
        rule.alternatives.append(AlternativeReader(cursor).alternative(name))
        while cursor.accept("|"):
            rule.alternatives.append(AlternativeReader(cursor).alternative(name))
        self.close(name, _HINTS.get(cursor.peek().kind, ""))

    def close(self, name: Mention, hint: str) -> None:
        cursor = self.cursor
        if cursor.accept(";"):
            return
        if not cursor.at_statement():
            raise cursor.unexpected("'|' or ';'", hint)
        end = cursor.peek(-1).end
        message = f"the definition of '{name.name}' does not end with ';'"
        in_line = cursor.peek().kind == "name" and not cursor.at_new_line()
        hint = "add ';' here" + ", or name a child without spaces: name=symbol" * in_line
        self.builder.error("syntax", message, self.builder.span(end, end), hint)

    def token(self, name: Mention) -> None:
        cursor, token = self.cursor, Symbol(name.name, span=name.span)
        self.statements.append(Definition(name, token, []))
        forms: list[Symbol] = []
        while not forms or cursor.accept("|"):
            if cursor.peek().kind not in ("literal", "pattern"):
                raise cursor.unexpected("a literal or a pattern", "to define a rule, use ':'")
            forms.append(cursor.unnamed[cursor.mention().name])
        token = replace(
            token,
            literals=tuple(dict.fromkeys(text for form in forms for text in form.literals)),
            patterns=tuple(dict.fromkeys(text for form in forms for text in form.patterns)),
            caseless=tuple(dict.fromkeys(text for form in forms for text in form.caseless)),
        )
        self.statements[-1] = Definition(name, token, [])
        self.close(name, "each alternative of a token is one literal or one pattern")

    def directive(self) -> None:
        cursor = self.cursor
        kind, span = cursor.peek().kind, cursor.take().span
        if kind not in _ARGUMENTS:
            hint = did_you_mean(kind, _ARGUMENTS) or f"there are {listing(_ARGUMENTS, most=20)}"
            self.builder.error("syntax", f"unknown directive '{kind}'", span, hint)
            while not cursor.at_new_line():
                cursor.take()
            return
        if kind == "%import":
            self.import_()
            return
        sign = -1 if kind == "%priority" and cursor.accept("-") else 1
        number = cursor.number(kind) if kind in ("%expect", "%expect-rr", "%priority") else 0
        wanted = listing((f"a {argument}" for argument in _ARGUMENTS[kind]), "or")
        mentions = []
        while wanted and self.line_goes_on():
            if cursor.peek().kind not in _ARGUMENTS[kind]:
                raise cursor.unexpected(f"{wanted} after {kind}")
            mentions.append(cursor.mention())
        if wanted and not mentions:
            self.builder.error("syntax", f"{kind} needs {wanted} on its line", span)
        else:
            self.statements.append(Directive(kind, span, mentions, sign * number))

    def import_(self) -> None:
        cursor = self.cursor
        if cursor.at_new_line() or cursor.peek().kind not in ("name", "literal"):
            raise cursor.unexpected("a path in quotes or a bundled name after %import")
        target, chosen = cursor.take(), []
        while target.kind == "name" and cursor.peek().kind == "-" and cursor.touches():
            cursor.take()
            target = target._replace(value=f"{target.value}-{cursor.name('a bundled name').name}")
        while self.line_goes_on():
            name = cursor.name("a name to import", "a path goes in quotes")
            chosen.append((name, cursor.name("its new name") if cursor.accept("->") else name))
        self.statements.append(Import(target, chosen))

    def line_goes_on(self) -> bool:
        cursor = self.cursor
        return not (cursor.at_new_line() or cursor.at_statement() or cursor.accept(";"))


_HINTS = {
    **dict.fromkeys("?*+", "it follows a symbol or a group, once; quote it if it is a literal"),
    **dict.fromkeys("[{", "write (...)? for an option and (...)* for a repetition"),
    ")": "no '(' is open; quote it if it is a literal",
    "%": 'a separated list is written (item % ",")+',
    "->": "an alternative has one label",
    **dict.fromkeys(_ANY, "the label and the weight come after the symbols"),
    "weight": "an alternative of a rule has one weight",
}
