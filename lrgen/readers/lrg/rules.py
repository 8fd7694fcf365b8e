"""The right sides of `.lrg` rules: EBNF, with the marks that shape trees."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from lrgen.base.recursion import Call, each, run
from lrgen.grammar.model import Shape
from lrgen.readers.builder import Mention, RuleDraft
from lrgen.readers.ebnf import (
    Alternation,
    Part,
    Repeat,
    SymbolRef,
    atoms_of,
    heads_in,
    mapped,
    optional,
)
from lrgen.readers.lrg.lexemes import SYMBOL_KINDS, LrgCursor
from lrgen.readers.weights import weight_of


class LrgAlternative(NamedTuple):
    draft: RuleDraft
    """The rule without its right side."""
    parts: tuple[Part, ...]


class AlternativeReader:
    """Reads one alternative."""

    def __init__(self, cursor: LrgCursor) -> None:
        self.cursor, self.builder = cursor, cursor.builder
        self.prec: Mention | None = None
        self.dprec = 0
        self.label = ""
        self.weight: float | None = None

    def alternative(self, lhs: Mention) -> LrgAlternative:
        cursor, first = self.cursor, self.cursor.at
        parts = run(self.row())
        span = cursor.span_from(min(first, cursor.at - 1))
        draft = RuleDraft(
            lhs, (), span, self.prec, self.dprec, shape=Shape(self.label), weight=self.weight
        )
        return LrgAlternative(draft, parts)

    def row(self) -> Call[tuple[Part, ...]]:
        cursor, empty = self.cursor, None
        parts: list[Part] = []
        headed = False
        while not cursor.at_statement():
            lexeme = cursor.peek()
            if (
                lexeme.kind in (*SYMBOL_KINDS, "(", "^", "~")
                and not self.label
                and self.weight is None
            ):
                parts.append((yield self.marked()))
                if heads_in(parts[-1]):
                    if headed:  # drop it, since groups with heads are multiplied out without limit
                        self.builder.error("syntax", "a rule has only one head", lexeme.span)
                        parts[-1] = yield mapped(parts[-1], lambda atom: replace(atom, head=False))
                    headed = True
            elif lexeme.kind == "%empty":
                empty = cursor.take()
            elif cursor.depth or not self.annotation():
                break
        if empty and parts:
            self.builder.error("syntax", "%empty in a rule that is not empty", empty.span)
        return tuple(parts)

    def annotation(self) -> bool:
        cursor = self.cursor
        if self.prec is None and cursor.accept("%prec"):
            if cursor.peek().kind not in SYMBOL_KINDS:
                raise cursor.unexpected("a name or a literal after %prec")
            self.prec = cursor.mention()
        elif cursor.accept("%dprec"):
            self.dprec = cursor.number("%dprec")
        elif self.weight is None and cursor.accept("weight"):
            self.weight = weight_of(self.builder, cursor.peek(-1).value, cursor.peek(-1).span)
        elif not self.label and cursor.accept("->"):
            self.label = cursor.name("a label after '->'").name
        else:
            return False
        return True

    def marked(self) -> Call[Part]:
        """A part with its `^`, `~` and `name=`, in any order."""
        cursor, first = self.cursor, self.cursor.at
        marks: dict[str, str] = {}
        while True:
            kind = "=" if cursor.at_child_name() else cursor.peek().kind
            if kind not in ("^", "~", "=") or kind in marks:
                break
            marks[kind] = cursor.take().value
            cursor.at += kind == "="
        part = yield from self.repeated()
        if "~" in marks:
            part = yield mapped(part, lambda atom: replace(atom, dropped=True))
        if "=" in marks:
            part = yield _named(part, marks["="])
        if "~" in marks and ("=" in marks or any(atom.role for atom in atoms_of(part))):
            message = "a dropped symbol cannot have a name"
            self.builder.error("syntax", message, cursor.span_from(first), "remove '~' or the name")
        return (yield from _headed(part)) if "^" in marks else part

    def repeated(self) -> Call[Part]:
        cursor, first = self.cursor, self.cursor.at
        part: Part
        separator = None
        if cursor.accept("("):
            part, separator = yield from self.group()
        elif cursor.peek().kind in SYMBOL_KINDS and not cursor.at_statement():
            part = SymbolRef(*cursor.mention())
        else:
            raise cursor.unexpected("a symbol or a group")
        if separator is not None and cursor.peek().kind not in ("*", "+"):
            raise cursor.unexpected("'*' or '+' after a separated list")
        if cursor.peek().kind not in ("?", "*", "+"):
            return part
        sign, span = cursor.take().kind, cursor.span_from(first)
        if sign != "?":
            part = Repeat(part, span, separator)
        return part if sign == "+" else optional(part, span)

    def group(self) -> Call[tuple[Part, Part | None]]:
        """What is in the brackets, and the separator if they hold a list."""
        cursor, opener = self.cursor, self.cursor.peek(-1).span
        with cursor.deeper("this group", "give an inner group a rule of its own"):
            part = yield self.choice()
            separator = (yield self.choice()) if cursor.accept("%") else None
        if not cursor.accept(")"):
            misplaced = cursor.peek().kind in ("->", "%prec", "%dprec", "weight")
            hint = f"the '(' at line {opener.line}, column {opener.column} is open"
            raise cursor.unexpected("')'", "it belongs outside the group" if misplaced else hint)
        return part, separator

    def choice(self) -> Call[Part]:
        first, rows = self.cursor.at - 1, [(yield from self.row())]
        while self.cursor.accept("|"):
            rows.append((yield from self.row()))
        if len(rows) == len(rows[0]) == 1:
            return rows[0][0]
        return Alternation(tuple(rows), self.cursor.span_from(first))


def is_literal(atom: SymbolRef) -> bool:
    return atom.name.startswith('"')


def _named(part: Part, role: str, literals: bool | None = None) -> Call[Part]:
    """Name each symbol but separators, and literals that stand beside other symbols.

    In `args=("(" expr ")")` only `expr` is named. `literals` says whether the outermost sequence
    around the part consists of literals alone.
    """
    match part:
        case SymbolRef() if not (part.role or part.dropped):
            return part if literals is False and is_literal(part) else replace(part, role=role)
        case Repeat():
            return replace(part, part=(yield _named(part.part, role, literals)))
        case Alternation(alternatives, span):
            rows = []
            for row in alternatives:
                alone = all(map(is_literal, atoms_of(*row))) if literals is None else literals
                rows.append((yield each(_named(inner, role, alone) for inner in row)))
            return Alternation(tuple(rows), span)
    return part


def _headed(part: Part) -> Call[Part]:
    match part:
        case SymbolRef():
            return replace(part, head=True)
        case Repeat():
            return replace(part, part=(yield _headed(part.part)))
        case Alternation(alternatives, span):
            rows = []
            for row in alternatives:
                is_done = not row or heads_in(*row)
                rows.append(row if is_done else ((yield _headed(row[0])), *row[1:]))
            return Alternation(tuple(rows), span)
    return part
