"""The lexemes of a grammar file, and the cursor with which a reader goes through them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from lrgen.base.diagnostics import Source, Span
from lrgen.base.errors import GrammarError
from lrgen.readers.bounds import check_nesting
from lrgen.readers.builder import Builder


class Lexeme(NamedTuple):
    kind: str
    """Each format has its own kinds. A sign or a directive is its own kind."""
    text: str
    source: Source
    start: int
    end: int
    value: str = ""
    """What a literal or a pattern stands for."""
    macro: str = ""
    """The macro whose expansion it is part of. The offsets are then those of the macro's use."""

    @property
    def span(self) -> Span:
        return Span(self.source, self.start, self.end)

    def error(self, code: str, message: str, hint: str = "") -> GrammarError:
        within = f", in the macro '{self.macro}'" if self.macro else ""
        return GrammarError.of(code, message + within, self.span, hint)


class LexemeCursor:
    """A position in a list of lexemes. The last has the kind `end`, and is never passed."""

    def __init__(self, lexemes: list[Lexeme]) -> None:
        self.lexemes = lexemes
        self.at = self.depth = 0

    def peek(self, ahead: int = 0) -> Lexeme:
        return self.lexemes[self.at + ahead]

    def take(self) -> Lexeme:
        lexeme = self.lexemes[self.at]
        self.at += lexeme.kind != "end"
        return lexeme

    def accept(self, *kinds: str) -> Lexeme | None:
        return self.take() if self.lexemes[self.at].kind in kinds else None

    def span_from(self, index: int) -> Span:
        first = self.lexemes[index]
        return Span(first.source, first.start, max(first.start, self.peek(-1).end))

    @contextmanager
    def deeper(self, what: str = "", advice: str = "") -> Iterator[None]:
        """Count the level of nesting that the last lexeme opened."""
        opener = self.peek(-1)
        check_nesting(self.depth + 1, what or f"this '{opener.text}'", opener.span, advice)
        self.depth += 1
        try:
            yield
        finally:
            self.depth -= 1


class SkipStatement(Exception):
    """A syntax error has been reported, and reading resumes at the next statement."""


class RecoveringCursor(LexemeCursor):
    """Reports syntax errors to a builder. The scanner has reported each lexeme of kind `bad`."""

    def __init__(self, builder: Builder, lexemes: list[Lexeme]) -> None:
        super().__init__(lexemes)
        self.builder = builder

    def unexpected(self, wanted: str, hint: str = "") -> SkipStatement:
        if (lexeme := self.peek()).kind != "bad":
            found = f"'{lexeme.text[:40]}'" if lexeme.text else "the end of the file"
            self.builder.error("syntax", f"expected {wanted}, found {found}", lexeme.span, hint)
        return SkipStatement()
