"""The text of a `.lark` file as statements, by recursive descent."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from lrgen.base.diagnostics import Source, Span, listing
from lrgen.base.errors import GrammarError
from lrgen.base.recursion import Call, run
from lrgen.readers.lexemes import Lexeme, LexemeCursor

_DIRECTIVES = ("%declare", "%extend", "%ignore", "%import", "%override")
_LEXEME = re.compile(
    r"""(?P<skip>[ \t]+|(?://|\#)[^\r\n]*|\\[ ]*(?:\r\n?|\n))
    |(?P<newline>[\r\n]\s*)
    |(?P<modifiers>(?:!\??|\?!?)(?=[_a-z]))
    |(?P<rule>_?[a-z][_a-z0-9]*)
    |(?P<terminal>_?[A-Z][_A-Z0-9]*)
    |(?P<string>"(?:\\.|[^"\\\r\n])*"i?)
    |(?P<regex>/(?:\\[\s\S]|[^/\\])+/[imslux]*)
    |(?P<number>[+-]?[0-9]+)
    |(?P<directive>%[a-z]+)
    |(?P<mark>->|\.\.|[][(){}:,|.~?*+])""",
    re.VERBOSE,
)

Kind = Literal[
    "rule", "terminal", "string", "regex", "range", "library", "call",
    "choice", "row", "alias", "maybe", "repeat",
]  # fmt: skip


@dataclass(frozen=True, slots=True)
class SyntaxNode:
    """A piece of a right side."""

    kind: Kind
    span: Span = field(compare=False)
    text: str = ""
    """A name, a literal as it is written, or a repeat's operator."""
    parts: tuple[SyntaxNode, ...] = ()
    counts: tuple[int, int] = (0, 0)
    """The least and the most repetitions, for `~`."""
    dropped: bool = False
    """Whether trees leave this token out."""


@dataclass(frozen=True, slots=True)
class LarkDefinition:
    name: str
    span: Span
    body: SyntaxNode | None
    """None after `%declare`."""
    is_terminal: bool
    modifiers: str = ""
    parameters: tuple[str, ...] = ()
    priority: int = 0
    directive: str = ""
    indirect: bool = False
    """Whether this was imported only because an imported definition uses it."""


class LarkImport(NamedTuple):
    path: tuple[str, ...]
    relative: bool
    names: dict[str, str]
    """What each imported name is called here."""
    span: Span


@dataclass(slots=True)
class Statements:
    definitions: list[LarkDefinition] = field(default_factory=list)
    imports: list[LarkImport] = field(default_factory=list)
    ignores: list[SyntaxNode] = field(default_factory=list)


def _lexemes(source: Source) -> list[Lexeme]:
    """A line break is dropped if a `|` or another line break follows it."""
    found: list[Lexeme] = []
    at, text = 0, source.text
    while at < len(text):
        if (match := _LEXEME.match(text, at)) is None:
            message = {
                '"': "this string is not closed",
                "/": "this regular expression is not closed",
                "'": "Lark's strings have double quotes",
                "_": "a name has at most one underscore before its first letter",
            }.get(text[at], f"unexpected character {text[at]!r}")
            raise GrammarError.of("syntax", message, Span(source, at, at + 1))
        kind = match[0] if match.lastgroup == "mark" else str(match.lastgroup)
        if kind in ("|", "newline") and found and found[-1].kind == "newline":
            found.pop()
        if kind != "skip":
            end = at if kind == "newline" else match.end()
            found.append(Lexeme(kind, match[0], source, at, end))
        at = match.end()
    return [*found, *(Lexeme(kind, "", source, at, at) for kind in ("newline", "end"))]


def statements_of(source: Source) -> Statements:
    return _LarkReader(_lexemes(source)).file()


class _LarkReader(LexemeCursor):
    def file(self) -> Statements:
        found = Statements()
        while not self.accept("end"):
            if not self.accept("newline"):
                self._statement(found)
                self._expect("the end of the line", "newline")
        return found

    def _statement(self, found: Statements) -> None:
        directive = self.accept("directive")
        if directive is None or directive.text in ("%override", "%extend"):
            found.definitions.append(self._definition(directive.text if directive else ""))
        elif directive.text == "%ignore":
            found.ignores.append(run(self._choice()))
        elif directive.text == "%import":
            found.imports.append(self._import())
        elif directive.text == "%declare":
            while name := self.accept("terminal", "rule"):
                if name.kind == "rule":
                    message = f"%declare of a rule, such as '{name.text}', is not supported"
                    raise GrammarError.of("unsupported", message, name.span)
                found.definitions.append(LarkDefinition(name.text, name.span, None, True))
        else:
            message, hint = f"unknown directive {directive.text}", listing(_DIRECTIVES, "or")
            raise GrammarError.of("unsupported", message, directive.span, f"use {hint}")

    def _definition(self, directive: str) -> LarkDefinition:
        modifiers = self.accept("modifiers")
        name = self._expect("a rule's name", "rule") if modifiers else self._name()
        parameters: tuple[str, ...] = ()
        if name.kind == "rule" and self.accept("{"):
            parameters = self._list(("rule",), "a parameter", "}")
        priority = self._number() if self.accept(".") else 0
        self._expect("':'", ":")
        marks, is_terminal = modifiers.text if modifiers else "", name.kind == "terminal"
        body = run(self._choice())
        return LarkDefinition(
            name.text, name.span, body, is_terminal, marks, parameters, priority, directive
        )

    def _import(self) -> LarkImport:
        first = self.at
        relative = bool(self.accept("."))
        path = [self._name().text]
        while self.accept("."):
            path.append(self._name().text)
        if self.accept("("):
            names = {name: name for name in self._list(("rule", "terminal"), "a name", ")")}
        else:
            name = path.pop()
            names = {name: self._name().text if self.accept("->") else name}
        if not path:
            hint = "write %import grammar.NAME"
            raise GrammarError.of("syntax", "nothing is imported", self.span_from(first), hint)
        return LarkImport(tuple(path), relative, names, self.span_from(first))

    def _choice(self) -> Call[SyntaxNode]:
        first = self.at
        rows = [(yield from self._row())]
        while self.accept("|"):
            rows.append((yield from self._row()))
        return SyntaxNode("choice", self.span_from(first), parts=tuple(rows))

    def _row(self) -> Call[SyntaxNode]:
        first, parts = self.at, []
        while self.peek().kind in ("(", "[", "rule", "terminal", "string", "regex"):
            parts.append((yield from self._repeat()))
        row = SyntaxNode("row", self.span_from(first), parts=tuple(parts))
        if not self.accept("->"):
            return row
        label = self._expect("an alias in lower case", "rule")
        return SyntaxNode("alias", label.span, label.text, (row,))

    def _repeat(self) -> Call[SyntaxNode]:
        first, atom = self.at, (yield from self._atom())
        counts_at = self.at
        if not (operator := self.accept("?", "*", "+", "~")):
            return atom
        least = most = self._number() if operator.kind == "~" else 0
        if operator.kind == "~" and self.accept(".."):
            most = self._number()
        if not 0 <= least <= most:
            message = f"nothing can be repeated {least}..{most} times"
            raise GrammarError.of("syntax", message, self.span_from(counts_at))
        return SyntaxNode("repeat", self.span_from(first), operator.text, (atom,), (least, most))

    def _atom(self) -> Call[SyntaxNode]:
        first = self.at
        if not (opener := self.accept("(", "[")):
            return (yield from self._value())
        with self.deeper("this bracket"):
            inner: SyntaxNode = yield self._choice()
        closer = ")" if opener.kind == "(" else "]"
        self._expect(f"'{closer}'", closer)
        return (
            inner if closer == ")" else SyntaxNode("maybe", self.span_from(first), parts=(inner,))
        )

    def _value(self) -> Call[SyntaxNode]:
        first = self.at
        lexeme = self._expect("a name or a literal", "rule", "terminal", "string", "regex")
        kind, text, span = lexeme.kind, lexeme.text, lexeme.span
        if kind == "string" and self.accept(".."):
            last = self._expect("a string", "string")
            ends = SyntaxNode("string", span, text), SyntaxNode("string", last.span, last.text)
            return SyntaxNode("range", self.span_from(first), parts=ends)
        if kind == "rule" and self.accept("{"):
            with self.deeper("this bracket"):
                arguments = [(yield self._value())]
                while self._goes_on("}"):
                    arguments.append((yield self._value()))
            return SyntaxNode("call", self.span_from(first), text, tuple(arguments))
        kinds: dict[str, Kind] = {"rule": "rule", "terminal": "terminal", "string": "string"}
        dropped = kind == "string" or (kind == "terminal" and text[0] == "_")
        return SyntaxNode(kinds.get(kind, "regex"), span, text, dropped=dropped)

    def _list(self, kinds: tuple[str, ...], what: str, closer: str) -> tuple[str, ...]:
        names = [self._expect(what, *kinds).text]
        while self._goes_on(closer):
            names.append(self._expect(what, *kinds).text)
        return tuple(names)

    def _goes_on(self, closer: str) -> bool:
        return self._expect(f"',' or '{closer}'", ",", closer).kind == ","

    def _name(self) -> Lexeme:
        return self._expect("a name", "rule", "terminal")

    def _number(self) -> int:
        digits = self._expect("a number", "number")
        if len(digits.text) > 9:
            raise digits.error("syntax", "this number is too large")
        return int(digits.text)

    def _expect(self, what: str, *kinds: str) -> Lexeme:
        if lexeme := self.accept(*kinds):
            return lexeme
        lexeme = self.peek()
        found = "the end of the line" if lexeme.kind == "newline" else f"'{lexeme.text}'"
        raise lexeme.error("syntax", f"expected {what}, not {found}")


def walk(node: SyntaxNode) -> Iterator[tuple[SyntaxNode, int]]:
    """Each node with its depth, from left to right. A template's arguments lie two deeper."""
    todo = [(node, 0)]
    while todo:
        node, depth = todo.pop()
        yield node, depth
        if node.kind != "range":
            todo += ((part, depth + 1 + (node.kind == "call")) for part in reversed(node.parts))


def deepest_first(node: SyntaxNode) -> list[SyntaxNode]:
    """The order in which Lark numbers anonymous tokens and fills in templates."""
    return [inner for inner, _ in sorted(walk(node), key=lambda entry: -entry[1])]
