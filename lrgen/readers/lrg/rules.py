"""The right sides of `.lrg` rules: EBNF, with the marks that shape trees."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from lrgen.grammar.model import Shape
from lrgen.readers.bounds import check_nesting
from lrgen.readers.builder import Draft, Mention
from lrgen.readers.ebnf import Atom, Group, Part, Repeat, atoms_of, heads_in, mapped, optional
from lrgen.readers.lrg.lexemes import Cursor
from lrgen.readers.weights import weight_of

_SYMBOLS = ("name", "literal", "pattern")


class Alternative(NamedTuple):
    draft: Draft
    """All but the right side."""
    parts: tuple[Part, ...]


class RuleReader:
    """Reads one alternative."""

    def __init__(self, cursor: Cursor) -> None:
        self.cursor, self.builder = cursor, cursor.builder
        self.prec: Mention | None = None
        self.dprec = self.depth = 0
        self.label = ""
        self.weight: float | None = None

    def alternative(self, lhs: Mention) -> Alternative:
        cursor, first = self.cursor, self.cursor.index
        parts = self.row()
        span = cursor.span_from(min(first, cursor.index - 1))
        draft = Draft(
            lhs, (), span, self.prec, self.dprec, shape=Shape(self.label), weight=self.weight
        )
        return Alternative(draft, parts)

    def row(self) -> tuple[Part, ...]:
        cursor, empty = self.cursor, None
        parts: list[Part] = []
        headed = False
        while not cursor.at_statement():
            lexeme = cursor.next
            if lexeme.kind in (*_SYMBOLS, "(", "^", "~") and not self.label and self.weight is None:
                parts.append(self.marked())
                if heads_in(parts[-1]):
                    if headed:  # heads are always multiplied out, so no more may be kept
                        self.builder.error("syntax", "a rule has only one head", lexeme.span)
                        parts[-1] = mapped(parts[-1], lambda atom: replace(atom, head=False))
                    headed = True
            elif lexeme.kind == "%empty":
                empty = cursor.take()
            elif self.depth or not self.annotation():
                break
        if empty and parts:
            self.builder.error("syntax", "%empty in a rule that is not empty", empty.span)
        return tuple(parts)

    def annotation(self) -> bool:
        cursor = self.cursor
        if self.prec is None and cursor.accept("%prec"):
            if cursor.next.kind not in _SYMBOLS:
                raise cursor.unexpected("a name or a literal after %prec")
            self.prec = cursor.mention()
        elif cursor.accept("%dprec"):
            self.dprec = cursor.number("%dprec")
        elif self.weight is None and cursor.accept("weight"):
            self.weight = weight_of(self.builder, cursor.last.value, cursor.last.span)
        elif not self.label and cursor.accept("->"):
            self.label = cursor.name("a label after '->'").name
        else:
            return False
        return True

    def marked(self) -> Part:
        """A part with its `^`, `~` and `name=`, in any order."""
        cursor, first = self.cursor, self.cursor.index
        marks: dict[str, str] = {}
        while True:
            kind = "=" if cursor.at_child_name() else cursor.next.kind
            if kind not in ("^", "~", "=") or kind in marks:
                break
            marks[kind] = cursor.take().value
            cursor.index += kind == "="
        part = self.repeated()
        if "~" in marks:
            part = mapped(part, lambda atom: replace(atom, dropped=True))
        if "=" in marks:
            part = _named(part, marks["="])
        if "~" in marks and ("=" in marks or any(atom.role for atom in atoms_of(part))):
            message = "a dropped symbol cannot have a name"
            self.builder.error("syntax", message, cursor.span_from(first), "remove '~' or the name")
        return _headed(part) if "^" in marks else part

    def repeated(self) -> Part:
        cursor, first = self.cursor, self.cursor.index
        part: Part
        separator = None
        if cursor.next.kind == "(":
            part, separator = self.group()
        elif cursor.next.kind in _SYMBOLS and not cursor.at_statement():
            part = Atom(*cursor.mention())
        else:
            raise cursor.unexpected("a symbol or a group")
        if separator is not None and cursor.next.kind not in ("*", "+"):
            raise cursor.unexpected("'*' or '+' after a separated list")
        if cursor.next.kind not in ("?", "*", "+"):
            return part
        sign, span = cursor.take().kind, cursor.span_from(first)
        if sign != "?":
            part = Repeat(part, span, separator)
        return part if sign == "+" else optional(part, span)

    def group(self) -> tuple[Part, Part | None]:
        """What is in the brackets, and the separator if they hold a list."""
        cursor = self.cursor
        opener = cursor.take().span
        self.depth += 1
        check_nesting(self.depth, "this group", opener, "give an inner group a rule of its own")
        part, separator = self.choice(), self.choice() if cursor.accept("%") else None
        if not cursor.accept(")"):
            misplaced = cursor.next.kind in ("->", "%prec", "%dprec", "weight")
            hint = f"the '(' at line {opener.line}, column {opener.column} is open"
            raise cursor.unexpected("')'", "it belongs outside the group" if misplaced else hint)
        self.depth -= 1
        return part, separator

    def choice(self) -> Part:
        first, rows = self.cursor.index - 1, [self.row()]
        while self.cursor.accept("|"):
            rows.append(self.row())
        if len(rows) == len(rows[0]) == 1:
            return rows[0][0]
        return Group(tuple(rows), self.cursor.span_from(first))


def is_literal(atom: Atom) -> bool:
    return atom.name.startswith('"')


def _named(part: Part, role: str, literals: bool | None = None) -> Part:
    """The name goes to no separator, and to no literal that stands beside other symbols.

    `literals` says whether the outermost row around the part has only those.
    """
    match part:
        case Atom() if not (part.role or part.dropped):
            return part if literals is False and is_literal(part) else replace(part, role=role)
        case Repeat():
            return replace(part, part=_named(part.part, role, literals))
        case Group(alternatives, span):
            rows = []
            for row in alternatives:
                alone = all(map(is_literal, atoms_of(*row))) if literals is None else literals
                rows.append(tuple([_named(inner, role, alone) for inner in row]))
            return Group(tuple(rows), span)
    return part


def _headed(part: Part) -> Part:
    match part:
        case Atom():
            return replace(part, head=True)
        case Repeat():
            return replace(part, part=_headed(part.part))
        case Group(alternatives, span):
            rows = [r if not r or heads_in(*r) else (_headed(r[0]), *r[1:]) for r in alternatives]
            return Group(tuple(rows), span)
    return part
