"""The text of a `.lark` file as statements, by recursive descent."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeVar

from lrgen.base.diagnostics import Source, Span, listing
from lrgen.base.errors import GrammarError
from lrgen.readers.bounds import check_nesting

_T = TypeVar("_T")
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
class Node:
    """A piece of a right side."""

    kind: Kind
    span: Span = field(compare=False)
    text: str = ""
    """A name, a literal as it is written, or a repeat's operator."""
    parts: tuple[Node, ...] = ()
    counts: tuple[int, int] = (0, 0)
    """Of `~`."""
    dropped: bool = False
    """Whether trees leave this token out."""


@dataclass(frozen=True, slots=True)
class Definition:
    name: str
    span: Span
    body: Node | None
    """None after `%declare`."""
    is_terminal: bool
    modifiers: str = ""
    parameters: tuple[str, ...] = ()
    priority: int = 0
    directive: str = ""
    brought: bool = False
    """Whether an import brought this along unasked."""


class Import(NamedTuple):
    path: tuple[str, ...]
    relative: bool
    names: dict[str, str]
    """What each imported name is called here."""
    span: Span


@dataclass(slots=True)
class Statements:
    definitions: list[Definition] = field(default_factory=list)
    imports: list[Import] = field(default_factory=list)
    ignores: list[Node] = field(default_factory=list)


class _Lexeme(NamedTuple):
    kind: str
    text: str
    span: Span


def _lexemes(source: Source) -> list[_Lexeme]:
    """Line breaks before a `|` do not count, nor do repeated ones."""
    found: list[_Lexeme] = []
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
            found.append(_Lexeme(kind, match[0], Span(source, at, end)))
        at = match.end()
    return [*found, *(_Lexeme(kind, "", Span(source, at, at)) for kind in ("newline", "end"))]


def statements_of(source: Source) -> Statements:
    return _Parser(source).file()


