"""Where the declarations and alternatives stand in a grammar's text, for the fixes that edit it.

It works on the format's own lexemes, so comments, strings and code are never mistaken for grammar.
A method raises `NotEditable` if the place is in another file, or needs a person's judgement.
"""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence

from lrgen.base.diagnostics import LINE_BREAK, Source, Span
from lrgen.base.io.edits import Edit
from lrgen.readers.builder import LEVEL_DIRECTIVES
from lrgen.readers.lexemes import Lexeme

_BLANK_REST = re.compile(r"[ \t]*(?:\r\n?|\n|\Z)")
LEVEL_KINDS = (*LEVEL_DIRECTIVES, "%binary", "%<", "%>", "%2")


class NotEditable(Exception):
    """Its argument says why, as the end of a sentence."""


class TextLayout(ABC):
    rest_of_line = re.compile(r"[^\r\n]*(?:\r\n?|\n)")
    """What lies between two lexemes, up to and with the first line break that ends a line."""
    has_default_precedence = True
    """Whether a rule without `%prec` takes the precedence of its last terminal."""

    def __init__(self, source: Source, lexemes: list[Lexeme]) -> None:
        self.source, self.lexemes = source, lexemes
        self._starts = [lexeme.start for lexeme in lexemes]
        found = LINE_BREAK.search(source.text)
        self.newline = found[0] if found else "\n"

    def alternative(self, span: Span) -> range:
        """The indices of the lexemes of the alternative that a rule's span points at."""
        first = self.index(span)
        return range(first + (self.lexemes[first].kind in (":", "|")), self.last_index(span) + 1)

    def new_mark(self, span: Span, mark: str) -> Edit:
        """Add `%prec NAME` to an alternative that has none."""
        return Edit(span.end, span.end, f" {mark}")

    @abstractmethod
    def first_declaration(self, lines: Sequence[str]) -> Edit:
        """Add precedence lines to a file that has none."""

    @abstractmethod
    def definition(self, name: Span) -> range:
        """The indices of the lexemes of the definition that starts with this name."""

    def method_line(self, line: str) -> Edit:
        """Declare the table method."""
        return self.first_declaration([line])

    def declaration(self, associativity: str, names: Sequence[str]) -> list[str]:
        """The lines that declare one level."""
        return [f"%{associativity} {' '.join(names)}"]

    def index(self, span: Span | None) -> int:
        """The index of the lexeme at the start of a span."""
        if span is None or span.source is not self.source:
            raise NotEditable("a part of it lies in an imported file")
        return bisect_right(self._starts, span.start) - 1

    def last_index(self, span: Span) -> int:
        return max(self.index(span), bisect_left(self._starts, span.end) - 1)

    def marked_by(self, span: Span) -> Lexeme | None:
        """The name after an alternative's `%prec`."""
        marks = (i for i in self.alternative(span) if self.lexemes[i].kind in ("%prec", "%="))
        return next((self.lexemes[i + 1] for i in marks), None)

    def mark(self, span: Span, name: str) -> Edit:
        old = self.marked_by(span)
        return Edit(old.start, old.end, name) if old else self.new_mark(span, f"%prec {name}")

    def before_level(self, member: Span | None, lines: Sequence[str]) -> Edit:
        return self.lines_before(self._level(member).start, lines)

    def after_level(self, member: Span | None, lines: Sequence[str]) -> Edit:
        last = self._level(member).stop - 1
        return self.lines_after(last + (self.lexemes[last + 1].kind == ";"), lines)

    def join_level(self, member: Span | None, names: Sequence[str]) -> Edit:
        """The names go before any `<type>`, which would otherwise apply to them."""
        level = self._level(member)
        tag = next((i for i in level if self.lexemes[i].kind == "tag"), level.stop)
        end = self.lexemes[tag - 1].end
        return Edit(end, end, "".join(f" {name}" for name in names))

    def leave_level(self, members: Sequence[Span | None]) -> Iterator[Edit]:
        """Take names out of one level, and the level too if they are all that it has."""
        level, going = self._level(members[0]), sorted(map(self.index, members))
        if any(self.lexemes[i].kind in ("tag", "number") for i in level):
            raise NotEditable("a token's type or number is declared with its precedence")
        if len(going) == len(level) - 1:
            yield self.removal(level)
        else:
            yield from (Edit(self.lexemes[i - 1].end, self.lexemes[i].end, "") for i in going)

    def removal(self, indices: range) -> Edit:
        """Delete lexemes, and their lines if nothing else is on them."""
        start, end = self.lexemes[indices[0]].start, self.lexemes[indices[-1]].end
        margin, rest = self.margin(start), _BLANK_REST.match(self.source.text, end)
        if rest and not margin.strip():
            return Edit(start - len(margin), rest.end(), "")
        return Edit(start, end, "")

    def margin(self, offset: int) -> str:
        """The text of a line before an offset."""
        return self.source.text[offset - self.source.locate(offset)[1] + 1 : offset]

    def lines_before(self, index: int, lines: Sequence[str]) -> Edit:
        at = self.lexemes[index].start
        if (margin := self.margin(at)).strip():
            return Edit(at, at, self.newline + self._joined(lines, ""))
        return Edit(at - len(margin), at - len(margin), self._joined(lines, margin))

    def lines_after(self, index: int, lines: Sequence[str]) -> Edit:
        end, limit = self.lexemes[index].end, self.lexemes[index + 1].start
        if rest := self.rest_of_line.match(self.source.text, end, limit):
            return Edit(rest.end(), rest.end(), self._joined(lines, ""))
        return Edit(limit, limit, self.newline + self._joined(lines, ""))

    def _joined(self, lines: Sequence[str], margin: str) -> str:
        return "".join(margin + line + self.newline for line in lines)

    def _level(self, member: Span | None) -> range:
        """A precedence line, from its directive to the last name."""
        first = last = self.index(member)
        while self.lexemes[first].kind not in LEVEL_KINDS:
            first -= 1
        while self.continues_level(last + 1):
            last += 1
        return range(first, last + 1)

    @abstractmethod
    def continues_level(self, index: int) -> bool:
        """Whether a lexeme belongs to the precedence line of the one before it."""
