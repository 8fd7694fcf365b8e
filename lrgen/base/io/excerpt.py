"""A piece of a long text, in which offsets, lines and columns are those of the whole."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

from lrgen.base.diagnostics import LINE_BREAK, Diagnostic, Source, Span
from lrgen.base.errors import ParseError


@dataclass(frozen=True, slots=True)
class ShiftedText:
    """Stands for a `str` of which only the characters from `base` on are known.

    `SourceText` in `native/binding/nodes.hpp` reads its fields.
    """

    chars: str
    base: int

    def __len__(self) -> int:
        return self.base + len(self.chars)

    def __getitem__(self, at: slice | int) -> str:
        if isinstance(at, int):
            return self[at : at + 1]
        start, stop, _ = at.indices(len(self))
        return self.chars[max(start - self.base, 0) : max(stop - self.base, 0)]


@dataclass(frozen=True)
class SourceExcerpt(Source):
    first_column: int = 1

    @classmethod
    def of(cls, piece: Source, base: int, first_column: int) -> Source:
        """The piece as it lies in the whole text, after `base` characters."""
        if not base:
            return piece
        text = cast("str", ShiftedText(piece.text, base))
        return cls(piece.name, text, piece.first_line, first_column)

    @cached_property
    def _line_starts(self) -> list[int]:
        text = cast("ShiftedText", self.text)
        later = (text.base + match.end() for match in LINE_BREAK.finditer(text.chars))
        return [text.base - self.first_column + 1, *later]

    def line_text(self, line: int) -> str:
        text, start = cast("ShiftedText", self.text), self._line_starts[line - self.first_line]
        end = LINE_BREAK.search(text.chars, max(start - text.base, 0))
        known = text[start : text.base + end.start() if end else None]
        return known if start >= text.base else cast("str", ShiftedText(known, text.base - start))


def placed(diagnostic: Diagnostic, piece: Source, whole: Source) -> Diagnostic:
    """A diagnostic about a piece, moved to its excerpt."""
    if (span := diagnostic.span) is None or span.source is not piece:
        return diagnostic
    base = len(whole.text) - len(piece.text)
    return replace(diagnostic, span=Span(whole, span.start + base, span.end + base))


def placed_error(error: ParseError, piece: Source, whole: Source) -> ParseError:
    diagnostics = tuple(placed(diagnostic, piece, whole) for diagnostic in error.diagnostics)
    moved = ParseError(diagnostics[0], error.expected)
    moved.diagnostics = moved.args = diagnostics
    return moved
