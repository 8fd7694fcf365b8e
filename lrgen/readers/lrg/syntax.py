"""The statements of one `.lrg` file, before imports are resolved.

After a syntax error, reading resumes at the next statement, so one run reports every error.
"""

from __future__ import annotations

from lrgen.base.diagnostics import Span, did_you_mean, listing
from lrgen.grammar.model import Symbol
from lrgen.readers.builder import LEVEL_DIRECTIVES, Builder, Mention
from lrgen.readers.lexemes import SkipStatement
from lrgen.readers.lrg.lexemes import SYMBOL_KINDS, LrgCursor
from lrgen.readers.lrg.lexer_syntax import read_mode, read_token_form
from lrgen.readers.lrg.rules import AlternativeReader
from lrgen.readers.lrg.statements import Definition, Directive, Import, Statement

_ARGUMENTS = {
    **dict.fromkeys(("%start", "%token", "%strong", "%inline", "%collapse", "%noskip"), ("name",)),
    **dict.fromkeys(("%reserved", "%soft"), ("literal", "name")),
    **dict.fromkeys(
        ("%skip", "%drop", "%priority", "%indent", "%display", *LEVEL_DIRECTIVES), SYMBOL_KINDS
    ),
    **dict.fromkeys(("%expect", "%expect-rr", "%drop-punctuation", "%import"), ()),
    **dict.fromkeys(("%ignorecase", "%blocks_in_brackets", "%mode", "%extend", "%override"), ()),
}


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

    def definition(self, name: Mention, verb: str = "") -> None:
        """A broken definition still declares its name, so that its uses are not reported too."""
        cursor = self.cursor
        if cursor.accept("="):
            self.token(name, verb)
            return
        self.statements.append(rule := Definition(name, None, [], verb))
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

    def token(self, name: Mention, verb: str) -> None:
        cursor = self.cursor
        self.statements.append(Definition(name, [], [], verb))
        forms = [read_token_form(cursor)]
        while cursor.accept("|"):
            forms.append(read_token_form(cursor))
        self.statements[-1] = Definition(name, forms, [], verb)
        self.close(name, _TOKEN_HINTS.get(cursor.peek().kind, "to define a rule, use ':'"))

    def directive(self) -> None:
        cursor = self.cursor
        kind, span = cursor.peek().kind, cursor.take().span
        if kind not in _ARGUMENTS:
            hint = did_you_mean(kind, _ARGUMENTS) or f"there are {listing(_ARGUMENTS, most=30)}"
            self.builder.error("syntax", f"unknown directive '{kind}'", span, hint)
            while not cursor.at_new_line():
                cursor.take()
            return
        if kind == "%import":
            self.import_()
        elif kind == "%mode":
            self.statements.append(Directive(kind, span, [], mode=read_mode(cursor)))
        elif kind not in ("%extend", "%override"):
            self.arguments(kind, span)
        elif cursor.peek().kind == "name":
            self.definition(cursor.mention(), kind)
        else:
            raise cursor.unexpected(f"a rule or a token after {kind}")

    def arguments(self, kind: str, span: Span) -> None:
        cursor = self.cursor
        sign = -1 if kind == "%priority" and cursor.accept("-") else 1
        number = cursor.number(kind) if kind in ("%expect", "%expect-rr", "%priority") else 0
        number_span = cursor.peek(-1).span
        text = self.display_name() if kind == "%display" else ""
        wanted = listing((f"a {argument}" for argument in _ARGUMENTS[kind]), "or")
        mentions = []
        while wanted and self.line_goes_on():
            if cursor.peek().kind not in _ARGUMENTS[kind]:
                raise cursor.unexpected(f"{wanted} after {kind}")
            mentions.append(cursor.mention())
        if wanted and not mentions and kind != "%reserved":
            self.builder.error("syntax", f"{kind} needs {wanted} on its line", span)
        else:
            self.statements.append(
                Directive(kind, span, mentions, sign * number, None, number_span, text)
            )

    def display_name(self) -> str:
        cursor = self.cursor
        if cursor.at_new_line() or cursor.peek().kind != "literal":
            hint = 'as in %display "a number" INTEGER FLOAT'
            raise cursor.unexpected("a name in quotes after %display", hint)
        return cursor.take().value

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
    **dict.fromkeys(SYMBOL_KINDS, "the label and the weight come after the symbols"),
    "weight": "an alternative of a rule has one weight",
}
_TOKEN_HINTS = {
    **{sign: _HINTS[sign] for sign in "?*+[{)"},
    "->": "commands go in a %mode, and labels in a rule",
}