class _Parser:
    def __init__(self, source: Source) -> None:
        self._source, self._lexemes = source, _lexemes(source)
        self._at = self._depth = 0

    def file(self) -> Statements:
        found = Statements()
        while not self._accept("end"):
            if not self._accept("newline"):
                self._statement(found)
                self._expect("the end of the line", "newline")
        return found

    def _statement(self, found: Statements) -> None:
        directive = self._accept("directive")
        if directive is None or directive.text in ("%override", "%extend"):
            found.definitions.append(self._definition(directive.text if directive else ""))
        elif directive.text == "%ignore":
            found.ignores.append(self._choice())
        elif directive.text == "%import":
            found.imports.append(self._import())
        elif directive.text == "%declare":
            while name := self._accept("terminal", "rule"):
                if name.kind == "rule":
                    message = f"%declare of a rule, such as '{name.text}', is not supported"
                    raise GrammarError.of("unsupported", message, name.span)
                found.definitions.append(Definition(name.text, name.span, None, True))
        else:
            message, hint = f"unknown directive {directive.text}", listing(_DIRECTIVES, "or")
            raise GrammarError.of("unsupported", message, directive.span, f"use {hint}")

    def _definition(self, directive: str) -> Definition:
        modifiers = self._accept("modifiers")
        name = self._expect("a rule's name", "rule") if modifiers else self._name()
        parameters: tuple[str, ...] = ()
        if name.kind == "rule" and self._accept("{"):
            parameters = self._list(lambda: self._expect("a parameter", "rule").text, "}")
        priority = self._number() if self._accept(".") else 0
        self._expect("':'", ":")
        marks, is_terminal = modifiers.text if modifiers else "", name.kind == "terminal"
        return Definition(
            name.text,
            name.span,
            self._choice(),
            is_terminal,
            marks,
            parameters,
            priority,
            directive,
        )

    def _import(self) -> Import:
        first = self._lexemes[self._at]
        relative = bool(self._accept("."))
        path = [self._name().text]
        while self._accept("."):
            path.append(self._name().text)
        if self._accept("("):
            names = {name: name for name in self._list(lambda: self._name().text, ")")}
        else:
            name = path.pop()
            names = {name: self._name().text if self._accept("->") else name}
        if not path:
            hint = "write %import grammar.NAME"
            raise GrammarError.of("syntax", "nothing is imported", self._since(first), hint)
        return Import(tuple(path), relative, names, self._since(first))

    def _choice(self) -> Node:
        first = self._lexemes[self._at]
        rows = [self._row()]
        while self._accept("|"):
            rows.append(self._row())
        return Node("choice", self._since(first), parts=tuple(rows))

    def _row(self) -> Node:
        first, parts = self._lexemes[self._at], []
        while self._lexemes[self._at].kind in ("(", "[", "rule", "terminal", "string", "regex"):
            parts.append(self._repeat())
        row = Node("row", self._since(first), parts=tuple(parts))
        if not self._accept("->"):
            return row
        label = self._expect("an alias in lower case", "rule")
        return Node("alias", label.span, label.text, (row,))

    def _repeat(self) -> Node:
        first, atom = self._lexemes[self._at], self._atom()
        if not (operator := self._accept("?", "*", "+", "~")):
            return atom
        least = most = self._number() if operator.kind == "~" else 0
        if operator.kind == "~" and self._accept(".."):
            most = self._number()
        if not 0 <= least <= most:
            message = f"nothing can be repeated {least}..{most} times"
            raise GrammarError.of("syntax", message, self._since(operator))
        return Node("repeat", self._since(first), operator.text, (atom,), (least, most))

    def _atom(self) -> Node:
        if not (opener := self._accept("(", "[")):
            return self._value()
        inner = self._nested(self._choice)
        closer = ")" if opener.kind == "(" else "]"
        self._expect(f"'{closer}'", closer)
        return inner if closer == ")" else Node("maybe", self._since(opener), parts=(inner,))

    def _value(self) -> Node:
        first = self._expect("a name or a literal", "rule", "terminal", "string", "regex")
        kind, text, span = first
        if kind == "string" and self._accept(".."):
            last = self._expect("a string", "string")
            ends = Node("string", span, text), Node("string", last.span, last.text)
            return Node("range", self._since(first), parts=ends)
        if kind == "rule" and self._accept("{"):
            arguments = self._nested(lambda: self._list(self._value, "}"))
            return Node("call", self._since(first), text, arguments)
        kinds: dict[str, Kind] = {"rule": "rule", "terminal": "terminal", "string": "string"}
        dropped = kind == "string" or (kind == "terminal" and text[0] == "_")
        return Node(kinds.get(kind, "regex"), span, text, dropped=dropped)

    def _nested(self, parse: Callable[[], _T]) -> _T:
        self._depth += 1
        check_nesting(self._depth, "this bracket", self._lexemes[self._at - 1].span)
        parsed = parse()
        self._depth -= 1
        return parsed

    def _list(self, parse: Callable[[], _T], closer: str) -> tuple[_T, ...]:
        items = [parse()]
        while self._expect(f"',' or '{closer}'", ",", closer).kind == ",":
            items.append(parse())
        return tuple(items)

    def _name(self) -> _Lexeme:
        return self._expect("a name", "rule", "terminal")

    def _number(self) -> int:
        _, digits, span = self._expect("a number", "number")
        if len(digits) > 9:
            raise GrammarError.of("syntax", "this number is too large", span)
        return int(digits)

    def _accept(self, *kinds: str) -> _Lexeme | None:
        if self._lexemes[self._at].kind not in kinds:
            return None
        self._at += 1
        return self._lexemes[self._at - 1]

    def _expect(self, what: str, *kinds: str) -> _Lexeme:
        if lexeme := self._accept(*kinds):
            return lexeme
        kind, text, span = self._lexemes[self._at]
        found = "the end of the line" if kind == "newline" else f"'{text}'"
        raise GrammarError.of("syntax", f"expected {what}, not {found}", span)

    def _since(self, first: _Lexeme) -> Span:
        start = first.span.start
        return Span(self._source, start, max(start, self._lexemes[self._at - 1].span.end))


def walk(node: Node) -> Iterator[tuple[Node, int]]:
    """Each node with its depth, from left to right. A template's arguments lie two deeper."""
    todo = [(node, 0)]
    while todo:
        node, depth = todo.pop()
        yield node, depth
        if node.kind != "range":
            todo += ((part, depth + 1 + (node.kind == "call")) for part in reversed(node.parts))


def deepest_first(node: Node) -> list[Node]:
    """The order in which Lark numbers anonymous tokens and fills in templates."""
    return [inner for inner, _ in sorted(walk(node), key=lambda entry: -entry[1])]
