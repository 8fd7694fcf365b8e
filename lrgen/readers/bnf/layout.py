"""The layout of a `.bnf` file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from lrgen.base.diagnostics import Source, Span
from lrgen.base.io.edits import Edit
from lrgen.readers.bnf.productions import SYMBOL_KINDS, lexemes_of
from lrgen.readers.builder import Builder
from lrgen.readers.layout import NotEditable, TextLayout


class BnfLayout(TextLayout):
    def __init__(self, source: Source) -> None:
        super().__init__(source, lexemes_of(Builder(source)))

    def extent(self, span: Span) -> tuple[int, int]:
        """The offsets of an alternative's text. An empty one has the span of the sign before it."""
        is_empty = self.lexemes[self.index(replace(span, source=self.source))].kind in (":", "|")
        return span.end if is_empty else span.start, span.end

    def head(self, span: Span) -> str:
        """The left side and the arrow of an alternative's production."""
        at = self.index(replace(span, source=self.source))
        while self.lexemes[at].kind != ":":
            at -= 1
        return " ".join(self.source.text[x.start : x.end] for x in self.lexemes[at - 1 : at + 1])

    def first_declaration(self, lines: Sequence[str]) -> Edit:
        """Above the line of the first production."""
        at = next(lexeme.start for lexeme in self.lexemes if lexeme.kind == "lhs")
        margin = self.margin(at)
        indent = margin[: len(margin) - len(margin.lstrip())]
        return Edit(at - len(margin), at - len(margin), self._joined(lines, indent))

    def definition(self, name: Span) -> range:
        first = self.index(name)
        text, end = self.lexemes[first].text, first + 2
        if sum(x.kind == "lhs" and x.text == text for x in self.lexemes) > 1:
            raise NotEditable(f"{text} has several productions")
        if self.margin(name.start).strip():
            raise NotEditable(f"{text} has a number, or shares its line")
        while self.lexemes[end].kind in (*SYMBOL_KINDS, "|", "%prec", ";"):
            end += 1
        return range(first, end)

    def continues_level(self, index: int) -> bool:
        return self.lexemes[index].kind in SYMBOL_KINDS
